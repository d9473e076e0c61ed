//! The slide whose overlays are steps: the code with the current line marked, and each model's caption and state.

use evaldiff_prose::latex::{escape_text, prose};
use evaldiff_prose::thousands;
use itertools::Itertools;

use super::canvas::{self, Area};
use super::steps_layout::{CAPTION_LINE, Layout, MAX_CAPTION_LINES, Sequence, caption_columns};
use super::viewport::Viewport;
use super::{code, text};
use crate::document::{MachineState, ModelStep, Overlay, StepsSlide};

/// A diagram's type is then nearly 6 points.
const LEGIBLE_SCALE: f64 = 0.72;
/// Below this, two models get a slide each, if that makes them much larger.
const LEAST_SHARED_SCALE: f64 = 0.6;
/// Below this, only a part of each diagram is shown, at a legible size.
const LEAST_WHOLE_SCALE: f64 = 0.45;

/// Beamer keeps several copies of a frame in TeX's memory, so more overlays than this holds go on to another frame.
const MAX_FRAME_BYTES: usize = 100_000;

impl StepsSlide {
    pub fn diagram_scale(&self) -> f64 {
        self.sequence(|_| true).layout(&self.sides()).scale
    }

    pub fn is_legible(&self) -> bool {
        self.diagram_scale() >= LEGIBLE_SCALE
    }

    fn sides(&self) -> Vec<usize> {
        (0..self.models.len()).collect()
    }

    fn sequence(&self, keep: impl Fn(&&Overlay) -> bool) -> Sequence<'_> {
        Sequence { code: &self.code, overlays: self.overlays.iter().filter(keep).collect() }
    }
}

pub(super) fn bodies(slide: &StepsSlide) -> Vec<String> {
    let (sides, all) = (slide.sides(), slide.sequence(|_| true));
    let apart = sides.iter().map(|&side| all.layout(&[side]).scale).fold(f64::MAX, f64::min);
    let together = all.layout(&sides).scale;
    if together >= LEAST_SHARED_SCALE || apart < 1.3 * together {
        return frames(slide, &sides, all);
    }
    let alone =
        |&side: &usize| frames(slide, &[side], slide.sequence(|it| it.steps[side].is_some()));
    // The class still sees the two together at the step that matters.
    let divergence = frames(slide, &sides, slide.sequence(|it| it.diverges));
    sides.iter().flat_map(alone).chain(divergence).collect()
}

fn frames(slide: &StepsSlide, sides: &[usize], sequence: Sequence<'_>) -> Vec<String> {
    let Layout { listing, code_area, panels, scale } = sequence.layout(sides);
    let overlays = sequence.overlays;
    let scale = if scale < LEAST_WHOLE_SCALE { LEGIBLE_SCALE } else { scale };
    let mut viewports = panels.iter().map(|&(_, area)| Viewport::new(area, scale)).collect_vec();
    let mut latest: Vec<Option<&ModelStep>> = vec![None; sides.len()];
    let mut first_row = 0;
    let mut drawn = Vec::new();
    for (number, overlay) in (1..).zip(&overlays) {
        let mut parts = String::new();
        let own = sides.iter().map(|&side| overlay.steps[side].as_ref()).collect_vec();
        for (at, &side) in sides.iter().enumerate() {
            latest[at] = own[at].or(latest[at].filter(|_| !overlay.follows_a_gap));
            let note = match own[at] {
                _ if overlay.diverges => "\\textcolor{red!70!black}{\\textbf{they diverge}}",
                Some(_) if number == overlays.len() && slide.goes_on => "(more follow)",
                Some(_) if overlay.follows_a_gap && number > 1 => "(after a jump)",
                _ => "",
            };
            let (caption_area, state_area) = panels[at];
            let step = latest[at].map(|step| (step, own[at].is_some()));
            parts += &caption(&slide.models[side], step, note, caption_area);
            parts.extend(latest[at].map(|step| match &step.state {
                MachineState::Environment(diagram) => viewports[at].show(diagram),
                MachineState::Term(term) => state_area.filled_with(&text::term(term)),
            }));
        }
        let marked = own.iter().filter_map(|step| (*step)?.line).collect_vec();
        first_row = listing.scrolled(first_row, marked.first().copied());
        let rows = &listing.rows[first_row..first_row + listing.window];
        parts += &code::listing(rows, &marked, code_area, listing.scale);
        drawn.push(parts);
    }
    as_overlays(&drawn)
}

fn as_overlays(drawn: &[String]) -> Vec<String> {
    let largest = drawn.iter().map(String::len).max().unwrap_or(1);
    let overlay =
        |number: usize, parts: &str| format!("\\only<{number}|handout:{number}>{{%\n{parts}}}%\n");
    let body = |drawn: &[String]| {
        canvas::body(&(1..).zip(drawn).map(|(number, parts)| overlay(number, parts)).join(""))
    };
    drawn.chunks((MAX_FRAME_BYTES / largest).max(1)).map(body).collect()
}

/// `step` says whether it is new on this overlay. If not, it is in grey.
fn caption(model: &str, step: Option<(&ModelStep, bool)>, note: &str, area: Area) -> String {
    let mut head = format!("\\textbf{{{}}}", escape_text(model));
    let mut said = String::new();
    if let Some((step, is_new)) = step {
        head += &format!(", step {}", thousands(step.number as u64));
        head.extend(step.line.filter(|it| it.file == 0).map(|it| format!(", line {}", it.number)));
        let caption = text::clipped(&step.caption, MAX_CAPTION_LINES * caption_columns(area));
        said = format!(
            "\\textcolor{{black!{}}}{{{}}}",
            if is_new { 100 } else { 55 },
            prose(&caption)
        );
    }
    area.filled_with(&format!(
        "\\fontsize{{9}}{{{CAPTION_LINE}}}\\selectfont\\evaldiffoneline{{\\strut {head}\\quad {note}}}\\par\\strut {said}"
    ))
}
