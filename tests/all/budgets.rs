//! What things cost. No comparison of outcomes can judge that, as the machines pay different amounts.

use evaldiff_models::{Limits, Problem, Resource};
use evaldiff_oracle::Model;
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
                "{name}, {model}: {problem}"
            );
            table += &format!("\t{}", run.steps);
        }
        table += "\n";
    }
    assert_fresh("tests/all/budgets.tsv", &table);
}
