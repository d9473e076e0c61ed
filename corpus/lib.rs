//! Takes the programs in the folders beside this file, at build time, and gives them as [`ENTRIES`].
//! The course notes and the page draw their examples from here. docs/formats.md has an entry's format.

/// One example program of the corpus.
pub struct Entry {
    /// The name of the cause that it shows, or `unfinished`, or `agreement`.
    pub folder: &'static str,
    pub file: &'static str,
    pub program: &'static str,
    /// A sentence or two, with code between backticks.
    pub teaches: &'static str,
}

/// By folder, and then by file.
pub const ENTRIES: &[Entry] = include!(concat!(env!("OUT_DIR"), "/entries.rs"));

impl Entry {
    /// Whether it is its folder's main example.
    pub fn is_textbook(&self) -> bool {
        self.file.starts_with("textbook.")
    }

    pub fn is_ml(&self) -> bool {
        self.file.ends_with(".ml")
    }
}
