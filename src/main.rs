//! The `metric-matching` command.

mod cli;
mod io;

/// Much faster than the system allocator at handing out the solvers' large arrays again.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
