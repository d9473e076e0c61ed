//! What a trace needs to know of the source, by the places that events point at.

use std::collections::{HashMap, HashSet};

use evaldiff_models::builtins::BuiltinScope;
use evaldiff_syntax::{Binding, Expr, Form, Kind, Program, Span, Symbol};

#[derive(Clone, Copy)]
pub(super) enum Binder {
    Define,
    Letrec,
    Set(Span),
}

#[derive(Default)]
pub(super) struct Index<'d> {
    /// Events about a binding point at its name. This finds the rest of it.
    pub bindings: HashMap<Span, (&'d Binding, Binder)>,
    /// The `let`s that `or`, `case` and `=>` expand to.
    pub savers: HashSet<Span>,
    /// ML's `a <> b`, which is two calls at one place.
    pub inequalities: HashSet<Span>,
    /// The calls of built-ins. A procedure that is entered at one of them is called by the built-in.
    pub built_in_calls: HashMap<Span, Symbol>,
}

impl<'d> Index<'d> {
    pub fn of(program: &'d Program) -> Self {
        let mut index = Index::default();
        let bound: HashSet<Symbol> = program.binders().collect();
        index.add(program.definitions(), Binder::Define);
        for node in program.nodes() {
            index.add(node.body().iter().filter_map(Form::definition), Binder::Define);
            match &node.kind {
                Kind::Letrec(_, block) => index.add(&block.bindings, Binder::Letrec),
                Kind::Let(block) if matches!(&block.bindings[..], [only] if only.name.unreserved().is_some()) =>
                {
                    index.savers.insert(node.span);
                }
                Kind::Set(binding) => index.add([&**binding], Binder::Set(node.span)),
                Kind::Call(parts) => index.add_call(node.span, parts, &bound),
                _ => {}
            }
        }
        index
    }

    fn add(&mut self, bindings: impl IntoIterator<Item = &'d Binding>, binder: Binder) {
        self.bindings.extend(bindings.into_iter().map(|it| (it.span, (it, binder))));
    }

    fn add_call(&mut self, span: Span, parts: &[Expr], bound: &HashSet<Symbol>) {
        let Some(name) = parts[0].as_var() else { return };
        if name.unreserved() == Some("not") && matches!(parts, [_, inner] if inner.span == span) {
            self.inequalities.insert(span);
        } else if name.unreserved().is_none()
            && BuiltinScope::is_builtin(name)
            && !bound.contains(&name)
        {
            self.built_in_calls.insert(span, name);
        }
    }
}
