//! The verdict on a student's answer, in words.

use evaldiff_explain::claims::{FailureClaim, NameOutline};
use evaldiff_explain::outcome;
use evaldiff_explain::wording::dialect_notes;
use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, clip, counted, prose, thousands, visible};
use evaldiff_runtime::{End, Outcome};
use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::AnswerAnalysis;
use crate::answer::Diagnosis;

/// What is said of a student's answer, before the models that give it.
pub struct AnswerFeedback {
    /// A clause.
    pub verdict: Prose,
    /// The taught model's outcome.
    pub right: Prose,
    /// Why the real system may give something else.
    pub doubts: Vec<Prose>,
    /// Only for a wrong answer that no model gives.
    pub advice: Option<Prose>,
}

impl AnswerAnalysis<'_> {
    pub fn verdict(&self) -> AnswerFeedback {
        let &AnswerAnalysis { document, answer, taught, ref diagnosis, .. } = self;
        let Diagnosis { taught: run, is_right, is_inconclusive, fitting, .. } = diagnosis;
        let given = Prose::code(clip(&visible(answer), 60));
        let verdict = match fitting.len() {
            _ if *is_right && is_respelled(answer, &run.outcome) => {
                prose!("{given} is taken to mean what {taught} gives")
            }
            _ if *is_right => prose!("{given} is what {taught} gives"),
            _ if *is_inconclusive => prose!("inconclusive: no run that ended gives {given}"),
            _ if diagnosis.is_unreadable => prose!("{given} cannot be read as an answer"),
            0 => prose!("no model gives {given}"),
            1 => prose!("1 model gives {given}"),
            count => prose!("{count} models give {given}"),
        };
        let ending = FailureClaim::of(&NameOutline::of(&document.program), taught, run);
        let has_an_answer = !matches!(run.outcome.end, End::Limit | End::Unsupported);
        let only_prints = run.outcome.values.is_empty() && !run.outcome.output.is_empty();
        let verb = match (has_an_answer, only_prints) {
            (false, _) => "has no answer: ",
            // The outcome then starts with a verb of its own.
            (true, true) => "",
            (true, false) => "gives: ",
        };
        let right =
            prose!("{taught} {verb}{}", outcome::full(document, &run.outcome, ending.as_ref()));
        let mut doubts = dialect_notes(document).into_iter().map(|it| it.opening).collect_vec();
        if document.program.notation == Notation::Ml && taught == Model::ocaml() {
            doubts.push(Prose::new("That is so if the types are right, which evaldiff does not check. If they are not, OCaml refuses the program."));
        }
        let advice = (!is_right && fitting.is_empty()).then(|| advice(diagnosis));
        AnswerFeedback { verdict, right, doubts, advice }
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
        return Prose::new(HOW_TO_ANSWER).then(" It has no other words.");
    }
    let steps = thousands(diagnosis.limits.steps);
    let still_running = match diagnosis.unfinished {
        0 => String::new(),
        count => format!(", of which {count} had not ended within {steps} steps"),
    };
    let advice = match diagnosis.is_inconclusive {
        true => Prose::new("A run that is cut short might have ended later, in any way."),
        false => Prose::new(HOW_TO_ANSWER).then(
            " If yours is written so, it may be a slip, or a belief that evaldiff has no model of.",
        ),
    };
    let tried = counted(diagnosis.tried, "other model");
    prose!("evaldiff tried {tried}{still_running}. {advice}")
}
