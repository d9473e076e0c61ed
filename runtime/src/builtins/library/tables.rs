//! The built-ins on Racket's hash tables.

use AcceptedTables::{Any, Immutable, Mutable};
use KeyEquality::{Eq, Equal, Eqv};
use evaldiff_prose::prose;
use evaldiff_syntax::descriptor::{HashTableKind, KeyEquality};
use itertools::Itertools;

use crate::builtin_interface::{
    Call, ReplyResult, ValueResult, calling, direct, mutator, new_list,
};
use crate::builtins::mapping::{FinishFn, StopCondition};
use crate::data::table::NodeOwnership;
use crate::{Builtin, Fault, Problem, Reply, Value};

/// The tables that a built-in takes.
#[derive(Clone, Copy)]
enum AcceptedTables {
    Mutable,
    Immutable,
    Any,
}

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("make-hash", "[pairs]", "a new mutable table, whose keys are compared as its name says", |call| of_pairs(call, HashTableKind { keys: Equal, is_mutable: true })),
    direct("make-hasheqv", "[pairs]", "a new mutable table, whose keys are compared as its name says", |call| of_pairs(call, HashTableKind { keys: Eqv, is_mutable: true })),
    direct("make-hasheq", "[pairs]", "a new mutable table, whose keys are compared as its name says", |call| of_pairs(call, HashTableKind { keys: Eq, is_mutable: true })),
    direct("make-immutable-hash", "[pairs]", "an immutable table", |call| of_pairs(call, HashTableKind { keys: Equal, is_mutable: false })),
    direct("make-immutable-hasheq", "[pairs]", "an immutable table", |call| of_pairs(call, HashTableKind { keys: Eq, is_mutable: false })),
    direct("hash", "x ...", "an immutable table, of keys and values in turn", |call| of_alternating(call, Equal)),
    direct("hasheq", "x ...", "an immutable table, of keys and values in turn", |call| of_alternating(call, Eq)),
    direct("hash?", "x", "whether it is a table", |call| Ok(call.runtime.heap.table(call[0]).is_some().into())),
    calling("hash-ref", "table key [default]", "the key's value, or else `default`, which is called if it can be", |call| look_up(call, call.args.get(2).copied())).reads(),
    direct("hash-has-key?", "table key", "whether the key is there", |call| kind(call, Any).and_then(|_| Ok(call.runtime.value_at(call[0], call[1], 0)?.is_some().into()))),
    direct("hash-count", "table", "the number of keys", |call| Ok(Value::Int(count(call)? as i64))),
    direct("hash-empty?", "table", "whether there are none", |call| Ok((count(call)? == 0).into())),
    mutator("hash-set!", "table key x", "gives the key that value", |call| changed(call, Mutable)),
    mutator("hash-remove!", "table key", "takes the key out", |call| changed(call, Mutable)),
    direct("hash-set", "table key x", "an immutable table in which the key has that value", |call| changed(call, Immutable)),
    direct("hash-remove", "table key", "an immutable table without the key", |call| changed(call, Immutable)),
    calling("hash-update!", "table key f [default]", "`hash-set!` or `hash-set`, with `f` of what `hash-ref` gives", |call| update(call, Mutable)),
    calling("hash-update", "table key f [default]", "`hash-set!` or `hash-set`, with `f` of what `hash-ref` gives", |call| update(call, Immutable)),
    calling("hash-ref!", "table key default", "`hash-ref`, which also stores a default that it gives", look_up_or_store),
    direct("hash-copy", "table", "a mutable copy", mutable_copy),
    direct("hash-keys", "table", "a list of them, oldest first", |call| columns(call).and_then(|both| call.list_of(&both[0]))),
    direct("hash-values", "table", "a list of them, oldest first", |call| columns(call).and_then(|both| call.list_of(&both[1]))),
    direct("hash->list", "table", "a list of pairs, oldest first", |call| as_pairs(call).and_then(|pairs| call.list_of(&pairs))),
    calling("hash-map", "table f", "the results of `f` on each key and its value", |call| over(call, |call, mapped| call.list_of(&mapped.results))),
    calling("hash-for-each", "table f", "calls `f` on each key and its value", |call| over(call, |_, _| Ok(Value::Void))),
];

fn kind(call: &Call, takes: AcceptedTables) -> Result<HashTableKind, Fault> {
    let table = call.runtime.heap.table(call[0]);
    let (expected, table) = match takes {
        Mutable => ("a mutable hash table", table.filter(|it| it.is_mutable)),
        Immutable => ("an immutable hash table", table.filter(|it| !it.is_mutable)),
        Any => ("a hash table", table),
    };
    table.ok_or_else(|| call.wrong(expected, call[0]))
}

fn count(call: &Call) -> Result<usize, Fault> {
    kind(call, Any).map(|_| call.runtime.heap.entry_count(call[0]))
}

/// The keys and the values, oldest first.
fn columns(call: &mut Call) -> Result<Vec<Vec<Value>>, Fault> {
    kind(call, Any)?;
    let entries = call.runtime.oldest_first(call[0])?;
    Ok((0..2).map(|part| entries.iter().map(|entry| entry[part]).collect()).collect())
}

fn as_pairs(call: &mut Call) -> Result<Vec<Value>, Fault> {
    kind(call, Any)?;
    let entries = call.runtime.oldest_first(call[0])?;
    entries.into_iter().map(|[key, value]| new_list(call.runtime, &[key], value)).collect()
}

fn of_pairs(call: &mut Call, kind: HashTableKind) -> ValueResult {
    let pairs = call.list(call.optional(0, Value::Null))?;
    let entries: Vec<_> = pairs.iter().map(|&it| call.car_and_cdr(it)).try_collect()?;
    call.runtime.table_of(kind, &entries)
}

fn of_alternating(call: &mut Call, keys: KeyEquality) -> ValueResult {
    let (entries, []) = call.args.as_chunks() else {
        let message = prose!("`{}` is given a key without a value", call.name());
        return Err(Problem::Arity(message).into());
    };
    call.runtime.table_of(HashTableKind { keys, is_mutable: false }, entries)
}

fn mutable_copy(call: &mut Call) -> ValueResult {
    let (kind, entries) = (kind(call, Any)?, call.runtime.oldest_first(call[0])?);
    call.runtime.table_of(HashTableKind { is_mutable: true, ..kind }, &entries)
}

/// Gives the key the value that follows it, or takes the key out if none does.
fn changed(call: &mut Call, takes: AcceptedTables) -> ValueResult {
    let (table, sharing) = match (kind(call, takes)?.is_mutable, call[0]) {
        (false, Value::Block(old)) => (call.runtime.heap.next_version(old), NodeOwnership::Shared),
        (_, table) => (table, NodeOwnership::Own),
    };
    match call.args.get(2) {
        Some(&value) => call.runtime.set_entry(table, [call[1], value], sharing)?,
        None => call.runtime.remove_entry(table, call[1], sharing)?,
    }
    Ok(if sharing == NodeOwnership::Own { Value::Void } else { table })
}

fn look_up(call: &mut Call, default: Option<Value>) -> ReplyResult {
    kind(call, Any)?;
    match (call.runtime.value_at(call[0], call[1], 0)?, default) {
        (Some(value), _) => Ok(Reply::Done(value)),
        (None, Some(thunk)) if call.runtime.heap.is_procedure(thunk) => {
            Ok(Reply::tail_call([thunk]))
        }
        (None, Some(default)) => Ok(Reply::Done(default)),
        (None, None) => Err(call.wrong("a key that the table has", call[1])),
    }
}

/// The change is a call of the mutator itself, which a model without mutation can then refuse.
fn storing(call: &Call, value: Value, setter: &str) -> [Value; 4] {
    [call.usual(setter), call[0], call[1], value]
}

fn update(call: &mut Call, takes: AcceptedTables) -> ReplyResult {
    let setter = if kind(call, takes)?.is_mutable { "hash-set!" } else { "hash-set" };
    let look_up = [&[call.usual("hash-ref")], &call.args[..2], &call.args[3..]].concat();
    Ok(call.pause(&look_up, call.args, move |call, old| {
        let store = move |call: &mut Call, new| Ok(Reply::tail_call(storing(call, new, setter)));
        Ok(call.pause(&[call[2], old], call.args, store))
    }))
}

fn look_up_or_store(call: &mut Call) -> ReplyResult {
    kind(call, Mutable)?;
    if call.runtime.value_at(call[0], call[1], 0)?.is_some() {
        return look_up(call, None);
    }
    let look_up = [&[call.usual("hash-ref")], call.args].concat();
    Ok(call.pause(&look_up, call.args, |call, value| {
        let store = storing(call, value, "hash-set!");
        Ok(call.pause(&store, &[value], |call, _| Ok(Reply::Done(call[0]))))
    }))
}

fn over(call: &mut Call, finish: FinishFn) -> ReplyResult {
    let columns = columns(call)?;
    call.procedure_of(call[1], 2)?;
    call.map_rows(call[1], columns, StopCondition::End, finish)
}
