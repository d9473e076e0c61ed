//! OCaml's structural comparison. As there, it does not end on two cycles that are alike.

use std::cmp::Ordering;

use evaldiff_prose::prose;
use evaldiff_syntax::{Descriptor, Tag};

use super::data::{is_ambiguous, needs_types};
use super::values::raise;
use crate::builtin_interface::{Args, ValueResult, direct};
use crate::builtins::arithmetic;
use crate::runtime::exceeded;
use crate::{Builtin, Fault, ITEM_WORK, Problem, Promise, Resource, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("=", "a b", "whether their contents are the same, or not", |rt, args| Ok(are_equal(rt, args[0], args[1], ComparisonKind::Operator)?.into())),
    direct("<>", "a b", "whether their contents are the same, or not", |rt, args| Ok((!are_equal(rt, args[0], args[1], ComparisonKind::Operator)?).into())),
    direct("==", "a b", "whether they are one object, or not", |rt, args| Ok(rt.eqv(args[0], args[1]).into())),
    direct("!=", "a b", "whether they are one object, or not", |rt, args| Ok((!rt.eqv(args[0], args[1])).into())),
    direct("<", "a b", "their order, by contents", |rt, args| holds(rt, args, Ordering::is_lt).map(Value::from)),
    direct(">", "a b", "their order, by contents", |rt, args| holds(rt, args, Ordering::is_gt).map(Value::from)),
    direct("<=", "a b", "their order, by contents", |rt, args| holds(rt, args, Ordering::is_le).map(Value::from)),
    direct(">=", "a b", "their order, by contents", |rt, args| holds(rt, args, Ordering::is_ge).map(Value::from)),
    direct("min", "a b", "the lesser, or the greater", |rt, args| Ok(args[usize::from(!holds(rt, args, Ordering::is_le)?)])),
    direct("max", "a b", "the lesser, or the greater", |rt, args| Ok(args[usize::from(!holds(rt, args, Ordering::is_ge)?)])),
    direct("compare", "a b", "-1, 0 or 1", compare),
    direct("not", "b", "its opposite", |rt, args| Ok((!args.truth(rt, args[0])?).into())),
    direct("&&", "a b", "as a function, which takes both", |rt, args| Ok((args.truth(rt, args[0])? & args.truth(rt, args[1])?).into())),
    direct("||", "a b", "as a function, which takes both", |rt, args| Ok((args.truth(rt, args[0])? | args.truth(rt, args[1])?).into())),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ComparisonKind {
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

const EQUAL: ComparisonResult = ComparisonResult::Ordered(Ordering::Equal);

pub(super) fn are_equal(
    rt: &mut Runtime<'_>,
    a: Value,
    b: Value,
    how: ComparisonKind,
) -> Result<bool, Fault> {
    Ok(relate(rt, a, b, how)? == EQUAL)
}

fn order(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    how: ComparisonKind,
) -> Result<Option<Ordering>, Fault> {
    match relate(runtime, args[0], args[1], how)? {
        ComparisonResult::Ordered(ordering) => Ok(Some(ordering)),
        ComparisonResult::Unordered => Ok(None),
        ComparisonResult::Ambiguous(value) => Err(needs_types(runtime, value)),
        ComparisonResult::Unlike(a, b) => {
            let (name, a, b) = (args.builtin.name(), runtime.brief(a), runtime.brief(b));
            Err(Problem::Type(prose!("`{name}` finds no order between {a} and {b}")).into())
        }
    }
}

fn holds(rt: &mut Runtime<'_>, args: Args<'_>, test: fn(Ordering) -> bool) -> Result<bool, Fault> {
    Ok(order(rt, args, ComparisonKind::Operator)?.is_some_and(test))
}

fn compare(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    Ok(Value::Int(
        order(runtime, args, ComparisonKind::Total)?.map_or(0, |ordering| ordering as i64),
    ))
}

fn relate(
    runtime: &mut Runtime<'_>,
    a: Value,
    b: Value,
    how: ComparisonKind,
) -> Result<ComparisonResult, Fault> {
    if let (Value::Int(a), Value::Int(b)) = (a, b) {
        return Ok(ComparisonResult::Ordered(a.cmp(&b)));
    }
    let (mut pending, mut count) = (vec![(a, b)], 0_u64);
    // Brent's method: to meet a couple again while still inside it is to go round for ever.
    let mut landmark = None;
    let mut ambiguous_record = None;
    while let Some(couple) = pending.pop() {
        runtime.spend(ITEM_WORK)?;
        runtime.make_room(size_of_val(pending.as_slice()))?;
        landmark.take_if(|&mut (_, depth)| pending.len() < depth);
        let before = pending.len();
        let relation = relate_tops(runtime, couple, how, &mut pending)?;
        let ambiguous = [couple.0, couple.1].into_iter().find(|&it| is_ambiguous(runtime, it));
        let is_record = runtime.heap.tag(couple.0).and_then(Tag::record).is_some();
        ambiguous_record = ambiguous_record.or(ambiguous.filter(|_| is_record));
        if relation != EQUAL {
            return match (relation, ambiguous) {
                // These may well be of one type, and equal.
                (ComparisonResult::Unlike(..), Some(value)) => Err(needs_types(runtime, value)),
                _ => {
                    Ok(ambiguous.or(ambiguous_record).map_or(relation, ComparisonResult::Ambiguous))
                }
            };
        } else if pending.len() == before {
            continue;
        } else if landmark.is_some_and(|(seen, _)| seen == couple) {
            return Err(exceeded(Resource::Cycle, 0));
        }
        count += 1;
        if landmark.is_none() || count.is_power_of_two() {
            landmark = Some((couple, before));
        }
    }
    Ok(EQUAL)
}

/// Compares all but their fields, which it leaves on `pending`.
fn relate_tops(
    runtime: &mut Runtime<'_>,
    (a, b): (Value, Value),
    how: ComparisonKind,
    pending: &mut Vec<(Value, Value)>,
) -> Result<ComparisonResult, Fault> {
    let heap = &runtime.heap;
    let is_code = |value: Value| match value {
        Value::Promise(promise) => !matches!(heap.promise(promise), Promise::Forced(_)),
        _ => value.is_procedure() || heap.tag(value) == Some(Tag::PARTIAL),
    };
    if is_code(a) || is_code(b) {
        if how == ComparisonKind::Operator || !runtime.eqv(a, b) {
            runtime.ml.function_comparisons += 1;
            if runtime.ml.refuses_functions {
                return Err(raise(runtime, "Invalid_argument", Some("compare: functional value")));
            }
            if how == ComparisonKind::Total || !runtime.eqv(a, b) {
                return Ok(ComparisonResult::Unlike(a, b));
            }
        }
        return Ok(EQUAL);
    }
    let ordering = match (a, b) {
        _ if how == ComparisonKind::Total && a == b => return Ok(EQUAL),
        (Value::Float(x), Value::Float(y)) => {
            let (x, y) = (f64::from_bits(x), f64::from_bits(y));
            let by_nan = (how == ComparisonKind::Total).then(|| y.is_nan().cmp(&x.is_nan()));
            return Ok(x
                .partial_cmp(&y)
                .or(by_nan)
                .map_or(ComparisonResult::Unordered, ComparisonResult::Ordered));
        }
        (Value::Int(_) | Value::Exact(_), Value::Int(_) | Value::Exact(_)) => {
            let numbers = heap.number(a).zip(heap.number(b));
            numbers.map_or(Ok(None), |(a, b)| arithmetic::compare(runtime, &a, &b))?
        }
        (Value::String(a), Value::String(b)) => {
            let (ordering, work) = (heap.string(a).cmp(heap.string(b)), heap.string(a).len() / 16);
            runtime.spend(work as u64)?;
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
        _ => match heap.tag(a).zip(heap.tag(b)) {
            Some(tags) => by_tag(tags)
                .filter(|it| it.is_ne() || heap.contents(a).len() == heap.contents(b).len()),
            None => (a == b).then_some(Ordering::Equal),
        },
    };
    let fields = runtime.heap.contents(a).iter().zip(runtime.heap.contents(b));
    pending.extend(fields.map(|(&a, &b)| (a, b)).rev());
    Ok(ordering.map_or(ComparisonResult::Unlike(a, b), ComparisonResult::Ordered))
}

/// A constructor without an argument comes before any that has one.
fn by_tag((a, b): (Tag, Tag)) -> Option<Ordering> {
    match (a.get(), b.get()) {
        (Descriptor::Constructor(a), Descriptor::Constructor(b)) if a.is_same_as(*b) => {
            Some(Ordering::Equal)
        }
        (Descriptor::Constructor(a), Descriptor::Constructor(b)) => {
            let [a, b] = [a, b].map(|it| (it.has_argument, it.rank, it.name.as_str()));
            Some(a.cmp(&b))
        }
        _ => (a == b).then_some(Ordering::Equal),
    }
}
