//! A class's answers, as spreadsheets, forms, Moodle and Canvas export them, and tables for a spreadsheet to open.
//!
//! `rows` reads the cells, `layout` finds the columns by their `titles`, and `doubts` refuses what could be misread.

mod doubts;
mod examiner;
mod layout;
mod rows;
mod titles;

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use evaldiff_course::answer::Response;
use evaldiff_prose::{clip, visible};
pub use examiner::AnswerJudge;
use layout::ColumnLayout;
use rows::{Origin, Row, Table};

use crate::cli::{console, inputs};

/// Every question of a GIFT file says this.
const INSTRUCTION: &str = "what each program gives";

pub struct StudentAnswers {
    pub name: String,
    /// Such as `line 3`.
    pub place: String,
    /// One for each question.
    pub answers: Vec<String>,
}

pub fn read(bytes: &[u8], examiner: &AnswerJudge<'_>) -> Result<Vec<StudentAnswers>> {
    let table = if rows::is_a_workbook(bytes) {
        sheet_of_answers(rows::of_workbook(bytes)?, examiner)?
    } else {
        let file = inputs::decode(bytes);
        let text = inputs::undamaged(&file)
            .context("give the workbook itself, or save it as “CSV UTF-8”")?;
        // Answers can hold more semicolons or commas than there are between the cells, and titles cannot.
        let merit = |table: &Table| match ColumnLayout::find_header(table, examiner) {
            Some(header) => (true, table.rows[header].cells.len()),
            None => (
                false,
                table.rows.iter().filter(|it| it.cells.len() == examiner.questions() + 1).count(),
            ),
        };
        rows::of_csv(text)?.into_iter().rev().max_by_key(merit).context("it is empty")?
    };
    ensure!(!table.rows.is_empty(), "it is empty");
    let scripts = scripts_in(&table, examiner)?;
    ensure!(!scripts.is_empty(), "it has a header, and no students");
    doubts::check_class(&scripts, examiner)?;
    let mut first_places: HashMap<&str, &str> = HashMap::new();
    for StudentAnswers { name, place, .. } in &scripts {
        if let Some(earlier) = first_places.insert(name, place) {
            console::note(&format!("{name} is on {earlier} and again on {place}; each is marked"));
        }
    }
    Ok(scripts)
}

fn sheet_of_answers(mut sheets: Vec<Table>, examiner: &AnswerJudge<'_>) -> Result<Table> {
    sheets.retain(|sheet| !sheet.rows.is_empty());
    let name = |sheet: &Table| match &sheet.origin {
        Origin::Sheet { name } => quoted(name),
        Origin::Csv { .. } => String::new(),
    };
    let (mut headed, mut others): (Vec<Table>, Vec<Table>) =
        sheets.into_iter().partition(|it| ColumnLayout::find_header(it, examiner).is_some());
    if headed.is_empty() {
        std::mem::swap(&mut headed, &mut others);
    }
    if let [first, second, ..] = &headed[..] {
        bail!(
            "the sheets {} and {} may both hold answers; save each as a file of its own",
            name(first),
            name(second)
        );
    }
    for other in &others {
        console::note(&format!(
            "the sheet {} has no header of questions, and is not marked",
            name(other)
        ));
    }
    headed.pop().context("it is empty")
}

fn scripts_in(table: &Table, examiner: &AnswerJudge<'_>) -> Result<Vec<StudentAnswers>> {
    let layout = ColumnLayout::of(table, examiner)?;
    let (before, students) = table.rows.split_at(layout.header.map_or(0, |at| at + 1));
    let header = before.last();
    for row in before {
        let is_a_student = layout
            .answers
            .iter()
            .enumerate()
            .all(|(at, &column)| examiner.fits(at, row.cell(column)));
        let is_titled =
            header.is_some_and(|it| it.number == row.number) || titles::is_a_summary(row.cell(0));
        ensure!(
            !is_a_student || is_titled,
            "{} has answers, and is above the header",
            table.place(row)
        );
        if let Origin::Csv { separator } = table.origin {
            rows::check_quotes(row, separator, layout.width)?;
        }
    }
    let mut scripts: Vec<StudentAnswers> = Vec::new();
    // Exports that were pasted together have the header again.
    for row in students.iter().filter(|row| header.is_none_or(|it| it.cells != row.cells)) {
        let parts = layout.names.iter().map(|&it| row.cell(it)).filter(|it| !it.is_empty());
        let answers = layout.answers.iter().map(|&it| row.cell(it).to_owned()).collect();
        let mut script = StudentAnswers {
            name: parts.collect::<Vec<_>>().join(" "),
            place: table.place(row),
            answers,
        };
        if let Origin::Csv { separator } = table.origin {
            rows::check_quotes(row, separator, layout.width)?;
        }
        if is_a_summary(&script, row, &scripts, examiner)? {
            console::note(&format!("{} is no student's, and is left out", script.place));
            continue;
        }
        if let Origin::Csv { separator } = table.origin {
            doubts::check_cells(table, &layout, row, separator, examiner)?;
        }
        put_in_order(&mut script, row, &layout, examiner)?;
        if script.name.is_empty() {
            script.name = format!("({})", script.place);
        }
        scripts.push(script);
    }
    Ok(scripts)
}

/// Whether a row holds totals or the key. Where it could be a student's too, that is an error.
fn is_a_summary(
    script: &StudentAnswers,
    row: &Row,
    above: &[StudentAnswers],
    examiner: &AnswerJudge<'_>,
) -> Result<bool> {
    let StudentAnswers { name, place, answers } = script;
    let is_nameless = name.is_empty()
        || titles::is_a_number(name)
            && !above.last().is_some_and(|it| titles::is_a_number(&it.name));
    let first_cell = row.cells.iter().find(|it| !it.is_empty());
    let label = first_cell.filter(|it| is_nameless && !answers.contains(it)).unwrap_or(name);
    if titles::is_a_summary(label) && !titles::may_be_a_person(label) {
        return Ok(true);
    }
    let fitting = answers.iter().enumerate().filter(|(at, text)| examiner.fits(*at, text)).count();
    if !answers.iter().all(|it| titles::is_a_number(it)) || 2 * fitting > answers.len() {
        return Ok(false);
    }
    let counts = |is_counted: &dyn Fn(usize, &Response) -> bool| {
        answers.iter().enumerate().all(|(at, total)| {
            let counted =
                above.iter().filter(|it| is_counted(at, &examiner.judge(at, &it.answers[at])));
            *total == counted.count().to_string()
        })
    };
    let is_a_tally = above.len() > 1
        && answers.len() > 1
        && (counts(&|at, it| it.includes(examiner.scheme.questions[at].right))
            || counts(&|_, it| *it != Response::Blank));
    ensure!(
        !(is_a_tally || titles::is_a_summary(label) || is_nameless && !above.is_empty()),
        "{place} looks like a row of totals; remove it, or if it is a student's, give a fuller name and put it first"
    );
    Ok(false)
}

/// Moodle may put each question's text before its response, and a course may have set them in any order.
fn put_in_order(
    script: &mut StudentAnswers,
    row: &Row,
    layout: &ColumnLayout,
    examiner: &AnswerJudge<'_>,
) -> Result<()> {
    let mut ordered: Vec<Option<String>> = vec![None; script.answers.len()];
    for (position, (&column, answer)) in layout.answers.iter().zip(&script.answers).enumerate() {
        ensure!(
            !answer.contains(INSTRUCTION),
            "{} has the questions' text in place of answers; in Moodle, download the responses with “response” ticked",
            script.place
        );
        let text = column.checked_sub(1).map_or("", |before| row.cell(before));
        let shown =
            if text.contains(INSTRUCTION) { examiner.questions_in(text) } else { vec![position] };
        let Some(question) = shown.into_iter().find(|&it| ordered[it].is_none()) else {
            bail!(
                "on {}, question {} is not on this sheet, or comes twice; is --sheet the quiz that the class took?",
                script.place,
                position + 1
            );
        };
        ordered[question] = Some(answer.clone());
    }
    script.answers = ordered.into_iter().flatten().collect();
    Ok(())
}

fn quoted(text: &str) -> String {
    format!("`{}`", clip(&visible(text), 40))
}

/// With the mark by which Excel knows UTF-8.
pub fn written(rows: &[Vec<String>]) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::from("\u{feff}"));
    rows.iter().try_for_each(|row| writer.write_record(row))?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}
