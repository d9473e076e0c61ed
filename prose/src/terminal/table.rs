//! Columns of wrapped text.

use super::{WIDTH, bold};
use crate::{width, wrap};

const GAP: usize = 2;

/// Lays rows out in at most [`WIDTH`] columns, narrowing the widest columns first. A cell may have
/// several lines. If any row takes more than one, blank lines set the rows apart.
pub fn table(header: &[&str], rows: impl IntoIterator<Item: AsRef<[String]>>) -> String {
    let rows: Vec<Vec<String>> = rows.into_iter().map(|row| row.as_ref().to_vec()).collect();
    let count = rows.iter().map(Vec::len).max().unwrap_or(0).max(header.len());
    let cells = |column: usize| {
        rows.iter()
            .filter_map(move |row| row.get(column))
            .map(String::as_str)
            .chain(header.get(column).copied())
    };
    let mut widths: Vec<usize> = (0..count)
        .map(|column| {
            cells(column).flat_map(str::lines).map(width).max().unwrap_or(0).clamp(1, WIDTH)
        })
        .collect();
    while widths.iter().sum::<usize>() + GAP * count > WIDTH + GAP {
        if let Some(widest) = widths.iter_mut().max() {
            *widest -= 1;
        }
    }
    let laid_out: Vec<Vec<String>> = rows.iter().map(|row| lines_of(row, &widths)).collect();
    let is_airy = !header.is_empty()
        && laid_out.iter().filter(|lines| lines.len() > 1).count() * 2 > rows.len();
    let mut text = String::new();
    if !header.is_empty() {
        for line in lines_of(header, &widths).iter() {
            text += &(bold(line) + "\n");
        }
    }
    text + &laid_out
        .iter()
        .map(|lines| lines.join("\n") + "\n")
        .collect::<Vec<_>>()
        .join(if is_airy { "\n" } else { "" })
}

fn lines_of(row: &[impl AsRef<str>], widths: &[usize]) -> Vec<String> {
    let cells: Vec<Vec<String>> =
        row.iter().zip(widths).map(|(cell, &columns)| wrap(cell.as_ref(), columns)).collect();
    let line = |number: usize| {
        let padded = cells.iter().zip(widths).map(|(cell, columns)| {
            let text = cell.get(number).map_or("", String::as_str);
            format!("{text}{}", " ".repeat((columns + GAP).saturating_sub(width(text))))
        });
        padded.collect::<String>().trim_end().to_owned()
    };
    (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn headless(rows: &[[&str; 2]]) -> String {
        table(&[], rows.iter().map(|row| row.map(str::to_owned).to_vec()).collect::<Vec<_>>())
    }

    #[test]
    fn columns_line_up_by_width_on_the_screen() {
        assert_eq!(headless(&[["日本", "a\nb"], ["x", "c"]]), "日本  a\n      b\nx     c\n");
    }

    #[test]
    fn the_widest_column_gives_way_and_loses_nothing() {
        let text = headless(&[["short name", &"word ".repeat(60)]]);
        assert!(text.starts_with("short name  word") && text.lines().all(|it| width(it) <= WIDTH));
        assert_eq!(text.matches("word").count(), 60);
    }
}
