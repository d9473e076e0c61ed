//! Tables in LaTeX. Each has a second layout, which TeX takes if the line is narrow.

use evaldiff_prose::latex::{escape_text, prose};
use evaldiff_prose::{Prose, clip, width};
use itertools::Itertools;

use super::{AgreementMatrix, MatrixRow, Table, group_name};

/// The characters in a line of a page that has two columns.
pub(super) const NARROW_COLUMNS: usize = 50;

/// A page cannot break inside a cell, and a longer one could be taller than a narrow page.
const MAX_CELL_COLUMNS: usize = 700;

/// The tints of a matrix's groups.
const TINTS: [&str; 5] = ["white", "blue!18", "orange!40", "green!30", "magenta!25"];
const MATRIX_ROWS_PER_PAGE: usize = 20;
/// The room for the titles of a matrix's rows, in points and in characters.
const TITLE_WIDTH: usize = 222;
const TITLE_COLUMNS: usize = 54;

/// Each column's share of the line. It has room for its longest word, and they share the rest by how much more they want.
pub(super) fn shares(table: &Table, room: usize) -> Vec<f64> {
    let padded = |text: &str| width(text).clamp(2, room) * 17 / 16 + 5;
    let needs = |(column, title): (usize, &String)| {
        let cells: Vec<String> =
            table.rows.iter().map(|row| row[column].bare()).chain([title.clone()]).collect();
        let least = cells.iter().flat_map(|cell| cell.split(' ')).map(padded).max().unwrap_or(0);
        let most = cells.iter().map(|cell| padded(cell)).max().unwrap_or(0);
        (least.min(room / table.header.len()), most)
    };
    let needs: Vec<(usize, usize)> = table.header.iter().enumerate().map(needs).collect();
    let spare = room - needs.iter().map(|(least, _)| least).sum::<usize>();
    let wanted: usize = needs.iter().map(|(least, most)| most - least).sum();
    let wanted = wanted.max(spare).max(1);
    let columns = needs.iter().map(|(least, most)| least + (most - least) * spare / wanted);
    columns.map(|columns| columns as f64 / (room + 1) as f64).collect()
}

/// Each row is a table of its own, so that a page may break between any two. `rooms` has the
/// characters in a wide line and in a narrow one.
pub(super) fn table(table: &Table, rooms: [usize; 2]) -> String {
    let [wide, narrow] = rooms.map(|room| shares(table, room));
    let row = |cells: &[Prose], rule: &str| match cells {
        [first, second] if width(&second.bare()) > MAX_CELL_COLUMNS => {
            format!("\\evaldifflongrow{{{}}}{{{}}}\n", prose(first), prose(second))
        }
        _ => {
            let mut boxes = cells.iter().zip(&wide).zip(&narrow).map(|((cell, wide), narrow)| {
                format!("\\evaldiffcolumn{{{wide:.3}}}{{{narrow:.3}}}{{{}}}", prose(cell))
            });
            format!("\\evaldiffrow{{{rule}}}{{{}}}\n", boxes.join("%\n"))
        }
    };
    let header = row(&table.header.iter().map(Prose::strong).collect_vec(), ".6pt");
    let length: usize = table.rows.iter().flatten().map(|cell| width(&cell.bare())).sum();
    let is_short = table.rows.len() <= 6 && length <= 2 * MAX_CELL_COLUMNS;
    let glue = if is_short { "\\nopagebreak" } else { "\\penalty0 " };
    let rows = table.rows.iter().map(|it| row(it, ".1pt")).join(glue);
    format!("\\nopagebreak\\smallskip{{\\small\n{header}\\nopagebreak{rows}}}\\smallskip")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TitlePlace {
    Beside,
    Above,
}

pub(super) fn matrix(matrix: &AgreementMatrix) -> String {
    let part = |rows: &[MatrixRow]| {
        let [narrow, wide] =
            [TitlePlace::Above, TitlePlace::Beside].map(|place| picture(matrix, rows, place));
        format!("\\smallskip\\noindent\\evaldiffnarrow{{{narrow}}}{{{wide}}}\\par\\smallskip")
    };
    format!("\\nopagebreak{}", matrix.rows.chunks(MATRIX_ROWS_PER_PAGE).map(part).join("\n"))
}

/// A picture, so that cells can be tinted and names turned with no package but TikZ.
fn picture(matrix: &AgreementMatrix, rows: &[MatrixRow], place: TitlePlace) -> String {
    let (is_wide, count) = (matrix.is_wide(), matrix.models.len());
    let longest = matrix.models.iter().map(String::len).max().unwrap_or(0);
    let pitch = match place {
        _ if !is_wide => 12 + 5 * longest,
        TitlePlace::Beside => 17,
        TitlePlace::Above => (TITLE_WIDTH / count).clamp(10, 17),
    };
    let mut picture =
        format!("\\begin{{tikzpicture}}[x={pitch}pt,y=-12.5pt,inner sep=2pt,font=\\small]\n");
    let turned = if is_wide { "rotate=90,anchor=mid west" } else { "anchor=base,yshift=4pt" };
    for (column, name) in matrix.models.iter().enumerate() {
        picture +=
            &format!("\\node[{turned}] at ({column}.5,0) {{\\textbf{{{}}}}};\n", escape_text(name));
    }
    for (position, row) in rows.iter().enumerate() {
        let (shift, title_line, line) = match place {
            TitlePlace::Beside => (TITLE_WIDTH - 3, position, position),
            TitlePlace::Above => (0, 2 * position, 2 * position + 1),
        };
        picture += &format!(
            "\\node[anchor=mid west] at ([xshift=-{shift}pt]0,{title_line}.5) {{\\evaldiffnowider{{215pt}}{{{}. {}}}}};\n",
            row.section + 1,
            escape_text(&clip(&row.title, TITLE_COLUMNS))
        );
        for (column, &group) in row.groups.iter().enumerate() {
            let tint = TINTS[group.unwrap_or(0) % TINTS.len()];
            picture += &format!(
                "\\filldraw[fill={tint},draw=black!25] ({column},{line}) rectangle node{{{}}} +(1,1);\n",
                group_name(group)
            );
        }
    }
    format!("\\evaldiffnowider{{\\linewidth}}{{{picture}\\end{{tikzpicture}}}}")
}
