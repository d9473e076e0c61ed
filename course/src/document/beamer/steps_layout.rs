//! Where the code, the captions and the states go on a slide of steps, and how large they are.
//!
//! One layout and one scale serve all the overlays, so nothing jumps from one to the next.

use evaldiff_diagram::Diagram;
use itertools::Itertools;

use super::canvas::{Area, GAP, HEIGHT, WIDTH};
use super::code::{self, LEAST_SCALE, ROW};
use crate::document::{CodeRow, MachineState, ModelStep, Overlay, SourceLine};

/// A diagram's type has 8 points at a scale of 1.
const MAX_SCALE: f64 = 1.3;
/// From here on, room goes to the code before it goes to the diagrams.
const AMPLE_SCALE: f64 = 0.9;

pub(super) const CAPTION_LINE: f64 = 11.0;
const CAPTION_COLUMN: f64 = 4.6;
pub(super) const MAX_CAPTION_LINES: usize = 2;
/// The room that a term needs, as if it were a diagram.
const TERM_SIZE: (f64, f64) = (170.0, 75.0);

/// A listing that scrolls shows at least this many rows.
const LEAST_ROWS: usize = 3;
const MAX_ROWS_ABOVE: usize = 10;

/// The code, with the size at which it is shown.
pub(super) struct Listing {
    pub rows: Vec<CodeRow>,
    pub scale: f64,
    /// How many rows are in view.
    pub window: usize,
}

pub(super) struct Layout {
    pub listing: Listing,
    pub code_area: Area,
    /// For each model, the areas of its caption and of its state.
    pub panels: Vec<(Area, Area)>,
    pub scale: f64,
}

/// The overlays of one frame.
pub(super) struct Sequence<'a> {
    pub code: &'a [CodeRow],
    pub overlays: Vec<&'a Overlay>,
}

impl Sequence<'_> {
    fn steps_of(&self, side: usize) -> impl Iterator<Item = &ModelStep> {
        self.overlays.iter().filter_map(move |it| it.steps[side].as_ref())
    }

    /// The width and height that hold each of a model's states.
    fn extent(&self, side: usize) -> (f64, f64) {
        let points = |units: i32| f64::from(units) * Diagram::TIKZ_UNIT;
        let size = |step: &ModelStep| match &step.state {
            MachineState::Environment(it) => (points(it.width), points(it.height)),
            MachineState::Term(_) => TERM_SIZE,
        };
        self.steps_of(side).map(size).fold((1.0, 1.0), |a, b| (a.0.max(b.0), a.1.max(b.1)))
    }

    /// The layout with the largest diagrams, and once they are large enough, with the most code.
    pub fn layout(&self, sides: &[usize]) -> Layout {
        let beside = [0.36, 0.43, 0.5].map(|share| self.code_beside(sides, share * WIDTH));
        let above = (LEAST_ROWS..=MAX_ROWS_ABOVE).map(|rows| self.code_above(sides, rows));
        let merit = |Layout { listing, scale, .. }: &Layout| {
            let in_view = listing.window as f64 / listing.rows.len().max(1) as f64;
            let unbroken = self.code.len() as f64 / listing.rows.len().max(1) as f64;
            scale.min(AMPLE_SCALE) + 0.1 * (in_view + unbroken) + 0.05 * (scale + listing.scale)
        };
        let layouts = above.chain(beside);
        layouts.max_by(|a, b| merit(a).total_cmp(&merit(b))).expect("some layouts were tried")
    }

    fn listing(&self, room: f64, largest: f64) -> Listing {
        let rows = code::wrapped(self.code, room);
        let scale = (room / code::natural_width(&rows)).clamp(LEAST_SCALE, largest);
        Listing { window: rows.len().min((HEIGHT / ROW / scale) as usize), rows, scale }
    }

    fn code_beside(&self, sides: &[usize], room: f64) -> Layout {
        let listing = self.listing(room, 1.0);
        let width = code::natural_width(&listing.rows) * listing.scale;
        let (code, rest) = Area::WHOLE.split_left(width);
        self.with_panels(sides, listing, code, rest)
    }

    fn code_above(&self, sides: &[usize], rows: usize) -> Layout {
        let mut listing = self.listing(WIDTH, 0.85);
        listing.window = listing.window.min(rows);
        let height = listing.window as f64 * ROW * listing.scale;
        let (code, rest) = Area::WHOLE.split_top(height, 4.0);
        self.with_panels(sides, listing, code, rest)
    }

    /// A column for each model. The wider diagram gets somewhat more than half.
    fn columns(&self, sides: &[usize], area: Area) -> Vec<Area> {
        let [left, right] = *sides else { return vec![area] };
        let [left, right] = [left, right].map(|side| self.extent(side).0);
        let share = (left / (left + right)).clamp(0.36, 0.64);
        <[Area; 2]>::from(area.split_left(share * (area.width - GAP))).into()
    }

    fn with_panels(
        &self,
        sides: &[usize],
        listing: Listing,
        code_area: Area,
        rest: Area,
    ) -> Layout {
        let columns = self.columns(sides, rest);
        let lines_of = |(&side, column): (&usize, &Area)| {
            let widths = self.steps_of(side).map(|it| evaldiff_prose::width(&it.caption.bare()));
            widths.max().unwrap_or(0).div_ceil(caption_columns(*column))
        };
        let lines = sides.iter().zip(&columns).map(lines_of).max().unwrap_or(0);
        let height = (1 + lines.clamp(1, MAX_CAPTION_LINES)) as f64 * CAPTION_LINE;
        let panels = columns.iter().map(|it| it.split_top(height, 2.0)).collect_vec();
        let scales = sides.iter().zip(&panels).map(|(&side, (_, area))| {
            let (width, height) = self.extent(side);
            (area.width / width).min(area.height / height)
        });
        Layout { scale: scales.fold(MAX_SCALE, f64::min), listing, code_area, panels }
    }
}

pub(super) fn caption_columns(area: Area) -> usize {
    (area.width / CAPTION_COLUMN) as usize
}

impl Listing {
    /// The first row in view. It changes only when the line would be out of view.
    pub fn scrolled(&self, first: usize, line: Option<SourceLine>) -> usize {
        match self.rows.iter().position(|row| line.is_some() && row.line == line) {
            Some(row) if !(first..first + self.window).contains(&row) => {
                row.saturating_sub(self.window / 3).min(self.rows.len() - self.window)
            }
            _ => first,
        }
    }
}
