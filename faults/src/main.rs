//! `table` prints the manual's page of planted faults, and `show NAME` the programs that catch one.
//! `hunt NAME SEED` ends at the first catch, for `benches/catches.sh` to time.
//!
//! `run NAME FILE` is an interpreter to put behind `evaldiff check --command`. NAME is a planted
//! fault or a model.

use std::error::Error;
use std::process::ExitCode;

use evaldiff_faults::{FAULTS, Planted, page};
use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Notation};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["table"] => print!(
            "{}",
            page(&FAULTS.iter().map(|fault| (fault, fault.catches())).collect::<Vec<_>>())
        ),
        ["show", name] => {
            for catch in Planted::named(name)?.catches().iter().flatten() {
                println!("{}\n", catch.shrunk.pretty(80));
            }
        }
        ["hunt", name, seed] => {
            let programs = Planted::named(name)?.hunt(seed.parse()?).ok_or("it is not caught")?;
            println!("{programs}");
        }
        ["run", name, file] => {
            let program = Document::parse(file, &std::fs::read_to_string(file)?, Notation::Scheme)
                .map_err(|error| error.message.verbatim())?
                .program;
            let limits = Limits::HUNT.with_steps(10_000);
            let run = match Planted::named(name) {
                Ok(fault) => fault.run(&program, limits),
                Err(_) => name.parse::<Model>()?.run(&program, limits, None),
            };
            println!("{}\n{}", run.outcome.output, run.outcome.values.join("\n"));
            if let Some(failure) = run.failure {
                eprintln!("{}", failure.problem.message().verbatim());
                return Ok(ExitCode::FAILURE);
            }
        }
        _ => {
            return Err(
                "usage: evaldiff-faults (table | show FAULT | hunt FAULT SEED | run FAULT-OR-MODEL FILE)".into()
            );
        }
    }
    Ok(ExitCode::SUCCESS)
}
