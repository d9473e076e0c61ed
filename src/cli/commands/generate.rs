use std::path::PathBuf;

use anyhow::Result;
use arbitrary::Unstructured;
use evaldiff_oracle::generate;
use evaldiff_oracle::hunt::{Programs, Source};
use evaldiff_render::visible;
use evaldiff_syntax::Program;
use serde_json::json;

use super::hunt::parse_size;
use crate::cli::files::{self, Draft};
use crate::cli::json::FORMAT;
use crate::cli::options::parse_count;
use crate::cli::{Status, console};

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
    /// Every program of a small grammar, up to this size
    #[arg(long, value_name = "SIZE", value_parser = parse_size, conflicts_with = "seed")]
    exhaustive: Option<usize>,
    /// Inputs of the `differential` or `shrink` fuzz target: files, or folders of them
    #[arg(long, value_name = "PATH", num_args = 1.., conflicts_with_all = ["seed", "programs", "exhaustive"])]
    from: Vec<PathBuf>,
    /// Write each program to a file of its own in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object for each program
    #[arg(long)]
    json: bool,
}

pub(in crate::cli) fn main(args: Args) -> Result<Status> {
    if args.from.is_empty() {
        let programs = Programs::new(
            args.exhaustive
                .map_or(Source::Random { seed: args.seed }, |size| Source::Exhaustive { size }),
        );
        let count = args.programs.unwrap_or(if args.exhaustive.is_some() { u64::MAX } else { 10 });
        for (index, program) in
            (0..count).zip((0..programs.indices()).filter_map(|index| programs.get(index)))
        {
            emit(&args, index, &format!("program-{index}"), &program)?;
        }
    }
    let inputs =
        args.from.iter().map(|path| files::files_in(path, |_| true)).collect::<Result<Vec<_>>>()?;
    for (index, path) in (0..).zip(inputs.iter().flatten()) {
        let program = generate::from_bytes(
            &mut Unstructured::new(&files::read(path)?),
            generate::Options::default(),
        );
        emit(&args, index, &path.file_name().unwrap_or_default().to_string_lossy(), &program)?;
    }
    Ok(Status::Fine)
}

fn emit(args: &Args, index: u64, name: &str, program: &Program) -> Result<()> {
    if let Some(folder) = &args.out {
        Draft::start(&folder.join(format!("{name}.scm")))?.finish(&(program.pretty(80) + "\n"))?;
    }
    if args.json {
        console::print_json(
            &json!({"format": FORMAT, "index": index, "program": program.to_string(), "size": program.size()}),
        )?;
    } else if args.out.is_none() {
        console::print(&format!("; {}\n{}\n\n", visible(name), program.pretty(80)))?;
    }
    Ok(())
}
