//! The concrete syntax of EOPL's languages, with the extensions that its exercises give.

use evaldiff_syntax::{Datum, DatumKind, Number, descend};

use super::{CourseSyntax, bindings, plain_name};
use crate::language::split;

const KEYWORDS: [&str; 12] = [
    "proc",
    "let",
    "let*",
    "letrec",
    "in",
    "if",
    "then",
    "else",
    "begin",
    "end",
    "set",
    "emptylist",
];

/// Scheme's name, EOPL's, and the number of operands.
const OPERATORS: [(&str, &str, usize); 16] = [
    ("-", "-", 2),
    ("-", "minus", 1),
    ("+", "+", 2),
    ("*", "*", 2),
    ("quotient", "/", 2),
    ("zero?", "zero?", 1),
    ("=", "equal?", 2),
    ("<", "less?", 2),
    (">", "greater?", 2),
    ("cons", "cons", 2),
    ("car", "car", 1),
    ("cdr", "cdr", 1),
    ("null?", "null?", 1),
    ("box", "newref", 1),
    ("unbox", "deref", 1),
    ("set-box!", "setref", 2),
];

pub fn words() -> Vec<&'static str> {
    KEYWORDS.into_iter().chain(OPERATORS.map(|(_, word, _)| word)).chain(["list"]).collect()
}

pub fn expression(datum: &Datum, syntax: &CourseSyntax) -> Option<String> {
    match &datum.kind {
        DatumKind::Number(Number::Int(value)) => Some(value.to_string()),
        DatumKind::List(items) => descend(|| compound(datum, items, syntax)),
        _ => name(datum),
    }
}

fn name(datum: &Datum) -> Option<String> {
    plain_name(datum, &KEYWORDS).map(str::to_owned)
}

fn compound(datum: &Datum, items: &[Datum], syntax: &CourseSyntax) -> Option<String> {
    let (one, word) = (|it: &Datum| expression(it, syntax), |it: &'static str| syntax.word(it));
    let each = |all: &[Datum], separator: &str| {
        Some(all.iter().map(one).collect::<Option<Vec<_>>>()?.join(separator))
    };
    let parameters = |header: &Datum| {
        Some(header.list()?.iter().map(name).collect::<Option<Vec<_>>>()?.join(", "))
    };
    let (head, operands) = split(datum).unwrap_or(("", &[]));
    let operator = OPERATORS.iter().find(|it| (it.0, it.2) == (head, operands.len()));
    Some(match (head, operands) {
        _ if let Some(&(_, operator, _)) = operator => {
            format!("{}({})", word(operator)?, each(operands, ", ")?)
        }
        ("list", []) => word("emptylist")?.to_owned(),
        ("list", _) => format!("{}({})", word("list")?, each(operands, ", ")?),
        ("lambda", [header, body]) => {
            format!("{} ({}) {}", word("proc")?, parameters(header)?, one(body)?)
        }
        ("if", [test, yes, no]) => {
            let [if_, then, else_] = [word("if")?, word("then")?, word("else")?];
            format!("{if_} {} {then} {} {else_} {}", one(test)?, one(yes)?, one(no)?)
        }
        ("let" | "let*" | "letrec", [all, body]) => {
            let binding = |(bound, init): (&Datum, &Datum)| match (head, split(init)) {
                ("letrec", Some(("lambda", [header, body]))) => {
                    Some(format!("{}({}) = {} ", name(bound)?, parameters(header)?, one(body)?))
                }
                ("letrec", _) => None,
                _ => Some(format!("{} = {} ", name(bound)?, one(init)?)),
            };
            let all: String = bindings(all)?.into_iter().map(binding).collect::<Option<_>>()?;
            format!("{} {all}{} {}", word(head)?, word("in")?, one(body)?)
        }
        ("begin", _) => format!("{} {} {}", word("begin")?, each(operands, "; ")?, word("end")?),
        ("set!", [bound, value]) => format!("{} {} = {}", word("set")?, name(bound)?, one(value)?),
        _ => format!("({})", each(items, " ")?),
    })
}
