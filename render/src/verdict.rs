//! What a comparison or a diagnosis comes to, in the words that the terminal and the browser share.

use evaldiff_oracle::answer::Diagnosis;
use evaldiff_oracle::claims::{Ending, Outline};
use evaldiff_oracle::{Comparison, Mismatch, Model, Verdict};
use evaldiff_runtime::{End, Outcome, Run};
use evaldiff_syntax::{Document, Expr, Notation, Symbol};

use crate::text::{clip, counted, listed, thousands};
use crate::{Prose, outcome, visible};

/// A clause, such as `the models agree`.
pub fn of_comparison(models: &[Model], comparison: &Comparison) -> String {
    match comparison.verdict() {
        Verdict::Diverge if comparison.causes().is_empty() => "the models diverge".to_owned(),
        Verdict::Diverge => format!(
            "the models diverge ({})",
            listed(comparison.causes().iter().map(|cause| cause.name()))
        ),
        Verdict::Inconclusive if comparison.runs.iter().any(Run::met_a_gap) => {
            "inconclusive, because evaldiff lacks something that it uses".to_owned()
        }
        Verdict::Inconclusive => "inconclusive, because a limit was reached".to_owned(),
        Verdict::Agree if models.len() == 1 => format!("under {}", models[0]),
        Verdict::Agree => "the models agree".to_owned(),
    }
}

/// What to say if some difference has no cause.
pub fn unproved(comparison: &Comparison) -> Option<&'static str> {
    let lacks_a_cause = comparison.splits.iter().any(|split| split.reasons.is_empty());
    (comparison.mismatches.is_empty() && lacks_a_cause).then_some(
        "Some of these differences have no proved cause: the runs are too large to repeat with changed rules.",
    )
}

/// A report for each evaluator that departs from its row.
pub fn unexplained(models: &[Model], comparison: &Comparison) -> Vec<Prose> {
    let report = |mismatch: &Mismatch| {
        Prose::new(&format!("unexplained: {} should give ", models[mismatch.model]))
            .then(outcome::brief(&mismatch.expected.outcome))
            .say(". This is a bug in evaldiff; please report it with the program.")
    };
    comparison.mismatches.iter().map(report).collect()
}

/// Whether the program only defines things.
pub fn asks_nothing(document: &Document, comparison: &Comparison) -> bool {
    // In ML, definitions are `let`s around `()`, so only the run can tell.
    let is_for_effect = |phrase: &Expr| phrase.binders().any(Symbol::is_ml_blank);
    let only_defines = match document.program.notation {
        Notation::Ml => !document.program.phrases().any(is_for_effect),
        Notation::Scheme => document.program.forms.iter().all(|form| form.definition().is_some()),
    };
    only_defines
        && comparison.runs.iter().all(|run| {
            run.outcome.end == End::Ok
                && run.outcome.values.is_empty()
                && run.outcome.output.is_empty()
        })
}

/// What is said of a student's answer, before the models that give it.
pub struct OnAnswer {
    /// A clause.
    pub verdict: Prose,
    /// The taught model's outcome.
    pub right: Prose,
    /// Why the real system may give something else.
    pub doubts: Vec<Prose>,
    /// Only for a wrong answer that no model gives.
    pub advice: Option<Prose>,
}

impl OnAnswer {
    pub fn of(document: &Document, answer: &str, taught: Model, diagnosis: &Diagnosis) -> OnAnswer {
        let Diagnosis { taught: run, is_right, is_inconclusive, fitting, .. } = diagnosis;
        let given = Prose::default().code(clip(&visible(answer), 60));
        let verdict = match fitting.len() {
            _ if *is_right && is_respelled(answer, &run.outcome) => {
                given.say(&format!(" is taken to mean what {taught} gives"))
            }
            _ if *is_right => given.say(&format!(" is what {taught} gives")),
            _ if *is_inconclusive => {
                Prose::new("inconclusive: no run that ended gives ").then(given)
            }
            _ if diagnosis.is_unreadable => given.say(" cannot be read as an answer"),
            0 => Prose::new("no model gives ").then(given),
            1 => Prose::new("1 model gives ").then(given),
            count => Prose::new(&format!("{count} models give ")).then(given),
        };
        let ending = Ending::of(&Outline::of(&document.program), taught, run);
        let has_an_answer = !matches!(run.outcome.end, End::Limit | End::Unsupported);
        let only_prints = run.outcome.values.is_empty() && !run.outcome.output.is_empty();
        let verb = match (has_an_answer, only_prints) {
            (false, _) => "has no answer: ",
            // The outcome then starts with a verb of its own.
            (true, true) => "",
            (true, false) => "gives: ",
        };
        let right = Prose::new(&format!("{taught} {verb}")).then(outcome::full(
            document,
            &run.outcome,
            ending.as_ref(),
        ));
        let program = &document.program;
        let mut doubts = crate::wording::on_dialects(document);
        if program.notation == Notation::Ml && taught == Model::ocaml() {
            doubts.push(Prose::new(
                "That is so if the types are right, which evaldiff does not check. If they are not, OCaml refuses the program.",
            ));
        }
        let advice = (!is_right && fitting.is_empty()).then(|| advice(diagnosis));
        OnAnswer { verdict, right, doubts, advice }
    }
}

/// Whether an answer that fits is not, space and commas aside, what the run prints and gives.
fn is_respelled(answer: &str, outcome: &Outcome) -> bool {
    let squeezed = |text: &str| text.replace(|c: char| c.is_whitespace() || c == ',', "");
    outcome.end == End::Ok
        && squeezed(answer) != squeezed(&(outcome.output.clone() + &outcome.values.concat()))
}

const HOW_TO_ANSWER: &str = "An answer lists any text that the program prints, the value of each top-level expression as evaldiff writes it, \
    and then `error` if the run fails. A line or a reason, if it names one, must be the error's.";

fn advice(diagnosis: &Diagnosis) -> Prose {
    if diagnosis.is_unreadable {
        return Prose::new(&format!("{HOW_TO_ANSWER} It has no other words."));
    }
    let still_running = match diagnosis.unfinished {
        0 => String::new(),
        count => format!(
            ", of which {count} had not ended within {} steps",
            thousands(diagnosis.limits.steps)
        ),
    };
    let advice = if diagnosis.is_inconclusive {
        "A run that is cut short might have ended later, in any way."
    } else {
        &format!(
            "{HOW_TO_ANSWER} If yours is written so, it may be a slip, or a belief that evaldiff has no model of."
        )
    };
    let tried = counted(diagnosis.tried, "other model");
    Prose::new(&format!("evaldiff tried {tried}{still_running}. {advice}"))
}
