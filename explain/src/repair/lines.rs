//! The lines that some edits change. The edits say where those are, so no search for a diff is needed.

use std::ops::Range;

use evaldiff_syntax::{Document, TextEdit};
use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineChange {
    Removed,
    Added,
    /// It only shows where the lines before it are added.
    Kept,
}

#[derive(Clone, Debug)]
pub struct ChangedLine {
    pub change: LineChange,
    /// In the program as it stands. Added lines are numbered on from the place where they go.
    pub number: usize,
    pub text: String,
}

pub(super) fn changed_lines(document: &Document, edits: &[TextEdit]) -> Vec<ChangedLine> {
    let sources = &document.sources;
    let with_its_lines = |edit| (whole_lines(document, edit), vec![edit]);
    let groups = edits.iter().sorted_by_key(|it| it.span).map(with_its_lines).coalesce(|a, b| {
        let is_in_one_file = std::ptr::eq(sources.file(a.1[0].span), sources.file(b.1[0].span));
        if is_in_one_file && b.0.start <= a.0.end {
            Ok((a.0.start..b.0.end, [a.1, b.1].concat()))
        } else {
            Err((a, b))
        }
    });
    let lines_of = |(bytes, edits): (Range<usize>, Vec<&TextEdit>)| {
        let old = &sources.file(edits[0].span).text[bytes.clone()];
        let mut new = old.to_owned();
        for TextEdit { span, text } in edits.iter().rev() {
            let Range { start, end } = span.range();
            new.replace_range(start - bytes.start..end - bytes.start, text);
        }
        replacement(old, &new, sources.place(edits[0].span).line)
    };
    groups.flat_map(lines_of).filter(|it| !it.text.is_empty()).collect()
}

/// The bytes of the lines that the edit touches, less the end of the last.
fn whole_lines(document: &Document, edit: &TextEdit) -> Range<usize> {
    let (text, Range { start, end }) = (&document.sources.file(edit.span).text, edit.span.range());
    let start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    start..text[end..].find('\n').map_or(text.len(), |at| end + at)
}

fn replacement(old: &str, new: &str, first_number: usize) -> Vec<ChangedLine> {
    let [old, new] = [old, new].map(|it| it.lines().map(str::trim_end).collect_vec());
    let start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[start..], &new[start..]);
    let kept = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
    let (removed, added) = (&old[..old.len() - kept], &new[..new.len() - kept]);
    let landmark = &old[..kept.min(usize::from(removed.is_empty()))];
    let numbered = |(change, lines): (LineChange, &[&str])| {
        let line =
            |(number, text): (usize, &&str)| ChangedLine { change, number, text: text.to_string() };
        (first_number + start..).zip(lines).map(line).collect_vec()
    };
    let parts =
        [(LineChange::Removed, removed), (LineChange::Added, added), (LineChange::Kept, landmark)];
    parts.into_iter().flat_map(numbered).collect()
}
