//! What a hunt asks of each program.

use std::panic::{AssertUnwindSafe, catch_unwind};

use evaldiff_oracle::{
    Model, ModelComparison, Severity, Verdict, compare_at_severity, compare_each,
};
use evaldiff_syntax::Program;

use super::FindingKind;
use crate::shrink::shrink;

/// The verdict, which an unexplained program lacks, and the kinds of finding that the program shows.
pub type Judgement = (Option<Verdict>, Vec<FindingKind>);

/// A hunt takes its judge as a value, so that tests can give it one that panics.
pub trait Judge: Sync {
    fn compare(&self, program: &Program) -> ModelComparison;

    fn compare_each(&self, programs: &[Program]) -> Vec<ModelComparison> {
        programs.iter().map(|program| self.compare(program)).collect()
    }

    /// A comparison that needs to be complete only for the pairs that diverge with this severity.
    fn compare_at_severity(&self, program: &Program, _: Severity) -> ModelComparison {
        self.compare(program)
    }

    fn topics(&self, program: &Program) -> Judgement {
        judgement_or_panic(|| self.compare(program))
    }

    fn shows(&self, program: &Program, kind: FindingKind) -> bool {
        let (_, kinds) = judgement_or_panic(|| match kind {
            FindingKind::Divergence(severity, _) => self.compare_at_severity(program, severity),
            FindingKind::Panic | FindingKind::Mismatch => self.compare(program),
        });
        kinds.contains(&kind)
    }

    /// After a panic it takes the programs one by one, to find which is to blame.
    fn topics_of_each(&self, programs: &[Program]) -> Vec<Judgement> {
        match catch_unwind(AssertUnwindSafe(|| self.compare_each(programs))) {
            Ok(comparisons) => comparisons.iter().map(judgement).collect(),
            Err(_) => programs.iter().map(|program| self.topics(program)).collect(),
        }
    }

    /// The smallest program that can be reached from `program` and still shows `kind`.
    fn shrink(&self, program: &Program, kind: FindingKind) -> Program {
        shrink(program, |candidate| self.shows(candidate, kind))
    }
}

impl Judge for Vec<Model> {
    fn compare(&self, program: &Program) -> ModelComparison {
        self.compare_each(std::slice::from_ref(program)).remove(0)
    }

    fn compare_each(&self, programs: &[Program]) -> Vec<ModelComparison> {
        compare_each(programs, self)
    }

    fn compare_at_severity(&self, program: &Program, severity: Severity) -> ModelComparison {
        compare_at_severity(program, self, severity)
    }
}

fn judgement_or_panic(compare: impl FnOnce() -> ModelComparison) -> Judgement {
    match catch_unwind(AssertUnwindSafe(compare)) {
        Ok(comparison) => judgement(&comparison),
        Err(_) => (None, vec![FindingKind::Panic]),
    }
}

fn judgement(comparison: &ModelComparison) -> Judgement {
    if !comparison.mismatches.is_empty() {
        return (None, vec![FindingKind::Mismatch]);
    }
    let findings = comparison.findings().into_iter();
    let kinds =
        findings.map(|(cause, severity)| FindingKind::Divergence(severity, cause)).collect();
    (Some(comparison.verdict()), kinds)
}
