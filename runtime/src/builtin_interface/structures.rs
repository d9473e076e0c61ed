//! The procedures that declarations define. Each is a built-in, so that a call of one is a single step.

use std::sync::{LazyLock, Mutex, PoisonError};

use evaldiff_prose::prose;
use evaldiff_syntax::Tag;
use evaldiff_syntax::descriptor::{OperationKind, PrintStyle, Structure};
use rustc_hash::FxHashMap;

use super::{Args, Implementation, StoredOperands, ValueResult, new_list};
use crate::{Builtin, Effect, Problem, Runtime, Value};

/// Like its description, each is stored once, for the life of the process.
static PROCEDURES: LazyLock<Mutex<FxHashMap<Tag, &'static Builtin>>> =
    LazyLock::new(Mutex::default);

impl Builtin {
    /// The procedure that a tag describes, if it describes one.
    pub(crate) fn described_by(tag: Tag) -> Option<&'static Builtin> {
        let operation = tag.operation()?;
        let arity = operation.role.arity();
        let effect = match operation.role {
            OperationKind::Get(_) => Effect::Reads,
            OperationKind::Set(_) => Effect::Mutates,
            OperationKind::Make(_) | OperationKind::Test | OperationKind::Vet(_) => Effect::None,
        };
        let storing = match operation.role {
            OperationKind::Make(_) => StoredOperands::Parts,
            OperationKind::Set(position) => StoredOperands::Part(position as u32),
            _ => StoredOperands::Nothing,
        };
        let builtin =
            Builtin::new(operation.name.as_str(), "", "", Implementation::Declared(operation))
                .storing(storing);
        let new =
            || &*Box::leak(Box::new(Builtin { least: arity, most: arity, effect, ..builtin }));
        Some(
            *PROCEDURES
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(tag)
                .or_insert_with(new),
        )
    }

    pub fn is_declared(&self) -> bool {
        matches!(self.action, Implementation::Declared(_))
    }
}

fn structure(tag: Tag) -> &'static Structure {
    tag.structure().expect("an operation and a pattern are of a structure")
}

pub fn perform(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    tag: Tag,
    role: &OperationKind,
) -> ValueResult {
    let Structure { name, fields, look, .. } = structure(tag);
    match *role {
        OperationKind::Make(ref positions) => {
            runtime.spend(fields.len() as u64)?;
            let mut values = vec![Value::False; fields.len()];
            positions.iter().zip(args.iter()).for_each(|(&at, &value)| values[at] = value);
            if *look != PrintStyle::List {
                return Ok(runtime.heap.new_block(tag, &values));
            }
            values.insert(0, Value::Symbol(*name));
            new_list(runtime, &values, Value::Null)
        }
        OperationKind::Test => Ok(is_instance(runtime, args[0], tag).into()),
        OperationKind::Vet(_) if args[1].is_true() => Ok(args[0]),
        OperationKind::Vet(at) => {
            let (given, field) = (runtime.brief(args[0]), fields[at]);
            Err(Problem::Type(prose!(
                "`{name}` is given `{given}`, which the predicate of its field `{field}` refuses"
            ))
            .into())
        }
        OperationKind::Get(at) | OperationKind::Set(at) => match args[0] {
            Value::Block(block) if is_instance(runtime, args[0], tag) => {
                let field = &mut runtime.heap.vector_mut(block)[1 + at];
                Ok(args.get(1).map_or(*field, |&new| {
                    *field = new;
                    Value::Void
                }))
            }
            other => Err(args.wrong(runtime, &format!("a structure of the type {name}"), other)),
        },
    }
}

pub fn is_instance(runtime: &Runtime<'_>, value: Value, tag: Tag) -> bool {
    let wanted = structure(tag);
    if wanted.look == PrintStyle::List {
        let (Value::Pair(_), &[Value::Symbol(head), _]) = (value, runtime.heap.contents(value))
        else {
            return false;
        };
        return if wanted.parent.is_some() {
            wanted.name == head
        } else {
            wanted.variants.contains(&head)
        };
    }
    let mut ancestry =
        std::iter::successors(runtime.heap.tag(value), |tag| tag.structure()?.parent);
    ancestry.any(|ancestor| {
        runtime.count_work(1);
        ancestor == tag
    })
}

/// The fields, if the value is of this type.
pub fn fields_of(runtime: &Runtime<'_>, value: Value, tag: Tag) -> Option<Vec<Value>> {
    let count = structure(tag).fields.len();
    let fields: Vec<Value> = match value {
        _ if !is_instance(runtime, value, tag) => return None,
        Value::Block(_) => runtime.heap.contents(value)[..count].to_vec(),
        _ => {
            let next = |&list: &Value| runtime.heap.contents(list).get(1).copied();
            let pairs = std::iter::successors(Some(value), next).skip(1).take(count);
            pairs.filter_map(|pair| runtime.heap.contents(pair).first().copied()).collect()
        }
    };
    (fields.len() == count).then_some(fields)
}
