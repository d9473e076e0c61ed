//! What a check of OCaml found, as text and as JSON.

use std::collections::BTreeMap;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_prose::terminal::{bold, paragraph, table};
use evaldiff_prose::{counted, thousands, visible};
use evaldiff_syntax::Program;
use serde::Serialize;

use super::{ENGINE, OcamlBehaviour};
use crate::Verdict;

pub struct OcamlReport {
    pub(super) version: String,
    pub(super) against: Model,
    /// Each of OCaml's choices, with the setting that fits, if one does.
    pub(super) settings: Vec<(Choice, Option<usize>)>,
    pub(super) tally: ProgramCounts,
    /// The first few.
    pub(super) mismatches: Vec<Mismatch>,
    pub(super) is_out_of_time: bool,
}

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct ProgramCounts {
    #[serde(rename = "programs")]
    pub compared: u64,
    /// Programs that the model does not finish, which OCaml is not given.
    pub skipped: u64,
    /// Programs on which OCaml's own compiler crashes, which are not compared.
    pub compiler_crashes: u64,
    /// Of those compared: how many OCaml rejected, how many it accepted with a recursive binding that is
    /// no function, and on how many the two differed.
    pub rejected: u64,
    pub recursive_values: u64,
    pub failed: u64,
}

pub(super) struct Mismatch {
    pub program: Program,
    pub expected: OcamlBehaviour,
    pub actual: OcamlBehaviour,
}

#[derive(Serialize)]
struct JsonReport<'a> {
    format: u64,
    verdict: &'static str,
    nearest: Option<String>,
    against: String,
    version: &'a str,
    choices: BTreeMap<&'static str, Option<&'static str>>,
    #[serde(flatten)]
    tally: ProgramCounts,
    out_of_time: bool,
    mismatches: Vec<JsonMismatch>,
}

#[derive(Serialize)]
struct JsonMismatch {
    program: String,
    size: usize,
    expected: String,
    actual: String,
}

impl ProgramCounts {
    pub fn add(&mut self, other: ProgramCounts) {
        self.compared += other.compared;
        self.skipped += other.skipped;
        self.compiler_crashes += other.compiler_crashes;
        self.rejected += other.rejected;
        self.recursive_values += other.recursive_values;
        self.failed += other.failed;
    }
}

impl OcamlReport {
    pub(super) fn new(version: String, against: Model) -> OcamlReport {
        let (settings, tally, mismatches) = Default::default();
        OcamlReport { version, against, settings, tally, mismatches, is_out_of_time: false }
    }

    pub fn verdict(&self) -> Verdict {
        match self.tally {
            ProgramCounts { failed: 1.., .. } => Verdict::Mismatch,
            ProgramCounts { compared: 0, .. } => Verdict::Inconclusive,
            _ => Verdict::Pass,
        }
    }

    fn seen(&self) -> impl Iterator<Item = (&'static str, Option<&'static str>)> {
        self.settings
            .iter()
            .map(|&(choice, setting)| (choice.name(), setting.map(|it| choice.settings()[it].0)))
    }

    /// The row `ocaml`, if every probe shows its setting.
    fn nearest(&self) -> Option<Model> {
        let fits = |&(choice, setting): &(Choice, Option<usize>)| {
            setting == Some(Model::ocaml().choices().get(choice))
        };
        (self.settings.len() == Choice::OF_OCAML.len() && self.settings.iter().all(fits))
            .then(Model::ocaml)
    }

    pub fn json(&self, format: u64) -> impl Serialize {
        let found = |Mismatch { program, expected, actual }: &Mismatch| JsonMismatch {
            program: program.to_string(),
            size: program.size(),
            expected: expected.to_string(),
            actual: actual.to_string(),
        };
        JsonReport {
            format,
            verdict: self.verdict().name(),
            nearest: self.nearest().map(|model| model.to_string()),
            against: self.against.to_string(),
            version: &self.version,
            choices: self.seen().collect(),
            tally: self.tally,
            out_of_time: self.is_out_of_time,
            mismatches: self.mismatches.iter().map(found).collect(),
        }
    }

    pub fn text(&self) -> String {
        let mut text =
            format!("{ENGINE} {}, as `ocaml FILE` runs a program\n\n", visible(&self.version));
        let row = |(choice, setting): (&str, Option<&str>)| {
            vec![choice.to_owned(), setting.unwrap_or("no setting fits").to_owned()]
        };
        text += &table(&["choice", "setting"], &self.seen().map(row).collect::<Vec<_>>());
        text += &format!("\n{}", paragraph(&self.summary(), 0));
        for (number, Mismatch { program, expected, actual }) in (1..).zip(&self.mismatches) {
            let rows = [(self.against.to_string(), expected), ("real OCaml".to_owned(), actual)];
            let rows = rows.map(|(who, conduct)| vec![who, conduct.to_string()]);
            let body = format!("{program}\n\n{}", table(&[], &rows));
            text += &format!(
                "\n{}\n{}",
                bold(&format!("Mismatch {number}")),
                textwrap::indent(&body, "  ")
            );
        }
        let verdict = match self.verdict() {
            Verdict::Pass => "No mismatch.".to_owned(),
            Verdict::Inconclusive => "Inconclusive: no program was compared.".to_owned(),
            Verdict::Mismatch => {
                format!("They differ on {}.", counted(self.tally.failed as usize, "program"))
            }
        };
        format!("{text}\n{verdict}\n")
    }

    fn summary(&self) -> String {
        let ProgramCounts {
            compared, skipped, compiler_crashes, rejected, recursive_values, ..
        } = self.tally;
        format!(
            "Compared {} with {}. OCaml rejected {}, and accepted {} with a recursive binding that is no function. Skipped {} that the model does not finish, and {} on which OCaml's compiler crashes.{}",
            counted(compared as usize, "well-typed program"),
            self.against,
            thousands(rejected),
            thousands(recursive_values),
            thousands(skipped),
            thousands(compiler_crashes),
            if self.is_out_of_time { " Testing stopped early, to keep within --time." } else { "" }
        )
    }
}
