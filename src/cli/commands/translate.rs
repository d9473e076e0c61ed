use std::path::PathBuf;

use anyhow::Result;
use evaldiff_prose::thousands;
use evaldiff_runtime::End;
use evaldiff_translate::{Language, Refusal, Translation};

use crate::cli::inputs::{ProgramReader, UnreadableProgram};
use crate::cli::options::{ReadingOptions, language_parser};
use crate::cli::{ExitStatus, console};

/// Print a Scheme program as JavaScript or Python
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff translate even-odd.scm --to python
  evaldiff translate -e '(define a b) (define b 1) a' --to javascript-var | node
  evaldiff run --models languages even-odd.scm      # what the translations will do, and why

Exit status: 0 translated, 2 bad input, or something that has no plain counterpart.")]
pub struct Args {
    /// The program; `-` is standard input
    #[arg(required_unless_present = "expressions")]
    file: Option<PathBuf>,
    /// `javascript` declares with `let` and `const`, and `javascript-var` with `var`
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser())]
    to: Language,
    #[command(flatten)]
    reading: ReadingOptions,
}

pub fn main(args: Args) -> Result<ExitStatus> {
    let reader = ProgramReader::for_terminal(args.file.as_slice(), &args.reading)?;
    let document = reader.load(args.file.as_deref())?;
    let translation = Translation::of(&document.program, args.to, args.reading.limits());
    let refused =
        |refusal: Refusal| UnreadableProgram::error(refusal.into_error(args.to), &document.sources);
    let Translation { text, prediction } = translation.map_err(refused)?;
    console::print_unstyled(&text)?;
    if let Some(depth) = prediction.dangerous_depth {
        let (depth, language) = (thousands(depth as u64), args.to.plain_title());
        console::note(format!(
            "calls nest at least {depth} deep, and {language} has no tail calls, so it may run out of stack"
        ));
    } else if prediction.run.outcome.end == End::Limit {
        console::note(
            "the run was too long to follow, so later on an operator may get a value of the wrong kind, and treat it in its own way",
        );
    }
    Ok(ExitStatus::Fine)
}
