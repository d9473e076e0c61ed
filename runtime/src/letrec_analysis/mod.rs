//! What OCaml knows of a `let rec` from its text: whether to accept it, and what to allocate.
//!
//! `modes` finds how a right-hand side uses each name, and `size` what it is sure to build. The rule that
//! joins them is `LetRecAnalysis::judge`. It is that of Reynaud, Scherer and Yallop, "A practical mode
//! system for recursive definitions" (POPL 2021).

mod modes;
mod size;

use evaldiff_prose::prose;
use evaldiff_syntax::{Binding, Expr, Kind, MlForm, Notation, Program, Span, Symbol};
use itertools::Itertools;
use modes::{UseMode, Uses};
pub use size::Allocation;

use crate::{Failure, Problem};

/// Why OCaml refuses a `let rec`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub letrec: Span,
    /// The name whose right-hand side is refused.
    pub defined: Symbol,
    /// The recursive name that it uses, and where.
    pub used: Symbol,
    pub at: Span,
    pub flaw: RejectionReason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RejectionReason {
    /// This expression may look at the value.
    Needed(Span),
    /// The use is inside a function or a `lazy`, which this expression may run.
    MayRun(Span),
    /// The right-hand side may have that very value for its own.
    Returned,
    /// The use is harmless, but this expression gives the value, and its size is not known.
    UnknownSize(Span),
}

/// How OCaml runs one `let rec`.
pub struct LetRecPlan<'p> {
    /// For each binding, the block to allocate before any right-hand side runs, if its size is known.
    pub allocations: Vec<Option<Allocation<'p>>>,
    /// The positions of the bindings: those with no block first, and otherwise as they are written.
    pub order: Vec<usize>,
}

pub struct LetRecAnalysis {
    /// The built-ins of Scheme that only build data, and that the program never binds.
    constructors: Vec<Symbol>,
    /// What to assume of an array whose text does not show whether it holds floats.
    expects_floats: bool,
}

/// A call that does nothing but put its operands into new data.
struct ConstructorCall<'p> {
    allocation: Allocation<'p>,
    parts: &'p [Expr],
}

impl LetRecAnalysis {
    pub fn of(program: &Program) -> LetRecAnalysis {
        let mut constructors = Vec::new();
        if program.notation == Notation::Scheme {
            let names = ["cons", "list", "vector", "box"];
            constructors = [names.map(Symbol::new), names.map(Symbol::reserved)].concat();
            for bound in program.binders() {
                constructors.retain(|&name| name != bound);
            }
        }
        LetRecAnalysis { constructors, expects_floats: false }
    }

    /// The first `let rec` of a top-level form or phrase that OCaml refuses, though it may never run.
    pub fn check(&self, phrase: &Expr) -> Result<(), Failure> {
        let Some(rejection) = self.rejections(phrase).into_iter().next() else {
            return self.check_arrays(phrase);
        };
        Err(Failure { span: rejection.at, problem: Problem::Rejected(Box::new(rejection)) })
    }

    /// Where OCaml's answer would rest on the type of an array, there is none to give.
    fn check_arrays(&self, phrase: &Expr) -> Result<(), Failure> {
        let has_an_array =
            phrase.nodes_of_phrase().any(|it| matches!(it.as_ml_form(), Some((MlForm::Array, _))));
        let stricter =
            has_an_array.then(|| LetRecAnalysis { constructors: Vec::new(), expects_floats: true });
        let Some(rejection) = stricter.and_then(|it| it.rejections(phrase).into_iter().next())
        else {
            return Ok(());
        };
        let why = prose!(
            "OCaml accepts `{}` here only if the array cannot hold floats, and evaldiff does not infer types",
            rejection.used
        );
        Err(Failure { span: rejection.at, problem: Problem::Lacking(why) })
    }

    /// One for each right-hand side that is refused, in the order of their uses.
    pub fn rejections(&self, phrase: &Expr) -> Vec<Rejection> {
        let (mut rejections, mut pending) = (Vec::new(), vec![phrase]);
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                Kind::Letrec(_, block) if !block.bindings.iter().all(Binding::is_lambda) => {
                    self.right_hand_sides(expr.span, &block.bindings, &mut rejections);
                    pending.extend(block.body.iter().map(|form| form.expr()));
                }
                _ if expr.as_phrases().is_some() => {}
                _ => pending.extend(expr.children()),
            }
        }
        rejections.sort_by_key(|rejection| rejection.at);
        rejections
    }

    /// The rule. A right-hand side may not need a recursive name's value, nor be it. If its size is not
    /// known, it may not mention one at all.
    fn judge(&self, span: Span, all: &[Binding], own: &Binding, uses: &Uses) -> Option<Rejection> {
        let mentions = all.iter().filter_map(|it| Some((it.name, uses.get(it.name)?)));
        let (used, worst) = mentions.max_by_key(|(_, usage)| usage.severity())?;
        let flaw = match worst.mode {
            UseMode::Needed { by, is_delayed: false } => RejectionReason::Needed(by),
            UseMode::Needed { by, is_delayed: true } => RejectionReason::MayRun(by),
            UseMode::Returned => RejectionReason::Returned,
            UseMode::Guarded | UseMode::Delayed => {
                RejectionReason::UnknownSize(self.size(&own.init).unknown_at?)
            }
        };
        Some(Rejection { letrec: span, defined: own.name, used, at: worst.at, flaw })
    }

    pub fn plan<'p>(&self, bindings: &'p [Binding]) -> LetRecPlan<'p> {
        let allocations = bindings.iter().map(|it| self.size(&it.init).allocation).collect_vec();
        let order = (0..bindings.len()).sorted_by_key(|&at| allocations[at].is_some()).collect();
        LetRecPlan { allocations, order }
    }

    fn constructor_call<'p>(&self, expr: &'p Expr) -> Option<ConstructorCall<'p>> {
        let (operator, parts) = expr.as_named_call()?;
        let name = operator.unreserved().unwrap_or(operator.as_str());
        let is_builtin = operator.as_ml().is_some() || self.constructors.contains(&operator);
        let allocation = match (name, parts.len()) {
            _ if !is_builtin => return None,
            ("::" | "cons", 2) | ("list", 1..) => Allocation::Pair,
            ("ref" | "box", 1) => Allocation::Box,
            ("vector", _) => Allocation::Vector,
            _ => match MlForm::named(name)? {
                MlForm::List => Allocation::Pair,
                MlForm::Array => Allocation::Vector,
                MlForm::Tuple | MlForm::Matched | MlForm::Construct => Allocation::Block,
                MlForm::Record | MlForm::With => Allocation::Block,
                _ => return None,
            },
        };
        Some(ConstructorCall { allocation, parts })
    }
}

/// The expression of a `lazy` or a `delay`.
fn delayed(expr: &Expr) -> Option<&Expr> {
    let (operator, operands) = expr.as_named_call()?;
    let is_promise = matches!(operator.unreserved()?, "lazy" | "promise");
    operands.first().filter(|_| is_promise)?.only_body()
}

/// How many parts of a call OCaml evaluates from the left. It takes the others from the right.
pub fn leading_parts(parts: &[Expr]) -> usize {
    match parts[0].as_var().and_then(Symbol::as_ml).and_then(MlForm::named) {
        Some(MlForm::With) => 3,
        Some(MlForm::Matched | MlForm::Let | MlForm::Up | MlForm::Down) => parts.len(),
        _ => 0,
    }
}
