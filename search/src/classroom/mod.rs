//! A generator of short programs in the style of a lecture: a few definitions and changes, and then a question.
//!
//! The main generator seldom stores one vector in another, or gives a variable a second name and then
//! changes it, and that is where students' beliefs show. This one knows nothing of them either. It is a
//! grammar in which a name has one type for the whole program, so that hiding, redefining or using
//! a name too soon is never a type error.
//!
//! `cast` has the names and their types, `blocks` the forms that bind them, and `expressions` the rest.

mod blocks;
mod cast;
mod expressions;

use cast::{Type, TypedNames};
use evaldiff_runtime::{SeededRandom, split_mix};
use evaldiff_syntax::{Program, Symbol};

/// Raise this whenever a seed comes to give other programs.
pub const VERSION: u32 = 1;

/// A program that depends on nothing but the seed and its index.
pub fn from_seed(mut seed: u64, index: u64) -> Program {
    let mut dice = SeededRandom(split_mix(&mut seed) ^ index.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let style = ProgramStyle::draw(&mut dice);
    let cast = TypedNames::draw(&mut dice, &style);
    Generator { dice, style, cast, scope: Vec::new(), depth: 0, within: None, numbers: 0 }.program()
}

struct Generator {
    dice: SeededRandom,
    style: ProgramStyle,
    cast: TypedNames,
    /// Outermost first.
    scope: Vec<ScopeEntry>,
    /// The number of lambdas around the current point.
    depth: usize,
    /// The position in the cast of the procedure that is being written. It may call only earlier ones.
    within: Option<usize>,
    /// How many literals have been handed out.
    numbers: i64,
}

#[derive(Clone, Copy)]
struct ScopeEntry {
    name: Symbol,
    kind: Type,
    /// Until its definition has been written: the number of lambdas around that.
    pending_at: Option<usize>,
    is_used: bool,
}

/// What one program is like. Each number is a percentage, and for most programs most are zero.
struct ProgramStyle {
    has_assignments: bool,
    /// That a variable holds a vector, and then that it is one of vectors, or one that may hold itself.
    vectors: usize,
    nests: usize,
    rings: usize,
    /// That a procedure takes or gives a procedure.
    higher_order: usize,
    /// That a procedure counts down.
    recursion: usize,
    /// That a body has definitions.
    inner: usize,
    /// That a lambda may mention a name whose definition is still to come.
    forward: usize,
    /// That other code may.
    early: usize,
    /// That a name is mentioned wherever it may be bound.
    stray: usize,
    redefinition: usize,
    /// That a block is a `let`, or a `letrec`.
    lets: usize,
    letrecs: usize,
    /// That an operand prints.
    noise: usize,
    /// That the question compares procedures.
    identity: usize,
}

impl ProgramStyle {
    fn draw(dice: &mut SeededRandom) -> ProgramStyle {
        ProgramStyle {
            has_assignments: dice.chance(55),
            vectors: dice.sometimes(40, 65),
            nests: dice.sometimes(45, 45),
            rings: dice.sometimes(25, 70),
            higher_order: dice.sometimes(25, 60),
            recursion: dice.sometimes(10, 80),
            inner: dice.sometimes(45, 65),
            forward: dice.sometimes(40, 90),
            early: dice.sometimes(20, 60),
            stray: dice.sometimes(10, 15),
            redefinition: dice.sometimes(20, 90),
            lets: dice.sometimes(15, 40),
            letrecs: dice.sometimes(12, 70),
            noise: dice.sometimes(5, 60),
            identity: dice.sometimes(3, 100),
        }
    }

    fn changes_things(&self) -> bool {
        self.has_assignments || self.vectors > 0
    }
}
