//! OCaml's precedences.

/// How tightly a construct binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Sequence,
    Statement,
    Assignment,
    Tuple,
    Or,
    And,
    Comparison,
    Concatenation,
    Cons,
    Sum,
    Product,
    Power,
    Negation,
    Application,
    Selection,
    Atom,
}

impl Precedence {
    /// The level of an infix operator. Its first characters decide, so a program may make up more.
    pub fn of(operator: &str) -> Option<Precedence> {
        Some(match operator {
            ":=" | "<-" => Self::Assignment,
            "||" => Self::Or,
            "&&" => Self::And,
            "!=" => Self::Comparison,
            "::" => Self::Cons,
            "mod" | "land" | "lor" | "lxor" => Self::Product,
            "lsl" | "lsr" | "asr" => Self::Power,
            "|" | "->" | "|]" => return None,
            _ if operator.starts_with("**") => Self::Power,
            _ => match operator.chars().next()? {
                '=' | '<' | '>' | '|' | '&' | '$' => Self::Comparison,
                '@' | '^' => Self::Concatenation,
                '+' | '-' => Self::Sum,
                '*' | '/' | '%' => Self::Product,
                _ => return None,
            },
        })
    }

    /// The levels that an operator of this level allows for its left and right operands.
    pub fn operands(self) -> (Precedence, Precedence) {
        match self {
            Self::Assignment => (Self::Tuple, self),
            Self::Or => (Self::And, self),
            Self::And => (Self::Comparison, self),
            Self::Comparison => (self, Self::Concatenation),
            Self::Concatenation => (Self::Cons, self),
            Self::Cons => (Self::Sum, self),
            Self::Sum => (self, Self::Product),
            Self::Product => (self, Self::Power),
            _ => (Self::Negation, self),
        }
    }
}

/// Whether the name is an operator, which needs brackets wherever it stands alone.
pub(super) fn is_operator(name: &str) -> bool {
    Precedence::of(name).is_some() || name.starts_with(['!', '~'])
}
