//! The built-ins of `#lang plait`: its S-expressions, options, tuples and tables.

use std::sync::LazyLock;

use evaldiff_syntax::descriptor::OperationKind::{Get, Test};
use evaldiff_syntax::descriptor::StructurePrintStyle::Transparent;
use evaldiff_syntax::{Tag, descend};

use crate::builtin_interface::structures::perform;
use crate::builtin_interface::{Call, ReplyResult, ValueResult, calling, direct};
use crate::builtins::library::output::shown;
use crate::builtins::library::procedures::values;
use crate::builtins::lists::{MemberOrAssoc, search};
use crate::{Builtin, Fault, ITEM_WORK, Problem, Style, Value};

/// An S-expression is plain data, inside one structure that keeps it apart from other values.
pub static S_EXP: LazyLock<Tag> =
    LazyLock::new(|| Tag::built_in("s-exp", &["content"], Transparent, None));
/// It has as many fields as it is given.
pub static TUPLE: LazyLock<Tag> =
    LazyLock::new(|| Tag::built_in("values", &["first", "second"], Transparent, None));
static SOME: LazyLock<Tag> = LazyLock::new(|| Tag::built_in("some", &["v"], Transparent, None));
static NONE: LazyLock<Tag> = LazyLock::new(|| Tag::built_in("none", &[], Transparent, None));

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("some", "x", "an option that holds it", |call| Ok(call.runtime.heap.new_block(*SOME, call.args))),
    direct("none", "", "the empty option", |call| Ok(call.runtime.heap.new_block(*NONE, &[]))),
    direct("some?", "option", "whether it is of that kind", |call| perform(call, *SOME, &Test)),
    direct("none?", "option", "whether it is of that kind", |call| perform(call, *NONE, &Test)),
    direct("some-v", "option", "what it holds", |call| perform(call, *SOME, &Get(0))),
    direct("values", "x ...", "a tuple", |call| Ok(call.runtime.heap.new_block(*TUPLE, call.args))),
    direct("pair", "x y", "a tuple", |call| Ok(call.runtime.heap.new_block(*TUPLE, call.args))),
    direct("fst", "pair", "its first part, or its second", |call| parts_of_pair(call, call[0]).map(|it| it[0])),
    direct("snd", "pair", "its first part, or its second", |call| parts_of_pair(call, call[0]).map(|it| it[1])),
    direct("member", "x list", "whether an item is `equal?` to `x`", is_member),
    calling("map2", "f list list", "`map`", map_in_step),
    direct("to-string", "x", "the text that `print` would show", |call| shown(call, call.args, Style::Print, "").map(|text| call.runtime.heap.new_string(text))),
    direct("make-hash", "pairs", "a table of these tuples, mutable or not", |call| table(call, "make-hash")),
    direct("hash", "pairs", "a table of these tuples, mutable or not", |call| table(call, "make-immutable-hash")),
    direct("hash-ref", "table key", "an option of the key's value", look_up).reads(),
    direct("s-exp-symbol? s-exp-number? s-exp-string? s-exp-boolean? s-exp-list?", "s-exp", "whether it is of that kind", |call| is_of_its_kind(call).map(Value::from)),
    direct("s-exp->symbol s-exp->number s-exp->string s-exp->boolean", "s-exp", "what it stands for", open),
    direct("s-exp->list", "s-exp", "the list of the S-expressions in it", to_list),
    direct("symbol->s-exp number->s-exp string->s-exp boolean->s-exp list->s-exp", "x", "the S-expression that stands for it", |call| s_exp(call, call[0])),
    direct("s-exp-match?", "pattern s-exp", "whether it fits a pattern, in which `ANY`, `SYMBOL`, `NUMBER`, `STRING` and one `...` in each list are special", is_match),
];

fn parts_of_pair(call: &Call, pair: Value) -> Result<[Value; 2], Fault> {
    let parts = call.runtime.heap.contents(pair).try_into().ok();
    parts
        .filter(|_| call.runtime.heap.tag(pair) == Some(*TUPLE))
        .ok_or_else(|| call.wrong("a pair", pair))
}

pub fn tuple_parts(call: &mut Call) -> ValueResult {
    call.require(call.runtime.heap.tag(call[0]) == Some(*TUPLE), "a tuple", call[0])?;
    let parts = call.runtime.heap.contents(call[0]).to_vec();
    Ok(values(call, &parts))
}

fn is_member(call: &mut Call) -> ValueResult {
    let found = search(call, MemberOrAssoc::Member, |runtime, a, b| runtime.equal(a, b))?;
    Ok(found.is_true().into())
}

fn map_in_step(call: &mut Call) -> ReplyResult {
    let is_in_step = call.like("length", &[call[1]])? == call.like("length", &[call[2]])?;
    call.require(is_in_step, "lists of one length", call[2])?;
    call.reply_like("map", call.args)
}

fn table(call: &mut Call, maker: &str) -> ValueResult {
    let mut entries = call.list(call[0])?;
    for entry in &mut entries {
        let [key, value] = parts_of_pair(call, *entry)?;
        *entry = call.runtime.heap.new_list(&[key], value);
    }
    let entries = call.list_of(&entries)?;
    call.like(maker, &[entries])
}

fn look_up(call: &mut Call) -> ValueResult {
    call.require(call.runtime.heap.table(call[0]).is_some(), "a hash table", call[0])?;
    let found = call.runtime.value_at(call[0], call[1], 0)?;
    Ok(call.runtime.heap.new_block(if found.is_some() { *SOME } else { *NONE }, found.as_slice()))
}

/// The S-expression of some data, in which there may be others.
pub fn s_exp(call: &mut Call, data: Value) -> ValueResult {
    fn content_of(call: &mut Call, data: Value) -> ValueResult {
        call.spend(ITEM_WORK)?;
        if !matches!(data, Value::Pair(_)) {
            return Ok(content(call, data).unwrap_or(data));
        }
        let mut items = call.list(data)?;
        items
            .iter_mut()
            .try_for_each(|item| descend(|| content_of(call, *item)).map(|it| *item = it))?;
        call.list_of(&items)
    }
    content_of(call, data).map(|content| call.runtime.heap.new_block(*S_EXP, &[content]))
}

fn content(call: &Call, s_exp: Value) -> ValueResult {
    let is_one = call.runtime.heap.tag(s_exp) == Some(*S_EXP);
    if is_one {
        Ok(call.runtime.heap.contents(s_exp)[0])
    } else {
        Err(call.wrong("an S-expression", s_exp))
    }
}

fn kind_of(call: &Call, data: Value) -> &'static str {
    match data {
        Value::Symbol(_) => "symbol",
        Value::String(_) => "string",
        Value::True | Value::False => "boolean",
        Value::Pair(_) | Value::Null => "list",
        _ if call.runtime.heap.number(data).is_some() => "number",
        _ => "other",
    }
}

/// The kind is the one in the built-in's name.
fn is_of_its_kind(call: &Call) -> Result<bool, Fault> {
    content(call, call[0]).map(|data| call.name().contains(kind_of(call, data)))
}

fn open(call: &mut Call) -> ValueResult {
    if is_of_its_kind(call)? {
        return content(call, call[0]);
    }
    let (name, given) = (call.name(), call.runtime.excerpt(call[0], Style::Print, 200));
    Err(Problem::raised(format!("{name}: not a {}: {given}", name.trim_start_matches("s-exp->"))))
}

fn to_list(call: &mut Call) -> ValueResult {
    let items = open(call).and_then(|list| call.list(list))?;
    let items: Vec<Value> =
        items.iter().map(|&it| call.runtime.heap.new_block(*S_EXP, &[it])).collect();
    call.list_of(&items)
}

fn is_match(call: &mut Call) -> ValueResult {
    let (pattern, data) = (content(call, call[0])?, content(call, call[1])?);
    fits(call, pattern, data).map(Value::from)
}

fn fits(call: &mut Call, pattern: Value, data: Value) -> Result<bool, Fault> {
    call.spend(ITEM_WORK)?;
    let word = |value: Value| if let Value::Symbol(name) = value { name.as_str() } else { "" };
    match (word(pattern), kind_of(call, pattern), kind_of(call, data)) {
        ("ANY", ..)
        | ("SYMBOL", _, "symbol")
        | ("NUMBER", _, "number")
        | ("STRING", _, "string") => Ok(true),
        ("SYMBOL" | "NUMBER" | "STRING", ..) => Ok(false),
        ("...", ..) => Err(Problem::raised(
            "s-exp-match?: a list in a pattern has at most one `...`, after an item".into(),
        )),
        (_, "number", "number") => call.like("=", &[pattern, data]).map(Value::is_true),
        (_, "list", "list") => {
            let (mut patterns, items) = (call.list(pattern)?, call.list(data)?);
            if let Some(repeated) = patterns.iter().skip(1).position(|&it| word(it) == "...") {
                let turns = (items.len() + 2).saturating_sub(patterns.len());
                patterns.splice(repeated..repeated + 2, vec![patterns[repeated]; turns]);
            }
            let mut all_fit = patterns.len() == items.len();
            for (pattern, item) in patterns.into_iter().zip(items) {
                all_fit = all_fit && descend(|| fits(call, pattern, item))?;
            }
            Ok(all_fit)
        }
        _ => call.runtime.equal(pattern, data),
    }
}
