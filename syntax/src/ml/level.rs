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
            ":=" | "<-" => Precedence::Assignment,
            "||" => Precedence::Or,
            "&&" => Precedence::And,
            "!=" => Precedence::Comparison,
            "::" => Precedence::Cons,
            "mod" | "land" | "lor" | "lxor" => Precedence::Product,
            "lsl" | "lsr" | "asr" => Precedence::Power,
            "|" | "->" => return None,
            _ if operator.starts_with("**") => Precedence::Power,
            _ => match operator.chars().next()? {
                '=' | '<' | '>' | '|' | '&' | '$' => Precedence::Comparison,
                '@' | '^' => Precedence::Concatenation,
                '+' | '-' => Precedence::Sum,
                '*' | '/' | '%' => Precedence::Product,
                _ => return None,
            },
        })
    }

    /// The levels that an operator of this level allows for its left and right operands.
    pub fn operands(self) -> (Precedence, Precedence) {
        match self {
            Precedence::Assignment => (Precedence::Tuple, self),
            Precedence::Or => (Precedence::And, self),
            Precedence::And => (Precedence::Comparison, self),
            Precedence::Comparison => (self, Precedence::Concatenation),
            Precedence::Concatenation => (Precedence::Cons, self),
            Precedence::Cons => (Precedence::Sum, self),
            Precedence::Sum => (self, Precedence::Product),
            Precedence::Product => (self, Precedence::Power),
            _ => (Precedence::Negation, self),
        }
    }
}

/// Whether the name is an operator, which needs brackets wherever it stands alone.
pub(super) fn is_operator(name: &str) -> bool {
    Precedence::of(name).is_some() || name.starts_with(['!', '~'])
}
