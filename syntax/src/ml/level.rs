//! OCaml's precedences.

/// How tightly a construct binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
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

impl Level {
    /// The level of an infix operator. Its first characters decide, so a program may make up more.
    pub fn of(operator: &str) -> Option<Level> {
        Some(match operator {
            ":=" | "<-" => Level::Assignment,
            "||" => Level::Or,
            "&&" => Level::And,
            "!=" => Level::Comparison,
            "::" => Level::Cons,
            "mod" | "land" | "lor" | "lxor" => Level::Product,
            "lsl" | "lsr" | "asr" => Level::Power,
            "|" | "->" => return None,
            _ if operator.starts_with("**") => Level::Power,
            _ => match operator.chars().next()? {
                '=' | '<' | '>' | '|' | '&' | '$' => Level::Comparison,
                '@' | '^' => Level::Concatenation,
                '+' | '-' => Level::Sum,
                '*' | '/' | '%' => Level::Product,
                _ => return None,
            },
        })
    }

    /// The levels that an operator of this level allows for its left and right operands.
    pub fn operands(self) -> (Level, Level) {
        match self {
            Level::Assignment => (Level::Tuple, self),
            Level::Or => (Level::And, self),
            Level::And => (Level::Comparison, self),
            Level::Comparison => (self, Level::Concatenation),
            Level::Concatenation => (Level::Cons, self),
            Level::Cons => (Level::Sum, self),
            Level::Sum => (self, Level::Product),
            Level::Product => (self, Level::Power),
            _ => (Level::Negation, self),
        }
    }
}

/// Whether the name is an operator, which needs brackets wherever it stands alone.
pub(super) fn is_operator(name: &str) -> bool {
    Level::of(name).is_some() || name.starts_with(['!', '~'])
}
