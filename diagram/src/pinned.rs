//! One step of a sequence, whose boxes have been given their places. Only the arrows are its own.

use itertools::Itertools;

use crate::canvas::{ArrowEnd, BORDER, Canvas, MARGIN, UnroutedArrow, furthest};
use crate::floorplan::ORIGIN;
use crate::picture::{ArrowTarget, DiagramContents};
use crate::place::{HEADROOM, Placer, parent_arrow};
use crate::router::{Heading, Port, Search};
use crate::{Diagram, Emphasis, GRID, LINE, Point, Rectangle};

/// The extent that all the steps share. Arrows keep within it, so it is known before any is routed.
#[derive(Clone, Copy)]
pub(super) struct Sheet {
    /// The bottom right of the boxes and arrows. Footnotes go below.
    drawing: Point,
    whole: Point,
}

impl Sheet {
    pub fn around(boxes: Point, footnote_width: i32, footnote_lines: i32) -> Sheet {
        let drawing = (boxes.0 + ORIGIN.0, boxes.1 + ORIGIN.1);
        let footnotes = (ORIGIN.0 + footnote_width, drawing.1 + footnote_lines * LINE + GRID / 2);
        Sheet { drawing, whole: furthest(drawing, footnotes) }
    }
}

pub(super) fn lay_out(
    picture: DiagramContents,
    widths: &[i32],
    places: &[(ArrowTarget, Point)],
    sheet: Sheet,
) -> Diagram {
    let mut placer = Placer::new(&picture, widths, places);
    let frames = 0..picture.frames.len();
    let areas = frames.map(|number| placer.frame(number, ORIGIN).0).collect_vec();
    let mut canvas = placer.canvas;
    for (frame, &area) in picture.frames.iter().zip(&areas) {
        if let Some((parent, emphasis)) = frame.parent {
            point_to_parent(&mut canvas, area, areas[parent], ArrowEnd::Parent(parent), emphasis);
        }
    }
    let used = canvas.walls.iter().map(|it| (it.right(), it.bottom())).fold(ORIGIN, furthest);
    let (right, bottom) = sheet.drawing;
    canvas.route_links((right.min(used.0 + MARGIN), bottom.min(used.1 + MARGIN)), Search::Quick);
    for (number, footnote) in (1..).zip(&picture.footnotes) {
        canvas.write((ORIGIN.0, bottom + number * LINE - GRID / 2), footnote, Emphasis::Faint);
    }
    let (width, height) = (sheet.whole.0 + 2 * BORDER, sheet.whole.1 + 2 * BORDER);
    let (shapes, description) = (canvas.shapes_from((0, 0)), picture.description());
    Diagram { width, height, shapes, description, inventory: picture.inventory }
}

/// The arrow goes up as in a tree if nothing is in its way, and is otherwise left to the router.
fn point_to_parent(
    canvas: &mut Canvas,
    child: Rectangle,
    parent: Rectangle,
    end: ArrowEnd,
    emphasis: Emphasis,
) {
    let corners = parent_arrow(child, parent);
    let others = canvas.fixed.iter().filter(|it| it.1 != end).flat_map(|it| segments(&it.0));
    let walls = canvas.walls.iter().copied().filter(|&wall| wall != child && wall != parent);
    let is_in_the_way = |other: Rectangle| segments(&corners).any(|it| are_near(it, other));
    let is_well_below = child.y - parent.bottom() >= HEADROOM;
    if is_well_below && !walls.chain(others).any(is_in_the_way) {
        canvas.fixed.push((corners, end, emphasis));
    } else {
        let exits = vec![Port { at: corners[0], out: Heading::Up }];
        canvas.links.push(UnroutedArrow { dot: None, exits, end, emphasis });
    }
}

fn segments(corners: &[Point]) -> impl Iterator<Item = Rectangle> {
    corners.array_windows().map(|&[(x1, y1), (x2, y2)]| {
        Rectangle::new((x1.min(x2), y1.min(y2)), (x1 - x2).abs(), (y1 - y2).abs())
    })
}

fn are_near(a: Rectangle, b: Rectangle) -> bool {
    let (across, down) =
        (a.x.max(b.x) - a.right().min(b.right()), a.y.max(b.y) - a.bottom().min(b.bottom()));
    across < GRID && down < GRID
}
