//! LaTeX for pdflatex. Each section is a file that needs only `\usepackage{tikz}`.
//!
//! Nothing is set verbatim, since no verbatim environment can hold every text. Each special
//! character is written by its code instead.

use unicode_normalization::char::decompose_canonical;
use unicode_width::UnicodeWidthChar;

use super::{Block, Figure, File, Page, Table};
use crate::Prose;
use crate::diagram::Diagram;
use crate::text::{Face, visible_lines, width};

const MACROS: &str = include_str!("../../assets/macros.tex");

/// The main file's line width and the tallest figure, in points, and the characters in a line.
const LINE_WIDTH: f64 = 469.0;
const MAX_HEIGHT: f64 = 480.0;
const LINE_COLUMNS: usize = 92;

pub(super) fn files(page: &Page) -> Vec<File> {
    let stem = if page.stem == "index" { "report" } else { page.stem };
    let blocks = |blocks: &[Block]| {
        blocks.iter().filter_map(block).map(|text| text + "\n\n").collect::<String>()
    };
    let mut files =
        vec![(format!("{stem}-opening.tex"), format!("{MACROS}\n{}", blocks(&page.opening)))];
    for section in &page.sections {
        files.push((
            format!("{stem}-{}.tex", section.id),
            format!(
                "{MACROS}\n\\section{{{}}}\n\n{}",
                escape_text(&section.title),
                blocks(&section.blocks)
            ),
        ));
    }
    let inputs: String = files
        .iter()
        .map(|(name, _)| format!("\\input{{{}}}\n", name.trim_end_matches(".tex")))
        .collect();
    let main = include_str!("../../assets/main.tex")
        .replace("INPUTS\n", &inputs)
        .replace("TITLE", &escape_text(&page.title));
    files.insert(0, (format!("{stem}.tex"), main));
    files
}

fn block(block: &Block) -> Option<String> {
    Some(match block {
        Block::Heading(title) => format!("\\subsection*{{\\raggedright {}}}", prose(title)),
        Block::Paragraph(text) => format!("\\smallskip{{\\sloppy\\noindent {}\\par}}", prose(text)),
        Block::List(items) => {
            let items: String =
                items.iter().map(|item| format!("\\item {}\n", prose(item))).collect();
            format!(
                "\\nopagebreak\\begin{{itemize}}\\sloppy\\setlength{{\\itemsep}}{{0pt}}\n{items}\\end{{itemize}}"
            )
        }
        Block::Code(_, code) => {
            let lines: String = visible_lines(code)
                .lines()
                .map(|line| format!("\\evaldiffline{{{}}}\n", breakable_code(line)))
                .collect();
            let lines = if code.lines().count() <= 16 {
                lines.replace("\n\\evaldiffline", "\\nopagebreak\n\\evaldiffline")
            } else {
                lines
            };
            format!("\\nopagebreak\\smallskip\n{lines}\\medskip")
        }
        Block::Table(data) => table(data),
        Block::Figures(figures) => side_by_side(figures),
        Block::Contents | Block::Stepper(_) => return None,
    })
}

/// Each row is a table of its own, so that a page may break between any two.
fn table(table: &Table) -> String {
    let cells = |column: usize| {
        table
            .rows
            .iter()
            .map(move |row| width(&row[column].bare()))
            .chain([width(&table.header[column])])
    };
    let mut widths: Vec<usize> = (0..table.header.len())
        .map(|column| cells(column).max().unwrap_or(0).clamp(2, LINE_COLUMNS) + 3)
        .collect();
    while widths.iter().sum::<usize>() > LINE_COLUMNS {
        widths.iter_mut().max().into_iter().for_each(|widest| *widest -= 1);
    }
    let size = if widths.len() > 6 { "\\tiny" } else { "\\small" };
    let row = |cells: Vec<String>, rule: &str| {
        let boxes = cells.iter().zip(&widths).map(|(cell, &columns)| {
            format!("\\evaldiffcell{{{:.3}}}{{{cell}}}", columns as f64 / (LINE_COLUMNS + 1) as f64)
        });
        format!("\\evaldiffrow{{{rule}}}{{{}}}\n", boxes.collect::<Vec<_>>().join("%\n"))
    };
    let header = row(
        table.header.iter().map(|title| format!("\\textbf{{{}}}", escape_text(title))).collect(),
        ".6pt",
    );
    let rows: Vec<String> =
        table.rows.iter().map(|cells| row(cells.iter().map(prose).collect(), ".1pt")).collect();
    let glue = if rows.len() <= 6 { "\\nopagebreak" } else { "" };
    format!("\\nopagebreak\\smallskip{{{size}\n{header}\\nopagebreak{}}}\\medskip", rows.join(glue))
}

/// Figures are scaled by the line width, so they also fit notes with other margins.
fn side_by_side(figures: &[Figure]) -> String {
    let points = |units: i32| f64::from(units) * Diagram::TIKZ_UNIT;
    let total: f64 = figures.iter().map(|figure| points(figure.diagram.width)).sum();
    let tallest = figures.iter().map(|figure| points(figure.diagram.height)).fold(1.0, f64::max);
    let scale = (0.95 * LINE_WIDTH / total).min(MAX_HEIGHT / tallest).min(1.0);
    let spare = (0.97 - total * scale / LINE_WIDTH) / figures.len() as f64;
    let panel = |figure: &Figure| {
        let share = points(figure.diagram.width) * scale / LINE_WIDTH;
        let picture = format!(
            "\\resizebox{{{:.3}\\linewidth}}{{!}}{{{}}}",
            share / (share + spare),
            figure.diagram.to_tikz()
        );
        format!(
            "\\begin{{minipage}}[t]{{{:.3}\\linewidth}}\\raggedright\\small {}\\par\\smallskip\n{picture}\\end{{minipage}}",
            share + spare,
            prose(&figure.caption)
        )
    };
    format!(
        "\\noindent{}\\par\\medskip",
        figures.iter().map(panel).collect::<Vec<_>>().join("\\hfill\n")
    )
}

fn prose(prose: &Prose) -> String {
    let piece = |(face, text): &(Face, String)| match face {
        Face::Plain => escape_text(text),
        Face::Strong => format!("\\textbf{{{}}}", escape_text(text)),
        Face::Code => format!("\\texttt{{{}}}", breakable_code(text)),
        Face::Marked => format!(
            "$\\langle\\!\\langle$\\texttt{{{}}}$\\rangle\\!\\rangle$",
            breakable_code(text)
        ),
    };
    prose.0.iter().map(piece).collect()
}

/// Code that may break at any space, or anywhere in a long word. Source lines stay short too.
fn breakable_code(code: &str) -> String {
    let mut escaped = String::new();
    let mut word_length = 0;
    for (position, c) in code.chars().enumerate() {
        word_length = if c == ' ' { 0 } else { word_length + 1 };
        escaped += if word_length > 16 { "\\allowbreak{}" } else { "" };
        escaped += if position % 64 == 63 { "%\n" } else { "" };
        escaped += &escape_code(c.encode_utf8(&mut [0; 4]));
    }
    escaped
}

/// For typewriter type, where every ASCII character has its own glyph in every font encoding.
pub(crate) fn escape_code(code: &str) -> String {
    let escape = |c: char| match c {
        ' ' => "\\ ".to_owned(),
        '\'' => "\\evaldiffquote{}".to_owned(),
        '`' => "\\evaldiffgrave{}".to_owned(),
        '-' | ',' => format!("{c}{{}}"),
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '<' | '>' | '|' | '"' => {
            format!("\\symbol{{{}}}{{}}", c as u32)
        }
        _ => character(c),
    };
    code.chars().map(escape).collect()
}

fn escape_text(text: &str) -> String {
    let mut previous = ' ';
    let escape = |c: char| match (std::mem::replace(&mut previous, c), c) {
        ('-', '-') | ('\'', '\'') => format!("{{}}{c}"),
        (_, '$' | '&' | '#' | '%') => format!("\\{c}"),
        (_, '<' | '>') => format!("${c}$"),
        (_, '\\' | '{' | '}' | '^' | '_' | '~' | '|' | '"' | '`') => {
            format!("\\texttt{{{}}}", escape_code(&c.to_string()))
        }
        _ => character(c),
    };
    text.chars().map(escape).collect()
}

/// A character that is not special to TeX. One that the fonts lack is shown by its code point.
fn character(c: char) -> String {
    let mut parts = Vec::new();
    decompose_canonical(c, |part| parts.push(part));
    let accent = |mark: char| {
        "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{308}\u{30a}\u{30c}\u{327}"
            .chars()
            .zip("`'^~=u\"rvc".chars())
            .find(|&(known, _)| known == mark)
    };
    match (c, parts.as_slice()) {
        _ if c.is_ascii() => c.to_string(),
        ('λ', _) => "\\ensuremath{\\lambda}".to_owned(),
        ('ß', _) => "\\ss{}".to_owned(),
        ('ø' | 'Ø', _) => format!("\\{}{{}}", if c == 'ø' { 'o' } else { 'O' }),
        ('æ' | 'Æ', _) => format!("\\{}{{}}", if c == 'æ' { "ae" } else { "AE" }),
        (_, &[base, mark]) if base.is_ascii_alphabetic() && accent(mark).is_some() => {
            let letter = if base == 'i' { "\\i".to_owned() } else { base.to_string() };
            format!("\\{}{{{letter}}}", accent(mark).map_or('\'', |(_, command)| command))
        }
        _ => {
            let utf16: String =
                c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("{unit:04X}")).collect();
            let (high, low) = (c as u32 >> 8, c as u32 & 0xff);
            format!(
                "\\evaldiffchar{{{c}}}{{{utf16}}}{{{high:02X}\\\\{low:02X}}}{{{}}}",
                c.width().unwrap_or(1).max(1)
            )
        }
    }
}
