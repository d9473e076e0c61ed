//! Terms, values and holes as the expressions that they stand for.

use std::cell::OnceCell;

use evaldiff_runtime::control::Continuation;
use evaldiff_runtime::{Id, Value};
use evaldiff_syntax::{
    Binding, Body, DatumKind, Expr, Form, Keyword, Kind, Lambda, LetBlock, Notation, Origin, Symbol,
};
use rustc_hash::FxHashSet;

use super::state::{ContextFrame, State};
use super::term::{Activation, Term, TermKind, Unrolling};

/// Terms share their parts, so a small one can be a vast text. Past this, `...` stands in.
const MAX_NODES: usize = 150;

pub(super) fn verbatim(text: &str) -> Expr {
    Expr::literal(DatumKind::Verbatim(text.into()))
}

pub(super) struct Printer<'a, 'p> {
    state: &'a State<'p>,
    /// The operands that belong to holes further out.
    operands: &'a [Value],
    /// Those of them that are terms, by their places.
    unevaluated: &'a [(usize, Id)],
    /// The names that are bound around the part being printed, and so hide top-level ones.
    bound: Vec<Symbol>,
    budget: usize,
    names_of_phrases: OnceCell<FxHashSet<Symbol>>,
}

impl<'a, 'p> Printer<'a, 'p> {
    pub fn new(state: &'a State<'p>) -> Self {
        let (bound, names_of_phrases) = Default::default();
        Printer {
            state,
            operands: &state.operands,
            unevaluated: &state.unevaluated,
            bound,
            budget: MAX_NODES,
            names_of_phrases,
        }
    }

    /// For the part that stands in these holes, which may bind names around it.
    pub fn inside(state: &'a State<'p>, holes: &[&ContextFrame]) -> Self {
        let mut printer = Printer::new(state);
        for hole in holes {
            if let ContextFrame::Init { activation, .. } = hole {
                printer.bound.extend(printer.get(activation.block).names());
            }
        }
        printer
    }

    /// The holes, innermost first, around `inner`. They have a budget of their own.
    pub fn context(mut self, holes: &[&ContextFrame], inner: Expr) -> Expr {
        self.budget = MAX_NODES;
        holes.iter().fold(inner, |inner, hole| self.around(hole, inner))
    }

    fn top_level_names(&self) -> &FxHashSet<Symbol> {
        let phrases = || self.state.terms.runtime.program().phrases();
        self.names_of_phrases.get_or_init(|| phrases().flat_map(Expr::binders).collect())
    }

    fn get(&self, id: Id) -> &'a Term<'p> {
        &self.state.terms.arena[id]
    }

    /// A procedure that has a top-level name is written as that name, as one does by hand.
    pub fn value(&mut self, value: Value) -> Expr {
        match self.state.first_names.get(&value) {
            Some(name) if !self.bound.contains(name) => Expr::var(*name),
            _ => self.spelled_out(value),
        }
    }

    pub fn spelled_out(&mut self, value: Value) -> Expr {
        let runtime = &self.state.terms.runtime;
        match value {
            Value::Closure(handle) => self.term(runtime.heap.closure(handle).record),
            Value::Builtin(builtin) if runtime.notation() == Notation::Ml => {
                self.ml_built_in(builtin.name())
            }
            Value::Tag(tag) => Expr::literal(DatumKind::Tag(tag)),
            Value::Builtin(builtin) if builtin.is_declared() => {
                self.declared(builtin.name(), value)
            }
            Value::Builtin(builtin) => self.built_in(builtin.name()),
            Value::True | Value::False => Expr::literal(DatumKind::Bool(value.is_true())),
            Value::Void => Expr::literal(DatumKind::Void),
            Value::Int(n) => Expr::int(n),
            _ if let Some(continuation) = Continuation::of(&runtime.heap, value) => {
                self.continuation(continuation)
            }
            _ => {
                let text = runtime.quoted(value);
                let has_code =
                    runtime.notation() == Notation::Scheme && text.contains("#<procedure");
                if has_code { self.constructed(value) } else { None }
                    .unwrap_or_else(|| verbatim(&text))
            }
        }
    }

    /// Where the program has given its name another meaning, the name alone would be false.
    fn built_in(&self, name: &str) -> Expr {
        let symbol = Symbol::new(name);
        if self.bound.contains(&symbol)
            || self.state.table.contains_key(&symbol)
            || self.state.defining() == Some(symbol)
        {
            verbatim(&format!("#<built-in {name}>"))
        } else {
            Expr::var(symbol)
        }
    }

    /// Likewise in ML, where a phrase that has run leaves no trace of its name, so the text is asked.
    fn ml_built_in(&self, name: &str) -> Expr {
        let symbol = Symbol::new(name);
        if self.bound.contains(&symbol) || self.top_level_names().contains(&symbol) {
            verbatim(&format!("<built-in {name}>"))
        } else {
            Expr::var(Symbol::ml(name))
        }
    }

    /// A structure's procedure goes by its name, wherever that has no other meaning.
    fn declared(&self, name: &str, procedure: Value) -> Expr {
        let symbol = Symbol::new(name);
        let means_another = self.state.table.get(&symbol).is_some_and(|&(it, _)| it != procedure);
        if means_another || self.bound.contains(&symbol) || self.state.defining() == Some(symbol) {
            verbatim(&format!("#<procedure {name}>"))
        } else {
            Expr::var(symbol)
        }
    }

    /// Data as the call that would make it, since a quotation cannot hold a procedure.
    fn constructed(&mut self, value: Value) -> Option<Expr> {
        let heap = &self.state.terms.runtime.heap;
        let (mut items, mut rest) = (Vec::new(), value);
        while let Value::Pair(pair) = rest
            && items.len() <= self.budget
        {
            items.push(heap.pair(pair)[0]);
            rest = heap.pair(pair)[1];
        }
        let (constructor, parts) = match (value, rest) {
            (Value::Pair(_), Value::Null) => ("list", &items[..]),
            (Value::Pair(_), _) => ("cons", heap.contents(value)),
            (Value::Vector(_), _) => ("vector", heap.contents(value)),
            _ => (heap.tag(value)?.structure()?.constructor.as_str(), heap.contents(value)),
        };
        self.budget = self.budget.checked_sub(parts.len().max(items.len()) + 1)?;
        let maker = match value {
            Value::Block(_) => Expr::var(Symbol::new(constructor)),
            _ => self.built_in(constructor),
        };
        Some(Expr::call(maker, parts.iter().map(|&part| self.value(part))))
    }

    fn is_short(&self, value: Value) -> bool {
        !self.state.terms.runtime.brief(value).ends_with("...")
    }

    pub fn term(&mut self, id: Id) -> Expr {
        let mut term = self.get(id);
        while let TermKind::Copy(operand) = term.kind {
            term = self.get(self.get(operand).parts[0]);
        }
        match term.kind {
            TermKind::Var(name) => name.as_ml().map_or(Expr::var(name), |it| self.ml_built_in(it)),
            // Derived forms print by their literals, which a printed value would hide.
            TermKind::Value(value)
                if matches!(term.source.kind, Kind::Literal(_)) && self.is_short(value) =>
            {
                term.source.clone()
            }
            TermKind::Value(value) => self.value(value),
            TermKind::Phrases => Expr::phrases(Expr::literal(DatumKind::Void)),
            TermKind::Unrolling(Unrolling { activation, place }) => {
                let name = self.get(activation.block).names()[place.name as usize];
                verbatim(&format!("<{}>", Expr::var(name).show(Notation::Scheme)))
            }
            _ if self.budget == 0 || term.parts.len() > MAX_NODES => verbatim("..."),
            _ => {
                self.budget -= 1;
                assemble(term, self.parts_from(term, 0))
            }
        }
    }

    fn parts_from(&mut self, term: &Term<'_>, first: usize) -> Vec<Expr> {
        let outer = self.bound.len();
        let mut parts = Vec::new();
        for (position, &part) in term.parts.iter().enumerate().skip(first) {
            if position == term.parts_outside_scope().max(first) {
                self.bound.extend(term.names());
            }
            parts.push(self.term(part));
        }
        self.bound.truncate(outer);
        parts
    }

    fn take_operands(&mut self, count: usize) -> Vec<Expr> {
        let (all, unevaluated) = (self.operands, self.unevaluated);
        self.operands = &all[..all.len().saturating_sub(count)];
        let places = self.operands.len()..all.len();
        let print = |at: usize| match unevaluated.binary_search_by_key(&at, |&(place, _)| place) {
            Ok(found) => self.term(self.get(unevaluated[found].1).parts[0]),
            Err(_) => self.value(all[at]),
        };
        places.map(print).collect()
    }

    /// The context that a continuation stands for, with `□` for its hole.
    fn continuation(&mut self, continuation: Continuation) -> Expr {
        let (state, own) = (self.state, (self.operands, self.unevaluated));
        let mut context = verbatim("□");
        for ((hole, unevaluated), operands) in
            state.saved.frames_of(&state.terms.runtime.heap, continuation)
        {
            if self.budget < MAX_NODES / 2 {
                context = Expr::call(verbatim("..."), [context, verbatim("...")]);
                break;
            }
            (self.operands, self.unevaluated, self.budget) =
                (operands, unevaluated, self.budget - 4);
            context = self.around(hole, context);
        }
        (self.operands, self.unevaluated) = own;
        if let Form::Define(binding) =
            &state.terms.runtime.program().forms[continuation.destination.form]
        {
            context = Expr::call(verbatim("define"), [Expr::var(binding.name), context]);
        }
        Expr::call(verbatim("continuation"), [context])
    }

    /// A call that a built-in makes has other parts than the built-in's own term has.
    pub fn ready(&mut self, id: Id, ready: usize) -> Expr {
        if ready > 0 && matches!(self.get(id).kind, TermKind::Call) {
            return call_as_let(assemble(self.get(id), self.take_operands(ready)));
        }
        self.with_operands(id, ready, None)
    }

    /// The term with its first `ready` parts taken from the operands, and then `hole`, if any.
    pub fn with_operands(&mut self, id: Id, ready: usize, hole: Option<Expr>) -> Expr {
        let (term, mut parts) = (self.get(id), self.take_operands(ready));
        if term.parts.is_empty() {
            return self.term(id);
        }
        parts.extend(hole);
        parts.extend(self.parts_from(term, parts.len()));
        assemble(term, parts)
    }

    fn around(&mut self, hole: &ContextFrame, inner: Expr) -> Expr {
        match *hole {
            ContextFrame::Part { term: id, next } => match self.get(id).kind {
                TermKind::Begin => {
                    let rest =
                        self.get(id).parts[next as usize + 1..].iter().map(|&part| self.term(part));
                    Expr::sequence(std::iter::once(inner).chain(rest).collect())
                }
                _ => self.with_operands(id, next as usize, Some(inner)),
            },
            ContextFrame::Init { activation, next, .. } => {
                self.block(activation, next as usize, inner)
            }
            ContextFrame::Unrolled(_) => inner,
            ContextFrame::Builtin(call, ref task) if task.is_handler() => {
                let mut whole = self.term(call);
                let Kind::Call(parts) = &mut whole.kind else { return inner };
                let is_tried = |it: &&mut Expr| {
                    it.origin == Origin::DelayedPart
                        && it.as_lambda().is_some_and(|it| it.params.is_empty())
                };
                let Some(tried) = parts.iter_mut().find(is_tried) else {
                    return self.waiting(call, inner);
                };
                *tried = Expr::lambda(Vec::new(), inner.into_body()).with_origin(tried.origin);
                whole
            }
            ContextFrame::Builtin(call, _) => self.waiting(call, inner),
        }
    }

    /// The call of a built-in that waits for `inner`.
    fn waiting(&mut self, call: Id, inner: Expr) -> Expr {
        let source = self.get(call).source;
        let operator = match source.as_match() {
            Some(it) if source.as_ml_form().is_none() => verbatim(it.form.keyword.name()),
            _ => self.term(self.get(call).parts[0]),
        };
        Expr::call(operator, [verbatim("..."), inner, verbatim("...")])
    }

    /// A recursive block, with values for the inits that have run and `inner` for the one running.
    fn block(&mut self, activation: Activation, next: usize, inner: Expr) -> Expr {
        let term = self.get(activation.block);
        let mut values = self.state.terms.runtime.heap.vector(activation.values).iter();
        let mut finished = |part| if term.is_init(part) { values.next().copied() } else { None };
        let is_operation = |init: &Expr| init.as_tag().is_some_and(|it| it.operation().is_some());
        let print = |part| match (finished(part), self.get(term.parts[part]).source) {
            (Some(_), source) if is_operation(source) => source.clone(),
            (Some(value), _) => self.value(value),
            (None, _) => verbatim("..."),
        };
        let mut parts: Vec<Expr> = (0..next).map(print).collect();
        parts.push(inner);
        parts.extend(self.parts_from(term, next + 1));
        assemble(term, parts)
    }
}

/// The expression of the term's kind, with these parts.
fn assemble(term: &Term<'_>, mut parts: Vec<Expr>) -> Expr {
    let mut names = term.names().iter().copied();
    let is_local = term.source.is_from(Keyword::Local);
    let mut block = |mut parts: Vec<Expr>| {
        // The definitions of a `local` are a term of their own, which prints as all of it.
        let own = |body: Expr| if is_local { body.with_origin(Origin::Written) } else { body };
        let body = parts.pop().map(own).map(into_body).unwrap_or_default();
        let bindings = names.by_ref().zip(parts).map(|(name, init)| Binding::new(name, init));
        Box::new(LetBlock { bindings: bindings.collect(), body })
    };
    let kind = match (term.kind, &term.source.kind) {
        (TermKind::Lambda, Kind::Lambda(lambda)) => Kind::Lambda(Box::new(Lambda {
            params: term.names().to_vec(),
            variadic: lambda.variadic,
            body: into_body(parts.remove(0)),
        })),
        (TermKind::Let, _) => Kind::Let(block(parts)),
        (TermKind::Letrec, Kind::Letrec(kind, _)) => Kind::Letrec(*kind, block(parts)),
        (TermKind::If, _) => {
            Kind::If(Box::new([parts.remove(0), parts.remove(0), parts.remove(0)]))
        }
        (TermKind::Set, _) => return Expr::call(verbatim("set!"), parts),
        (TermKind::Begin, _) => return Expr::sequence(parts),
        (TermKind::Definitions, _) => {
            let form = |(part, mut expr): (usize, Expr)| {
                if term.is_init(part)
                    && let Some(name) = names.next()
                {
                    expr.defining_form = term.source.body()[part].expr().defining_form;
                    return Form::Define(Binding::new(name, expr));
                }
                Form::Expr(expr)
            };
            let forms = parts.into_iter().enumerate().map(form).collect();
            let origin = if is_local { Origin::Form(Keyword::Local) } else { Origin::Written };
            return Expr::let_in(Vec::new(), forms).with_origin(origin);
        }
        _ => Kind::Call(parts),
    };
    // Substitution may have replaced the name or the temporary that these forms print by.
    let origin = match term.source.origin {
        Origin::Form(Keyword::Or | Keyword::Case) if !matches!(term.kind, TermKind::Let) => {
            Origin::Written
        }
        origin => origin,
    };
    Expr::from(kind).with_origin(origin)
}

/// The call of a part of one of ML's forms, such as a case, as the `let` that it amounts to.
fn call_as_let(mut call: Expr) -> Expr {
    let Kind::Call(parts) = &mut call.kind else { return call };
    let [part, arguments @ ..] = &mut parts[..] else { return call };
    let (Origin::DelayedPart, Kind::Lambda(lambda)) = (part.origin, &mut part.kind) else {
        return call;
    };
    let binding = |(&name, value): (&Symbol, &Expr)| Binding::new(name, value.clone());
    let bindings: Vec<Binding> = lambda.params.iter().zip(&*arguments).map(binding).collect();
    match &lambda.body[..] {
        [only] if bindings.is_empty() => only.expr().clone(),
        _ => Expr::let_in(bindings, std::mem::take(&mut lambda.body)),
    }
}

/// Takes off the `begin` or `(let () …)` that made one term of a body.
fn into_body(mut expr: Expr) -> Body {
    match &mut expr.kind {
        _ if expr.origin == Origin::LaterPhrases => expr.into_body(),
        Kind::Let(block)
            if block.bindings.is_empty() && expr.origin != Origin::Form(Keyword::Local) =>
        {
            std::mem::take(&mut block.body)
        }
        Kind::Begin(exprs) => exprs.drain(..).map(Form::Expr).collect(),
        _ => expr.into_body(),
    }
}
