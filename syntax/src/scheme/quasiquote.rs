//! Quasiquotation, expanded to calls of `list` and `append`. Parts without an unquote stay literal.

use super::Keyword;
use super::derived::built_in_call;
use super::expand::Expander;
use crate::dialect::FormSet;
use crate::error::{Result, fail};
use crate::{Datum, DatumKind, Expr, Kind, Span, descend};

impl Expander<'_> {
    pub fn quasiquote(&mut self, template: &Datum) -> Result<Expr> {
        if template.nodes().any(|part| matches!(part.kind, DatumKind::Verbatim(_))) {
            return Ok(self.literal(template));
        }
        Ok(self.built(template, 1)?.unwrap_or_else(|| constant(template)))
    }

    /// The expression that builds `datum` inside `depth` backquotes, or `None` if it is constant.
    fn built(&mut self, datum: &Datum, depth: usize) -> Result<Option<Expr>> {
        let span = datum.span;
        descend(|| match &datum.kind {
            DatumKind::List(items) => match self.quotation(items) {
                Some(_) => self.quotation_template(items, depth, span),
                None => self.sequence_template(items, Tail::Proper, depth, span),
            },
            DatumKind::Dotted(items) => self.sequence_template(items, Tail::Dotted, depth, span),
            DatumKind::Vector(items) if self.unit.dialect.forms != FormSet::Student => {
                let list = self.sequence_template(items, Tail::None, depth, span)?;
                Ok(list.map(|list| builder("list->vector", vec![list], span)))
            }
            _ => Ok(None),
        })
    }

    /// The keyword of `(unquote x)` and its kin.
    fn quotation(&self, items: &[Datum]) -> Option<Keyword> {
        let [head, _] = items else { return None };
        self.keyword(head).filter(|keyword| {
            matches!(keyword, Keyword::Quasiquote | Keyword::Unquote | Keyword::UnquoteSplicing)
        })
    }

    fn quotation_template(
        &mut self,
        items: &[Datum],
        depth: usize,
        span: Span,
    ) -> Result<Option<Expr>> {
        match (self.quotation(items), depth) {
            (Some(Keyword::Quasiquote), _) => {
                self.sequence_template(items, Tail::None, depth + 1, span)
            }
            (Some(Keyword::Unquote), 1) => self.expr(&items[1]).map(Some),
            (_, 1) => {
                fail(span, "`,@` has no list to splice into", "put it inside a list, or write `,`")
            }
            _ => self.sequence_template(items, Tail::None, depth - 1, span),
        }
    }

    fn sequence_template(
        &mut self,
        all: &[Datum],
        tail: Tail,
        depth: usize,
        span: Span,
    ) -> Result<Option<Expr>> {
        // The reader turns `(a . ,b)` into `(a unquote b)`.
        let unquoted_tail = all
            .len()
            .checked_sub(2)
            .filter(|&at| tail == Tail::Proper && self.quotation(&all[at..]).is_some());
        let (items, last) =
            all.split_at(unquoted_tail.unwrap_or(all.len() - usize::from(tail == Tail::Dotted)));
        let mut pieces = Vec::new();
        for item in items {
            pieces.push(
                match item.list().filter(|inner| {
                    depth == 1 && self.quotation(inner) == Some(Keyword::UnquoteSplicing)
                }) {
                    Some(inner) => Piece::Spliced(self.expr(&inner[1])?),
                    None => self.built(item, depth)?.map_or(Piece::Constant(item), Piece::Computed),
                },
            );
        }
        let computed_tail = match last {
            [] => None,
            [datum] => self.built(datum, depth)?,
            _ => self.quotation_template(last, depth, span)?,
        };
        if computed_tail.is_none() && pieces.iter().all(|piece| matches!(piece, Piece::Constant(_)))
        {
            return Ok(None);
        }
        // What is spliced in last becomes the tail, and so need not be a list, except in a student language.
        let ends_in_a_splice = last.is_empty()
            && !self.has_the_students("quasiquote")
            && matches!(pieces.last(), Some(Piece::Spliced(_)));
        let (mut lists, mut run) = (Vec::new(), Vec::new());
        for piece in pieces {
            match piece {
                Piece::Constant(datum) => run.push(constant(datum)),
                Piece::Computed(expr) => run.push(expr),
                Piece::Spliced(expr) => {
                    if !run.is_empty() {
                        lists.push(builder("list", std::mem::take(&mut run), span));
                    }
                    lists.push(expr);
                }
            }
        }
        if lists.is_empty() && last.is_empty() {
            return Ok(Some(builder("list", run, span)));
        }
        if !run.is_empty() {
            lists.push(builder("list", run, span));
        }
        if ends_in_a_splice {
            return Ok(Some(builder("append", lists, span)));
        }
        lists.push(computed_tail.unwrap_or_else(|| match last {
            [datum] => constant(datum),
            _ => constant(&Datum { kind: DatumKind::List(last.to_vec()), span }),
        }));
        Ok(Some(builder("append", lists, span)))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Tail {
    /// Every item is an element.
    None,
    /// A list, which may end in an unquoted tail.
    Proper,
    /// The last item is the tail.
    Dotted,
}

enum Piece<'d> {
    Constant(&'d Datum),
    Computed(Expr),
    Spliced(Expr),
}

fn builder(name: &str, operands: Vec<Expr>, span: Span) -> Expr {
    built_in_call(name, operands, span).expanded_from(Keyword::Quasiquote)
}

fn constant(datum: &Datum) -> Expr {
    Expr::new(Kind::Literal(datum.clone()), datum.span)
}
