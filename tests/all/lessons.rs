//! The notes' general prose, which must be true of whichever models are on the page.

use evaldiff_course::notes::consequence;
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::Prose;
use evaldiff_syntax::Notation;

use crate::support::{Scratch, parse, root, under};

/// Words of the notes, and the outcome that they promise.
type Promise = (&'static str, &'static str);

/// For each thing that the notes say of a setting, a program that shows it, and what it must give.
const CONSEQUENCES: [(Cause, &str, &[Promise]); 8] = [
    (
        Cause::Redefinition,
        "(define x 1) (define (f) x) (define x 2) (f)",
        &[("replaces the first for all code", "2"), ("keeps the first", "1")],
    ),
    (
        Cause::ForwardDefinition,
        "(define (f) (g)) (define (g) 1) (f)",
        &[("finds any definition that has run", "1"), ("never finds a definition", "!unbound")],
    ),
    (
        Cause::SelfReference,
        "(define x 1) (define x (+ x 1)) x",
        &[("has its old meaning while the right side runs", "2")],
    ),
    (
        Cause::TopLevelBinding,
        "(define (f) 1) (eq? f f)",
        &[("each lookup of it builds a new closure", "#f")],
    ),
    (
        Cause::InnerDefinition,
        "(define y 'outer) (let () (define (f) y) (define y 'inner) (f))",
        &[
            ("hides any outer variable", "inner"),
            ("code that runs after it sees the definition", "inner"),
            ("code that is written before a definition never sees it", "outer"),
            ("sees whatever its caller sees", "inner"),
        ],
    ),
    (Cause::EarlyUse, "(letrec ((a b) (b 1)) a)", &[("refuses any right side", "!unsupported")]),
    (
        Cause::EarlyUse,
        "(letrec ((a (begin (display 1) 2)) (b (lambda () a))) (b))",
        &[("the rule also holds for a lambda", "11 2")],
    ),
    (
        Cause::InitOrder,
        "(letrec ((a 1) (b a)) b)",
        &[
            ("the order never shows", "!unsupported"),
            ("runs when its name is first read", "1"),
            ("can read the names before it", "1"),
            ("reads one of the names is an error", "!uninitialized"),
            ("gets the placeholder", "#<undefined>"),
            ("reading it still gives a value", "1"),
        ],
    ),
];

#[test]
fn each_consequence_holds_of_every_model_that_it_is_said_of() {
    for (cause, source, consequences) in CONSEQUENCES {
        let program = parse(source, Notation::Scheme);
        for (said, outcome) in consequences {
            let mut models = Model::all();
            models.retain(|model| {
                consequence(cause, model.choices())
                    .is_some_and(|it| Prose::new(it).to_string().contains(said))
            });
            assert!(!models.is_empty(), "{said}");
            for model in models {
                assert_eq!(under(&model.to_string(), &program), *outcome, "{model}: {said}");
            }
        }
    }
}

fn page(models: &str, source: &str) -> String {
    page_within("100000", models, source)
}

fn page_within(steps: &str, models: &str, source: &str) -> String {
    let scratch = Scratch::new();
    let report = ["report", "--models", models, "--steps", steps, "--out", ".", "-e", source];
    scratch.evaldiff(&report).exits(0);
    scratch.read("index.md")
}

#[test]
fn the_matrix_tells_identical_models_from_unseparated_ones() {
    let page = page("rec-env,env,host-rec", "(define (f n) (if (= n 0) 0 (f 0))) (f 1)");
    assert!(page.contains("| 1. A definition that mentions its own name | A | **B** | A |"));
    assert!(page.contains("rec-env and host-rec have the same rules, and so never part."));
    let page = self::page("rec-env,box-env,scheme", "(define (f) x) (define x 1) (f)");
    assert!(page.contains("box-env and scheme have different rules, but no program here parts"));
}

#[test]
fn a_model_with_one_sides_rule_and_the_others_answer_is_explained() {
    let page = std::fs::read_to_string(root().join("reports/index.md")).unwrap();
    let section = page.split("<a id=\"").find(|it| it.starts_with("init-order")).unwrap();
    assert!(section.contains("**subst** parts from box-env on `early-use`"));
}

#[test]
fn a_silent_difference_comes_before_a_failure() {
    let scratch = Scratch::new();
    scratch.write("in/a.scm", "(define (f) x) (define x 1) (f)");
    scratch.write("in/b.scm", "(define (f) 1) (eq? f f)");
    scratch.evaldiff(&["report", "in", "--out", "."]).exits(0);
    let start_of = |cause| scratch.read("index.md").find(&format!("<a id=\"{cause}")).unwrap();
    assert!(start_of("closure-identity") < start_of("forward-definition"));
}

#[test]
fn a_cause_that_decides_nothing_alone_gets_no_section() {
    let page = page("subst,rec-env", "(define x 1) (define (f) x) (define x 2) (f) (rec y 1)");
    assert!(page.contains("no one rule parts any two of them") && page.contains("**redefinition"));
    assert!(!page.contains("<a id=\"redefinition"));
}

#[test]
fn beside_a_lesson_a_rule_that_never_decides_alone_is_only_named() {
    let page = page("subst,rec-env,box-env,option-ref", "(define x 1) (define x (+ x 1)) x");
    assert!(page.contains("several rules together, which include `early-use`"), "{page}");
    assert!(!page.contains("**early-use.**"));
}

#[test]
fn outcomes_that_are_cut_alike_say_where_they_differ() {
    let count = "(do ((i 0 (+ i 1))) ((= i 200)) (display 0))";
    let source = format!("(define x 1) (define (f) x) (define x 2) {count} (display (f))");
    let page = page("rec-env,box-env", &source);
    for last in [1, 2] {
        assert!(page.contains(&format!("from character 201, the output is `{last}`")), "{page}");
    }
}

#[test]
fn lines_that_every_model_prints_are_shown_as_lines() {
    let page = page("rec-env,box-env", "(display 1) (newline) (display 2)");
    assert!(page.contains("Each of these runs prints:\n\n```text\n1\n2\n```"), "{page}");
}

#[test]
fn a_trace_that_stops_early_is_not_said_to_stop_the_run() {
    let long = "(define (f n) (if (= n 0) 'done (f (- n 1)))) (f 200000)";
    let page = page_within("10000000", "frames", long);
    assert!(page.contains("`done`") && page.contains("is as far as the trace goes"));
    assert!(!page.contains("stops the run"));
}

#[test]
fn a_program_that_only_some_models_finish_is_drawn_where_they_part() {
    let page = page("subst,normal", "(define (p) (p)) (define (try a b) a) (try 0 (p))");
    assert!(page.contains("The first step at which subst and normal part"), "{page}");
}

#[test]
fn models_with_the_same_rules_have_the_same_cells() {
    let page = page("rec-env,box-env,host-rec", "(define (f) x) (define x 1) (f)");
    assert!(page.contains("| 1. Using a name that is defined later | A | **B** | A |"), "{page}");
}
