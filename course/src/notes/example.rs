//! One program in the notes: its listing and outcomes, and for each cause, its explanation and figures.

use std::cell::LazyCell;
use std::iter::zip;

use evaldiff_explain::Analysis;
use evaldiff_explain::claims::Explanation;
use evaldiff_explain::wording::{Passage, UNFINISHED, Wording};
use evaldiff_oracle::{Cause, Model, ModelComparison, Severity, Verdict};
use evaldiff_prose::{Prose, grouped, listed, prose};
use evaldiff_runtime::{End, Limits, Run};
use evaldiff_syntax::{Document, Notation, Program};
use evaldiff_translate::Language;
use itertools::Itertools;

use super::opening::OpeningProgram;
use super::order::teaching_position;
use super::preface::Preface;
use super::{NotesBuilder, Options, deck, lessons, listing, outcomes, rules};
use crate::document::{Block, Format, blocks_of};
use crate::languages::{self, InLanguage};
use crate::teach::Shape;

/// A longer program would not make its point at a glance.
const MAX_OPENING_LINES: usize = 12;

pub struct Example {
    pub document: Document,
    pub limits: Limits,
    pub origin: ExampleSource,
}

#[derive(Clone)]
pub enum ExampleSource {
    /// Without a cause, it is the example of a program that some models do not finish.
    Textbook { cause: Option<Cause>, teaches: &'static str },
    /// A user's file, and the options that it was read with. A block of their notes has the heading that it stands under.
    File { name: String, options: Vec<String>, heading: Option<String> },
    /// A program that the user gave on the command line.
    Expression,
    /// A teachable program from a hunt.
    Found(Cause),
}

/// All that the page may need of an example. The program and its runs, which can be large, are gone.
pub(super) struct AnalysedExample {
    pub origin: ExampleSource,
    /// With one, the program has a section to itself.
    pub preface: Option<Preface>,
    pub notation: Notation,
    pub verdict: Verdict,
    pub hit_missing_feature: bool,
    /// The code and the outcomes, until a section takes them.
    pub listing: Vec<Block>,
    /// The same in brief, if the notes could open with it.
    pub as_opening: Option<OpeningProgram>,
    /// For a program that is small enough for a hunt to find its like.
    pub shape: Option<Shape>,
    /// The cause of the section that took the listing.
    pub listed_under: Option<Cause>,
    /// For each model, the number of its outcome among the distinct ones, unless it reached a limit.
    pub groups: Vec<Option<usize>>,
    /// One for each cause that alone separates some pair, or that the chosen pair diverges for.
    pub lessons: Vec<Lesson>,
    /// The causes that decide only together with others, and the notes.
    pub remarks: Vec<Block>,
    /// What stands in for the figures of lessons, if there are none.
    pub figures: Vec<Block>,
}

/// An example as the section on one cause shows it.
pub(super) struct Lesson {
    pub cause: Cause,
    pub severity: Severity,
    /// Whether it compares the pair that the author chose.
    pub is_chosen: bool,
    pub distance: usize,
    pub explanation: Vec<Block>,
    pub figures: Vec<Block>,
    /// What JavaScript and Python do with the example.
    pub languages: Vec<Block>,
}

impl Example {
    /// The heading and introduction of a user's program. One from the command line has no name to fall back on.
    pub(super) fn preface(&self) -> Option<Preface> {
        let comment = || listing::opening_comment(&self.document);
        match &self.origin {
            ExampleSource::File { heading: Some(heading), .. } => {
                Some(Preface::of_heading(heading))
            }
            ExampleSource::File { name, .. } => {
                Some(comment().unwrap_or_else(|| Preface::of_file_name(name)))
            }
            ExampleSource::Expression => comment(),
            ExampleSource::Textbook { .. } | ExampleSource::Found(_) => None,
        }
    }
}

impl ExampleSource {
    pub(super) fn is_users(&self) -> bool {
        matches!(self, ExampleSource::File { .. } | ExampleSource::Expression)
    }

    pub(super) fn may_teach(&self, wanted: Cause) -> bool {
        match *self {
            ExampleSource::Textbook { cause, .. } => cause == Some(wanted),
            ExampleSource::Found(cause) => cause == wanted,
            ExampleSource::File { .. } | ExampleSource::Expression => true,
        }
    }

    pub(super) fn heading(&self) -> Prose {
        match self {
            ExampleSource::Textbook { .. } => Prose::new("An example"),
            ExampleSource::File { name, .. } => prose!("The program `{name}`"),
            ExampleSource::Expression => Prose::new("The program"),
            ExampleSource::Found(_) => Prose::new("A program that the hunt found"),
        }
    }
}

/// How much is said of an example.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DetailLevel {
    Example,
    /// It follows an example, which has given the proof and the figures.
    Further,
}

impl NotesBuilder<'_> {
    pub(super) fn analyse(&mut self, example: &Example, detail: DetailLevel) -> AnalysedExample {
        let NotesBuilder { models, ref options, ref mut figure_maker, .. } = *self;
        let (Example { document, limits, origin }, causes) = (example, options.causes());
        let analysis = Analysis::of(document, models, *limits);
        let (comparison, claims) = (&analysis.comparison, analysis.claims());
        let (wording, notation) = (Wording::new(document), document.program.notation);
        let mut lessons = Vec::new();
        let mut drawn: Vec<[Model; 2]> = Vec::new();
        let preface = example.preface();
        let translations = LazyCell::new(|| match detail {
            DetailLevel::Example => InLanguage::each(document, &Language::ALL, *limits),
            DetailLevel::Further => InLanguage::each(document, &options.languages, *limits),
        });
        let mut said_of_languages = Vec::new();
        // Two lessons on one program would often say the same.
        let mut in_other_languages = |cause: Option<Cause>| {
            let sentences = languages::sentences(&translations, cause);
            let is_new = !sentences.is_empty() && !said_of_languages.contains(&sentences);
            said_of_languages.push(sentences.clone());
            Vec::from_iter(is_new.then_some(Block::List(sentences)))
        };
        for lesson in explanations_to_teach(&analysis, origin, options) {
            let Explanation { cause, severity, models: pair, .. } = lesson;
            let chosen = options.as_chosen(pair);
            let (is_chosen, pair) = (chosen.is_some(), chosen.unwrap_or(pair));
            let mut explanation = blocks_of(&wording.explanation(&lesson));
            let mut figures = Vec::new();
            if detail == DetailLevel::Further {
                explanation.truncate(2);
            } else {
                let differences = analysis.other_differences(&lesson);
                explanation.extend(rules::other_differences(&differences, notation));
                // These have nothing to do with frames, and the runs diverge sooner, on the order of operands.
                let has_figure =
                    !matches!(cause, Cause::IntegerOverflow | Cause::FunctionComparison);
                if has_figure && !drawn.contains(&pair) {
                    drawn.push(pair);
                    let blocks = figure_maker.divergence(example, pair, cause.name());
                    figures = blocks.unwrap_or_else(too_late);
                }
            }
            let distance = pair[0].teaching_distance(pair[1]);
            let languages = in_other_languages(Some(cause));
            lessons.push(Lesson {
                cause,
                severity,
                is_chosen,
                distance,
                explanation,
                figures,
                languages,
            });
        }
        let mut passages = analysis.notes();
        // Whoever wrote a program wants to hear all about it. In an example, that would distract.
        passages.retain(|note| origin.is_users() || note.label == UNFINISHED);
        let has_no_section = |it: &&Explanation| {
            let is_taught = lessons.iter().any(|lesson| lesson.cause == it.cause);
            origin.is_users() && !is_taught && causes.contains(&it.cause)
        };
        let joint = claims.explanations.iter().filter(has_no_section).collect_vec();
        let mut remarks = if lessons.is_empty() {
            joint
                .iter()
                .flat_map(|it| labelled(wording.explanation(it), it.cause, notation))
                .collect()
        } else {
            Vec::from_iter(joint_causes(&joint, notation))
        };
        remarks.extend(passages.iter().flat_map(blocks_of));
        if lessons.is_empty() && !options.languages.is_empty() {
            remarks.extend(in_other_languages(None));
        }
        let figures = match claims.explanations.first() {
            _ if !lessons.is_empty() || !origin.is_users() => Vec::new(),
            Some(first) => {
                let pair = options.as_chosen(first.models).unwrap_or(first.models);
                figure_maker.divergence(example, pair, "program").unwrap_or_else(too_late)
            }
            None => options
                .pair
                .filter(|&pair| only_one_finishes(pair, &analysis))
                .or_else(|| one_unfinished(models, comparison))
                .and_then(|pair| figure_maker.divergence(example, pair, "program"))
                .unwrap_or_else(|| figure_maker.ending(example, best_drawn(models, comparison))),
        };
        let (table, below) = outcomes::table(example, &analysis, detail);
        let mut listing = match <[Block; 1]>::try_from(listing::blocks(document)) {
            Ok([only]) => vec![Block::Beside(Box::new([only, table]))],
            Err(several) => several.into_iter().chain([table]).collect(),
        };
        // Our own examples get few steps only to save time here.
        let allowed = if origin.is_users() { *limits } else { Limits::RUN };
        let link = || options.playground.iter().map(|it| it.link(document, models, allowed));
        listing.extend(link());
        let first_lesson =
            lessons.iter().map(|it| it.cause).min_by_key(|&it| teaching_position(it));
        // An author's program stays where the author put it.
        let may_open = detail == DetailLevel::Example && below.is_empty() && preface.is_none();
        let as_opening = first_lesson.filter(|_| may_open);
        let as_opening = as_opening.and_then(|cause| {
            let blocks = [brief_listing(example, &analysis)?].into_iter().chain(link()).collect();
            let all_finish = comparison.runs.iter().all(|run| run.outcome.end == End::Ok);
            Some(OpeningProgram { cause, all_finish, blocks })
        });
        listing.extend(below);
        if options.format == Format::Beamer {
            listing = deck::question(example, &analysis, link().next());
        }
        let asked = options
            .languages
            .iter()
            .filter_map(|&language| translations.iter().find(|it| it.language == language));
        let translated = languages::listings(asked);
        match lessons.first_mut() {
            Some(first) => _ = first.languages.splice(..0, translated),
            None => _ = remarks.splice(..0, translated),
        }
        AnalysedExample {
            origin: origin.clone(),
            preface,
            notation,
            verdict: comparison.verdict(),
            hit_missing_feature: comparison.runs.iter().any(|run| run.hit_missing_feature()),
            listing,
            as_opening,
            shape: is_small(&document.program).then(|| Shape::of(&document.program, comparison)),
            listed_under: None,
            groups: groups(comparison),
            lessons,
            remarks,
            figures,
        }
    }
}

/// An explanation for each lesson that a program gives, in order. It is of the chosen pair wherever they diverge.
fn explanations_to_teach(
    analysis: &Analysis<'_>,
    origin: &ExampleSource,
    options: &Options,
) -> Vec<Explanation> {
    let mut chosen = options.pair.map(|it| explanations_of(it, analysis)).unwrap_or_default();
    let causes = options.causes().iter().copied().filter(|&cause| origin.may_teach(cause));
    // An example of ours is there to show a cause that acts alone. And with only two models, no
    // other pair can take their place, so the remarks tell their joint causes as one story.
    let admits_joint_causes = origin.is_users() && analysis.models.len() > 2;
    let explain = |cause: Cause| {
        let is_fit = admits_joint_causes
            || analysis.comparison.closest_pair(cause, analysis.models).is_some();
        let position = chosen.iter().position(|it| it.cause == cause && is_fit);
        position.map(|at| chosen.remove(at)).or_else(|| analysis.lesson(cause))
    };
    let mut taught = causes.filter_map(explain).collect_vec();
    taught.sort_by_key(|it| {
        let can_wait = options.only.is_none() && options.as_chosen(it.models).is_none();
        (can_wait, options.position_of(it.cause))
    });
    taught
}

fn explanations_of(pair: [Model; 2], analysis: &Analysis<'_>) -> Vec<Explanation> {
    let found = analysis.explanations_of(pair);
    if !found.is_empty() || !pair.iter().any(|model| model.is_a_belief()) {
        return found;
    }
    // Among other models, a student's belief is compared only with standard Scheme.
    let models = Model::in_table_order(pair.into());
    Analysis::of(analysis.document, &models, analysis.limits).explanations_of(pair)
}

fn only_one_finishes(pair: [Model; 2], analysis: &Analysis<'_>) -> bool {
    let runs = zip(analysis.models, &analysis.comparison.runs).filter(|it| pair.contains(it.0));
    let ends = runs.map(|(_, run)| run.outcome.end).collect_vec();
    ends.contains(&End::Limit) && ends.contains(&End::Ok)
}

/// A hunt's programs are small, so only a small program can be like one.
pub(super) fn is_small(program: &Program) -> bool {
    program.size() < 1_000
}

/// A short program beside its outcomes, without their messages.
fn brief_listing(example: &Example, analysis: &Analysis<'_>) -> Option<Block> {
    let [listing] = <[Block; 1]>::try_from(listing::blocks(&example.document)).ok()?;
    let is_short =
        matches!(&listing, Block::Listing(_, text) if text.lines().count() <= MAX_OPENING_LINES);
    let table = || outcomes::table(example, analysis, DetailLevel::Further).0;
    is_short.then(|| Block::Beside(Box::new([listing, table()])))
}

fn labelled(mut passage: Passage, cause: Cause, notation: Notation) -> Vec<Block> {
    let title = lessons::title(cause, notation);
    let label = Prose::strong(if title.ends_with('?') { title } else { title + "." });
    passage.opening = prose!("{label} {}", passage.opening);
    blocks_of(&passage)
}

/// Beside a lesson, a rule that never decides alone is only named. Its own story would seem to be
/// about something that the program does not do.
fn joint_causes(explanations: &[&Explanation], notation: Notation) -> Option<Block> {
    (!explanations.is_empty()).then(|| {
        let title = |it: &&Explanation| format!("“{}”", lessons::title(it.cause, notation));
        let topics = listed(explanations.iter().map(title));
        Block::say(prose!(
            "Some other models diverge on this program only because several of their rules differ at once. Those include the rules on {topics}."
        ))
    })
}

fn too_late() -> Vec<Block> {
    vec![Block::say("The two models diverge later than these notes trace, so there is no figure.")]
}

/// The closest two models of which one finishes and the other reaches a limit.
pub fn one_unfinished(models: &[Model], comparison: &ModelComparison) -> Option<[Model; 2]> {
    let ending_in = |end: End| {
        zip(models, &comparison.runs).filter(move |(_, run)| run.outcome.end == end).map(|it| *it.0)
    };
    let pairs = ending_in(End::Limit).flat_map(|a| ending_in(End::Ok).map(move |b| [a, b]));
    pairs.min_by_key(|[a, b]| a.distance_from(*b))
}

/// The model whose final state makes the best figure: one that finishes, and draws as SICP does.
pub fn best_drawn(models: &[Model], comparison: &ModelComparison) -> Model {
    let preference = |&(model, run): &(&Model, &Run)| {
        let place = ["frames", "scheme", "box-env"].iter().position(|&it| it == model.to_string());
        (run.outcome.end == End::Limit, model.substitutes(), place.unwrap_or(usize::MAX))
    };
    zip(models, &comparison.runs).min_by_key(preference).map_or(models[0], |(model, _)| *model)
}

fn groups(comparison: &ModelComparison) -> Vec<Option<usize>> {
    let outcomes = comparison.runs.iter().map(|run| &run.outcome);
    let distinct = grouped(outcomes.clone().filter(|it| it.end != End::Limit).map(|it| (it, ())));
    outcomes.map(|outcome| distinct.iter().position(|&(known, _)| known == outcome)).collect()
}

/// What a program's own section says before its listing.
pub(super) fn verdict_in_words(program: &AnalysedExample, models: &[Model]) -> Option<Block> {
    Some(Block::say(match (program.verdict, models) {
        (_, [_]) => return None,
        _ if !program.lessons.is_empty() => return None,
        (Verdict::Agree, [a, b]) => prose!("{} agree on this program.", listed([a, b])),
        (Verdict::Agree, _) => prose!("All {} models agree on this program.", models.len()),
        (Verdict::Inconclusive, _) if program.hit_missing_feature => {
            "The program uses something that evaldiff lacks, and no two models differ before that."
                .into()
        }
        (Verdict::Inconclusive, _) => {
            "A run that reaches a limit never counts as a difference.".into()
        }
        (Verdict::Diverge, _) => {
            "The models diverge on this program, but no single rule accounts for the difference between any two of them.".into()
        }
    }))
}
