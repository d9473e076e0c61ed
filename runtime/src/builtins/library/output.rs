//! Formatting, more ways to print, and more ways to fail.

use evaldiff_prose::{agreeing, prose};

use crate::builtin_interface::{Call, ValueResult, direct};
use crate::builtins::text::new_string;
use crate::{Builtin, Fault, Problem, Style, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("format", "template x ...", "the template, with each `~a`, `~s` or `~v` as `display`, `write` or `print` would show an `x`, and a line end for `~n` or `~%`", format),
    direct("printf eopl:printf", "template x ...", "prints that", |call| formatted(call, call.args).and_then(|text| call.runtime.emit_text(&text))).prints(),
    direct("~a", "x ...", "them as one string, as `display` shows them", |call| shown(call, call.args, Style::Display, "").and_then(|text| new_string(call, text))),
    direct("~s", "x ...", "them as `write` shows them, with spaces between", |call| shown(call, call.args, Style::Write, " ").and_then(|text| new_string(call, text))),
    direct("print", "x", "prints it as an expression, as Racket's prompt does", |call| print(call, call[0], Style::Print, "")).prints(),
    direct("println", "x", "`print`, then a line end", |call| print(call, call[0], Style::Print, "\n")).prints(),
    direct("writeln", "x", "`write`, then a line end", |call| print(call, call[0], Style::Write, "\n")).prints(),
    direct("write-simple", "x", "`write`", |call| print(call, call[0], Style::Write, "")).prints(),
    direct("write-string", "string", "`display`", |call| call.text(call[0]).and_then(|text| call.runtime.emit_text(&text))).prints(),
    direct("write-char", "char", "`display`", |call| call.char(call[0]).and_then(|_| print(call, call[0], Style::Display, ""))).prints(),
    direct("flush-output flush-output-port", "", "nothing", |_| Ok(Value::Void)),
    direct("eopl:error errorf", "who [template] x ...", "ends the run as `raised`, with a formatted message", |call| Err(Problem::raised(error_message(call)?))),
    direct("raise", "x", "raises it, which ends the run as `raised` unless it is handled", |call| Err(call.runtime.raise_value(call[0]))),
    direct("assert", "x", "`raised` if it is `#f`", |call| if call[0].is_true() { Ok(Value::Void) } else { Err(Problem::Raised("an assertion fails".into()).into()) }),
];

fn print(call: &mut Call, value: Value, style: Style, end: &str) -> ValueResult {
    call.runtime.emit(value, style)?;
    call.runtime.emit_text(end)
}

pub fn shown(call: &mut Call, values: &[Value], style: Style, gap: &str) -> Result<String, Fault> {
    let mut text = String::new();
    for (position, &value) in values.iter().enumerate() {
        text += if position == 0 { "" } else { gap };
        call.runtime.show_in(&mut text, value, style)?;
    }
    Ok(text)
}

/// Outside Racket, `#f` or `#t` may come first, to ask for a string or for printing.
fn format(call: &mut Call) -> ValueResult {
    let has_destination = matches!(*call.args, [Value::True | Value::False, _, ..]);
    let text = formatted(call, &call.args[usize::from(has_destination)..])?;
    if call[0] == Value::True { call.runtime.emit_text(&text) } else { new_string(call, text) }
}

/// `parts` are the template and its values.
fn formatted(call: &mut Call, parts: &[Value]) -> Result<String, Fault> {
    let template = call.text(parts[0])?;
    let mismatch = |call: &Call| {
        let count = parts.len() - 1;
        let places = agreeing(count, "place", "places");
        call.wrong(&format!("a template with {count} {places} for values"), parts[0])
    };

    let (mut characters, mut values, mut text) =
        (template.chars(), parts[1..].iter(), String::new());
    while let Some(c) = characters.next() {
        if c != '~' {
            text.push(c);
            continue;
        }
        let style = match characters.next().map(|c| c.to_ascii_lowercase()) {
            Some('a') => Style::Display,
            Some('c') if matches!(values.as_slice(), [Value::Char(_), ..]) => Style::Display,
            Some('c') => return Err(call.wrong("a character for `~c`", parts[0])),
            Some('d') if !call.runtime.heap.is_of_racket => Style::Display,
            Some('d') => return Err(call.wrong("a template without `~d`", parts[0])),
            Some('s') => Style::Write,
            Some('v' | 'e') => Style::Print,
            Some(plain @ ('n' | '%' | '~')) => {
                text.push(if plain == '~' { '~' } else { '\n' });
                continue;
            }
            Some(other) => {
                let message = prose!("evaldiff's templates do not have `~{other}`");
                return Err(Problem::Lacking(message).into());
            }
            None => return Err(mismatch(call)),
        };
        let &value = values.next().ok_or_else(|| mismatch(call))?;
        call.runtime.show_in(&mut text, value, style)?;
    }
    if values.next().is_some() { Err(mismatch(call)) } else { Ok(text) }
}

/// The message of Racket's `error`.
pub fn error_message(call: &mut Call) -> Result<String, Fault> {
    match *call.args {
        [Value::Symbol(who)] => Ok(format!("error: {}", who.as_str())),
        [Value::Symbol(who), ..] => {
            Ok(format!("{}: {}", who.as_str(), formatted(call, &call.args[1..])?))
        }
        [Value::False, _, ..] => formatted(call, &call.args[1..]),
        _ => {
            let mut message = call.text(call[0])?;
            for &value in call.args[1..].iter().take(10) {
                message += &format!(" {}", call.runtime.excerpt(value, Style::Print, 200));
            }
            Ok(message)
        }
    }
}
