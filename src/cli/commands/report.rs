use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::ValueEnum;
use evaldiff_course::document::Format;
use evaldiff_course::notes::{
    Edition, Example, ExampleSource, FinishedNotes, HuntRecord, NotesBuilder, Options,
    models_that_show,
};
use evaldiff_course::playground::PlaygroundAddress;
use evaldiff_oracle::{Cause, Model};
use evaldiff_search::hunt::{FeatureShares, Hunt, ProgramSource, Programs, Shard};
use evaldiff_syntax::{FileText, Notation};
use itertools::Itertools;

use crate::cli::folder::OutputFolder;
use crate::cli::inputs::{self, InputFile, ProgramReader, has_extension};
use crate::cli::job::{JobChecksum, is_a_stream};
use crate::cli::options::{
    DEFAULT_SEED, FigureOptions, LanguageOptions, ModelsWithPair, ReadingOptions, ThreadOptions,
    parse_cause,
};
use crate::cli::saved_hunt::SavedHunt;
use crate::cli::{ExitStatus, console, lectures, notes, seal};

/// The hunts of a report that is given no input.
const SHORT_HUNT_PROGRAMS: u64 = 20_000;
const SHORT_HUNT_SIZE: usize = 5;

/// Write course notes from your programs or saved hunts, or from the built-in examples
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff report --format html --out notes
  evaldiff report --handout --format latex --only early-use,init-order --title 'Week 7' --out week7
  evaldiff report lecture/ --models frames --out figures
  evaldiff report a.scm b.scm --models box-env,rec-env --format beamer --out slides
  evaldiff report lecture/ --playground https://example.edu/cs101/evaldiff/
  evaldiff report --languages javascript,python --out notes
  evaldiff report part1.json part2.json --out notes
  evaldiff report submissions/ --allow-load lib --out feedback

The main file is index.md, index.html, report.tex or slides.tex. With no input, a short hunt is run.
Each program gets a section, in the order given, headed by the first line of its opening comment.
A file in the way that is yours, edited, or from another job is first kept as NAME.bak.")]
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
    /// The page's title
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Write only the sections on these causes, in this order
    #[arg(long, value_name = "CAUSE,...", value_delimiter = ',', value_parser = parse_cause)]
    only: Option<Vec<Cause>>,
    /// Leave out the appendix of counts, smallest programs and commands
    #[arg(long)]
    handout: bool,
    /// Put a link under each program that runs it on the page at this address
    #[arg(long, value_name = "URL")]
    playground: Option<PlaygroundAddress>,
    #[command(flatten)]
    languages: LanguageOptions,
    #[command(flatten)]
    figures: FigureOptions,
    /// The models, with commas between them: `all`, `languages`, `students`, names, or `box-env+early-use=error`; the first two are compared wherever they diverge
    #[arg(long, value_name = "A,B")]
    models: Option<ModelsWithPair>,
    #[command(flatten)]
    reading: ReadingOptions,
    #[command(flatten)]
    jobs: ThreadOptions,
    /// Also print each hunt, with its shards merged, as a JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum PageFormat {
    Md,
    Html,
    Latex,
    Beamer,
}

impl Args {
    fn notation(&self) -> Notation {
        self.reading.syntax.map_or(Notation::Scheme, Notation::from)
    }

    fn format(&self) -> Format {
        match self.format {
            PageFormat::Md => Format::Markdown,
            PageFormat::Html => Format::Html,
            PageFormat::Latex => Format::Latex,
            PageFormat::Beamer => Format::Beamer,
        }
    }

    fn job(&self) -> JobChecksum {
        JobChecksum::of("report")
            .with_programs(&self.inputs, &self.reading.expressions, &self.out)
            .with_each(&self.title)
            .with_each(self.only.iter().flatten().map(|cause| cause.name()))
            .with_each([self.handout, self.notation() == Notation::Ml])
    }

    fn options(&self) -> Options {
        Options {
            format: self.format(),
            title: self.title.clone().filter(|title| !title.trim().is_empty()),
            only: self.only.as_ref().map(|causes| causes.iter().copied().unique().collect()),
            pair: self.models.as_ref().and_then(|it| it.pair),
            edition: if self.handout { Edition::Handout } else { Edition::Full },
            trim: self.figures.frame_limits(),
            playground: self.playground.clone(),
            languages: self.languages.chosen(),
        }
    }
}

/// The inputs by their kinds. Hunts are read first, because they say which models to use.
#[derive(Default)]
struct SortedInputs {
    hunts: Vec<SavedHunt>,
    /// A program is read again in its turn, unless it came from a pipe and its text is here.
    programs: Vec<(PathBuf, Option<FileText>)>,
    unread: Vec<String>,
    /// The checksum of each input that came from a pipe.
    piped: Vec<String>,
}

pub fn main(args: Args) -> Result<ExitStatus> {
    ensure!(
        !matches!(args.format, PageFormat::Latex | PageFormat::Beamer)
            || args.playground.iter().all(PlaygroundAddress::is_absolute),
        "a PDF needs the whole address in --playground, starting with https:// or http://"
    );
    args.jobs.start_threads()?;
    let reader = ProgramReader::for_pages(&args.inputs, &args.reading)?;
    let SortedInputs { hunts, programs, mut unread, piped } = sort(&args.inputs, &reader)?;
    let mut hunts = SavedHunt::merge(hunts)?;
    let asked = args.models.as_ref().map(|it| &it.models);
    let models = hunts.first().map(|first| &first.hunt.models).or(asked);
    let models = models.cloned().unwrap_or_else(Model::defaults);
    if let (Some(first), Some(asked)) = (hunts.first(), asked) {
        ensure!(
            // A hunt of `all` may have been saved by a release that had fewer models.
            *asked == models || *asked == Model::all() && models == Model::of_scheme(),
            "{} was made with other models than --models names; leave --models out",
            first.name
        );
    }
    let notation = args.notation();
    let job = args.job().with_each(&models).with_each(piped);
    let (limits, options) = (args.reading.limits(), args.reading.as_arguments());
    let (mut notes, mut has_programs) = (NotesBuilder::new(&models, args.options()), false);
    for (path, file) in programs {
        let name = inputs::name_of(&path);
        let file = file.map_or_else(|| inputs::text_of(&path), Ok);
        match file.and_then(|file| reader.parse(&path, &file)) {
            Ok(document) => {
                let heading = lectures::heading_of(&path);
                let origin = ExampleSource::File { name, options: options.clone(), heading };
                notes.add(&Example { document, limits, origin });
                has_programs = true;
            }
            Err(error) => {
                console::complain(&error);
                unread.push(name);
            }
        }
    }
    if !args.inputs.is_empty() {
        let has_input = has_programs || !hunts.is_empty();
        ensure!(has_input, "no input could be read, so no report was written");
    } else if args.reading.expressions.is_empty() {
        hunts = short_hunts(&models, notation);
    } else {
        let document = reader.load(None)?;
        notes.add(&Example { document, limits, origin: ExampleSource::Expression });
    }
    let status = if unread.is_empty() { ExitStatus::Fine } else { ExitStatus::BadInput };
    notes.unread = unread;
    let merged: Vec<&Hunt> = hunts.iter().map(|saved| &saved.hunt).collect();
    for caveat in merged.iter().filter_map(|hunt| HuntRecord::of(hunt).caveat) {
        console::note(&caveat);
    }

    let FinishedNotes { page, taught, left_out } =
        notes::finish(notes, &models, &merged, notation)?;
    for cause in args.options().only.iter().flatten().filter(|cause| !taught.contains(cause)) {
        let advice = models_that_show(*cause, &models)
            .map(|[a, b]| format!("; the built-in example shows it with --models {a},{b}"));
        console::note(format!(
            "{} gets no section: on no example do two of these models diverge for that cause alone{}",
            cause.name(),
            advice.unwrap_or_default()
        ));
    }
    let has_sections = args.only.is_none() || !taught.is_empty();
    ensure!(has_sections, "--only leaves no section, so no report was written");
    if left_out > 0 {
        console::note(format!(
            "--only leaves out {left_out} of your programs, where none of its causes decides alone"
        ));
    }
    OutputFolder::new(&args.out, job).replace_pages(&[page.files(args.format())])?;
    for hunt in hunts.iter().filter(|_| args.json) {
        console::print_unstyled(&hunt.to_json(notation)?)?;
    }
    Ok(status)
}

fn short_hunts(models: &[Model], notation: Notation) -> Vec<SavedHunt> {
    let run = |source, programs| {
        let go_on = |_, _| ControlFlow::Continue(());
        SavedHunt::new(Hunt::run(source, models.to_vec(), Some(programs), Shard::WHOLE, go_on))
    };
    let exhaustive = ProgramSource::Exhaustive { size: SHORT_HUNT_SIZE };
    let random = ProgramSource::suiting(models, notation, DEFAULT_SEED, FeatureShares::USUAL);
    let mut hunts = vec![run(random, SHORT_HUNT_PROGRAMS)];
    if random.notation() == Notation::Scheme {
        hunts.push(run(exhaustive, Programs::new(exhaustive).indices()));
    }
    hunts
}

/// A missing file or a damaged hunt that the user named stops the report. Nothing in a folder does.
fn sort(inputs: &[PathBuf], reader: &ProgramReader<'_>) -> Result<SortedInputs> {
    let mut sorted = SortedInputs::default();
    let is_wanted = |path: &Path| inputs::is_program(path) || has_extension(path, &["json"]);
    let files = inputs.iter().flat_map(|input| inputs::files_of(input, is_wanted));
    for InputFile { path, is_named, usable } in files {
        if let Err(error) = &usable
            && !is_forbidden(error)
        {
            console::note(format!("{error:#}; it is left out"));
            continue;
        }
        let taken = match usable.and_then(|()| reader.text(&path)) {
            Ok(file) if is_named => Ok(sorted.take_named(&path, file)?),
            Ok(file) => sorted.take_found(&path, &file),
            // A pattern such as `*.scm` names a folder's links too.
            Err(error) if is_named && !path.is_symlink() => return Err(error),
            Err(error) => Err(error),
        };
        if let Err(error) = taken {
            console::complain(&error);
            sorted.unread.push(inputs::name_of(&path));
        }
    }
    Ok(sorted)
}

impl SortedInputs {
    fn take_named(&mut self, path: &Path, file: FileText) -> Result<()> {
        self.piped.extend(is_a_stream(path).then(|| seal::checksum(&[&file.text])));
        let after_brace = file.text.trim_start().strip_prefix('{');
        let is_an_object = after_brace.is_some_and(|rest| rest.trim_start().starts_with('"'));
        if inputs::is_named_as_a_hunt(path) || is_an_object {
            self.hunts.push(SavedHunt::from_json(&inputs::name_of(path), &file)?);
        } else {
            self.programs.push((path.to_owned(), is_a_stream(path).then_some(file)));
        }
        Ok(())
    }

    fn take_found(&mut self, path: &Path, file: &FileText) -> Result<()> {
        let name = inputs::name_of(path);
        if SavedHunt::is_meant_by(&file.text) {
            self.hunts.push(SavedHunt::from_json(&name, file)?);
        } else if inputs::is_program(path) {
            self.programs.push((path.to_owned(), None));
        } else {
            console::note(format!("{name} is not a saved hunt; it is left out"));
        }
        Ok(())
    }
}

fn is_forbidden(error: &anyhow::Error) -> bool {
    error.downcast_ref().is_some_and(|it: &io::Error| it.kind() == io::ErrorKind::PermissionDenied)
}
