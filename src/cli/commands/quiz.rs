use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use evaldiff_oracle::quiz::{Quiz, Request, quiz};
use evaldiff_oracle::{Cause, Model};
use evaldiff_render::counted;
use evaldiff_render::document::{File, Format};
use evaldiff_render::notes::shell_word;
use evaldiff_render::quiz::marks::{self, Student};
use evaldiff_render::quiz::{Naming, Paper, Replies, caveats, why_unfit};
use evaldiff_syntax::Program;

use crate::cli::folder::Folder;
use crate::cli::inputs::{self, Entry, Reader};
use crate::cli::options::{DEFAULT_SEED, Jobs, Models, Reading, parse_cause};
use crate::cli::outputs::Draft;
use crate::cli::{Status, console, json, spreadsheet};

/// Set a quiz that tells the models apart, with a worked key, or mark a class's answers to one
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff quiz
  evaldiff quiz --models students --questions 12 --choices --format html --out week3
  evaldiff quiz --models students --questions 12 --mark answers.csv
  evaldiff quiz --for rec-env --topic redefinition --questions 3 --format latex --out exam
  evaldiff quiz --from examples/ --format gift > moodle.gift")]
pub struct Args {
    #[command(flatten)]
    models: Models,
    /// The model that you teach, which the sheet then names [default: that of the programs' own language, or scheme, unnamed]
    #[arg(long = "for", value_name = "MODEL")]
    taught: Option<Model>,
    /// How many questions [default: the fewest that separate the models]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=50))]
    questions: Option<u8>,
    /// Ask only about this cause
    #[arg(long, value_name = "CAUSE", value_parser = parse_cause)]
    topic: Option<Cause>,
    /// Choose among your own programs, or folders of them
    #[arg(long, value_name = "FILE", num_args = 1..)]
    from: Vec<PathBuf>,
    /// Offer the models' answers to choose from
    #[arg(long)]
    choices: bool,
    /// Each seed gives another sheet
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// Mark the answers in this spreadsheet, to the sheet that the other options give
    #[arg(long, value_name = "CSV", conflicts_with = "format")]
    mark: Option<PathBuf>,
    /// Write the sheet and the key, or the marks, as files into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The format of those files; gift, for Moodle, needs no --out [default: md]
    #[arg(long, value_enum)]
    format: Option<QuizFormat>,
    #[command(flatten)]
    jobs: Jobs,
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

pub(in crate::cli) fn main(args: Args) -> Result<Status> {
    let is_printed = args.format.is_none_or(|it| it == QuizFormat::Gift && !args.json);
    ensure!(
        args.out.is_some() || is_printed,
        "this --format needs --out, the folder to write into"
    );
    args.jobs.start_threads()?;
    let answers = args
        .mark
        .as_deref()
        .map(|path| Ok::<_, anyhow::Error>((path, inputs::read(path)?)))
        .transpose()?;
    let quiz = set(&args)?;
    if let Some((path, bytes)) = answers {
        return mark(&args, &quiz, path, &bytes);
    }
    let paper = Paper {
        quiz: &quiz,
        seed: args.seed,
        replies: if args.choices { Replies::Chosen } else { Replies::Written },
        naming: if args.taught.is_some() { Naming::Named } else { Naming::Unnamed },
        command: args.command(),
    };
    if let Some(folder) = &args.out {
        Folder::replace_pages(folder, &files(&paper, args.format.unwrap_or(QuizFormat::Md)))?;
    }
    match (args.json, &args.out, args.format) {
        (true, ..) => console::print_json(&json::quiz::Quiz::of(&paper))?,
        (_, Some(_), _) => {}
        (.., Some(_)) => console::print_line(&paper.gift())?,
        (.., None) => return Ok(console::print(&paper.text()).map(|()| Status::Fine)?),
    }
    for caveat in caveats(&quiz) {
        console::note(&caveat);
    }
    Ok(Status::Fine)
}

fn set(args: &Args) -> Result<Quiz> {
    let (names, programs): (Vec<String>, Vec<Program>) =
        own_programs(&args.from)?.into_iter().unzip();
    let taught = args.taught.map_or_else(|| taught_for_all(&names, &programs), Ok)?;
    let models = args.models.given().unwrap_or_else(|| match args.topic {
        Some(topic) if topic.is_a_belief() => models_for_belief(topic),
        _ => [Model::defaults(), programs.iter().filter_map(Model::native).collect()].concat(),
    });
    let models = Model::in_table_order(models.into_iter().chain(args.taught).collect());
    ensure!(models.len() > 1, "a quiz needs at least two models to tell apart");
    ensure!(models.len() <= 64, "a quiz can tell at most 64 models apart");
    if let Some(topic) = args.topic {
        let (name, choice) = (topic.name(), topic.choice());
        let setting = |model: &Model| model.choices().get(choice);
        ensure!(
            models.iter().any(|it| setting(it) != setting(&models[0])),
            "these models never part on {name}, since they have one rule for `{}`; give others with --models",
            choice.name()
        );
    }
    let questions = args.questions.map(usize::from);
    let own = (!args.from.is_empty()).then_some(programs);
    let quiz =
        quiz(&Request { models, taught, seed: args.seed, questions, topic: args.topic, own });
    for &(position, unfit) in &quiz.unfit {
        console::note(&format!("{} is left out: {}", names[position], why_unfit(unfit)));
    }
    let found = quiz.questions.len();
    if found == 0 && (questions.is_some() || args.topic.is_some() || !args.from.is_empty()) {
        bail!(
            "no teachable program was found that parts these models{}",
            if args.topic.is_some() { " on this topic" } else { "" }
        );
    }
    if let Some(wanted) = questions.filter(|&wanted| found < wanted) {
        console::note(&format!(
            "the sheet has {}, and not {wanted}: no more were found that differ from these",
            counted(found, "question")
        ));
    }
    Ok(quiz)
}

/// A sheet has one taught model, so without `--for` its programs must agree on which that is.
fn taught_for_all(names: &[String], programs: &[Program]) -> Result<Model> {
    let taught = programs.first().map_or_else(Model::standard, Model::taught_for);
    if let Some(other) = programs.iter().position(|it| Model::taught_for(it) != taught) {
        bail!(
            "{} and {} are in different languages; set a quiz for each, or name the taught model with --for",
            names[0],
            names[other]
        );
    }
    Ok(taught)
}

/// The students' models, or for a belief that has no row among them, standard Scheme with it and without.
fn models_for_belief(topic: Cause) -> Vec<Model> {
    let believes = |model: &Model| topic.is_believed_by(model.choices());
    if Model::students().iter().any(believes) {
        return Model::students();
    }
    let standard = Model::standard();
    standard.with_each_belief().into_iter().filter(believes).chain([standard]).collect()
}

/// A file that was named must be read. One in a folder is only noted if it is not.
fn own_programs(inputs: &[PathBuf]) -> Result<Vec<(String, Program)>> {
    let (reading, mut programs) = (Reading::default(), Vec::new());
    let reader = Reader::new(inputs, &reading);
    for entry in inputs.iter().flat_map(|input| inputs::entries_of(input, inputs::is_program)) {
        let (path, document) = match entry {
            Entry::Named(path) => (path.clone(), Ok(reader.load(Some(&path))?)),
            Entry::InFolder(path) => (path.clone(), reader.load(Some(&path))),
            Entry::Unusable(path, error) => (path, Err(error)),
        };
        match document {
            Ok(document) => programs.push((inputs::name_of(Some(&path)), document.program)),
            Err(error) => console::note(&format!("{} is left out: {error:#}", path.display())),
        }
    }
    Ok(programs)
}

fn files(paper: &Paper<'_>, format: QuizFormat) -> [Vec<File>; 2] {
    let page_format = match format {
        QuizFormat::Md | QuizFormat::Gift => Format::Markdown,
        QuizFormat::Html => Format::Html,
        QuizFormat::Latex => Format::Latex,
    };
    let sheet = match format {
        QuizFormat::Gift => vec![("quiz.gift".to_owned(), paper.gift())],
        _ => paper.sheet(page_format).files(page_format),
    };
    [sheet, paper.key().files(page_format)]
}

fn mark(args: &Args, quiz: &Quiz, path: &Path, bytes: &[u8]) -> Result<Status> {
    ensure!(!quiz.questions.is_empty(), "this quiz has no questions to mark");
    let scripts = spreadsheet::read(bytes, quiz.questions.len())
        .with_context(|| format!("cannot mark {}", inputs::name_of(Some(path))))?;
    let student = |script: spreadsheet::Script| {
        let responses: Vec<_> = quiz
            .questions
            .iter()
            .zip(&script.answers)
            .map(|(it, text)| it.response(text))
            .collect();
        Student { name: script.name, mark: quiz.mark(&responses), responses }
    };
    let class: Vec<Student> = scripts.into_iter().map(student).collect();
    if let Some(folder) = &args.out {
        for (name, rows) in ["marks.csv", "totals.csv"].into_iter().zip(marks::rows(quiz, &class)) {
            let path = folder.join(name);
            Draft::start(&path)?.finish_table(&spreadsheet::written(&rows)?)?;
            console::note(&format!("wrote {}", path.display()));
        }
    }
    if args.json {
        console::print_json(&json::quiz::Marks::of(quiz, args.seed, &class))?;
    } else {
        console::print(&marks::text(quiz, &class))?;
    }
    let [fitted, answered] = [|it: &Student| it.mark.fitted, |it: &Student| it.mark.answered]
        .map(|count| class.iter().map(count).sum::<usize>());
    if 2 * fitted < answered {
        console::note(
            "most of these answers fit no model; were the options the ones that the sheet was made with?",
        );
    }
    Ok(Status::Fine)
}

impl Args {
    /// The options that decide which questions are set.
    fn command(&self) -> String {
        let mut words = vec!["evaldiff quiz".to_owned()];
        let models = self.models.models.as_ref().map(|list| {
            Model::as_option(&list.0).unwrap_or_else(|| {
                list.0.iter().map(Model::to_string).collect::<Vec<_>>().join(",")
            })
        });
        words.extend(models.map(|models| format!("--models {models}")));
        words.extend(self.taught.map(|model| format!("--for {model}")));
        words.extend(self.questions.map(|count| format!("--questions {count}")));
        words.extend(self.topic.map(|cause| format!("--topic {}", cause.name())));
        words
            .extend(self.from.iter().map(|path| shell_word(&format!("--from={}", path.display()))));
        words.push(format!("--seed {}", self.seed));
        words.join(" ")
    }
}
