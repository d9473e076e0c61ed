use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Error, Result, bail, ensure};
use clap::ValueEnum;
use clap::builder::PossibleValuesParser;
use evaldiff_check::{
    Assignment, CheckClock, CommandOptions, CourseSyntax, InstalledScheme, InstructorProgram,
    Interpreter, Notation, Options, Prelude, ProcessReuse, Report, Requirement, Rubric,
    SchemeStandard, SetupFailure, Verdict, Weights, conformance, formats, ocaml, translations,
};
use evaldiff_oracle::Model;
use evaldiff_search::hunt::FeatureShares;
use evaldiff_syntax::Dialect;
use serde::Serialize;

use crate::cli::inputs::{self, InputFile, ProgramReader};
use crate::cli::job::JobChecksum;
use crate::cli::json::FORMAT;
use crate::cli::options::{ReadingOptions, ThreadOptions, dialect_parser, parse_count, parse_time};
use crate::cli::outputs::DraftFile;
use crate::cli::{ExitStatus, console, interrupt};

/// Find which model an outside interpreter implements, and where it is wrong
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("interpreter").required(true), after_help = "\
Examples:
  evaldiff check --command 'python3 interp.py {}'
  evaldiff check --command 'node l4.js' --template '(L4 {})' --against box-env
  evaldiff check --command 'python3 interp.py --batch' --batch --require 'let*,cond,arity'
  evaldiff check --command 'racket letrec.rkt {}' --syntax eopl
  evaldiff check --command './interp {}' --against frames --require 'define,let,+,=' --gradescope results.json
  evaldiff check --prelude my-letrec.scm
  evaldiff check --engine guile --against scheme
  evaldiff check --engine ocaml
  evaldiff check --engine node
  evaldiff check --engine racket --dialect htdp/isl+

The command runs with your rights, and is not sandboxed.
Exit status: 0 no mismatch, 1 a mismatch, 2 bad usage or the command cannot be run, 3 inconclusive.")]
pub struct Args {
    /// Your interpreter. `{}` is a file that holds the program; without it, the program is on standard input
    #[arg(long, value_name = "CMD", group = "interpreter")]
    command: Option<String>,
    /// One process answers many programs: it reads one from each line, and prints `#value V` or `#error WHY`
    #[arg(long, conflicts_with = "engine")]
    batch: bool,
    /// Text to put around the program, which goes in place of `{}`, or of `{definitions}` and `{expression}`
    #[arg(long, value_name = "TEXT", conflicts_with = "engine")]
    template: Option<String>,
    /// The value is the first group of this regular expression's last match, and not the last line
    #[arg(long, value_name = "REGEX", conflicts_with = "engine", allow_hyphen_values = true)]
    value_pattern: Option<String>,
    /// Standard output or error that matches this regular expression is an error, even with exit status 0
    #[arg(long, value_name = "REGEX", conflicts_with = "engine")]
    error_pattern: Option<String>,
    /// The notation that it reads
    #[arg(long, value_enum, default_value = "scheme", conflicts_with = "engine")]
    syntax: NotationOption,
    /// Its own words for keywords and built-ins, as in lambda=fn,define=def
    #[arg(
        long,
        value_name = "WORD=OTHER,...",
        value_delimiter = ',',
        allow_hyphen_values = true,
        conflicts_with = "engine"
    )]
    rename: Vec<String>,
    /// The variables of its initial environment, which programs then avoid
    #[arg(long, value_name = "A,B", value_delimiter = ',', conflicts_with = "engine")]
    predefined: Vec<String>,
    /// A file that defines `letrec` as a macro; standard Scheme runs each program after its definitions
    #[arg(long, value_name = "FILE", group = "interpreter", conflicts_with_all = ["batch", "template", "value_pattern", "error_pattern", "syntax", "predefined", "engine_path", "dialect"])]
    prelude: Option<PathBuf>,
    /// A real Scheme system, OCaml, Node or Python
    #[arg(long, group = "interpreter", value_parser = PossibleValuesParser::new(InstalledScheme::names().chain([ocaml::ENGINE]).chain(translations::ENGINES.map(|it| it.name))))]
    engine: Option<String>,
    /// The engine's program, if it is not on the PATH under a usual name
    #[arg(long, value_name = "FILE", conflicts_with = "command")]
    engine_path: Option<PathBuf>,
    /// Instead, test evaldiff's own version of this dialect against the engine: guile for `plain`, and racket for the others
    #[arg(long, value_name = "NAME", conflicts_with_all = ["command", "require", "allow_freedoms", "junit", "grading"], value_parser = dialect_parser())]
    dialect: Option<&'static Dialect>,
    /// With --dialect, the share of programs that use continuations and macros: `none`, `continuations` for all, or `continuations=PERCENT`
    #[arg(long, default_value_t = FeatureShares::USUAL, requires = "dialect")]
    features: FeatureShares,
    /// Hold the interpreter to this model, instead of to the settings that it shows
    #[arg(long, value_name = "MODEL")]
    against: Option<Model>,
    /// Fail it if it lacks any of these: forms, built-ins, `arity`, `types`, `tail-calls`, `deep-recursion`, or `all`
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    require: Vec<Requirement>,
    /// Allow what R7RS leaves open, such as the order of operands; engines always get this
    #[arg(long)]
    allow_freedoms: bool,
    /// How many generated programs to compare
    #[arg(long, value_name = "N", default_value_t = evaldiff_check::DEFAULT_PROGRAMS, value_parser = parse_count)]
    programs: u64,
    /// The seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How long one program may take: seconds, or as in 500ms
    #[arg(long, value_name = "TIME", default_value = "5", value_parser = parse_time)]
    timeout: Duration,
    /// Stop after this long in all, with fewer programs compared: seconds, or as in 5m
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time: Option<Duration>,
    #[command(flatten)]
    jobs: ThreadOptions,
    /// Write the tests as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    grading: Option<GradingOptions>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

/// Any of these asks for a score.
#[derive(clap::Args)]
#[group(id = "grading")]
#[command(next_help_heading = "Grading (each needs --against and --require)")]
struct GradingOptions {
    /// Write a score and its tests as Gradescope's results.json
    #[arg(long, value_name = "FILE")]
    gradescope: Option<PathBuf>,
    /// Give a score out of this whole number [default: 100]
    #[arg(long, value_name = "N")]
    points: Option<u32>,
    /// The points of some tests or groups, as in letrec=20,programs=40; the others share the rest
    #[arg(long, value_name = "NAME=POINTS,...", allow_hyphen_values = true)]
    weights: Vec<Weights>,
    /// Also score your own programs, or folders of them; the model gives their answers
    #[arg(long, value_name = "FILE", num_args = 1..)]
    tests: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum NotationOption {
    Scheme,
    /// EOPL's LET, PROC and LETREC, and those with references
    Eopl,
    /// A MiniML: `fun`, `let`, `let rec` and infix operators
    Ml,
}

impl GradingOptions {
    fn assignment(&self) -> Result<Assignment> {
        let (reading, mut own) = (ReadingOptions::default(), Vec::new());
        let reader = ProgramReader::for_pages(&self.tests, &reading)?;
        for input in &self.tests {
            for InputFile { path, usable, .. } in inputs::files_of(input, inputs::is_program) {
                usable?;
                // Students see the name, and the folder is only where it is kept.
                let within = path.strip_prefix(input).ok().filter(|it| it.file_name().is_some());
                let name = within.or(path.file_name().map(Path::new)).unwrap_or(&path);
                let name = inputs::name_of(name);
                let is_new = own.iter().all(|it: &InstructorProgram| it.name != name);
                ensure!(is_new, "--tests has two programs named {name}");
                own.push(InstructorProgram { name, document: reader.load(Some(&path))? });
            }
        }
        let weights = self.weights.iter().cloned().collect();
        Ok(Assignment { points: self.points.unwrap_or(100), weights, own })
    }
}

pub fn main(args: Args) -> Result<ExitStatus> {
    let results = args.grading.as_ref().and_then(|it| it.gradescope.as_deref());
    ensure!(
        args.junit.is_none() || args.junit.as_deref() != results,
        "--junit and --gradescope name the same file"
    );
    args.jobs.start_threads()?;
    interrupt::wind_down_when_interrupted();
    if let (Some(engine), Some(dialect)) = (&args.engine, args.dialect) {
        return check_dialect(&args, engine, dialect);
    }
    if args.engine.as_deref() == Some(ocaml::ENGINE) {
        return check_ocaml(&args);
    }
    if let Some(engine) =
        translations::ENGINES.iter().find(|it| args.engine.as_deref() == Some(it.name))
    {
        return check_translations(&args, engine);
    }
    if let Some(rules) = args.against.map(Model::choices) {
        ensure!(
            !rules.has_a_rule_of_ocaml(),
            "only --engine ocaml is held to OCaml's own rules; check without --against, and it names the model to use"
        );
        ensure!(
            !rules.has_a_rule_of_other_languages(),
            "only --engine node and --engine python are held to the rules of JavaScript and Python"
        );
        ensure!(
            !rules.has_a_rule_of_modules(),
            "an interpreter gets its forms one at a time, so it is not held to the rules of a module; to test evaldiff against Racket's, use --dialect"
        );
        ensure!(
            !rules.has_a_belief(),
            "an interpreter is not held to a student's belief; check names one by itself if it finds one"
        );
    }
    let engine =
        args.engine.as_ref().map(|name| InstalledScheme::find(name, args.engine_path.as_deref()));
    let standard = match &engine {
        Some(Ok(engine)) => engine.standard,
        _ if args.allow_freedoms => SchemeStandard::R7rs,
        _ => SchemeStandard::None,
    };
    let mut options = args.options(standard)?;
    let prelude = args.prelude.as_deref().map(read_prelude).transpose()?;
    if let Some(prelude) = &prelude {
        options.syntax = prelude.syntax(&args.rename).map_err(Error::msg)?;
        // A macro that takes no use at all would otherwise pass, as an interpreter without `letrec` does.
        options
            .required
            .extend("letrec".parse::<Requirement>().ok().filter(|_| args.grading.is_none()));
    }
    let assignment = args.grading.as_ref().map(GradingOptions::assignment).transpose()?;
    let rubric = assignment.map(|it| Rubric::new(&options, &it).map_err(Error::msg)).transpose()?;
    for (name, expected) in rubric.iter().flat_map(Rubric::own_errors) {
        console::note(format!("the test {name} expects {expected}"));
    }
    let junit = args.junit.as_deref().map(DraftFile::start).transpose()?;
    let gradescope = results.map(DraftFile::start).transpose()?;
    let rubric = rubric.as_ref();
    // An autograder needs its file even if the command cannot be run.
    let report =
        check_interpreter(&args, engine, prelude, &options, rubric).unwrap_or_else(|error| {
            Report::of_setup_failure(SetupFailure::CannotRun(error.to_string()), &options, rubric)
        });
    let job = JobChecksum::of("check")
        .with_each(std::env::args_os().skip(1).map(|it| it.display().to_string()));
    if let Some(draft) = junit {
        draft.finish_xml(&job, &formats::junit(&report)?)?;
    }
    if let Some(draft) = gradescope {
        draft.finish_results(&job, &serde_json::to_string(&formats::gradescope(&report))?)?;
    }
    match &report.setup_failure {
        Some(SetupFailure::CannotRun(why)) => bail!("{why}"),
        Some(SetupFailure::Interrupted) => bail!("interrupted"),
        _ => {}
    }
    args.conclude(formats::json(&report, FORMAT), &formats::text(&report), report.verdict())
}

fn read_prelude(path: &Path) -> Result<Prelude> {
    let (inputs, reading) = ([path.to_owned()], ReadingOptions::default());
    let reader = ProgramReader::for_pages(&inputs, &reading)?;
    let file = reader.text(path)?;
    let document = reader.parse(path, &file)?;
    Prelude::new(path, file, &document).map_err(Error::msg)
}

fn check_ocaml(args: &Args) -> Result<ExitStatus> {
    args.refuse_options_for_schemes(ocaml::ENGINE)?;
    let (options, path) = (args.options(SchemeStandard::None)?, args.engine_path.as_deref());
    let report =
        args.with_progress(|progress| ocaml::check(path, &options, args.clock(), progress))?;
    args.conclude(report.json(FORMAT), &report.text(), report.verdict())
}

fn check_translations(args: &Args, engine: &translations::Engine) -> Result<ExitStatus> {
    args.refuse_options_for_schemes(engine.name)?;
    let (options, path) = (args.options(SchemeStandard::None)?, args.engine_path.as_deref());
    let reports = args.with_progress(|progress| {
        translations::check(engine, path, &options, args.clock(), progress)
    })?;
    let mut status = ExitStatus::Fine;
    for (position, report) in reports.iter().enumerate() {
        let text = if position == 0 { report.text() } else { format!("\n{}", report.text()) };
        status = status.max(args.conclude(report.json(FORMAT), &text, report.verdict())?);
    }
    Ok(status)
}

fn check_dialect(args: &Args, engine: &str, dialect: &'static Dialect) -> Result<ExitStatus> {
    let (options, path) = (args.options(SchemeStandard::None)?, args.engine_path.as_deref());
    let report = args.with_progress(|progress| {
        conformance::check(engine, path, dialect, &options, args.clock(), progress)
    })?;
    args.conclude(report.json(FORMAT), &report.text(), report.verdict())
}

fn check_interpreter(
    args: &Args,
    engine: Option<io::Result<InstalledScheme>>,
    prelude: Option<Prelude>,
    options: &Options,
    rubric: Option<&Rubric<'_>>,
) -> io::Result<Report> {
    let clock = args.clock();
    let check = |interpreter: &dyn Interpreter| {
        args.with_progress(|progress| {
            evaldiff_check::check(interpreter, options, rubric, clock, progress)
        })
    };
    if let Some(engine) = engine.transpose()? {
        let mut report = check(&engine);
        report.engine = Some((engine.name, engine.version));
        return Ok(report);
    }
    if let Some(prelude) = prelude {
        let mut report = check(&prelude);
        report.prelude = args.prelude.as_deref().map(inputs::name_of);
        return Ok(report);
    }
    let command = CommandOptions {
        command: args.command.as_deref().unwrap_or_default(),
        template: args.template.as_deref(),
        value_pattern: args.value_pattern.as_deref(),
        error_pattern: args.error_pattern.as_deref(),
        protocol: if args.batch {
            ProcessReuse::Batch(args.timeout)
        } else {
            ProcessReuse::ProcessEach
        },
        notation: options.syntax.notation,
    };
    Ok(check(command.interpreter()?.as_ref()))
}

impl Args {
    fn options(&self, standard: SchemeStandard) -> Result<Options> {
        let notation = match self.syntax {
            NotationOption::Scheme => Notation::Scheme,
            NotationOption::Eopl => Notation::Eopl,
            NotationOption::Ml => Notation::Ml,
        };
        Ok(Options {
            programs: self.programs,
            seed: self.seed,
            features: self.features,
            against: self.against,
            standard,
            required: self.require.clone(),
            syntax: CourseSyntax::new(notation, &self.rename, &self.predefined)
                .map_err(Error::msg)?,
            timeout: self.timeout,
        })
    }

    fn refuse_options_for_schemes(&self, engine: &str) -> Result<()> {
        let Args { junit, grading, require, allow_freedoms, .. } = self;
        ensure!(
            junit.is_none() && grading.is_none() && require.is_empty() && !allow_freedoms,
            "--junit, --require, --allow-freedoms and the options of grading are not for --engine {engine}"
        );
        Ok(())
    }

    fn clock(&self) -> CheckClock {
        CheckClock::start(self.time, &interrupt::INTERRUPTED)
    }

    /// Prints a report in the form that was asked for, and gives the status of its verdict.
    fn conclude(&self, json: impl Serialize, text: &str, verdict: Verdict) -> Result<ExitStatus> {
        if self.json { console::print_json(&json) } else { console::print(text) }?;
        Ok(match verdict {
            Verdict::Pass => ExitStatus::Fine,
            Verdict::Mismatch => ExitStatus::Difference,
            Verdict::Inconclusive => ExitStatus::Inconclusive,
        })
    }

    fn with_progress<T>(&self, work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T) -> T {
        let bar = console::progress(Some(self.programs)).with_message("programs compared");
        let result = work(&|compared| bar.set_position(compared));
        bar.finish_and_clear();
        result
    }
}
