//! `translate`, the models of JavaScript and Python, and what the notes say of those languages.

use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Notation};
use evaldiff_translate::Language::{self, JavaScript, JavaScriptVar, Python};
use evaldiff_translate::Translation;

use crate::support::{Scratch, corpus_files, evaldiff};

const DEPTH: &str =
    "(define depth 3)\n(define (dive)\n  (define depth (* depth 2))\n  depth)\n(dive)";

/// Each with what it prints and then its error, under `let`, under `var` and in Python. The real systems confirm these.
#[rustfmt::skip]
const BEHAVIOURS: [(&str, [&str; 3]); 26] = [
    (DEPTH, ["ReferenceError", "NaN", "UnboundLocalError"]),
    ("(define (f x) (define x (* x 2)) x) (f 3)", ["SyntaxError", "6", "6"]),
    ("(define (f) (define (g) x) (define y (g)) (define x 1) y) (f)", ["ReferenceError", "undefined", "NameError"]),
    ("(letrec ((a b) (b 1)) a)", ["ReferenceError", "undefined", "UnboundLocalError"]),
    ("(define (f) (set! x 1)) (f) x (define x 2)", ["ReferenceError", "1", "1"]),
    ("1 (f) (define (f) 2)", ["1 ReferenceError", "1 TypeError", "1 NameError"]),
    ("(define x 1) (let ((x (+ x 1)) (y x)) (list x y))", ["[ 2, 1 ]", "[ 2, 1 ]", "[2, 1]"]),
    ("(define y 1) (letrec ((f (lambda () y))) (define y 2) (f))", ["1", "1", "1"]),
    ("(map (lambda (f) (f)) (do ((i 0 (+ i 1)) (fs '() (cons (lambda () i) fs))) ((= i 2) fs)))", ["[ 1, 0 ]", "[ 2, 2 ]", "[2, 2]"]),
    ("(map (lambda (f) (f)) (do ((i 0 (+ i 1)) (fs '() (cons (let ((j i)) (lambda () j)) fs))) ((= i 2) fs)))", ["[ 1, 0 ]", "[ 1, 0 ]", "[1, 0]"]),
    ("((lambda (a b) b) 1)", ["undefined", "undefined", "TypeError"]),
    ("((lambda (a . rest) rest) 1 2)", ["[ 2 ]", "[ 2 ]", "[2]"]),
    ("(list (if 0 1 2) (if '() 1 2) (and 0 1) (+ #t 1))", ["[ 2, 1, 0, 2 ]", "[ 2, 1, 0, 2 ]", "[2, 2, 0, 2]"]),
    ("(car '())", ["undefined", "undefined", "IndexError"]),
    ("(list (quotient -7 2) (remainder -7 2) (modulo -7 2) (modulo -4 2))", ["[ -3, -1, 1, 0 ]", "[ -3, -1, 1, 0 ]", "[-3, -1, 1, 0]"]),
    ("(equal? (list 1 '(2)) '(1 (2))) (pair? (cdr '(1))) (null? 'a)", ["true false false", "true false false", "True False False"]),
    ("(define v (vector 1)) (define w v) (eq? v w) (eq? v (vector 1))", ["true false", "true false", "True False"]),
    ("(define x 4) (<= 0 x 9) (not (= 4 x 5))", ["true true", "true true", "True True"]),
    ("(display '(1 (2 3) ()))", ["[ 1, [ 2, 3 ], [] ]", "[ 1, [ 2, 3 ], [] ]", "[1, [2, 3], []]"]),
    ("'(1 (2 (3 (4))))", ["[ 1, [ 2, [ 3, [Array] ] ] ]", "[ 1, [ 2, [ 3, [Array] ] ] ]", "[1, [2, [3, [4]]]]"]),
    ("(define (call f) (f)) (call (lambda () (newline))) 1", ["1"; 3]),
    ("(define µ 5) (define μ 6) µ", ["5"; 3]),
    ("(quotient 1 0)", ["Infinity", "Infinity", "ZeroDivisionError"]),
    ("(define (f n) (if (= n 0) 1 (* n (f (- n 1))))) (f 22)", ["1.1240007277776077e+21", "1.1240007277776077e+21", "1124000727777607680000"]),
    ("(define (print class) (list class (length class))) (define list->a 1) (define list_to_a 2) (print (list list->a list_to_a)) id", ["[ [ 1, 2 ], 2 ] ReferenceError", "[ [ 1, 2 ], 2 ] ReferenceError", "[[1, 2], 2] NameError"]),
    ("(display \"a\\\"'\") (display 1) (newline) (error \"no:\" 2)", ["a\"'1 Error", "a\"'1 Error", "a\"'1 Exception"]),
];

fn translated(text: &str, language: Language) -> Translation {
    let document = Document::parse("test", text, Notation::Scheme).unwrap();
    Translation::of(&document.program, language, Limits::HUNT).unwrap()
}

fn in_words(output: &str, error: Option<&str>) -> String {
    output.split_whitespace().chain(error).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_models_foretell_what_each_language_does() {
    for (text, expected) in BEHAVIOURS {
        let foretold = Language::ALL.map(|language| {
            let prediction = translated(text, language).prediction;
            in_words(&prediction.output.unwrap(), prediction.exception.map(|it| it.class))
        });
        assert_eq!(foretold, expected, "{text}");
    }
}

#[test]
#[ignore = "needs node and python3"]
fn the_real_systems_do_that() {
    let scratch = Scratch::new();
    let classes =
        ["UnboundLocal", "Reference", "Syntax", "Type", "Name", "Index", "ZeroDivision", ""];
    let classes = classes.map(|it| format!("{it}Error"));
    for (text, expected) in BEHAVIOURS {
        let actual = Language::ALL.map(|language| {
            let (system, file) =
                if language == Python { ("python3", "a.py") } else { ("node", "a.js") };
            let ran = scratch.write(file, translated(text, language).text).run(system, &[file]);
            let class = classes.iter().find(|it| ran.stderr.contains(&format!("\n{it}: ")));
            in_words(
                &ran.stdout,
                (ran.status != 0).then(|| class.map_or("Exception", String::as_str)),
            )
        });
        assert_eq!(actual, expected, "{text}");
    }
}

#[test]
#[ignore = "needs node and python3"]
fn the_models_agree_with_the_real_systems_on_generated_programs() {
    for (engine, models) in
        [("node", &["javascript", "javascript-var"][..]), ("python", &["python"])]
    {
        let reports = evaldiff(&["check", "--engine", engine, "--programs=2000", "--json"])
            .exits(0)
            .objects();
        assert_eq!(
            Vec::from_iter(reports.iter().map(|it| it["against"].as_str().unwrap())),
            models
        );
        for report in reports {
            assert_eq!((&report["programs"], &report["failed"]), (&2000.into(), &0.into()));
            assert!(report["finished"].as_u64().unwrap() > 800, "{report}");
        }
    }
}

#[test]
#[ignore = "needs prettier and black"]
fn the_corpus_passes_the_usual_formatters_unchanged() {
    let scratch = Scratch::new();
    let files = corpus_files().into_iter().filter(|it| it.extension().unwrap() == "scm");
    for (number, file) in files.enumerate() {
        let text = std::fs::read_to_string(file).unwrap();
        let program = Document::parse("entry", &text, Notation::Scheme).unwrap().program;
        for (language, ending) in [(JavaScript, "js"), (JavaScriptVar, "var.js"), (Python, "py")] {
            if let Ok(translation) = Translation::of(&program, language, Limits::HUNT) {
                scratch.write(&format!("{number}.{ending}"), translation.text);
            }
        }
    }
    assert!(scratch.names(".").len() > 200);
    let prettier =
        format!("{}/.bin/prettier", std::env::var("NODE_PATH").expect("NODE_PATH has prettier"));
    scratch.run(&prettier, &["--check", "--no-config", "*.js"]).exits(0);
    scratch.run("black", &["--check", "--diff", "--workers=1", "."]).exits(0);
}

#[test]
fn a_translation_keeps_the_names_and_the_scopes() {
    let counter = "(define (make-counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n)))";
    assert_eq!(
        translated(counter, JavaScript).text,
        "const makeCounter = () => {\n  let n = 0;\n  return () => {\n    n = n + 1;\n    return n;\n  };\n};\n"
    );
    assert_eq!(
        translated(counter, Python).text,
        "def make_counter():\n    n = 0\n\n    def inner():\n        nonlocal n\n        n = n + 1\n        return n\n\n    return inner\n"
    );
}

#[test]
fn what_has_no_plain_counterpart_is_refused_at_its_place() {
    for (language, text, place, what) in [
        ("python", "(+ 1 (call/cc (lambda (k) 1)))", "1:6", "`call/cc`"),
        ("python", "(define (f) (cons 1 2))", "1:13", "a pair that is no list"),
        ("javascript", "(define (f x) (cons 1 x)) (f 2)", "1:15", "`(cons 1 2)`"),
        ("python", "(apply + '(1 2 3))", "1:1", "a call of `+` as a value, with 3 operands,"),
        ("python", "(map display '(1))", "1:6", "`display` as a value"),
        ("javascript", "(define a '(1)) (eq? (cons 0 a) a)", "1:17", "`(eq? '(0 1) '(1))`"),
        ("javascript", "(+ 1 9007199254740993)", "1:6", "so large an integer"),
        ("python", "(list 1.5)", "1:7", "`1.5`"),
        ("python", "(set! nowhere 1)", "1:7", "an assignment to `nowhere`, which nothing defines,"),
        ("python", "(abs 1) (define (abs x) x)", "1:2", "before the program defines its own"),
        ("javascript", "(cdr (memq 1 '(1 2)))", "1:6", "the list that `memq` gives"),
        ("python", "(match 1 (x x))", "1:1", "this form"),
        ("python", "(do ((a 0 b) (b 1 (+ a b))) ((> a 9) a))", "1:1", "this loop"),
        (
            "python",
            &format!("{}0{}", "(- ".repeat(5000), ")".repeat(5000)),
            "1:272",
            "nested so deeply",
        ),
    ] {
        let ran = evaldiff(&["translate", "--to", language, "-e", text]).exits(2);
        let ran = ran
            .says(&format!("{what} has no plain counterpart"))
            .says(&format!("<expression>:{place}"));
        assert_eq!(ran.stdout, "");
    }
}

#[test]
fn a_recursion_too_deep_for_python_gets_a_note() {
    let text = "(define (down n) (if (= n 0) 0 (down (- n 1)))) (down 2000)";
    evaldiff(&["translate", "--to=python", "-e", text])
        .exits(0)
        .says("calls nest at least 2,001 deep");
    let as_a_loop = "(do ((i 0 (+ i 1))) ((= i 2000) i))";
    assert_eq!(evaldiff(&["translate", "--to=python", "-e", as_a_loop]).exits(0).stderr, "");
}

#[test]
fn the_notes_say_what_each_language_does_and_why() {
    let scratch = Scratch::new();
    scratch.write("depth.scm", DEPTH).evaldiff(&["report", "depth.scm", "--out=plain"]).exits(0);
    let plain = scratch.read("plain/index.md");
    for said in [
        "it stops with `ReferenceError`, because `depth` exists from the start of its scope",
        "it prints `NaN`, because `var` hoists `depth`",
        "it stops with `UnboundLocalError`, because an assignment to `depth` anywhere in a function",
    ] {
        assert_eq!(plain.matches(said).count(), 1, "{said} in {plain}");
    }
    assert!(!plain.contains("```python"));
    scratch
        .evaldiff(&["report", "depth.scm", "--languages=python,javascript", "--out=both"])
        .exits(0);
    let both = scratch.read("both/index.md");
    for language in [Python, JavaScript] {
        let listing = format!("```{}\n{}```", language.name(), translated(DEPTH, language).text);
        assert!(both.contains(&listing), "{both}");
    }
}

#[test]
fn a_quiz_shows_the_translations_and_only_its_key_says_what_they_do() {
    let scratch = Scratch::new();
    let quiz = ["quiz", "--from=depth.scm", "--languages=javascript-var"];
    scratch.write("depth.scm", DEPTH).evaldiff(&[&quiz[..], &["--out=."]].concat()).exits(0);
    let (sheet, key) = (scratch.read("quiz.md"), scratch.read("key.md"));
    assert!(sheet.contains("var depth = depth * 2;") && !sheet.contains("NaN"), "{sheet}");
    assert!(key.contains("it prints `NaN`"), "{key}");
    scratch.evaldiff(&quiz).exits(0).says("var depth = depth * 2;").says("it prints `NaN`");
    scratch.evaldiff(&[&quiz[..], &["--format=gift"]].concat()).exits(0).says("var&nbsp;depth");
}

#[test]
fn an_operator_is_used_only_where_a_whole_run_shows_that_it_is_right() {
    let half = "(define (half n) (quotient n 2))";
    assert!(translated(&format!("{half} (half 7)"), Python).text.contains("return n // 2"));
    for rest in ["", "(half -7)", "(half 7) (let spin () (spin))"] {
        assert!(
            translated(&format!("{half} {rest}"), Python).text.contains("return quotient(n, 2)")
        );
    }
    let unseen = "(define (same? a b) (eq? a b)) (do ((i 0 (+ i 1))) ((= i 99))) (same? '(1) '(1))";
    evaldiff(&["translate", "--to=python", "--steps=50", "-e", unseen])
        .exits(2)
        .says("too long to follow");
}

#[test]
fn the_depth_of_calls_counts_the_functions_that_a_let_becomes() {
    let text = "(define (f n) (let* ((n (- n 1)) (n (+ n 0))) (if (= n 0) 0 (+ 1 (f n))))) (f 400)";
    evaldiff(&["translate", "--to=python", "-e", text]).exits(0).says("may run out of stack");
}

#[test]
fn a_reason_is_about_what_the_program_does() {
    for (text, said) in [
        ("(car '())", "by those, `(car '())` on line 1 gives `undefined`."),
        ("(eq? 'a \"a\")", "on line 1 gives `True`."),
        ("(if 0 1 2)", "a test in `(if 0 1 2)` on line 1 counts as false"),
        (
            "(define f 0) (do ((i 0 (+ i 1))) ((= i 1)) (set! f (lambda () i))) (f)",
            "`0`, because `let` gives each round",
        ),
    ] {
        let scratch = Scratch::new();
        scratch.evaldiff(&["report", "--languages=javascript", "--out=.", "-e", text]).exits(0);
        assert!(scratch.read("index.md").contains(said), "{}", scratch.read("index.md"));
    }
}

#[test]
fn a_model_that_cannot_follow_a_translation_says_so() {
    let ran = evaldiff(&["run", "--models=scheme,python", "-e", "(cons 1 2)"])
        .says("the models diverge only in what they can run")
        .says("`(cons 1 2)` has no plain counterpart in Python");
    assert!(!ran.stdout.contains("first differ"), "{}", ran.stdout);
}
