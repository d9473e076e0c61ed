//! From marked names to plain ones, so that a tree or a text means by spelling alone what its marks meant.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::symbol::Mark;
use crate::{Expr, Form, Kind, Program, Scopes, Symbol, descend};

/// Makes `tmp.1`, `tmp.2` and so on, and passes over any that a program has already.
pub(crate) struct FreshNames<'t> {
    is_taken: &'t dyn Fn(Symbol) -> bool,
    counts: FxHashMap<&'static str, usize>,
}

impl<'t> FreshNames<'t> {
    pub fn new(is_taken: &'t dyn Fn(Symbol) -> bool) -> Self {
        FreshNames { is_taken, counts: FxHashMap::default() }
    }

    pub fn like(&mut self, name: Symbol) -> Symbol {
        let count = self.counts.entry(name.as_str()).or_default();
        loop {
            *count += 1;
            let fresh = Symbol::new(&format!("{}.{count}", name.as_str()));
            if !(self.is_taken)(fresh) {
                return fresh;
            }
        }
    }
}

/// A variable, as all the places in the tree that name it.
struct Variable<'e> {
    occurrences: Vec<&'e mut Symbol>,
    /// Whether it stands between a mention and the variable which that mention means.
    hides_another: bool,
}

#[derive(Default)]
struct Variables<'e> {
    all: Vec<Variable<'e>>,
    /// Each with its position in `all`.
    scopes: Scopes<usize>,
}

impl<'e> Variables<'e> {
    fn bind(&mut self, name: &'e mut Symbol) {
        self.scopes.bind(*name, self.all.len());
        self.all.push(Variable { occurrences: vec![name], hides_another: false });
    }

    fn mention(&mut self, name: &'e mut Symbol) {
        let mut hiding = 0;
        if let Some((Mark::Hidden(outside), plain)) = name.mark() {
            *name = plain;
            hiding = self.scopes.bindings_of(plain).count().saturating_sub(outside);
        }
        let mut variables = self.scopes.bindings_of(*name).map(|binding| self.scopes[binding]);
        variables.by_ref().take(hiding).for_each(|at| self.all[at].hides_another = true);
        if let Some(meant) = variables.next() {
            self.all[meant].occurrences.push(name);
        }
    }

    fn body(&mut self, forms: &'e mut [Form]) {
        let mut exprs = Vec::new();
        for form in forms {
            match form {
                Form::Define(binding) => {
                    self.bind(&mut binding.name);
                    exprs.push(&mut binding.init);
                }
                Form::Expr(expr) => exprs.push(expr),
            }
        }
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &'e mut Expr) {
        let is_recursive = matches!(expr.kind, Kind::Letrec(..));
        self.scopes.enter();
        descend(|| match &mut expr.kind {
            Kind::Literal(_) => {}
            Kind::Var(name) => self.mention(name),
            Kind::Set(binding) => {
                self.mention(&mut binding.name);
                self.expr(&mut binding.init);
            }
            Kind::If(parts) => parts.iter_mut().for_each(|part| self.expr(part)),
            Kind::Begin(parts) | Kind::Call(parts) => parts.iter_mut().for_each(|it| self.expr(it)),
            Kind::Lambda(lambda) => {
                lambda.params.iter_mut().for_each(|name| self.bind(name));
                self.body(&mut lambda.body);
            }
            Kind::Let(block) | Kind::Letrec(_, block) => {
                let (mut names, inits): (Vec<_>, Vec<_>) =
                    block.bindings.iter_mut().map(|it| (&mut it.name, &mut it.init)).unzip();
                if is_recursive {
                    names.drain(..).for_each(|name| self.bind(name));
                }
                inits.into_iter().for_each(|init| self.expr(init));
                names.into_iter().for_each(|name| self.bind(name));
                self.body(&mut block.body);
            }
        });
        self.scopes.leave();
    }

    fn rename(self, fresh: &mut FreshNames<'_>, must_change: impl Fn(&Variable<'_>) -> bool) {
        for variable in self.all.into_iter().filter(must_change) {
            let new = fresh.like(*variable.occurrences[0]);
            variable.occurrences.into_iter().for_each(|name| *name = new);
        }
    }
}

impl Program {
    /// Renames each local variable that would capture a name which a macro wrote, and then each variable that a macro
    /// introduced. Gives the new names of the latter.
    pub(crate) fn resolve_marks(
        &mut self,
        fresh: &mut FreshNames<'_>,
    ) -> FxHashMap<Symbol, Symbol> {
        let mut variables = Variables::default();
        self.forms.iter_mut().for_each(|form| variables.expr(form.expr_mut()));
        variables.rename(fresh, |variable| variable.hides_another);
        let mut introduced = FxHashMap::default();
        self.rename(|name| match name.mark() {
            Some((Mark::Expansion(_), _)) => {
                *introduced.entry(name).or_insert_with(|| fresh.like(name))
            }
            _ => name,
        });
        introduced
    }

    /// Renames every variable that the program binds under one of these names.
    pub(crate) fn free_up(&mut self, names: &FxHashSet<Symbol>, fresh: &mut FreshNames<'_>) {
        let mut seen = FxHashSet::default();
        let (mut variables, mut exprs) = (Variables::default(), Vec::new());
        for form in &mut self.forms {
            match form {
                Form::Define(binding) => {
                    // A second definition at top level is of the same variable.
                    match seen.insert(binding.name) {
                        true => variables.bind(&mut binding.name),
                        false => variables.mention(&mut binding.name),
                    }
                    exprs.push(&mut binding.init);
                }
                Form::Expr(expr) => exprs.push(expr),
            }
        }
        exprs.into_iter().for_each(|expr| variables.expr(expr));
        variables.rename(fresh, |variable| names.contains(variable.occurrences[0]));
    }
}
