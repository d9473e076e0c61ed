//! Terms: expressions in which values may stand. They are immutable, so copies share their parts.

use std::cell::{Cell, OnceCell};

use evaldiff_runtime::{Arena, Handle, Id, Roots, Runtime, Traceable, Value};
use evaldiff_syntax::{Expr, Form, Kind, Symbol, descend};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) type Parts = SmallVec<[Id; 4]>;

/// Like `SmallVec::from_slice`, without its call of `memcpy` for the usual short lists.
#[inline(always)]
pub(super) fn copy_of<T: Copy>(items: &[T]) -> SmallVec<[T; 4]> {
    let Some(last) = items.len().checked_sub(1).filter(|&last| last < 4) else {
        return SmallVec::from_slice(items);
    };
    let padded = [0, 1, 2, 3].map(|position: usize| items[position.min(last)]);
    SmallVec::from_buf_and_len(padded, items.len())
}

pub(super) struct Term<'p> {
    pub kind: TermKind,
    pub parts: Parts,
    /// The names that this term binds, if it is a binding form.
    pub binder: Option<Box<Binder>>,
    /// The expression that it is a copy of.
    pub source: &'p Expr,
    /// The bits of all names in the term. Substitution skips a term that cannot hold its names.
    pub mentions: u64,
}

#[derive(Default)]
pub(super) struct Binder {
    pub names: SmallVec<[Symbol; 4]>,
    /// The free names of the whole term, once something has asked for them.
    pub free: OnceCell<Vec<Symbol>>,
    /// Whether `few_free_names` has looked at the term. If so, and `free` is unknown, it has many names.
    pub was_asked_for_few: Cell<bool>,
    /// For a recursive block of many names, once it has begun: their places.
    places: OnceCell<Box<FxHashMap<Symbol, PlaceInBlock>>>,
}

/// Which of a recursive block's names this is, and which of its parts is the init.
#[derive(Clone, Copy)]
pub(super) struct PlaceInBlock {
    pub name: u32,
    pub part: u32,
}

#[derive(Clone, Copy)]
pub(super) enum TermKind {
    /// A closure here is nothing but a lambda term. Other data is opaque, and so keeps its identity.
    Value(Value),
    Var(Symbol),
    Unrolling(Unrolling),
    /// In normal order, a copy of this `Operand` term where its parameter was.
    Copy(Id),
    /// One part: an operand that was passed unevaluated. It tells its copies from any others.
    Operand,
    /// One part: the body.
    Lambda,
    If,
    Begin,
    /// The inits, then the body.
    Let,
    /// The inits, then the body.
    Letrec,
    /// A body with definitions: one part for each of its forms.
    Definitions,
    /// The target, then the right-hand side.
    Set,
    /// The later top-level phrases of ML. One part for each name that the current one binds.
    Phrases,
    Call,
}

/// A recursive name that stands for its own init.
#[derive(Clone, Copy)]
pub(super) struct Unrolling {
    pub activation: Activation,
    pub place: PlaceInBlock,
}

/// One evaluation of a `Letrec` or `Definitions` term, as far as it had got at some moment.
#[derive(Clone, Copy)]
pub(super) struct Activation {
    pub block: Id,
    /// A vector for the names' values. Its identity tells this evaluation from any other.
    pub values: Handle,
    /// How many names had been replaced by their values.
    pub filled: u32,
}

impl Term<'_> {
    pub fn names(&self) -> &[Symbol] {
        self.binder.as_ref().map_or(&[], |binder| &binder.names)
    }

    /// Whether that part of a `Letrec` or `Definitions` term gives a name its value.
    pub fn is_init(&self, part: usize) -> bool {
        match self.kind {
            TermKind::Definitions => self.source.body()[part].definition().is_some(),
            _ => part + 1 < self.parts.len(),
        }
    }

    /// The names of a `Letrec` or `Definitions` term, each with its place.
    #[inline]
    pub fn places(&self) -> impl Iterator<Item = (Symbol, PlaceInBlock)> {
        let inits = (0..self.parts.len()).filter(|&part| self.is_init(part));
        let place = |(position, (&name, part)): (usize, (&Symbol, usize))| {
            (name, PlaceInBlock { name: position as u32, part: part as u32 })
        };
        self.names().iter().zip(inits).enumerate().map(place)
    }

    pub fn place_of(&self, name: Symbol) -> Option<PlaceInBlock> {
        let places = self.binder.as_ref()?.places.get_or_init(|| Box::new(self.places().collect()));
        places.get(&name).copied()
    }

    /// Whether this term joins the forms of a body, and so is no expression of the program.
    pub fn is_body(&self) -> bool {
        matches!(self.kind, TermKind::Begin | TermKind::Definitions)
            && !self.source.body().is_empty()
    }

    /// How many of the first parts lie outside the scope of the term's names.
    pub fn parts_outside_scope(&self) -> usize {
        if let TermKind::Let = self.kind { self.parts.len() - 1 } else { 0 }
    }
}

impl Activation {
    pub fn trace(self, roots: &mut Roots) {
        roots.record(self.block);
        roots.value(Value::Vector(self.values));
    }
}

impl Traceable for Term<'_> {
    fn trace(&self, roots: &mut Roots) {
        for &part in self.parts.iter() {
            roots.record(part);
        }
        match self.kind {
            TermKind::Value(value) => roots.value(value),
            TermKind::Unrolling(unrolling) => unrolling.activation.trace(roots),
            TermKind::Copy(operand) => roots.record(operand),
            _ => {}
        }
    }

    #[inline]
    fn extra_bytes(&self) -> usize {
        4 * self.parts.len() + self.binder.as_ref().map_or(0, |binder| 96 + 8 * binder.names.len())
    }
}

/// The terms of one run, and the heap that their values point into.
pub(super) struct TermStore<'p> {
    pub runtime: Runtime<'p>,
    pub arena: Arena<Term<'p>>,
    /// The nodes that were walked or made and are not yet paid for.
    pub visited: u64,
    /// The names that the parts of the latest `Phrases` term stand for.
    pub postponed_names: Vec<Symbol>,
}

impl<'p> TermStore<'p> {
    #[inline(always)]
    pub fn leaf(&mut self, kind: TermKind, source: &'p Expr) -> Id {
        let mentions = match kind {
            TermKind::Var(name) => name.bit(),
            _ => self.inside(kind).map_or(0, |inner| self.arena[inner].mentions),
        };
        self.arena.insert(Term { kind, parts: Parts::new(), binder: None, source, mentions })
    }

    #[inline(always)]
    pub fn compound(
        &mut self,
        kind: TermKind,
        names: &[Symbol],
        parts: Parts,
        source: &'p Expr,
    ) -> Id {
        let mentions = parts.iter().fold(0, |bits, &part| bits | self.arena[part].mentions);
        let binds = matches!(kind, TermKind::Lambda | TermKind::Operand) || !names.is_empty();
        let binder = binds.then(|| Box::new(Binder { names: copy_of(names), ..Binder::default() }));
        self.arena.insert(Term { kind, parts, binder, source, mentions })
    }

    /// The term that a leaf stands for: a procedure's lambda, or an unevaluated operand.
    #[inline]
    pub fn inside(&self, kind: TermKind) -> Option<Id> {
        match kind {
            TermKind::Value(Value::Closure(handle)) => {
                Some(self.runtime.heap.closure(handle).record)
            }
            TermKind::Copy(operand) => Some(operand),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn translate(&mut self, expr: &'p Expr) -> Id {
        match &expr.kind {
            Kind::Literal(datum) => {
                let value = self.runtime.literal(datum);
                self.leaf(TermKind::Value(value), expr)
            }
            Kind::Var(name) => self.leaf(TermKind::Var(*name), expr),
            _ => descend(|| self.translate_form(expr)),
        }
    }

    fn translate_form(&mut self, expr: &'p Expr) -> Id {
        let (kind, bindings, exprs) = match &expr.kind {
            Kind::Literal(_) | Kind::Var(_) => unreachable!("`translate` takes these itself"),
            Kind::Set(binding) => {
                let target = self.leaf(TermKind::Var(binding.name), expr);
                let parts = [target, self.translate(&binding.init)];
                return self.compound(TermKind::Set, &[], copy_of(&parts), expr);
            }
            Kind::Lambda(lambda) => {
                let body = self.translate_body(expr);
                return self.compound(TermKind::Lambda, &lambda.params, copy_of(&[body]), expr);
            }
            Kind::Begin(_) if expr.as_phrases().is_some() => {
                return self.postpone(expr, Vec::new());
            }
            Kind::If(parts) => (TermKind::If, &[][..], &parts[..]),
            Kind::Begin(parts) => (TermKind::Begin, &[][..], &parts[..]),
            Kind::Call(parts) => (TermKind::Call, &[][..], &parts[..]),
            Kind::Let(block) => (TermKind::Let, &block.bindings[..], &[][..]),
            Kind::Letrec(_, block) => (TermKind::Letrec, &block.bindings[..], &[][..]),
        };
        let (mut names, mut parts) = (SmallVec::<[Symbol; 4]>::new(), Parts::new());
        for part in exprs {
            parts.push(self.translate(part));
        }
        for binding in bindings {
            names.push(binding.name);
            parts.push(self.translate(&binding.init));
        }
        if !expr.body().is_empty() {
            parts.push(self.translate_body(expr));
        }
        self.compound(kind, &names, parts, expr)
    }

    /// One term for the body of `owner`.
    fn translate_body(&mut self, owner: &'p Expr) -> Id {
        if let [only] = owner.body() {
            return match only.expr().as_phrases() {
                Some(_) => self.postpone(only.expr(), owner.binders().collect()),
                None => self.translate(only.expr()),
            };
        }
        let parts: Parts = owner.body().iter().map(|form| self.translate(form.expr())).collect();
        let names: SmallVec<[Symbol; 4]> =
            owner.body().iter().filter_map(Form::definition).map(|binding| binding.name).collect();
        let kind = if names.is_empty() { TermKind::Begin } else { TermKind::Definitions };
        self.compound(kind, &names, parts, owner)
    }
}
