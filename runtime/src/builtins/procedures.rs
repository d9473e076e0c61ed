//! The core's built-ins that call a procedure.

use smallvec::SmallVec;

use super::lists::{Search, follow, search};
use crate::builtin_interface::{
    Args, ListWalk, OnException, ReplyResult, ValueResult, calling, direct, new_list, single,
};
use crate::{Builtin, Fault, Handle, HeldListRole, ITEM_WORK, Promise, Reply, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    calling("apply", "f x ... list", "calls `f` on the arguments and the list's items", apply),
    calling("map", "f list list ...", "the results of `f`, up to the shortest list", |rt, args| traverse(rt, args, Traversal::Map, Value::Null, &args[1..])),
    calling("for-each", "f list list ...", "calls `f` on the items", |rt, args| traverse(rt, args, Traversal::ForEach, Value::Null, &args[1..])),
    calling("filter", "f list", "the items that `f` accepts", |rt, args| traverse(rt, args, Traversal::Filter, Value::Null, &args[1..])),
    calling("reduce", "f default list", "folds `(f item sum)` from the first item", reduce),
    calling("fold-left", "f sum list list ...", "folds `(f sum item)` from the left", |rt, args| traverse(rt, args, Traversal::FoldSumFirst, args[1], &args[2..])),
    calling("foldl", "f sum list list ...", "folds `(f item sum)` from the left", |rt, args| traverse(rt, args, Traversal::FoldSumLast, args[1], &args[2..])),
    calling("fold-right foldr", "f sum list list ...", "folds `(f item sum)` from the right", fold_right),
    calling("member", "x list [same?]", "like `memv`, by `equal?` or `same?`", |rt, args| find(rt, args, Search::Member)),
    calling("assoc", "x list [same?]", "like `assv`, by `equal?` or `same?`", |rt, args| find(rt, args, Search::Association)),
    direct("identity", "x", "its argument", |_, args| Ok(args[0])),
    direct("procedure?", "x", "whether it can be called", |rt, args| Ok(rt.heap.is_procedure(args[0]).into())),
    direct("#%promise", "thunk", "the promise that `delay` makes", |rt, args| Ok(rt.heap.new_promise(args[0]))),
    calling("force", "x", "a promise's value, computed once", |rt, args| force(rt, args, args[0])),
    direct("stream-car", "stream", "the first item", |rt, args| stream_promise(rt, args).and_then(|_| follow(rt, args, "a"))),
    calling("stream-cdr", "stream", "the rest, forced", |rt, args| stream_promise(rt, args).and_then(|promise| force(rt, args, promise))),
    direct("stream-pair?", "x", "whether it is a pair with a promise for its cdr", |rt, args| Ok(stream_promise(rt, args).is_ok().into())),
];

/// What a walk along lists makes of its calls' results.
#[derive(Clone, Copy)]
enum Traversal {
    Map,
    Filter,
    ForEach,
    FoldSumFirst,
    FoldSumLast,
    Find(Search),
}

impl Traversal {
    /// Asks for the call on the next items, or ends if a list has run out. `held` is what is left of each list, the
    /// procedure, and then the results in reverse, the sum, or what is looked for.
    fn proceed(self, runtime: &mut Runtime<'_>, held: Args<'_>) -> ReplyResult {
        let (lists, &[procedure, so_far]) = held.split_last_chunk().expect("it holds these");
        if !lists.iter().all(|list| matches!(list, Value::Pair(_))) {
            return Ok(Reply::Done(match self {
                Traversal::Map | Traversal::Filter => {
                    reversed_prefix(runtime, held, so_far, usize::MAX)?
                }
                Traversal::FoldSumFirst | Traversal::FoldSumLast => so_far,
                Traversal::ForEach => Value::Void,
                Traversal::Find(_) => Value::False,
            }));
        }
        let mut call = vec![procedure];
        call.extend(lists.iter().map(|&list| runtime.heap.contents(list)[0]));
        match self {
            Traversal::FoldSumFirst => call.insert(1, so_far),
            Traversal::FoldSumLast => call.push(so_far),
            Traversal::Find(kind) => {
                call = vec![procedure, so_far, kind.candidate(runtime, held, lists[0])?.0]
            }
            _ => {}
        }
        let reply =
            held.call_then(&call, &held, move |rt, held, result| self.receive(rt, held, result));
        let builds_a_list = matches!(self, Traversal::Map | Traversal::Filter);
        Ok(reply.with_private_lists(if builds_a_list {
            lists_and_results
        } else {
            unfinished_lists
        }))
    }

    fn receive(self, runtime: &mut Runtime<'_>, held: Args<'_>, result: Value) -> ReplyResult {
        if !matches!(self, Traversal::ForEach) {
            single(runtime, result)?;
        }
        let mut next: SmallVec<[Value; 4]> = held.values.into();
        let (lists, [_, so_far]) = next.split_last_chunk_mut().expect("it holds these");
        match self {
            Traversal::Map => *so_far = runtime.heap.new_list(&[result], *so_far),
            Traversal::Filter if result.is_true() => {
                *so_far = runtime.heap.new_list(&[runtime.heap.contents(lists[0])[0]], *so_far)
            }
            Traversal::FoldSumFirst | Traversal::FoldSumLast => *so_far = result,
            Traversal::Find(kind) if result.is_true() => {
                return Ok(Reply::Done(kind.candidate(runtime, held, lists[0])?.1));
            }
            _ => {}
        }
        for list in lists {
            *list = runtime.heap.contents(*list)[1];
        }
        self.proceed(runtime, Args { values: &next, ..held })
    }
}

fn unfinished_lists(held: Args<'_>) -> Vec<(Value, HeldListRole)> {
    let role = HeldListRole::Unfinished(held.builtin.name());
    held[..held.len() - 2].iter().map(|&list| (list, role)).collect()
}

fn lists_and_results(held: Args<'_>) -> Vec<(Value, HeldListRole)> {
    let results = (held[held.len() - 1], HeldListRole::Results(held.builtin.name()));
    [unfinished_lists(held), vec![results]].concat()
}

fn reversed_prefix(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    list: Value,
    length: usize,
) -> ValueResult {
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
    how: Traversal,
    start: Value,
    lists: &[Value],
) -> ReplyResult {
    let procedure =
        args.procedure(runtime, if let Traversal::Find(_) = how { args[2] } else { args[0] })?;
    match how {
        Traversal::Map | Traversal::ForEach => some_end(runtime, args, lists)?,
        _ => _ = shortest(runtime, args, lists)?,
    }
    how.proceed(runtime, Args { values: &[lists, &[procedure, start]].concat(), ..args })
}

fn fold_right(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let length = shortest(runtime, args, &args[2..])?;
    let lists = args[2..]
        .iter()
        .map(|&list| reversed_prefix(runtime, args, list, length))
        .collect::<Result<Vec<_>, _>>()?;
    traverse(runtime, args, Traversal::FoldSumLast, args[1], &lists)
}

fn reduce(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let [first, rest] =
        if let Value::Pair(pair) = args[2] { runtime.heap.pair(pair) } else { [args[1], args[2]] };
    traverse(runtime, args, Traversal::FoldSumLast, first, &[rest])
}

fn find(runtime: &mut Runtime<'_>, args: Args<'_>, kind: Search) -> ReplyResult {
    if args.len() == 2 {
        return search(runtime, args, kind, |runtime, a, b| runtime.equal(a, b)).map(Reply::Done);
    }
    traverse(runtime, args, Traversal::Find(kind), args[0], &args[1..2])
}

fn apply(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let mut parts = args[..args.len() - 1].to_vec();
    parts.extend(args.list(runtime, args[args.len() - 1])?);
    runtime.spend((8 + parts.len() as u64) * ITEM_WORK)?;
    runtime.make_room(2 * size_of_val(parts.as_slice()))?;
    Ok(Reply::tail_call(parts))
}

fn force(runtime: &mut Runtime<'_>, args: Args<'_>, value: Value) -> ReplyResult {
    let Value::Promise(promise) = value else { return Ok(Reply::Done(value)) };
    match runtime.heap.promise(promise) {
        Promise::Forced(value) => Ok(Reply::Done(value)),
        Promise::Failed(exception) => Err(runtime.raise_value(exception)),
        Promise::Running(_) => Err(needs_itself(runtime)),
        Promise::Waiting(code) => {
            if !runtime.program().language.dialect().has_reentrant_promises() {
                *runtime.heap.promise_mut(promise) = Promise::Running(code);
            }
            Ok(run_promise(args, promise, &[code]))
        }
    }
}

/// Makes the call that gives a promise its value.
pub(super) fn run_promise(args: Args<'_>, promise: Handle, call: &[Value]) -> Reply {
    let reply = args.call_then(call, &[Value::Promise(promise)], move |runtime, _, result| {
        // The code may have forced its own promise, and then that first value stands.
        let state = runtime.heap.promise_mut(promise);
        let value = if let Promise::Forced(first) = *state { first } else { result };
        *state = Promise::Forced(value);
        Ok(Reply::Done(value))
    });
    reply.on_exception(OnException::Remember(promise))
}

pub(super) fn needs_itself(runtime: &mut Runtime<'_>) -> Fault {
    runtime.raise_in_our_words("a promise is forced, and needs its own value".to_owned())
}

fn stream_promise(runtime: &Runtime<'_>, args: Args<'_>) -> ValueResult {
    match (args[0], runtime.heap.contents(args[0])) {
        (Value::Pair(_), &[_, promise @ Value::Promise(_)]) => Ok(promise),
        _ => Err(args.wrong(runtime, "a stream that is not empty", args[0])),
    }
}
