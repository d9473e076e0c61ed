//! OCaml's arrays. One is a vector, so diagrams and models treat the two alike.

use TraversalKind::{Exists, FoldLeft, FoldRight, ForAll, Init, Iter, Iteri, Map, Mapi};
use evaldiff_syntax::MlForm;

use super::compare::{ComparisonKind, are_equal};
use super::lists::items;
use super::values::raise;
use crate::builtin_interface::{
    Call, ReplyResult, ValueResult, as_count, calling, direct, mutator,
};
use crate::builtins::data::new_vector;
use crate::{Builtin, Fault, Reply, Value};

/// `Sys.max_array_length` on a 64-bit machine.
const MAX_LENGTH: i64 = (1 << 54) - 1;

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct(MlForm::Array.name(), "x ...", "", |call| array_of(call, call.args.to_vec())),
    direct("Array.length", "array", "the number of items", |call| length(call, call[0]).map(|it| Value::Int(it as i64))),
    direct("Array.get", "array k", "the item at `k`, also written `a.(k)`", |call| range(call, call[0], [call[1], ONE], OUT_OF_BOUNDS).map(|at| call.runtime.heap.contents(call[0])[at.start])).reads(),
    mutator("Array.set", "array k x", "changes it, also written `a.(k) <- x`", |call| range(call, call[0], [call[1], ONE], OUT_OF_BOUNDS).map(|at| store(call, call[0], at.start, &[call[2]]))),
    direct("Array.make", "n x", "an array whose items are all `x`", |call| make(call, call[0], call[1])),
    direct("Array.make_matrix", "rows columns x", "an array of such arrays, each a new one", make_matrix),
    direct("Array.of_list", "list", "the same items in the other kind of sequence", |call| items(call, call[0]).and_then(|all| array_of(call, all))),
    direct("Array.to_list", "array", "the same items in the other kind of sequence", |call| all_of(call, call[0]).and_then(|all| call.list_of(&all))).reads(),
    direct("Array.copy", "array", "a new array of its items", |call| all_of(call, call[0]).and_then(|all| array_of(call, all))).reads(),
    direct("Array.append", "array array", "the two joined", |call| { let both = [all_of(call, call[0])?, all_of(call, call[1])?].concat(); array_of(call, both) }).reads(),
    direct("Array.sub", "array start n", "a new array of that part", |call| part(call, "Array.sub").and_then(|all| array_of(call, all))).reads(),
    direct("Array.mem", "x array", "whether it is an item", is_member).reads(),
    mutator("Array.fill", "array start n x", "sets each item of that part to `x`", |call| part(call, "Array.fill").and_then(|old| Ok(store(call, call[0], call.int(call[1])? as usize, &vec![call[3]; old.len()])))),
    mutator("Array.blit", "from start to start n", "copies `n` items", blit),
    calling("Array.init", "n f", "`f` of each number below `n`", init),
    calling("Array.iter", "f array", "as in OCaml", |call| start(call, Iter)),
    calling("Array.iteri", "f array", "as in OCaml", |call| start(call, Iteri)),
    calling("Array.map", "f array", "as in OCaml", |call| start(call, Map)),
    calling("Array.mapi", "f array", "as in OCaml", |call| start(call, Mapi)),
    calling("Array.exists", "f array", "as in OCaml", |call| start(call, Exists)),
    calling("Array.for_all", "f array", "as in OCaml", |call| start(call, ForAll)),
    calling("Array.fold_left", "f sum array", "folds `f sum item` from the left", |call| start(call, FoldLeft)),
    calling("Array.fold_right", "f array sum", "folds `f item sum` from the right", |call| start(call, FoldRight)),
];

const ONE: Value = Value::Int(1);
const OUT_OF_BOUNDS: &str = "index out of bounds";

fn array_of(call: &mut Call, all: Vec<Value>) -> ValueResult {
    new_vector(call, all.len(), || all)
}

fn length(call: &Call, array: Value) -> Result<usize, Fault> {
    call.require(matches!(array, Value::Vector(_)), "an array", array)?;
    Ok(call.runtime.heap.contents(array).len())
}

fn all_of(call: &mut Call, array: Value) -> Result<Vec<Value>, Fault> {
    call.spend(length(call, array)? as u64)?;
    Ok(call.runtime.heap.contents(array).to_vec())
}

/// The positions from a start and for a count. If they are not all in the array, `Invalid_argument` has the complaint.
fn range(
    call: &mut Call,
    array: Value,
    [start, count]: [Value; 2],
    complaint: &str,
) -> Result<std::ops::Range<usize>, Fault> {
    let (length, start, count) = (length(call, array)? as i64, call.int(start)?, call.int(count)?);
    if start < 0 || count < 0 || start > length - count {
        return Err(raise(call, "Invalid_argument", Some(complaint)));
    }
    call.spend(count as u64)?;
    Ok(start as usize..(start + count) as usize)
}

/// The items that the first three operands mark out.
fn part(call: &mut Call, complaint: &str) -> Result<Vec<Value>, Fault> {
    let positions = range(call, call[0], [call[1], call[2]], complaint)?;
    Ok(call.runtime.heap.contents(call[0])[positions].to_vec())
}

fn store(call: &mut Call, array: Value, start: usize, new: &[Value]) -> Value {
    if let Value::Vector(vector) = array {
        call.runtime.heap.vector_mut(vector)[start..start + new.len()].copy_from_slice(new);
    }
    Value::Void
}

fn blit(call: &mut Call) -> ValueResult {
    let from = range(call, call[0], [call[1], call[4]], "Array.blit")?;
    let to = range(call, call[2], [call[3], call[4]], "Array.blit")?;
    let copied = call.runtime.heap.contents(call[0])[from].to_vec();
    Ok(store(call, call[2], to.start, &copied))
}

fn new_length(call: &mut Call, count: Value, complaint: &str) -> Result<usize, Fault> {
    let count = Some(call.int(count)?).filter(|&it| it <= MAX_LENGTH).and_then(as_count);
    count.ok_or_else(|| raise(call, "Invalid_argument", Some(complaint)))
}

fn make(call: &mut Call, count: Value, item: Value) -> ValueResult {
    let count = new_length(call, count, "Array.make")?;
    new_vector(call, count, || vec![item; count])
}

fn make_matrix(call: &mut Call) -> ValueResult {
    if call.int(call[1])? < 0 {
        return Err(raise(call, "Invalid_argument", Some("Array.make_matrix")));
    }
    let matrix = make(call, call[0], Value::Void)?;
    for position in 0..length(call, matrix)? {
        call.spend(crate::ITEM_WORK)?;
        let row = make(call, call[1], call[2])?;
        store(call, matrix, position, &[row]);
    }
    Ok(matrix)
}

fn is_member(call: &mut Call) -> ValueResult {
    for item in all_of(call, call[1])? {
        if are_equal(call, item, call[0], ComparisonKind::Total)? {
            return Ok(Value::True);
        }
    }
    Ok(Value::False)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TraversalKind {
    Init,
    Iter,
    Iteri,
    Map,
    Mapi,
    Exists,
    ForAll,
    FoldLeft,
    FoldRight,
}

/// How far a walk along an array has come. Each item is read only in its turn, since the function may change it.
#[derive(Clone, Copy)]
struct ArrayTraversal {
    kind: TraversalKind,
    done: usize,
    length: usize,
}

fn start(call: &mut Call, kind: TraversalKind) -> ReplyResult {
    let [array, kept] = match kind {
        FoldLeft => [call[2], call[1]],
        FoldRight => [call[1], call[2]],
        _ => [call[1], Value::Null],
    };
    ArrayTraversal { kind, done: 0, length: length(call, array)? }
        .proceed(call, [call[0], array, kept])
}

fn init(call: &mut Call) -> ReplyResult {
    let length = new_length(call, call[0], "Array.init")?;
    call.make_room(length.saturating_mul(3 * size_of::<Value>()))?;
    ArrayTraversal { kind: Init, done: 0, length }
        .proceed(call, [call[1], Value::Void, Value::Null])
}

impl ArrayTraversal {
    /// `kept` is a fold's sum, or a list of the results in reverse.
    fn proceed(self, call: &mut Call, held: [Value; 3]) -> ReplyResult {
        let [function, array, kept] = held;
        if self.done == self.length {
            return self.finish(call, kept).map(Reply::Done);
        }
        let position = if self.kind == FoldRight { self.length - 1 - self.done } else { self.done };
        let item = || call.runtime.heap.contents(array)[position];
        let receive = move |call: &mut Call, result| self.receive(call, result);
        let apply_to = |first: Value| call.pause(&[function, first], &held, receive);
        Ok(match self.kind {
            Init => apply_to(Value::Int(position as i64)),
            Iteri | Mapi => apply_to(Value::Int(position as i64)).and_then_to(item()),
            FoldLeft => apply_to(kept).and_then_to(item()),
            FoldRight => apply_to(item()).and_then_to(kept),
            _ => apply_to(item()),
        })
    }

    fn receive(self, call: &mut Call, result: Value) -> ReplyResult {
        let kept = match self.kind {
            Init | Map | Mapi => call.runtime.heap.new_list(&[result], call[2]),
            Exists | ForAll if call.truth(result)? == (self.kind == Exists) => {
                return Ok(Reply::Done(result));
            }
            _ => result,
        };
        Self { done: self.done + 1, ..self }.proceed(call, [call[0], call[1], kept])
    }

    fn finish(self, call: &mut Call, kept: Value) -> ValueResult {
        match self.kind {
            Iter | Iteri => Ok(Value::Void),
            FoldLeft | FoldRight => Ok(kept),
            Exists | ForAll => Ok((self.kind == ForAll).into()),
            Init | Map | Mapi => {
                let results = items(call, kept)?;
                array_of(call, results.into_iter().rev().collect())
            }
        }
    }
}
