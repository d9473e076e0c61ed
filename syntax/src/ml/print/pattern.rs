//! Patterns as text.

use super::Precedence::{self, Application, Atom, Cons, Negation, Sequence};
use super::Printer;
use crate::descriptor::Pattern::{
    self, And, Any, Chars, Construct, Lazy, List, Literal, Name, Or, Record, Tuple,
};
use crate::{DatumKind, Expr, Number, Symbol, ml_char};

fn level(pattern: &Pattern) -> Precedence {
    match pattern {
        And(_) | Or(_) => Sequence,
        List(_, Some(_)) => Cons,
        Literal(literal) => match literal.0.kind {
            DatumKind::Number(Number::Int(..0) | Number::Float(_)) => Negation,
            _ => Atom,
        },
        Construct(_, Some(_)) | Lazy(_) => Application,
        _ => Atom,
    }
}

impl Printer {
    /// The pattern's names are the parameters of `lambda`.
    pub fn pattern(&mut self, pattern: &Pattern, lambda: &Expr, context: Precedence) -> &mut Self {
        let name = |position: usize| {
            let known = lambda.as_lambda().and_then(|it| it.params.get(position));
            known.copied().unwrap_or_else(|| Symbol::new("_"))
        };
        let at = |level: Precedence| move |this: &mut Self, it| _ = this.pattern(it, lambda, level);
        let brackets = level(pattern) < context;
        self.put(if brackets { "(" } else { "" });
        match pattern {
            Any => self.put("_"),
            Name(position) => self.name(name(*position)),
            And(parts) => self.each(parts, " as ", at(Sequence)),
            Or(alternatives) => self.each(alternatives, " | ", at(Cons)),
            Literal(literal) => self.literal(&literal.0),
            Chars(first, last) if first == last => self.put(&ml_char(*first)),
            Chars(first, last) => self.put(&ml_char(*first)).put(" .. ").put(&ml_char(*last)),
            Tuple(items) => self.put("(").each(items, ", ", at(Cons)).put(")"),
            List(items, None) => self.put("[").each(items, "; ", at(Cons)).put("]"),
            Pattern::Vector(list) => self.put("[|").each(list.parts(), "; ", at(Cons)).put("|]"),
            List(..) => self.each(pattern.parts(), " :: ", at(Negation)),
            Construct(constructor, None) => self.put(constructor.name.as_str()),
            Construct(constructor, Some(argument)) => {
                self.put(constructor.name.as_str()).put(" ").pattern(argument, lambda, Atom)
            }
            Record(fields) => {
                self.put("{").each(fields, "; ", |this, (field, inner)| {
                    this.name(*field).put(" = ").pattern(inner, lambda, Cons);
                });
                self.put("}")
            }
            Lazy(inner) => self.put("lazy ").pattern(inner, lambda, Atom),
            _ => unreachable!("only Scheme has the other patterns"),
        };
        self.put(if brackets { ")" } else { "" })
    }
}
