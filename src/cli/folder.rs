//! A set of files written into one folder, in place of an earlier set.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use evaldiff_render::document::File;

use super::options::has_extension;
use super::outputs::{Draft, Old, Staged, text_of};
use super::{console, seal};

/// What LaTeX leaves behind names every file that it read, and depends on none.
const BY_PRODUCTS: [&str; 5] = ["log", "aux", "fls", "fdb_latexmk", "pdf"];

/// A larger file is taken to be no document.
const MAX_DOCUMENT_BYTES: u64 = 32 << 20;

/// A folder that a command writes a set of files into.
pub struct Folder<'a> {
    path: &'a Path,
    written: HashSet<String>,
}

impl<'a> Folder<'a> {
    pub fn new(path: &'a Path) -> Self {
        Folder { path, written: HashSet::new() }
    }

    pub fn write(&mut self, family: &str, name: &str, contents: &str) -> Result<()> {
        self.stage(family, name, contents)?.commit()
    }

    fn stage(&mut self, family: &str, name: &str, contents: &str) -> Result<Staged> {
        self.written.insert(name.to_owned());
        Draft::start(&self.path.join(name))?.stage(family, contents)
    }

    /// Writes pages that belong together, each as its main file and then its parts, in place of
    /// the last such pages. Nothing is replaced until all are on the disk.
    pub fn replace_pages(path: &Path, pages: &[Vec<File>]) -> Result<()> {
        let mut folder = Folder::new(path);
        let mains: Vec<&str> = pages.iter().map(|files| files[0].0.as_str()).collect();
        let mut staged = Vec::new();
        for (files, family) in pages.iter().zip(&mains) {
            // A main file comes last, so that it never names a file that is missing.
            for (name, contents) in files.iter().rev() {
                staged.push(folder.stage(family, name, contents)?);
            }
        }
        // An edited page needs its figures, and an edited quiz its key.
        let is_edited = staged.iter().any(|file| file.old == Old::Users);
        for file in staged {
            if is_edited && file.old == Old::Ours {
                file.keep_old("goes with a file that may hold your own work")?;
            }
            file.commit()?;
        }
        for main in &mains {
            console::note(&format!("wrote {}", path.join(main).display()));
        }
        folder.remove_leftovers(&["svg", "tex"], |old| mains.contains(&old))
    }

    /// The names of the other files here, links left out.
    pub fn others(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path).into_iter().flatten().flatten();
        let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
        let names = files.filter_map(|entry| entry.file_name().into_string().ok());
        let mut names: Vec<String> = names.filter(|name| !self.written.contains(name)).collect();
        names.sort();
        names
    }

    /// The family of a file here that is our own unedited output.
    pub fn family_of(&self, name: &str) -> Option<String> {
        seal::family_of(name, &text_of(&self.path.join(name))?).map(str::to_owned)
    }

    /// Removes what an earlier run wrote and this one did not, since it would pass for part of the
    /// new set. A file stays if it was edited, or if a document beside it still mentions it.
    pub fn remove_leftovers(
        &self,
        extensions: &[&str],
        is_stale: impl Fn(&str) -> bool,
    ) -> Result<()> {
        let is_left_over = |name: &String| {
            has_extension(Path::new(name), extensions)
                && self.family_of(name).is_some_and(|it| is_stale(&it))
        };
        let mut stale: Vec<String> = self.others().into_iter().filter(is_left_over).collect();
        if stale.is_empty() {
            return Ok(());
        }
        self.spare_mentioned(&mut stale);
        for name in &stale {
            let path = self.path.join(name);
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        }
        if let Some(first) = stale.first() {
            let more = if stale.len() > 1 {
                format!(" and {} more", stale.len() - 1)
            } else {
                String::new()
            };
            console::note(&format!(
                "removed {first}{more}, which an earlier run wrote into {}",
                self.path.display()
            ));
        }
        Ok(())
    }

    fn spare_mentioned(&self, stale: &mut Vec<String>) {
        for entry in fs::read_dir(self.path).into_iter().flatten().flatten() {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let is_small = |it: fs::Metadata| it.is_file() && it.len() <= MAX_DOCUMENT_BYTES;
            if self.written.contains(&name)
                || has_extension(&path, &BY_PRODUCTS)
                || !fs::metadata(&path).is_ok_and(is_small)
                || self.family_of(&name).is_some()
            {
                continue;
            }
            // A document that cannot be read may mention any of them.
            let Ok(mut bytes) = fs::read(&path) else { return stale.clear() };
            // Our names are ASCII, which without its zeros is the same in UTF-16.
            bytes.retain(|&byte| byte != 0);
            let text = String::from_utf8_lossy(&bytes);
            // LaTeX names a file without its extension.
            stale.retain(|name| !text.contains(name.strip_suffix(".tex").unwrap_or(name)));
        }
    }
}
