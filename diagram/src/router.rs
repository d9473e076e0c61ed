//! Arrows that go around everything else: the cheapest path on a grid, found by A*.
//!
//! Boxes and text are walls, so no arrow can cross them. Turning costs a little and crossing another
//! arrow more. Arrows to one place may join, and others share a line only if there is no other way.

use std::collections::BinaryHeap;

use itertools::Itertools;

use crate::{GRID, Point, Rectangle};

const STEP: u32 = 2;
const TURN: u32 = 7;
const CROSSING: u32 = 9;
/// For passing just outside a box, where another arrow has yet to leave or arrive.
const BLOCKS_A_PORT: u32 = 24;
/// For a turn so late that the arrow's head touches the corner.
const LATE_TURN: u32 = 5;
const OVERLAP: u32 = 400;

/// An arrow keeps this far from a wall.
const CLEARANCE: i32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heading {
    Right,
    Down,
    Left,
    Up,
}

impl Heading {
    const ALL: [Heading; 4] = [Self::Right, Self::Down, Self::Left, Self::Up];

    fn step_from(self, (x, y): Point) -> Point {
        match self {
            Self::Right => (x + GRID, y),
            Self::Down => (x, y + GRID),
            Self::Left => (x - GRID, y),
            Self::Up => (x, y - GRID),
        }
    }

    fn reversed(self) -> Heading {
        Self::ALL[(self as usize + 2) % 4]
    }
}

#[derive(Clone, Copy)]
pub(super) enum Search {
    Exact,
    /// Weighted A*, which overrates the way that is left. It looks at far fewer points, and may find
    /// a path that costs a little more. A sequence has thousands of arrows, and longer ones.
    Quick,
}

/// A point on the edge of a box, and the way out of the box from there.
#[derive(Clone, Copy)]
pub(super) struct Port {
    pub at: Point,
    pub out: Heading,
}

pub(super) fn distance(a: Point, b: Point) -> i32 {
    (a.0 - b.0).abs() + (a.1 - b.1).abs()
}

/// Arrows of one group end at the same thing, and may join.
pub(super) type ArrowGroup = u32;

#[derive(Clone, Copy, Default)]
struct GridPoint {
    is_wall: bool,
    /// For each heading, the group that runs from here to the next point.
    lines: [Option<ArrowGroup>; 4],
    reserved_for: Option<ArrowGroup>,
}

pub(super) struct Router {
    columns: i32,
    rows: i32,
    /// What each step of the way that is left is reckoned to cost.
    estimated_step: u32,
    points: Vec<GridPoint>,
    /// For each point and heading: the least cost so far, and the state before it.
    best: Vec<(u32, u32)>,
}

const UNREACHED: (u32, u32) = (u32::MAX, u32::MAX);

/// A state that waits to be explored. The greatest has the least estimate, and then has come furthest.
/// It is one number, since the search spends most of its time comparing these.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct QueuedState(u128);

impl QueuedState {
    #[inline]
    fn new(estimate: u32, cost: u32, state: usize) -> QueuedState {
        QueuedState(u128::from(!estimate) << 96 | u128::from(cost) << 64 | state as u128)
    }

    #[inline]
    fn cost_and_state(self) -> (u32, usize) {
        ((self.0 >> 64) as u32, self.0 as usize)
    }
}

impl Router {
    pub fn new((width, height): Point, walls: &[Rectangle], search: Search) -> Router {
        let (columns, rows) = (width / GRID + 1, height / GRID + 1);
        let count = (columns * rows) as usize;
        let (points, best) = (vec![GridPoint::default(); count], vec![UNREACHED; 4 * count]);
        let estimated_step = match search {
            Search::Exact => STEP,
            Search::Quick => STEP + STEP / 2,
        };
        let mut router = Router { columns, rows, estimated_step, points, best };
        let lines = |from: i32, to: i32| {
            ((from - CLEARANCE + GRID - 1) / GRID..=(to + CLEARANCE) / GRID).map(|line| line * GRID)
        };
        for wall in walls {
            for y in lines(wall.y, wall.bottom()) {
                for x in lines(wall.x, wall.right()) {
                    if let Some(index) = router.index((x, y)) {
                        router.points[index].is_wall = true;
                    }
                }
            }
        }
        router
    }

    fn index(&self, (x, y): Point) -> Option<usize> {
        let (column, row) = (x / GRID, y / GRID);
        ((0..self.columns).contains(&column) && (0..self.rows).contains(&row))
            .then(|| (row * self.columns + column) as usize)
    }

    fn point(&self, index: usize) -> Point {
        (index as i32 % self.columns * GRID, index as i32 / self.columns * GRID)
    }

    pub fn reserve(&mut self, port: Port, group: ArrowGroup) {
        if let Some(index) = self.index(port.out.step_from(port.at)) {
            self.points[index].reserved_for = Some(group);
        }
    }

    /// Records an arrow's corners, so that later arrows keep off it.
    pub fn occupy(&mut self, corners: &[Point], group: ArrowGroup) {
        for (mut at, to) in corners.iter().copied().tuple_windows() {
            while let Some(heading) = Heading::ALL
                .into_iter()
                .find(|it| distance(it.step_from(at), to) < distance(at, to))
            {
                for (point, towards) in [(at, heading), (heading.step_from(at), heading.reversed())]
                {
                    if let Some(index) = self.index(point) {
                        self.points[index].lines[towards as usize] = Some(group);
                    }
                }
                at = heading.step_from(at);
            }
        }
    }

    /// The corners of the cheapest way out of one of the `exits` and into one of the `entries`.
    pub fn route(
        &mut self,
        exits: &[Port],
        entries: &[Port],
        group: ArrowGroup,
    ) -> Option<Vec<Point>> {
        let (xs, ys) = (entries.iter().map(|it| it.at.0), entries.iter().map(|it| it.at.1));
        let (left, right, top, bottom) =
            (xs.clone().min()?, xs.max()?, ys.clone().min()?, ys.max()?);
        let estimated_step = self.estimated_step;
        let estimate = |(x, y): Point| {
            distance((x, y), (x.clamp(left, right), y.clamp(top, bottom))) as u32 / GRID as u32
                * estimated_step
        };
        let (mut queue, mut touched) = (BinaryHeap::new(), Vec::new());
        for exit in exits {
            if let Some(index) = self.index(exit.at) {
                let state = 4 * index + exit.out as usize;
                self.best[state].0 = 0;
                touched.push(state);
                queue.push(QueuedState::new(estimate(exit.at), 0, state));
            }
        }
        let mut found = None;
        while let Some((cost, state)) = queue.pop().map(QueuedState::cost_and_state) {
            let (index, heading) = (state / 4, Heading::ALL[state % 4]);
            let (at, is_wall) = (self.point(index), self.points[index].is_wall);
            if cost > self.best[state].0 {
                continue;
            }
            if is_wall && cost > 0 {
                found = Some(self.corners(state));
                break;
            }
            for next in Heading::ALL {
                let to = next.step_from(at);
                let is_allowed = next == heading || (!is_wall && next != heading.reversed());
                let is_entry = || entries.iter().any(|it| it.at == to && it.out == next.reversed());
                let is_open = |&it: &usize| is_allowed && (!self.points[it].is_wall || is_entry());
                let Some(target) = self.index(to).filter(is_open) else { continue };
                let is_late = next != heading && self.points[target].is_wall;
                let step_cost = self.step_cost(index, [heading, next], group);
                let total = cost + step_cost + LATE_TURN * u32::from(is_late);
                let successor = 4 * target + next as usize;
                if total < self.best[successor].0 {
                    self.best[successor] = (total, state as u32);
                    touched.push(successor);
                    queue.push(QueuedState::new(total + estimate(to), total, successor));
                }
            }
        }
        for state in touched {
            self.best[state] = UNREACHED;
        }
        found.inspect(|corners| self.occupy(corners, group))
    }

    /// The cost of arriving at a point with one heading and going on with the other.
    fn step_cost(&self, index: usize, [arriving, leaving]: [Heading; 2], group: ArrowGroup) -> u32 {
        let GridPoint { lines, reserved_for, .. } = self.points[index];
        let is_foreign = |owner: Option<ArrowGroup>| owner.is_some_and(|other| other != group);
        let (turns, meets) = (arriving != leaving, lines.into_iter().any(is_foreign));
        if is_foreign(lines[leaving as usize]) || (turns && meets) {
            return OVERLAP;
        }
        if lines[leaving as usize] == Some(group) {
            return STEP + u32::from(turns);
        }
        STEP + TURN * u32::from(turns)
            + CROSSING * u32::from(meets)
            + BLOCKS_A_PORT * u32::from(is_foreign(reserved_for))
    }

    fn corners(&self, mut state: usize) -> Vec<Point> {
        let mut corners = vec![self.point(state / 4)];
        while self.best[state].1 != UNREACHED.1 {
            let before = self.best[state].1 as usize;
            if before % 4 != state % 4 || self.best[before].1 == UNREACHED.1 {
                corners.push(self.point(before / 4));
            }
            state = before;
        }
        corners.reverse();
        corners
    }
}
