//! Holding the models of JavaScript and Python to Node and CPython, on translations of generated programs.

mod programs;
mod system;

use std::io;
use std::path::Path;

use evaldiff_prose::{counted, thousands};
use evaldiff_runtime::Limits;
use evaldiff_search::shrink::shrink;
use evaldiff_syntax::{Document, Notation};
use evaldiff_translate::{Language, Translation};
use itertools::Itertools;
pub use programs::generated;
use rayon::prelude::*;
use serde_json::{Value, json};
pub use system::{ENGINES, Engine};
use system::{RealSystem, ScriptBehaviour};

use crate::comparison::{ComparedProgram, ComparisonResults, MAX_SHOWN};
use crate::{CheckClock, Interruptible, Interruption, Options, Progress, Verdict, WaitLimit};

const BATCH: u64 = 1_000;
const COLUMNS: usize = 80;

/// Each try of a smaller program starts a process.
const SHRINKING_TRIES: usize = 400;

type BothRuns = ComparedProgram<String, ScriptBehaviour>;

/// What the check of one model found.
pub struct TranslationReport {
    engine: &'static str,
    version: String,
    comparison: ComparisonResults<String, ScriptBehaviour>,
    /// Of the programs compared, how many finish on the real system.
    finished: u64,
}

/// A report for each of the engine's languages, or for the one that `options` names.
pub fn check(
    engine: &Engine,
    path: Option<&Path>,
    options: &Options,
    clock: CheckClock,
    progress: Progress,
) -> io::Result<Vec<TranslationReport>> {
    let is_wanted = |it: &&Language| options.against.is_none_or(|model| model == it.model());
    let languages = engine.languages.iter().filter(is_wanted).collect_vec();
    if languages.is_empty() {
        let names = engine.languages.iter().map(|it| it.name()).join(" or ");
        return Err(io::Error::other(format!(
            "with --engine {}, --against can only be {names}",
            engine.name
        )));
    }
    let wait = WaitLimit { limit: options.timeout, clock };
    let system = RealSystem::find(engine, path, wait).map_err(|stop| match stop {
        Interruption::Failed(error) => error,
        _ => io::Error::other("it was stopped"),
    })?;
    let report_on = |&language: &Language| {
        let comparison = ComparisonResults::new(language.model());
        let mut report = TranslationReport {
            engine: engine.name,
            version: system.version.clone(),
            comparison,
            finished: 0,
        };
        let result = LanguageCheck { system: &system, language, wait }.compare(
            options,
            &mut report,
            progress,
        );
        report.comparison.finish(result).map(|()| report)
    };
    languages.into_iter().map(report_on).collect()
}

struct LanguageCheck<'s> {
    system: &'s RealSystem,
    language: Language,
    wait: WaitLimit,
}

impl LanguageCheck<'_> {
    /// `None` if it has no translation, or the model claims nothing.
    fn translated(&self, text: &str) -> Option<(String, ScriptBehaviour)> {
        let document = Document::parse("program", text, Notation::Scheme).ok()?;
        let translation = Translation::of(&document.program, self.language, Limits::HUNT).ok()?;
        Some((translation.text, ScriptBehaviour::predicted(translation.prediction)?))
    }

    /// Those of the programs that can be compared.
    fn run_both(&self, texts: &[String]) -> Interruptible<Vec<BothRuns>> {
        let translated = texts
            .iter()
            .filter_map(|text| self.translated(text).map(|(script, it)| (text, script, it)));
        let (texts, scripts, expected): (Vec<_>, Vec<_>, Vec<_>) = translated.multiunzip();
        let all = itertools::izip!(texts, expected, self.system.run_all(&scripts, self.wait)?);
        Ok(all
            .map(|(text, expected, actual)| BothRuns { program: text.clone(), expected, actual })
            .collect())
    }

    fn compare(
        &self,
        options: &Options,
        report: &mut TranslationReport,
        progress: Progress,
    ) -> Interruptible<()> {
        let (comparison, mut next) = (&mut report.comparison, 0);
        while comparison.compared < options.programs {
            let wanted = (options.programs - comparison.compared)
                .min(BATCH * rayon::current_num_threads() as u64);
            let mut texts = Vec::new();
            // Starting a process costs more than finding out first which programs it would get.
            while (texts.len() as u64) < wanted {
                let indices = next..next + wanted - texts.len() as u64;
                next = indices.end;
                let generated = indices.into_par_iter().map(|index| generated(options.seed, index));
                texts.par_extend(generated.filter(|text| self.translated(text).is_some()));
            }
            let batches = texts.par_chunks(BATCH as usize).map(|batch| self.run_both(batch));
            for both in batches.collect::<Interruptible<Vec<_>>>()?.into_iter().flatten() {
                comparison.compared += 1;
                report.finished += u64::from(both.actual.error.is_none());
                comparison.failed += u64::from(both.actual != both.expected);
                if both.actual != both.expected && comparison.mismatches.len() < MAX_SHOWN {
                    comparison.mismatches.push(both);
                }
            }
            comparison.skipped = next - comparison.compared;
            progress(comparison.compared);
        }
        comparison.mismatches.iter_mut().for_each(|it| self.shrink(it));
        Ok(())
    }

    fn shrink(&self, mismatch: &mut BothRuns) {
        let Ok(document) = Document::parse("program", &mismatch.program, Notation::Scheme) else {
            return;
        };
        let mut tries = 0;
        shrink(&document.program, |candidate| {
            let text = candidate.pretty(COLUMNS);
            tries += usize::from(self.translated(&text).is_some());
            let both = if tries <= SHRINKING_TRIES {
                self.run_both(&[text]).unwrap_or_default().pop()
            } else {
                None
            };
            both.filter(|it| it.actual != it.expected).map(|smaller| *mismatch = smaller).is_some()
        });
    }
}

impl TranslationReport {
    pub fn verdict(&self) -> Verdict {
        self.comparison.verdict()
    }

    pub fn json(&self, format: u64) -> Value {
        let comparison = &self.comparison;
        let mismatch = |BothRuns { program, expected, actual }: &BothRuns| json!({ "program": program, "expected": expected.to_string(), "actual": actual.to_string() });
        json!({
            "format": format,
            "verdict": self.verdict().name(),
            "engine": self.engine,
            "version": self.version,
            "against": comparison.against.to_string(),
            "programs": comparison.compared,
            "finished": self.finished,
            "failed": comparison.failed,
            "skipped": comparison.skipped,
            "out_of_time": comparison.is_out_of_time,
            "mismatches": Value::from_iter(comparison.mismatches.iter().map(mismatch)),
        })
    }

    pub fn text(&self) -> String {
        let TranslationReport { engine, version, comparison, finished } = self;
        let summary = format!(
            "Compared {}, of which {} finish. Skipped {} that have no translation, or that the model does not finish.",
            counted(comparison.compared as usize, "translated program"),
            thousands(*finished),
            thousands(comparison.skipped),
        );
        format!(
            "{engine} {version}, against the model {}\n\n{}",
            comparison.against,
            comparison.text(summary, engine)
        )
    }
}
