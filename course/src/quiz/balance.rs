//! Keeping a generated sheet from rewarding a student who gives one answer throughout.

use evaldiff_oracle::Cause;
use evaldiff_runtime::{End, Outcome};
use evaldiff_search::classroom;
use evaldiff_syntax::Program;
use rayon::prelude::*;

use super::candidate::shape_of;
use crate::teach::question::{self, QuizModels};

/// How many programs are generated in search of those that can be mixed in.
const POOL: u64 = 60_000;

/// Equal for any two outcomes that one answer could be right for.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum AnswerKey {
    Error,
    /// Without brackets, which a lone list may lose.
    Words(String),
}

impl AnswerKey {
    pub fn of(outcome: &Outcome) -> AnswerKey {
        let text =
            format!("{} {}", outcome.output, outcome.values.join(" ")).replace(['(', ')'], " ");
        let mut words: Vec<&str> = text.split_whitespace().collect();
        words.sort_unstable();
        if outcome.end == End::Ok { AnswerKey::Words(words.join(" ")) } else { AnswerKey::Error }
    }
}

/// On how many of a sheet's questions one answer may be right.
pub(super) fn most_alike(length: usize) -> usize {
    if length < 3 { length } else { length / 3 }
}

pub(super) struct ChosenQuestions {
    pub program: Program,
    /// A program that is only mixed in has none.
    pub cause: Option<Cause>,
    pub right: AnswerKey,
}

fn count(sheet: &[ChosenQuestions], guess: &AnswerKey) -> usize {
    sheet.iter().filter(|it| it.right == *guess).count()
}

/// Adds programs on which the models agree, until no answer is right too often. If the sheet is
/// short of its `length` because it may have no more errors, they make up the number.
pub(super) fn mix_in(
    sheet: &mut Vec<ChosenQuestions>,
    length: Option<usize>,
    audience: QuizModels<'_>,
    seed: u64,
) {
    let too_common = |sheet: &[ChosenQuestions]| {
        sheet.iter().rposition(|it| count(sheet, &it.right) > most_alike(sheet.len()))
    };
    let wanted = length
        .filter(|&it| it >= 3 && count(sheet, &AnswerKey::Error) >= most_alike(it))
        .unwrap_or(0);
    let needs_more =
        |sheet: &[ChosenQuestions]| sheet.len() < wanted || too_common(sheet).is_some();
    if !needs_more(sheet) {
        return;
    }
    let mut shapes: Vec<Vec<u8>> = sheet.iter().map(|it| shape_of(&it.program)).collect();
    for (shape, agreed) in agreed_programs(&shapes, audience, seed) {
        if needs_more(sheet) && !shapes.contains(&shape) && count(sheet, &agreed.right) == 0 {
            sheet.push(agreed);
            shapes.push(shape);
        }
    }
    while let Some(position) = too_common(sheet) {
        sheet.remove(position);
    }
}

/// Teachable programs that finish alike under every model. Those that look most like the sheet's
/// own come first, so that a student cannot pick them out at a glance.
fn agreed_programs(
    shapes: &[Vec<u8>],
    audience: QuizModels<'_>,
    seed: u64,
) -> Vec<(Vec<u8>, ChosenQuestions)> {
    let agreed = |index: u64| {
        let program = question::without_unused_definitions(&classroom::from_seed(seed, index));
        let program = question::polished(&program, seed.wrapping_add(index));
        let right = AnswerKey::of(&audience.agreed_outcome(&program)?);
        Some((shape_of(&program), ChosenQuestions { program, cause: None, right }))
    };
    let mut found: Vec<(Vec<u8>, ChosenQuestions)> =
        (0..POOL).into_par_iter().filter_map(agreed).collect();
    found.sort_by_cached_key(|(shape, _)| shapes.iter().map(|it| distance(shape, it)).min());
    found
}

/// How many characters one shape has and the other lacks, both ways.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let mut surplus = [0_isize; 256];
    a.iter().for_each(|&byte| surplus[usize::from(byte)] += 1);
    b.iter().for_each(|&byte| surplus[usize::from(byte)] -= 1);
    surplus.iter().map(|it| it.unsigned_abs()).sum()
}
