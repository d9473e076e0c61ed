//! The library's strings. Positions count characters.

use std::ops::Range;

use evaldiff_syntax::Symbol;
use itertools::Itertools;

use super::characters::folded_string;
use crate::builtin_interface::{Call, ReplyResult, ValueResult, calling, direct, mutator};
use crate::builtins::mapping::{FinishFn, StopCondition};
use crate::builtins::text::new_string;
use crate::{Builtin, Fault, ITEM_WORK, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("string", "char ...", "a new string of them", |call| of_characters(call, call.args)),
    direct("make-string", "k [char]", "a new string of `k` characters", make),
    direct("string-ref", "string k", "the character at `k`, from 0", character_at),
    direct("substring", "string start [end]", "a copy, from `start` up to `end` and without it", copy),
    direct("string-copy", "string [start] [end]", "likewise", copy),
    direct("string->list", "string [start] [end]", "its characters", |call| part(call, 0).and_then(|items| call.list_of(&items))),
    direct("string->vector", "string [start] [end]", "its characters", |call| part(call, 0).and_then(|items| call.like("vector", &items))),
    direct("list->string", "list", "a string of its characters", |call| call.list(call[0]).and_then(|items| of_characters(call, &items))),
    direct("vector->string", "vector [start] [end]", "a string of its characters", |call| call.like("vector->list", call.args).and_then(|list| call.like("list->string", &[list]))),
    mutator("string-set!", "string k char", "changes the character at `k`", set),
    mutator("string-fill!", "string char [start] [end]", "changes each character", fill),
    mutator("string-copy!", "string at from [start] [end]", "copies characters of `from` into it", copy_into),
    direct("string-upcase", "string", "it in that case", |call| call.text(call[0]).and_then(|text| new_string(call, text.to_uppercase()))),
    direct("string-downcase", "string", "it in that case", |call| call.text(call[0]).and_then(|text| new_string(call, text.to_lowercase()))),
    direct("string-foldcase", "string", "it in the case that `-ci` compares", |call| folded_string(call, call[0]).and_then(|text| new_string(call, text))),
    calling("string-map", "f string string ...", "a string of the results of `f`", |call| over(call, |call, mapped| of_characters(call, &mapped.results))),
    calling("string-for-each", "f string string ...", "calls `f` on the characters", |call| over(call, |_, _| Ok(Value::Void))),
    direct("string-contains?", "string part", "whether `part` is there", |call| has_part(call, |whole, part| whole.contains(part))),
    direct("string-prefix?", "string part", "whether `part` is there", |call| has_part(call, |whole, part| whole.starts_with(part))),
    direct("string-suffix?", "string part", "whether `part` is there", |call| has_part(call, |whole, part| whole.ends_with(part))),
    direct("string-join", "list [separator]", "the strings joined, by a space if by nothing else", join),
    direct("string-split", "string [separator]", "the parts between separators, or between blanks", split),
    direct("string-trim", "string", "it without blanks at either end", |call| call.text(call[0]).and_then(|text| new_string(call, text.trim().to_owned()))),
    direct("string-replace", "string old new", "it with `new` for each `old`", replace),
    direct("explode", "string", "its characters, each as a string", explode),
    direct("implode", "list", "such strings joined", implode),
    direct("string-ith", "string k", "the character at `k`, as a string", |call| character_at(call).and_then(|c| of_characters(call, &[c]))),
    direct("string->int", "string", "the code point of its one character", |call| letter(call, call[0]).map(|c| Value::Int(c as i64))),
    direct("int->string", "k", "a string of that one character", |call| call.like("integer->char", call.args).and_then(|c| of_characters(call, &[c]))),
    direct("replicate", "k string", "it `k` times over", replicate),
    direct("string-alphabetic?", "string", "whether all its characters are so", |call| all_are(call, char::is_alphabetic)),
    direct("string-numeric?", "string", "whether all its characters are so", |call| all_are(call, char::is_numeric)),
    direct("string-whitespace?", "string", "whether all its characters are so", |call| all_are(call, char::is_whitespace)),
    direct("string-upper-case?", "string", "whether all its characters are so", |call| all_are(call, char::is_uppercase)),
    direct("string-lower-case?", "string", "whether all its characters are so", |call| all_are(call, char::is_lowercase)),
    direct("symbol<?", "symbol symbol ...", "whether their names are in order", symbols_in_order),
    direct("gensym", "[base]", "a symbol that no earlier call has given", gensym),
];

fn characters(call: &mut Call, value: Value) -> Result<Vec<Value>, Fault> {
    between(call, value, 0..call.string_length(value)?)
}

/// The characters of the string at `call[at]`, within the bounds that follow it.
fn part(call: &mut Call, at: usize) -> Result<Vec<Value>, Fault> {
    let bounds = call.bounds(at + 1, call.string_length(call[at])?)?;
    between(call, call[at], bounds)
}

fn between(call: &mut Call, string: Value, bounds: Range<usize>) -> Result<Vec<Value>, Fault> {
    call.spend(4 * ITEM_WORK + 3 * bounds.len() as u64)?;
    call.make_room(bounds.len().saturating_mul(size_of::<Value>()))?;
    let text = call.runtime.heap.text(call.string_handle(string)?);
    Ok(bounds.map(|position| text.at(position).into()).collect())
}

fn joined(call: &Call, characters: &[Value]) -> Result<String, Fault> {
    call.runtime.count_work(characters.len() as u64);
    characters.iter().map(|&c| call.char(c)).collect()
}

fn of_characters(call: &mut Call, characters: &[Value]) -> ValueResult {
    new_string(call, joined(call, characters)?)
}

fn make(call: &mut Call) -> ValueResult {
    let length = call.length(call[0])?;
    let fill = call.args.get(1).map_or(Ok('\0'), |&fill| call.char(fill))?;
    of_characters(call, &vec![fill.into(); length])
}

fn character_at(call: &mut Call) -> ValueResult {
    let text = call.runtime.heap.text(call.string_handle(call[0])?);
    Ok(text.at(call.index_below(call[1], text.length())?).into())
}

fn copy(call: &mut Call) -> ValueResult {
    let characters = part(call, 0)?;
    of_characters(call, &characters)
}

/// Puts these characters into the first argument, from `start` on.
fn store(call: &mut Call, start: usize, characters: &[Value]) -> ValueResult {
    let string = call.string_handle(call[0])?;
    call.spend(4 * characters.len() as u64)?;
    for (position, character) in (start..).zip(joined(call, characters)?.chars()) {
        call.runtime.heap.set_character(string, position, character);
    }
    Ok(Value::Void)
}

fn set(call: &mut Call) -> ValueResult {
    let position = call.index_below(call[1], call.string_length(call[0])?)?;
    store(call, position, &[call[2]])
}

fn fill(call: &mut Call) -> ValueResult {
    call.char(call[1])?;
    let bounds = call.bounds(2, call.string_length(call[0])?)?;
    call.make_room(bounds.len().saturating_mul(size_of::<Value>()))?;
    store(call, bounds.start, &vec![call[1]; bounds.len()])
}

fn copy_into(call: &mut Call) -> ValueResult {
    let (length, new) = (call.string_length(call[0])?, part(call, 2)?);
    let at = call.index_below(call[1], (length + 1).saturating_sub(new.len()))?;
    store(call, at, &new)
}

fn over(call: &mut Call, finish: FinishFn) -> ReplyResult {
    let columns = call.args[1..].iter().map(|&it| characters(call, it)).try_collect()?;
    call.map_rows(call[0], columns, StopCondition::End, finish)
}

fn has_part(call: &mut Call, test: fn(&str, &str) -> bool) -> ValueResult {
    Ok(test(&call.text(call[0])?, &call.text(call[1])?).into())
}

fn all_are(call: &mut Call, test: fn(char) -> bool) -> ValueResult {
    Ok(call.text(call[0])?.chars().all(test).into())
}

fn join(call: &mut Call) -> ValueResult {
    let separator =
        call.args.get(1).copied().unwrap_or_else(|| call.runtime.heap.new_string(" ".to_owned()));
    let parts = call.list(call[0])?.into_iter().flat_map(|it| [separator, it]).skip(1);
    call.like("string-append", &parts.collect_vec())
}

fn strings<'t>(call: &mut Call, parts: impl Iterator<Item = &'t str>) -> ValueResult {
    let parts: Vec<Value> = parts.map(|part| new_string(call, part.to_owned())).try_collect()?;
    call.list_of(&parts)
}

/// As in Racket, a separator at either end is dropped first.
fn split(call: &mut Call) -> ValueResult {
    let text = call.text(call[0])?;
    let Some(&separator) = call.args.get(1) else { return strings(call, text.split_whitespace()) };
    let separator = call.text(separator)?;
    let text = text.strip_prefix(&separator).unwrap_or(&text);
    match text.strip_suffix(&separator).unwrap_or(text) {
        "" if !separator.is_empty() => Ok(Value::Null),
        inner => strings(call, inner.split(&separator)),
    }
}

fn replace(call: &mut Call) -> ValueResult {
    let (text, old, new) = (call.text(call[0])?, call.text(call[1])?, call.text(call[2])?);
    call.make_room(text.matches(&old).count().saturating_mul(new.len()))?;
    new_string(call, text.replace(&old, &new))
}

fn explode(call: &mut Call) -> ValueResult {
    let text = call.text(call[0])?;
    strings(call, text.split_inclusive(|_| true))
}

fn letter(call: &mut Call, value: Value) -> Result<char, Fault> {
    let text = call.text(value)?;
    text.parse().map_err(|_| call.wrong("a string of one character", value))
}

fn implode(call: &mut Call) -> ValueResult {
    let text = call.list(call[0])?.into_iter().map(|it| letter(call, it)).try_collect()?;
    new_string(call, text)
}

fn replicate(call: &mut Call) -> ValueResult {
    call.string(call[1])?;
    let copies = vec![call[1]; call.length(call[0])?];
    call.like("string-append", &copies)
}

fn symbols_in_order(call: &mut Call) -> ValueResult {
    let names = call.args.iter().map(|&it| call.like("symbol->string", &[it]));
    let names: Vec<Value> = names.try_collect()?;
    call.like("string<?", &names)
}

fn gensym(call: &mut Call) -> ValueResult {
    // Symbols are never freed, so they have a high price, as in `string->symbol`.
    call.spend(2_000)?;
    call.runtime.gensyms += 1;
    Ok(Value::Symbol(Symbol::new(&format!("g\u{b7}{}", call.runtime.gensyms))))
}
