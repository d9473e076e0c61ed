//! Formatting, more ways to print, and more ways to fail.

use evaldiff_prose::prose;

use crate::builtin_interface::{Args, ValueResult, direct};
use crate::builtins::text::new_string;
use crate::{Builtin, Effect, Fault, Problem, Runtime, Style, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("format", "template x ...", "the template, with each `~a`, `~s` or `~v` as `display`, `write` or `print` would show an `x`, and a line end for `~n` or `~%`", format),
    direct("printf eopl:printf", "template x ...", "prints that", |rt, args| formatted(rt, args, &args).and_then(|text| rt.emit_text(&text))).that(Effect::Prints),
    direct("~a", "x ...", "them as one string, as `display` shows them", |rt, args| shown(rt, &args, Style::Display, "").and_then(|text| new_string(rt, text))),
    direct("~s", "x ...", "them as `write` shows them, with spaces between", |rt, args| shown(rt, &args, Style::Write, " ").and_then(|text| new_string(rt, text))),
    direct("print", "x", "prints it as an expression, as Racket's prompt does", |rt, args| print(rt, args[0], Style::Print, "")).that(Effect::Prints),
    direct("println", "x", "`print`, then a line end", |rt, args| print(rt, args[0], Style::Print, "\n")).that(Effect::Prints),
    direct("writeln", "x", "`write`, then a line end", |rt, args| print(rt, args[0], Style::Write, "\n")).that(Effect::Prints),
    direct("write-simple", "x", "`write`", |rt, args| print(rt, args[0], Style::Write, "")).that(Effect::Prints),
    direct("write-string", "string", "`display`", |rt, args| args.text(rt, args[0]).and_then(|text| rt.emit_text(&text))).that(Effect::Prints),
    direct("write-char", "char", "`display`", |rt, args| args.char(rt, args[0]).and_then(|_| print(rt, args[0], Style::Display, ""))).that(Effect::Prints),
    direct("flush-output flush-output-port", "", "nothing", |_, _| Ok(Value::Void)),
    direct("eopl:error errorf", "who [template] x ...", "ends the run as `raised`, with a formatted message", |rt, args| Err(Problem::raised(complaint(rt, args)?))),
    direct("raise", "x", "ends the run as `raised`", |rt, args| Err(rt.raise_value(args[0]))),
    direct("assert", "x", "`raised` if it is `#f`", |_, args| if args[0].is_true() { Ok(Value::Void) } else { Err(Problem::Raised("an assertion fails".into()).into()) }),
];

fn print(runtime: &mut Runtime<'_>, value: Value, style: Style, end: &str) -> ValueResult {
    runtime.emit(value, style)?;
    runtime.emit_text(end)
}

pub(in crate::builtins) fn shown(
    runtime: &mut Runtime<'_>,
    values: &[Value],
    style: Style,
    between: &str,
) -> Result<String, Fault> {
    let mut text = String::new();
    for (position, &value) in values.iter().enumerate() {
        text += if position == 0 { "" } else { between };
        runtime.show_in(&mut text, value, style)?;
    }
    Ok(text)
}

/// Outside Racket, `#f` or `#t` may come first, to ask for a string or for printing.
fn format(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let has_destination = matches!(*args, [Value::True | Value::False, _, ..]);
    let text = formatted(runtime, args, &args[usize::from(has_destination)..])?;
    if args[0] == Value::True { runtime.emit_text(&text) } else { new_string(runtime, text) }
}

/// `parts` are the template and its values.
fn formatted(runtime: &mut Runtime<'_>, args: Args<'_>, parts: &[Value]) -> Result<String, Fault> {
    let template = args.text(runtime, parts[0])?;
    let mismatch = |runtime: &Runtime<'_>| {
        let count = parts.len() - 1;
        args.wrong(
            runtime,
            &format!(
                "a template with {count} place{} for values",
                if count == 1 { "" } else { "s" }
            ),
            parts[0],
        )
    };
    let is_of_racket = runtime.program().language.dialect().is_of_racket();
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
            Some('c') => return Err(args.wrong(runtime, "a character for `~c`", parts[0])),
            Some('d') if is_of_racket => {
                return Err(args.wrong(runtime, "a template without `~d`", parts[0]));
            }
            Some('d') => Style::Display,
            Some('s') => Style::Write,
            Some('v' | 'e') => Style::Print,
            Some(plain @ ('n' | '%' | '~')) => {
                text.push(if plain == '~' { '~' } else { '\n' });
                continue;
            }
            Some(other) => {
                return Err(Problem::Lacking(prose!(
                    "evaldiff's templates do not have `~{other}`"
                ))
                .into());
            }
            None => return Err(mismatch(runtime)),
        };
        let &value = values.next().ok_or_else(|| mismatch(runtime))?;
        runtime.show_in(&mut text, value, style)?;
    }
    if values.next().is_some() { Err(mismatch(runtime)) } else { Ok(text) }
}

/// The message of Racket's `error`.
pub(in crate::builtins) fn complaint(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
) -> Result<String, Fault> {
    match *args {
        [Value::Symbol(who)] => Ok(format!("error: {}", who.as_str())),
        [Value::Symbol(who), ..] => {
            Ok(format!("{}: {}", who.as_str(), formatted(runtime, args, &args[1..])?))
        }
        [Value::False, _, ..] => formatted(runtime, args, &args[1..]),
        _ => {
            let mut message = args.text(runtime, args[0])?;
            for &value in args[1..].iter().take(10) {
                message += &format!(" {}", runtime.excerpt(value, Style::Print, 200));
            }
            Ok(message)
        }
    }
}
