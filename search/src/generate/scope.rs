//! What the generator knows about the names in scope.
//!
//! Programs end because of two rules. Each name of a recursive group has a rank, and an init may
//! use only procedures of a lower rank. Procedures that count down share one rank, and may call
//! each other, and themselves, on their counter less one.

use evaldiff_syntax::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Int,
    Bool,
    /// A list of integers that is not empty.
    List,
    /// A vector of one integer.
    Vector,
    /// Evaluated for its effect.
    Effect,
    Thunk,
    Unary,
    Binary,
    Predicate,
    /// Its first argument is small, and counts down.
    Countdown,
    CountdownWithSum,
    /// Returns a closure.
    Maker,
    /// Takes a closure.
    Consumer,
    /// Takes a closure and returns one.
    Wrapper,
}

impl Type {
    pub const ALL: [Type; 14] = {
        use Type::*;
        [
            Int,
            Bool,
            List,
            Vector,
            Effect,
            Thunk,
            Unary,
            Binary,
            Predicate,
            Countdown,
            CountdownWithSum,
            Maker,
            Consumer,
            Wrapper,
        ]
    };

    /// The parameters and result of a procedure type.
    #[inline]
    pub const fn signature(self) -> Option<(&'static [Type], Type)> {
        Some(match self {
            Type::Thunk => (&[], Type::Int),
            Type::Unary | Type::Countdown => (&[Type::Int], Type::Int),
            Type::Binary | Type::CountdownWithSum => (&[Type::Int, Type::Int], Type::Int),
            Type::Predicate => (&[Type::Int], Type::Bool),
            Type::Maker => (&[Type::Int], Type::Unary),
            Type::Consumer => (&[Type::Unary, Type::Int], Type::Int),
            Type::Wrapper => (&[Type::Unary], Type::Unary),
            _ => return None,
        })
    }

    pub fn is_procedure(self) -> bool {
        self.signature().is_some()
    }

    pub fn counts_down(self) -> bool {
        matches!(self, Type::Countdown | Type::CountdownWithSum)
    }

    /// Whether a procedure of this type gives `result`, after one call or two.
    #[inline]
    pub fn yields(self, result: Type) -> bool {
        const RESULTS: [u16; Type::ALL.len()] = {
            let (mut results, mut at) = ([0; _], 0);
            while at < results.len() {
                let mut kind = Type::ALL[at];
                while let Some((_, result)) = kind.signature() {
                    (results[at], kind) = (results[at] | 1 << result as u16, result);
                }
                at += 1;
            }
            results
        };
        RESULTS[self as usize] >> result as u16 & 1 == 1
    }
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub name: Symbol,
    pub kind: Type,
    /// Until it is ready to use: the number of lambdas around its definition.
    pub pending_at: Option<u32>,
    pub is_defined: bool,
    pub rank: u8,
    /// Whether a call from here might never end.
    pub is_off_limits: bool,
    /// The position of the counter on which it may be called all the same.
    pub counter: Option<usize>,
    pub is_counter: bool,
    pub is_used: bool,
}

impl Variable {
    pub fn new(name: Symbol, kind: Type) -> Variable {
        Variable {
            name,
            kind,
            pending_at: None,
            is_defined: false,
            rank: 0,
            is_off_limits: false,
            counter: None,
            is_counter: false,
            is_used: false,
        }
    }
}

#[derive(Default)]
pub(super) struct Scope {
    /// Outermost first.
    pub variables: Vec<Variable>,
    /// The number of lambdas around the current point.
    pub lambdas: u32,
    /// The positions of the innermost group whose init is being generated.
    pub group: std::ops::Range<usize>,
}

impl Scope {
    /// The positions of the variables that suit, in order. They are gathered as bits, since the
    /// processor would seldom predict a branch on each one.
    #[inline]
    pub fn for_each_that(&self, suits: impl Fn(&Variable) -> bool, mut visit: impl FnMut(usize)) {
        for (number, chunk) in self.variables.chunks(64).enumerate() {
            let mut bits = chunk.iter().rev().fold(0, |bits, it| bits << 1 | u64::from(suits(it)));
            while bits != 0 {
                visit(64 * number + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }

    #[inline]
    pub fn is_visible(&self, position: usize) -> bool {
        let name = self.variables[position].name;
        self.variables[position + 1..].iter().all(|inner| inner.name != name)
    }

    /// The counter that a recursive call of this variable would count down, if one is at hand.
    pub fn counter_for(&self, variable: &Variable) -> Option<Symbol> {
        let position = variable.counter.filter(|&position| self.is_visible(position))?;
        Some(self.variables[position].name)
    }
}
