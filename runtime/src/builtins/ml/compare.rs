//! OCaml's structural comparison. As there, it does not end on two cycles that are alike.

use std::cmp::Ordering;

use ComparisonKind::{Operator, Total};
use ComparisonResult::{Ambiguous, Ordered, Unlike, Unordered};
use evaldiff_prose::prose;
use evaldiff_syntax::Tag;

use super::data::{is_ambiguous, needs_types};
use super::values::raise;
use crate::builtin_interface::{Call, direct};
use crate::builtins::arithmetic;
use crate::runtime::exceeded;
use crate::{Builtin, Fault, ITEM_WORK, Problem, Promise, Resource, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("=", "a b", "whether their contents are the same, or not", |call| Ok(are_equal(call, call[0], call[1], Operator)?.into())),
    direct("<>", "a b", "whether their contents are the same, or not", |call| Ok((!are_equal(call, call[0], call[1], Operator)?).into())),
    direct("==", "a b", "whether they are one object, or not", |call| Ok(are_one_object(call).into())),
    direct("!=", "a b", "whether they are one object, or not", |call| Ok((!are_one_object(call)).into())),
    direct("<", "a b", "their order, by contents", |call| holds(call, Ordering::is_lt).map(Value::from)),
    direct(">", "a b", "their order, by contents", |call| holds(call, Ordering::is_gt).map(Value::from)),
    direct("<=", "a b", "their order, by contents", |call| holds(call, Ordering::is_le).map(Value::from)),
    direct(">=", "a b", "their order, by contents", |call| holds(call, Ordering::is_ge).map(Value::from)),
    direct("min", "a b", "the lesser, or the greater", |call| Ok(call.args[usize::from(!holds(call, Ordering::is_le)?)])),
    direct("max", "a b", "the lesser, or the greater", |call| Ok(call.args[usize::from(!holds(call, Ordering::is_ge)?)])),
    direct("compare", "a b", "-1, 0 or 1", |call| Ok(Value::Int(order(call, Total)?.map_or(0, |ordering| ordering as i64)))),
    direct("not", "b", "its opposite", |call| Ok((!call.truth(call[0])?).into())),
    direct("&&", "a b", "as a function, which takes both", |call| Ok((call.truth(call[0])? & call.truth(call[1])?).into())),
    direct("||", "a b", "as a function, which takes both", |call| Ok((call.truth(call[0])? | call.truth(call[1])?).into())),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ComparisonKind {
    /// As `=` and `<` do: they look inside everything, and NaN is unordered.
    Operator,
    /// As `compare` does: an object is equal to itself at once, and NaN is the least float.
    Total,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ComparisonResult {
    Ordered(Ordering),
    /// One is NaN.
    Unordered,
    /// They differ, and their order depends on which of two types this part has.
    Ambiguous(Value),
    /// These two parts differ and have no order, as with two functions, or an int and a string.
    Unlike(Value, Value),
}

const EQUAL: ComparisonResult = Ordered(Ordering::Equal);

/// OCaml has only one empty array.
fn are_one_object(call: &mut Call) -> bool {
    let is_empty =
        |it: &Value| matches!(it, Value::Vector(_)) && call.runtime.heap.contents(*it).is_empty();
    call.args.iter().all(is_empty) || call.runtime.eqv(call[0], call[1])
}

pub fn are_equal(call: &mut Call, a: Value, b: Value, how: ComparisonKind) -> Result<bool, Fault> {
    Ok(compare_deeply(call, a, b, how)? == EQUAL)
}

fn order(call: &mut Call, how: ComparisonKind) -> Result<Option<Ordering>, Fault> {
    match compare_deeply(call, call[0], call[1], how)? {
        Ordered(ordering) => Ok(Some(ordering)),
        Unordered => Ok(None),
        Ambiguous(value) => Err(needs_types(call.runtime, value)),
        Unlike(a, b) => {
            let (name, a, b) = (call.name(), call.runtime.brief(a), call.runtime.brief(b));
            Err(Problem::Type(prose!("`{name}` finds no order between {a} and {b}")).into())
        }
    }
}

fn holds(call: &mut Call, test: fn(Ordering) -> bool) -> Result<bool, Fault> {
    Ok(order(call, Operator)?.is_some_and(test))
}

fn compare_deeply(
    call: &mut Call,
    a: Value,
    b: Value,
    how: ComparisonKind,
) -> Result<ComparisonResult, Fault> {
    if let (Value::Int(a), Value::Int(b)) = (a, b) {
        return Ok(Ordered(a.cmp(&b)));
    }
    let (mut pending, mut count) = (vec![(a, b)], 0_u64);
    // Brent's method: to meet a pair again while still inside it is to go round for ever.
    let mut landmark = None;
    let mut ambiguous_record = None;
    while let Some(pair) = pending.pop() {
        call.spend(ITEM_WORK)?;
        call.make_room(size_of_val(pending.as_slice()))?;
        landmark.take_if(|&mut (_, depth)| pending.len() < depth);
        let before = pending.len();
        let result = compare_shallowly(call, pair, how, &mut pending)?;
        let ambiguous = [pair.0, pair.1].into_iter().find(|&it| is_ambiguous(call.runtime, it));
        let is_record = call.runtime.heap.tag(pair.0).and_then(Tag::record).is_some();
        ambiguous_record = ambiguous_record.or(ambiguous.filter(|_| is_record));
        if result != EQUAL {
            return match (result, ambiguous) {
                // These may well be of one type, and equal.
                (Unlike(..), Some(value)) => Err(needs_types(call.runtime, value)),
                _ => Ok(ambiguous.or(ambiguous_record).map_or(result, Ambiguous)),
            };
        } else if pending.len() == before {
            continue;
        } else if landmark.is_some_and(|(seen, _)| seen == pair) {
            return Err(exceeded(Resource::Cycle, 0));
        }
        count += 1;
        if landmark.is_none() || count.is_power_of_two() {
            landmark = Some((pair, before));
        }
    }
    Ok(EQUAL)
}

/// Compares all but their fields, which it leaves on `pending`.
fn compare_shallowly(
    call: &mut Call,
    (a, b): (Value, Value),
    how: ComparisonKind,
    pending: &mut Vec<(Value, Value)>,
) -> Result<ComparisonResult, Fault> {
    let heap = &call.runtime.heap;
    let is_code = |value: Value| match value {
        Value::Promise(promise) => !matches!(heap.promise(promise), Promise::Forced(_)),
        _ => heap.is_procedure(value),
    };
    if is_code(a) || is_code(b) {
        if how == Operator || !call.runtime.eqv(a, b) {
            call.runtime.ml.function_comparisons += 1;
            if call.runtime.ml.refuses_functions {
                return Err(raise(call, "Invalid_argument", Some("compare: functional value")));
            }
            if how == Total || !call.runtime.eqv(a, b) {
                return Ok(Unlike(a, b));
            }
        }
        return Ok(EQUAL);
    }
    let ordering = match (a, b) {
        _ if how == Total && a == b => return Ok(EQUAL),
        (Value::Float(x), Value::Float(y)) => {
            let (x, y) = (f64::from_bits(x), f64::from_bits(y));
            let by_nan = (how == Total).then(|| y.is_nan().cmp(&x.is_nan()));
            return Ok(x.partial_cmp(&y).or(by_nan).map_or(Unordered, Ordered));
        }
        (Value::Int(_) | Value::Exact(_), Value::Int(_) | Value::Exact(_)) => {
            let numbers = heap.number(a).zip(heap.number(b));
            numbers.map_or(Ok(None), |(a, b)| arithmetic::compare(call.runtime, &a, &b))?
        }
        (Value::String(a), Value::String(b)) => {
            let (ordering, work) = (heap.string(a).cmp(heap.string(b)), heap.string(a).len() / 16);
            call.spend(work as u64)?;
            Some(ordering)
        }
        (Value::Char(a), Value::Char(b)) => Some(a.cmp(&b)),
        (Value::True | Value::False, Value::True | Value::False) => {
            Some(a.is_true().cmp(&b.is_true()))
        }
        (Value::Null | Value::Pair(_), Value::Null | Value::Pair(_)) => {
            Some((a != Value::Null).cmp(&(b != Value::Null)))
        }
        (Value::Promise(a), Value::Promise(b)) => {
            pending.push((heap.promise(a).held(), heap.promise(b).held()));
            Some(Ordering::Equal)
        }
        (Value::Box(_), Value::Box(_)) => Some(Ordering::Equal),
        (Value::Vector(a), Value::Vector(b)) => {
            Some(heap.vector(a).len().cmp(&heap.vector(b).len()))
        }
        _ => match heap.tag(a).zip(heap.tag(b)) {
            Some(tags) => by_tag(tags)
                .filter(|it| it.is_ne() || heap.contents(a).len() == heap.contents(b).len()),
            None => (a == b).then_some(Ordering::Equal),
        },
    };
    let fields = call.runtime.heap.contents(a).iter().zip(call.runtime.heap.contents(b));
    pending.extend(fields.map(|(&a, &b)| (a, b)).rev());
    Ok(ordering.map_or(Unlike(a, b), Ordered))
}

/// A constructor without an argument comes before any that has one.
fn by_tag((a, b): (Tag, Tag)) -> Option<Ordering> {
    let (Some(a), Some(b)) = (a.constructor(), b.constructor()) else {
        return (a == b).then_some(Ordering::Equal);
    };
    let [left, right] = [a, b].map(|it| (it.has_argument, it.rank, it.name.as_str()));
    Some(if a.is_same_as(b) { Ordering::Equal } else { left.cmp(&right) })
}
