//! Capture through a "fresh" name that the program already uses.
//!
//! An interpreter that substitutes must rename `x`, and may pick `x1`, `x__1` or `g3` without looking.
//! Its counter is unknown, so one program defines many such names, and a failure is then narrowed to one.

use super::probing::probe;
use crate::answer::Answer;
use crate::clock::Interruption;
use crate::language::Parts;
use crate::standard::{AnswerJudge, Mismatch, TestRules};

/// What stands before the counter. Those with a character that a reader may refuse go on a line apart.
#[rustfmt::skip]
const NUMBERED: [&[&str]; 17] = [
    &["x", "g", "v"], &["t", "tmp", "var"], &["fresh", "gensym", "sym"], &["G", "T", "V"],
    &["x_", "x__", "g_"], &["_", "__", "_x"], &["_g", "__g", "_v"], &["x-", "g-", "fresh-"],
    &["x."], &["x$", "$", "$x"], &["x%", "%", "%x"], &["x~", "x^"], &["x*"], &["x@"], &["x:"], &["x/"], &["x!"],
];

#[rustfmt::skip]
const UNNUMBERED: [&[&str]; 5] = [
    &["xx", "xp", "a", "b", "c", "w", "fresh", "tmp"],
    &["x_", "x__", "_x", "__x", "x_new", "x_fresh", "x_renamed", "x_prime", "new_x"],
    &["x-new", "x-fresh", "x-renamed", "x-prime", "new-x"],
    &["x*", "x**", "x!", "x?"],
    &["x^", "x~", "x$", "x%"],
];

const COUNTERS: std::ops::Range<usize> = 0..10;

/// Where the taken names stand.
#[derive(Clone, Copy)]
enum Place {
    /// Under the parameter that is renamed.
    Body,
    /// In the value that is substituted there.
    Value,
}

/// What the search's programs need, if these rules allow them.
pub fn needs(rules: &TestRules<'_>) -> Option<Parts> {
    rules.demand(&rules.probe(&capturing(&["x1".to_owned()], Place::Body))).ok().map(|it| it.needs)
}

pub fn find_capture(standard: &AnswerJudge<'_>) -> Result<Option<Mismatch>, Interruption> {
    let numbered = NUMBERED.iter().map(|stems| {
        stems
            .iter()
            .flat_map(|stem| COUNTERS.map(move |number| format!("{stem}{number}")))
            .collect()
    });
    let unnumbered =
        UNNUMBERED.iter().map(|names| names.iter().map(|&name| name.to_owned()).collect());
    for names in numbered.chain(unnumbered).collect::<Vec<Vec<String>>>() {
        for place in [Place::Body, Place::Value] {
            match search(standard, &names, place)? {
                Search::Clean => {}
                Search::Captured(failure) => return Ok(Some(*failure)),
                Search::Hopeless => return Ok(None),
            }
        }
    }
    Ok(None)
}

enum Search {
    Clean,
    /// With as few of the names as will do.
    Captured(Box<Mismatch>),
    /// It hangs on programs this long, capture or not, and each further one would cost a time-out.
    Hopeless,
}

fn definitions_of(names: &[String]) -> String {
    names.iter().map(|name| format!("(define {name} 1) ")).collect()
}

fn capturing(names: &[String], place: Place) -> String {
    let (definitions, taken) = (definitions_of(names), sum(names));
    let (body, value) = match place {
        Place::Body => (format!("(+ {taken} (f 0))"), "x".to_owned()),
        Place::Value => ("(f 0)".to_owned(), format!("(+ {taken} x)")),
    };
    format!(
        "{definitions} (define x 2) (((lambda (f) (lambda (x) {body})) (lambda (y) {value})) 50)"
    )
}

fn search(
    standard: &AnswerJudge<'_>,
    names: &[String],
    place: Place,
) -> Result<Search, Interruption> {
    let Some(failure) = probe(standard, [capturing(names, place)])?.failure else {
        return Ok(Search::Clean);
    };
    let (definitions, taken) = (definitions_of(names), sum(names));
    // A reader may refuse these names, or so many of them, and that is no capture.
    match probe(standard, [format!("{definitions} (define x 2) (+ {taken} x)")])?.failure {
        Some(control) if control.actual == Answer::Hang => return Ok(Search::Hopeless),
        Some(_) => return Ok(Search::Clean),
        None => {}
    }
    if names.len() > 1 && failure.then.is_none() {
        for half in names.chunks(names.len().div_ceil(2)) {
            if let smaller @ Search::Captured(_) = search(standard, half, place)? {
                return Ok(smaller);
            }
        }
    }
    Ok(Search::Captured(Box::new(failure)))
}

/// A balanced sum, so that it nests little.
fn sum(names: &[String]) -> String {
    match names.split_at(names.len() / 2) {
        ([], only) => only.concat(),
        (left, right) => format!("(+ {} {})", sum(left), sum(right)),
    }
}
