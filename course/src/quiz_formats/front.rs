//! What any sheet has besides its questions: a title, a line for the student's name, and points.

use evaldiff_prose::terminal::bold;
use evaldiff_prose::{Prose, counted, prose, visible};
use evaldiff_translate::Language;

use crate::document::{Block, Page, Section};
use crate::quiz::Points;

pub struct FrontMatter {
    /// Each program is also shown in these.
    pub languages: Vec<Language>,
    pub seed: u64,
    pub naming: TaughtModelOnSheet,
    pub title: Option<String>,
    /// One for each question.
    pub points: Option<Vec<Points>>,
}

/// Whether the sheet says which model it is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TaughtModelOnSheet {
    Named,
    Unnamed,
}

impl FrontMatter {
    pub fn points_of(&self, position: usize) -> Option<Points> {
        self.points.as_ref()?.get(position).copied()
    }

    pub(super) fn sheet_title(&self) -> String {
        self.title.as_deref().map_or_else(|| format!("Quiz {}", self.seed), visible)
    }

    pub(super) fn name_line() -> Block {
        Block::say(prose!("Name: {}", "_".repeat(48)))
    }

    fn total(&self) -> Option<Prose> {
        let total = self.points.as_ref()?.iter().copied().map(usize::from).sum();
        Some(prose!("Total: {}.", counted(total, "point")))
    }

    /// The heading, with the points of the question at this position.
    fn with_points(&self, heading: &str, position: usize) -> String {
        match self.points_of(position) {
            Some(points) => format!("{heading} ({})", counted(points.into(), "point")),
            None => heading.to_owned(),
        }
    }

    pub(super) fn section(&self, position: usize, heading: &str, blocks: Vec<Block>) -> Section {
        let id = format!("question-{}", position + 1);
        Section::new(id, self.with_points(heading, position), blocks)
    }

    pub(super) fn sheet(&self, mut opening: Vec<Block>, sections: Vec<Section>) -> Page {
        opening.extend(self.total().map(Block::say));
        let title = self.sheet_title();
        Page { title, stem: "quiz", opening, sections, closing: Vec::new(), appendix: None }
    }

    pub(super) fn key(&self, opening: Vec<Prose>, sections: Vec<Section>) -> Page {
        let title = match &self.title {
            Some(_) => format!("Key: {}", self.sheet_title()),
            None => format!("Key to quiz {}", self.seed),
        };
        let opening = opening.into_iter().map(Block::Paragraph).collect();
        Page { title, stem: "key", ..self.sheet(opening, sections) }
    }

    /// The title and the total for a terminal, if there are any.
    pub(super) fn opening_text(&self) -> String {
        let title = self.title.as_ref().map(|_| bold(self.sheet_title()).to_string());
        let lines = title.into_iter().chain(self.total().map(|it| it.to_string()));
        lines.map(|line| line + "\n").collect()
    }

    pub(super) fn heading_text(&self, position: usize) -> String {
        format!("\n{}\n", bold(self.with_points(&format!("Question {}", position + 1), position)))
    }
}
