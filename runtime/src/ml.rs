//! The runtime's part in ML: blocks, exceptions, OCaml's arithmetic rules, and the patching of data.

use std::ptr::from_ref;
use std::rc::Rc;
use std::sync::LazyLock;

use evaldiff_syntax::{
    Binding, CompileErrorKind, Datum, DatumKind, Expr, Kind, Lambda, Number, Span, Symbol, Tag,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::control::Transfer;
use crate::exceptions::Raised;
use crate::letrec_analysis::{Allocation, LetRecAnalysis, LetRecPlan};
use crate::{Failure, Fault, Heap, Id, Problem, Reply, Runtime, Value};

#[derive(Default)]
pub struct MlState<'p> {
    /// Whether integer operators wrap around at 63 bits.
    pub wraps: bool,
    /// How many integers have not fitted 63 bits.
    pub overflows: u64,
    /// Whether a comparison raises when it comes to a function.
    pub refuses_functions: bool,
    /// How many comparisons have come to one.
    pub function_comparisons: u64,
    facts: Option<Box<ProgramFacts<'p>>>,
}

/// What OCaml's compiler works out from the text. Few runs need it.
struct ProgramFacts<'p> {
    analysis: LetRecAnalysis,
    plans: FxHashMap<*const Binding, Rc<LetRecPlan<'p>>>,
    /// The mentions that nothing binds, once a check has asked for them.
    unbound: Option<FxHashSet<*const Expr>>,
}

/// The code of a closure that is not patched yet. No call has so many arguments, so the check of
/// arity, which every call makes anyway, is what stops it.
static UNPATCHED: LazyLock<Lambda> = LazyLock::new(|| Lambda {
    params: vec![Symbol::new("_"); 1 << 12],
    variadic: false,
    body: Expr::literal(DatumKind::Void).into_body(),
});

pub(super) fn is_unpatched(lambda: &Lambda) -> bool {
    lambda.params.len() == 1 << 12 && std::ptr::eq(lambda, &*UNPATCHED)
}

impl Heap<'_> {
    /// Whether it is a list or block that was allocated for a recursive name, and is still empty.
    pub(super) fn is_unpatched(&self, value: Value) -> bool {
        self.allocates_first
            && match value {
                Value::Pair(pair) => self.pair(pair) == [Value::Undefined; 2],
                Value::Box(contents) => self.unbox(contents) == Value::Undefined,
                Value::Block(block) | Value::Vector(block) => {
                    self.vector(block) == [Value::Undefined]
                }
                _ => false,
            }
    }
}

impl<'p> Runtime<'p> {
    /// The fault that carries an exception up to a handler.
    pub(crate) fn raise(&mut self, exception: Value, first_at: Option<Span>) -> Fault {
        self.raised = Some(Raised::Value(exception, first_at));
        let name = self.heap.tag(exception).and_then(Tag::constructor).map(|it| it.name.as_str());
        Box::new(match name {
            Some("Division_by_zero") => Problem::DivisionByZero,
            Some(name @ ("Match_failure" | "Assert_failure")) => Problem::Unhandled(name.into()),
            _ => Problem::Unhandled(self.excerpt(exception, crate::Style::Write, 200)),
        })
    }

    /// The call that a call of no closure or built-in stands for, if its operator is a continuation, or a library
    /// function with its first arguments.
    #[cold]
    pub fn call_partial(&mut self, parts: &[Value]) -> Result<Reply, Fault> {
        if self.heap.tag(parts[0]) == Some(Tag::CONTINUATION) {
            let value = if let [_, only] = *parts {
                only
            } else {
                self.heap.new_block(Tag::TUPLE, &parts[1..])
            };
            return Ok(Transfer::Resume { continuation: parts[0], value }.into());
        }
        if self.heap.tag(parts[0]) != Some(Tag::PARTIAL) {
            return Err(self.not_a_procedure(parts[0]));
        }
        Ok(Reply::tail_call([self.heap.contents(parts[0]), &parts[1..]].concat()))
    }

    fn facts(&mut self) -> &mut ProgramFacts<'p> {
        let new = || ProgramFacts {
            analysis: LetRecAnalysis::of(self.program),
            plans: FxHashMap::default(),
            unbound: None,
        };
        self.ml.facts.get_or_insert_with(|| Box::new(new()))
    }

    /// OCaml's check of the `let rec`s in a top-level phrase.
    pub fn check_recursion(&mut self, phrase: &Expr) -> Result<(), Failure> {
        self.facts().analysis.check(phrase)
    }

    /// OCaml's check that each name in a phrase of ML has a binding.
    pub fn check_names(&mut self, phrase: &Expr) -> Result<(), Failure> {
        let program = self.program;
        let unbound = self.facts().unbound.get_or_insert_with(|| {
            let mut unbound = FxHashSet::default();
            let mut note = |mention: &Expr| {
                if mention.mention().is_some_and(|name| name.unreserved().is_none()) {
                    unbound.insert(from_ref(mention));
                }
            };
            program.forms.iter().for_each(|form| form.expr().for_each_free_mention(&mut note));
            unbound
        });
        let nodes = phrase.nodes_of_phrase().take_while(|_| !unbound.is_empty());
        let first = nodes.filter(|&it| unbound.contains(&from_ref(it))).min_by_key(|it| it.span);
        let Some((span, name)) = first.and_then(|it| Some((it.span, it.mention()?))) else {
            return Ok(());
        };
        Err(Failure { problem: Problem::NotCompiled(CompileErrorKind::NoBinding(name)), span })
    }

    /// With 63-bit integers, an ML phrase may not spell out a larger one.
    pub fn check_literals(&mut self, phrase: &Expr) -> Result<(), Failure> {
        let is_too_large = |expr: &&Expr| match &expr.kind {
            Kind::Literal(Datum { kind: DatumKind::Number(number), .. }) => match number {
                Number::Int(n) => !(-(1 << 62)..1 << 62).contains(n),
                other => matches!(other, Number::Big(_)),
            },
            _ => false,
        };
        let Some(literal) = phrase.nodes_of_phrase().find(is_too_large) else { return Ok(()) };
        self.ml.overflows += 1;
        let failure = Failure { problem: Problem::LargeLiteral, span: literal.span };
        if self.ml.wraps { Err(failure) } else { Ok(()) }
    }

    pub fn plan(&mut self, bindings: &'p [Binding]) -> Rc<LetRecPlan<'p>> {
        let ProgramFacts { analysis, plans, .. } = self.facts();
        let plan = plans.entry(bindings.as_ptr());
        Rc::clone(plan.or_insert_with(|| Rc::new(analysis.plan(bindings))))
    }

    /// An object with placeholders in it, for [`Runtime::patch`] to fill. `env` is the `let rec`'s.
    pub fn allocate(&mut self, allocation: Allocation<'p>, env: Id) -> Value {
        let (heap, hole) = (&mut self.heap, Value::Undefined);
        heap.allocates_first = true;
        match allocation {
            Allocation::Pair => Value::Pair(heap.new_pair(hole, hole)),
            Allocation::Box => Value::Box(heap.new_box(hole)),
            Allocation::Vector => Value::Vector(heap.new_vector(vec![hole])),
            Allocation::Block => Value::Block(heap.new_vector(vec![hole])),
            Allocation::Promise => heap.new_promise(hole),
            Allocation::Closure(source) => heap.new_closure(source, &UNPATCHED, env),
        }
    }

    /// Copies what is in `value` into the object that was made for it, and gives that object. A name
    /// that had none just gets the value.
    pub fn patch(&mut self, object: Value, value: Value) -> Value {
        let heap = &mut self.heap;
        match (object, value) {
            (Value::Pair(to), Value::Pair(from)) => *heap.pair_mut(to) = heap.pair(from),
            (Value::Box(to), Value::Box(from)) => heap.set_box(to, heap.unbox(from)),
            (Value::Promise(to), Value::Promise(from)) => {
                *heap.promise_mut(to) = heap.promise(from)
            }
            (Value::Vector(to), Value::Vector(from)) | (Value::Block(to), Value::Block(from)) => {
                heap.set_vector(to, heap.vector(from).to_vec())
            }
            (Value::Closure(to), Value::Closure(from)) => heap.set_closure(to, heap.closure(from)),
            _ => return value,
        }
        heap.may_be_cyclic = true;
        object
    }
}
