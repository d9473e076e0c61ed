//! What the four textbook evaluators share: all but the meaning of a program.
//!
//! An evaluator supplies `Closure` and `run`. Nothing here uses evaldiff, so `rustc` alone builds each.

mod builtins;
mod command;
mod parser;
mod reader;
mod syntax;
mod value;

use std::cell::{Cell, RefCell};

pub use builtins::{builtin, retire_builtin};
pub use command::main;
pub use syntax::{Binding, Expr, Form, Lambda, Name};
pub use value::Value;

/// An error is its message.
pub type Result<T> = std::result::Result<T, String>;

/// Recursion in the program is recursion in `eval`, and a tail call is no exception.
const MAX_DEPTH: usize = 100_000;
const STACK_BYTES: usize = 1 << 30;

// Each program runs on a thread of its own, so these start afresh, and `eval` need not carry them.
thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static OUTPUT: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs one level of a recursion, unless the stack might overflow.
pub fn deeper<T>(level: impl FnOnce() -> Result<T>) -> Result<T> {
    let depth = DEPTH.get();
    if depth == MAX_DEPTH {
        return Err(format!("the recursion is more than {MAX_DEPTH} deep"));
    }
    DEPTH.set(depth + 1);
    let result = level();
    DEPTH.set(depth);
    result
}

/// The printed value of each top-level expression but the void ones, and what the program displayed.
pub fn interpret(source: &str) -> (Result<Vec<String>>, String) {
    let job = || {
        let source = source.replace("\r\n", "\n").replace('\r', "\n");
        let values = reader::read(&source).and_then(|data| crate::run(&parser::program(&data)?));
        let printed = values.map(|values| {
            let shown = values.iter().filter(|value| !matches!(value, Value::Void));
            shown.map(Value::to_string).collect()
        });
        (printed, OUTPUT.take())
    };
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, job) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => (Err(format!("there is no room for a stack: {error}")), String::new()),
        }
    })
}

/// Generated programs that keep to the core forms, and to the built-ins here.
#[cfg(test)]
pub fn core_programs() -> evaldiff::Programs {
    use evaldiff::Feature::*;
    let derived = [And, Or, Cond, When, LetStar, NamedLet, RestParameters];
    evaldiff::programs().lacking(&derived).lacking(&[Map, Apply, SetCar, Vectors, VectorSet])
}
