//! What a check of OCaml found, as text and as JSON.

use std::collections::BTreeMap;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_prose::terminal::table;
use evaldiff_prose::{counted, thousands, visible};
use evaldiff_syntax::Program;
use serde_json::{Value, json};

use super::{BothRuns, ENGINE, OcamlBehaviour};
use crate::Verdict;
use crate::comparison::ComparisonResults;

pub struct OcamlReport {
    pub(super) version: String,
    /// Each of OCaml's choices, with the setting that fits, if one does.
    pub(super) settings: Vec<(Choice, Option<usize>)>,
    pub(super) comparison: ComparisonResults<Program, OcamlBehaviour>,
    pub(super) counts: OcamlCounts,
}

#[derive(Default)]
pub(super) struct OcamlCounts {
    /// Programs on which OCaml's own compiler crashes, which are not compared.
    pub compiler_crashes: u64,
    /// Of those compared: how many OCaml rejected, and how many it accepted with a recursive binding
    /// that is no function.
    pub rejected: u64,
    pub recursive_values: u64,
}

impl OcamlReport {
    pub fn verdict(&self) -> Verdict {
        self.comparison.verdict()
    }

    fn seen(&self) -> impl Iterator<Item = (&'static str, Option<&'static str>)> {
        let settings = self.settings.iter();
        settings.map(|(choice, setting)| (choice.name(), setting.map(|it| choice.settings()[it].0)))
    }

    /// The model `ocaml`, if every probe shows its setting.
    fn nearest(&self) -> Option<Model> {
        let own = Model::ocaml().choices();
        let fits = self.settings.iter().all(|&(choice, setting)| setting == Some(own.get(choice)));
        (fits && self.settings.len() == Choice::OF_OCAML.len()).then(Model::ocaml)
    }

    pub fn json(&self, format: u64) -> Value {
        let OcamlReport { comparison, counts, .. } = self;
        let mismatch = |BothRuns { program, expected, actual }: &BothRuns| {
            json!({
                "program": program.to_string(),
                "size": program.size(),
                "expected": expected.to_string(),
                "actual": actual.to_string(),
            })
        };
        json!({
            "format": format,
            "verdict": self.verdict().name(),
            "nearest": self.nearest().map(|model| model.to_string()),
            "against": comparison.against.to_string(),
            "version": self.version,
            "choices": BTreeMap::from_iter(self.seen()),
            "programs": comparison.compared,
            "skipped": comparison.skipped,
            "compiler_crashes": counts.compiler_crashes,
            "rejected": counts.rejected,
            "recursive_values": counts.recursive_values,
            "failed": comparison.failed,
            "out_of_time": comparison.is_out_of_time,
            "mismatches": Value::from_iter(comparison.mismatches.iter().map(mismatch)),
        })
    }

    pub fn text(&self) -> String {
        let OcamlReport { comparison, counts, .. } = self;
        let rows = self.seen().map(|(choice, setting)| {
            [choice, setting.unwrap_or("no setting fits")].map(str::to_owned)
        });
        let summary = format!(
            "Compared {} with {}. OCaml rejected {}, and accepted {} with a recursive binding that is no function. Skipped {} that the model does not finish, and {} on which OCaml's compiler crashes.",
            counted(comparison.compared as usize, "well-typed program"),
            comparison.against,
            thousands(counts.rejected),
            thousands(counts.recursive_values),
            thousands(comparison.skipped),
            thousands(counts.compiler_crashes),
        );
        let (version, settings) = (visible(&self.version), table(&["choice", "setting"], rows));
        let results = comparison.text(summary, "OCaml");
        format!("{ENGINE} {version}, as `ocaml FILE` runs a program\n\n{settings}\n{results}")
    }
}
