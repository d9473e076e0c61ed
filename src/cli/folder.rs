//! A set of files written into one folder, in place of an earlier set.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use evaldiff_course::document::File;
use itertools::Itertools;

use super::inputs::has_extension;
use super::job::JobChecksum;
use super::outputs::{DraftFile, FileToReplace, StagedFile, back_up, text_of};
use super::{console, inputs, interrupt, seal};

/// What LaTeX leaves behind names every file that it read, and depends on none.
const BY_PRODUCTS: [&str; 5] = ["log", "aux", "fls", "fdb_latexmk", "pdf"];

/// A larger file is taken to be no document.
const MAX_DOCUMENT_BYTES: u64 = 32 << 20;

/// A folder that a command writes a set of files into.
pub struct OutputFolder {
    path: PathBuf,
    job: JobChecksum,
    written: HashSet<String>,
}

/// What the seal of an unedited file says of it.
pub struct FileSetName {
    /// For a page and its parts, this is the name of the main file.
    pub kind: String,
    pub is_of_this_job: bool,
}

impl OutputFolder {
    pub fn new(path: &Path, job: JobChecksum) -> Self {
        OutputFolder { path: path.to_owned(), job, written: HashSet::new() }
    }

    pub fn write(&mut self, kind: &str, name: &str, contents: &str) -> Result<()> {
        self.stage(kind, name, contents)?.commit()
    }

    /// Whether the file is here, just as `write` would leave it.
    pub fn holds(&self, kind: &str, name: &str, contents: &str) -> bool {
        text_of(&self.path.join(name))
            == Some(seal::sealed(name, &format!("{kind} {}", self.job), contents))
    }

    /// Writes the file unless it is here already, and says whether it did.
    pub fn refresh(&mut self, kind: &str, name: &str, contents: &str) -> Result<bool> {
        let is_stale = !self.holds(kind, name, contents);
        self.written.insert(name.to_owned());
        if is_stale { self.write(kind, name, contents).map(|()| true) } else { Ok(false) }
    }

    /// Spares from `remove_leftovers` the files that this text links to or `\input`s.
    pub fn keep_those_named_in(&mut self, text: &str) {
        let is_named = |name: &String| text.contains(name.trim_end_matches(".tex"));
        self.written.extend(self.others().into_iter().filter(is_named));
    }

    fn stage(&mut self, kind: &str, name: &str, contents: &str) -> Result<StagedFile> {
        self.written.insert(name.to_owned());
        DraftFile::start(&self.path.join(name))?.stage(&self.job, kind, contents)
    }

    /// Writes pages that belong together, each as its main file and then its parts, in place of
    /// the last such pages. Nothing is replaced until all are on the disk.
    pub fn replace_pages(&mut self, pages: &[Vec<File>]) -> Result<()> {
        let mains: Vec<&str> = pages.iter().map(|files| files[0].0.as_str()).collect();
        let mut staged = Vec::new();
        for (files, kind) in pages.iter().zip(&mains) {
            // A main file comes last, so that it never names a file that is missing.
            for (name, contents) in files.iter().rev() {
                staged.push(self.stage(kind, name, contents)?);
            }
        }
        // An edited page needs its figures, and an edited quiz its key.
        let is_edited = staged.iter().any(|file| file.old == FileToReplace::Users);
        interrupt::uninterrupted(|| {
            for file in staged {
                if is_edited && file.old == FileToReplace::SameJob {
                    file.keep_old("goes with a file that may hold your own work")?;
                }
                file.commit()?;
            }
            for main in &mains {
                console::note(format!("wrote {}", self.path.join(main).display()));
            }
            self.remove_leftovers(&["svg", "tex"], |old| mains.contains(&old.kind.as_str()))
        })
    }

    /// The names of the other files here, links left out.
    pub fn others(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
        let names = files.filter_map(|entry| entry.file_name().into_string().ok());
        names.filter(|name| !self.written.contains(name)).sorted().collect()
    }

    /// The set that a file here belongs to, if it is our own unedited output.
    pub fn file_set_of(&self, name: &str) -> Option<FileSetName> {
        let text = text_of(&self.path.join(name))?;
        let file_set = seal::file_set_of(name, &text)?;
        let (kind, job) = file_set.rsplit_once(' ').unwrap_or((file_set, ""));
        Some(FileSetName { kind: kind.to_owned(), is_of_this_job: job == self.job.to_string() })
    }

    /// Removes what an earlier run wrote and this one did not, since it would pass for part of the
    /// new set. Another job's file is backed up first. A file stays if it was edited, or if a
    /// document beside it still mentions it.
    pub fn remove_leftovers(
        &self,
        extensions: &[&str],
        is_stale: impl Fn(&FileSetName) -> bool,
    ) -> Result<()> {
        let is_left_over = |name: &String| {
            has_extension(Path::new(name), extensions)
                && self.file_set_of(name).is_some_and(|it| is_stale(&it))
        };
        let mut stale: Vec<String> = self.others().into_iter().filter(is_left_over).collect();
        if stale.is_empty() {
            return Ok(());
        }
        self.keep_mentioned(&mut stale);
        let is_own = |name: &String| self.file_set_of(name).is_some_and(|it| it.is_of_this_job);
        let (own, others): (Vec<String>, Vec<String>) = stale.into_iter().partition(is_own);
        for path in others.iter().map(|name| self.path.join(name)) {
            back_up(&path).with_context(|| format!("cannot back up {}", path.display()))?;
        }
        self.remove(&own, "removed", "an earlier run")?;
        self.remove(&others, "added .bak to the name of", "another job")
    }

    fn remove(&self, names: &[String], action: &str, writer: &str) -> Result<()> {
        for path in names.iter().map(|name| self.path.join(name)) {
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        }
        if let [first, rest @ ..] = names {
            let more =
                if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            let folder = self.path.display();
            console::note(format!("{action} {first}{more}, which {writer} wrote into {folder}"));
        }
        Ok(())
    }

    /// The figures that such a page mentions are backed up beside it, so they need not stay.
    fn is_a_backup_of_ours(&self, name: &str) -> bool {
        let Some(numbered) = name.strip_suffix(".bak") else { return false };
        let original =
            numbered.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('.');
        text_of(&self.path.join(name))
            .is_some_and(|text| seal::file_set_of(original, &text).is_some())
    }

    fn keep_mentioned(&self, stale: &mut Vec<String>) {
        for entry in fs::read_dir(&self.path).into_iter().flatten().flatten() {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let is_small = |it: fs::Metadata| it.is_file() && it.len() <= MAX_DOCUMENT_BYTES;
            if self.written.contains(&name)
                || has_extension(&path, &BY_PRODUCTS)
                || !fs::metadata(&path).is_ok_and(is_small)
                || self.file_set_of(&name).is_some()
                || self.is_a_backup_of_ours(&name)
            {
                continue;
            }
            // A document that cannot be read may mention any of them.
            let Ok(bytes) = fs::read(&path) else { return stale.clear() };
            let text = inputs::decode(&bytes).text;
            // LaTeX names a file without its extension.
            stale.retain(|name| !text.contains(name.strip_suffix(".tex").unwrap_or(name)));
        }
    }
}
