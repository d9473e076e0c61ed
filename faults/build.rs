//! Copies the real evaluators' source, and plants the faults of `faults.toml` in the copy.
//!
//! So each wrong evaluator is a real one with one rule changed, and the product needs no hooks.
//! If an evaluator changes so that a patch no longer fits, this build fails and names the fault.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use regex_lite::Regex;
use serde::Deserialize;

#[derive(Deserialize)]
struct Table {
    fault: Vec<Fault>,
}

#[derive(Deserialize)]
struct Fault {
    name: String,
    model: String,
    mistake: String,
    /// The file, or folder of files, that holds each piece exactly once.
    source: String,
    /// Whether only a program with a continuation can show it.
    #[serde(default)]
    needs_continuations: bool,
    /// Each is a piece of the source, and what takes its place.
    patches: Vec<[String; 2]>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let here = PathBuf::from(std::env::var("CARGO_MANIFEST_DIR")?);
    // `cargo package` builds this crate from a copy, some levels below the workspace.
    let real = here.ancestors().map(|folder| folder.join("models/src")).find(|path| path.is_dir());
    println!("cargo::rerun-if-changed=faults.toml");
    let Some(real) = real else {
        println!("cargo::warning=the evaluators' source is not here, so no fault is planted");
        return Ok(fs::write(out.join("planted.rs"), "pub const FAULTS: &[Planted] = &[];")?);
    };
    println!("cargo::rerun-if-changed={}", real.display());
    let mut generated = String::new();
    for module in ["env", "subst"] {
        // An earlier build's copy may have files that the source no longer has.
        if out.join(module).exists() {
            fs::remove_dir_all(out.join(module))?;
        }
        for file in files_in(&real.join(module))? {
            let copy = out.join(file.strip_prefix(&real)?);
            copy.parent().map(fs::create_dir_all).transpose()?;
            fs::write(copy, fs::read(file)?)?;
        }
        writeln!(
            generated,
            "#[allow(warnings, clippy::all)] #[path = {:?}] mod {module};",
            out.join(module).join("mod.rs")
        )?;
    }
    generated += "pub const FAULTS: &[Planted] = &[\n";
    for (number, fault) in
        toml::from_str::<Table>(&fs::read_to_string("faults.toml")?)?.fault.iter().enumerate()
    {
        plant(fault, number, &out.join(&fault.source))?;
        let Fault { name, model, mistake, needs_continuations, .. } = fault;
        let evaluator = if model == "subst" {
            model.clone()
        } else {
            format!("env::{}", model.replace('-', "_"))
        };
        writeln!(
            generated,
            "Planted {{ number: {number}, name: {name:?}, model: {model:?}, mistake: {mistake:?}, needs_continuations: {needs_continuations},  evaluator: {evaluator}::run }},"
        )?;
    }
    Ok(fs::write(out.join("planted.rs"), generated + "];\n")?)
}

fn files_in(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let nested: std::io::Result<Vec<_>> =
        fs::read_dir(path)?.map(|entry| files_in(&entry?.path())).collect();
    Ok(nested?.concat())
}

fn plant(fault: &Fault, number: usize, path: &Path) -> Result<(), Box<dyn Error>> {
    for [old, new] in &fault.patches {
        // Formatting may put white space between any two characters.
        let characters =
            old.chars().filter(|c| !c.is_whitespace()).map(|c| regex_lite::escape(&c.to_string()));
        let pattern = Regex::new(&characters.collect::<Vec<_>>().join(r"\s*"))?;
        let new = new
            .replace("PLANTED", &format!("crate::is_planted({number})"))
            .replace("ORIGINAL", old);
        let mut occurrences = 0;
        for file in files_in(path)? {
            let source = fs::read_to_string(&file)?;
            occurrences += pattern.find_iter(&source).count();
            fs::write(file, &*pattern.replace(&source, regex_lite::NoExpand(&new)))?;
        }
        if occurrences != 1 {
            return Err(format!(
                "{}: `{old}` occurs {occurrences} times in {}",
                fault.name, fault.source
            )
            .into());
        }
    }
    Ok(())
}
