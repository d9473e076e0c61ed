use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use evaldiff_models::Limits;
use evaldiff_oracle::Model;
use evaldiff_oracle::hunt::{Judge, Programs, Results, Shard, Source, Topic};
use evaldiff_render::document::Page;
use evaldiff_render::in_ml;
use evaldiff_render::notes::{self, Exhibit, Origin};
use evaldiff_syntax::{Document, Notation};

use super::hunt::DEFAULT_SEED;
use crate::cli::options::{Jobs, Models, PageFormat, Reading, has_extension};
use crate::cli::saved::Hunt;
use crate::cli::{Status, console, files, textbook};

/// The hunts of a report that is given no input.
const SHORT_HUNT_PROGRAMS: u64 = 20_000;
const SHORT_HUNT_SIZE: usize = 5;

/// Write course notes from your programs or saved hunts, or from the built-in examples
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff report --format html --out notes
  evaldiff report week7/ --format latex --out handout
  evaldiff report part1.json part2.json --out notes

The main file is index.md, index.html or report.tex. With no input, a short hunt is run.")]
pub struct Args {
    /// Programs, saved hunts, or folders of either
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The format
    #[arg(long, value_enum, default_value = "md")]
    format: PageFormat,
    /// The folder to write into
    #[arg(long, value_name = "DIR", default_value = "evaldiff-report")]
    out: PathBuf,
    #[command(flatten)]
    models: Models,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    jobs: Jobs,
    /// Also print each hunt, with its shards merged, as a JSON object
    #[arg(long)]
    json: bool,
}

pub(in crate::cli) fn main(args: Args) -> Result<Status> {
    args.jobs.start_threads()?;
    let (mut hunts, mut exhibits, mut status) = (Vec::new(), Vec::new(), Status::Fine);
    let own = |document: Document, origin: Origin| Exhibit {
        document,
        limits: args.reading.limits(),
        origin,
    };
    for input in &args.inputs {
        for path in files::files_in(input, |path| {
            files::is_program(path) || has_extension(path, &["json"])
        })? {
            let (name, bytes) = (files::name_of(Some(&path)), files::read(&path)?);
            if is_saved_hunt(&path, &bytes) {
                hunts.push(Hunt::from_json(&name, &bytes)?);
                continue;
            }
            match files::parse(&path, &bytes, &args.reading) {
                Ok(document) => exhibits
                    .push(own(document, Origin::File { name, options: args.reading.words() })),
                Err(error) => {
                    console::complain(&error);
                    status = Status::BadInput;
                }
            }
        }
    }
    if args.inputs.is_empty() && !args.reading.expressions.is_empty() {
        exhibits.push(own(files::load(None, &args.reading)?, Origin::Expression));
    }
    let mut hunts = Hunt::merge(hunts)?;
    let models =
        hunts.first().map_or_else(|| args.models.or_defaults(), |hunt| hunt.models.clone());
    if let (Some(hunt), Some(asked)) = (hunts.first(), &args.models.models) {
        ensure!(
            asked.0 == models,
            "{} was made with other models than --models names; leave --models out",
            hunt.name
        );
    }
    if hunts.is_empty() && exhibits.is_empty() {
        if status == Status::BadInput {
            return Ok(status);
        }
        let run = |(source, programs)| {
            Hunt::run(source, models.clone(), Some(programs), Shard::WHOLE, |_, _| {
                ControlFlow::Continue(())
            })
        };
        let exhaustive = Source::Exhaustive { size: SHORT_HUNT_SIZE };
        hunts.extend(
            [
                (Source::Random { seed: DEFAULT_SEED }, SHORT_HUNT_PROGRAMS),
                (exhaustive, Programs::new(exhaustive).indices()),
            ]
            .map(run),
        );
    }
    hunts.iter().filter_map(Hunt::caveat).for_each(|caveat| console::note(&caveat));
    let notation = args.reading.syntax.map_or(Notation::Scheme, Notation::from);
    files::write_all(
        &args.out,
        &page(&models, &hunts, exhibits, notation)?.files(args.format.into()),
    )?;
    hunts
        .iter()
        .filter(|_| args.json)
        .try_for_each(|hunt| console::print_json(&hunt.to_json(notation)))?;
    Ok(status)
}

fn is_saved_hunt(path: &Path, bytes: &[u8]) -> bool {
    let is_object = || {
        bytes
            .trim_ascii_start()
            .strip_prefix(b"{")
            .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
    };
    has_extension(path, &["json", "jsonl", "hunt"]) || is_object()
}

/// The notes on some hunts and some of the user's own programs.
pub fn page(
    models: &[Model],
    hunts: &[Hunt],
    own: Vec<Exhibit>,
    notation: Notation,
) -> Result<Page> {
    let mut exhibits = textbook::exhibits()?;
    exhibits.extend(own);
    let mut results = Results::default();
    hunts.iter().for_each(|hunt| results.merge(hunt.results.clone()));
    let mut unexplained = Vec::new();
    for (&topic, finding) in &results.findings {
        let Topic::Divergence(severity, cause) = topic else {
            unexplained.push(finding.program.pretty(70));
            continue;
        };
        if !models.to_vec().topics(&finding.program).1.contains(&topic) {
            console::note(&format!(
                "the saved program for {} ({}) does not show that when it is run, and is left out",
                cause.name(),
                severity.name()
            ));
            continue;
        }
        // Reading the printed program gives it the lines that explanations point at.
        let translated =
            (notation == Notation::Ml).then(|| in_ml(&finding.program, models)).flatten();
        let (text, notation) = translated.map_or_else(
            || (finding.program.pretty(70), Notation::Scheme),
            |text| (text, Notation::Ml),
        );
        let document = Document::parse("found", &text, notation)
            .map_err(|error| anyhow!("a finding does not read back: {}", error.message))?;
        exhibits.push(Exhibit {
            document,
            limits: Limits::HUNT,
            origin: Origin::Found { cause, severity, count: finding.count },
        });
    }
    Ok(notes::notes(
        models,
        &exhibits,
        &hunts.iter().map(Hunt::record).collect::<Vec<_>>(),
        &unexplained,
    ))
}
