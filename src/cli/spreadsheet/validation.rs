//! Signs that cells are not what their columns say. Each is refused, since it would give wrong marks.

use anyhow::{Result, bail, ensure};
use evaldiff_course::answer::JudgedResponse;
use evaldiff_prose::counted;

use super::layout::{ColumnLayout, WHICH_EXPORT};
use super::rows::{Origin, Row, Table};
use super::titles::{self, NumberedTitle};
use super::{AnswerJudge, StudentAnswers, quoted};

/// An answer that lacks its quotes is looked for in this many cells at most.
const MAX_PIECES: usize = 6;

/// With fewer students, answers may fit another question by chance.
const MIN_WITNESSES: usize = 3;

/// Only in a CSV file can a stray or missing separator move the cells.
pub fn check_cells(
    table: &Table,
    layout: &ColumnLayout,
    row: &Row,
    judge: &AnswerJudge,
) -> Result<()> {
    let Origin::Csv { separator } = table.origin else { return Ok(()) };
    let name = match separator {
        ',' => "comma",
        ';' => "semicolon",
        _ => "separator",
    };
    let (place, cells) = (table.place(row), row.cells.len());
    let header = layout.header.map(|at| &table.rows[at]);
    let (has, needs) = (counted(cells, "cell"), counted(layout.width, "column"));
    let sizes = format!("{place} has {has}, and the table has {needs}");
    ensure!(
        row.width() <= layout.width && cells <= layout.usual_cells.max(layout.width),
        "{sizes}; a cell with a {name} in it needs quotes"
    );
    ensure!(
        cells >= header.map_or(layout.width, Row::width),
        "{sizes}; an empty cell needs its {name} too, and a row that is no student's must go"
    );
    // A row of the right length may still have one cell too many, and lack an empty last one.
    let is_filled_by_the_export = |column: usize| {
        let title = header.map_or("", |it| it.cell(column));
        titles::is_about_a_score(title)
            || !layout.answers.contains(&column) && NumberedTitle::of(title).is_some()
    };
    let question_in = |column: usize| layout.answers.iter().position(|&it| it == column);
    let is_stray = |column: usize| {
        question_in(column)
            .is_some_and(|it| judge.response(it, row.cell(column)) == JudgedResponse::Unreadable)
    };
    // No piece of a cut cell is empty, or has quotes of its own.
    let may_be_a_piece = |column: usize| {
        let text = row.cell(column);
        !text.is_empty() && !row.source.contains(&format!("{separator}\"{text}\""))
    };
    let end = layout.answers.iter().max().map_or(0, |last| last + 1);
    let fitting = |from: usize, shift: usize| {
        let later = layout.answers.iter().enumerate().filter(|&(_, &column)| column >= from);
        later.filter(|&(question, column)| judge.fits(question, row.cell(column + shift))).count()
    };
    let mut suspects = Vec::new();
    for &column in layout.names.iter().chain(&layout.answers) {
        let question = question_in(column);
        for shift in (1..MAX_PIECES).take_while(|shift| may_be_a_piece(column + shift)) {
            let joined = row.cells[column..=column + shift].join(&separator.to_string());
            let is_whole = !is_filled_by_the_export(column + shift)
                && question.is_some_and(|it| judge.fits(it, &joined));
            let overflows = cells > layout.width
                || !is_filled_by_the_export(end) && !row.cell(end - 1 + shift).is_empty();
            let closes_a_bracket = depth(row.cell(column)) > 0 && depth(&joined) == 0;
            let splits_a_name = question.is_none() && is_stray(column + shift);
            if closes_a_bracket || is_whole || overflows || splits_a_name {
                let gain = (usize::from(is_whole) + fitting(column + 1, shift))
                    .saturating_sub(fitting(column, 0));
                if closes_a_bracket || gain > 0 {
                    suspects.push(((closes_a_bracket, gain), joined));
                }
            }
        }
    }
    match suspects.iter().rev().max_by_key(|(likelihood, _)| likelihood) {
        Some((_, joined)) => bail!(
            "on {place}, {} looks like one cell that is cut at a {name}; put it in quotes, or if it is not, save the table as a workbook",
            quoted(joined)
        ),
        None => Ok(()),
    }
}

/// How many more brackets it opens than it closes.
fn depth(text: &str) -> isize {
    text.chars().map(|c| isize::from("([{".contains(c)) - isize::from(")]}".contains(c))).sum()
}

pub fn check_class(class: &[StudentAnswers], judge: &AnswerJudge) -> Result<()> {
    let questions = 0..judge.questions();
    let written = || {
        let cells = class.iter().flat_map(|student| student.answers.iter().enumerate());
        cells.filter(|(_, text)| !["", "-"].contains(&text.as_str()))
    };
    let is_a_mark = |text: &str| {
        titles::is_a_number(text) && text.replace(',', ".").parse().is_ok_and(|it: f64| it <= 1.0)
    };
    let fitting = written().filter(|(question, text)| judge.fits(*question, text)).count();
    ensure!(
        written().count() < MIN_WITNESSES
            || 2 * fitting >= written().count()
            || !written().all(|(_, text)| is_a_mark(text)),
        "from {} on, the answers are all from 0 to 1, so they look like marks; {WHICH_EXPORT}",
        class[0].place
    );
    let witnesses = |column: usize, question: usize| {
        class.iter().filter(|it| judge.fits(question, &it.answers[column])).count()
    };
    let misplaced = |column: usize| {
        let own = witnesses(column, column);
        let is_likelier = |&other: &usize| {
            let count = witnesses(column, other);
            count >= MIN_WITNESSES && 2 * count > class.len() && count > 4 * own
        };
        (4 * own < class.len()).then(|| Some((column, questions.clone().find(is_likelier)?)))?
    };
    if let Some((column, other)) = questions.clone().filter_map(misplaced).nth(1) {
        bail!(
            "from {} on, the answers to question {} fit question {} far better; put the columns in the sheet's order, or in Moodle, download the responses with the question text",
            class[0].place,
            column + 1,
            other + 1
        );
    }
    Ok(())
}
