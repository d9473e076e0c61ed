use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use evaldiff_models::Limits;
use evaldiff_oracle::Model;
use evaldiff_render::terminal;
use evaldiff_render::trace::{self, Entry, Line, Relation, Window};
use evaldiff_syntax::Document;
use serde_json::{Value, json};

use crate::cli::folder::Folder;
use crate::cli::inputs::Reader;
use crate::cli::json::FORMAT;
use crate::cli::options::Reading;
use crate::cli::{Status, console, seal};

const DEFAULT_STEPS: u64 = 100_000;

/// Show the steps under one model, or under two, aligned where they part
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff trace even-odd.scm --models subst
  evaldiff trace even-odd.scm --models rec-env,box-env
  evaldiff trace counter.scm --models frames --out diagrams")]
pub struct Args {
    /// The program; `-` is standard input
    #[arg(required_unless_present = "expressions")]
    file: Option<PathBuf>,
    /// One model, or two with a comma between them
    #[arg(
        long,
        alias = "model",
        value_name = "A[,B]",
        value_delimiter = ',',
        default_value = "box-env"
    )]
    models: Vec<Model>,
    #[command(flatten)]
    reading: Reading,
    /// The most steps to show, and the most diagrams to write for each model; the rest are folded
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u16).range(3..=10_000))]
    lines: u16,
    /// Write an SVG diagram of each change to the environment into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object for each step
    #[arg(long)]
    json: bool,
}

pub(in crate::cli) fn main(args: Args) -> Result<Status> {
    let document = Reader::new(args.file.as_slice(), &args.reading).load(args.file.as_deref())?;
    let (limits, lines) = (
        Limits::RUN.with_steps(args.reading.steps.unwrap_or(DEFAULT_STEPS)),
        usize::from(args.lines),
    );
    let (text, objects): (String, Vec<Value>) = match args.models[..] {
        [model] => {
            let single = trace::single(&document, model, limits, lines);
            (terminal::single_trace(&single), single.entries.iter().map(|entry| entry_json(entry, |line| json!({"format": FORMAT, "steps": {model.to_string(): line_json(line)}}))).collect())
        }
        [a, b] => {
            let aligned = trace::aligned(
                &document,
                [a, b],
                limits,
                Window { rows_before: lines / 6, rows_after: lines / 10, with_diagrams: false },
            );
            let row_json = |row: &trace::Row| {
                let relation = match row.relation {
                    Relation::Bookkeeping => "bookkeeping",
                    Relation::Same => "same",
                    Relation::Parting => "parting",
                    Relation::Different => "different",
                };
                let [left, right] = row.lines.each_ref().map(|line| line.as_ref().map(line_json));
                json!({"format": FORMAT, "relation": relation, "steps": {a.to_string(): left, b.to_string(): right}})
            };
            (
                terminal::aligned_trace(&aligned),
                aligned.rows.iter().map(|entry| entry_json(entry, row_json)).collect(),
            )
        }
        _ => bail!("a trace shows one model or two, and --models names {}", args.models.len()),
    };
    if let Some(folder) = &args.out {
        write_diagrams(folder, &document, &args.models, limits, lines)?;
    }
    if args.json {
        objects.iter().try_for_each(console::print_json)
    } else {
        console::print(&text)
    }?;
    Ok(Status::Fine)
}

fn entry_json<T>(entry: &Entry<T>, shown: impl Fn(&T) -> Value) -> Value {
    match entry {
        Entry::Shown(item) => shown(item),
        Entry::Folded(steps) => json!({"format": FORMAT, "folded": steps}),
    }
}

fn line_json(line: &Line) -> Value {
    json!({"step": line.event + 1, "code": line.code.bare(), "remark": line.remark.bare()})
}

fn write_diagrams(
    path: &Path,
    document: &Document,
    models: &[Model],
    limits: Limits,
    most: usize,
) -> Result<()> {
    let program = format!("trace {} ", seal::checksum(&[&document.program.to_string()]));
    let family = |model: &Model| format!("{program}{model}");
    let mut folder = Folder::new(path);
    for model in models {
        let (lines, has_more) = trace::changes(document, *model, limits, most);
        for line in &lines {
            if let Some(diagram) = &line.diagram {
                let name = format!("{model}-{:04}.svg", line.event + 1);
                folder.write(&family(model), &name, &diagram.to_svg_file())?;
            }
        }
        let rest = if has_more { "; there are more changes, and --lines draws more" } else { "" };
        console::note(&format!(
            "wrote {} diagrams of {model} into {}, each named by its step{rest}",
            lines.len(),
            path.display()
        ));
    }
    // The same program's diagrams under other models belong with these.
    let is_kin =
        |old: &str| old.starts_with(&program) && !models.iter().any(|model| family(model) == old);
    folder.remove_leftovers(&["svg"], |old| old.starts_with("trace ") && !is_kin(old))?;
    for name in folder.others().iter().filter(|name| is_named_as_a_diagram(name)) {
        if !folder.family_of(name).is_some_and(|old| is_kin(&old)) {
            console::note(&format!(
                "{name} is not of this trace; it stays, because it was edited or is in use"
            ));
        }
    }
    Ok(())
}

fn is_named_as_a_diagram(name: &str) -> bool {
    let parts = name.strip_suffix(".svg").and_then(|stem| stem.rsplit_once('-'));
    parts.is_some_and(|(model, step)| {
        model.parse::<Model>().is_ok() && step.parse::<usize>().is_ok()
    })
}
