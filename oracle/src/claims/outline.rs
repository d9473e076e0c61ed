//! What the text alone says about a program's names: where each is bound, and what surrounds each use.

use evaldiff_models::builtins::BuiltinScope;
use evaldiff_syntax::{
    Binding, Expr, Form, Kind, LetrecKind, Program, Span, Special, Sugar, Symbol, descend,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::deed::{Site, Subject};

/// A place in the text that binds a name. All the frames that it ever makes count as one binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binder {
    pub name: Symbol,
    /// The name's place, or for a parameter, its lambda's.
    pub span: Span,
    pub kind: BinderKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinderKind {
    /// With the name of the procedure, if it has one.
    Parameter(Option<Symbol>),
    Let,
    /// `has_order` if it is one of several in a `letrec`, where the model decides when each is filled.
    Letrec {
        has_order: bool,
    },
    Inner,
    /// With the number of its form.
    TopLevel(u32),
}

/// One read or assignment of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mention {
    /// The number of the top-level form that holds it.
    pub form: usize,
    /// The nearest local binder, where a body's definitions count as binding all of that body.
    pub local: Option<Binder>,
    /// Where it stands in relation to `local`.
    pub position: Position,
    /// The innermost lambda around it.
    pub lambda: Option<Span>,
    /// What that lambda is to a reader, unless it binds the name.
    pub free_in: Option<Enclosure>,
    /// The whole `set!`, if it is one's target.
    pub assignment: Option<Span>,
    pub is_operator: bool,
    /// `local` is a `letrec`'s, and it stands in one of that `letrec`'s inits.
    pub is_in_inits: bool,
    /// It is in an init of a `letrec` whose body defines the name, perhaps in the inits' own frame.
    pub is_exposed: bool,
}

/// A lambda that uses a name without binding it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Enclosure {
    /// With its name, if it has one.
    Procedure(Option<Symbol>),
    /// The inner part of a curried procedure, of whose outer part the name is a parameter.
    Curried,
    /// The expression of a promise.
    Delayed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Before,
    /// In the binder's own right side.
    Within,
    After,
}

pub struct Outline<'p> {
    pub program: &'p Program,
    binders: Vec<Binder>,
    bindings: FxHashMap<Binder, &'p Binding>,
    named: FxHashMap<(Span, Symbol), u32>,
    parameters: FxHashMap<(Span, Symbol), u32>,
    mentions: FxHashMap<(Span, Symbol), Mention>,
    /// The operands and right sides that are no leaves, the latter with their binders.
    supplies: FxHashMap<Span, Option<Binder>>,
    /// The target of each `set!`.
    assignments: FxHashMap<Span, (Span, Symbol)>,
    /// The lambdas that are the whole right side of a binding.
    procedures: FxHashMap<Span, Binder>,
    /// The operands and right sides that are variables.
    supplied_variables: FxHashSet<Span>,
    /// Each `letrec` that binds something other than a lambda, with the first such name.
    general_letrecs: FxHashMap<Span, Symbol>,
    definitions: FxHashMap<Symbol, Vec<Binder>>,
}

impl<'p> Outline<'p> {
    /// The program must have been read from text, since its spans tell its parts apart.
    pub fn of(program: &'p Program) -> Self {
        let outline = Outline {
            program,
            binders: Vec::new(),
            named: FxHashMap::default(),
            parameters: FxHashMap::default(),
            mentions: FxHashMap::default(),
            supplies: FxHashMap::default(),
            assignments: FxHashMap::default(),
            procedures: FxHashMap::default(),
            supplied_variables: FxHashSet::default(),
            bindings: FxHashMap::default(),
            general_letrecs: FxHashMap::default(),
            definitions: FxHashMap::default(),
        };
        let (scope, exposed, opening) = Default::default();
        let mut walk = Walk { outline, scope, exposed, opening, form: 0, lambdas: Vec::new() };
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

    pub(super) fn binder(&self, number: u32) -> Binder {
        self.binders[number as usize]
    }

    pub(super) fn number_of_named(&self, span: Span, name: Symbol) -> Option<u32> {
        self.named.get(&(span, name)).copied()
    }

    pub(super) fn number_of_parameter(&self, lambda: Span, name: Symbol) -> Option<u32> {
        self.parameters.get(&(lambda, name)).copied()
    }

    pub(super) fn mention(&self, span: Span, name: Symbol) -> Option<Mention> {
        self.mentions.get(&(span, name)).copied()
    }

    pub(super) fn supply(&self, span: Span) -> Option<Site> {
        self.supplies.get(&span).map(|&binder| Site { span, subject: Subject::Supply(binder) })
    }

    pub(super) fn assigned_at(&self, span: Span) -> Option<Symbol> {
        self.assignments.get(&span).map(|&(_, name)| name)
    }

    pub(super) fn procedure_at(&self, lambda: Span) -> Option<Binder> {
        self.procedures.get(&lambda).copied()
    }

    pub(super) fn is_lambda_valued(&self, binder: Binder) -> bool {
        self.binding(binder).is_some_and(|binding| binding.init.as_lambda().is_some())
    }

    /// The name with its right side, unless it is a parameter.
    pub(super) fn binding(&self, binder: Binder) -> Option<&'p Binding> {
        self.bindings.get(&binder).copied()
    }

    /// The name that is read or assigned at a site, and what surrounds it.
    pub(super) fn mention_at(&self, site: Site) -> Option<(Symbol, Mention)> {
        let (span, name) = match site.subject {
            Subject::Read(name) => (site.span, name),
            Subject::Assignment(name) => (self.assignments.get(&site.span)?.0, name),
            _ => return None,
        };
        Some((name, self.mention(span, name)?))
    }

    /// The first read in the text of a name that nothing binds there, and that is no built-in.
    pub(super) fn first_unbound(&self) -> Option<(Span, Symbol)> {
        let is_unbound = |&(&(_, name), mention): &(&(Span, Symbol), &Mention)| {
            mention.local.is_none()
                && !self.definitions.contains_key(&name)
                && !self.names_a_built_in(name)
        };
        let places = self.mentions.iter().filter(is_unbound).map(|(&place, _)| place);
        places.min_by_key(|&(span, _)| span)
    }

    /// Whether the mention of `name` here lies in the scope of a local binding of it.
    pub fn is_local(&self, span: Span, name: Symbol) -> bool {
        self.mention(span, name).is_some_and(|mention| mention.local.is_some())
    }

    /// Whether the name at `span` is the target of a `set!`.
    pub(super) fn is_assigned(&self, span: Span, name: Symbol) -> bool {
        self.mention(span, name).is_some_and(|mention| mention.assignment.is_some())
    }

    /// Whether evaluating the operand or right side at `span` shows in a trace.
    pub(super) fn takes_steps(&self, span: Span) -> bool {
        self.supplies.contains_key(&span) || self.supplied_variables.contains(&span)
    }

    /// If the `letrec` at `span` binds something other than a lambda, the first such name.
    pub(super) fn general_letrec(&self, span: Span) -> Option<Symbol> {
        self.general_letrecs.get(&span).copied()
    }

    /// The top-level definitions of `name`: those before form number `form`, and the rest.
    pub(super) fn definitions(&self, name: Symbol, form: usize) -> (&[Binder], &[Binder]) {
        let all = self.definitions.get(&name).map_or(&[][..], Vec::as_slice);
        all.split_at(all.partition_point(|binder| binder.form().is_some_and(|own| own < form)))
    }

    /// The definition that form number `form` is, if it is one.
    pub(super) fn owner(&self, form: usize) -> Option<Binder> {
        let Binding { name, span, .. } = *self.program.forms.get(form)?.definition()?;
        Some(Binder { name, span, kind: BinderKind::TopLevel(form as u32) })
    }

    /// The place of a top-level form: of its name, if it is a definition.
    pub(super) fn place_of_form(&self, form: usize) -> Span {
        self.owner(form).map_or_else(|| self.program.forms[form].expr().span, |owner| owner.span)
    }

    /// Whether each mention finds one and the same binding in every lexical model that gets to it.
    /// `sees_itself` says that in all of them, a defined lambda sees its own name.
    pub(super) fn is_unambiguous(&self, sees_itself: bool) -> bool {
        self.mentions.iter().all(|(&(_, name), mention)| {
            let is_settled = |binder: Binder, position: Position| match position {
                Position::Before => false,
                Position::Within => sees_itself && self.is_lambda_valued(binder),
                Position::After => true,
            };
            let is_plain = match (mention.local, self.definitions(name, mention.form)) {
                (Some(binder), _) if binder.kind == BinderKind::Inner => {
                    is_settled(binder, mention.position)
                }
                (Some(_), _) | (None, (_, [])) => true,
                (None, ([], &[only])) => {
                    only.form() == Some(mention.form) && is_settled(only, Position::Within)
                }
                (None, _) => false,
            };
            is_plain && !mention.is_exposed
        })
    }

    /// Whether a mention of `name` would be a built-in's, if the program did not bind it.
    pub(super) fn names_a_built_in(&self, name: Symbol) -> bool {
        BuiltinScope::is_builtin_in(self.program.notation, name)
    }

    /// Whether a built-in of this name is still there while form number `running` runs.
    pub(super) fn shows_built_in(&self, name: Symbol, running: usize) -> bool {
        let (ran, to_come) = self.definitions(name, running);
        self.names_a_built_in(name)
            && ran.is_empty()
            && (to_come.is_empty() || !BuiltinScope::is_stand_in(name))
    }
}

impl Binder {
    /// The number of its form, if it is a top-level definition.
    pub fn form(self) -> Option<usize> {
        if let BinderKind::TopLevel(form) = self.kind { Some(form as usize) } else { None }
    }

    /// Whether its name may be in scope before it has a value.
    pub fn may_be_recursive(self) -> bool {
        !matches!(self.kind, BinderKind::Parameter(_) | BinderKind::Let)
    }
}

struct Walk<'p> {
    outline: Outline<'p>,
    /// The local binders of each name, innermost last, each with the number of lambdas around it.
    scope: FxHashMap<Symbol, Vec<(Binder, Position, usize)>>,
    exposed: FxHashMap<Symbol, usize>,
    /// The binders of each `letrec` whose inits are being walked.
    opening: FxHashSet<Binder>,
    form: usize,
    lambdas: Vec<(Span, Enclosure)>,
}

impl<'p> Walk<'p> {
    fn expr(&mut self, expr: &'p Expr) {
        descend(|| match &expr.kind {
            Kind::Literal(_) => {}
            Kind::Var(name) => _ = self.mention(expr.span, *name),
            Kind::Set(target) => {
                self.mention(target.span, target.name).assignment = Some(expr.span);
                self.outline.assignments.insert(expr.span, (target.span, target.name));
                self.expr(&target.init);
            }
            Kind::If(_) | Kind::Begin(_) => expr.children().for_each(|child| self.expr(child)),
            Kind::Call(parts) if expr.sugar == Sugar::Delay && parts.len() == 2 => {
                self.expr(&parts[0]);
                self.lambda(&parts[1], Enclosure::Delayed);
            }
            Kind::Call(parts) => match expr.as_special() {
                Some((Special::Lazy, [thunk])) => self.lambda(thunk, Enclosure::Delayed),
                _ => self.call(parts),
            },
            Kind::Lambda(_) if expr.sugar == Sugar::Part => self.part(expr),
            Kind::Lambda(_) => {
                let owner = self.outline.procedure_at(expr.span).map(|binder| binder.name);
                self.lambda(expr, Enclosure::Procedure(owner));
            }
            Kind::Let(block) => {
                let binders = self.add_all(&block.bindings, BinderKind::Let);
                for binding in block.bindings.iter() {
                    self.expr(&binding.init);
                }
                for &binder in binders.iter() {
                    self.enter(binder, Position::After);
                }
                self.body(&block.body);
                for binder in binders.iter() {
                    self.leave(binder.name);
                }
            }
            Kind::Letrec(kind, block) => {
                self.letrec(expr.span, *kind, &block.bindings, &block.body)
            }
        })
    }

    fn lambda(&mut self, expr: &'p Expr, enclosure: Enclosure) {
        let Some(lambda) = expr.as_lambda() else { return self.expr(expr) };
        let owner = self.outline.procedure_at(expr.span).map(|binder| binder.name);
        self.lambdas.push((expr.span, enclosure));
        for &name in &lambda.params {
            let binder = Binder { name, span: expr.span, kind: BinderKind::Parameter(owner) };
            let number = self.number(binder);
            self.outline.parameters.insert((expr.span, name), number);
            self.enter(binder, Position::After);
        }
        self.body(&lambda.body);
        for &name in lambda.params.iter() {
            self.leave(name);
        }
        self.lambdas.pop();
    }

    /// To a reader, a case or a loop binds its names as a `let` does.
    fn part(&mut self, lambda: &'p Expr) {
        for name in lambda.binders() {
            let binder = Binder { name, span: lambda.span, kind: BinderKind::Let };
            let number = self.number(binder);
            self.outline.parameters.insert((lambda.span, name), number);
            self.enter(binder, Position::After);
        }
        self.body(lambda.body());
        for name in lambda.binders() {
            self.leave(name);
        }
    }

    fn call(&mut self, parts: &'p [Expr]) {
        let operator = parts[0].as_var();
        match operator {
            Some(name) => self.mention(parts[0].span, name).is_operator = true,
            None => self.expr(&parts[0]),
        }
        let is_of_an_expansion = operator
            .is_some_and(|name| name.unreserved().is_some() && BuiltinScope::is_builtin(name));
        for operand in &parts[1..] {
            if !is_of_an_expansion {
                self.supply(operand, None);
            }
            self.expr(operand);
        }
    }

    fn letrec(&mut self, span: Span, kind: LetrecKind, bindings: &'p [Binding], body: &'p [Form]) {
        if let Some(other) = bindings.iter().find(|binding| binding.init.as_lambda().is_none()) {
            self.outline.general_letrecs.insert(span, other.name);
        }
        let has_order = kind == LetrecKind::Plain && bindings.len() > 1;
        let binders = self.add_all(bindings, BinderKind::Letrec { has_order });
        for &binder in binders.iter() {
            self.enter(binder, Position::Before);
        }
        let defined = || body.iter().filter_map(Form::definition);
        for binding in defined() {
            *self.exposed.entry(binding.name).or_default() += 1;
        }
        self.opening.extend(&binders);
        for binding in bindings.iter() {
            self.right_side(binding);
        }
        for binder in &binders {
            self.opening.remove(binder);
        }
        for binding in defined() {
            *self.exposed.entry(binding.name).or_default() -= 1;
        }
        self.body(body);
        for binder in binders.iter() {
            self.leave(binder.name);
        }
    }

    fn body(&mut self, forms: &'p [Form]) {
        let definitions = || forms.iter().filter_map(Form::definition);
        for binder in self.add_all(definitions(), BinderKind::Inner) {
            self.enter(binder, Position::Before);
        }
        for form in forms {
            match form {
                Form::Define(binding) => self.right_side(binding),
                Form::Expr(expr) => self.expr(expr),
            }
        }
        for binding in definitions() {
            self.leave(binding.name);
        }
    }

    fn right_side(&mut self, binding: &'p Binding) {
        self.move_to(binding.name, Position::Within);
        self.expr(&binding.init);
        self.move_to(binding.name, Position::After);
    }

    fn add_all(
        &mut self,
        bindings: impl IntoIterator<Item = &'p Binding>,
        kind: BinderKind,
    ) -> Vec<Binder> {
        bindings.into_iter().map(|binding| self.add(binding, kind)).collect()
    }

    fn add(&mut self, binding: &'p Binding, kind: BinderKind) -> Binder {
        let binder = Binder { name: binding.name, span: binding.span, kind };
        let number = self.number(binder);
        self.outline.named.insert((binding.span, binding.name), number);
        if binding.init.as_lambda().is_some() {
            self.outline.procedures.insert(binding.init.span, binder);
        }
        self.outline.bindings.insert(binder, binding);
        self.supply(&binding.init, Some(binder));
        binder
    }

    fn number(&mut self, binder: Binder) -> u32 {
        self.outline.binders.push(binder);
        self.outline.binders.len() as u32 - 1
    }

    fn supply(&mut self, expr: &'p Expr, binder: Option<Binder>) {
        if expr.as_var().is_some() {
            self.outline.supplied_variables.insert(expr.span);
        } else if !expr.is_leaf() {
            self.outline.supplies.insert(expr.span, binder);
        }
    }

    fn mention(&mut self, span: Span, name: Symbol) -> &mut Mention {
        let nearest = self.scope.get(&name).and_then(|binders| binders.last());
        let free_in = self.lambdas.last().and_then(|&(lambda, enclosure)| match nearest {
            Some(&(.., depth)) if depth == self.lambdas.len() => None,
            Some((Binder { kind: BinderKind::Parameter(_), span, .. }, ..)) if *span == lambda => {
                Some(Enclosure::Curried)
            }
            _ => Some(enclosure),
        });
        self.outline.mentions.entry((span, name)).or_insert(Mention {
            form: self.form,
            local: nearest.map(|&(binder, ..)| binder),
            position: nearest.map_or(Position::After, |&(_, position, _)| position),
            lambda: self.lambdas.last().map(|&(lambda, _)| lambda),
            free_in,
            assignment: None,
            is_operator: false,
            is_in_inits: nearest.is_some_and(|(binder, ..)| self.opening.contains(binder)),
            is_exposed: self.exposed.get(&name).is_some_and(|&count| count > 0),
        })
    }

    fn enter(&mut self, binder: Binder, position: Position) {
        self.scope.entry(binder.name).or_default().push((binder, position, self.lambdas.len()));
    }

    fn move_to(&mut self, name: Symbol, position: Position) {
        if let Some(nearest) = self.scope.get_mut(&name).and_then(|binders| binders.last_mut()) {
            nearest.1 = position;
        }
    }

    fn leave(&mut self, name: Symbol) {
        self.scope.entry(name).or_default().pop();
    }
}
