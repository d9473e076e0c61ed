//! The `evaldiff` command. All file and terminal I/O is under `cli`.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
