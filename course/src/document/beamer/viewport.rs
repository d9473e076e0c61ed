//! The part of a diagram that a slide shows, when the whole would be too small to read.

use evaldiff_diagram::{Diagram, Emphasis, Rectangle, Shape};

use super::canvas::Area;

/// The room kept around the part that a step is about, in a diagram's units.
const MARGIN: i32 = 24;

pub(super) struct Viewport {
    area: Area,
    scale: f64,
    /// In a diagram's units.
    view: Rectangle,
}

impl Viewport {
    pub fn new(area: Area, scale: f64) -> Viewport {
        let units = |points: f64| (points / scale / Diagram::TIKZ_UNIT).round() as i32;
        let view = Rectangle { x: 0, y: 0, width: units(area.width), height: units(area.height) };
        Viewport { area, scale, view }
    }

    /// The view moves only if the step is about something outside it.
    pub fn show(&mut self, diagram: &Diagram) -> String {
        let Viewport { area, scale, ref mut view } = *self;
        if diagram.width <= view.width && diagram.height <= view.height {
            return area.holding(scale, &diagram.to_tikz());
        }
        if let Some(focus) = focus(diagram) {
            view.x = panned(view.x, view.width, [focus.x, focus.right()], diagram.width);
            view.y = panned(view.y, view.height, [focus.y, focus.bottom()], diagram.height);
        }
        let overlaps = |it: Rectangle| {
            it.x < view.right()
                && view.x < it.right()
                && it.y < view.bottom()
                && view.y < it.bottom()
        };
        let mut part = diagram.clone();
        part.shapes.retain(|shape| shape.area().is_none_or(overlaps));
        let [x, y, width, height] =
            [view.x, view.y, view.width, view.height].map(|it| f64::from(it) * Diagram::TIKZ_UNIT);
        let tikz = part.to_tikz();
        area.holding(
            scale,
            &format!(
                "\\evaldiffpart{{{x:.1}pt}}{{{y:.1}pt}}{{{width:.1}pt}}{{{height:.1}pt}}{{{tikz}}}"
            ),
        )
    }
}

/// The last of the texts that stand out most: the name that a lookup finds, or the newest in the current frame.
fn focus(diagram: &Diagram) -> Option<Rectangle> {
    let stressed = diagram.shapes.iter().filter_map(|shape| match *shape {
        Shape::Text(area, _, emphasis) if emphasis > Emphasis::Normal => Some((emphasis, area)),
        _ => None,
    });
    stressed.max_by_key(|&(emphasis, _)| emphasis).map(|(_, area)| area)
}

/// Where a view of this length starts, so that it has `from` and, if there is room, `to`.
fn panned(start: i32, length: i32, [from, to]: [i32; 2], whole: i32) -> i32 {
    let start = start.max(to + MARGIN - length).min(from - MARGIN);
    start.min(whole - length).max(0)
}
