//! What a student writes down for a program, and which models would have written it.

mod diagnosis;

pub use diagnosis::{Diagnosis, diagnose};
use evaldiff_models::{End, Outcome};

/// An answer, without the differences of spelling that mean nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    /// Its words as they stand, in case they are symbols that the program gives or text that it prints.
    literal: Vec<String>,
    /// Its words as a student means them, up to the one that tells of an error or of no end.
    meant: Vec<String>,
    /// See [`shape_in_ml`].
    shape: String,
    pub close: Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Close {
    Finishes,
    /// With the line, if the answer names one.
    Fails(Option<usize>),
    NeverEnds,
}

const FAILS: [&str; 4] = ["error", "err", "fails", "exception"];
const NEVER_ENDS: [&str; 8] =
    ["never", "forever", "loops", "infinite", "diverges", "timeout", "run", "runs"];
const FILLERS: [&str; 4] = ["then", "prints", "an", "it"];

impl Written {
    pub fn read(text: &str) -> Written {
        let literal = words_of(text);
        let mut meant = as_meant(&literal);
        let bare = |word: &String| word.trim_end_matches([':', '.', '!']).to_owned();
        let closes = |word: &String| FAILS.iter().chain(&NEVER_ENDS).any(|it| *it == bare(word));
        let rest = meant.split_off(meant.iter().position(closes).unwrap_or(meant.len()));
        let close = match rest.first() {
            None => Close::Finishes,
            Some(word) if FAILS.contains(&bare(word).as_str()) => {
                let after_line = rest.iter().skip_while(|it| *it != "line").nth(1);
                let number = after_line.or(rest.get(1).filter(|_| rest.len() == 2));
                Close::Fails(number.and_then(|it| bare(it).parse().ok()))
            }
            Some(_) => Close::NeverEnds,
        };
        Written { literal, meant, shape: shape_in_ml(text), close }
    }

    /// `line` is that of the run's error. Errors of all kinds are one answer. A model's refusal of a form is none, and nor is a limit.
    pub fn fits(&self, outcome: &Outcome, line: Option<usize>) -> bool {
        let ends_so = match (self.close, outcome.end) {
            (_, End::Unsupported | End::Limit) => false,
            (close, End::Ok) => close == Close::Finishes,
            (Close::Finishes, _) => false,
            (Close::Fails(said), _) => said.is_none() || said == line,
            (Close::NeverEnds, end) => end == End::Loops,
        };
        let spellings = Written::spellings(outcome);
        ends_so && spellings.contains(&self.meant)
            || outcome.end == End::Ok && spellings.contains(&self.literal)
    }

    /// In ML, a list is no tuple and a float is no integer, and to confuse them is the very mistake.
    fn has_the_types_of(&self, outcome: &Outcome) -> bool {
        let (values, output) =
            (shape_in_ml(&outcome.values.join(" ")), shape_in_ml(&outcome.output));
        // An error's wording may follow.
        let fits = |shape: String| {
            shape == self.shape || outcome.end != End::Ok && self.shape.starts_with(&shape)
        };
        fits(format!("{output}{values}")) || fits(format!("{values}{output}"))
    }

    /// The words that are taken for what a run gave: the output before the values or after them, and a lone list with its brackets or without.
    pub fn spellings(outcome: &Outcome) -> Vec<Vec<String>> {
        let (values, output) = (words_of(&outcome.values.join(" ")), words_of(&outcome.output));
        let mut all = vec![[&output[..], &values].concat(), [&values[..], &output].concat()];
        if let ([_], [open, items @ .., _], []) = (&outcome.values[..], &values[..], &output[..])
            && open == "("
            && has_several(items)
        {
            all.push(items.to_vec());
        }
        all.dedup();
        all
    }
}

/// Without its brackets, a list of one item would read as that item.
fn has_several(items: &[String]) -> bool {
    let mut depth = 0_isize;
    let ends_an_item = |word: &&String| {
        depth += isize::from(*word == "(") - isize::from(*word == ")");
        depth == 0 && *word != "#"
    };
    items.iter().filter(ends_an_item).count() > 1
}

/// The brackets and semicolons of a text's lists, and the points of its floats.
fn shape_in_ml(text: &str) -> String {
    let (mut depth, mut previous) = (0_isize, ' ');
    let is_kept = |&c: &char| {
        depth += isize::from(c == '[') - isize::from(c == ']');
        let follows_a_digit = std::mem::replace(&mut previous, c).is_ascii_digit();
        matches!(c, '[' | ']') || c == ';' && depth > 0 || c == '.' && follows_a_digit
    };
    text.chars().filter(is_kept).collect()
}

/// `render/assets/quiz.js` does the same in a browser, as it does for [`as_meant`].
fn words_of(text: &str) -> Vec<String> {
    let text = text
        .to_lowercase()
        .replace(['[', '{'], "(")
        .replace([']', '}'], ")")
        .replace('\u{2212}', "-");
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    let is_gap = |c: char| c.is_whitespace() || ",;'\"`‘’“”".contains(c);
    spaced.split(is_gap).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn as_meant(literal: &[String]) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in literal.iter().map(String::as_str).filter(|word| !FILLERS.contains(word)) {
        match (words.last().map(String::as_str), word) {
            (Some("("), "list") => {}
            (Some("("), "vector") => words.insert(words.len() - 1, "#".to_owned()),
            (_, "true" | "#true") => words.push("#t".to_owned()),
            (_, "false" | "#false") => words.push("#f".to_owned()),
            (_, "empty" | "null") => words.extend(["(", ")"].map(str::to_owned)),
            // A spreadsheet may show 10 as 10.00.
            _ => words.push(match word.split_once('.') {
                Some((whole, zeros))
                    if whole.parse::<i64>().is_ok() && zeros.bytes().all(|it| it == b'0') =>
                {
                    whole.to_owned()
                }
                _ => word.to_owned(),
            }),
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fits(text: &str, values: &[&str], output: &str, end: End) -> bool {
        let values = values.iter().map(|it| it.to_string()).collect();
        Written::read(text).fits(&Outcome { values, output: output.to_owned(), end }, Some(3))
    }

    #[test]
    fn spelling_does_not_matter() {
        for text in
            ["(1 #t)", "'(1, TRUE)", "(list 1 #true)", "1 #t", "[1.00;#T]", " ( 1\u{a0}true ) "]
        {
            assert!(fits(text, &["(1 #t)"], "", End::Ok), "{text}");
        }
        assert!(fits("(vector 1 (vector 2))", &["#(1 #(2))"], "", End::Ok));
        assert!(fits("prints \"44\", then 8", &["8"], "44", End::Ok));
        assert!(fits("5, then an Error on line 3.", &["5"], "", End::Unbound));
        assert!(fits("error", &["error"], "", End::Ok));
    }

    #[test]
    fn values_and_ends_do() {
        for text in ["(1 2)", "1", "2 1", "1 2 error", "", "1.5 2"] {
            assert!(!fits(text, &["1", "2"], "", End::Ok), "{text}");
        }
        assert!(!fits("100", &["#(100)"], "", End::Ok));
        assert!(
            !fits("(1 2)", &["((1 2))"], "", End::Ok) && !fits("#(1)", &["(#(1))"], "", End::Ok)
        );
        assert!(!fits("error", &["5"], "", End::Type));
        assert!(!fits("error", &[], "", End::Unsupported));
        assert!(!fits("error", &[], "", End::Limit) && !fits("loops", &[], "", End::Limit));
        assert!(!fits("error on line 4", &[], "", End::Type));
        assert!(!fits("(a)", &["(a an)"], "", End::Ok) && fits("(a an)", &["(a an)"], "", End::Ok));
        assert!(!fits("(1)", &["(list 1)"], "", End::Ok));
    }

    #[test]
    fn an_error_may_name_its_line() {
        for (text, line) in
            [("error, line 3", Some(3)), ("Error: 12", Some(12)), ("error: 1 is no list", None)]
        {
            assert_eq!(Written::read(text).close, Close::Fails(line));
        }
    }
}
