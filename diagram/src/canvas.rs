//! The shapes of a diagram as they are placed, and the arrows between them once all are.

use std::collections::HashMap;

use evaldiff_prose::width;
use itertools::Itertools;

use crate::picture::ArrowTarget;
use crate::router::{ArrowGroup, Heading, Port, Router, Search, distance};
use crate::{CELL, Emphasis, GRID, Point, Rectangle, Shape};

/// Arrows may go round the outside, within this.
pub(super) const MARGIN: i32 = 4 * GRID;

/// The blank edge of a finished diagram.
pub(super) const BORDER: i32 = 4;

pub(super) const TEXT_HEIGHT: i32 = 12;

pub(super) fn text_width(text: &str) -> i32 {
    width(text) as i32 * CELL
}

pub(super) fn on_grid(length: i32) -> i32 {
    (length + GRID - 1) / GRID * GRID
}

pub(super) fn furthest(a: Point, b: Point) -> Point {
    (a.0.max(b.0), a.1.max(b.1))
}

/// An arrow that is still to be routed.
pub(super) struct UnroutedArrow {
    /// Where it starts inside its box, unless it starts at the edge.
    pub dot: Option<Point>,
    pub exits: Vec<Port>,
    pub end: ArrowEnd,
    pub emphasis: Emphasis,
}

/// A frame's children point to it apart from its closures, so that the tree stands out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ArrowEnd {
    Parent(usize),
    At(ArrowTarget),
}

#[derive(Default)]
pub(super) struct Canvas {
    pub shapes: Vec<Shape>,
    pub walls: Vec<Rectangle>,
    pub entries: HashMap<ArrowTarget, Vec<Port>>,
    pub links: Vec<UnroutedArrow>,
    /// Arrows whose way is settled.
    pub fixed: Vec<(Vec<Point>, ArrowEnd, Emphasis)>,
}

impl Canvas {
    /// Writes a line with its middle at `y`, and gives where it ends. Indentation is left empty.
    pub fn write(&mut self, (x, y): Point, text: &str, emphasis: Emphasis) -> i32 {
        let (words, end) = (text.trim_matches(' '), x + text_width(text.trim_end_matches(' ')));
        let width = text_width(words);
        if width > 0 {
            let area = Rectangle::new((end - width, y - TEXT_HEIGHT / 2), width, TEXT_HEIGHT);
            self.shapes.push(Shape::Text(area, words.to_owned(), emphasis));
        }
        end
    }

    pub fn cell(&mut self, area: Rectangle) {
        self.shapes.push(Shape::Cell(area, Emphasis::Normal));
    }

    pub fn link(&mut self, dot: Point, exits: Vec<Port>, target: ArrowTarget, emphasis: Emphasis) {
        self.shapes.push(Shape::Dot(dot));
        let end = ArrowEnd::At(target);
        self.links.push(UnroutedArrow { dot: Some(dot), exits, end, emphasis });
    }

    /// Lets arrows end anywhere on a frame's sides or bottom.
    pub fn open_frame(&mut self, number: usize, area: Rectangle) {
        use Heading::{Down, Left, Right};
        let between = |from: i32, to: i32| (from + GRID..to).step_by(GRID as usize);
        let sides = between(area.y, area.bottom()).flat_map(|y| {
            [Port { at: (area.right(), y), out: Right }, Port { at: (area.x, y), out: Left }]
        });
        let bottom =
            between(area.x, area.right()).map(|x| Port { at: (x, area.bottom()), out: Down });
        self.entries.insert(ArrowTarget::Frame(number), sides.chain(bottom).collect());
    }

    /// Short arrows go first, so that they are straight. None goes beyond `corner`.
    pub fn route_links(&mut self, corner: Point, search: Search) {
        let mut router = Router::new(corner, &self.walls, search);
        let mut groups: HashMap<ArrowEnd, ArrowGroup> = HashMap::new();
        let mut group_of = |end: ArrowEnd| {
            let next = groups.len() as ArrowGroup;
            *groups.entry(end).or_insert(next)
        };
        let entries_of = |end: ArrowEnd| {
            let target = match end {
                ArrowEnd::Parent(frame) => ArrowTarget::Frame(frame),
                ArrowEnd::At(target) => target,
            };
            self.entries.get(&target).map_or(&[][..], Vec::as_slice)
        };
        for (corners, end, _) in &self.fixed {
            router.occupy(corners, group_of(*end));
        }
        for link in &self.links {
            router.reserve(link.exits[0], group_of(link.end));
            if let [only] = entries_of(link.end) {
                router.reserve(*only, group_of(link.end));
            }
        }
        self.links.sort_by_cached_key(|link| {
            entries_of(link.end).iter().map(|port| distance(port.at, link.exits[0].at)).min()
        });
        let mut arrows = self.fixed.drain(..).map(|(corners, _, it)| (corners, it)).collect_vec();
        for link in &self.links {
            if let Some(mut corners) =
                router.route(&link.exits, entries_of(link.end), group_of(link.end))
            {
                corners[0] = link.dot.unwrap_or(corners[0]);
                arrows.push((corners, link.emphasis));
            }
        }
        arrows.sort_by_key(|&(_, emphasis)| emphasis);
        self.shapes.extend(arrows.into_iter().map(|(corners, it)| Shape::Arrow(corners, it)));
    }

    /// The top left and the bottom right of all that is drawn.
    pub fn bounds(&self) -> (Point, Point) {
        let mut points: Vec<Point> = Vec::new();
        for shape in &self.shapes {
            match shape {
                Shape::Arrow(corners, _) => points.extend(corners),
                _ => points.extend(
                    shape.area().iter().flat_map(|it| [(it.x, it.y), (it.right(), it.bottom())]),
                ),
            }
        }
        let top_left = points.iter().copied().reduce(|a, b| (a.0.min(b.0), a.1.min(b.1)));
        (top_left.unwrap_or_default(), points.into_iter().reduce(furthest).unwrap_or_default())
    }

    /// Moves the shapes into the corner, and gives them with their width and height.
    pub fn crop(self) -> (Vec<Shape>, Point) {
        let ((left, top), (right, bottom)) = self.bounds();
        (self.shapes_from((left, top)), (right - left + 2 * BORDER, bottom - top + 2 * BORDER))
    }

    /// The shapes, moved so that this point is just inside the border.
    pub fn shapes_from(mut self, (left, top): Point) -> Vec<Shape> {
        let shift = |(x, y): Point| (x - left + BORDER, y - top + BORDER);
        for shape in &mut self.shapes {
            match shape {
                Shape::Dot(point) => *point = shift(*point),
                Shape::Arrow(corners, _) => {
                    corners.iter_mut().for_each(|point| *point = shift(*point))
                }
                Shape::Frame(area, _)
                | Shape::Cell(area, _)
                | Shape::Bubble(area, _)
                | Shape::Slash(area)
                | Shape::Mark(area)
                | Shape::Text(area, ..) => (area.x, area.y) = shift((area.x, area.y)),
            }
        }
        self.shapes
    }
}
