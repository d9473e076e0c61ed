//! The one random generator. `hunt`, proptest and libFuzzer all feed it bytes.
//!
//! It grows a program from grammar productions, guided by simple types so that most programs run
//! without error, and by ranks and counters (see `scope`) so that most end. It knows nothing of
//! where models diverge. Each program first draws its own `ProgramStyle`, since a program that mixes
//! every feature would nearly always stop at the first one that some model lacks.

mod control;
mod definitions;
mod productions;
mod scope;

use std::sync::LazyLock;

use arbitrary::Unstructured;
use evaldiff_runtime::split_mix;
use evaldiff_syntax::{Program, Symbol};
use productions::{Operator, WeightedProductions};
use scope::{Scope, Type};

use crate::{Feature, Features};

/// Raise this whenever a seed comes to give other programs, so that old shards are not merged with new.
pub const VERSION: u32 = 1;

/// More than all but the very largest programs use. Without bytes, the generator picks leaves.
const BYTES_PER_PROGRAM: usize = 768;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub features: Features,
    pub ending: LastExpression,
    /// The percentage of programs that use continuations. The others are the same whatever it is.
    pub continuations: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LastExpression {
    /// Definitions and expressions of any type, in any order.
    Free,
    /// Definitions, then one integer expression: what any outside interpreter can answer.
    OneInteger,
}

impl Default for Options {
    fn default() -> Self {
        Options { features: Features::ALL, ending: LastExpression::Free, continuations: 0 }
    }
}

pub fn from_bytes(input: &mut Unstructured<'_>, options: Options) -> Program {
    let mut bytes = DecisionBytes(input.peek_bytes(input.len()).unwrap_or_default());
    let mut last_byte = DecisionBytes(&bytes.0[bytes.0.len().saturating_sub(1)..]);
    let style = match last_byte.chance(options.continuations.into()) {
        true => ProgramStyle::with_continuations(&mut bytes, options.features),
        false => ProgramStyle::draw(&mut bytes, options.features),
    };
    let scope = Scope { variables: Vec::with_capacity(24), ..Scope::default() };
    let mut generator = Generator { bytes, style, productions: [None; _], names: &NAMES, scope };
    let mut program = generator.program(options.ending);
    if generator.style.control > 0 {
        generator.ensure_a_capture(&mut program);
    }
    *input = Unstructured::new(generator.bytes.0);
    program
}

/// A program that depends on nothing but the seed and its index.
pub fn from_seed(seed: u64, index: u64, options: Options) -> Program {
    from_bytes(&mut Unstructured::new(&bytes_for(seed, index)), options)
}

/// The bytes that [`from_seed`] gives to [`from_bytes`].
pub fn bytes_for(mut seed: u64, index: u64) -> [u8; BYTES_PER_PROGRAM] {
    let mut state = split_mix(&mut (split_mix(&mut seed) ^ index));
    let mut bytes = [0; BYTES_PER_PROGRAM];
    for chunk in bytes.chunks_exact_mut(8) {
        chunk.copy_from_slice(&split_mix(&mut state).to_le_bytes());
    }
    bytes
}

struct Generator<'a> {
    bytes: DecisionBytes<'a>,
    style: ProgramStyle,
    /// For each type, once it has been asked for.
    productions: [Option<WeightedProductions>; Type::ALL.len()],
    names: &'static Names,
    scope: Scope,
}

/// One byte for each decision, so that a fuzzer's small change makes a small difference.
struct DecisionBytes<'a>(&'a [u8]);

impl DecisionBytes<'_> {
    #[inline]
    fn below(&mut self, bound: usize) -> usize {
        (usize::from(self.0.split_off_first().copied().unwrap_or(0)) * bound) >> 8
    }

    fn chance(&mut self, percent: usize) -> bool {
        percent > 0 && self.below(100) >= 100 - percent
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

/// What one program is like (swarm testing). The numbers are percentages.
struct ProgramStyle {
    features: Features,
    /// Roughly the number of nodes in each top-level form.
    size: usize,
    /// How many names of each kind are in use. Fewer names mean more shadowing.
    names: usize,
    /// That a lambda may mention a name whose definition has not run yet.
    forward: usize,
    /// That other code may.
    early: usize,
    /// That a recursive binding is given something other than a lambda.
    non_lambda: usize,
    /// That an init begins with an effect.
    noisy: usize,
    /// That a choice ignores types, arity, scope or termination.
    careless: usize,
    /// That an expression captures its continuation, or guards against its use.
    control: usize,
}

impl ProgramStyle {
    /// What a continuation does shows through effects and through recursive names, so these are commoner with it.
    fn with_continuations(bytes: &mut DecisionBytes<'_>, allowed: Features) -> ProgramStyle {
        let mut style = ProgramStyle::draw(bytes, allowed);
        for feature in [Feature::Set, Feature::Display, Feature::Letrec] {
            if allowed.has(feature) && bytes.chance(50) {
                style.features = style.features.with(feature);
            }
        }
        ProgramStyle { size: style.size.max(8), control: bytes.pick(&[15, 25, 40]), ..style }
    }

    fn draw(bytes: &mut DecisionBytes<'_>, allowed: Features) -> ProgramStyle {
        use Feature::*;
        const OPTIONAL: [(usize, &[Feature]); 11] = [
            (30, &[Set, SetCar, VectorSet]),
            (40, &[Display]),
            (50, &[InnerDefine]),
            (70, &[Letrec, LetrecStar, Rec, NamedLet]),
            (30, &[And, Or, Cond, When, LetStar, NamedLet]),
            (25, &[Pairs, Lists, Quote, Map, Apply, Rest, SetCar]),
            (15, &[Vectors, VectorSet]),
            (25, &[Eq]),
            (50, &[Redefinition]),
            (5, &[Rebinding, Abs]),
            (70, &[Shorthand]),
        ];
        let features = OPTIONAL.iter().fold(allowed, |kept, &(percent, group)| {
            if bytes.chance(percent) { kept } else { kept.without(Features::of(group)) }
        });
        ProgramStyle {
            features,
            size: bytes.pick(&[3, 5, 8, 10, 14, 18, 24, 32]),
            names: bytes.pick(&[2, 2, 3, 4]),
            forward: bytes.pick(&[0, 50, 100]),
            early: bytes.pick(&[0, 0, 0, 0, 0, 10, 50]),
            non_lambda: bytes.pick(&[0, 0, 30, 70]),
            noisy: bytes.pick(&[0, 0, 30, 80]),
            careless: bytes.pick(&[0, 0, 0, 0, 0, 0, 1, 3]),
            control: 0,
        }
    }
}

struct Names {
    /// `x1` and `f1` are what a careless substitution would take for fresh names.
    data: [Symbol; 4],
    procedures: [Symbol; 4],
    counter: Symbol,
    continuation: Symbol,
    capture: Symbol,
    wind: Symbol,
    builtins: [Symbol; Operator::NAMES.len()],
}

static NAMES: LazyLock<Names> = LazyLock::new(|| Names {
    data: ["x", "x1", "y", "z"].map(Symbol::new),
    procedures: ["f", "f1", "g", "h"].map(Symbol::new),
    counter: Symbol::new("n"),
    continuation: Symbol::new("k"),
    capture: Symbol::new("call/cc"),
    wind: Symbol::new("dynamic-wind"),
    builtins: Operator::NAMES.map(Symbol::new),
});
