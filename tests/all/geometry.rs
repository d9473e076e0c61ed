//! What makes a diagram unreadable, judged from its shapes alone.

use evaldiff_diagram::{Diagram, Point, Rectangle, Shape};

fn overlap(a: Rectangle, b: Rectangle) -> bool {
    a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height
}

fn contains(outer: Rectangle, inner: Rectangle) -> bool {
    outer.x <= inner.x
        && outer.y <= inner.y
        && inner.right() <= outer.right()
        && inner.bottom() <= outer.bottom()
}

/// A line between two points, with its thickness.
fn segment([(x1, y1), (x2, y2)]: [Point; 2]) -> Rectangle {
    Rectangle {
        x: x1.min(x2) - 1,
        y: y1.min(y2) - 1,
        width: (x1 - x2).abs() + 2,
        height: (y1 - y2).abs() + 2,
    }
}

pub fn arrows(diagram: &Diagram) -> impl Iterator<Item = &[Point]> {
    diagram.shapes.iter().filter_map(|shape| match shape {
        Shape::Arrow(points, _) => Some(&points[..]),
        _ => None,
    })
}

pub fn flaw(diagram: &Diagram) -> Option<String> {
    let canvas = Rectangle { x: 0, y: 0, width: diagram.width, height: diagram.height };
    let start_and_segments = |points: &[Point]| {
        (segment([points[0]; 2]), points.array_windows().map(|&it| segment(it)).collect())
    };
    let paths: Vec<(Rectangle, Vec<Rectangle>)> = arrows(diagram).map(start_and_segments).collect();
    let segments: Vec<Rectangle> = paths.iter().flat_map(|(_, parts)| parts).copied().collect();
    let mut boxes: Vec<(u8, Rectangle, &Shape)> = Vec::new();
    for shape in &diagram.shapes {
        match *shape {
            Shape::Frame(area, _) => boxes.push((0, area, shape)),
            Shape::Cell(area, _) => boxes.push((1, area, shape)),
            Shape::Bubble(area, _) | Shape::Text(area, ..) => boxes.push((2, area, shape)),
            Shape::Dot(dot) if !arrows(diagram).any(|points| points[0] == dot) => {
                return Some(format!("no arrow leaves {shape:?}"));
            }
            _ => {}
        }
    }
    boxes.sort_by_key(|&(depth, ..)| depth);
    for (position, &(depth, area, shape)) in boxes.iter().enumerate() {
        // A box may lie wholly inside a box of an outer kind, and must not touch any other.
        let collides = |&&(other_depth, other, _): &&(u8, Rectangle, &Shape)| {
            overlap(area, other) && !(other_depth < depth && contains(other, area))
        };
        if let Some((.., other)) = boxes[..position].iter().find(collides) {
            return Some(format!("{shape:?} overlaps {other:?}"));
        }
        if !contains(canvas, area) {
            return Some(format!("{shape:?} is clipped"));
        }
        if matches!(shape, Shape::Text(..)) && segments.iter().any(|&it| overlap(it, area)) {
            return Some(format!("an arrow runs through {shape:?}"));
        }
        // An arrow may leave a box or end on it, and no other enters it.
        let inside = Rectangle {
            x: area.x + 2,
            y: area.y + 2,
            width: area.width - 4,
            height: area.height - 4,
        };
        let passes_through = |(start, parts): &(Rectangle, Vec<Rectangle>)| {
            !overlap(*start, area) && parts.iter().any(|&it| overlap(it, inside))
        };
        if paths.iter().any(passes_through) {
            return Some(format!("an arrow passes through {shape:?}"));
        }
    }
    let is_crooked = |it: Rectangle| it.width > 2 && it.height > 2;
    segments
        .iter()
        .find(|&&it| !contains(canvas, it) || is_crooked(it))
        .map(|it| format!("{it:?} is clipped or slants"))
}

#[test]
fn each_flaw_is_seen() {
    use evaldiff_diagram::Emphasis::Normal;
    let at = |x| Rectangle { x, y: 10, width: 20, height: 12 };
    let across = || Shape::Arrow(vec![(2, 16), (90, 16)], Normal);
    for (shapes, complaint) in [
        (vec![Shape::Frame(at(10), Normal), Shape::Frame(at(20), Normal)], "overlaps"),
        (vec![Shape::Text(at(10), "abc".to_owned(), Normal), across()], "runs through"),
        (vec![Shape::Frame(at(10), Normal), across()], "passes through"),
        (vec![Shape::Frame(at(90), Normal)], "is clipped"),
        (vec![Shape::Dot((5, 5))], "no arrow leaves"),
    ] {
        let (description, inventory) = Default::default();
        let diagram = Diagram { width: 100, height: 100, shapes, description, inventory };
        assert!(flaw(&diagram).is_some_and(|it| it.contains(complaint)), "{complaint}");
    }
}
