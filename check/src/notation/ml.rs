//! The expressions of a course's MiniML, which are a subset of OCaml's.
//!
//! Such parsers seldom have all of OCaml's precedences, so an operand that is an operation gets parentheses.

use evaldiff_syntax::{Datum, DatumKind, Number, descend, is_ml_keyword};

use self::Precedence::{Application, Atom, OpenEnded, Operation, Statement};
use super::{CourseSyntax, SpellingQuirks, bindings, plain_name};
use crate::language::split;

const KEYWORDS: [&str; 12] =
    ["fun", "->", "let", "rec", "and", "in", "if", "then", "else", "true", "false", ";;"];

/// Scheme's name, and ML's.
const INFIX: [(&str, &str); 14] = [
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("quotient", "/"),
    ("remainder", "mod"),
    ("=", "="),
    ("<", "<"),
    (">", ">"),
    ("<=", "<="),
    (">=", ">="),
    ("and", "&&"),
    ("or", "||"),
    ("set-box!", ":="),
    ("begin", ";"),
];
const PREFIX: [(&str, &str); 4] = [("-", "~-"), ("not", "not"), ("box", "ref"), ("unbox", "!")];

pub fn words() -> Vec<&'static str> {
    KEYWORDS.into_iter().chain(INFIX.into_iter().chain(PREFIX).map(|(_, word)| word)).collect()
}

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    /// `;` and `:=`.
    Statement,
    /// `fun`, `let` and `if`, which take all that follows them.
    OpenEnded,
    Operation,
    Application,
    Atom,
}

pub fn expression(
    datum: &Datum,
    syntax: &CourseSyntax,
    spelling: SpellingQuirks,
) -> Option<String> {
    MlWriter { syntax, spelling }.at(OpenEnded, datum)
}

struct MlWriter<'s> {
    syntax: &'s CourseSyntax,
    spelling: SpellingQuirks,
}

fn name(datum: &Datum) -> Option<&'static str> {
    plain_name(datum, &["ref"]).filter(|name| !is_ml_keyword(name))
}

/// The parameter and body of a lambda that has one of each.
fn function(datum: &Datum) -> Option<(&'static str, &Datum)> {
    let ("lambda", [header, body]) = split(datum)? else { return None };
    let [parameter] = header.list()? else { return None };
    Some((name(parameter)?, body))
}

impl MlWriter<'_> {
    fn at(&self, least: Precedence, datum: &Datum) -> Option<String> {
        let (level, text) = match &datum.kind {
            DatumKind::Number(Number::Int(value)) if *value < 0 => (Statement, value.to_string()),
            DatumKind::Number(Number::Int(value)) => (Atom, value.to_string()),
            DatumKind::Bool(truth) => (Atom, self.syntax.word(&truth.to_string())?.to_owned()),
            DatumKind::Verbatim(text) => (OpenEnded, text.to_string()),
            DatumKind::List(items) => descend(|| self.compound(datum, items))?,
            _ => (Atom, name(datum)?.to_owned()),
        };
        Some(if level < least { format!("({text})") } else { text })
    }

    fn compound(&self, datum: &Datum, items: &[Datum]) -> Option<(Precedence, String)> {
        let word = |it: &'static str| self.syntax.word(it);
        let last = |it: &Datum| self.at(OpenEnded, it);
        let (head, operands) = split(datum).unwrap_or(("", &[]));
        let among =
            |all: &[(&str, &'static str)]| all.iter().find(|it| it.0 == head).map(|it| it.1);
        Some(match (head, operands) {
            (_, [left, right]) if let Some(operator) = among(&INFIX) => {
                let [left, right] = [left, right].map(|it| self.at(Application, it));
                let level = if [";", ":="].contains(&operator) { Statement } else { Operation };
                (level, format!("{} {} {}", left?, word(operator)?, right?))
            }
            (_, [operand]) if let Some(operator) = among(&PREFIX) => {
                (Operation, format!("{} {}", word(operator)?, self.at(Atom, operand)?))
            }
            ("lambda", _) => {
                let (parameter, body) = function(datum)?;
                (OpenEnded, format!("{} {parameter} {} {}", word("fun")?, word("->")?, last(body)?))
            }
            ("if", [test, yes, no]) => {
                let [test, yes] = [test, yes].map(|it| self.at(Operation, it));
                let [if_, then, else_] = [word("if")?, word("then")?, word("else")?];
                (OpenEnded, format!("{if_} {} {then} {} {else_} {}", test?, yes?, last(no)?))
            }
            ("let" | "letrec", [all, body]) => {
                let has_parameters = head == "letrec" && self.spelling.has_parameters_in_let_rec;
                let binding = |(bound, init): (&Datum, &Datum)| match function(init) {
                    Some((parameter, body)) if has_parameters => {
                        Some(format!("{} {parameter} = {}", name(bound)?, last(body)?))
                    }
                    _ => Some(format!("{} = {}", name(bound)?, last(init)?)),
                };
                let all: Vec<String> =
                    bindings(all)?.into_iter().map(binding).collect::<Option<_>>()?;
                let all = all.join(&format!(" {} ", word("and")?));
                let rec =
                    if head == "letrec" { format!(" {}", word("rec")?) } else { String::new() };
                (OpenEnded, format!("{}{rec} {all} {} {}", word("let")?, word("in")?, last(body)?))
            }
            _ => {
                let [operator, operand] = items else { return None };
                let operator = self.at(Application, operator)?;
                (Application, format!("{operator} {}", self.at(Atom, operand)?))
            }
        })
    }
}
