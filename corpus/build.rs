//! Lists the corpus as Rust, so that nothing reads a file or TOML at run time.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use walkdir::WalkDir;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=.");
    let mut list = String::new();
    for entry in WalkDir::new(".").min_depth(2).max_depth(2).sort_by_file_name() {
        let path = entry?.into_path();
        let file = path.file_name().unwrap_or_default();
        let folder = path.parent().and_then(Path::file_name).unwrap_or_default();
        // Editors leave hidden files and backups.
        let is_program = path.extension().is_some_and(|it| it == "scm" || it == "ml");
        if is_program && !file.as_encoded_bytes().starts_with(b".") {
            let text = fs::read_to_string(&path)?;
            let (program, teaches) =
                read(&text).ok_or(format!("{} has no record", path.display()))?;
            writeln!(
                list,
                "Entry {{ folder: {folder:?}, file: {file:?}, program: {program:?}, teaches: {teaches:?} }},"
            )?;
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("entries.rs"), format!("&[{list}]"))?)
}

/// An entry is its program, then its record on lines that start with `;;;`. In ML, those are in a comment.
fn read(text: &str) -> Option<(&str, String)> {
    let (program, record) = text.split_at(text.find(";;; format")?);
    let lines: Vec<&str> = record.lines().filter_map(|line| line.strip_prefix(";;;")).collect();
    let record: toml::Table = lines.join("\n").parse().ok()?;
    let program = program.trim_end().trim_end_matches("(*").trim_end();
    Some((program, record.get("teaches")?.as_str()?.to_owned()))
}
