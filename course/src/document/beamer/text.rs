//! Paragraphs, lists and tables, spread over as many slides as they need.

use evaldiff_prose::latex::{breakable_code, prose};
use evaldiff_prose::{Face, Prose, clip, visible_lines, width};

use super::canvas::{self, Area, HEIGHT, WIDTH};
use crate::document::{Block, Table, latex, latex_tables};

/// An average character and a line, of 10-point prose with some code in it.
const COLUMN: f64 = 4.9;
const LINE: f64 = 12.0;
const PARAGRAPH_GAP: f64 = 6.0;
/// Text has 12 points if it then still fits one slide.
const LARGE_SCALE: f64 = 1.2;

/// A longer paragraph is split, so that each part fits a slide.
const MAX_PARAGRAPH_COLUMNS: usize = 1_100;
const MAX_CELL_COLUMNS: usize = 420;

/// Text that stays on one slide.
pub(super) struct Piece {
    pub latex: String,
    /// An estimate, for the width that it was made for.
    pub height: f64,
}

pub(super) fn bodies(blocks: &[&Block]) -> Vec<String> {
    let set_in = |room: f64| blocks.iter().flat_map(|it| pieces(it, room)).collect::<Vec<_>>();
    let large = set_in(WIDTH / LARGE_SCALE);
    if large.is_empty() || height(&large) * LARGE_SCALE > HEIGHT {
        return paginated(&set_in(WIDTH));
    }
    vec![canvas::body(
        &Area::WHOLE.filled_at(LARGE_SCALE, &format!("\\medskip{{}}{}", joined(&large))),
    )]
}

pub(super) fn paginated(mut pieces: &[Piece]) -> Vec<String> {
    let mut bodies = Vec::new();
    while !pieces.is_empty() {
        let fits = |&count: &usize| height(&pieces[..count]) <= HEIGHT;
        let (first, rest) =
            pieces.split_at((2..=pieces.len()).take_while(fits).last().unwrap_or(1));
        bodies.push(canvas::body(&Area::WHOLE.filled_with(&joined(first))));
        pieces = rest;
    }
    bodies
}

pub(super) fn height(pieces: &[Piece]) -> f64 {
    pieces.iter().map(|it| it.height).sum()
}

pub(super) fn joined(pieces: &[Piece]) -> String {
    pieces.iter().map(|it| format!("{}\n", it.latex)).collect()
}

pub(super) fn pieces(block: &Block, room: f64) -> Vec<Piece> {
    match block {
        Block::Heading(text) | Block::Paragraph(text) | Block::Aside(text) => paragraph(text, room),
        Block::List(items) => {
            let item = |text: &Prose| Piece {
                latex: format!("\\evaldiffitem{{{}}}\\medskip", prose(text)),
                height: lines(text, room - 16.0) + PARAGRAPH_GAP,
            };
            items.iter().map(item).collect()
        }
        Block::Code(_, code) | Block::Listing(_, code) | Block::Excerpt(_, code, _) => {
            let line = |line: &str| Piece {
                latex: format!("\\evaldiffline{{{}}}", breakable_code(line)),
                height: lines(&Prose::code(line), 0.85 * room),
            };
            visible_lines(code).lines().map(line).collect()
        }
        Block::Table(data) => table(data, room),
        // What was laid out for paper gets a slide to itself, and shrinks to fit it.
        _ => Vec::from_iter(latex::block(block).map(|latex| Piece { latex, height: HEIGHT })),
    }
}

pub(super) fn paragraph(text: &Prose, room: f64) -> Vec<Piece> {
    let is_long = width(&text.bare()) > MAX_PARAGRAPH_COLUMNS;
    let parts = if is_long { split(text) } else { vec![text.clone()] };
    let piece = |part: &Prose| Piece {
        latex: format!("{}\\par\\medskip", prose(part)),
        height: lines(part, room) + PARAGRAPH_GAP,
    };
    parts.iter().map(piece).collect()
}

/// Parts that each fit a slide, and end at a space where there is one.
fn split(text: &Prose) -> Vec<Prose> {
    let (mut parts, mut part, mut used) = (Vec::new(), Prose::default(), 0);
    for (face, piece) in text.pieces() {
        for word in piece.split_inclusive(' ').map(|it| clip(it, MAX_PARAGRAPH_COLUMNS)) {
            if used + width(&word) > MAX_PARAGRAPH_COLUMNS {
                parts.push(std::mem::take(&mut part));
                used = 0;
            }
            used += width(&word);
            part = part.then(Prose::in_face(face, word));
        }
    }
    parts.push(part);
    parts
}

/// Each row is a piece, and the first has the header.
fn table(table: &Table, room: f64) -> Vec<Piece> {
    let brief = |row: &Vec<Prose>| row.iter().map(|it| clipped(it, MAX_CELL_COLUMNS)).collect();
    let table =
        Table { header: table.header.clone(), rows: table.rows.iter().map(brief).collect() };
    let shares = latex_tables::shares(&table, (room / COLUMN) as usize);
    let row = |cells: &[Prose], rule: &str| {
        let sized = || cells.iter().zip(&shares);
        let cell = |(cell, share)| format!("\\evaldiffcell{{{share:.3}}}{{{}}}", prose(cell));
        let heights = sized().map(|(cell, share)| lines(cell, share * room - 6.0));
        Piece {
            latex: format!("\\evaldiffrow{{{rule}}}{{{}}}", sized().map(cell).collect::<String>()),
            height: heights.fold(0.0, f64::max) + 2.5,
        }
    };
    let header = row(&table.header.iter().map(Prose::strong).collect::<Vec<_>>(), ".6pt");
    let mut rows: Vec<Piece> = table.rows.iter().map(|it| row(it, ".1pt")).collect();
    if let Some(first) = rows.first_mut() {
        first.latex.insert_str(0, &header.latex);
        first.height += header.height;
    }
    rows
}

/// The height of the lines that this text wraps into.
fn lines(text: &Prose, room: f64) -> f64 {
    let columns = (room / COLUMN).max(4.0) as usize;
    LINE * evaldiff_prose::wrap(&text.bare(), columns).len() as f64
}

/// The start of the text, with `...` where it is cut.
pub(super) fn clipped(text: &Prose, mut columns: usize) -> Prose {
    let mut kept = Prose::default();
    for (face, piece) in text.pieces() {
        if width(&piece) > columns {
            let start = clip(&piece, columns.max(4));
            return kept.then(Prose::in_face(face, start));
        }
        columns -= width(&piece);
        kept = kept.then(Prose::in_face(face, piece));
    }
    kept
}

/// A term, with its redex in colour as well as in brackets.
pub(super) fn term(term: &Prose) -> String {
    let piece = |(face, text): (Face, String)| {
        let latex = prose(&Prose::in_face(face, text));
        if face == Face::Marked { format!("\\textcolor{{red!70!black}}{{{latex}}}") } else { latex }
    };
    term.pieces().map(piece).collect()
}
