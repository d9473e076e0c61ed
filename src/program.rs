//! The library's programs.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use arbitrary::{Arbitrary, Unstructured};
use evaldiff_models::Limits;
use evaldiff_oracle::{generate, shrink};
use evaldiff_syntax::{Loader, NoFiles, ReadOptions};

use crate::Error;

/// A Scheme program. It prints as source, with `Display` and with `Debug`.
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
    /// A generated program gets few steps, since nearly all that end do so at once.
    pub(crate) limits: Limits,
}

impl Program {
    pub(crate) fn generated(tree: evaldiff_syntax::Program) -> Program {
        Program { tree, limits: Limits::HUNT }
    }

    /// The number of core syntax nodes: one for each literal, variable reference and form.
    pub fn size(&self) -> usize {
        self.tree.size()
    }

    /// The smallest program that can be reached from this one for which `still_fails` holds.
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
        let with = |tree| Program { tree, limits: self.limits };
        with(shrink::shrink(&self.tree, |candidate| still_fails(&with(candidate.clone()))))
    }
}

impl FromStr for Program {
    type Err = Error;

    fn from_str(source: &str) -> Result<Program, Error> {
        let mut loader = Loader::new(&NoFiles, ReadOptions::default());
        match loader.read(Path::new("program"), source.as_bytes(), &[]) {
            Ok(tree) => Ok(Program { tree, limits: Limits::RUN }),
            Err(error) => Err(Error(format!(
                "{}: {}; {}",
                loader.sources.place(error.span),
                error.message,
                error.hint
            ))),
        }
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
        self.tree.fmt(out)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.tree.pretty(80))
    }
}
