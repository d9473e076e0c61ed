//! Packing of rectangles that come and go. Two may have the same place if no step draws both.

use crate::canvas::furthest;
use crate::place::{GAP, HEADROOM};
use crate::{Point, Rectangle};

/// A step that draws something, and the width and height that it has there.
pub(super) type Appearance = (usize, Point);

/// For each step, the rectangles that have their places.
pub(super) struct Packing(Vec<Vec<Rectangle>>);

/// Where a newcomer's top left corner must not be, edges excepted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Obstacle {
    left: i32,
    right: i32,
    top: i32,
    bottom: i32,
}

/// The places that are free for one newcomer in all the steps that draw it.
pub(super) struct FreeSpace {
    /// From left to right.
    obstacles: Vec<Obstacle>,
    /// The newcomer's greatest width and height.
    pub size: Point,
}

impl Packing {
    pub fn new(steps: usize) -> Packing {
        Packing(vec![Vec::new(); steps])
    }

    pub fn occupy(&mut self, place: Point, appearances: &[Appearance]) {
        for &(step, (width, height)) in appearances {
            self.0[step].push(Rectangle::new(place, width, height));
        }
    }

    pub fn free_space(&self, appearances: impl Iterator<Item = Appearance>) -> FreeSpace {
        let (mut obstacles, mut size, mut previous) = (Vec::new(), (0, 0), None);
        for (step, (width, height)) in appearances {
            // Most steps have the same boxes as the one before, and add nothing.
            let situation = Some((&self.0[step], width, height));
            if situation != previous {
                obstacles.extend(self.0[step].iter().map(|taken| Obstacle {
                    left: taken.x - width - GAP,
                    right: taken.right() + GAP,
                    top: taken.y - height - HEADROOM,
                    bottom: taken.bottom() + HEADROOM,
                }));
            }
            (size, previous) = (furthest(size, (width, height)), situation);
        }
        obstacles.sort_unstable();
        obstacles.dedup();
        FreeSpace { obstacles, size }
    }

    /// The bottom right of all that any step draws.
    pub fn corner(&self) -> Point {
        self.0.iter().flatten().map(|it| (it.right(), it.bottom())).fold((0, 0), furthest)
    }
}

impl FreeSpace {
    /// The first free place, in reading order, at which the newcomer lies between the two corners.
    pub fn first_fit(&self, (left, top): Point, (right, bottom): Point) -> Option<Point> {
        let mut y = top;
        while y + self.size.1 <= bottom {
            let in_the_way = self.obstacles.iter().filter(|it| it.top < y && y < it.bottom);
            let pass = |x: i32, it: &Obstacle| if it.left < x { x.max(it.right) } else { x };
            let x = in_the_way.clone().fold(left, pass);
            if x + self.size.0 <= right {
                return Some((x, y));
            }
            y = in_the_way.map(|it| it.bottom).min()?;
        }
        None
    }

    pub fn is_free(&self, (x, y): Point) -> bool {
        self.first_fit((x, y), (x + self.size.0, y + self.size.1)).is_some()
    }

    /// From here, as far to the right as it takes to have nothing underneath.
    pub fn right_of_all(&self, (x, y): Point) -> Point {
        let lower = self.obstacles.iter().filter(|it| it.bottom > y);
        (lower.map(|it| it.right).fold(x, i32::max), y)
    }

    /// From here, as far down as it takes to be below everything.
    pub fn below_all(&self, (x, y): Point) -> Point {
        (x, self.obstacles.iter().map(|it| it.bottom).fold(y, i32::max))
    }
}
