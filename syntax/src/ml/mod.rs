//! The ML notation: an untyped subset of OCaml, with `rec f -> e`.

mod parse;
mod print;
mod token;

pub(crate) use parse::parse;

use crate::{Expr, Notation};

/// How tightly a construct binds, loosest first, as in OCaml.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Sequence,
    Statement,
    Assignment,
    Or,
    And,
    Comparison,
    Concatenation,
    Sum,
    Product,
    Negation,
    Application,
    Atom,
}

impl Level {
    /// The levels that an operator of this level allows for its left and right operands.
    fn operands(self) -> (Level, Level) {
        match self {
            Level::Assignment => (Level::Or, self),
            Level::Or => (Level::And, self),
            Level::And => (Level::Comparison, self),
            Level::Comparison => (self, Level::Concatenation),
            Level::Concatenation => (Level::Sum, self),
            Level::Sum => (self, Level::Product),
            _ => (self, Level::Negation),
        }
    }
}

/// Infix operators that are calls of a built-in.
const OPERATORS: [(&str, Level, &str); 14] = [
    (":=", Level::Assignment, "set-box!"),
    ("=", Level::Comparison, "equal?"),
    ("==", Level::Comparison, "eq?"),
    ("<", Level::Comparison, "<"),
    (">", Level::Comparison, ">"),
    ("<=", Level::Comparison, "<="),
    (">=", Level::Comparison, ">="),
    ("^", Level::Concatenation, "string-append"),
    ("+", Level::Sum, "+"),
    ("-", Level::Sum, "-"),
    ("*", Level::Product, "*"),
    ("/", Level::Product, "quotient"),
    ("mod", Level::Product, "remainder"),
    ("=", Level::Comparison, "="),
];

/// Names that are in scope at the start, with the built-ins that they stand for.
const PRELUDE: [(&str, &str); 11] = [
    ("ref", "box"),
    ("not", "not"),
    ("abs", "abs"),
    ("succ", "add1"),
    ("pred", "sub1"),
    ("ignore", "void"),
    ("failwith", "error"),
    ("print_int", "display"),
    ("print_string", "display"),
    ("print_endline", "displayln"),
    ("string_of_int", "number->string"),
];

impl Expr {
    /// The expression on one line: in ML if that is asked for and can express it, else in Scheme.
    pub fn show(&self, notation: Notation) -> String {
        let in_ml = (notation == Notation::Ml).then(|| print::print_expr(self, notation)).flatten();
        in_ml.unwrap_or_else(|| crate::scheme::print_expr(self))
    }

    /// Like [`Expr::show`], with Scheme indented to fit `width` columns where it can.
    pub fn indented(&self, notation: Notation, width: usize) -> String {
        match notation {
            Notation::Ml => self.show(notation),
            Notation::Scheme => crate::scheme::indent_expr(self, width),
        }
    }
}
