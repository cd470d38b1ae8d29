//! The `metric-matching` command.

/// Much faster than the system allocator at handing out the solvers' large arrays again.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    metric_matching::cli::run()
}
