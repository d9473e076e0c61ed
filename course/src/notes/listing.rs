//! A program's code, as the notes and the slides show it.

use evaldiff_prose::{clip, prose, visible, visible_lines};
use evaldiff_syntax::{Document, Span};
use itertools::Itertools;

use super::preface::{Preface, without_folders};
use crate::document::{Block, CodeLanguage, CodeRow, SourceLine};

/// A longer program is cut, since no page could hold it.
const MAX_CODE_LINES: usize = 400;
const MAX_COLUMNS: usize = 2_000;
const MAX_FILES: usize = 10;

/// The program's own file, then each file that it loads and each appended expression.
pub(super) fn blocks(document: &Document) -> Vec<Block> {
    let language = CodeLanguage::of(document.program.notation);
    let mut blocks = Vec::new();
    for (position, file) in document.sources.files().iter().take(MAX_FILES).enumerate() {
        if position > 0 {
            blocks.push(Block::Paragraph(prose!("With `{}`:", file.name)));
        }
        let mut lines = numbered_lines(document, position);
        let (numbers, shown): (Vec<_>, Vec<_>) = lines.by_ref().take(MAX_CODE_LINES).unzip();
        let text = shown.into_iter().map(|line| clip(line, MAX_COLUMNS)).join("\n");
        blocks.push(if numbers.iter().copied().eq(1..=numbers.len()) {
            Block::Listing(language, text)
        } else {
            Block::Excerpt(language, text, numbers)
        });
        blocks.extend(Block::not_shown(lines.count(), "more line"));
    }
    let hidden = document.sources.files().len().saturating_sub(MAX_FILES);
    blocks.extend(Block::not_shown(hidden, "more file"));
    blocks
}

/// All the code as one listing, of which each slide shows the part that it has room for.
pub(super) fn rows(document: &Document) -> Vec<CodeRow> {
    let mut rows = Vec::new();
    for (file, source) in document.sources.files().iter().enumerate() {
        if file > 0 {
            let text = format!("With {}:", visible(without_folders(&source.name)));
            rows.push(CodeRow { line: None, text });
        }
        rows.extend(numbered_lines(document, file).map(|(number, text)| CodeRow {
            line: Some(SourceLine { file, number }),
            text: visible_lines(&clip(text.trim_end(), MAX_COLUMNS)),
        }));
    }
    rows
}

/// The line on which `span` begins. Code that is not in the source has none.
pub(super) fn line_of(document: &Document, span: Span) -> Option<SourceLine> {
    let sources = &document.sources;
    let file = sources.files().iter().position(|it| std::ptr::eq(it, sources.file(span)))?;
    (!span.range().is_empty()).then(|| SourceLine { file, number: sources.place(span).line })
}

pub(super) fn opening_comment(document: &Document) -> Option<Preface> {
    Preface::of_comment(&document.sources.files().first()?.text, document.program.notation)
}

/// Without the opening comment, which has become the heading. The other lines keep the numbers
/// that explanations cite, and that the author's editor shows.
fn numbered_lines(document: &Document, file: usize) -> impl Iterator<Item = (usize, &str)> {
    let comment = (file == 0).then(|| opening_comment(document)).flatten();
    let hidden = comment.map_or(0..0, |it| it.lines);
    let lines = document.sources.files()[file].text.trim_end().lines().enumerate();
    lines.filter(move |(index, _)| !hidden.contains(index)).map(|(index, line)| (index + 1, line))
}

/// The first `lines` lines, each cut to `columns`, and a remark if there are more.
pub(super) fn excerpt(text: &str, lines: usize, columns: usize) -> (String, Option<Block>) {
    let shown = text.lines().take(lines).map(|line| clip(line, columns)).join("\n");
    (shown, Block::not_shown(text.lines().skip(lines).count(), "more line"))
}
