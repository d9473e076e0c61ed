//! Writing files, so that none is left half written and nothing of a user's is lost.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::{NamedTempFile, TempPath};

use self::FileToReplace::{Nothing, OtherJob, SameJob, Users};
use super::job::JobChecksum;
use super::seal::{self, ChecksumField};
use super::{console, interrupt};

const MAX_LINKS: usize = 40;

/// A larger file is not read to see whether it is ours.
const MAX_READ_BYTES: u64 = 256 << 20;

/// A file that appears at its path whole or not at all. Starting one early proves that it can be written.
pub struct DraftFile {
    /// As the user would name it.
    path: PathBuf,
    /// Through a link, the file that it names is replaced, and the link stays.
    target: PathBuf,
    file: NamedTempFile,
}

/// A draft that is whole on the disk, and has yet to take its place.
pub struct StagedFile {
    path: PathBuf,
    target: PathBuf,
    file: TempPath,
    pub old: FileToReplace,
}

/// What a new file would replace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileToReplace {
    /// Nothing, or the same text.
    Nothing,
    /// What the same job wrote before, unedited.
    SameJob,
    OtherJob,
    /// Anything that may hold the user's own work.
    Users,
}

impl DraftFile {
    pub fn start(path: &Path) -> Result<DraftFile> {
        let cannot = || format!("cannot write {}", path.display());
        let target = behind_links(path).with_context(cannot)?;
        ensure!(!path.exists() || target.is_file(), "{}: it is not a regular file", cannot());
        let folder = folder_of(&target);
        #[cfg_attr(not(unix), expect(unused_mut))]
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        fs::create_dir_all(folder).with_context(cannot)?;
        let file = interrupt::temporary_file(builder, folder).with_context(cannot)?;
        Ok(DraftFile { path: path.to_owned(), target, file })
    }

    /// Stages a page, a figure or a program. `kind` names the set of the job's files that it belongs to.
    pub fn stage(self, job: &JobChecksum, kind: &str, text: &str) -> Result<StagedFile> {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.stage_as(&name, job, kind, text)
    }

    fn stage_as(self, name: &str, job: &JobChecksum, kind: &str, text: &str) -> Result<StagedFile> {
        let judge = |old: &str| match seal::file_set_of(name, old) {
            _ if old == text => Nothing,
            None => Users,
            Some(file_set) if file_set.ends_with(&format!(" {job}")) => SameJob,
            Some(file_set) if old == seal::sealed(name, file_set, text) => Nothing,
            Some(_) => OtherJob,
        };
        self.fill(&seal::sealed(name, &format!("{kind} {job}"), text), judge)
    }

    /// Writes XML, under whatever name the user chose.
    pub fn finish_xml(self, job: &JobChecksum, text: &str) -> Result<()> {
        self.stage_as("", job, "junit", text)?.commit()
    }

    /// Writes a hunt that [`seal::sealed_object`] gave. Any other hunt may have taken hours, and is kept.
    pub fn finish_hunt(self, sealed: &str) -> Result<()> {
        let is_a_hunt = |old: &str| seal::is_intact_object(old, ChecksumField::Own);
        self.fill(sealed, |old| if is_a_hunt(old) { OtherJob } else { Users })?.commit()
    }

    /// Writes one JSON object in Gradescope's format.
    pub fn finish_results(self, job: &JobChecksum, object: &str) -> Result<()> {
        let field = ChecksumField::ExtraData(job);
        let judge = |old: &str| {
            if seal::is_intact_object(old, field) { SameJob } else { Users }
        };
        self.fill(&seal::sealed_object(object, field), judge)?.commit()
    }

    /// Writes a spreadsheet. It has no place for a seal, so any other text that was there is kept.
    pub fn finish_table(self, text: &str) -> Result<()> {
        self.fill(text, |_| Users)?.commit()
    }

    /// Writes a user's own notes. The new text has all of theirs, unless it drops an edit of what we wrote.
    pub fn finish_notes(self, text: &str, drops_an_edit: bool) -> Result<()> {
        self.fill(text, |_| if drops_an_edit { Users } else { SameJob })?.commit()
    }

    fn fill(mut self, text: &str, judge: impl Fn(&str) -> FileToReplace) -> Result<StagedFile> {
        let metadata = fs::metadata(&self.target).ok();
        let mut write = || {
            // The new text must never be more widely readable than the old was, even for a moment.
            if let Some(old) = &metadata {
                inherit(self.file.as_file(), old)?;
            }
            self.file.write_all(text.as_bytes())?;
            self.file.as_file().sync_data()
        };
        write().with_context(|| format!("cannot write {}", self.path.display()))?;
        let old = match text_of(&self.target) {
            _ if metadata.is_none_or(|old| old.len() == 0) => Nothing,
            Some(old) if old == text => Nothing,
            Some(old) => judge(&old),
            None => Users,
        };
        let DraftFile { path, target, file } = self;
        Ok(StagedFile { path, target, file: file.into_temp_path(), old })
    }
}

impl StagedFile {
    /// Puts it in place, after keeping anything that the same job did not write.
    pub fn commit(self) -> Result<()> {
        match self.old {
            Users => self.keep_old("may hold your own work")?,
            OtherJob => self.keep_old("was written for another job")?,
            SameJob | Nothing => {}
        }
        let cannot = || format!("cannot write {}", self.path.display());
        self.file.persist(&self.target).with_context(cannot)
    }

    pub fn keep_old(&self, reason: &str) -> Result<()> {
        let path = self.path.display();
        let backup = back_up(&self.target).with_context(|| format!("cannot back up {path}"))?;
        console::note(format!("{path} {reason}, so it is kept as {}", backup.display()));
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

/// With the line ends that it was written with, if git has since changed them all.
pub fn text_of(path: &Path) -> Option<String> {
    let is_readable = fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() <= MAX_READ_BYTES);
    let text = is_readable.then(|| fs::read_to_string(path).ok())??;
    let is_converted = text.matches("\r\n").count() == text.matches('\n').count();
    Some(if is_converted { text.replace("\r\n", "\n") } else { text })
}

/// Copies the file to the first of `NAME.bak`, `NAME.2.bak`, … that is free, unless one holds it already.
pub fn back_up(path: &Path) -> io::Result<PathBuf> {
    let mut copy = interrupt::temporary_file(tempfile::Builder::new(), folder_of(path))?;
    inherit(copy.as_file(), &fs::metadata(path)?)?;
    io::copy(&mut fs::File::open(path)?, &mut copy)?;
    copy.as_file().sync_data()?;
    let mut number = 1;
    loop {
        let extension = if number == 1 { "bak".to_owned() } else { format!("{number}.bak") };
        let backup = path.with_added_extension(extension);
        if are_alike(path, &backup) {
            return Ok(backup);
        }
        match copy.persist_noclobber(&backup) {
            Ok(_) => return Ok(backup),
            Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => copy = taken.file,
            Err(failed) => return Err(failed.error),
        }
        number += 1;
    }
}

fn are_alike(path: &Path, backup: &Path) -> bool {
    let size =
        |path: &Path| fs::symlink_metadata(path).ok().filter(|it| it.is_file()).map(|it| it.len());
    size(path).is_some_and(|length| length <= MAX_READ_BYTES && size(backup) == Some(length))
        && matches!((fs::read(path), fs::read(backup)), (Ok(a), Ok(b)) if a == b)
}
