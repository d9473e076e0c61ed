//! What a right-hand side is sure to build.
//!
//! If OCaml can tell, it allocates that block before any right-hand side runs. A constant has a known size,
//! and needs no block.

use evaldiff_syntax::descriptor::{Match, Pattern, VariantType};
use evaldiff_syntax::{
    Binding, DatumKind, Expr, Form, Kind, MlForm, Number, Span, Symbol, descend,
};

use super::{LetRecAnalysis, delayed};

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

/// The sizes of the names that the right-hand side itself binds, innermost last.
type KnownSizes<'p> = Vec<(Symbol, Size<'p>)>;

impl<'p> Size<'p> {
    fn unknown(expr: &Expr) -> Size<'p> {
        Size { unknown_at: Some(expr.span), allocation: None }
    }

    fn known(allocation: Option<Allocation<'p>>) -> Size<'p> {
        Size { unknown_at: None, allocation }
    }
}

impl LetRecAnalysis {
    pub(super) fn size<'p>(&self, expr: &'p Expr) -> Size<'p> {
        self.size_in(expr, &mut Vec::new())
    }

    fn size_in<'p>(&self, expr: &'p Expr, known: &mut KnownSizes<'p>) -> Size<'p> {
        let outer = known.len();
        let size = descend(|| match &expr.kind {
            Kind::Literal(_) => Size::known(None),
            Kind::Lambda(_) => Size::known(Some(Allocation::Closure(expr))),
            Kind::Var(name) => {
                let local = known.iter().rfind(|(bound, _)| bound == name);
                local.map_or(Size::unknown(expr), |&(_, size)| size)
            }
            Kind::Begin(exprs) => self.size_in(&exprs[exprs.len() - 1], known),
            // To OCaml, a `let` of a constructor is a `match`.
            Kind::Let(block) if matches!(&block.bindings[..], [only] if only.name == Symbol::unit()) => {
                Size::unknown(expr)
            }
            Kind::Let(block) | Kind::Letrec(_, block) => {
                let bind = |it: &'p Binding| (it.name, self.size_in(&it.init, known));
                let sizes: KnownSizes<'p> = block.bindings.iter().map(bind).collect();
                known.extend(sizes);
                self.size_of_body(expr, known)
            }
            Kind::Call(_) => self.size_of_call(expr, known),
            Kind::If(_) | Kind::Set(_) => Size::unknown(expr),
        });
        known.truncate(outer);
        size
    }

    /// A `let` with patterns. Only a name that stands for a whole right-hand side has its size.
    fn size_of_let<'p>(&self, expr: &'p Expr, known: &mut KnownSizes<'p>) -> Option<Size<'p>> {
        let Match { subjects, arms, .. } = expr.as_match()?;
        let (patterns, body) = (&arms.first()?.clause.patterns, arms.first()?.body);
        if matches!(&patterns[..], [only] if only.has_constructor()) {
            return None;
        }
        let mut sizes: KnownSizes<'p> =
            body.binders().map(|name| (name, Size::unknown(expr))).collect();
        for (pattern, init) in patterns.iter().zip(subjects) {
            if let Pattern::Name(position) = *pattern {
                sizes[position].1 = self.size_in(init, known);
            }
        }
        known.extend(sizes);
        Some(self.size_of_body(body, known))
    }

    fn size_of_body<'p>(&self, owner: &'p Expr, known: &mut KnownSizes<'p>) -> Size<'p> {
        let definitions = owner.body().iter().filter_map(Form::definition);
        known.extend(definitions.map(|it| (it.name, Size::unknown(&it.init))));
        owner.body().last().map_or(Size::unknown(owner), |last| self.size_in(last.expr(), known))
    }

    fn size_of_call<'p>(&self, expr: &'p Expr, known: &mut KnownSizes<'p>) -> Size<'p> {
        if let Some(constructor) = self.constructor_call(expr) {
            return Size::known((!is_constant(expr)).then_some(constructor.allocation));
        } else if let Some(inner) = delayed(expr) {
            // OCaml makes no thunk of a constant or a name, though it puts a float in a block.
            let is_block = match &inner.kind {
                Kind::Literal(datum) => matches!(datum.kind, DatumKind::Number(Number::Float(_))),
                Kind::Var(_) => match self.size_in(inner, known) {
                    Size { unknown_at: Some(_), .. } => return Size::unknown(expr),
                    Size { allocation, .. } => allocation.is_some(),
                },
                _ => true,
            };
            return Size::known(is_block.then_some(Allocation::Promise));
        }
        match expr.as_ml_form() {
            Some((MlForm::While | MlForm::Up | MlForm::Down | MlForm::SetField, _)) => {
                Size::known(None)
            }
            Some((MlForm::Let, _)) => self.size_of_let(expr, known).unwrap_or(Size::unknown(expr)),
            _ => Size::unknown(expr),
        }
    }
}

/// Whether OCaml builds it once, when it compiles the program.
fn is_constant(expr: &Expr) -> bool {
    if let Kind::Literal(datum) = &expr.kind {
        let DatumKind::Tag(tag) = datum.kind else { return true };
        let is_mutable = tag.record().is_some_and(|it| it.fields.iter().any(|it| it.is_mutable));
        return !is_mutable
            && tag.constructor().is_none_or(|it| it.family != VariantType::Exception);
    }
    expr.as_ml_call().is_some_and(|(name, operands)| {
        let builds = matches!(
            MlForm::named(name),
            Some(MlForm::Tuple | MlForm::List | MlForm::Construct | MlForm::Record)
        );
        let is_lazy_constant = delayed(expr).is_some_and(|it| matches!(it.kind, Kind::Literal(_)));
        // The functions named here compile to nothing.
        let is_identity = matches!((name, operands), ("Fun.id" | "Char.code" | "int_of_char", [_]));
        let is_made_of_them = builds || is_identity || (name, operands.len()) == ("::", 2);
        is_lazy_constant || is_made_of_them && descend(|| operands.iter().all(is_constant))
    })
}
