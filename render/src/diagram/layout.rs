//! Coordinates for a picture.
//!
//! From left to right: a gutter for parent arrows, the frames in one column, a gutter for arrows
//! to and from closures, and the closures in a second column. A closure stands level with the
//! first name that holds it. Each arrow that must turn gets a lane of its gutter.

use super::select::{Closure, Frame, Picture, Row};
use super::{Area, CELL, Diagram, LINE, Point, Shape, Tone};
use crate::text::width;

const MARGIN: i32 = 6;
const PADDING: i32 = 7;
const FRAME_GAP: i32 = 20;
const LANE: i32 = 9;
const GUTTER: i32 = 18;
const RADIUS: i32 = 8;
const DOT_WIDTH: i32 = 12;
/// How far above a closure's centre its environment arrow runs.
const ENV_RISE: i32 = 15;
/// From a closure's centre to the top of its text.
const CODE_DROP: i32 = 20;

fn columns(text: &str) -> i32 {
    width(text) as i32 * CELL
}

fn widest(lines: &[String]) -> i32 {
    lines.iter().map(|line| columns(line)).max().unwrap_or(0)
}

/// The vertical plan, which is made before any horizontal position is known.
struct Heights {
    /// Each frame's top and bottom, and the centre of each of its rows' first line.
    frames: Vec<(i32, i32, Vec<i32>)>,
    /// Each closure's centre.
    closures: Vec<i32>,
    bottom: i32,
}

fn heights(picture: &Picture) -> Heights {
    let mut closures: Vec<Option<i32>> = vec![None; picture.closures.len()];
    // The first free height in the column of closures.
    let mut free = MARGIN;
    let mut place = |closure: &Closure, at_least: i32| {
        let centre = at_least.max(free + ENV_RISE + 4);
        free = centre + CODE_DROP + closure.lines.len() as i32 * LINE + 4;
        centre
    };
    let is_named = |number: usize| {
        picture.frames.iter().flat_map(|frame| &frame.rows).any(|row| row.closure == Some(number))
    };
    let (mut y, mut frames) = (MARGIN, Vec::new());
    for (position, frame) in picture.frames.iter().enumerate() {
        let (top, mut centres) = (y, Vec::new());
        y += LINE + 6;
        for row in &frame.rows {
            let mut centre = y + LINE / 2 + 2;
            if let Some(number) = row.closure.filter(|&number| closures[number].is_none()) {
                centre = place(&picture.closures[number], centre + 6);
                closures[number] = Some(centre);
            }
            centres.push(centre);
            y = centre + (row.lines.len().max(1) as i32 - 1) * LINE + LINE / 2 + 3;
        }
        frames.push((top, y + 3, centres));
        for (number, closure) in picture.closures.iter().enumerate() {
            if !is_named(number) && closure.env.unwrap_or(picture.frames.len() - 1) == position {
                let has_named = frame.rows.iter().any(|row| row.closure.is_some());
                closures[number] =
                    Some(place(closure, if has_named { y } else { top + LINE + ENV_RISE }));
            }
        }
        y += 3 + FRAME_GAP;
    }
    Heights {
        frames,
        closures: closures.into_iter().flatten().collect(),
        bottom: free.max(y - FRAME_GAP),
    }
}

/// Lanes in a gutter. Arrows share one if they never meet, or if they end at the same height.
#[derive(Default)]
struct Lanes(Vec<Vec<(i32, i32)>>);

impl Lanes {
    fn take(&mut self, from: i32, to: i32) -> i32 {
        let clashes = |&(start, end): &(i32, i32)| {
            end != to && from.min(to) <= start.max(end) + 4 && start.min(end) <= from.max(to) + 4
        };
        let lane = self.0.iter().position(|lane| !lane.iter().any(clashes)).unwrap_or_else(|| {
            self.0.push(Vec::new());
            self.0.len() - 1
        });
        self.0[lane].push((from, to));
        lane as i32
    }

    fn width(&self) -> i32 {
        self.0.len() as i32 * LANE
    }
}

struct Canvas {
    shapes: Vec<Shape>,
}

impl Canvas {
    fn text(&mut self, x: i32, centre: i32, text: &str, tone: Tone) {
        if !text.is_empty() {
            self.shapes.push(Shape::Text(
                Area { x, y: centre - 6, width: columns(text), height: 12 },
                text.to_owned(),
                tone,
            ));
        }
    }

    fn lines(&mut self, x: i32, first_centre: i32, lines: &[String], tone: Tone) {
        lines
            .iter()
            .zip(0..)
            .for_each(|(line, number)| self.text(x, first_centre + number * LINE, line, tone));
    }

    /// Draws a row, and gives the place of the dot from which it points to its closure.
    fn row(&mut self, row: &Row, label_x: i32, value_x: i32, centre: i32, tone: Tone) -> Point {
        self.text(label_x, centre, &row.label, tone);
        if row.is_boxed {
            self.shapes.push(Shape::Cell(
                Area { x: value_x, y: centre - 9, width: value_width(row), height: 18 },
                tone,
            ));
        }
        let x = value_x + if row.is_boxed { 4 } else { 0 };
        self.lines(x, centre, &row.lines, tone);
        (x + widest(&row.lines) + DOT_WIDTH / 2, centre)
    }

    fn closure(&mut self, closure: &Closure, x: i32, centre: i32) {
        for left in [x, x + 2 * RADIUS] {
            self.shapes.push(Shape::Bubble(
                Area { x: left, y: centre - RADIUS, width: 2 * RADIUS, height: 2 * RADIUS },
                Tone::Normal,
            ));
            self.shapes.push(Shape::Dot((left + RADIUS, centre)));
        }
        self.shapes.push(Shape::Arrow(
            vec![(x + RADIUS, centre), (x + RADIUS, centre + CODE_DROP)],
            Tone::Normal,
        ));
        self.lines(x, centre + CODE_DROP + LINE / 2, &closure.lines, Tone::Normal);
    }
}

fn value_width(row: &Row) -> i32 {
    widest(&row.lines)
        + if row.closure.is_some() { DOT_WIDTH } else { 0 }
        + if row.is_boxed { 8 } else { 0 }
}

fn label_width(frame: &Frame) -> i32 {
    frame
        .rows
        .iter()
        .filter(|row| !row.lines.is_empty())
        .map(|row| columns(&row.label) + 5)
        .max()
        .unwrap_or(0)
}

fn content_width(frame: &Frame) -> i32 {
    let rows =
        frame.rows.iter().map(|row| columns(&row.label).max(label_width(frame) + value_width(row)));
    rows.max().unwrap_or(0).max(columns(&frame.title))
}

pub(super) fn lay_out(picture: &Picture) -> Diagram {
    let heights = heights(picture);
    let title_centre = |frame: usize| heights.frames[frame].0 + LINE / 2 + 3;

    // Lanes come first, because their number decides where the columns stand.
    let (mut left, mut right) = (Lanes::default(), Lanes::default());
    let parent_lane = |(position, frame): (usize, &Frame)| {
        let (parent, _) = frame.parent.filter(|&(parent, _)| parent + 1 != position)?;
        Some(left.take(title_centre(position), heights.frames[parent].1 - 9))
    };
    let parent_lanes: Vec<Option<i32>> =
        picture.frames.iter().enumerate().map(parent_lane).collect();
    let rows = picture
        .frames
        .iter()
        .zip(&heights.frames)
        .flat_map(|(frame, (.., centres))| frame.rows.iter().zip(centres.iter().copied()));
    let pointers: Vec<(i32, i32)> =
        rows.filter_map(|(row, centre)| Some((centre, heights.closures[row.closure?]))).collect();
    let mut pointer_lanes = pointers
        .iter()
        .map(|&(from, to)| (from != to).then(|| right.take(from, to)))
        .collect::<Vec<_>>()
        .into_iter();
    let env_route = |(closure, centre): (&Closure, &i32)| {
        let (env, from) = (closure.env?, centre - ENV_RISE);
        let is_level = (heights.frames[env].0 + 4..heights.frames[env].1 - 4).contains(&from)
            && pointers.iter().all(|&(row, _)| (row - from).abs() > 3);
        Some((
            from,
            (!is_level).then(|| (right.take(from, title_centre(env) - 4), title_centre(env) - 4)),
        ))
    };
    let env_routes: Vec<_> =
        picture.closures.iter().zip(&heights.closures).map(env_route).collect();

    let frame_left = MARGIN + left.width() + if left.width() > 0 { 6 } else { 0 };
    let frame_right =
        frame_left + 2 * PADDING + picture.frames.iter().map(content_width).max().unwrap_or(0);
    let closure_left = frame_right + GUTTER + right.width() + 8;
    let right_lane = |lane: i32| frame_right + GUTTER - 4 + lane * LANE;
    let mut canvas = Canvas { shapes: Vec::new() };
    let mut arrows = Vec::new();
    for (position, (frame, (top, bottom, centres))) in
        picture.frames.iter().zip(&heights.frames).enumerate()
    {
        canvas.shapes.push(Shape::Frame(
            Area { x: frame_left, y: *top, width: frame_right - frame_left, height: bottom - top },
            frame.tone,
        ));
        canvas.text(
            frame_left + PADDING,
            title_centre(position),
            &frame.title,
            if frame.tone == Tone::Normal { Tone::Current } else { frame.tone },
        );
        let tone = if frame.tone == Tone::Faint { Tone::Faint } else { Tone::Normal };
        for (row, &centre) in frame.rows.iter().zip(centres) {
            let dot = canvas.row(
                row,
                frame_left + PADDING,
                frame_left + PADDING + label_width(frame),
                centre,
                tone,
            );
            if let Some(target) = row.closure.map(|number| heights.closures[number]) {
                let turn = pointer_lanes
                    .next()
                    .flatten()
                    .map(|lane| [(right_lane(lane), centre), (right_lane(lane), target)]);
                arrows.extend([
                    Shape::Dot(dot),
                    Shape::Arrow(
                        [dot]
                            .into_iter()
                            .chain(turn.into_iter().flatten())
                            .chain([(closure_left, target)])
                            .collect(),
                        tone,
                    ),
                ]);
            }
        }
        if let Some((parent, tone)) = frame.parent {
            let (from, to) = (title_centre(position), heights.frames[parent].1);
            arrows.push(Shape::Arrow(
                match parent_lanes[position].map(|lane| frame_left - LANE - 6 - lane * LANE) {
                    Some(x) => {
                        vec![(frame_left, from), (x, from), (x, to - 9), (frame_left, to - 9)]
                    }
                    None => vec![(frame_left + 20, *top), (frame_left + 20, to)],
                },
                tone,
            ));
        }
    }
    for ((closure, &centre), route) in
        picture.closures.iter().zip(&heights.closures).zip(env_routes)
    {
        canvas.closure(closure, closure_left, centre);
        let Some((from, turn)) = route else { continue };
        let mut points =
            vec![(closure_left + 3 * RADIUS, centre), (closure_left + 3 * RADIUS, from)];
        points.extend(turn.map_or(vec![(frame_right, from)], |(lane, to)| {
            vec![(right_lane(lane), from), (right_lane(lane), to), (frame_right, to)]
        }));
        arrows.push(Shape::Arrow(points, Tone::Normal));
    }
    canvas.lines(MARGIN, heights.bottom + LINE, &picture.footnotes, Tone::Faint);
    canvas.shapes.extend(arrows);

    let closures_right = picture
        .closures
        .iter()
        .map(|closure| closure_left + widest(&closure.lines))
        .max()
        .unwrap_or(0);
    Diagram {
        width: frame_right.max(closures_right).max(MARGIN + widest(&picture.footnotes)) + MARGIN,
        height: heights.bottom + picture.footnotes.len() as i32 * (LINE + 4) + MARGIN,
        shapes: canvas.shapes,
        description: describe(picture),
    }
}

fn describe(picture: &Picture) -> String {
    let row = |row: &Row| {
        format!(
            "{} {}{}",
            row.label,
            row.lines.join(" "),
            if row.closure.is_some() { " a closure" } else { "" }
        )
    };
    let frame = |frame: &Frame| {
        format!(
            "{} holds {}.",
            frame.title,
            frame.rows.iter().map(row).collect::<Vec<_>>().join(", ")
        )
    };
    picture
        .frames
        .iter()
        .map(frame)
        .collect::<Vec<_>>()
        .join(" ")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}
