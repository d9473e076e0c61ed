//! Patterns as text.

use super::Printer;
use crate::descriptor::Pattern;
use crate::ml::level::Precedence;
use crate::ml::literal::ml_char;
use crate::{DatumKind, Expr, Number, Symbol};

fn level(pattern: &Pattern) -> Precedence {
    match pattern {
        Pattern::And(_) | Pattern::Or(_) => Precedence::Sequence,
        Pattern::List(_, Some(_)) => Precedence::Cons,
        Pattern::Literal(literal)
            if let DatumKind::Number(Number::Int(..0) | Number::Float(_)) = literal.0.kind =>
        {
            Precedence::Negation
        }
        Pattern::Construct(_, Some(_)) | Pattern::Lazy(_) => Precedence::Application,
        _ => Precedence::Atom,
    }
}

impl Printer {
    /// The pattern's names are the parameters of `lambda`.
    pub(super) fn pattern(
        &mut self,
        pattern: &Pattern,
        lambda: &Expr,
        context: Precedence,
    ) -> &mut Self {
        let name = |position: usize| {
            let known = lambda.as_lambda().and_then(|it| it.params.get(position));
            known.copied().unwrap_or_else(|| Symbol::new("_"))
        };
        let at = |level: Precedence| move |this: &mut Self, it| _ = this.pattern(it, lambda, level);
        let brackets = level(pattern) < context;
        self.put(if brackets { "(" } else { "" });
        match pattern {
            Pattern::Any => self.put("_"),
            Pattern::Name(position) => self.name(name(*position)),
            Pattern::And(parts) => self.each(parts, " as ", at(Precedence::Sequence)),
            Pattern::Or(alternatives) => self.each(alternatives, " | ", at(Precedence::Cons)),
            Pattern::Literal(literal) => self.literal(&literal.0),
            Pattern::Chars(first, last) if first == last => self.put(&ml_char(*first)),
            Pattern::Chars(first, last) => {
                self.put(&ml_char(*first)).put(" .. ").put(&ml_char(*last))
            }
            Pattern::Tuple(items) => self.put("(").each(items, ", ", at(Precedence::Cons)).put(")"),
            Pattern::List(items, None) => {
                self.put("[").each(items, "; ", at(Precedence::Cons)).put("]")
            }
            Pattern::List(..) => self.each(pattern.parts(), " :: ", at(Precedence::Negation)),
            Pattern::Construct(constructor, None) => self.put(constructor.name.as_str()),
            Pattern::Construct(constructor, Some(argument)) => self
                .put(constructor.name.as_str())
                .put(" ")
                .pattern(argument, lambda, Precedence::Atom),
            Pattern::Record(fields) => {
                self.put("{").each(fields, "; ", |this, (field, inner)| {
                    this.name(*field).put(" = ").pattern(inner, lambda, Precedence::Cons);
                });
                self.put("}")
            }
            Pattern::Lazy(inner) => self.put("lazy ").pattern(inner, lambda, Precedence::Atom),
            _ => unreachable!("only Scheme has the other patterns"),
        };
        self.put(if brackets { ")" } else { "" })
    }
}
