//! A sheet from an instructor's own programs.

use evaldiff_models::{End, Outcome, Run};
use evaldiff_syntax::Program;
use rayon::prelude::*;

use super::candidate::Candidate;
use super::choose::{Entry, Sheet};
use crate::Model;
use crate::answer::Written;
use crate::teach::question::{Audience, Demand};
use crate::teach::{COLUMNS, LIMITS, MAX_LINES};

/// A larger program is too slow to shrink.
const MAX_SIZE: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfit {
    /// It is larger than can be shrunk, or cannot be printed by itself.
    Unwieldy,
    /// Under some model it takes too many steps, or gives nothing that can be written down.
    NoAnswer,
    NeverFinishes,
    /// Marking would take one of its answers for another, or for an option's letter.
    Confusable,
    /// No two models part on it for one cause alone, or not for the cause that was asked for.
    NoLesson,
    /// It is too long for a sheet, and shrinks to nothing that is teachable.
    TooLong,
}

/// Also gives the programs that could not be set, by position.
pub(super) fn sheet(
    programs: &[Program],
    audience: Audience<'_>,
    length: Option<usize>,
    seed: u64,
) -> (Vec<Candidate>, Vec<(usize, Unfit)>) {
    let tried: Vec<_> =
        programs.par_iter().map(|program| question_from(program, audience, seed)).collect();
    let unfit =
        tried.iter().enumerate().filter_map(|(at, it)| Some((at, *it.as_ref().err()?))).collect();
    let mut fit: Vec<Entry> =
        tried.into_iter().flatten().map(|it| Entry::new(it, audience)).collect();
    let mut sheet = Sheet::new(audience, length, seed);
    sheet.fill(&mut fit, |_, _| {});
    let mut chosen = sheet.into_candidates();
    chosen.sort_by_key(|candidate| {
        fit.iter().position(|it| it.candidate.program == candidate.program)
    });
    (chosen, unfit)
}

/// A short program is set as it stands, with its author's names and numbers.
fn question_from(program: &Program, audience: Audience<'_>, seed: u64) -> Result<Candidate, Unfit> {
    if program.size() > MAX_SIZE || !program.reads_back() {
        return Err(Unfit::Unwieldy);
    }
    let runs = answerable_runs(program, audience).ok_or(Unfit::NoAnswer)?;
    if runs.iter().all(|run| run.outcome.end != End::Ok) {
        return Err(Unfit::NeverFinishes);
    }
    if is_confusable(&runs) {
        return Err(Unfit::Confusable);
    }
    let whole = Candidate::new(program.clone(), &runs, audience).ok_or(Unfit::NoLesson)?;
    if program.listing(COLUMNS).lines().count() <= MAX_LINES {
        return Ok(whole);
    }
    whole
        .refined((audience, Demand::Lenient), seed, |it| 1.0 / it.size as f64)
        .pop()
        .ok_or(Unfit::TooLong)
}

/// An instructor may ask for a vector or a string, or mean a program to divide by zero, which a search may not.
fn answerable_runs(program: &Program, audience: Audience<'_>) -> Option<Vec<Run>> {
    let run = |model: &Model| {
        Some(model.run(program, LIMITS, None)).filter(|run| {
            run.outcome.end != End::Limit && !run.outcome.values.iter().any(|it| it.contains("#<"))
        })
    };
    let taught = run(&audience.taught)?.outcome;
    let is_silent = taught.end == End::Ok && taught.values.is_empty() && taught.output.is_empty();
    (taught.end != End::Unsupported && !is_silent).then_some(())?;
    audience.models.iter().map(run).collect()
}

fn is_confusable(runs: &[Run]) -> bool {
    let finished = || runs.iter().map(|run| &run.outcome).filter(|it| it.end == End::Ok);
    let is_a_letter = |words: &Vec<String>| match &words[..] {
        [word] => matches!(word.as_bytes(), [letter] if letter.is_ascii_alphabetic()),
        _ => false,
    };
    finished().any(|outcome| {
        let spellings = Written::spellings(outcome);
        let is_also =
            |other: &Outcome| other != outcome && Written::spellings(other).contains(&spellings[0]);
        spellings.iter().any(is_a_letter) || finished().any(is_also)
    })
}
