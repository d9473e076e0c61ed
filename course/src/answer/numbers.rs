//! The ways to write a number.

use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::builder::{DIGITS, GrammarBuilder};
use super::grammar::{Rule, RuleId};
use super::values::AloneOrAmongOthers::{self, Alone};

/// Word processors and spreadsheets have their own minus signs.
const MINUS: &str = "-−–";

/// No more places than this are tried for a fraction.
const MAX_PLACES: u32 = 18;
const MAX_UNROUNDED_PLACES: usize = 4;

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits before and after the point, if they come to an end.
fn as_decimal(fraction: &str) -> Option<(String, String)> {
    let (above, below) = fraction.split_once('/')?;
    let (above, below): (u128, u128) = (above.parse().ok()?, below.parse().ok()?);
    let places = (1..=MAX_PLACES).find(|&it| 10_u128.pow(it).checked_rem(below) == Some(0))?;
    let after = above % below * (10_u128.pow(places) / below);
    Some(((above / below).to_string(), format!("{after:00$}", places as usize)))
}

fn as_fraction(whole: &str, places: &str) -> Option<String> {
    let mut above: u128 = format!("{whole}{places}").parse().ok()?;
    let mut below = 10_u128.checked_pow(places.len().try_into().ok()?)?;
    for factor in [2, 5] {
        while above.is_multiple_of(factor) && below.is_multiple_of(factor) {
            (above, below) = (above / factor, below / factor);
        }
    }
    (below > 1).then(|| format!("{above}/{below}"))
}

/// The sign and the digits before the point, if there are so many after it that people and spreadsheets round.
fn whole_part_if_rounded(printed: &str) -> Option<String> {
    let value: f64 = match printed.split_once('/') {
        Some((above, below)) => above.parse::<f64>().ok()? / below.parse::<f64>().ok()?,
        None => printed.parse().ok()?,
    };
    let decimal = value.to_string();
    let (whole, places) = decimal.split_once('.')?;
    (places.len() > MAX_UNROUNDED_PLACES).then(|| whole.to_owned())
}

fn in_thousands(digits: &str, separator: &str) -> String {
    let groups = digits.as_bytes().rchunks(3).rev();
    groups.map(String::from_utf8_lossy).join(separator)
}

impl GrammarBuilder {
    pub(super) fn number(&mut self, printed: &str, context: AloneOrAmongOthers) -> Option<RuleId> {
        let (sign, magnitude) = printed.split_at(usize::from(printed.starts_with('-')));
        let rounded = whole_part_if_rounded(printed);
        let unrounded = self
            .unrounded(printed, context)
            .or_else(|| rounded.as_ref().map(|_| self.word(printed)))?;
        Some(self.or_charitably(unrounded, |builder| {
            let (digits, mut near) = (builder.digits(), Vec::new());
            if let Some(whole) = rounded {
                let whole = builder.text(&format!("{whole}."));
                near.push(builder.sequence([whole, digits]));
            }
            // It may be the same fraction, in other than its lowest terms.
            if printed.contains('/') {
                let fraction = [builder.text(sign), digits, builder.text("/"), digits];
                near.push(builder.sequence(fraction));
            }
            if magnitude.len() > 3 && is_digits(magnitude) {
                near.push(builder.word(&format!("{sign}{}", in_thousands(magnitude, " "))));
            }
            builder.choice(near)
        }))
    }

    /// In Scheme, `2.0` is taken for `2` and `0.5` for `1/2`. In ML a float is no integer.
    fn unrounded(&mut self, printed: &str, context: AloneOrAmongOthers) -> Option<RuleId> {
        let magnitude = printed.strip_prefix('-').unwrap_or(printed);
        let (whole, places) = as_decimal(magnitude).unwrap_or_else(|| {
            let (whole, places) = magnitude.split_once('.').unwrap_or((magnitude, ""));
            (whole.to_owned(), places.trim_end_matches('0').to_owned())
        });
        if whole.is_empty() || !is_digits(&whole) || !is_digits(&places) {
            return None;
        }
        let is_scheme = self.notation == Notation::Scheme;
        let mut spellings = vec![self.text(magnitude)];
        let zeros = self.any_of("0");
        let mut decimals = Vec::new();
        if is_scheme || magnitude.contains('.') {
            decimals.push(format!("{whole}.{}", if places.is_empty() { "0" } else { &places }));
            decimals.extend((whole == "0" && !places.is_empty()).then(|| format!(".{places}")));
        }
        if is_scheme {
            let exact =
                if places.is_empty() { Some(whole.clone()) } else { as_fraction(&whole, &places) };
            spellings.extend(exact.map(|it| self.text(&it)));
        }
        if is_scheme && context == Alone {
            // `1,0` may be two values, but `1,00` comes from a spreadsheet that has a decimal comma.
            decimals.push(format!("{whole},{}", if places.is_empty() { "00" } else { &places }));
            spellings.extend(places.is_empty().then(|| self.text(&in_thousands(&whole, ","))));
        }
        for decimal in decimals {
            let digits = self.text(&decimal);
            let padded = self.sequence([digits, zeros]);
            let is_rare =
                decimal.contains(',') || is_scheme && places.is_empty() && context != Alone;
            spellings.push(if is_rare { self.unlisted(padded) } else { padded });
        }
        let sign = if magnitude == printed {
            let plus = self.text("+");
            self.tolerated(plus)
        } else {
            self.add(Rule::OneOf(MINUS))
        };
        let inexact = self.text("#i");
        // ML's `2.` ends in what could be a full stop, so an integer may not be followed by one.
        let end = if is_scheme {
            self.sequence([])
        } else {
            self.add(Rule::Before(" \t\n\r\u{a0},;:)]}'\"`’”"))
        };
        let parts = [self.tolerated(inexact), sign, self.choice(spellings), end];
        let number = self.sequence(parts);
        Some(self.whole(number))
    }

    pub(super) fn digits(&mut self) -> RuleId {
        let digits = [self.add(Rule::OneOf(DIGITS)), self.any_of(DIGITS)];
        self.sequence(digits)
    }

    pub(super) fn any_number(&mut self) -> RuleId {
        let (minus, digits) = (self.add(Rule::OneOf(MINUS)), self.digits());
        // Outside ML, `1.` is more likely to number a student's answers.
        let places = if self.notation == Notation::Ml { self.any_of(DIGITS) } else { digits };
        let rest = [self.add(Rule::OneOf("./")), places];
        let rest = self.sequence(rest);
        let parts = [self.optional(minus), digits, self.optional(rest)];
        let number = self.sequence(parts);
        self.whole(number)
    }
}
