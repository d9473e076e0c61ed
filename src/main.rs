//! The `evaldiff` command. All file and terminal I/O is under `cli`.

mod cli;

/// A hunt makes and frees millions of small trees, which this allocator does in half the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}
