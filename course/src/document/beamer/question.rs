//! The slide with a program and its question, on which the outcomes appear at the next click.

use evaldiff_prose::{Prose, counted};
use itertools::Itertools;

use super::canvas::{self, Area, GAP, HEIGHT, WIDTH};
use super::code::{self, LEAST_SCALE, ROW};
use super::text::{self, Piece};
use crate::document::{CodeRow, QuestionSlide, latex};

const QUESTION: &str = "What does this give?";

/// The sizes of code to try, from 12 points down.
const SCALES: [f64; 6] = [1.2, 1.1, 1.0, 0.9, 0.8, LEAST_SCALE];
/// Text beside the code needs a column this wide.
const LEAST_TEXT_WIDTH: f64 = 150.0;

/// A program that does not fit one slide is cut into parts, and the middle ones may be left out.
const ROWS_PER_SLIDE: usize = 21;
const MAX_SLIDES_OF_CODE: usize = 4;

/// Which of the texts are on the slide with the code. The others get slides before and after it.
#[derive(Clone, Copy)]
struct Sharing {
    introduction: bool,
    outcomes: bool,
}

pub(super) fn bodies(slide: &QuestionSlide) -> Vec<String> {
    let rows = code::wrapped(&slide.code, WIDTH);
    let choices = [(true, true), (true, false), (false, true), (false, false)]
        .map(|(introduction, outcomes)| Sharing { introduction, outcomes });
    let fitting = |rows: &[CodeRow], choices: &[Sharing]| {
        choices.iter().find_map(|&sharing| Some((sharing, with_code(slide, rows, sharing)?)))
    };
    let mut earlier_code = Vec::new();
    let asking = fitting(&rows, &choices).or_else(|| {
        let mut parts = parts_of(&rows);
        let last = parts.pop()?;
        let alone = |part: &Vec<CodeRow>| code::listing(part, &[], Area::WHOLE, LEAST_SCALE);
        earlier_code = parts.iter().map(|part| canvas::body(&alone(part))).collect();
        fitting(&last, &choices)
    });
    let Some((sharing, body)) = asking else { return earlier_code };
    let before = (!sharing.introduction).then(|| text::paginated(&introduction(slide, WIDTH)));
    let after = (!sharing.outcomes).then(|| text::bodies(&[&slide.outcomes]));
    [before.unwrap_or_default(), earlier_code, vec![body], after.unwrap_or_default()].concat()
}

/// Parts of about the same length. The last always stays, since it has the calls that give the outcome.
fn parts_of(rows: &[CodeRow]) -> Vec<Vec<CodeRow>> {
    let count = rows.len().div_ceil(ROWS_PER_SLIDE).max(1);
    let length = rows.len().div_ceil(count).max(1);
    let mut parts = rows.chunks(length).map(<[_]>::to_vec).collect_vec();
    if parts.len() > MAX_SLIDES_OF_CODE {
        let middle = parts.drain(MAX_SLIDES_OF_CODE - 1..parts.len() - 1).flatten();
        let lines = middle.filter_map(|row| row.line).dedup().count();
        let text = format!("({} not shown.)", counted(lines, "line"));
        parts[MAX_SLIDES_OF_CODE - 2].push(CodeRow { line: None, text });
    }
    parts
}

fn introduction(slide: &QuestionSlide, room: f64) -> Vec<Piece> {
    slide.introduction.iter().flat_map(|it| text::paragraph(it, room)).collect()
}

/// The code as large as it can be, with the text beside it or below it, if they fit at all.
fn with_code(slide: &QuestionSlide, rows: &[CodeRow], sharing: Sharing) -> Option<String> {
    SCALES.into_iter().find_map(|scale| {
        let (width, height) = (code::natural_width(rows) * scale, rows.len() as f64 * ROW * scale);
        if width > WIDTH || height > HEIGHT {
            return None;
        }
        let layouts = [Area::WHOLE.split_top(height, GAP), Area::WHOLE.split_left(width)];
        layouts.into_iter().filter(|(_, rest)| rest.width >= LEAST_TEXT_WIDTH).find_map(
            |(area, rest)| {
                let text = question_and_answer(slide, sharing, rest)?;
                Some(canvas::body(&(code::listing(rows, &[], area, scale) + &text)))
            },
        )
    })
}

fn question_and_answer(slide: &QuestionSlide, sharing: Sharing, area: Area) -> Option<String> {
    let mut question = introduction(slide, area.width);
    let asks = slide.introduction.iter().any(|it| it.bare().contains(['?', '？']));
    if !sharing.introduction {
        question.clear();
    }
    if !(sharing.introduction && asks) {
        question.extend(text::paragraph(&Prose::strong(QUESTION), area.width));
    }
    let link = slide.link.as_ref().and_then(latex::block);
    question.extend(link.map(|latex| Piece { latex, height: ROW }));
    let answer = sharing.outcomes.then(|| text::pieces(&slide.outcomes, area.width));
    if text::height(&question) + answer.as_deref().map_or(0.0, text::height) > area.height {
        return None;
    }
    // `\visible`, since a deck may show what `\uncover` covers in grey, and give the answer away.
    let answer = answer.map(|it| format!("\\visible<2->{{\\vbox{{{}}}}}", text::joined(&it)));
    Some(area.filled_with(&(text::joined(&question) + &answer.unwrap_or_default())))
}
