//! The command line: one file for each command, and what they share.

mod access;
mod commands;
mod console;
mod folder;
mod inputs;
mod interrupt;
mod job;
mod json;
mod lectures;
mod marking;
mod notes;
mod options;
mod outputs;
mod saved_hunt;
mod saved_quiz;
mod seal;
mod spreadsheet;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use commands::{check, completions, generate, hunt, models, quiz, report, run, trace, translate};

/// Finds and explains the programs on which the evaluation models taught in courses diverge.
#[derive(Parser)]
#[command(
    name = "evaldiff",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  evaldiff hunt                         find where the four default models diverge
  evaldiff run even-odd.scm             run your program under each of them
  evaldiff notes --check lecture.md     check the results that your own notes claim
  evaldiff report --format html --out notes

Exit status: 0 all well, 1 a difference, 2 bad input or usage, 3 inconclusive."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Hunt(hunt::Args),
    Run(run::Args),
    Trace(trace::Args),
    Translate(translate::Args),
    Generate(generate::Args),
    Report(report::Args),
    Notes(commands::notes::Args),
    Quiz(quiz::Args),
    Check(check::Args),
    Models(models::Args),
    Completions(completions::Args),
}

/// How a command ends. With several inputs, the greatest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ExitStatus {
    Fine,
    Inconclusive,
    Difference,
    BadInput,
}

pub fn main() -> ExitCode {
    // No shell of Windows expands `*.json`, so there the command does.
    let result = match Cli::parse_from(wild::args_os()).command {
        Command::Hunt(args) => hunt::main(args),
        Command::Run(args) => run::main(args),
        Command::Trace(args) => trace::main(args),
        Command::Translate(args) => translate::main(args),
        Command::Generate(args) => generate::main(args),
        Command::Report(args) => report::main(args),
        Command::Notes(args) => commands::notes::main(args),
        Command::Quiz(args) => quiz::main(args),
        Command::Check(args) => check::main(args),
        Command::Models(args) => models::main(args),
        Command::Completions(args) => completions::main(args),
    };
    let status = result.unwrap_or_else(|error| {
        console::complain(&error);
        ExitStatus::BadInput
    });
    ExitCode::from(match status {
        ExitStatus::Fine => 0,
        ExitStatus::Difference => 1,
        ExitStatus::BadInput => 2,
        ExitStatus::Inconclusive => 3,
    })
}
