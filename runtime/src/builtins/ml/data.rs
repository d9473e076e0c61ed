//! Tuples, constructors, records and references.

use evaldiff_prose::prose;
use evaldiff_syntax::{MlForm, Symbol, Tag};

use super::values::{field, position};
use crate::builtin_interface::{Args, ValueResult, direct, mutator, new_list};
use crate::{Builtin, Effect, Fault, Handle, Problem, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("fst", "pair", "its first part, or its second", |rt, args| Ok(args.couple(rt, args[0])?[0])),
    direct("snd", "pair", "its first part, or its second", |rt, args| Ok(args.couple(rt, args[0])?[1])),
    direct("ref", "x", "a new reference", |rt, args| Ok(Value::Box(rt.heap.new_box(args[0])))),
    direct("!", "ref", "its contents", |rt, args| reference(rt, args).map(|found| rt.heap.unbox(found))).that(Effect::Reads),
    mutator(":=", "ref x", "changes its contents", |rt, args| reference(rt, args).map(|found| assign(rt, found, args[1]))),
    mutator("incr", "ref", "adds one to its contents, or takes one away", |rt, args| count(rt, args, "succ")),
    mutator("decr", "ref", "adds one to its contents, or takes one away", |rt, args| count(rt, args, "pred")),
    direct(MlForm::Tuple.name(), "x ...", "", |rt, args| Ok(rt.heap.new_block(Tag::TUPLE, &args))),
    direct(MlForm::Matched.name(), "x ...", "", |rt, args| Ok(rt.heap.new_block(Tag::TUPLE, &args))),
    direct(MlForm::Show.name(), "label x", "", |rt, args| args.text(rt, args[0]).and_then(|label| rt.record_after(&label, args[1]))),
    direct(MlForm::List.name(), "x ...", "", |rt, args| new_list(rt, &args, Value::Null)),
    direct(MlForm::Construct.name(), "tag x", "", block),
    direct(MlForm::Record.name(), "tag x ...", "", block),
    direct(MlForm::With.name(), "tag record x ...", "", with),
    direct(MlForm::Field.name(), "tag record", "", |rt, args| field(rt, args[1], args.field())).that(Effect::Reads),
    mutator(MlForm::SetField.name(), "tag record x", "", set_field),
];

impl Args<'_> {
    /// What the reader has put first among the operands of a special form.
    pub(super) fn tag(self) -> Tag {
        if let Value::Tag(tag) = self[0] { tag } else { unreachable!("a special form has its tag") }
    }

    fn field(self) -> Symbol {
        self.tag().field().expect("the tag of a selection is a field")
    }
}

fn reference(runtime: &Runtime<'_>, args: Args<'_>) -> Result<Handle, Fault> {
    let Value::Box(found) = args[0] else {
        return Err(args.wrong(runtime, "a reference", args[0]));
    };
    Ok(found)
}

fn assign(runtime: &mut Runtime<'_>, reference: Handle, value: Value) -> Value {
    runtime.heap.set_box(reference, value);
    Value::Void
}

fn count(runtime: &mut Runtime<'_>, args: Args<'_>, step: &str) -> ValueResult {
    let found = reference(runtime, args)?;
    let old = runtime.heap.unbox(found);
    super::numbers::big(runtime, args, old)?;
    let new = runtime.builtins.usual(step).apply(runtime, &[old])?;
    Ok(assign(runtime, found, new))
}

fn block(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    Ok(runtime.heap.new_block(args.tag(), &args[1..]))
}

pub(super) fn is_ambiguous(runtime: &Runtime<'_>, value: Value) -> bool {
    runtime.heap.tag(value).is_some_and(Tag::is_ambiguous)
}

/// The refusal to guess which of two types an ambiguous value has.
pub(super) fn needs_types(runtime: &Runtime<'_>, value: Value) -> Fault {
    let value = runtime.brief(value);
    Problem::Lacking(prose!(
        "`{value}` fits two of the declared types, and evaldiff does not infer which is meant; rename the parts of one"
    ))
    .into()
}

fn set_field(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let name = args.field();
    let place = position(runtime, args[1], name)?;
    match (args[1], runtime.heap.tag(args[1]).and_then(Tag::record)) {
        (Value::Box(found), _) => runtime.heap.set_box(found, args[2]),
        (Value::Block(found), Some(record)) if record.fields[place].is_mutable => {
            runtime.heap.vector_mut(found)[1 + place] = args[2]
        }
        _ if is_ambiguous(runtime, args[1]) => return Err(needs_types(runtime, args[1])),
        _ => return Err(Problem::Type(prose!("the field `{name}` is not mutable")).into()),
    }
    Ok(Value::Void)
}

fn with(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let mut fields = runtime.heap.contents(args[1]).to_vec();
    for (given, &value) in args.tag().record().iter().flat_map(|it| &it.fields).zip(&args[2..]) {
        fields[position(runtime, args[1], given.name)?] = value;
    }
    let tag = runtime.heap.tag(args[1]).ok_or_else(|| args.wrong(runtime, "a record", args[1]))?;
    Ok(runtime.heap.new_block(tag, &fields))
}
