//! Text for a terminal, 100 columns wide. Styles are ANSI codes, for the caller to strip.

mod table;

use std::fmt::Display;

pub use table::table;

pub const WIDTH: usize = 100;

pub fn bold(text: impl Display) -> String {
    let style = anstyle::Style::new().bold();
    format!("{style}{text}{style:#}")
}

/// A paragraph that fits the width, with every line indented.
pub fn paragraph(text: impl Display, indent: usize) -> String {
    hanging(&" ".repeat(indent), &text.to_string(), indent)
}

/// A paragraph that fits the width, with `first` before its first line and the others indented.
pub fn hanging(first: &str, text: &str, indent: usize) -> String {
    let later = " ".repeat(indent);
    let options = crate::wrapping(WIDTH).initial_indent(first).subsequent_indent(&later);
    // A number stays with the word that it follows.
    let glued = text.replace("line ", "line\u{a0}").replace("column ", "column\u{a0}");
    textwrap::fill(&glued, options)
        .replace("line\u{a0}", "line ")
        .replace("column\u{a0}", "column ")
        + "\n"
}
