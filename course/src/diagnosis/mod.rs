//! What is said of a student's answer: whether it is right, and which belief would explain it.

mod feedback;
mod misconception;
mod terminal;

use evaldiff_explain::trace::{AlignedTrace, DiagramOption, Window, aligned};
use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_syntax::Document;
pub use feedback::AnswerFeedback;
pub use misconception::Misconception;

use crate::answer::{Diagnosis, diagnose};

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
        let misconception =
            |&model: &Model| Misconception::of(document, taught, model, diagnosis.limits);
        let misconceptions =
            diagnosis.fitting.iter().take(MAX_EXPLAINED).map(misconception).collect();
        AnswerAnalysis { document, answer, taught, diagnosis, misconceptions }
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
