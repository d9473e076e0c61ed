//! Racket keeps a result exact wherever it can be known exactly, and has complex numbers.

use evaldiff_syntax::Number;

use crate::builtin_interface::{Args, SmallIntOperation, ValueResult, direct, numeric};
use crate::{Builtin, Problem, Runtime, Value};

const ZERO: Value = Value::Int(0);
const ONE: Value = Value::Int(1);

#[rustfmt::skip]
pub(in crate::builtins) static TABLE: &[Builtin] = &[
    numeric(SmallIntOperation::Multiply, "*", "z ...", "exactly 0 if a factor is", product),
    direct("/", "z z ...", "exactly 0 if the dividend is", quotient),
    direct("quotient remainder modulo quotient/remainder", "n n", "exactly 0 wherever that is certain", divided),
    direct("gcd lcm", "n ...", "`unsupported` for a fraction", of_integers),
    direct("sinh", "z", "exactly 0 for 0", |rt, args| exact_at(rt, args, ZERO, ZERO)),
    direct("exp", "z", "exactly 1 for 0", |rt, args| exact_at(rt, args, ZERO, ONE)),
    direct("rationalize", "z tolerance", "`unsupported` if only `tolerance` is a float", rationalize),
    direct("integer-sqrt", "n", "also of a float; `unsupported` for a negative number", integer_root),
    direct("log", "z [base]", "exactly 0 for 1", log),
    direct("atan", "y [x]", "exactly 0 on the positive axis", atan),
    direct("expt", "z z", "exact for the power 0 or 1/2, and for the base 0 or 1", power),
];

pub(super) fn product(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    args.like(runtime, "*", &args).map(|product| if args.contains(&ZERO) { ZERO } else { product })
}

pub(super) fn quotient(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let result = args.like(runtime, "/", &args);
    runtime.checks.is_from_division = matches!(&result, Err(it) if **it == Problem::DivisionByZero);
    result.map(|quotient| if args[0] == ZERO { ZERO } else { quotient })
}

fn exact_at(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    argument: Value,
    result: Value,
) -> ValueResult {
    if args[0] == argument { Ok(result) } else { args.as_usual(runtime) }
}

/// The first argument, unless it is one for which Racket's result is complex.
fn real(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    if args.like(runtime, "negative?", &args[..1])?.is_true() {
        Err(args.complex(runtime, args[0]))
    } else {
        Ok(args[0])
    }
}

fn divided(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let part = |runtime: &mut Runtime<'_>, name: &'static str| {
        let is_zero =
            args[0] == ZERO || name != "quotient" && [ONE, Value::Int(-1)].contains(&args[1]);
        args.like(runtime, name, &args).map(|result| if is_zero { ZERO } else { result })
    };
    if args.builtin.name() != "quotient/remainder" {
        return part(runtime, args.builtin.name());
    }
    let both = [part(runtime, "quotient")?, part(runtime, "remainder")?];
    args.like(runtime, "values", &both)
}

fn of_integers(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    for &value in args.iter() {
        let mut is = |test: &'static str| args.like(runtime, test, &[value]).map(Value::is_true);
        if is("rational?")? && !is("integer?")? {
            return Err(args.lacking(runtime, value));
        }
    }
    args.as_usual(runtime)
}

fn rationalize(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    match (args.as_usual(runtime)?, args[0]) {
        (Value::Float(_), Value::Int(_) | Value::Exact(_)) => Err(args.lacking(runtime, args[1])),
        (result, _) => Ok(result),
    }
}

fn integer_root(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    if !args.like(runtime, "integer?", &args)?.is_true() {
        return Err(args.wrong(runtime, "an integer", args[0]));
    }
    let number = real(runtime, args)?;
    let exact = args.like(runtime, "exact", &[number])?;
    match (number, args.like(runtime, "integer-sqrt", &[exact])?) {
        (Value::Float(_), ZERO) => Ok(number),
        (Value::Float(_), root) => args.like(runtime, "inexact", &[root]),
        (_, root) => Ok(root),
    }
}

fn log(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let mut natural =
        |value: Value| exact_at(runtime, Args { values: &[value], ..args }, ONE, ZERO);
    match *args {
        [number, base] => {
            let logarithms = [natural(number)?, natural(base)?];
            quotient(runtime, Args { values: &logarithms, ..args })
        }
        _ => natural(args[0]),
    }
}

fn atan(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    match (args.as_usual(runtime)?, &*args) {
        (_, [ZERO, ZERO]) => Err(Problem::DivisionByZero.into()),
        (Value::Float(0), [ZERO, _]) => Ok(ZERO),
        // Racket divides exact fractions before it rounds them, which can change the last digit.
        (_, &[y, x]) if x != ZERO && has_exact_fraction(runtime, [y, x]) => {
            let length = args.like(runtime, "abs", &[x])?;
            let [y, x] = [y, x].map(|it| args.like(runtime, "/", &[it, length]));
            args.like(runtime, "atan", &[y?, x?])
        }
        (angle, _) => Ok(angle),
    }
}

fn has_exact_fraction(runtime: &Runtime<'_>, operands: [Value; 2]) -> bool {
    let is_fraction =
        |&it: &Value| runtime.heap.number(it).is_some_and(|it| it.to_float().fract() != 0.0);
    !operands.iter().any(|it| matches!(it, Value::Float(_))) && operands.iter().any(is_fraction)
}

fn power(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    args.number(runtime, args[0])?;
    let exponent = args.number(runtime, args[1])?;
    if args[1] == ZERO || args[0] == ONE {
        return Ok(ONE);
    }
    if args[0] == ZERO && exponent.to_float() > 0.0 {
        return Ok(ZERO);
    }
    if args[0] == ZERO && exponent.to_float() < 0.0 {
        return Err(Problem::DivisionByZero.into());
    }
    if !args.like(runtime, "integer?", &args[1..])?.is_true() {
        real(runtime, args)?;
    }
    let is_half = matches!(exponent, Number::Ratio(_)) && exponent.to_float() == 0.5;
    if is_half { args.like(runtime, "sqrt", &args[..1]) } else { args.as_usual(runtime) }
}
