use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use arbitrary::Unstructured;
use evaldiff_prose::visible;
use evaldiff_search::generate;
use evaldiff_search::hunt::{FeatureShares, ProgramSource, Programs};
use evaldiff_syntax::{Notation, Program};
use itertools::Itertools;

use crate::cli::folder::OutputFolder;
use crate::cli::job::JobChecksum;
use crate::cli::options::{NotationOption, parse_count, parse_size};
use crate::cli::{ExitStatus, console, inputs, json};

/// Print the programs that a hunt would try, or that a fuzzer's inputs stand for
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff generate --seed 7 --programs 3
  evaldiff generate --exhaustive 3
  evaldiff generate --from fuzz/corpus/differential --out programs")]
pub struct Args {
    /// The seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many programs [default: 10, or all with --exhaustive]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    programs: Option<u64>,
    /// The share of programs that use continuations: `none`, `continuations` for all, or `continuations=PERCENT`
    #[arg(long, default_value_t = FeatureShares::USUAL, conflicts_with_all = ["exhaustive", "from"])]
    features: FeatureShares,
    /// Every program of a small grammar, up to this size
    #[arg(long, value_name = "SIZE", value_parser = parse_size, conflicts_with = "seed")]
    exhaustive: Option<usize>,
    /// Inputs of the `differential`, `shrink` or `claims` fuzz target: files, or folders of them
    #[arg(long, value_name = "PATH", num_args = 1.., conflicts_with_all = ["seed", "programs", "exhaustive"])]
    from: Vec<PathBuf>,
    /// The notation; `ml` gives the well-typed programs that `ocaml` is hunted and checked with
    #[arg(long, value_enum, default_value = "scheme", conflicts_with_all = ["exhaustive", "from"])]
    syntax: NotationOption,
    /// Write each program to a file of its own in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object for each program
    #[arg(long)]
    json: bool,
}

/// The kinds of the files that `--out` writes.
const NUMBERED: &str = "generated";
const DECODED: &str = "decoded";

pub fn main(args: Args) -> Result<ExitStatus> {
    let mut folder = args.out.as_deref().map(|out| OutputFolder::new(out, job(&args, out)));
    if args.from.is_empty() { numbered(&args, &mut folder) } else { decoded(&args, &mut folder) }
}

fn job(args: &Args, out: &Path) -> JobChecksum {
    JobChecksum::of("generate")
        .with_programs(&args.from, &[], out)
        .with(args.seed)
        .with_each(args.exhaustive)
        .with_features(args.features)
        .with(args.syntax == NotationOption::Ml)
}

fn numbered(args: &Args, folder: &mut Option<OutputFolder>) -> Result<ExitStatus> {
    let programs = Programs::new(match (args.exhaustive, args.syntax) {
        (Some(size), _) => ProgramSource::Exhaustive { size },
        (None, NotationOption::Scheme) => {
            ProgramSource::Random { seed: args.seed, features: args.features }
        }
        (None, NotationOption::Ml) => ProgramSource::Typed { seed: args.seed },
    });
    let count = args.programs.unwrap_or(if args.exhaustive.is_some() { u64::MAX } else { 10 });
    let generated = (0..programs.indices()).filter_map(|index| programs.get(index));
    for (index, program) in (0..count).zip(generated) {
        let name = format!("program-{index}");
        match folder {
            Some(folder) => write(folder, NUMBERED, &name, &program)?,
            None if console::is_closed() => break,
            None => {}
        }
        print(args, index, &name, &program)?;
    }
    if let Some(folder) = folder {
        folder.remove_leftovers(&["scm", "ml"], |old| old.kind == NUMBERED)?;
    }
    Ok(ExitStatus::Fine)
}

fn decoded(args: &Args, folder: &mut Option<OutputFolder>) -> Result<ExitStatus> {
    let (mut paths, mut status) = (Vec::new(), ExitStatus::Fine);
    for file in args.from.iter().flat_map(|path| inputs::files_of(path, |_| true)) {
        match file.usable {
            Ok(()) => paths.push(file.path),
            Err(error) => {
                console::complain(&error);
                status = ExitStatus::BadInput;
            }
        }
    }
    for (index, (path, name)) in (0..).zip(paths.iter().zip(distinct_names(&paths))) {
        let bytes = inputs::read(path)?;
        let program = generate::from_bytes(&mut Unstructured::new(&bytes), Default::default());
        if let Some(folder) = folder {
            write(folder, DECODED, &name, &program)?;
        }
        print(args, index, &name, &program)?;
    }
    Ok(status)
}

/// Each file's own name, or if several share it, that with its folder's and then a number. Some file
/// systems ignore case, so names that differ only in case count as one.
fn distinct_names(paths: &[PathBuf]) -> Vec<String> {
    let tail = |path: &Path, length: usize| {
        let names = path.components().filter(|part| matches!(part, Component::Normal(_)));
        let names = names.map(|part| part.as_os_str().to_string_lossy()).collect_vec();
        names[names.len().saturating_sub(length)..].join("-")
    };
    let uses = paths.iter().counts_by(|path| tail(path, 1).to_lowercase());
    let mut taken = HashSet::new();
    let name = |path: &PathBuf| {
        let stem = tail(path, if uses[&tail(path, 1).to_lowercase()] > 1 { 2 } else { 1 });
        let (mut name, mut number) = (stem.clone(), 1);
        while !taken.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{stem}-{number}");
        }
        name
    };
    paths.iter().map(name).collect()
}

fn write(folder: &mut OutputFolder, kind: &str, name: &str, program: &Program) -> Result<()> {
    let extension = if program.notation == Notation::Ml { "ml" } else { "scm" };
    folder.write(kind, &format!("{name}.{extension}"), &(program.pretty(80) + "\n"))
}

fn print(args: &Args, index: u64, name: &str, program: &Program) -> Result<()> {
    if args.json {
        console::print_json(&json::generated(index, program))?;
    } else if args.out.is_none() {
        let (open, close) =
            if program.notation == Notation::Ml { ("(*", " *)") } else { (";", "") };
        console::print(&format!("{open} {}{close}\n{}\n\n", visible(name), program.pretty(80)))?;
    }
    Ok(())
}
