//! Teachable programs: those that a teacher might have written to show one cause.
//!
//! The smallest program is what a tester wants, and it is often nonsense. [`flaws`] says what keeps
//! a program from a class, and [`search`] shrinks generated programs until nothing does. There are
//! no templates.
//!
//! `text` has the flaws that show in the code, `running` those that show when it runs, and `polish`
//! chooses names and numbers. `question` holds a quiz's programs to the same standard, and a little more.
//! `shape` tells whether a program only repeats another.

mod polish;
pub(crate) mod question;
mod running;
mod search;
mod shape;
mod text;

use evaldiff_oracle::{Cause, Model, WhenToVerify, compare};
use evaldiff_runtime::Limits;
use evaldiff_syntax::Program;
pub use search::search;
pub use shape::Shape;

/// The width that a teachable program is printed in.
pub const COLUMNS: usize = 48;
pub(crate) const MAX_LINES: usize = 10;

/// A run that a student can follow by hand is far shorter than this.
pub(crate) const LIMITS: Limits = Limits { steps: 60, ..Limits::HUNT };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// Between no two models does the cause decide alone.
    NotAlone,
    /// Neither of the two gives an answer, or some model runs on and on.
    NoAnswer,
    /// An answer is no number, boolean, symbol or list of them.
    OpaqueAnswer,
    /// What the cause is named for does not take place.
    NothingHappens,
    /// A definition, literal or variable could be another, and no outcome would change.
    IdlePart,
    /// Two bindings hold one value, so an answer does not show which was read.
    SameValues,
    /// It compares procedures, and that is not the lesson.
    ComparesProcedures,
    /// Nobody would write this: a call of a number, a test that is no question, a value thrown away.
    Nonsense,
    TooLong,
    UnsuitableNames,
}

/// All that keeps `program` from teaching `cause` on a page about `models`, which are in table order.
pub fn flaws(program: &Program, cause: Cause, models: &[Model]) -> Vec<Flaw> {
    let comparison = compare(program, models, LIMITS, WhenToVerify::OnDivergence);
    let Some(split) = comparison.closest_pair(cause, models) else { return vec![Flaw::NotAlone] };
    let pair = split.models.map(|position| models[position]);
    let mut flaws = Vec::from_iter(comparison.runs.iter().find_map(running::flaw_of_answer));
    match running::essentials(program, cause, pair) {
        Ok([a, b]) => flaws.extend(running::flaws(program, pair, &[(pair[0], &a), (pair[1], &b)])),
        Err(flaw) => flaws.push(flaw),
    }
    flaws.extend(text::flaws(program, cause));
    if polish::with_fitting_names(program) != *program {
        flaws.push(Flaw::UnsuitableNames);
    }
    flaws
}
