//! Strings, characters and output. As in OCaml, lengths and positions count bytes.

use evaldiff_syntax::{float_to_digits, with_point};

use super::format::{self, Destination};
use super::lists::items;
use super::numbers::{big, fits};
use super::values::raise;
use crate::builtin_interface::{Args, ValueResult, as_count, direct};
use crate::builtins::arithmetic::product_work;
use crate::builtins::text::{append, new_string};
use crate::{Builtin, Effect, Fault, Problem, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("^", "string string", "the two joined", append),
    direct("String.length", "string", "the number of bytes", |rt, args| Ok(Value::Int(args.string(rt, args[0])?.len() as i64))),
    direct("String.get", "string k", "the byte at `k`, also written `s.[k]`", get),
    direct("String.sub", "string start length", "a part of it", sub),
    direct("String.make", "length char", "that character, repeated", make),
    direct("String.concat", "separator strings", "all of them joined", concat),
    direct("string_of_int", "n", "its digits", |rt, args| digits(rt, args, args[0]).and_then(|text| new_string(rt, text))),
    direct("string_of_float", "x", "its first 12 digits", |rt, args| float_digits(rt, args).and_then(|text| new_string(rt, text))),
    direct("string_of_bool", "b", "its name", |rt, args| args.truth(rt, args[0]).and_then(|truth| new_string(rt, truth.to_string()))),
    direct("int_of_string", "string", "the number; raises `Failure`", int_of_string),
    direct("int_of_char Char.code", "char", "its code", |rt, args| Ok(Value::Int(args.character(rt, args[0])? as i64))),
    direct("char_of_int Char.chr", "n", "the character of that code", char_of_int),
    direct("print_int", "x", "prints it", |rt, args| digits(rt, args, args[0]).and_then(|text| rt.emit_text(&text))).that(Effect::Prints),
    direct("print_float", "x", "prints it", |rt, args| float_digits(rt, args).and_then(|text| rt.emit_text(&text))).that(Effect::Prints),
    direct("print_char", "x", "prints it", |rt, args| args.character(rt, args[0]).and_then(|c| rt.emit_text(&c.to_string()))).that(Effect::Prints),
    direct("print_string", "x", "prints it", |rt, args| print(rt, args, "")).that(Effect::Prints),
    direct("print_endline", "string", "prints it, and a line end", |rt, args| print(rt, args, "\n")).that(Effect::Prints),
    direct("print_newline", "()", "prints a line end", |rt, _| rt.emit_text("\n")).that(Effect::Prints),
    direct("Printf.printf", "format x ...", "prints, or gives a string, by `%d %i %x %X %o %s %S %c %C %b %B %f %F %e %g %% %!`, with `-`, `0`, `+`, widths and precisions", |rt, args| format::apply(rt, args, Destination::Output)).that(Effect::Prints),
    direct("Printf.sprintf", "format x ...", "prints, or gives a string, by `%d %i %x %X %o %s %S %c %C %b %B %f %F %e %g %% %!`, with `-`, `0`, `+`, widths and precisions", |rt, args| format::apply(rt, args, Destination::String)),
];

pub(super) fn digits(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    value: Value,
) -> Result<String, Fault> {
    let number = big(runtime, args, value)?.into();
    runtime.spend(product_work(&number, &number))?;
    Ok(number.to_string())
}

fn float_digits(runtime: &Runtime<'_>, args: Args<'_>) -> Result<String, Fault> {
    Ok(with_point(float_to_digits(args.float(runtime, args[0])?, 12)))
}

fn print(runtime: &mut Runtime<'_>, args: Args<'_>, end: &str) -> ValueResult {
    let text = [args.string(runtime, args[0])?, end].concat();
    runtime.emit_text(&text)
}

fn get(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (text, index) = (args.string(runtime, args[0])?, args.int(runtime, args[1])?);
    let byte = usize::try_from(index).ok().and_then(|index| text.as_bytes().get(index).copied());
    let out_of_bounds = || raise(runtime, "Invalid_argument", Some("index out of bounds"));
    byte.map(|byte| char::from(byte).into()).ok_or_else(out_of_bounds)
}

fn sub(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let [start, length] =
        [args.int(runtime, args[1])?, args.int(runtime, args[2])?].map(usize::try_from);
    let text = args.string(runtime, args[0])?;
    let range =
        start.ok().zip(length.ok()).map(|(start, length)| start..start.saturating_add(length));
    let Some(range) = range.filter(|range| range.end <= text.len()) else {
        return Err(raise(runtime, "Invalid_argument", Some("String.sub / Bytes.sub")));
    };
    let part = text.get(range).ok_or(Problem::BrokenText)?.to_owned();
    new_string(runtime, part)
}

fn make(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (length, c) = (args.int(runtime, args[0])?, args.character(runtime, args[1])?);
    let Some(length) = as_count(length) else {
        return Err(raise(runtime, "Invalid_argument", Some("Bytes.create")));
    };
    runtime.make_room(length)?;
    if !c.is_ascii() {
        return Err(Problem::BrokenText.into());
    }
    new_string(runtime, c.to_string().repeat(length))
}

fn concat(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let all = items(runtime, args, args[1])?;
    let separator = args.string(runtime, args[0])?;
    let parts = all.iter().map(|&it| args.string(runtime, it)).collect::<Result<Vec<_>, _>>()?;
    let sizes = parts.iter().map(|part| part.len() + separator.len());
    runtime.make_room(sizes.fold(0, usize::saturating_add))?;
    let joined = parts.join(separator);
    new_string(runtime, joined)
}

fn int_of_string(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let text = args.string(runtime, args[0])?;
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
    runtime.spend(work)?;
    number.ok_or_else(|| raise(runtime, "Failure", Some("int_of_string")))
}

fn char_of_int(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    match u8::try_from(args.int(runtime, args[0])?) {
        Ok(byte) => Ok(char::from(byte).into()),
        Err(_) => Err(raise(runtime, "Invalid_argument", Some(args.builtin.name()))),
    }
}
