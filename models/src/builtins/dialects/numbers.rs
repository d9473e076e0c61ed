//! Racket keeps a result exact wherever it can be known exactly, and has complex numbers.

use evaldiff_syntax::Number;

use crate::Problem;
use crate::builtins::{Answer, Args, Builtin, Small, direct, numeric};
use crate::runtime::{Runtime, Value};

const ZERO: Value = Value::Int(0);
const ONE: Value = Value::Int(1);

#[rustfmt::skip]
pub(in crate::builtins) static TABLE: &[Builtin] = &[
    numeric(Small::Multiply, "*", "z ...", "exactly 0 if a factor is", product),
    direct("/", "z z ...", "exactly 0 if the dividend is", quotient),
    direct("sin tan asin sinh", "z", "exactly 0 for 0", |rt, args| exact_at(rt, args, ZERO, ZERO)),
    direct("exp cos", "z", "exactly 1 for 0", |rt, args| exact_at(rt, args, ZERO, ONE)),
    direct("acos", "z", "exactly 0 for 1", |rt, args| exact_at(rt, args, ONE, ZERO)),
    direct("log", "z [base]", "exactly 0 for 1, and an error for 0", log),
    direct("atan", "y [x]", "exactly 0 on the positive axis", atan),
    direct("sqrt", "z", "`unsupported` for a negative number", |rt, args| real(rt, args).and_then(|_| args.as_usual(rt))),
    direct("expt", "z z", "exact for the power 0 or 1/2, and for the base 0 or 1", power),
];

pub(super) fn product(runtime: &mut Runtime<'_>, args: Args<'_>) -> Answer {
    args.like(runtime, "*", &args).map(|product| if args.contains(&ZERO) { ZERO } else { product })
}

pub(super) fn quotient(runtime: &mut Runtime<'_>, args: Args<'_>) -> Answer {
    let result = args.like(runtime, "/", &args);
    runtime.checks.is_from_division = matches!(&result, Err(it) if **it == Problem::DivisionByZero);
    result.map(|quotient| if args[0] == ZERO { ZERO } else { quotient })
}

fn exact_at(runtime: &mut Runtime<'_>, args: Args<'_>, argument: Value, result: Value) -> Answer {
    if args[0] == argument { Ok(result) } else { args.as_usual(runtime) }
}

/// The first argument, unless it is one for which Racket's result is complex.
fn real(runtime: &mut Runtime<'_>, args: Args<'_>) -> Answer {
    if args.like(runtime, "negative?", &args[..1])?.is_true() {
        Err(args.complex(runtime, args[0]))
    } else {
        Ok(args[0])
    }
}

fn log(runtime: &mut Runtime<'_>, args: Args<'_>) -> Answer {
    match real(runtime, args)? {
        ZERO => Err(Problem::DivisionByZero.into()),
        _ => exact_at(runtime, args, ONE, ZERO),
    }
}

fn atan(runtime: &mut Runtime<'_>, args: Args<'_>) -> Answer {
    match *args {
        [ZERO, ZERO] => Err(Problem::DivisionByZero.into()),
        [ZERO, x] if !args.like(runtime, "positive?", &[x])?.is_true() => args.as_usual(runtime),
        _ => exact_at(runtime, args, ZERO, ZERO),
    }
}

fn power(runtime: &mut Runtime<'_>, args: Args<'_>) -> Answer {
    args.number(runtime, args[0])?;
    let exponent = args.number(runtime, args[1])?;
    if args[1] == ZERO || args[0] == ONE {
        return Ok(ONE);
    }
    if args[0] == ZERO && exponent.to_float() > 0.0 {
        return Ok(ZERO);
    }
    if !args.like(runtime, "integer?", &args[1..])?.is_true() {
        real(runtime, args)?;
    }
    let is_half = matches!(exponent, Number::Ratio(_)) && exponent.to_float() == 0.5;
    if is_half { args.like(runtime, "sqrt", &args[..1]) } else { args.as_usual(runtime) }
}
