//! What a check of a dialect found, as text and as JSON.

use evaldiff_oracle::Model;
use evaldiff_prose::terminal::{bold, paragraph, table};
use evaldiff_prose::{counted, thousands, visible};
use evaldiff_syntax::Dialect;
use serde::Serialize;

use super::ProgramVerdict;
use super::system::{Ending, FileBehaviour, RealSystem};
use crate::Verdict;

const MAX_SHOWN: usize = 5;

#[derive(Serialize)]
pub struct DialectReport {
    pub(super) engine: &'static str,
    pub(super) version: Option<String>,
    pub(super) dialect: &'static str,
    pub(super) against: String,
    #[serde(rename = "programs")]
    pub(super) compared: u64,
    /// Of those compared, how many both finish, how many both reject, and on how many they differ.
    pub(super) finished: u64,
    pub(super) rejected: u64,
    pub(super) failed: u64,
    pub(super) skipped: u64,
    pub(super) left_open: u64,
    #[serde(rename = "out_of_time")]
    pub(super) is_out_of_time: bool,
    pub(super) mismatches: Vec<Mismatch>,
}

#[derive(Serialize)]
pub(super) struct Mismatch {
    pub program: String,
    #[serde(serialize_with = "in_words")]
    pub expected: FileBehaviour,
    #[serde(serialize_with = "in_words")]
    pub actual: FileBehaviour,
}

fn in_words<S: serde::Serializer>(
    behaviour: &FileBehaviour,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(behaviour)
}

#[derive(Serialize)]
struct JsonReport<'a> {
    format: u64,
    verdict: &'static str,
    #[serde(flatten)]
    findings: &'a DialectReport,
}

impl DialectReport {
    pub(super) fn new(system: &RealSystem, dialect: &Dialect, against: Model) -> DialectReport {
        DialectReport {
            engine: system.name,
            version: system.version.clone(),
            dialect: dialect.name,
            against: against.to_string(),
            compared: 0,
            finished: 0,
            rejected: 0,
            failed: 0,
            skipped: 0,
            left_open: 0,
            is_out_of_time: false,
            mismatches: Vec::new(),
        }
    }

    pub(super) fn count(&mut self, trial: &ProgramVerdict) {
        self.compared +=
            u64::from(matches!(trial, ProgramVerdict::Agrees(_) | ProgramVerdict::Differs(_)));
        match trial {
            ProgramVerdict::Skipped => self.skipped += 1,
            ProgramVerdict::LeftOpen => self.left_open += 1,
            ProgramVerdict::Differs(_) => self.failed += 1,
            ProgramVerdict::Agrees(both) => {
                self.finished += u64::from(both.ending == Ending::Finishes);
                self.rejected += u64::from(both.ending == Ending::Rejects);
            }
        }
    }

    pub fn verdict(&self) -> Verdict {
        match (self.failed, self.compared) {
            (1.., _) => Verdict::Mismatch,
            (_, 0) => Verdict::Inconclusive,
            _ => Verdict::Pass,
        }
    }

    pub fn json(&self, format: u64) -> impl Serialize {
        JsonReport { format, verdict: self.verdict().name(), findings: self }
    }

    pub fn text(&self) -> String {
        let DialectReport { engine, dialect, against, .. } = self;
        let version = visible(self.version.as_deref().unwrap_or_default());
        let mut summary = format!(
            "Compared {} with the model {against}. Both finished {}, and both rejected {}. Skipped {} that the model does not finish, or that need what evaldiff lacks",
            counted(self.compared as usize, "program"),
            thousands(self.finished),
            thousands(self.rejected),
            thousands(self.skipped),
        );
        if self.left_open > 0 {
            summary += &format!(
                ", and {} in which {engine} overlooks an error, as R7RS allows",
                thousands(self.left_open)
            );
        }
        summary += if self.is_out_of_time {
            ". Testing stopped early, to keep within --time."
        } else {
            "."
        };
        let mut text =
            format!("{engine} {version}, on the dialect {dialect}\n\n{}", paragraph(&summary, 0));
        for (number, Mismatch { program, expected, actual }) in
            (1..=MAX_SHOWN).zip(&self.mismatches)
        {
            let rows = [(against.clone(), expected), (format!("real {engine}"), actual)];
            let rows = rows.map(|(who, behaviour)| vec![who, behaviour.to_string()]);
            let body = textwrap::indent(&format!("{program}\n\n{}", table(&[], &rows)), "  ");
            text += &format!("\n{}\n{body}", bold(&format!("Mismatch {number}")));
        }
        let verdict = match self.verdict() {
            Verdict::Pass => "No mismatch.".to_owned(),
            Verdict::Inconclusive => "Inconclusive: no program was compared.".to_owned(),
            Verdict::Mismatch => {
                format!("They differ on {}.", counted(self.failed as usize, "program"))
            }
        };
        format!("{text}\n{verdict}\n")
    }
}
