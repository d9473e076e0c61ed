//! What a hunt asks of each program.

use std::panic::{AssertUnwindSafe, catch_unwind};

use evaldiff_syntax::Program;

use super::Topic;
use crate::compare::compare_each;
use crate::shrink::shrink;
use crate::{Comparison, Model, Verdict};

/// The verdict, which an unexplained program lacks, and the topics that the program shows.
pub type Judgement = (Option<Verdict>, Vec<Topic>);

/// A hunt takes its judge as a value, so that tests can give it one that panics.
pub trait Judge: Sync {
    fn compare(&self, program: &Program) -> Comparison;

    fn compare_each(&self, programs: &[Program]) -> Vec<Comparison> {
        programs.iter().map(|program| self.compare(program)).collect()
    }

    fn topics(&self, program: &Program) -> Judgement {
        match catch_unwind(AssertUnwindSafe(|| self.compare(program))) {
            Ok(comparison) => judgement(&comparison),
            Err(_) => (None, vec![Topic::Panic]),
        }
    }

    /// After a panic it takes the programs one by one, to find which is to blame.
    fn topics_of_each(&self, programs: &[Program]) -> Vec<Judgement> {
        match catch_unwind(AssertUnwindSafe(|| self.compare_each(programs))) {
            Ok(comparisons) => comparisons.iter().map(judgement).collect(),
            Err(_) => programs.iter().map(|program| self.topics(program)).collect(),
        }
    }

    /// The smallest program that can be reached from `program` and still shows `topic`.
    fn shrink(&self, program: &Program, topic: Topic) -> Program {
        shrink(program, |candidate| self.topics(candidate).1.contains(&topic))
    }
}

impl Judge for Vec<Model> {
    fn compare(&self, program: &Program) -> Comparison {
        self.compare_each(std::slice::from_ref(program)).remove(0)
    }

    fn compare_each(&self, programs: &[Program]) -> Vec<Comparison> {
        compare_each(programs, self)
    }
}

fn judgement(comparison: &Comparison) -> Judgement {
    if !comparison.mismatches.is_empty() {
        return (None, vec![Topic::Mismatch]);
    }
    let findings = comparison.findings().into_iter();
    let topics = findings.map(|(cause, severity)| Topic::Divergence(severity, cause)).collect();
    (Some(comparison.verdict()), topics)
}
