//! Patterns.

use evaldiff_prose::prose;
use itertools::Itertools;

use super::{Parser, Token};
use crate::descriptor::Pattern;
use crate::ml::literal::negated;
use crate::{DatumKind, Result, Span, Symbol, fail};

/// Patterns are walked by plain recursion, which this keeps shallow.
const MAX_DEPTH: usize = 100;

/// The names that some patterns bind.
#[derive(Default)]
pub(super) struct Names {
    pub all: Vec<Symbol>,
    /// The positions of those that the current alternative has bound so far.
    bound: Vec<usize>,
    depth: usize,
}

impl Names {
    pub fn bind(&mut self, name: Symbol, span: Span) -> Result<usize> {
        let position = self.all.iter().position(|&known| known == name).unwrap_or(self.all.len());
        if position == self.all.len() {
            self.all.push(name);
        } else if self.bound.contains(&position) {
            return fail(span, prose!("`{name}` is bound twice here"), "rename one of the two");
        }
        self.bound.push(position);
        Ok(position)
    }

    fn deepen(&mut self, span: Span) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            let message =
                prose!("this pattern is nested deeper than the limit of {MAX_DEPTH} levels");
            return fail(span, message, "match its inner parts separately");
        }
        Ok(())
    }

    fn sorted_since(&self, start: usize) -> Vec<usize> {
        self.bound[start..].iter().copied().sorted().collect()
    }
}

impl Parser<'_> {
    pub(super) fn pattern(&mut self, names: &mut Names) -> Result<Pattern> {
        let (start, depth) = (names.bound.len(), names.depth);
        let mut pattern = self.tuple_pattern(names)?;
        loop {
            if self.eat("as") {
                let (name, span) = self.name("a name")?;
                names.deepen(span)?;
                pattern = Pattern::And(vec![pattern, Pattern::Name(names.bind(name, span)?)]);
                if self.sees(",") {
                    pattern = self.tuple_from(pattern, names)?;
                }
            } else if self.sees("|") {
                pattern = self.alternatives(pattern, start, names)?;
            } else {
                names.depth = depth;
                return Ok(pattern);
            }
        }
    }

    fn alternatives(&mut self, first: Pattern, start: usize, names: &mut Names) -> Result<Pattern> {
        let (expected, mut alternatives) = (names.sorted_since(start), vec![first]);
        while self.eat("|") {
            let span = self.here();
            names.bound.truncate(start);
            alternatives.push(self.tuple_pattern(names)?);
            if names.sorted_since(start) != expected {
                let message = "the two sides of this `|` bind different names";
                return fail(self.since(span), message, "give each a case of its own");
            }
        }
        Ok(Pattern::Or(alternatives))
    }

    fn tuple_pattern(&mut self, names: &mut Names) -> Result<Pattern> {
        let first = self.cons_pattern(names)?;
        if self.sees(",") { self.tuple_from(first, names) } else { Ok(first) }
    }

    fn tuple_from(&mut self, first: Pattern, names: &mut Names) -> Result<Pattern> {
        let mut items = vec![first];
        while self.eat(",") {
            items.push(self.cons_pattern(names)?);
        }
        Ok(Pattern::Tuple(items))
    }

    fn cons_pattern(&mut self, names: &mut Names) -> Result<Pattern> {
        let (mut items, mut last) = (Vec::new(), self.applied_pattern(names)?);
        while self.eat("::") {
            items.push(std::mem::replace(&mut last, self.applied_pattern(names)?));
        }
        Ok(if items.is_empty() { last } else { Pattern::List(items, Some(Box::new(last))) })
    }

    fn applied_pattern(&mut self, names: &mut Names) -> Result<Pattern> {
        let (start, depth) = (self.here(), names.depth);
        names.deepen(start)?;
        let pattern = if self.eat("lazy") {
            Pattern::Lazy(Box::new(self.simple_pattern(names)?))
        } else if let Token::Capital(_) = self.peek() {
            let (_, constructor) = self.constructor()?;
            let has_argument = self.starts_a_pattern();
            self.check_argument(constructor, has_argument, start)?;
            let argument = has_argument.then(|| self.applied_pattern(names)).transpose()?;

            if let name @ ("Match_failure" | "Assert_failure") = constructor.name.as_str()
                && !matches!(argument, Some(Pattern::Any))
            {
                let message = prose!("the place that `{name}` carries is not supported");
                return fail(self.since(start), message, prose!("write `{name} _`"));
            }
            Pattern::Construct(constructor, argument.map(Box::new))
        } else {
            self.simple_pattern(names)?
        };
        names.depth = depth;
        Ok(pattern)
    }

    pub(super) fn starts_a_pattern(&self) -> bool {
        matches!(self.peek(), Token::Name(_) | Token::Capital(_) | Token::Literal(_))
            || matches!(self.peek(), Token::Fixed("_" | "(" | "[" | "[|" | "{" | "-"))
    }

    pub(super) fn simple_pattern(&mut self, names: &mut Names) -> Result<Pattern> {
        let start = self.here();
        if let Some(name) = self.value_name() {
            names.bind(name, self.since(start)).map(Pattern::Name)
        } else if let Token::Capital(_) = self.peek() {
            let (_, constructor) = self.constructor()?;
            self.check_argument(constructor, false, start)?;
            Ok(Pattern::Construct(constructor, None))
        } else if self.eat("_") {
            Ok(Pattern::Any)
        } else if self.eat("(") {
            let inner = match self.sees(")") {
                true => Pattern::literal(DatumKind::Void),
                false => self.pattern(names)?,
            };
            self.annotation()?;
            self.close(start, ")").map(|()| inner)
        } else if self.eat("[") {
            Ok(Pattern::List(self.items(start, "]", |this| this.pattern(names))?, None))
        } else if self.eat("[|") {
            let items = self.items(start, "|]", |this| this.pattern(names))?;
            Ok(Pattern::Vector(Box::new(Pattern::List(items, None))))
        } else if self.eat("{") {
            let fields = self.items(start, "}", |this| this.field_pattern(names))?;
            Ok(Pattern::Record(fields.into_iter().flatten().collect()))
        } else {
            self.constant()
        }
    }

    /// `None` for the `_` that stands for the other fields.
    fn field_pattern(&mut self, names: &mut Names) -> Result<Option<(Symbol, Pattern)>> {
        if self.eat("_") {
            return Ok(None);
        }
        let (name, span) = self.field()?;
        self.annotation()?;
        let pattern = match self.eat("=") {
            true => self.pattern(names)?,
            false => Pattern::Name(names.bind(name, span)?),
        };
        Ok(Some((name, pattern)))
    }

    fn constant(&mut self) -> Result<Pattern> {
        use Token::{Fixed, Literal};
        let is_negative = self.eat("-");
        let (token, span) = self.tokens[self.next].clone();
        let constant = match (token, is_negative) {
            (Literal(DatumKind::Number(number)), _) if let Some(opposite) = negated(&number) => {
                Pattern::literal(DatumKind::Number(if is_negative { opposite } else { number }))
            }
            (Literal(kind @ (DatumKind::Bool(_) | DatumKind::String(_))), false) => {
                Pattern::literal(kind)
            }
            (Literal(DatumKind::Char(first)), false) => match (self.ahead(1), self.ahead(2)) {
                (Fixed(".."), &Literal(DatumKind::Char(last))) => {
                    self.next += 2;
                    Pattern::Chars(first.min(last), first.max(last))
                }
                _ => Pattern::Chars(first, first),
            },
            _ => {
                let hint =
                    "write a name, `_`, a constant, a constructor, a tuple, a list or a record";
                return fail(span, "a pattern is needed here", hint);
            }
        };
        self.next += 1;
        Ok(constant)
    }
}
