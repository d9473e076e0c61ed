//! What makes a program fit for a class, and that the notes' found programs are.

use evaldiff_course::teach::{Flaw, flaws};
use evaldiff_oracle::{Cause, Model};
use evaldiff_syntax::Notation;

use crate::notes::default_report;
use crate::support::parse;

fn flaws_of(source: &str, cause: Cause) -> Vec<Flaw> {
    flaws(&parse(source, Notation::Scheme), cause, &Model::defaults())
}

#[test]
fn every_section_of_the_checked_in_notes_has_a_teachable_found_program() {
    let page = include_str!("../../reports/index.md");
    assert_teachable(page.split_once("<a id=\"method").map_or(page, |(lessons, _)| lessons));
}

#[test]
#[ignore = "is about scale: it writes a whole report"]
fn so_has_every_section_of_the_default_handout() {
    assert_teachable(&default_report(&["--handout"]).read("index.md"));
}

fn assert_teachable(page: &str) {
    let sections: Vec<&str> = page.split("<a id=\"").skip(1).collect();
    assert_eq!(sections.len(), 10);
    for section in sections {
        let cause = Cause::from_name(section.split('"').next().unwrap()).unwrap();
        let (_, found) = section.split_once("the hunt found\n\n```scheme\n").unwrap();
        let lines = found.lines().take_while(|line| *line != "```");
        let lines: Vec<&str> =
            lines.map(|it| it.trim_start().split_once("  ").unwrap().1).collect();
        assert!(lines.len() <= 10);
        assert_eq!(flaws_of(&lines.join("\n"), cause), [], "{lines:#?}");
    }
}

#[test]
fn each_flaw_is_found_in_a_program_that_has_it() {
    let twice = |first: &str, body: &str, second: &str| {
        format!("(define x {first}) (define (f) {body}) (define x {second}) (f)")
    };
    assert_eq!(flaws_of(&twice("1", "(+ 5 x)", "2"), Cause::Redefinition), []);
    let long = (1..9).map(|n| format!("(set! x (+ x {n}))")).collect::<String>();
    for (flaw, cause, source) in [
        (Flaw::NotAlone, Cause::Mutation, twice("1", "x", "2")),
        (Flaw::NoAnswer, Cause::EarlyUse, "(letrec ((x (+ x 1))) x)".to_owned()),
        (Flaw::OpaqueAnswer, Cause::Redefinition, twice("1", "x", "car")),
        (
            Flaw::NothingHappens,
            Cause::MutualRecursion,
            "(define (f) (g 0)) (define (g n) (if (= n 0) 1 (f))) (f)".to_owned(),
        ),
        (Flaw::IdlePart, Cause::Redefinition, format!("(define y 7) {}", twice("1", "x", "2"))),
        (
            Flaw::SameValues,
            Cause::Redefinition,
            format!("(define y 1) {}", twice("1", "(+ x y)", "2")),
        ),
        (
            Flaw::ComparesProcedures,
            Cause::Redefinition,
            "(define (g) 1) (define (f) g) (define (g) 2) (eq? (f) g)".to_owned(),
        ),
        (Flaw::Nonsense, Cause::Mutation, "(define x 1) (define y (set! x 0)) x".to_owned()),
        (Flaw::Nonsense, Cause::Redefinition, twice("8", "(x)", "(lambda () 1)")),
        (Flaw::Nonsense, Cause::EarlyUse, "(letrec* ((x (+ y 1)) (y 2)) 10)".to_owned()),
        (Flaw::TooLong, Cause::Mutation, format!("(define x 0) {long} (set! x (* x 2)) x")),
        (
            Flaw::UnsuitableNames,
            Cause::Redefinition,
            "(define f 1) (define (x) (+ 5 f)) (define f 2) (x)".to_owned(),
        ),
    ] {
        let found = flaws_of(&source, cause);
        assert!(found.contains(&flaw), "{source} has {found:?}, and not {flaw:?}");
    }
}
