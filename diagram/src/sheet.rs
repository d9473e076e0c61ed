//! The shapes of a diagram as they are placed, and the arrows between them once all are.

use std::collections::HashMap;

use evaldiff_prose::width;

use crate::picture::ArrowTarget;
use crate::route::{ArrowGroup, Heading, Port, Router};
use crate::{CELL, Emphasis, GRID, Point, Rectangle, Shape};

/// Arrows may go round the outside, within this.
pub(super) const MARGIN: i32 = 4 * GRID;

/// The blank edge of a finished diagram.
const BORDER: i32 = 4;

pub(super) const TEXT_HEIGHT: i32 = 12;

pub(super) fn text_width(text: &str) -> i32 {
    width(text) as i32 * CELL
}

pub(super) fn on_grid(length: i32) -> i32 {
    (length + GRID - 1) / GRID * GRID
}

/// An arrow that is still to be routed.
pub(super) struct UnroutedArrow {
    /// Where it starts inside its box, unless it starts at the edge.
    pub dot: Option<Point>,
    pub exits: Vec<Port>,
    pub end: ArrowEnd,
    pub tone: Emphasis,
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
    pub fn write(&mut self, (x, y): Point, text: &str, tone: Emphasis) -> i32 {
        let (words, end) = (text.trim_matches(' '), x + text_width(text.trim_end_matches(' ')));
        if text_width(words) > 0 {
            let area = Rectangle {
                x: end - text_width(words),
                y: y - TEXT_HEIGHT / 2,
                width: text_width(words),
                height: TEXT_HEIGHT,
            };
            self.shapes.push(Shape::Text(area, words.to_owned(), tone));
        }
        end
    }

    pub fn link(&mut self, dot: Point, exits: Vec<Port>, target: ArrowTarget, tone: Emphasis) {
        self.shapes.push(Shape::Dot(dot));
        self.links.push(UnroutedArrow { dot: Some(dot), exits, end: ArrowEnd::At(target), tone });
    }

    /// Lets arrows end anywhere on a frame's sides or bottom.
    pub fn open_frame(&mut self, number: usize, area: Rectangle) {
        let between = |from: i32, to: i32| (from + GRID..to).step_by(GRID as usize);
        let sides = between(area.y, area.bottom()).flat_map(|y| {
            [
                Port { at: (area.right(), y), out: Heading::Right },
                Port { at: (area.x, y), out: Heading::Left },
            ]
        });
        let bottom = between(area.x, area.right())
            .map(|x| Port { at: (x, area.bottom()), out: Heading::Down });
        self.entries.insert(ArrowTarget::Frame(number), sides.chain(bottom).collect());
    }

    /// Short arrows go first, so that they are straight.
    pub fn route_links(&mut self) {
        let (_, (right, bottom)) = self.bounds();
        let mut router = Router::new((right + MARGIN, bottom + MARGIN), &self.walls);
        let mut bundles: HashMap<ArrowEnd, ArrowGroup> = HashMap::new();
        let mut bundle_of = |end: ArrowEnd| {
            let next = bundles.len() as ArrowGroup;
            *bundles.entry(end).or_insert(next)
        };
        let entries_of = |end: ArrowEnd| {
            let target = match end {
                ArrowEnd::Parent(frame) => ArrowTarget::Frame(frame),
                ArrowEnd::At(target) => target,
            };
            self.entries.get(&target).map_or(&[][..], Vec::as_slice)
        };
        for (corners, end, _) in &self.fixed {
            router.occupy(corners, bundle_of(*end));
        }
        for link in &self.links {
            router.reserve(link.exits[0], bundle_of(link.end));
            if let [only] = entries_of(link.end) {
                router.reserve(*only, bundle_of(link.end));
            }
        }
        self.links.sort_by_cached_key(|link| {
            let (x, y) = link.exits[0].at;
            entries_of(link.end)
                .iter()
                .map(|door| (door.at.0 - x).abs() + (door.at.1 - y).abs())
                .min()
        });
        let mut arrows: Vec<(Vec<Point>, Emphasis)> =
            self.fixed.drain(..).map(|(corners, _, tone)| (corners, tone)).collect();
        for link in &self.links {
            if let Some(mut corners) =
                router.route(&link.exits, entries_of(link.end), bundle_of(link.end))
            {
                corners[0] = link.dot.unwrap_or(corners[0]);
                arrows.push((corners, link.tone));
            }
        }
        arrows.sort_by_key(|&(_, tone)| tone);
        self.shapes.extend(arrows.into_iter().map(|(corners, tone)| Shape::Arrow(corners, tone)));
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
        let (xs, ys) = (points.iter().map(|point| point.0), points.iter().map(|point| point.1));
        (
            (xs.clone().min().unwrap_or(0), ys.clone().min().unwrap_or(0)),
            (xs.max().unwrap_or(0), ys.max().unwrap_or(0)),
        )
    }

    /// Moves the shapes into the corner, and gives them with their width and height.
    pub fn crop(mut self) -> (Vec<Shape>, Point) {
        let ((left, top), (right, bottom)) = self.bounds();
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
                | Shape::Text(area, ..) => {
                    (area.x, area.y) = shift((area.x, area.y));
                }
            }
        }
        (self.shapes, (right - left + 2 * BORDER, bottom - top + 2 * BORDER))
    }
}
