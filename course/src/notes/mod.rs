//! Course notes: the models, a matrix of where they diverge, a section for each cause, and an appendix.
//!
//! | file | job |
//! |---|---|
//! | `example`, `outcomes`, `figures` | what is said and drawn of one program |
//! | `lessons`, `legend`, `terms` | what is said in general |
//! | `textbook`, `record` | the examples and hunts that the notes draw on |
//! | `sections`, `matrix`, `appendix` | the parts of the page |

mod appendix;
mod example;
pub(crate) mod figures;
mod legend;
mod lessons;
mod matrix;
mod outcomes;
mod record;
mod sections;
mod terms;
mod textbook;

use std::collections::HashSet;

use appendix::{Appendix, CauseCounts};
pub use appendix::{shell_word, summary};
use evaldiff_diagram::FrameLimits;
use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Cause, Model, Severity};
use evaldiff_prose::{Prose, visible};
use evaldiff_runtime::Limits;
use evaldiff_search::hunt::{FindingKind, Results};
use evaldiff_search::in_ml;
use evaldiff_search::shrink::ProgramSize;
use evaldiff_syntax::{Document, Notation, Program};
use example::{AnalysedExample, DetailLevel};
pub use example::{Example, ExampleSource, best_drawn, one_unfinished};
use figures::FigureMaker;
use itertools::Itertools;
pub use legend::how_to_read;
pub use lessons::{consequence, title};
pub use record::HuntRecord;
use sections::NumberedSections;

use crate::document::{Block, Format, Page};
use crate::playground::PlaygroundAddress;
use crate::teach;

const TITLE: &str = "Where evaluation models part";
const TITLE_WITHOUT_LESSONS: &str = "Programs, and how they run";

pub struct Options {
    pub format: Format,
    pub title: Option<String>,
    /// If given, the notes are about these causes and nothing else.
    pub only: Option<Vec<Cause>>,
    pub edition: Edition,
    pub trim: FrameLimits,
    /// If given, each program has a link that opens it there.
    pub playground: Option<PlaygroundAddress>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edition {
    Full,
    /// Without the appendix.
    Handout,
}

impl Options {
    pub fn new(format: Format) -> Options {
        let (edition, trim) = (Edition::Full, FrameLimits::DEFAULT);
        Options { format, title: None, only: None, edition, trim, playground: None }
    }

    fn causes(&self) -> &[Cause] {
        self.only.as_deref().unwrap_or(&Cause::ALL)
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
        // A hunt's programs are small, so only a small program can be the same as one.
        if example.document.program.size() < 1_000 {
            self.printed.insert(example.document.program.to_string());
        }
        self.analysed.push(analysed);
    }

    fn has_example(&self, cause: Cause) -> bool {
        self.analysed.iter().flat_map(|it| &it.lessons).any(|lesson| lesson.cause == cause)
    }

    /// Gives each cause that the user's programs do not show the best of these examples, and every
    /// cause a teachable program from the hunts.
    pub fn add_hunts(&mut self, hunted: HuntFindings) {
        let textbook = &textbook::examples();
        let causes = self.options.causes().to_vec();
        // ML has no `define`, so notes that are about OCaml have nothing to say of it.
        let is_about_ocaml = hunted.notation == Notation::Ml
            && self.models.iter().any(|model| model.choices().has_a_rule_of_ocaml());
        for &cause in &causes {
            let is_of_define = matches!(cause.choice(), Choice::TopDefine | Choice::InnerDefine);
            if !(self.has_example(cause) || is_about_ocaml && is_of_define) {
                self.add_best_example(cause, textbook, hunted.notation);
            }
        }
        let is_unfinished =
            |it: &&Example| matches!(it.origin, ExampleSource::Textbook { cause: None, .. });
        for example in textbook.iter().filter(is_unfinished) {
            let analysed = self.analyse(example, DetailLevel::Example);
            let only_some_finish = !analysed.groups.iter().map(Option::is_some).all_equal();
            if self.options.only.is_none() && only_some_finish {
                self.keep(example, analysed);
            }
        }
        for (cause, found) in teach::search(&hunted.programs, &causes, self.models) {
            let unprinted =
                |it: &Program| self.unprinted(it, hunted.notation, it.listing(teach::COLUMNS));
            let Some(document) = found.iter().find_map(unprinted) else { continue };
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

    fn add_best_example(&mut self, wanted: Cause, textbook: &[Example], notation: Notation) {
        let candidates = textbook.iter().filter(|it| it.origin.may_teach(wanted));
        let ranked = candidates.filter_map(|example| {
            let lesson = self.analyse(example, DetailLevel::Further).lessons.pop()?;
            let is_foreign = example.document.program.notation != notation;
            Some(((is_foreign, lesson.distance, lesson.severity), example))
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
        let NumberedSections { sections, taught, rows, .. } =
            NumberedSections::of(models, analysed, &unread, notation);
        let mut opening = introduction(models, &taught, notation);
        if !rows.is_empty() {
            opening.push(matrix::matrix(models, rows, &groups));
        }
        let appendix =
            (options.edition == Edition::Full).then(|| appendix.section(models, &origins, &taught));
        let appendix = appendix.filter(|it| !it.blocks.is_empty());
        let later = sections.iter().chain(&appendix).flat_map(|it| &it.blocks);
        let leaves = opening.iter().chain(later).flat_map(Block::leaves).collect_vec();
        opening.extend(terms::terms(&leaves, notation));
        if sections.len() > 1 {
            opening.push(Block::Contents);
        }
        let usual = if taught.is_empty() { TITLE_WITHOUT_LESSONS } else { TITLE };
        let title = options.title.map_or(usual.to_owned(), |title| visible(&title));
        let page = Page { title, stem: "index", opening, sections, appendix };
        FinishedNotes { page, taught, left_out }
    }
}

fn introduction(models: &[Model], taught: &[Cause], notation: Notation) -> Vec<Block> {
    let purpose = if taught.is_empty() {
        "Every outcome and figure in these notes comes from running the program under a model of evaluation."
    } else {
        "Courses explain recursion with several models of evaluation, and often present them as equivalent. They are not. Each \
         lesson here is about one rule on which they differ, and compares the two closest models that this rule alone parts. \
         Every outcome and figure comes from running the program."
    };
    let row = |model: &Model| vec![Prose::strong(model), notation.word(model.summary())];
    vec![Block::say(purpose), Block::table(&["model", "how it works"], models.iter().map(row))]
}
