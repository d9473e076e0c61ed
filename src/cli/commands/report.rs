use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use evaldiff_course::notes::{
    Edition, Example, ExampleSource, FinishedNotes, HuntRecord, NotesBuilder, Options,
};
use evaldiff_course::playground::PlaygroundAddress;
use evaldiff_oracle::{Cause, Model};
use evaldiff_search::hunt::{Hunt, ProgramSource, Programs, Shard};
use evaldiff_syntax::{FileText, Notation};

use crate::cli::access::ResultsAudience;
use crate::cli::folder::OutputFolder;
use crate::cli::inputs::{self, InputFile, ProgramReader};
use crate::cli::job::{JobChecksum, is_a_stream};
use crate::cli::options::{
    DEFAULT_SEED, FigureOptions, ModelOptions, NotationOption, PageFormat, ReadingOptions,
    ThreadOptions, has_extension, parse_cause,
};
use crate::cli::saved::SavedHunt;
use crate::cli::{ExitStatus, console, notes, seal};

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
  evaldiff report lecture/ --playground https://example.edu/cs101/evaldiff/
  evaldiff report part1.json part2.json --out notes
  evaldiff report submissions/ --allow-load lib --out feedback

The main file is index.md, index.html or report.tex. With no input, a short hunt is run.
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
    /// Write only the sections on these causes
    #[arg(long, value_name = "CAUSE,...", value_delimiter = ',', value_parser = parse_cause)]
    only: Option<Vec<Cause>>,
    /// Leave out the appendix of counts, smallest programs and commands
    #[arg(long)]
    handout: bool,
    /// Put a link under each program that runs it on the page at this address
    #[arg(long, value_name = "URL")]
    playground: Option<PlaygroundAddress>,
    #[command(flatten)]
    figures: FigureOptions,
    #[command(flatten)]
    models: ModelOptions,
    #[command(flatten)]
    reading: ReadingOptions,
    #[command(flatten)]
    jobs: ThreadOptions,
    /// Also print each hunt, with its shards merged, as a JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    fn job(&self) -> JobChecksum {
        let is_in_ml = matches!(self.reading.syntax, Some(NotationOption::Ml));
        JobChecksum::of("report")
            .with_programs(&self.inputs, &self.reading, &self.out)
            .with_each(&self.title)
            .with_each(self.only.iter().flatten().map(|cause| cause.name()))
            .with_each([self.handout, is_in_ml])
    }

    fn options(&self) -> Options {
        let in_order = |asked: &Vec<Cause>| {
            Cause::ALL.iter().copied().filter(|it| asked.contains(it)).collect()
        };
        Options {
            format: self.format.into(),
            title: self.title.clone().filter(|title| !title.trim().is_empty()),
            only: self.only.as_ref().map(in_order),
            edition: if self.handout { Edition::Handout } else { Edition::Full },
            trim: self.figures.trim(),
            playground: self.playground.clone(),
        }
    }
}

/// The inputs, sorted. Hunts are read first, because they say which models to use.
#[derive(Default)]
struct SortedInputs {
    hunts: Vec<SavedHunt>,
    /// A program is read again in its turn, unless it came from a pipe and its text is here.
    programs: Vec<(PathBuf, Option<FileText>)>,
    unread: Vec<String>,
    /// The checksum of each input that came from a pipe.
    piped: Vec<String>,
}

pub(in crate::cli) fn main(args: Args) -> Result<ExitStatus> {
    ensure!(
        !matches!(args.format, PageFormat::Latex)
            || args.playground.iter().all(PlaygroundAddress::is_absolute),
        "a PDF needs the whole address in --playground, starting with https:// or http://"
    );
    args.jobs.start_threads()?;
    let reader = ProgramReader::new(&args.inputs, &args.reading, ResultsAudience::InPages)?;
    let SortedInputs { hunts, programs, mut unread, piped } = sort(&args.inputs, &reader)?;
    let mut hunts = SavedHunt::merge(hunts)?;
    let models =
        hunts.first().map_or_else(|| args.models.or_defaults(), |first| first.hunt.models.clone());
    if let (Some(first), Some(asked)) = (hunts.first(), &args.models.models) {
        ensure!(
            // A hunt of `all` may have been saved by a release that had fewer rows.
            asked.0 == models || asked.0 == Model::all() && models == Model::of_scheme(),
            "{} was made with other models than --models names; leave --models out",
            first.name
        );
    }
    let job = args.job().with_each(&models).with_each(piped);
    let (limits, options) = (args.reading.limits(), args.reading.words());
    let (mut notes, mut has_programs) = (NotesBuilder::new(&models, args.options()), false);
    for (path, file) in programs {
        let file = file.map_or_else(|| inputs::read(&path).map(|it| inputs::decode(&it)), Ok);
        match file.and_then(|file| reader.parse(&path, &file)) {
            Ok(document) => {
                let origin = ExampleSource::File {
                    name: inputs::name_of(Some(&path)),
                    options: options.clone(),
                };
                notes.add(&Example { document, limits, origin });
                has_programs = true;
            }
            Err(error) => {
                console::complain(&error);
                unread.push(inputs::name_of(Some(&path)));
            }
        }
    }
    if !args.inputs.is_empty() {
        ensure!(
            has_programs || !hunts.is_empty(),
            "no input could be read, so no report was written"
        );
    } else if args.reading.expressions.is_empty() {
        hunts = short_hunts(&models, args.reading.syntax.map_or(Notation::Scheme, Notation::from));
    } else {
        notes.add(&Example {
            document: reader.load(None)?,
            limits,
            origin: ExampleSource::Expression,
        });
    }
    let status = if unread.is_empty() { ExitStatus::Fine } else { ExitStatus::BadInput };
    notes.unread = unread;
    let merged: Vec<&Hunt> = hunts.iter().map(|saved| &saved.hunt).collect();
    for caveat in merged.iter().filter_map(|hunt| HuntRecord::of(hunt).caveat) {
        console::note(&caveat);
    }
    let notation = args.reading.syntax.map_or(Notation::Scheme, Notation::from);
    let FinishedNotes { page, taught, left_out } =
        notes::finish(notes, &models, &merged, notation)?;
    for cause in args.options().only.iter().flatten().filter(|cause| !taught.contains(cause)) {
        console::note(&format!(
            "{} gets no section: it alone parts no two of these models on any example",
            cause.name()
        ));
    }
    ensure!(
        args.only.is_none() || !taught.is_empty(),
        "--only leaves no section, so no report was written"
    );
    if left_out > 0 {
        console::note(&format!(
            "--only leaves out {left_out} of your programs, where none of its causes decides alone"
        ));
    }
    OutputFolder::new(&args.out, job).replace_pages(&[page.files(args.format.into())])?;
    for hunt in hunts.iter().filter(|_| args.json) {
        console::print_line(&hunt.to_json(notation)?)?;
    }
    Ok(status)
}

fn short_hunts(models: &[Model], notation: Notation) -> Vec<SavedHunt> {
    let run = |(source, programs)| {
        SavedHunt::new(Hunt::run(source, models.to_vec(), Some(programs), Shard::WHOLE, |_, _| {
            ControlFlow::Continue(())
        }))
    };
    let exhaustive = ProgramSource::Exhaustive { size: SHORT_HUNT_SIZE };
    let random = ProgramSource::suiting(models, notation, DEFAULT_SEED);
    let mut hunts = vec![run((random, SHORT_HUNT_PROGRAMS))];
    if random.notation() == Notation::Scheme {
        hunts.push(run((exhaustive, Programs::new(exhaustive).indices())));
    }
    hunts
}

/// A missing file or a damaged hunt that the user named stops the report. Nothing in a folder does.
fn sort(inputs: &[PathBuf], reader: &ProgramReader<'_>) -> Result<SortedInputs> {
    let mut sorted = SortedInputs::default();
    let is_wanted = |path: &Path| inputs::is_program(path) || has_extension(path, &["json"]);
    for input in inputs {
        for entry in inputs::entries_of(input, is_wanted) {
            match entry {
                InputFile::Unusable(path, error) if is_forbidden(&error) => {
                    sorted.refuse(&path, &error)
                }
                InputFile::Unusable(_, error) => {
                    console::note(&format!("{error:#}; it is left out"))
                }
                InputFile::Named(path) if !path.is_symlink() => {
                    sorted.take_named(&path, reader.text(&path)?)?
                }
                // A pattern such as `*.scm` names a folder's links too.
                InputFile::Named(path) => match reader.text(&path) {
                    Ok(file) => sorted.take_named(&path, file)?,
                    Err(error) => sorted.refuse(&path, &error),
                },
                InputFile::InFolder(path) => {
                    if let Err(error) =
                        reader.text(&path).and_then(|file| sorted.take_found(path.clone(), &file))
                    {
                        sorted.refuse(&path, &error);
                    }
                }
            }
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
            self.hunts.push(SavedHunt::from_json(&inputs::name_of(Some(path)), &file)?);
        } else {
            self.programs.push((path.to_owned(), is_a_stream(path).then_some(file)));
        }
        Ok(())
    }

    fn take_found(&mut self, path: PathBuf, file: &FileText) -> Result<()> {
        let name = inputs::name_of(Some(&path));
        if SavedHunt::is_meant_by(&file.text) {
            self.hunts.push(SavedHunt::from_json(&name, file)?);
        } else if inputs::is_program(&path) {
            self.programs.push((path, None));
        } else {
            console::note(&format!("{name} is not a saved hunt; it is left out"));
        }
        Ok(())
    }

    fn refuse(&mut self, path: &Path, error: &anyhow::Error) {
        console::complain(error);
        self.unread.push(inputs::name_of(Some(path)));
    }
}

fn is_forbidden(error: &anyhow::Error) -> bool {
    error.downcast_ref().is_some_and(|it: &io::Error| it.kind() == io::ErrorKind::PermissionDenied)
}
