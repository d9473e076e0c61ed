//! Which row of a table is its header, and which columns hold the names and the answers.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use evaldiff_course::answer::JudgedResponse;
use evaldiff_prose::counted;

use super::rows::{Row, Table};
use super::titles::NameColumnRank::{self, Asked, Family, Given, Identifier, Whole};
use super::titles::{self, NumberedTitle};
use super::{AnswerJudge, INSTRUCTION, quoted};
use crate::cli::console;

/// A title or some settings may come before the header.
const MAX_ROWS_BEFORE_HEADER: usize = 20;

/// This many rows are looked at to see what a column holds.
const SAMPLE: usize = 50;

pub const WHICH_EXPORT: &str = "in Moodle, download Results > Responses, and not Results > Grades";

pub struct ColumnLayout {
    /// Its position among the rows.
    pub header: Option<usize>,
    pub names: Vec<usize>,
    /// One for each question.
    pub answers: Vec<usize>,
    pub width: usize,
    /// How many cells every student's row has at least. Some programs end each with a separator.
    pub usual_cells: usize,
}

/// The columns of one series, such as `Response 1`, `Response 2`, by their numbers.
type ColumnSeries = BTreeMap<usize, Vec<usize>>;

impl ColumnLayout {
    /// The position of the first row that has titles.
    pub fn find_header(table: &Table, judge: &AnswerJudge) -> Option<usize> {
        let rows = || table.rows.iter().take(MAX_ROWS_BEFORE_HEADER);
        let has_a_name = |row: &Row| row.cells.iter().any(|it| NameColumnRank::of(it).is_some());
        let has_numbers = |row: &Row| {
            let is_telling = |(words, series): (&String, &ColumnSeries)| match words.as_str() {
                // A student's row may have the answers 1 and 2.
                "" => {
                    has_a_name(row)
                        || series.values().flatten().all(|&it| !titles::is_a_number(row.cell(it)))
                }
                _ => {
                    titles::is_a_question(words) || titles::is_a_response(words) || series.len() > 1
                }
            };
            row.width() > 1 && series_in(row, judge).iter().any(is_telling)
        };
        let is_wide = |row: &Row| row.width() > judge.questions();
        rows()
            .position(has_numbers)
            .or_else(|| rows().position(|row| has_a_name(row) && is_wide(row)))
    }

    pub fn of(table: &Table, judge: &AnswerJudge) -> Result<ColumnLayout> {
        let Some(position) = ColumnLayout::find_header(table, judge) else {
            return ColumnLayout::without_header(table, judge);
        };
        let (header, students) = (&table.rows[position], &table.rows[position + 1..]);
        let place = table.place(header);
        ensure!(!students.is_empty(), "it has a header, and no students");
        let has_text = |column: usize| students.iter().any(|row| !row.cell(column).is_empty());
        let is_a_canvas_question =
            |it: &String| it.contains(INSTRUCTION) && titles::after_canvas_id(it).is_some();
        let answers = match by_program(header, judge) {
            Some(columns) => columns,
            None if header.cells.iter().any(is_a_canvas_question) => bail!(
                "on {place}, a question is not on this sheet, or is missing; is --sheet the quiz that the class took?"
            ),
            None if series_in(header, judge).is_empty() => by_elimination(header, judge, &place)?,
            None => by_number(header, students, judge, &place)?,
        };
        let others = || (0..header.cells.len()).filter(|column| !answers.contains(column));
        let titled = |rank: NameColumnRank| {
            others().find(|&it| NameColumnRank::of(header.cell(it)) == Some(rank) && has_text(it))
        };
        let [given, family] = [Given, Family].map(titled);
        let is_plain = |&column: &usize| {
            let title = header.cell(column);
            has_text(column)
                && !titles::is_about_a_score(title)
                && !titles::is_bookkeeping(title)
                && NumberedTitle::of(title).is_none()
        };
        let names = match (given.zip(family), titled(Whole).or(titled(Asked))) {
            (Some((given, family)), _) => vec![given, family],
            // In German, `Name` is the family's.
            (None, Some(whole)) => given.into_iter().chain([whole]).collect(),
            _ => {
                Vec::from_iter(given.or(family).or(titled(Identifier)).or(others().find(is_plain)))
            }
        };
        let (width, usual_cells) = (header.cells.len(), fewest_cells(students));
        Ok(ColumnLayout { header: Some(position), names, answers, width, usual_cells })
    }

    fn without_header(table: &Table, judge: &AnswerJudge) -> Result<ColumnLayout> {
        let (first, questions) = (&table.rows[0], judge.questions());
        let widest = table.rows.iter().map(Row::width).max().unwrap_or(0);
        let width = widest.max(first.cells.len().min(questions + 1));
        ensure!(
            width == questions + 1,
            "it has {} and no header, and this quiz has {}; head them name, Q1, Q2 and so on",
            counted(width, "column"),
            counted(questions, "question")
        );
        let counts_up = (1..=questions).all(|number| first.cell(number) == number.to_string());
        let has_only_titles = (0..questions)
            .all(|at| judge.response(at, first.cell(at + 1)) == JudgedResponse::Unreadable);
        ensure!(
            !has_only_titles && (!counts_up || judge.fits(0, first.cell(1))),
            "{} may be a header or a student; head the columns name, Q1, Q2 and so on",
            table.place(first)
        );
        let (answers, usual_cells) = ((1..width).collect(), fewest_cells(&table.rows));
        Ok(ColumnLayout { header: None, names: vec![0], answers, width, usual_cells })
    }
}

fn fewest_cells(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.cells.len()).min().unwrap_or(0)
}

/// Those that start at 1, by the words before their numbers. An answer such as `error on line 1` is no title.
fn series_in(row: &Row, judge: &AnswerJudge) -> BTreeMap<String, ColumnSeries> {
    let mut all: BTreeMap<String, ColumnSeries> = BTreeMap::new();
    for (column, title) in row.cells.iter().enumerate() {
        if let Some(NumberedTitle { series, number }) = NumberedTitle::of(title)
            && (title.bytes().all(|it| it.is_ascii_digit())
                || titles::is_a_response(&series)
                || judge.response(0, title) == JudgedResponse::Unreadable)
        {
            all.entry(series).or_default().entry(number).or_default().push(column);
        }
    }
    all.retain(|words, series| {
        let is_known = titles::is_a_question(words) || titles::is_a_response(words);
        is_known || series.contains_key(&1) && series.len() >= judge.questions().min(2)
    });
    all
}

/// Canvas, and some forms, have each question's whole text as its title.
fn by_program(header: &Row, judge: &AnswerJudge) -> Option<Vec<usize>> {
    let mut unused: Vec<usize> = (0..header.cells.len()).collect();
    let column = |question: usize| {
        let shows_it =
            |&column: &usize| judge.questions_in(header.cell(column)).contains(&question);
        let position = unused.iter().position(shows_it)?;
        Some(unused.remove(position))
    };
    (0..judge.questions()).map(column).collect()
}

fn by_number(
    header: &Row,
    students: &[Row],
    judge: &AnswerJudge,
    place: &str,
) -> Result<Vec<usize>> {
    let (mut all, questions) = (series_in(header, judge), judge.questions());
    for series in all.values_mut() {
        series.retain(|_, columns| {
            columns.retain(|&it| !titles::has_a_maximum(header.cell(it)));
            // `Q1 (2 points)` may hold the answers, but not beside a plain `Q1`.
            if columns.iter().any(|&it| !titles::is_about_a_score(header.cell(it))) {
                columns.retain(|&it| !titles::is_about_a_score(header.cell(it)));
            }
            !columns.is_empty()
        });
    }
    all.retain(|words, series| !series.is_empty() && !titles::is_about_a_score(words));
    ensure!(!all.is_empty(), "the columns on {place} hold marks, and no answers; {WHICH_EXPORT}");
    let has_an_answer = |series: &ColumnSeries| {
        let is_read = |(number, columns): (&usize, &Vec<usize>)| {
            let mut cells = students.iter().take(SAMPLE).map(|row| row.cell(columns[0]));
            (1..=questions).contains(number)
                && cells
                    .any(|it| matches!(judge.response(number - 1, it), JudgedResponse::Given(_)))
        };
        series.iter().any(is_read)
    };
    // Beside `Answer 1`, a `Question 1` that holds answers may be the students', and the other the key.
    if all.keys().any(|words| titles::is_a_response(words)) {
        all.retain(|words, series| {
            titles::is_a_response(words) || titles::is_a_question(words) && has_an_answer(series)
        });
    }
    if all.values().any(has_an_answer) {
        all.retain(|_, series| has_an_answer(series));
    }
    let rivals: Vec<usize> =
        all.values().filter_map(|series| Some(series.values().next()?[0])).collect();
    let series = all.into_values().next().unwrap_or_default();
    if let Some([a, b, ..]) =
        [&rivals].into_iter().chain(series.values()).map(Vec::as_slice).find(|it| it.len() > 1)
    {
        let [a, b] = [a, b].map(|&column| quoted(header.cell(column)));
        bail!(
            "on {place}, both {a} and {b} may head a question's answers; remove the columns that hold none"
        );
    }
    ensure!(
        series.len() == questions,
        "{place} has columns for {}, and this quiz has {questions}; is --sheet the quiz that the class took?",
        counted(series.len(), "question")
    );
    let column = |number: usize| match series.get(&number) {
        Some(columns) => Ok(columns[0]),
        None => bail!("{place} has no column for question {number}; head them Q1, Q2 and so on"),
    };
    (1..=questions).map(column).collect()
}

fn by_elimination(header: &Row, judge: &AnswerJudge, place: &str) -> Result<Vec<usize>> {
    let has_a_family_name = header.cells.iter().any(|it| NameColumnRank::of(it) == Some(Family));
    let may_hold_answers = |&column: &usize| {
        let title = header.cell(column);
        let is_a_name = NameColumnRank::of(title)
            .is_some_and(|it| it != Given || has_a_family_name || column == 0);
        titles::after_canvas_id(title).is_some()
            || !title.is_empty()
                && !is_a_name
                && !titles::is_about_a_score(title)
                && !titles::is_bookkeeping(title)
    };
    let answers: Vec<usize> = (0..header.width()).filter(may_hold_answers).collect();
    ensure!(
        answers.len() == judge.questions(),
        "{place} has {} that may hold answers, and this quiz has {}; head them Q1, Q2 and so on",
        counted(answers.len(), "column"),
        counted(judge.questions(), "question")
    );
    let first = quoted(header.cell(answers[0]));
    console::note(format!(
        "the columns have no numbers, so the answers are taken to start at {first}"
    ));
    Ok(answers)
}
