//! From Scheme's expressions to statements.
//!
//! A definition becomes a declaration in the same scope, and nothing is done to make it mean what it does in Scheme.
//! A `let` has no counterpart, so it keeps its meaning: as declarations if no other name could clash with
//! them, and otherwise as a function that is called at once.

mod built_ins;
mod expressions;
mod helpers;
mod loops;
mod occurrences;
mod operators;

use std::ops::Range;

use evaldiff_prose::{Prose, prose};
use evaldiff_syntax::{
    Binding, DatumKind, Expr, Form, Keyword, Kind, LetBlock, Notation, Origin, Program, Scopes,
    Span, Symbol,
};
use loops::DoLoop;
use occurrences::{EVERYWHERE, Occurrences};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::imperative::{Declaration, Expression, Function, Statement};
use crate::names::{Identifiers, TakenNames};
use crate::watch::WatchedRun;
use crate::{Language, Refusal};

/// Python's parser takes 100 levels of indentation, and 200 of brackets.
const MAX_NESTING: usize = 90;

/// An `elif` is not indented, so it counts for less.
const CLAUSES_PER_LEVEL: usize = 4;

/// A larger `if` reads better as a statement.
const LARGEST_CONDITIONAL: usize = 16;

const WHAT_IS_TRANSLATED: &str = "a translation has functions, definitions, assignment, conditionals, `do`, integers, booleans, \
    symbols, strings, lists and vectors";

type Lowered<T> = Result<T, Refusal>;

pub struct Script {
    /// The text of the functions that stand in for built-ins. They come first.
    pub helpers: Vec<String>,
    pub statements: Vec<Statement>,
    pub names: TakenNames,
}

/// What a prediction must know of how the program was translated.
#[derive(Default)]
pub struct Landmarks {
    /// The expressions that become calls of functions.
    pub extra_calls: FxHashSet<*const Expr>,
    /// What is evaluated in another order than Scheme's, which shows only if it fails.
    pub reordered: FxHashSet<Span>,
    /// The reads of a function's own variables.
    pub local_reads: FxHashSet<Span>,
    pub identifiers: FxHashMap<Symbol, String>,
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Returned,
    Printed,
    Discarded,
}

/// A function of the translation, or its top level.
struct OpenFunction {
    nodes: Range<usize>,
    so_far: Function,
    /// Whether the statements that are being made run in each round of a loop.
    is_in_a_loop: bool,
}

struct Lowering<'p> {
    program: &'p Program,
    language: Language,
    identifiers: Identifiers,
    occurrences: Occurrences<'p>,
    /// For each variable, the position in `functions` of the one that has it.
    scopes: Scopes<usize>,
    functions: Vec<OpenFunction>,
    landmarks: Landmarks,
    /// A draft has none.
    run: Option<&'p WatchedRun>,
    /// The built-ins that have needed a function, each with that function's name and text.
    helpers: Vec<(&'static str, String, String)>,
}

pub fn program(
    program: &Program,
    language: Language,
    run: Option<&WatchedRun>,
) -> Lowered<(Script, Landmarks)> {
    check_as_a_whole(program)?;
    let top_level =
        OpenFunction { nodes: EVERYWHERE, so_far: Function::default(), is_in_a_loop: false };
    let mut lowering = Lowering {
        program,
        language,
        identifiers: Identifiers::of(program, language),
        occurrences: Occurrences::of(program),
        scopes: Scopes::default(),
        functions: vec![top_level],
        landmarks: Landmarks::default(),
        run,
        helpers: Vec::new(),
    };
    lowering.enter_scope(program.definitions().map(|it| it.name));
    let mut statements = Vec::new();
    for (number, form) in program.forms.iter().enumerate() {
        let is_printed = !lowering.occurrences.is_valueless(form.expr())
            && run.is_none_or(|it| !it.seen.void_forms.contains(&number));
        let destination = if is_printed { Destination::Printed } else { Destination::Discarded };
        lowering.form(form, destination, &EVERYWHERE, &mut statements)?;
    }
    let Identifiers { of_names: identifiers, taken: names, .. } = lowering.identifiers;
    let helpers = lowering.helpers.into_iter().map(|(.., text)| text).collect();
    Ok((Script { helpers, statements, names }, Landmarks { identifiers, ..lowering.landmarks }))
}

/// After this, a recursion over the tree needs little stack.
fn check_as_a_whole(program: &Program) -> Lowered<()> {
    let mut pending = Vec::from_iter(program.forms.iter().rev().map(|form| (form.expr(), 0)));
    while let Some((node, depth)) = pending.pop() {
        let (what, hint) = if program.notation == Notation::Ml {
            (prose!("ML"), "only Scheme is translated")
        } else if program.language.dialect().is_lazy() {
            (prose!("a lazy language"), "both languages evaluate arguments before a call")
        } else if depth > MAX_NESTING * CLAUSES_PER_LEVEL {
            let hint = "give some of the inner expressions names of their own";
            (prose!("code that is nested so deeply"), hint)
        } else {
            let is_a_later_clause = |at: usize| at == 0 && matches!(node.kind, Kind::If(_));
            let step = |at: usize| if is_a_later_clause(at) { 1 } else { CLAUSES_PER_LEVEL };
            pending.extend(
                node.children().rev().enumerate().map(|(at, child)| (child, depth + step(at))),
            );
            continue;
        };
        return Err(Refusal::new(what, node.span, hint));
    }
    Ok(())
}

/// What a dialect checks in passing is left to the other language's own rules.
fn without_implicit_check(expr: &Expr) -> &Expr {
    match expr.as_named_call() {
        Some((check, [checked]))
            if expr.origin == Origin::ImplicitCheck
                && ["boolean", "single"].contains(&check.as_str()) =>
        {
            without_implicit_check(checked)
        }
        _ => expr,
    }
}

impl<'p> Lowering<'p> {
    fn is_python(&self) -> bool {
        self.language == Language::Python
    }

    fn lacks<T>(&self, what: impl Into<Prose>, place: Span) -> Lowered<T> {
        Err(Refusal::new(what, place, WHAT_IS_TRANSLATED))
    }

    fn enter_scope(&mut self, names: impl IntoIterator<Item = Symbol>) {
        self.scopes.enter();
        names.into_iter().for_each(|name| self.scopes.bind(name, self.functions.len() - 1));
    }

    fn current(&mut self) -> &mut OpenFunction {
        self.functions.last_mut().expect("the top level is always open")
    }

    /// A function for the code of `node`, with the statements that `body` makes.
    fn function(
        &mut self,
        node: &Expr,
        parameters: &[Symbol],
        body: impl FnOnce(&mut Self, &mut Vec<Statement>) -> Lowered<()>,
    ) -> Lowered<Expression> {
        let so_far = Function {
            parameters: parameters.iter().map(|&it| self.identifiers.of_name(it)).collect(),
            has_rest: node.as_lambda().is_some_and(|it| it.variadic),
            ..Function::default()
        };
        self.functions.push(OpenFunction {
            nodes: self.occurrences.extent(node),
            so_far,
            is_in_a_loop: false,
        });
        self.landmarks
            .extra_calls
            .extend(node.as_lambda().is_none().then(|| std::ptr::from_ref(node)));
        self.enter_scope(parameters.iter().copied());
        let mut statements = Vec::new();
        body(self, &mut statements)?;
        self.scopes.leave();
        let function = self.functions.pop().map(|it| it.so_far).unwrap_or_default();
        Ok(Expression::Function(Box::new(Function { body: statements, ..function })))
    }

    /// The body of a lambda, `let` or `letrec`, as statements of the current function.
    fn body(
        &mut self,
        owner: &'p Expr,
        last: Destination,
        out: &mut Vec<Statement>,
    ) -> Lowered<()> {
        let (forms, nodes) = (owner.body(), self.occurrences.extent(owner));
        self.enter_scope(forms.iter().filter_map(Form::definition).map(|it| it.name));
        for (position, form) in forms.iter().enumerate() {
            let destination =
                if position + 1 == forms.len() { last } else { Destination::Discarded };
            self.form(form, destination, &nodes, out)?;
        }
        self.scopes.leave();
        Ok(())
    }

    fn form(
        &mut self,
        form: &'p Form,
        destination: Destination,
        scope: &Range<usize>,
        out: &mut Vec<Statement>,
    ) -> Lowered<()> {
        match form {
            Form::Define(binding) => self.declare(binding, scope, out),
            Form::Expr(expr) => self.statements(expr, destination, out),
        }
    }

    fn declare(
        &mut self,
        binding: &'p Binding,
        scope: &Range<usize>,
        out: &mut Vec<Statement>,
    ) -> Lowered<()> {
        out.push(Statement::Declare(Declaration {
            name: self.identifiers.of_name(binding.name),
            value: self.expression(&binding.init)?,
            is_assigned: self.occurrences.is_assigned(binding.name, scope),
        }));
        Ok(())
    }

    fn statements(
        &mut self,
        expr: &'p Expr,
        destination: Destination,
        out: &mut Vec<Statement>,
    ) -> Lowered<()> {
        let expr = without_implicit_check(expr);
        let is_valueless =
            destination != Destination::Printed && self.occurrences.is_valueless(expr);
        let destination = if is_valueless { Destination::Discarded } else { destination };
        match &expr.kind {
            Kind::Literal(_) | Kind::Lambda(_) if destination == Destination::Discarded => {
                self.expression(expr).map(drop)
            }
            Kind::Begin(all) if let [effects @ .., last] = &all[..] => {
                effects
                    .iter()
                    .try_for_each(|it| self.statements(it, Destination::Discarded, out))?;
                self.statements(last, destination, out)
            }
            Kind::Set(target) if destination == Destination::Discarded => self.assign(target, out),
            Kind::If(parts) if self.is_better_as_a_statement(expr, destination) => {
                let test = self.test(&parts[0])?;
                let [mut yes, mut no] = [Vec::new(), Vec::new()];
                self.statements(&parts[1], destination, &mut yes)?;
                self.statements(&parts[2], destination, &mut no)?;
                out.push(match yes.is_empty() && !no.is_empty() {
                    true => Statement::If(self.negation(test), no, yes),
                    false => Statement::If(test, yes, no),
                });
                Ok(())
            }
            Kind::Let(block) | Kind::Letrec(_, block)
                if self.can_join_the_function(expr, block) =>
            {
                match DoLoop::of(expr) {
                    Some(parts) => self.do_loop(expr, &parts, destination, out),
                    None => self.block(expr, block, destination, out),
                }
            }
            _ if destination == Destination::Discarded && self.effect(expr, out)? => Ok(()),
            _ => {
                let value = self.expression(expr)?;
                out.push(self.sent_to(destination, value));
                Ok(())
            }
        }
    }

    fn is_better_as_a_statement(&self, conditional: &Expr, destination: Destination) -> bool {
        let needs_statements = |branch: &Expr| {
            let is_plain = matches!(branch.kind, Kind::Literal(_) | Kind::Var(_) | Kind::Call(_));
            !(is_plain || is_and(branch) || as_or(branch).is_some())
                || self.occurrences.is_valueless(branch)
        };
        let has_statements = conditional.children().skip(1).any(needs_statements);
        let is_long = self.occurrences.extent(conditional).len() > LARGEST_CONDITIONAL;
        match destination {
            _ if is_and(conditional) => false,
            Destination::Discarded => true,
            _ => has_statements || is_long || conditional.is_from(Keyword::Cond),
        }
    }

    /// Whether the names of a `let`, a `letrec` or a loop can be the current function's, and nothing would change.
    fn can_join_the_function(&mut self, node: &Expr, block: &LetBlock) -> bool {
        let (is_at_top_level, language) = (self.functions.len() == 1, self.language);
        let (function, is_in_a_loop) = (self.current().nodes.clone(), self.current().is_in_a_loop);
        let (own, do_loop) = (self.occurrences.extent(node), DoLoop::of(node));
        let (names, outside): (Vec<Symbol>, _) = match (&do_loop, &node.kind) {
            (Some(it), _) => (it.variables.to_vec(), 0..0),
            (None, Kind::Let(_)) => {
                (node.binders().collect(), self.occurrences.extent_of_inits(block))
            }
            (None, _) => (node.binders().collect(), 0..0),
        };
        let is_its_own = |name: &Symbol| {
            let count = |nodes: &Range<usize>| self.occurrences.count(*name, nodes);
            count(&function) == count(&own) && count(&outside) == 0
        };
        // Python has another error for a global that is read too early.
        let is_a_procedure = |form: &Form| form.definition().is_some_and(Binding::is_lambda);
        let may_read_early = block
            .body
            .iter()
            .skip_while(|it| is_a_procedure(it))
            .any(|it| it.definition().is_some())
            || (node.as_letrec().is_some() && !block.bindings.iter().all(Binding::is_lambda));
        as_or(node).is_none()
            && names.iter().all(is_its_own)
            && !(is_at_top_level && language == Language::Python && may_read_early)
            && (!is_in_a_loop || language == Language::JavaScript)
    }

    fn block(
        &mut self,
        node: &'p Expr,
        block: &'p LetBlock,
        destination: Destination,
        out: &mut Vec<Statement>,
    ) -> Lowered<()> {
        let nodes = self.occurrences.extent(node);
        self.enter_scope(block.bindings.iter().map(|it| it.name));
        block.bindings.iter().try_for_each(|it| self.declare(it, &nodes, out))?;
        let names: FxHashSet<Symbol> = block.bindings.iter().map(|it| it.name).collect();
        let mut definitions = block.body.iter().filter_map(Form::definition);
        let inits = self.occurrences.extent_of_inits(block);
        let clashes =
            |name: Symbol| names.contains(&name) || self.occurrences.count(name, &inits) > 0;
        // A `letrec` neither shares a scope with its body, as a procedure's parameters do, nor sees into it.
        if node.as_letrec().is_some() && definitions.any(|it| clashes(it.name)) {
            let inner =
                self.function(node, &[], |this, out| this.body(node, Destination::Returned, out))?;
            let value = inner.call(Vec::new());
            out.push(self.sent_to(destination, value));
        } else {
            self.body(node, destination, out)?;
        }
        self.scopes.leave();
        Ok(())
    }

    fn sent_to(&self, destination: Destination, value: Expression) -> Statement {
        match destination {
            Destination::Returned => Statement::Return(value),
            Destination::Printed => Statement::Evaluate(self.print_line(vec![value])),
            Destination::Discarded => Statement::Evaluate(value),
        }
    }

    fn assign(&mut self, target: &'p Binding, out: &mut Vec<Statement>) -> Lowered<()> {
        let Some(&owner) = self.scopes.get(target.name) else {
            let what = prose!("an assignment to `{}`, which nothing defines,", target.name);
            return Err(Refusal::new(what, target.span, "define the variable first"));
        };
        let (name, value) = (self.identifiers.of_name(target.name), self.expression(&target.init)?);
        if owner + 1 < self.functions.len() {
            let Function { globals, nonlocals, .. } = &mut self.current().so_far;
            if owner == 0 { globals } else { nonlocals }.push(name.clone());
        }
        out.push(Statement::Assign(Expression::Word(name), value));
        Ok(())
    }
}

fn is_and(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::If(parts) if expr.is_from(Keyword::And) && parts[2].is_literal(&DatumKind::Bool(false)))
}

/// The two operands of an `or`.
fn as_or(expr: &Expr) -> Option<[&Expr; 2]> {
    let Kind::Let(block) = &expr.kind else { return None };
    let ([first], [Form::Expr(choice)]) = (&block.bindings[..], &block.body[..]) else {
        return None;
    };
    let Kind::If(parts) = &choice.kind else { return None };
    (expr.is_from(Keyword::Or) && parts[0].as_var() == Some(first.name))
        .then_some([&first.init, &parts[2]])
}
