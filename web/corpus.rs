//! The build script: lists the whole corpus as Rust, so that the page offers every entry.

#[path = "../src/cli/entry.rs"]
mod entry;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use entry::Entry;

const CORPUS: &str = "../corpus";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={CORPUS}");
    let mut list = String::new();
    for folder in sorted(Path::new(CORPUS))?.iter().filter(|it| it.is_dir()) {
        for path in sorted(folder)? {
            let text = fs::read_to_string(&path)?;
            let Entry { program, teaches } =
                Entry::read(&text).ok_or_else(|| format!("{} has no record", path.display()))?;
            let [folder, file] = [folder, &path].map(|it| it.file_name().unwrap_or_default());
            let program = program.trim_end();
            writeln!(
                list,
                "Entry {{ folder: {folder:?}, file: {file:?}, program: {program:?}, teaches: {teaches:?} }},"
            )?;
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("corpus.rs"), format!("&[{list}]"))?)
}

/// What a folder holds, without the hidden files that editors leave.
fn sorted(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}
