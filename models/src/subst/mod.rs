//! `subst`: the substitution model.
//!
//! There are no environments. To call a procedure is to copy its body with the arguments in place
//! of the parameters, and to go on with the copy. Only top-level names are ever looked up, in one
//! table. A recursive name has no value to put in its place while its init runs, so it is replaced
//! by the init itself, which is *unrolled* each time that it is reached.
//!
//! `term` defines terms, `substitute` rewrites them, `machine` and `recursion` choose what to rewrite
//! next, and `show` prints them for traces.

mod machine;
mod recursion;
mod show;
mod substitute;
mod term;

use evaldiff_syntax::Program;

use crate::trace::{Observer, Untraced};
use crate::{Limits, Run};

pub fn run(program: &Program, limits: Limits, observer: Option<&mut dyn Observer>) -> Run {
    match observer {
        Some(observer) => machine::run(program, limits, observer),
        None => machine::run(program, limits, Untraced),
    }
}
