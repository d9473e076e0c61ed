//! Text for a terminal, 100 columns wide. Styles are ANSI codes, for the caller to strip.

mod check;
mod comparison;
mod hunt;
mod models;
mod snippet;
mod table;
mod trace;

pub use check::{check, mismatch};
pub use comparison::comparison;
pub use hunt::hunt;
pub use models::models;
pub use snippet::syntax_error;
pub use table::table;
pub use trace::{aligned_trace, single_trace};

pub const WIDTH: usize = 100;

pub fn bold(text: &str) -> String {
    let style = anstyle::Style::new().bold();
    format!("{style}{text}{style:#}")
}

/// A paragraph that fits the width, with every line indented.
pub fn paragraph(text: &str, indent: usize) -> String {
    crate::text::wrap(text, WIDTH - indent)
        .iter()
        .map(|line| format!("{:indent$}{line}\n", ""))
        .collect()
}
