//! One scope of top-level names: a module, or a file with all that it loads.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::specs::RequiredModule;
use crate::dialect::{FormSet, SupportLevel};
use crate::scheme::{self, Header};
use crate::{Caveat, Datum, DatumKind, Dialect, Span, Symbol};

/// The submodules that are run, in this order. `racket` runs the first, and `raco test` the second.
const SUBMODULES: [&str; 2] = ["main", "test"];

/// Its forms only annotate a design, and do nothing in a run.
const ANNOTATIONS: &str = "spd/tags";

/// It gives any dialect the checks of the student languages.
const TEST_ENGINE: &str = "test-engine/racket-tests";

#[derive(Default)]
pub(crate) struct SourceUnit {
    /// The prefix of those of its names that another unit has too.
    pub stem: String,
    pub dialect: &'static Dialect,
    /// The dialect as the header has it, and the header's place.
    header: Option<(String, Span)>,
    pub data: Vec<Datum>,
    /// The modules that run before the datum at each position.
    pub runs_before: Vec<(usize, usize)>,
    pub runs_last: Vec<usize>,
    pub requires: Vec<Datum>,
    /// The units that `requires` names, by the places where it does.
    pub modules: FxHashMap<Span, usize>,
    pub libraries: Vec<String>,
    pub provides: Vec<Datum>,
    /// The names that begin its `require`s, `provide`s and the like, which its dialect may lack.
    pub directives: Vec<(Symbol, Span)>,
    /// The first `[` or `{`, if its dialect has neither.
    pub other_bracket: Option<Span>,
    /// The unit of which it sees every name, if it is a submodule.
    pub parent: Option<usize>,
    pub has_chez_init: bool,
    /// Whether it is evaldiff's own library for `#lang lazy`.
    pub is_prelude: bool,
    /// A program may make a directive's name its own, as SICP's `amb` programs do `require`.
    defined: FxHashSet<Symbol>,
    submodules: [Vec<Datum>; 2],
}

impl SourceUnit {
    /// `dialect` is that of a file without a header.
    pub(super) fn new(path: &Path, header: Option<Header>, dialect: &'static Dialect) -> Self {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut unit = SourceUnit { stem, dialect, ..SourceUnit::default() };
        if let Some(header) = header {
            for teachpack in &header.teachpacks {
                if let RequiredModule::Library(name) = RequiredModule::of(teachpack) {
                    unit.libraries.push(name);
                }
            }
            unit.dialect = header.dialect();
            unit.header = Some((header.name, header.span));
            unit.requires = header.teachpacks;
            if unit.dialect.provides_everything {
                unit.provides.push(super::contracts::form(
                    "all-defined-out",
                    Vec::new(),
                    header.span,
                ));
            }
        }
        unit
    }

    pub(super) fn submodule(&self, name: &str) -> SourceUnit {
        let (stem, header) = (name.to_owned(), self.header.clone());
        SourceUnit { stem, header, dialect: self.dialect, parent: Some(0), ..SourceUnit::default() }
    }

    /// The datum's head and operands, unless the program has defined that head.
    pub(super) fn directive<'d>(&self, datum: &'d Datum) -> Option<(&'static str, &'d [Datum])> {
        datum.split().filter(|_| datum.head().is_some_and(|head| !self.defined.contains(&head)))
    }

    pub(super) fn add(&mut self, datum: Datum) {
        let is_tag = datum.head().is_some_and(|head| head.as_str().starts_with('@'));
        let is_about_types = datum.option() == Some("untyped")
            || matches!(datum.list(), Some([_, colon, _]) if colon.is_symbol(":"));
        if !(is_tag && self.requires_library(ANNOTATIONS)
            || is_about_types && self.dialect.name == "plait")
        {
            self.defined.extend(scheme::defined_name(&datum));
            self.data.push(datum);
        }
    }

    /// Any other submodule runs only if something requires it, and what it provides is then not found.
    pub(super) fn add_submodule(&mut self, datum: &Datum) {
        let (name, forms) = match datum.split() {
            Some(("module+", [name, forms @ ..]) | (_, [name, _, forms @ ..])) => (name, forms),
            _ => return self.data.push(datum.clone()),
        };
        match SUBMODULES.iter().position(|&known| name.is_symbol(known)) {
            Some(which) => self.submodules[which].extend_from_slice(forms),
            // Outside a module, this is some other Scheme's form.
            None if self.header.is_none() => self.data.push(datum.clone()),
            None => {}
        }
    }

    pub(super) fn take_submodules(&mut self) -> Vec<(&'static str, Vec<Datum>)> {
        let named = SUBMODULES.into_iter().zip(std::mem::take(&mut self.submodules));
        named.filter(|(_, data)| !data.is_empty()).collect()
    }

    /// A module's requirements run before all of it, wherever they are written.
    pub(super) fn runs_here(&mut self, module: usize) {
        let position = if self.header.is_some() { 0 } else { self.data.len() };
        self.runs_before.push((position, module));
    }

    pub fn dialect_name(&self) -> &str {
        self.header.as_ref().map_or(self.dialect.name, |(name, _)| name)
    }

    /// To exit is to do nothing, where nothing follows. Test files end in `(exit (run-tests …))`.
    pub(super) fn drop_last_exit(&mut self) {
        if let Some(Some(("exit", [] | [_]))) = self.data.last().map(|last| self.directive(last))
            && self.submodules.iter().all(Vec::is_empty)
            && let Some(Datum { kind: DatumKind::List(items), .. }) = self.data.last_mut()
        {
            items[0].kind = DatumKind::Symbol(Symbol::reserved("void"));
        }
    }

    fn requires_library(&self, library: &str) -> bool {
        self.libraries.iter().any(|name| name == library)
    }

    /// Whether the datum is the `(test)` that runs the checks so far.
    pub fn runs_checks(&self, datum: &Datum) -> bool {
        matches!(self.directive(datum), Some(("test", []))) && self.requires_library(TEST_ENGINE)
    }

    /// Whether the datum is a check that waits for all the definitions.
    pub fn runs_late(&self, datum: &Datum) -> bool {
        let kinds = ["expect", "within", "error", "member-of", "range", "satisfied", "random"];
        let kind = self.directive(datum).and_then(|(head, _)| head.strip_prefix("check-"));
        kind.is_some_and(|kind| kinds.contains(&kind))
            && (self.dialect.forms == FormSet::Student || self.requires_library(TEST_ENGINE))
    }

    /// The warning about its dialect, if evaldiff does not know that.
    pub fn caveat(&self) -> Option<Caveat> {
        let place = self.header.as_ref().map(|&(_, span)| span);
        let is_unknown = self.parent.is_none() && self.dialect.support == SupportLevel::Unknown;
        is_unknown.then(|| Caveat { dialect: self.dialect_name().to_owned(), place })
    }
}
