//! The built-in procedures. They lie outside every scope, so none can be assigned.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Name, OUTPUT, Result, Value};

pub struct Builtin {
    pub name: &'static str,
    code: fn(&[Value]) -> Checked<Value>,
}

/// An error says what is wrong with the call.
type Checked<T> = std::result::Result<T, &'static str>;

const MISCOUNTED: &str = "has the wrong number of operands";
const OVERFLOWS: &str = "overflows 64 bits";

#[rustfmt::skip]
static BUILTINS: &[Builtin] = &[
    Builtin { name: "+", code: |all| fold(0, all, i64::checked_add) },
    Builtin { name: "*", code: |all| fold(1, all, i64::checked_mul) },
    Builtin { name: "-", code: subtract },
    Builtin { name: "<", code: |all| compare(all, i64::lt) },
    Builtin { name: "=", code: |all| compare(all, i64::eq) },
    Builtin { name: "abs", code: |all| integer(only(all)?)?.checked_abs().map(Value::Int).ok_or(OVERFLOWS) },
    Builtin { name: "not", code: |all| Ok(Value::Bool(!only(all)?.is_true())) },
    Builtin { name: "eq?", code: |all| both(all).map(|(a, b)| Value::Bool(a.is(&b))) },
    Builtin { name: "cons", code: |all| Ok(Value::Pair(Rc::new(both(all)?))) },
    Builtin { name: "car", code: |all| Ok(pair(only(all)?)?.0.clone()) },
    Builtin { name: "cdr", code: |all| Ok(pair(only(all)?)?.1.clone()) },
    Builtin { name: "list", code: |all| Ok(Value::list(all.to_vec())) },
    Builtin { name: "null?", code: |all| Ok(Value::Bool(only(all)?.is(&Value::Null))) },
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
        (self.code)(arguments).map_err(|fault| {
            let shown: String = arguments.iter().map(|value| format!(" {value}")).collect();
            format!("`({}{shown})` {fault}", self.name)
        })
    }
}

fn only(arguments: &[Value]) -> Checked<&Value> {
    if let [value] = arguments { Ok(value) } else { Err(MISCOUNTED) }
}

fn both(arguments: &[Value]) -> Checked<(Value, Value)> {
    if let [a, b] = arguments { Ok((a.clone(), b.clone())) } else { Err(MISCOUNTED) }
}

fn integer(value: &Value) -> Checked<i64> {
    if let Value::Int(integer) = value { Ok(*integer) } else { Err("needs an integer") }
}

fn pair(value: &Value) -> Checked<&(Value, Value)> {
    if let Value::Pair(pair) = value { Ok(pair) } else { Err("needs a pair") }
}

fn fold(start: i64, rest: &[Value], step: fn(i64, i64) -> Option<i64>) -> Checked<Value> {
    rest.iter()
        .try_fold(start, |so_far, value| step(so_far, integer(value)?).ok_or(OVERFLOWS))
        .map(Value::Int)
}

fn subtract(arguments: &[Value]) -> Checked<Value> {
    match arguments {
        [] => Err(MISCOUNTED),
        [_] => fold(0, arguments, i64::checked_sub),
        [first, rest @ ..] => fold(integer(first)?, rest, i64::checked_sub),
    }
}

fn compare(arguments: &[Value], holds: fn(&i64, &i64) -> bool) -> Checked<Value> {
    let integers: Vec<i64> = arguments.iter().map(integer).collect::<Checked<_>>()?;
    if integers.is_empty() {
        Err(MISCOUNTED)
    } else {
        Ok(Value::Bool(integers.is_sorted_by(holds)))
    }
}

fn length(mut list: &Value) -> Checked<Value> {
    let mut count = 0;
    while !list.is(&Value::Null) {
        list = &pair(list).map_err(|_| "needs a list")?.1;
        count += 1;
    }
    Ok(Value::Int(count))
}

fn display(value: &Value) -> Value {
    OUTPUT.with_borrow_mut(|output| output.push_str(&value.to_string()));
    Value::Void
}
