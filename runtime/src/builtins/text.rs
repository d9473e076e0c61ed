//! The built-ins on symbols, strings and characters.

use evaldiff_syntax::{Number, Symbol};

use super::arithmetic::{is_float, product_work};
use crate::builtin_interface::{Args, ValueResult, direct};
use crate::{Builtin, Fault, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("symbol?", "x", "whether it is a symbol", |_, args| Ok(matches!(args[0], Value::Symbol(_)).into())),
    direct("string?", "x", "whether it is a string", |_, args| Ok(matches!(args[0], Value::String(_)).into())),
    direct("char?", "x", "whether it is a character", |_, args| Ok(matches!(args[0], Value::Char(_)).into())),
    direct("string=?", "string string ...", "whether all are the same text", all_equal),
    direct("string-append", "string ...", "the strings joined", append),
    direct("string-length", "string", "the number of characters", length),
    direct("symbol->string", "symbol", "the symbol's name", symbol_to_string),
    direct("string->symbol", "string", "the symbol of that name", string_to_symbol),
    direct("number->string", "z [radix]", "the number's digits", number_to_string),
];

/// The total length of the arguments, which must be strings, and the work of reading them.
fn measure(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<usize, Fault> {
    let mut bytes: usize = 0;
    for &value in args.iter() {
        bytes = bytes.saturating_add(args.string(runtime, value)?.len());
    }
    runtime.spend(bytes as u64 / 4)?;
    Ok(bytes)
}

fn all_equal(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    measure(runtime, args)?;
    let text = |value| args.string(runtime, value).ok();
    Ok(args.iter().all(|&value| text(value) == text(args[0])).into())
}

pub(super) fn append(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let bytes = measure(runtime, args)?;
    runtime.make_room(bytes)?;
    let mut joined = String::with_capacity(bytes);
    for &value in args.iter() {
        joined.push_str(args.string(runtime, value)?);
    }
    keep_string(runtime, joined)
}

fn length(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    Ok(Value::Int(args.string_length(runtime, args[0])? as i64))
}

pub(super) fn new_string(runtime: &mut Runtime<'_>, text: String) -> ValueResult {
    runtime.spend(32 + text.len() as u64 / 4)?;
    keep_string(runtime, text)
}

/// A string beyond ASCII is also kept character by character, which takes more time and room.
fn keep_string(runtime: &mut Runtime<'_>, text: String) -> ValueResult {
    let decoded = if text.is_ascii() { 0 } else { text.len() };
    runtime.spend(decoded as u64 / 2)?;
    runtime.make_room(text.len().saturating_add(decoded.saturating_mul(size_of::<char>())))?;
    Ok(runtime.heap.new_string(text))
}

fn symbol_to_string(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let Value::Symbol(name) = args[0] else { return Err(args.wrong(runtime, "a symbol", args[0])) };
    new_string(runtime, name.as_str().to_owned())
}

fn string_to_symbol(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    // Symbols are never freed. A high price in work bounds how many bytes of them a run can make.
    let bytes = measure(runtime, args)?;
    runtime.spend(16 * (bytes as u64 + 96))?;
    Ok(Value::Symbol(Symbol::new(args.string(runtime, args[0])?)))
}

fn number_to_string(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let number = args.number(runtime, args[0])?;
    runtime.spend(product_work(&number, &number))?;
    let text = match (args.get(1), &number) {
        (None | Some(Value::Int(10)), &Number::Float(x)) => runtime.heap.float_text(x),
        (None | Some(Value::Int(10)), _) => number.to_string(),
        (Some(&Value::Int(radix @ (2 | 8 | 16))), _) if !is_float(&number) => {
            let ratio = number.to_ratio().unwrap_or_default();
            let [top, bottom] =
                [ratio.numer(), ratio.denom()].map(|part| part.to_str_radix(radix as u32));
            if let Number::Ratio(_) = number { format!("{top}/{bottom}") } else { top }
        }
        (Some(Value::Int(2..=16)), _) if !runtime.program().language.dialect().is_of_racket() => {
            return Err(args.lacking(runtime, args[1]));
        }
        (Some(&radix), _) => {
            return Err(args.wrong(
                runtime,
                "the radix 10, or 2, 8 or 16 for an exact number",
                radix,
            ));
        }
    };
    new_string(runtime, text)
}
