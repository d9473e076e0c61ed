//! Interned names, which compare by address.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// Who wrote a name, where the user did not. Two names with one text and different marks are two names, which is all
/// that hygiene needs: neither can bind the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    /// A derived form or the prelude. The name means the keyword or the built-in, or else is a temporary.
    Language,
    /// ML's reader, for one of ML's built-ins.
    Ml,
    /// The expansion of a macro with this number. No finished tree has such a name.
    Expansion(usize),
    /// Likewise, for a mention of a variable that others of its name hide. It is this many bindings in from the top level.
    Hidden(usize),
}

/// A name. Each distinct one is stored once, for the life of the process.
#[derive(Clone, Copy)]
pub struct Symbol(&'static InternedName);

struct InternedName {
    text: &'static str,
    index: usize,
    bit: u64,
    /// Whether it is written without bars. A shrinker prints the same names a million times.
    is_plain: bool,
    /// Its latest mark, and the name without that.
    mark: Option<(Mark, Symbol)>,
}

#[derive(Default)]
struct Table {
    plain: FxHashMap<&'static str, Symbol>,
    marked: FxHashMap<(Mark, Symbol), Symbol>,
}

static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);

impl Table {
    fn intern(&self, text: &'static str, mark: Option<(Mark, Symbol)>) -> Symbol {
        let start = u32::from(mark.is_some());
        let hash =
            text.bytes().fold(start, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        let (bit, is_plain) = (1 << (hash % 64), crate::scheme::is_plain_name(text));
        let index = self.plain.len() + self.marked.len();
        Symbol(Box::leak(Box::new(InternedName { text, index, bit, is_plain, mark })))
    }
}

impl Symbol {
    pub fn new(text: &str) -> Symbol {
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = table.plain.get(text) {
            return known;
        }
        let symbol = table.intern(Box::leak(text.into()), None);
        table.plain.insert(symbol.as_str(), symbol);
        symbol
    }

    pub(crate) fn marked(self, mark: Mark) -> Symbol {
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = table.marked.get(&(mark, self)) {
            return known;
        }
        let symbol = table.intern(self.as_str(), Some((mark, self)));
        table.marked.insert((mark, self), symbol);
        symbol
    }

    /// Its latest mark, and the name without that.
    #[inline]
    pub(crate) fn mark(self) -> Option<(Mark, Symbol)> {
        self.0.mark
    }

    /// The name as the user would write it.
    pub(crate) fn unmarked(mut self) -> Symbol {
        while let Some((_, inner)) = self.mark() {
            self = inner;
        }
        self
    }

    /// Another text with the marks of this name, as a structure's accessor has those of the structure.
    pub(crate) fn respelled(self, text: &str) -> Symbol {
        let marks = std::iter::successors(self.mark(), |(_, inner)| inner.mark());
        let marks: Vec<Mark> = marks.map(|(mark, _)| mark).collect();
        marks.into_iter().rev().fold(Symbol::new(text), Symbol::marked)
    }

    /// The language's own name with this text, which no binding of the user's can shadow.
    pub fn reserved(text: &str) -> Symbol {
        Symbol::new(text).marked(Mark::Language)
    }

    /// The reserved name of one of ML's built-ins, which are apart from Scheme's.
    pub fn ml(text: &str) -> Symbol {
        Symbol::new(text).marked(Mark::Ml)
    }

    /// The text of such a name.
    #[inline]
    pub fn as_ml(self) -> Option<&'static str> {
        matches!(self.mark(), Some((Mark::Ml, _))).then(|| self.as_str())
    }

    /// The text of a reserved name.
    #[inline]
    pub fn unreserved(self) -> Option<&'static str> {
        matches!(self.mark(), Some((Mark::Language | Mark::Ml, _))).then(|| self.as_str())
    }

    /// Its text, which no mark changes.
    #[inline]
    pub fn as_str(self) -> &'static str {
        self.0.text
    }

    /// A small number for indexing tables. It varies between runs, so no result may depend on it.
    #[inline]
    pub fn index(self) -> usize {
        self.0.index
    }

    /// One bit that depends only on the text, for approximate sets of names.
    #[inline]
    pub fn bit(self) -> u64 {
        self.0.bit
    }
}

impl PartialEq for Symbol {
    #[inline]
    fn eq(&self, other: &Symbol) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl evaldiff_prose::Hole for Symbol {}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.as_str();
        if self.0.is_plain { out.write_str(text) } else { crate::write_symbol(out, text) }
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
