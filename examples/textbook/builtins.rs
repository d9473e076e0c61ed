//! The built-in procedures. They lie outside every scope, so none can be assigned.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Name, OUTPUT, Result, Value};

pub struct Builtin {
    pub name: &'static str,
    /// Gives `None` for arguments that it cannot take.
    code: fn(&[Value]) -> Option<Value>,
}

#[rustfmt::skip]
static BUILTINS: &[Builtin] = &[
    Builtin { name: "+", code: |all| fold(0, all, i64::checked_add) },
    Builtin { name: "*", code: |all| fold(1, all, i64::checked_mul) },
    Builtin { name: "-", code: subtract },
    Builtin { name: "<", code: |all| compare(all, i64::lt) },
    Builtin { name: "=", code: |all| compare(all, i64::eq) },
    Builtin { name: "abs", code: |all| integer(only(all)?)?.checked_abs().map(Value::Int) },
    Builtin { name: "not", code: |all| Some(Value::Bool(!only(all)?.is_true())) },
    Builtin { name: "eq?", code: |all| both(all).map(|(a, b)| Value::Bool(a.is(&b))) },
    Builtin { name: "cons", code: |all| Some(Value::Pair(Rc::new(both(all)?))) },
    Builtin { name: "car", code: |all| Some(pair(only(all)?)?.0.clone()) },
    Builtin { name: "cdr", code: |all| Some(pair(only(all)?)?.1.clone()) },
    Builtin { name: "list", code: |all| Some(Value::list(all.to_vec())) },
    Builtin { name: "null?", code: |all| Some(Value::Bool(only(all)?.is(&Value::Null))) },
    Builtin { name: "length", code: |all| length(only(all)?) },
    Builtin { name: "display", code: |all| only(all).map(display) },
];

thread_local! {
    static RETIRED: RefCell<Vec<Name>> = const { RefCell::new(Vec::new()) };
}

/// The meaning of a name that the program does not bind.
pub fn builtin(name: &Name) -> Result<Value> {
    match BUILTINS.iter().find(|builtin| builtin.name == &**name) {
        Some(builtin) if !RETIRED.with_borrow(|all| all.contains(name)) => {
            Ok(Value::Builtin(builtin))
        }
        _ => Err(format!("`{name}` is unbound")),
    }
}

/// Once a program has defined a built-in's name, that built-in is gone, even for earlier code.
/// Otherwise it would hide that the earlier code cannot see the definition.
pub fn retire_builtin(name: &Name) {
    if builtin(name).is_ok() {
        RETIRED.with_borrow_mut(|all| all.push(name.clone()));
    }
}

impl Builtin {
    pub fn call(&self, arguments: &[Value]) -> Result<Value> {
        (self.code)(arguments).ok_or_else(|| {
            let shown: String = arguments.iter().map(|value| format!(" {value}")).collect();
            format!("`({}{shown})` has wrong operands, or overflows", self.name)
        })
    }
}

fn only(arguments: &[Value]) -> Option<&Value> {
    if let [value] = arguments { Some(value) } else { None }
}

fn both(arguments: &[Value]) -> Option<(Value, Value)> {
    if let [a, b] = arguments { Some((a.clone(), b.clone())) } else { None }
}

fn integer(value: &Value) -> Option<i64> {
    if let Value::Int(integer) = value { Some(*integer) } else { None }
}

fn pair(value: &Value) -> Option<&(Value, Value)> {
    if let Value::Pair(pair) = value { Some(pair) } else { None }
}

fn fold(start: i64, rest: &[Value], step: fn(i64, i64) -> Option<i64>) -> Option<Value> {
    rest.iter().try_fold(start, |so_far, value| step(so_far, integer(value)?)).map(Value::Int)
}

fn subtract(arguments: &[Value]) -> Option<Value> {
    match arguments {
        [] => None,
        [_] => fold(0, arguments, i64::checked_sub),
        [first, rest @ ..] => fold(integer(first)?, rest, i64::checked_sub),
    }
}

fn compare(arguments: &[Value], holds: fn(&i64, &i64) -> bool) -> Option<Value> {
    let integers: Vec<i64> = arguments.iter().map(integer).collect::<Option<_>>()?;
    (!integers.is_empty()).then(|| Value::Bool(integers.is_sorted_by(holds)))
}

fn length(mut list: &Value) -> Option<Value> {
    let mut count = 0;
    while !list.is(&Value::Null) {
        list = &pair(list)?.1;
        count += 1;
    }
    Some(Value::Int(count))
}

fn display(value: &Value) -> Value {
    OUTPUT.with_borrow_mut(|output| output.push_str(&value.to_string()));
    Value::Void
}
