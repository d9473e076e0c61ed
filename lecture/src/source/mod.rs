//! The parts of a text of notes that concern us: its code blocks, our comments, and what we have written into it.

mod latex;
mod markdown;

use std::ops::Range;

use evaldiff_syntax::{Dialect, Notation};

use crate::LectureError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    Latex,
}

pub(crate) struct Source<'t> {
    lines: Vec<&'t str>,
    pub blocks: Vec<WrittenBlock>,
    pub comments: Vec<Comment>,
    pub regions: Vec<Region>,
    /// Whether any block is plainly in Scheme, and likewise in ML.
    has_scheme: bool,
    has_ml: bool,
}

pub(crate) struct WrittenBlock {
    pub lines: Range<usize>,
    pub first_line_of_code: usize,
    pub code: String,
    /// The words that say what language it is in, in lower case.
    label: Vec<String>,
    /// The heading that it stands under.
    pub heading: String,
    /// False if the text ends inside it.
    pub is_closed: bool,
}

/// A comment that starts with `evaldiff:`.
pub(crate) struct Comment {
    pub lines: Range<usize>,
    /// What follows that word.
    pub text: String,
    /// What makes a line belong to the same list item or quotation.
    pub prefix: String,
}

/// Generated text, with the markers around it.
pub(crate) struct Region {
    pub lines: Range<usize>,
    /// As the opening marker gives it.
    pub checksum: String,
}

impl Markup {
    pub(crate) fn comment(self, text: &str) -> String {
        match self {
            Markup::Markdown => format!("<!-- evaldiff:{text} -->"),
            Markup::Latex => format!("% evaldiff:{text}"),
        }
    }
}

/// The lines with their ends, which may be those of any system.
pub(crate) fn lines_with_ends(text: &str) -> Vec<&str> {
    let (mut lines, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let end = rest
            .find(['\n', '\r'])
            .map_or(rest.len(), |at| at + if rest[at..].starts_with("\r\n") { 2 } else { 1 });
        lines.push(&rest[..end]);
        rest = &rest[end..];
    }
    lines
}

impl<'t> Source<'t> {
    pub fn read(text: &'t str, markup: Markup) -> Result<Source<'t>, LectureError> {
        let lines = lines_with_ends(text.trim_start_matches('\u{feff}'));
        let lines: Vec<&str> =
            lines.into_iter().map(|it| it.trim_end_matches(['\n', '\r'])).collect();
        let (mut blocks, all_comments) = match markup {
            Markup::Markdown => markdown::read(&lines),
            Markup::Latex => latex::read(&lines),
        };
        let (comments, regions) = without_markers(all_comments)?;
        blocks.retain(|block| {
            let next = regions.partition_point(|region| region.lines.end <= block.lines.start);
            regions.get(next).is_none_or(|region| !region.lines.contains(&block.lines.start))
        });
        let has = |notation: Notation, sign: &str| {
            let shows_it = |it: &WrittenBlock| {
                it.notation()
                    .map_or(it.may_be_code() && it.code.contains(sign), |it| it == notation)
            };
            blocks.iter().any(shows_it)
        };
        let (has_scheme, has_ml) = (
            has(Notation::Scheme, "(define ") || has(Notation::Scheme, "(lambda "),
            has(Notation::Ml, ";;\n"),
        );
        Ok(Source { lines, blocks, comments, regions, has_scheme, has_ml })
    }

    /// A block without a label is taken for code if it looks like code of a kind that these notes have, or if a comment is about it.
    pub fn notation_of(&self, block: &WrittenBlock, has_a_directive: bool) -> Option<Notation> {
        if block.notation().is_some() || !block.may_be_code() {
            return block.notation();
        }
        let first =
            block.code.lines().map(str::trim).find(|it| !it.is_empty() && !it.starts_with(';'))?;
        let is_ml = first.starts_with("(* ") && first.ends_with("*)")
            || ["let ", "type "].iter().any(|it| first.starts_with(it));
        if is_ml || crate::forms::after_ml_prompt(first).is_some() && block.code.contains(";;") {
            return (self.has_ml || has_a_directive).then_some(Notation::Ml);
        }
        let is_scheme = first.starts_with("#lang")
            || first.starts_with('(')
            || crate::forms::after_scheme_prompt(first).is_some();
        (is_scheme
            && (self.has_scheme
                || has_a_directive
                || first.contains('(') && !self.has_other_languages()))
        .then_some(Notation::Scheme)
    }

    fn has_other_languages(&self) -> bool {
        self.blocks
            .iter()
            .take(100)
            .any(|it| !it.may_be_code() && it.notation() != Some(Notation::Scheme))
    }

    /// Whether these lines hold nothing but quotation marks, our comments and what we have written.
    pub fn is_blank(&self, lines: Range<usize>) -> bool {
        let is_ours = |number: usize| {
            let region =
                self.regions.get(self.regions.partition_point(|it| it.lines.end <= number));
            let comment =
                self.comments.get(self.comments.partition_point(|it| it.lines.end <= number));
            region.is_some_and(|it| it.lines.contains(&number))
                || comment.is_some_and(|it| it.lines.contains(&number))
        };
        lines.into_iter().all(|number| {
            self.lines[number - 1].trim_matches([' ', '\t', '>']).is_empty() || is_ours(number)
        })
    }
}

impl WrittenBlock {
    /// What its label says.
    pub fn notation(&self) -> Option<Notation> {
        self.label.iter().find_map(|word| match word.as_str() {
            "scheme" | "scm" | "racket" | "rkt" | "drracket" | "guile" | "schemedisplay" => {
                Some(Notation::Scheme)
            }
            "ocaml" | "ml" | "caml" | "utop" => Some(Notation::Ml),
            _ => None,
        })
    }

    pub fn dialect(&self) -> Option<&'static Dialect> {
        self.label
            .iter()
            .any(|it| ["racket", "rkt", "drracket"].contains(&it.as_str()))
            .then(|| Dialect::named("racket"))?
    }

    /// Many courses label Scheme as Lisp, for the sake of the highlighter.
    fn may_be_code(&self) -> bool {
        self.label.first().is_none_or(|it| {
            ["lisp", "text", "txt", "plain", "plaintext", "none"].contains(&it.as_str())
        })
    }
}

/// The language's name out of what follows a fence, such as `{.scheme .numberLines}`, `{code-cell} ocaml` or `scheme title="a"`.
fn label_of(info: &str) -> Vec<String> {
    let words =
        info.split(|c: char| c.is_whitespace() || "{}.,:".contains(c)).filter(|it| !it.is_empty());
    let is_a_wrapper = |word: &&str| {
        ["code-cell", "code-block", "code", "sourceCode"].contains(word) || word.starts_with('#')
    };
    words
        .filter(|it| !is_a_wrapper(it) && !it.contains('='))
        .take(1)
        .map(str::to_lowercase)
        .collect()
}

/// Pairs the markers. Whatever stands between two is ours, comments too.
fn without_markers(all: Vec<Comment>) -> Result<(Vec<Comment>, Vec<Region>), LectureError> {
    let (mut comments, mut regions, mut open) = (Vec::new(), Vec::new(), None::<(usize, String)>);
    let unclosed = |line: usize| {
        LectureError::new(
            line,
            "this `evaldiff:begin` has no `evaldiff:end`; put that back after the generated text, or delete both with the text",
        )
    };
    for comment in all {
        let line = comment.lines.start;
        match (comment.text.split_whitespace().next(), open.take()) {
            (Some("end"), Some((start, checksum))) => {
                regions.push(Region { lines: start..comment.lines.end, checksum })
            }
            (Some("end"), None) => {
                return Err(LectureError::new(
                    line,
                    "this `evaldiff:end` has no `evaldiff:begin`; delete it, with the generated text before it",
                ));
            }
            (_, Some((start, _))) => return Err(unclosed(start)),
            (Some("begin"), None) => {
                open = Some((
                    line,
                    comment.text.split_whitespace().nth(1).unwrap_or_default().to_owned(),
                ))
            }
            (_, None) => comments.push(comment),
        }
    }
    open.map_or(Ok((comments, regions)), |(start, _)| Err(unclosed(start)))
}
