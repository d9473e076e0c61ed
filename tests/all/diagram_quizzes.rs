//! `quiz --diagrams`: the moment that it asks about, the answers, and what the sheet keeps back.

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, evaldiff};

const ACCOUNT: &str = "; This line is not on the sheet.
(define rate 4)
(define (open balance)
  (lambda (amount)
    (set! balance (+ balance amount))
    (let ((rate amount)) (quote-rate))))
(define (quote-rate) rate)
(define deposit (open 30))
(deposit 500)
(deposit 6000)";

fn set(name: &str, program: &str, options: &[&str]) -> (Ran, Scratch) {
    let scratch = Scratch::new();
    let command = [&["quiz", "--diagrams", "--from", name], options].concat();
    (scratch.write(name, program).evaldiff(&command), scratch)
}

fn question(name: &str, program: &str, options: &[&str]) -> Value {
    set(name, program, &[options, &["--json"]].concat()).0.exits(0).json()["diagrams"][0].take()
}

fn column(question: &Value, field: &str) -> Value {
    question["frames"].as_array().unwrap().iter().map(|frame| frame[field].clone()).collect()
}

#[test]
fn the_answers_are_those_of_the_taught_model() {
    let lexical = question("a.scm", ACCOUNT, &["--for=frames", "--at=line:9"]);
    assert_eq!(lexical["when"], "just after line 8 has run");
    assert_eq!(column(&lexical, "parent"), json!([null, "GE", "E1", "E2", "GE"]));
    assert_eq!(
        column(&lexical, "made_by"),
        json!([
            null,
            "the call `(open 30)` on line 7",
            "the call `(deposit 500)` on line 8",
            "the `let` on line 5",
            "the call `(quote-rate)` on line 5"
        ])
    );
    let values = column(&lexical, "values");
    assert_eq!(values[0]["deposit"], "procedure from line 3, in E1");
    assert_eq!(
        [&values[0]["rate"], &values[1]["balance"], &values[3]["rate"]],
        ["4", "530", "500"]
    );
    let dynamic =
        question("a.scm", "(define (f) 1)\n(define (g x) (f))\n(g 2)", &["--for=dynamic"]);
    assert_eq!(column(&dynamic, "parent"), json!([null, "GE", "E1"]));
}

#[test]
fn a_step_of_a_trace_is_put_in_a_student_s_terms() {
    let (_, scratch) = set("a.scm", ACCOUNT, &[]);
    let trace = scratch.evaldiff(&["trace", "--models=frames", "--json", "a.scm"]).objects();
    let mut steps = trace.iter().map(|it| &it["steps"]["frames"]);
    let assignment =
        steps.find(|it| it["remark"].as_str().is_some_and(|it| it.ends_with("is now 6530")));
    let step = assignment.unwrap()["step"].as_u64().unwrap();
    let at = |step: u64| question("a.scm", ACCOUNT, &["--for=frames", &format!("--at={step}")]);
    let (before, after) = (at(step - 1), at(step));
    assert_eq!(after["step"], step);
    assert_eq!(
        after["when"],
        "just after the assignment to `balance` on line 4, column 11 has run for the 2nd time"
    );
    assert!(before["when"].as_str().unwrap().contains("`(deposit 6000)` on line 9 has made E5"));
    assert_eq!(
        [before, after].map(|it| column(&it, "values")[1]["balance"].clone()),
        ["530", "6530"]
    );
}

#[test]
fn the_chosen_step_has_several_frames_and_not_too_many() {
    let down = "(define (down n) (if (= n 0) 0 (+ 1 (down (- n 1)))))\n(down 40)";
    let asked = question("a.scm", down, &[]);
    assert!(asked["when"].as_str().unwrap().contains("has made E8, before anything runs"));
    assert_eq!(column(&asked, "values")[8], json!({"n": "33"}));
    set("a.scm", down, &["--at=end"]).0.exits(2).says("its figure would leave out");
}

#[test]
fn ml_is_asked_about_after_a_phrase() {
    let program = "let x = 1\nlet add a b = a + b + x\nlet inc =\n  add 7\nlet x = inc 2";
    let asked = question("a.ml", program, &["--at=line:3"]);
    assert_eq!(asked["when"], "just after the top-level code on lines 3 to 4 has run");
    assert_eq!(column(&asked, "parent"), json!([null, "GE", "E1", "E1", "E2"]));
    assert_eq!(column(&asked, "values")[4], json!({"inc": "function from line 2, in E3"}));
}

#[test]
fn one_form_may_make_a_frame_for_each_name() {
    let asked = question("a.scm", "(letrec ((a 1) (b 2)) b)", &["--for=option-ref"]);
    assert_eq!(
        column(&asked, "made_by"),
        json!([null, "the `letrec` on line 1", "the `letrec` on line 1"])
    );
}

/// The two models make the same frames here, with other parents and values.
#[test]
fn a_blank_figure_is_the_same_whatever_the_answers_are() {
    let program = "(define x 1)\n(define (f) (set! x (* 1111 1111)))\n(define (g x) (f))\n(g 2)";
    let [lexical, dynamic] = ["--for=frames", "--for=dynamic"]
        .map(|model| set("a.scm", program, &[model, "--out=out"]).1);
    let figure = |scratch: &Scratch, name: &str| {
        scratch.read(name).split("</svg>").next().unwrap().to_owned()
    };
    assert_eq!(figure(&lexical, "out/blank-1.svg"), figure(&dynamic, "out/blank-1.svg"));
    assert_ne!(figure(&lexical, "out/solution-1.svg"), figure(&dynamic, "out/solution-1.svg"));
    for (format, sheet, key) in [
        ("md", "quiz.md", "key.md"),
        ("html", "quiz.html", "key.html"),
        ("latex", "quiz-question-1.tex", "key-question-1.tex"),
    ] {
        let (_, scratch) = set("a.scm", program, &["--out=.", "--format", format]);
        let has_the_answer = |name: &str| scratch.read(name).contains("1234321");
        assert!(has_the_answer(key) && !has_the_answer(sheet), "{format}");
    }
}

#[test]
fn what_cannot_be_set_or_marked_is_refused_with_the_reason() {
    for (program, option, reason) in [
        (ACCOUNT, "--for=subst", "has no environments to draw"),
        (ACCOUNT, "--format=gift", "GIFT cannot hold a figure"),
        (ACCOUNT, "--at=line:0", "give `line:N`"),
        (ACCOUNT, "--at=line:11", "the run ends before that line"),
        (ACCOUNT, "--at=900", "its run has only"),
        (ACCOUNT, "--at=end,end", "--at has 2 values for 1 program"),
        ("(define x 1)", "--at=auto", "it makes no frame besides the global one"),
        ("((lambda (x) 0) (iota 30))", "--at=end", "its figure would leave out"),
        (
            "((lambda (a b c d e f g h i j k l m) 0) 1 2 3 4 5 6 7 8 9 1 2 3 4)",
            "--at=end",
            "its figure would leave out",
        ),
    ] {
        set("a.scm", program, &[option]).0.exits(2).says(reason);
    }
    let (_, scratch) = set("a.scm", ACCOUNT, &["--out=."]);
    scratch.write("answers.csv", "Ada,4");
    scratch
        .evaldiff(&["quiz", "--mark=answers.csv", "--sheet=quiz.json"])
        .exits(2)
        .says("mark them by hand");
}

#[test]
fn generated_programs_have_frames_with_different_parents() {
    let quiz = evaldiff(&["quiz", "--diagrams", "--questions=2", "--json"]).exits(0).json();
    let [first, second] = &quiz["diagrams"].as_array().unwrap()[..] else { panic!("{quiz}") };
    assert_ne!(first["program"], second["program"]);
    for asked in [first, second] {
        let parents = column(asked, "parent");
        assert!(parents.as_array().unwrap()[1..].iter().any(|it| it != "GE"), "{asked}");
    }
}
