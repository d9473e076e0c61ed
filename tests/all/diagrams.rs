use evaldiff_models::Limits;
use evaldiff_oracle::Model;
use evaldiff_render::diagram::{Area, Diagram, Shape};
use evaldiff_render::trace::changes;
use evaldiff_syntax::{Document, Notation};
use proptest::prelude::*;

use crate::properties::{program, seeded};

fn overlap(a: &Area, b: &Area) -> bool {
    a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height
}

fn contains(outer: &Area, inner: &Area) -> bool {
    outer.x <= inner.x
        && outer.y <= inner.y
        && inner.x + inner.width <= outer.x + outer.width
        && inner.y + inner.height <= outer.y + outer.height
}

fn flaw(diagram: &Diagram) -> Option<String> {
    let canvas = Area { x: 0, y: 0, width: diagram.width, height: diagram.height };
    let (mut boxes, mut segments) = (Vec::new(), Vec::new());
    for shape in &diagram.shapes {
        match shape {
            Shape::Frame(area, _) => boxes.push((0, *area, shape)),
            Shape::Cell(area, _) => boxes.push((1, *area, shape)),
            Shape::Bubble(area, _) | Shape::Text(area, ..) => boxes.push((2, *area, shape)),
            Shape::Arrow(points, _) => segments.extend(points.windows(2).map(|pair| {
                let [(x1, y1), (x2, y2)] = [pair[0], pair[1]];
                Area {
                    x: x1.min(x2) - 1,
                    y: y1.min(y2) - 1,
                    width: (x1 - x2).abs() + 2,
                    height: (y1 - y2).abs() + 2,
                }
            })),
            Shape::Dot(_) => {}
        }
    }
    for (position, (depth, area, shape)) in boxes.iter().enumerate() {
        // A box may lie wholly inside a box of an outer kind, and must not touch any other.
        let collides = |(other_depth, other, _): &&(i32, Area, &Shape)| {
            overlap(area, other) && !(other_depth < depth && contains(other, area))
        };
        if let Some((.., other)) = boxes[..position].iter().find(collides) {
            return Some(format!("{shape:?} overlaps {other:?}"));
        }
        if !contains(&canvas, area)
            || (matches!(shape, Shape::Text(..))
                && segments.iter().any(|segment| overlap(segment, area)))
        {
            return Some(format!("{shape:?} is clipped, or an arrow runs through it"));
        }
    }
    segments
        .iter()
        .find(|segment| !contains(&canvas, segment))
        .map(|segment| format!("{segment:?} is clipped"))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn nothing_overlaps_in_any_diagram(program in program()) {
        let document = Document::parse("generated", &program.to_string(), Notation::Scheme).unwrap();
        for model in Model::all() {
            for line in changes(&document, model, Limits::HUNT, 25).0 {
                prop_assert_eq!(flaw(&line.diagram.unwrap()), None, "{} at step {}:\n{}", model, line.event + 1, program);
            }
        }
    }
}

#[test]
fn a_large_state_is_trimmed_and_says_so() {
    let source: String = (0..30).map(|n| format!("(define 名{n} {n})")).collect::<String>() + "名3";
    let document = Document::parse("large", &source, Notation::Scheme).unwrap();
    for (model, notice) in [("box-env", "names not shown"), ("option-ref", "frames not shown")] {
        let diagram = changes(&document, model.parse().unwrap(), Limits::HUNT, 100)
            .0
            .pop()
            .unwrap()
            .diagram
            .unwrap();
        assert!(diagram.to_svg_file().contains(notice) && flaw(&diagram).is_none(), "{model}");
    }
}
