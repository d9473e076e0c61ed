//! The built-ins on Racket's hash tables.

use evaldiff_prose::prose;
use evaldiff_syntax::descriptor::{KeyEquality, Table};

use crate::builtin_interface::{
    Args, ReplyResult, ValueResult, calling, direct, list_of, mutator, new_list,
};
use crate::builtins::sweep::{FinishFn, StopCondition};
use crate::data::table::Sharing;
use crate::{Builtin, Effect, Fault, Problem, Reply, Runtime, Value};

/// The tables that a built-in takes.
#[derive(Clone, Copy)]
enum AcceptedTables {
    Mutable,
    Immutable,
    Any,
}

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("make-hash", "[pairs]", "a new mutable table, whose keys are compared as its name says", |rt, args| of_pairs(rt, args, Table { keys: KeyEquality::Equal, is_mutable: true })),
    direct("make-hasheqv", "[pairs]", "a new mutable table, whose keys are compared as its name says", |rt, args| of_pairs(rt, args, Table { keys: KeyEquality::Eqv, is_mutable: true })),
    direct("make-hasheq", "[pairs]", "a new mutable table, whose keys are compared as its name says", |rt, args| of_pairs(rt, args, Table { keys: KeyEquality::Eq, is_mutable: true })),
    direct("make-immutable-hash", "[pairs]", "an immutable table", |rt, args| of_pairs(rt, args, Table { keys: KeyEquality::Equal, is_mutable: false })),
    direct("make-immutable-hasheq", "[pairs]", "an immutable table", |rt, args| of_pairs(rt, args, Table { keys: KeyEquality::Eq, is_mutable: false })),
    direct("hash", "x ...", "an immutable table, of keys and values in turn", |rt, args| of_alternating(rt, args, KeyEquality::Equal)),
    direct("hasheq", "x ...", "an immutable table, of keys and values in turn", |rt, args| of_alternating(rt, args, KeyEquality::Eq)),
    direct("hash?", "x", "whether it is a table", |rt, args| Ok(rt.heap.table(args[0]).is_some().into())),
    calling("hash-ref", "table key [default]", "the key's value, or else `default`, which is called if it can be", |rt, args| look_up(rt, args, args.get(2).copied())).that(Effect::Reads),
    direct("hash-has-key?", "table key", "whether the key is there", |rt, args| kind(rt, args, AcceptedTables::Any).and_then(|_| Ok(rt.value_at(args[0], args[1], 0)?.is_some().into()))),
    direct("hash-count", "table", "the number of keys", |rt, args| Ok(Value::Int(count(rt, args)? as i64))),
    direct("hash-empty?", "table", "whether there are none", |rt, args| Ok((count(rt, args)? == 0).into())),
    mutator("hash-set!", "table key x", "gives the key that value", |rt, args| changed(rt, args, AcceptedTables::Mutable)),
    mutator("hash-remove!", "table key", "takes the key out", |rt, args| changed(rt, args, AcceptedTables::Mutable)),
    direct("hash-set", "table key x", "an immutable table in which the key has that value", |rt, args| changed(rt, args, AcceptedTables::Immutable)),
    direct("hash-remove", "table key", "an immutable table without the key", |rt, args| changed(rt, args, AcceptedTables::Immutable)),
    calling("hash-update!", "table key f [default]", "`hash-set!` or `hash-set`, with `f` of what `hash-ref` gives", |rt, args| update(rt, args, AcceptedTables::Mutable)),
    calling("hash-update", "table key f [default]", "`hash-set!` or `hash-set`, with `f` of what `hash-ref` gives", |rt, args| update(rt, args, AcceptedTables::Immutable)),
    calling("hash-ref!", "table key default", "`hash-ref`, which also stores a default that it gives", look_up_or_store),
    direct("hash-copy", "table", "a mutable copy", mutable_copy),
    direct("hash-keys", "table", "a list of them, oldest first", |rt, args| columns(rt, args).and_then(|both| list_of(rt, &both[0]))),
    direct("hash-values", "table", "a list of them, oldest first", |rt, args| columns(rt, args).and_then(|both| list_of(rt, &both[1]))),
    direct("hash->list", "table", "a list of pairs, oldest first", |rt, args| as_pairs(rt, args).and_then(|pairs| list_of(rt, &pairs))),
    calling("hash-map", "table f", "the results of `f` on each key and its value", |rt, args| over(rt, args, |rt, _, swept| list_of(rt, &swept.results))),
    calling("hash-for-each", "table f", "calls `f` on each key and its value", |rt, args| over(rt, args, |_, _, _| Ok(Value::Void))),
];

fn kind(runtime: &Runtime<'_>, args: Args<'_>, takes: AcceptedTables) -> Result<Table, Fault> {
    let table = runtime.heap.table(args[0]);
    let (expected, table) = match takes {
        AcceptedTables::Mutable => ("a mutable hash table", table.filter(|it| it.is_mutable)),
        AcceptedTables::Immutable => ("an immutable hash table", table.filter(|it| !it.is_mutable)),
        AcceptedTables::Any => ("a hash table", table),
    };
    table.ok_or_else(|| args.wrong(runtime, expected, args[0]))
}

fn count(runtime: &Runtime<'_>, args: Args<'_>) -> Result<usize, Fault> {
    kind(runtime, args, AcceptedTables::Any).map(|_| runtime.heap.entry_count(args[0]))
}

/// The keys and the values, oldest first.
fn columns(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Vec<Vec<Value>>, Fault> {
    kind(runtime, args, AcceptedTables::Any)?;
    let entries = runtime.oldest_first(args[0])?;
    Ok((0..2).map(|part| entries.iter().map(|entry| entry[part]).collect()).collect())
}

fn as_pairs(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Vec<Value>, Fault> {
    let both = columns(runtime, args)?;
    both[0].iter().zip(&both[1]).map(|(&key, &value)| new_list(runtime, &[key], value)).collect()
}

fn of_pairs(runtime: &mut Runtime<'_>, args: Args<'_>, kind: Table) -> ValueResult {
    let pairs = args.list(runtime, args.first().copied().unwrap_or(Value::Null))?;
    let entries =
        pairs.iter().map(|&it| args.pair(runtime, it).map(|pair| runtime.heap.pair(pair)));
    let entries = entries.collect::<Result<Vec<_>, _>>()?;
    runtime.table_of(kind, &entries)
}

fn of_alternating(runtime: &mut Runtime<'_>, args: Args<'_>, keys: KeyEquality) -> ValueResult {
    match args.as_chunks() {
        (entries, []) => runtime.table_of(Table { keys, is_mutable: false }, entries),
        _ => {
            Err(Problem::Arity(prose!("`{}` is given a key without a value", args.builtin.name()))
                .into())
        }
    }
}

fn mutable_copy(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (kind, entries) =
        (kind(runtime, args, AcceptedTables::Any)?, runtime.oldest_first(args[0])?);
    runtime.table_of(Table { is_mutable: true, ..kind }, &entries)
}

/// Gives the key the value that follows it, or takes the key out if none does.
fn changed(runtime: &mut Runtime<'_>, args: Args<'_>, takes: AcceptedTables) -> ValueResult {
    let (table, sharing) = match (kind(runtime, args, takes)?.is_mutable, args[0]) {
        (false, Value::Block(old)) => (runtime.heap.next_version(old), Sharing::Shared),
        (_, table) => (table, Sharing::Own),
    };
    match args.get(2) {
        Some(&value) => runtime.set_entry(table, args[1], value, sharing)?,
        None => runtime.remove_entry(table, args[1], sharing)?,
    }
    Ok(if sharing == Sharing::Own { Value::Void } else { table })
}

fn look_up(runtime: &mut Runtime<'_>, args: Args<'_>, default: Option<Value>) -> ReplyResult {
    kind(runtime, args, AcceptedTables::Any)?;
    match (runtime.value_at(args[0], args[1], 0)?, default) {
        (Some(value), _) => Ok(Reply::Done(value)),
        (None, Some(thunk)) if runtime.heap.is_procedure(thunk) => Ok(Reply::tail_call([thunk])),
        (None, Some(default)) => Ok(Reply::Done(default)),
        (None, None) => Err(args.wrong(runtime, "a key that the table has", args[1])),
    }
}

/// The change is a call of the mutator itself, which a model without mutation can then refuse.
fn storing(
    runtime: &Runtime<'_>,
    table: Value,
    key: Value,
    value: Value,
    setter: &'static str,
) -> Vec<Value> {
    vec![Value::Builtin(runtime.builtins.usual(setter)), table, key, value]
}

fn update(runtime: &mut Runtime<'_>, args: Args<'_>, takes: AcceptedTables) -> ReplyResult {
    kind(runtime, args, takes)?;
    let look_up =
        [&[Value::Builtin(runtime.builtins.usual("hash-ref"))], &args[..2], &args[3..]].concat();
    Ok(args.call_then(&look_up, &args, |_, args, old| {
        Ok(args.call_then(&[args[2], old], &args, |runtime, args, new| {
            let setter = if kind(runtime, args, AcceptedTables::Any)?.is_mutable {
                "hash-set!"
            } else {
                "hash-set"
            };
            Ok(Reply::tail_call(storing(runtime, args[0], args[1], new, setter)))
        }))
    }))
}

fn look_up_or_store(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    kind(runtime, args, AcceptedTables::Mutable)?;
    if runtime.value_at(args[0], args[1], 0)?.is_some() {
        return look_up(runtime, args, None);
    }
    let look_up = [&[Value::Builtin(runtime.builtins.usual("hash-ref"))], &args[..]].concat();
    Ok(args.call_then(&look_up, &args, |runtime, args, value| {
        Ok(args.call_then(
            &storing(runtime, args[0], args[1], value, "hash-set!"),
            &[value],
            |_, held, _| Ok(Reply::Done(held[0])),
        ))
    }))
}

fn over(runtime: &mut Runtime<'_>, args: Args<'_>, finish: FinishFn) -> ReplyResult {
    let columns = columns(runtime, args)?;
    args.procedure_of(runtime, args[1], 2)?;
    args.sweep(runtime, args[1], columns, StopCondition::End, finish)
}
