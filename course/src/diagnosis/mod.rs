//! What is said of a student's answer: whether it is right, and which belief or misreading would explain it.

mod advice;
mod feedback;
mod misconception;
mod terminal;

use evaldiff_explain::claims::{Derivation, NameOutline, OutcomePart};
use evaldiff_explain::repair::{Repair, RepairSearch};
use evaldiff_explain::summary::OwnRun;
use evaldiff_explain::trace::{AlignedTrace, DiagramOption, Window, aligned};
use evaldiff_explain::wording::{Detail, Wording};
use evaldiff_oracle::Model;
use evaldiff_runtime::{End, Limits, Outcome};
use evaldiff_syntax::Document;
pub use feedback::AnswerFeedback;
use itertools::Itertools;
pub use misconception::Misconception;

use crate::answer::{Diagnosis, diagnose, is_the_answer_of};

/// Of the models that give an answer, this many are explained.
const MAX_EXPLAINED: usize = 12;
/// A divergence that comes later than this is not looked for.
const TRACED_STEPS: u64 = 100_000;

/// One answer to one program, with the models that give it.
pub struct AnswerAnalysis<'a> {
    pub document: &'a Document,
    pub answer: &'a str,
    pub taught: Model,
    pub diagnosis: Diagnosis,
    /// One for each of the first models that give the answer.
    pub misconceptions: Vec<Misconception>,
    pub own: OwnRun,
    /// For a wrong answer, an edit with which the taught model gives it.
    pub repair: Option<Repair>,
    /// For a wrong answer, how the taught model comes to the first part that the answer misses.
    pub derivation: Option<Derivation>,
    has_chosen_rivals: bool,
}

impl<'a> AnswerAnalysis<'a> {
    /// Without `rivals`, the answer is compared with those of all the usual models and beliefs.
    pub fn of(
        document: &'a Document,
        answer: &'a str,
        taught: Model,
        rivals: Option<&[Model]>,
        limits: Limits,
    ) -> Self {
        let diagnosis = diagnose(document, answer, taught, rivals, limits);
        let wording = Wording::new(document).with_detail(Detail::WithSettings);
        let misconception =
            |&model: &Model| Misconception::worded(wording, taught, model, diagnosis.limits);
        let misconceptions =
            diagnosis.fitting.iter().take(MAX_EXPLAINED).map(misconception).collect();
        let (outline, run) = (&NameOutline::of(&document.program), &diagnosis.taught);
        let own = OwnRun::of(document, outline, taught, run.clone(), limits);
        let (mut repair, mut derivation) = (None, None);
        if !diagnosis.is_right {
            let search =
                RepairSearch { document, outline, model: taught, run, limits: diagnosis.limits };
            // Whoever names the models to try is asking about those alone.
            let search = rivals.is_none().then_some(search);
            // An edit that only brings about some error says nothing of what the student thought.
            repair = search.and_then(|it| {
                it.giving(|run, edited| {
                    run.outcome.end == End::Ok && is_the_answer_of(run, edited, answer)
                })
            });
            let missed =
                first_missed_part(answer, &run.outcome).filter(|_| !diagnosis.is_unreadable);
            derivation = missed.and_then(|part| Derivation::of(outline, taught, part, limits));
        }
        let has_chosen_rivals = rivals.is_some();
        AnswerAnalysis {
            document,
            answer,
            taught,
            diagnosis,
            misconceptions,
            own,
            repair,
            derivation,
            has_chosen_rivals,
        }
    }

    /// The taught model beside the first that gives the answer, up to the step where they diverge.
    pub fn trace_of_first_misconception(&self) -> Option<AlignedTrace> {
        let (models, limits) =
            ([self.taught, self.misconceptions.first()?.model], self.diagnosis.limits);
        let window =
            Window { rows_before: 2, rows_after: 0, whole_up_to: 0, drawing: DiagramOption::None };
        let limits = Limits { steps: limits.steps.min(TRACED_STEPS), ..limits };
        Some(aligned(self.document, models, limits, window))
    }
}

/// The first thing that the run prints or gives and the answer does not, if the run finishes.
fn first_missed_part(answer: &str, outcome: &Outcome) -> Option<OutcomePart> {
    let words = |text: &str| {
        text.split(|c: char| c.is_whitespace() || ",'\"".contains(c))
            .filter(|it| !it.is_empty())
            .map(str::to_owned)
            .collect_vec()
    };
    if outcome.end != End::Ok {
        return None;
    }
    // Printed pieces may run together, so the output is compared by its characters, and the values by their words.
    let mut rest = answer;
    for (position, printed) in outcome.output.char_indices().filter(|(_, it)| !it.is_whitespace()) {
        match rest.trim_start().strip_prefix(printed) {
            Some(after) => rest = after,
            None => return Some(OutcomePart::Output(position)),
        }
    }
    let mut given = words(rest).into_iter();
    let is_missed =
        |value: &String| words(value).into_iter().any(|word| given.next() != Some(word));
    let position =
        outcome.values.iter().position(is_missed).or(outcome.values.len().checked_sub(1));
    position.map(OutcomePart::Value)
}
