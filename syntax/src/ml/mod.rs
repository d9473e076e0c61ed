//! The ML notation: an untyped subset of OCaml, with `rec f -> e`.
//!
//! It adds no core form. What Scheme lacks is a call of a [`MlForm`] built-in, whose delayed parts
//! are lambdas, and whose patterns and constructors are [descriptors](crate::descriptor). Each top-level phrase holds the
//! later ones, so a top-level `let` shadows as any other does.

mod comment;
mod from_scheme;
mod library;
mod literal;
mod parse;
mod precedence;
mod print;
mod resolve;
mod special;
mod token;

pub use library::library_functions;
pub use literal::{float_to_digits, ml_char, ml_float, ml_string, with_point};
pub(crate) use parse::parse;
pub use special::MlForm;
pub(crate) use token::{find_code, length_of_phrase, quote};
pub use token::{has_an_annotation, is_ml_keyword};

use crate::{Binding, Expr, Form, Notation, Program, scheme};

impl Expr {
    /// The expression on one line.
    pub fn show(&self, notation: Notation) -> String {
        match notation {
            Notation::Ml => print::expression(self, print::Layout::OneLine),
            Notation::Scheme => scheme::for_people(self).to_string(),
        }
    }

    /// Like [`Expr::show`]. Scheme is indented to fit `width` columns, and ML has a line for each phrase.
    pub fn indented(&self, notation: Notation, width: usize) -> String {
        match notation {
            Notation::Ml => print::expression(self, print::Layout::PhrasePerLine),
            Notation::Scheme => scheme::for_people(self).pretty(width),
        }
    }
}

impl Binding {
    /// `let rec x = e and …`, without its body.
    pub fn show_recursive(bindings: &[Binding]) -> String {
        print::recursive_bindings(bindings)
    }
}

impl Program {
    /// The program in ML notation, unless it needs what ML lacks, such as `define` or `set!`.
    ///
    /// ML reads back as itself. Scheme is translated, so a caller must check that its meaning held.
    pub fn to_ml(&self) -> Option<String> {
        match (self.forms.as_slice(), self.notation) {
            ([], _) => Some(String::new()),
            ([Form::Expr(expr)], Notation::Ml) => Some(expr.indented(Notation::Ml, 0)),
            ([Form::Expr(expr)], Notation::Scheme) => {
                Some(from_scheme::translate(expr)?.show(Notation::Ml))
            }
            _ => None,
        }
    }
}
