//! What `run` and `trace` say about particular programs.

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, evaldiff};

const DEFAULTS: &str = "subst,rec-env,box-env,option-ref";

fn run(models: &str, source: &str) -> Ran {
    evaldiff(&["run", "--json", "--steps", "5000", "--models", models, "-e", source])
}

fn explanation(result: &Value, cause: &str) -> Value {
    let mut all = result["explanations"].as_array().unwrap().iter();
    all.find(|it| it["cause"] == cause).unwrap_or_else(|| panic!("no {cause} in {result}")).clone()
}

#[track_caller]
fn assert_says(passage: &Value, texts: &[&str]) {
    for text in texts {
        assert!(passage["text"].as_str().unwrap().contains(text), "no {text:?} in {passage}");
    }
}

#[test]
fn an_explanation_gives_the_situation_and_a_line_for_each_model() {
    let ran = evaldiff(&["run", "corpus/mutual-recursion/textbook.scm"]).exits(1);
    let expected = "\
mutual-recursion: `is-even?` (line 1) calls `is-odd?` (line 2), which calls it back.
  rec-env  sees only the definitions that come before line 1, and `is-odd?` is not among them.
  box-env  looks among all the top-level definitions that have run by then, and finds it.
";
    assert!(ran.stdout.contains(expected), "{}", ran.stdout);
}

#[test]
fn every_explanation_points_at_the_right_thing() {
    for (cause, subject) in [
        ("redefinition", "`tax` (line 2) is used between two of its definitions"),
        ("forward-definition", "`double` (line 1) is used above its definition"),
        ("self-reference", "`fee` (line 5) is used inside its own definition (line 2)"),
        ("top-level-binding", "`(eq? greet greet)` (line 3) compares two procedures"),
        ("inner-definition", "`unit` (line 3) is used above its definition in the same body"),
        ("early-use", "`size` (line 2, column 29) is read before the binding on line 3"),
        ("init-order", "`width` (line 2, column 23) is used by another right-hand side"),
        ("non-lambda-letrec", "`step` (line 1) is bound recursively"),
        ("closure-identity", "`(memq on-click handlers)` (line 3) compares two procedures"),
        ("mutation", "`(set! balance (- balance amount))` (line 3) asks to change `balance`"),
        ("argument-passing", "(line 4) prints, and is passed to the parameter `n`"),
        ("dynamic-scope", "`base` (line 2) is used in `digits`, and is none of its parameters"),
    ] {
        let file = format!("corpus/{cause}/textbook.scm");
        let result = evaldiff(&["run", "--json", "--models", "all", &file]).json();
        assert_says(&explanation(&result, cause), &[subject]);
    }
}

#[test]
fn a_difference_is_placed_where_the_shown_models_differ() {
    let source = "(define (f) 0)\n(eq? f f)\n(define x f)\n(eq? x x)";
    let result = run("subst,rec-env", source).exits(1).json();
    assert_eq!(result["causes"], json!(["closure-identity", "top-level-binding"]));
    for explanation in result["explanations"].as_array().unwrap() {
        assert_eq!(explanation["line"], 4);
        assert_says(explanation, &["builds a new closure at each lookup"]);
        assert!(!explanation["text"].as_str().unwrap().contains("line 2"), "{explanation}");
    }
}

const WRAPPED_ABS: &str = "(define abs (let ((old abs)) (lambda (v) (old v))))\n(abs -1)";

#[test]
fn two_traces_diverge_at_one_read() {
    let arguments = ["trace", "--json", "--models", "rec-env,option-ref", "-e", WRAPPED_ABS];
    let rows = evaldiff(&arguments).exits(0).objects();
    let steps = &rows.iter().find(|row| row["relation"] == "parting").unwrap()["steps"];
    assert_eq!(
        [&steps["rec-env"]["code"], &steps["rec-env"]["remark"], &steps["option-ref"]["code"]],
        ["abs | GE", "=> the built-in abs", "abs | E1"]
    );
}

#[test]
fn no_placeholder_is_cited_that_no_shown_run_reads() {
    let ran = run(DEFAULTS, WRAPPED_ABS).exits(1);
    assert_says(&explanation(&ran.json(), "early-use"), &["finds the built-in `abs`"]);
    assert!(!ran.stdout.contains("placeholder") && !ran.stdout.contains("undefined"));
}

const PARITY: &str = "(define (parity n)
  (define (even? n) (if (= n 0) #t (odd? (- n 1))))
  (define (odd? n) (if (= n 0) #f (even? (- n 1))))
  (even? n))
(parity 4)";

#[test]
fn agreement_by_accident_gets_a_note_and_keeps_its_verdict() {
    let result = run(DEFAULTS, PARITY).exits(0).json();
    let [note] = &result["notes"].as_array().unwrap()[..] else { panic!("{result}") };
    assert_eq!(
        [&result["verdict"], &note["kind"], &note["line"]],
        [&json!("agree"), &json!("by-accident"), &json!(2)]
    );
    assert_says(
        note,
        &[
            "subst and box-env find the definition on line 3.",
            "rec-env and option-ref find the built-in `odd?`.",
        ],
    );
    let equal_values = "(define x 1)\n(define (f) x)\n(define x 1)\n(f)";
    assert_says(&run(DEFAULTS, equal_values).exits(0).json()["notes"][0], &["`x` (line 2)"]);
}

#[test]
fn true_agreement_gets_no_note() {
    for (models, source) in [
        ("subst,box-env", PARITY),
        (DEFAULTS, "(define x 1) (define (f x) (let ((x x)) x)) (f x) (define x 2) x"),
        (DEFAULTS, "(define (f) (g)) (define (g) 1) 0"),
        ("subst,normal,lazy", "(define y 1) ((lambda (x y) x) y y)"),
    ] {
        assert_eq!(run(models, source).exits(0).json()["notes"], json!([]), "{source}");
    }
}

const NEVER_NEEDED: &str = "(define (forever) (forever))
(define (pick first? a b) (if first? a b))
(pick #t 7 (forever))";

#[test]
fn a_run_that_does_not_finish_gets_a_note_and_stays_inconclusive() {
    let result = run("subst,normal", NEVER_NEEDED).exits(3).json();
    let note = &result["notes"][0];
    assert_eq!(
        [&result["verdict"], &note["kind"], &note["line"]],
        [&json!("inconclusive"), &json!("unfinished"), &json!(3)]
    );
    assert_says(
        note,
        &[
            "normal finishes, and gives `7`.",
            "subst was still running after 5,000 steps.",
            "with normal's rule for passing operands, subst would also give `7`.",
        ],
    );
    let unaided = run("subst,box-env", NEVER_NEEDED).exits(3).json();
    assert_says(&unaided["notes"][0], &["No model finishes.", "`subst+arguments=name`"]);
    assert_eq!(run("all", "((lambda (f) (f f)) (lambda (f) (f f)))").json()["notes"], json!([]));
}

#[test]
fn a_report_includes_the_programs_that_have_only_a_note() {
    let scratch = Scratch::new();
    scratch.write("in/never.scm", NEVER_NEEDED).write("in/parity.scm", PARITY);
    let arguments = ["report", "in", "--steps=5000", "--models=subst,rec-env,normal", "--out=."];
    scratch.evaldiff(&arguments).exits(0);
    let page = scratch.read("index.md");
    let code = NEVER_NEEDED.lines().chain(PARITY.lines());
    for text in code.chain(["still running after 5,000 steps", "the built-in `odd?`"]) {
        assert!(page.contains(text), "no {text:?} in {page}");
    }
}

#[test]
fn let_binds_by_value_where_calls_pass_by_reference() {
    let swap = "(define (swap! a b) (let ((t a)) (set! a b) (set! b t)))
                (define x 1) (define y 2) (swap! x y) (list x y)
                (let ((c x)) (set! c 0) x) (let* ((c x)) (set! c 0) x)";
    let result = run("box-env,by-ref", swap).exits(1).json();
    assert_eq!(result["outcomes"]["by-ref"]["values"], json!(["(2 1)", "2", "2"]));
    assert_says(&explanation(&result, "argument-passing"), &["since the two are one variable"]);
}

#[test]
fn an_unbound_name_that_the_reader_can_see_gets_its_reason() {
    for (model, source, message) in [
        ("box-env", "(set! abs -)", "`abs` is a built-in, and a built-in cannot be assigned"),
        ("box-env", "(set! nope 1)", "`nope` has no binding"),
        (
            "box-env",
            "(f)\n(define (f) 1)",
            "`f` has no binding here: it is not defined until line 2",
        ),
        (
            "rec-env",
            "(define (f) (abs 1))\n(define (abs x) x)\n(f)",
            "`abs` has no binding here: it is not defined until line 2. The built-in of that name is gone too, since the program has redefined it",
        ),
        (
            "env",
            "(define (length l) (length l))\n(length 1)",
            "`length` has no binding here: this is inside its own definition (line 1), which cannot see the name that it defines. The built-in of that name is gone too, since the program has redefined it",
        ),
        (
            "box-env",
            "(square 2)\n(define (square x) x)",
            "`square` has no binding here: it is not defined until line 2, and a program that defines this name never gets the built-in",
        ),
        (
            "box-env",
            "(let ((a 1)\n(b a)) b)",
            "`a` has no binding here: the `let` on line 1 does not make it visible in its own right-hand sides",
        ),
        (
            "dynamic",
            "(define (adder n)\n(lambda (x) (+ x n)))\n((adder 1) 2)",
            "`n` has no binding here: the parameter of `adder` (line 1) is out of reach under dynamic scope",
        ),
    ] {
        assert_eq!(run(model, source).json()["failures"][model]["message"], message);
    }
}

#[test]
fn places_on_one_line_are_told_apart_by_column() {
    let result = run(DEFAULTS, "(define x 1) (define (f) x) (define x 2) (f)").json();
    let redefinition = explanation(&result, "redefinition");
    assert_eq!([&redefinition["line"], &redefinition["column"]], [1, 26]);
    assert_says(
        &redefinition,
        &[
            "the definition on line 1, column 9, which holds `1`",
            "the definition on line 1, column 37, which holds `2`",
        ],
    );
}

#[test]
fn a_trace_quotes_data_and_words_errors() {
    let source = "(define (f m) (if (eq? m 'withdraw) 1 (newline))) (list (f 'deposit)) (car 5)";
    for models in ["subst", "box-env", "frames", "subst,rec-env"] {
        let ran = evaldiff(&["trace", "--lines=99", "--models", models, "-e", source])
            .exits(0)
            .says("(list #<void>)")
            .says("type error on line 1, column 71: `car` needs a pair, but is given `5`");
        assert!(ran.stdout.contains("(eq? 'deposit 'withdraw)") || models.contains(','));
        assert!(!ran.stdout.contains("#!void"), "{}", ran.stdout);
    }
    evaldiff(&["trace", "--models", "subst", "-e", "(car 5)"])
        .says("subst stops: type error on line 1: `car`");
}

#[test]
fn a_parting_between_equal_values_names_the_bindings() {
    let source = "(define x 1)\n(define (f) x)\n(define x 1)\n(f)";
    let rows = evaldiff(&["trace", "--json", "--models=rec-env,box-env", "-e", source]).objects();
    let steps = &rows.iter().find(|row| row["relation"] == "parting").unwrap()["steps"];
    assert_eq!(
        [&steps["rec-env"]["remark"], &steps["box-env"]["remark"]],
        ["=> 1 (by the definition on line 1)", "=> 1 (by the definition on line 3)"]
    );
}

#[test]
fn the_time_of_a_read_is_given_only_where_it_matters() {
    let always = run("rec-env,box-env", "(define (f) x)\n(define x 1)\n(f)\n(f)").exits(1);
    assert!(!always.stdout.contains("while line"), "{}", always.stdout);
    let twice = "(define x 1)\n(define (f) x)\n(f)\n(define x 2)\n(f)";
    assert_says(
        &explanation(&run("rec-env,box-env", twice).json(), "redefinition"),
        &["which holds `2` (while line 5 runs)"],
    );
}

#[test]
fn reads_that_delaying_has_reordered_are_not_paired_by_count() {
    let slow = "(define (next x) (+ x 1))
                (define (sum a) (if (> a 200) 0 (+ a (sum (next a))))) (sum 0)";
    let note = &run("by-ref,normal", slow).exits(3).json()["notes"][0];
    assert_says(note, &["normal was still running"]);
    assert!(!note["text"].as_str().unwrap().contains("another name for"), "{note}");
}

#[test]
fn a_place_in_a_loaded_file_names_that_file() {
    let scratch = Scratch::new();
    scratch.write("week/lib/base.scm", "(define x 1)\n(define (f) x)");
    scratch.write("week/main.scm", "(load \"lib/base.scm\")\n(define x 2)\n(f)");
    let result = scratch.evaldiff(&["run", "--json", "week/main.scm"]).exits(1).json();
    let redefinition = explanation(&result, "redefinition");
    assert_eq!(redefinition["file"], "week/lib/base.scm");
    assert_says(&redefinition, &["`x` (line 2 of base.scm)", "(line 1 of base.scm and line 2)"]);
}

#[test]
fn delaying_is_explained_by_what_it_changes() {
    let reordered = r#"((lambda (x) (display "b") x) (display "a"))"#;
    assert_says(
        &explanation(&run("scheme,lazy", reordered).json(), "argument-passing"),
        &["is first read, just once, and so only after other output."],
    );
    let remade = "(let ((f (lambda () 1))) (eq? f f))";
    assert_says(
        &explanation(&run("scheme,scheme+arguments=name", remade).json(), "argument-passing"),
        &["has made two separate closures"],
    );
}

#[test]
fn an_explanation_gives_the_fact_that_a_reader_would_miss() {
    for (models, source, cause, text) in [
        (
            "rec-env,box-env",
            "(define (f n) (if n (f #f) 1))\n(define g f)\n(define (f n) 2)\n(g #t)",
            "self-reference",
            "inside its own definition (line 1), and is defined again later (line 3)",
        ),
        (
            "box-env,option-ref",
            "(letrec ((a (lambda () b)) (b (list (a)))) b)",
            "early-use",
            "though it would stop at another place (line 1, column 38)",
        ),
        (
            "subst+closure-identity=kept,box-env",
            "(letrec ((f (lambda () f))) (eq? f (f)))",
            "early-use",
            "evaluates the right-hand side of `f` right there",
        ),
        (
            "frames,dynamic",
            "(define ((add x) y) (+ x y)) ((add 1) 2)",
            "dynamic-scope",
            "in a curried procedure, after the call that bound it has returned",
        ),
        (
            "frames,dynamic",
            "(define (later n) (delay n)) (force (later 1))",
            "dynamic-scope",
            "in a delayed expression",
        ),
        (
            "frames,dynamic",
            "(define (f n k) (if k (k) (f 0 (lambda () n)))) (f 1 #f)",
            "dynamic-scope",
            "Each call has its own variable for that parameter.",
        ),
        (
            "scheme,scheme+arguments=name",
            "(define c 0) (define (f x) (set! c 10) x) (f c)",
            "argument-passing",
            "gets here in evaluating what `x` stands for",
        ),
        (
            "rec-env,box-env",
            "(let ((t 0)) (do ((i 0 (+ i 1))) ((= i 3) t) (set! t (+ t i))))",
            "mutation",
            "changes `t` to `0` (the 1st time that it is reached)",
        ),
        (
            "subst,lazy",
            "(define (f n) ((lambda (x) 1) (/ 1 n))) (f 1) (f 0)",
            "argument-passing",
            "twice in all, and one of these stops the run",
        ),
        (
            "subst,normal,lazy",
            "((lambda (a b) a a) (display 1) (display 2))",
            "argument-passing",
            "normal evaluates it each time that `a` is read, twice in all",
        ),
    ] {
        assert_says(&explanation(&run(models, source).json(), cause), &[text]);
    }
}

#[test]
fn two_loads_of_one_file_are_told_apart() {
    let scratch = Scratch::new();
    scratch.write("lib.scm", "(define rate 1)\n(define (cost) rate)");
    scratch.write("main.scm", r#"(load "lib.scm") (define old cost) (load "lib.scm") (old)"#);
    scratch
        .evaldiff(&["run", "main.scm"])
        .says("box-env find the definition on line 1 of the 2nd load of lib.scm")
        .says("option-ref find the definition on line 1 of the 1st load of lib.scm");
}

#[test]
fn a_trace_shows_each_step_as_it_was_taken() {
    for model in ["box-env", "frames"] {
        let trace = |source| evaldiff(&["trace", "--models", model, "-e", source]).exits(0);
        trace("(define v (vector 1 2)) (vector-set! v 0 9)").says("(vector-set! '#(1 2) 0 9)");
        trace("(case (+ 1 1) ((1) 'a) (else 'b))").says("saved | E1 => 2");
        trace("(cons-stream 1 (+ 1 1))").says("(delay (+ 1 1)) | GE");
        assert!(!trace("(do ((i 0 (+ i 1))) ((= i 1) i))").stdout.contains("#%"));
    }
}

#[track_caller]
fn text_for(cause: &str, models: &str, source: &str) -> String {
    explanation(&run(models, source).json(), cause)["text"].as_str().unwrap().to_owned()
}

#[test]
fn a_mention_that_is_no_call_is_not_said_to_be_one() {
    let source = "(define (f) (g))\n(define (g) (list f))\n(length (f))";
    let text = text_for("mutual-recursion", "rec-env,box-env", source);
    assert!(text.contains("`f` (line 1) uses `g` (line 2), which uses it in turn"), "{text}");
}

#[test]
fn a_third_setting_gets_a_line_only_if_it_does_something_new() {
    let models = "box-env,box-env+arguments=name,box-env+arguments=need";
    let text = text_for("argument-passing", models, "((lambda (x) 1) (display 1))");
    assert_eq!(text.matches("never needs it").count(), 1, "{text}");
}

#[test]
fn dynamic_scope_is_explained_by_where_each_model_searches() {
    let text = text_for(
        "dynamic-scope",
        "scheme,dynamic",
        "(define x 1) (define (f) x) (let ((x 2)) (f))",
    );
    for route in ["where the procedure is written", "the code that called the procedure"] {
        assert!(text.contains(route), "{text}");
    }
}

#[test]
fn a_comparison_is_traced_back_to_the_read_that_made_the_closure_again() {
    let source = "(define (f g) (eq? g g)) (f (lambda () 0))";
    let text = text_for("argument-passing", "box-env,box-env+arguments=name", source);
    let (read, _) = text.split_once("That shows at a comparison").expect(&text);
    assert!(read.contains("evaluates the expression that `g` stands for"), "{text}");
}

#[test]
fn a_read_that_one_run_never_makes_is_not_blamed_on_what_it_finds() {
    let text = text_for("early-use", "option-ref,lazy", "(define x 1) (define x (+ x 1)) 2");
    assert!(text.contains("option-ref stops") && !text.contains("lazy looks"), "{text}");
}
