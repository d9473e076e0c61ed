//! Patterns as text.

use super::Printer;
use crate::ml::level::Level;
use crate::ml::literal::ml_char;
use crate::ml::tag::{Constant, Pattern};
use crate::{DatumKind, Expr, Number, Symbol};

fn level(pattern: &Pattern) -> Level {
    match pattern {
        Pattern::Alias(..) | Pattern::Or(_) => Level::Sequence,
        Pattern::List(_, Some(_)) => Level::Cons,
        Pattern::Constant(Constant::Int(..0) | Constant::Float(_)) => Level::Negation,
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
            Pattern::Alias(inner, position) => {
                self.pattern(inner, lambda, Level::Sequence).put(" as ").name(name(*position))
            }
            Pattern::Or(alternatives) => self.each(alternatives, " | ", at(Level::Cons)),
            Pattern::Constant(constant) => self.constant(constant),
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
        };
        self.put(if brackets { ")" } else { "" })
    }

    fn constant(&mut self, constant: &Constant) -> &mut Self {
        let kind = match constant {
            Constant::Unit => DatumKind::Void,
            Constant::Bool(truth) => DatumKind::Bool(*truth),
            Constant::Int(n) => DatumKind::Number(Number::Int(*n)),
            Constant::Float(bits) => DatumKind::Number(Number::Float(f64::from_bits(*bits))),
            Constant::String(text) => DatumKind::String(text.clone()),
            Constant::Chars(first, last) => {
                if first != last {
                    self.put(&ml_char(*first)).put(" .. ");
                }
                DatumKind::Char(*last)
            }
        };
        self.literal(&kind.into())
    }
}
