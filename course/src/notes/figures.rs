//! The figures of the notes, each with the sentence that leads to it, and in HTML its stepper.
//! On slides, the steps that lead to a figure take its place.

use std::collections::HashMap;

use evaldiff_diagram::FrameLimits;
use evaldiff_explain::trace::{self, Line, Window};
use evaldiff_explain::wording::Wording;
use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::{End, Limits};
use evaldiff_syntax::Span;

use super::{Example, overlays};
use crate::document::{Block, Figure, Format};
use crate::stepper::{Stepper, StepperOpening};

/// What comes later than this many steps is not traced.
const TRACED_STEPS: u64 = 100_000;

/// Each step has its diagrams, so one stepper, and all of a page's together, keep to about this many.
const STEPS_PER_STEPPER: usize = 150;
const STEPS_PER_PAGE: usize = 3_000;

/// A class follows about this many steps of one program.
const STEPS_PER_SLIDE: usize = 12;

/// A larger figure would have to shrink until its type is under 6 points.
const LEGIBLE_SIZE: i32 = 1_050;
const FEWER_FRAMES: [usize; 2] = [10, 6];

pub(crate) struct FigureMaker {
    format: Format,
    trim: FrameLimits,
    steps_left: usize,
    /// How many figures have been named after each stem.
    named: HashMap<&'static str, usize>,
}

fn traced_limits(example: &Example) -> Limits {
    Limits { steps: example.limits.steps.min(TRACED_STEPS), ..example.limits }
}

impl FigureMaker {
    pub fn new(format: Format, trim: FrameLimits) -> FigureMaker {
        FigureMaker { format, trim, steps_left: STEPS_PER_PAGE, named: HashMap::new() }
    }

    fn next_id(&mut self, stem: &'static str) -> String {
        let count = self.named.entry(stem).or_default();
        *count += 1;
        format!("{stem}-{count}")
    }

    /// What `draw` gives with fewer and fewer frames, until its lines' figures can be read on paper.
    /// A limit that the user chose is kept to.
    fn legibly<T>(
        &self,
        draw: impl Fn(FrameLimits) -> Option<T>,
        lines: impl Fn(&T) -> Vec<&Line>,
    ) -> Option<T> {
        let tighter = FEWER_FRAMES.map(|frames| FrameLimits { frames, ..self.trim });
        let tighter = tighter.into_iter().filter(|_| self.trim == FrameLimits::DEFAULT);
        let mut drawn = None;
        for trim in std::iter::once(self.trim).chain(tighter) {
            let diagrams = lines(drawn.insert(draw(trim)?)).into_iter().flat_map(|it| &it.figure);
            if diagrams.map(|it| &it.diagram).all(|it| it.width.max(it.height) <= LEGIBLE_SIZE) {
                break;
            }
        }
        drawn
    }

    /// Both models at the first step where they diverge, if the trace gets there.
    pub fn divergence(
        &mut self,
        example: &Example,
        models: [Model; 2],
        stem: &'static str,
    ) -> Option<Vec<Block>> {
        let (document, limits, trim) = (&example.document, traced_limits(example), self.trim);
        if self.format == Format::Beamer {
            let (slide, _) = overlays::of_two(document, models, limits, STEPS_PER_SLIDE, trim);
            return slide.overlays.iter().any(|it| it.diverges).then(|| vec![Block::Steps(slide)]);
        }
        let draw = |trim: FrameLimits| {
            let aligned = trace::aligned(document, models, limits, Window::drawn(0, trim));
            aligned.divergence().map(|row| row.lines.clone())
        };
        let lines = self.legibly(draw, |lines| lines.iter().flatten().collect())?;
        let id = self.next_id(stem);
        let mut lead = prose!("The first step at which {} and {} diverge", models[0], models[1]);
        let mut figures = Vec::new();
        for ((line, model), side) in lines.iter().zip(models).zip(["a", "b"]) {
            match line {
                Some(line) => figures.extend(figure(example, model, line, format!("{id}-{side}"))),
                None => lead = prose!("{lead}, when {model} has finished"),
            }
        }
        let stepper = || Stepper::of_two(document, models, limits, STEPS_PER_STEPPER, trim);
        Some(introduced(prose!("{lead}:"), figures, self.stepper(stepper)))
    }

    /// One model as it comes to evaluate what it delayed at `place`, or if it never does, at its last step.
    pub fn evaluation_of(&mut self, example: &Example, model: Model, place: Span) -> Vec<Block> {
        let (document, limits) = (&example.document, traced_limits(example));
        let drawn = trace::late_evaluation(document, model, limits, place)
            .and_then(|number| trace::step(document, model, limits, Some(number), self.trim).ok());
        let Some((line, _)) = drawn else { return self.ending(example, model) };
        let lead = prose!("The step at which {model} at last evaluates what it delayed:");
        let figure = figure(example, model, &line, self.next_id("wrong"));
        introduced(lead, Vec::from_iter(figure), None)
    }

    /// One model at its last step.
    pub fn ending(&mut self, example: &Example, model: Model) -> Vec<Block> {
        let (document, limits, trim) = (&example.document, traced_limits(example), self.trim);
        if self.format == Format::Beamer {
            let (slide, _) = overlays::of_one(document, model, limits, STEPS_PER_SLIDE, trim);
            return vec![Block::Steps(slide)];
        }
        let draw = |trim: FrameLimits| trace::step(document, model, limits, None, trim).ok();
        let Some((line, run)) = self.legibly(draw, |(line, _)| vec![line]) else {
            return Vec::new();
        };
        let lead = if run.outcome.end == End::Limit {
            "The state where the trace stops, before the run has ended:"
        } else {
            "The state at the last step:"
        };
        let figure = figure(example, model, &line, self.next_id("program"));
        let stepper = || Stepper::of_one(document, model, limits, 2 * STEPS_PER_STEPPER, trim);
        introduced(lead.into(), Vec::from_iter(figure), self.stepper(stepper))
    }

    fn stepper(&mut self, make: impl FnOnce() -> Stepper) -> Option<Block> {
        if self.format != Format::Html {
            return None;
        }
        if self.steps_left == 0 {
            return Some(Block::say(
                "This page has no room for more steppers; `evaldiff trace --format html` makes one.",
            ));
        }
        let stepper = make();
        self.steps_left = self.steps_left.saturating_sub(stepper.rows.len());
        Some(Block::Stepper(stepper, StepperOpening::OnRequest))
    }
}

/// Figures on the same page as the sentence that leads to them, and then their stepper.
fn introduced(lead: Prose, figures: Vec<Figure>, stepper: Option<Block>) -> Vec<Block> {
    let together = Block::Together(vec![Block::say(lead), Block::Figures(figures)]);
    std::iter::once(together).chain(stepper).collect()
}

fn figure(example: &Example, model: Model, line: &Line, id: String) -> Option<Figure> {
    let snapshot = line.figure.clone()?;
    let place = Wording::new(&example.document).place(snapshot.progress.span);
    let caption = prose!("{}, {place}: {}", Prose::strong(model), snapshot.caption);
    Some(Figure { id, caption, diagram: snapshot.diagram })
}
