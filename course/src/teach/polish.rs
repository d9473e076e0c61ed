//! Names that suit their roles, and numbers that tell bindings apart.

use evaldiff_runtime::builtins::is_builtin;
use evaldiff_search::shrink::bindings;
use evaldiff_syntax::{
    Binding, Datum, DatumKind, Expr, Form, Keyword, Kind, Number, Origin, Program, Symbol, descend,
};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// No two of these sum to a third, so an answer shows which went into it.
pub(super) const NUMBERS: [i64; 8] = [10, 25, 4, 7, 100, 60, 2, 300];

/// The operator of the call that a leaf is a part of, and which part it is.
type CallPosition = Option<(Symbol, usize)>;

/// Calls `edit` on each literal and variable, in source order.
fn edit_leaves(program: &Program, edit: &mut dyn FnMut(&mut Expr, CallPosition)) -> Program {
    fn visit(expr: &mut Expr, call: CallPosition, edit: &mut dyn FnMut(&mut Expr, CallPosition)) {
        if let Kind::Literal(_) | Kind::Var(_) = expr.kind {
            return edit(expr, call);
        }
        let operator = expr.as_named_call().map(|(name, _)| name);
        for (position, child) in expr.children_mut().enumerate() {
            descend(|| visit(child, operator.map(|name| (name, position)), edit));
        }
    }
    let mut edited = program.clone();
    for form in &mut edited.forms {
        visit(form.expr_mut(), None, edit);
    }
    edited
}

pub(super) fn leaves(program: &Program) -> impl Iterator<Item = &Expr> {
    program.nodes().filter(|node| matches!(node.kind, Kind::Literal(_) | Kind::Var(_)))
}

/// The program with `new` in place of that one of its [`leaves`].
pub(super) fn with_leaf(program: &Program, wanted: usize, new: &Expr) -> Program {
    let mut position = 0;
    edit_leaves(program, &mut |leaf, _| {
        if position == wanted {
            *leaf = new.clone();
        }
        position += 1;
    })
}

/// Gives each number a value of its own, except that a countdown goes from 3 in steps of 1.
pub(super) fn with_distinct_numbers(program: &Program, numbers: &[i64]) -> Program {
    let roles = NameRoles::of(program);
    let mut supply = numbers.iter().copied();
    edit_leaves(program, &mut |leaf, call| {
        let Kind::Literal(Datum { kind: DatumKind::Number(Number::Int(_)), .. }) = leaf.kind else {
            return;
        };
        let counts = !roles.counters.is_empty();
        let number = match call {
            Some((operator, 2)) if is_of_an_element(operator) => None,
            Some((operator, 2)) if counts && matches!(operator.as_str(), "<" | "-") => Some(1),
            Some((operator, 1)) if counts && roles.is_recursive(operator) => Some(3),
            _ => supply.next(),
        };
        if let Some(number) = number {
            *leaf = Expr::int(number);
        }
    })
}

fn is_of_an_element(operator: Symbol) -> bool {
    matches!(operator.as_str(), "vector-ref" | "vector-set!")
}

/// Renames one to one, so the program means the same under every model.
pub(super) fn with_fitting_names(program: &Program) -> Program {
    let roles = NameRoles::of(program);
    let mut chosen: FxHashMap<Symbol, Symbol> = FxHashMap::default();
    let mut renamed = program.clone();
    let mentions = program.nodes().filter_map(Expr::mention);
    // A procedure may be named after a variable, so variables come first.
    let names = program.binders().chain(mentions);
    for name in names.sorted_by_cached_key(|&name| roles.is_procedure(name)) {
        if name.unreserved().is_none() && !is_builtin(name) && !chosen.contains_key(&name) {
            let numbered = (1_u32..).map(|number| format!("v{number}"));
            let mut options =
                roles.fitting(name, &chosen).into_iter().chain(numbered).map(|it| Symbol::new(&it));
            let free = options.find(|option| chosen.values().all(|taken| taken != option));
            chosen.insert(name, free.unwrap_or(name));
        }
    }
    renamed.rename(|name| chosen.get(&name).copied().unwrap_or(name));
    edit_bodies(&mut renamed.forms, &write_definitions_short);
    renamed
}

/// Calls `edit` on the top level, and on every body.
fn edit_bodies(forms: &mut Vec<Form>, edit: &impl Fn(&mut Vec<Form>)) {
    fn inside(expr: &mut Expr, edit: &impl Fn(&mut Vec<Form>)) {
        match &mut expr.kind {
            Kind::Lambda(lambda) => edit(&mut lambda.body),
            Kind::Let(block) | Kind::Letrec(_, block) => edit(&mut block.body),
            _ => {}
        }
        for child in expr.children_mut() {
            descend(|| inside(child, edit));
        }
    }
    edit(forms);
    for form in forms {
        inside(form.expr_mut(), edit);
    }
}

fn write_definitions_short(forms: &mut Vec<Form>) {
    for form in forms {
        if form.definition().is_some_and(Binding::is_lambda) {
            form.expr_mut().origin = Origin::Form(Keyword::Define);
        }
    }
}

/// A body's last form stays, so that no body becomes empty.
pub(crate) fn without_unused_definitions(program: &Program) -> Program {
    let mut swept = program.clone();
    edit_bodies(&mut swept.forms, &|forms| {
        let mentioned: Vec<Symbol> = forms.iter().flat_map(|it| it.expr().free_names()).collect();
        let last = forms.pop();
        forms.retain(|form| form.definition().is_none_or(|it| mentioned.contains(&it.name)));
        forms.extend(last);
    });
    if swept.size() < program.size() { without_unused_definitions(&swept) } else { swept }
}

/// The roles that a program's names play.
#[derive(Default)]
struct NameRoles<'p> {
    bindings: Vec<&'p Binding>,
    called: Vec<Symbol>,
    /// The variables whose elements are read or changed.
    indexed: Vec<Symbol>,
    /// The parameters that a recursive procedure tests.
    counters: Vec<Symbol>,
}

impl<'p> NameRoles<'p> {
    fn of(program: &'p Program) -> Self {
        let mut roles = NameRoles { bindings: bindings(program), ..NameRoles::default() };
        for (operator, operands) in program.nodes().filter_map(Expr::as_named_call) {
            roles.called.push(operator);
            let first = operands.first().filter(|_| is_of_an_element(operator));
            roles.indexed.extend(first.and_then(Expr::as_var));
        }
        let recursive = roles.bindings.iter().filter(|it| roles.is_recursive(it.name));
        let counters = recursive.filter_map(|it| it.init.as_lambda()?.params.first().copied());
        roles.counters = counters.collect();
        roles
    }

    fn inits(&self, name: Symbol) -> impl Iterator<Item = &'p Expr> {
        self.bindings.iter().filter(move |it| it.name == name).map(|it| &it.init)
    }

    fn is_procedure(&self, name: Symbol) -> bool {
        self.called.contains(&name) || self.inits(name).any(|it| it.as_lambda().is_some())
    }

    fn is_vector(&self, name: Symbol) -> bool {
        let is_one = |init: &Expr| match &init.kind {
            Kind::Call(parts) => parts[0].as_var().is_some_and(|it| it.as_str() == "vector"),
            _ => init.as_var().is_some_and(|other| self.indexed.contains(&other)),
        };
        self.indexed.contains(&name) || self.inits(name).any(is_one)
    }

    fn mentions(&self, name: Symbol, other: Symbol) -> bool {
        self.inits(name).any(|it| it.free_names().contains(&other))
    }

    fn has_a_partner(&self, name: Symbol) -> bool {
        let names = self.bindings.iter().map(|it| it.name);
        let mut others = names.filter(|&other| other != name && self.is_procedure(other));
        others.any(|other| self.mentions(name, other) && self.mentions(other, name))
    }

    fn is_recursive(&self, name: Symbol) -> bool {
        self.is_procedure(name) && (self.mentions(name, name) || self.has_a_partner(name))
    }

    /// The names that would suit it, best first.
    fn fitting(&self, name: Symbol, chosen: &FxHashMap<Symbol, Symbol>) -> Vec<String> {
        let words = |words: &[&str]| words.iter().map(|&it| it.to_owned()).collect::<Vec<String>>();
        if self.is_vector(name) {
            return words(&["v", "w", "u", "t"]);
        }
        if !self.is_procedure(name) {
            let counts = self.counters.contains(&name) && self.inits(name).next().is_none();
            return words(if counts { &["n", "m", "k"] } else { &["x", "y", "z", "u", "v", "w"] });
        }
        let variable = |other: Symbol| chosen.get(&other).filter(|_| !self.is_procedure(other));
        let mut suggested = self.inits(name).map(|init| {
            let first = init.as_lambda()?.body.first().filter(|it| it.definition().is_none())?;
            match &first.expr().kind {
                Kind::Set(binding)
                    if init.body().len() == 1 && init.free_names().contains(&binding.name) =>
                {
                    Some(format!("change-{}!", variable(binding.name)?))
                }
                Kind::Var(other) if init.free_names().contains(other) => {
                    Some(format!("get-{}", variable(*other)?))
                }
                Kind::Lambda(_) => Some("make-procedure".to_owned()),
                _ => None,
            }
        });
        let role = suggested.all_equal_value().ok().flatten();
        let plain = if self.has_a_partner(name) {
            ["ping", "pong", "f", "g"]
        } else {
            ["f", "g", "h", "p"]
        };
        role.into_iter().chain(words(&plain)).collect()
    }
}
