//! The library's strings. Positions count characters.

use std::ops::Range;

use evaldiff_syntax::Symbol;

use super::characters::folded_string;
use crate::builtin_interface::{Args, ReplyResult, ValueResult, calling, direct, list_of, mutator};
use crate::builtins::sweep::{FinishFn, StopCondition};
use crate::builtins::text::new_string;
use crate::{Builtin, Fault, ITEM_WORK, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("string", "char ...", "a new string of them", |rt, args| of_characters(rt, args, &args)),
    direct("make-string", "k [char]", "a new string of `k` characters", make),
    direct("string-ref", "string k", "the character at `k`, from 0", character_at),
    direct("substring", "string start [end]", "a copy, from `start` up to `end` and without it", copy),
    direct("string-copy", "string [start] [end]", "likewise", copy),
    direct("string->list", "string [start] [end]", "its characters", |rt, args| part(rt, args, 0).and_then(|items| list_of(rt, &items))),
    direct("string->vector", "string [start] [end]", "its characters", |rt, args| part(rt, args, 0).and_then(|items| args.like(rt, "vector", &items))),
    direct("list->string", "list", "a string of its characters", |rt, args| args.list(rt, args[0]).and_then(|items| of_characters(rt, args, &items))),
    direct("vector->string", "vector [start] [end]", "a string of its characters", |rt, args| args.like(rt, "vector->list", &args).and_then(|list| args.like(rt, "list->string", &[list]))),
    mutator("string-set!", "string k char", "changes the character at `k`", set),
    mutator("string-fill!", "string char [start] [end]", "changes each character", fill),
    mutator("string-copy!", "string at from [start] [end]", "copies characters of `from` into it", copy_into),
    direct("string-upcase", "string", "it in that case", |rt, args| args.text(rt, args[0]).and_then(|text| new_string(rt, text.to_uppercase()))),
    direct("string-downcase", "string", "it in that case", |rt, args| args.text(rt, args[0]).and_then(|text| new_string(rt, text.to_lowercase()))),
    direct("string-foldcase", "string", "it in the case that `-ci` compares", |rt, args| folded_string(rt, args, args[0]).and_then(|text| new_string(rt, text))),
    calling("string-map", "f string string ...", "a string of the results of `f`", |rt, args| over(rt, args, |rt, args, swept| of_characters(rt, args, &swept.results))),
    calling("string-for-each", "f string string ...", "calls `f` on the characters", |rt, args| over(rt, args, |_, _, _| Ok(Value::Void))),
    direct("string-contains?", "string part", "whether `part` is there", |rt, args| has(rt, args, |whole, part| whole.contains(part))),
    direct("string-prefix?", "string part", "whether `part` is there", |rt, args| has(rt, args, |whole, part| whole.starts_with(part))),
    direct("string-suffix?", "string part", "whether `part` is there", |rt, args| has(rt, args, |whole, part| whole.ends_with(part))),
    direct("string-join", "list [separator]", "the strings joined, by a space if by nothing else", join),
    direct("string-split", "string [separator]", "the parts between separators, or between blanks", split),
    direct("string-trim", "string", "it without blanks at either end", |rt, args| args.text(rt, args[0]).and_then(|text| new_string(rt, text.trim().to_owned()))),
    direct("string-replace", "string old new", "it with `new` for each `old`", replace),
    direct("explode", "string", "its characters, each as a string", explode),
    direct("implode", "list", "such strings joined", implode),
    direct("string-ith", "string k", "the character at `k`, as a string", |rt, args| character_at(rt, args).and_then(|c| of_characters(rt, args, &[c]))),
    direct("string->int", "string", "the code point of its one character", |rt, args| letter(rt, args, args[0]).map(|c| Value::Int(c as i64))),
    direct("int->string", "k", "a string of that one character", |rt, args| args.like(rt, "integer->char", &args).and_then(|c| of_characters(rt, args, &[c]))),
    direct("replicate", "k string", "it `k` times over", replicate),
    direct("string-alphabetic?", "string", "whether all its characters are so", |rt, args| all(rt, args, char::is_alphabetic)),
    direct("string-numeric?", "string", "whether all its characters are so", |rt, args| all(rt, args, char::is_numeric)),
    direct("string-whitespace?", "string", "whether all its characters are so", |rt, args| all(rt, args, char::is_whitespace)),
    direct("string-upper-case?", "string", "whether all its characters are so", |rt, args| all(rt, args, char::is_uppercase)),
    direct("string-lower-case?", "string", "whether all its characters are so", |rt, args| all(rt, args, char::is_lowercase)),
    direct("symbol<?", "symbol symbol ...", "whether their names are in order", symbols_in_order),
    direct("gensym", "[base]", "a symbol that no earlier call has given", gensym),
];

fn characters(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    value: Value,
) -> Result<Vec<Value>, Fault> {
    between(runtime, args, value, 0..args.string_length(runtime, value)?)
}

/// The characters of the string at `args[at]`, within the bounds that follow it.
fn part(runtime: &mut Runtime<'_>, args: Args<'_>, at: usize) -> Result<Vec<Value>, Fault> {
    let bounds = args.bounds(runtime, at + 1, args.string_length(runtime, args[at])?)?;
    between(runtime, args, args[at], bounds)
}

fn between(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    string: Value,
    bounds: Range<usize>,
) -> Result<Vec<Value>, Fault> {
    runtime.spend(4 * ITEM_WORK + 3 * bounds.len() as u64)?;
    runtime.make_room(bounds.len().saturating_mul(size_of::<Value>()))?;
    let text = runtime.heap.text(args.string_handle(runtime, string)?);
    Ok(bounds.map(|position| text.at(position).into()).collect())
}

fn joined(runtime: &Runtime<'_>, args: Args<'_>, characters: &[Value]) -> Result<String, Fault> {
    runtime.count_work(characters.len() as u64);
    characters.iter().map(|&c| args.char(runtime, c)).collect()
}

fn of_characters(runtime: &mut Runtime<'_>, args: Args<'_>, characters: &[Value]) -> ValueResult {
    new_string(runtime, joined(runtime, args, characters)?)
}

fn make(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let length = args.length(runtime, args[0])?;
    let fill = args.get(1).map_or(Ok('\0'), |&fill| args.char(runtime, fill))?;
    of_characters(runtime, args, &vec![fill.into(); length])
}

fn character_at(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let text = runtime.heap.text(args.string_handle(runtime, args[0])?);
    Ok(text.at(args.index(runtime, args[1], text.length())?).into())
}

fn copy(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let characters = part(runtime, args, 0)?;
    of_characters(runtime, args, &characters)
}

/// Puts these characters into the first argument, from `start` on.
fn store(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    start: usize,
    characters: &[Value],
) -> ValueResult {
    let string = args.string_handle(runtime, args[0])?;
    runtime.spend(4 * characters.len() as u64)?;
    for (position, character) in (start..).zip(joined(runtime, args, characters)?.chars()) {
        runtime.heap.set_character(string, position, character);
    }
    Ok(Value::Void)
}

fn set(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let position = args.index(runtime, args[1], args.string_length(runtime, args[0])?)?;
    store(runtime, args, position, &[args[2]])
}

fn fill(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    args.char(runtime, args[1])?;
    let bounds = args.bounds(runtime, 2, args.string_length(runtime, args[0])?)?;
    runtime.make_room(bounds.len().saturating_mul(size_of::<Value>()))?;
    store(runtime, args, bounds.start, &vec![args[1]; bounds.len()])
}

fn copy_into(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (length, new) = (args.string_length(runtime, args[0])?, part(runtime, args, 2)?);
    let at = args.index(runtime, args[1], (length + 1).saturating_sub(new.len()))?;
    store(runtime, args, at, &new)
}

fn over(runtime: &mut Runtime<'_>, args: Args<'_>, finish: FinishFn) -> ReplyResult {
    let columns =
        args[1..].iter().map(|&it| characters(runtime, args, it)).collect::<Result<_, _>>()?;
    args.sweep(runtime, args[0], columns, StopCondition::End, finish)
}

fn has(runtime: &mut Runtime<'_>, args: Args<'_>, test: fn(&str, &str) -> bool) -> ValueResult {
    Ok(test(&args.text(runtime, args[0])?, &args.text(runtime, args[1])?).into())
}

fn all(runtime: &mut Runtime<'_>, args: Args<'_>, test: fn(char) -> bool) -> ValueResult {
    Ok(args.text(runtime, args[0])?.chars().all(test).into())
}

fn join(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let separator = args.get(1).copied().unwrap_or_else(|| runtime.heap.new_string(" ".to_owned()));
    let parts: Vec<Value> =
        args.list(runtime, args[0])?.into_iter().flat_map(|it| [separator, it]).skip(1).collect();
    args.like(runtime, "string-append", &parts)
}

fn strings<'t>(runtime: &mut Runtime<'_>, parts: impl Iterator<Item = &'t str>) -> ValueResult {
    let parts =
        parts.map(|part| new_string(runtime, part.to_owned())).collect::<Result<Vec<_>, _>>()?;
    list_of(runtime, &parts)
}

/// As in Racket, a separator at either end is dropped first.
fn split(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let text = args.text(runtime, args[0])?;
    let Some(&separator) = args.get(1) else { return strings(runtime, text.split_whitespace()) };
    let separator = args.text(runtime, separator)?;
    let text = text.strip_prefix(&separator).unwrap_or(&text);
    match text.strip_suffix(&separator).unwrap_or(text) {
        "" if !separator.is_empty() => Ok(Value::Null),
        inner => strings(runtime, inner.split(&separator)),
    }
}

fn replace(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (text, old, new) =
        (args.text(runtime, args[0])?, args.text(runtime, args[1])?, args.text(runtime, args[2])?);
    runtime.make_room(text.matches(&old).count().saturating_mul(new.len()))?;
    new_string(runtime, text.replace(&old, &new))
}

fn explode(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let text = args.text(runtime, args[0])?;
    strings(runtime, text.split_inclusive(|_| true))
}

fn letter(runtime: &mut Runtime<'_>, args: Args<'_>, value: Value) -> Result<char, Fault> {
    args.text(runtime, value)?
        .parse()
        .map_err(|_| args.wrong(runtime, "a string of one character", value))
}

fn implode(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let text = args
        .list(runtime, args[0])?
        .into_iter()
        .map(|it| letter(runtime, args, it))
        .collect::<Result<_, _>>()?;
    new_string(runtime, text)
}

fn replicate(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    args.string(runtime, args[1])?;
    let copies = vec![args[1]; args.length(runtime, args[0])?];
    args.like(runtime, "string-append", &copies)
}

fn symbols_in_order(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let names = args
        .iter()
        .map(|&it| args.like(runtime, "symbol->string", &[it]))
        .collect::<Result<Vec<_>, _>>()?;
    args.like(runtime, "string<?", &names)
}

fn gensym(runtime: &mut Runtime<'_>, _: Args<'_>) -> ValueResult {
    // Symbols are never freed, so they have a high price, as in `string->symbol`.
    runtime.spend(2_000)?;
    runtime.gensyms += 1;
    Ok(Value::Symbol(Symbol::new(&format!("g\u{b7}{}", runtime.gensyms))))
}
