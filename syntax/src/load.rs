//! From a file's bytes to a program: decoding, headers, and the files that it loads.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::decode::decode;
use crate::error::{Result, fail};
use crate::{
    Datum, DatumKind, MAX_INPUT_BYTES, Notation, Program, Sources, Span, Symbol, SyntaxError, ml,
    scheme,
};

const MAX_LOAD_DEPTH: usize = 100;
const MAX_FILES: usize = 10_000;

/// Where loaded files come from. The caller supplies it, so that this crate does no I/O.
pub trait Files {
    /// One path for all the ways of naming a file.
    fn identify(&self, path: &Path) -> std::io::Result<PathBuf>;
    /// The file's bytes. It may stop once it is past [`MAX_INPUT_BYTES`].
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>>;
}

/// For programs that stand alone.
pub struct NoFiles;

impl Files for NoFiles {
    fn identify(&self, _: &Path) -> std::io::Result<PathBuf> {
        Err(std::io::Error::other("this program is not read from a file"))
    }

    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        self.identify(path).map(|_| Vec::new())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    pub notation: Notation,
    /// Read Scheme names as if they were written in lower case.
    pub fold_case: bool,
}

/// A program with the texts that its spans point into.
#[derive(Clone, Debug)]
pub struct Document {
    pub program: Program,
    pub sources: Sources,
}

impl Document {
    /// Reads a text that loads no file.
    pub fn parse(name: &str, text: &str, notation: Notation) -> Result<Document> {
        let mut loader = Loader::new(&NoFiles, ReadOptions { notation, fold_case: false });
        let program = loader.read(Path::new(name), text.as_bytes(), &[])?;
        Ok(Document { program, sources: loader.sources })
    }

    /// The user's own code at `span`, on one line and without comments.
    pub fn quote(&self, span: Span) -> String {
        if self.program.notation == Notation::Ml {
            return ml::quote(self.without_later_phrases(span));
        }
        let text = self.sources.text(span);
        let parts: Vec<String> = match scheme::read(text, 0, false) {
            Ok(data) => data.iter().map(Datum::to_string).collect(),
            _ => text.split_whitespace().map(str::to_owned).collect(),
        };
        parts.join(" ")
    }

    /// A top-level phrase of ML holds the later ones, and so does its span.
    fn without_later_phrases(&self, span: Span) -> &str {
        let text = self.sources.text(span);
        let goes_on = |whole: Span| whole.contains(span) && span.range().end < whole.range().end;
        if self.program.forms.iter().any(|form| goes_on(form.expr().span)) {
            return text;
        }
        let mut phrases = self.program.phrases().map(|phrase| phrase.span);
        match phrases.find(|later| later.start() > span.start()) {
            Some(later) if span.contains(later) => {
                let own = &text[..later.range().start - span.range().start];
                &own[..ml::length_of_phrase(own)]
            }
            _ => text,
        }
    }
}

/// Reads one program. After an error too, `sources` holds the text that the error points into.
pub struct Loader<'a> {
    pub sources: Sources,
    /// What the user should know about how the files were read.
    pub notes: Vec<String>,
    files: &'a dyn Files,
    options: ReadOptions,
    /// The files being loaded, outermost first, each with the name that the user gave it.
    open: Vec<(PathBuf, String)>,
    seen: Vec<PathBuf>,
    bytes_read: usize,
    /// A program may make a directive's name its own, as SICP's `amb` programs do `require`.
    defined: FxHashSet<Symbol>,
}

impl<'a> Loader<'a> {
    pub fn new(files: &'a dyn Files, options: ReadOptions) -> Self {
        let (sources, notes, open, seen, defined) = Default::default();
        Loader { sources, notes, files, options, open, seen, defined, bytes_read: 0 }
    }

    /// Reads the program in `bytes`, which came from `path`, and then the `appended` expressions.
    pub fn read(&mut self, path: &Path, bytes: &[u8], appended: &[String]) -> Result<Program> {
        let extras = appended.iter().map(|text| (Path::new("<expression>"), text.as_bytes()));
        let mut parts = std::iter::once((path, bytes)).chain(extras);
        if self.options.notation == Notation::Ml {
            let files = parts
                .map(|(path, bytes)| self.add_text(path, bytes))
                .collect::<Result<Vec<_>>>()?;
            return ml::parse(&self.sources, &files, &mut self.notes);
        }
        let mut data = Vec::new();
        let read = parts.try_for_each(|(path, bytes)| self.splice(path, bytes, &mut data));
        read.and_then(|()| scheme::expand(&data)).map_err(|mut error| {
            if bytes.trim_ascii_start().starts_with(b"let ") {
                "this is read as Scheme; for ML, add --syntax ml".clone_into(&mut error.hint);
            }
            error
        })
    }

    fn add_text(&mut self, path: &Path, bytes: &[u8]) -> Result<u32> {
        let name = path.display().to_string();
        self.bytes_read += bytes.len();
        if self.bytes_read > MAX_INPUT_BYTES {
            let span = Span::new(self.sources.add(&name, String::new()), 0..0);
            let message =
                format!("the program is larger than the limit of {} MiB", MAX_INPUT_BYTES >> 20);
            return fail(span, message, "run the part that you are asking about");
        }
        let decoded = decode(bytes).map_err(|fault| {
            let end = fault.before.len();
            SyntaxError::new(
                Span::new(self.sources.add(&name, fault.before), end..end),
                fault.message,
                fault.hint,
            )
        })?;
        if decoded.guessed {
            self.notes.push(format!("{name} is not UTF-8, so it was read as Windows-1252"));
        }
        Ok(self.sources.add(&name, decoded.text))
    }

    fn splice(&mut self, path: &Path, bytes: &[u8], into: &mut Vec<Datum>) -> Result<()> {
        let file = self.add_text(path, bytes)?;
        let text = &self.sources.files()[file as usize].text;
        let data = scheme::read(text, file, self.options.fold_case)?;
        let identity = self.files.identify(path).unwrap_or_default();
        self.seen.push(identity.clone());
        self.open.push((identity, path.display().to_string()));
        for datum in unwrap_language(data) {
            let operands = datum.list().and_then(|items| items.get(1..)).unwrap_or_default();
            self.defined.extend(scheme::defined_name(&datum));
            match datum.head().filter(|head| !self.defined.contains(head)).map(Symbol::as_str) {
                Some("load") => match operands {
                    [Datum { kind: DatumKind::String(name), span }] => {
                        self.load(path, name, *span, Repeat::Always, into)?
                    }
                    _ => {
                        return fail(
                            datum.span,
                            "`load` needs a file's name in quotes",
                            "write (load \"file.scm\")",
                        );
                    }
                },
                Some("require" | "#%require") => {
                    for (name, span) in operands.iter().filter_map(required_file) {
                        self.load(path, name, span, Repeat::Once, into)?;
                    }
                }
                Some("import" | "provide" | "#%provide" | "use-modules") => {}
                Some("define-syntax" | "define-syntax-rule")
                    if operands.first().is_some_and(is_stream_macro) => {}
                _ => into.push(datum),
            }
        }
        self.open.pop();
        Ok(())
    }

    fn load(
        &mut self,
        from: &Path,
        name: &str,
        span: Span,
        repeat: Repeat,
        into: &mut Vec<Datum>,
    ) -> Result<()> {
        let path = from.parent().unwrap_or(Path::new("")).join(name);
        let unreadable = |error: std::io::Error| {
            let message = format!("cannot load {}: {error}", path.display());
            let hint = match error.kind() {
                std::io::ErrorKind::PermissionDenied => "copy it beside the file that loads it",
                _ => "a loaded file is looked for beside the file that loads it",
            };
            SyntaxError::new(span, message, hint)
        };
        let identity = self.files.identify(&path).map_err(unreadable)?;
        if let Some(first) = self.open.iter().position(|(open, _)| *open == identity) {
            let mut cycle: Vec<&str> =
                self.open[first..].iter().map(|(_, name)| name.as_str()).collect();
            cycle.push(cycle[0]);
            return fail(
                span,
                format!("the files load each other in a cycle: {}", cycle.join(" -> ")),
                "remove one of these loads",
            );
        }
        if repeat == Repeat::Once && self.seen.contains(&identity) {
            return Ok(());
        }
        if self.open.len() >= MAX_LOAD_DEPTH || self.seen.len() >= MAX_FILES {
            let message = format!(
                "loading passes the limit of {MAX_FILES} files or of {MAX_LOAD_DEPTH} levels"
            );
            return fail(span, message, "use `require`, which loads each file once");
        }
        let bytes = self.files.read(&path).map_err(unreadable)?;
        self.splice(&path, &bytes, into)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Repeat {
    Always,
    Once,
}

/// Takes the forms out of `(L3 …)` or `(L4 …)`.
fn unwrap_language(mut data: Vec<Datum>) -> Vec<Datum> {
    let is_wrapper = |datum: &Datum| {
        datum.head().is_some_and(|head| matches!(head.as_str(), "L3" | "L4" | "l3" | "l4"))
    };
    if data.len() == 1
        && is_wrapper(&data[0])
        && let DatumKind::List(items) = data.remove(0).into_kind()
    {
        return items.into_iter().skip(1).collect();
    }
    data
}

/// The file in `"f.rkt"`, `(file "f.rkt")` or `(only-in "f.rkt" …)`. Libraries have none.
fn required_file(spec: &Datum) -> Option<(&str, Span)> {
    let named = match spec.head().map(|head| head.as_str()) {
        Some("file" | "only" | "only-in") => spec.list()?.get(1)?,
        _ => spec,
    };
    if let DatumKind::String(name) = &named.kind { Some((name, named.span)) } else { None }
}

fn is_stream_macro(target: &Datum) -> bool {
    target
        .symbol()
        .or(target.head())
        .is_some_and(|name| matches!(name.as_str(), "cons-stream" | "stream-cons"))
}
