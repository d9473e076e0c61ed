//! Pages as a list of blocks, and the three formats that they can be written in.
//!
//! All text reaches a format through that format's escaping, so users' text stays text.

mod highlight;
mod html;
mod latex;
mod markdown;

pub(crate) use html::escape as escape_html;
pub(crate) use latex::escape_code as escape_latex_code;

use crate::Prose;
use crate::diagram::Diagram;
use crate::trace::Aligned;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Markdown,
    Html,
    Latex,
}

pub struct Page {
    pub title: String,
    /// The main file's name, without its extension.
    pub stem: &'static str,
    pub opening: Vec<Block>,
    pub sections: Vec<Section>,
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
    List(Vec<Prose>),
    Code(Language, String),
    Table(Table),
    /// Diagrams side by side.
    Figures(Vec<Figure>),
    /// Only HTML can show this. The other formats leave it out.
    Stepper(Aligned),
    /// Links to the sections. LaTeX numbers its sections instead.
    Contents,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Scheme,
    Ml,
    Shell,
    Text,
}

pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Prose>>,
}

pub struct Figure {
    /// The stem of its file, safe like a section's id.
    pub id: String,
    pub caption: Prose,
    pub diagram: Diagram,
}

/// A file to write: its name and its contents.
pub type File = (String, String);

impl Page {
    /// The files that make up the page, the main one first.
    pub fn files(&self, format: Format) -> Vec<File> {
        match format {
            Format::Markdown => markdown::files(self),
            Format::Html => vec![(format!("{}.html", self.stem), html::page(self))],
            Format::Latex => latex::files(self),
        }
    }
}

impl Block {
    pub(crate) fn say(wording: &str) -> Block {
        Block::Paragraph(Prose::new(wording))
    }

    pub(crate) fn table(
        header: impl IntoIterator<Item = impl ToString>,
        rows: impl IntoIterator<Item = Vec<Prose>>,
    ) -> Block {
        Block::Table(Table {
            header: header.into_iter().map(|title| title.to_string()).collect(),
            rows: rows.into_iter().collect(),
        })
    }
}
