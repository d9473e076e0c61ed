use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};
use clap::ValueEnum;
use evaldiff_course::document::Format;
use evaldiff_course::stepper::Stepper;
use evaldiff_explain::terminal;
use evaldiff_explain::trace::{self, DiagramOption, Line, Window};
use evaldiff_oracle::Model;
use evaldiff_prose::thousands;
use evaldiff_runtime::{End, Limits};
use evaldiff_syntax::Document;

use crate::cli::access::ResultsAudience;
use crate::cli::figures::{DiagramSeries, ImageFormat, write_series};
use crate::cli::folder::OutputFolder;
use crate::cli::inputs::ProgramReader;
use crate::cli::job::{JobChecksum, is_a_stream};
use crate::cli::json::trace as json;
use crate::cli::options::{FigureOptions, ReadingOptions, parse_count};
use crate::cli::{ExitStatus, console};

const DEFAULT_STEPS: u64 = 100_000;
const DEFAULT_LINES: usize = 60;
const DEFAULT_STEPPER_LINES: usize = 2_000;

/// Show the steps under one model, or under two, aligned where they part
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff trace even-odd.scm --models subst
  evaldiff trace even-odd.scm --models rec-env,box-env --format html --out stepper
  evaldiff trace even-odd.scm --models rec-env,box-env --at parting --format tikz --out figures
  evaldiff trace counter.scm --models frames --at end --hide-dead --out figures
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
    reading: ReadingOptions,
    /// The most steps to show, and the most diagrams to write for each model; the rest are folded [default: 60, or 2000 in HTML]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(3..=10_000))]
    lines: Option<u16>,
    /// Write files into this folder: without --at, a diagram of each change to the environment
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Give only the diagram of this step: a number, `end`, or with two models `parting`
    #[arg(long, value_name = "STEP", value_parser = parse_step)]
    at: Option<StepChoice>,
    /// Diagrams as SVG or TikZ, or a page that steps through the run [default: svg]
    #[arg(long, value_enum)]
    format: Option<TraceFormat>,
    #[command(flatten)]
    figures: FigureOptions,
    /// Print one JSON object for each step
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum TraceFormat {
    Svg,
    Tikz,
    Html,
}

#[derive(Clone, Copy)]
enum StepChoice {
    Step(usize),
    End,
    Parting,
}

fn parse_step(text: &str) -> Result<StepChoice, String> {
    let number = parse_count(text).ok().and_then(|it| usize::try_from(it).ok());
    match (text, number) {
        ("end", _) => Ok(StepChoice::End),
        ("parting", _) => Ok(StepChoice::Parting),
        (_, Some(step @ 1..)) => Ok(StepChoice::Step(step)),
        _ => Err("give a step's number, from 1, or `end` or `parting`".to_owned()),
    }
}

struct TraceRequest<'a> {
    args: &'a Args,
    document: Document,
    limits: Limits,
}

pub(in crate::cli) fn main(args: Args) -> Result<ExitStatus> {
    let count = args.models.len();
    ensure!((1..=2).contains(&count), "a trace shows one model or two, and --models names {count}");
    let draws = args.out.is_some() || args.at.is_some() || args.format.is_some();
    let results = if draws { ResultsAudience::InPages } else { ResultsAudience::OnTheTerminal };
    let document = ProgramReader::new(args.file.as_slice(), &args.reading, results)?
        .load(args.file.as_deref())?;
    let limits = Limits::RUN.with_steps(args.reading.steps.unwrap_or(DEFAULT_STEPS));
    let tracing = TraceRequest { args: &args, document, limits };
    let picture =
        if args.format == Some(TraceFormat::Tikz) { ImageFormat::Tikz } else { ImageFormat::Svg };
    match (args.format, args.at) {
        (Some(TraceFormat::Html), Some(_)) => {
            bail!("--at gives one figure, as svg or tikz; the HTML page has every step")
        }
        (Some(TraceFormat::Html), None) => tracing.stepper(),
        (_, Some(at)) => tracing.figure(at, picture),
        (Some(_), None) if args.out.is_none() => {
            bail!("diagrams need --out DIR, or --at to choose one")
        }
        (_, None) => tracing.steps(picture),
    }?;
    Ok(ExitStatus::Fine)
}

impl TraceRequest<'_> {
    fn job(&self, out: &Path) -> JobChecksum {
        let Args { file, reading, .. } = self.args;
        let piped = file.as_deref().is_some_and(is_a_stream).then_some(&self.document.program);
        JobChecksum::of("trace").with_programs(file.as_slice(), reading, out).with_each(piped)
    }

    fn steps(&self, picture: ImageFormat) -> Result<()> {
        let TraceRequest { args, ref document, limits } = *self;
        let lines = args.lines.map_or(DEFAULT_LINES, usize::from);
        let (text, objects): (String, Vec<json::Line>) = if let [a, b] = args.models[..] {
            let window = Window {
                rows_before: lines / 6,
                rows_after: lines / 10,
                whole_up_to: lines,
                drawing: DiagramOption::None,
            };
            let aligned = trace::aligned(document, [a, b], limits, window);
            let objects = aligned
                .rows
                .iter()
                .map(|entry| json::Line::of_entry(entry, |row| json::Line::of_two([a, b], row)));
            (terminal::aligned_trace(&aligned), objects.collect())
        } else {
            let single =
                trace::single(document, args.models[0], limits, lines, DiagramOption::None);
            let objects = single.entries.iter().map(|entry| {
                json::Line::of_entry(entry, |line| json::Line::of_one(args.models[0], line))
            });
            (terminal::single_trace(&single), objects.collect())
        };
        if let Some(folder) = &args.out {
            let series = DiagramSeries { picture, most: lines, trim: args.figures.trim() };
            write_series(
                OutputFolder::new(folder, self.job(folder)),
                document,
                &args.models,
                limits,
                series,
            )?;
        }
        if args.json {
            objects.iter().try_for_each(console::print_json)
        } else {
            console::print(&text)
        }?;
        Ok(())
    }

    fn stepper(&self) -> Result<()> {
        let TraceRequest { args, ref document, limits } = *self;
        ensure!(!args.json, "--json lists steps, and --format html makes a page; choose one");
        let (most, trim) =
            (args.lines.map_or(DEFAULT_STEPPER_LINES, usize::from), args.figures.trim());
        let stepper = match args.models[..] {
            [a, b] => Stepper::of_two(document, [a, b], limits, most, trim),
            _ => Stepper::of_one(document, args.models[0], limits, most, trim),
        };
        let files = stepper.into_page().files(Format::Html);
        match &args.out {
            Some(folder) => OutputFolder::new(folder, self.job(folder).with_each(&args.models))
                .replace_pages(&[files]),
            None => Ok(console::print(&files[0].1)?),
        }
    }

    /// Each figure that is asked for by name is kept: a later run removes none.
    fn figure(&self, at: StepChoice, picture: ImageFormat) -> Result<()> {
        let args = self.args;
        let is_to_files = args.out.is_some();
        ensure!(
            is_to_files || args.models.len() == 1,
            "two models make two figures, which need --out DIR"
        );
        ensure!(
            is_to_files || !args.json,
            "--json and the figure cannot both be printed; give --out DIR"
        );
        let (label, lines) = match at {
            StepChoice::Step(number) => (format!("step-{number}"), self.lines_at(Some(number))?),
            StepChoice::End => ("end".to_owned(), self.lines_at(None)?),
            StepChoice::Parting => ("parting".to_owned(), self.lines_at_parting()?),
        };
        for (model, line) in &lines {
            let Some(figure) = &line.figure else { continue };
            let Some(folder) = &args.out else {
                return Ok(console::print(&picture.of(&figure.diagram))?);
            };
            let name = format!("{model}-{label}.{}", picture.extension());
            OutputFolder::new(folder, self.job(folder)).write(
                "figure",
                &name,
                &picture.of(&figure.diagram),
            )?;
            console::note(&format!(
                "wrote {}, step {}: {}",
                folder.join(name).display(),
                line.step,
                figure.caption
            ));
            if args.json {
                console::print_json(&json::Line::of_one(*model, line))?;
            }
        }
        Ok(())
    }

    fn lines_at(&self, number: Option<usize>) -> Result<Vec<(Model, Line)>> {
        let mut lines = Vec::new();
        for &model in &self.args.models {
            let found =
                trace::step(&self.document, model, self.limits, number, self.args.figures.trim());
            let (line, run) = found.map_err(|steps| match steps {
                0 => anyhow!("this program takes no steps, so there is nothing to draw"),
                _ => anyhow!("the trace of {model} ends at step {}", thousands(steps as u64)),
            })?;
            if number.is_none() && run.outcome.end == End::Limit {
                console::note(&format!(
                    "{model} reached a limit, so its figure is not of the program's end; --steps allows more steps"
                ));
            }
            lines.push((model, line));
        }
        Ok(lines)
    }

    fn lines_at_parting(&self) -> Result<Vec<(Model, Line)>> {
        let [a, b] = self.args.models[..] else {
            bail!("--at parting needs two models, as in --models rec-env,box-env")
        };
        let window = Window::drawn(0, self.args.figures.trim());
        let aligned = trace::aligned(&self.document, [a, b], self.limits, window);
        let row = aligned
            .parting()
            .ok_or_else(|| anyhow!("there is no parting to draw. {}", aligned.conclusion))?;
        Ok([a, b]
            .into_iter()
            .zip(row.lines.clone())
            .filter_map(|(model, line)| Some((model, line?)))
            .collect())
    }
}
