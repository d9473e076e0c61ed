//! Takes the text of a program, in ML or a dialect of Scheme, and gives a tree of core forms. It also prints a tree as text again.
//!
//! Start at [`Program`] in `tree.rs`. [`Loader`] reads one: `scheme` and `ml` have a reader and a printer each, `dialect` is the
//! table of dialects, and `load` links files.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

mod compile_error;
mod datum;
pub mod descriptor;
mod dialect;
mod document;
mod edit;
mod error;
mod language;
mod load;
mod ml;
mod naming;
mod number;
mod scheme;
mod scopes;
mod source;
mod symbol;
mod text;
mod tree;
mod walk;

pub use compile_error::{CompileError, CompileErrorKind};
pub use datum::{Datum, DatumKind, write_char, write_string, write_symbol};
pub use descriptor::{Descriptor, Tag};
pub use dialect::{BuiltinGroup, Caveat, Dialect};
pub use document::Document;
pub use edit::{DocumentEditor, TextEdit};
pub use error::SyntaxError;
use error::{Result, fail};
pub use language::{BuiltinImport, ExpansionStep, LanguageFacts};
pub use load::{FileSystem, Loader, NoFiles, ReadOptions};
pub use ml::{
    MlForm, float_to_digits, has_an_annotation, is_ml_keyword, library_functions, ml_char,
    ml_float, ml_string, with_point,
};
pub use number::Number;
pub use scheme::Keyword;
pub use scopes::{BindingId, Scopes};
pub use source::{Place, SourceFile, Sources, Span};
pub use symbol::Symbol;
pub use text::FileText;
pub use tree::{
    Binding, Body, DefiningForm, Expr, Form, Kind, Lambda, LetBlock, LetrecKind, Notation, Origin,
    Program,
};

/// The most bytes that one program may take, with all the files that it loads.
pub const MAX_INPUT_BYTES: usize = 16 << 20;

/// The deepest nesting that a reader accepts.
pub const MAX_NESTING: usize = 10_000;

/// Runs one level of a recursion over a tree, on a new stack segment if this one is nearly full.
///
/// Every function that recurses over syntax goes through here, so no input overflows the stack.
/// In WebAssembly the host's own stack runs out first, and cannot be grown. There the host catches it.
#[inline]
pub fn descend<R>(level: impl FnOnce() -> R) -> R {
    if cfg!(target_family = "wasm") {
        level()
    } else {
        stacker::maybe_grow(128 << 10, 4 << 20, level)
    }
}
