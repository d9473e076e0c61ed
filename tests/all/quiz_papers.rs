//! A quiz as an exam: its title, points and topics, and a key that is short enough to read.

use serde_json::json;

use crate::quizzes::own_quiz;
use crate::support::{Scratch, evaldiff};

const TITLE: &str = "--title=Exam *1*: <b> 100% {x}\n# \\two";

#[test]
fn a_title_is_text_in_every_format() {
    let (scratch, options) = own_quiz();
    for (format, file, title) in [
        ("md", "quiz.md", "# Exam \\*1\\*: &lt;b&gt; 100% {x} \\# \\\\two\n\nName: \\_\\_"),
        ("md", "key.md", "# Key: Exam \\*1\\*: &lt;b&gt;"),
        ("html", "quiz.html", "Exam *1*: &lt;b&gt; 100%"),
        ("latex", "quiz.tex", "100\\% "),
        ("gift", "quiz.gift", "::Exam *1*\\: &lt;b&gt; 100% \\{x\\} \\# \\\\two, question 1::"),
    ] {
        scratch
            .evaldiff(&[&options[..], &[TITLE, "--out", format, "--format", format]].concat())
            .exits(0);
        let text = scratch.read(&format!("{format}/{file}"));
        assert!(text.contains(title) && !text.contains("<b> 100"), "{text}");
    }
    evaldiff(&["quiz", "--title= "]).exits(2).says("a title has 1 to 200 characters");
}

#[test]
fn points_are_shown_and_marked() {
    let (scratch, options) = own_quiz();
    let set = |points| scratch.evaldiff(&[&options[..], &["--out=.", points]].concat());
    set("--points=1,2,3").exits(2).says("--points has 3 values for 2 questions");
    set("--points=4").exits(0);
    assert!(scratch.read("quiz.md").contains("Total: 8 points."));
    set("--points=1,5").exits(0);
    let sheet = scratch.read("quiz.md");
    assert!(["(1 point)", "(5 points)", "Total: 6 points."].iter().all(|it| sheet.contains(it)));
    scratch.write(
        "answers.csv",
        "name,Q1,Q2\nAda,(1 2),7\nBo,(2 2),7\nCy,(1 2),it is seven I think\n",
    );
    let mark = |more| {
        scratch.evaldiff(&["quiz", "--mark=answers.csv", "--sheet=quiz.json", more]).exits(0)
    };
    let marks = mark("--json").json();
    let points = [0, 1, 2].map(|at| marks["students"][at]["points"].clone());
    let expected = [(6, 0), (5, 0), (1, 5)].map(
        |(earned, undecided)| json!({"earned": earned, "undecided": undecided, "possible": 6}),
    );
    assert_eq!(points, expected);
    mark("--out=marks").says("Bo 1 of 2 5 of 6").says("1 of 6, with 5");
    assert!(scratch.read("marks/marks.csv").lines().nth(2).unwrap().ends_with(",5,0,6"));
}

fn causes(scratch: &Scratch, options: &[&str]) -> Vec<String> {
    let quiz = scratch.evaldiff(&[&["quiz", "--json"], options].concat()).exits(0).json();
    let questions = quiz["questions"].as_array().unwrap();
    let mut causes =
        Vec::from_iter(questions.iter().map(|it| it["cause"].as_str().unwrap().to_owned()));
    causes.sort();
    causes
}

#[test]
fn one_s_own_programs_are_spread_over_the_topics() {
    let scratch = Scratch::new();
    for (name, program) in [
        ("own/1.scm", "(define x 1) (define y x) (set! y 2) x"),
        ("own/2.scm", "(define x 3) (define y x) (set! x 4) y"),
        ("own/3.scm", "(define v (vector 1)) (define w v) (vector-set! w 0 2) (vector-ref v 0)"),
    ] {
        scratch.write(name, program);
    }
    let options = ["--from=own", "--topic=definition-aliasing,definition-copying"];
    assert_eq!(
        causes(&scratch, &[&options[..], &["--questions=2"]].concat()),
        ["definition-aliasing", "definition-copying"]
    );
    scratch.evaldiff(&["quiz", options[1], "--questions=1"]).exits(2).says("cannot cover 2 topics");
}

#[test]
#[ignore = "is about scale: it searches for questions once for each topic"]
fn other_topics_make_up_for_one_that_runs_out() {
    let options = ["--topic=redefinition,mutual-recursion,closure-identity", "--questions=6"];
    let mut causes = causes(&Scratch::new(), &options);
    assert_eq!(causes.len(), 6);
    causes.dedup();
    assert_eq!(causes, ["closure-identity", "mutual-recursion", "redefinition"]);
}

fn key(program: &str, models: &str) -> String {
    let scratch = Scratch::new();
    scratch
        .write("q.scm", program)
        .evaldiff(&["quiz", "--from=q.scm", "--out=.", "--choices", "--models", models])
        .exits(0);
    scratch.read("key.md")
}

#[test]
fn the_key_has_one_figure_and_an_item_for_each_wrong_answer() {
    let key = key(
        "(define x 5)\n(define (f y)\n  (set! x 50)\n  (set! y 3))\n(define y x)\n(f x)\n(list y x)",
        "students",
    );
    assert_eq!((key.matches("![").count(), key.matches("** follows if ").count()), (1, 5), "{key}");
    assert!(key.contains("(5 3)** follows if passing a variable to a procedure"), "{key}");
    assert!(key.contains("changes the value of the definition on line 1 to `50`"), "{key}");
}

#[test]
fn answers_that_differ_only_in_a_line_are_told_apart_without_settings() {
    let late = "(define (f) a)\n(define (g) b)\n(define a 1)\n(define b 2)\n(+ (f) (g))";
    let shared = key(late, "rec-env,rec-env+operand-order=right-to-left");
    for part in [
        "unlike in rec-env, a call evaluates its operands from right to left",
        "unlike in a variant of rec-env, a call evaluates the procedure first",
    ] {
        assert!(shared.contains(part), "{shared}");
    }
    let alone = key("(+ (car 0)\n   (cdr 0))", "scheme,scheme+operand-order=right-to-left");
    assert!(
        alone.contains("line 2** follows if a call evaluates its operands from right"),
        "{alone}"
    );
    assert!(!(shared + &alone).contains("operand-order="));
}

#[test]
fn no_sheet_shows_a_setting() {
    let scratch = Scratch::new();
    scratch.write("q.scm", "(define x 1)\n(define (f) x)\n(define x 3)\n(f)");
    let options = [
        "quiz",
        "--from=q.scm",
        "--models=scheme+binding=outer,rec-env",
        "--for=box-env+early-use=error",
    ];
    for format in ["html", "gift"] {
        scratch.evaldiff(&[&options[..], &["--out", format, "--format", format]].concat()).exits(0);
        let sheet = scratch.read(&format!("{format}/quiz.{format}"));
        assert!(
            sheet.contains("a variant of scheme") && sheet.contains("a model that is like box-env")
        );
        assert!(!sheet.contains("+binding") && !sheet.contains("+early-use"), "{sheet}");
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn a_key_has_at_most_a_page_to_a_question() {
    for kind in [&["--models=students", "--choices"][..], &["--diagrams"]] {
        let scratch = Scratch::new();
        let options = ["quiz", "--questions=4", "--points=2", TITLE, "--format=latex", "--out=."];
        scratch.evaldiff(&[&options[..], kind].concat()).exits(0);
        for file in ["quiz.tex", "key.tex"] {
            let log = scratch.run("pdflatex", &["-interaction=nonstopmode", file]).exits(0).stdout;
            let pages = log.split(".pdf (").nth(1).and_then(|it| it.split(' ').next()).unwrap();
            assert!(pages.parse::<usize>().unwrap() <= 4 && !log.contains("Overfull"), "{log}");
        }
    }
}
