//! A whole run of one model or two, for a page to step through.

use evaldiff_diagram::FrameLimits;
use evaldiff_explain::trace::{
    AlignedTrace, DiagramOption, Line, ShownOrFolded, StepRelation, Window, aligned, single,
};
use evaldiff_oracle::Model;
use evaldiff_prose::Prose;
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Sources};

use crate::document::{Block, Page};

/// One move of a stepper: a line for each model, and with two, how they compare.
pub(crate) type StepperRow = (Option<StepRelation>, Vec<Option<Line>>);

pub struct Stepper {
    pub(crate) models: Vec<Model>,
    pub(crate) moves: Vec<ShownOrFolded<StepperRow>>,
    pub(crate) sources: Sources,
    pub(crate) conclusion: Prose,
}

impl Stepper {
    /// A run of more than `most` steps keeps its start and its end.
    pub fn of_one(
        document: &Document,
        model: Model,
        limits: Limits,
        most: usize,
        trim: FrameLimits,
    ) -> Stepper {
        let trace = single(document, model, limits, most, DiagramOption::Each(trim));
        let moves = trace
            .entries
            .into_iter()
            .map(|entry| entry.map(|line| (None, vec![Some(line)])))
            .collect();
        Stepper {
            models: vec![model],
            moves,
            sources: document.sources.clone(),
            conclusion: trace.conclusion,
        }
    }

    /// Longer runs keep `most` steps on either side of their parting.
    pub fn of_two(
        document: &Document,
        models: [Model; 2],
        limits: Limits,
        most: usize,
        trim: FrameLimits,
    ) -> Stepper {
        let window = Window::drawn(most, trim);
        let AlignedTrace { rows, conclusion, .. } = aligned(document, models, limits, window);
        let moves = rows
            .into_iter()
            .map(|entry| entry.map(|row| (Some(row.relation), row.lines.into())))
            .collect();
        Stepper { models: models.into(), moves, sources: document.sources.clone(), conclusion }
    }

    pub(crate) fn length(&self) -> usize {
        self.moves.len()
    }

    /// A page that holds nothing else.
    pub fn into_page(self) -> Page {
        let names: Vec<String> = self.models.iter().map(Model::to_string).collect();
        let program = self.sources.files().first().map(|file| evaldiff_prose::visible(&file.name));
        let title = format!("{} under {}", program.unwrap_or_default(), names.join(" and "));
        let opening = vec![Block::Stepper(self, StepperOpening::AtOnce)];
        Page { title, stem: "trace", opening, sections: Vec::new(), appendix: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StepperOpening {
    AtOnce,
    OnRequest,
}
