//! Changing a program's text, and reading it again.

use std::io;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::load::APPENDED;
use crate::{Datum, Document, FileSystem, FileText, Loader, ReadOptions, SourceFile, Span};

/// New text for a span. An empty span makes it an insertion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub span: Span,
    pub text: String,
}

/// Makes edited copies of a document, each read in the way that the document was.
#[derive(Clone, Copy)]
pub struct DocumentEditor<'d> {
    document: &'d Document,
    options: ReadOptions,
}

impl<'d> DocumentEditor<'d> {
    /// `None` if the document's own texts cannot be read back as its program.
    pub fn of(document: &'d Document) -> Option<Self> {
        let (notation, dialect) = (document.program.notation, document.program.language.dialect());
        let editor = |fold_case| DocumentEditor {
            document,
            options: ReadOptions { notation, dialect, fold_case },
        };
        let reads_back = |it: &DocumentEditor<'_>| {
            it.edited(&[]).is_some_and(|it| it.program == document.program)
        };
        [false, true].into_iter().map(editor).find(reads_back)
    }

    /// `None` if two edits overlap, or the result is no program. Insertions at one place keep their order.
    pub fn edited(self, edits: &[TextEdit]) -> Option<Document> {
        let mut files = self.document.sources.files().to_vec();
        let edits = edits.iter().sorted_by_key(|edit| edit.span).collect_vec();
        let overlaps = |(a, b): (&&TextEdit, &&TextEdit)| a.span.end() > b.span.start();
        if edits.iter().tuple_windows().any(overlaps) {
            return None;
        }
        for TextEdit { span, text } in edits.into_iter().rev() {
            files[span.file_number()].text.replace_range(span.range(), text);
        }
        let (own, others) = files.split_first()?;
        let appended = others.iter().filter(|it| it.name == APPENDED).map(|it| it.text.clone());
        let others = TextsInMemory(others);
        let mut loader = Loader::new(&others, self.options);
        let text = own.text.as_str().into();
        let program = loader.read(Path::new(&own.name), &text, &appended.collect_vec()).ok()?;
        Some(Document { program, sources: loader.sources })
    }
}

impl Document {
    /// The places of the items of the Scheme list that is written at `span`, or none if that is no list.
    pub fn items_at(&self, span: Span) -> Vec<Span> {
        let data = Datum::read_all(self.sources.text(span)).unwrap_or_default();
        let items = data.iter().exactly_one().ok().and_then(Datum::list).unwrap_or_default();
        items.iter().map(|item| span.part(item.span.range())).collect()
    }
}

struct TextsInMemory<'f>(&'f [SourceFile]);

impl FileSystem for TextsInMemory<'_> {
    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(path.to_owned())
    }

    fn read(&self, path: &Path) -> io::Result<FileText> {
        let file = self.0.iter().find(|file| Path::new(&file.name) == path);
        file.map(|file| file.text.as_str().into()).ok_or(io::ErrorKind::NotFound.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Notation;

    #[test]
    fn edits_are_made_in_order_and_must_leave_a_program() {
        let document = Document::parse("a", "(f  [g 1] 2)", Notation::Scheme).unwrap();
        let items = document.items_at(document.program.forms[0].expr().span);
        let edited = |edits: &[(Span, &str)]| {
            let edits = edits.iter().map(|&(span, text)| TextEdit { span, text: text.into() });
            let edited = DocumentEditor::of(&document).unwrap().edited(&edits.collect_vec());
            edited.map(|it| it.sources.files()[0].text.clone())
        };
        let wrapped = [
            (items[2], "3"),
            (items[1].start(), "(h"),
            (items[1].start(), " "),
            (items[1].end(), ")"),
        ];
        assert_eq!(edited(&wrapped).unwrap(), "(f  (h [g 1]) 3)");
        assert_eq!(edited(&[(items[1], "(")]), None);
        assert_eq!(edited(&[(items[1], "x"), (items[1], "y")]), None);
    }
}
