//! `subst`: the substitution model.
//!
//! There are no environments. To call a procedure is to copy its body with the arguments in place
//! of the parameters, and to go on with the copy. Only top-level names are ever looked up, in one
//! table. A recursive name has no value to put in its place while its init runs, so it is replaced
//! by the init itself, which is *unrolled* each time that it is reached.
//!
//! `normal` is the same model in normal order: it is the operands themselves that are copied.
//!
//! `term` defines terms, and `substitute` rewrites them. `machine`, `recursion` and `normal` choose
//! what to rewrite next in a `state`, and `view` gives it to traces, as `printer` writes it.
//! `phrases` and `unwind` are for ML.

mod control;
mod free;
mod machine;
mod normal;
mod phrases;
mod printer;
mod recursion;
mod state;
mod substitute;
mod term;

mod view;

use evaldiff_runtime::trace::{Observer, Untraced};
use evaldiff_runtime::{Limits, Run};
use evaldiff_syntax::Program;

pub fn run(program: &Program, limits: Limits, observer: Option<&mut dyn Observer>) -> Run {
    match observer {
        Some(observer) => machine::run::<_, false>(program, limits, observer),
        None => machine::run::<_, false>(program, limits, Untraced),
    }
}

pub fn run_in_normal_order(
    program: &Program,
    limits: Limits,
    observer: Option<&mut dyn Observer>,
) -> Run {
    match observer {
        Some(observer) => machine::run::<_, true>(program, limits, observer),
        None => machine::run::<_, true>(program, limits, Untraced),
    }
}
