//! Running one test's written programs.

use crate::clock::Stop;
use crate::language::Parts;
use crate::standard::{Mismatch, Standard, Trial, Unfit};
use crate::subject::Patience;

#[derive(Default)]
pub struct Probed {
    pub passed: usize,
    pub excused: usize,
    /// The first failure, confirmed. The programs after it are not run, since each might be a hang.
    pub failure: Option<Mismatch>,
    /// For each program that was skipped, the parts that it needs and may not use.
    pub missing: Vec<Parts>,
}

pub fn probe(
    standard: &Standard<'_>,
    texts: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<Probed, Stop> {
    let mut probed = Probed::default();
    for text in texts {
        match standard.trial(&standard.probe(text.as_ref()), Patience::Full)? {
            Trial::Skipped(Unfit::Needs(missing)) => probed.missing.push(missing),
            Trial::Skipped(_) | Trial::Loose => {}
            Trial::Passed(_) => probed.passed += 1,
            Trial::Excused => probed.excused += 1,
            Trial::Failed(mismatch) => {
                probed.failure = Some(standard.confirm(mismatch)?);
                break;
            }
        }
    }
    Ok(probed)
}
