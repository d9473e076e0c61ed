//! What a check of a dialect found, as text and as JSON.

use evaldiff_prose::{counted, thousands, visible};
use serde_json::{Value, json};

use super::system::{FileBehaviour, FileEnding};
use super::{Mismatch, ProgramVerdict};
use crate::Verdict;
use crate::comparison::ComparisonResults;

pub struct DialectReport {
    pub(super) engine: &'static str,
    pub(super) version: Option<String>,
    pub(super) dialect: &'static str,
    pub(super) comparison: ComparisonResults<String, FileBehaviour>,
    /// Of the programs compared, how many both finish, and how many both reject.
    pub(super) finished: u64,
    pub(super) rejected: u64,
    pub(super) left_open: u64,
}

impl DialectReport {
    pub(super) fn count(&mut self, verdict: &ProgramVerdict) {
        use ProgramVerdict::{Agrees, Differs, LeftOpen, Skipped};
        self.comparison.compared += u64::from(matches!(verdict, Agrees(_) | Differs(_)));
        match verdict {
            Skipped => self.comparison.skipped += 1,
            LeftOpen => self.left_open += 1,
            Differs(_) => self.comparison.failed += 1,
            Agrees(FileEnding::Finishes) => self.finished += 1,
            Agrees(FileEnding::Rejects) => self.rejected += 1,
            Agrees(_) => {}
        }
    }

    pub fn verdict(&self) -> Verdict {
        self.comparison.verdict()
    }

    pub fn json(&self, format: u64) -> Value {
        let comparison = &self.comparison;
        let mismatch = |Mismatch { program, expected, actual }: &Mismatch| {
            let [expected, actual] = [expected, actual].map(FileBehaviour::to_string);
            json!({ "program": program, "expected": expected, "actual": actual })
        };
        json!({
            "format": format,
            "verdict": self.verdict().name(),
            "engine": self.engine,
            "version": self.version,
            "dialect": self.dialect,
            "against": comparison.against.to_string(),
            "programs": comparison.compared,
            "finished": self.finished,
            "rejected": self.rejected,
            "failed": comparison.failed,
            "skipped": comparison.skipped,
            "left_open": self.left_open,
            "out_of_time": comparison.is_out_of_time,
            "mismatches": Value::from_iter(comparison.mismatches.iter().map(mismatch)),
        })
    }

    pub fn text(&self) -> String {
        let DialectReport { engine, dialect, comparison, .. } = self;
        let version = visible(self.version.as_deref().unwrap_or_default());
        let mut summary = format!(
            "Compared {} with the model {}. Both finished {}, and both rejected {}. Skipped {} that the model does not finish, or that need what evaldiff lacks",
            counted(comparison.compared as usize, "program"),
            comparison.against,
            thousands(self.finished),
            thousands(self.rejected),
            thousands(comparison.skipped),
        );
        if self.left_open > 0 {
            let count = thousands(self.left_open);
            summary +=
                &format!(", and {count} in which {engine} overlooks an error, as R7RS allows");
        }
        let results = comparison.text(summary + ".", engine);
        format!("{engine} {version}, on the dialect {dialect}\n\n{results}")
    }
}
