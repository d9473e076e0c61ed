//! Listings on slides. Their size is worked out here, since typewriter type has one width.

use evaldiff_prose::latex::escape_code;
use evaldiff_prose::width;

use super::canvas::Area;
use crate::document::{CodeRow, SourceLine};

/// One character and one row of 10-point type.
const COLUMN: f64 = 5.25;
pub(super) const ROW: f64 = 12.0;
/// The room for a line's number, in columns.
const GUTTER: usize = 4;

/// Code is never smaller than 7 points.
pub(super) const LEAST_SCALE: f64 = 0.7;

/// The width of the listing at 10 points.
pub(super) fn natural_width(rows: &[CodeRow]) -> f64 {
    let widest = rows.iter().map(|row| width(&row.text)).max().unwrap_or(0);
    (GUTTER + widest + 1) as f64 * COLUMN
}

/// With each line broken so that it fits this width at the least scale. The pieces share its number.
pub(super) fn wrapped(rows: &[CodeRow], room: f64) -> Vec<CodeRow> {
    let columns = (room / LEAST_SCALE / COLUMN) as usize - GUTTER - 1;
    let mut wrapped = Vec::new();
    for CodeRow { line, text } in rows {
        if width(text) <= columns {
            wrapped.push(CodeRow { line: *line, text: text.clone() });
            continue;
        }
        let indent = " ".repeat((text.len() - text.trim_start().len()).min(columns / 3));
        let pieces = evaldiff_prose::wrap(text.trim_start(), columns - indent.len() - 2);
        wrapped.extend(pieces.iter().enumerate().map(|(position, piece)| {
            let hang = if position > 0 { "  " } else { "" };
            CodeRow { line: *line, text: format!("{indent}{hang}{piece}") }
        }));
    }
    wrapped
}

/// The rows across the top of `area`, with a tint behind the `marked` lines.
pub(super) fn listing(rows: &[CodeRow], marked: &[SourceLine], area: Area, scale: f64) -> String {
    let (mut text, mut previous) = (String::new(), None);
    for CodeRow { line, text: code } in rows {
        let colour = match line {
            Some(line) if marked.contains(line) => "yellow!50",
            _ => "black!5",
        };
        let number = line.filter(|_| *line != previous).map(|it| it.number.to_string());
        let faint = if line.is_none() { "\\color{black!60}" } else { "" };
        text += &format!(
            "\\evaldiffcoderow{{{:.1}pt}}{{{colour}}}{{{}}}{{{faint}{}}}%\n",
            area.width / scale,
            number.unwrap_or_default(),
            escape_code(code)
        );
        previous = *line;
    }
    area.holding(scale, &format!("\\vbox{{\\offinterlineskip\n{text}}}"))
}
