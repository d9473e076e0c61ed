//! The claim that OCaml accepts a rewriting of a `let rec` that it rejects.

use evaldiff_models::recursion::{Analysis, Flaw, Rejection};
use evaldiff_syntax::{
    Binding, Block, Document, Expr, Kind, Notation, Program, Span, Special, Sugar, Symbol, descend,
};

use super::check::{Checker, Claim, Falsehood, ensure};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remedy {
    /// Each binding that is changed, and how.
    pub repairs: Vec<(Symbol, Repair)>,
    /// The new bindings.
    pub text: String,
    /// The whole program, with this and any `let rec` inside it rewritten.
    pub program: String,
    /// The place of this `let rec` among all of the program's.
    number: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repair {
    /// The name is a function's. It gets a parameter, so its right side runs at each call.
    Parameter,
    /// The right side is delayed, and each use of the name forces it.
    Delay,
}

fn rejections(program: &Program) -> Vec<Rejection> {
    let analysis = Analysis::of(program);
    program.phrases().flat_map(|phrase| analysis.rejections(phrase)).collect()
}

fn letrecs(program: &Program) -> impl Iterator<Item = &Expr> {
    program.nodes().filter(|node| matches!(node.kind, Kind::Letrec(..)))
}

/// Each repair can put other bindings at fault, and those are repaired in turn, up to this many.
const MAX_REPAIRS: usize = 50;

impl Remedy {
    pub fn of(original: &Program, rejection: &Rejection) -> Option<Remedy> {
        let (mut program, mut repairs) = (original.clone(), Vec::new());
        let number = letrecs(original).position(|node| node.span == rejection.letrec)?;
        for _ in 0..MAX_REPAIRS {
            let whole = letrecs(&program).nth(number)?;
            let Kind::Letrec(_, block) = &whole.kind else { return None };
            let is_inside =
                |span: Span| block.bindings.iter().any(|it| it.init.span.contains(span));
            let is_its_own = |it: &Rejection| it.letrec == whole.span || is_inside(it.letrec);
            let Some(fault) = rejections(&program).into_iter().find(is_its_own) else {
                let text = show(block, program.notation);
                return Some(Remedy { repairs, text, program: program.to_string(), number });
            };
            let notation = program.notation;
            let mut forms = program.forms.iter_mut();
            let faulty = forms.find_map(|form| find(form.expr_mut(), fault.letrec))?;
            let repair = repair(faulty, &fault, notation)?;
            if fault.letrec == rejection.letrec {
                repairs.push((fault.defined, repair));
            }
        }
        None
    }
}

fn show(block: &Block, notation: Notation) -> String {
    let pair = |it: &Binding| format!("({} {})", it.name, it.init.show(notation));
    match notation {
        Notation::Ml => Binding::show_recursive(&block.bindings),
        Notation::Scheme => {
            format!(
                "(letrec ({}) ...)",
                block.bindings.iter().map(pair).collect::<Vec<_>>().join(" ")
            )
        }
    }
}

fn find(expr: &mut Expr, letrec: Span) -> Option<&mut Expr> {
    if expr.span == letrec && matches!(expr.kind, Kind::Letrec(..)) {
        return Some(expr);
    }
    descend(|| expr.children_mut().find_map(|child| find(child, letrec)))
}

fn repair(letrec: &mut Expr, fault: &Rejection, notation: Notation) -> Option<Repair> {
    let name = fault.defined;
    let mut is_called = false;
    each_use(letrec, name, &mut |_, is_operator| is_called |= is_operator);
    // A name that needs its own value at once would, as a function, only call itself for ever.
    let needs_itself = fault.used == name && matches!(fault.flaw, Flaw::Returned);
    let is_function = is_called && notation == Notation::Ml && !needs_itself;
    if !is_function {
        let force = Symbol::ml("Lazy.force");
        let force = if notation == Notation::Ml { force } else { Symbol::reserved("force") };
        each_use(letrec, name, &mut |used, _| {
            *used = Expr::call(Expr::var(force), [used.clone()]).at(used.span);
        });
    }
    let taken: Vec<Symbol> =
        letrec.nodes().filter_map(Expr::as_var).chain(letrec.binders()).collect();
    let fresh = (0..).map(|primes| Symbol::new(&format!("x{}", "'".repeat(primes))));
    let parameter = fresh.into_iter().find(|it| !taken.contains(it))?;
    // `rec x -> e` is no OCaml, and its body is about to change.
    letrec.sugar = Sugar::None;
    let Kind::Letrec(_, block) = &mut letrec.kind else { return None };
    let init = &mut block.bindings.iter_mut().find(|it| it.name == name)?.init;
    let (span, old) = (init.span, init.clone());
    let delay = |builtin: Symbol, old: Expr| {
        Expr::call(Expr::var(builtin), [Expr::lambda(Vec::new(), old.into_body())])
    };
    *init = match notation {
        _ if is_function => {
            Expr::lambda(vec![parameter], Expr::call(old, [Expr::var(parameter)]).into_body())
        }
        Notation::Ml => delay(Symbol::ml(Special::Lazy.name()), old),
        Notation::Scheme => delay(Symbol::reserved("promise"), old).sugared(Sugar::Delay),
    }
    .at(span);
    Some(if is_function { Repair::Parameter } else { Repair::Delay })
}

/// Visits each read of the name that `letrec` binds, and says whether it is the operator of a call.
fn each_use(letrec: &mut Expr, name: Symbol, visit: &mut dyn FnMut(&mut Expr, bool)) {
    fn within(
        expr: &mut Expr,
        is_operator: bool,
        name: Symbol,
        visit: &mut dyn FnMut(&mut Expr, bool),
    ) {
        if expr.as_var() == Some(name) {
            return visit(expr, is_operator);
        }
        let reach = match &expr.kind {
            _ if expr.binders().all(|bound| bound != name) => usize::MAX,
            Kind::Let(block) => block.bindings.len(),
            _ => 0,
        };
        let is_call = matches!(expr.kind, Kind::Call(_));
        for (position, child) in expr.children_mut().enumerate().take(reach) {
            descend(|| within(child, is_call && position == 0, name, visit));
        }
    }
    letrec.children_mut().for_each(|child| within(child, false, name, visit));
}

impl Claim for Remedy {
    fn check(&self, checker: &Checker<'_>) -> Result<(), Falsehood> {
        let read = Document::parse("remedy", &self.program, checker.outline.program.notation);
        let is_accepted = read.is_ok_and(|Document { program, .. }| {
            let faults = rejections(&program);
            letrecs(&program)
                .nth(self.number)
                .is_some_and(|it| faults.iter().all(|fault| fault.letrec != it.span))
        });
        ensure(self, is_accepted, "the rewriting passes OCaml's check")
    }
}
