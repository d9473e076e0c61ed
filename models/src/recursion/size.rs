//! What a right side is sure to build.
//!
//! OCaml asks twice. Its checker asks whether the size is known, and its compiler which block to
//! allocate. A constant has a known size and needs no block. The compiler sees the code simplified, as
//! `simplified` has it, and so sees through some things that the checker does not.

use evaldiff_syntax::{
    Binding, DatumKind, Expr, Form, Kind, Number, Span, Special, Symbol, descend,
};

use super::simplified::{Scoped, is_constant, is_primitive, unwrapped};
use super::{Analysis, delayed};

/// The kind of object to make in advance.
#[derive(Clone, Copy)]
pub enum Allocation<'p> {
    Pair,
    Box,
    Vector,
    Block,
    Promise,
    /// Of this lambda.
    Closure(&'p Expr),
    /// A primitive of OCaml that is not called. The compiler writes a function for it, in place.
    Primitive(Symbol),
}

#[derive(Clone, Copy)]
pub(super) struct Size<'p> {
    /// The expression that keeps the checker from knowing it, if there is one.
    pub unknown_at: Option<Span>,
    pub allocation: Option<Allocation<'p>>,
    /// The right side of an inner `let`, past which the compiler fails to see the block.
    pub hidden_by: Option<Span>,
}

/// The sizes of the names that the right side itself binds, innermost last.
type Known<'p> = Vec<(Symbol, Size<'p>)>;

impl<'p> Size<'p> {
    fn unknown(expr: &Expr) -> Size<'p> {
        Size { unknown_at: Some(expr.span), ..Size::known(None) }
    }

    fn known(allocation: Option<Allocation<'p>>) -> Size<'p> {
        Size { unknown_at: None, allocation, hidden_by: None }
    }
}

impl Analysis {
    pub(super) fn size<'p>(&self, expr: &'p Expr) -> Size<'p> {
        self.size_in(expr, &mut Vec::new())
    }

    fn size_in<'p>(&self, expr: &'p Expr, known: &mut Known<'p>) -> Size<'p> {
        let outer = known.len();
        let size = descend(|| match &expr.kind {
            _ if let Some(scoped) = Scoped::of(expr) => self.size_of_scope(expr, &scoped, known),
            Kind::Literal(_) => Size::known(None),
            Kind::Lambda(_) => Size::known(Some(Allocation::Closure(expr))),
            Kind::Var(name) if is_primitive(*name) => {
                Size { allocation: Some(Allocation::Primitive(*name)), ..Size::unknown(expr) }
            }
            Kind::Var(name) => {
                let local = known.iter().rfind(|(bound, _)| bound == name);
                local.map_or(Size::unknown(expr), |&(_, size)| size)
            }
            Kind::Begin(exprs) => self.size_in(&exprs[exprs.len() - 1], known),
            Kind::Letrec(_, block) => {
                let bind = |it: &'p Binding| (it.name, self.size_in(&it.init, known));
                let sizes: Known<'p> = block.bindings.iter().map(bind).collect();
                known.extend(sizes);
                self.size_of_body(expr, known)
            }
            Kind::Call(_) => self.size_of_call(expr, known),
            Kind::If(_) | Kind::Set(_) | Kind::Let(_) => Size::unknown(expr),
        });
        known.truncate(outer);
        size
    }

    fn size_of_scope<'p>(
        &self,
        expr: &'p Expr,
        scoped: &Scoped<'p>,
        known: &mut Known<'p>,
    ) -> Size<'p> {
        let mut sizes: Known<'p> =
            scoped.names.iter().map(|&it| (it, Size::unknown(expr))).collect();
        sizes.extend(scoped.values.iter().map(|&(name, init)| (name, self.size_in(init, known))));
        known.extend(sizes);
        let size = self.size_of_body(scoped.owner, known);
        Size {
            unknown_at: if scoped.is_let { size.unknown_at } else { Some(expr.span) },
            allocation: size.allocation.filter(|_| !scoped.may_fail),
            hidden_by: scoped.obstacle().or(size.hidden_by),
        }
    }

    fn size_of_body<'p>(&self, owner: &'p Expr, known: &mut Known<'p>) -> Size<'p> {
        let definitions = owner.body().iter().filter_map(Form::definition);
        known.extend(definitions.map(|it| (it.name, Size::unknown(&it.init))));
        owner.body().last().map_or(Size::unknown(owner), |last| self.size_in(last.expr(), known))
    }

    fn size_of_call<'p>(&self, expr: &'p Expr, known: &mut Known<'p>) -> Size<'p> {
        if let Some(building) = self.building(expr) {
            return Size::known((!is_constant(expr)).then_some(building.allocation));
        } else if let Some(inner) = unwrapped(expr) {
            return Size { unknown_at: Some(expr.span), ..self.size_in(inner, known) };
        } else if let Some(inner) = delayed(expr) {
            // OCaml makes no thunk of a constant or a name, though it puts a float in a block.
            let is_block = match &inner.kind {
                Kind::Literal(datum) => matches!(datum.kind, DatumKind::Number(Number::Float(_))),
                Kind::Var(_) => self.size_in(inner, known).allocation.is_some(),
                _ => true,
            };
            return Size::known(is_block.then_some(Allocation::Promise));
        }
        match expr.as_special() {
            Some((Special::While | Special::Up | Special::Down | Special::SetField, _)) => {
                Size::known(None)
            }
            _ => Size::unknown(expr),
        }
    }
}
