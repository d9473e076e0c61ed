//! The `evaldiff` command. All file and terminal I/O is under `cli`.

mod cli;

/// A hunt makes and frees millions of small trees, which this allocator does in half the time.
/// Its version 2, which `Cargo.toml` asks for, is a little quicker at that than version 3.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}
