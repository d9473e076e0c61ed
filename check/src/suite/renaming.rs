//! Capture through a "fresh" name that the program already uses.
//!
//! An interpreter that substitutes must rename `x`, and may pick `x1`, `x__1` or `g3` without looking.
//! Its counter is unknown, so one program defines many such names, and a failure is then narrowed to one.

use itertools::Itertools;

use super::probing::probe;
use crate::judge::{AnswerJudge, Mismatch, TestRules};
use crate::language::Parts;
use crate::{Answer, Interruptible};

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
enum NameSite {
    /// Under the parameter that is renamed.
    Body,
    /// In the value that is substituted there.
    Value,
}

/// What the search's programs need, if these rules allow them.
pub fn needs(rules: &TestRules) -> Option<Parts> {
    rules.probe_case(&capturing(&["x1".to_owned()], NameSite::Body)).ok().map(|it| it.needs)
}

pub fn find_capture(judge: &AnswerJudge) -> Interruptible<Option<Mismatch>> {
    let numbered = NUMBERED.iter().map(|stems| {
        let pairs = stems.iter().cartesian_product(COUNTERS);
        pairs.map(|(stem, number)| format!("{stem}{number}")).collect()
    });
    let unnumbered =
        UNNUMBERED.iter().map(|names| names.iter().map(|&name| name.to_owned()).collect());
    for names in numbered.chain(unnumbered).collect::<Vec<Vec<String>>>() {
        for site in [NameSite::Body, NameSite::Value] {
            match search(judge, &names, site)? {
                CaptureSearchResult::Absent => {}
                CaptureSearchResult::Found(failure) => return Ok(Some(*failure)),
                CaptureSearchResult::Untestable => return Ok(None),
            }
        }
    }
    Ok(None)
}

enum CaptureSearchResult {
    Absent,
    /// With as few of the names as will do.
    Found(Box<Mismatch>),
    /// It hangs on programs this long, capture or not, and each further one would cost a time-out.
    Untestable,
}

fn definitions_of(names: &[String]) -> String {
    names.iter().map(|name| format!("(define {name} 1) ")).collect()
}

fn capturing(names: &[String], site: NameSite) -> String {
    let (definitions, taken) = (definitions_of(names), sum(names));
    let (body, value) = match site {
        NameSite::Body => (format!("(+ {taken} (f 0))"), "x".to_owned()),
        NameSite::Value => ("(f 0)".to_owned(), format!("(+ {taken} x)")),
    };
    format!(
        "{definitions} (define x 2) (((lambda (f) (lambda (x) {body})) (lambda (y) {value})) 50)"
    )
}

fn search(
    judge: &AnswerJudge,
    names: &[String],
    site: NameSite,
) -> Interruptible<CaptureSearchResult> {
    let Some(failure) = probe(judge, [capturing(names, site)])?.failure else {
        return Ok(CaptureSearchResult::Absent);
    };
    let (definitions, taken) = (definitions_of(names), sum(names));
    // A reader may refuse these names, or so many of them, and that is no capture.
    match probe(judge, [format!("{definitions} (define x 2) (+ {taken} x)")])?.failure {
        Some(control) if control.actual == Answer::Hang => {
            return Ok(CaptureSearchResult::Untestable);
        }
        Some(_) => return Ok(CaptureSearchResult::Absent),
        None => {}
    }
    if names.len() > 1 && failure.then.is_none() {
        for half in names.chunks(names.len().div_ceil(2)) {
            if let smaller @ CaptureSearchResult::Found(_) = search(judge, half, site)? {
                return Ok(smaller);
            }
        }
    }
    Ok(CaptureSearchResult::Found(Box::new(failure)))
}

/// A balanced sum, so that it nests little.
fn sum(names: &[String]) -> String {
    match names.split_at(names.len() / 2) {
        ([], only) => only.concat(),
        (left, right) => format!("(+ {} {})", sum(left), sum(right)),
    }
}
