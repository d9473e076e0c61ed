//! Repairs: small edits under which a program does what its author expected.
//!
//! Many wrong expectations are no model of the language. The student knows the rules, and has misread
//! one place: a `let` that lacks its `rec`, or that stands inside the lambda. So each common mistake is
//! proposed as an edit of the text, and is kept only if the edited program, read and run afresh, does as expected.
//!
//! `scope`, `state`, `sharing` and `slips` propose the edits, for mistakes about names, about variables that change,
//! about how many of a thing there are, and in notation.

mod lines;
mod scope;
mod sharing;
mod slips;
mod state;

use evaldiff_oracle::choices::{Arguments, Scoping};
use evaldiff_oracle::{Model, reference};
use evaldiff_prose::named_enum;
use evaldiff_runtime::{End, Failure, Limits, Outcome, Run};
use evaldiff_syntax::{Document, DocumentEditor, Expr, Notation, Program, Span, Symbol, TextEdit};
use lines::changed_lines;
pub use lines::{ChangedLine, LineChange};

use crate::claims::{Binder, CheckResult, Checker, Claim, NameOutline, ensure};

/// Each proposal is read and run, so a long program gets none, and a long run gets few.
const MAX_PROGRAM_NODES: usize = 20_000;
const MAX_PROPOSALS: u64 = 64;
const MAX_TRIED_STEPS: u64 = 30_000_000;

named_enum! {
    /// What the author may have misread, likeliest first.
    pub enum Mistake {
        /// A `let` mentions its own name, as if it were recursive.
        NotRecursive = "not-recursive",
        /// A right-hand side of a `let` mentions an earlier name of the same `let`.
        NotSequential = "not-sequential",
        /// A top-level name is needed before its definition has run.
        DefinedTooLate = "defined-too-late",
        /// A local variable is used outside its procedure.
        OutOfScope = "out-of-scope",
        /// A procedure with state is made again wherever it is used.
        MadeAtEachUse = "made-at-each-use",
        /// A local variable is made at each call, and was meant to last between calls.
        MadeAtEachCall = "made-at-each-call",
        /// The reverse: one variable serves every call.
        MadeOnce = "made-once",
        /// A procedure reads a variable when it is called, and was meant to keep its earlier value.
        ReadLate = "read-late",
        /// A definition or a `let` was meant to change a variable that exists.
        NewVariable = "new-variable",
        /// A call of a built-in was meant to change its operand.
        ResultNotStored = "result-not-stored",
        /// One object fills all the places of a new vector or list.
        OneObject = "one-object",
        /// A procedure prints what it was meant to return.
        PrintedNotReturned = "printed-not-returned",
        /// A procedure is named where it was meant to be called.
        NotCalled = "not-called",
        /// Several steps lack the `begin` that would make them one.
        MissingBegin = "missing-begin",
        /// ML's `=` stands where `:=` was meant.
        ComparedNotAssigned = "compared-not-assigned",
        /// A reference of ML is used without its `!`.
        NotDereferenced = "not-dereferenced",
        /// Scheme reads `n-1` as one name.
        ArithmeticInAName = "arithmetic-in-a-name",
        Misspelt = "misspelt",
        /// A variable has the name of a built-in that is called in its scope.
        HidesBuiltIn = "hides-built-in",
        /// Parentheses call a value that is no procedure.
        ExtraParentheses = "extra-parentheses",
        /// An operator of Scheme stands between its operands.
        Infix = "infix",
        /// ML's `f n - 1` was meant as `f (n - 1)`.
        LooseArgument = "loose-argument",
    }
}

/// A mistake that the text may have, with the edits that would mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    pub mistake: Mistake,
    /// The code to point at.
    pub place: Span,
    /// The name that it is about.
    pub name: Option<Symbol>,
    /// A second place that bears on it, such as the `let`, the procedure or the assignment.
    pub related: Option<Span>,
    /// The binding that the name has in fact, if the text alone settles that.
    pub binding: Option<Binder>,
    pub edits: Vec<TextEdit>,
}

/// The claim that with a proposal's edits, the program has this outcome.
#[derive(Clone, Debug)]
pub struct Repair {
    pub proposal: Proposal,
    pub model: Model,
    pub edited: Program,
    pub outcome: Outcome,
    pub lines: Vec<ChangedLine>,
}

/// A program, for finding its mistakes.
#[derive(Clone, Copy)]
pub struct RepairSearch<'a> {
    pub document: &'a Document,
    pub outline: &'a NameOutline<'a>,
    pub model: Model,
    /// Its run under the model.
    pub run: &'a Run,
    /// For each edited program.
    pub limits: Limits,
}

impl RepairSearch<'_> {
    /// The likeliest repair whose run is as expected.
    pub fn giving(self, is_expected: impl Fn(&Run, &Document) -> bool) -> Option<Repair> {
        // An edit that only hides an early value explains nothing.
        let own = &self.run.outcome;
        let hides_a_value = |it: &Outcome| {
            it.values.len() < own.values.len() && it.values.last() == own.values.last()
        };
        self.first(|_| true, |run, edited| !hides_a_value(&run.outcome) && is_expected(run, edited))
    }

    /// The likeliest repair that gets the run past its failure.
    pub fn of_failure(self) -> Option<Repair> {
        let failure = self.run.failure.as_ref()?;
        let line = self.document.sources.place(failure.span).line;
        let gets_past = |run: &Run, edited: &Document| match &run.failure {
            None => true,
            Some(_) if [run.outcome.end, self.run.outcome.end].contains(&End::Limit) => false,
            Some(next) => {
                let is_another = next.problem != failure.problem
                    && next
                        .problem
                        .variable()
                        .is_none_or(|it| Some(it) != failure.problem.variable());
                is_another && edited.sources.place(next.span).line > line
            }
        };
        self.first(|proposal| proposal.could_cause(failure), gets_past)
    }

    fn first(
        self,
        is_relevant: impl Fn(&Proposal) -> bool,
        is_wanted: impl Fn(&Run, &Document) -> bool,
    ) -> Option<Repair> {
        let (model, choices) = (self.model, self.model.choices());
        // Each mistake is described by the usual rules, and that would be untrue of other models.
        let has_usual_rules = (choices.scope(), choices.arguments())
            == (Scoping::Lexical, Arguments::Value)
            && !choices.has_a_belief();
        if !has_usual_rules
            || self.document.program.size_up_to(MAX_PROGRAM_NODES) >= MAX_PROGRAM_NODES
        {
            return None;
        }
        let mut proposals =
            [self.about_scope(), self.about_state(), self.about_sharing(), self.slips()].concat();
        proposals.retain(is_relevant);
        proposals.sort_by_key(|proposal| proposal.mistake);
        proposals.truncate(
            MAX_PROPOSALS.min(MAX_TRIED_STEPS.div_ceil(self.limits.steps.max(1))) as usize
        );
        let editor = proposals.first().and_then(|_| DocumentEditor::of(self.document))?;
        proposals.into_iter().find_map(|proposal| {
            let edited = editor.edited(&proposal.edits)?;
            let run = reference::run(&edited.program, choices, self.limits, None);
            is_wanted(&run, &edited).then(|| {
                let lines = changed_lines(self.document, &proposal.edits);
                Repair { proposal, model, edited: edited.program, outcome: run.outcome, lines }
            })
        })
    }

    fn is_ml(self) -> bool {
        self.document.program.notation == Notation::Ml
    }

    /// The place of `word`, if it is the last thing that is written before `span`.
    fn word_before(self, span: Span, word: &str) -> Option<Span> {
        let before = span.everything_before();
        let rest = self.document.sources.text(before).trim_end().strip_suffix(word)?;
        Some(before.part(rest.len()..rest.len() + word.len()))
    }

    /// The items of the Scheme form at `span`, if it starts with one of these keywords.
    fn form_of(self, span: Span, keywords: &[&str]) -> Option<Vec<Span>> {
        let items = self.document.items_at(span);
        (items.len() > 2 && keywords.contains(&self.text(items[0]))).then_some(items)
    }

    /// What the mention means, unless it is a built-in, nothing, or one of several top-level definitions.
    fn binding_of(self, mention: &Expr) -> Option<Binder> {
        let name = mention.as_var()?;
        match (self.outline.mention(mention.span, name)?.local, self.outline.definitions(name, 0).1)
        {
            (None, &[only]) => Some(only),
            (local, _) => local,
        }
    }
}

impl<'a> RepairSearch<'a> {
    fn text(self, span: Span) -> &'a str {
        self.document.sources.text(span)
    }
}

impl Proposal {
    fn new(mistake: Mistake, place: Span, edits: Vec<TextEdit>) -> Proposal {
        Proposal { mistake, place, name: None, related: None, binding: None, edits }
    }

    fn about(self, name: Symbol, related: Option<Span>) -> Proposal {
        Proposal { name: Some(name), related, ..self }
    }

    fn could_cause(&self, failure: &Failure) -> bool {
        let variable = failure.problem.variable();
        match self.mistake {
            Mistake::LooseArgument => failure.problem.end() == End::Limit,
            Mistake::NewVariable => {
                failure.problem.end() == End::Uninitialized && variable == self.name
            }
            Mistake::NotRecursive | Mistake::NotSequential => {
                variable == self.name && self.related.is_some_and(|it| it.contains(failure.span))
            }
            Mistake::PrintedNotReturned => failure.problem.end() == End::Type,
            Mistake::MissingBegin => self.place == failure.span,
            Mistake::DefinedTooLate
            | Mistake::OutOfScope
            | Mistake::NotDereferenced
            | Mistake::ArithmeticInAName
            | Mistake::Misspelt
            | Mistake::HidesBuiltIn
            | Mistake::ExtraParentheses
            | Mistake::Infix => true,
            _ => false,
        }
    }
}

fn edit(span: Span, text: impl Into<String>) -> TextEdit {
    TextEdit { span, text: text.into() }
}

fn wrap(span: Span, before: impl Into<String>, after: impl Into<String>) -> Vec<TextEdit> {
    vec![edit(span.start(), before), edit(span.end(), after)]
}

impl Claim for Repair {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let run = self.model.run(&self.edited, checker.limits, None);
        ensure(self, run.outcome == self.outcome, "the edited program has that outcome")?;
        let own = checker.run(self.model);
        let differs = own.outcome != run.outcome || own.failure != run.failure;
        ensure(self, differs, "the program as it stands does something else")
    }
}
