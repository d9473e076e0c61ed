//! The core's built-ins that call a procedure.

use Traversal::{Filter, Find, FoldSumFirst, FoldSumLast, ForEach, Map};
use itertools::Itertools;
use smallvec::SmallVec;

use super::lists::{MemberOrAssoc, follow, length, reversed_prefix, search};
use crate::builtin_interface::{
    Call, ListWalk, OnException, ReplyResult, ValueResult, calling, direct,
};
use crate::{Builtin, Fault, Handle, HeldListRole, ITEM_WORK, Promise, Reply, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    calling("apply", "f x ... list", "calls `f` on the arguments and the list's items", apply),
    calling("map", "f list list ...", "the results of `f`, up to the shortest list", |call| traverse(call, Map, Value::Null, &call.args[1..])),
    calling("for-each", "f list list ...", "calls `f` on the items", |call| traverse(call, ForEach, Value::Null, &call.args[1..])),
    calling("filter", "f list", "the items that `f` accepts", |call| traverse(call, Filter, Value::Null, &call.args[1..])),
    calling("reduce", "f default list", "folds `(f item sum)` from the first item", reduce),
    calling("fold-left", "f sum list list ...", "folds `(f sum item)` from the left", |call| traverse(call, FoldSumFirst, call[1], &call.args[2..])),
    calling("foldl", "f sum list list ...", "folds `(f item sum)` from the left", |call| traverse(call, FoldSumLast, call[1], &call.args[2..])),
    calling("fold-right foldr", "f sum list list ...", "folds `(f item sum)` from the right", fold_right),
    calling("member", "x list [same?]", "like `memv`, by `equal?` or `same?`", |call| find(call, MemberOrAssoc::Member)),
    calling("assoc", "x list [same?]", "like `assv`, by `equal?` or `same?`", |call| find(call, MemberOrAssoc::Association)),
    direct("identity", "x", "its argument", |call| Ok(call[0])),
    direct("procedure?", "x", "whether it can be called", |call| Ok(call.runtime.heap.is_procedure(call[0]).into())),
    direct("promise", "thunk", "", |call| Ok(call.runtime.heap.new_promise(call[0]))),
    calling("force", "x", "a promise's value, computed once", |call| force(call, call[0])),
    direct("stream-car", "stream", "the first item", |call| stream_promise(call).and_then(|_| follow(call, "a"))),
    calling("stream-cdr", "stream", "the rest, forced", |call| stream_promise(call).and_then(|promise| force(call, promise))),
    direct("stream-pair?", "x", "whether it is a pair with a promise for its cdr", |call| Ok(stream_promise(call).is_ok().into())),
];

/// What a walk along lists makes of its calls' results.
#[derive(Clone, Copy)]
enum Traversal {
    Map,
    Filter,
    ForEach,
    FoldSumFirst,
    FoldSumLast,
    Find(MemberOrAssoc),
}

impl Traversal {
    /// Asks for the call on the next items, or ends if a list has run out. The arguments are what is left of
    /// each list, the procedure, and then the results in reverse, the sum, or what is looked for.
    fn proceed(self, call: &mut Call) -> ReplyResult {
        let (lists, &[procedure, so_far]) = call.args.split_last_chunk().expect("it holds these");
        if !lists.iter().all(|list| matches!(list, Value::Pair(_))) {
            return Ok(Reply::Done(match self {
                Map | Filter => reversed_prefix(call, so_far, usize::MAX)?,
                FoldSumFirst | FoldSumLast => so_far,
                ForEach => Value::Void,
                Find(_) => Value::False,
            }));
        }
        let mut parts = vec![procedure];
        parts.extend(lists.iter().map(|&list| call.runtime.heap.contents(list)[0]));
        match self {
            FoldSumFirst => parts.insert(1, so_far),
            FoldSumLast => parts.push(so_far),
            Find(kind) => parts = vec![procedure, so_far, kind.candidate(call, lists[0])?.0],
            _ => {}
        }
        let reply = call.pause(&parts, call.args, move |call, result| self.receive(call, result));
        Ok(match self {
            Map | Filter => reply.with_private_lists(lists_and_results),
            _ => reply.with_private_lists(unfinished_lists),
        })
    }

    fn receive(self, call: &mut Call, result: Value) -> ReplyResult {
        if !matches!(self, ForEach) {
            call.single(result)?;
        }
        let mut next: SmallVec<[Value; 4]> = call.args.into();
        let (lists, [_, so_far]) = next.split_last_chunk_mut().expect("it holds these");
        let heap = &mut call.runtime.heap;
        match self {
            Map => *so_far = heap.new_list(&[result], *so_far),
            Filter if result.is_true() => {
                *so_far = heap.new_list(&[heap.contents(lists[0])[0]], *so_far)
            }
            FoldSumFirst | FoldSumLast => *so_far = result,
            Find(kind) if result.is_true() => {
                return Ok(Reply::Done(kind.candidate(call, lists[0])?.1));
            }
            _ => {}
        }
        for list in lists {
            *list = call.runtime.heap.contents(*list)[1];
        }
        self.proceed(&mut call.with(&next))
    }
}

fn unfinished_lists(name: &'static str, held: &[Value]) -> Vec<(Value, HeldListRole)> {
    held[..held.len() - 2].iter().map(|&list| (list, HeldListRole::Unfinished(name))).collect()
}

fn lists_and_results(name: &'static str, held: &[Value]) -> Vec<(Value, HeldListRole)> {
    let results = (held[held.len() - 1], HeldListRole::Results(name));
    [unfinished_lists(name, held), vec![results]].concat()
}

/// The length of the shortest list, after checking that all are lists.
fn shortest(call: &mut Call, lists: &[Value]) -> Result<usize, Fault> {
    lists.iter().try_fold(usize::MAX, |least, &list| Ok(least.min(length(call, list)?)))
}

/// Checks that all are lists, of which any but one may be circular.
fn check_lists(call: &mut Call, lists: &[Value]) -> Result<(), Fault> {
    let mut circular = 0;
    for &list in lists {
        let walk = ListWalk::to_end(call.runtime, list)?;
        circular += usize::from(walk.is_in_a_cycle());
        if !walk.is_in_a_cycle() || circular == lists.len() {
            walk.finish(call)?;
        }
    }
    Ok(())
}

fn traverse(call: &mut Call, how: Traversal, start: Value, lists: &[Value]) -> ReplyResult {
    let procedure = call.procedure(if let Find(_) = how { call[2] } else { call[0] })?;
    match how {
        Map | ForEach => check_lists(call, lists)?,
        _ => _ = shortest(call, lists)?,
    }
    how.proceed(&mut call.with(&[lists, &[procedure, start]].concat()))
}

fn fold_right(call: &mut Call) -> ReplyResult {
    let length = shortest(call, &call.args[2..])?;
    let reversed = call.args[2..].iter().map(|&list| reversed_prefix(call, list, length));
    let lists: Vec<Value> = reversed.try_collect()?;
    traverse(call, FoldSumLast, call[1], &lists)
}

fn reduce(call: &mut Call) -> ReplyResult {
    let [first, rest] = match call[2] {
        Value::Pair(pair) => call.runtime.heap.pair(pair),
        other => [call[1], other],
    };
    traverse(call, FoldSumLast, first, &[rest])
}

fn find(call: &mut Call, kind: MemberOrAssoc) -> ReplyResult {
    if call.args.len() == 2 {
        return search(call, kind, |runtime, a, b| runtime.equal(a, b)).map(Reply::Done);
    }
    traverse(call, Find(kind), call[0], &call.args[1..2])
}

fn apply(call: &mut Call) -> ReplyResult {
    let mut parts = call.args[..call.args.len() - 1].to_vec();
    parts.extend(call.list(call[call.args.len() - 1])?);
    call.spend((8 + parts.len() as u64) * ITEM_WORK)?;
    call.make_room(2 * size_of_val(parts.as_slice()))?;
    Ok(Reply::tail_call(parts))
}

fn force(call: &mut Call, value: Value) -> ReplyResult {
    let Value::Promise(promise) = value else { return Ok(Reply::Done(value)) };
    match call.runtime.heap.promise(promise) {
        Promise::Forced(value) => Ok(Reply::Done(value)),
        Promise::Failed(exception) => Err(call.runtime.raise_value(exception)),
        Promise::Running(_) => Err(needs_itself(call)),
        Promise::Waiting(code) => {
            if !call.runtime.program().language.dialect().has_reentrant_promises() {
                *call.runtime.heap.promise_mut(promise) = Promise::Running(code);
            }
            Ok(run_promise(call, promise, &[code]))
        }
    }
}

/// Calls `parts`, which gives a promise its value.
pub fn run_promise(call: &Call, promise: Handle, parts: &[Value]) -> Reply {
    let reply = call.pause(parts, &[Value::Promise(promise)], move |call, result| {
        // The code may have forced its own promise, and then that first value stands.
        let state = call.runtime.heap.promise_mut(promise);
        let value = if let Promise::Forced(first) = *state { first } else { result };
        *state = Promise::Forced(value);
        Ok(Reply::Done(value))
    });
    reply.on_exception(OnException::Remember(promise))
}

pub fn needs_itself(call: &mut Call) -> Fault {
    call.runtime.raise_in_our_words("a promise is forced, and needs its own value".to_owned())
}

fn stream_promise(call: &Call) -> ValueResult {
    match (call[0], call.runtime.heap.contents(call[0])) {
        (Value::Pair(_), &[_, promise @ Value::Promise(_)]) => Ok(promise),
        _ => Err(call.wrong("a stream that is not empty", call[0])),
    }
}
