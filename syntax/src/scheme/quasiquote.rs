//! Quasiquotation, expanded to calls of `list` and `append`. Parts without an unquote stay literal.

use super::{Expander, Keyword, built_in_call};
use crate::Keyword::{Quasiquote, Unquote, UnquoteSplicing};
use crate::{Datum, DatumKind, Expr, Result, Span, descend, fail};

impl Expander<'_> {
    pub fn quasiquote(&mut self, template: &Datum) -> Result<Expr> {
        if template.unsupported_part().is_some() {
            return Ok(self.literal(template));
        }
        Ok(self.build(template, 1)?.unwrap_or_else(|| Expr::quoted(template.clone())))
    }

    /// The expression that builds `datum` inside `depth` backquotes, or `None` if it is constant.
    fn build(&mut self, datum: &Datum, depth: usize) -> Result<Option<Expr>> {
        let span = datum.span;
        descend(|| match &datum.kind {
            DatumKind::List(items) => match self.quotation(items) {
                Some(_) => self.build_quoted(items, depth, span),
                None => self.build_items(items, Tail::Proper, depth, span),
            },
            DatumKind::Dotted(items) => self.build_items(items, Tail::Dotted, depth, span),
            DatumKind::Vector(items) if !self.is_student() => {
                let list = self.build_items(items, Tail::None, depth, span)?;
                Ok(list.map(|list| builder("list->vector", vec![list], span)))
            }
            _ => Ok(None),
        })
    }

    /// The keyword of `(unquote x)` and its kin.
    fn quotation(&self, items: &[Datum]) -> Option<Keyword> {
        let [head, _] = items else { return None };
        self.keyword(head)
            .filter(|keyword| matches!(keyword, Quasiquote | Unquote | UnquoteSplicing))
    }

    fn build_quoted(&mut self, items: &[Datum], depth: usize, span: Span) -> Result<Option<Expr>> {
        match (self.quotation(items), depth) {
            (Some(Quasiquote), _) => self.build_items(items, Tail::None, depth + 1, span),
            (Some(Unquote), 1) => self.expr(&items[1]).map(Some),
            (_, 1) => {
                fail(span, "`,@` has no list to splice into", "put it inside a list, or write `,`")
            }
            _ => self.build_items(items, Tail::None, depth - 1, span),
        }
    }

    fn build_items(
        &mut self,
        all: &[Datum],
        tail: Tail,
        depth: usize,
        span: Span,
    ) -> Result<Option<Expr>> {
        // The reader turns `(a . ,b)` into `(a unquote b)`.
        let tail_length = match (tail, all) {
            (Tail::Proper, [.., _, _]) if self.quotation(&all[all.len() - 2..]).is_some() => 2,
            (Tail::Dotted, _) => 1,
            _ => 0,
        };
        let (items, last) = all.split_at(all.len() - tail_length);
        let mut pieces = Vec::new();
        for item in items {
            let is_splice = item.list().and_then(|it| self.quotation(it)) == Some(UnquoteSplicing);
            pieces.push(match is_splice && depth == 1 {
                true => Piece::Spliced(self.expr(&item.items()[1])?),
                false => self.build(item, depth)?.map_or(Piece::Constant(item), Piece::Computed),
            });
        }
        let computed_tail = match last {
            [] => None,
            [datum] => self.build(datum, depth)?,
            _ => self.build_quoted(last, depth, span)?,
        };
        if computed_tail.is_none() && pieces.iter().all(|it| matches!(it, Piece::Constant(_))) {
            return Ok(None);
        }
        // What is spliced in last becomes the tail, and so need not be a list, except in a student language.
        let ends_in_a_splice = last.is_empty()
            && !self.is_student_keyword("quasiquote")
            && matches!(pieces.last(), Some(Piece::Spliced(_)));
        let (mut lists, mut run) = (Vec::new(), Vec::new());
        for piece in pieces {
            match piece {
                Piece::Constant(datum) => run.push(Expr::quoted(datum.clone())),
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
        if !ends_in_a_splice {
            lists.push(computed_tail.unwrap_or_else(|| match last {
                [datum] => Expr::quoted(datum.clone()),
                _ => Expr::quoted(DatumKind::List(last.to_vec()).at(span)),
            }));
        }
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
    built_in_call(name, operands, span).expanded_from(Quasiquote)
}
