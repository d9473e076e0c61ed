//! The library's programs.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use arbitrary::{Arbitrary, Unstructured};
use evaldiff_search::{generate, shrink};
use evaldiff_syntax::{Document, Loader, NoFiles, ReadOptions};

use crate::Error;

const COLUMNS: usize = 80;

/// A program of Scheme or ML. It prints as source, with `Display` and with `Debug`.
///
/// ```
/// let program: evaldiff::Program = "(define (f) 1)  (f) ; a call".parse()?;
/// assert_eq!(program.to_string(), "(define (f) 1)\n(f)");
/// assert_eq!(program.size(), 5);
/// # Ok::<(), evaldiff::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    pub(crate) tree: evaldiff_syntax::Program,
    /// The text that it was read from, unless it was generated or shrunk.
    text: Option<Arc<str>>,
    /// Whether it prints as that text, and not as its tree.
    is_verbatim: bool,
}

/// How a program is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// The Scheme of introductory courses.
    Scheme,
    /// An untyped subset of OCaml.
    Ml,
}

fn read(text: &str, notation: evaldiff_syntax::Notation) -> Result<Document, Error> {
    let mut loader = Loader::new(&NoFiles, ReadOptions::of(notation));
    match loader.read(Path::new("program"), &text.into(), &[]) {
        Ok(program) => Ok(Document { program, sources: loader.sources }),
        Err(error) => Err(Error::syntax(&error, &loader.sources)),
    }
}

impl Program {
    pub(crate) fn generated(tree: evaldiff_syntax::Program) -> Program {
        Program { tree, text: None, is_verbatim: false }
    }

    /// One of a trial's written programs. Its tree might print otherwise, as `(and)` would as `#t`.
    pub(crate) fn written(text: &str) -> Program {
        let program = text.parse().expect("the written programs are well formed");
        Program { is_verbatim: true, ..program }
    }

    /// Reads a text that loads no file. `str::parse` does the same for Scheme.
    ///
    /// ```
    /// use evaldiff::{Model, Notation, Program};
    ///
    /// let program = Program::parse("let rec ones = 1 :: ones in List.nth ones 9", Notation::Ml)?;
    /// assert_eq!("ocaml".parse::<Model>()?.run(&program).values, ["1"]);
    /// # Ok::<(), evaldiff::Error>(())
    /// ```
    pub fn parse(text: &str, notation: Notation) -> Result<Program, Error> {
        let notation = match notation {
            Notation::Scheme => evaldiff_syntax::Notation::Scheme,
            Notation::Ml => evaldiff_syntax::Notation::Ml,
        };
        let tree = read(text, notation)?.program;
        Ok(Program { tree, text: Some(text.into()), is_verbatim: false })
    }

    /// How it is written, and so how its values print.
    pub fn notation(&self) -> Notation {
        match self.tree.notation {
            evaldiff_syntax::Notation::Scheme => Notation::Scheme,
            evaldiff_syntax::Notation::Ml => Notation::Ml,
        }
    }

    /// The text that a [`Place`](crate::Place) points into: the one that was read, or else what
    /// `Debug` prints.
    pub fn source(&self) -> Cow<'_, str> {
        match &self.text {
            Some(text) => Cow::Borrowed(text),
            None => Cow::Owned(self.tree.pretty(COLUMNS)),
        }
    }

    /// Its text, where its tree would print as something else.
    fn unprintable(&self) -> Option<&str> {
        self.text.as_deref().filter(|_| self.is_verbatim || !self.tree.reads_back())
    }

    /// With the places of its source.
    pub(crate) fn document(&self) -> Result<Document, Error> {
        read(&self.source(), self.tree.notation)
    }

    /// The number of core syntax nodes: one for each literal, variable reference and form.
    pub fn size(&self) -> usize {
        self.tree.size()
    }

    /// The smallest program that can be reached from this one for which `still_fails` holds.
    /// A program of ML stays as it is, and so may one that uses what evaldiff lacks.
    ///
    /// ```
    /// use evaldiff::{End, Model, Program};
    ///
    /// let model: Model = "subst".parse()?;
    /// let program: Program = "(define (f n) (+ 1 (car n))) (f 3)".parse()?;
    /// let small = program.shrink(|candidate| model.run(candidate).end == End::Type);
    /// assert!(small.size() <= 3);
    /// # Ok::<(), evaldiff::Error>(())
    /// ```
    pub fn shrink(&self, mut still_fails: impl FnMut(&Program) -> bool) -> Program {
        let holds = |it: &evaldiff_syntax::Program| {
            it.reads_back() && still_fails(&Program::generated(it.clone()))
        };
        let small = shrink::shrink(&self.tree, holds);
        if small.reads_back() { Program::generated(small) } else { self.clone() }
    }
}

impl FromStr for Program {
    type Err = Error;

    fn from_str(source: &str) -> Result<Program, Error> {
        Program::parse(source, Notation::Scheme)
    }
}

impl<'a> Arbitrary<'a> for Program {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Program> {
        Ok(Program::generated(generate::from_bytes(bytes, generate::Options::default())))
    }
}

impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        self.tree == other.tree
    }
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.unprintable() {
            Some(text) => out.write_str(text),
            None => self.tree.fmt(out),
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.unprintable() {
            Some(text) => out.write_str(text),
            None => out.write_str(&self.tree.pretty(COLUMNS)),
        }
    }
}
