//! A whole run of one model or two, for a page to step through.

use evaldiff_diagram::FrameLimits;
use evaldiff_explain::trace::{
    AlignedTrace, DiagramOption, Line, ShownOrFolded, StepRelation, Window, aligned, single,
};
use evaldiff_oracle::Model;
use evaldiff_prose::Prose;
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Sources};
use itertools::Itertools;

use crate::document::{Block, Page};

/// One row of a stepper: a line for each model, and with two, how they compare.
pub(crate) type StepperRow = (Option<StepRelation>, Vec<Option<Line>>);

pub struct Stepper {
    pub(crate) models: Vec<Model>,
    pub(crate) rows: Vec<ShownOrFolded<StepperRow>>,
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
        let rows = trace.entries.into_iter().map(|it| it.map(|line| (None, vec![Some(line)])));
        let (sources, conclusion) = (document.sources.clone(), trace.conclusion);
        Stepper { models: vec![model], rows: rows.collect(), sources, conclusion }
    }

    /// Longer runs keep `most` steps on either side of their divergence.
    pub fn of_two(
        document: &Document,
        models: [Model; 2],
        limits: Limits,
        most: usize,
        trim: FrameLimits,
    ) -> Stepper {
        let window = Window::drawn(most, trim);
        let AlignedTrace { rows, conclusion, .. } = aligned(document, models, limits, window);
        let rows = rows.into_iter().map(|it| it.map(|row| (Some(row.relation), row.lines.into())));
        let sources = document.sources.clone();
        Stepper { models: models.into(), rows: rows.collect(), sources, conclusion }
    }

    /// A page that holds nothing else.
    pub fn into_page(self) -> Page {
        let names = self.models.iter().join(" and ");
        let program = self.sources.files().first().map(|file| evaldiff_prose::visible(&file.name));
        let title = format!("{} under {names}", program.unwrap_or_default());
        let opening = vec![Block::Stepper(self, StepperOpening::AtOnce)];
        let (sections, closing) = Default::default();
        Page { title, stem: "trace", opening, sections, closing, appendix: None }
    }
}

/// Whether a stepper starts unfolded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StepperOpening {
    AtOnce,
    OnRequest,
}
