//! Comparing the text of a claim with what a form gives.

use evaldiff_course::answer::{ExpectedAnswer, JudgedResponse, Marker, QuestionFacts};
use evaldiff_runtime::builtins::is_builtin;
use evaldiff_runtime::{End, Outcome};
use evaldiff_syntax::{Keyword, Notation, Symbol};

use itertools::Itertools;

use super::trial::FormRun;
use crate::forms::is_one_datum;

/// A longer outcome is only compared, and a claim that is not it is not called false.
const MAX_JUDGED_BYTES: usize = 20_000;

/// Whether the text is the form's values, its output, or both.
pub(super) fn fits(text: &str, ran: &FormRun) -> bool {
    let Outcome { values, output, .. } = &ran.run.outcome;
    let (program, notation) =
        (&ran.document.sources.files()[0].text, ran.document.program.notation);
    // A student may leave out a string's quotes or its capitals, but a lecture that writes a value means just that.
    let strings =
        |text: &str| text.split('"').skip(1).step_by(2).map(str::to_owned).collect::<Vec<_>>();
    let is_written = text.starts_with('\'') || text.contains('"');
    if is_written && output.is_empty() && strings(text) != strings(&values.concat()) {
        return false;
    }
    // At a prompt, a value follows the output with nothing between them.
    if !output.is_empty() && text == output.clone() + &values.concat() {
        return true;
    }
    let parts = [(&values[..], &output[..]), (values, ""), (&[], output)];
    parts
        .into_iter()
        .enumerate()
        .filter(|(at, (values, output))| *at == 0 || !values.is_empty() || !output.is_empty())
        .any(|(_, (values, output))| {
            let outcome =
                Outcome { values: values.to_vec(), output: output.to_owned(), end: End::Ok };
            Marker::fits(
                text,
                &ExpectedAnswer { outcome, line: None, subject: None },
                program,
                notation,
            )
        })
}

/// Each system prints a procedure in its own way.
pub(super) fn with_plain_procedures(text: &str) -> String {
    let mut pieces = text.split("#<");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_a_procedure = ["proc", "closure", "compound-proc", "primitive"]
            .iter()
            .any(|it| piece.to_lowercase().starts_with(it));
        // One that shows its body claims more than we compare.
        plain += &match piece.split_once('>').filter(|it| is_a_procedure && !it.0.contains(") (")) {
            Some((_, rest)) => format!("#<procedure>{rest}"),
            None => format!("#<{piece}"),
        };
    }
    plain
}

/// Whether a claimed decimal is the one value, rounded or cut to the digits that it shows, or else within this share of it.
pub(super) fn is_nearly(claimed: &str, outcome: &Outcome, share: f64) -> bool {
    let number = |text: &str| match text.split_once('/') {
        Some((above, below)) => Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?),
        None => text.parse::<f64>().ok(),
    };
    // DrRacket shows 7/2 as `3 1/2`.
    if let ([value], Some((whole, part))) = (&outcome.values[..], claimed.split_once(' '))
        && let (Some(value), Some(whole), Some(part)) = (number(value), number(whole), number(part))
    {
        return claimed.contains('/') && (whole + part.copysign(whole) - value).abs() < 1e-12;
    }
    let ([value], Some((_, decimals))) = (&outcome.values[..], claimed.split_once('.')) else {
        return false;
    };
    let unit = 10_f64.powi(-(decimals.len().min(14) as i32));
    let is_inexact = value.contains(['.', '/']) && !decimals.is_empty();
    number(claimed).zip(number(value)).is_some_and(|(a, b)| {
        is_inexact && (a - b).abs() < (0.99 * unit).min(b.abs() / 10.0).max(share * b.abs())
    })
}

/// Whether the claim is data, and so is certainly not another way to say what the run gives.
pub(super) fn is_plain_data(claimed: &str, ran: &FormRun) -> bool {
    let (outcome, notation) = (&ran.run.outcome, ran.document.program.notation);
    let size: usize = outcome.values.iter().chain([&outcome.output]).map(String::len).sum();
    if size > MAX_JUDGED_BYTES || ["...", "…", "<", "??"].iter().any(|it| claimed.contains(it)) {
        return false;
    }
    let right = &ExpectedAnswer::of(&ran.run, &ran.document.sources);
    let program = &ran.document.sources.files()[0].text;
    let facts =
        QuestionFacts { program, notation, answers: vec![right], right, has_letters: false };
    is_one_datum(claimed, notation) && is_a_literal(claimed, ran)
        || matches!(Marker::new(&facts).judge(claimed), JudgedResponse::Given(_))
}

/// A word may be prose, and a list may be a step of the evaluation. So a datum must look like the real value, or be quoted.
fn is_a_literal(claimed: &str, ran: &FormRun) -> bool {
    let (values, program) = (&ran.run.outcome.values, &ran.document.program);
    let first_word =
        |text: &str| text.split([' ', '(', ')']).find(|it| !it.is_empty()).map(Symbol::new);
    let is_code = |name: Symbol| {
        is_builtin(name)
            || Keyword::ALL.iter().any(|it| it.name() == name.as_str())
            || program.binders().any(|it| it == name)
    };
    let starts_alike = |value: &String| {
        let [claimed, value] = [claimed.trim_start_matches('\''), value]
            .map(|it| it.chars().next().unwrap_or_default());
        claimed == value && "\"([{#".contains(value)
            || claimed.is_alphabetic() && value.is_alphabetic()
    };
    let is_quoted_in_the_program = || {
        let quoted = format!("'{claimed}");
        ran.document.sources.files()[0]
            .text
            .split([' ', '\n', '(', ')', ']'])
            .any(|it| it == quoted)
    };
    match (claimed.chars().next(), &values[..]) {
        (Some('"'), _) => true,
        (Some('\'' | '[' | '{'), _) => values.iter().all(starts_alike),
        (Some('#'), [value]) => claimed.starts_with("#\\") && value.starts_with("#\\"),
        (Some('('), [value]) if program.notation == Notation::Scheme => {
            let is_data = !first_word(claimed).is_some_and(is_code)
                || first_word(claimed) == first_word(value);
            starts_alike(value) && !claimed.contains('\'') && is_data
        }
        (_, [value]) => {
            value.parse::<f64>().and(claimed.parse::<f64>()).is_ok()
                || starts_alike(value) && is_quoted_in_the_program()
        }
        _ => false,
    }
}

pub(super) fn is_reordered_table(claimed: &str, outcome: &Outcome) -> bool {
    let value = outcome.values.concat();
    let [claimed, actual] = [claimed, &value].map(|text| {
        text.split([' ', '\n', '\'', '(', ')']).filter(|it| !it.is_empty()).sorted().collect_vec()
    });
    claimed == actual && value.contains("#hash")
}
