//! The rows of a CSV file, or of each sheet of a workbook.

use std::collections::BTreeMap;
use std::io::Cursor;

use anyhow::{Context, Result, ensure};
use calamine::{Data, Reader, Sheets};
use evaldiff_syntax::MAX_INPUT_BYTES;

use super::INSTRUCTION;

/// A cell further to the right is no part of a class's table.
const MAX_COLUMNS: u32 = 2_000;

pub struct Row {
    /// Its line in a CSV file, or its row in a sheet.
    pub number: u64,
    pub cells: Vec<String>,
    /// Its text in a CSV file.
    pub source: String,
}

pub struct Table {
    /// None of them is empty.
    pub rows: Vec<Row>,
    pub origin: Origin,
}

pub enum Origin {
    Csv { separator: char },
    Sheet { name: String },
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Up to its last cell that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

impl Table {
    pub fn place(&self, row: &Row) -> String {
        let noun = if matches!(self.origin, Origin::Csv { .. }) { "line" } else { "row" };
        format!("{noun} {}", row.number)
    }
}

pub fn is_a_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The table that each separator makes of the text, unless its first line declares one.
pub fn of_csv(text: &str) -> Result<Vec<Table>> {
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
    let declared = text.lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
    let separators = declared.map_or(&b",;\t"[..], |it| &it.as_bytes()[..it.len().min(1)]);
    let split = |&separator: &u8| -> Result<Table> {
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true).trim(csv::Trim::All).delimiter(separator);
        let mut reader = builder.from_reader(text.as_bytes());
        let mut record = csv::StringRecord::new();
        let mut rows = Vec::new();
        while reader.read_record(&mut record)? {
            // The record's position is before any blank lines.
            let (start, line) =
                record.position().map_or((0, 1), |it| (it.byte() as usize, it.line()));
            let padded = text.get(start..reader.position().byte() as usize).unwrap_or_default();
            let number = line + (padded.len() - padded.trim_start_matches('\n').len()) as u64;
            let cells = record.iter().map(str::to_owned).collect();
            let row = Row { number, cells, source: padded.trim_matches('\n').to_owned() };
            // A table that was pasted from a chat has fences around it.
            let is_markup = row.cell(0).starts_with("```") || number == 1 && declared.is_some();
            rows.extend((row.width() > 0 && !is_markup).then_some(row));
        }
        Ok(Table { rows, origin: Origin::Csv { separator: separator.into() } })
    };
    separators.iter().map(split).collect()
}

/// The CSV library accepts a quote anywhere, and so may join two cells or two students.
pub fn check_quotes(table: &Table, row: &Row, columns: usize) -> Result<()> {
    let Origin::Csv { separator } = table.origin else { return Ok(()) };
    let line = row.number;
    let mut rest = row.source.as_str();
    for column in 0..row.cells.len() {
        let is_quoted = rest.starts_with('"');
        let mut is_open = false;
        let ends_the_cell = |c: char| {
            is_open ^= is_quoted && c == '"';
            c == separator && !is_open
        };
        let (cell, after) = rest.split_once(ends_the_cell).unwrap_or((rest, ""));
        let inside = cell.trim_end().strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        let is_well_formed = inside.is_some_and(|it| !it.replace("\"\"", "").contains('"'));
        ensure!(
            !is_quoted || is_well_formed || !is_open && !cell.contains([separator, '\n']),
            "a quote on line {line} is never closed where its cell ends"
        );
        // Two stray quotes in one column leave a row of the right length, with a whole row's separators in that cell.
        let separators = |text: &str| text.matches(separator).count();
        let last_line = cell.rsplit_once('\n').map(|(_, last)| last);
        ensure!(
            last_line.is_none_or(|it| separators(it) < column)
                || separators(cell) + 1 < columns
                || cell.contains(INSTRUCTION),
            "a quote on line {line} is closed only in a later row, which would be lost"
        );
        rest = after;
    }
    Ok(())
}

pub fn of_workbook(bytes: &[u8]) -> Result<Vec<Table>> {
    let unreadable =
        "it is damaged, or no workbook that evaldiff reads; save it as .xlsx or as CSV";
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).context(unreadable)?;
    let (mut tables, mut size) = (Vec::new(), 0);
    for name in workbook.sheet_names() {
        let mut rows: BTreeMap<u32, Vec<String>> = BTreeMap::new();
        let mut put = |(row, column): (u32, u32), data: &Data| {
            let text = text_of(data);
            if !text.is_empty() && column < MAX_COLUMNS {
                let (cells, column) = (rows.entry(row).or_default(), column as usize);
                size += text.len() + (column + 1).saturating_sub(cells.len());
                cells.resize(cells.len().max(column + 1), String::new());
                cells[column] = text;
            }
            let limit = MAX_INPUT_BYTES >> 20;
            ensure!(size <= MAX_INPUT_BYTES, "its cells hold more than the limit of {limit} MiB");
            Ok(())
        };
        // A whole range has a place for every empty cell, which one stray cell can make billions.
        if let Sheets::Xlsx(xlsx) = &mut workbook {
            // A sheet that is a chart has no cells.
            let Ok(mut cells) = xlsx.worksheet_cells_reader(&name) else { continue };
            while let Some(cell) = cells.next_cell().context(unreadable)? {
                put(cell.get_position(), &cell.get_value().clone().into())?;
            }
        } else {
            let range = workbook.worksheet_range(&name).context(unreadable)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, data) in range.used_cells() {
                put((top + row as u32, left + column as u32), data)?;
            }
        }
        let row = |(at, cells)| Row { number: u64::from(at) + 1, cells, source: String::new() };
        let rows = rows.into_iter().map(row).collect();
        tables.push(Table { rows, origin: Origin::Sheet { name } });
    }
    Ok(tables)
}

fn text_of(data: &Data) -> String {
    match data {
        // A spreadsheet makes a date of `1/4`. Its serial number would be marked as a wrong answer.
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
            "(a date or a time)".to_owned()
        }
        _ => data.to_string().trim().to_owned(),
    }
}
