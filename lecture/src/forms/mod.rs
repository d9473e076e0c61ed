//! A code block as top-level forms, and the results that are claimed for them.
//!
//! Code in notes is often no program: it has prompts, results, holes and prose in it. So `scheme` and `ml` only find where
//! each form ends, and leave reading it to the real reader. `spelling` knows the ways to write a claim.

mod ml;
mod scheme;
mod spelling;

use std::path::Path;

use evaldiff_prose::Prose;
use evaldiff_syntax::{Dialect, Loader, NoFiles, Notation, ReadOptions};
use itertools::Itertools;
pub(crate) use spelling::{after_ml_prompt, after_scheme_prompt};

#[derive(Default)]
pub(crate) struct SplitBlock {
    pub forms: Vec<WrittenForm>,
    pub claims: Vec<WrittenClaim>,
    /// What its `#lang` line names.
    pub dialect: Option<&'static Dialect>,
    pub flaw: Option<(usize, Prose)>,
}

pub(crate) struct WrittenForm {
    pub text: String,
    pub line: usize,
    /// An example in a comment, which is no part of the block's program.
    pub is_in_a_comment: bool,
}

pub(crate) struct WrittenClaim {
    pub line: usize,
    pub text: String,
    /// The position in the block of the form that it is about, or why there is none.
    pub form: Result<usize, &'static str>,
    /// For `val x : int = 3`, the variable that it is about.
    pub variable: Option<String>,
}

pub(crate) struct Form {
    pub text: String,
    pub line: usize,
    pub block: usize,
    pub is_in_a_comment: bool,
    pub defines: Vec<String>,
    /// Every word in it that may be a name. Local names among them only bring in a definition that is not needed.
    pub mentions: Vec<String>,
    /// Whether it only defines a procedure or a type, and so runs nothing.
    pub is_inert: bool,
    /// Whether its own text may assign a variable or change data.
    pub mutates: bool,
    /// Whether a part of it is left for the student to write.
    pub has_a_hole: bool,
    /// Whether it brings in definitions that we cannot see, as `load` and `open` do.
    pub imports: bool,
}

const HOLES: [&str; 9] = [
    "TODO",
    "\"todo",
    "'todo",
    "___",
    "our code here",
    "our-code-here",
    "OUR CODE HERE",
    "ot implemented",
    "nimplemented",
];

const INSIDE_A_FORM: &str = "it is about a part of a larger expression";
const ABOUT_NO_FORM: &str = "it is about something that is not code";

pub(crate) fn split(code: &str, first_line: usize, notation: Notation) -> SplitBlock {
    // A word processor or a web page may have put these in place of spaces and quotes.
    let code = code.replace(['\u{a0}', '\u{202f}'], " ").replace(['‘', '’'], "'");
    match notation {
        Notation::Scheme => scheme::split(&code, first_line),
        Notation::Ml => ml::split(&code, first_line),
    }
}

impl SplitBlock {
    fn add_form(&mut self, text: &str, line: usize) -> usize {
        self.forms.push(WrittenForm {
            text: text.trim_end().to_owned(),
            line,
            is_in_a_comment: false,
        });
        self.forms.len() - 1
    }

    fn add_claim(&mut self, text: &str, line: usize, form: Result<usize, &'static str>) {
        self.claims.push(WrittenClaim { line, text: text.trim().to_owned(), form, variable: None });
    }

    fn note_flaw(&mut self, line: usize, flaw: impl Into<Prose>) {
        self.flaw.get_or_insert((line, flaw.into()));
    }
}

impl WrittenForm {
    pub fn analysed(self, block: usize, reading: ReadOptions) -> Form {
        let WrittenForm { text, line, is_in_a_comment } = self;
        let (words, (mut defines, is_inert)) = match reading.notation {
            Notation::Scheme => (scheme::words(&text), scheme::definition(&scheme::words(&text))),
            Notation::Ml => (ml::words(&text), ml::definition(&ml::words(&text))),
        };
        // Only the reader knows all the names that a structure's declaration defines.
        if reading.notation == Notation::Scheme && !defines.is_empty() && words[1] != "define" {
            let program =
                Loader::new(&NoFiles, reading).read(Path::new(""), &text.as_str().into(), &[]);
            defines.extend(
                program.iter().flat_map(|it| it.definitions()).map(|it| it.name.to_string()),
            );
        }
        let has_a_hole = HOLES.iter().any(|it| text.contains(it))
            || words.iter().any(|it| ["...", "…"].contains(it));
        let is_a_change = |it: &&str| {
            it.len() > 1 && it.ends_with('!') || [":=", "<-", "incr", "decr"].contains(it)
        };
        // A hole may stand for anything.
        let mutates = has_a_hole || words.iter().any(is_a_change);
        let imports = matches!(words[..], ["open" | "include" | "#", ..] | ["(", "load", ..])
            || matches!(words[..], ["(", "require", ..]) && text.contains('"');
        let mentions = words.into_iter().unique().map(str::to_owned).collect();
        Form {
            text,
            line,
            block,
            is_in_a_comment,
            defines,
            mentions,
            is_inert,
            mutates,
            has_a_hole,
            imports,
        }
    }
}

/// How many more brackets it opens than it closes, outside strings.
pub(crate) fn open_brackets(text: &str) -> isize {
    let outside_strings = text.split('"').step_by(2).flat_map(str::chars);
    outside_strings.map(|c| isize::from("([{".contains(c)) - isize::from(")]}".contains(c))).sum()
}

/// Whether the text is one string, list or quoted datum, with nothing after it.
pub(crate) fn is_one_datum(text: &str, notation: Notation) -> bool {
    let is_closed = notation == Notation::Scheme || !text.starts_with('\'');
    is_closed && scheme::length_of_datum(&text.replace(';', " "), |_| {}) == Some(text.len())
}

/// The length of the string that starts the text, unless it is never closed.
fn length_of_string(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let closes = |c: char| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && c == '\\';
        !was_escaped && c == '"'
    };
    Some(2 + text[1..].find(closes)?)
}
