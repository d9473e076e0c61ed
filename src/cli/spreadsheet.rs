//! A class's answers, as spreadsheets, forms and Moodle export them, and tables for a spreadsheet to open.

use anyhow::{Result, anyhow, bail, ensure};
use evaldiff_render::{counted, visible};
use evaldiff_syntax::any_text_of;

use crate::cli::console;

/// A title or a blank line may come before the header.
const MAX_ROWS_BEFORE_HEADER: usize = 10;

/// What stands before a question's number in a header. Moodle has a column for the question, and a better one for the response.
const QUESTION_WORDS: [&str; 6] = ["response", "answer", "question", "q.", "q", ""];

/// A column with one of these in its title is about the marking, unless it is the only one for its question.
const SCORE_WORDS: [&str; 7] = ["total", "score", "points", "grade", "mark", "marks", "feedback"];

/// Moodle ends a table with this row.
const SUMMARY_ROW: &str = "Overall average";

pub struct Script {
    pub name: String,
    /// One for each question.
    pub answers: Vec<String>,
}

struct Row {
    line: u64,
    cells: Vec<String>,
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Up to its last cell that is not empty.
    fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

struct Layout {
    first_student: usize,
    names: Vec<usize>,
    answers: Vec<usize>,
    width: usize,
}

pub fn read(bytes: &[u8], questions: usize) -> Result<Vec<Script>> {
    let is_a_workbook = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0");
    ensure!(!is_a_workbook, "this is a workbook; save it as CSV");
    let text = any_text_of(bytes).map_err(|why| anyhow!(why))?;
    let rows = rows_of(&text)?;
    ensure!(!rows.is_empty(), "it is empty");
    let layout = Layout::of(&rows, questions)?;
    let script = |row: &Row| {
        ensure!(
            row.width() <= layout.width,
            "line {} has {}, and the table has {}; an answer with a comma in it needs quotes",
            row.line,
            counted(row.width(), "cell"),
            counted(layout.width, "column")
        );
        let parts: Vec<&str> =
            layout.names.iter().map(|&it| row.cell(it)).filter(|it| !it.is_empty()).collect();
        let name = if parts.is_empty() { format!("(line {})", row.line) } else { parts.join(" ") };
        Ok(Script {
            name,
            answers: layout.answers.iter().map(|&it| row.cell(it).to_owned()).collect(),
        })
    };
    ensure!(layout.first_student < rows.len(), "it has a header, and no students");
    rows[layout.first_student..]
        .iter()
        .filter(|row| row.cell(0) != SUMMARY_ROW)
        .map(script)
        .collect()
}

/// The rows that are neither empty nor a Markdown fence, with whichever separator makes the first of them widest.
fn rows_of(text: &str) -> Result<Vec<Row>> {
    let declared = text.lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
    let separators = declared.map_or(&b",;\t"[..], |it| &it.as_bytes()[..it.len().min(1)]);
    let split = |&separator: &u8| -> Result<Vec<Row>> {
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true).trim(csv::Trim::All).delimiter(separator);
        let mut rows = Vec::new();
        for record in
            builder.from_reader(text.as_bytes()).records().skip(usize::from(declared.is_some()))
        {
            let record = record?;
            // The reader's position is before any blank lines.
            let (start, line) =
                record.position().map_or((0, 1), |it| (it.byte() as usize, it.line()));
            let line = line
                + text.as_bytes()[start..].iter().take_while(|&&it| it == b'\n').count() as u64;
            rows.push(Row { line, cells: record.iter().map(str::to_owned).collect() });
        }
        rows.retain(|row| row.width() > usize::from(row.cell(0).starts_with("```")));
        Ok(rows)
    };
    let tables = separators.iter().rev().map(split).collect::<Result<Vec<_>>>()?;
    let breadth = |rows: &Vec<Row>| {
        rows.iter().take(2 * MAX_ROWS_BEFORE_HEADER).map(|row| row.cells.len()).sum::<usize>()
    };
    let rows = tables.into_iter().max_by_key(breadth).unwrap_or_default();
    let is_open = |row: &&Row| {
        text.matches('"').count() % 2 == 1 && row.cells.last().is_some_and(|it| it.contains('\n'))
    };
    if let Some(row) = rows.last().filter(is_open) {
        bail!("a quote on line {} is never closed", row.line);
    }
    Ok(rows)
}

/// The number in `Q3`, `Question 3: …`, `Response 3`, `3. …` or `3`, if this word comes before it.
fn number_after(word: &str, title: &str) -> Option<usize> {
    let title = title.to_lowercase();
    let rest = title.strip_prefix(word)?.trim_start_matches([' ', '#', '_', '-']);
    let (digits, after) =
        rest.split_at(rest.find(|it: char| !it.is_ascii_digit()).unwrap_or(rest.len()));
    let ends_there = after.is_empty() || !word.is_empty() || after.starts_with(['.', ')', ':']);
    digits.parse().ok().filter(|_| ends_there)
}

/// The word in a title such as `Réponse 1`.
fn word_before_one(title: &str) -> Option<String> {
    let word = title.strip_suffix('1')?.trim_end().to_lowercase();
    (!word.is_empty() && word != "error" && word.chars().all(char::is_alphabetic)).then_some(word)
}

fn is_about_a_score(title: &str) -> bool {
    title
        .to_lowercase()
        .split(|it: char| !it.is_alphabetic())
        .any(|word| SCORE_WORDS.contains(&word))
}

impl Layout {
    fn of(rows: &[Row], questions: usize) -> Result<Layout> {
        for (position, row) in rows.iter().enumerate().take(MAX_ROWS_BEFORE_HEADER) {
            let others = row
                .cells
                .iter()
                .filter_map(|title| word_before_one(title))
                .filter(|_| questions > 1);
            for word in QUESTION_WORDS.map(str::to_owned).into_iter().chain(others) {
                let numbers: Vec<Option<usize>> =
                    row.cells.iter().map(|title| number_after(&word, title)).collect();
                let column = |number: usize| {
                    let all = (0..numbers.len()).filter(|&at| numbers[at] == Some(number));
                    all.min_by_key(|&at| is_about_a_score(row.cell(at)))
                };
                let answers: Vec<usize> = (1..).map_while(column).collect();
                // A student's row may have the answers 1 and 2, but then it is no header.
                let is_header = if word.is_empty() {
                    answers.len() > 2 && answers.is_sorted()
                        || !answers.is_empty() && !name_columns(row, &answers).is_empty()
                } else if !QUESTION_WORDS.contains(&word.as_str()) {
                    answers.len() == questions && !is_about_a_score(&word)
                } else {
                    !answers.is_empty() && (row.width() > 1 || questions == 1)
                };
                if is_header {
                    ensure!(
                        answers.len() == questions,
                        "line {} has columns for {}, and this quiz has {questions}; give the options that the sheet was made with",
                        row.line,
                        counted(answers.len(), "question")
                    );
                    return Ok(Layout::with_header(rows, position, answers));
                }
            }
        }
        let width = rows.iter().map(Row::width).max().unwrap_or(0);
        let has_header = !name_columns(&rows[0], &[]).is_empty();
        let mut last: Vec<usize> =
            (0..rows[0].width()).filter(|&at| !is_about_a_score(rows[0].cell(at))).collect();
        last.drain(..last.len().saturating_sub(questions));
        if has_header
            && last.len() == questions
            && name_columns(&rows[0], &last) == name_columns(&rows[0], &[])
        {
            let first = visible(rows[0].cell(last[0]));
            console::note(&format!(
                "the columns have no numbers, so the answers are taken to start at `{first}`"
            ));
            return Ok(Layout::with_header(rows, 0, last));
        }
        ensure!(
            !has_header && width == questions + 1,
            "it has {}, and this quiz has {}; head them name, Q1, Q2 and so on",
            counted(width, "column"),
            counted(questions, "question")
        );
        Ok(Layout { first_student: 0, names: vec![0], answers: (1..width).collect(), width })
    }

    fn with_header(rows: &[Row], position: usize, answers: Vec<usize>) -> Layout {
        let header = &rows[position];
        let mut names = name_columns(header, &answers);
        if names.is_empty() {
            let is_other = |&column: &usize| {
                !answers.contains(&column) && !header.cell(column).to_lowercase().contains("time")
            };
            names.extend((0..header.cells.len()).find(is_other));
        }
        Layout { first_student: position + 1, names, answers, width: header.cells.len() }
    }
}

/// The columns that say who a student is, going by their titles.
fn name_columns(header: &Row, answers: &[usize]) -> Vec<usize> {
    let titled = |titles: &[&str]| {
        let is_it = |column: &usize| {
            let title: String = header
                .cell(*column)
                .to_lowercase()
                .chars()
                .filter(|it| it.is_alphanumeric())
                .collect();
            !answers.contains(column) && titles.contains(&title.as_str())
        };
        (0..header.cells.len()).find(is_it)
    };
    let parts = [
        titled(&["firstname", "givenname", "first"]),
        titled(&["lastname", "surname", "familyname", "last"]),
    ];
    let whole = titled(&["name", "fullname", "yourname", "student", "studentname"]);
    let other = || titled(&["email", "emailaddress", "username", "id", "studentid", "idnumber"]);
    match (parts, whole) {
        ([None, None], _) | ([None, _] | [_, None], Some(_)) => {
            Vec::from_iter(whole.or_else(other))
        }
        _ => parts.into_iter().flatten().collect(),
    }
}

/// With the mark by which Excel knows UTF-8.
pub fn written(rows: &[Vec<String>]) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::from("\u{feff}"));
    rows.iter().try_for_each(|row| writer.write_record(row))?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}
