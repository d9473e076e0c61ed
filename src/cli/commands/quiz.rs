use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use evaldiff_course::document::{File, Format};
use evaldiff_course::quiz::diagrams::{DiagramQuiz, DiagramRequest, StepChoice, diagram_quiz};
use evaldiff_course::quiz::own::UnfitReason;
use evaldiff_course::quiz::{Points, Quiz, QuizRequest, quiz};
use evaldiff_course::quiz_formats::{
    DiagramPaper, FrontMatter, QuizPaper, TaughtModelOnSheet, caveats, why_unfit,
};
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::counted;
use evaldiff_syntax::Document;
use itertools::Itertools;

use crate::cli::folder::{FileSetName, OutputFolder};
use crate::cli::inputs::{self, InputFile, ProgramReader};
use crate::cli::job::JobChecksum;
use crate::cli::marking::mark;
use crate::cli::options::{
    DEFAULT_SEED, LanguageOptions, LoadingOptions, ModelOptions, ReadingOptions, ThreadOptions,
    parse_cause,
};
use crate::cli::saved_quiz::{self, SavedQuiz};
use crate::cli::{ExitStatus, console};

/// Set a quiz that tells the models apart, with a worked key, or mark a class's answers to one
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff quiz
  evaldiff quiz --models students --questions 12 --choices --format html --out week3
  evaldiff quiz --mark answers.csv --sheet week3/quiz.json
  evaldiff quiz --for rec-env --topic redefinition --questions 3 --format latex --out exam
  evaldiff quiz --diagrams --for frames --from counter.scm --at line:7 --format latex --out exam
  evaldiff quiz --from examples/ --format gift --out moodle")]
pub struct Args {
    #[command(flatten)]
    models: ModelOptions,
    /// The model that you teach, which the sheet then names [default: that of the programs' own language, or scheme, unnamed]
    #[arg(long = "for", value_name = "MODEL")]
    taught: Option<Model>,
    /// How many questions [default: the fewest that separate the models, or all of your own]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=50))]
    questions: Option<u8>,
    /// Ask only about these causes, with the questions spread over them
    #[arg(long, value_name = "CAUSE", value_parser = parse_cause, value_delimiter = ',')]
    topic: Vec<Cause>,
    /// Set your own programs, or folders of them, in their order
    #[arg(long, value_name = "FILE", num_args = 1..)]
    from: Vec<PathBuf>,
    #[command(flatten)]
    loading: LoadingOptions,
    /// Offer the models' answers to choose from
    #[arg(long)]
    choices: bool,
    #[command(flatten)]
    languages: LanguageOptions,
    /// Ask for each program's environment at one step, in a figure to fill in
    #[arg(long, conflicts_with_all = ["models", "topic", "choices", "languages"])]
    diagrams: bool,
    /// The step of your own programs' diagrams, for all or for each: `line:N`, a number from `trace`, `end` or `auto`
    #[arg(long, value_name = "STEP", value_parser = parse_step, value_delimiter = ',', requires = "diagrams", requires = "from")]
    at: Vec<StepChoice>,
    /// The heading of the sheet and the key
    #[arg(long, value_name = "TEXT", value_parser = parse_title)]
    title: Option<String>,
    /// What a question is worth: one whole number for all, or one for each
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = clap::value_parser!(Points).range(0..=1000))]
    points: Vec<Points>,
    /// Each seed gives another sheet
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// Mark the answers in this CSV file or workbook
    #[arg(long, value_name = "FILE")]
    mark: Option<PathBuf>,
    /// With --mark, the quiz.json that --out saved beside the sheet
    #[arg(
        long,
        value_name = "FILE",
        requires = "mark",
        conflicts_with_all = ["models", "taught", "questions", "topic", "from", "choices", "seed", "format", "diagrams", "at", "title", "points", "languages"]
    )]
    sheet: Option<PathBuf>,
    /// Write the sheet, the key and quiz.json, or the marks, as files into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The format of those files; gift, for Moodle, needs no --out [default: md]
    #[arg(long, value_enum)]
    format: Option<QuizFormat>,
    #[command(flatten)]
    jobs: ThreadOptions,
    /// Print the quiz, or the marks, as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum QuizFormat {
    Md,
    Html,
    Latex,
    Gift,
}

impl QuizFormat {
    /// The format of the key, and of any sheet that is a page.
    fn of_pages(self) -> Format {
        match self {
            QuizFormat::Md | QuizFormat::Gift => Format::Markdown,
            QuizFormat::Html => Format::Html,
            QuizFormat::Latex => Format::Latex,
        }
    }
}

fn parse_step(text: &str) -> Result<StepChoice, &'static str> {
    let number = |digits: &str| digits.parse().ok().filter(|&it: &usize| it > 0);
    let step = match text.trim() {
        "end" => Some(StepChoice::End),
        "auto" => Some(StepChoice::Instructive),
        text => match text.strip_prefix("line:") {
            Some(line) => number(line).map(StepChoice::Line),
            None => number(text).map(StepChoice::Step),
        },
    };
    step.ok_or("give `line:N`, a step's number from `evaldiff trace`, `end` or `auto`")
}

fn parse_title(text: &str) -> Result<String, &'static str> {
    let title = text.split_whitespace().join(" ");
    let fits = (1..=200).contains(&title.chars().count());
    fits.then_some(title).ok_or("a title has 1 to 200 characters")
}

pub fn main(args: Args) -> Result<ExitStatus> {
    if let Some(answers) = &args.mark {
        let sheet = args.sheet.as_deref().context(
            "--mark needs --sheet DIR/quiz.json, which `quiz --out DIR` saves; the options that set a quiz are not enough to mark it",
        )?;
        mark(answers, sheet, args.out.as_deref(), args.json)?;
        return Ok(ExitStatus::Fine);
    }
    ensure!(
        !args.diagrams || args.format != Some(QuizFormat::Gift),
        "GIFT cannot hold a figure to fill in; with --diagrams, --format is md, latex or html"
    );
    if let (Some(format), None) = (args.format, &args.out) {
        let is_printed = format == QuizFormat::Gift && !args.json;
        ensure!(is_printed, "this --format needs --out, the folder to write into");
    }
    args.jobs.start_threads()?;
    if args.diagrams {
        return give_diagrams(&args).map(|()| ExitStatus::Fine);
    }
    let quiz = set_quiz(&args)?;
    let paper = QuizPaper { quiz: &quiz, front: &front_matter(&args, quiz.questions.len())? };
    if let Some(folder) = &args.out {
        let format = args.format.unwrap_or(QuizFormat::Md);
        let pages = format.of_pages();
        let sheet = match format {
            QuizFormat::Gift => vec![("quiz.gift".to_owned(), paper.gift())],
            _ => paper.sheet(pages).files(pages),
        };
        write(folder, sheet, paper.key().files(pages), &SavedQuiz::of(&paper))?;
    }
    match (args.json, &args.out, args.format) {
        (true, ..) => console::print_json(&SavedQuiz::of(&paper))?,
        (_, Some(_), _) => {}
        (.., Some(_)) => {
            console::print_unstyled(&paper.gift())?;
            console::note("--mark needs the quiz.json that --out would save");
        }
        (.., None) => return Ok(console::print(&paper.text()).map(|()| ExitStatus::Fine)?),
    }
    if args.format == Some(QuizFormat::Gift) {
        if !args.points.is_empty() {
            console::note("GIFT cannot hold points, so set them in Moodle; --mark counts them");
        }
        for number in paper.essays_in_gift() {
            console::note(format!(
                "question {number} is an essay, since Moodle cannot match its answer exactly; mark it with --mark, or use --choices"
            ));
        }
    }
    for caveat in caveats(&quiz) {
        console::note(caveat.to_string());
    }
    Ok(ExitStatus::Fine)
}

fn give_diagrams(args: &Args) -> Result<()> {
    let quiz = set_diagrams(args)?;
    let paper = DiagramPaper { quiz: &quiz, front: &front_matter(args, quiz.questions.len())? };
    let saved = SavedQuiz::of_diagrams(&paper);
    if let Some(folder) = &args.out {
        let format = args.format.unwrap_or(QuizFormat::Md).of_pages();
        write(folder, paper.sheet().files(format), paper.key().files(format), &saved)?;
    }
    if args.json {
        console::print_json(&saved)?;
    } else if args.out.is_none() {
        console::print(&paper.text())?;
        console::note("--out DIR writes the sheet and the key with their figures");
    }
    Ok(())
}

fn front_matter(args: &Args, questions: usize) -> Result<FrontMatter> {
    let naming =
        if args.taught.is_some() { TaughtModelOnSheet::Named } else { TaughtModelOnSheet::Unnamed };
    let points = one_for_each("--points", &args.points, questions, "question")?;
    let (title, languages) = (args.title.clone(), args.languages.chosen());
    Ok(FrontMatter { seed: args.seed, naming, title, points, languages })
}

/// The values of an option that takes one for all of `count` things or one for each, if it is given.
fn one_for_each<T: Copy>(
    option: &str,
    given: &[T],
    count: usize,
    noun: &str,
) -> Result<Option<Vec<T>>> {
    match *given {
        [] => Ok(None),
        [only] => Ok(Some(vec![only; count])),
        _ if given.len() == count => Ok(Some(given.to_vec())),
        _ => bail!(
            "{option} has {} values for {}; give one for all, or one for each",
            given.len(),
            counted(count, noun)
        ),
    }
}

fn set_diagrams(args: &Args) -> Result<DiagramQuiz> {
    let (names, documents) = own_programs(args)?;
    let taught = args.taught.map_or_else(|| taught_for_all(&names, &documents), Ok)?;
    ensure!(
        !taught.substitutes(),
        "{taught} works by substitution, and has no environments to draw; give --for another model, such as frames or box-env"
    );
    let steps = one_for_each("--at", &args.at, documents.len(), "program")?;
    let steps = steps.unwrap_or_else(|| vec![StepChoice::Instructive; documents.len()]);
    let own_lines = documents.iter().map(lines).collect_vec();
    let own = (!args.from.is_empty()).then(|| documents.into_iter().zip(steps).collect());
    let questions = args.questions.map(usize::from);
    let quiz = diagram_quiz(&DiagramRequest { taught, seed: args.seed, questions, own });
    note_changes(&names, &own_lines, &quiz.unfit, quiz.questions.iter().map(|it| &it.document));
    let found = quiz.questions.len();
    ensure!(found > 0 || args.from.is_empty(), "none of these programs can be set");
    ensure!(
        found > 0,
        "no teachable program was found with a diagram under {taught}; give your own with --from"
    );
    note_shortfall(args, found);
    Ok(quiz)
}

fn set_quiz(args: &Args) -> Result<Quiz> {
    let (names, documents) = own_programs(args)?;
    let Args { seed, choices: has_choices, .. } = *args;
    let topics = args.topic.iter().copied().unique().collect_vec();
    let taught = args.taught.map_or_else(|| taught_for_all(&names, &documents), Ok)?;
    let natives = documents.iter().filter_map(|it| Model::native(&it.program));
    let models = args.models.models.clone().unwrap_or_else(|| {
        let beliefs = topics.iter().copied().filter(|it| it.is_a_belief());
        let mut models = beliefs.flat_map(models_for_belief).collect_vec();
        if topics.is_empty() || topics.iter().any(|it| !it.is_a_belief()) {
            models.extend(Model::defaults().into_iter().chain(natives));
        }
        models
    });
    let models = Model::in_table_order(models.into_iter().chain(args.taught).collect());
    ensure!(models.len() > 1, "a quiz needs at least two models to tell apart");
    ensure!(models.len() <= 64, "a quiz can tell at most 64 models apart");
    for topic in &topics {
        let (name, choice) = (topic.name(), topic.choice());
        ensure!(
            !models.iter().map(|it| it.choices().get(choice)).all_equal(),
            "these models never diverge on {name}, since they have one rule for `{}`; give others with --models",
            choice.name()
        );
    }
    let questions = args.questions.map(usize::from);
    if let Some(too_few) = questions.filter(|&it| it < topics.len()) {
        bail!("{} cannot cover {} topics", counted(too_few, "question"), topics.len());
    }
    let own_lines = documents.iter().map(lines).collect_vec();
    let own = (!args.from.is_empty()).then_some(documents);
    let request = QuizRequest { models, taught, seed, questions, topics, own, has_choices };
    let (quiz, topics) = (quiz(&request), &request.topics);
    note_changes(&names, &own_lines, &quiz.unfit, quiz.questions.iter().map(|it| &it.document));
    let found = quiz.questions.len();
    ensure!(found > 0 || args.from.is_empty(), "none of these programs can be set");
    if found == 0 && (questions.is_some() || !topics.is_empty()) {
        let on_topic = match topics.len() {
            0 => "",
            1 => " on this topic",
            _ => " on these topics",
        };
        bail!("no teachable program was found on which these models diverge{on_topic}");
    }
    for topic in topics.iter().filter(|&&it| quiz.questions.iter().all(|set| set.cause != Some(it)))
    {
        console::note(format!("the sheet has no question on {}", topic.name()));
    }
    note_shortfall(args, found);
    Ok(quiz)
}

fn lines(document: &Document) -> usize {
    document.sources.files()[0].text.trim_end().lines().count()
}

/// Says which of the instructor's programs are left out, and which are `set` with fewer lines than they had.
fn note_changes<'d>(
    names: &[String],
    own_lines: &[usize],
    unfit: &[(usize, UnfitReason)],
    set: impl Iterator<Item = &'d Document>,
) {
    for &(position, reason) in unfit {
        console::note(format!("{} is left out: {}", names[position], why_unfit(reason)));
    }
    let positions = (0..names.len()).filter(|&at| unfit.iter().all(|&(unfit, _)| unfit != at));
    for (position, document) in positions.zip(set) {
        if lines(document) != own_lines[position] {
            let name = &names[position];
            console::note(format!(
                "{name} is set without its comments, so its lines are numbered afresh"
            ));
        }
    }
}

fn note_shortfall(args: &Args, found: usize) {
    if let Some(wanted) = args.questions.filter(|&wanted| found < wanted.into()) {
        let why = if args.from.is_empty() {
            "no more were found that differ from these"
        } else {
            "there are no more programs"
        };
        console::note(format!(
            "the sheet has {}, and not {wanted}: {why}",
            counted(found, "question")
        ));
    }
}

/// A sheet has one taught model, so without `--for` its programs must agree on which that is.
fn taught_for_all(names: &[String], documents: &[Document]) -> Result<Model> {
    let taught_for = |document: &Document| Model::taught_for(&document.program);
    let taught = documents.first().map_or_else(Model::standard, taught_for);
    if let Some(other) = documents.iter().position(|it| taught_for(it) != taught) {
        bail!(
            "{} and {} are in different languages; set a quiz for each, or name the taught model with --for",
            names[0],
            names[other]
        );
    }
    Ok(taught)
}

/// The students' models, or for a belief that none of them holds, standard Scheme with it and without.
fn models_for_belief(topic: Cause) -> Vec<Model> {
    let believes = |model: &Model| topic.is_believed_by(model.choices());
    if Model::students().iter().any(believes) {
        return Model::students();
    }
    let standard = Model::standard();
    standard.with_each_belief().into_iter().filter(believes).chain([standard]).collect()
}

/// The programs of `--from`, and their names. A file that was named must be read. One in a folder is only
/// noted if it is not.
fn own_programs(args: &Args) -> Result<(Vec<String>, Vec<Document>)> {
    let reading = ReadingOptions { loading: args.loading.clone(), ..ReadingOptions::default() };
    let reader = ProgramReader::for_pages(&args.from, &reading)?;
    let mut programs = Vec::new();
    for InputFile { path, is_named, usable } in inputs::programs_among(&args.from) {
        match usable.and_then(|()| reader.load(Some(&path))) {
            Ok(document) => programs.push((inputs::name_of(&path), document)),
            Err(error) if is_named => return Err(error),
            Err(error) => console::note(format!("{} is left out: {error:#}", path.display())),
        }
    }
    Ok(programs.into_iter().unzip())
}

fn write(path: &Path, sheet: Vec<File>, key: Vec<File>, saved: &SavedQuiz) -> Result<()> {
    let saved = serde_json::to_string(saved)?;
    // A class may have taken the last sheet, so any other questions make another job.
    let mut folder = OutputFolder::new(path, JobChecksum::of("quiz").with(&saved));
    let saved = vec![(saved_quiz::FILE_NAME.to_owned(), saved)];
    folder.replace_pages(&[sheet, key, saved])?;
    // Another quiz in another format would pass for the one that quiz.json marks.
    let is_of_another_quiz = |old: &FileSetName| {
        !old.is_of_this_job && matches!(old.kind.split_once('.'), Some(("quiz" | "key", _)))
    };
    folder.remove_leftovers(&["md", "html", "tex", "gift", "svg"], is_of_another_quiz)
}
