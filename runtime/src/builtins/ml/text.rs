//! Strings, characters and output. As in OCaml, lengths and positions count bytes.

use evaldiff_syntax::{float_to_digits, with_point};

use super::format;
use super::lists::items;
use super::numbers::{big_int, fits};
use super::values::raise;
use crate::builtin_interface::{Call, ValueResult, as_count, direct};
use crate::builtins::arithmetic::product_work;
use crate::builtins::text::{append, new_string};
use crate::{Builtin, Fault, Problem, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("^", "string string", "the two joined", append),
    direct("String.length", "string", "the number of bytes", |call| Ok(Value::Int(call.string(call[0])?.len() as i64))),
    direct("String.get", "string k", "the byte at `k`, also written `s.[k]`", get),
    direct("String.sub", "string start length", "a part of it", sub),
    direct("String.make", "length char", "that character, repeated", make),
    direct("String.concat", "separator strings", "all of them joined", concat),
    direct("string_of_int", "n", "its digits", |call| digits(call, call[0]).and_then(|text| new_string(call, text))),
    direct("string_of_float", "x", "its first 12 digits", |call| new_string(call, float_digits(call)?)),
    direct("string_of_bool", "b", "its name", |call| new_string(call, call.truth(call[0])?.to_string())),
    direct("int_of_string", "string", "the number; raises `Failure`", int_of_string),
    direct("int_of_char Char.code", "char", "its code", |call| Ok(Value::Int(call.character(call[0])? as i64))),
    direct("char_of_int Char.chr", "n", "the character of that code", char_of_int),
    direct("print_int", "x", "prints it", |call| digits(call, call[0]).and_then(|text| emit(call, text))).prints(),
    direct("print_float", "x", "prints it", |call| emit(call, float_digits(call)?)).prints(),
    direct("print_char", "x", "prints it", |call| emit(call, call.character(call[0])?.to_string())).prints(),
    direct("print_string", "x", "prints it", |call| emit(call, call.string(call[0])?.to_owned())).prints(),
    direct("print_endline", "string", "prints it, and a line end", |call| emit(call, [call.string(call[0])?, "\n"].concat())).prints(),
    direct("print_newline", "()", "prints a line end", |call| call.runtime.emit_text("\n")).prints(),
    direct("Printf.printf", "format x ...", "prints, or gives a string, by `%d %i %x %X %o %s %S %c %C %b %B %f %F %e %g %% %!`, with `-`, `0`, `+`, widths and precisions", |call| format::apply(call, emit)).prints(),
    direct("Printf.sprintf", "format x ...", "prints, or gives a string, by `%d %i %x %X %o %s %S %c %C %b %B %f %F %e %g %% %!`, with `-`, `0`, `+`, widths and precisions", |call| format::apply(call, new_string)),
];

pub fn digits(call: &mut Call, value: Value) -> Result<String, Fault> {
    let number = big_int(call, value)?.into();
    call.spend(product_work(&number, &number))?;
    Ok(number.to_string())
}

fn float_digits(call: &Call) -> Result<String, Fault> {
    Ok(with_point(float_to_digits(call.float(call[0])?, 12)))
}

fn emit(call: &mut Call, text: String) -> ValueResult {
    call.runtime.emit_text(&text)
}

fn get(call: &mut Call) -> ValueResult {
    let (text, index) = (call.string(call[0])?, call.int(call[1])?);
    let byte = usize::try_from(index).ok().and_then(|index| text.as_bytes().get(index).copied());
    let out_of_bounds = || raise(call, "Invalid_argument", Some("index out of bounds"));
    byte.map(|byte| char::from(byte).into()).ok_or_else(out_of_bounds)
}

fn sub(call: &mut Call) -> ValueResult {
    let [start, length] = [call.int(call[1])?, call.int(call[2])?].map(usize::try_from);
    let text = call.string(call[0])?;
    let range =
        start.ok().zip(length.ok()).map(|(start, length)| start..start.saturating_add(length));
    let Some(range) = range.filter(|range| range.end <= text.len()) else {
        return Err(raise(call, "Invalid_argument", Some("String.sub / Bytes.sub")));
    };
    let part = text.get(range).ok_or(Problem::BrokenText)?.to_owned();
    new_string(call, part)
}

fn make(call: &mut Call) -> ValueResult {
    let (length, c) = (call.int(call[0])?, call.character(call[1])?);
    let Some(length) = as_count(length) else {
        return Err(raise(call, "Invalid_argument", Some("Bytes.create")));
    };
    call.make_room(length)?;
    if !c.is_ascii() {
        return Err(Problem::BrokenText.into());
    }
    new_string(call, c.to_string().repeat(length))
}

fn concat(call: &mut Call) -> ValueResult {
    let all = items(call, call[1])?;
    let separator = call.string(call[0])?;
    let parts = all.iter().map(|&it| call.string(it)).collect::<Result<Vec<_>, _>>()?;
    let sizes = parts.iter().map(|part| part.len() + separator.len());
    call.make_room(sizes.fold(0, usize::saturating_add))?;
    let joined = parts.join(separator);
    new_string(call, joined)
}

fn int_of_string(call: &mut Call) -> ValueResult {
    let text = call.string(call[0])?;
    let (work, unsigned) = (text.len() as u64, text.strip_prefix(['-', '+']).unwrap_or(text));
    let (radix, digits) = match unsigned.get(..2) {
        Some("0x" | "0X") => (16, &unsigned[2..]),
        Some("0o" | "0O") => (8, &unsigned[2..]),
        Some("0b" | "0B") => (2, &unsigned[2..]),
        Some("0u" | "0U") => (10, &unsigned[2..]),
        _ => (10, unsigned),
    };
    let magnitude = i64::from_str_radix(&digits.replace('_', ""), radix).ok();
    let magnitude = magnitude.filter(|_| digits.starts_with(|c: char| c.is_digit(radix)));
    let number = magnitude.map(|n| if text.starts_with('-') { -n } else { n });
    let number = number.filter(|&n| digits != unsigned || fits(n)).map(|n| Value::Int(n << 1 >> 1));
    call.spend(work)?;
    number.ok_or_else(|| raise(call, "Failure", Some("int_of_string")))
}

fn char_of_int(call: &mut Call) -> ValueResult {
    match u8::try_from(call.int(call[0])?) {
        Ok(byte) => Ok(char::from(byte).into()),
        Err(_) => Err(raise(call, "Invalid_argument", Some(call.name()))),
    }
}
