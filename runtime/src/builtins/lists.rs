//! The built-ins on pairs and lists.

use crate::builtin_interface::{
    Call, ListWalk, StoredOperands, ValueResult, constant, direct, new_list,
};
use crate::{Builtin, Fault, ITEM_WORK, Runtime, Value};

macro_rules! table {
    ([$($entry:expr,)*] $($path:literal)*) => {
        pub static TABLE: &[Builtin] = &[
            $($entry,)*
            $(direct(concat!("c", $path, "r"), "pair", "`car` and `cdr` composed", |call| follow(call, $path)),)*
        ];
    };
}

table! {
    [
        direct("cons", "x y", "a new pair", |call| Ok(Value::Pair(call.runtime.heap.new_pair(call[0], call[1])))).storing(StoredOperands::Parts),
        direct("car", "pair", "the first part", |call| follow(call, "a")).reads(),
        direct("cdr", "pair", "the second part", |call| follow(call, "d")).reads(),
        direct("first", "list", "the first item", |call| follow(call, "a")),
        direct("second", "list", "the second item", |call| follow(call, "ad")),
        direct("third", "list", "the third item", |call| follow(call, "add")),
        direct("rest", "list", "all but the first item", |call| follow(call, "d")),
        direct("list", "x ...", "a new list", |call| call.list_of(call.args)).storing(StoredOperands::Items),
        direct("length", "list", "the number of items", |call| Ok(Value::Int(length(call, call[0])? as i64))),
        direct("append", "list ...", "the lists joined; the last is shared", append),
        direct("reverse", "list", "a new list, in the opposite order", |call| reversed_prefix(call, call[0], usize::MAX)),
        direct("list-ref", "list k", "the item at `k`, from 0", |call| tail(call).and_then(|rest| Ok(call.car_and_cdr(rest)?[0]))),
        direct("list-tail", "list k", "the list without its first `k` items", tail),
        direct("null? empty? stream-null?", "x", "whether it is the empty list", |call| Ok((call[0] == Value::Null).into())),
        direct("pair?", "x", "whether it is a pair", |call| Ok(matches!(call[0], Value::Pair(_)).into())),
        direct("list?", "x", "whether it is a proper list", |call| Ok(ListWalk::to_end(call.runtime, call[0])?.ended_properly().into())),
        direct("memq memv", "x list", "the tail that starts with `x` by `eqv?`, or `#f`", |call| search(call, MemberOrAssoc::Member, |runtime, a, b| Ok(runtime.eqv(a, b)))),
        direct("assq assv", "x list", "the pair whose car is `x` by `eqv?`, or `#f`", |call| search(call, MemberOrAssoc::Association, |runtime, a, b| Ok(runtime.eqv(a, b)))),
        constant("nil null empty the-empty-stream", "the empty list", Value::Null),
    ]
    "aa" "ad" "da" "dd" "aaa" "aad" "ada" "add" "daa" "dad" "dda" "ddd"
    "aaaa" "aaad" "aada" "aadd" "adaa" "adad" "adda" "addd" "daaa" "daad" "dada" "dadd" "ddaa" "ddad" "ddda" "dddd"
}

/// Takes the car for each `a` and the cdr for each `d`, from the right.
#[inline]
pub fn follow(call: &mut Call, path: &str) -> ValueResult {
    path.bytes().rev().try_fold(call[0], |value, letter| {
        Ok(call.car_and_cdr(value)?[usize::from(letter == b'd')])
    })
}

fn append(call: &mut Call) -> ValueResult {
    let Some((&last, lists)) = call.args.split_last() else { return Ok(Value::Null) };
    lists.iter().rev().try_fold(last, |rest, &list| {
        let items = call.list(list)?;
        new_list(call.runtime, &items, rest)
    })
}

pub fn length(call: &mut Call, list: Value) -> Result<usize, Fault> {
    ListWalk::to_end(call.runtime, list)?.finish(call)
}

pub fn reversed_prefix(call: &mut Call, list: Value, length: usize) -> ValueResult {
    let mut items = call.list(list)?;
    items.truncate(length);
    items.reverse();
    call.list_of(&items)
}

fn tail(call: &mut Call) -> ValueResult {
    (0..call.count(call[1])?).try_fold(call[0], |rest, _| {
        call.spend(ITEM_WORK / 2)?;
        let Value::Pair(pair) = rest else { return Err(call.wrong("a longer list", call[0])) };
        Ok(call.runtime.heap.pair(pair)[1])
    })
}

#[derive(Clone, Copy)]
pub enum MemberOrAssoc {
    Member,
    Association,
}

impl MemberOrAssoc {
    /// For one pair of the list, the key to compare and the result if it matches.
    pub fn candidate(self, call: &Call, rest: Value) -> Result<(Value, Value), Fault> {
        let item = call.car_and_cdr(rest)?[0];
        match self {
            MemberOrAssoc::Member => Ok((item, rest)),
            MemberOrAssoc::Association => Ok((call.car_and_cdr(item)?[0], item)),
        }
    }
}

type Sameness = fn(&mut Runtime<'_>, Value, Value) -> Result<bool, Fault>;

pub fn search(call: &mut Call, kind: MemberOrAssoc, same: Sameness) -> ValueResult {
    let mut walk = ListWalk::new(call[1]);
    while let Some(pair) = walk.next(call.runtime)? {
        let (key, result) = kind.candidate(call, Value::Pair(pair))?;
        if same(call.runtime, call[0], key)? {
            return Ok(result);
        }
    }
    walk.finish(call).map(|_| Value::False)
}
