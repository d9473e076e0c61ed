//! Pages as a list of blocks, and the formats that they can be written in.
//!
//! All text reaches a format through that format's escaping, so users' text stays text.

mod ask;
mod beamer;
mod highlight;
mod html;
mod latex;
mod latex_tables;
mod line_comments;
mod markdown;
mod slides;
mod stepper;

pub use ask::{AnswerReply, SelfMarkingQuestion, TypedAnswerMarking};
use evaldiff_diagram::Diagram;
use evaldiff_explain::wording::Passage;
use evaldiff_prose::{Prose, counted, prose};
use evaldiff_syntax::Notation;
pub use slides::{
    CodeRow, MachineState, ModelStep, Overlay, QuestionSlide, SourceLine, StepsSlide,
};

use crate::playground::Link;
use crate::stepper::{Stepper, StepperOpening};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Markdown,
    Html,
    Latex,
    Beamer,
}

pub struct Page {
    pub title: String,
    /// The main file's name, without its extension.
    pub stem: &'static str,
    pub opening: Vec<Block>,
    pub sections: Vec<Section>,
    /// These follow the sections, and have no numbers.
    pub closing: Vec<Section>,
    /// It comes last, has no number, and on paper starts a new page.
    pub appendix: Option<Section>,
}

pub struct Section {
    /// Safe in a file name and in a link: ours, never a user's.
    pub id: String,
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    Heading(Prose),
    Paragraph(Prose),
    /// Definitions, set apart so that a reader who knows them can skip them.
    Aside(Prose),
    List(Vec<Prose>),
    Code(CodeLanguage, String),
    /// A program, with line numbers that do not get in the way of pasting it.
    Listing(CodeLanguage, String),
    /// A listing that leaves lines out, with the number of each line that it has.
    Excerpt(CodeLanguage, String, Vec<usize>),
    Link(Link),
    Table(Table),
    Matrix(AgreementMatrix),
    /// Diagrams side by side, if they fit.
    Figures(Vec<Figure>),
    /// A listing and a table side by side, if they fit.
    Beside(Box<[Block; 2]>),
    /// Blocks that stay on one page, if they fit.
    Together(Vec<Block>),
    /// Only HTML can show this. The other formats leave it out.
    Stepper(Stepper, StepperOpening),
    /// A question that marks itself. Likewise only in HTML.
    Ask(SelfMarkingQuestion),
    /// Only slides can show this and the next.
    Question(Box<QuestionSlide>),
    Steps(StepsSlide),
    /// Links to the sections. LaTeX numbers its sections instead.
    Contents,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CodeLanguage {
    Scheme,
    Ml,
    JavaScript,
    Python,
    Shell,
    Text,
}

impl CodeLanguage {
    pub fn of(notation: Notation) -> CodeLanguage {
        if notation == Notation::Ml { CodeLanguage::Ml } else { CodeLanguage::Scheme }
    }
}

pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Prose>>,
}

/// For each section's example, the models that give one outcome.
pub struct AgreementMatrix {
    pub models: Vec<String>,
    pub rows: Vec<MatrixRow>,
}

pub struct MatrixRow {
    /// The section's position on the page.
    pub section: usize,
    pub title: String,
    /// For each model, the number of its outcome, unless it reached a limit.
    pub groups: Vec<Option<usize>>,
}

impl AgreementMatrix {
    /// With more models than this, their names no longer fit side by side.
    fn is_wide(&self) -> bool {
        self.models.len() > 6 || self.models.iter().map(String::len).sum::<usize>() > 48
    }
}

/// `A`, `B`, … for the outcomes of one program.
pub(crate) fn group_name(group: Option<usize>) -> String {
    match group {
        Some(number @ 0..26) => char::from(b'A' + number as u8).to_string(),
        Some(number) => (number + 1).to_string(),
        None => "?".to_owned(),
    }
}

pub struct Figure {
    /// The stem of its file, safe like a section's id.
    pub id: String,
    pub caption: Prose,
    pub diagram: Diagram,
}

/// A file to write: its name and its contents.
pub type File = (String, String);

impl Section {
    pub(crate) fn new(id: impl Into<String>, title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Section { id: id.into(), title: title.into(), blocks }
    }
}

impl Page {
    /// Each section with its heading, and its number if it has one.
    fn headed_sections(&self) -> impl Iterator<Item = (String, &Section)> {
        let numbered =
            (1..).zip(&self.sections).map(|(number, it)| (format!("{number}. {}", it.title), it));
        let unnumbered = self.closing.iter().chain(&self.appendix);
        numbered.chain(unnumbered.map(|it| (it.title.clone(), it)))
    }

    /// The files that make up the page, the main one first.
    pub fn files(&self, format: Format) -> Vec<File> {
        match format {
            Format::Markdown => markdown::files(self),
            Format::Html => vec![(format!("{}.html", self.stem), html::page(self))],
            Format::Latex => latex::files(self),
            Format::Beamer => beamer::files(self),
        }
    }

    /// The page as slides, in a file that needs no other.
    pub fn slides_in_one_file(&self) -> String {
        beamer::one_file(self)
    }
}

impl Block {
    pub(crate) fn say(words: impl Into<Prose>) -> Block {
        Block::Paragraph(words.into())
    }

    pub(crate) fn heading(words: impl Into<Prose>) -> Block {
        Block::Heading(words.into())
    }

    /// Says how many things were cut, if any were.
    pub(crate) fn not_shown(count: usize, noun: &str) -> Option<Block> {
        (count > 0).then(|| Block::say(prose!("({} not shown.)", counted(count, noun))))
    }

    /// This block, or if it only arranges others, those.
    pub(crate) fn leaves(&self) -> Vec<&Block> {
        match self {
            Block::Beside(pair) => pair.iter().collect(),
            Block::Together(blocks) => blocks.iter().flat_map(Block::leaves).collect(),
            _ => vec![self],
        }
    }

    pub(crate) fn table(header: &[&str], rows: impl IntoIterator<Item: Into<Vec<Prose>>>) -> Block {
        let header = header.iter().map(ToString::to_string).collect();
        Block::Table(Table { header, rows: rows.into_iter().map(Into::into).collect() })
    }
}

/// The blocks as text to put into a page of somebody else's, with the files that it needs. HTML has no such form.
pub fn fragment(blocks: &[Block], format: Format) -> (String, Vec<File>) {
    if format == Format::Latex {
        (latex::fragment(blocks), Vec::new())
    } else {
        markdown::fragment(blocks)
    }
}

pub fn blocks_of(passage: &Passage) -> Vec<Block> {
    let mut blocks = vec![Block::Paragraph(passage.opening.clone())];
    if !passage.sides.is_empty() {
        blocks.push(Block::List(passage.sentences().collect()));
    }
    if !passage.closing.is_empty() {
        blocks.push(Block::Paragraph(passage.closing.clone()));
    }
    blocks
}
