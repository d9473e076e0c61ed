//! What things cost. No comparison of outcomes can judge that, as the machines pay different amounts.

use evaldiff_oracle::Model;
use evaldiff_runtime::{Limits, Problem, Resource};
use evaldiff_syntax::Notation;

use crate::support::{assert_fresh, parse};

const MODELS: &str =
    "subst,rec-env,box-env,option-ref,ribcage,host-rec,scheme,dynamic,normal,lazy,ocaml";

/// The bodies of endless loops, each heavy in one way.
fn bodies() -> [(&'static str, String); 7] {
    let each = |piece: fn(usize) -> String| (0..40).map(piece).collect::<String>();
    let (names, inits) = (each(|n| format!("x{n} ")), each(|n| format!("(x{n} (lambda () n)) ")));
    [
        ("plain", "(if (< n 0) n (begin n (f 1)))".to_owned()),
        ("wide call", format!("((lambda ({names}) (list {names}) (f 1)) {})", "n ".repeat(40))),
        ("wide let", format!("(let ({inits}) (lambda ({names}) (x39 n)) x39 (f 1))")),
        ("wide letrec", format!("(letrec ({inits}) (lambda (y z) (list {names})) (x39) (f 1))")),
        ("definitions", format!("{} (x0) (f 1)", each(|n| format!("(define (x{n}) n) ")))),
        (
            "deep lookup",
            format!("{} (list n n) (f 1){}", "(let ((y 1)) ".repeat(40), ")".repeat(40)),
        ),
        ("long list", format!("(apply + (map abs '({}))) (f 1)", "1 ".repeat(40))),
    ]
}

/// A change here moves the step at which a user's run is stopped. It may be meant, and must be seen.
#[test]
fn a_budget_of_work_buys_the_steps_on_record() {
    let limits = Limits { work: 400_000, ..Limits::RUN };
    let mut table = format!("loop\t{}\n", MODELS.replace(',', "\t"));
    for (name, body) in bodies() {
        let program = parse(&format!("(define (f n) {body}) (f 1)"), Notation::Scheme);
        table += name;
        for model in MODELS.split(',') {
            let run = model.parse::<Model>().unwrap().run(&program, limits, None);
            let problem = run.failure.unwrap().problem;
            assert!(
                matches!(problem, Problem::Limit(Resource::Work, _)),
                "{name}, {model}: {problem:?}"
            );
            table += &format!("\t{}", run.steps);
        }
        table += "\n";
    }
    assert_fresh("tests/all/budgets.tsv", &table);
}

/// A procedure whose inner definitions each add its parameter to the one before.
fn long_body(definitions: usize) -> String {
    let each = (1..=definitions).map(|n| format!("(define x{n} (+ x{} step))", n - 1));
    format!("(define (f step) (define x0 0) {} x{definitions})", each.collect::<String>())
}

#[test]
fn many_definitions_that_use_one_outer_name_take_linear_work() {
    for model in Model::all().into_iter().filter(|model| model.evaluator().is_some()) {
        let [small, large] = [300, 3000].map(|definitions| {
            let program = parse(&format!("{} (f 1)", long_body(definitions)), Notation::Scheme);
            let run = model.run(&program, Limits::RUN, None);
            assert_eq!(run.outcome.values, [definitions.to_string()], "{model}");
            run.work
        });
        assert!(large < 15 * small, "{model}: {small}, then {large}");
    }
}

/// With so little memory, each call's frames take the addresses of an earlier call's.
#[test]
fn a_long_search_finds_the_frames_of_its_own_call() {
    let nest = |depth: usize, name: &str| {
        format!("{} {name} {}", "(let ((y 0)) ".repeat(depth), ")".repeat(depth))
    };
    let (near, far, later) = (nest(70, "n"), nest(90, "n"), nest(80, "later"));
    let source = format!(
        "(define (f n) (+ {near} (let ((n 1)) {far}) {far}))
         (define (sum n total) (if (= n 0) total (sum (- n 1) (+ total (f n)))))
         (sum 500 0)
         (define later 1) {later} (define later 2) {later}"
    );
    let limits = Limits { memory: 64 << 10, ..Limits::RUN };
    for model in Model::parse_list("rec-env,box-env,option-ref,ribcage,host-rec,ocaml").unwrap() {
        let run = model.run(&parse(&source, Notation::Scheme), limits, None);
        assert_eq!(run.outcome.values, ["251000", "1", "2"], "{model}");
    }
}
