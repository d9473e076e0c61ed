//! The diagrams of one run have one size, keep each frame in its place, and lose nothing by that.

use std::collections::HashMap;

use evaldiff_diagram::{
    Diagram, DiagramMaker, FrameLimits, FrameOrObject, Point, Shape, Sketch, draw_sequence,
};
use evaldiff_explain::trace::{self, DiagramOption, Line, ShownOrFolded, SteppableTrace, Window};
use evaldiff_oracle::Model;
use evaldiff_runtime::trace::{Event, MachineView, Observer};
use evaldiff_runtime::{Limits, Value};
use evaldiff_syntax::{Document, Notation, Span};
use itertools::Itertools;
use proptest::prelude::*;

use super::{tangle, trim};
use crate::geometry;
use crate::properties::{in_two_tiers, program, seeded};

const COUNT: &str = "(define (count n) (if (= n 0) 0 (+ 1 (count (- n 1)))))";

fn read(source: &str) -> Document {
    Document::parse("test", source, Notation::Scheme).unwrap()
}

fn named(model: &str) -> Model {
    model.parse().unwrap()
}

/// Takes every so many events, both for a sequence and as lone diagrams.
struct Sampler<'d> {
    maker: DiagramMaker<'d>,
    stride: usize,
    events: usize,
    sketches: Vec<Sketch>,
    alone: Vec<Diagram>,
}

impl Observer for Sampler<'_> {
    fn observe(&mut self, _: Span, event: Event<'_>, view: &dyn MachineView) {
        self.events += 1;
        if self.events.is_multiple_of(self.stride) {
            self.sketches.push(self.maker.sketch(event, view));
            self.alone.push(self.maker.draw(event, view));
        }
    }
}

/// A run's diagrams as a sequence, and each of them alone.
fn both_ways(
    source: &str,
    model: Model,
    trim: FrameLimits,
    steps: u64,
    stride: usize,
) -> [Vec<Diagram>; 2] {
    let document = read(source);
    let maker = DiagramMaker::new(&document, trim);
    let mut sampler = Sampler { maker, stride, events: 0, sketches: vec![], alone: vec![] };
    model.run(&document.program, Limits { steps, ..Limits::HUNT }, Some(&mut sampler));
    [draw_sequence(sampler.sketches), sampler.alone]
}

/// The top left corner of each frame, by the name that is written in it.
fn frames(diagram: &Diagram) -> HashMap<&str, Point> {
    let frames = diagram.shapes.array_windows().filter_map(|pair| match pair {
        [Shape::Frame(area, _), Shape::Text(_, title, _)] => {
            Some((title.split(' ').next()?, (area.x, area.y)))
        }
        _ => None,
    });
    frames.collect()
}

/// The left halves of the closures' double bubbles.
fn bubbles(diagram: &Diagram) -> impl Iterator<Item = Point> {
    let halves = diagram.shapes.iter().filter_map(|shape| match shape {
        Shape::Bubble(area, _) => Some((area.x, area.y)),
        _ => None,
    });
    halves.step_by(2)
}

fn closures(diagram: &Diagram) -> impl Iterator<Item = &FrameOrObject> {
    diagram
        .inventory
        .drawn
        .iter()
        .filter(|it| matches!(it, FrameOrObject::Object(Value::Closure(_))))
}

/// What changes from one diagram to the next that must not.
fn jump_in(sequence: &[Diagram]) -> Option<String> {
    sequence.array_windows().zip(1..).find_map(|([before, after], number)| {
        let (old, new) = (frames(before), frames(after));
        let moved = new.iter().find(|&(name, place)| old.get(name).is_some_and(|it| it != place));
        // A bubble has no name, so the closures that stay are counted against the places that do.
        let staying = closures(after).filter(|it| closures(before).contains(it)).count();
        let unmoved = bubbles(after).filter(|it| bubbles(before).contains(it)).count();
        let fault = match moved {
            Some((name, _)) => format!("{name} moves"),
            None if unmoved < staying => "a closure moves".to_owned(),
            None if size(before) != size(after) => "the size changes".to_owned(),
            None => return None,
        };
        Some(format!("after diagram {number}, {fault}: {}", after.description))
    })
}

fn size(diagram: &Diagram) -> Point {
    (diagram.width, diagram.height)
}

fn has_one_place_for_each_frame(sequence: &[Diagram]) -> bool {
    sequence.iter().flat_map(frames).unique().map(|(name, _)| name).all_unique()
}

/// All but the coordinates: the words, and how many there are of each other shape.
fn contents(diagram: &Diagram) -> impl PartialEq {
    let shapes = diagram.shapes.iter().map(|shape| match shape {
        Shape::Text(_, text, _) => (std::mem::discriminant(shape), Some(text)),
        _ => (std::mem::discriminant(shape), None),
    });
    (shapes.counts(), &diagram.description, &diagram.inventory)
}

fn fault_in([sequence, alone]: &[Vec<Diagram>; 2]) -> Option<String> {
    let in_a_step = sequence.iter().zip(alone).find_map(|(step, alone)| {
        let differs = contents(step) != contents(alone);
        let fault = geometry::flaw(step).or(differs.then(|| "it shows other things".to_owned()));
        Some(format!("{}: {}", fault?, step.description))
    });
    // Margins, and the room for each frame's longest remark, count for much in a small figure.
    let most = |side: fn(&Diagram) -> i32| alone.iter().map(side).max().unwrap_or(0) * 3 / 2 + 160;
    let (width, height) = sequence.first().map_or((0, 0), size);
    let is_too_large = width > most(|it| it.width) || height > most(|it| it.height);
    let excess =
        is_too_large.then(|| format!("{width} by {height} is far more than any step needs"));
    in_a_step.or_else(|| jump_in(sequence)).or(excess)
}

in_two_tiers! {
    8 of 300 cases;

    fn the_steps_of_a_generated_program_stand_still(
        program in program(),
        models in prop::sample::subsequence(Model::parse_list("all,students").unwrap(), 3),
        trim in trim(),
    ) {
        let source = program.to_string();
        for model in models {
            let fault = fault_in(&both_ways(&source, model, trim, 80, 2));
            prop_assert_eq!(fault, None, "{}, {}", model, source);
        }
    }

    fn so_do_the_steps_of_tangled_data(source in tangle(), trim in trim()) {
        prop_assert_eq!(fault_in(&both_ways(&source, named("frames"), trim, 80, 2)), None);
    }
}

#[test]
fn a_long_run_reuses_the_places_of_frames_that_have_left() {
    let trim = FrameLimits { frames: 6, ..FrameLimits::DEFAULT };
    // Under the first, the frames are siblings. Under the second, they are one long chain.
    for model in ["frames", "dynamic"] {
        let drawn = both_ways(&format!("{COUNT} (count 50)"), named(model), trim, 10_000, 5);
        assert_eq!(fault_in(&drawn), None, "{model}");
        assert!(has_one_place_for_each_frame(&drawn[0]), "{model}");
    }
}

#[test]
fn frames_that_all_meet_each_other_do_not_each_get_a_place() {
    let source =
        "(define (chain n) (if (= n 0) #f (let ((next (chain (- n 1)))) (lambda () next))))
        (define (meet a b) (cond (b (eq? a b) (meet a (b))) ((a) (meet (a) (a)))))
        (let ((first (chain 16))) (meet first first))";
    let trim = FrameLimits { frames: 3, ..FrameLimits::DEFAULT };
    let drawn = both_ways(source, named("frames"), trim, 10_000, 3);
    assert_eq!(fault_in(&drawn), None);
    assert!(!has_one_place_for_each_frame(&drawn[0]));
}

fn diagrams(lines: impl IntoIterator<Item = Line>) -> Vec<Diagram> {
    lines.into_iter().map(|line| line.figure.unwrap().diagram).collect()
}

fn shown<T>(entries: Vec<ShownOrFolded<T>>) -> impl Iterator<Item = T> {
    entries
        .into_iter()
        .filter_map(|it| if let ShownOrFolded::Shown(it) = it { Some(it) } else { None })
}

#[test]
fn every_kind_of_trace_has_one_layout() {
    let (document, trim) = (read(&format!("{COUNT} (count 3)")), FrameLimits::DEFAULT);
    let models = ["rec-env", "option-ref"].map(named);
    let changes = trace::changes(&document, models[0], Limits::RUN, 100, trim).0;
    let folded = trace::single(&document, models[0], Limits::RUN, 12, DiagramOption::Each(trim));
    let aligned = trace::aligned(&document, models, Limits::RUN, Window::drawn(100, trim));
    let second = shown(aligned.rows).filter_map(|row| row.lines[1].clone());
    let walk = SteppableTrace::of_two(document, models, Limits::RUN);
    let backwards = (0..walk.rows()).rev().filter_map(|row| walk.at(row, trim).lines[1].take());
    for sequence in
        [diagrams(changes), diagrams(shown(folded.entries)), diagrams(second), diagrams(backwards)]
    {
        assert!(sequence.len() > 3 && has_one_place_for_each_frame(&sequence));
        assert_eq!(jump_in(&sequence), None);
    }
}

#[test]
fn the_page_draws_a_step_alike_however_the_reader_comes_to_it() {
    let walk = || {
        SteppableTrace::of_one(read(&format!("{COUNT} (count 200)")), named("frames"), Limits::RUN)
    };
    let draw = |walk: &SteppableTrace, step: usize, frames: usize| {
        let [line, _] = walk.at(step - 1, FrameLimits { frames, ..FrameLimits::DEFAULT }).lines;
        line.unwrap().figure.unwrap().diagram
    };
    let (direct, roundabout) = (draw(&walk(), 1_100, 3), walk());
    for (step, frames) in [(1_251, 3), (1_100, 2)] {
        draw(&roundabout, step, frames);
    }
    let chapter = [1_001, 1_100, 1_250].map(|step| draw(&roundabout, step, 3));
    assert_eq!(chapter[1], direct);
    assert_eq!(jump_in(&chapter), None);
}
