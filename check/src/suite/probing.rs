//! Running one test's written programs.

use super::{FeatureSupport, UNWRITABLE};
use crate::Interruptible;
use crate::judge::{AnswerJudge, AnswerVerdict, Mismatch, SkipReason};
use crate::language::Parts;
use crate::report::Status;
use crate::tested::RetryPolicy;

#[derive(Default)]
pub struct ProbeResults {
    pub passed: usize,
    pub excused: usize,
    /// The first failure, confirmed. The programs after it are not run, since each might be a hang.
    pub failure: Option<Mismatch>,
    /// For each program that was skipped, the parts that it needs and may not use.
    pub missing: Vec<Parts>,
    pub unwritable: usize,
}

impl ProbeResults {
    /// The status of a test none of whose programs was compared.
    pub fn unasked(&self, features: &FeatureSupport) -> Status {
        if self.missing.is_empty() && self.unwritable > 0 {
            return Status::Skipped(UNWRITABLE.to_owned());
        }
        features.status_without(&self.missing)
    }
}

pub fn probe(
    judge: &AnswerJudge,
    texts: impl IntoIterator<Item = impl AsRef<str>>,
) -> Interruptible<ProbeResults> {
    let mut results = ProbeResults::default();
    for text in texts {
        let case = match judge.rules.probe_case(text.as_ref()) {
            Ok(case) => case,
            Err(reason) => {
                results.missing.extend(reason.missing());
                results.unwritable += usize::from(reason == SkipReason::Unwritable);
                continue;
            }
        };
        match judge.hold_to(&case, RetryPolicy::Full)? {
            AnswerVerdict::Loose => {}
            AnswerVerdict::Passed(_) => results.passed += 1,
            AnswerVerdict::Excused => results.excused += 1,
            AnswerVerdict::Failed(mismatch) => {
                results.failure = Some(judge.confirm(*mismatch)?);
                break;
            }
        }
    }
    Ok(results)
}
