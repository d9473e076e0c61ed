//! `--format beamer`, for `report` and for `trace`.

use itertools::Itertools;

use crate::notes::{NASTY, compile};
use crate::support::{DIVERGING, Scratch};

const FACTORIAL: &str = "; Factorial
; How many frames are there?
(define (fact n)
  (if (= n 0) 1 (* n (fact (- n 1)))))
(fact 3)";

fn traced(source: &str, arguments: &[&str]) -> String {
    let command = [&["trace", "--format=beamer", "-e", source], arguments].concat();
    Scratch::new().evaldiff(&command).exits(0).stdout
}

fn overlays(deck: &str) -> Vec<&str> {
    deck.split("\\only<").skip(1).collect()
}

#[test]
fn a_program_has_its_question_then_its_outcomes_then_its_steps_then_its_explanation() {
    let scratch = Scratch::new();
    scratch.write("b.scm", DIVERGING).write("a.scm", FACTORIAL);
    scratch.evaldiff(&["report", "b.scm", "a.scm", "--format=beamer", "--out=."]).exits(0);
    assert!(scratch.read("slides.tex").contains("{slides-program-1}\n\\input{slides-program-2}"));
    let frames = scratch.read("slides-program-1.tex");
    let parts =
        ["What does this give?", "\\visible<2->", "outcome", "\\only<1", "they diverge", "twice"];
    assert!(parts.map(|part| frames.find(part).expect(part)).is_sorted());
    let frames = scratch.read("slides-program-2.tex");
    assert!(frames.contains("How many frames are there?") && !frames.contains("What does this"));
}

#[test]
fn the_diagrams_of_a_slide_have_one_corner_and_one_scale() {
    let deck = traced(FACTORIAL, &["--models=frames"]);
    let places = deck.lines().filter(|line| line.starts_with("\\evaldiffat"));
    let places = places.filter_map(|line| Some(line.split_once("{\\begin{tikzpicture}")?.0));
    let places = places.collect_vec();
    assert!(places.len() > 3 && places.len() == overlays(&deck).len());
    assert!(places.iter().all_equal(), "{places:?}");
}

#[test]
fn substitution_shows_terms_and_marks_the_current_line() {
    let deck = traced(FACTORIAL, &["--models=subst", "--lines=6"]);
    let overlays = overlays(&deck);
    assert_eq!(overlays.len(), 6);
    assert!(overlays.iter().all(|it| !it.contains("tikzpicture")));
    assert!(overlays[5].contains("{yellow!50}{5}") && !overlays[5].contains("{yellow!50}{4}"));
}

#[test]
fn no_frame_is_larger_than_tex_can_hold() {
    let closures = "(define (f n) (if (= n 0) '() (cons (lambda () n) (f (- n 1))))) (f 30)";
    let deck = traced(closures, &["--models=box-env,frames", "--lines=100"]);
    assert!(deck.len() > 300_000);
    assert!(deck.split("\\begin{frame}").all(|frame| frame.len() < 110_000));
}

#[test]
fn options_that_slides_cannot_follow_are_refused() {
    for (option, message) in [("--at=1", "in turn"), ("--json", "choose one")] {
        Scratch::new()
            .evaldiff(&["trace", "-e1", "--format=beamer", option])
            .exits(2)
            .says(message);
    }
}

#[test]
fn a_program_without_steps_or_without_an_end_gets_slides() {
    for models in ["--models=frames", "--models=subst,box-env"] {
        assert!(overlays(&traced("; Nothing", &[models])).is_empty());
        let deck = traced("(define (f) (f)) (f)", &[models, "--steps=500"]);
        assert!((1..=20).contains(&overlays(&deck).len()));
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn slides_compile_alone_and_in_another_deck_and_nothing_overflows() {
    let scratch = Scratch::new();
    let definitions = (0..150).map(|n| format!("(define (f{n} x) (list x {n}))\n")).join("");
    scratch.write("in/1.scm", format!("; 中 \\end{{frame}} #1\n{NASTY}"));
    scratch
        .write("in/2.scm", format!("; Long\n; {}\n{definitions}{DIVERGING}", "word ".repeat(500)));
    let link = "--playground=https://example.edu/a%20b/";
    scratch.evaldiff(&["report", "in", link, "--format=beamer", "--out=."]).exits(0);
    scratch.write(
        "mine.tex",
        "\\documentclass{beamer}\\usetheme{Madrid}\\usepackage{tikz}\
         \\begin{document}\\input{slides-program-1}\\end{document}",
    );
    for deck in ["slides", "mine"] {
        let text = compile(&scratch, deck);
        assert!(["\\end{frame} #1", "100%", "$x_1$", "中"].iter().all(|it| text.contains(it)));
        let asking = text.split('\x0c').filter(|it| it.contains("What does this give?"));
        assert!(!asking.take(1).join("").contains("outcome") && text.contains("outcome"));
        let log = scratch.read(&format!("{deck}.log"));
        assert!(!log.contains("Overfull"), "{log}");
    }
}
