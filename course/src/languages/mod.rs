//! What JavaScript and Python do with a program, and why, for the notes, the quizzes and the page.

mod reasons;

use std::cell::OnceCell;

use evaldiff_corpus::ENTRIES;
use evaldiff_oracle::{Cause, Model, WhenToVerify, compare};
use evaldiff_prose::{Prose, clip, grouped, prose, visible};
use evaldiff_runtime::{End, Limits};
use evaldiff_syntax::{Document, Notation};
use evaldiff_translate::{Language, Prediction, Refusal, Translation};

use crate::document::{Block, CodeLanguage};
use crate::notes::Options;

/// A page has one run under each language for each of its programs, so these are kept short.
const MAX_STEPS: u64 = 100_000;
const MAX_OUTPUT: usize = 1 << 20;

/// More than this would not fit a sentence, or a page.
const MAX_PRINTED_LINES: usize = 4;
const MAX_CODE_LINES: usize = 400;

/// A program in one language.
pub struct InLanguage<'d> {
    pub language: Language,
    pub translation: Result<Translation, Refusal>,
    document: &'d Document,
    limits: Limits,
    proved_causes: OnceCell<Vec<Cause>>,
}

impl<'d> InLanguage<'d> {
    pub fn of(document: &'d Document, language: Language, limits: Limits) -> Self {
        let limits = if limits.steps > MAX_STEPS { limits.with_steps(MAX_STEPS) } else { limits };
        let limits = Limits { output: limits.output.min(MAX_OUTPUT), ..limits };
        let translation = Translation::of(&document.program, language, limits);
        InLanguage { language, translation, document, limits, proved_causes: OnceCell::new() }
    }

    /// There are none for a program in ML.
    pub fn each(document: &'d Document, languages: &[Language], limits: Limits) -> Vec<Self> {
        let languages = languages.iter().filter(|_| document.program.notation == Notation::Scheme);
        languages.map(|&language| InLanguage::of(document, language, limits)).collect()
    }

    /// The words that introduce its code, and that code.
    pub fn code(&self) -> Option<(Prose, &str)> {
        let text = self.translation.as_ref().ok()?.text.trim_end();
        Some((prose!("In {}:", self.language.title()), text))
    }

    /// Those for which its model diverges from standard Scheme.
    fn proved_causes(&self) -> &[Cause] {
        self.proved_causes.get_or_init(|| {
            let (program, models) =
                (&self.document.program, [Model::standard(), self.language.model()]);
            let is_known = self.translation.as_ref().is_ok_and(|it| it.prediction.output.is_some());
            if is_known {
                compare(program, &models, self.limits, WhenToVerify::OnDivergence).causes()
            } else {
                Vec::new()
            }
        })
    }

    /// What it does, and why. A lesson's `cause` says which reason is of interest.
    fn clauses(&self, cause: Option<Cause>) -> (Prose, Option<Prose>) {
        let prediction = match &self.translation {
            Ok(translation) => &translation.prediction,
            Err(Refusal { what, place, .. }) => {
                let line = self.document.sources.place(*place).line;
                let reason = prose!("on line {line}, {what} has no plain counterpart");
                return (Prose::new("there is no translation"), Some(reason));
            }
        };
        let Some(output) = &prediction.output else {
            let (clause, reason) = match prediction.run.outcome.end {
                _ if prediction.dangerous_depth.is_some() => (
                    "it may run out of stack",
                    "its calls nest very deep, and even a tail call takes room",
                ),
                End::Limit => ("its result is not known here", "its run is too long to follow"),
                _ => (
                    "what it prints is not known here",
                    "one of its values is too large or too unusual to foretell how it is shown",
                ),
            };
            return (Prose::new(clause), Some(Prose::new(reason)));
        };
        (prose!("it {}", behaviour(output, prediction)), reasons::reason(self, prediction, cause))
    }
}

fn behaviour(output: &str, prediction: &Prediction) -> Prose {
    let lines =
        output.lines().take(MAX_PRINTED_LINES).map(|it| Prose::code(clip(&visible(it), 60)));
    let more = if output.lines().count() > MAX_PRINTED_LINES { ", and more" } else { "" };
    let prints = prose!("prints {}{more}", Prose::join(lines, ", then "));
    match (output.is_empty(), prediction.exception) {
        (true, None) => Prose::new("prints nothing"),
        (false, None) => prints,
        (_, Some(it)) if it.kind == End::Rejected => prose!("is refused with `{}`", it.class),
        (true, Some(it)) => prose!("stops with `{}`", it.class),
        (false, Some(it)) => prose!("{prints} and stops with `{}`", it.class),
    }
}

/// A sentence for each language, but only one for those of which the same is to be said.
pub fn sentences(all: &[InLanguage<'_>], cause: Option<Cause>) -> Vec<Prose> {
    // Where the languages differ on a loop, that is what each must answer for, whatever the lesson.
    let has_a_shared_loop = all.iter().any(|it| it.proved_causes().contains(&Cause::LoopVariable));
    let cause = if has_a_shared_loop { Some(Cause::LoopVariable) } else { cause };
    let (mut sentences, mut reason_before) = (Vec::new(), None);
    for ((clause, reason), languages) in
        grouped(all.iter().map(|it| (it.clauses(cause), it.language)))
    {
        let titles = match languages[..] {
            [Language::JavaScript, Language::JavaScriptVar] => Prose::new("JavaScript"),
            [_, _, _] => Prose::new("JavaScript and Python"),
            _ => Prose::join(languages.into_iter().map(Language::title), " and in "),
        };
        let why = match &reason {
            None => Prose::default(),
            Some(_) if reason == reason_before => Prose::new(", for the same reason"),
            Some(reason) => prose!(", because {reason}"),
        };
        sentences.push(prose!("{} {clause}{why}.", prose!("In {titles},").stressed()));
        reason_before = reason;
    }
    sentences
}

pub fn listings<'a>(all: impl IntoIterator<Item = &'a InLanguage<'a>>) -> Vec<Block> {
    let listing = |it: &InLanguage<'_>| {
        let (title, code) = it.code()?;
        let language = if it.language == Language::Python {
            CodeLanguage::Python
        } else {
            CodeLanguage::JavaScript
        };
        let shown = Vec::from_iter(code.lines().take(MAX_CODE_LINES).map(|line| clip(line, 2_000)));
        let mut blocks = vec![Block::Paragraph(title), Block::Code(language, shown.join("\n"))];
        blocks.extend(Block::not_shown(code.lines().count() - shown.len(), "more line"));
        Some(Block::Together(blocks))
    };
    all.into_iter().filter_map(listing).collect()
}

/// The form in which most students first meet the lesson on inner definitions.
pub fn hidden_by_its_own_definition(options: &Options, models: &[Model]) -> Vec<Block> {
    let entry = ENTRIES.iter().find(|it| it.file == "inner-define-reads-itself.scm");
    let program = entry.expect("the corpus has it").program;
    let document =
        Document::parse("example", program, Notation::Scheme).expect("the corpus is tested");
    let mut blocks = vec![Block::Together(vec![
        Block::heading("Hoisting in JavaScript and Python"),
        Block::say(
            "The inner definition here looks as if it doubles the outer `depth`. But in these languages, as in \
             standard Scheme, it hides the outer one in the whole body, and so reads its own variable too early.",
        ),
        Block::Listing(CodeLanguage::Scheme, program.trim_end().to_owned()),
    ])];
    blocks.extend(options.playground.iter().map(|it| it.link(&document, models, Limits::RUN)));
    blocks.extend(listings(&InLanguage::each(&document, &options.languages, Limits::HUNT)));
    let all = InLanguage::each(&document, &Language::ALL, Limits::HUNT);
    blocks.push(Block::List(sentences(&all, Some(Cause::InnerDefinition))));
    blocks
}
