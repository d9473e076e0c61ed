use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use evaldiff_course::document::Format;
use evaldiff_course::quiz::{Quiz, QuizRequest, quiz};
use evaldiff_course::quiz_formats::{QuizPaper, TaughtModelOnSheet, caveats, why_unfit};
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::counted;
use evaldiff_syntax::Document;
use itertools::Itertools;

use crate::cli::folder::{FileSetName, OutputFolder};
use crate::cli::inputs::{self, InputFile, ProgramReader};
use crate::cli::job::JobChecksum;
use crate::cli::marking::mark;
use crate::cli::options::{
    DEFAULT_SEED, LoadingOptions, ModelOptions, ReadingOptions, ThreadOptions, parse_cause,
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
    /// Ask only about this cause
    #[arg(long, value_name = "CAUSE", value_parser = parse_cause)]
    topic: Option<Cause>,
    /// Set your own programs, or folders of them, in their order
    #[arg(long, value_name = "FILE", num_args = 1..)]
    from: Vec<PathBuf>,
    #[command(flatten)]
    loading: LoadingOptions,
    /// Offer the models' answers to choose from
    #[arg(long)]
    choices: bool,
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
        conflicts_with_all = ["models", "taught", "questions", "topic", "from", "choices", "seed", "format"]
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

pub fn main(args: Args) -> Result<ExitStatus> {
    if let Some(answers) = &args.mark {
        let sheet = args.sheet.as_deref().context(
            "--mark needs --sheet DIR/quiz.json, which `quiz --out DIR` saves; the options that set a quiz are not enough to mark it",
        )?;
        mark(answers, sheet, args.out.as_deref(), args.json)?;
        return Ok(ExitStatus::Fine);
    }
    if let (Some(format), None) = (args.format, &args.out) {
        let is_printed = format == QuizFormat::Gift && !args.json;
        ensure!(is_printed, "this --format needs --out, the folder to write into");
    }
    args.jobs.start_threads()?;
    let quiz = set_quiz(&args)?;
    let naming =
        if args.taught.is_some() { TaughtModelOnSheet::Named } else { TaughtModelOnSheet::Unnamed };
    let paper = QuizPaper { quiz: &quiz, seed: args.seed, naming };
    if let Some(folder) = &args.out {
        write(folder, &paper, args.format.unwrap_or(QuizFormat::Md))?;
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

fn set_quiz(args: &Args) -> Result<Quiz> {
    let (names, documents) = own_programs(args)?;
    let Args { seed, topic, choices: has_choices, .. } = *args;
    let taught = args.taught.map_or_else(|| taught_for_all(&names, &documents), Ok)?;
    let natives = documents.iter().filter_map(|it| Model::native(&it.program));
    let models = args.models.models.clone().unwrap_or_else(|| match topic {
        Some(topic) if topic.is_a_belief() => models_for_belief(topic),
        _ => Model::defaults().into_iter().chain(natives).collect(),
    });
    let models = Model::in_table_order(models.into_iter().chain(args.taught).collect());
    ensure!(models.len() > 1, "a quiz needs at least two models to tell apart");
    ensure!(models.len() <= 64, "a quiz can tell at most 64 models apart");
    if let Some(topic) = topic {
        let (name, choice) = (topic.name(), topic.choice());
        ensure!(
            !models.iter().map(|it| it.choices().get(choice)).all_equal(),
            "these models never diverge on {name}, since they have one rule for `{}`; give others with --models",
            choice.name()
        );
    }
    let questions = args.questions.map(usize::from);
    let lines = |document: &Document| document.sources.files()[0].text.trim_end().lines().count();
    let own_lines: Vec<usize> = documents.iter().map(lines).collect();
    let own = (!args.from.is_empty()).then_some(documents);
    let quiz = quiz(&QuizRequest { models, taught, seed, questions, topic, own, has_choices });
    for &(position, unfit) in &quiz.unfit {
        console::note(format!("{} is left out: {}", names[position], why_unfit(unfit)));
    }
    let set = (0..names.len()).filter(|&at| quiz.unfit.iter().all(|&(unfit, _)| unfit != at));
    for (position, question) in set.zip(&quiz.questions) {
        if lines(&question.document) != own_lines[position] {
            let name = &names[position];
            console::note(format!(
                "{name} is set without its comments, so its lines are numbered afresh"
            ));
        }
    }
    let found = quiz.questions.len();
    ensure!(found > 0 || args.from.is_empty(), "none of these programs can be set");
    if found == 0 && (questions.is_some() || topic.is_some()) {
        let on_topic = if topic.is_some() { " on this topic" } else { "" };
        bail!("no teachable program was found that parts these models{on_topic}");
    }
    if let Some(wanted) = questions.filter(|&wanted| found < wanted) {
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
    Ok(quiz)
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

fn write(path: &Path, paper: &QuizPaper<'_>, format: QuizFormat) -> Result<()> {
    let page_format = match format {
        QuizFormat::Md | QuizFormat::Gift => Format::Markdown,
        QuizFormat::Html => Format::Html,
        QuizFormat::Latex => Format::Latex,
    };
    let sheet = match format {
        QuizFormat::Gift => vec![("quiz.gift".to_owned(), paper.gift())],
        _ => paper.sheet(page_format).files(page_format),
    };
    let saved = serde_json::to_string(&SavedQuiz::of(paper))?;
    // A class may have taken the last sheet, so any other questions make another job.
    let mut folder = OutputFolder::new(path, JobChecksum::of("quiz").with(&saved));
    let saved = vec![(saved_quiz::FILE_NAME.to_owned(), saved)];
    folder.replace_pages(&[sheet, paper.key().files(page_format), saved])?;
    // Another quiz in another format would pass for the one that quiz.json marks.
    let is_of_another_quiz = |old: &FileSetName| {
        !old.is_of_this_job && matches!(old.kind.split_once('.'), Some(("quiz" | "key", _)))
    };
    folder.remove_leftovers(&["md", "html", "tex", "gift", "svg"], is_of_another_quiz)
}
