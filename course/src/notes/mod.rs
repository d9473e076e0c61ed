//! Course notes: a first program, the models, a lesson for each cause, a summary, a glossary and an appendix.
//!
//! | file | job |
//! |---|---|
//! | `example`, `preface`, `listing`, `outcomes`, `figures` | what is said and drawn of one program |
//! | `lessons`, `rules`, `order` | what is said in general, and in which order |
//! | `terms`, `legend`, `vocabulary` | words and signs, and defining each where it is first used |
//! | `textbook`, `record` | the examples and hunts that the notes draw on |
//! | `opening`, `sections`, `matrix`, `appendix` | the parts of the page |
//! | `deck`, `overlays` | the same programs as slides |

mod appendix;
mod deck;
mod example;
pub(crate) mod figures;
mod legend;
mod lessons;
mod listing;
mod matrix;
mod opening;
mod order;
mod outcomes;
mod overlays;
mod preface;
mod record;
mod rules;
mod sections;
mod terms;
mod textbook;
mod vocabulary;

use std::collections::HashSet;

use appendix::{Appendix, CauseCounts};
pub use appendix::{shell_word, summary};
pub use deck::trace_slides;
use evaldiff_diagram::FrameLimits;
use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Cause, Model, Severity, WhenToVerify, compare};
use evaldiff_prose::visible;
use evaldiff_runtime::Limits;
use evaldiff_search::hunt::{FindingKind, Results};
use evaldiff_search::in_ml;
use evaldiff_search::shrink::ProgramSize;
use evaldiff_syntax::{Document, Notation, Program};
use evaldiff_translate::Language;
use example::{AnalysedExample, DetailLevel, is_small};
pub use example::{Example, ExampleSource, best_drawn, one_unfinished};
use figures::FigureMaker;
use itertools::Itertools;
pub use legend::how_to_read;
pub use lessons::{consequence, title};
pub use record::HuntRecord;
use sections::NumberedSections;
pub use textbook::models_that_show;
use vocabulary::Vocabulary;

use crate::document::{Block, Format, Page};
use crate::playground::PlaygroundAddress;
use crate::teach::{self, Shape};

const TITLE: &str = "Where evaluation models diverge";
const TITLE_WITHOUT_LESSONS: &str = "Programs, and how they run";

/// Only the best of a cause's teachable programs are considered. Further down the ranking, what makes
/// a program differ from the example is usually that it is contrived.
const MAX_CANDIDATES: usize = 3;

pub struct Options {
    pub format: Format,
    pub title: Option<String>,
    /// If given, the notes are about these causes, in this order, and nothing else.
    pub only: Option<Vec<Cause>>,
    /// The two models to compare wherever they diverge, from left to right.
    pub pair: Option<[Model; 2]>,
    pub edition: Edition,
    pub trim: FrameLimits,
    /// If given, each program has a link that opens it there.
    pub playground: Option<PlaygroundAddress>,
    /// Each program is also printed in these.
    pub languages: Vec<Language>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edition {
    Full,
    /// Without the appendix, or the lessons on continuations unless they are asked for.
    Handout,
}

impl Options {
    pub fn new(format: Format) -> Options {
        let (edition, trim) = (Edition::Full, FrameLimits::DEFAULT);
        let (title, only, pair, playground, languages) = Default::default();
        Options { format, title, only, pair, edition, trim, playground, languages }
    }

    fn causes(&self) -> &[Cause] {
        self.only.as_deref().unwrap_or(&Cause::ALL)
    }

    /// A key to sort lessons by.
    fn position_of(&self, cause: Cause) -> (usize, Cause) {
        let asked = self.only.iter().flatten().position(|&it| it == cause);
        asked.map_or_else(|| order::teaching_position(cause), |position| (position, cause))
    }

    /// The chosen pair in its own order, if it is these two.
    fn as_chosen(&self, [a, b]: [Model; 2]) -> Option<[Model; 2]> {
        self.pair.filter(|&pair| pair == [a, b] || pair == [b, a])
    }

    fn page_title(&self, taught: &[Cause]) -> String {
        let usual = if taught.is_empty() { TITLE_WITHOUT_LESSONS } else { TITLE };
        visible(self.title.as_deref().unwrap_or(usual))
    }
}

/// What hunts have to give to the notes.
pub struct HuntFindings {
    pub records: Vec<HuntRecord>,
    pub results: Results,
    /// Some of their programs, to find teachable ones from.
    pub programs: Vec<Program>,
    pub notation: Notation,
}

/// Notes in the making. Each example is run as it is added, and only what the page needs is kept.
pub struct NotesBuilder<'a> {
    models: &'a [Model],
    options: Options,
    figure_maker: FigureMaker,
    analysed: Vec<AnalysedExample>,
    /// The programs that the page has, in a form that layout does not change.
    printed: HashSet<String>,
    appendix: Appendix,
    /// The names of the inputs that could not be read.
    pub unread: Vec<String>,
}

/// A finished page, with what its maker may want to hear about it.
pub struct FinishedNotes {
    pub page: Page,
    pub taught: Vec<Cause>,
    /// The number of the user's programs that show none of the causes asked for.
    pub left_out: usize,
}

impl<'a> NotesBuilder<'a> {
    pub fn new(models: &'a [Model], options: Options) -> Self {
        let figure_maker = FigureMaker::new(options.format, options.trim);
        let (analysed, printed, appendix, unread) = Default::default();
        NotesBuilder { models, options, figure_maker, analysed, printed, appendix, unread }
    }

    /// Adds a program of the user's.
    pub fn add(&mut self, example: &Example) {
        let analysed = self.analyse(example, DetailLevel::Example);
        self.keep(example, analysed);
    }

    fn keep(&mut self, example: &Example, analysed: AnalysedExample) {
        if is_small(&example.document.program) {
            self.printed.insert(example.document.program.to_string());
        }
        self.analysed.push(analysed);
    }

    fn has_example(&self, cause: Cause) -> bool {
        self.examples_of(cause).next().is_some()
    }

    fn examples_of(&self, cause: Cause) -> impl Iterator<Item = &AnalysedExample> {
        self.analysed.iter().filter(move |it| it.lessons.iter().any(|lesson| lesson.cause == cause))
    }

    fn can_follow_examples(&self, program: &Program, cause: Cause) -> bool {
        let comparison = compare(program, self.models, Limits::HUNT, WhenToVerify::OnDivergence);
        let shape = Shape::of(program, &comparison);
        self.examples_of(cause).flat_map(|it| &it.shape).all(|example| shape.can_follow(example))
    }

    /// Gives each cause that the user's programs do not show the best of these examples, and every
    /// cause a teachable program from the hunts, if they have one that shows something new.
    pub fn add_hunts(&mut self, hunted: HuntFindings) {
        let textbook = &textbook::examples();
        let mut causes = self.options.causes().to_vec();
        // A handout is for a first course, which has not met continuations.
        if self.options.edition == Edition::Handout && self.options.only.is_none() {
            causes.retain(|it| ![Cause::LetrecReentry, Cause::SecondReturn].contains(it));
        }
        // ML has no `define`, so notes that are about OCaml have nothing to say of it.
        let is_about_ocaml = hunted.notation == Notation::Ml
            && self.models.iter().any(|model| model.choices().has_a_rule_of_ocaml());
        for &cause in &causes {
            let is_of_define = matches!(cause.choice(), Choice::TopDefine | Choice::InnerDefine);
            if !(self.has_example(cause) || is_about_ocaml && is_of_define) {
                self.add_best_example(cause, textbook, hunted.notation);
            }
        }
        if self.options.only.is_none() {
            self.add_unfinished_example(textbook);
        }
        for (cause, found) in teach::search(&hunted.programs, &causes, self.models) {
            let new = |it: &Program| {
                let document = self.unprinted(it, hunted.notation, it.listing(teach::COLUMNS))?;
                self.can_follow_examples(&document.program, cause).then_some(document)
            };
            let Some(document) = found.iter().take(MAX_CANDIDATES).find_map(new) else { continue };
            let detail =
                if self.has_example(cause) { DetailLevel::Further } else { DetailLevel::Example };
            let origin = ExampleSource::Found(cause);
            let example = Example { document, limits: Limits::HUNT, origin };
            let analysed = self.analyse(&example, detail);
            self.keep(&example, analysed);
        }
        self.add_counts(&hunted.results, hunted.notation);
        self.appendix.hunts = hunted.records;
    }

    /// Adds the example of a run without end, if only some of the models finish it.
    fn add_unfinished_example(&mut self, textbook: &[Example]) {
        let is_unfinished =
            |it: &&Example| matches!(it.origin, ExampleSource::Textbook { cause: None, .. });
        for example in textbook.iter().filter(is_unfinished) {
            let analysed = self.analyse(example, DetailLevel::Example);
            if !analysed.groups.iter().map(Option::is_some).all_equal() {
                self.keep(example, analysed);
            }
        }
    }

    fn add_best_example(&mut self, wanted: Cause, textbook: &[Example], notation: Notation) {
        let candidates = textbook.iter().filter(|it| it.origin.may_teach(wanted));
        let ranked = candidates.filter_map(|example| {
            let lesson = self.analyse(example, DetailLevel::Further).lessons.pop()?;
            let is_foreign = example.document.program.notation != notation;
            Some(((is_foreign, !lesson.is_chosen, lesson.distance, lesson.severity), example))
        });
        if let Some((_, best)) = ranked.min_by_key(|&(rank, _)| rank) {
            self.add(best);
        }
    }

    /// The program as text that has been read, which gives it the lines that explanations cite.
    fn unprinted(&self, program: &Program, notation: Notation, scheme: String) -> Option<Document> {
        let translated = (notation == Notation::Ml).then(|| in_ml(program, self.models)).flatten();
        let document =
            translated.or_else(|| Document::parse("found", &scheme, program.notation).ok())?;
        (!self.printed.contains(&document.program.to_string())).then_some(document)
    }

    fn add_counts(&mut self, results: &Results, notation: Notation) {
        for cause in self.options.causes().to_vec() {
            let finding =
                |severity| results.findings.get(&FindingKind::Divergence(severity, cause));
            let findings = Severity::ALL.map(finding);
            let programs = findings.iter().flatten().map(|it| &it.program);
            let Some(smallest) = programs.min_by_key(|it| ProgramSize::of(it)) else { continue };
            let document = self.unprinted(smallest, notation, smallest.pretty(70));
            self.printed.extend(document.iter().map(|it| it.program.to_string()));
            let link = self.options.playground.as_ref().zip(document.as_ref());
            self.appendix.causes.push(CauseCounts {
                cause,
                counts: findings.map(|finding| finding.map_or(0, |it| it.count)),
                size: smallest.size(),
                link: link.map(|(page, document)| page.link(document, self.models, Limits::RUN)),
                smallest: document
                    .map(|it| (it.sources.files()[0].text.clone(), it.program.notation)),
            });
        }
        let bugs =
            results.findings.iter().filter(|it| !matches!(it.0, FindingKind::Divergence(..)));
        self.appendix.unexplained = bugs.map(|(_, finding)| finding.program.pretty(70)).collect();
    }

    pub fn finish(self) -> FinishedNotes {
        let NotesBuilder { models, options, mut analysed, appendix, unread, .. } = self;
        let given = analysed.len();
        if options.only.is_some() {
            analysed.retain(|it| !it.lessons.is_empty());
        }
        let left_out = given - analysed.len();
        let groups: Vec<Vec<Option<usize>>> = analysed.iter().map(|it| it.groups.clone()).collect();
        let origins: Vec<ExampleSource> = analysed.iter().map(|it| it.origin.clone()).collect();
        let notation =
            analysed.iter().map(|it| it.notation).all_equal_value().unwrap_or(Notation::Scheme);
        if options.format == Format::Beamer {
            let causes = analysed.iter().flat_map(|it| &it.lessons).map(|it| it.cause);
            let taught = causes.unique().collect_vec();
            let title = options.page_title(&taught);
            let sections = deck::sections(analysed, &options, notation);
            let mut opening = Vec::from(opening::models_described(models, notation));
            opening.extend(deck::legend(&sections, notation));

            let closing = Vec::from_iter(sections::not_read(&unread));
            let page = Page { title, stem: "index", opening, sections, closing, appendix: None };
            return FinishedNotes { page, taught, left_out };
        }
        let first_program = opening::take_best_program(&mut analysed);
        let NumberedSections { mut sections, taught: lessons, rows, introductions, .. } =
            NumberedSections::of(models, &options, analysed, &unread, notation);
        let taught = lessons.iter().map(|&(cause, _)| cause).collect_vec();
        let mut opening = opening::opening(first_program, models, &taught, notation);
        if sections.len() > 1 {
            opening.push(Block::Contents);
        }
        // The summary of one program would only repeat its table of outcomes.
        let has_summary = !taught.is_empty() && (rows.len() > 1 || introductions.is_empty());
        let mut closing =
            Vec::from_iter(has_summary.then(|| matrix::matrix(models, rows, &groups)));
        let appendix = (options.edition == Edition::Full)
            .then(|| appendix.section(models, &origins, &lessons));
        let appendix = appendix.filter(|it| !it.blocks.is_empty());

        let mut vocabulary = Vocabulary::new(notation);
        let opening = vocabulary.introduce_in(opening);
        for section in sections.iter_mut().chain(&mut closing) {
            vocabulary.introduce_in_section(section);
        }
        closing.extend(vocabulary.glossary());
        for (section, introduction) in sections.iter_mut().zip(introductions) {
            section.blocks.splice(..0, introduction);
        }

        let title = options.page_title(&taught);
        let page = Page { title, stem: "index", opening, sections, closing, appendix };
        FinishedNotes { page, taught, left_out }
    }
}
