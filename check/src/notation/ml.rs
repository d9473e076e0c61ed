//! The expressions of a course's MiniML, which are a subset of OCaml's.
//!
//! Such parsers seldom have all of OCaml's precedences, so an operand that is an operation gets parentheses.

use evaldiff_syntax::{Datum, DatumKind, Number, descend, is_ml_keyword};
use evaldiff_translate::phrase::Fixity::PrefixWord;
use evaldiff_translate::phrase::Precedence::{self, Application, Atom, OpenEnded, Statement};
use evaldiff_translate::phrase::{Operator, Phrase, arguments_on_one_line};

use super::{CourseSyntax, SpellingQuirks, bindings, plain_name};
use crate::language::split;

const KEYWORDS: [&str; 12] =
    ["fun", "->", "let", "rec", "and", "in", "if", "then", "else", "true", "false", ";;"];

/// The one level that all but `;` and `:=` have.
const OPERATION: Precedence = Precedence::Or;

const OPERATORS: [Operator; 18] = [
    Operator::infix("+", "+", OPERATION, [Application; 2]),
    Operator::infix("-", "-", OPERATION, [Application; 2]),
    Operator::infix("*", "*", OPERATION, [Application; 2]),
    Operator::infix("quotient", "/", OPERATION, [Application; 2]),
    Operator::infix("remainder", "mod", OPERATION, [Application; 2]),
    Operator::infix("=", "=", OPERATION, [Application; 2]),
    Operator::infix("<", "<", OPERATION, [Application; 2]),
    Operator::infix(">", ">", OPERATION, [Application; 2]),
    Operator::infix("<=", "<=", OPERATION, [Application; 2]),
    Operator::infix(">=", ">=", OPERATION, [Application; 2]),
    Operator::infix("and", "&&", OPERATION, [Application; 2]),
    Operator::infix("or", "||", OPERATION, [Application; 2]),
    Operator::infix("set-box!", ":=", Statement, [Application; 2]),
    Operator::infix("begin", ";", Statement, [Application; 2]),
    Operator::prefix("-", "~-", OPERATION, PrefixWord(Atom)),
    Operator::prefix("not", "not", OPERATION, PrefixWord(Atom)),
    Operator::prefix("box", "ref", OPERATION, PrefixWord(Atom)),
    Operator::prefix("unbox", "!", OPERATION, PrefixWord(Atom)),
];

pub fn words() -> Vec<&'static str> {
    KEYWORDS.into_iter().chain(OPERATORS.map(|it| it.word)).collect()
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
        Some(self.phrase(datum)?.on_one_line(least))
    }

    fn phrase(&self, datum: &Datum) -> Option<Phrase> {
        let (level, text) = match &datum.kind {
            DatumKind::Number(Number::Int(value)) if *value < 0 => (Statement, value.to_string()),
            DatumKind::Number(Number::Int(value)) => (Atom, value.to_string()),
            DatumKind::Bool(truth) => (Atom, self.syntax.word(&truth.to_string())?.to_owned()),
            DatumKind::Verbatim(text) => (OpenEnded, text.to_string()),
            DatumKind::List(items) => descend(|| self.compound(datum, items))?,
            _ => (Atom, name(datum)?.to_owned()),
        };
        Some(Phrase::new(level, text))
    }

    fn compound(&self, datum: &Datum, items: &[Datum]) -> Option<(Precedence, String)> {
        let word = |it: &'static str| self.syntax.word(it);
        let last = |it: &Datum| self.at(OpenEnded, it);
        let (head, operands) = split(datum).unwrap_or(("", &[]));
        Some(match (head, operands) {
            _ if let Some(operator) = Operator::find(&OPERATORS, head, operands.len()) => {
                let operands = operands.iter().map(|it| self.phrase(it)).collect::<Option<_>>()?;
                let written = operator.write(word(operator.word)?, operands, arguments_on_one_line);
                (operator.precedence, written.on_one_line(Statement))
            }
            ("lambda", _) => {
                let (parameter, body) = function(datum)?;
                (OpenEnded, format!("{} {parameter} {} {}", word("fun")?, word("->")?, last(body)?))
            }
            ("if", [test, yes, no]) => {
                let [test, yes] = [test, yes].map(|it| self.at(OPERATION, it));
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
