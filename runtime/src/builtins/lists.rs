//! The built-ins on pairs and lists.

use crate::builtin_interface::{
    Args, ListWalk, StoredOperands, ValueResult, constant, direct, new_list,
};
use crate::{Builtin, Effect, Fault, ITEM_WORK, Runtime, Value};

macro_rules! table {
    ([$($entry:expr,)*] $($path:literal)*) => {
        pub(super) static TABLE: &[Builtin] = &[
            $($entry,)*
            $(direct(concat!("c", $path, "r"), "pair", "`car` and `cdr` composed", |rt, args| follow(rt, args, $path)),)*
        ];
    };
}

table! {
    [
        direct("cons", "x y", "a new pair", |rt, args| Ok(Value::Pair(rt.heap.new_pair(args[0], args[1])))).storing(StoredOperands::Parts),
        direct("car", "pair", "the first part", |rt, args| follow(rt, args, "a")).that(Effect::Reads),
        direct("cdr", "pair", "the second part", |rt, args| follow(rt, args, "d")).that(Effect::Reads),
        direct("first", "list", "the first item", |rt, args| follow(rt, args, "a")),
        direct("second", "list", "the second item", |rt, args| follow(rt, args, "ad")),
        direct("third", "list", "the third item", |rt, args| follow(rt, args, "add")),
        direct("rest", "list", "all but the first item", |rt, args| follow(rt, args, "d")),
        direct("list", "x ...", "a new list", |rt, args| new_list(rt, &args, Value::Null)).storing(StoredOperands::Items),
        direct("length", "list", "the number of items", length),
        direct("append", "list ...", "the lists joined; the last is shared", append),
        direct("reverse", "list", "a new list, in the opposite order", reverse),
        direct("list-ref", "list k", "the item at `k`, from 0", |rt, args| tail(rt, args).and_then(|rest| Ok(rt.heap.pair(args.pair(rt, rest)?)[0]))),
        direct("list-tail", "list k", "the list without its first `k` items", tail),
        direct("null? empty? stream-null?", "x", "whether it is the empty list", |_, args| Ok((args[0] == Value::Null).into())),
        direct("pair?", "x", "whether it is a pair", |_, args| Ok(matches!(args[0], Value::Pair(_)).into())),
        direct("list?", "x", "whether it is a proper list", is_list),
        direct("memq memv", "x list", "the tail that starts with `x` by `eqv?`, or `#f`", |rt, args| search(rt, args, Search::Member, eqv)),
        direct("assq assv", "x list", "the pair whose car is `x` by `eqv?`, or `#f`", |rt, args| search(rt, args, Search::Association, eqv)),
        constant("nil null empty the-empty-stream", "the empty list", Value::Null),
    ]
    "aa" "ad" "da" "dd" "aaa" "aad" "ada" "add" "daa" "dad" "dda" "ddd"
    "aaaa" "aaad" "aada" "aadd" "adaa" "adad" "adda" "addd" "daaa" "daad" "dada" "dadd" "ddaa" "ddad" "ddda" "dddd"
}

/// Takes the car for each `a` and the cdr for each `d`, from the right.
#[inline]
pub(super) fn follow(runtime: &mut Runtime<'_>, args: Args<'_>, path: &str) -> ValueResult {
    path.bytes().rev().try_fold(args[0], |value, letter| {
        Ok(runtime.heap.pair(args.pair(runtime, value)?)[usize::from(letter == b'd')])
    })
}

fn length(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let mut walk = ListWalk::new(args[0]);
    walk.skip_to_end(runtime)?;
    walk.finish(runtime, args)?;
    Ok(Value::Int(walk.length as i64))
}

fn is_list(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let mut walk = ListWalk::new(args[0]);
    walk.skip_to_end(runtime)?;
    Ok(walk.ended_properly().into())
}

fn append(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let Some((&last, lists)) = args.split_last() else { return Ok(Value::Null) };
    lists.iter().rev().try_fold(last, |rest, &list| {
        let items = args.list(runtime, list)?;
        new_list(runtime, &items, rest)
    })
}

fn reverse(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let mut items = args.list(runtime, args[0])?;
    items.reverse();
    new_list(runtime, &items, Value::Null)
}

fn tail(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    (0..args.count(runtime, args[1])?).try_fold(args[0], |rest, _| {
        runtime.spend(ITEM_WORK / 2)?;
        let Value::Pair(pair) = rest else {
            return Err(args.wrong(runtime, "a longer list", args[0]));
        };
        Ok(runtime.heap.pair(pair)[1])
    })
}

#[derive(Clone, Copy)]
pub(super) enum Search {
    Member,
    Association,
}

impl Search {
    /// For one pair of the list, the key to compare and the result if it matches.
    pub fn candidate(
        self,
        runtime: &Runtime<'_>,
        args: Args<'_>,
        rest: Value,
    ) -> Result<(Value, Value), Fault> {
        let item = runtime.heap.pair(args.pair(runtime, rest)?)[0];
        match self {
            Search::Member => Ok((item, rest)),
            Search::Association => Ok((runtime.heap.pair(args.pair(runtime, item)?)[0], item)),
        }
    }
}

type Sameness = fn(&mut Runtime<'_>, Value, Value) -> Result<bool, Fault>;

fn eqv(runtime: &mut Runtime<'_>, a: Value, b: Value) -> Result<bool, Fault> {
    Ok(runtime.eqv(a, b))
}

pub(super) fn search(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    kind: Search,
    same: Sameness,
) -> ValueResult {
    let mut walk = ListWalk::new(args[1]);
    while let Some(pair) = walk.next(runtime)? {
        let (key, result) = kind.candidate(runtime, args, Value::Pair(pair))?;
        if same(runtime, args[0], key)? {
            return Ok(result);
        }
    }
    walk.finish(runtime, args).map(|()| Value::False)
}
