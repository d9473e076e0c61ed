use evaldiff_oracle::Model;
use evaldiff_runtime::{Limits, Problem, Resource};
use evaldiff_syntax::Notation;

use crate::support::{Scratch, evaldiff, parse, summary};

#[cfg(target_os = "linux")]
use crate::support::{EVALDIFF, Ran};

const SMALL: Limits = Limits {
    steps: 200_000,
    depth: 50_000,
    memory: 16 << 20,
    work: 50_000_000,
    number_bits: 1 << 14,
    output: 1 << 16,
};

/// The models that evaluate operands at once and have mutation, so that each program means one thing.
fn strict_models() -> Vec<Model> {
    Model::parse_list("box-env,option-ref,ribcage,expand,scheme").unwrap()
}

fn recursive_strict_models() -> Vec<Model> {
    Model::parse_list("subst,rec-env,box-env,option-ref,ribcage,host-rec,expand,scheme,dynamic")
        .unwrap()
}

#[test]
fn each_limit_is_named() {
    let doubled = "(define (d x n) (if (= n 0) x (d (cons x x) (- n 1))))";
    for (source, resource) in [
        ("(define (f) (f)) (f)".to_owned(), Resource::Steps),
        ("(define (f) (+ 1 (f))) (f)".to_owned(), Resource::Depth),
        ("(define (f x) (f (* x x))) (f 3)".to_owned(), Resource::NumberSize),
        ("(expt 7 (expt 10 30))".to_owned(), Resource::NumberSize),
        ("(define (f s) (f (string-append s s))) (f \"a\")".to_owned(), Resource::Memory),
        ("(define (f l) (f (append l l))) (f '(1))".to_owned(), Resource::Memory),
        ("(make-vector 1000000000000)".to_owned(), Resource::Memory),
        (format!("{doubled} (d 1 100)"), Resource::Output),
        (
            "(define v (make-vector 9999)) (define (f) (vector->list v) (f)) (f)".to_owned(),
            Resource::Work,
        ),
    ] {
        let program = parse(&source, Notation::Scheme);
        for model in recursive_strict_models() {
            let problem = model.run(&program, SMALL, None).failure.unwrap().problem;
            assert!(
                matches!(problem, Problem::Limit(reached, _) if reached == resource),
                "{source} under {model}: {problem:?}"
            );
        }
    }
}

#[test]
fn cyclic_and_shared_data_can_be_compared() {
    let source = "(define (d x n) (if (= n 0) x (d (cons x x) (- n 1)))) (equal? (d 1 200) (d 1 200))
                  (define (ring) (let ((p (list 1))) (set-cdr! p p) p)) (equal? (ring) (ring)) (ring)
                  (define v (vector 0)) (vector-set! v 0 v) v (length (ring))";
    for model in strict_models() {
        assert_eq!(
            summary(&model.run(&parse(source, Notation::Scheme), SMALL, None).outcome),
            "#t #t #0=(1 . #0#) #0=#(#0#) !type"
        );
    }
}

#[test]
fn a_loop_that_makes_cycles_runs_in_constant_memory() {
    let source =
        "(define (loop n) (define (self) self) (if (= n 0) 'done (loop (- n 1)))) (loop 100000)";
    // Under dynamic scope, each call's frame really does extend the last.
    for model in
        recursive_strict_models().into_iter().filter(|model| model.to_string() != "dynamic")
    {
        let limits = Limits { memory: 64 << 10, depth: 16, ..Limits::RUN };
        assert_eq!(
            summary(&model.run(&parse(source, Notation::Scheme), limits, None).outcome),
            "done",
            "{model}"
        );
    }
}

#[test]
#[ignore = "is about scale: it recurses 100,000 deep"]
fn deep_recursion_and_long_lists_are_within_the_limits() {
    let source = "(define (count n) (if (= n 0) 0 (+ 1 (count (- n 1))))) (count 100000)
                  (define long (vector->list (make-vector 1000000))) (length long) (equal? long (reverse long))
                  (define (nest n x) (if (= n 0) x (nest (- n 1) (list x)))) (equal? (nest 100000 1) (nest 100000 1))";
    evaldiff(&["run", "--models", "subst,rec-env,box-env,option-ref,dynamic", "-e", source])
        .exits(0)
        .says("gives `100000`, `1000000`, `#t`, `#t`, and the models agree");
}

#[test]
fn nesting_is_run_up_to_the_limit_and_refused_beyond() {
    let scratch = Scratch::new();
    let nested = |open: &str, middle: &str, close: &str, depth| {
        format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
    };
    for (name, source, value) in [
        ("a.scm", nested("(+ 1 ", "0", ")", 9000), "9000"),
        ("a.scm", format!("((lambda (y) {}) 7)", nested("(let ((x y)) ", "x", ")", 1500)), "7"),
        ("a.scm", format!("(length '{})", nested("(", "", ")", 9000)), "1"),
        ("a.scm", format!("(and {} 5)", "1 ".repeat(50_000)), "5"),
        ("a.ml", nested("(1 + ", "0", ")", 9000), "9000"),
    ] {
        let result = scratch
            .write(name, source)
            .evaldiff(&["run", "--json", "--models", "all", name])
            .exits(0)
            .json();
        assert_eq!(result["outcomes"]["subst"]["values"][0], value);
    }
    for name in ["b.scm", "b.ml"] {
        scratch
            .write(name, "(".repeat(2_000_000))
            .evaldiff(&["run", name])
            .exits(2)
            .says("limit of 10000 levels");
    }
    scratch
        .write("c.scm", " ".repeat((16 << 20) + 1))
        .evaldiff(&["run", "c.scm"])
        .exits(2)
        .says("limit of 16 MiB");
}

#[test]
fn a_limit_makes_the_verdict_inconclusive() {
    evaldiff(&["run", "--steps", "100", "-e", "((lambda (f) (f f)) (lambda (f) (f f)))"])
        .exits(3)
        .says("inconclusive")
        .says("limit of 100 steps");
}

#[test]
fn a_machines_stacks_count_against_its_memory() {
    // Each level holds 40 operands, and allocates next to nothing.
    let source = format!("(define (f) (+ {} (f))) (f)", "1 ".repeat(40));
    let limits = Limits { memory: 1 << 20, depth: usize::MAX, steps: 10_000, ..SMALL };
    for model in recursive_strict_models() {
        let problem =
            model.run(&parse(&source, Notation::Scheme), limits, None).failure.unwrap().problem;
        assert!(matches!(problem, Problem::Limit(Resource::Memory, _)), "{model}: {problem:?}");
    }
}

#[test]
fn the_parts_of_a_wide_term_count_against_memory() {
    // Each level holds a copy of the call: four bytes for each part, and little else.
    let source = format!("(define (f n) (if (f n) (list n {}) 0)) (f 0)", "1 ".repeat(2_000));
    let (subst, limits) = ("subst".parse::<Model>().unwrap(), Limits { memory: 4 << 20, ..SMALL });
    let run = subst.run(&parse(&source, Notation::Scheme), limits, None);
    assert!(matches!(run.failure.unwrap().problem, Problem::Limit(Resource::Memory, _)));
    assert!(run.steps * 8_000 < 5 << 20, "{} levels", run.steps);
}

#[cfg(target_os = "linux")]
fn under_a_cap(scratch: &Scratch, mebibytes: u32, arguments: &[&str]) -> Ran {
    let script = format!("ulimit -v {} && exec \"$0\" \"$@\"", mebibytes << 10);
    scratch.run("sh", &[&["-c", &script, EVALDIFF], arguments].concat())
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "is about scale: it fills the limit on output 80 times"]
fn a_report_on_many_programs_that_print_for_ever_fits_in_memory() {
    let scratch = Scratch::new();
    let endless = format!("(define (f) (display \"{}\") (f)) (f)", "x".repeat(20_000));
    for number in 0..20 {
        scratch.write(&format!("in/{number}.scm"), &endless);
    }
    under_a_cap(&scratch, 1536, &["report", "in", "--jobs=1", "--out=."]).exits(0);
    assert_eq!(scratch.read("index.md").matches("never counts as a difference").count(), 20);
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "is about scale: it takes 1.6 GB"]
fn a_recursion_four_million_deep_is_explained_in_four_gibibytes() {
    let source = "(define x 1) (define (f n) (if (= n 0) x (let ((r (f (- n 1)))) r))) (define x 2) (f 4000000)";
    under_a_cap(&Scratch::new(), 4096, &["run", "--models=rec-env,box-env", "-e", source])
        .exits(1)
        .says("is used between two of its definitions");
}

#[test]
fn garbage_is_collected_on_the_way_back_from_a_recursion() {
    let source = "(define (snoc n) (if (= n 0) '() (append (snoc (- n 1)) (list n))))
                  (apply + (snoc 2000))";
    let limits = Limits { memory: 24 << 20, ..Limits::RUN };
    for model in recursive_strict_models() {
        let outcome = model.run(&parse(source, Notation::Scheme), limits, None).outcome;
        assert_eq!(summary(&outcome), "2001000", "{model}");
    }
}
