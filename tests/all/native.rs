//! The model that a file's own language names, and what follows from it.

use evaldiff_syntax::Notation;
use serde_json::json;

use crate::support::{Scratch, evaldiff, parse, under};

const SIBLING: &str = "#lang racket\n(letrec ([a 3] [b (* 2 a)]) b)";

#[test]
fn a_dialects_model_joins_the_default_four_and_comes_first() {
    for (dialect, native) in [
        ("racket", "racket"),
        ("htdp/bsl", "racket"),
        ("sicp", "r5rs"),
        ("r7rs", "scheme"),
        ("lazy", "lazy"),
    ] {
        let result = evaldiff(&["run", "--json", "--dialect", dialect, "-e", "1"]).json();
        assert_eq!(
            (&result["native"], result["outcomes"].as_object().unwrap().len()),
            (&json!(native), 5)
        );
    }
    let plain = evaldiff(&["run", "--json", "-e", "1"]).json();
    assert_eq!((&plain["native"], plain["outcomes"].as_object().unwrap().len()), (&json!(null), 4));
    let scratch = Scratch::new();
    scratch.write("a.rkt", SIBLING);
    let ran = scratch.evaldiff(&["run", "a.rkt"]).exits(1);
    assert!(ran.stdout.lines().nth(2).unwrap().starts_with("racket,"), "{}", ran.stdout);
}

#[test]
fn its_answer_is_the_right_one() {
    let scratch = Scratch::new();
    scratch.write("a.rkt", SIBLING);
    scratch.evaldiff(&["run", "a.rkt", "--answer", "6"]).exits(0).says("`6` is right");
    scratch.evaldiff(&["run", "a.rkt", "--answer", "error"]).says("Racket gives `6`");
    scratch
        .evaldiff(&["run", "a.rkt", "--answer", "error", "--for", "scheme"])
        .says("is right: scheme stops");
}

#[test]
fn a_program_without_a_header_is_checked_as_a_module_too() {
    for (source, racket, r5rs) in [
        ("(display 1) (define (f) typo)", "!rejected", "!rejected"),
        ("(define x 1) (define x 2) x", "!rejected", "!rejected"),
        ("(set! car cdr)", "!rejected", "!rejected"),
        ("(if #t 1)", "!rejected", "1"),
        ("(when #t 1) (cond (#f 1)) (case 1 ((2) 3)) (do ((i 0)) (#t))", "1", "1"),
        ("(let () (define a 1) (define b a) b)", "1", "!uninitialized"),
    ] {
        let program = parse(source, Notation::Scheme);
        assert_eq!(
            ["racket", "r5rs"].map(|model| under(model, &program)),
            [racket, r5rs],
            "{source}"
        );
    }
}

fn in_modules(files: &[(&str, &str)]) -> serde_json::Value {
    let scratch = Scratch::new();
    for (name, text) in files {
        scratch.write(name, format!("#lang racket\n{text}"));
    }
    scratch.evaldiff(&["run", "--json", "main.rkt"]).json()["outcomes"]["racket"].clone()
}

#[test]
fn each_module_has_its_own_names() {
    let helper = (
        "helper.rkt",
        "(require srfi/1) (provide evens x) (define x 1) (define (evens l) (remove odd? l))",
    );
    let other = ("other.rkt", "(provide x) (define x 2)");
    let again = ("again.rkt", r#"(require "helper.rkt") (provide x)"#);
    for (main, values, end) in [
        (
            r#"(require "helper.rkt") (remove 1 '(1 2)) (remove odd? '(1 2)) (evens '(1 2))"#,
            json!(["(2)", "(1 2)", "(2)"]),
            "ok",
        ),
        (r#"(require "helper.rkt" "other.rkt") 1"#, json!([]), "rejected"),
        (r#"(require "helper.rkt" "again.rkt") x"#, json!(["1"]), "ok"),
        (r#"(require "helper.rkt") (set! x 5) x"#, json!([]), "rejected"),
        (r#"(require "helper.rkt") (define x 5) (set! x 6) x"#, json!(["6"]), "ok"),
    ] {
        let outcome = in_modules(&[("main.rkt", main), helper, other, again]);
        assert_eq!((&outcome["values"], &outcome["end"]), (&values, &json!(end)), "{main}");
    }
}

#[test]
fn a_contract_holds_for_other_modules() {
    let library = "(provide (contract-out [half (-> even? natural?)] [twice (-> (-> any/c any) any)] [sum (-> (listof number?) any)]))
        (define (half n) (/ n 2)) (define (twice f) (f (f 1))) (define (sum l) (apply + l)) (half 3)";
    for (call, values, end) in [
        ("(half 4) (sum '(1 2))", json!(["3/2", "2", "3"]), "ok"),
        ("(half 3)", json!(["3/2"]), "type"),
        ("(half -2)", json!(["3/2"]), "type"),
        ("(twice add1)", json!(["3/2"]), "unsupported"),
    ] {
        let main = format!(r#"(require "library.rkt") {call}"#);
        let outcome = in_modules(&[("main.rkt", &main), ("library.rkt", library)]);
        assert_eq!((&outcome["values"], &outcome["end"]), (&values, &json!(end)), "{call}");
    }
}

const FLIP: &str = "(define (flip xs) (reverse xs)) (define (reverse xs) 'mine) (flip '(1 2))";

#[test]
fn earlier_code_can_keep_a_built_in() {
    let program = parse(&format!("{FLIP} (reverse '())"), Notation::Scheme);
    for model in ["scheme+built-ins=kept", "rec-env+built-ins=kept"] {
        assert_eq!(under(model, &program), "(2 1) mine");
    }
    evaldiff(&["run", "-e", FLIP, "--answer", "(2 1)", "-v"]).says("scheme+built-ins=kept");
    evaldiff(&["run", "-e", FLIP, "--models", "rec-env"])
        .says("since the program has redefined it");
}

#[test]
#[ignore = "needs racket"]
fn check_names_that_setting() {
    let result = evaldiff(&["check", "--engine", "racket", "--programs", "20", "--json"]).json();
    assert_eq!(result["choices"]["built-ins"], "kept", "{result}");
}

#[test]
fn each_phrase_of_ml_shows_its_value() {
    let run = |source: &str| evaldiff(&["run", "--syntax", "ml", "-e", source]);
    let counter = "let n = ref 0 let next () = incr n; !n;; next () - next ();; 1 + 1;;";
    let program = parse(counter, Notation::Ml);
    assert_eq!(["ocaml", "box-env"].map(|model| under(model, &program)), ["1 2", "-1 2"]);
    run("let rec ones = 1 :: ones")
        .says("val ones = [1; <cycle>]")
        .says("If the types are right, OCaml accepts");
    run("let fact n = if n = 0 then 1 else n * fact (n - 1);; fact 0")
        .says("OCaml refuses this phrase before running it")
        .says("write `let rec`");
}

#[test]
fn what_no_model_can_follow_is_unsupported() {
    let scratch = Scratch::new();
    scratch.write("old.rkt", "#lang r5rs\n(#%provide l) (define l (list 1))");
    for (source, said) in [
        ("racket\n(define-syntax (stream-cons stx) #'1) (stream-cons 1 2)", "is a macro"),
        ("racket\n(require \"old.rkt\") (pair? l)", "modules in racket and r5rs"),
        ("lazy\n(define a b) (define b 1) (display a)", "only a name"),
    ] {
        scratch.write("a.rkt", format!("#lang {source}"));
        scratch.evaldiff(&["run", "a.rkt"]).exits(3).says(said);
    }
}

#[test]
fn a_quiz_sets_a_program_with_the_library_that_it_needs() {
    let scratch = Scratch::new();
    let program = "(define (f) (first l)) (define l (list 1 2)) (f)";
    scratch.write("a.rkt", format!("#lang racket/base\n(require racket/list) {program}"));
    scratch.evaldiff(&["quiz", "--from", "a.rkt"]).exits(0).says("(require");
    scratch.write("b.rkt", format!("#lang racket\n{program}"));
    scratch.evaldiff(&["quiz", "--from", "b.rkt"]).exits(0).says("the programs' own language");
}

#[test]
fn an_answer_is_not_vouched_for_beyond_what_was_checked() {
    evaldiff(&["run", "--syntax", "ml", "-e", "[1; true]", "--answer", "[1; true]"])
        .says("assumes that the types are right");
    evaldiff(&["run", "-e", "#lang typed/racket\n1", "--answer", "1"])
        .says("does not know the dialect");
}
