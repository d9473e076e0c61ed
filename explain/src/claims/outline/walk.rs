//! The one pass over a program that fills in its outline.

use evaldiff_runtime::builtins::is_builtin;
use evaldiff_syntax::{
    Binding, Expr, Form, Keyword, Kind, LetBlock, LetrecKind, MlForm, Origin, Program, Scopes,
    Span, Symbol, descend,
};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binder, BinderKind, EnclosingLambda, Mention, MentionPosition, NameOutline};

impl<'p> NameOutline<'p> {
    /// The program must have been read from text, since its spans tell its parts apart.
    pub fn of(program: &'p Program) -> Self {
        let outline = NameOutline {
            program,
            binders: Vec::new(),
            named: FxHashMap::default(),
            parameters: FxHashMap::default(),
            mentions: FxHashMap::default(),
            operands: FxHashMap::default(),
            assignments: FxHashMap::default(),
            procedures: FxHashMap::default(),
            variable_operands: FxHashSet::default(),
            bindings: FxHashMap::default(),
            general_letrecs: FxHashMap::default(),
            definitions: FxHashMap::default(),
        };
        let (scope, exposed, opening) = Default::default();
        let mut walk =
            OutlineBuilder { outline, scope, exposed, opening, form: 0, lambdas: Vec::new() };
        for (number, form) in program.forms.iter().enumerate() {
            walk.form = number;
            if let Form::Define(binding) = form {
                let binder = walk.add(binding, BinderKind::TopLevel(number as u32));
                walk.outline.definitions.entry(binding.name).or_default().push(binder);
            }
            walk.expr(form.expr());
        }
        walk.outline
    }
}

struct OutlineBuilder<'p> {
    outline: NameOutline<'p>,
    /// Each local binder, with how the walk stands to it, and the number of lambdas around it.
    scope: Scopes<(Binder, MentionPosition, usize)>,
    exposed: FxHashMap<Symbol, usize>,
    /// The binders of each `letrec` whose inits are being walked, and likewise the definitions that begin a body.
    opening: FxHashSet<Binder>,
    form: usize,
    lambdas: Vec<(Span, EnclosingLambda)>,
}

impl<'p> OutlineBuilder<'p> {
    fn expr(&mut self, expr: &'p Expr) {
        descend(|| match &expr.kind {
            Kind::Literal(_) => {}
            Kind::Var(name) => _ = self.mention(expr.span, *name),
            Kind::Set(target) => {
                self.mention(target.span, target.name).assignment = Some(expr.span);
                self.outline.assignments.insert(expr.span, (target.span, target.name));
                let binder =
                    Binder { name: target.name, span: target.span, kind: BinderKind::Assignment };
                let number = self.number(binder);
                self.outline.named.insert((target.span, target.name), number);
                self.expr(&target.init);
            }
            Kind::If(_) | Kind::Begin(_) => expr.children().for_each(|child| self.expr(child)),
            Kind::Call(parts) if expr.is_from(Keyword::Delay) && parts.len() == 2 => {
                self.expr(&parts[0]);
                self.lambda(&parts[1], EnclosingLambda::Delayed);
            }
            Kind::Call(parts) => match expr.as_ml_form() {
                Some((MlForm::Lazy, [thunk])) => self.lambda(thunk, EnclosingLambda::Delayed),
                _ => self.call(parts),
            },
            // To a reader, a case or a loop binds its names as a `let` does.
            Kind::Lambda(_) if expr.origin == Origin::DelayedPart => {
                self.parameters_and_body(expr, &expr.binders().collect_vec(), BinderKind::Let)
            }
            Kind::Lambda(_) => {
                let owner = self.outline.procedure_at(expr.span).map(|binder| binder.name);
                self.lambda(expr, EnclosingLambda::Procedure(owner));
            }
            Kind::Let(block) => {
                let binders =
                    block.bindings.iter().map(|it| self.add(it, BinderKind::Let)).collect_vec();
                for binding in block.bindings.iter() {
                    self.expr(&binding.init);
                }
                self.enter_scope(&binders, MentionPosition::After);
                self.body(&block.body);
                self.scope.leave();
            }
            Kind::Letrec(kind, block) => self.letrec(expr.span, *kind, block),
        })
    }

    fn lambda(&mut self, expr: &'p Expr, enclosing: EnclosingLambda) {
        let Some(lambda) = expr.as_lambda() else { return self.expr(expr) };
        let owner = self.outline.procedure_at(expr.span).map(|binder| binder.name);
        self.lambdas.push((expr.span, enclosing));
        self.parameters_and_body(expr, &lambda.params, BinderKind::Parameter(owner));
        self.lambdas.pop();
    }

    fn parameters_and_body(&mut self, lambda: &'p Expr, names: &[Symbol], kind: BinderKind) {
        let binders =
            names.iter().map(|&name| Binder { name, span: lambda.span, kind }).collect_vec();
        for &binder in &binders {
            let number = self.number(binder);
            self.outline.parameters.insert((lambda.span, binder.name), number);
        }
        self.enter_scope(&binders, MentionPosition::After);
        self.body(lambda.body());
        self.scope.leave();
    }

    fn call(&mut self, parts: &'p [Expr]) {
        let operator = parts[0].as_var();
        match operator {
            Some(name) => self.mention(parts[0].span, name).is_operator = true,
            None => self.expr(&parts[0]),
        }
        let is_of_an_expansion =
            operator.is_some_and(|name| name.unreserved().is_some() && is_builtin(name));
        for operand in &parts[1..] {
            if !is_of_an_expansion {
                self.operand(operand, None);
            }
            self.expr(operand);
        }
    }

    fn letrec(&mut self, span: Span, kind: LetrecKind, LetBlock { bindings, body }: &'p LetBlock) {
        if let Some(other) = bindings.iter().find(|binding| !binding.is_lambda()) {
            self.outline.general_letrecs.insert(span, other.name);
        }
        let has_order = kind == LetrecKind::Plain && bindings.len() > 1;
        let kind = BinderKind::Letrec { has_order };
        let binders = bindings.iter().map(|it| self.add(it, kind)).collect_vec();
        self.enter_scope(&binders, MentionPosition::Before);
        let defined = || body.iter().filter_map(Form::definition);
        for binding in defined() {
            *self.exposed.entry(binding.name).or_default() += 1;
        }
        self.opening.extend(&binders);
        for binding in bindings.iter() {
            self.right_hand_side(binding);
        }
        for binder in &binders {
            self.opening.remove(binder);
        }
        for binding in defined() {
            *self.exposed.entry(binding.name).or_default() -= 1;
        }
        self.body(body);
        self.scope.leave();
    }

    fn body(&mut self, forms: &'p [Form]) {
        let definitions = forms.iter().filter_map(Form::definition);
        let binders = definitions.map(|it| self.add(it, BinderKind::Inner)).collect_vec();
        let leading = forms.iter().map_while(Form::definition).count();
        self.enter_scope(&binders, MentionPosition::Before);
        self.opening.extend(&binders[..leading]);
        for (position, form) in forms.iter().enumerate() {
            if position == leading {
                binders[..leading].iter().for_each(|binder| _ = self.opening.remove(binder));
            }
            match form {
                Form::Define(binding) => self.right_hand_side(binding),
                Form::Expr(expr) => self.expr(expr),
            }
        }
        self.scope.leave();
    }

    fn right_hand_side(&mut self, binding: &'p Binding) {
        self.move_to(binding.name, MentionPosition::Within);
        self.expr(&binding.init);
        self.move_to(binding.name, MentionPosition::After);
    }

    fn add(&mut self, binding: &'p Binding, kind: BinderKind) -> Binder {
        let binder = Binder { name: binding.name, span: binding.span, kind };
        let number = self.number(binder);
        self.outline.named.insert((binding.span, binding.name), number);
        if binding.is_lambda() {
            self.outline.procedures.insert(binding.init.span, binder);
        }
        self.outline.bindings.insert(binder, binding);
        self.operand(&binding.init, Some(binder));
        binder
    }

    fn number(&mut self, binder: Binder) -> u32 {
        self.outline.binders.push(binder);
        self.outline.binders.len() as u32 - 1
    }

    fn operand(&mut self, expr: &'p Expr, binder: Option<Binder>) {
        if expr.as_var().is_some() {
            self.outline.variable_operands.insert(expr.span);
        } else if !expr.is_leaf() {
            self.outline.operands.insert(expr.span, binder);
        }
    }

    fn mention(&mut self, span: Span, name: Symbol) -> &mut Mention {
        let nearest = self.scope.get(name);
        let is_opening = |is_inner: bool| {
            nearest.is_some_and(|(it, ..)| {
                self.opening.contains(it) && (it.kind == BinderKind::Inner) == is_inner
            })
        };
        let free_in = self.lambdas.last().and_then(|&(lambda, enclosing)| match nearest {
            Some(&(.., depth)) if depth == self.lambdas.len() => None,
            Some((Binder { kind: BinderKind::Parameter(_), span, .. }, ..)) if *span == lambda => {
                Some(EnclosingLambda::Curried)
            }
            _ => Some(enclosing),
        });
        self.outline.mentions.entry((span, name)).or_insert(Mention {
            form: self.form,
            local: nearest.map(|&(binder, ..)| binder),
            position: nearest.map_or(MentionPosition::After, |&(_, position, _)| position),
            lambda: self.lambdas.last().map(|&(lambda, _)| lambda),
            free_in,
            assignment: None,
            is_operator: false,
            is_in_inits: is_opening(false),
            is_in_leading_definitions: is_opening(true),
            is_exposed: self.exposed.get(&name).is_some_and(|&count| count > 0),
        })
    }

    fn enter_scope(&mut self, binders: &[Binder], position: MentionPosition) {
        self.scope.enter();
        for &binder in binders {
            self.scope.bind(binder.name, (binder, position, self.lambdas.len()));
        }
    }

    fn move_to(&mut self, name: Symbol, position: MentionPosition) {
        if let Some(nearest) = self.scope.resolve(name) {
            self.scope[nearest].1 = position;
        }
    }
}
