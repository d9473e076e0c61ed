//! What a student is told first: the mistake behind an answer, the likeliest belief, or the step that decides.
//! tests/confused.md has the whole text for many more programs.

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, evaldiff};

fn answering(syntax: &str, source: &str, answer: &str, options: &[&str]) -> Ran {
    evaldiff(&[&["run", "--syntax", syntax, "-e", source, "--answer", answer], options].concat())
}

fn mistake(syntax: &str, source: &str, answer: &str) -> Value {
    answering(syntax, source, answer, &["--json", "--steps=2000"]).json()["mistake"].take()
}

#[test]
fn each_mistake_is_mended_in_the_program_s_own_text() {
    for (kind, syntax, source, answer, edited) in [
        (
            "not-recursive",
            "ml",
            "let f n = 0 in let f n = if n = 0 then 7 else f 0 in f 1",
            "7",
            "let rec f n = if",
        ),
        (
            "not-sequential",
            "ml",
            "let a = 1 in let a = 2 and b = a in b",
            "2",
            "let a = 2 in let b = a in b",
        ),
        ("defined-too-late", "scheme", "(define b (+ a 1)) (define a 1) b", "2", "(define a 1)"),
        (
            "made-at-each-call",
            "scheme",
            "(define (f) (let ((n 0)) (set! n (+ n 1)) n)) (f) (f)",
            "1 2",
            "(define f (let ((n 0)) (lambda () (set!",
        ),
        (
            "made-at-each-call",
            "scheme",
            "(define f (lambda () (define n 0) (set! n (+ n 1)) n)) (f) (f)",
            "1 2",
            "(let ((n 0)) (lambda () (set!",
        ),
        (
            "made-at-each-call",
            "ml",
            "let make () = fun () -> let n = ref 0 in incr n; !n let f = make ();; f ();; f ()",
            "1 2",
            "let n = ref 0 in fun () -> incr n",
        ),
        (
            "made-once",
            "scheme",
            "(define f (let ((n 0)) (lambda () (set! n (+ n 1)) n))) (f) (f)",
            "1 1",
            "(lambda () (let ((n 0)) (set!",
        ),
        (
            "read-late",
            "scheme",
            "(define i 0) (define f (list (lambda () i))) (set! i 1) ((car f))",
            "0",
            "(let ((i i)) (lambda () i))",
        ),
        (
            "new-variable",
            "scheme",
            "(define n 0) (let ((n (+ n 1))) (void)) n",
            "1",
            "(begin (set! n (+ n 1)) (void))",
        ),
        (
            "result-not-stored",
            "scheme",
            "(define l '(1 2)) (reverse l) l",
            "(2 1) (2 1)",
            "(begin (set! l (reverse l)) l)",
        ),
        ("misspelt", "scheme", "(lenght '(1))", "1", "(length '(1))"),
        (
            "hides-built-in",
            "scheme",
            "(let ((max 3)) (max max 4))",
            "4",
            "(let ((my-max 3)) (max my-max 4))",
        ),
        ("infix", "scheme", "(define n 3) (n - 1)", "2", "(- n 1)"),
        ("loose-argument", "ml", "let f n = 2 * n let k = 3;; f k + 1", "8", "f (k + 1)"),
        ("out-of-scope", "scheme", "(define (f) (define w 1) 0) (+ w 1)", "2", "(define w 1)"),
        (
            "made-at-each-use",
            "scheme",
            "(define (make-c) (define n 0) (lambda () (set! n (+ n 1)) n)) ((make-c)) ((make-c))",
            "1 2",
            "(define the-c (make-c))",
        ),
        (
            "made-once",
            "scheme",
            "(define n 0) (define (f) (set! n (+ n 1)) n) (f) (f)",
            "1 1",
            "(define (f) (define n 0) (set!",
        ),
        (
            "made-once",
            "ml",
            "let n = ref 0 let f () = incr n; !n;; f ();; f ()",
            "1 1",
            "let f () = let n = ref 0 in incr n",
        ),
        (
            "one-object",
            "scheme",
            "(define g (make-vector 2 (vector 0))) (vector-set! (vector-ref g 0) 0 7) g",
            "#(#(7) #(0))",
            "(vector-map (lambda (_) (vector 0)) (make-vector 2 0))",
        ),
        (
            "printed-not-returned",
            "scheme",
            "(define (f x) (display x) (newline)) (+ 1 (f 2))",
            "3",
            "(define (f x) x)",
        ),
        ("not-called", "scheme", "(define n 0) (define (up!) (set! n 1)) up! n", "1", "(up!) n"),
        ("missing-begin", "scheme", "(define n 0) ((set! n 1) n)", "1", "(begin (set! n 1) n)"),
        (
            "missing-begin",
            "ml",
            "let n = ref 0;;\nif false then\n  incr n;\n  incr n;;\n!n",
            "0",
            "begin incr n;",
        ),
        ("compared-not-assigned", "ml", "let n = ref 0 in !n = !n + 1; !n", "1", "n := !n + 1"),
        ("not-dereferenced", "ml", "let n = ref 1 in n + 1", "2", "!n + 1"),
        ("arithmetic-in-a-name", "scheme", "(define n 3) n-1", "2", "(- n 1)"),
    ] {
        let found = mistake(syntax, source, answer);
        assert_eq!(found["kind"], kind, "{source}");
        assert!(found["added_lines"][0]["text"].as_str().unwrap().contains(edited), "{found}");
    }
}

#[test]
fn no_mistake_is_named_unless_its_edit_gives_the_answer() {
    let counter = "(define (f) (let ((n 0)) (set! n (+ n 1)) n)) (f) (f)";
    for (source, answer) in [(counter, "1 3"), (counter, "1 1"), ("(define x 1) (+ x 1) 7", "7")] {
        assert_eq!(mistake("scheme", source, answer), Value::Null, "{source} {answer}");
    }
    let ran = evaldiff(&["run", "-e", "(define (f width) width) (f 1) widht"]);
    assert!(!ran.stdout.contains("misspelt"), "{}", ran.stdout);
}

#[test]
fn a_mistake_in_a_loaded_file_or_a_file_from_windows_is_found_too() {
    let scratch = Scratch::new();
    scratch.write(
        "lib.scm",
        "\u{feff}; é\r\n(define (f)\r\n\t(let ((n 0))\r\n\t\t(set! n (+ n 1)) n))\r\n",
    );
    scratch.write("main.scm", "(load \"lib.scm\")\n(f)");
    scratch
        .evaldiff(&["run", "main.scm", "-e", "(f)", "--answer", "1 2"])
        .says("`n` (line 3 of lib.scm) is made inside the procedure")
        .says("the program gives `1`, `2`");
}

#[test]
fn a_belief_that_breaks_little_comes_before_one_that_breaks_much() {
    let first = |source, answer| {
        answering("scheme", source, answer, &["--json"]).json()["explanations"][0].take()
    };
    assert_eq!(first("(letrec ((a 1) (b (+ a 1))) b)", "2")["causes"], json!(["init-order"]));
    assert_eq!(first("(define x 1) (define (f) x) (let ((x 2)) (f))", "2")["model"], "dynamic");
}

#[test]
fn the_deciding_step_is_that_of_the_first_part_that_the_answer_misses() {
    let fact = "(define (fact n)\n(if (= n 0)\n0\n(* n (fact (- n 1)))))";
    for (rest, answer, line, text) in [
        ("(fact 9)", "362880", 3, "In the call `(fact 0)`, the test `(= n 0)` is true"),
        ("(display (fact 2))", "2", 3, "(fact 2) gives `0`"),
        ("(fact 1)\n(+ 1 2)", "0 4", 6, "works on `1` and `2`, and gives `3`"),
        ("(define x 1)\n(set! x 5)\nx", "9", 7, "It was last assigned on line 6"),
    ] {
        let step = &answering("scheme", &format!("{fact}\n{rest}"), answer, &["--json"])
            .exits(1)
            .json()["deciding_step"];
        assert_eq!(step["line"], line, "{step}");
        assert!(step["text"].as_str().unwrap().contains(text), "{step}");
    }
}

#[test]
fn the_first_look_has_one_difference_and_no_setting() {
    let source = "(letrec ((a 1) (b (+ a 1)))\n(+ a b))";
    let brief = evaldiff(&["run", "-e", source]).says("standard Scheme stops with an error").stdout;
    assert!(
        brief.contains("\ninit-order: ")
            && !brief.contains("\nearly-use: ")
            && !brief.contains('='),
        "{brief}"
    );
    evaldiff(&["run", "--verbose", "-e", source])
        .says("early-use: `a`")
        .says("`box-env+letrec-assign=in-order`");
}

#[test]
fn a_trace_marks_a_built_in_whose_name_is_shadowed() {
    let scheme = "(define plus +) (define (+ a b) (plus a b 1)) (+ 1 2)";
    let ml = "let old = abs let abs x = old x + 1;; List.map old [abs (-2)]";
    for model in ["subst", "frames"] {
        evaldiff(&["trace", "--models", model, "-e", scheme]).says("(#<built-in +> 1 2 1)");
        evaldiff(&["trace", "--models", model, "--syntax=ml", "-e", ml]).says("<built-in abs> ");
    }
}
