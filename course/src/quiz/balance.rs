//! Keeping a generated sheet from rewarding a student who gives one answer throughout.

use evaldiff_oracle::Cause;
use evaldiff_runtime::{End, Outcome};
use evaldiff_search::classroom;
use evaldiff_syntax::Program;
use itertools::Itertools;
use rayon::prelude::*;

use super::QuizRequest;
use super::candidate::shape_of;
use crate::teach::question;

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
        let text = format!("{} {}", outcome.output, outcome.values.join(" "));
        let words = text.replace(['(', ')'], " ").split_whitespace().sorted().join(" ");
        if outcome.end == End::Ok { AnswerKey::Words(words) } else { AnswerKey::Error }
    }
}

/// On how many of a sheet's questions one answer may be right.
pub(super) fn most_alike(length: usize) -> usize {
    if length < 3 { length } else { length / 3 }
}

pub(super) struct ChosenQuestion {
    pub program: Program,
    /// A program that is only mixed in has none.
    pub cause: Option<Cause>,
    pub right: AnswerKey,
}

fn count(sheet: &[ChosenQuestion], answer: &AnswerKey) -> usize {
    sheet.iter().filter(|it| it.right == *answer).count()
}

/// Adds programs on which the models agree, until no answer is right too often. If the sheet is
/// short of its length because it may have no more errors, they make up the number.
pub(super) fn mix_in(sheet: &mut Vec<ChosenQuestion>, request: &QuizRequest) {
    let too_common = |sheet: &[ChosenQuestion]| {
        sheet.iter().rposition(|it| count(sheet, &it.right) > most_alike(sheet.len()))
    };
    let errors = count(sheet, &AnswerKey::Error);
    let wanted = request.questions.filter(|&it| it >= 3 && errors >= most_alike(it)).unwrap_or(0);
    let needs_more = |sheet: &[ChosenQuestion]| sheet.len() < wanted || too_common(sheet).is_some();
    if !needs_more(sheet) {
        return;
    }
    let mut shapes: Vec<Vec<u8>> = sheet.iter().map(|it| shape_of(&it.program)).collect();
    for (shape, agreed) in agreed_programs(&shapes, request) {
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
fn agreed_programs(shapes: &[Vec<u8>], request: &QuizRequest) -> Vec<(Vec<u8>, ChosenQuestion)> {
    let (quiz, seed) = (request.quiz_models(None), request.seed);
    let agreed = |index: u64| {
        let program = question::without_unused_definitions(&classroom::from_seed(seed, index));
        let program = question::polished(&program, seed.wrapping_add(index));
        let right = AnswerKey::of(&quiz.agreed_outcome(&program)?);
        Some((shape_of(&program), ChosenQuestion { program, cause: None, right }))
    };
    let mut found: Vec<_> = (0..POOL).into_par_iter().filter_map(agreed).collect();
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
