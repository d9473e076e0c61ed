//! OCaml's characters, strings and numbers, as they are read and as they are printed.

use std::fmt::Write;

use evaldiff_prose::Prose;

use crate::Number;

/// The bytes that an escape stands for, and its length. `text` starts after the backslash.
pub(super) fn escape(text: &str) -> Option<(Vec<u8>, usize)> {
    let byte = |digits: std::ops::Range<usize>, radix: u32| {
        let length = digits.end;
        let digits = text.get(digits).filter(|it| it.chars().all(|c| c.is_digit(radix)))?;
        Some((vec![u8::from_str_radix(digits, radix).ok()?], length))
    };
    match *text.as_bytes().first()? {
        b'n' => Some((vec![b'\n'], 1)),
        b't' => Some((vec![b'\t'], 1)),
        b'r' => Some((vec![b'\r'], 1)),
        b'b' => Some((vec![8], 1)),
        same @ (b'\\' | b'"' | b'\'' | b' ') => Some((vec![same], 1)),
        b'x' => byte(1..3, 16),
        b'o' => byte(1..4, 8),
        b'0'..=b'9' => byte(0..3, 10),
        _ => None,
    }
}

/// The character literal that `text` starts with, and its length.
pub(super) fn character(text: &str) -> Option<(char, usize)> {
    let (byte, length) = match text.as_bytes() {
        [b'\'', b'\\', ..] => escape(&text[2..]).map(|(bytes, length)| (bytes[0], 2 + length))?,
        [b'\'', byte, ..] if byte.is_ascii() && *byte != b'\'' => (*byte, 2),
        _ => return None,
    };
    text[length..].starts_with('\'').then_some((byte.into(), length + 1))
}

/// The value and length of the string that `text` starts with, or what is wrong with it and a hint.
pub(super) fn string(text: &str) -> Result<(String, usize), (&'static str, &'static str)> {
    let (mut bytes, is_curly) = (Vec::new(), !text.starts_with('"'));
    let mut offset = text.chars().next().map_or(0, char::len_utf8);
    loop {
        let Some(c) = text[offset..].chars().next() else {
            return Err(("this string is never closed", "end it with `\"`"));
        };
        offset += c.len_utf8();
        let rest = &text[offset..];
        if c == '"' || (is_curly && matches!(c, '“' | '”')) {
            let error = ("this string's escapes are not UTF-8", "write each character as itself");
            return Ok((String::from_utf8(bytes).or(Err(error))?, offset));
        } else if c != '\\' {
            bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
        } else if let Some(next_line) = rest.strip_prefix('\n') {
            offset = text.len() - next_line.trim_start_matches([' ', '\t']).len();
        } else if let Some((escaped, length)) = escape(rest).or_else(|| code_point(rest)) {
            bytes.extend(escaped);
            offset += length;
        } else {
            // OCaml only warns of an unknown escape.
            bytes.push(b'\\');
        }
    }
}

fn code_point(text: &str) -> Option<(Vec<u8>, usize)> {
    let digits = text.strip_prefix("u{")?;
    let digits = &digits[..digits.bytes().take(7).position(|byte| byte == b'}')?];
    let c = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    Some((c.to_string().into_bytes(), digits.len() + 3))
}

/// If `text` starts with `{id|`, the length of that, and what closes it.
pub(super) fn quotation(text: &str) -> Option<(usize, String)> {
    let inside = text.strip_prefix('{')?;
    let id = &inside[..inside.find(|c: char| !c.is_ascii_lowercase() && c != '_')?];
    inside[id.len()..].starts_with('|').then(|| (id.len() + 2, format!("|{id}}}")))
}

/// The length of the number that `text` starts with, with any letters that cling to it.
pub(super) fn number_length(text: &str) -> usize {
    let (bytes, is_decimal) = (text.as_bytes(), !text.starts_with("0x") && !text.starts_with("0X"));
    let mut has_point = false;
    let ends_at = |at: &usize| match bytes[*at] {
        b'.' => std::mem::replace(&mut has_point, true),
        b'+' | b'-' => !(is_decimal && matches!(bytes[at - 1], b'e' | b'E')),
        byte => !byte.is_ascii_alphanumeric() && byte != b'_',
    };
    (1..bytes.len()).find(ends_at).unwrap_or(bytes.len())
}

const MIN_INT: i64 = -(1 << 62);

/// The constant that a minus sign makes of this one, unless it is too large to be one of OCaml's.
pub(super) fn negated(number: &Number) -> Option<Number> {
    match *number {
        Number::Int(n) => Some(Number::Int(if n == MIN_INT { n } else { -n })),
        Number::Float(x) => Some(Number::Float(-x)),
        _ => None,
    }
}

pub(super) fn number(word: &str) -> Option<Result<Number, Prose>> {
    let digits = word.replace('_', "").to_ascii_lowercase();
    let radix = match digits.get(..2) {
        Some("0x") => 16,
        Some("0o") => 8,
        Some("0b") => 2,
        // OCaml lets 2^62 pass as `min_int`, so that its negation can be written.
        _ if digits.parse() == Ok(-MIN_INT) => return Some(Ok(Number::Int(MIN_INT))),
        _ if digits.bytes().all(|byte| byte.is_ascii_digit()) => return Number::parse(&digits),
        _ => return digits.parse().ok().map(|float| Ok(Number::Float(float))),
    };
    // These spell out the bits of an integer, and the 63rd is its sign.
    i64::from_str_radix(&digits[2..], radix).ok().map(|bits| Ok(Number::Int(bits << 1 >> 1)))
}

/// The characters between two of `quote`, escaped where they must be.
fn delimited(chars: impl IntoIterator<Item = char>, quote: char) -> String {
    let mut text = String::from(quote);
    for c in chars {
        match c {
            '\n' => text.push_str("\\n"),
            '\t' => text.push_str("\\t"),
            '\r' => text.push_str("\\r"),
            '\x08' => text.push_str("\\b"),
            _ if c == quote || c == '\\' => text.extend(['\\', c]),
            _ if c.is_ascii_control() || (quote == '\'' && !c.is_ascii()) => {
                _ = write!(text, "\\{:03}", c as u32)
            }
            _ => text.push(c),
        }
    }
    text.push(quote);
    text
}

pub fn ml_string(value: &str) -> String {
    delimited(value.chars(), '"')
}

pub fn ml_char(c: char) -> String {
    delimited([c], '\'')
}

/// As OCaml's top level prints a float: with 12, 15 or 18 digits, the fewest that read back as it.
pub fn ml_float(x: f64) -> String {
    if !x.is_finite() {
        let infinite = if x > 0.0 { "infinity" } else { "neg_infinity" };
        return if x.is_nan() { "nan" } else { infinite }.to_owned();
    }
    let exact = [12, 15].map(|digits| float_to_digits(x, digits)).into_iter();
    let mut exact = exact.filter(|text| text.parse() == Ok(x));
    with_point(exact.next().unwrap_or_else(|| float_to_digits(x, 18)))
}

/// Adds the point that tells a whole float from an integer.
pub fn with_point(digits: String) -> String {
    if digits.chars().all(|c| c.is_ascii_digit() || c == '-') { digits + "." } else { digits }
}

/// C's `%g`, with this many significant digits.
pub fn float_to_digits(x: f64, digits: usize) -> String {
    let scientific = format!("{x:.*e}", digits.max(1) - 1);
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return scientific.to_lowercase();
    };
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    let exponent: i64 = exponent.parse().unwrap_or_default();
    match usize::try_from(digits.max(1) as i64 - 1 - exponent) {
        Ok(decimals) if exponent >= -4 => trimmed(&format!("{x:.decimals$}")),
        _ => format!("{}e{exponent:+03}", trimmed(mantissa)),
    }
}
