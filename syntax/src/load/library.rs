//! R6RS's `library` and R7RS's `define-library`, each as a module.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::{LoadOrRequire, Loader, SourceUnit};
use crate::{Datum, Result};

const EXTENSIONS: [&str; 4] = ["sls", "sld", "ss", "scm"];

/// The parts of a library's name, without its version.
fn parts_of(name: &Datum) -> Vec<String> {
    name.items().iter().filter(|part| part.list().is_none()).map(Datum::to_string).collect()
}

impl Loader<'_> {
    /// The library runs where it stands among the forms of the unit `around`.
    pub(super) fn add_library(
        &mut self,
        path: &Path,
        name: &Datum,
        parts: &[Datum],
        around: usize,
    ) -> Result<()> {
        let (library, name) = (self.units.len(), parts_of(name));
        let mut unit = SourceUnit::new(path, None, self.units[around].dialect);
        unit.stem = name.last().cloned().unwrap_or(unit.stem);
        let mut body = Vec::new();
        for part in parts {
            match part.split() {
                Some(("export", specs)) => unit.provides.extend_from_slice(specs),
                Some(("begin", forms)) => body.extend_from_slice(forms),
                _ => body.push(part.clone()),
            }
        }
        self.units.push(unit);
        crate::descend(|| self.splice(path, body, library))?;
        let position = self.units[around].data.len();
        self.units[around].runs_before.push((position, library));
        self.libraries.insert(name, library);
        Ok(())
    }

    /// The library that an `import` names, if the program has it: in text that has been read, or for `(a b)`
    /// in a file such as `a/b.sls` beside the program.
    pub(super) fn own_library(
        &mut self,
        from: &Path,
        name: &Datum,
        unit: usize,
    ) -> Result<Option<usize>> {
        let parts = parts_of(name);
        if parts.is_empty() || self.units[unit].dialect.is_of_racket() {
            return Ok(None);
        }
        let main = self.open.first().map_or(from.to_owned(), |(_, given)| given.into());
        let mut files =
            EXTENSIONS.iter().map(|extension| format!("{}.{extension}", parts.iter().join("/")));
        // A program `sort.scm` that imports `(sort)` means some other library than itself.
        let is_another = |found: PathBuf| self.open.first().is_none_or(|(own, _)| *own != found);
        let is_there =
            |file: &String| self.files.identify(&main.with_file_name(file)).is_ok_and(is_another);
        if !self.libraries.contains_key(&parts)
            && let Some(file) = files.find(is_there)
        {
            self.include(&main, &file, name.span, LoadOrRequire::Require, unit)?;
        }
        Ok(self.libraries.get(&parts).copied())
    }
}
