//! What makes a program fit for a class, and that the notes' found programs are.

use evaldiff_course::teach::{Flaw, Shape, flaws};
use evaldiff_oracle::{Cause, Model, WhenToVerify, compare};
use evaldiff_runtime::Limits;
use evaldiff_syntax::Notation;

use crate::listings::listings;
use crate::notes::default_report;
use crate::support::parse;

fn flaws_of(source: &str, cause: Cause) -> Vec<Flaw> {
    flaws(&parse(source, Notation::Scheme), cause, &Model::defaults())
}

#[test]
fn the_found_programs_of_the_checked_in_notes_are_teachable_and_new() {
    assert_teachable(include_str!("../../reports/index.md"));
}

#[test]
#[ignore = "is about scale: it writes a whole report"]
fn so_are_those_of_the_default_handout() {
    assert_teachable(&default_report(&["--handout"]).read("index.md"));
}

fn assert_teachable(page: &str) {
    let mut count = 0;
    for section in page.split("<a id=\"").skip(1) {
        let Some(cause) = Cause::from_name(section.split('"').next().unwrap()) else { continue };
        // The example of hoisting is a fixed one, which follows any that the hunt has found.
        let section = section.split("### Hoisting").next().unwrap();
        let [(_, example), (_, found)] = &listings(section)[..] else { continue };
        assert!(found.lines().count() <= 10);
        assert_eq!(flaws_of(found, cause), [], "{found}");
        assert!(can_follow(found, example), "{found}");
        count += 1;
    }
    assert!(count >= 4, "only {count} lessons have a found program");
}

fn can_follow(found: &str, example: &str) -> bool {
    let [found, example] = [found, example].map(|source| {
        let program = parse(source, Notation::Scheme);
        let comparison = compare(&program, &Model::defaults(), Limits::HUNT, WhenToVerify::Always);
        Shape::of(&program, &comparison)
    });
    found.can_follow(&example)
}

#[test]
fn a_found_program_follows_the_example_only_if_it_adds_to_that_lesson() {
    let tax = "(define tax 10) (define (total price) (+ price tax)) (define tax 25) (total 100)";
    for (why_not, found) in [
        ("other names", "(define a 1) (define (f b) (+ b a)) (define a 2) (f 3)"),
        ("no parameter", "(define x 10) (define (f) (+ 25 x)) (define x 4) (f)"),
        ("a procedure for the number", "(define (f) 1) (define (g) (f)) (define (f) 2) (g)"),
        ("a forward definition", "(define (f) g) (define (g) (f)) (define (f) 1) (g)"),
        ("a further cause", "(define x 10) (define (f) x) (define x (+ x x)) (f)"),
    ] {
        assert!(!can_follow(found, tax), "{why_not}");
    }
    let stores_it = "(letrec ((a (list b)) (b 1)) a)";
    assert!(can_follow("(letrec ((a (+ 1 b)) (b 1)) a)", stores_it), "box-env now fails");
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
