//! What particular diagrams show. `diagram_properties` has what holds of all of them.

use evaldiff_diagram::{DeadFrames, Diagram, Emphasis, FrameLimits, Rectangle, Shape};
use evaldiff_explain::trace::{self, DiagramOption, ShownOrFolded};
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Notation};

use crate::geometry::{arrows, flaw};
use crate::support::{Scratch, assert_fresh, evaldiff};

/// It makes eight frames besides the global one, and all are dead at its last step.
const NINE_FRAMES: &str = "(define (leaf n) n) (define (twig n) (let ((m n)) (leaf m)))
    (leaf 1) (twig 2) (twig 3) (leaf 4)";

fn document(source: &str) -> Document {
    Document::parse("test", source, Notation::Scheme).unwrap()
}

fn last(source: &str, model: &str, trim: FrameLimits) -> Diagram {
    let (line, _) =
        trace::step(&document(source), model.parse().unwrap(), Limits::RUN, None, trim).unwrap();
    let diagram = line.figure.unwrap().diagram;
    assert_eq!(flaw(&diagram), None);
    diagram
}

/// The diagram of the first step whose code starts like this.
fn at(code: &str, source: &str, model: &str) -> Diagram {
    let drawing = DiagramOption::Each(FrameLimits::DEFAULT);
    let trace = trace::single(&document(source), model.parse().unwrap(), Limits::RUN, 200, drawing);
    let wanted = trace.entries.into_iter().find_map(|entry| match entry {
        ShownOrFolded::Shown(line) if line.code.bare().starts_with(code) => line.figure,
        _ => None,
    });
    wanted.unwrap_or_else(|| panic!("no step {code}")).diagram
}

#[track_caller]
fn text(diagram: &Diagram, start: &str) -> (Rectangle, Emphasis) {
    let found = diagram.shapes.iter().find_map(|shape| match shape {
        Shape::Text(area, text, tone) if text.starts_with(start) => Some((*area, *tone)),
        _ => None,
    });
    found.unwrap_or_else(|| panic!("no {start:?} in: {}", diagram.description))
}

#[track_caller]
fn assert_says(diagram: &Diagram, pieces: &[&str]) {
    for piece in pieces {
        assert!(diagram.description.contains(piece), "no {piece:?} in: {}", diagram.description);
    }
}

#[test]
fn siblings_stand_side_by_side_below_their_parent() {
    let diagram = last(NINE_FRAMES, "frames", FrameLimits::DEFAULT);
    let [top, first, second, inner] = ["GE", "E1", "E2", "E3"].map(|name| text(&diagram, name).0);
    assert!(top.y < first.y && first.y == second.y && first.x < second.x && second.y < inner.y);
    assert_says(&diagram, &["E3 (dead), inside E2", "E8 (dead)"]);
    assert!(!diagram.description.contains("ot shown"));
}

#[test]
fn shared_data_is_not_drawn_as_copied_data_is() {
    let shared = last("(define a (list 1)) (define b (list a a))", "frames", FrameLimits::DEFAULT);
    assert_says(
        &shared,
        &["a: pair 1", "pair 2 holds pair 1 and pair 3", "pair 3 holds pair 1 and the empty list"],
    );
    let copied = last(
        "(define a (list 1)) (define b (list (list 1) (list 1)))",
        "frames",
        FrameLimits::DEFAULT,
    );
    assert_says(&copied, &["a: '(1); b: '((1) (1))"]);
}

#[test]
fn cycles_vectors_boxes_and_promises_are_boxes_and_pointers() {
    for (source, expected) in [
        ("(define r (list 1)) (set-cdr! r r)", "pair 1 holds 1 and pair 1"),
        ("(define v (vector 1 (lambda () 2)))", "vector 1 holds 1 and closure 1"),
        ("(define b (box 1)) (define c b)", "b: box 1; c: box 1"),
        ("(define p (delay 3))", "promise 1 holds closure 1"),
        ("(define p (delay 3)) (force p)", "forced promise 1 holds 3"),
    ] {
        assert_says(&last(source, "frames", FrameLimits::DEFAULT), &[expected]);
    }
}

#[test]
fn a_frame_that_only_a_list_keeps_alive_has_a_pointer_to_it() {
    let diagram = last(
        "(define (adder k) (lambda (x) (+ k x))) (define all (list (adder 1)))",
        "frames",
        FrameLimits::DEFAULT,
    );
    assert_says(&diagram, &["all: pair 1", "pair 1 holds closure 2", "Closure 2, made in E1"]);
}

#[test]
fn code_is_indented_as_code() {
    let source =
        "(define (sign number) (if (< number 0) (list 'negative number) (list 'positive number)))";
    let diagram = last(source, "frames", FrameLimits::DEFAULT);
    let [yes, no] = ["(list 'negative", "(list 'positive"].map(|it| text(&diagram, it).0);
    assert!(yes.x == no.x && yes.y < no.y && text(&diagram, "body: (if").0.x < yes.x);
}

#[test]
fn a_lookup_is_marked_whether_it_succeeds_or_fails() {
    let found = at("x | E", "(define x 1) (define (f) (- x)) (define x 2) (f)", "rec-env");
    assert_eq!(["x found here", "no x here"].map(|it| text(&found, it).1), [Emphasis::Found; 2]);
    assert_says(&found, &["x: 1; x found here", "x: 2"]);
    let failed = last("(define (f) x) (define x 2) (f)", "rec-env", FrameLimits::DEFAULT);
    assert_eq!(text(&failed, "no x here").1, Emphasis::Failed);
}

#[test]
fn both_closures_of_a_comparison_are_drawn() {
    let source = "(define (f) 1) (eq? f f)";
    assert_says(
        &at("(eq? #<", source, "rec-env"),
        &["Closure 1 (an operand of eq?)", "Closure 2 (an operand of eq?)"],
    );
    assert_says(&at("(eq? #<", source, "box-env"), &["Closure 1 (each operand of eq?)"]);
}

#[test]
fn trimming_drops_dead_frames_first_and_says_so() {
    let source = format!("(define (keep k) (lambda () k)) (define kept (keep 1)) {NINE_FRAMES}");
    let few = last(&source, "frames", FrameLimits { frames: 3, ..FrameLimits::DEFAULT });
    assert_says(&few, &["E1, inside GE: k: 1", "Not shown: 7 dead frames."]);
    let live =
        last(&source, "frames", FrameLimits { dead: DeadFrames::Hidden, ..FrameLimits::DEFAULT });
    assert_says(&live, &["E1, inside GE: k: 1", "Not shown: 8 dead frames."]);
}

#[test]
fn a_large_state_is_trimmed_and_says_so() {
    let source = (0..30).map(|n| format!("(define 名{n} {n})")).collect::<String>() + "名3";
    assert_says(&last(&source, "box-env", FrameLimits::DEFAULT), &["(18 names not shown)"]);
    assert_says(&last(&source, "option-ref", FrameLimits::DEFAULT), &["Not shown: 15 live frames"]);
    let long =
        "(define (up n) (if (= n 0) '() (cons (lambda () n) (up (- n 1))))) (define all (up 5000))";
    assert_says(&last(long, "frames", FrameLimits::DEFAULT), &["live frames", "object"]);
}

#[test]
fn each_model_draws_its_own_idea() {
    let source = "(letrec ((f (lambda (n) n))) (f (+ 1 2)))";
    let ribs = at("n | E", source, "ribcage");
    assert!(text(&ribs, "names").0.x < text(&ribs, "vector").0.x);
    assert_says(
        &at("n | E", source, "expand"),
        &["rewritten before the run:", "(set! f (lambda (n) n))"],
    );
    assert_says(&at("n | E", source, "lazy"), &["n: (+ 1 2) unevaluated, in E1"]);
    assert_says(&at("n | E", source, "rec-env"), &["f: params: (n) body: n"]);
    assert_says(&at("n | E", source, "option-ref"), &["f: Some closure 1"]);
    assert_says(
        &last("(letrec ((a b) (b 1)) a)", "option-ref", FrameLimits::DEFAULT),
        &["b: None"],
    );
    assert_says(
        &at("n | E", source, "scheme+early-use=unroll"),
        &["f: (lambda (n) n) unevaluated, in E2"],
    );
}

#[test]
fn substitution_writes_out_the_procedures_in_its_data() {
    let source = "(define (adder k) (lambda (x) (+ k x))) (define all (list (adder 1)))";
    assert_says(
        &last(source, "subst", FrameLimits::DEFAULT),
        &["all: (list (lambda (x) (+ 1 x)))"],
    );
}

#[test]
fn what_the_program_did_not_make_says_what_it_is() {
    let mapping = at("(* 3 3)", "(map (lambda (x) (* x x)) '(1 2 3))", "frames");
    assert_says(&mapping, &["results of map, newest first: '(4 1)", "has not finished: '(3)"]);
    assert_says(
        &last("(or #f 2)", "frames", FrameLimits::DEFAULT),
        &["saved: #f; (not in the source)"],
    );
}

#[test]
fn the_last_figure_of_a_failed_run_says_so() {
    for model in ["frames", "subst"] {
        assert_says(&last("(car 1)", model, FrameLimits::DEFAULT), &["the run stops: type error"]);
    }
}

#[test]
fn a_shared_location_is_pointed_at_in_its_own_row() {
    let diagram = at("(+ 1 2)", "(define x 1) (define y 2) ((lambda (a b) (+ a b)) x y)", "by-ref");
    for name in ["x:", "y:"] {
        let row = text(&diagram, name).0;
        let ends_there =
            |points: &[(i32, i32)]| (row.y..row.bottom()).contains(&points.last().unwrap().1);
        assert!(arrows(&diagram).any(ends_there), "{name}");
    }
}

#[test]
fn one_figure_is_written_by_its_step() {
    let scratch = Scratch::new();
    let trace = |options: &str| {
        let source = "(define x 1) (define (f) x) (define x 2) (f)";
        let words: Vec<&str> =
            ["trace", "-e", source].into_iter().chain(options.split(' ')).collect();
        scratch.evaldiff(&words)
    };
    trace("--models frames --at 2 --out .").exits(0);
    trace("--models frames --at end --format tikz --out .").exits(0);
    trace("--models rec-env,box-env --at parting --out .").exits(0);
    assert_eq!(
        scratch.names("."),
        ["box-env-parting.svg", "frames-end.tex", "frames-step-2.svg", "rec-env-parting.svg"]
    );
    assert!(scratch.read("rec-env-parting.svg").contains("x found here"));
    trace("--models frames --at end --hide-dead").exits(0).says("Not shown: 1 dead frame.");
    trace("--models rec-env --at end --frames 2").exits(0).says("Not shown: 2 live frames");
    trace("--at 99").exits(2).says("ends at step");
    trace("--at parting").exits(2).says("needs two models");
    trace("--models frames,box-env --at parting --out .").exits(2).says("no parting");
}

#[test]
fn the_figure_in_the_readme_is_fresh() {
    let ran = evaldiff(&["trace", "docs/figures/account.scm", "--models", "frames", "--at", "12"])
        .exits(0);
    assert_fresh("docs/figures/account.svg", &ran.stdout);
}
