//! Finding and reading users' files.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use evaldiff_explain::terminal;
use evaldiff_syntax::{
    Document, FileSystem, FileText, Loader, MAX_INPUT_BYTES, Place, Sources, SyntaxError,
};
use walkdir::WalkDir;

use super::access::FileAccess;
use super::options::ReadingOptions;
use super::{console, lectures};

const PROGRAM_EXTENSIONS: [&str; 8] = ["scm", "ss", "rkt", "sch", "scheme", "sld", "l4", "ml"];

/// Text in most of these reads as Scheme, and would then end in the same error under every model.
const OTHER_LANGUAGES: [(&str, &[&str]); 17] = [
    ("C", &["c", "h"]),
    ("C++", &["cc", "cpp", "hpp"]),
    ("C#", &["cs"]),
    ("Clojure", &["clj"]),
    ("Common Lisp", &["lisp"]),
    ("Emacs Lisp", &["el"]),
    ("F#", &["fs"]),
    ("Go", &["go"]),
    ("Haskell", &["hs"]),
    ("Java", &["java"]),
    ("JavaScript", &["js", "mjs"]),
    ("Python", &["py"]),
    ("Ruby", &["rb"]),
    ("Rust", &["rs"]),
    ("Scala", &["scala"]),
    ("Standard ML", &["sml"]),
    ("TypeScript", &["ts"]),
];

/// The name of a program that is given with `-e` alone.
pub const EXPRESSION: &str = "<expression>";

/// The error of a text that is not a program.
#[derive(Debug)]
pub struct UnreadableProgram {
    pub error: SyntaxError,
    pub place: Place,
    /// With the line and a caret, for a terminal.
    pub rendered: String,
}

impl UnreadableProgram {
    pub fn error(error: SyntaxError, sources: &Sources) -> anyhow::Error {
        let rendered = terminal::syntax_error(&error, sources);
        anyhow!(UnreadableProgram { place: sources.place(error.span), error, rendered })
    }
}

impl fmt::Display for UnreadableProgram {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.place, self.error.message)
    }
}

/// Reads the programs of one command.
pub struct ProgramReader<'a> {
    reading: &'a ReadingOptions,
    access: FileAccess,
    /// The files from outside the inputs' folders that the current program has loaded.
    strays: RefCell<BTreeSet<PathBuf>>,
}

impl<'a> ProgramReader<'a> {
    /// For results that are shown only on the terminal.
    pub fn for_terminal(inputs: &[PathBuf], reading: &'a ReadingOptions) -> Result<Self> {
        let access = FileAccess::new(inputs, &reading.loading, false)?;
        Ok(ProgramReader { reading, access, strays: RefCell::default() })
    }

    /// A page or a figure is made to be passed on, so its programs are always confined.
    pub fn for_pages(inputs: &[PathBuf], reading: &'a ReadingOptions) -> Result<Self> {
        let access = FileAccess::new(inputs, &reading.loading, true)?;
        Ok(ProgramReader { reading, access, strays: RefCell::default() })
    }

    /// The text of an input. A link can bring in a file from elsewhere, just as `load` can.
    pub fn text(&self, path: &Path) -> Result<FileText> {
        let (input, path) = (path, lectures::split(path).map_or(path, |(lecture, _)| lecture));

        // `/dev/stdin` is a link too, to whatever the user has put there.
        if (path.is_symlink() || self.access.is_behind_a_stray_link(path))
            && !path.starts_with("/dev")
            && let Ok(real) = fs::canonicalize(path)
        {
            let link = format!("{} leads by a link to {}", path.display(), real.display());
            self.access.check_link(path, &real).map_err(|why| anyhow!("{link}, and {why}"))?;
            if self.access.is_outside(&real) {
                console::note(format!("{link}, outside the inputs' folders"));
            }
        }
        text_of(input)
    }

    /// The program in `path`, or without a path, in the `-e` expressions alone.
    pub fn load(&self, path: Option<&Path>) -> Result<Document> {
        if let Some(path) = path {
            return self.parse(path, &self.text(path)?);
        }
        let text = self.reading.expressions.join("\n");
        self.parse_parts(Path::new(EXPRESSION), &text.as_str().into(), &[])
    }

    pub fn parse(&self, path: &Path, file: &FileText) -> Result<Document> {
        let other = OTHER_LANGUAGES.iter().find(|(_, endings)| has_extension(path, endings));
        if let (Some((language, _)), None) = (other, self.reading.syntax) {
            bail!(
                "{} is named as {language}, and evaldiff reads only Scheme and ML; if it is one of those, say which with --syntax",
                path.display()
            );
        }
        self.parse_parts(path, file, &self.reading.expressions)
    }

    fn parse_parts(&self, path: &Path, file: &FileText, appended: &[String]) -> Result<Document> {
        let mut options = self.reading.options_for(path);
        if let Some((lecture, line)) = lectures::split(path) {
            options.notation = lectures::program_in(lecture, line)?.reading.notation;
        }
        let mut loader = Loader::new(self, options);
        let result = loader.read(path, file, appended);
        for remark in &loader.notes {
            console::note(remark.verbatim());
        }
        for stray in self.strays.take() {
            let (path, stray) = (path.display(), stray.display());
            console::note(format!(
                "{path} loads {stray}, which is outside the inputs' folders; --confine refuses such a load"
            ));
        }
        let sources = loader.sources;
        let program = result.map_err(|error| UnreadableProgram::error(error, &sources))?;
        Ok(Document { program, sources })
    }
}

impl FileSystem for ProgramReader<'_> {
    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path)
    }

    fn read(&self, path: &Path) -> io::Result<FileText> {
        let real = fs::canonicalize(path)?;
        let refusal = |why: String| io::Error::new(io::ErrorKind::Unsupported, why);
        self.access.check_load(&real).map_err(refusal)?;
        require_regular(&real)?;
        let bytes = read_bounded(File::open(&real)?)?;
        if self.access.is_outside(&real) {
            self.strays.borrow_mut().insert(real);
        }
        Ok(decode(&bytes))
    }
}

/// As UTF-8, unless a byte-order mark says otherwise. Nothing is guessed, since a wrong guess would be silent.
pub fn decode(bytes: &[u8]) -> FileText {
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    FileText { text: text.into_owned(), is_damaged }
}

/// The text of a file that has no comments, so that none of it may be damaged.
pub fn undamaged(file: &FileText) -> Result<&str> {
    let is_damage = |c: char| c == '\0' || file.is_damaged && c == char::REPLACEMENT_CHARACTER;
    let Some((before, _)) = file.text.split_once(is_damage) else { return Ok(&file.text) };
    let before = before.replace("\r\n", "\n");
    let line = before.split(['\n', '\r']).count();
    let column = before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count() + 1;
    bail!("line {line}, column {column} is not valid UTF-8; save the file with the encoding UTF-8")
}

/// A pipe or a device could make a read wait for ever, so only one that the user names is read.
fn require_regular(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(metadata) if metadata.is_file() => Ok(()),
        Ok(_) => Err(io::Error::other("it is not a regular file")),
        Err(_) if path.is_symlink() => Err(io::Error::other("it is a broken link")),
        Err(error) => Err(error),
    }
}

/// Reads one byte past the limit at most, so that an endless input is refused.
fn read_bounded(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_INPUT_BYTES {
        let why = format!("it is larger than the limit of {} MiB", MAX_INPUT_BYTES >> 20);
        return Err(io::Error::other(why));
    }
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

/// It has `/` between folders on every system, so that a class's results can be merged.
pub fn name_of(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// A file that an input stands for.
pub struct InputFile {
    pub path: PathBuf,
    /// Whether the user named it, and not just a folder that holds it.
    pub is_named: bool,
    /// An error for something in a folder that is not to be opened, or a folder with nothing to read.
    pub usable: Result<()>,
}

/// The path itself, or if it is a folder, the files below it that `is_wanted`, in order of name.
/// Notes that are not wanted as they are stand for the programs in them.
pub fn files_of(path: &Path, is_wanted: impl Fn(&Path) -> bool) -> Vec<InputFile> {
    if let Some((lecture, None)) = lectures::split(path)
        && !is_wanted(lecture)
    {
        let file = |path: PathBuf, usable: Result<()>| InputFile { path, is_named: true, usable };
        return match lectures::paths_in(lecture) {
            Ok(paths) => paths.into_iter().map(|it| file(it, Ok(()))).collect(),
            Err(error) => vec![file(lecture.to_owned(), Err(error))],
        };
    }
    if !path.is_dir() {
        return vec![InputFile { path: path.to_owned(), is_named: true, usable: Ok(()) }];
    }
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let in_folder = |path: &Path, usable: io::Result<()>| {
        let usable = usable.with_context(|| format!("cannot read {}", path.display()));
        InputFile { path: path.to_owned(), is_named: false, usable }
    };
    let mut found = Vec::new();
    let entries = WalkDir::new(path).sort_by_key(|it| in_counting_order(it.file_name()));
    for entry in entries.into_iter().filter_entry(is_visible) {
        match entry {
            Ok(entry) if is_wanted(entry.path()) && !entry.path().is_dir() => {
                found.push(in_folder(entry.path(), require_regular(entry.path())));
            }
            Ok(entry) if entry.depth() > 0 && entry.path_is_symlink() && entry.path().is_dir() => {
                let link = entry.path().display();
                console::note(format!("{link} is a link to a folder, and is not followed"));
            }
            Ok(_) => {}
            Err(error) => {
                let place = error.path().unwrap_or(path).to_owned();
                let error = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                found.push(in_folder(&place, Err(error)));
            }
        }
    }
    if found.is_empty() {
        let (folder, endings) = (path.display(), PROGRAM_EXTENSIONS.join(", ."));
        let error = anyhow!("{folder} holds no file to read (programs end in .{endings})");
        found.push(InputFile { path: path.to_owned(), is_named: false, usable: Err(error) });
    }
    found
}

pub fn programs_among(inputs: &[PathBuf]) -> impl Iterator<Item = InputFile> {
    inputs.iter().flat_map(|input| files_of(input, is_program))
}

/// A key that puts `q2` before `q10`.
fn in_counting_order(name: &OsStr) -> (Vec<u8>, OsString) {
    let runs = name.as_encoded_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let padded = |run: &[u8]| {
        let zeros = if run[0].is_ascii_digit() { 20_usize.saturating_sub(run.len()) } else { 0 };
        [&vec![b'0'; zeros], run].concat()
    };
    (runs.flat_map(padded).collect(), name.to_owned())
}

/// The text of a file, or of the program that a path names in notes.
pub fn text_of(path: &Path) -> Result<FileText> {
    match lectures::split(path) {
        Some((lecture, line)) => Ok(lectures::program_in(lecture, line)?.text.as_str().into()),
        None => Ok(decode(&read(path)?)),
    }
}

pub fn is_program(path: &Path) -> bool {
    has_extension(path, &PROGRAM_EXTENSIONS)
}

pub fn is_named_as_a_hunt(path: &Path) -> bool {
    !path.is_dir() && has_extension(path, &["json", "jsonl", "hunt"])
}

pub fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension()
        .is_some_and(|extension| known.iter().any(|name| extension.eq_ignore_ascii_case(name)))
}
