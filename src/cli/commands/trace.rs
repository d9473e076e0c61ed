use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};
use clap::ValueEnum;
use evaldiff_course::document::Format;
use evaldiff_course::notes::{Example, ExampleSource, trace_slides};
use evaldiff_course::stepper::Stepper;
use evaldiff_diagram::{Diagram, FrameLimits};
use evaldiff_explain::terminal;
use evaldiff_explain::trace::{self, DiagramOption, Line, Window};
use evaldiff_oracle::Model;
use evaldiff_prose::thousands;
use evaldiff_runtime::{End, Limits};
use evaldiff_syntax::Document;

use crate::cli::folder::{FileSetName, OutputFolder};
use crate::cli::inputs::{self, ProgramReader};
use crate::cli::job::{JobChecksum, is_a_stream};
use crate::cli::lectures;
use crate::cli::options::{FigureOptions, ReadingOptions, parse_count};
use crate::cli::{ExitStatus, console, json};

const DEFAULT_STEPS: u64 = 100_000;
const DEFAULT_LINES: usize = 60;
const DEFAULT_STEPPER_LINES: usize = 2_000;
const DEFAULT_SLIDE_LINES: usize = 20;

/// Show the steps under one model, or under two, aligned where they diverge
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff trace even-odd.scm --models subst
  evaldiff trace even-odd.scm --models rec-env,box-env --format html --out stepper
  evaldiff trace even-odd.scm --models rec-env,box-env --at parting --format tikz --out figures
  evaldiff trace even-odd.scm --models rec-env,box-env --format beamer --out slides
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
    /// The most steps to show, and the most diagrams to write for each model; the rest are folded [default: 60, or 2000 in HTML, or 20 on slides]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(3..=10_000))]
    lines: Option<u16>,
    /// Write files into this folder: without --at, a diagram of each change to the environment
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Give only the diagram of this step: a number, `end`, or with two models `parting`
    #[arg(long, value_name = "STEP", value_parser = parse_step)]
    at: Option<StepChoice>,
    /// Diagrams as SVG or TikZ, or a page or slides that step through the run [default: svg]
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
    Beamer,
}

#[derive(Clone, Copy)]
enum StepChoice {
    Step(usize),
    End,
    Divergence,
}

fn parse_step(text: &str) -> Result<StepChoice, &'static str> {
    let number = parse_count(text).ok().and_then(|it| usize::try_from(it).ok());
    match (text, number) {
        ("end", _) => Ok(StepChoice::End),
        ("parting", _) => Ok(StepChoice::Divergence),
        (_, Some(step @ 1..)) => Ok(StepChoice::Step(step)),
        _ => Err("give a step's number, from 1, or `end` or `parting`"),
    }
}

struct TraceRequest {
    args: Args,
    document: Document,
    limits: Limits,
    frame_limits: FrameLimits,
}

pub fn main(args: Args) -> Result<ExitStatus> {
    let count = args.models.len();
    ensure!((1..=2).contains(&count), "a trace shows one model or two, and --models names {count}");
    let draws = args.out.is_some() || args.at.is_some() || args.format.is_some();
    let new_reader = if draws { ProgramReader::for_pages } else { ProgramReader::for_terminal };
    let document = new_reader(args.file.as_slice(), &args.reading)?.load(args.file.as_deref())?;
    let limits = Limits::RUN.with_steps(args.reading.steps.unwrap_or(DEFAULT_STEPS));
    let request =
        TraceRequest { frame_limits: args.figures.frame_limits(), args, document, limits };
    match (request.args.format, request.args.at) {
        (Some(TraceFormat::Html), Some(_)) => {
            bail!("--at gives one figure, as svg or tikz; the HTML page has every step")
        }
        (Some(TraceFormat::Html), None) => request.stepper(),
        (Some(TraceFormat::Beamer), Some(_)) => {
            bail!("--at gives one figure, as svg or tikz; slides show the steps in turn")
        }
        (Some(TraceFormat::Beamer), None) => request.slides(),
        (_, Some(at)) => request.figure(at),
        (Some(_), None) if request.args.out.is_none() => {
            bail!("diagrams need --out DIR, or --at to choose one")
        }
        (_, None) => request.steps(),
    }?;
    Ok(ExitStatus::Fine)
}

impl TraceRequest {
    fn job(&self, out: &Path) -> JobChecksum {
        let Args { file, reading, .. } = &self.args;
        let piped = file.as_deref().is_some_and(is_a_stream).then_some(&self.document.program);
        let job =
            JobChecksum::of("trace").with_programs(file.as_slice(), &reading.expressions, out);
        job.with_each(piped)
    }

    /// The extension of a diagram's file, and the function that gives its text.
    fn image_format(&self) -> (&'static str, fn(&Diagram) -> String) {
        match self.args.format {
            Some(TraceFormat::Tikz) => ("tex", Diagram::to_tikz_file),
            _ => ("svg", Diagram::to_svg_file),
        }
    }

    fn steps(&self) -> Result<()> {
        let TraceRequest { ref args, ref document, limits, .. } = *self;
        let lines = args.lines.map_or(DEFAULT_LINES, usize::from);
        let (text, objects) = if let [a, b] = args.models[..] {
            let window = Window {
                rows_before: lines / 6,
                rows_after: lines / 10,
                whole_up_to: lines,
                drawing: DiagramOption::None,
            };
            let aligned = trace::aligned(document, [a, b], limits, window);
            let objects = json::trace(&aligned.rows, |row| json::step_of_two([a, b], row));
            (terminal::aligned_trace(&aligned), objects)
        } else {
            let model = args.models[0];
            let single = trace::single(document, model, limits, lines, DiagramOption::None);
            let objects = json::trace(&single.entries, |line| json::step_of_one(model, line));
            (terminal::single_trace(&single), objects)
        };
        if let Some(out) = &args.out {
            self.write_changes(out, lines)?;
        }
        if args.json {
            return Ok(objects.iter().try_for_each(console::print_json)?);
        }
        Ok(console::print(&text)?)
    }

    /// Writes a diagram of each change to the environment, up to `most` for each model.
    fn write_changes(&self, out: &Path, most: usize) -> Result<()> {
        let TraceRequest { ref args, ref document, limits, frame_limits } = *self;
        let mut folder = OutputFolder::new(out, self.job(out));
        let (extension, render) = self.image_format();
        let kind = |model: &Model| format!("trace {model}");
        for model in &args.models {
            let (lines, has_more) = trace::changes(document, *model, limits, most, frame_limits);
            for line in &lines {
                if let Some(figure) = &line.figure {
                    let name = format!("{model}-{:04}.{extension}", line.step);
                    folder.write(&kind(model), &name, &render(&figure.diagram))?;
                }
            }
            let (count, out) = (lines.len(), out.display());
            let rest =
                if has_more { "; there are more changes, and --lines draws more" } else { "" };
            console::note(format!(
                "wrote {count} diagrams of {model} into {out}, each named by its step{rest}"
            ));
        }
        // The same program's diagrams under other models belong with these.
        let is_related = |old: &FileSetName| {
            old.is_of_this_job && args.models.iter().all(|it| kind(it) != old.kind)
        };
        let is_stale = |old: &FileSetName| old.kind.starts_with("trace ") && !is_related(old);
        folder.remove_leftovers(&[extension], is_stale)?;
        for name in folder.others().iter().filter(|name| is_named_as_a_diagram(name, extension)) {
            if !folder.file_set_of(name).is_some_and(|old| is_related(&old)) {
                console::note(format!(
                    "{name} is not of this trace; it stays, because it was edited or is in use"
                ));
            }
        }
        Ok(())
    }

    fn stepper(&self) -> Result<()> {
        let TraceRequest { ref args, ref document, limits, frame_limits } = *self;
        ensure!(!args.json, "--json lists steps, and --format html makes a page; choose one");
        let most = args.lines.map_or(DEFAULT_STEPPER_LINES, usize::from);
        let stepper = match args.models[..] {
            [a, b] => Stepper::of_two(document, [a, b], limits, most, frame_limits),
            _ => Stepper::of_one(document, args.models[0], limits, most, frame_limits),
        };
        let files = stepper.into_page().files(Format::Html);
        let Some(out) = &args.out else { return Ok(console::print(&files[0].1)?) };
        OutputFolder::new(out, self.job(out).with_each(&args.models)).replace_pages(&[files])
    }

    fn slides(&self) -> Result<()> {
        let TraceRequest { ref args, ref document, limits, frame_limits } = *self;
        ensure!(!args.json, "--json lists steps, and --format beamer makes slides; choose one");
        let most = args.lines.map_or(DEFAULT_SLIDE_LINES, usize::from);
        let origin =
            args.file.as_deref().map_or(ExampleSource::Expression, |path| ExampleSource::File {
                name: inputs::name_of(path),
                options: Vec::new(),
                heading: lectures::heading_of(path),
            });
        let example = Example { document: document.clone(), limits, origin };
        let page = trace_slides(&example, &args.models, most, frame_limits);
        let Some(out) = &args.out else {
            return Ok(console::print_unstyled(&page.slides_in_one_file())?);
        };
        let files = page.files(Format::Beamer);
        OutputFolder::new(out, self.job(out).with_each(&args.models)).replace_pages(&[files])
    }

    /// Each figure that is asked for by name is kept: a later run removes none.
    fn figure(&self, at: StepChoice) -> Result<()> {
        let (args, (extension, render)) = (&self.args, self.image_format());
        if args.out.is_none() {
            ensure!(args.models.len() == 1, "two models make two figures, which need --out DIR");
            ensure!(!args.json, "--json and the figure cannot both be printed; give --out DIR");
        }
        let (label, lines) = match at {
            StepChoice::Step(number) => (format!("step-{number}"), self.lines_at(Some(number))?),
            StepChoice::End => ("end".to_owned(), self.lines_at(None)?),
            StepChoice::Divergence => ("parting".to_owned(), self.lines_at_divergence()?),
        };
        for (model, line) in &lines {
            let Some(figure) = &line.figure else { continue };
            let (name, image) = (format!("{model}-{label}.{extension}"), render(&figure.diagram));
            let Some(out) = &args.out else { return Ok(console::print(&image)?) };
            OutputFolder::new(out, self.job(out)).write("figure", &name, &image)?;
            let path = out.join(name);
            console::note(format!(
                "wrote {}, step {}: {}",
                path.display(),
                line.step,
                figure.caption
            ));
            if args.json {
                console::print_json(&json::step_of_one(*model, line))?;
            }
        }
        Ok(())
    }

    fn lines_at(&self, number: Option<usize>) -> Result<Vec<(Model, Line)>> {
        let mut lines = Vec::new();
        for &model in &self.args.models {
            let found = trace::step(&self.document, model, self.limits, number, self.frame_limits);
            let (line, run) = found.map_err(|steps| match steps {
                0 => anyhow!("this program takes no steps, so there is nothing to draw"),
                _ => anyhow!("the trace of {model} ends at step {}", thousands(steps as u64)),
            })?;
            if number.is_none() && run.outcome.end == End::Limit {
                console::note(format!(
                    "{model} reached a limit, so its figure is not of the program's end; --steps allows more steps"
                ));
            }
            lines.push((model, line));
        }
        Ok(lines)
    }

    fn lines_at_divergence(&self) -> Result<Vec<(Model, Line)>> {
        let [a, b] = self.args.models[..] else {
            bail!("--at parting needs two models, as in --models rec-env,box-env")
        };
        let window = Window::drawn(0, self.frame_limits);
        let aligned = trace::aligned(&self.document, [a, b], self.limits, window);
        let row = aligned
            .divergence()
            .ok_or_else(|| anyhow!("there is no parting to draw. {}", aligned.conclusion))?;
        let lines = [a, b].into_iter().zip(row.lines.clone());
        Ok(lines.filter_map(|(model, line)| Some((model, line?))).collect())
    }
}

fn is_named_as_a_diagram(name: &str, extension: &str) -> bool {
    let parts = name.strip_suffix(&format!(".{extension}")).and_then(|stem| stem.rsplit_once('-'));
    parts.is_some_and(|(model, step)| {
        model.parse::<Model>().is_ok() && step.parse::<usize>().is_ok()
    })
}
