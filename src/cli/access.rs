//! Which files a program may bring in, by a load or by being a link.
//!
//! Their text can end up in the results, and the program may be a student's.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use evaldiff_course::notes::shell_word;

use super::inputs::{is_named_as_a_hunt, is_program};
use super::options::LoadingOptions;
use super::outputs::folder_of;

/// All its paths have their links resolved.
pub struct FileAccess {
    /// Each input that is a folder, the folder of each other input, and those of `--allow-load`.
    folders: BTreeSet<PathBuf>,
    /// Those that `--allow-load` names one by one.
    files: BTreeSet<PathBuf>,
    /// Links to folders elsewhere, as the inputs spell them.
    stray_links: Vec<PathBuf>,
    is_confined: bool,
}

impl FileAccess {
    /// `makes_pages` says that the results are pages or figures, which are made to be passed on.
    pub fn new(inputs: &[PathBuf], loading: &LoadingOptions, makes_pages: bool) -> Result<Self> {
        let is_confined = loading.confine || makes_pages || inputs.iter().any(|it| it.is_dir());
        // A saved hunt loads nothing, and a mistyped name must not open its folder to the others.
        let is_source =
            |input: &&PathBuf| input.exists() && !is_named_as_a_hunt(input) || *input == "-";
        let mut named: BTreeSet<&Path> = inputs
            .iter()
            .filter(is_source)
            .map(|input| if input.is_dir() { input } else { folder_of(input) })
            .collect();
        if inputs.is_empty() {
            named.insert(Path::new("."));
        }
        let stray_links = if is_confined { stray_links_among(&named) } else { Vec::new() };
        named.retain(|folder| !stray_links.iter().any(|link| folder.starts_with(link)));
        let mut folders: BTreeSet<PathBuf> = named.into_iter().flat_map(fs::canonicalize).collect();
        let mut files = BTreeSet::new();
        for allowed in &loading.allow_load {
            let real = fs::canonicalize(allowed)
                .with_context(|| format!("--allow-load cannot find {}", allowed.display()))?;
            if real.is_dir() { &mut folders } else { &mut files }.insert(real);
        }
        Ok(FileAccess { folders, files, stray_links, is_confined })
    }

    pub fn is_behind_a_stray_link(&self, path: &Path) -> bool {
        self.stray_links.iter().any(|link| path.starts_with(link))
    }

    pub fn is_outside(&self, real: &Path) -> bool {
        !self.files.contains(real) && !real.ancestors().any(|it| self.folders.contains(it))
    }

    /// Why the file may not be loaded, with how to allow it.
    pub fn check_load(&self, real: &Path) -> Result<(), String> {
        self.check(real, is_program(real))
    }

    /// Likewise for the file that a link names. A saved hunt may be a link too, so any ending will do if both have it.
    pub fn check_link(&self, link: &Path, real: &Path) -> Result<(), String> {
        self.check(real, is_program(real) || link.extension() == real.extension())
    }

    fn check(&self, real: &Path, has_a_fitting_ending: bool) -> Result<(), String> {
        let (why, remedy) = if self.files.contains(real) {
            return Ok(());
        } else if self.is_hidden(real) {
            ("it is hidden", real)
        } else if !has_a_fitting_ending {
            ("it has no program's ending, such as .scm", real)
        } else if self.is_confined && self.is_outside(real) {
            ("it is outside the folders that you named", folder_of(real))
        } else {
            return Ok(());
        };
        Err(format!("{why}; --allow-load {} allows it", shell_word(&remedy.to_string_lossy())))
    }

    /// A hidden folder that holds the inputs themselves hides nothing.
    fn is_hidden(&self, real: &Path) -> bool {
        let shared = |folder: &PathBuf| folder.iter().zip(real).take_while(|(a, b)| a == b).count();
        let known = self.folders.iter().map(shared).max().unwrap_or(0);
        real.iter().skip(known).any(|name| name.as_encoded_bytes().starts_with(b"."))
    }
}

/// A pattern such as `*/main.scm` can match a student's link, which the user has never seen. What all the folders
/// start with, the user typed. Below that, a link is stray if it leads out of the folder that holds it.
fn stray_links_among(folders: &BTreeSet<&Path>) -> Vec<PathBuf> {
    let is_typed = |path: &Path| folders.iter().all(|folder| folder.starts_with(path));
    let leads_out = |link: &Path| match (fs::canonicalize(link), fs::canonicalize(folder_of(link)))
    {
        (Ok(real), Ok(holder)) => real == holder || !real.starts_with(holder),
        _ => false,
    };
    // A final `/` would make the system follow the link.
    let paths = folders.iter().flat_map(|it| it.ancestors()).map(|it| it.components().collect());
    paths.filter(|it: &PathBuf| it.is_symlink() && !is_typed(it) && leads_out(it)).collect()
}
