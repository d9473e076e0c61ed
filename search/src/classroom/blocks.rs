//! The forms that bind names: the program, bodies, lambdas, `let` and `letrec`.

use evaldiff_syntax::{Binding, Expr, Form, Keyword, LetrecKind, Origin, Program, Symbol};
use itertools::Itertools;

use super::expressions::call;
use super::names::{ResultKind, Signature, Type};
use super::{Generator, ScopeEntry};

type Names = Vec<(Symbol, Type)>;

impl Generator {
    pub(super) fn program(mut self) -> Program {
        let count = 1 + self.random.below(3);
        let mut kinds: Vec<Type> = (0..count).map(|_| self.data_type()).collect();
        kinds.extend((0..self.names.procedures.len()).map(Type::Procedure));
        if self.random.chance(self.style.higher_order / 2) {
            kinds.push(Type::Function);
        }
        if self.random.chance(self.style.letrecs) {
            let outside = self.random.below(2);
            let names = self.distinct_names(&kinds[..outside]);
            let mut forms = self.definitions(&names, 0);
            forms.push(Form::Expr(self.letrec(&kinds[outside..])));
            return Program::new(forms);
        }
        if self.style.forward + self.style.early > 0 {
            self.random.shuffle(&mut kinds);
        } else if self.random.chance(40) {
            kinds.push(self.data_type());
        }
        let mut names = self.distinct_names(&kinds);
        if self.random.chance(self.style.redefinition) {
            names.extend(self.random.pick(&names));
        }
        let mut forms = self.definitions(&names, 20);
        for _ in 0..self.random.below(3) + usize::from(self.random.chance(60)) {
            forms.extend(self.change().map(Form::Expr));
        }
        forms.push(Form::Expr(self.question()));
        Program::new(forms)
    }

    fn data_type(&mut self) -> Type {
        // A second variable of one type can be defined from the first.
        match self.scope.last().map(|entry| entry.kind) {
            Some(kind @ (Type::Vector | Type::Ring)) if self.random.chance(30) => kind,
            _ => Type::draw_data(&mut self.random, &self.style),
        }
    }

    /// A type for which no name is left goes without.
    fn distinct_names(&mut self, kinds: &[Type]) -> Names {
        let mut names = Names::new();
        for &kind in kinds {
            let all = self.names.of(kind).iter().copied();
            let free: Vec<Symbol> =
                all.filter(|&it| names.iter().all(|taken| taken.0 != it)).collect();
            names.extend(self.random.pick(&free).map(|name| (name, kind)));
        }
        names
    }

    fn enter(&mut self, names: &Names, pending_at: Option<usize>) -> usize {
        let outer = self.scope.len();
        let entry = |&(name, kind)| ScopeEntry { name, kind, pending_at, is_used: false };
        self.scope.extend(names.iter().map(entry));
        outer
    }

    /// The names stay in scope. After each definition, there is a change at this rate.
    fn definitions(&mut self, names: &Names, changes: usize) -> Vec<Form> {
        let (first, mut forms) = (self.enter(names, Some(self.depth)), Vec::new());
        for (position, &(name, kind)) in (first..).zip(names) {
            let mut init = self.init(name, kind);
            if init.as_lambda().is_some() {
                init.origin = Origin::Form(Keyword::Define);
            }
            forms.push(Form::Define(Binding::new(name, init)));
            self.scope[position].pending_at = None;
            if self.random.chance(changes) {
                forms.extend(self.change().map(Form::Expr));
            }
        }
        forms
    }

    fn init(&mut self, name: Symbol, kind: Type) -> Expr {
        match kind {
            Type::Procedure(position) => self.procedure(position),
            Type::Number if self.random.chance(45) => self.literal(),
            _ => {
                let init = self.expr(kind, 2);
                if init.as_var() == Some(name) { self.fresh(kind) } else { init }
            }
        }
    }

    fn procedure(&mut self, position: usize) -> Expr {
        let (outer, signature) = (self.within.replace(position), &self.names.procedures[position]);
        let (params, result) = (signature.params.clone(), signature.result);
        let lambda = self.lambda(&params, result);
        self.within = outer;
        lambda
    }

    pub(super) fn lambda(&mut self, params: &[Type], result: ResultKind) -> Expr {
        let names = self.distinct_names(params);
        let outer = self.enter(&names, None);
        self.depth += 1;
        let body = match result {
            ResultKind::Countdown => self.countdown(names[0].0).into_body(),
            _ => self.body(result),
        };
        self.depth -= 1;
        self.scope.truncate(outer);
        Expr::lambda(names.into_iter().map(|(name, _)| name).collect(), body)
    }

    fn body(&mut self, result: ResultKind) -> Vec<Form> {
        let (outer, mut kinds) = (self.scope.len(), Vec::new());
        if self.depth < 2 && self.random.chance(self.style.inner) {
            kinds = (0..=self.random.below(2)).map(|_| self.data_type()).collect();
            if let Some(within @ 1..) = self.within.filter(|_| self.random.chance(50)) {
                kinds.push(Type::Procedure(self.random.below(within)));
                self.random.shuffle(&mut kinds);
            }
        }
        let names = self.distinct_names(&kinds);
        let mut forms = self.definitions(&names, 0);
        if self.random.chance(if result == ResultKind::Nothing { 35 } else { 25 }) {
            forms.extend(self.change().map(Form::Expr));
        }
        let last = match result {
            ResultKind::Value(Type::Number) if self.random.chance(self.style.lets) => {
                Some(self.let_form(Self::result))
            }
            ResultKind::Value(Type::Number) => None,
            ResultKind::Value(kind) => Some(self.expr(kind, 2)),
            ResultKind::Nothing | ResultKind::Countdown => self.change(),
        };
        forms.push(Form::Expr(last.unwrap_or_else(|| self.result())));
        self.scope.truncate(outer);
        forms
    }

    fn countdown(&mut self, counter: Symbol) -> Expr {
        let (base, n) = (self.expr(Type::Number, 0), || Expr::var(counter));
        let counts_down = |it: &Signature| it.result == ResultKind::Countdown;
        let mut partners = self.names.procedures.iter().positions(counts_down).collect_vec();
        if partners.len() > 1 {
            partners.retain(|&at| Some(at) != self.within);
        }
        let next = Type::Procedure(self.random.pick(&partners).unwrap_or_default());
        let less = call("-", [n(), Expr::int(1)]);
        let mut step = Expr::call(Expr::var(self.names.of(next)[0]), [less]);
        if self.random.chance(60) {
            step = call("+", [self.expr(Type::Number, 0), step]);
        }
        Expr::branch(call("<", [n(), Expr::int(1)]), base, step)
    }

    pub(super) fn let_form(&mut self, last: fn(&mut Self) -> Expr) -> Expr {
        let kind = self.data_type();
        let names = self.distinct_names(&[kind]);
        let bindings =
            names.iter().map(|&(name, kind)| Binding::new(name, self.expr(kind, 1))).collect();
        let outer = self.enter(&names, None);
        let mut body =
            Vec::from_iter(self.random.chance(50).then(|| self.change()).flatten().map(Form::Expr));
        body.push(Form::Expr(last(self)));
        self.scope.truncate(outer);
        Expr::let_in(bindings, body)
    }

    fn letrec(&mut self, kinds: &[Type]) -> Expr {
        let mut names = self.distinct_names(&[kinds, &[Type::Number]].concat());
        self.random.shuffle(&mut names);
        let bindings = self.definitions(&names, 0).into_iter().filter_map(|form| {
            let Form::Define(mut binding) = form else { return None };
            binding.init.origin = Origin::Written;
            Some(binding)
        });
        let bindings = bindings.collect();
        Expr::letrec(LetrecKind::Plain, bindings, self.question().into_body())
    }
}
