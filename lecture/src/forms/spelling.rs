//! The ways in which lectures mark a claimed result, and a prompt.

/// Longer ones first, since a shorter one may begin them.
const ARROWS: [&str; 10] = ["===>", "==>", "=>", "--->", "-->", "->", "⇒", "⟹", "→", "⟶"];

/// These make a claim only in a comment that follows the expression on its line. Elsewhere they describe a procedure.
const VERBS: [&str; 13] = [
    "evaluates to",
    "should evaluate to",
    "should return",
    "should be",
    "returns",
    "gives",
    "yields",
    "produces",
    "prints",
    "displays",
    "result is",
    "result",
    "=",
];

/// These start the result itself.
const FAILURES: [&str; 6] =
    ["error", "exception", "raises", "fails", "infinite loop", "loops forever"];

/// After `error`, any other word makes a remark, such as `error case` or `error bound`.
const AFTER_AN_ERROR: [&str; 5] = ["in", "under", "because", "since", "at"];

/// These make it a remark on what would happen.
const CONDITIONS: [&str; 4] = ["if", "when", "unless", "on"];

const SCHEME_PROMPTS: [&str; 10] = [
    "scheme@(guile-user)>",
    ">",
    "->",
    "]=>",
    "1 ]=>",
    "scm>",
    "STk>",
    "stk>",
    "guile>",
    "racket>",
];

pub(super) fn after_arrow(text: &str) -> Option<&str> {
    let (arrow, rest) = ARROWS.iter().find_map(|it| Some((it, text.strip_prefix(it)?)))?;
    // `->string` is a name.
    let is_a_name = *arrow == "->" && rest.starts_with(char::is_alphabetic);
    (!is_a_name).then_some(rest.trim())
}

/// The text before the first arrow that stands between spaces, and after it.
pub(super) fn around_arrow(text: &str) -> Option<(&str, &str)> {
    let stands_alone = |rest: &str| {
        ARROWS
            .iter()
            .any(|it| rest.strip_prefix(it).is_some_and(|it| it.is_empty() || it.starts_with(' ')))
    };
    let (at, _) = text.match_indices(' ').find(|&(at, _)| stands_alone(&text[at + 1..]))?;
    Some((text[..at].trim(), after_arrow(&text[at + 1..])?))
}

/// The result that a comment claims, given without its delimiters.
pub(super) fn claimed_in(comment: &str, follows_code: bool) -> Option<&str> {
    let comment = comment.trim();
    let after = |word: &str| {
        let rest = comment
            .get(..word.len())
            .filter(|it| it.eq_ignore_ascii_case(word))
            .map(|_| &comment[word.len()..])?;
        (!rest.starts_with(char::is_alphanumeric)).then(|| rest.trim_start_matches([':', ' ']))
    };
    let by_a_word = || {
        VERBS.into_iter().find_map(after).filter(|it| !it.is_empty()).or(FAILURES
            .into_iter()
            .find_map(after)
            .map(|_| comment)
            .filter(|it| !is_a_remark(it)))
    };
    after_arrow(comment)
        .or_else(|| after_a_label(comment))
        .or_else(|| by_a_word().filter(|_| follows_code))
}

/// What follows MIT Scheme's `Value:` or `Value 13:`, or Guile's `$1 =`.
fn after_a_label(text: &str) -> Option<&str> {
    [("Value", ':'), ("$", '=')].into_iter().find_map(|(start, end)| {
        let rest =
            text.strip_prefix(start)?.trim_start_matches(|c: char| c == ' ' || c.is_ascii_digit());
        Some(rest.strip_prefix(end)?.trim())
    })
}

fn is_a_remark(comment: &str) -> bool {
    let comment = comment.to_lowercase();
    // A message may follow a colon, and may have any words.
    let words: Vec<&str> =
        comment.split([':', ',', '(', '!']).next().unwrap_or_default().split([' ', '-']).collect();
    let names_a_thing = matches!(words[..], ["error", next, ..] if !next.is_empty() && !AFTER_AN_ERROR.contains(&next));
    names_a_thing && !comment.contains("unbound") && !comment.contains("defined")
        || words.iter().any(|it| CONDITIONS.contains(it))
}

pub(crate) fn after_scheme_prompt(line: &str) -> Option<&str> {
    SCHEME_PROMPTS
        .iter()
        .filter_map(|it| line.strip_prefix(it))
        .find(|rest| rest.trim().is_empty() || rest.starts_with([' ', '(', '\t']))
}

pub(crate) fn after_ml_prompt(line: &str) -> Option<&str> {
    let rest = line.strip_prefix("utop").unwrap_or(line).trim_start().strip_prefix('#')?;
    (rest.is_empty() || rest.starts_with([' ', '\t', '('])).then_some(rest)
}
