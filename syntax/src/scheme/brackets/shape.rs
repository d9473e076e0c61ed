//! The usual shapes of the common forms.
//!
//! Indentation finds a missing bracket's line, and these find its place within the line. They are
//! only habits: the expander decides what is allowed.

use self::Slot::{
    Binding, Bindings, Body, CaseClause, Clause, Data, Definitions, Expression, Header, Name,
    Parameters,
};
use super::lexeme::Kind;
use crate::Keyword;

/// What a form expects at one position.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slot {
    /// A definition or an expression.
    Body,
    Expression,
    Name,
    /// The `(f x)` of a `define`.
    Header,
    Parameters,
    Bindings,
    Binding,
    Definitions,
    Clause,
    /// A clause that starts with data or a pattern.
    CaseClause,
    /// Anything at all.
    Data,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape {
    /// The items that it must have, with its keyword.
    required: &'static [Slot],
    /// What any further items are, if it may have them.
    rest: Option<Slot>,
}

const fn exactly(required: &'static [Slot]) -> Shape {
    Shape { required, rest: None }
}

const fn at_least(required: &'static [Slot], rest: Slot) -> Shape {
    Shape { required, rest: Some(rest) }
}

pub(super) const CALL: Shape = at_least(&[Expression], Expression);
/// Its items are often left unindented, as if they stood at the top level.
pub(super) const MODULE: Shape = at_least(&[Name, Data, Body], Body);
/// What follows a dot.
pub(super) const TAIL: Shape = exactly(&[Data]);
const PROCEDURE: Shape = at_least(&[Name, Header, Body], Body);
const LET: Shape = at_least(&[Name, Bindings, Body], Body);

impl Slot {
    /// The shape of a list that stands here, until its first item says more.
    pub fn shape(self) -> Shape {
        match self {
            Body | Expression => CALL,
            Header => at_least(&[Data], Name),
            Parameters => at_least(&[], Name),
            Bindings => at_least(&[], Binding),
            Binding => exactly(&[Name, Expression]),
            Definitions => at_least(&[], Body),
            Clause => at_least(&[Expression, Body], Body),
            CaseClause => at_least(&[Data, Body], Body),
            Name | Data => at_least(&[], Data),
        }
    }

    pub fn admits(self, item: Kind) -> bool {
        match self {
            Name => matches!(item, Kind::Name(_)),
            Header | Parameters => item != Kind::Literal,
            Bindings | Binding | Definitions | Clause | CaseClause => matches!(item, Kind::Open(_)),
            // Those who write square brackets keep them for clauses and bindings.
            Body | Expression => item != Kind::Open(']'),
            Data => true,
        }
    }
}

impl Shape {
    /// The shape of the expression that starts with `name`.
    pub fn of_form(name: &str) -> Shape {
        use Keyword as K;
        match Keyword::from_name(name) {
            Some(K::Define | K::Deffun) => PROCEDURE,
            Some(K::Let | K::LetStar | K::Letrec | K::LetrecStar) => LET,
            Some(K::Lambda) => at_least(&[Name, Parameters, Body], Body),
            Some(K::If) => exactly(&[Name, Expression, Expression, Expression]),
            Some(K::Set | K::Defvar) => exactly(&[Name, Name, Expression]),
            Some(K::Cond) => at_least(&[Name, Clause], Clause),
            Some(K::Case | K::Match) => at_least(&[Name, Expression, CaseClause], CaseClause),
            Some(K::Cases) => at_least(&[Name, Name, Expression, CaseClause], CaseClause),
            Some(K::Local) => at_least(&[Name, Definitions, Body], Body),
            Some(K::When | K::Unless) => at_least(&[Name, Expression, Body], Body),
            Some(K::Begin) => at_least(&[Name, Body], Body),
            Some(K::And | K::Or) => at_least(&[Name, Expression, Expression], Expression),
            Some(_) => Data.shape(),
            None => match name {
                "module" | "module+" => MODULE,
                "car" | "cdr" | "cadr" | "first" | "rest" | "null?" | "empty?" | "pair?"
                | "zero?" | "not" => exactly(&[Name, Expression]),
                "cons" | "eq?" | "eqv?" | "equal?" | "check-expect" => {
                    exactly(&[Name, Expression, Expression])
                }
                _ => CALL,
            },
        }
    }

    /// A name after `define` or `let` makes another form of it.
    pub fn with_a_name_second(self) -> Shape {
        match self {
            PROCEDURE => exactly(&[Name, Name, Expression]),
            LET => at_least(&[Name, Name, Bindings, Body], Body),
            _ => self,
        }
    }

    pub fn slot(self, position: usize) -> Option<Slot> {
        self.required.get(position).copied().or(self.rest)
    }

    pub fn is_complete(self, items: usize) -> bool {
        items >= self.required.len()
    }
}
