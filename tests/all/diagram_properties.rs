//! Every diagram of a generated program can be read, and accounts for all that the machine can reach.

mod sequences;

use std::collections::HashSet;

use evaldiff_diagram::{DeadFrames, Diagram, DiagramMaker, FrameLimits, FrameOrObject, Shape};
use evaldiff_oracle::Model;
use evaldiff_runtime::trace::{Event, MachineView, Observer, Slot};
use evaldiff_runtime::{Id, Limits, Value};
use evaldiff_search::classroom;
use evaldiff_search::typed::TypedProgram;
use evaldiff_syntax::{Document, Notation, Span};
use proptest::prelude::*;

use crate::geometry;
use crate::properties::{in_two_tiers, program, seeded};

/// The things that one thing points to, from the machine's state and not from the artist's.
fn pointees(scene: &dyn MachineView, thing: FrameOrObject) -> Vec<FrameOrObject> {
    let heap = &scene.runtime().heap;
    match thing {
        FrameOrObject::Frame(id) => {
            let frame = scene.frame(id);
            let held = frame.slots.iter().filter_map(|(_, slot)| match *slot {
                Slot::Value(it)
                | Slot::Boxed(it)
                | Slot::Optional(Some(it))
                | Slot::Unpatched(it) => Some(FrameOrObject::Object(it)),
                Slot::Delayed(_, it) | Slot::Shared(it, _) => Some(FrameOrObject::Frame(it)),
                _ => None,
            });
            held.chain(frame.enclosing.map(FrameOrObject::Frame)).collect()
        }
        FrameOrObject::Object(Value::Closure(it)) => {
            vec![FrameOrObject::Frame(heap.closure(it).record)]
        }
        FrameOrObject::Object(Value::Promise(it)) => {
            let inner = heap.promise(it).held();
            vec![FrameOrObject::Object(inner)]
        }
        FrameOrObject::Object(data) => heap.parts(data).map(FrameOrObject::Object).collect(),
    }
}

/// All that `roots` lead to, going on only from what `is_open` allows.
fn reached(
    scene: &dyn MachineView,
    mut roots: Vec<FrameOrObject>,
    is_open: impl Fn(FrameOrObject) -> bool,
) -> HashSet<FrameOrObject> {
    let mut seen = HashSet::new();
    while let Some(thing) = roots.pop() {
        let has_identity = match thing {
            FrameOrObject::Object(value) => {
                !pointees(scene, thing).is_empty() || matches!(value, Value::Vector(_))
            }
            FrameOrObject::Frame(_) => true,
        };
        if has_identity && seen.insert(thing) && is_open(thing) {
            roots.extend(pointees(scene, thing));
        }
    }
    seen
}

/// The number that the diagram's footnote gives for a noun.
fn declared(diagram: &Diagram, noun: &str) -> usize {
    let texts = diagram.shapes.iter().filter_map(|shape| match shape {
        Shape::Text(_, text, _) => Some(text.as_str()),
        _ => None,
    });
    let footnote =
        texts.skip_while(|it| !it.starts_with("Not shown:")).collect::<Vec<_>>().join(" ");
    let before = footnote.split_once(&format!(" {noun}")).map(|(before, _)| before);
    before.map_or(0, |it| it.rsplit(' ').next().unwrap().replace(',', "").parse().unwrap())
}

fn omission(
    diagram: &Diagram,
    event: Event<'_>,
    scene: &dyn MachineView,
    trim: FrameLimits,
) -> Option<String> {
    let (inventory, (mut values, waiting)) = (&diagram.inventory, scene.roots().into_parts());
    match event {
        Event::Call(it, _) | Event::Read(_, it) | Event::Unrolled(_, it) | Event::Result(it) => {
            values.push(it)
        }
        Event::Builtin(_, _, it) => values.push(it),
        _ => {}
    }
    let frames =
        waiting.into_iter().chain([scene.current()?, scene.top()]).map(FrameOrObject::Frame);
    let roots: Vec<FrameOrObject> =
        frames.chain(values.into_iter().map(FrameOrObject::Object)).collect();
    let is_drawn = |thing: FrameOrObject| inventory.drawn.contains(&thing);
    let printed = reached(
        scene,
        inventory.printed.iter().copied().map(FrameOrObject::Object).collect(),
        |_| true,
    );
    let live = reached(scene, roots.clone(), |_| true);
    let frames: Vec<FrameOrObject> =
        (0..scene.live_frames(&[]).len() as u32).map(|it| FrameOrObject::Frame(Id(it))).collect();
    let hidden_live = frames.iter().filter(|it| live.contains(it) && !is_drawn(**it)).count();
    let shown = frames.iter().filter(|&&it| is_drawn(it)).count();
    let count = |test: fn(&Shape) -> bool| diagram.shapes.iter().filter(|it| test(it)).count();
    let closures =
        inventory.drawn.iter().filter(|it| matches!(it, FrameOrObject::Object(Value::Closure(_))));
    let is_lost = |&thing: &FrameOrObject| match thing {
        FrameOrObject::Object(value) => {
            !is_drawn(thing) && !printed.contains(&thing) && !inventory.left_out.contains(&value)
        }
        FrameOrObject::Frame(_) => false,
    };
    let is_unprintable = |it: &FrameOrObject| {
        matches!(it, FrameOrObject::Object(Value::Closure(_) | Value::Promise(_)))
    };
    let [said_live, said_dead] = ["live frame", "dead frame"].map(|noun| declared(diagram, noun));
    let faults = [
        (
            reached(scene, roots, is_drawn).iter().any(is_lost),
            "an object is neither drawn nor declared",
        ),
        (printed.iter().any(is_unprintable), "text stands for data that holds code"),
        (declared(diagram, "object") != inventory.left_out.len(), "objects are miscounted"),
        (
            said_live < hidden_live || said_live + said_dead + shown != frames.len(),
            "frames are miscounted",
        ),
        (
            count(|it| matches!(it, Shape::Frame(..))) != shown || shown > trim.frames,
            "other frames are drawn",
        ),
        (
            count(|it| matches!(it, Shape::Bubble(..))) != 2 * closures.count(),
            "other closures are drawn",
        ),
        (
            said_live > 0 && diagram.description.contains("(dead)"),
            "a dead frame took a live one's place",
        ),
        (
            matches!(event, Event::Call(it, _) if !is_drawn(FrameOrObject::Object(it))),
            "the procedure being called is missing",
        ),
    ];
    faults.iter().find(|(is_so, _)| *is_so).map(|(_, fault)| fault.to_string())
}

struct Inspector<'d> {
    artist: DiagramMaker<'d>,
    trim: FrameLimits,
    events: usize,
    fault: Option<String>,
}

impl Observer for Inspector<'_> {
    fn observe(&mut self, _: Span, event: Event<'_>, scene: &dyn MachineView) {
        self.events += 1;
        let is_sampled = self.events < 30
            || self.events.is_multiple_of(7)
            || matches!(event, Event::Result(_) | Event::Stop(_));
        if is_sampled && self.fault.is_none() {
            let diagram = self.artist.draw(event, scene);
            let fault =
                geometry::flaw(&diagram).or_else(|| omission(&diagram, event, scene, self.trim));
            self.fault =
                fault.map(|it| format!("at event {}, {it}: {}", self.events, diagram.description));
        }
    }
}

fn fault_in(source: &str, model: Model, trim: FrameLimits) -> Option<String> {
    fault_in_notation(source, Notation::Scheme, model, trim)
}

fn fault_in_notation(
    source: &str,
    notation: Notation,
    model: Model,
    trim: FrameLimits,
) -> Option<String> {
    let document = Document::parse("generated", source, notation).unwrap();
    let mut inspector =
        Inspector { artist: DiagramMaker::new(&document, trim), trim, events: 0, fault: None };
    model.run(&document.program, Limits { steps: 80, ..Limits::HUNT }, Some(&mut inspector));
    inspector.fault.map(|fault| format!("{model}, {trim:?}, {fault}\n{source}"))
}

fn trim() -> impl Strategy<Value = FrameLimits> {
    let dead = prop_oneof![Just(DeadFrames::Hidden), Just(DeadFrames::IfThereIsRoom)];
    prop_oneof![
        Just(FrameLimits::DEFAULT),
        (1..6usize, dead).prop_map(|(frames, dead)| FrameLimits { frames, dead })
    ]
}

/// Programs that tie data into knots, which the hunt's generator seldom does.
fn tangle() -> impl Strategy<Value = String> {
    let name = || (0..4).prop_map(|n| format!("p{n}"));
    let value = prop_oneof![name(), name(), Just("7".to_owned()), Just("'()".to_owned())];
    let value = value.prop_recursive(3, 8, 3, |inner| {
        let makers = [
            "(cons A B)",
            "(list A B A)",
            "(vector A 1 B)",
            "(box A)",
            "(delay A)",
            "(mcons A B)",
            "(keep A)",
        ];
        (prop::sample::select(makers.to_vec()), inner.clone(), inner)
            .prop_map(|(maker, a, b)| maker.replace('A', &a).replace('B', &b))
    });
    let change = (prop::sample::select(vec!["set-car!", "set-cdr!"]), name(), value.clone())
        .prop_map(|(setter, pair, value)| format!("({setter} {pair} {value})\n"));
    (prop::collection::vec(change, 1..8), value).prop_map(|(changes, result)| {
        let pairs: String = (0..4).map(|n| format!("(define p{n} (list {n}))\n")).collect();
        format!("(define (keep x) (lambda () x))\n{pairs}{}{result}", changes.concat())
    })
}

in_two_tiers! {
    20 of 120 cases;

    fn every_diagram_of_a_generated_program_is_clear_and_complete(program in program(), trim in trim()) {
        for model in Model::all() {
            prop_assert_eq!(fault_in(&program.to_string(), model, trim), None);
        }
    }

    fn so_is_every_diagram_under_a_student_s_belief(index in any::<u64>(), trim in trim()) {
        let source = classroom::from_seed(1, index).to_string();
        for model in Model::standard().with_each_belief() {
            prop_assert_eq!(fault_in(&source, model, trim), None);
        }
    }

    fn so_is_every_diagram_of_a_typed_program(index in any::<u64>(), trim in trim()) {
        let source = TypedProgram::from_seed(1, index).program().to_string();
        for model in ["ocaml", "option-ref"] {
            prop_assert_eq!(fault_in_notation(&source, Notation::Ml, model.parse().unwrap(), trim), None);
        }
    }

    fn so_is_every_diagram_of_tangled_data(source in tangle(), trim in trim()) {
        for model in ["frames", "option-ref", "by-ref"] {
            prop_assert_eq!(fault_in(&source, model.parse().unwrap(), trim), None);
        }
    }
}
