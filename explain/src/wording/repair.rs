//! A mistake in a program's text, and the edit that mends it.

use evaldiff_prose::{Prose, clip, counted, prose, visible};
use evaldiff_runtime::End;
use evaldiff_syntax::Notation;

use super::{Passage, Suggestion, Wording};
use crate::repair::{ChangedLine, LineChange, Mistake, Proposal, Repair};

const MAX_LINES: usize = 14;
const LINE_COLUMNS: usize = 200;

impl Wording<'_> {
    pub fn repair(self, repair: &Repair) -> Passage {
        let passage = Passage::new(self.mistake(&repair.proposal), Some(repair.proposal.place));
        Passage { label: "why", suggestion: Some(self.suggestion(repair)), ..passage }
    }

    /// What the program says as it stands, in whole sentences.
    pub(super) fn mistake(self, proposal: &Proposal) -> Prose {
        let &Proposal { mistake, place, name, related, binding, .. } = proposal;
        let is_ml = self.notation() == Notation::Ml;
        let (name, here) = (name.map(Prose::code).unwrap_or_default(), self.quotation(place));
        let there = self.place_of_form(related.unwrap_or(place));
        let related_code = self.excerpt(related.unwrap_or(place));
        let instead = binding
            .map(|it| prose!(" It means an older {name}: {}.", self.binding(it)))
            .unwrap_or_default();
        self.notation().word(match mistake {
            Mistake::NotRecursive => {
                let without = if is_ml { "A `let` without `rec`" } else { "A `let`" };
                prose!("{} is not recursive, so {here} does not mean the $procedure that is being defined.{instead}", Prose::new(without))
            }
            Mistake::NotSequential => prose!(
                "A `let` computes all its values first, and only then gives them their names. So {here} cannot see the new {name} that the same `let` makes.{instead}"
            ),
            Mistake::DefinedTooLate => prose!("A program runs from the top down, and {here} is needed before its definition on {there} has run."),
            Mistake::MadeAtEachCall => prose!("{here} is made inside the $procedure that starts on {there}. So every call of that $procedure makes a new {name} and starts it afresh, and no call sees what an earlier one did to it."
            ),
            Mistake::MadeOnce => prose!(
                "{here} is made outside the $procedure that starts on {there}. So all calls of that $procedure share one {name}, and so does any $procedure that they return."
            ),
            Mistake::ReadLate => {
                let change = related.map_or(prose!("the program"), |it| self.quotation(it));
                prose!(
                    "A $procedure does not remember the value that {name} had when the $procedure was made. It reads {here} only when it is called, and by then {change} has changed it. All the $procedures that share this {name} see its latest value."
                )
            }
            Mistake::NewVariable if is_ml => prose!(
                "A `let` never changes a variable. So {here} is a new variable, which only the code in its scope can see. All other code still sees the {name} of {there}, which keeps its value."
            ),
            Mistake::NewVariable => prose!(
                "{here} is a new, local variable. It hides the {name} outside, and does not change that one."
            ),
            Mistake::ResultNotStored => prose!(
                "{related_code} only computes a result, and changes nothing. So after {here}, {name} still holds what it held before."
            ),
                        Mistake::OutOfScope => prose!(
                "{here} is local to the $procedure that starts on {there}, so no code outside that $procedure can see it."
            ),
            Mistake::MadeAtEachUse => prose!(
                "{here} makes a new $procedure, with new variables, each time that it runs. That $procedure is called once and then lost, and so is every change to its variables."
            ),
            Mistake::OneObject => prose!(
                "{here} is computed only once, and {name} puts that one object in every place. So a change to it shows in all of them."
            ),
            Mistake::PrintedNotReturned => prose!(
                "{here} only prints the value. It does not return it, so the caller gets nothing that it can use."
            ),
            Mistake::NotCalled => prose!(
                "{here} only names the $procedure. Without parentheses around it, it is not called."
            ),
            Mistake::MissingBegin if is_ml => prose!(
                "A `then` covers only one step, {related_code}, however the lines are indented. So {here} runs whatever the test gives."
            ),
            Mistake::MissingBegin => prose!(
                "Parentheses do not group steps in Scheme. They make a call, so this tries to call the result of {related_code}."
            ),
            Mistake::ComparedNotAssigned => prose!(
                "`=` only compares. So {here} gives true or false, and does not change {name}."
            ),
            Mistake::NotDereferenced => {
                prose!("{name} is a reference, and not the value that it holds.")
            }
            Mistake::ArithmeticInAName => prose!("Scheme reads {name} as one name, and not as arithmetic."),
            Mistake::Misspelt => prose!("Nothing in the program defines {name}, so it may be misspelt."),
            Mistake::HidesBuiltIn => {
                let binding = binding.map(|it| self.binding(it)).unwrap_or_default();
                prose!("Here {name} means {binding}, which hides the built-in {name}.")
            }
            Mistake::ExtraParentheses => prose!(
                "Parentheses do not group in Scheme. They make a call, so {here} tries to call {related_code}."
            ),
            Mistake::Infix => prose!(
                "Scheme calls the first thing inside parentheses, so {related_code} must come before its operands."
            ),
            Mistake::LooseArgument => prose!(
                "OCaml makes calls before it does arithmetic. So {here} first calls {related_code}, with the argument unchanged, and the `+` or `-` applies to the result."
            ),
        })
    }

    pub(super) fn suggestion(self, Repair { proposal, outcome, lines, .. }: &Repair) -> Suggestion {
        let is_ml = self.notation() == Notation::Ml;
        let name = proposal.name.map(Prose::code).unwrap_or_default();
        let change = match proposal.mistake {
            Mistake::NotRecursive
            | Mistake::NotSequential
            | Mistake::Misspelt
            | Mistake::ArithmeticInAName => {
                prose!("With `{}`", proposal.edits[0].text)
            }
            Mistake::DefinedTooLate => {
                prose!("With the definition of {name} moved up")
            }
            Mistake::MadeAtEachCall => prose!("With one {name} that all calls share"),
            Mistake::OutOfScope => prose!("With {name} made outside the $procedure"),
            Mistake::MadeAtEachUse => prose!("With {name} called once, and its result kept"),
            Mistake::OneObject => prose!("With a new object for each place"),
            Mistake::PrintedNotReturned => prose!("If the value is returned"),
            Mistake::NotCalled => prose!("With parentheses"),
            Mistake::MissingBegin => prose!("With `begin`"),
            Mistake::ComparedNotAssigned => prose!("With `:=`"),
            Mistake::NotDereferenced => prose!("With `!` to read it"),
            Mistake::MadeOnce => prose!("With a new {name} made at each call"),
            Mistake::ReadLate => prose!("If each $procedure gets its own copy of the value"),
            Mistake::NewVariable if is_ml => {
                prose!("With {name} as a `ref`, which `:=` changes and `!` reads")
            }
            Mistake::NewVariable => prose!("With `set!`"),
            Mistake::ResultNotStored => prose!("If the result is stored in {name}"),
            Mistake::HidesBuiltIn => prose!("With another name for the variable"),
            Mistake::ExtraParentheses => prose!("Without those parentheses"),
            Mistake::Infix => prose!("With the operator first"),
            Mistake::LooseArgument => prose!("With parentheses around the argument"),
        };
        let result = match (outcome.end, self.results_in_brief(outcome).filter(|it| !it.is_empty()))
        {
            (End::Ok, Some(results)) => results,
            (End::Ok, None) => prose!("finishes"),
            _ => prose!("gets further, though it still ends in an error"),
        };
        let digits = lines.iter().map(|it| it.number.to_string().len()).max().unwrap_or(0);
        let numbered = |ChangedLine { change, number, text }: &ChangedLine| {
            let text = visible(&clip(&text.replace('\t', "    "), LINE_COLUMNS));
            match change {
                LineChange::Added => format!("{:digits$} + {text}", ""),
                LineChange::Removed => format!("{number:digits$} - {text}"),
                LineChange::Kept => format!("{number:digits$} | {text}"),
            }
        };
        let mut listing: Vec<String> = lines.iter().take(MAX_LINES).map(numbered).collect();
        if let hidden @ 1.. = lines.len().saturating_sub(MAX_LINES) {
            listing.push(format!("(and {})", counted(hidden, "more line")));
        }
        Suggestion {
            introduction: self.notation().word(prose!("{change}, the program {result}:")),
            listing,
        }
    }
}
