//! Course notes: the models, a matrix of where they part, a section for each cause, and an appendix.
//!
//! | file | job |
//! |---|---|
//! | `exhibit`, `outcomes`, `figures` | what is said and drawn of one program |
//! | `lessons`, `authority`, `terms` | what is said in general |
//! | `sections`, `matrix`, `appendix` | the parts of the page |

mod appendix;
mod exhibit;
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
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::{Prose, visible};
use evaldiff_runtime::Limits;
use evaldiff_search::hunt::{FindingKind, Results};
use evaldiff_search::in_ml;
use evaldiff_search::shrink::ProgramSize;
use evaldiff_syntax::{Document, Notation, Program};
use exhibit::{AnalysedExample, DetailLevel};
pub use exhibit::{Example, ExampleSource, best_drawn, one_unfinished};
use figures::FigureMaker;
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

/// Notes in the making. Each exhibit is run as it is added, and only what the page needs is kept.
pub struct NotesBuilder<'a> {
    models: &'a [Model],
    options: Options,
    illustrator: FigureMaker,
    examined: Vec<AnalysedExample>,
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
        let illustrator = FigureMaker::new(options.format, options.trim);
        let (examined, printed, appendix, unread) = Default::default();
        NotesBuilder { models, options, illustrator, examined, printed, appendix, unread }
    }

    /// Adds a program of the user's.
    pub fn add(&mut self, exhibit: &Example) {
        let examined = self.examine(exhibit, DetailLevel::Example);
        self.keep(exhibit, examined);
    }

    fn examine(&mut self, exhibit: &Example, treatment: DetailLevel) -> AnalysedExample {
        AnalysedExample::new(exhibit, self.models, &self.options, treatment, &mut self.illustrator)
    }

    fn keep(&mut self, exhibit: &Example, examined: AnalysedExample) {
        // A hunt's programs are small, so only a small program can be the same as one.
        if exhibit.document.program.size() < 1_000 {
            self.printed.insert(exhibit.document.program.to_string());
        }
        self.examined.push(examined);
    }

    fn has_example(&self, cause: Cause) -> bool {
        self.examined.iter().flat_map(|it| &it.lessons).any(|lesson| lesson.cause == cause)
    }

    /// Gives each cause that the user's programs do not show the best of these examples, and every
    /// cause a teachable program from the hunts.
    pub fn add_hunts(&mut self, hunted: HuntFindings) {
        let textbook = &textbook::exhibits();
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
        for exhibit in textbook.iter().filter(is_unfinished) {
            let examined = self.examine(exhibit, DetailLevel::Example);
            if self.options.only.is_none()
                && examined.groups.contains(&None)
                && examined.groups.iter().any(Option::is_some)
            {
                self.keep(exhibit, examined);
            }
        }
        for (cause, found) in teach::search(&hunted.programs, &causes, self.models) {
            let mut exhibits = found.iter().filter_map(|program| {
                self.unprinted(program, hunted.notation, program.listing(teach::COLUMNS))
            });
            if let Some(document) = exhibits.next() {
                let treatment = if self.has_example(cause) {
                    DetailLevel::Further
                } else {
                    DetailLevel::Example
                };
                let exhibit =
                    Example { document, limits: Limits::HUNT, origin: ExampleSource::Found(cause) };
                let examined = self.examine(&exhibit, treatment);
                self.keep(&exhibit, examined);
            }
        }
        self.tally(&hunted.results, hunted.notation);
        self.appendix.hunts = hunted.records;
    }

    fn add_best_example(&mut self, wanted: Cause, textbook: &[Example], notation: Notation) {
        let is_candidate = |it: &&Example| matches!(it.origin, ExampleSource::Textbook { cause, .. } if cause == Some(wanted));
        let ranked: Vec<_> = textbook
            .iter()
            .filter(is_candidate)
            .filter_map(|exhibit| {
                let lesson = self.examine(exhibit, DetailLevel::Further).lessons.pop()?;
                let is_foreign = exhibit.document.program.notation != notation;
                Some(((is_foreign, lesson.distance, lesson.severity), exhibit))
            })
            .collect();
        if let Some((_, best)) = ranked.into_iter().min_by_key(|&(rank, _)| rank) {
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

    fn tally(&mut self, results: &Results, notation: Notation) {
        for cause in self.options.causes().to_vec() {
            let findings = evaldiff_oracle::Severity::ALL
                .map(|it| results.findings.get(&FindingKind::Divergence(it, cause)));
            let Some(smallest) = findings
                .iter()
                .flatten()
                .map(|it| &it.program)
                .min_by_key(|it| ProgramSize::of(it))
            else {
                continue;
            };
            let document = self.unprinted(smallest, notation, smallest.pretty(70));
            self.printed.extend(document.iter().map(|it| it.program.to_string()));
            self.appendix.tallies.push(CauseCounts {
                cause,
                counts: findings.map(|finding| finding.map_or(0, |it| it.count)),
                size: smallest.size(),
                link: self.options.playground.as_ref().zip(document.as_ref()).map(
                    |(playground, document)| playground.link(document, self.models, Limits::RUN),
                ),
                smallest: document
                    .map(|it| (it.sources.files()[0].text.clone(), it.program.notation)),
            });
        }
        let bugs = results
            .findings
            .iter()
            .filter(|(topic, _)| !matches!(topic, FindingKind::Divergence(..)));
        self.appendix.unexplained = bugs.map(|(_, finding)| finding.program.pretty(70)).collect();
    }

    pub fn finish(self) -> FinishedNotes {
        let NotesBuilder { models, options, mut examined, appendix, unread, .. } = self;
        let given = examined.len();
        if options.only.is_some() {
            examined.retain(|it| !it.lessons.is_empty());
        }
        let left_out = given - examined.len();
        let groups: Vec<Vec<Option<usize>>> = examined.iter().map(|it| it.groups.clone()).collect();
        let origins: Vec<ExampleSource> = examined.iter().map(|it| it.origin.clone()).collect();
        let is_all_ml =
            examined.iter().all(|it| it.notation == Notation::Ml) && !examined.is_empty();
        let notation = if is_all_ml { Notation::Ml } else { Notation::Scheme };
        let NumberedSections { sections, taught, rows, .. } =
            NumberedSections::of(models, examined, &unread, notation);
        let mut opening = introduction(models, &taught, notation);
        if !rows.is_empty() {
            opening.extend(matrix::matrix(models, rows, &groups));
        }
        let origins: Vec<&ExampleSource> = origins.iter().collect();
        let appendix =
            (options.edition == Edition::Full).then(|| appendix.section(models, &origins, &taught));
        let appendix = appendix.filter(|it| !it.blocks.is_empty());
        let blocks: Vec<&Block> = opening
            .iter()
            .chain(sections.iter().chain(&appendix).flat_map(|it| &it.blocks))
            .collect();
        let terms = terms::terms(&blocks, notation);
        opening.extend(terms);
        if sections.len() > 1 {
            opening.push(Block::Contents);
        }
        let usual = if taught.is_empty() { TITLE_WITHOUT_LESSONS } else { TITLE };
        let title = options.title.map_or(usual.to_owned(), |title| visible(&title));
        FinishedNotes {
            page: Page { title, stem: "index", opening, sections, appendix },
            taught,
            left_out,
        }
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
    vec![Block::say(purpose), Block::table(["model", "how it works"], models.iter().map(row))]
}
