//! `Printf`. As in OCaml, it does nothing until it has all of its arguments.

use evaldiff_syntax::{float_to_digits, ml_char, ml_string, with_point};

use super::text::digits;
use crate::builtin_interface::{Call, ValueResult};
use crate::{Fault, Problem, Value};

/// A wider field, or more digits, is a mistake.
const MAX_WIDTH: usize = 10_000;

enum FormatPiece<'f> {
    Text(&'f str),
    Conversion(Conversion<'f>),
}

struct Conversion<'f> {
    flags: &'f str,
    width: usize,
    precision: Option<usize>,
    letter: char,
}

/// `finish` prints the text, or makes a string of it.
pub fn apply(call: &mut Call, finish: fn(&mut Call, String) -> ValueResult) -> ValueResult {
    let format = call.string(call[0])?.to_owned();
    call.spend(format.len() as u64)?;
    let pieces = pieces(&format).map_err(Problem::Conversion)?;
    let wanted = pieces.iter().filter(|piece| matches!(piece, FormatPiece::Conversion(_))).count();
    if call.args.len() <= wanted {
        return Ok(call.runtime.heap.new_partial(call.builtin, call.args));
    } else if let Some(&surplus) = call.args.get(wanted + 1) {
        return Err(call.wrong("no more arguments", surplus));
    }
    let (mut text, mut position) = (String::new(), 0);
    for piece in pieces {
        match piece {
            FormatPiece::Text(plain) => text += plain,
            FormatPiece::Conversion(conversion) => {
                position += 1;
                text += &conversion.padded(conversion.of(call, call[position])?);
                call.make_room(text.len())?;
            }
        }
    }
    finish(call, text)
}

/// An error has the conversion that is not supported.
fn pieces(mut format: &str) -> Result<Vec<FormatPiece<'_>>, String> {
    let mut pieces = Vec::new();
    while let Some((plain, rest)) = format.split_once('%') {
        let (sizes, rest) =
            rest.split_at(rest.find(|c| !"-+ .0123456789".contains(c)).unwrap_or(rest.len()));
        let letter = rest.chars().next().ok_or_else(|| format!("%{sizes}"))?;
        let numbers = sizes.trim_start_matches(['-', '+', ' ', '0']);
        let number = |text: &str| {
            let parsed = if text.is_empty() { Some(0) } else { text.parse().ok() };
            parsed.filter(|&n| n <= MAX_WIDTH).ok_or_else(|| format!("%{sizes}{letter}"))
        };
        let (width, precision) =
            numbers.split_once('.').map_or((numbers, None), |(a, b)| (a, Some(b)));
        pieces.push(FormatPiece::Text(plain));
        pieces.push(match letter {
            '%' => FormatPiece::Text("%"),
            '!' => FormatPiece::Text(""),
            _ if "dixXosScCbBfFeg".contains(letter) => FormatPiece::Conversion(Conversion {
                flags: &sizes[..sizes.len() - numbers.len()],
                width: number(width)?,
                precision: precision.map(number).transpose()?,
                letter,
            }),
            _ => return Err(format!("%{sizes}{letter}")),
        });
        format = &rest[letter.len_utf8()..];
    }
    pieces.push(FormatPiece::Text(format));
    Ok(pieces)
}

impl Conversion<'_> {
    fn of(&self, call: &mut Call, value: Value) -> Result<String, Fault> {
        let bits = |call: &Call| call.int(value).map(|n| n & i64::MAX);
        Ok(match self.letter {
            'd' | 'i' => {
                let text = digits(call, value)?;
                let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
                self.signed(format!("{sign}{digits:0>0$}", self.precision.unwrap_or(0)))
            }
            'x' => format!("{:x}", bits(call)?),
            'X' => format!("{:X}", bits(call)?),
            'o' => format!("{:o}", bits(call)?),
            's' => call.string(value)?.to_owned(),
            'S' => bytes_escaped(&ml_string(call.string(value)?)),
            'c' => call.character(value)?.to_string(),
            'C' => ml_char(call.character(value)?),
            'b' | 'B' => call.truth(value)?.to_string(),
            _ => self.signed(self.float(call.float(value)?)),
        })
    }

    fn float(&self, x: f64) -> String {
        let precision = self.precision.unwrap_or(6);
        match self.letter {
            'F' if !x.is_finite() => evaldiff_syntax::ml_float(x),
            'F' => with_point(float_to_digits(x, self.precision.unwrap_or(12))),
            'f' if x.is_finite() => format!("{x:.precision$}"),
            'e' if let Some((digits, exponent)) = format!("{x:.precision$e}").split_once('e') => {
                format!("{digits}e{:+03}", exponent.parse::<i32>().unwrap_or_default())
            }
            _ => float_to_digits(x, precision),
        }
    }

    fn signed(&self, number: String) -> String {
        let sign = ['+', ' '].into_iter().find(|&sign| self.flags.contains(sign));
        sign.filter(|_| !number.starts_with('-')).map_or(String::new(), String::from) + &number
    }

    fn padded(&self, text: String) -> String {
        let missing = self.width.saturating_sub(text.len());
        if matches!(self.letter, 'c' | 'C') {
            text
        } else if self.flags.contains('-') {
            text + &" ".repeat(missing)
        } else if self.flags.contains('0') && !"sSbB".contains(self.letter) {
            let (sign, digits) = text.split_at(usize::from(text.starts_with(['-', '+', ' '])));
            [sign, &"0".repeat(missing), digits].concat()
        } else {
            " ".repeat(missing) + &text
        }
    }
}

fn bytes_escaped(text: &str) -> String {
    let spell = |byte: u8| match byte.is_ascii() {
        true => char::from(byte).to_string(),
        false => format!("\\{byte:03}"),
    };
    text.bytes().map(spell).collect()
}
