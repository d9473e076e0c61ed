//! From a file's text to a program: its header, and the files that it loads or requires.

mod contracts;
mod lazy;
mod library;
mod link;
mod specs;
mod unit;

use std::io;
use std::path::{Path, PathBuf};

use evaldiff_prose::{Prose, prose};
use itertools::Itertools;
pub(crate) use link::{Linker, TopLevelMeaning};
use rustc_hash::FxHashMap;
use specs::RequiredModule;
pub(crate) use unit::SourceUnit;

use crate::scheme::{self, FileData, Header};
use crate::{
    Datum, Dialect, FileText, MAX_INPUT_BYTES, Notation, Program, Result, Sources, Span,
    SyntaxError, fail, ml, text,
};

const MAX_LOAD_DEPTH: usize = 100;
const MAX_FILES: usize = 10_000;

/// What messages call the file of an appended expression.
pub(crate) const APPENDED: &str = "<expression>";

/// EOPL courses that use Chez Scheme load this for `define-datatype`, which it makes of macros.
const CHEZ_INIT: &str = "chez-init";

/// Where loaded files come from. The caller supplies it, so that this crate does no I/O.
pub trait FileSystem {
    /// One path for all the ways of naming a file.
    fn identify(&self, path: &Path) -> io::Result<PathBuf>;
    /// A file that the caller does not allow to be loaded gives an error of the kind `Unsupported`.
    fn read(&self, path: &Path) -> io::Result<FileText>;
}

/// For programs that stand alone.
pub struct NoFiles;

impl FileSystem for NoFiles {
    fn identify(&self, _: &Path) -> io::Result<PathBuf> {
        Err(io::Error::other("this program is not read from a file"))
    }

    fn read(&self, path: &Path) -> io::Result<FileText> {
        self.identify(path).map(|_| FileText::default())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    pub notation: Notation,
    /// Read Scheme names as if they were written in lower case.
    pub fold_case: bool,
    /// The dialect of a file that has no header.
    pub dialect: &'static Dialect,
}

impl ReadOptions {
    pub fn of(notation: Notation) -> ReadOptions {
        ReadOptions { notation, ..ReadOptions::default() }
    }
}

/// Reads one program. After an error too, `sources` holds the text that the error points into.
pub struct Loader<'a> {
    pub sources: Sources,
    /// What the user should know about how the files were read.
    pub notes: Vec<Prose>,
    files: &'a dyn FileSystem,
    options: ReadOptions,
    /// The files being loaded, outermost first, each with the name that the user gave it.
    open: Vec<(PathBuf, String)>,
    /// Each file that has been read, with its unit if it is a module.
    seen: FxHashMap<PathBuf, Option<usize>>,
    /// The unit of each library that a `library` or `define-library` has made, by its name.
    libraries: FxHashMap<Vec<String>, usize>,
    bytes_read: usize,
    /// The program's own comes first.
    units: Vec<SourceUnit>,
}

#[derive(Clone, Copy, PartialEq)]
enum LoadOrRequire {
    Load,
    Require,
}

impl<'a> Loader<'a> {
    pub fn new(files: &'a dyn FileSystem, options: ReadOptions) -> Self {
        let (sources, notes, open, seen, units) = Default::default();
        Loader {
            sources,
            notes,
            files,
            options,
            open,
            seen,
            units,
            libraries: FxHashMap::default(),
            bytes_read: 0,
        }
    }

    /// Reads the program in `file`, which came from `path`, and then the `appended` expressions.
    pub fn read(&mut self, path: &Path, file: &FileText, appended: &[String]) -> Result<Program> {
        if self.options.notation == Notation::Ml {
            let mut files = vec![self.add_text(path, file)?];
            for text in appended {
                files.push(self.add_text(Path::new(APPENDED), &text.as_str().into())?);
            }
            return ml::parse(&self.sources, &files, &mut self.notes);
        }
        self.read_scheme(path, file, appended).map_err(|mut error| {
            if file.text.trim_ascii_start().starts_with("let ") {
                error.hint = Prose::new("this is read as Scheme; for ML, $choosing-ml");
            } else if let Some(hint) = self.moved_closer_hint(path, error.span) {
                error.hint = hint;
            }
            error
        })
    }

    /// Says where a closer belongs, if the form at `malformed` is mended by moving one there.
    fn moved_closer_hint(&self, path: &Path, malformed: Span) -> Option<Prose> {
        // An error about the file as a whole has an empty span.
        let is_own_form = malformed.same_file(Span::default()) && !malformed.range().is_empty();
        let own_file = self.sources.files().first().filter(|_| is_own_form)?;
        let moved = scheme::moved_closer(&own_file.text, malformed, self.options)?;
        let repaired = moved.repaired.as_str().into();
        Loader::new(self.files, self.options)
            .read_scheme(path, &repaired, &[])
            .is_ok()
            .then_some(moved.hint)
    }

    fn read_scheme(&mut self, path: &Path, file: &FileText, extra: &[String]) -> Result<Program> {
        let FileData { header, data } = self.parse(path, file, self.options.dialect)?;
        self.units = vec![SourceUnit::new(path, header, self.options.dialect)];
        self.splice(path, data, 0)?;
        for text in extra {
            let text =
                self.parse(Path::new(APPENDED), &text.as_str().into(), self.units[0].dialect)?;
            self.splice(Path::new(APPENDED), text.data, 0)?;
        }
        self.units[0].drop_last_exit();
        for (name, data) in self.units[0].take_submodules() {
            self.units.push(self.units[0].submodule(name));
            let submodule = self.units.len() - 1;
            self.splice(path, data, submodule)?;
            self.units[0].runs_last.push(submodule);
        }
        self.add_lazy_prelude()?;
        self.units.iter_mut().skip(1).for_each(SourceUnit::guard_exports);
        scheme::expand(Linker::new(std::mem::take(&mut self.units))?)
    }

    fn add_text(&mut self, path: &Path, file: &FileText) -> Result<u32> {
        let name = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        self.bytes_read += file.text.len();
        if self.bytes_read > MAX_INPUT_BYTES {
            let span = Span::new(self.sources.add(&name, String::new()), 0..0);
            let message =
                prose!("the program is larger than the limit of {} MiB", MAX_INPUT_BYTES >> 20);
            return fail(span, message, "run the part that you are asking about");
        }
        let mut source = file.normalized();
        let Err(error) = text::check(&source, file.is_damaged, self.options) else {
            return Ok(self.sources.add(&name, source));
        };
        // What follows may be anything, and is not fit to be shown.
        source.truncate(error.span.range().start);
        let span = Span::new(self.sources.add(&name, source), error.span.range());
        Err(SyntaxError { span, ..error })
    }

    /// A file's data, out of any wrapper that is around them all.
    fn parse(
        &mut self,
        path: &Path,
        file: &FileText,
        dialect: &'static Dialect,
    ) -> Result<FileData> {
        let file = self.add_text(path, file)?;
        let source = &self.sources.files()[file as usize].text;
        let read = |dialect| scheme::read(source, file, ReadOptions { dialect, ..self.options });
        let text = read(dialect)?;
        let [only] = text.data.as_slice() else { return Ok(text) };
        if let Some(("L3" | "L4" | "l3" | "l4", forms)) = only.split() {
            return Ok(FileData { data: forms.to_vec(), header: text.header });
        }
        let Some((header, _)) = Header::of_module(only).filter(|_| text.header.is_none()) else {
            return Ok(text);
        };
        // Only now is it known how the module's numbers and names are to be read.
        let again = read(header.dialect())?;
        let data = again.data.iter().filter_map(Header::of_module).flat_map(|(_, forms)| forms);
        Ok(FileData { data: data.cloned().collect(), header: Some(header) })
    }

    /// Adds a file's data to a unit, and obeys those that are directives.
    fn splice(&mut self, path: &Path, data: Vec<Datum>, unit: usize) -> Result<()> {
        let identity = self.files.identify(path).unwrap_or_default();
        self.seen.entry(identity.clone()).or_insert(None);
        self.open.push((identity, path.display().to_string()));
        if self.units[unit].dialect.has_only_round_brackets() {
            let mut places = data.iter().flat_map(Datum::nodes).map(|it| it.span);
            let other = places.find(|&it| self.sources.text(it).starts_with(['[', '{']));
            self.units[unit].other_bracket = self.units[unit].other_bracket.or(other);
        }
        for datum in data {
            let into = &mut self.units[unit];
            match into.directive(&datum) {
                Some(("load" | "load-relative", [file])) if let Some(name) = file.string() => {
                    self.include(path, name, file.span, LoadOrRequire::Load, unit)?;
                }
                Some(("load" | "load-relative", _)) => {
                    let message = "`load` needs a file's name in quotes";
                    return fail(datum.span, message, "write (load \"file.scm\")");
                }
                Some(("require" | "#%require" | "import" | "use-modules", specs)) => {
                    specs.iter().try_for_each(|spec| self.require(path, spec, unit))?;
                }
                Some(("provide" | "#%provide", specs)) => into.provides.extend_from_slice(specs),
                Some(("provide/contract", specs)) => {
                    into.provides.push(contracts::form("contract-out", specs.to_vec(), datum.span))
                }
                Some(("library" | "define-library", [name, parts @ ..]))
                    if name.list().is_some() && !into.dialect.is_of_racket() =>
                {
                    self.add_library(path, name, parts, unit)?;
                }
                Some(("module+" | "module*" | "module", _)) => into.add_submodule(&datum),
                _ => {
                    into.add(datum);
                    continue;
                }
            }
            let directive = datum.head().map(|head| (head, datum.items()[0].span));
            self.units[unit].directives.extend(directive);
        }
        self.open.pop();
        Ok(())
    }

    fn require(&mut self, from: &Path, spec: &Datum, unit: usize) -> Result<()> {
        for source in specs::sources(spec) {
            match RequiredModule::of(source) {
                RequiredModule::File(name) => {
                    let module =
                        self.include(from, name, source.span, LoadOrRequire::Require, unit)?;
                    self.units[unit].modules.extend(module.map(|module| (source.span, module)));
                }
                RequiredModule::Parent => _ = self.units[unit].modules.insert(source.span, 0),
                RequiredModule::Library(name) => match self.own_library(from, source, unit)? {
                    Some(module) => _ = self.units[unit].modules.insert(source.span, module),
                    None => self.units[unit].libraries.push(name),
                },
            }
        }
        self.units[unit].requires.push(spec.clone());
        Ok(())
    }

    /// Gives the file's unit, if it is a module. Any other file becomes a part of `unit`.
    fn include(
        &mut self,
        from: &Path,
        name: &str,
        span: Span,
        inclusion: LoadOrRequire,
        unit: usize,
    ) -> Result<Option<usize>> {
        let path = from.parent().unwrap_or(Path::new("")).join(name);
        if path.file_stem().is_some_and(|stem| stem == CHEZ_INIT) {
            self.units[unit].has_chez_init = true;
            return Ok(None);
        }
        let unreadable = |error: io::Error| {
            let message = prose!("cannot load {}: {error}", path.display());
            let hint = match error.kind() {
                io::ErrorKind::Unsupported => "allow only what may be shown in the results",
                io::ErrorKind::PermissionDenied => "copy it beside the file that loads it",
                _ => "$finding-loaded-files",
            };
            SyntaxError::new(span, message, hint)
        };
        // To Racket, `.ss` is the older spelling of `.rkt`.
        let renamed = path.with_extension("rkt");
        let may_be_renamed = inclusion == LoadOrRequire::Require && name.ends_with(".ss");
        let (identity, path) = match self.files.identify(&path) {
            Ok(identity) => (identity, &path),
            Err(_) if may_be_renamed && let Ok(it) = self.files.identify(&renamed) => {
                (it, &renamed)
            }
            Err(error) => return Err(unreadable(error)),
        };
        self.check_cycle(&identity, span)?;
        if inclusion == LoadOrRequire::Require
            && let Some(&known) = self.seen.get(&identity)
        {
            return Ok(known);
        }
        if self.open.len() >= MAX_LOAD_DEPTH || self.sources.files().len() >= MAX_FILES {
            let message = prose!(
                "loading passes the limit of {MAX_FILES} files or of {MAX_LOAD_DEPTH} levels"
            );
            return fail(span, message, "use `require`, which loads each file once");
        }
        let file = self.files.read(path).map_err(unreadable)?;
        let dialect = self.units[unit].dialect;
        let FileData { header, data } = self.parse(path, &file, dialect)?;
        if header.is_none() || inclusion == LoadOrRequire::Load {
            return self.splice(path, data, unit).map(|()| None);
        }
        let module = self.units.len();
        self.units.push(SourceUnit::new(path, header, dialect));
        self.seen.insert(identity, Some(module));
        self.units[unit].runs_here(module);
        self.splice(path, data, module).map(|()| Some(module))
    }

    fn check_cycle(&self, identity: &Path, span: Span) -> Result<()> {
        let Some(first) = self.open.iter().position(|(open, _)| open == identity) else {
            return Ok(());
        };
        let mut names = self.open[first..].iter().chain([&self.open[first]]).map(|(_, name)| name);
        let message = prose!("the files load each other in a cycle: {}", names.join(" -> "));
        fail(span, message, "remove one of these loads")
    }
}
