//! Line numbers as comments, for a format that has no margin to put them in. The code can still be pasted and run.

use evaldiff_prose::width;
use evaldiff_syntax::{Document, Notation};
use itertools::Itertools;

use super::CodeLanguage;
use super::highlight::tokens;

/// Comments line up with each other, except after a line that is wider than this.
const MAX_ALIGNED_WIDTH: usize = 72;

/// The code with each line's number in a comment at its end, wherever that leaves its meaning alone.
pub(super) fn with_line_comments(
    code: &str,
    language: CodeLanguage,
    numbers: impl Iterator<Item = usize>,
) -> String {
    let notation = if language == CodeLanguage::Ml { Notation::Ml } else { Notation::Scheme };
    let mut numbers = numbers.peekable();
    if code.lines().count() < 2 && numbers.peek() == Some(&1) {
        return code.to_owned();
    }
    let column = code.lines().map(width).filter(|&it| it <= MAX_ALIGNED_WIDTH).max().unwrap_or(0);
    let numbered = |(number, (line, ends_in_literal)): (usize, (&str, bool))| {
        let gap = " ".repeat(column.saturating_sub(width(line)) + 2);
        match notation {
            _ if ends_in_literal || line.trim().is_empty() => line.to_owned(),
            Notation::Scheme => format!("{line}{gap}; line {number}"),
            Notation::Ml => format!("{line}{gap}(* line {number} *)"),
        }
    };
    let lines = code.lines().zip(breaks_in_literals(code, language).chain([false]));
    let commented = numbers.zip(lines).map(numbered).join("\n");
    // The highlighter does not know every literal that can span lines, so the real reader has the last word.
    let read = |text: &str| Document::parse("listing", text, notation).ok().map(|it| it.program);
    if read(&commented) == read(code) { commented } else { code.to_owned() }
}

/// For each line break, whether it is inside a string or another literal.
fn breaks_in_literals(code: &str, language: CodeLanguage) -> impl Iterator<Item = bool> {
    let pieces = tokens(code, language).into_iter();
    pieces.flat_map(|(class, text)| text.matches('\n').map(move |_| class == Some("literal")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_never_lands_inside_a_literal() {
        for (language, code, expected) in [
            (CodeLanguage::Scheme, "(+ 1\n\n   22)", "(+ 1    ; line 1\n\n   22)  ; line 3"),
            (CodeLanguage::Scheme, "\"a\nb\"", "\"a\nb\"  ; line 2"),
            (CodeLanguage::Scheme, "'|a\nb|", "'|a\nb|"),
            (CodeLanguage::Ml, "1 +\n2;;", "1 +  (* line 1 *)\n2;;  (* line 2 *)"),
            (CodeLanguage::Ml, "\"a\nb\"", "\"a\nb\"  (* line 2 *)"),
        ] {
            assert_eq!(with_line_comments(code, language, 1..), expected);
        }
    }
}
