//! A wrong call, which a loose interpreter lets pass.
//!
//! Each one can be made again in a program of its own. So looseness excuses just the calls that the
//! interpreter is seen to let pass, and no other error.

use std::fmt;

use evaldiff_prose::named_enum;
use evaldiff_runtime::{Builtin, Runtime, Value};
use evaldiff_search::Feature;
use evaldiff_syntax::Lambda;

/// How deep into an operand its copy goes. Data may be cyclic.
const COPIED_DEPTH: usize = 5;

named_enum! {
    /// The kind of wrong call that an interpreter may be required to refuse.
    pub enum WrongCallKind {
        Arity = "arity",
        Types = "types",
    }
}

/// Those that generated programs use, or that stand in for them there.
pub fn is_probed_for_wrong_calls(builtin: &str) -> bool {
    Feature::named(builtin).is_some() || ["zero?", ">", "equal?"].contains(&builtin)
}

#[derive(Clone)]
pub enum WrongCall {
    Type(&'static str, Vec<Operand>),
    Arity(&'static str, Vec<Operand>, WrongCount),
    /// A call of a lambda with these parameters, on this many operands.
    Call(String, usize, WrongCount),
}

#[derive(Clone, Copy)]
pub enum WrongCount {
    TooFew,
    TooMany,
}

impl WrongCount {
    fn of(operands: usize, least: usize) -> WrongCount {
        if operands < least { WrongCount::TooFew } else { WrongCount::TooMany }
    }
}

/// A value's kind, in the plural, and an expression for one like it.
#[derive(Clone)]
pub struct Operand {
    kind: &'static str,
    text: String,
}

impl Operand {
    pub fn of(value: Value, runtime: &Runtime<'_>) -> Operand {
        let kind = match value {
            Value::True | Value::False => "booleans",
            Value::Null => "the empty list",
            Value::Pair(_) => "pairs",
            Value::Vector(_) => "vectors",
            Value::Closure(_) | Value::Builtin(_) => "procedures",
            Value::Undefined => "placeholders",
            Value::Symbol(_) => "symbols",
            Value::String(_) | Value::Char(_) => "text",
            Value::Box(_) | Value::Promise(_) => "boxes and promises",
            _ => "numbers",
        };
        Operand { kind, text: copy(value, runtime, COPIED_DEPTH) }
    }
}

fn copy(value: Value, runtime: &Runtime<'_>, depth: usize) -> String {
    let made_by = |name: &str| {
        let parts = runtime.heap.contents(value).iter().map(|&part| copy(part, runtime, depth - 1));
        call(name, parts)
    };
    match value {
        Value::Int(n) if n < 0 => format!("(- 0 {})", n.unsigned_abs()),
        Value::Int(_) | Value::True | Value::False => runtime.brief(value),
        Value::String(_) | Value::Char(_) => runtime.brief(value),
        Value::Box(_) => "(box 0)".to_owned(),
        Value::Promise(_) => "(delay 0)".to_owned(),
        Value::Null => "(list)".to_owned(),
        Value::Symbol(name) => format!("'{name}"),
        Value::Pair(_) if depth > 0 => made_by("cons"),
        Value::Vector(_) if depth > 0 => made_by("vector"),
        Value::Closure(_) | Value::Builtin(_) => "(lambda (x) x)".to_owned(),
        Value::Undefined => "(letrec ((x x)) x)".to_owned(),
        _ => "0".to_owned(),
    }
}

fn call(operator: &str, operands: impl Iterator<Item = String>) -> String {
    format!("({operator}{})", operands.map(|operand| format!(" {operand}")).collect::<String>())
}

impl WrongCall {
    pub fn of_arity(builtin: &'static Builtin, operands: Vec<Operand>) -> WrongCall {
        let count = WrongCount::of(operands.len(), builtin.least_operands());
        WrongCall::Arity(builtin.name(), operands, count)
    }

    pub fn of_call(lambda: &Lambda, operands: usize) -> WrongCall {
        let mut parameters: Vec<String> = (0..lambda.required()).map(|n| format!("x{n}")).collect();
        if lambda.variadic {
            parameters.push(". rest".to_owned());
        }
        WrongCall::Call(parameters.join(" "), operands, WrongCount::of(operands, lambda.required()))
    }

    pub fn strictness(&self) -> WrongCallKind {
        if matches!(self, WrongCall::Type(..)) {
            WrongCallKind::Types
        } else {
            WrongCallKind::Arity
        }
    }

    /// ML can compare other data than numbers.
    pub fn is_allowed_in_ml(&self) -> bool {
        matches!(self, WrongCall::Type("=" | "<" | ">", all) if all.iter().all(|it| it.kind != "numbers"))
    }

    /// The call alone.
    pub fn text(&self) -> String {
        match self {
            WrongCall::Type(name, operands) | WrongCall::Arity(name, operands, _) => {
                call(name, operands.iter().map(|operand| operand.text.clone()))
            }
            WrongCall::Call(parameters, operands, _) => {
                call(&format!("(lambda ({parameters}) 7)"), (1..=*operands).map(|n| n.to_string()))
            }
        }
    }
}

/// What an interpreter that lets it pass can be said to do.
impl fmt::Display for WrongCall {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count: &WrongCount| match count {
            WrongCount::TooFew => "too few operands",
            WrongCount::TooMany => "extra operands",
        };
        match self {
            WrongCall::Call(_, _, count) => write!(out, "a procedure takes {}", counted(count)),
            WrongCall::Arity(name, _, count) => write!(out, "`{name}` takes {}", counted(count)),
            WrongCall::Type(name, all) => write!(out, "`{name}` takes {}", wrong_kind(name, all)),
        }
    }
}

fn wrong_kind(name: &str, operands: &[Operand]) -> &'static str {
    let (wanted, otherwise): (&[&str], _) = match name {
        "car" | "cdr" | "set-car!" => (&["pairs"], "anything"),
        "length" => (&["pairs"], "improper lists"),
        "map" | "apply" => (&["procedures", "pairs"], "what is no list"),
        "vector-ref" | "vector-set!" => (&["vectors", "numbers"], "an index out of range"),
        _ => (&["numbers"; 8], "what is no number"),
    };
    let wrong = operands.iter().zip(wanted).find(|(operand, wanted)| operand.kind != **wanted);
    wrong.map_or(otherwise, |(operand, _)| operand.kind)
}
