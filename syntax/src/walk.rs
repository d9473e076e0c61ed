//! Questions about a tree that need a walk over it: its size and its names.

use crate::Kind::{Begin, Call, If, Lambda, Let, Letrec, Literal, Set, Var};
use crate::{Expr, Form, Program, Scopes, Symbol, descend};

impl Expr {
    /// The expressions directly inside this one, in source order.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Expr> {
        let (exprs, bindings, body): (&[_], &[_], &[_]) = match &self.kind {
            Literal(_) | Var(_) => (&[], &[], &[]),
            If(parts) => (&**parts, &[], &[]),
            Begin(parts) | Call(parts) => (parts, &[], &[]),
            Set(binding) => (std::slice::from_ref(&binding.init), &[], &[]),
            Lambda(lambda) => (&[], &[], &lambda.body),
            Let(block) | Letrec(_, block) => (&[], &block.bindings, &block.body),
        };
        let inits = bindings.iter().map(|binding| &binding.init);
        exprs.iter().chain(inits).chain(body.iter().map(Form::expr))
    }

    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let (exprs, bindings, body): (&mut [_], &mut [_], &mut [_]) = match &mut self.kind {
            Literal(_) | Var(_) => (&mut [], &mut [], &mut []),
            If(parts) => (&mut **parts, &mut [], &mut []),
            Begin(parts) | Call(parts) => (parts, &mut [], &mut []),
            Set(binding) => (std::slice::from_mut(&mut binding.init), &mut [], &mut []),
            Lambda(lambda) => (&mut [], &mut [], &mut lambda.body),
            Let(block) | Letrec(_, block) => (&mut [], &mut block.bindings, &mut block.body),
        };
        let inits = bindings.iter_mut().map(|binding| &mut binding.init);
        exprs.iter_mut().chain(inits).chain(body.iter_mut().map(Form::expr_mut))
    }

    /// Calls `visit` on each of [`Expr::children`], and is quicker than that iterator.
    #[inline]
    pub fn for_each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        match &self.kind {
            Literal(_) | Var(_) => {}
            If(parts) => parts.iter().for_each(visit),
            Begin(parts) | Call(parts) => parts.iter().for_each(visit),
            Set(binding) => visit(&binding.init),
            Lambda(lambda) => lambda.body.iter().map(Form::expr).for_each(visit),
            Let(block) | Letrec(_, block) => {
                block.bindings.iter().for_each(|binding| visit(&binding.init));
                block.body.iter().map(Form::expr).for_each(visit);
            }
        }
    }

    /// This expression and all inside it, in source order.
    pub fn nodes(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = Vec::with_capacity(16);
        pending.push(self);
        preorder(pending)
    }

    /// The body of a lambda, `let` or `letrec`; otherwise empty.
    pub fn body(&self) -> &[Form] {
        match &self.kind {
            Lambda(lambda) => &lambda.body,
            Let(block) | Letrec(_, block) => &block.body,
            _ => &[],
        }
    }

    /// The names that this node binds: its parameters or bindings, then its body's definitions.
    pub fn binders(&self) -> impl Iterator<Item = Symbol> {
        let (params, bindings): (&[_], &[_]) = match &self.kind {
            Lambda(lambda) => (&lambda.params, &[]),
            Let(block) | Letrec(_, block) => (&[], &block.bindings),
            _ => (&[], &[]),
        };
        let bindings = bindings.iter().chain(self.body().iter().filter_map(Form::definition));
        params.iter().copied().chain(bindings.map(|binding| binding.name))
    }

    /// The name that this node reads or assigns.
    pub fn mention(&self) -> Option<Symbol> {
        if let Set(binding) = &self.kind { Some(binding.name) } else { self.as_var() }
    }

    /// One for each literal, variable reference and form. Binders are free.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.add_size(&mut size, usize::MAX);
        size
    }

    /// It goes no deeper once `size` has reached `enough`.
    #[inline]
    fn add_size(&self, size: &mut usize, enough: usize) {
        *size += 1;
        if *size < enough && !matches!(self.kind, Literal(_) | Var(_)) {
            descend(|| self.add_size_of_parts(size, enough));
        }
    }

    fn add_size_of_parts(&self, size: &mut usize, enough: usize) {
        if let Some(binding) = self.as_rec() {
            return binding.init.add_size(size, enough);
        }
        *size += self.body().iter().filter_map(Form::definition).count();
        self.for_each_child(|child| child.add_size(size, enough));
    }

    /// The names read or assigned here and bound outside, with repeats. A body's definitions
    /// count as binding all of that body.
    pub fn free_names(&self) -> Vec<Symbol> {
        let mut free = Vec::new();
        self.for_each_free_mention(|mention| free.extend(mention.mention()));
        free
    }

    /// Visits the nodes that read or assign those names.
    pub fn for_each_free_mention<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        self.visit_free(&mut Scopes::default(), &mut visit);
    }

    fn visit_free<'e>(&'e self, scopes: &mut Scopes<()>, visit: &mut impl FnMut(&'e Expr)) {
        if self.mention().is_some_and(|name| scopes.resolve(name).is_none()) {
            visit(self);
        }
        if self.body().is_empty() {
            return self.for_each_child(|child| descend(|| child.visit_free(scopes, visit)));
        }
        scopes.enter();
        let mut binders = self.binders();
        for (position, child) in self.children().enumerate() {
            binders.by_ref().take(self.entering_at(position)).for_each(|it| scopes.bind(it, ()));
            descend(|| child.visit_free(scopes, visit));
        }
        scopes.leave();
    }

    /// How many more of its [binders](Expr::binders) come into scope at the child in this position, at the most.
    /// A `letrec`'s own names do so at its first init, and all others at the body.
    pub(crate) fn entering_at(&self, position: usize) -> usize {
        match &self.kind {
            Letrec(_, block) if position == 0 && !block.bindings.is_empty() => block.bindings.len(),
            Let(block) | Letrec(_, block) if position < block.bindings.len() => 0,
            _ => usize::MAX,
        }
    }

    fn rename(&mut self, new_name: &mut impl FnMut(Symbol) -> Symbol) {
        let (params, bindings, body): (&mut [_], &mut [_], &mut [_]) = match &mut self.kind {
            Var(name) => (std::slice::from_mut(name), &mut [], &mut []),
            Set(binding) => (std::slice::from_mut(&mut binding.name), &mut [], &mut []),
            Lambda(lambda) => (&mut lambda.params, &mut [], &mut lambda.body),
            Let(block) | Letrec(_, block) => (&mut [], &mut block.bindings, &mut block.body),
            _ => (&mut [], &mut [], &mut []),
        };
        let names = params.iter_mut().chain(bindings.iter_mut().map(|binding| &mut binding.name));
        for name in names.chain(defined_names(body)) {
            *name = new_name(*name);
        }
        descend(|| self.children_mut().for_each(|child| child.rename(new_name)));
    }
}

impl Program {
    /// Every expression in the program, in source order.
    pub fn nodes(&self) -> impl Iterator<Item = &Expr> {
        preorder(self.forms.iter().rev().map(Form::expr).collect())
    }

    /// What is checked and run as one, in order: each top-level form, or each phrase of ML.
    pub fn phrases(&self) -> impl Iterator<Item = &Expr> {
        self.forms.iter().map(Form::expr).chain(self.nodes().filter_map(Expr::as_phrases))
    }

    /// The top-level definitions, in order.
    pub fn definitions(&self) -> impl Iterator<Item = &crate::Binding> {
        self.forms.iter().filter_map(Form::definition)
    }

    /// Every name that the program binds anywhere, with repeats.
    pub fn binders(&self) -> impl Iterator<Item = Symbol> {
        self.definitions().map(|binding| binding.name).chain(self.nodes().flat_map(Expr::binders))
    }

    /// The number of core syntax nodes; see [`Expr::size`].
    pub fn size(&self) -> usize {
        self.size_up_to(usize::MAX)
    }

    /// The lesser of the size and `enough`, without a walk over all of a larger program.
    pub fn size_up_to(&self, enough: usize) -> usize {
        let mut size = self.definitions().count();
        self.forms.iter().for_each(|form| form.expr().add_size(&mut size, enough));
        size.min(enough)
    }

    /// Changes every binder and every mention, with no regard for scope.
    pub fn rename(&mut self, mut new_name: impl FnMut(Symbol) -> Symbol) {
        for name in defined_names(&mut self.forms) {
            *name = new_name(*name);
        }
        for form in self.forms.iter_mut() {
            form.expr_mut().rename(&mut new_name);
        }
    }
}

fn preorder(mut pending: Vec<&Expr>) -> impl Iterator<Item = &Expr> {
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        let first = pending.len();
        next.for_each_child(|child| pending.push(child));
        pending[first..].reverse();
        Some(next)
    })
}

fn defined_names(forms: &mut [Form]) -> impl Iterator<Item = &mut Symbol> {
    forms.iter_mut().filter_map(|form| match form {
        Form::Define(binding) => Some(&mut binding.name),
        Form::Expr(_) => None,
    })
}
