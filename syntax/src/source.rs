//! The texts that a program was read from, and positions in them.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Range;

/// A range of bytes in one source file. Generated code has the empty default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The file's number, and above that a number that tells apart the nodes which macros have made at one place.
    /// Explanations know a node by its span, and so need those to differ.
    file: u32,
    start: u32,
    end: u32,
}

/// Enough for every file that one program may load.
const FILE_BITS: u32 = 14;

impl Ord for Span {
    fn cmp(&self, other: &Span) -> Ordering {
        let key = |span: &Span| (span.file_number(), span.start, span.end, span.file);
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Span {
    fn partial_cmp(&self, other: &Span) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Span {
    /// The input limit keeps every offset far below `u32::MAX`.
    pub(crate) fn new(file: u32, range: Range<usize>) -> Span {
        Span { file, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn through(self, last: Span) -> Span {
        if self.same_file(last) { Span { end: last.end.max(self.end), ..self } } else { self }
    }

    /// The empty span where this one begins.
    pub fn start(self) -> Span {
        Span { end: self.start, ..self }
    }

    /// The empty span where this one ends.
    pub fn end(self) -> Span {
        Span { start: self.end, ..self }
    }

    /// These bytes of it, counted from its own start.
    pub fn part(self, range: Range<usize>) -> Span {
        let offset = self.start as usize;
        Span::new(self.file, offset + range.start..offset + range.end)
    }

    /// From the start of its file to where it begins.
    pub fn everything_before(self) -> Span {
        Span { start: 0, end: self.start, ..self }
    }

    pub(crate) fn file_number(self) -> usize {
        (self.file % (1 << FILE_BITS)) as usize
    }

    /// The same text, as the place of the `number`th node that macros have made.
    pub(crate) fn for_made_node(self, number: u32) -> Span {
        let number = 1 + number % (u32::MAX >> FILE_BITS);
        Span { file: self.file_number() as u32 | number << FILE_BITS, ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn contains(self, inner: Span) -> bool {
        self.same_file(inner) && self.start <= inner.start && inner.end <= self.end
    }

    pub fn same_file(self, other: Span) -> bool {
        self.file_number() == other.file_number()
    }
}

/// One decoded text, under the name that messages use for it.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
}

/// Every text of one program: its own file first, then loaded files and appended expressions.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

/// A position as people give it: lines and columns count from 1, columns in characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

impl Sources {
    pub(crate) fn add(&mut self, name: &str, text: String) -> u32 {
        self.files.push(SourceFile { name: name.to_owned(), text });
        self.files.len() as u32 - 1
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn file(&self, span: Span) -> &SourceFile {
        &self.files[span.file_number()]
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span).text[span.range()]
    }

    pub fn place(&self, span: Span) -> Place {
        let file = self.file(span);
        let before = &file.text[..span.range().start];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.matches('\n').count() + 1;
        Place { file: file.name.clone(), line, column: before[line_start..].chars().count() + 1 }
    }
}

impl evaldiff_prose::Hole for Place {}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}
