use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use evaldiff_models::End;
use evaldiff_oracle::{Cause, Comparison, Model, Verdict, Verify, compare};
use evaldiff_render::{explanations, terminal, visible};
use evaldiff_syntax::{Document, Notation};
use serde_json::{Map, Value, json};

use crate::cli::files::{self, Unreadable};
use crate::cli::json::{self, FORMAT};
use crate::cli::options::{Models, Reading};
use crate::cli::{Status, console};

/// Run your programs under each model, and say why they differ
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff run even-odd.scm
  evaldiff run library.scm -e '(fact 5)'
  evaldiff run --models all -e '(letrec ((a b) (b 1)) a)'
  evaldiff run --syntax ml -e 'rec x -> x + 1'
  evaldiff run --json submissions/

Exit status: 0 the models agree, 1 they diverge, 2 a file is bad, 3 a limit was reached.")]
pub struct Args {
    /// Programs or folders of them; `-` is standard input
    #[arg(value_name = "FILE", required_unless_present = "expressions")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    models: Models,
    #[command(flatten)]
    reading: Reading,
    /// Print one JSON object for each file
    #[arg(long)]
    json: bool,
}

/// The files that had each status, and each cause.
#[derive(Default)]
struct Summary {
    statuses: BTreeMap<Status, Vec<String>>,
    causes: BTreeMap<Cause, Vec<String>>,
}

pub(in crate::cli) fn main(args: Args) -> Result<Status> {
    let (models, mut summary) = (args.models.or_defaults(), Summary::default());
    if args.files.is_empty() {
        run_one(None, &args, &models, &mut summary)?;
    }
    for input in &args.files {
        match files::files_in(input, files::is_program) {
            Ok(paths) => paths
                .iter()
                .try_for_each(|path| run_one(Some(path), &args, &models, &mut summary))?,
            Err(error) => report_bad(files::name_of(Some(input)), &error, &args, &mut summary)?,
        }
    }
    if !args.json && summary.files() > 1 {
        console::print(&summary.text())?;
    }
    Ok(summary.statuses.into_keys().max().unwrap_or(Status::Fine))
}

fn run_one(
    path: Option<&Path>,
    args: &Args,
    models: &[Model],
    summary: &mut Summary,
) -> Result<()> {
    let name = files::name_of(path);
    let document = match files::load(path, &args.reading) {
        Ok(document) => document,
        Err(error) => return report_bad(name, &error, args, summary),
    };
    let limits = args.reading.limits();
    let comparison = compare(&document.program, models, limits, Verify::OnDivergence);
    if args.json {
        console::print_json(&to_json(&name, &document, models, &comparison, args))?;
    } else {
        let gap = if summary.files() > 0 { "\n" } else { "" };
        let hint = if asks_nothing(&document, &comparison) {
            "\nThis program only defines things, so nothing was asked. Ask with -e, as in: -e '(f 3)'\n"
        } else {
            ""
        };
        let hint = if document.program.notation == Notation::Ml {
            hint.replace("(f 3)", "f 3")
        } else {
            hint.to_owned()
        };
        console::print(&format!(
            "{gap}{}{hint}",
            terminal::comparison(&document, models, &comparison, limits)
        ))?;
    }
    comparison
        .causes()
        .into_iter()
        .for_each(|cause| summary.causes.entry(cause).or_default().push(name.clone()));
    let status = match comparison.verdict() {
        Verdict::Agree => Status::Fine,
        Verdict::Diverge => Status::Difference,
        Verdict::Inconclusive => Status::Inconclusive,
    };
    summary.statuses.entry(status).or_default().push(name);
    Ok(())
}

fn asks_nothing(document: &Document, comparison: &Comparison) -> bool {
    // In ML, definitions are `let`s around `()`, so only the run can tell.
    let only_defines = document.program.notation == Notation::Ml
        || document.program.forms.iter().all(|form| form.definition().is_some());
    only_defines
        && comparison.runs.iter().all(|run| {
            run.outcome.end == End::Ok
                && run.outcome.values.is_empty()
                && run.outcome.output.is_empty()
        })
}

fn report_bad(
    name: String,
    error: &anyhow::Error,
    args: &Args,
    summary: &mut Summary,
) -> Result<()> {
    console::complain(error);
    if args.json {
        let mut details = json!({"message": format!("{error:#}")});
        if let Some(Unreadable { error, place, .. }) = error.downcast_ref() {
            details = json::placed(&error.message, place);
            details["hint"] = error.hint.as_str().into();
        }
        console::print_json(&json!({"format": FORMAT, "file": name, "error": details}))?;
    }
    summary.statuses.entry(Status::BadInput).or_default().push(name);
    Ok(())
}

fn to_json(
    name: &str,
    document: &Document,
    models: &[Model],
    comparison: &Comparison,
    args: &Args,
) -> Value {
    let failures = models.iter().zip(&comparison.runs).filter_map(|(model, run)| {
        run.failure.as_ref().map(|failure| {
            (
                model.to_string(),
                json::placed(&failure.problem.to_string(), &document.sources.place(failure.span)),
            )
        })
    });
    let explanations = explanations(document, models, comparison, args.reading.limits()).into_iter().map(|explanation| {
        let (pair, line) = (explanation.models.map(|position| models[position].to_string()), explanation.place.map(|span| document.sources.place(span).line));
        json!({"cause": explanation.cause.name(), "severity": explanation.severity.name(), "models": pair, "line": line, "text": explanation.text.to_string()})
    });
    json!({
        "format": FORMAT,
        "file": name,
        "verdict": comparison.verdict().name(),
        "causes": comparison.causes().into_iter().map(Cause::name).collect::<Vec<_>>(),
        "outcomes": json::outcomes(models, comparison.runs.iter().map(|run| &run.outcome)),
        "failures": failures.collect::<Map<_, _>>(),
        "explanations": explanations.collect::<Vec<_>>(),
        "unexplained": comparison.mismatches.iter().map(|mismatch| models[mismatch.model].to_string()).collect::<Vec<_>>(),
    })
}

impl Summary {
    fn files(&self) -> usize {
        self.statuses.values().map(Vec::len).sum()
    }

    fn text(&self) -> String {
        let count = |status: Status| self.statuses.get(&status).map_or(0, Vec::len);
        let [agree, diverge, inconclusive, bad] =
            [Status::Fine, Status::Difference, Status::Inconclusive, Status::BadInput].map(count);
        let row = |(label, names): (&str, &Vec<String>)| {
            let more = if names.len() > 3 { ", ..." } else { "" };
            vec![
                label.to_owned(),
                names.len().to_string(),
                visible(&names[..names.len().min(3)].join(", ")) + more,
            ]
        };
        let others = [("(inconclusive)", Status::Inconclusive), ("(not read)", Status::BadInput)]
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
            terminal::table(&["cause", "files", "such as"], &rows)
        };
        format!(
            "\n{}: {agree} agree, {diverge} diverge, {inconclusive} inconclusive, {bad} not read.\n{table}",
            terminal::bold(&format!("{} files", self.files()))
        )
    }
}
