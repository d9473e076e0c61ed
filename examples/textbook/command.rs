//! The command line, in the two ways that `evaldiff check` can drive.

use std::io::{self, Write};
use std::process::ExitCode;

use super::interpret;

const USAGE: &str =
    "give a file, or `-` for standard input, or `--batch` for a program on each line";

pub fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let result = match &arguments[..] {
        [flag] if flag == "--batch" => serve(),
        [flag] if flag == "-" => io::read_to_string(io::stdin()).and_then(|text| run_one(&text)),
        [flag] if flag == "--help" || flag == "-h" => writeln!(io::stdout(), "usage: {USAGE}"),
        [path] => std::fs::read_to_string(path)
            .map_err(|error| io::Error::other(format!("{}: {error}", path.display())))
            .and_then(|text| run_one(&text)),
        _ => Err(io::Error::other(USAGE)),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run_one(source: &str) -> io::Result<()> {
    let (values, output) = interpret(source);
    let mut stdout = io::stdout();
    if !output.is_empty() {
        writeln!(stdout, "{output}")?;
    }
    for value in values.map_err(io::Error::other)? {
        writeln!(stdout, "{value}")?;
    }
    Ok(())
}

fn serve() -> io::Result<()> {
    for line in io::stdin().lines() {
        let (values, output) = interpret(&line?);
        let answer = match values {
            Ok(mut values) => format!("#value {}", values.pop().unwrap_or_default()),
            Err(message) => format!("#error {message}"),
        };
        writeln!(io::stdout(), "{output}{answer}")?;
    }
    Ok(())
}
