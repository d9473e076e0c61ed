use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use evaldiff_course::diagnosis::AnswerAnalysis;
use evaldiff_explain::terminal::{self, Verbosity};
use evaldiff_explain::{Analysis, verdict};
use evaldiff_oracle::{Cause, Model, ModelComparison, Verdict};
use evaldiff_prose::terminal::{bold, table};
use evaldiff_prose::visible;
use evaldiff_runtime::End;
use evaldiff_syntax::{Document, Notation};
use itertools::Itertools;

use crate::cli::ExitStatus::{self, BadInput, Difference, Fine, Inconclusive};
use crate::cli::inputs::{self, InputFile, ProgramReader};
use crate::cli::options::{ModelOptions, ReadingOptions};
use crate::cli::{console, json};

/// Run your programs under each model, and say why they differ
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff run even-odd.scm
  evaldiff run library.scm -e '(fact 5)'
  evaldiff run --models all -e '(letrec ((a b) (b 1)) a)'
  evaldiff run --syntax ml -e 'rec x -> x + 1'
  evaldiff run --dialect htdp/bsl exercise.rkt
  evaldiff run --json submissions/
  evaldiff run swap.scm --answer '0 0'

Exit status: 0 the models agree, 1 they diverge, 2 a file is bad, 3 a limit was reached, or
something that evaldiff lacks. With --answer: 0 some model gives it, 1 none does.")]
pub struct Args {
    /// Programs or folders of them; `-` is standard input
    #[arg(value_name = "FILE", required_unless_present = "expressions")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    models: ModelOptions,
    #[command(flatten)]
    reading: ReadingOptions,
    /// Say what you expected, and learn why you did not get it: the top-level values, then `error` if the run fails
    #[arg(long, value_name = "ANSWER", allow_hyphen_values = true)]
    answer: Option<String>,
    /// With --answer, the model that is taught [default: that of the file's own language, or scheme]
    #[arg(long = "for", value_name = "MODEL", requires = "answer")]
    taught: Option<Model>,
    /// Explain every cause, with the experiment that proves it; with --answer, list every model that gives it
    #[arg(short, long)]
    verbose: bool,
    /// Print one JSON object for each file
    #[arg(long)]
    json: bool,
}

impl Args {
    fn verbosity(&self) -> Verbosity {
        if self.verbose { Verbosity::Full } else { Verbosity::Brief }
    }
}

/// The files that had each status, and each cause.
#[derive(Default)]
struct Summary {
    statuses: BTreeMap<ExitStatus, Vec<String>>,
    causes: BTreeMap<Cause, Vec<String>>,
}

pub fn main(args: Args) -> Result<ExitStatus> {
    let mut summary = Summary::default();
    let reader = ProgramReader::for_terminal(&args.files, &args.reading)?;
    let mut run = |path: &Path, document: Result<Document>| -> Result<()> {
        let name = inputs::name_of(path);
        let status = match (document, &args.answer) {
            (Ok(document), Some(answer)) => explain_answer(&name, &document, answer, &args)?,
            (Ok(document), None) => compare(&name, &document, &args, &mut summary)?,
            (Err(error), _) => {
                console::complain(&error);
                if args.json {
                    console::print_json(&json::unread_file(&name, &error))?;
                }
                BadInput
            }
        };
        summary.statuses.entry(status).or_default().push(name);
        Ok(())
    };
    match &args.files[..] {
        [] => run(Path::new(inputs::EXPRESSION), reader.load(None))?,
        [path] if args.answer.is_some() => run(path, reader.load(Some(path)))?,
        files => {
            ensure!(args.answer.is_none(), "--answer is about one program");
            for InputFile { path, usable, .. } in inputs::programs_among(files) {
                run(&path, usable.and_then(|()| reader.load(Some(&path))))?;
            }
        }
    }
    if !args.json && summary.files() > 1 {
        console::print(&summary.text())?;
    }
    Ok(summary.statuses.into_keys().max().unwrap_or(Fine))
}

fn compare(
    name: &str,
    document: &Document,
    args: &Args,
    summary: &mut Summary,
) -> Result<ExitStatus> {
    let models =
        args.models.models.clone().unwrap_or_else(|| Model::defaults_for(&document.program));
    let analysis = Analysis::of(document, &models, args.reading.limits());
    let comparison = &analysis.comparison;
    // With nobody to read it, only the status is still wanted.
    if !console::is_closed() {
        if args.json {
            console::print_json(&json::comparison(name, &analysis))?;
        } else {
            let gap = if summary.files() > 0 { "\n" } else { "" };
            let text = terminal::comparison(&analysis, args.verbosity());
            console::print(&format!("{gap}{text}{}", hint(document, comparison, args)))?;
        }
    }
    for cause in comparison.causes() {
        summary.causes.entry(cause).or_default().push(name.to_owned());
    }
    Ok(match comparison.verdict() {
        Verdict::Agree => Fine,
        Verdict::Diverge => Difference,
        Verdict::Inconclusive => Inconclusive,
    })
}

fn explain_answer(
    name: &str,
    document: &Document,
    answer: &str,
    args: &Args,
) -> Result<ExitStatus> {
    let taught = args.taught.unwrap_or_else(|| Model::taught_for(&document.program));
    let rivals = args.models.models.as_deref();
    let analysis = AnswerAnalysis::of(document, answer, taught, rivals, args.reading.limits());
    if args.json {
        console::print_json(&json::diagnosis(name, &analysis))?;
    } else {
        console::print(&analysis.for_a_terminal(args.verbosity()))?;
    }
    let diagnosis = analysis.diagnosis;
    Ok(match diagnosis.is_right || !diagnosis.fitting.is_empty() {
        true => Fine,
        false if diagnosis.is_inconclusive => Inconclusive,
        false => Difference,
    })
}

/// What to try next, if the run has explained nothing.
fn hint(document: &Document, comparison: &ModelComparison, args: &Args) -> String {
    if verdict::asks_nothing(document, comparison) {
        let example = if document.program.notation == Notation::Ml { "f 3" } else { "(f 3)" };
        return format!(
            "\nThis program only defines things, so nothing was asked. Ask with -e, as in: -e '{example}'\n"
        );
    }
    let is_about_one_program = args.files.iter().all(|it| !it.is_dir()) && args.files.len() <= 1;
    let may_surprise = comparison.runs.iter().any(|run| run.outcome.end == End::Ok)
        && comparison.causes().into_iter().all(Cause::is_a_lack);
    let is_wanted = is_about_one_program && may_surprise && args.models.models.is_none();
    let hint = "\nDid you expect something else? Give that to --answer, and evaldiff will look for the reason.\n";
    if is_wanted { hint.to_owned() } else { String::new() }
}

impl Summary {
    fn files(&self) -> usize {
        self.statuses.values().map(Vec::len).sum()
    }

    fn text(&self) -> String {
        let count = |status: ExitStatus| self.statuses.get(&status).map_or(0, Vec::len);
        let [agree, diverge, inconclusive, bad] =
            [Fine, Difference, Inconclusive, BadInput].map(count);
        let row = |(label, names): (&str, &Vec<String>)| {
            let more = if names.len() > 3 { ", ..." } else { "" };
            let examples = visible(&names.iter().take(3).join(", ")) + more;
            [label.to_owned(), names.len().to_string(), examples]
        };
        let causes = self.causes.iter().map(|(cause, names)| (cause.name(), names));
        let others = [("(inconclusive)", Inconclusive), ("(not read)", BadInput)]
            .into_iter()
            .filter_map(|(label, status)| Some((label, self.statuses.get(&status)?)));
        let rows = causes.chain(others).map(row).collect_vec();
        let header = ["cause", "files", "such as"];
        let table = if rows.is_empty() { String::new() } else { table(&header, rows) };
        format!(
            "\n{}: {agree} agree, {diverge} diverge, {inconclusive} inconclusive, {bad} not read.\n{table}",
            bold(format!("{} files", self.files()))
        )
    }
}
