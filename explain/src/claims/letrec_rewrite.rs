//! The claim that OCaml's rule accepts a rewriting of a `let rec` that it rejects.

use evaldiff_runtime::letrec_analysis::{LetRecAnalysis, Rejection, RejectionReason};
use evaldiff_syntax::{
    Binding, Document, Expr, Keyword, Kind, LetBlock, MlForm, Notation, Origin, Program, Span,
    Symbol, descend,
};
use itertools::Itertools;

use super::{CheckResult, Checker, Claim, ensure};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LetRecRewrite {
    /// Each binding that is changed, and how.
    pub repairs: Vec<Repair>,
    /// The new bindings.
    pub text: String,
    /// The whole program, with this and any `let rec` inside it rewritten.
    pub program: String,
    /// A delayed name whose right-hand side, when it is forced, may force that name again.
    pub circular: Option<Symbol>,
    /// The place of this `let rec` among all of the program's.
    number: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingRepair {
    /// The name is a function's. It gets a parameter, so its right-hand side runs at each call.
    Parameter,
    /// The right-hand side is delayed, and each use of the name forces it.
    Delay,
}

type Repair = (Symbol, BindingRepair);

fn rejections(program: &Program) -> Vec<Rejection> {
    let analysis = LetRecAnalysis::of(program);
    program.phrases().flat_map(|phrase| analysis.rejections(phrase)).collect()
}

fn letrecs(program: &Program) -> impl Iterator<Item = &Expr> {
    program.nodes().filter(|node| node.as_letrec().is_some())
}

/// Each repair can put other bindings at fault, and those are repaired in turn, up to this many.
const MAX_REPAIRS: usize = 50;

impl LetRecRewrite {
    pub fn of(original: &Program, rejection: &Rejection) -> Option<LetRecRewrite> {
        let (mut program, mut repairs) = (original.clone(), Vec::new());
        let number = letrecs(original).position(|node| node.span == rejection.letrec)?;
        for _ in 0..MAX_REPAIRS {
            let whole = letrecs(&program).nth(number)?;
            let block = whole.as_letrec()?;
            let is_inside =
                |span: Span| block.bindings.iter().any(|it| it.init.span.contains(span));
            let is_its_own = |it: &Rejection| it.letrec == whole.span || is_inside(it.letrec);
            let Some(fault) = rejections(&program).into_iter().find(is_its_own) else {
                let text = show(block, program.notation);
                let circular = circular(&program, block, &repairs);
                let program = program.reads_back().then(|| program.to_string())?;
                return Some(LetRecRewrite { repairs, text, program, circular, number });
            };
            let (notation, is_function) = (program.notation, gives_a_function(&program, &fault));
            let mut forms = program.forms.iter_mut();
            let faulty = forms.find_map(|form| find(form.expr_mut(), fault.letrec))?;
            let repair = repair(faulty, &fault, notation, is_function)?;
            if fault.letrec == rejection.letrec {
                repairs.push((fault.defined, repair));
            }
        }
        None
    }
}

fn circular(program: &Program, block: &LetBlock, repairs: &[Repair]) -> Option<Symbol> {
    let analysis = LetRecAnalysis::of(program);
    let is_delayed = |it: &&Binding| repairs.contains(&(it.name, BindingRepair::Delay));
    let delayed: Vec<&Binding> = block.bindings.iter().filter(is_delayed).collect();
    let forces: Vec<Vec<Symbol>> = delayed.iter().map(|it| analysis.forced_by(&it.init)).collect();
    let comes_back = |start: &usize| {
        let mut reached = forces[*start].clone();
        for _ in 0..delayed.len() {
            let next = (0..delayed.len()).filter(|&at| reached.contains(&delayed[at].name));
            let new = next.flat_map(|at| &forces[at]).filter(|name| !reached.contains(name));
            reached.extend(new.copied().collect::<Vec<_>>());
        }
        reached.contains(&delayed[*start].name)
    };
    (0..delayed.len()).find(comes_back).map(|at| delayed[at].name)
}

/// Whether the text shows the refused right-hand side to be a function: one that is written there, or a
/// call with fewer arguments than its function has parameters.
fn gives_a_function(program: &Program, fault: &Rejection) -> bool {
    let bindings = || {
        program.nodes().flat_map(|node| match &node.kind {
            Kind::Let(block) | Kind::Letrec(_, block) => &block.bindings[..],
            _ => &[],
        })
    };
    let is_refused = |it: &&Binding| it.name == fault.defined && it.init.span.contains(fault.at);
    let Some(refused) = bindings().filter(is_refused).last() else { return false };
    let (mut function, mut given) = (result_of(&refused.init), 0);
    while let Kind::Call(parts) = &function.kind {
        (function, given) = (&parts[0], given + parts.len() - 1);
    }
    if let Some(name) = function.as_var()
        && program.binders().filter(|&bound| bound == name).count() == 1
        && let Some(known) = bindings().find(|it| it.name == name)
    {
        function = &known.init;
    }
    let mut stages = std::iter::successors(Some(result_of(function)), |&outer| {
        outer.as_lambda().and(outer.only_body()).map(result_of)
    });
    stages.nth(given).is_some_and(|it| it.as_lambda().is_some())
}

/// An expression that has the type of this one, and may give its value.
fn result_of(mut expr: &Expr) -> &Expr {
    loop {
        let next = match &expr.kind {
            Kind::Let(_) | Kind::Letrec(..) | Kind::Begin(_) => expr.children().last(),
            Kind::If(parts) => Some(&parts[1]),
            _ if expr.as_ml_form().is_none() => None,
            _ => expr.as_match().and_then(|it| it.arms.first()?.body.only_body()),
        };
        let Some(next) = next else { return expr };
        expr = next;
    }
}

fn show(block: &LetBlock, notation: Notation) -> String {
    let pair = |it: &Binding| format!("({} {})", it.name, it.init.show(notation));
    match notation {
        Notation::Ml => Binding::show_recursive(&block.bindings),
        Notation::Scheme => format!("(letrec ({}) ...)", block.bindings.iter().map(pair).join(" ")),
    }
}

fn find(expr: &mut Expr, letrec: Span) -> Option<&mut Expr> {
    if expr.span == letrec && expr.as_letrec().is_some() {
        return Some(expr);
    }
    descend(|| expr.children_mut().find_map(|child| find(child, letrec)))
}

fn repair(
    letrec: &mut Expr,
    fault: &Rejection,
    notation: Notation,
    is_function: bool,
) -> Option<BindingRepair> {
    let name = fault.defined;
    let mut is_called = false;
    each_use(letrec, name, &mut |_, is_operator| is_called |= is_operator);
    // A name that needs its own value at once would, as a function, only call itself for ever.
    let needs_itself = fault.used == name && matches!(fault.flaw, RejectionReason::Returned);
    let is_function = (is_called || is_function) && notation == Notation::Ml && !needs_itself;
    if !is_function {
        let force = Symbol::ml("Lazy.force");
        let force = if notation == Notation::Ml { force } else { Symbol::reserved("force") };
        each_use(letrec, name, &mut |used, _| {
            *used = Expr::call(Expr::var(force), [used.clone()]).at(used.span);
        });
    }
    let taken = letrec.nodes().filter_map(Expr::as_var).chain(letrec.binders()).collect_vec();
    let mut fresh = (0..).map(|primes| Symbol::new(&format!("x{}", "'".repeat(primes))));
    let parameter = fresh.find(|it| !taken.contains(it))?;
    // `rec x -> e` is no OCaml, and its body is about to change.
    letrec.origin = Origin::Written;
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
        // OCaml does not delay a lone name.
        Notation::Ml if old.as_var().is_some() => {
            let same = Expr::call(Expr::var(Symbol::ml("Fun.id")), [old]).at(span);
            delay(Symbol::ml(MlForm::Lazy.name()), same)
        }
        Notation::Ml => delay(Symbol::ml(MlForm::Lazy.name()), old),
        Notation::Scheme => delay(Symbol::reserved("promise"), old).expanded_from(Keyword::Delay),
    }
    .at(span);
    Some(if is_function { BindingRepair::Parameter } else { BindingRepair::Delay })
}

/// Is given a read of a name, and whether that is the operator of a call.
type Visitor<'a> = &'a mut dyn FnMut(&mut Expr, bool);

/// Visits each read of the name that `letrec` binds.
fn each_use(letrec: &mut Expr, name: Symbol, visit: Visitor<'_>) {
    fn within(expr: &mut Expr, is_operator: bool, name: Symbol, visit: Visitor<'_>) {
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
    for child in letrec.children_mut() {
        within(child, false, name, visit);
    }
}

impl Claim for LetRecRewrite {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let read = Document::parse("remedy", &self.program, checker.outline.program.notation);
        let is_accepted = read.is_ok_and(|Document { program, .. }| {
            let faults = rejections(&program);
            let letrec = letrecs(&program).nth(self.number);
            letrec.is_some_and(|it| faults.iter().all(|fault| fault.letrec != it.span))
        });
        ensure(self, is_accepted, "the rewriting passes OCaml's check")
    }
}
