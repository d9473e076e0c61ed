//! The names of one program, each with its type.

use std::sync::LazyLock;

use evaldiff_runtime::SeededRandom;
use evaldiff_syntax::Symbol;

use super::ProgramStyle;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Number,
    /// A vector of one number.
    Vector,
    /// A vector of one of those.
    Nest,
    /// A vector of a number, and then `#f` or a ring.
    Ring,
    /// A procedure from a number to a number, as a value.
    Function,
    /// The procedure at this position of [`TypedNames::procedures`].
    Procedure(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ResultKind {
    Value(Type),
    Nothing,
    /// A number, by recursion on its one parameter.
    Countdown,
}

pub(super) struct Signature {
    pub params: Vec<Type>,
    pub result: ResultKind,
}

pub(super) struct TypedNames {
    pub procedures: Vec<Signature>,
    /// How many names for numbers are in use. Fewer mean more hiding.
    numbers: usize,
}

static NAMES: LazyLock<[Vec<Symbol>; 6]> = LazyLock::new(|| {
    ["x y z", "v w", "m o", "r s", "p q", "f g h"]
        .map(|names| names.split(' ').map(Symbol::new).collect())
});

impl TypedNames {
    pub fn draw(random: &mut SeededRandom, style: &ProgramStyle) -> TypedNames {
        let count = [0, 1, 1, 1, 2, 2, 2, 3][random.below(8)];
        let procedures = (0..count).map(|_| Signature::draw(random, style)).collect();
        TypedNames { procedures, numbers: 2 + random.below(2) }
    }

    pub fn of(&self, kind: Type) -> &'static [Symbol] {
        match kind {
            Type::Number => &NAMES[0][..self.numbers],
            Type::Vector => &NAMES[1],
            Type::Nest => &NAMES[2],
            Type::Ring => &NAMES[3],
            Type::Function => &NAMES[4],
            Type::Procedure(position) => &NAMES[5][position..=position],
        }
    }
}

impl Type {
    pub fn draw_data(random: &mut SeededRandom, style: &ProgramStyle) -> Type {
        if !random.chance(style.vectors) {
            Type::Number
        } else if random.chance(style.rings) {
            Type::Ring
        } else if random.chance(style.nests) {
            Type::Nest
        } else {
            Type::Vector
        }
    }
}

impl Signature {
    fn draw(random: &mut SeededRandom, style: &ProgramStyle) -> Signature {
        if random.chance(style.recursion) {
            return Signature { params: vec![Type::Number], result: ResultKind::Countdown };
        }
        let count = [0, 0, 1, 1, 1, 2][random.below(6)];
        let mut params: Vec<Type> = (0..count).map(|_| Type::draw_data(random, style)).collect();
        let result = match (random.chance(style.higher_order), random.chance(50)) {
            (true, true) => ResultKind::Value(Type::Function),
            (true, false) => {
                params.insert(0, Type::Function);
                params.truncate(2);
                ResultKind::Value(Type::Number)
            }
            (false, true) if style.changes_things() => ResultKind::Nothing,
            (false, _) => ResultKind::Value(Type::Number),
        };
        Signature { params, result }
    }

    pub fn is_a_function(&self) -> bool {
        self.params == [Type::Number] && self.result == ResultKind::Value(Type::Number)
    }
}
