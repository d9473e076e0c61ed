//! A program's opening comment, as the heading and the introduction that its author gave it.

use std::ops::Range;

use evaldiff_prose::{Prose, clip, visible, width};
use evaldiff_syntax::Notation;
use itertools::Itertools;

const MAX_HEADING_COLUMNS: usize = 120;
/// A longer comment is a licence or a manual, and stays in the listing.
const MAX_COMMENT_BYTES: usize = 20_000;

/// What rules and boxes are drawn with.
const ORNAMENTS: &str = "-=*_~#;+|/─━═";
const DRRACKET_HEADER: [&str; 2] = [
    "The first three lines of this file were inserted by DrRacket",
    "about the language level of this file in a form that our tools",
];

#[derive(Clone, Debug, Default)]
pub(super) struct Preface {
    pub heading: String,
    /// Paragraphs of plain text.
    pub introduction: Vec<Prose>,
    /// The lines that the comment takes, from 0, with the blank ones after it.
    pub lines: Range<usize>,
}

impl Preface {
    /// From the first comment that says something, if no code comes before it.
    pub fn of_comment(source: &str, notation: Notation) -> Option<Preface> {
        let lines = source.lines().collect_vec();
        let mut start = 0;
        while start < lines.len() {
            if let Some(length) = preamble_length(&lines[start..]) {
                start += length;
                continue;
            }
            let (mut end, mut text) = (start, Vec::new());
            while preamble_length(&lines[end..]).is_none()
                && let Some(inside) = comment(&lines[end..], notation)
            {
                end += inside.len();
                text.extend(inside.into_iter().map(words));
            }
            if end == start || text.iter().map(String::len).sum::<usize>() > MAX_COMMENT_BYTES {
                return None;
            }
            if let Some(first) = text.iter().position(|line| !line.is_empty()) {
                end += lines[end..].iter().take_while(|line| line.trim().is_empty()).count();
                // A heading that has to be cut is given whole below.
                let is_whole = width(&text[first]) <= MAX_HEADING_COLUMNS;
                return Some(Preface {
                    heading: visible(&clip(&text[first], MAX_HEADING_COLUMNS)),
                    introduction: paragraphs(&text[first + usize::from(is_whole)..]),
                    lines: start..end,
                });
            }
            start = end;
        }
        None
    }

    pub fn of_heading(heading: &str) -> Preface {
        Preface { heading: visible(&clip(heading, MAX_HEADING_COLUMNS)), ..Preface::default() }
    }

    /// `week7/even-odd.scm` is headed “Even odd”.
    pub fn of_file_name(path: &str) -> Preface {
        let name = without_folders(path);
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let words = stem.split(['-', '_', ' ']).filter(|word| !word.is_empty()).join(" ");
        let words = if words.is_empty() { "the program" } else { &words };
        let (initial, rest) = words.split_at(words.ceil_char_boundary(1));
        Preface { heading: visible(&(initial.to_uppercase() + rest)), ..Preface::default() }
    }
}

pub(super) fn without_folders(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// How many of the first lines are blank, or are there for a tool and not for a reader.
fn preamble_length(lines: &[&str]) -> Option<usize> {
    let line = lines.first()?.trim();
    if line.starts_with("#!/") {
        // A Guile script's header runs to `!#`.
        return Some(1 + lines.iter().position(|it| it.starts_with("!#")).unwrap_or(0));
    }
    let inside = line.trim_start_matches([';', ' ']);
    let is_for_a_tool = ["#lang", "#!", "#reader"].iter().any(|start| line.starts_with(start))
        || DRRACKET_HEADER.iter().any(|start| inside.starts_with(start));
    (line.is_empty() || is_for_a_tool).then_some(1)
}

/// The inside of each line of the comment that `lines` begin with, unless code follows it on its last line.
fn comment<'a>(lines: &[&'a str], notation: Notation) -> Option<Vec<&'a str>> {
    let first = lines.first()?.trim_start();
    let (open, close) = match notation {
        Notation::Scheme if first.starts_with(';') => {
            return Some(vec![first.trim_start_matches(';')]);
        }
        Notation::Scheme => ("#|", "|#"),
        Notation::Ml => ("(*", "*)"),
    };
    let rest = lines[1..].iter().copied();
    let (mut depth, mut inside) = (1, Vec::new());
    for line in std::iter::once(first.strip_prefix(open)?).chain(rest) {
        let mut at = 0;
        while at < line.len() {
            let (opens, closes) = (line[at..].starts_with(open), line[at..].starts_with(close));
            depth += i32::from(opens) - i32::from(closes);
            if depth == 0 {
                inside.push(&line[..at]);
                let is_alone = line[at + close.len()..].trim().is_empty();
                return is_alone.then(|| without_margin(inside));
            }
            at = line.ceil_char_boundary(at + if opens || closes { 2 } else { 1 });
        }
        inside.push(line);
    }
    None
}

/// Without the star of a documentation comment, or a column of stars or bars down the left.
fn without_margin(mut lines: Vec<&str>) -> Vec<&str> {
    const MARGIN: [char; 2] = ['*', '|'];
    lines[0] = lines[0].strip_prefix("* ").unwrap_or(lines[0]);
    let rest = &mut lines[1..];
    if rest.iter().map(|it| it.trim()).all(|it| it.is_empty() || it.starts_with(MARGIN)) {
        rest.iter_mut().for_each(|it| *it = it.trim_start().trim_start_matches(MARGIN));
    }
    lines
}

/// What a line of a comment says, without an editor's settings or the rules around it.
fn words(line: &str) -> String {
    let line = match line.split("-*-").collect_vec()[..] {
        [before, _, after] => format!("{before} {after}"),
        _ => line.to_owned(),
    };
    let words = line.split_whitespace().collect_vec();
    let is_ornament = |word: &&str| word.chars().all(|c| ORNAMENTS.contains(c));
    let is_for_vim = words.first().is_some_and(|it| it.starts_with("vim:") || *it == "vi:");
    if is_for_vim || words.iter().all(is_ornament) {
        return String::new();
    }
    // A lone sign is a bullet or an operator.
    let is_said = |word: &&str| !is_ornament(word) || word.chars().count() == 1;
    let first = words.iter().position(is_said).unwrap_or(0);
    let last = words.iter().rposition(is_said).unwrap_or(first);
    words[first..=last].join(" ")
}

/// A blank line ends a paragraph, and an item of a list begins one.
fn paragraphs(lines: &[String]) -> Vec<Prose> {
    let is_item = |line: &str| {
        let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
        let signs = if after_number.len() < line.len() { [". ", ") "] } else { ["- ", "* "] };
        signs.iter().any(|sign| after_number.starts_with(sign))
    };
    let groups = lines.split(String::is_empty).flat_map(|it| it.chunk_by(|_, next| !is_item(next)));
    groups.map(|lines| Prose::text(lines.join(" "))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(source: &str, notation: Notation) -> Option<(String, Range<usize>)> {
        let Preface { heading, introduction, lines } = Preface::of_comment(source, notation)?;
        let parts = std::iter::once(heading).chain(introduction.iter().map(Prose::bare));
        Some((parts.collect_vec().join("/"), lines))
    }

    #[test]
    fn the_first_line_is_the_heading_and_the_rest_is_paragraphs() {
        use Notation::{Ml, Scheme};
        let drracket =
            format!(";; {}\n;; {}\n#reader(a)(b)\n; T\n1", DRRACKET_HEADER[0], DRRACKET_HEADER[1]);
        for (notation, source, said, lines) in [
            (Scheme, ";;; T\n; a\n; b\n;\n; c\n\n; of f\n(f)", "T/a b/c", 0..6),
            (Scheme, "#lang racket\n; T\n; - a\n; 2. b\n1", "T/- a/2. b", 1..4),
            (Scheme, "; T\n#lang racket\n; of f\n1", "T", 0..1),
            (Scheme, "#!/usr/bin/guile -s\n!#\n#|\n T\n a #| é |# b\n|#\n1", "T/a #| é |# b", 2..6),
            (Scheme, "; -*- scheme -*-\n\n;-----\n;; == C++ == ;;\n;-----\n1", "C++", 2..5),
            (Scheme, "; vim: ft=scheme\n; T -*- scheme -*-\n1", "T", 0..2),
            (Scheme, &drracket, "T", 3..4),
            (Ml, "(** T\n * a (* b *)\n *)\n1", "T/a (* b *)", 0..3),
            (Ml, "(*****)\n(* T *)\n(* a *)\n(*****)\n1", "T/a", 0..4),
        ] {
            assert_eq!(read(source, notation), Some((said.to_owned(), lines)), "{source}");
        }
    }

    #[test]
    fn a_comment_that_is_beside_code_or_says_nothing_is_no_preface() {
        for source in ["", "1 ; T", "1\n; T", "#| T |# 1", "#| T", ";;;;\n; - - -\n1", "(* 2 3)"] {
            assert_eq!(read(source, Notation::Scheme), None, "{source}");
        }
    }

    #[test]
    fn a_file_is_headed_by_its_own_name() {
        for (path, heading) in
            [("a.b/even-odd.scm", "Even odd"), ("é_1", "É 1"), ("-", "The program")]
        {
            assert_eq!(Preface::of_file_name(path).heading, heading);
        }
    }
}
