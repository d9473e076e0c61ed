//! A class's answers, as spreadsheets, forms, Moodle and Canvas export them, and tables for a spreadsheet to open.
//!
//! `rows` reads the cells, `layout` finds the columns by their `titles`, and `validation` refuses what could be misread.

mod judge;
mod layout;
mod rows;
mod titles;
mod validation;

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use evaldiff_course::answer::JudgedResponse;
use evaldiff_prose::{clip, visible};
use itertools::Itertools;
pub use judge::AnswerJudge;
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

pub fn read(bytes: &[u8], judge: &AnswerJudge) -> Result<Vec<StudentAnswers>> {
    let table = if rows::is_a_workbook(bytes) {
        sheet_of_answers(rows::of_workbook(bytes)?, judge)?
    } else {
        let file = inputs::decode(bytes);
        let text = inputs::undamaged(&file)
            .context("give the workbook itself, or save it as “CSV UTF-8”")?;
        // Answers can hold more semicolons or commas than there are between the cells, and titles cannot.
        let has_usual_length = |row: &&Row| row.cells.len() == judge.questions() + 1;
        let merit = |table: &Table| match ColumnLayout::find_header(table, judge) {
            Some(header) => (true, table.rows[header].cells.len()),
            None => (false, table.rows.iter().filter(has_usual_length).count()),
        };
        rows::of_csv(text)?.into_iter().rev().max_by_key(merit).context("it is empty")?
    };
    ensure!(!table.rows.is_empty(), "it is empty");
    let class = students_in(&table, judge)?;
    ensure!(!class.is_empty(), "it has a header, and no students");
    validation::check_class(&class, judge)?;
    let mut first_places: HashMap<&str, &str> = HashMap::new();
    for StudentAnswers { name, place, .. } in &class {
        if let Some(earlier) = first_places.insert(name, place) {
            console::note(format!("{name} is on {earlier} and again on {place}; each is marked"));
        }
    }
    Ok(class)
}

fn sheet_of_answers(mut sheets: Vec<Table>, judge: &AnswerJudge) -> Result<Table> {
    sheets.retain(|sheet| !sheet.rows.is_empty());
    let name = |sheet: &Table| match &sheet.origin {
        Origin::Sheet { name } => quoted(name),
        Origin::Csv { .. } => String::new(),
    };
    let (mut headed, mut others): (Vec<Table>, Vec<Table>) =
        sheets.into_iter().partition(|it| ColumnLayout::find_header(it, judge).is_some());
    if headed.is_empty() {
        std::mem::swap(&mut headed, &mut others);
    }
    if let [first, second, ..] = &headed[..] {
        let (first, second) = (name(first), name(second));
        bail!(
            "the sheets {first} and {second} may both hold answers; save each as a file of its own"
        );
    }
    for other in others.iter().map(name) {
        console::note(format!("the sheet {other} has no header of questions, and is not marked"));
    }
    headed.pop().context("it is empty")
}

fn students_in(table: &Table, judge: &AnswerJudge) -> Result<Vec<StudentAnswers>> {
    let layout = ColumnLayout::of(table, judge)?;
    let (before, students) = table.rows.split_at(layout.header.map_or(0, |at| at + 1));
    let header = before.last();
    let answers_in =
        |row: &Row| layout.answers.iter().map(|&it| row.cell(it).to_owned()).collect_vec();
    for row in before {
        let is_a_student = judge.count_fitting(answers_in(row)) == layout.answers.len();
        let is_titled =
            header.is_some_and(|it| it.number == row.number) || titles::is_a_summary(row.cell(0));
        let place = table.place(row);
        ensure!(!is_a_student || is_titled, "{place} has answers, and is above the header");
        rows::check_quotes(table, row, layout.width)?;
    }
    let mut class: Vec<StudentAnswers> = Vec::new();
    // Exports that were pasted together have the header again.
    for row in students.iter().filter(|row| header.is_none_or(|it| it.cells != row.cells)) {
        let name =
            layout.names.iter().map(|&it| row.cell(it)).filter(|it| !it.is_empty()).join(" ");
        let mut student =
            StudentAnswers { name, place: table.place(row), answers: answers_in(row) };
        rows::check_quotes(table, row, layout.width)?;
        if is_a_summary(&student, row, &class, judge)? {
            console::note(format!("{} is no student's, and is left out", student.place));
            continue;
        }
        validation::check_cells(table, &layout, row, judge)?;
        put_in_order(&mut student, row, &layout, judge)?;
        if student.name.is_empty() {
            student.name = format!("({})", student.place);
        }
        class.push(student);
    }
    Ok(class)
}

/// Whether a row holds totals or the key. Where it could be a student's too, that is an error.
fn is_a_summary(
    student: &StudentAnswers,
    row: &Row,
    above: &[StudentAnswers],
    judge: &AnswerJudge,
) -> Result<bool> {
    let StudentAnswers { name, place, answers } = student;
    let is_nameless = name.is_empty()
        || titles::is_a_number(name)
            && !above.last().is_some_and(|it| titles::is_a_number(&it.name));
    let first_cell = row.cells.iter().find(|it| !it.is_empty());
    let label = first_cell.filter(|it| is_nameless && !answers.contains(it)).unwrap_or(name);
    if titles::is_a_summary(label) && !titles::may_be_a_person(label) {
        return Ok(true);
    }
    let fitting = judge.count_fitting(answers);
    if !answers.iter().all(|it| titles::is_a_number(it)) || 2 * fitting > answers.len() {
        return Ok(false);
    }
    let counts = |is_counted: &dyn Fn(usize, &JudgedResponse) -> bool| {
        answers.iter().enumerate().all(|(at, total)| {
            let counted =
                above.iter().filter(|it| is_counted(at, &judge.response(at, &it.answers[at])));
            *total == counted.count().to_string()
        })
    };
    let counts_the_class = above.len() > 1
        && answers.len() > 1
        && (counts(&|at, it| it.includes(judge.scheme.questions[at].right))
            || counts(&|_, it| *it != JudgedResponse::Blank));
    ensure!(
        !(counts_the_class || titles::is_a_summary(label) || is_nameless && !above.is_empty()),
        "{place} looks like a row of totals; remove it, or if it is a student's, give a fuller name and put it first"
    );
    Ok(false)
}

/// Moodle may put each question's text before its response, and a course may have set them in any order.
fn put_in_order(
    student: &mut StudentAnswers,
    row: &Row,
    layout: &ColumnLayout,
    judge: &AnswerJudge,
) -> Result<()> {
    let place = &student.place;
    let mut ordered: Vec<Option<String>> = vec![None; student.answers.len()];
    for (position, (&column, answer)) in layout.answers.iter().zip(&student.answers).enumerate() {
        ensure!(
            !answer.contains(INSTRUCTION),
            "{place} has the questions' text in place of answers; in Moodle, download the responses with “response” ticked"
        );
        let text = column.checked_sub(1).map_or("", |before| row.cell(before));
        let shown =
            if text.contains(INSTRUCTION) { judge.questions_in(text) } else { vec![position] };
        let Some(question) = shown.into_iter().find(|&it| ordered[it].is_none()) else {
            bail!(
                "on {place}, question {} is not on this sheet, or comes twice; is --sheet the quiz that the class took?",
                position + 1
            );
        };
        ordered[question] = Some(answer.clone());
    }
    student.answers = ordered.into_iter().flatten().collect();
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
