//! Courses' files as the command line takes them: headers, modules, notes, refusals and traces.

use serde_json::{Value, json};

use crate::support::{Scratch, evaldiff};

fn run(scratch: &Scratch, arguments: &[&str]) -> Value {
    scratch.evaldiff(&[&["run", "--json"], arguments].concat()).json()
}

fn run_text(text: &str) -> Value {
    run(Scratch::new().write("a.rkt", text), &["a.rkt"])
}

/// Requires `main.rkt`, among these files, to print this.
type Prints = fn(&[(&str, &str)], &str);

const MODULES: [fn(Prints); 4] = [
    a_modules_private_names_are_its_own,
    require_and_provide_choose_and_change_names,
    a_type_may_be_matched_by_the_name_that_a_requirement_gives_it,
    a_file_may_be_one_module,
];

fn folder_of(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    for (name, text) in files {
        scratch.write(name, text);
    }
    scratch
}

#[test]
fn the_models_agree_on_what_each_program_of_modules_prints() {
    for case in MODULES {
        case(|files, expected| {
            let result = run(&folder_of(files), &["main.rkt"]);
            assert_eq!(
                [&result["verdict"], &result["outcomes"]["rec-env"]["output"], &result["notes"]],
                [&json!("agree"), &json!(expected), &json!([])],
                "{result}"
            );
        });
    }
}

#[test]
#[ignore = "needs racket"]
fn racket_prints_the_same_for_each_program_of_modules() {
    for case in MODULES {
        case(|files, expected| {
            assert_eq!(folder_of(files).run("racket", &["main.rkt"]).exits(0).stdout, expected)
        });
    }
}

fn a_modules_private_names_are_its_own(prints: Prints) {
    let a = "#lang racket\n(provide f) (define (helper) 1) (define (max x) 5) (define (f) (list (helper) (max 0) (min 2 3) (last '(4))))";
    let main = "#lang racket\n(define (helper) 2) (define (min) 0) (define last 9) (require \"a.rkt\") (display (list (f) (helper) (max 7 8)))";
    prints(&[("a.rkt", a), ("main.rkt", main)], "((1 5 2 4) 2 8)");
}

fn require_and_provide_choose_and_change_names(prints: Prints) {
    let a = "#lang racket\n(provide (except-out (all-defined-out) h)) (display 0) (define (f) 1) (define (g) 2) (define (h) 3)";
    let b = "#lang racket/base\n(require \"a.rkt\" racket/contract) (provide (rename-out [f one]) (prefix-out b: g) (struct-out p) (contract-out [k number?])) (struct p (x)) (define k 4)";
    let c = "(module c racket (require \"b.rkt\") (provide (all-from-out \"b.rkt\")))";
    let main = "#lang racket\n(require (prefix-in a: \"a.rkt\") (rename-in \"c.rkt\" [k four]) (only-in \"a.rkt\" [g two]) (prefix-in r: racket/list))
        (define (h f) (list (a:f) f)) (display (list (h 0) (one) (b:g) four (two) (match (p 5) [(p x) x]) (r:last '(6))))";
    prints(&[("a.rkt", a), ("b.rkt", b), ("c.rkt", c), ("main.rkt", main)], "0((1 0) 1 2 4 2 5 6)");
}

fn a_type_may_be_matched_by_the_name_that_a_requirement_gives_it(prints: Prints) {
    let types = "#lang racket\n(require (only-in eopl define-datatype)) (provide (all-defined-out))
        (define-datatype t t? (a (x number?)) (b)) (struct p (x))";
    let main = "#lang racket\n(require (only-in eopl cases) (prefix-in d: \"types.rkt\"))
        (display (list (cases d:t (d:a 1) (d:a (x) x) (d:b () 0)) (match (d:p 2) [(d:p x) x])))";
    prints(&[("types.rkt", types), ("main.rkt", main)], "(1 2)");
}

#[test]
fn a_check_that_racket_cannot_compile_fails() {
    let result = run_text("#lang htdp/isl\n(define (f x) add1) (check-expect ((f 1) 2) 3)");
    let message = result["failures"]["racket"]["message"].as_str().unwrap();
    assert!(message.starts_with("this check cannot run"), "{message}");
}

#[test]
fn drrackets_header_may_fold_case() {
    let header =
        "#reader(lib \"htdp-beginner-reader.ss\" \"lang\")((modname a) (read-case-sensitive #f))";
    let result = run_text(&format!("{header}\n(define (F x) x) (f 1)"));
    assert_eq!(result["outcomes"]["subst"]["values"], json!(["1"]));
}

fn a_file_may_be_one_module(prints: Prints) {
    let main = "(module main (lib \"eopl.ss\" \"eopl\") (define-datatype t t? (a (n number?))) (display (cases t (a 1) (a (n) n))))";
    prints(&[("main.rkt", main)], "1");
}

#[test]
fn a_name_that_is_not_provided_is_unbound() {
    let scratch = Scratch::new();
    scratch
        .write("a.rkt", "#lang racket\n(define (f) 1)")
        .write("main.rkt", "#lang racket\n(require \"a.rkt\") (f)");
    scratch
        .evaldiff(&["run", "main.rkt"])
        .says("error: `f` has no binding")
        .says("Racket rejects the program");
}

#[test]
fn drrackets_header_gives_the_dialect_and_its_teachpacks() {
    let header = ";; The first three lines\n#reader(lib \"htdp-beginner-reader.ss\" \"lang\")((modname a) \
        (teachpacks ((lib \"image.rkt\" \"teachpack\" \"2htdp\"))) (htdp-settings #(#t constructor)))";
    let result = run_text(&format!("{header}\n0.5\n(square 10 \"solid\" \"red\")"));
    assert_eq!(
        result["outcomes"]["subst"],
        json!({ "values": ["1/2"], "output": "", "end": "unsupported" })
    );
    assert_eq!(
        result["failures"]["subst"]["message"],
        "`square` is from 2htdp/image, and evaldiff has no images"
    );
}

#[test]
fn the_flag_is_for_a_file_without_a_header() {
    let scratch = Scratch::new();
    scratch.write("bare.scm", "0.5").write("headed.scm", "#lang racket 0.5");
    let value = |file| {
        run(&scratch, &["--dialect", "htdp/bsl", file, "-e", "0.25"])["outcomes"]["subst"]["values"]
            .clone()
    };
    assert_eq!(
        [value("bare.scm"), value("headed.scm")],
        [json!(["1/2", "1/4"]), json!(["0.5", "0.25"])]
    );
    evaldiff(&["run", "--dialect", "cobol", "-e", "1"]).exits(2).says("htdp/bsl");
}

#[test]
fn chez_init_is_not_read_and_its_variants_are_lists() {
    let source = "(load \"chez-init.ss\") (define-datatype t t? (a (n number?)) (b)) (a 1) (t? '(b)) (cases t '(a 2) (a (n) n))";
    let scratch = Scratch::new();
    for init in [None, Some("(define eopl:error errorf) (#!eof)")] {
        init.map(|text| scratch.write("chez-init.ss", text));
        let result = run(scratch.write("a.ss", source), &["a.ss"]);
        assert_eq!(result["outcomes"]["rec-env"]["values"], json!(["(a 1)", "#t", "2"]));
    }
}

#[test]
fn a_dialect_that_is_not_followed_in_full_gets_a_note() {
    let note = &run_text("#lang pl 03\n1")["notes"][0];
    let says = "does not know the dialect `pl 03`";
    assert!(note["kind"] == "dialect" && note["text"].as_str().unwrap().contains(says), "{note}");
    evaldiff(&["run", "--models", "lazy", "-e", "#lang lazy ((lambda (x y) x) 1 (/ 1 0))"])
        .exits(0)
        .says("lazy gives `1`");
    assert_eq!(run_text("#lang sicp\n(inc 1)")["notes"], json!([]));
}

#[test]
fn what_is_lacking_is_named_when_it_is_reached_and_not_before() {
    for (before, used, says) in [
        ("(define-syntax (swap! stx) #'1)", "(swap! (else ()))", "is a macro"),
        ("#lang racket", "(call-with-composable-continuation list)", "continuation"),
        ("", "(read)", "no files or ports"),
        ("(require 2htdp/universe)", "(big-bang 0 [on-tick add1] [else])", "from 2htdp/universe"),
        ("(require 2htdp/image)", "empty-image", "no images"),
        ("(require plot)", "(plot (function sin))", "may be from the library plot"),
        ("(use-modules (ice-9 regex))", "(string-match 1)", "(ice-9 regex)"),
        ("#lang racket", "(parameterize () 1)", "parameter"),
        ("#lang racket", "(regexp-match 1)", "is part of racket"),
        ("#lang racket", "(sort '() < #:key car)", "no keyword arguments"),
        ("#lang racket", "((lambda ([x 1]) x))", "optional"),
        ("#lang racket", "'(#rx\"a\")", "kind of literal"),
        ("#lang racket", "(match 1 [(app f x) x])", "`(app f x)`"),
        ("#lang racket", "(sqrt -4)", "complex number"),
        ("#lang racket", "1+2i", "no complex numbers"),
        ("#lang typed/racket", "(let ([x : Real 1]) x)", "typed/racket"),
    ] {
        let unreached = if before.contains("typed") {
            String::new()
        } else {
            format!("(define (never) {used})")
        };
        let scratch = Scratch::new();
        scratch.write("a.rkt", format!("{before}\n{unreached} 1\n{used} 2"));
        let result = scratch.evaldiff(&["run", "--json", "a.rkt"]).exits(3).json();
        let failure = &result["failures"]["box-env"];
        assert_eq!(
            result["outcomes"]["box-env"],
            json!({ "values": ["1"], "output": "", "end": "unsupported" })
        );
        assert!(
            failure["message"].as_str().unwrap().contains(says) && failure["line"] == 3,
            "{used}: {failure}"
        );
    }
}

#[test]
fn a_mistake_is_still_a_mistake() {
    for (text, says) in [
        ("(require 2htdp/image) (circel 1)", "error: `circel` has no binding"),
        ("(define-datatype t t? (a (n number?))) (cases t 1 (b () 1))", "has no variant `b`"),
        ("(define-datatype t t? (a (n number?))) (cases t 1 (a () 1))", "`a` has 1 field"),
        ("(struct p (x y)) (match 1 [(p x) x])", "`p` has 2 fields"),
        (
            "(define-struct p (x)) (p-x (make-posn 1 2))",
            "needs a structure of the type p, but is given `(make-posn 1 2)`",
        ),
        ("(define-struct p x)", "this `define-struct` is not well formed"),
    ] {
        evaldiff(&["run", "-e", text]).says(says);
    }
}

#[test]
fn traces_and_diagrams_have_the_users_words() {
    let source = "#lang htdp/isl+\n(define-struct dot (x y))
        (define (f d) (local [(define-struct inner (a)) (define n (dot-x d))] (cond [(zero? n) 0] [(g n) n])))
        (define (g n) #true) (check-error (f 1)) (f (make-dot 1 2))";
    let others = "(define-datatype t t? (leaf (n number?)))
        (deffun (f v) (defvar w v) (cases t w (leaf (n) (match n [(? odd? k) #:when k (let-values ([(a) k]) a)]))))
        (define h (case-lambda [(x) (define-values (y) x) (f y)])) (h (leaf 1))";
    for (text, words) in [
        (source, ["(local (", "(make-dot 1 2)", "(define-struct inner (a))", "(cond ((zero? "]),
        (others, ["(cases t ", "(match ", "(defvar w ", "(let-values ((("]),
    ] {
        for model in ["subst", "box-env"] {
            let scratch = Scratch::new();
            scratch.write("a.rkt", text);
            for format in [&[][..], &["--format", "html"]] {
                let trace = scratch
                    .evaldiff(&[&["trace", "a.rkt", "--models", model], format].concat())
                    .exits(0);
                let shown = trace.stdout.replace('[', "(");
                assert!(!shown.contains("#%") && !shown.contains("(select"), "{shown}");
                assert!(!format.is_empty() || words.iter().all(|it| shown.contains(it)), "{shown}");
            }
        }
    }
}
