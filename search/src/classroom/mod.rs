//! A generator of short programs in the style of a lecture: a few definitions and changes, and then a question.
//!
//! The main generator seldom stores one vector in another, or gives a variable a second name and then
//! changes it, and that is where students' beliefs show. This one knows nothing of them either. It is a
//! grammar in which a name has one type for the whole program, so that hiding, redefining or using
//! a name too soon is never a type error.
//!
//! `names` has the names and their types, `blocks` the forms that bind them, and `expressions` the rest.

mod blocks;
mod expressions;
mod names;

use evaldiff_runtime::{SeededRandom, split_mix};
use evaldiff_syntax::{Program, Symbol};
use names::{Type, TypedNames};

/// Raise this whenever a seed comes to give other programs.
pub const VERSION: u32 = 1;

/// A program that depends on nothing but the seed and its index.
pub fn from_seed(mut seed: u64, index: u64) -> Program {
    let mut random = SeededRandom(split_mix(&mut seed) ^ index.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let style = ProgramStyle::draw(&mut random);
    let names = TypedNames::draw(&mut random, &style);
    Generator { random, style, names, scope: Vec::new(), depth: 0, within: None, numbers: 0 }
        .program()
}

struct Generator {
    random: SeededRandom,
    style: ProgramStyle,
    names: TypedNames,
    /// Outermost first.
    scope: Vec<ScopeEntry>,
    /// The number of lambdas around the current point.
    depth: usize,
    /// The position in `names` of the procedure that is being written. It may call only earlier ones.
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
    fn draw(random: &mut SeededRandom) -> ProgramStyle {
        ProgramStyle {
            has_assignments: random.chance(55),
            vectors: random.sometimes(40, 65),
            nests: random.sometimes(45, 45),
            rings: random.sometimes(25, 70),
            higher_order: random.sometimes(25, 60),
            recursion: random.sometimes(10, 80),
            inner: random.sometimes(45, 65),
            forward: random.sometimes(40, 90),
            early: random.sometimes(20, 60),
            stray: random.sometimes(10, 15),
            redefinition: random.sometimes(20, 90),
            lets: random.sometimes(15, 40),
            letrecs: random.sometimes(12, 70),
            noise: random.sometimes(5, 60),
            identity: random.sometimes(3, 100),
        }
    }

    fn changes_things(&self) -> bool {
        self.has_assignments || self.vectors > 0
    }
}
