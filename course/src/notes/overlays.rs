//! Chooses the steps of a run that a slide shows one after another.
//!
//! All of a slide's diagrams come from one trace, in which each frame keeps its place.

use evaldiff_diagram::{DeadFrames, FrameLimits};
use evaldiff_explain::trace::{self, DiagramOption, Line, ShownOrFolded, StepRelation, Window};
use evaldiff_oracle::Model;
use evaldiff_prose::{Face, Prose};
use evaldiff_runtime::Limits;
use evaldiff_syntax::Document;

use super::listing;
use crate::document::{MachineState, ModelStep, Overlay, StepsSlide};

const FEWER_FRAMES: [usize; 3] = [FrameLimits::DEFAULT.frames, 6, 4];
/// Leaving frames out has to make the rest this much larger to be worth it.
const WORTHWHILE_GAIN: f64 = 1.15;

/// A short run whole, and how it ends. Of a long one, the first changes to the environment, or the first and last terms.
pub(super) fn of_one(
    document: &Document,
    model: Model,
    limits: Limits,
    most: usize,
    trim: FrameLimits,
) -> (StepsSlide, Prose) {
    let outline = trace::single(document, model, limits, most, DiagramOption::None);
    let is_long = outline.entries.iter().any(|it| matches!(it, ShownOrFolded::Folded(_)));
    let slide = legibly(trim, |trim| {
        let (entries, goes_on) = if is_long && !outline.rewrites_terms {
            let (lines, has_more) = trace::changes(document, model, limits, most, trim);
            (lines.into_iter().map(ShownOrFolded::Shown).collect(), has_more)
        } else {
            (trace::single(document, model, limits, most, DiagramOption::Each(trim)).entries, false)
        };
        let rows = entries.into_iter().map(|it| it.map(|line| (false, vec![Some(line)])));
        slide(document, &[model], rows.chain(goes_on.then_some(ShownOrFolded::Folded(0))))
    });
    (slide, outline.conclusion.then("."))
}

/// The steps that lead up to the divergence and a few after it, and how the runs end.
pub(super) fn of_two(
    document: &Document,
    models: [Model; 2],
    limits: Limits,
    most: usize,
    trim: FrameLimits,
) -> (StepsSlide, Prose) {
    let rows_after = most / 4;
    let rows_before = most.saturating_sub(rows_after + 1);
    let mut conclusion = Prose::default();
    let slide = legibly(trim, |trim| {
        let drawing = DiagramOption::Each(trim);
        let window = Window { rows_before, rows_after, whole_up_to: most, drawing };
        let aligned = trace::aligned(document, models, limits, window);
        conclusion = aligned.conclusion;
        let rows = aligned.rows.into_iter().map(|entry| {
            entry.map(|row| (row.relation == StepRelation::Divergence, row.lines.into()))
        });
        slide(document, &models, rows)
    });
    (slide, conclusion)
}

/// What `draw` gives with no dead frames and then with fewer live ones, if it cannot be read otherwise. A limit that the user chose is kept to.
fn legibly(trim: FrameLimits, mut draw: impl FnMut(FrameLimits) -> StepsSlide) -> StepsSlide {
    let mut best = draw(trim);
    for frames in FEWER_FRAMES {
        if trim != FrameLimits::DEFAULT || best.is_legible() {
            break;
        }
        let smaller = draw(FrameLimits { frames, dead: DeadFrames::Hidden });
        if smaller.diagram_scale() > WORTHWHILE_GAIN * best.diagram_scale() {
            best = smaller;
        }
    }
    best
}

/// Each row says whether the models diverge there, and has the line of each model that moves.
fn slide(
    document: &Document,
    models: &[Model],
    rows: impl Iterator<Item = ShownOrFolded<(bool, Vec<Option<Line>>)>>,
) -> StepsSlide {
    let (mut overlays, mut follows_a_gap) = (Vec::new(), false);
    for row in rows {
        let ShownOrFolded::Shown((diverges, lines)) = row else {
            follows_a_gap = true;
            continue;
        };
        let steps = lines.into_iter().map(|line| step(document, line?));
        overlays.push(Overlay { diverges, follows_a_gap, steps: steps.collect() });
        follows_a_gap = false;
    }
    let models = models.iter().map(Model::to_string).collect();
    StepsSlide { code: listing::rows(document), models, overlays, goes_on: follows_a_gap }
}

fn step(document: &Document, line: Line) -> Option<ModelStep> {
    let figure = line.figure?;
    // Substitution's diagram repeats the program's definitions, which would leave the term too small.
    let state = if line.code.pieces().any(|(face, _)| face == Face::Marked) {
        MachineState::Term(line.code)
    } else {
        MachineState::Environment(figure.diagram)
    };
    let source = listing::line_of(document, figure.progress.span);
    Some(ModelStep { number: line.step, line: source, caption: figure.caption, state })
}
