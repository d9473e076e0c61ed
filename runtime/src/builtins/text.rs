//! The built-ins on symbols, strings and characters.

use evaldiff_syntax::{Number, Symbol};

use super::arithmetic::{is_float, product_work};
use crate::builtin_interface::{Call, ValueResult, direct};
use crate::{Builtin, Fault, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("symbol?", "x", "whether it is a symbol", |call| Ok(matches!(call[0], Value::Symbol(_)).into())),
    direct("string?", "x", "whether it is a string", |call| Ok(matches!(call[0], Value::String(_)).into())),
    direct("char?", "x", "whether it is a character", |call| Ok(matches!(call[0], Value::Char(_)).into())),
    direct("string=?", "string string ...", "whether all are the same text", all_equal),
    direct("string-append", "string ...", "the strings joined", append),
    direct("string-length", "string", "the number of characters", |call| Ok(Value::Int(call.string_length(call[0])? as i64))),
    direct("symbol->string", "symbol", "the symbol's name", symbol_to_string),
    direct("string->symbol", "string", "the symbol of that name", string_to_symbol),
    direct("number->string", "z [radix]", "the number's digits", number_to_string),
];

/// The total length of the arguments, which must be strings, and the work of reading them.
fn measure(call: &mut Call) -> Result<usize, Fault> {
    let mut bytes: usize = 0;
    for &value in call.args {
        bytes = bytes.saturating_add(call.string(value)?.len());
    }
    call.spend(bytes as u64 / 4)?;
    Ok(bytes)
}

fn all_equal(call: &mut Call) -> ValueResult {
    measure(call)?;
    let text = |value| call.string(value).ok();
    Ok(call.args.iter().all(|&value| text(value) == text(call[0])).into())
}

pub fn append(call: &mut Call) -> ValueResult {
    let bytes = measure(call)?;
    call.make_room(bytes)?;
    let mut joined = String::with_capacity(bytes);
    for &value in call.args {
        joined.push_str(call.string(value)?);
    }
    keep_string(call, joined)
}

pub fn new_string(call: &mut Call, text: String) -> ValueResult {
    call.spend(32 + text.len() as u64 / 4)?;
    keep_string(call, text)
}

/// A string beyond ASCII is also kept character by character, which takes more time and room.
fn keep_string(call: &mut Call, text: String) -> ValueResult {
    let decoded = if text.is_ascii() { 0 } else { text.len() };
    call.spend(decoded as u64 / 2)?;
    call.make_room(text.len().saturating_add(decoded.saturating_mul(size_of::<char>())))?;
    Ok(call.runtime.heap.new_string(text))
}

fn symbol_to_string(call: &mut Call) -> ValueResult {
    let Value::Symbol(name) = call[0] else { return Err(call.wrong("a symbol", call[0])) };
    new_string(call, name.as_str().to_owned())
}

fn string_to_symbol(call: &mut Call) -> ValueResult {
    // Symbols are never freed. A high price in work bounds how many bytes of them a run can make.
    let bytes = measure(call)?;
    call.spend(16 * (bytes as u64 + 96))?;
    Ok(Value::Symbol(Symbol::new(call.string(call[0])?)))
}

fn number_to_string(call: &mut Call) -> ValueResult {
    let number = call.number(call[0])?;
    call.spend(product_work(&number, &number))?;
    let text = match (call.args.get(1), &number) {
        (None | Some(Value::Int(10)), &Number::Float(x)) => call.runtime.heap.float_text(x),
        (None | Some(Value::Int(10)), _) => number.to_string(),
        (Some(&Value::Int(radix @ (2 | 8 | 16))), _) if !is_float(&number) => {
            let ratio = number.to_ratio().unwrap_or_default();
            let [top, bottom] =
                [ratio.numer(), ratio.denom()].map(|part| part.to_str_radix(radix as u32));
            if let Number::Ratio(_) = number { format!("{top}/{bottom}") } else { top }
        }
        (Some(Value::Int(2..=16)), _) if !call.runtime.heap.is_of_racket => {
            return Err(call.lacking(call[1]));
        }
        _ => return Err(call.wrong("the radix 10, or 2, 8 or 16 for an exact number", call[1])),
    };
    new_string(call, text)
}
