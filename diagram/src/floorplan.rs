//! One place for each frame, closure and datum of a sequence, that is free whenever it is drawn.
//!
//! This is register allocation in two dimensions: things interfere if some step draws both. Each
//! takes the place that it would have in a lone diagram if it can, and otherwise the first that fits.

use std::cmp::Reverse;

use itertools::Itertools;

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

/// What becomes of an object that is drawn for only a small part of its frame's time. A list that
/// a recursion passes down stands by each frame in turn, and they cannot all keep room for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BriefObjects {
    BesideTheirFrames,
    WhereRoomIsLeft,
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
    pub fn of(pieces: &[Piece], steps: usize, limit: Point, brief: BriefObjects) -> Floorplan {
        let (mut children, mut objects) = (vec![vec![]; pieces.len()], vec![vec![]; pieces.len()]);
        let (mut roots, mut left_over) = (Vec::new(), Vec::new());
        for (number, piece) in pieces.iter().enumerate() {
            match piece.kind {
                PieceKind::Frame { parent: None, .. } => roots.push(number),
                PieceKind::Frame { parent: Some(parent), .. } => children[parent].push(number),
                PieceKind::Object(home)
                    if brief == BriefObjects::WhereRoomIsLeft
                        && piece.is_brief_beside(&pieces[home.frame]) =>
                {
                    left_over.push((number, home))
                }
                PieceKind::Object(home) => objects[home.frame].push((number, home)),
            }
        }
        let (packing, places) = (Packing::new(steps), vec![None; pieces.len()]);
        let mut planner = Planner { pieces, limit, packing, places };
        // Depth first, so that a frame's descendants stay together.
        let mut pending = roots.into_iter().rev().map(|root| (root, None)).collect_vec();
        while let Some((frame, start)) = pending.pop() {
            let below = planner.place_frame(frame, start, &mut objects[frame]);
            pending.extend(children[frame].iter().rev().map(|&child| (child, Some(below))));
        }
        for (object, home) in left_over {
            planner.place_object(object, home, limit.1);
        }
        let places = planner.places.into_iter().map(|it| it.unwrap_or(ORIGIN)).collect();
        Floorplan { places, corner: planner.packing.corner() }
    }
}

impl Piece {
    /// An outermost frame has no siblings to crowd out, so it keeps room for all its objects.
    fn is_brief_beside(&self, frame: &Piece) -> bool {
        matches!(frame.kind, PieceKind::Frame { parent: Some(_), .. })
            && 2 * self.appearances.len() < frame.appearances.len()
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
        let lowest = y + space.size.1 + 2 * HEADROOM;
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
