//! Reading users' programs, and writing files so that none is ever left half written.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use evaldiff_render::terminal;
use evaldiff_syntax::{Document, Files, Loader, MAX_INPUT_BYTES, Place, SyntaxError};
use tempfile::NamedTempFile;
use walkdir::WalkDir;

use super::console;
use super::options::{Reading, has_extension};

const PROGRAM_EXTENSIONS: [&str; 8] = ["scm", "ss", "rkt", "sch", "scheme", "sld", "l4", "ml"];

/// The name of a program that is given with `-e` alone.
const EXPRESSION: &str = "<expression>";

/// A text that is not a program.
#[derive(Debug)]
pub struct Unreadable {
    pub error: SyntaxError,
    pub place: Place,
    /// With the line and a caret, for a terminal.
    pub rendered: String,
}

impl std::fmt::Display for Unreadable {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}: {}", self.place, self.error.message)
    }
}

impl std::error::Error for Unreadable {}

struct Disk;

impl Files for Disk {
    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path)
    }

    /// A program may not load a pipe or a device, which could make it wait for ever.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if fs::metadata(path)?.is_file() {
            read_bounded(File::open(path)?)
        } else {
            Err(io::Error::other("it is not a regular file"))
        }
    }
}

/// Reads one byte past the limit at most, so that the reader can refuse an endless input.
fn read_bounded(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The bytes of a file, or for `-`, of standard input.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = if path == "-" {
        read_bounded(io::stdin().lock())
    } else {
        File::open(path).and_then(read_bounded)
    };
    bytes.with_context(|| format!("cannot read {}", path.display()))
}

/// The program in `path`, or without a path, in the `-e` expressions alone.
pub fn load(path: Option<&Path>, reading: &Reading) -> Result<Document> {
    match path {
        Some(path) => parse(path, &read(path)?, reading),
        None => parse_parts(
            Path::new(EXPRESSION),
            reading.expressions.join("\n").as_bytes(),
            &[],
            reading,
        ),
    }
}

pub fn parse(path: &Path, bytes: &[u8], reading: &Reading) -> Result<Document> {
    parse_parts(path, bytes, &reading.expressions, reading)
}

fn parse_parts(
    path: &Path,
    bytes: &[u8],
    appended: &[String],
    reading: &Reading,
) -> Result<Document> {
    let mut loader = Loader::new(&Disk, reading.options_for(path));
    let result = loader.read(path, bytes, appended);
    loader.notes.iter().for_each(|note| console::note(note));
    match result {
        Ok(program) => Ok(Document { program, sources: loader.sources }),
        Err(error) => Err(Unreadable {
            rendered: terminal::syntax_error(&error, &loader.sources),
            place: loader.sources.place(error.span),
            error,
        }
        .into()),
    }
}

pub fn name_of(path: Option<&Path>) -> String {
    path.map_or(EXPRESSION.to_owned(), |path| path.display().to_string())
}

/// The path itself, or if it is a folder, the files below it that `is_wanted`, in order of name.
pub fn files_in(path: &Path, is_wanted: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut found = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible) {
        match entry {
            Ok(entry) if is_wanted(entry.path()) && !entry.path().is_dir() => {
                found.push(entry.into_path())
            }
            Ok(_) => {}
            // Reading it will fail in the same way, and be reported in its turn.
            Err(error) => found.extend(error.path().map(Path::to_owned)),
        }
    }
    if found.is_empty() {
        Err(anyhow!(
            "{} holds no file to read (programs end in .{})",
            path.display(),
            PROGRAM_EXTENSIONS.join(", .")
        ))
    } else {
        Ok(found)
    }
}

pub fn is_program(path: &Path) -> bool {
    has_extension(path, &PROGRAM_EXTENSIONS)
}

/// A file that appears at its path whole or not at all. Starting one early proves that it can be written.
pub struct Draft {
    path: PathBuf,
    file: NamedTempFile,
}

impl Draft {
    pub fn start(path: &Path) -> Result<Draft> {
        // Through a link, the file that it names is replaced, and the link stays.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        anyhow::ensure!(
            !target.exists() || target.is_file(),
            "cannot write {}: it is not a regular file",
            path.display()
        );
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let file = fs::create_dir_all(folder)
            .and_then(|()| builder.prefix(".evaldiff-").tempfile_in(folder));
        Ok(Draft {
            file: file.with_context(|| format!("cannot write {}", path.display()))?,
            path: target,
        })
    }

    pub fn finish(mut self, contents: &str) -> Result<()> {
        let written =
            self.file.write_all(contents.as_bytes()).and_then(|()| self.file.as_file().sync_data());
        written
            .and_then(|()| Ok(self.file.persist(&self.path).map(drop)?))
            .with_context(|| format!("cannot write {}", self.path.display()))
    }
}

/// Writes the files into `folder`, the first one last, so that it never names a file that is missing.
pub fn write_all(folder: &Path, files: &[(String, String)]) -> Result<()> {
    files
        .iter()
        .rev()
        .try_for_each(|(name, contents)| Draft::start(&folder.join(name))?.finish(contents))?;
    files
        .iter()
        .take(1)
        .for_each(|(name, _)| console::note(&format!("wrote {}", folder.join(name).display())));
    Ok(())
}
