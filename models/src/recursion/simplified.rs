//! Code as OCaml's compiler has it by the time that it looks for a right side's block.

use evaldiff_syntax::{
    Constant, DatumKind, Expr, Family, Kind, Pattern, Span, Special, Subject, Sugar, Symbol,
    descend,
};

use super::delayed;

/// What the compiler makes a `let` of: a `let`, the first case of a `match`, or a function that is
/// written where it is called.
pub(super) struct Scoped<'p> {
    pub names: Vec<Symbol>,
    /// The names that stand for a whole expression's value.
    pub values: Vec<(Symbol, &'p Expr)>,
    /// The lambda or `let` that has the body.
    pub owner: &'p Expr,
    /// Whether it is a `let` to the checker too, which takes one of a constructor for a `match`.
    pub is_let: bool,
    pub may_fail: bool,
    /// The right sides that a `let` takes apart as tuples.
    tuples: Vec<&'p Expr>,
}

impl<'p> Scoped<'p> {
    pub fn of(expr: &'p Expr) -> Option<Scoped<'p>> {
        if let Kind::Let(block) = &expr.kind {
            let named = block.bindings.iter().filter(|it| it.name.as_str() != "_");
            return Some(Scoped {
                names: expr.binders().collect(),
                values: named.map(|it| (it.name, &it.init)).collect(),
                owner: expr,
                is_let: !matches!(&block.bindings[..], [only] if only.name == Symbol::unit()),
                may_fail: false,
                tuples: Vec::new(),
            });
        }
        match expr.as_special() {
            Some((special @ (Special::Match | Special::Let), operands)) => {
                Scoped::of_cases(special, operands)
            }
            _ => Scoped::of_application(expr),
        }
    }

    fn of_cases(special: Special, operands: &'p [Expr]) -> Option<Scoped<'p>> {
        let (subjects, arms) = Special::arms(operands)?;
        let (pattern, owner) = (&arms[0].case.pattern, arms[0].body);
        let names: Vec<Symbol> = owner.binders().collect();
        let patterns = if special == Special::Let { pattern.parts() } else { vec![pattern] };
        let value = |(pattern, subject): (&Pattern, &'p Expr)| match *pattern {
            Pattern::Name(position) => Some((*names.get(position)?, subject)),
            _ => None,
        };
        let is_let = special == Special::Let && (subjects.len() > 1 || !pattern.has_constructor());
        let tuples = patterns
            .iter()
            .zip(subjects)
            .filter(|(it, _)| is_let && matches!(it, Pattern::Tuple(_)));
        Some(Scoped {
            tuples: tuples.map(|(_, subject)| subject).collect(),
            values: patterns.into_iter().zip(subjects).filter_map(value).collect(),
            names,
            owner,
            is_let,
            may_fail: arms[0].guard.is_some() || may_fail(pattern),
        })
    }

    /// The function must be given all of its arguments. Curried functions are one to the compiler.
    fn of_application(expr: &'p Expr) -> Option<Scoped<'p>> {
        let (mut function, mut calls) = (expr, Vec::new());
        while let Kind::Call(parts) = &function.kind {
            calls.push(&parts[1..]);
            function = &parts[0];
        }
        let (mut names, mut values) = (Vec::new(), Vec::new());
        loop {
            let (lambda, arguments) = (function.as_lambda()?, calls.pop()?);
            if lambda.variadic || arguments.is_empty() || lambda.params.len() != arguments.len() {
                return None;
            }
            names.extend(&lambda.params);
            values.extend(lambda.params.iter().copied().zip(arguments));
            let Some((scope, inner)) = curried(function) else { break };
            for name in scope.binders().filter(|name| !lambda.params.contains(name)) {
                values.retain(|&(hidden, _)| hidden != name);
                names.push(name);
            }
            function = inner;
        }
        calls.is_empty().then_some(Scoped {
            names,
            values,
            owner: function,
            is_let: false,
            may_fail: false,
            tuples: Vec::new(),
        })
    }

    /// The place of a right side that the compiler makes something other than a `let` of.
    pub fn obstacle(&self) -> Option<Span> {
        let is_a_jump = |init: &&&Expr| {
            let results = Results::of(init);
            results.has_a_tuple && results.branches
        };
        self.reference_made_a_variable().or(self
            .tuples
            .iter()
            .find(is_a_jump)
            .map(|init| init.span))
    }

    /// The place of a `ref` that is bound here and never leaves, so that a variable can do for it.
    fn reference_made_a_variable(&self) -> Option<Span> {
        let is_one = |&&(name, init): &&(Symbol, &Expr)| {
            matches!(init.as_ml_call(), Some(("ref", [_]))) && self.keeps(name)
        };
        self.values.iter().find(is_one).map(|(_, init)| init.span)
    }

    fn keeps(&self, reference: Symbol) -> bool {
        self.owner.body().iter().all(|form| is_only_accessed(reference, form.expr()))
    }
}

/// The function that this one returns at once, after the lambda that binds this one's names.
/// A parameter may be a pattern, if matching it can neither fail nor force anything.
fn curried(function: &Expr) -> Option<(&Expr, &Expr)> {
    let mut scope = function;
    if function.as_lambda()?.params == [Symbol::argument()] {
        let (_, arms) = Special::arms(function.only_body()?.as_special()?.1)?;
        let [only] = &arms[..] else { return None };
        let forces = only.case.pattern.has(&|part| matches!(part, Pattern::Lazy(_)));
        if only.guard.is_some() || forces || may_fail(&only.case.pattern) {
            return None;
        }
        scope = only.body;
    }
    let inner = scope.only_body()?;
    inner.as_lambda().map(|_| (scope, inner))
}

/// The places where an expression gets its value. To take apart a tuple that is written at one of them,
/// the compiler builds none, and jumps from there to the body.
#[derive(Default)]
struct Results {
    has_a_tuple: bool,
    /// Whether the way to them has anything but `let` and `;`.
    branches: bool,
}

impl Results {
    fn of(expr: &Expr) -> Results {
        let (mut results, mut pending) = (Results::default(), vec![expr]);
        while let Some(expr) = pending.pop() {
            let scoped = Scoped::of(expr)
                .filter(|_| !matches!(expr.kind, Kind::Call(_)) || expr.as_special().is_some());
            results.branches |= scoped.is_some_and(|it| it.may_fail || it.obstacle().is_some());
            match (expr.as_special(), &expr.kind) {
                (Some((Special::Tuple, _)), _) => results.has_a_tuple = true,
                (Some((special, operands)), _)
                    if let Some((subjects, arms)) = Special::arms(operands)
                        && !arms.is_empty() =>
                {
                    results.branches |= special == Special::Try;
                    let is_plain_try = arms.iter().all(|it| it.case.subject == Subject::Exception);
                    let tried = subjects.iter().filter(|_| is_plain_try);
                    pending.extend(
                        arms.iter().map(|arm| arm.body).chain(tried).filter_map(Expr::only_body),
                    );
                }
                (_, Kind::If(parts)) => {
                    results.branches = true;
                    pending.extend(&parts[1..]);
                }
                (_, Kind::Begin(_) | Kind::Let(_) | Kind::Letrec(..)) => {
                    pending.extend(expr.children().last())
                }
                _ => pending.extend(unwrapped(expr)),
            }
        }
        results
    }
}

/// Whether `expr` does nothing with the reference but read and change it, and that in no closure.
fn is_only_accessed(reference: Symbol, expr: &Expr) -> bool {
    let is_it = |part: &Expr| part.as_var() == Some(reference);
    let recur = |part: &Expr| descend(|| is_only_accessed(reference, part));
    match (expr.as_ml_call(), &expr.kind) {
        (Some(("!" | ":=" | "incr" | "decr", [target, rest @ ..])), _) if is_it(target) => {
            rest.iter().all(recur)
        }
        (Some(("." | "<-", [_, target, rest @ ..])), _) if is_it(target) => rest.iter().all(recur),
        _ if delayed(expr).is_some() || expr.as_lambda().is_some() && expr.sugar != Sugar::Part => {
            !expr.free_names().contains(&reference)
        }
        _ if let Some(scoped) = Scoped::of(expr).filter(|it| {
            it.values.len() == it.names.len() && !it.values.is_empty() && !it.may_fail
        }) =>
        {
            let passes = |&(name, init): &(Symbol, &Expr)| {
                if is_it(init) { scoped.keeps(name) } else { recur(init) }
            };
            scoped.values.iter().all(passes)
                && (scoped.names.contains(&reference) || descend(|| scoped.keeps(reference)))
        }
        (_, Kind::Let(block)) if expr.binders().any(|name| name == reference) => {
            block.bindings.iter().all(|it| recur(&it.init))
        }
        _ => {
            !is_it(expr)
                && (expr.binders().any(|name| name == reference) || expr.children().all(recur))
        }
    }
}

fn may_fail(pattern: &Pattern) -> bool {
    pattern.has(&|part| match part {
        Pattern::Constant(constant) => *constant != Constant::Unit,
        Pattern::Construct(constructor, _) => constructor.family != Family::Sole,
        Pattern::List(..) => true,
        _ => false,
    })
}

/// The library functions that OCaml declares `external`.
const PRIMITIVES: &str = "raise = <> < > <= >= compare == != not && || |> @@ ~- succ pred + - * / mod \
    land lor lxor lsl lsr asr ~-. +. -. *. /. ** sqrt exp log cos sin atan ceil floor abs_float float \
    float_of_int truncate int_of_float int_of_char ignore int_of_string fst snd ref ! := incr decr \
    String.length String.get Char.code Lazy.force Fun.id";

pub(super) fn is_primitive(name: Symbol) -> bool {
    name.as_ml().is_some_and(|name| PRIMITIVES.split(' ').any(|primitive| primitive == name))
}

/// The argument of a function that compiles to nothing.
pub(super) fn unwrapped(expr: &Expr) -> Option<&Expr> {
    match expr.as_ml_call()? {
        ("Fun.id" | "Char.code" | "int_of_char", [inner]) => Some(inner),
        _ => None,
    }
}

/// Whether OCaml builds it once, when it compiles the program.
pub(super) fn is_constant(expr: &Expr) -> bool {
    if let Kind::Literal(datum) = &expr.kind {
        let DatumKind::Tag(tag) = datum.kind else { return true };
        let is_mutable = tag.record().is_some_and(|it| it.fields.iter().any(|it| it.is_mutable));
        return !is_mutable && tag.constructor().is_none_or(|it| it.family != Family::Exception);
    }
    expr.as_ml_call().is_some_and(|(name, operands)| {
        let builds = matches!(
            Special::named(name),
            Some(Special::Tuple | Special::List | Special::Construct | Special::Record)
        );
        let is_lazy_constant = delayed(expr).is_some_and(|it| matches!(it.kind, Kind::Literal(_)));
        let is_made_of_them =
            builds || (name, operands.len()) == ("::", 2) || unwrapped(expr).is_some();
        is_lazy_constant || is_made_of_them && descend(|| operands.iter().all(is_constant))
    })
}
