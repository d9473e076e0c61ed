//! What every machine runs on: the heap, the budget, the output and the built-ins' scope.

use std::cell::Cell;
use std::mem::take;

use evaldiff_prose::{Prose, prose};
use evaldiff_syntax::{Datum, Expr, Lambda, Notation, Program};
use rustc_hash::FxHashMap;

use crate::builtin_interface::Catalog;
use crate::data::literals;
use crate::trace::Tracing;
use crate::{
    Arena, BuiltinScope, ClosureComparison, End, Failure, Fault, Heap, Limits, Outcome, Problem,
    Resource, Roots, Run, Traceable, Value, exceptions, ml,
};

/// The work of evaluating one leaf of the tree, or of a built-in's handling one item.
pub const ITEM_WORK: u64 = 8;

/// After this much work, it pays to find out which built-ins the program never shadows.
const WARM_UP_WORK: u64 = 100_000;

/// Beyond a heap of about this size, a collection waits on memory, and each byte costs it about four times as much.
const CACHED_BYTES: usize = 8 << 20;

pub struct Runtime<'p> {
    pub heap: Heap<'p>,
    pub builtins: BuiltinScope,
    /// Whether `eq?` may say that a procedure is itself.
    pub closures_have_identity: bool,
    /// Whether any comparison has asked that.
    pub compared_closures: bool,
    /// The latest comparison of two closures of one lambda expression.
    pub twins: Option<ClosureComparison>,
    pub ml: ml::MlState<'p>,
    /// The number of the top-level form that is running.
    pub form: usize,
    pub(crate) limits: Limits,
    pub(crate) steps: u64,
    pub(crate) random_state: u64,
    pub(crate) gensyms: u64,
    pub(crate) checks: exceptions::CheckState,
    /// What lies behind the latest fault, if that is more than the fault says.
    pub(crate) raised: Option<exceptions::Raised>,
    pub(crate) program: &'p Program,
    work: Cell<u64>,
    /// The amount of work at which `spend` next has more to do than count.
    checkpoint: u64,
    /// The memory in use at which the next collection is due.
    threshold: usize,
    keeps_garbage: bool,
    /// The one object of each quoted literal, by the literal's address.
    pub(crate) literals: FxHashMap<*const Datum, Value>,
    /// Few runs have any.
    pub(crate) constants: Option<Box<literals::Constants>>,
    pub(crate) values: Vec<String>,
    pub(crate) output: String,
    pub(crate) printed: usize,
}

impl<'p> Runtime<'p> {
    #[inline(always)]
    pub fn new(
        program: &'p Program,
        limits: Limits,
        tracing: Tracing,
        catalog: &'static Catalog,
    ) -> Self {
        let keeps_garbage = tracing == Tracing::KeepingGarbage;
        let mut builtins = BuiltinScope::new(program, catalog);
        // A trace leaves out the reads of these, and only these, from its very start.
        if tracing != Tracing::Off {
            builtins.find_unshadowed(program);
        }
        Runtime {
            heap: Heap::new(program.language.dialect()),
            builtins,
            closures_have_identity: true,
            compared_closures: false,
            twins: None,
            ml: ml::MlState::default(),
            form: 0,
            limits,
            steps: 0,
            random_state: 0,
            gensyms: 0,
            checks: exceptions::CheckState::default(),
            raised: None,
            program,
            work: Cell::new(0),
            checkpoint: WARM_UP_WORK.min(limits.work),
            threshold: if keeps_garbage { limits.memory } else { nursery(limits) },
            keeps_garbage,
            literals: FxHashMap::default(),
            constants: None,
            values: Vec::new(),
            output: String::new(),
            printed: 0,
        }
    }

    /// The program as this machine runs it, which a model may have rewritten first.
    pub fn program(&self) -> &'p Program {
        self.program
    }

    pub fn notation(&self) -> Notation {
        self.program.notation
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The values that have been recorded so far.
    pub fn values(&self) -> &[String] {
        &self.values
    }

    /// What has been displayed so far.
    pub fn output(&self) -> &str {
        &self.output
    }

    /// Counts one step, taken with `depth` operations pending.
    #[inline]
    pub fn step(&mut self, depth: usize) -> Result<(), Fault> {
        self.steps += 1;
        if self.steps > self.limits.steps {
            return Err(exceeded(Resource::Steps, self.limits.steps));
        }
        self.check_depth(depth)
    }

    #[inline]
    pub fn check_depth(&self, depth: usize) -> Result<(), Fault> {
        if depth > self.limits.depth {
            return Err(exceeded(Resource::Depth, self.limits.depth as u64));
        }
        Ok(())
    }

    /// Counts work where a run cannot be stopped. The next [`Runtime::check_work`] holds it against the limit.
    #[inline]
    pub fn count_work(&self, work: u64) {
        self.work.set(self.work.get() + work);
    }

    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<(), Fault> {
        self.count_work(work);
        self.check_work()
    }

    #[inline]
    pub fn check_work(&mut self) -> Result<(), Fault> {
        if self.work.get() > self.checkpoint { self.pass_checkpoint() } else { Ok(()) }
    }

    /// Takes away the work that is left, so that the run ends at its next check.
    pub fn give_up(&mut self) {
        (self.limits.work, self.checkpoint) = (0, 0);
    }

    #[cold]
    fn pass_checkpoint(&mut self) -> Result<(), Fault> {
        if self.work.get() > self.limits.work {
            return Err(exceeded(Resource::Work, self.limits.work));
        }
        self.checkpoint = self.limits.work;
        self.builtins.find_unshadowed(self.program);
        Ok(())
    }

    /// Checks, where no collection is possible, that `bytes` more would not be far too many.
    pub fn make_room(&self, bytes: usize) -> Result<(), Fault> {
        if self.heap.bytes().saturating_add(bytes) > self.limits.memory + self.limits.memory / 8 {
            return Err(exceeded(Resource::Memory, self.limits.memory as u64));
        }
        Ok(())
    }

    /// `stacks` is the number of bytes in the machine's stacks, which count against the limit too.
    #[inline]
    pub fn collection_is_due<R: Traceable>(&self, records: &Arena<R>, stacks: usize) -> bool {
        self.heap.bytes() + records.bytes() + stacks > self.threshold
    }

    /// Returning from a deep recursion takes no steps, and may allocate at every level. So a machine
    /// also considers collecting whenever it returns through one of these depths.
    #[inline(always)]
    pub fn is_collection_depth(depth: usize) -> bool {
        depth % 256 == 255
    }

    /// Frees all that `roots` cannot reach, in the heap and among the machine's own records.
    #[cold]
    pub fn collect<R: Traceable>(
        &mut self,
        records: &mut Arena<R>,
        stacks: usize,
        mut roots: Roots,
    ) -> Result<(), Fault> {
        let (scanned, paused, memory) = (roots.count(), roots.paused_bytes, self.limits.memory);
        if !self.keeps_garbage {
            roots.values(self.literals.values());
            roots.values(self.constants.iter().flat_map(|constants| &constants.objects));
            self.heap.collect(records, roots);
        }
        let live = self.heap.bytes() + records.bytes() + stacks;
        if live + paused > memory {
            return Err(exceeded(Resource::Memory, memory as u64));
        }
        // Waiting in proportion to what a collection walks keeps the total cost linear.
        let walked = live.max(8 * (scanned + self.heap.capacity() + records.capacity()));
        let cost = walked.saturating_add(walked.saturating_sub(CACHED_BYTES).saturating_mul(3));
        let wait = nursery(self.limits).max(cost.min(memory / 3));
        self.threshold = (live + wait).min(memory + memory / 16);
        Ok(())
    }

    /// For each record, whether `roots` reach it.
    pub fn reachable<R: Traceable>(&self, records: &Arena<R>, mut roots: Roots) -> Vec<bool> {
        roots.values(self.literals.values());
        self.heap.mark(records, roots).records
    }

    #[inline]
    pub fn check_arity(&self, lambda: &Lambda, given: usize) -> Result<(), Fault> {
        if given == lambda.required() || (lambda.variadic && given > lambda.required()) {
            return Ok(());
        }
        Err(Self::arity_error(lambda, given))
    }

    #[cold]
    fn arity_error(lambda: &Lambda, given: usize) -> Fault {
        if ml::is_unpatched(lambda) {
            return Problem::Type("a closure is called before it is patched".into()).into();
        }
        let most = (!lambda.variadic).then(|| lambda.required());
        wrong_arity("this procedure".into(), lambda.required(), most, given)
    }

    /// Leaves one argument for each parameter in `stack[first..]`, by making a list of the rest.
    #[inline(always)]
    pub fn gather_rest(&mut self, lambda: &Lambda, stack: &mut Vec<Value>, first: usize) {
        if lambda.variadic {
            let rest = self.heap.new_list(&stack[first + lambda.required()..], Value::Null);
            stack.truncate(first + lambda.required());
            stack.push(rest);
        }
    }

    #[cold]
    pub fn not_a_procedure(&self, value: Value) -> Fault {
        let message = prose!("`{}` is called, but it is not a $procedure", self.brief(value));
        Problem::wrong_type(value, self.notation().word(message))
    }

    /// The lambda expression that a closure was made from.
    pub fn source_of(&self, value: Value) -> Option<&'p Expr> {
        let Value::Closure(handle) = value else { return None };
        Some(self.heap.closure(handle).source)
    }

    /// Whether the value is a closure with a parameter.
    pub fn has_parameters(&self, value: Value) -> bool {
        self.source_of(value).and_then(Expr::as_lambda).is_some_and(|it| !it.params.is_empty())
    }

    /// Ends the run, and takes what it has printed.
    pub fn finish(&mut self, failure: Option<Failure>) -> Run {
        let end = failure.as_ref().map_or(End::Ok, |failure| failure.problem.end());
        let (values, output) = (take(&mut self.values), take(&mut self.output));
        let outcome = Outcome { values, output, end };
        Run { outcome, failure, steps: self.steps, work: self.work.get(), form: self.form }
    }
}

/// How much may be allocated between collections at the least. It fits the processor's cache.
fn nursery(limits: Limits) -> usize {
    (limits.memory / 64).min(256 << 10)
}

#[cold]
pub(crate) fn exceeded(resource: Resource, amount: u64) -> Fault {
    Problem::Limit(resource, amount).into()
}

#[cold]
pub(crate) fn wrong_arity(who: Prose, least: usize, most: Option<usize>, given: usize) -> Fault {
    let expected = match most {
        Some(most) if most == least => format!("{least}"),
        Some(most) => format!("{least} to {most}"),
        None => format!("at least {least}"),
    };
    let plural = if most.unwrap_or(least) == 1 { "" } else { "s" };
    Problem::Arity(prose!("{who} takes {expected} argument{plural}, but is given {given}")).into()
}
