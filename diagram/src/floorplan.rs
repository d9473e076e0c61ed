//! One place for each frame, closure and datum of a sequence, that is free whenever it is drawn.
//!
//! This is register allocation in two dimensions: things interfere if some step draws both. Each
//! takes the place that it would have in a lone diagram if it can, and otherwise the first that fits.

use std::cmp::Reverse;

use crate::canvas::furthest;
use crate::packing::{Appearance, FreeSpace, Packing};
use crate::place::HEADROOM;
use crate::router::distance;
use crate::{GRID, Point};

/// The first box stands here, so that arrows can pass round it.
pub(super) const ORIGIN: Point = (2 * GRID, 2 * GRID);

/// What needs a place: a frame, a closure, or a datum with the data that hangs from it.
pub(super) struct Piece {
    pub appearances: Vec<Appearance>,
    pub kind: PieceKind,
    /// The piece that stood for the same thing before it last left the picture.
    pub earlier: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum PieceKind {
    Frame {
        /// An earlier piece.
        parent: Option<usize>,
        /// From its left edge to the column of its objects.
        column: i32,
        /// From the bottom of it and its objects to its children.
        gap_below: i32,
    },
    Object(Home),
}

/// Where an object stands in a lone diagram.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Home {
    pub frame: usize,
    /// From the frame's top.
    pub top: i32,
    /// Whether it is level with a row that points to it.
    pub is_named: bool,
}

/// The order in which pieces choose their places. The first is the tidiest, and the last the tightest.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    /// A frame, its objects, and then its descendants, so that all these stay together.
    DepthFirst,
    /// As that, but an object that is drawn for a small part of its frame's time comes last. A list
    /// that a recursion passes down stands by each frame in turn, and not all can keep room for it.
    BriefObjectsLast,
    /// As in linear-scan allocation. If no piece leaves and comes back, then only those that are
    /// drawn when one arrives can be in its way, so the plan does not grow with the run's length.
    ByArrival,
}

pub(super) struct Floorplan {
    /// For each piece, its top left corner.
    pub places: Vec<Point>,
    /// The bottom right of them all.
    pub corner: Point,
}

struct Planner<'p> {
    pieces: &'p [Piece],
    /// Nothing goes beyond this while there is room within it.
    limit: Point,
    packing: Packing,
    places: Vec<Option<Point>>,
}

impl Floorplan {
    /// The tidiest plan that keeps within the limit, or else the least high. The pieces come in
    /// the order of their first appearances.
    pub fn tidiest(pieces: &[Piece], steps: usize, limit: Point) -> Floorplan {
        let mut best = Floorplan::of(pieces, steps, limit, Order::DepthFirst);
        for order in [Order::BriefObjectsLast, Order::ByArrival] {
            if best.corner.1 > limit.1 {
                let tighter = Floorplan::of(pieces, steps, limit, order);
                best = std::cmp::min_by_key(best, tighter, |plan| plan.corner.1);
            }
        }
        best
    }

    fn of(pieces: &[Piece], steps: usize, limit: Point, order: Order) -> Floorplan {
        let mut residents = vec![Vec::new(); pieces.len()];
        for (number, piece) in pieces.iter().enumerate() {
            if let PieceKind::Object(home) = piece.kind
                && piece.is_placed_with(&pieces[home.frame], order)
            {
                residents[home.frame].push((number, home));
            }
        }
        let (packing, places) = (Packing::new(steps), vec![None; pieces.len()]);
        let mut planner = Planner { pieces, limit, packing, places };
        let mut start_of_children = vec![ORIGIN; pieces.len()];
        let frames_first = if order == Order::ByArrival { Vec::new() } else { depth_first(pieces) };
        for number in frames_first.into_iter().chain(0..pieces.len()) {
            match pieces[number].kind {
                _ if planner.places[number].is_some() => {}
                PieceKind::Frame { parent, .. } => {
                    let start = parent.map(|parent| start_of_children[parent]);
                    start_of_children[number] =
                        planner.place_frame(number, start, &mut residents[number]);
                }
                PieceKind::Object(home) => _ = planner.place_object(number, home, limit.1),
            }
        }
        let places = planner.places.into_iter().map(|it| it.unwrap_or(ORIGIN)).collect();
        Floorplan { places, corner: planner.packing.corner() }
    }
}

/// The frames, each followed by its descendants.
fn depth_first(pieces: &[Piece]) -> Vec<usize> {
    let (mut pending, mut children) = (Vec::new(), vec![Vec::new(); pieces.len()]);
    for (number, piece) in pieces.iter().enumerate().rev() {
        match piece.kind {
            PieceKind::Frame { parent: Some(parent), .. } => children[parent].push(number),
            PieceKind::Frame { parent: None, .. } => pending.push(number),
            PieceKind::Object(_) => {}
        }
    }
    let mut frames = Vec::new();
    while let Some(frame) = pending.pop() {
        frames.push(frame);
        pending.append(&mut children[frame]);
    }
    frames
}

impl Piece {
    /// Whether this object's frame keeps room for it, and places it at once.
    fn is_placed_with(&self, frame: &Piece, order: Order) -> bool {
        let arrival = |piece: &Piece| piece.appearances.first().map(|&(step, _)| step);
        match order {
            Order::DepthFirst => true,
            // An outermost frame has no siblings to crowd out.
            Order::BriefObjectsLast => {
                matches!(frame.kind, PieceKind::Frame { parent: None, .. })
                    || 2 * self.appearances.len() >= frame.appearances.len()
            }
            Order::ByArrival => arrival(self) == arrival(frame),
        }
    }

    fn spacing(&self) -> (i32, i32) {
        match self.kind {
            PieceKind::Frame { column, gap_below, .. } => (column, gap_below),
            PieceKind::Object(_) => (0, 0),
        }
    }

    fn height(&self) -> i32 {
        self.appearances.iter().map(|&(_, (_, height))| height).max().unwrap_or(0)
    }
}

impl Planner<'_> {
    /// Places a frame and its objects. It and its siblings begin at `start`, unless it has no
    /// parent. Gives where its own children begin.
    fn place_frame(
        &mut self,
        frame: usize,
        start: Option<Point>,
        objects: &mut [(usize, Home)],
    ) -> Point {
        let pieces = self.pieces;
        let (column, gap_below) = pieces[frame].spacing();
        let with_objects = objects.iter().flat_map(|&(object, Home { top, .. })| {
            let appearances = pieces[object].appearances.iter();
            appearances.map(move |&(step, (width, height))| (step, (column + width, top + height)))
        });
        let own = pieces[frame].appearances.iter().copied();
        let space = self.packing.free_space(own.chain(with_objects));
        let within_limit = |from: Point| space.first_fit(from, self.limit);
        let wanted = match start {
            Some(start) => {
                let in_the_tree = space.right_of_all(start);
                let in_the_tree = within_limit(in_the_tree).filter(|&it| it == in_the_tree);
                in_the_tree.or_else(|| within_limit(start).or(within_limit((ORIGIN.0, start.1))))
            }
            None => within_limit(space.below_all(ORIGIN)),
        };
        let (x, y) = self.settle(frame, &space, wanted);

        // Those that are seen longest choose first, and so have the straight arrows.
        objects.sort_unstable_by_key(|&(object, home)| {
            (!home.is_named, Reverse(pieces[object].appearances.len()), object)
        });
        // An object whose place is taken goes aside, rather than push the children far down.
        let lowest = y + space.size.1;
        let lowest = self.limit.1.clamp(lowest, lowest + 2 * HEADROOM);
        let mut bottom = y + pieces[frame].height();
        for &(object, home) in &*objects {
            let place = self.place_object(object, home, lowest);
            let end = place.1 + pieces[object].height();
            if place.0 == x + column && end <= lowest {
                bottom = bottom.max(end);
            }
        }
        (x, bottom + gap_below)
    }

    /// Places an object near its home: in the frame's column as far down as `lowest`, or elsewhere.
    fn place_object(&mut self, object: usize, home: Home, lowest: i32) -> Point {
        let space = self.packing.free_space(self.pieces[object].appearances.iter().copied());
        let (x, y) = self.places[home.frame].unwrap_or(ORIGIN);
        let column = x + self.pieces[home.frame].spacing().0;
        let level = (column, y + home.top);
        let end_of_column = ((column + space.size.0).min(self.limit.0), lowest);
        let highest = (column, y + 2 * GRID);
        let searches = [
            (level, end_of_column),
            (highest, end_of_column),
            (highest, self.limit),
            ((ORIGIN.0, y), self.limit),
        ];
        let found = searches.into_iter().filter_map(|(from, to)| space.first_fit(from, to));
        let nearest = found.min_by_key(|&place| distance(place, level));
        self.settle(object, &space, nearest)
    }

    /// Gives a piece the place that it had before, or the one that it wants, or any.
    fn settle(&mut self, number: usize, space: &FreeSpace, wanted: Option<Point>) -> Point {
        let piece = &self.pieces[number];
        let before = piece.earlier.and_then(|it| self.places[it]).filter(|&it| space.is_free(it));
        let below_all = space.below_all(ORIGIN);
        let enough = furthest(self.limit, (below_all.0 + space.size.0, below_all.1 + space.size.1));
        let place =
            before.or(wanted).or_else(|| space.first_fit(ORIGIN, enough)).unwrap_or(below_all);
        self.packing.occupy(place, &piece.appearances);
        *self.places[number].insert(place)
    }
}
