//! Values, and how they print.

use std::fmt;
use std::rc::Rc;

use super::Name;
use super::builtins::Builtin;
use crate::Closure;

#[derive(Clone)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Symbol(Name),
    Null,
    Pair(Rc<(Value, Value)>),
    Void,
    #[allow(dead_code, reason = "only box_env fills its boxes with a placeholder")]
    Undefined,
    Builtin(&'static Builtin),
    Closure(Rc<Closure>),
}

impl Value {
    pub fn list(items: Vec<Value>) -> Value {
        items.into_iter().rfold(Value::Null, |cdr, car| Value::Pair(Rc::new((car, cdr))))
    }

    pub fn is_true(&self) -> bool {
        !matches!(self, Value::Bool(false))
    }

    /// As `eq?` has it.
    pub fn is(&self, other: &Value) -> bool {
        use Value::*;
        match (self, other) {
            (Int(a), Int(b)) => a == b,
            (Bool(a), Bool(b)) => a == b,
            (Symbol(a), Symbol(b)) => a == b,
            (Null, Null) | (Void, Void) | (Undefined, Undefined) => true,
            (Pair(a), Pair(b)) => Rc::ptr_eq(a, b),
            (Builtin(a), Builtin(b)) => a.name == b.name,
            (Closure(a), Closure(b)) => a.is(b),
            _ => false,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(integer) => write!(out, "{integer}"),
            Value::Bool(true) => write!(out, "#t"),
            Value::Bool(false) => write!(out, "#f"),
            Value::Symbol(name) => write!(out, "{name}"),
            Value::Null => write!(out, "()"),
            Value::Pair(first) => {
                write!(out, "({}", first.0)?;
                let mut rest = &first.1;
                while let Value::Pair(pair) = rest {
                    write!(out, " {}", pair.0)?;
                    rest = &pair.1;
                }
                match rest {
                    Value::Null => write!(out, ")"),
                    last => write!(out, " . {last})"),
                }
            }
            Value::Void => write!(out, "#<void>"),
            Value::Undefined => write!(out, "#<undefined>"),
            Value::Builtin(_) | Value::Closure(_) => write!(out, "#<procedure>"),
        }
    }
}
