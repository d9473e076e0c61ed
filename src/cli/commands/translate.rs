use std::path::PathBuf;

use anyhow::Result;
use evaldiff_prose::thousands;
use evaldiff_runtime::Limits;
use evaldiff_translate::{Language, Translation};

use crate::cli::inputs::{ProgramReader, UnreadableProgram};
use crate::cli::options::{ReadingOptions, language_parser};
use crate::cli::{ExitStatus, console};

/// The program is run only to look for what has no plain counterpart, so a long run is not seen to its end.
const STEPS: u64 = 1_000_000;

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
    let limits = Limits::RUN.with_steps(args.reading.steps.unwrap_or(STEPS));
    let translation = Translation::of(&document.program, args.to, limits);
    let Translation { text, prediction } =
        translation.map_err(|error| UnreadableProgram::error(error, &document.sources))?;
    console::print_unstyled(&text)?;
    if prediction.may_overflow_the_stack(args.to) {
        console::note(format!(
            "calls nest at least {} deep, and {} has no tail calls, so it may run out of stack",
            thousands(prediction.call_depth as u64),
            args.to.plain_title()
        ));
    }
    Ok(ExitStatus::Fine)
}
