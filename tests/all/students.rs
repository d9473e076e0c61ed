//! The models that students hold, and `run --answer`, which looks among them.

use evaldiff_course::teach::flaws;
use evaldiff_oracle::{Cause, Model};
use evaldiff_syntax::Notation;
use serde_json::json;

use crate::support::{Ran, Scratch, evaldiff, parse, under};

/// A model, a program, what `scheme` gives, and what the model gives. Where they agree, the belief must not reach.
#[rustfmt::skip]
const BELIEFS: &[[&str; 4]] = &[
    ["nested-defs", "(define (f) y) (define y 1) (f)", "1", "!unbound"],
    ["nested-defs", "(define y 1) (define (g) (define (f) y) (define y 2) (f)) (g)", "2", "1"],
    ["nested-defs", "(define (f n) (if (= n 0) 7 (f (- n 1)))) (f 2)", "7", "7"],
    ["set-defines", "(define x 1) (define (f) (set! x 2) x) (f) x", "2 2", "2 1"],
    ["set-defines", "(set! x 2) x", "!unbound", "2"],
    ["set-defines", "(define (f x) (set! x 2) x) (f 1)", "2", "2"],
    ["one-env", "(define x 1) (define (f x) x) (f 2) x", "2 1", "2 2"],
    ["one-env", "(let ((y 3)) 0) y", "0 !unbound", "0 3"],
    ["one-env", "(define (add n) (lambda (m) (+ n m))) (define a (add 1)) (define b (add 5)) (a 10)", "11", "15"],
    ["lazy-defs", "(define x (/ 1 0)) 3", "!division-by-zero", "3"],
    ["lazy-defs", "(define y (+ x 1)) (define x 1) y", "!unbound", "2"],
    ["lazy-defs", "(define x 1) (define y x) (set! x 2) y (set! x 3) y", "1 1", "2 2"],
    ["lazy-defs", "((lambda (a b) a) 1 (car 0))", "!type", "1"],
    ["alias-defs", "(define x 1) (define y x) (set! y 2) x", "1", "2"],
    ["alias-defs", "(define x 1) (let ((y x)) (set! x 2) y)", "1", "2"],
    ["alias-defs", "(define x 1) (define y (+ x 0)) (set! y 2) x", "1", "1"],
    ["alias-defs", "(define x 1) (define (f y) (set! y 2)) (f x) x", "1", "1"],
    ["alias-calls", "(define x 1) (define (f y) (set! y 2)) (f x) x", "1", "2"],
    ["alias-data", "(define x 1) (define v (vector x)) (set! x 2) v", "#(1)", "#(2)"],
    ["alias-data", "(define x 1) (define v (vector x)) (vector-set! v 0 2) x", "1", "2"],
    ["alias-data", "(define x 1) (define v (vector (+ x 0))) (set! x 2) v", "#(1)", "#(1)"],
    ["copy-defs", "(define v (vector (vector 1))) (define w v) (vector-set! (vector-ref v 0) 0 2) w", "#(#(2))", "#(#(1))"],
    ["copy-defs", "(define p (cons 1 2)) (let ((q p)) (set-car! q 3)) p", "(3 . 2)", "(1 . 2)"],
    ["copy-defs", "(define v (vector 1)) (define (f w) (vector-set! w 0 2)) (f v) v", "#(2)", "#(2)"],
    ["copy-calls", "(define v (vector 1)) (define (f w) (vector-set! w 0 2)) (f v) v", "#(2)", "#(1)"],
    ["copy-calls", "(define v (vector 1)) (define w v) (vector-set! w 0 2) v", "#(2)", "#(2)"],
    ["copy-data", "(define v (vector 1)) (define w (vector v)) (vector-set! v 0 2) w", "#(#(2))", "#(#(1))"],
    ["copy-data", "(define v (vector 1)) (vector-set! v 0 v) v", "#0=#(#0#)", "#(#(1))"],
    ["no-cycles", "(define v (vector 1)) (vector-set! v 0 v) 5", "5", "!type"],
    ["no-cycles", "(define p (list 1)) (define v (vector p)) (set-car! p v) 5", "5", "!type"],
    ["no-cycles", "(define p (list 1)) (define v (vector p 0)) (vector-set! v 1 p) v", "#((1) (1))", "#((1) (1))"],
    ["no-cycles", "(define v (vector 1)) (vector-fill! v v) 5", "5", "!type"],
    ["copy-closures+inner-define=plain", "(define x 1) (define (f) (define y x) (define x 2) y) (set! x 5) (f)", "!uninitialized", "1"],
    ["copy-closures", "(define x 1) (define (f) x) (set! x 2) (f)", "2", "1"],
    ["copy-closures", "(define x 1) (define (f) (set! x (+ x 1)) x) (f) (f) x", "2 3 3", "2 3 1"],
    ["copy-closures", "(define (f n) (if (= n 0) 7 (f (- n 1)))) (f 2)", "7", "7"],
    ["isolated", "(define x 1) (define (f) x) (f)", "1", "!unbound"],
    ["isolated", "(define (f a) (define b 2) (let ((c 3)) (+ a b c))) (f 1)", "6", "6"],
    ["call-only", "(define (f) 1) (define g f) (g)", "1", "!type"],
    ["call-only", "(define (f) 1) (define (call g) (g)) (call f)", "1", "!type"],
    ["call-only", "(define (make) (lambda () 1)) ((make))", "1", "!type"],
    ["call-only", "(define (f) 1) (vector-length (vector f))", "1", "!type"],
    ["call-only", "(define (f n) (if (= n 0) 7 (f (- n 1)))) (f 2)", "7", "7"],
    ["scheme+binding=unique", "(define x 1) (define (f) (define x 2) x) (f)", "2", "!type"],
    ["scheme+binding=outer", "(define x 1) (define (f) (define x 2) x) (f)", "2", "1"],
    ["scheme+elements=endless", "(define v (vector 1)) (vector-set! v 0 v) 5", "5", "!loops"],
];

#[test]
fn each_belief_acts_where_it_should_and_nowhere_else() {
    for [model, source, right, believed] in BELIEFS {
        let program = parse(source, Notation::Scheme);
        assert_eq!(
            [under("scheme", &program), under(model, &program)],
            [*right, *believed],
            "{model} on {source}"
        );
    }
    for model in Model::beliefs() {
        assert!(BELIEFS.iter().any(|row| row[0] == model.to_string()), "{model}");
    }
}

#[test]
fn students_is_scheme_and_the_beliefs_and_all_has_none_of_them() {
    let names = |group| {
        let rows = evaldiff(&["models", "--json", "--models", group]).exits(0).objects();
        Vec::from_iter(rows.iter().map(|it| it["name"].as_str().unwrap().to_owned()))
    };
    let (students, all) = (names("students"), names("all"));
    assert_eq!((students.len(), all.len()), (15, 17));
    assert_eq!(Vec::from_iter(students.iter().filter(|it| all.contains(it))), ["scheme"]);
}

#[test]
#[ignore = "is about scale: it writes notes on every belief"]
fn a_saved_hunt_gives_notes_with_a_program_for_every_belief() {
    let scratch = Scratch::new();
    let hunt = ["hunt", "--models", "students", "--programs", "6000", "--json", "--save", "h.json"];
    assert_eq!(scratch.evaldiff(&hunt).exits(0).json()["unexplained"], 0);
    scratch.evaldiff(&["report", "h.json", "--handout", "--out", "."]).exits(0);
    let mut shown = String::new();
    for section in scratch.read("index.md").split("<a id=\"").skip(1) {
        let Some(cause) = Cause::from_name(section.split('"').next().unwrap()) else { continue };
        // A found program that would only repeat the example is left out.
        let listings = crate::listings::listings(section);
        let (_, last) = listings.last().unwrap();
        let program = parse(last, Notation::Scheme);
        if section.contains("the hunt found") {
            assert_eq!(flaws(&program, cause, &Model::students()), [], "{last}");
        }
        for model in Model::beliefs() {
            let differs = under(&model.to_string(), &program) != under("scheme", &program);
            if differs && model.choices().get(cause.choice()) != 0 {
                shown += &format!(" {model} ");
            }
        }
    }
    for model in Model::beliefs() {
        assert!(shown.contains(&format!(" {model} ")), "{model} is not among {shown}");
    }
}

const SECOND_NAME: &str = "(define x 12)\n(define y x)\n(set! y 0)\nx\ny";

fn answering(source: &str, answer: &str, options: &[&str]) -> Ran {
    evaldiff(&[&["run", "-e", source, "--answer", answer], options].concat())
}

#[test]
fn an_answer_names_its_belief_and_where_that_diverges_from_the_taught_model() {
    let found = answering(SECOND_NAME, "0 0", &["--json"]).exits(0).json();
    assert_eq!((&found["right"], &found["models"]), (&json!(false), &json!(["alias-defs"])));
    answering(SECOND_NAME, "0, 0", &["--verbose"])
        .says("standard Scheme gives `12`, `0`")
        .says("makes `y` another name for the variable `x`")
        .says("The models diverge at step");
    answering(SECOND_NAME, "12 0", &[]).exits(0).says("is right");
    answering(SECOND_NAME, "7", &[])
        .exits(1)
        .says("No common mistake or other set of rules gives your answer");
    answering(SECOND_NAME, "12 0", &["--for", "alias-defs"]).exits(0).says("alias-defs gives");
}

#[test]
fn two_beliefs_are_tried_only_if_no_single_one_fits() {
    let source = "(define v (vector 1 2)) (define u v) (define (f w) (vector-set! w 0 9))
                  (f v) (vector-set! u 1 8) v";
    let models = |answer| answering(source, answer, &["--json"]).exits(0).json()["models"].take();
    assert_eq!(models("#(9 2)"), json!(["copy-defs"]));
    assert_eq!(models("(vector 1 8)"), json!(["copy-calls"]));
    assert_eq!(models("#(1 2)"), json!(["copy-defs+calls=copy"]));
}

#[test]
fn an_error_s_line_tells_beliefs_apart() {
    let source = "(define x 1)\n(define (f) x)\n(f)\n(define g f)\n(g)";
    let models = |answer| answering(source, answer, &["--json"]).exits(0).json()["models"].take();
    assert_eq!(models("error on line 2"), json!(["isolated"]));
    assert_eq!(models("1, then an error"), json!(["call-only"]));
    answering(source, "error on line 99", &[]).exits(1);
}

#[test]
fn a_limit_is_no_answer() {
    let countdown = "(define (f n) (if (= n 0) 0 (f (- n 1)))) (f 5000)";
    for answer in ["loops", "0"] {
        answering(countdown, answer, &["--steps=1000", "--models=students"])
            .exits(3)
            .says("inconclusive");
    }
    answering(countdown, "error", &["--steps", "1000", "--models", "env", "-v"]).says(
        "env each top-level definition makes a new frame, which only the code after it can see",
    );
}

#[test]
fn a_trace_shows_a_refusal_beside_the_same_moment_and_a_cycle_as_one() {
    let maker = "(define (make) (lambda () 1))\n(define g (make))\n(+ 1 2)";
    evaldiff(&["trace", "--models", "scheme,call-only", "-e", maker])
        .says(">> 4. (define g (make)) | GE 4. (lambda () 1) | E1");
    evaldiff(&[
        "trace",
        "--models",
        "scheme",
        "-e",
        "(define v (vector 1 0)) (vector-set! v 1 v) v",
    ])
    .says("=> '#0=#(1 #0#)");
}

#[cfg(unix)]
#[test]
#[ignore = "needs python3"]
fn check_names_a_belief_that_an_interpreter_has_built_in() {
    use crate::support::Variant;
    let copying = "
import copy
def copied(it): return [copied(x) for x in it] if type(it) is list else Pair(copied(it.car), copied(it.cdr)) if type(it) is Pair else it
";
    for (model, patch) in [
        (
            "set-defines",
            "FORMS['set!'] = lambda env, name, term: env.__setitem__(name, evaluate(term, env))",
        ),
        ("copy-calls", "it.call = lambda f, xs: call(f, copied(xs) if type(f) is Closure else xs)"),
        (
            "copy-defs",
            "wrap('define', lambda old, env, x, *e: (old(env, x, *e), type(x) is str and env.__setitem__(x, copied(env[x])))[0])",
        ),
        ("copy-data", "wrap('vector-set!', lambda old, v, k, x: old(v, k, copied(x)))"),
        (
            "one-env",
            "it.call = lambda f, xs: (f.env.update(zip(f.parameters, xs)), sequence(f.env, *f.body))[1] if type(f) is Closure else f(*xs)",
        ),
    ] {
        let variant = Variant::new(&format!("{copying}{patch}"));
        let result = variant.batch(&["--json", "--programs", "20"]).exits(1).json();
        let named = result["beliefs"].as_array().unwrap().iter().map(|it| &it["model"]);
        assert_eq!(Vec::from_iter(named), [model]);
    }
    let only_vectors = "wrap('define', lambda old, env, x, *e: (old(env, x, *e), type(x) is str and type(env[x]) is list and env.__setitem__(x, env[x][:]))[0])";
    Variant::new(only_vectors).batch(&["--programs", "20"]).exits(1);
    let right = Variant::new("").batch(&["--json", "--programs", "20"]).json();
    assert_eq!(right["beliefs"], json!([]));
}

#[test]
fn an_answer_of_another_type_or_depth_is_not_right_and_another_spelling_is_not_called_the_same() {
    for (syntax, program, answer, said) in [
        ("ml", "[1, 2]", "[1; 2]", "but you expected"),
        ("ml", "[1; 2]", "[1, 2]", "but you expected"),
        ("ml", "(1, 2)", "[1; 2]", "but you expected"),
        ("ml", "7 / 2", "3.0", "but you expected"),
        ("ml", "[(1, 2.5); (3, 4.)]", "[(1,2.5);(3,4.)]", "is right"),
        ("ml", "print_string \"[\"; 1 / 0", "[ error on line 1.", "is right"),
        ("scheme", "'((1 2))", "(1 2)", "but you expected"),
        ("scheme", "(/ 6 3)", "2.0", "`2.0` is right: standard Scheme gives `2`"),
        ("scheme", "(display 3)", "3", "`3` is right"),
        ("scheme", "(display 'hi) 3", "3", "lists what the program prints"),
    ] {
        evaldiff(&["run", "--syntax", syntax, "-e", program, "--answer", answer]).says(said);
    }
}
