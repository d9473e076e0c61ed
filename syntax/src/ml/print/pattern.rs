//! Patterns as text.

use super::Printer;
use crate::descriptor::Pattern;
use crate::ml::level::Level;
use crate::ml::literal::ml_char;
use crate::{DatumKind, Expr, Number, Symbol};

fn level(pattern: &Pattern) -> Level {
    match pattern {
        Pattern::And(_) | Pattern::Or(_) => Level::Sequence,
        Pattern::List(_, Some(_)) => Level::Cons,
        Pattern::Literal(literal)
            if let DatumKind::Number(Number::Int(..0) | Number::Float(_)) = literal.0.kind =>
        {
            Level::Negation
        }
        Pattern::Construct(_, Some(_)) | Pattern::Lazy(_) => Level::Application,
        _ => Level::Atom,
    }
}

impl Printer {
    /// The pattern's names are the parameters of `lambda`.
    pub(super) fn pattern(
        &mut self,
        pattern: &Pattern,
        lambda: &Expr,
        context: Level,
    ) -> &mut Self {
        let name = |position: usize| {
            let known = lambda.as_lambda().and_then(|it| it.params.get(position));
            known.copied().unwrap_or_else(|| Symbol::new("_"))
        };
        let at = |level: Level| move |this: &mut Self, it| _ = this.pattern(it, lambda, level);
        let brackets = level(pattern) < context;
        self.put(if brackets { "(" } else { "" });
        match pattern {
            Pattern::Any => self.put("_"),
            Pattern::Name(position) => self.name(name(*position)),
            Pattern::And(parts) => self.each(parts, " as ", at(Level::Sequence)),
            Pattern::Or(alternatives) => self.each(alternatives, " | ", at(Level::Cons)),
            Pattern::Literal(literal) => self.literal(&literal.0),
            Pattern::Chars(first, last) if first == last => self.put(&ml_char(*first)),
            Pattern::Chars(first, last) => {
                self.put(&ml_char(*first)).put(" .. ").put(&ml_char(*last))
            }
            Pattern::Tuple(items) => self.put("(").each(items, ", ", at(Level::Cons)).put(")"),
            Pattern::List(items, None) => self.put("[").each(items, "; ", at(Level::Cons)).put("]"),
            Pattern::List(..) => self.each(pattern.parts(), " :: ", at(Level::Negation)),
            Pattern::Construct(constructor, None) => self.put(constructor.name.as_str()),
            Pattern::Construct(constructor, Some(argument)) => {
                self.put(constructor.name.as_str()).put(" ").pattern(argument, lambda, Level::Atom)
            }
            Pattern::Record(fields) => {
                self.put("{").each(fields, "; ", |this, (field, inner)| {
                    this.name(*field).put(" = ").pattern(inner, lambda, Level::Cons);
                });
                self.put("}")
            }
            Pattern::Lazy(inner) => self.put("lazy ").pattern(inner, lambda, Level::Atom),
            _ => unreachable!("only Scheme has the other patterns"),
        };
        self.put(if brackets { ")" } else { "" })
    }
}
