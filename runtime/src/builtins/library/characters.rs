//! Characters, and the comparisons that they share with strings.

use std::cmp::Ordering;

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::builtin_interface::{Call, ValueResult, direct};
use crate::{Builtin, Fault, Value};

/// The four orderings of a kind of text, by the key that `$key` gives.
macro_rules! table {
    ([$($entry:expr,)*] $($prefix:literal $operands:literal $summary:literal $key:expr,)*) => {
        pub static TABLE: &[Builtin] = &[
            $($entry,)*
            $(
                direct(concat!($prefix, "<?"), $operands, $summary, |call| ordered(call, $key, Ordering::is_lt)),
                direct(concat!($prefix, ">?"), $operands, $summary, |call| ordered(call, $key, Ordering::is_gt)),
                direct(concat!($prefix, "<=?"), $operands, $summary, |call| ordered(call, $key, Ordering::is_le)),
                direct(concat!($prefix, ">=?"), $operands, $summary, |call| ordered(call, $key, Ordering::is_ge)),
            )*
        ];
    };
}

table! {
    [
        direct("char->integer", "char", "its code point", |call| Ok(Value::Int(call.char(call[0])? as i64))),
        direct("integer->char", "k", "the character of that code point", from_code),
        direct("char-alphabetic?", "char", "whether Unicode has it so", |call| Ok(call.char(call[0])?.is_alphabetic().into())),
        direct("char-numeric?", "char", "whether Unicode has it so", |call| Ok(call.char(call[0])?.is_numeric().into())),
        direct("char-whitespace?", "char", "whether Unicode has it so", |call| Ok(call.char(call[0])?.is_whitespace().into())),
        direct("char-upper-case?", "char", "whether Unicode has it so", |call| Ok(call.char(call[0])?.is_uppercase().into())),
        direct("char-lower-case?", "char", "whether Unicode has it so", |call| Ok(call.char(call[0])?.is_lowercase().into())),
        direct("char-punctuation?", "char", "whether Unicode has it so", |call| Ok((call.char(call[0])?.general_category_group() == GeneralCategoryGroup::Punctuation).into())),
        direct("char-upcase", "char", "it in that case", |call| Ok(upper(call.char(call[0])?).into())),
        direct("char-downcase", "char", "it in that case", |call| Ok(lower(call.char(call[0])?).into())),
        direct("char-foldcase", "char", "it in the case that `-ci` compares", |call| Ok(folded(call.char(call[0])?).into())),
        direct("digit-value", "char", "the value of a decimal digit, or `#f`", |call| Ok(digit(call.char(call[0])?).map_or(Value::False, Value::Int))),
        direct("char=?", "char char ...", "whether all are the same", |call| ordered(call, character, Ordering::is_eq)),
        direct("char-ci=?", "char char ...", "likewise, whatever their case", |call| ordered(call, folded_character, Ordering::is_eq)),
        direct("string-ci=?", "string string ...", "likewise, whatever their case", |call| ordered(call, folded_string, Ordering::is_eq)),
    ]
    "char" "char char ..." "whether their code points are in that order" character,
    "char-ci" "char char ..." "likewise, whatever their case" folded_character,
    "string" "string string ..." "whether they are in that order, by code points" |call, it| call.text(it),
    "string-ci" "string string ..." "likewise, whatever their case" folded_string,
}

type Key<T> = fn(&mut Call, Value) -> Result<T, Fault>;

fn ordered<T: Ord>(call: &mut Call, key: Key<T>, holds: fn(Ordering) -> bool) -> ValueResult {
    let (mut previous, mut all_hold) = (key(call, call[0])?, true);
    for &value in &call.args[1..] {
        let next = key(call, value)?;
        all_hold &= holds(previous.cmp(&next));
        previous = next;
    }
    Ok(all_hold.into())
}

fn character(call: &mut Call, value: Value) -> Result<char, Fault> {
    call.char(value)
}

fn folded_character(call: &mut Call, value: Value) -> Result<char, Fault> {
    call.char(value).map(folded)
}

pub fn folded_string(call: &mut Call, value: Value) -> Result<String, Fault> {
    Ok(call.text(value)?.to_uppercase().chars().map(lower).collect())
}

/// A character whose other case is several characters stays as it is.
fn only(original: char, mut changed: impl ExactSizeIterator<Item = char>) -> char {
    if changed.len() == 1 { changed.next().unwrap_or(original) } else { original }
}

fn upper(c: char) -> char {
    only(c, c.to_uppercase())
}

fn lower(c: char) -> char {
    only(c, c.to_lowercase())
}

fn folded(c: char) -> char {
    lower(upper(c))
}

/// Unicode keeps each script's ten digits in a row, from its zero.
fn digit(c: char) -> Option<i64> {
    let before =
        ('\0'..=c).rev().take_while(|it| it.general_category() == GeneralCategory::DecimalNumber);
    before.count().checked_sub(1).map(|offset| offset as i64 % 10)
}

fn from_code(call: &mut Call) -> ValueResult {
    let code = if let Value::Int(code) = call[0] { u32::try_from(code).ok() } else { None };
    let character = code.and_then(char::from_u32);
    character.map(Value::from).ok_or_else(|| call.wrong("a code point", call[0]))
}
