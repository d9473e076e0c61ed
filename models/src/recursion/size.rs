//! What a right side is sure to build.
//!
//! OCaml asks twice. Its checker asks whether the size is known, and its compiler which block to
//! allocate. A constant has a known size and needs no block, and the compiler sees through a `match`
//! that cannot fail, where the checker does not.

use evaldiff_syntax::{
    Binding, Constant, Datum, DatumKind, Expr, Family, Form, Kind, Pattern, Span, Special, Symbol,
    descend,
};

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
}

#[derive(Clone, Copy)]
pub(super) struct Size<'p> {
    /// The expression that keeps the checker from knowing it, if there is one.
    pub unknown_at: Option<Span>,
    pub allocation: Option<Allocation<'p>>,
}

/// The sizes of the names that the right side itself binds, innermost last.
type Known<'p> = Vec<(Symbol, Size<'p>)>;

impl<'p> Size<'p> {
    fn unknown(expr: &Expr) -> Size<'p> {
        Size { unknown_at: Some(expr.span), allocation: None }
    }

    fn known(allocation: Option<Allocation<'p>>) -> Size<'p> {
        Size { unknown_at: None, allocation }
    }
}

impl Analysis {
    pub(super) fn size<'p>(&self, expr: &'p Expr) -> Size<'p> {
        self.size_in(expr, &mut Vec::new())
    }

    fn size_in<'p>(&self, expr: &'p Expr, known: &mut Known<'p>) -> Size<'p> {
        let outer = known.len();
        let size = descend(|| match &expr.kind {
            Kind::Literal(_) => Size::known(None),
            Kind::Lambda(_) => Size::known(Some(Allocation::Closure(expr))),
            Kind::Var(name) => {
                let local = known.iter().rfind(|(bound, _)| bound == name);
                local.map_or(Size::unknown(expr), |&(_, size)| size)
            }
            Kind::Begin(exprs) => self.size_in(&exprs[exprs.len() - 1], known),
            Kind::Let(block) | Kind::Letrec(_, block) => {
                let bind = |it: &'p Binding| (it.name, self.size_in(&it.init, known));
                let sizes: Known<'p> = block.bindings.iter().map(bind).collect();
                known.extend(sizes);
                let size = self.size_of_body(expr, known);
                let is_match = matches!(&block.bindings[..], [only] if only.name == Symbol::unit());
                if is_match { Size { unknown_at: Some(expr.span), ..size } } else { size }
            }
            Kind::If(_) | Kind::Set(_) => Size::unknown(expr),
            Kind::Call(_) => self.size_of_call(expr, known),
        });
        known.truncate(outer);
        size
    }

    fn size_of_body<'p>(&self, owner: &'p Expr, known: &mut Known<'p>) -> Size<'p> {
        let definitions = owner.body().iter().filter_map(Form::definition);
        known.extend(definitions.map(|it| (it.name, Size::unknown(&it.init))));
        owner.body().last().map_or(Size::unknown(owner), |last| self.size_in(last.expr(), known))
    }

    fn size_of_call<'p>(&self, expr: &'p Expr, known: &mut Known<'p>) -> Size<'p> {
        if let Some(building) = self.building(expr) {
            return Size::known((!is_constant(expr)).then_some(building.allocation));
        } else if let Some(inner) = delayed(expr) {
            let is_at_hand = matches!(inner.kind, Kind::Literal(_) | Kind::Var(_));
            let is_block = match &inner.kind {
                Kind::Literal(Datum { kind: DatumKind::Number(number), .. }) => {
                    matches!(number, evaldiff_syntax::Number::Float(_))
                }
                _ => !is_at_hand || self.size_in(inner, known).allocation.is_some(),
            };
            return Size::known(is_block.then_some(Allocation::Promise));
        }
        match expr.as_special() {
            Some((Special::While | Special::Up | Special::Down | Special::SetField, _)) => {
                Size::known(None)
            }
            Some((special @ (Special::Match | Special::Let), operands)) => {
                self.size_of_match(expr, special, operands, known).unwrap_or(Size::unknown(expr))
            }
            _ => Size::unknown(expr),
        }
    }

    fn size_of_match<'p>(
        &self,
        expr: &'p Expr,
        special: Special,
        operands: &'p [Expr],
        known: &mut Known<'p>,
    ) -> Option<Size<'p>> {
        let (subjects, arms) = Special::arms(operands)?;
        let (pattern, lambda) = (&arms[0].case.pattern, arms[0].body);
        let is_let = special == Special::Let && (subjects.len() > 1 || !pattern.has_constructor());
        let patterns = if special == Special::Let { pattern.parts() } else { vec![pattern] };
        let mut sizes: Known<'p> = lambda.binders().map(|it| (it, Size::unknown(expr))).collect();
        for (pattern, subject) in patterns.into_iter().zip(subjects) {
            if let Pattern::Name(position) = *pattern {
                sizes.get_mut(position)?.1 = self.size_in(subject, known);
            }
        }
        known.extend(sizes);
        let size = self.size_of_body(lambda, known);
        Some(Size {
            unknown_at: if is_let { size.unknown_at } else { Some(expr.span) },
            allocation: size.allocation.filter(|_| arms[0].guard.is_none() && !may_fail(pattern)),
        })
    }
}

fn may_fail(pattern: &Pattern) -> bool {
    pattern.has(&|part| match part {
        Pattern::Constant(constant) => *constant != Constant::Unit,
        Pattern::Construct(constructor, _) => constructor.family != Family::Sole,
        Pattern::List(..) => true,
        _ => false,
    })
}

/// Whether OCaml builds it once, when it compiles the program.
fn is_constant(expr: &Expr) -> bool {
    if let Kind::Literal(datum) = &expr.kind {
        let DatumKind::Tag(tag) = datum.kind else { return true };
        let is_mutable = tag.record().is_some_and(|it| it.fields.iter().any(|it| it.is_mutable));
        return !is_mutable && tag.constructor().is_none_or(|it| it.family != Family::Exception);
    }
    expr.as_ml_call().is_some_and(|(name, operands)| {
        let builds = matches!(
            Special::named(name),
            Some(Special::Tuple | Special::List | Special::Construct | Special::Record)
        );
        (builds || (name, operands.len()) == ("::", 2))
            && descend(|| operands.iter().all(is_constant))
    })
}
