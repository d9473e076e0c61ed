//! Running one test's written programs.

use super::{FeatureSupport, UNWRITABLE};
use crate::clock::Interruption;
use crate::language::Parts;
use crate::report::Status;
use crate::standard::{AnswerJudge, AnswerVerdict, Mismatch, SkipReason};
use crate::subject::RetryPolicy;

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
    pub fn unasked(&self, survey: &FeatureSupport) -> Status {
        if self.missing.is_empty() && self.unwritable > 0 {
            return Status::Skipped(UNWRITABLE.to_owned());
        }
        survey.for_want_of(&self.missing)
    }
}

pub fn probe(
    standard: &AnswerJudge<'_>,
    texts: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<ProbeResults, Interruption> {
    let mut probed = ProbeResults::default();
    for text in texts {
        match standard.trial(standard.rules.probe(text.as_ref()), RetryPolicy::Full)? {
            AnswerVerdict::Skipped(SkipReason::Needs(missing)) => probed.missing.push(missing),
            AnswerVerdict::Skipped(SkipReason::Unwritable) => probed.unwritable += 1,
            AnswerVerdict::Skipped(_) | AnswerVerdict::Loose => {}
            AnswerVerdict::Passed(_) => probed.passed += 1,
            AnswerVerdict::Excused => probed.excused += 1,
            AnswerVerdict::Failed(mismatch) => {
                probed.failure = Some(standard.confirm(*mismatch)?);
                break;
            }
        }
    }
    Ok(probed)
}
