//! Characters, and the comparisons that they share with strings.

use std::cmp::Ordering;

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::builtin_interface::{Args, ValueResult, direct};
use crate::{Builtin, Fault, Runtime, Value};

/// The five comparisons of a kind of text, by the key that `$key` gives.
macro_rules! table {
    ([$($entry:expr,)*] $($prefix:literal $operands:literal $summary:literal $key:expr,)*) => {
        pub(super) static TABLE: &[Builtin] = &[
            $($entry,)*
            $(
                direct(concat!($prefix, "<?"), $operands, $summary, |rt, args| ordered(rt, args, $key, Ordering::is_lt)),
                direct(concat!($prefix, ">?"), $operands, $summary, |rt, args| ordered(rt, args, $key, Ordering::is_gt)),
                direct(concat!($prefix, "<=?"), $operands, $summary, |rt, args| ordered(rt, args, $key, Ordering::is_le)),
                direct(concat!($prefix, ">=?"), $operands, $summary, |rt, args| ordered(rt, args, $key, Ordering::is_ge)),
            )*
        ];
    };
}

table! {
    [
        direct("char->integer", "char", "its code point", |rt, args| Ok(Value::Int(args.char(rt, args[0])? as i64))),
        direct("integer->char", "k", "the character of that code point", from_code),
        direct("char-alphabetic?", "char", "whether Unicode has it so", |rt, args| Ok(args.char(rt, args[0])?.is_alphabetic().into())),
        direct("char-numeric?", "char", "whether Unicode has it so", |rt, args| Ok(args.char(rt, args[0])?.is_numeric().into())),
        direct("char-whitespace?", "char", "whether Unicode has it so", |rt, args| Ok(args.char(rt, args[0])?.is_whitespace().into())),
        direct("char-upper-case?", "char", "whether Unicode has it so", |rt, args| Ok(args.char(rt, args[0])?.is_uppercase().into())),
        direct("char-lower-case?", "char", "whether Unicode has it so", |rt, args| Ok(args.char(rt, args[0])?.is_lowercase().into())),
        direct("char-punctuation?", "char", "whether Unicode has it so", |rt, args| Ok((args.char(rt, args[0])?.general_category_group() == GeneralCategoryGroup::Punctuation).into())),
        direct("char-upcase", "char", "it in that case", |rt, args| Ok(upper(args.char(rt, args[0])?).into())),
        direct("char-downcase", "char", "it in that case", |rt, args| Ok(lower(args.char(rt, args[0])?).into())),
        direct("char-foldcase", "char", "it in the case that `-ci` compares", |rt, args| Ok(folded(args.char(rt, args[0])?).into())),
        direct("digit-value", "char", "the value of a decimal digit, or `#f`", |rt, args| Ok(digit(args.char(rt, args[0])?).map_or(Value::False, Value::Int))),
        direct("char=?", "char char ...", "whether all are the same", |rt, args| ordered(rt, args, character, Ordering::is_eq)),
        direct("char-ci=?", "char char ...", "likewise, whatever their case", |rt, args| ordered(rt, args, folded_character, Ordering::is_eq)),
        direct("string-ci=?", "string string ...", "likewise, whatever their case", |rt, args| ordered(rt, args, folded_string, Ordering::is_eq)),
    ]
    "char" "char char ..." "whether their code points are in that order" character,
    "char-ci" "char char ..." "likewise, whatever their case" folded_character,
    "string" "string string ..." "whether they are in that order, by code points" |rt, args, it| args.text(rt, it),
    "string-ci" "string string ..." "likewise, whatever their case" folded_string,
}

type Key<T> = fn(&mut Runtime<'_>, Args<'_>, Value) -> Result<T, Fault>;

fn ordered<T: Ord>(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    key: Key<T>,
    holds: fn(Ordering) -> bool,
) -> ValueResult {
    let (mut previous, mut all_hold) = (key(runtime, args, args[0])?, true);
    for &value in &args[1..] {
        let next = key(runtime, args, value)?;
        all_hold &= holds(previous.cmp(&next));
        previous = next;
    }
    Ok(all_hold.into())
}

fn character(runtime: &mut Runtime<'_>, args: Args<'_>, value: Value) -> Result<char, Fault> {
    args.char(runtime, value)
}

fn folded_character(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    value: Value,
) -> Result<char, Fault> {
    args.char(runtime, value).map(folded)
}

pub(super) fn folded_string(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    value: Value,
) -> Result<String, Fault> {
    Ok(args.text(runtime, value)?.to_uppercase().chars().map(lower).collect())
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

fn from_code(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let code = if let Value::Int(code) = args[0] { u32::try_from(code).ok() } else { None };
    code.and_then(char::from_u32)
        .map(Value::from)
        .ok_or_else(|| args.wrong(runtime, "a code point", args[0]))
}
