//! From nested lists to the core forms.

use std::rc::Rc;

use super::reader::{Datum, Shape};
use super::{Binding, Expr, Form, Lambda, Name, Result, Value};

const CORE: [&str; 10] =
    ["quote", "lambda", "if", "begin", "let", "letrec", "letrec*", "rec", "set!", "define"];
const DERIVED: [&str; 8] = ["and", "or", "cond", "case", "when", "unless", "let*", "do"];

pub fn program(data: &[Datum<'_>]) -> Result<Vec<Form>> {
    data.iter().map(form).collect()
}

fn form(datum: &Datum<'_>) -> Result<Form> {
    let Some(("define", [target, rest @ ..])) = keyword_and_parts(datum) else {
        return Ok(Form::Expr(expr(datum)?));
    };
    match (&target.shape, rest) {
        (Shape::Atom(_), [init]) => Ok(Form::Define(name(target)?, expr(init)?)),
        (Shape::List(head), [_, ..]) if !head.is_empty() => {
            Ok(Form::Define(name(&head[0])?, lambda(&head[1..], rest)?))
        }
        _ => fail(datum, "this `define` is not well formed"),
    }
}

fn expr(datum: &Datum<'_>) -> Result<Expr> {
    let shared = |datum: &Datum<'_>| expr(datum).map(Rc::new);
    let Some((keyword, parts)) = keyword_and_parts(datum) else {
        return match &datum.shape {
            Shape::Atom(_) => match constant(datum)? {
                Value::Symbol(_) => Ok(Expr::Var(name(datum)?)),
                value => Ok(Expr::Constant(value)),
            },
            Shape::List(items) => match items.split_first() {
                Some((operator, operands)) => Ok(Expr::Call(
                    shared(operator)?,
                    operands.iter().map(expr).collect::<Result<_>>()?,
                )),
                None => fail(datum, "`()` is no expression"),
            },
        };
    };
    Ok(match (keyword, parts) {
        ("quote", [quoted]) => Expr::Constant(constant(quoted)?),
        ("lambda", [params, rest @ ..]) if !rest.is_empty() => lambda(list(params)?, rest)?,
        ("if", [test, yes, no]) => Expr::If(shared(test)?, shared(yes)?, shared(no)?),
        ("if", [test, yes]) => {
            Expr::If(shared(test)?, shared(yes)?, Rc::new(Expr::Constant(Value::Void)))
        }
        ("begin", [_, ..]) => {
            Expr::Body(parts.iter().map(|it| expr(it).map(Form::Expr)).collect::<Result<_>>()?)
        }
        ("let" | "letrec" | "letrec*", [sides, rest @ ..]) if !rest.is_empty() => {
            let (bindings, body) = (bindings(sides)?, Rc::new(body(rest)?));
            match keyword {
                "let" => Expr::Let(bindings, body),
                "letrec" => Expr::Letrec(bindings, body),
                _ => Expr::LetrecStar(bindings, body),
            }
        }
        ("rec", [target, init]) => {
            Expr::Letrec(Rc::new([(name(target)?, expr(init)?)]), shared(target)?)
        }
        ("set!", [target, new]) => Expr::Set(name(target)?, shared(new)?),
        ("define", _) => return fail(datum, "no definition can stand here"),
        _ if DERIVED.contains(&keyword) => {
            return fail(datum, &format!("`{keyword}` is not one of the core forms"));
        }
        _ => return fail(datum, &format!("this `{keyword}` is not well formed")),
    })
}

fn lambda(params: &[Datum<'_>], rest: &[Datum<'_>]) -> Result<Expr> {
    let names: Vec<Name> = params.iter().map(name).collect::<Result<_>>()?;
    require_distinct(names.iter().zip(params))?;
    Ok(Expr::Lambda(Rc::new(Lambda { params: names, body: body(rest)? })))
}

fn bindings(sides: &Datum<'_>) -> Result<Rc<[Binding]>> {
    let binding = |side: &Datum<'_>| match list(side)? {
        [target, init] => Ok((name(target)?, expr(init)?)),
        _ => fail(side, "a binding is a name and one expression"),
    };
    let sides = list(sides)?;
    let bindings: Rc<[Binding]> = sides.iter().map(binding).collect::<Result<_>>()?;
    require_distinct(bindings.iter().map(|(name, _)| name).zip(sides))?;
    Ok(bindings)
}

fn body(data: &[Datum<'_>]) -> Result<Expr> {
    let forms = program(data)?;
    require_distinct(forms.iter().zip(data).filter_map(|(form, datum)| match form {
        Form::Define(name, _) => Some((name, datum)),
        Form::Expr(_) => None,
    }))?;
    match &forms[..] {
        [Form::Expr(only)] => Ok(only.clone()),
        [.., Form::Define(..)] => fail(&data[data.len() - 1], "a body must end in an expression"),
        _ => Ok(Expr::Body(forms.into())),
    }
}

fn constant(datum: &Datum<'_>) -> Result<Value> {
    match datum.shape {
        Shape::List(ref items) => {
            Ok(Value::list(items.iter().map(constant).collect::<Result<_>>()?))
        }
        Shape::Atom("#t") => Ok(Value::Bool(true)),
        Shape::Atom("#f") => Ok(Value::Bool(false)),
        Shape::Atom(word) => {
            let is_numeric = word.trim_start_matches(['+', '-', '.']).starts_with(char::is_numeric);
            match word.parse() {
                Ok(integer) => Ok(Value::Int(integer)),
                Err(_)
                    if is_numeric
                        || word == "."
                        || word.contains(['"', '#', '`', ',', '|', '{', '}']) =>
                {
                    fail(datum, &format!("`{word}` is no name, boolean or 64-bit integer"))
                }
                Err(_) => Ok(Value::Symbol(word.into())),
            }
        }
    }
}

fn name(datum: &Datum<'_>) -> Result<Name> {
    match constant(datum)? {
        Value::Symbol(word) if is_keyword(&word) => fail(datum, &format!("`{word}` is a keyword")),
        Value::Symbol(word) => Ok(word),
        other => fail(datum, &format!("`{other}` is not a name")),
    }
}

fn list<'d, 't>(datum: &'d Datum<'t>) -> Result<&'d [Datum<'t>]> {
    match &datum.shape {
        Shape::List(items) => Ok(items),
        Shape::Atom(word) => fail(datum, &format!("`{word}` stands where a list is needed")),
    }
}

fn keyword_and_parts<'d, 't>(datum: &'d Datum<'t>) -> Option<(&'t str, &'d [Datum<'t>])> {
    let Shape::List(items) = &datum.shape else { return None };
    match items.first()?.shape {
        Shape::Atom(word) if is_keyword(word) => Some((word, &items[1..])),
        _ => None,
    }
}

fn is_keyword(word: &str) -> bool {
    CORE.contains(&word) || DERIVED.contains(&word)
}

fn require_distinct<'a>(names: impl Iterator<Item = (&'a Name, &'a Datum<'a>)>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    for (name, place) in names {
        if !seen.insert(name) {
            return fail(place, &format!("`{name}` is bound twice"));
        }
    }
    Ok(())
}

fn fail<T>(place: &Datum<'_>, message: &str) -> Result<T> {
    Err(format!("line {}: {message}", place.line))
}
