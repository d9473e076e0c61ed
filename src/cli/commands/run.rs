use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use evaldiff_course::diagnosis::AnswerAnalysis;
use evaldiff_explain::{Analysis, terminal, verdict};
use evaldiff_oracle::{Cause, Comparison, Model, Verdict};
use evaldiff_prose::terminal::{bold, table};
use evaldiff_prose::visible;
use evaldiff_syntax::{Document, Notation};

use crate::cli::access::ResultsAudience;
use crate::cli::inputs::{self, InputFile, ProgramReader};
use crate::cli::json::answer::Diagnosed;
use crate::cli::json::run::{Compared, NotRead};
use crate::cli::options::{ModelOptions, ReadingOptions};
use crate::cli::{ExitStatus, console};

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
    /// List the models that give this answer: the top-level values, then `error` if the run fails
    #[arg(long, value_name = "ANSWER", allow_hyphen_values = true)]
    answer: Option<String>,
    /// With --answer, the model that is taught [default: that of the file's own language, or scheme]
    #[arg(long = "for", value_name = "MODEL", requires = "answer")]
    taught: Option<Model>,
    /// Print one JSON object for each file
    #[arg(long)]
    json: bool,
}

/// The files that had each status, and each cause.
#[derive(Default)]
struct Summary {
    statuses: BTreeMap<ExitStatus, Vec<String>>,
    causes: BTreeMap<Cause, Vec<String>>,
}

pub(in crate::cli) fn main(args: Args) -> Result<ExitStatus> {
    let mut summary = Summary::default();
    let reader = ProgramReader::new(&args.files, &args.reading, ResultsAudience::OnTheTerminal)?;
    if let Some(answer) = &args.answer {
        ensure!(args.files.len() <= 1, "--answer is about one program");
        let path = args.files.first().map(PathBuf::as_path);
        return match reader.load(path) {
            Ok(document) => explain_answer(&inputs::name_of(path), &document, answer, &args),
            Err(error) => report_bad(inputs::name_of(path), &error, &args, &mut summary)
                .map(|()| ExitStatus::BadInput),
        };
    }
    let mut take = |path: Option<&Path>, document: Result<Document>| match document {
        Ok(document) => run_one(inputs::name_of(path), &document, &args, &mut summary),
        Err(error) => report_bad(inputs::name_of(path), &error, &args, &mut summary),
    };
    if args.files.is_empty() {
        take(None, reader.load(None))?;
    }
    for input in &args.files {
        for entry in inputs::entries_of(input, inputs::is_program) {
            match entry {
                InputFile::Named(path) | InputFile::InFolder(path) => {
                    take(Some(&path), reader.load(Some(&path)))?
                }
                InputFile::Unusable(path, error) => take(Some(&path), Err(error))?,
            }
        }
    }
    if !args.json && summary.files() > 1 {
        console::print(&summary.text())?;
    }
    Ok(summary.statuses.into_keys().max().unwrap_or(ExitStatus::Fine))
}

fn run_one(name: String, document: &Document, args: &Args, summary: &mut Summary) -> Result<()> {
    let limits = args.reading.limits();
    let models = &args.models.given().unwrap_or_else(|| Model::defaults_for(&document.program));
    let analysis = Analysis::of(document, models, limits);
    let comparison = &analysis.comparison;
    // With nobody to read it, only the status is still wanted.
    if !console::is_closed() {
        if args.json {
            console::print_json(&Compared::of(&name, &analysis))?;
        } else {
            let gap = if summary.files() > 0 { "\n" } else { "" };
            let text = terminal::comparison(&analysis);
            console::print(&format!("{gap}{text}{}", hint(document, comparison)))?;
        }
    }
    for cause in comparison.causes() {
        summary.causes.entry(cause).or_default().push(name.clone());
    }
    let status = match comparison.verdict() {
        Verdict::Agree => ExitStatus::Fine,
        Verdict::Diverge => ExitStatus::Difference,
        Verdict::Inconclusive => ExitStatus::Inconclusive,
    };
    summary.statuses.entry(status).or_default().push(name);
    Ok(())
}

fn explain_answer(
    name: &str,
    document: &Document,
    answer: &str,
    args: &Args,
) -> Result<ExitStatus> {
    let taught = args.taught.unwrap_or_else(|| Model::taught_for(&document.program));
    let rivals = args.models.models.as_ref().map(|list| &list.0[..]);
    let analysis = AnswerAnalysis::of(document, answer, taught, rivals, args.reading.limits());
    if args.json {
        console::print_json(&Diagnosed::of(name, &analysis))?;
    } else {
        console::print(&analysis.for_a_terminal())?;
    }
    let diagnosis = analysis.diagnosis;
    Ok(match diagnosis.is_right || !diagnosis.fitting.is_empty() {
        true => ExitStatus::Fine,
        false if diagnosis.is_inconclusive => ExitStatus::Inconclusive,
        false => ExitStatus::Difference,
    })
}

fn hint(document: &Document, comparison: &Comparison) -> String {
    if !verdict::asks_nothing(document, comparison) {
        return String::new();
    }
    let example = if document.program.notation == Notation::Ml { "f 3" } else { "(f 3)" };
    format!(
        "\nThis program only defines things, so nothing was asked. Ask with -e, as in: -e '{example}'\n"
    )
}

fn report_bad(
    name: String,
    error: &anyhow::Error,
    args: &Args,
    summary: &mut Summary,
) -> Result<()> {
    console::complain(error);
    if args.json {
        console::print_json(&NotRead::of(&name, error))?;
    }
    summary.statuses.entry(ExitStatus::BadInput).or_default().push(name);
    Ok(())
}

impl Summary {
    fn files(&self) -> usize {
        self.statuses.values().map(Vec::len).sum()
    }

    fn text(&self) -> String {
        let count = |status: ExitStatus| self.statuses.get(&status).map_or(0, Vec::len);
        let [agree, diverge, inconclusive, bad] = [
            ExitStatus::Fine,
            ExitStatus::Difference,
            ExitStatus::Inconclusive,
            ExitStatus::BadInput,
        ]
        .map(count);
        let row = |(label, names): (&str, &Vec<String>)| {
            let more = if names.len() > 3 { ", ..." } else { "" };
            vec![
                label.to_owned(),
                names.len().to_string(),
                visible(&names[..names.len().min(3)].join(", ")) + more,
            ]
        };
        let others =
            [("(inconclusive)", ExitStatus::Inconclusive), ("(not read)", ExitStatus::BadInput)]
                .into_iter()
                .filter_map(|(label, status)| Some((label, self.statuses.get(&status)?)));
        let rows: Vec<Vec<String>> = self
            .causes
            .iter()
            .map(|(cause, names)| (cause.name(), names))
            .chain(others)
            .map(row)
            .collect();
        let table = if rows.is_empty() {
            String::new()
        } else {
            table(&["cause", "files", "such as"], &rows)
        };
        format!(
            "\n{}: {agree} agree, {diverge} diverge, {inconclusive} inconclusive, {bad} not read.\n{table}",
            bold(&format!("{} files", self.files()))
        )
    }
}
