//! Interned names, which compare by address.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// Marks a name that no ordinary program binds: `#%if` is always the keyword, `#%cons` always the
/// built-in, and `#%t` a temporary. Expansion uses only these, which makes it hygienic.
const RESERVED_PREFIX: &str = "#%";
const ML_PREFIX: &str = "#%ml:";

/// A name. Each distinct one is stored once, for the life of the process.
#[derive(Clone, Copy)]
pub struct Symbol(&'static InternedName);

struct InternedName {
    text: Box<str>,
    index: usize,
    bit: u64,
    /// Whether it is written without bars. A shrinker prints the same names a million times.
    is_plain: bool,
}

static TABLE: LazyLock<Mutex<FxHashMap<&'static str, Symbol>>> = LazyLock::new(Mutex::default);

impl Symbol {
    pub fn new(text: &str) -> Symbol {
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = table.get(text) {
            return known;
        }
        let hash =
            text.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        let (bit, is_plain) = (1 << (hash % 64), crate::scheme::is_plain_name(text));
        let entry = InternedName { text: text.into(), index: table.len(), bit, is_plain };
        let symbol = Symbol(Box::leak(Box::new(entry)));
        table.insert(symbol.as_str(), symbol);
        symbol
    }

    /// The reserved twin of `text`, which a program's own bindings cannot shadow.
    pub fn reserved(text: &str) -> Symbol {
        Symbol::new(&format!("{RESERVED_PREFIX}{text}"))
    }

    /// The reserved name of one of ML's built-ins, which are apart from Scheme's.
    pub fn ml(text: &str) -> Symbol {
        Symbol::new(&format!("{ML_PREFIX}{text}"))
    }

    /// For such a name, its text without the prefix.
    #[inline]
    pub fn as_ml(self) -> Option<&'static str> {
        self.as_str().strip_prefix(ML_PREFIX)
    }

    /// For a reserved name, its text without the prefix.
    pub fn unreserved(self) -> Option<&'static str> {
        self.as_str().strip_prefix(RESERVED_PREFIX).map(|text| self.as_ml().unwrap_or(text))
    }

    /// Its text, without the prefix if it is reserved.
    pub(crate) fn unprefixed(self) -> &'static str {
        self.unreserved().unwrap_or(self.as_str())
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        &self.0.text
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
