//! Frames for a student to fill in.
//!
//! A blank figure is drawn from names alone, so neither its layout nor its description can tell
//! anything about a value or a parent.

use evaldiff_prose::{listed, visible, width};
use itertools::Itertools;

use crate::Emphasis::{Faint, Normal};
use crate::{CELL, Diagram, DrawnAndOmitted, GRID, Rectangle, Shape};

/// Room for a few words in handwriting.
const BLANK_WIDTH: i32 = 23 * GRID;
const BLANK_HEIGHT: i32 = 4 * GRID;
const ROW_PITCH: i32 = BLANK_HEIGHT + GRID / 2;

/// Between frames, there is room to draw arrows.
const GAP: i32 = 3 * GRID;
const BORDER: i32 = 4;

/// A wider figure would be shrunk on paper.
const MAX_WIDTH: i32 = 860;

const PARENT: &str = "parent";

pub struct BlankFrame {
    pub name: String,
    pub variables: Vec<String>,
    /// Only the global frame is not asked for its parent.
    pub asks_for_parent: bool,
}

impl BlankFrame {
    fn height(&self) -> i32 {
        let rows = self.variables.len() + usize::from(self.asks_for_parent);
        let title = if self.asks_for_parent { 0 } else { 3 * GRID };
        title + rows as i32 * ROW_PITCH + GRID + GRID / 2
    }

    /// The title shares its row with the parent, so that the parent is not taken for a variable.
    fn draw(&self, area: Rectangle, shapes: &mut Vec<Shape>) {
        let blank = |width: i32, y: i32| Rectangle {
            x: area.right() - GRID - width,
            y,
            width,
            height: BLANK_HEIGHT,
        };
        let (left, mut y) = (area.x + GRID, area.y + GRID);
        shapes.extend([Shape::Frame(area, Normal), label(&self.name, left, y + GRID)]);
        if self.asks_for_parent {
            let cell = blank(BLANK_WIDTH / 2, y);
            let x = cell.x - GRID - text_width(PARENT);
            shapes.extend([label(PARENT, x, y + BLANK_HEIGHT / 2), Shape::Cell(cell, Faint)]);
        }
        y += if self.asks_for_parent { ROW_PITCH } else { 3 * GRID };
        for variable in &self.variables {
            shapes.push(label(&format!("{variable}:"), left, y + BLANK_HEIGHT / 2));
            shapes.push(Shape::Cell(blank(BLANK_WIDTH, y), Faint));
            y += ROW_PITCH;
        }
    }

    fn description(&self) -> String {
        let parent = self.asks_for_parent.then(|| "its parent".to_owned());
        match listed(parent.into_iter().chain(self.variables.iter().map(|it| visible(it)))) {
            blanks if blanks.is_empty() => format!("{} is empty.", self.name),
            blanks => format!("{} has room for {blanks}.", self.name),
        }
    }
}

fn text_width(text: &str) -> i32 {
    width(&visible(text)) as i32 * CELL
}

fn label(text: &str, x: i32, middle: i32) -> Shape {
    let area = Rectangle { x, y: middle - 6, width: text_width(text), height: 12 };
    Shape::Text(area, visible(text), Normal)
}

impl Diagram {
    /// The frames in the order given, down each column in turn. All are equally wide.
    pub fn blank(frames: &[BlankFrame]) -> Diagram {
        let names = frames.iter().flat_map(|it| &it.variables).map(|it| text_width(it));
        let frame_width = names.max().unwrap_or(0) + CELL + BLANK_WIDTH + 3 * GRID;
        let columns = ((MAX_WIDTH + GAP) / (frame_width + GAP)).max(1) as usize;
        let mut shapes = Vec::new();
        let (mut x, mut bottom) = (BORDER, 0);
        for column in in_columns(frames, columns) {
            let mut y = BORDER;
            for frame in column {
                let area = Rectangle { x, y, width: frame_width, height: frame.height() };
                frame.draw(area, &mut shapes);
                (y, bottom) = (area.bottom() + GAP, bottom.max(area.bottom()));
            }
            x += frame_width + GAP;
        }
        Diagram {
            width: (x - GAP).max(0) + BORDER,
            height: bottom + BORDER,
            shapes,
            description: frames.iter().map(BlankFrame::description).join(" "),
            inventory: DrawnAndOmitted::default(),
        }
    }

    /// Whether it has every frame, name and object, as the answer to a question must.
    pub fn is_complete(&self) -> bool {
        // The inventory does not count names or elements, for which the figure has a remark.
        let is_a_remark =
            |it: &Shape| matches!(it, Shape::Text(_, text, _) if text.ends_with(" not shown)"));
        self.inventory.hidden_frames == 0
            && self.inventory.left_out.is_empty()
            && !self.shapes.iter().any(is_a_remark)
    }
}

/// The frames in at most `count` columns, the tallest of which is as short as it can be.
fn in_columns(frames: &[BlankFrame], count: usize) -> Vec<Vec<&BlankFrame>> {
    let within = |most: i32| {
        let (mut columns, mut used): (Vec<Vec<&BlankFrame>>, i32) = (Vec::new(), 0);
        for frame in frames {
            used += frame.height() + GAP;
            match columns.last_mut() {
                Some(column) if used <= most => column.push(frame),
                _ => {
                    columns.push(vec![frame]);
                    used = frame.height() + GAP;
                }
            }
        }
        columns
    };
    let tallest = frames.iter().map(|it| it.height() + GAP).max().unwrap_or(0);
    (tallest..).step_by(GRID as usize).map(within).find(|it| it.len() <= count).unwrap_or_default()
}
