//! What users see of macros and continuations. The values that they give are rows of dialects.tsv.

use crate::support::{Ran, Scratch, evaldiff};

const SWAP: &str = "(define-syntax-rule (swap! a b) (let ((tmp a)) (set! a b) (set! b tmp)))\n";

fn run(command: &[&str], text: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.write("m.scm", text);
    scratch.evaldiff(&[command, &["m.scm"]].concat())
}

#[test]
fn an_expansion_that_never_ends_or_explodes_is_refused_at_its_use() {
    for rule in [
        "((_ x) (m x))",
        "((_ x) (m (x x)))",
        "((_ x) (list (m x)))",
        "((_ x ...) (m x ... x ...))",
        "((_ x) (begin (define x 1) (m x)))",
    ] {
        run(&["run"], &format!("(define-syntax m (syntax-rules () {rule}))\n(m y)"))
            .exits(2)
            .says("m.scm:2:1");
    }
}

#[test]
fn errors_point_at_the_users_text() {
    run(&["run"], &format!("{SWAP}(swap! 1)")).exits(2).says("m.scm:2:1").says("(swap! a b)");
    run(&["run"], &format!("{SWAP}(define x 1)\n(swap! x 5)")).exits(2).says("m.scm:3");
    run(&["run", "--models", "scheme"], &format!("{SWAP}(define x 1)\n(swap! x nothing)"))
        .says("m.scm:3:10");
}

#[test]
fn a_trace_shows_an_expansion_and_keeps_two_variables_of_one_name_apart() {
    let text = format!("{SWAP}(let ((tmp 1) (x 2)) (swap! tmp x) (list tmp x))");
    run(&["trace", "--model", "box-env"], &text)
        .exits(0)
        .says("expand")
        .says("tmp.1")
        .says("(2 1)");
}

#[test]
fn substitution_shows_a_continuation_as_a_term_with_a_hole() {
    run(&["trace", "--model", "subst"], "(+ 1 (call/cc (lambda (k) (* 2 (k 5)))))")
        .exits(0)
        .says("(continuation (+ 1 □))");
}

#[test]
fn a_library_keeps_what_it_does_not_export() {
    let library = "(library (counting) (export next! twice) (import (rnrs))
      (define n 0) (define (next!) (set! n (+ n 1)) n)
      (define-syntax twice (syntax-rules () ((_ e) (begin e (+ n e))))))
    (import (counting)) (define n 100) (list (twice (next!)) n)";
    run(&["run", "--models", "scheme"], library).exits(0).says("(3 100)");
}

#[test]
fn features_set_the_share_of_programs_with_continuations() {
    let count = |features: &str| {
        let programs =
            evaldiff(&["generate", "--programs", "400", "--json", "--features", features]);
        programs.exits(0).stdout.lines().filter(|line| line.contains("call/cc")).count()
    };
    assert_eq!([count("none"), count("continuations")], [0, 400]);
    assert!((60..140).contains(&count("continuations=25")));
    evaldiff(&["hunt", "--features", "continuations=101"]).exits(2).says("percentage");
}

#[test]
fn a_hunt_with_continuations_finds_their_causes_and_its_report_can_repeat_it() {
    let scratch = Scratch::new();
    let hunt = ["hunt", "--features", "continuations", "--programs", "4000", "--save", "h.json"];
    scratch.evaldiff(&hunt).exits(0).says("letrec-re-entry").says("second-return");
    scratch.evaldiff(&["report", "h.json", "--out", "notes"]).exits(0);
    assert!(scratch.read("notes/index.md").contains("--features continuations"));
}
