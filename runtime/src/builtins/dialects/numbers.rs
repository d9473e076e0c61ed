//! Racket keeps a result exact wherever it can be known exactly, and has complex numbers.

use evaldiff_syntax::Number;

use crate::builtin_interface::{Call, SmallIntOperation, ValueResult, direct, numeric};
use crate::{Builtin, Problem, Runtime, Value};

const ZERO: Value = Value::Int(0);
const ONE: Value = Value::Int(1);

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    numeric(SmallIntOperation::Multiply, "*", "z ...", "exactly 0 if a factor is", product),
    direct("/", "z z ...", "exactly 0 if the dividend is", quotient),
    direct("quotient remainder modulo quotient/remainder", "n n", "exactly 0 wherever that is certain", divided),
    direct("gcd lcm", "n ...", "`unsupported` for a fraction", of_integers),
    direct("sinh", "z", "exactly 0 for 0", |call| exact_at(call, ZERO, ZERO)),
    direct("exp", "z", "exactly 1 for 0", |call| exact_at(call, ZERO, ONE)),
    direct("rationalize", "z tolerance", "`unsupported` if only `tolerance` is a float", rationalize),
    direct("integer-sqrt", "n", "also of a float; `unsupported` for a negative number", integer_root),
    direct("log", "z [base]", "exactly 0 for 1", log),
    direct("atan", "y [x]", "exactly 0 on the positive axis", atan),
    direct("expt", "z z", "exact for the power 0 or 1/2, and for the base 0 or 1", power),
];

pub fn product(call: &mut Call) -> ValueResult {
    call.like("*", call.args).map(|product| if call.args.contains(&ZERO) { ZERO } else { product })
}

pub fn quotient(call: &mut Call) -> ValueResult {
    let result = call.like("/", call.args);
    call.runtime.checks.is_from_division =
        matches!(&result, Err(it) if **it == Problem::DivisionByZero);
    result.map(|quotient| if call[0] == ZERO { ZERO } else { quotient })
}

fn exact_at(call: &mut Call, argument: Value, result: Value) -> ValueResult {
    if call[0] == argument { Ok(result) } else { call.as_usual() }
}

/// The first argument, unless it is one for which Racket's result is complex.
fn real(call: &mut Call) -> ValueResult {
    let is_negative = call.like("negative?", &call.args[..1])?.is_true();
    if is_negative { Err(call.complex(call[0])) } else { Ok(call[0]) }
}

fn divided(call: &mut Call) -> ValueResult {
    let part = |call: &mut Call, name: &str| {
        let is_zero =
            call[0] == ZERO || name != "quotient" && [ONE, Value::Int(-1)].contains(&call[1]);
        call.like(name, call.args).map(|result| if is_zero { ZERO } else { result })
    };
    if call.name() != "quotient/remainder" {
        return part(call, call.name());
    }
    let both = [part(call, "quotient")?, part(call, "remainder")?];
    call.like("values", &both)
}

fn of_integers(call: &mut Call) -> ValueResult {
    for &value in call.args {
        let mut is = |test: &str| call.like(test, &[value]).map(Value::is_true);
        if is("rational?")? && !is("integer?")? {
            return Err(call.lacking(value));
        }
    }
    call.as_usual()
}

fn rationalize(call: &mut Call) -> ValueResult {
    match (call.as_usual()?, call[0]) {
        (Value::Float(_), Value::Int(_) | Value::Exact(_)) => Err(call.lacking(call[1])),
        (result, _) => Ok(result),
    }
}

fn integer_root(call: &mut Call) -> ValueResult {
    let is_integer = call.like("integer?", call.args)?.is_true();
    call.require(is_integer, "an integer", call[0])?;
    let number = real(call)?;
    let exact = call.like("exact", &[number])?;
    match (number, call.like("integer-sqrt", &[exact])?) {
        (Value::Float(_), ZERO) => Ok(number),
        (Value::Float(_), root) => call.like("inexact", &[root]),
        (_, root) => Ok(root),
    }
}

fn log(call: &mut Call) -> ValueResult {
    let natural = |call: &mut Call, value| exact_at(&mut call.with(&[value]), ONE, ZERO);
    match *call.args {
        [number, base] => {
            let logarithms = [natural(call, number)?, natural(call, base)?];
            quotient(&mut call.with(&logarithms))
        }
        _ => natural(call, call[0]),
    }
}

fn atan(call: &mut Call) -> ValueResult {
    match (call.as_usual()?, call.args) {
        (_, [ZERO, ZERO]) => Err(Problem::DivisionByZero.into()),
        (Value::Float(0), [ZERO, _]) => Ok(ZERO),
        // Racket divides exact fractions before it rounds them, which can change the last digit.
        (_, &[y, x]) if x != ZERO && has_exact_fraction(call.runtime, [y, x]) => {
            let length = call.like("abs", &[x])?;
            let [y, x] = [y, x].map(|it| call.like("/", &[it, length]));
            call.like("atan", &[y?, x?])
        }
        (angle, _) => Ok(angle),
    }
}

fn has_exact_fraction(runtime: &Runtime<'_>, operands: [Value; 2]) -> bool {
    let is_fraction =
        |&it: &Value| runtime.heap.number(it).is_some_and(|it| it.to_float().fract() != 0.0);
    !operands.iter().any(|it| matches!(it, Value::Float(_))) && operands.iter().any(is_fraction)
}

fn power(call: &mut Call) -> ValueResult {
    call.number(call[0])?;
    let exponent = call.number(call[1])?;
    if call[1] == ZERO || call[0] == ONE {
        return Ok(ONE);
    }
    if call[0] == ZERO && exponent.to_float() > 0.0 {
        return Ok(ZERO);
    }
    if call[0] == ZERO && exponent.to_float() < 0.0 {
        return Err(Problem::DivisionByZero.into());
    }
    if !call.like("integer?", &call.args[1..])?.is_true() {
        real(call)?;
    }
    let is_half = matches!(exponent, Number::Ratio(_)) && exponent.to_float() == 0.5;
    if is_half { call.like("sqrt", &call.args[..1]) } else { call.as_usual() }
}
