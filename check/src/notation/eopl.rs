//! The concrete syntax of EOPL's languages, with the extensions that its exercises give.

use evaldiff_syntax::{Datum, DatumKind, Number, descend};
use evaldiff_translate::phrase::Fixity::Function;
use evaldiff_translate::phrase::Precedence::{Atom, Statement};
use evaldiff_translate::phrase::{Operator, Phrase, arguments_on_one_line};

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

const OPERATORS: [Operator; 16] = [
    Operator::applied("-", 2, "-", Function),
    Operator::applied("-", 1, "minus", Function),
    Operator::applied("+", 2, "+", Function),
    Operator::applied("*", 2, "*", Function),
    Operator::applied("quotient", 2, "/", Function),
    Operator::applied("zero?", 1, "zero?", Function),
    Operator::applied("=", 2, "equal?", Function),
    Operator::applied("<", 2, "less?", Function),
    Operator::applied(">", 2, "greater?", Function),
    Operator::applied("cons", 2, "cons", Function),
    Operator::applied("car", 1, "car", Function),
    Operator::applied("cdr", 1, "cdr", Function),
    Operator::applied("null?", 1, "null?", Function),
    Operator::applied("box", 1, "newref", Function),
    Operator::applied("unbox", 1, "deref", Function),
    Operator::applied("set-box!", 2, "setref", Function),
];

pub fn words() -> Vec<&'static str> {
    KEYWORDS.into_iter().chain(OPERATORS.map(|it| it.word)).chain(["list"]).collect()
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
    Some(match (head, operands) {
        _ if let Some(operator) = Operator::find(&OPERATORS, head, operands.len()) => {
            let operands = operands.iter().map(|it| Some(Phrase::new(Atom, one(it)?)));
            let operands = operands.collect::<Option<_>>()?;
            operator
                .write(word(operator.word)?, operands, arguments_on_one_line)
                .on_one_line(Statement)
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
