//! Writing files, so that none is left half written and nothing of a user's is lost.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use evaldiff_render::document::File;
use tempfile::NamedTempFile;

use super::options::has_extension;
use super::{console, seal};

const MAX_LINKS: usize = 40;

/// A larger file is not read to see whether it is ours, or what it mentions.
const MAX_READ_BYTES: u64 = 256 << 20;

/// A file that appears at its path whole or not at all. Starting one early proves that it can be written.
pub struct Draft {
    /// As the user would name it.
    path: PathBuf,
    /// Through a link, the file that it names is replaced, and the link stays.
    target: PathBuf,
    file: NamedTempFile,
}

impl Draft {
    pub fn start(path: &Path) -> Result<Draft> {
        let cannot = || format!("cannot write {}", path.display());
        let target = behind_links(path).with_context(cannot)?;
        ensure!(!path.exists() || target.is_file(), "{}: it is not a regular file", cannot());
        let folder = folder_of(&target);
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        fs::create_dir_all(folder).with_context(cannot)?;
        let file = builder.prefix(".evaldiff-").tempfile_in(folder).with_context(cannot)?;
        Ok(Draft { path: path.to_owned(), target, file })
    }

    /// Writes a page, a figure or a program, as one of `family`.
    pub fn finish(self, family: &str, contents: &str) -> Result<()> {
        let name = name_of(&self.path);
        let is_ours = |old: &str| old == contents || seal::family_of(&name, old).is_some();
        self.replace(&seal::sealed(&name, family, contents), is_ours)
    }

    /// Writes XML, under whatever name the user chose.
    pub fn finish_xml(self, contents: &str) -> Result<()> {
        let is_ours = |old: &str| old == contents || seal::family_of("", old).is_some();
        self.replace(&seal::sealed("", "junit", contents), is_ours)
    }

    /// Writes a JSON object that [`seal::sealed_object`] gave.
    pub fn finish_object(self, sealed: &str) -> Result<()> {
        self.replace(sealed, seal::is_intact_object)
    }

    fn replace(self, text: &str, is_ours: impl Fn(&str) -> bool) -> Result<()> {
        let cannot = format!("cannot write {}", self.path.display());
        self.try_replace(text, is_ours).context(cannot)
    }

    fn try_replace(mut self, text: &str, is_ours: impl Fn(&str) -> bool) -> io::Result<()> {
        let old = fs::metadata(&self.target).ok();
        // The new text must never be more widely readable than the old was, even for a moment.
        if let Some(old) = &old {
            inherit(self.file.as_file(), old)?;
        }
        self.file.write_all(text.as_bytes())?;
        self.file.as_file().sync_data()?;
        let has_contents = old.is_some_and(|old| old.len() > 0);
        if has_contents && !text_of(&self.target).is_some_and(|old| is_ours(&old)) {
            let backup = back_up(&self.target)?;
            console::note(&format!(
                "{} may hold your own work, so it is kept as {}",
                self.path.display(),
                backup.display()
            ));
        }
        self.file.persist(&self.target)?;
        Ok(())
    }
}

/// Unlike `canonicalize`, this follows a link to a file that does not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(next) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(next);
    }
    Err(io::Error::other("its links go round in a circle"))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn inherit(file: &fs::File, old: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and others may keep a group only if they are in it.
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

fn text_of(path: &Path) -> Option<String> {
    let is_readable = fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() <= MAX_READ_BYTES);
    is_readable.then(|| fs::read_to_string(path).ok())?
}

/// Copies the file to the first of `NAME.bak`, `NAME.2.bak`, … that is free.
fn back_up(path: &Path) -> io::Result<PathBuf> {
    let mut copy = tempfile::Builder::new().prefix(".evaldiff-").tempfile_in(folder_of(path))?;
    inherit(copy.as_file(), &fs::metadata(path)?)?;
    io::copy(&mut fs::File::open(path)?, &mut copy)?;
    copy.as_file().sync_data()?;
    let mut number = 1;
    loop {
        let backup = path.with_added_extension(if number == 1 {
            "bak".to_owned()
        } else {
            format!("{number}.bak")
        });
        match copy.persist_noclobber(&backup) {
            Ok(_) => return Ok(backup),
            Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => copy = taken.file,
            Err(failed) => return Err(failed.error),
        }
        number += 1;
    }
}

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
        self.written.insert(name.to_owned());
        Draft::start(&self.path.join(name))?.finish(family, contents)
    }

    /// Writes the first file last, so that it never names a file that is missing.
    pub fn write_all(&mut self, family: &str, files: &[File]) -> Result<()> {
        for (name, contents) in files.iter().rev() {
            self.write(family, name, contents)?;
        }
        if let Some((main, _)) = files.first() {
            console::note(&format!("wrote {}", self.path.join(main).display()));
        }
        Ok(())
    }

    /// Writes a page's files in place of the last such page's.
    pub fn replace_page(path: &Path, files: &[File]) -> Result<()> {
        let Some((family, _)) = files.first() else { return Ok(()) };
        let mut folder = Folder::new(path);
        folder.write_all(family, files)?;
        folder.remove_leftovers(&["svg", "tex"], |old| old == family)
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
        let (mut stale, others): (Vec<String>, Vec<String>) =
            self.others().into_iter().partition(|name| {
                has_extension(Path::new(name), extensions)
                    && self.family_of(name).is_some_and(|it| is_stale(&it))
            });
        for other in others {
            if !stale.is_empty()
                && has_extension(Path::new(&other), &["md", "tex", "html", "bak"])
                && self.family_of(&other).is_none()
                && let Ok(bytes) = fs::read(self.path.join(&other))
            {
                // LaTeX names a file without its extension.
                let text = String::from_utf8_lossy(&bytes);
                stale.retain(|name| !text.contains(name.strip_suffix(".tex").unwrap_or(name)));
            }
        }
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
}
