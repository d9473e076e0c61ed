//! The whole term as text, for traces: the context is put back around the part in focus.

use evaldiff_syntax::{
    Binding, Block, Body, DatumKind, Expr, Form, Kind, Lambda, Notation, Sugar, Symbol,
};

use super::machine::{Focus, Hole, Redex, State};
use super::term::{Activation, Shape, Term};
use crate::runtime::{Id, Runtime, Value};
use crate::trace::{FrameView, MarkedTerm, Scene, Slot};

/// Terms share their parts, so a small one can be a vast text. Past these, `...` stands in.
const MAX_NODES: usize = 150;
const MAX_CONTEXT: usize = 12;

/// Stands for the redex while the context is printed. No source text can hold it.
const HOLE: &str = "\u{1}";

pub(super) struct Moment<'a, 'p>(pub &'a State<'p>, pub Redex);

impl Scene for Moment<'_, '_> {
    fn runtime(&self) -> &Runtime<'_> {
        &self.0.terms.runtime
    }

    fn current(&self) -> Option<Id> {
        None
    }

    /// The table of top-level names is the only thing like a frame.
    fn frame(&self, _: Id) -> FrameView<'_> {
        let mut entries: Vec<_> = self.0.table.iter().collect();
        entries.sort_by_key(|&(_, &(_, order))| order);
        FrameView {
            enclosing: None,
            slots: entries
                .into_iter()
                .map(|(&name, &(value, _))| (name, Slot::Value(value)))
                .collect(),
        }
    }

    fn holder(&self, name: Symbol) -> Option<Id> {
        self.0.table.contains_key(&name).then_some(Id::FIRST)
    }

    fn live_frames(&self) -> Vec<bool> {
        vec![true]
    }

    fn term(&self) -> Option<MarkedTerm> {
        let Moment(state, redex) = *self;
        let mut printer = Printer::new(state);
        let redex = match redex {
            Redex::Focus(Focus::Term(id)) => printer.term(id),
            Redex::Focus(Focus::Value(value)) => printer.value(value),
            Redex::Ready(id, ready) => printer.with_operands(id, ready, None),
        };
        printer.budget = MAX_NODES;
        let holes = state.context.iter().rev().take(MAX_CONTEXT);
        let context = holes.fold(verbatim(HOLE), |inner, hole| printer.around(hole, inner));
        let notation = state.terms.runtime.notation();
        let mut text = context.show(notation);
        if state.context.len() > MAX_CONTEXT {
            text = format!("... {text} ...");
        }
        if let Some(name) = state.defining {
            text = format!("(define {name} {text})");
        }
        let (before, after) = text.split_once(HOLE)?;
        let mut redex = redex.show(notation);
        if notation == Notation::Ml && redex.contains(' ') && text != HOLE {
            redex = format!("({redex})");
        }
        Some(MarkedTerm { before: before.to_owned(), redex, after: after.to_owned() })
    }

    fn procedure_term(&self, procedure: Value) -> Option<String> {
        Some(Printer::new(self.0).value(procedure).show(self.0.terms.runtime.notation()))
    }
}

fn verbatim(text: &str) -> Expr {
    Expr::literal(DatumKind::Verbatim(text.into()))
}

struct Printer<'a, 'p> {
    state: &'a State<'p>,
    /// The operands that belong to holes further out.
    operands: &'a [Value],
    budget: usize,
}

impl<'a, 'p> Printer<'a, 'p> {
    fn new(state: &'a State<'p>) -> Self {
        Printer { state, operands: &state.operands, budget: MAX_NODES }
    }

    fn get(&self, id: Id) -> &'a Term<'p> {
        &self.state.terms.arena[id]
    }

    fn value(&mut self, value: Value) -> Expr {
        let runtime = &self.state.terms.runtime;
        match value {
            Value::Closure(handle) => self.term(runtime.heap.closure(handle).record),
            Value::Builtin(builtin) if runtime.notation() == Notation::Ml => {
                Expr::var(Symbol::reserved(builtin.name()))
            }
            Value::Builtin(builtin) => Expr::var(Symbol::new(builtin.name())),
            Value::True | Value::False => Expr::literal(DatumKind::Bool(value.is_true())),
            Value::Void => Expr::literal(DatumKind::Void),
            Value::Int(n) => Expr::int(n),
            _ => verbatim(&runtime.quoted(value)),
        }
    }

    fn is_short(&self, value: Value) -> bool {
        !self.state.terms.runtime.brief(value).ends_with("...")
    }

    fn term(&mut self, id: Id) -> Expr {
        let term = self.get(id);
        match term.shape {
            Shape::Var(name) => Expr::var(name),
            // Derived forms print by their literals, which a printed value would hide.
            Shape::Value(value)
                if matches!(term.origin.kind, Kind::Literal(_)) && self.is_short(value) =>
            {
                term.origin.clone()
            }
            Shape::Value(value) => self.value(value),
            Shape::Unrolling(unrolling) => verbatim(&format!(
                "<{}>",
                self.get(unrolling.activation.block).names()[unrolling.name as usize]
            )),
            _ if self.budget == 0 || term.parts.len() > MAX_NODES => verbatim("..."),
            _ => {
                self.budget -= 1;
                let parts = term.parts.iter().map(|&part| self.term(part)).collect();
                assemble(term, parts)
            }
        }
    }

    /// The term with its first `ready` parts taken from the operands, and then `hole`, if any.
    fn with_operands(&mut self, id: Id, ready: usize, hole: Option<Expr>) -> Expr {
        let term = self.get(id);
        let (outer, own) = self.operands.split_at(self.operands.len().saturating_sub(ready));
        self.operands = outer;
        if term.parts.is_empty() {
            return self.term(id);
        }
        let mut parts: Vec<Expr> = own.iter().map(|&value| self.value(value)).collect();
        // A call that a built-in makes has other parts than the term has.
        let is_whole_call = matches!(term.shape, Shape::Call) && hole.is_none() && ready > 0;
        parts.extend(hole);
        if !is_whole_call {
            parts.extend(term.parts[parts.len()..].iter().map(|&part| self.term(part)));
        }
        assemble(term, parts)
    }

    fn around(&mut self, hole: &Hole, inner: Expr) -> Expr {
        match *hole {
            Hole::Part { term: id, next } => match self.get(id).shape {
                Shape::Begin => {
                    let rest =
                        self.get(id).parts[next as usize + 1..].iter().map(|&part| self.term(part));
                    Expr::sequence(std::iter::once(inner).chain(rest).collect())
                }
                _ => self.with_operands(id, next as usize, Some(inner)),
            },
            Hole::Init { activation, next, .. } => self.block(activation, next as usize, inner),
            Hole::Unrolled(_) => inner,
            Hole::Builtin(call, _) => Expr::call(
                self.term(self.get(call).parts[0]),
                [verbatim("..."), inner, verbatim("...")],
            ),
        }
    }

    /// A recursive block, with values for the inits that have run and `inner` for the one running.
    fn block(&mut self, activation: Activation, next: usize, inner: Expr) -> Expr {
        let term = self.get(activation.block);
        let mut values = self.state.terms.runtime.heap.vector(activation.values).iter();
        let mut finished = |part| if term.is_init(part) { values.next().copied() } else { None };
        let mut parts: Vec<Expr> = (0..next)
            .map(|part| finished(part).map_or_else(|| verbatim("..."), |value| self.value(value)))
            .collect();
        parts.push(inner);
        parts.extend(term.parts[next + 1..].iter().map(|&part| self.term(part)));
        assemble(term, parts)
    }
}

/// The expression of the term's shape, with these parts.
fn assemble(term: &Term<'_>, mut parts: Vec<Expr>) -> Expr {
    let mut names = term.names().iter().copied();
    let mut block = |mut parts: Vec<Expr>| {
        let body = parts.pop().map(into_body).unwrap_or_default();
        Box::new(Block {
            bindings: parts
                .into_iter()
                .zip(&mut names)
                .map(|(init, name)| Binding::new(name, init))
                .collect(),
            body,
        })
    };
    let kind = match (term.shape, &term.origin.kind) {
        (Shape::Lambda, Kind::Lambda(lambda)) => Kind::Lambda(Box::new(Lambda {
            params: term.names().to_vec(),
            variadic: lambda.variadic,
            body: into_body(parts.remove(0)),
        })),
        (Shape::Let, _) => Kind::Let(block(parts)),
        (Shape::Letrec, Kind::Letrec(kind, _)) => Kind::Letrec(*kind, block(parts)),
        (Shape::If, _) => Kind::If(Box::new([parts.remove(0), parts.remove(0), parts.remove(0)])),
        (Shape::Set, _) => return Expr::call(verbatim("set!"), parts),
        (Shape::Begin, _) => return Expr::sequence(parts),
        (Shape::Definitions, _) => {
            let form = |(part, expr)| match term.is_init(part).then(|| names.next()).flatten() {
                Some(name) => Form::Define(Binding::new(name, expr)),
                None => Form::Expr(expr),
            };
            return Expr::let_in(Vec::new(), parts.into_iter().enumerate().map(form).collect());
        }
        _ => Kind::Call(parts),
    };
    // Substitution may have replaced the name or the temporary that these forms print by.
    let sugar = match term.origin.sugar {
        Sugar::Or | Sugar::Case if !matches!(term.shape, Shape::Let) => Sugar::None,
        sugar => sugar,
    };
    Expr::from(kind).sugared(sugar)
}

/// Takes off the `begin` or `(let () …)` that made one term of a body.
fn into_body(mut expr: Expr) -> Body {
    match &mut expr.kind {
        Kind::Let(block) if block.bindings.is_empty() => std::mem::take(&mut block.body),
        Kind::Begin(exprs) => exprs.drain(..).map(Form::Expr).collect(),
        _ => expr.into_body(),
    }
}
