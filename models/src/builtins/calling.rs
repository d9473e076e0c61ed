//! The built-ins that call a procedure.
//!
//! They never run a machine themselves. They hand the call to whichever machine is running,
//! with a [`Task`] to resume afterwards, so the call happens in that machine's model.

use evaldiff_syntax::Span;

use super::arguments::{ListWalk, new_list};
use super::forms::{boolean, single};
use super::lists::{Search, follow, search};
use super::routine::Routine;
use super::{Args, Builtin, calling, direct};
use crate::Fault;
use crate::runtime::{Handle, ITEM_WORK, Promise, Roots, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    calling("apply", "f x ... list", "calls `f` on the arguments and the list's items", apply),
    calling("map", "f list list ...", "the results of `f`, up to the shortest list", |rt, args| traverse(rt, args, Job::Map(Value::Null), &args[1..])),
    calling("for-each", "f list list ...", "calls `f` on the items", |rt, args| traverse(rt, args, Job::ForEach, &args[1..])),
    calling("filter", "f list", "the items that `f` accepts", |rt, args| traverse(rt, args, Job::Filter(Value::Null), &args[1..])),
    calling("reduce", "f default list", "folds `(f item sum)` from the first item", reduce),
    calling("fold-left", "f sum list list ...", "folds `(f sum item)` from the left", |rt, args| traverse(rt, args, Job::FoldSumFirst(args[1]), &args[2..])),
    calling("foldl", "f sum list list ...", "folds `(f item sum)` from the left", |rt, args| traverse(rt, args, Job::FoldSumLast(args[1]), &args[2..])),
    calling("fold-right foldr", "f sum list list ...", "folds `(f item sum)` from the right", fold_right),
    calling("member", "x list [same?]", "like `memv`, by `equal?` or `same?`", |rt, args| find(rt, args, Search::Member)),
    calling("assoc", "x list [same?]", "like `assv`, by `equal?` or `same?`", |rt, args| find(rt, args, Search::Association)),
    direct("identity", "x", "its argument", |_, args| Ok(args[0])),
    direct("procedure?", "x", "whether it can be called", |rt, args| Ok(rt.heap.is_procedure(args[0]).into())),
    direct("#%promise", "thunk", "the promise that `delay` makes", |rt, args| Ok(rt.heap.new_promise(args[0]))),
    calling("force", "x", "a promise's value, computed once", |rt, args| force(rt, args[0])),
    direct("stream-car", "stream", "the first item", |rt, args| stream_promise(rt, args).and_then(|_| follow(rt, args, "a"))),
    calling("stream-cdr", "stream", "the rest, forced", |rt, args| stream_promise(rt, args).and_then(|promise| force(rt, promise))),
    direct("stream-pair?", "x", "whether it is a pair with a promise for its cdr", |rt, args| Ok(stream_promise(rt, args).is_ok().into())),
];

/// What a built-in wants of the machine.
pub enum Reply {
    Done(Value),
    /// Call `parts[0]` on the other parts. Give the result to `then`, or without one, return it.
    Call {
        parts: Vec<Value>,
        then: Option<Box<Task>>,
    },
}

/// A built-in that waits for a call's result.
pub struct Task {
    waiting: Waiting,
    /// How many operands the machine held when it began, for an exception to cut them back to.
    pub operands: usize,
    needs_booleans: bool,
}

impl Reply {
    /// The same, but with an error if any call that the built-in asks for gives anything else, as in the student languages.
    pub(super) fn needing_booleans(mut self) -> Reply {
        if let Reply::Call { then: Some(task), .. } = &mut self {
            task.needs_booleans = true;
        }
        self
    }
}

/// What a list is to the built-in of this name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PrivateList {
    /// The items in hand, and those still to come.
    Unfinished(&'static str),
    /// In reverse.
    Results(&'static str),
}

enum Waiting {
    Force(Handle),
    Traversal(Traversal),
    Ml(Box<super::ml::Job>),
    Routine(Box<Routine>),
}

struct Traversal {
    builtin: &'static Builtin,
    procedure: Value,
    job: Job,
    /// What is left of each list, from the items in hand on.
    lists: Vec<Value>,
}

/// Each job holds its result so far. Lists of results are in reverse.
#[derive(Clone, Copy)]
enum Job {
    Map(Value),
    Filter(Value),
    ForEach,
    FoldSumFirst(Value),
    FoldSumLast(Value),
    Find(Search, Value),
}

impl Task {
    fn new(waiting: Waiting) -> Box<Task> {
        Box::new(Task { waiting, operands: 0, needs_booleans: false })
    }

    pub(super) fn of_ml(job: super::ml::Job) -> Box<Task> {
        Task::new(Waiting::Ml(Box::new(job)))
    }

    pub(super) fn of_routine(routine: Box<Routine>) -> Box<Task> {
        Task::new(Waiting::Routine(routine))
    }

    /// The task, as it is begun with this many operands held.
    pub fn begun(mut self: Box<Task>, operands: usize) -> Box<Task> {
        self.operands = operands;
        self
    }

    /// Whether it is a `try` or a check that takes an exception from the call that it waits for.
    pub fn is_handler(&self) -> bool {
        match &self.waiting {
            Waiting::Ml(job) => job.is_handler(),
            Waiting::Routine(routine) => routine.is_handler(),
            _ => false,
        }
    }

    /// Tells it that its call has raised an exception. Only a handler replies.
    pub fn interrupt(
        self,
        runtime: &mut Runtime<'_>,
        exception: Value,
        raised_at: Span,
    ) -> Option<Result<Reply, Fault>> {
        match self.waiting {
            Waiting::Ml(job) => job.interrupt(runtime, exception, raised_at),
            Waiting::Routine(routine) => routine.interrupt(runtime, exception),
            Waiting::Force(promise) if let Promise::Running(_) = runtime.heap.promise(promise) => {
                *runtime.heap.promise_mut(promise) = Promise::Failed(exception);
                None
            }
            _ => None,
        }
    }

    pub fn resume(self, runtime: &mut Runtime<'_>, result: Value) -> Result<Reply, Fault> {
        if !self.needs_booleans {
            return self.receive(runtime, result);
        }
        let answer = boolean(runtime, result)?;
        self.receive(runtime, answer).map(Reply::needing_booleans)
    }

    fn receive(self, runtime: &mut Runtime<'_>, result: Value) -> Result<Reply, Fault> {
        match self.waiting {
            Waiting::Ml(job) => job.resume(runtime, result),
            Waiting::Routine(routine) => routine.resume(runtime, result),
            Waiting::Traversal(traversal) => traversal.receive(runtime, result),
            // The thunk may have forced its own promise, and then that first value stands.
            Waiting::Force(promise) => {
                let state = runtime.heap.promise_mut(promise);
                let value = if let Promise::Forced(first) = *state { first } else { result };
                *state = Promise::Forced(value);
                Ok(Reply::Done(value))
            }
        }
    }

    /// The lists that the built-in keeps for itself, which the program never sees as they are.
    pub fn private_lists(&self) -> Vec<(Value, PrivateList)> {
        let Waiting::Traversal(Traversal { builtin, job, lists, .. }) = &self.waiting else {
            return Vec::new();
        };
        let mut private: Vec<(Value, PrivateList)> =
            lists.iter().map(|&list| (list, PrivateList::Unfinished(builtin.name()))).collect();
        if let Job::Map(results) | Job::Filter(results) = *job {
            private.push((results, PrivateList::Results(builtin.name())));
        }
        private
    }

    pub fn trace(&self, roots: &mut Roots) {
        roots.task_bytes += size_of::<Task>();
        match &self.waiting {
            Waiting::Ml(job) => job.trace(roots),
            Waiting::Routine(routine) => routine.trace(roots),
            Waiting::Force(promise) => roots.value(Value::Promise(*promise)),
            Waiting::Traversal(Traversal { procedure, job, lists, .. }) => {
                roots.task_bytes += size_of_val(lists.as_slice());
                roots.values(lists.iter().chain([procedure]));
                if let Job::Map(held)
                | Job::Filter(held)
                | Job::FoldSumFirst(held)
                | Job::FoldSumLast(held)
                | Job::Find(_, held) = job
                {
                    roots.value(*held);
                }
            }
        }
    }
}

impl Traversal {
    fn args(&self) -> Args<'static> {
        Args { builtin: self.builtin, values: &[] }
    }

    /// Asks for the call on the next items, or ends if a list has run out.
    fn proceed(self, runtime: &mut Runtime<'_>) -> Result<Reply, Fault> {
        runtime.spend((8 + self.lists.len() as u64) * ITEM_WORK)?;
        runtime.make_room(0)?;
        if !self.lists.iter().all(|list| matches!(list, Value::Pair(_))) {
            return self.finish(runtime).map(Reply::Done);
        }
        let mut parts = vec![self.procedure];
        parts.extend(self.lists.iter().map(|&list| runtime.heap.contents(list)[0]));
        match self.job {
            Job::FoldSumFirst(sum) => parts.insert(1, sum),
            Job::FoldSumLast(sum) => parts.push(sum),
            Job::Find(kind, wanted) => {
                parts = vec![
                    self.procedure,
                    wanted,
                    kind.candidate(runtime, self.args(), self.lists[0])?.0,
                ]
            }
            _ => {}
        }
        Ok(Reply::Call { parts, then: Some(Task::new(Waiting::Traversal(self))) })
    }

    fn receive(mut self, runtime: &mut Runtime<'_>, result: Value) -> Result<Reply, Fault> {
        let (args, list) = (self.args(), self.lists[0]);
        if !matches!(self.job, Job::ForEach) {
            single(runtime, result)?;
        }
        match &mut self.job {
            Job::Map(results) => *results = runtime.heap.new_list(&[result], *results),
            Job::Filter(kept) if result.is_true() => {
                *kept = runtime.heap.new_list(&[runtime.heap.contents(list)[0]], *kept)
            }
            Job::FoldSumFirst(sum) | Job::FoldSumLast(sum) => *sum = result,
            Job::Find(kind, _) if result.is_true() => {
                return Ok(Reply::Done(kind.candidate(runtime, args, list)?.1));
            }
            _ => {}
        }
        for list in self.lists.iter_mut() {
            *list = runtime.heap.contents(*list)[1];
        }
        self.proceed(runtime)
    }

    fn finish(self, runtime: &mut Runtime<'_>) -> Result<Value, Fault> {
        match self.job {
            Job::Map(reversed) | Job::Filter(reversed) => {
                reversed_prefix(runtime, self.args(), reversed, usize::MAX)
            }
            Job::FoldSumFirst(sum) | Job::FoldSumLast(sum) => Ok(sum),
            Job::ForEach => Ok(Value::Void),
            Job::Find(..) => Ok(Value::False),
        }
    }
}

fn reversed_prefix(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    list: Value,
    length: usize,
) -> Result<Value, Fault> {
    let mut items = args.list(runtime, list)?;
    items.truncate(length);
    items.reverse();
    new_list(runtime, &items, Value::Null)
}

/// The length of the shortest list, after checking that all are lists.
fn shortest(runtime: &mut Runtime<'_>, args: Args<'_>, lists: &[Value]) -> Result<usize, Fault> {
    lists.iter().try_fold(usize::MAX, |least, &list| {
        let mut walk = ListWalk::new(list);
        walk.skip_to_end(runtime)?;
        walk.finish(runtime, args).map(|()| least.min(walk.length as usize))
    })
}

/// Checks that all are lists, of which any but one may be circular.
fn some_end(runtime: &mut Runtime<'_>, args: Args<'_>, lists: &[Value]) -> Result<(), Fault> {
    let mut circular = 0;
    for &list in lists {
        let mut walk = ListWalk::new(list);
        walk.skip_to_end(runtime)?;
        circular += usize::from(walk.is_in_a_cycle());
        if !walk.is_in_a_cycle() || circular == lists.len() {
            walk.finish(runtime, args)?;
        }
    }
    Ok(())
}

fn traverse(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    job: Job,
    lists: &[Value],
) -> Result<Reply, Fault> {
    let procedure =
        args.procedure(runtime, if let Job::Find(..) = job { args[2] } else { args[0] })?;
    match job {
        Job::Map(_) | Job::ForEach => some_end(runtime, args, lists)?,
        _ => _ = shortest(runtime, args, lists)?,
    }
    Traversal { builtin: args.builtin, procedure, job, lists: lists.to_vec() }.proceed(runtime)
}

fn fold_right(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    let length = shortest(runtime, args, &args[2..])?;
    let lists = args[2..]
        .iter()
        .map(|&list| reversed_prefix(runtime, args, list, length))
        .collect::<Result<Vec<_>, _>>()?;
    traverse(runtime, args, Job::FoldSumLast(args[1]), &lists)
}

fn reduce(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    let [first, rest] =
        if let Value::Pair(pair) = args[2] { runtime.heap.pair(pair) } else { [args[1], args[2]] };
    traverse(runtime, args, Job::FoldSumLast(first), &[rest])
}

fn find(runtime: &mut Runtime<'_>, args: Args<'_>, kind: Search) -> Result<Reply, Fault> {
    if args.len() == 2 {
        return search(runtime, args, kind, |runtime, a, b| runtime.equal(a, b)).map(Reply::Done);
    }
    traverse(runtime, args, Job::Find(kind, args[0]), &args[1..2])
}

fn apply(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    let mut parts = args[..args.len() - 1].to_vec();
    parts.extend(args.list(runtime, args[args.len() - 1])?);
    runtime.spend((8 + parts.len() as u64) * ITEM_WORK)?;
    runtime.make_room(2 * size_of_val(parts.as_slice()))?;
    Ok(Reply::Call { parts, then: None })
}

fn force(runtime: &mut Runtime<'_>, value: Value) -> Result<Reply, Fault> {
    let Value::Promise(promise) = value else { return Ok(Reply::Done(value)) };
    match runtime.heap.promise(promise) {
        Promise::Forced(value) => Ok(Reply::Done(value)),
        Promise::Failed(exception) => Err(runtime.raise_value(exception)),
        Promise::Running(_) => Err(needs_itself(runtime)),
        Promise::Waiting(code) => {
            if !runtime.program().language.dialect().has_reentrant_promises() {
                *runtime.heap.promise_mut(promise) = Promise::Running(code);
            }
            Ok(Reply::Call { parts: vec![code], then: Some(Task::new(Waiting::Force(promise))) })
        }
    }
}

pub(super) fn needs_itself(runtime: &mut Runtime<'_>) -> Fault {
    runtime.raise_in_our_words("a promise is forced, and needs its own value".to_owned())
}

fn stream_promise(runtime: &Runtime<'_>, args: Args<'_>) -> Result<Value, Fault> {
    match (args[0], runtime.heap.contents(args[0])) {
        (Value::Pair(_), &[_, promise @ Value::Promise(_)]) => Ok(promise),
        _ => Err(args.wrong(runtime, "a stream that is not empty", args[0])),
    }
}
