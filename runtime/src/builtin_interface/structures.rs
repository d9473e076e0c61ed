//! The procedures that declarations define. Each is a built-in, so that a call of one is a single step.

use std::iter::successors;
use std::sync::{LazyLock, Mutex, PoisonError};

use evaldiff_prose::prose;
use evaldiff_syntax::Tag;
use evaldiff_syntax::descriptor::{OperationKind, Structure, StructurePrintStyle};
use rustc_hash::FxHashMap;

use super::{Call, Implementation, StoredOperands, ValueResult};
use crate::{Builtin, Effect, Problem, Runtime, Value};

/// Like its description, each is stored once, for the life of the process.
static PROCEDURES: LazyLock<Mutex<FxHashMap<Tag, &'static Builtin>>> =
    LazyLock::new(Mutex::default);

impl Builtin {
    /// The procedure that a tag describes, if it describes one.
    pub(crate) fn described_by(tag: Tag) -> Option<&'static Builtin> {
        let operation = tag.operation()?;
        let arity = operation.role.arity();
        let (effect, storing) = match operation.role {
            OperationKind::Make(_) => (Effect::None, StoredOperands::Parts),
            OperationKind::Get(_) => (Effect::Reads, StoredOperands::Nothing),
            OperationKind::Set(at) => (Effect::Mutates, StoredOperands::Part(at as u32)),
            OperationKind::Test | OperationKind::Vet(_) => (Effect::None, StoredOperands::Nothing),
        };
        let named =
            Builtin::new(operation.name.as_str(), "", "", Implementation::Declared(operation));
        let builtin = Builtin { least: arity, most: arity, effect, storing, ..named };
        let mut procedures = PROCEDURES.lock().unwrap_or_else(PoisonError::into_inner);
        Some(*procedures.entry(tag).or_insert_with(|| Box::leak(Box::new(builtin))))
    }

    pub fn is_declared(&self) -> bool {
        matches!(self.code, Implementation::Declared(_))
    }
}

fn structure(tag: Tag) -> &'static Structure {
    tag.structure().expect("an operation and a pattern are of a structure")
}

pub fn perform(call: &mut Call, tag: Tag, role: &OperationKind) -> ValueResult {
    let Structure { name, fields, look, .. } = structure(tag);
    match *role {
        OperationKind::Make(ref positions) => {
            call.spend(fields.len() as u64)?;
            let mut values = vec![Value::False; fields.len()];
            positions.iter().zip(call.args.iter()).for_each(|(&at, &value)| values[at] = value);
            if *look != StructurePrintStyle::List {
                return Ok(call.runtime.heap.new_block(tag, &values));
            }
            values.insert(0, Value::Symbol(*name));
            call.list_of(&values)
        }
        OperationKind::Test => Ok(is_instance(call.runtime, call[0], tag).into()),
        OperationKind::Vet(_) if call[1].is_true() => Ok(call[0]),
        OperationKind::Vet(at) => {
            let (given, field) = (call.runtime.brief(call[0]), fields[at]);
            let message = prose!(
                "`{name}` is given `{given}`, which the predicate of its field `{field}` refuses"
            );
            Err(Problem::Type(message).into())
        }
        OperationKind::Get(at) | OperationKind::Set(at) => match call[0] {
            Value::Block(block) if is_instance(call.runtime, call[0], tag) => {
                let field = &mut call.runtime.heap.vector_mut(block)[1 + at];
                let Some(&new) = call.args.get(1) else { return Ok(*field) };
                *field = new;
                Ok(Value::Void)
            }
            other => Err(call.wrong(&format!("a structure of the type {name}"), other)),
        },
    }
}

pub fn is_instance(runtime: &Runtime<'_>, value: Value, tag: Tag) -> bool {
    let wanted = structure(tag);
    if wanted.look == StructurePrintStyle::List {
        return match (value, runtime.heap.contents(value)) {
            (Value::Pair(_), [Value::Symbol(head), _]) => match wanted.parent {
                Some(_) => wanted.name == *head,
                None => wanted.variants.contains(head),
            },
            _ => false,
        };
    }
    let mut ancestry = successors(runtime.heap.tag(value), |tag| tag.structure()?.parent);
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
            let pairs = runtime.heap.tails(value).skip(1).take(count);
            pairs.filter_map(|pair| runtime.heap.contents(pair).first().copied()).collect()
        }
    };
    (fields.len() == count).then_some(fields)
}
