//! Coordinates for the boxes.
//!
//! Frames form a tree, with children side by side below their parent. To the right of a frame stand
//! the closures that were made in it and the data that it is the first to name, each level with its
//! row. Data grows to the right along its last part, and downwards along the others.

use std::collections::HashMap;

use itertools::Itertools;

use crate::Emphasis::{Current, Faint, Normal};
use crate::anchor::{Anchor, anchors};
use crate::canvas::{
    ArrowEnd, Canvas, MARGIN, TEXT_HEIGHT, UnroutedArrow, furthest, on_grid, text_width,
};
use crate::floorplan::{Home, PieceKind};
use crate::picture::{ArrowTarget, CellContents, DiagramContents, Frame, FrameStyle, Row};
use crate::router::{Heading, Port, Search};
use crate::{CELL, Diagram, GRID, LINE, Point, Rectangle, Shape};

/// Between any two boxes there is room for an arrow to pass.
pub(super) const GAP: i32 = 3 * GRID;

/// Above a closure there is also room for the words that say what the step does with it.
pub(super) const HEADROOM: i32 = GAP + GRID;

/// Siblings that would begin further right than this go on in another row. A row may be longer if
/// it is deep, as the next would be far from its parent, or if few siblings are left.
const WRAP_AT: i32 = 780;

const CODE_LINE: i32 = 13;

pub(super) struct Placer<'p> {
    picture: &'p DiagramContents,
    anchors: HashMap<ArrowTarget, Anchor>,
    /// In a sequence, the width of each frame. A lone diagram has none.
    widths: &'p [i32],
    /// The places that a sequence has chosen, which overrule those that are worked out here.
    places: &'p [(ArrowTarget, Point)],
    pub canvas: Canvas,
    /// A frame comes after its parent, and before its objects.
    pub footprints: Vec<Footprint>,
}

/// The room that one step gives to a frame, a closure, or a datum with all that hangs from it.
pub(super) struct Footprint {
    pub target: ArrowTarget,
    pub size: Point,
    /// Its frames are numbered as in this step's picture.
    pub kind: PieceKind,
}

pub(super) fn lay_out(picture: DiagramContents) -> Diagram {
    let mut placer = Placer::new(&picture, &[], &[]);
    placer.forest();
    let mut canvas = placer.canvas;
    let (_, (right, bottom)) = canvas.bounds();
    canvas.route_links((right + MARGIN, bottom + MARGIN), Search::Exact);
    let ((left, _), (_, bottom)) = canvas.bounds();
    for (number, footnote) in (1..).zip(&picture.footnotes) {
        canvas.write((left, bottom + number * LINE), footnote, Faint);
    }
    let (shapes, (width, height)) = canvas.crop();
    let description = picture.description();
    Diagram { width, height, shapes, description, inventory: picture.inventory }
}

/// The widths inside one frame.
struct FrameWidths {
    /// From the frame's left edge to its values.
    values: i32,
    whole: i32,
}

impl FrameWidths {
    fn of(frame: &Frame) -> FrameWidths {
        let is_rib = frame.style == FrameStyle::Rib && !frame.rows.is_empty();
        let names = frame.rows.iter().map(|row| text_width(&row.name)).max().unwrap_or(0);
        let values = match names {
            _ if is_rib => GRID + names.max(text_width("names")) + 3 * GRID,
            0 => GRID,
            _ => GRID + names + 2 * CELL,
        };
        let least = if is_rib { text_width("vector") + GRID } else { 0 };
        let rows = frame.rows.iter().map(|row| values + value_width(row, frame.style).max(least));
        let texts = frame.remarks.iter().map(|(text, _)| text).chain([&frame.title]);
        let whole = rows.chain(texts.map(|text| GRID + text_width(text))).max().unwrap_or(0);
        FrameWidths { values, whole: on_grid(whole + 6).max(6 * GRID) }
    }
}

pub(super) fn least_width(frame: &Frame) -> i32 {
    FrameWidths::of(frame).whole
}

/// The corners of an arrow that goes up from a frame, and joins those of its siblings.
pub(super) fn parent_arrow(child: Rectangle, parent: Rectangle) -> Vec<Point> {
    let (start, stem, lane) = (child.x + 3 * GRID, parent.x + 3 * GRID, child.y - 2 * GRID);
    let mut corners = vec![(start, child.y), (start, lane), (stem, lane), (stem, parent.bottom())];
    if start == stem {
        corners.drain(1..3);
    }
    corners
}

fn value_width(row: &Row, style: FrameStyle) -> i32 {
    let longest = row.lines.iter().map(|line| text_width(&line.text)).max().unwrap_or(0);
    let dotted = row.target.and(row.lines.last()).map_or(0, |line| text_width(&line.text) + 12);
    longest.max(dotted) + if row.is_boxed || style == FrameStyle::Rib { GRID } else { 0 }
}

impl<'p> Placer<'p> {
    pub fn new(
        picture: &'p DiagramContents,
        widths: &'p [i32],
        places: &'p [(ArrowTarget, Point)],
    ) -> Self {
        let (canvas, footprints) = Default::default();
        Placer { picture, anchors: anchors(picture), widths, places, canvas, footprints }
    }

    /// Places everything, and gives the far corner of it.
    pub fn forest(&mut self) -> Point {
        let frames = &self.picture.frames;
        let mut corner = (MARGIN, MARGIN - 2 * GRID);
        for root in (0..frames.len()).filter(|&it| frames[it].parent.is_none()) {
            corner = furthest(corner, self.tree(root, (MARGIN, corner.1 + 2 * GRID)).1);
        }
        corner
    }

    fn chosen_place(&self, target: ArrowTarget) -> Option<Point> {
        self.places.iter().find(|it| it.0 == target).map(|it| it.1)
    }

    /// Places a frame and all below it. Gives the frame's own area, and the far corner of the whole.
    fn tree(&mut self, number: usize, (x, y): Point) -> (Rectangle, Point) {
        let frames = &self.picture.frames;
        let (area, mut corner) = self.frame(number, (x, y));

        let child_at =
            |child: usize| frames[child].parent.filter(|it| it.0 == number).map(|it| (child, it.1));
        let children = (0..frames.len()).filter_map(child_at).collect_vec();
        let top = corner.1 + self.gap_below(number, children.len() > 1);
        let mut at = (x, top);
        for (position, &(child, emphasis)) in children.iter().enumerate() {
            let slack = if children.len() - position < 3 { WRAP_AT / 3 } else { 0 };
            if at.0 > WRAP_AT.max(x) + slack + (corner.1 - at.1).max(0) {
                at = (x, corner.1 + GAP + GRID);
            }
            let (placed, far) = self.tree(child, at);
            let (start, end) = ((placed.x + 3 * GRID, placed.y), ArrowEnd::Parent(number));
            if at.1 == top {
                self.canvas.fixed.push((parent_arrow(placed, area), end, emphasis));
            } else {
                let exits = vec![Port { at: start, out: Heading::Up }];
                self.canvas.links.push(UnroutedArrow { dot: None, exits, end, emphasis });
            }
            corner = furthest(corner, far);
            at.0 = far.0 + GAP;
        }
        (area, corner)
    }

    /// Several children need a line to join on, clear of the arrow's head.
    fn gap_below(&self, frame: usize, has_several_children: bool) -> i32 {
        GAP + GRID * (self.long_arrows(frame).min(4) + i32::from(has_several_children))
    }

    /// How many arrows to or from this frame's neighbourhood cannot run straight.
    fn long_arrows(&self, frame: usize) -> i32 {
        let rows = self.picture.frames[frame].rows.iter().enumerate();
        let far = rows.filter(|&(row, it)| {
            it.target.is_some() && self.anchored(Anchor::Row { frame, row }, it.target).is_none()
        });
        (far.count() + self.beside(frame).count()) as i32
    }

    fn anchored(&self, anchor: Anchor, target: Option<ArrowTarget>) -> Option<ArrowTarget> {
        target.filter(|target| self.anchors.get(target) == Some(&anchor))
    }

    fn beside(&self, frame: usize) -> impl Iterator<Item = ArrowTarget> {
        let closures = (0..self.picture.closures.len()).map(ArrowTarget::Closure);
        closures.filter_map(move |target| self.anchored(Anchor::Beside(frame), Some(target)))
    }

    /// Places a frame and what stands to its right.
    pub fn frame(&mut self, number: usize, at: Point) -> (Rectangle, Point) {
        let (frame, target) = (&self.picture.frames[number], ArrowTarget::Frame(number));
        let (x, y) = self.chosen_place(target).unwrap_or(at);
        let (first_shape, first_footprint) = (self.canvas.shapes.len(), self.footprints.len());
        let mut columns = FrameWidths::of(frame);
        columns.whole = self.widths.get(number).copied().unwrap_or(columns.whole);
        let right = x + columns.whole;
        let has_data =
            frame.rows.iter().any(|row| matches!(row.target, Some(ArrowTarget::Data(_))));
        let side = right + GAP + GRID * (self.long_arrows(number) + 2 * i32::from(has_data)).min(5);
        let is_faint = frame.emphasis == Normal && frame.style == FrameStyle::Aside;
        let emphasis = if is_faint { Faint } else { frame.emphasis };
        self.canvas.write((x + GRID, y + 10), &frame.title, emphasis);
        let is_rib = frame.style == FrameStyle::Rib && !frame.rows.is_empty();
        let has_cells = frame.rows.iter().any(|row| row.is_boxed);
        let title_height = if has_cells { LINE + GRID } else { LINE };
        let mut next = if frame.title.is_empty() { y } else { y + title_height };
        if is_rib {
            self.canvas.write((x + GRID, next + GRID), "names", Faint);
            self.canvas.write((x + columns.values, next + GRID), "vector", Faint);
            next += LINE;
        }
        // The far corner of what stands to the right so far.
        let mut corner = (right, y - 2 * GRID);
        for (position, row) in frame.rows.iter().enumerate() {
            let neighbour = self.anchored(Anchor::Row { frame: number, row: position }, row.target);
            let top = next;
            if let Some(target) = neighbour {
                next = next.max(corner.1 + self.headroom(target));
                let home = Home { frame: number, top: next - y, is_named: true };
                corner = furthest(corner, self.neighbour(target, (side, next), home));
            }
            let end = self.row(row, frame, (x, next), &columns);
            // A row's own arrow leaves on the right.
            let (edge, out) =
                if row.target.is_some() { (x, Heading::Left) } else { (right, Heading::Right) };
            let port = Port { at: (edge, next + GRID), out };
            self.canvas.entries.insert(ArrowTarget::Row(number, position), vec![port]);
            if is_rib {
                let FrameWidths { values, whole } = columns;
                self.canvas.cell(Rectangle::new((x + GRID, top), values - 3 * GRID, end - top));
                self.canvas.cell(Rectangle::new((x + values, top), whole - values - 6, end - top));
            }
            next = end + if row.is_boxed && position + 1 < frame.rows.len() { GRID } else { 0 };
        }
        let below_cells = if is_rib || has_cells { 3 } else { 0 };
        for (remark, emphasis) in &frame.remarks {
            self.canvas.write((x + GRID, next + GRID + below_cells), remark, *emphasis);
            next += LINE;
        }
        for target in self.beside(number).collect::<Vec<_>>() {
            let top = (corner.1 + self.headroom(target)).max(y + LINE);
            let home = Home { frame: number, top: top - y, is_named: false };
            corner = furthest(corner, self.neighbour(target, (side, top), home));
        }
        let area = Rectangle { x, y, width: columns.whole, height: next + GRID - y };
        if frame.style != FrameStyle::Aside {
            self.canvas.shapes.insert(first_shape, Shape::Frame(area, frame.emphasis));
        }
        self.canvas.walls.push(area);
        self.canvas.open_frame(number, area);
        let (parent, size) = (frame.parent.map(|it| it.0), (area.width, area.height));
        let kind =
            PieceKind::Frame { parent, column: side - x, gap_below: self.gap_below(number, true) };
        self.footprints.insert(first_footprint, Footprint { target, size, kind });
        (area, furthest(corner, (right, area.bottom())))
    }

    /// Places an object of a frame. It gives the far corner that the object has `at` its usual
    /// place even if it stands elsewhere, so that the frame keeps the height that was measured.
    fn neighbour(&mut self, target: ArrowTarget, at: Point, home: Home) -> Point {
        let (x, y) = self.chosen_place(target).unwrap_or(at);
        let (right, bottom) = self.object(target, (x, y));
        let size = (right - x, bottom - y);
        self.footprints.push(Footprint { target, size, kind: PieceKind::Object(home) });
        (at.0 + size.0, at.1 + size.1)
    }

    /// The room that it needs above it: for a closure's arrow to its frame, or for others to pass.
    fn headroom(&self, target: ArrowTarget) -> i32 {
        // In a sequence, another step may have words for any closure.
        let is_alone = self.widths.is_empty();
        match target {
            ArrowTarget::Closure(at) if is_alone && self.picture.closures[at].role.is_none() => {
                2 * GRID
            }
            _ => HEADROOM,
        }
    }

    /// Writes a row from `y` down, and gives where it ends.
    fn row(&mut self, row: &Row, frame: &Frame, (x, y): Point, columns: &FrameWidths) -> i32 {
        let style = frame.style;
        let inset = if row.is_boxed || style == FrameStyle::Rib { GRID / 2 } else { 0 };
        if style == FrameStyle::Rib {
            self.canvas.write((x + GRID + inset, y + GRID), &row.name, row.emphasis);
        } else if !row.name.is_empty() {
            self.canvas.write((x + GRID, y + GRID), &format!("{}:", row.name), row.emphasis);
        }
        if row.is_boxed {
            let width = value_width(row, style);
            self.canvas.cell(Rectangle { x: x + columns.values, y, width, height: LINE });
        }
        // Only a row with an arrow need keep to the grid.
        let pitch = if row.target.is_some() { LINE } else { CODE_LINE };
        let (left, mut end) = (x + columns.values + inset, (x, y + GRID));
        for (number, line) in (0..).zip(&row.lines) {
            let middle = y + GRID + number * pitch;
            if let Some(marked) = &line.marked {
                let (x, width) = (left + marked.start as i32 * CELL, marked.len() as i32 * CELL);
                let area = Rectangle::new((x, middle - TEXT_HEIGHT / 2), width, TEXT_HEIGHT);
                self.canvas.shapes.push(Shape::Mark(area));
            }
            let emphasis = if row.lines.len() == 1 { row.emphasis } else { Normal };
            end = (self.canvas.write((left, middle), &line.text, emphasis), middle);
        }
        if let Some(target) = row.target {
            let exit = Port { at: (x + columns.whole, end.1), out: Heading::Right };
            let emphasis = if frame.emphasis == Faint { Faint } else { Normal };
            self.canvas.link((end.0 + 6, end.1), vec![exit], target, emphasis);
        }
        on_grid(end.1 + 6)
    }

    /// Places a closure or datum with its top left corner here, and gives the far corner of it all.
    fn object(&mut self, target: ArrowTarget, at: Point) -> Point {
        match target {
            ArrowTarget::Closure(number) => self.closure(number, at),
            ArrowTarget::Data(number) => self.datum(number, at),
            ArrowTarget::Frame(_) | ArrowTarget::Row(..) => at,
        }
    }

    fn closure(&mut self, number: usize, (x, y): Point) -> Point {
        let (closure, canvas) = (&self.picture.closures[number], &mut self.canvas);
        let emphasis = if closure.role.is_some() { Current } else { Normal };
        for left in [x, x + LINE] {
            canvas.shapes.push(Shape::Bubble(Rectangle::new((left, y), LINE, LINE), emphasis));
        }
        let (code, text) = ((x + GRID, y + GRID), x + 5 * GRID);
        let below = y + GRID + CODE_LINE + 1;
        canvas.shapes.push(Shape::Dot(code));
        canvas.shapes.push(Shape::Arrow(vec![code, (code.0, below), (text - 4, below)], Normal));
        let mut corner = (text, below + GRID);
        for (line, words) in (0..).zip(&closure.lines) {
            let middle = y + GRID + line * CODE_LINE;
            let end = canvas.write((text, middle), words, Normal);
            corner = furthest(corner, (end, middle + 6));
        }
        if let Some(role) = &closure.role {
            let end = canvas.write((text, y + GRID - CODE_LINE), role, emphasis);
            canvas.walls.push(Rectangle::new((text, y - CODE_LINE), end - text, CODE_LINE));
            corner.0 = corner.0.max(end);
        }
        canvas.walls.push(Rectangle { x, y, width: corner.0 - x, height: corner.1 - y });
        let entry = Port { at: (x, y + GRID), out: Heading::Left };
        canvas.entries.insert(ArrowTarget::Closure(number), vec![entry]);
        if let Some(env) = closure.env {
            let exit = Port { at: (x + 3 * GRID, y), out: Heading::Up };
            canvas.link((x + 3 * GRID, y + GRID), vec![exit], ArrowTarget::Frame(env), Normal);
        }
        (on_grid(corner.0), on_grid(corner.1))
    }

    fn datum(&mut self, datum: usize, (x, y): Point) -> Point {
        let cells = &self.picture.data[datum];
        let (mut left, middle) = (x, y + GRID);
        if let Some(label) = cells.label {
            let width = on_grid(text_width(label) + GRID);
            self.canvas.cell(Rectangle { x, y, width, height: LINE });
            self.canvas.write((x + (width - text_width(label)) / 2, middle), label, Faint);
            left += width;
        }
        let (mut below, mut next) = (Vec::new(), None);
        for (item, contents) in cells.items.iter().enumerate() {
            let words = if let CellContents::Text(text) = contents { text_width(text) } else { 0 };
            let area = Rectangle::new((left, y), on_grid(words + GRID).max(LINE), LINE);
            self.canvas.cell(area);
            match contents {
                CellContents::Text(text) => {
                    self.canvas.write((left + (area.width - words) / 2, middle), text, Normal);
                }
                CellContents::EmptyList => self.canvas.shapes.push(Shape::Slash(area)),
                &CellContents::Pointer(target) => {
                    let is_last = item + 1 == cells.items.len();
                    let mut exits = vec![
                        Port { at: (left + GRID, area.bottom()), out: Heading::Down },
                        Port { at: (left + GRID, y), out: Heading::Up },
                    ];
                    if is_last {
                        exits.insert(0, Port { at: (area.right(), middle), out: Heading::Right });
                    }

                    self.canvas.link((left + GRID, middle), exits, target, Normal);
                    match self.anchored(Anchor::Item { datum, item }, Some(target)) {
                        Some(target) if is_last => next = Some(target),
                        anchored => below.extend(anchored.map(|target| (target, left))),
                    }
                }
            }
            left = area.right();
        }
        self.canvas.walls.push(Rectangle { x, y, width: left - x, height: LINE });
        let entries = vec![
            Port { at: (x, middle), out: Heading::Left },
            Port { at: (x + GRID, y), out: Heading::Up },
            Port { at: (x + GRID, y + LINE), out: Heading::Down },
        ];
        self.canvas.entries.insert(ArrowTarget::Data(datum), entries);
        let (mut corner, mut free) = ((left, y + LINE), x);
        for (target, under) in below {
            let far = self.object(target, (free.max(under), y + LINE + GAP + GRID));
            (corner, free) = (furthest(corner, far), far.0 + GAP);
        }
        next.map_or(corner, |target| furthest(corner, self.object(target, (corner.0 + GAP, y))))
    }
}
