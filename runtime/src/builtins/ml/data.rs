//! Tuples, constructors, records and references.

use evaldiff_prose::prose;
use evaldiff_syntax::{MlForm, Symbol, Tag};

use super::values::{field, position};
use crate::builtin_interface::{Call, ValueResult, direct, mutator};
use crate::{Builtin, Fault, Handle, Problem, Runtime, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("fst", "pair", "its first part, or its second", |call| Ok(call.tuple_of_two(call[0])?[0])),
    direct("snd", "pair", "its first part, or its second", |call| Ok(call.tuple_of_two(call[0])?[1])),
    direct("ref", "x", "a new reference", |call| Ok(Value::Box(call.runtime.heap.new_box(call[0])))),
    direct("!", "ref", "its contents", |call| reference(call).map(|found| call.runtime.heap.unbox(found))).reads(),
    mutator(":=", "ref x", "changes its contents", |call| reference(call).map(|found| assign(call, found, call[1]))),
    mutator("incr", "ref", "adds one to its contents, or takes one away", |call| step_reference(call, "succ")),
    mutator("decr", "ref", "adds one to its contents, or takes one away", |call| step_reference(call, "pred")),
    direct(MlForm::Tuple.name(), "x ...", "", |call| Ok(call.runtime.heap.new_block(Tag::TUPLE, call.args))),
    direct(MlForm::Matched.name(), "x ...", "", |call| Ok(call.runtime.heap.new_block(Tag::TUPLE, call.args))),
    direct(MlForm::Show.name(), "label x", "", |call| call.text(call[0]).and_then(|label| call.runtime.record_after(&label, call[1])).map(|()| Value::Void)),
    direct(MlForm::List.name(), "x ...", "", |call| call.list_of(call.args)),
    direct(MlForm::Construct.name(), "tag x", "", block),
    direct(MlForm::Record.name(), "tag x ...", "", block),
    direct(MlForm::With.name(), "tag record x ...", "", with),
    direct(MlForm::Field.name(), "tag record", "", |call| field(call.runtime, call[1], field_name(call))).reads(),
    mutator(MlForm::SetField.name(), "tag record x", "", set_field),
];

/// What the reader has put first among the operands of a special form.
fn tag(call: &Call) -> Tag {
    if let Value::Tag(tag) = call[0] { tag } else { unreachable!("a special form has its tag") }
}

fn field_name(call: &Call) -> Symbol {
    tag(call).field().expect("the tag of a selection is a field")
}

fn reference(call: &Call) -> Result<Handle, Fault> {
    if let Value::Box(it) = call[0] { Ok(it) } else { Err(call.wrong("a reference", call[0])) }
}

fn assign(call: &mut Call, reference: Handle, value: Value) -> Value {
    call.runtime.heap.set_box(reference, value);
    Value::Void
}

fn step_reference(call: &mut Call, step: &str) -> ValueResult {
    let found = reference(call)?;
    let old = call.runtime.heap.unbox(found);
    super::numbers::big_int(call, old)?;
    let new = call.runtime.builtins.usual(step).apply(call.runtime, &[old])?;
    Ok(assign(call, found, new))
}

fn block(call: &mut Call) -> ValueResult {
    Ok(call.runtime.heap.new_block(tag(call), &call.args[1..]))
}

pub fn is_ambiguous(runtime: &Runtime<'_>, value: Value) -> bool {
    runtime.heap.tag(value).is_some_and(Tag::is_ambiguous)
}

/// The refusal to guess which of two types an ambiguous value has.
pub fn needs_types(runtime: &Runtime<'_>, value: Value) -> Fault {
    let value = runtime.brief(value);
    Problem::Lacking(prose!(
        "`{value}` fits two of the declared types, and evaldiff does not infer which is meant; rename the parts of one"
    ))
    .into()
}

fn set_field(call: &mut Call) -> ValueResult {
    let name = field_name(call);
    let place = position(call.runtime, call[1], name)?;
    match (call[1], call.runtime.heap.tag(call[1]).and_then(Tag::record)) {
        (Value::Box(found), _) => call.runtime.heap.set_box(found, call[2]),
        (Value::Block(found), Some(record)) if record.fields[place].is_mutable => {
            call.runtime.heap.vector_mut(found)[1 + place] = call[2]
        }
        _ if is_ambiguous(call.runtime, call[1]) => return Err(needs_types(call.runtime, call[1])),
        _ => return Err(Problem::Type(prose!("the field `{name}` is not mutable")).into()),
    }
    Ok(Value::Void)
}

fn with(call: &mut Call) -> ValueResult {
    let mut fields = call.runtime.heap.contents(call[1]).to_vec();
    let changed = tag(call).record().into_iter().flat_map(|it| &it.fields);
    for (given, &value) in changed.zip(&call.args[2..]) {
        fields[position(call.runtime, call[1], given.name)?] = value;
    }
    let tag = call.runtime.heap.tag(call[1]).ok_or_else(|| call.wrong("a record", call[1]))?;
    Ok(call.runtime.heap.new_block(tag, &fields))
}
