//! The `lambdar` binary.

use std::process::ExitCode;

// Terms are many small nodes, and this allocator makes and frees them much faster than most.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> color_eyre::Result<ExitCode> {
    #[cfg(unix)]
    reserve_sparingly();
    color_eyre::config::HookBuilder::default().display_env_section(false).install()?;
    Ok(lambdar::main())
}

/// The allocator reserves a gibibyte at a time, which under `ulimit -v` can leave no room for a
/// stack. Only its environment can tell it otherwise, so the program starts again with that set.
#[cfg(unix)]
fn reserve_sparingly() {
    use std::os::unix::process::CommandExt;

    use rustix::process::{Resource, getrlimit};
    const RESERVE: &str = "MIMALLOC_ARENA_RESERVE";
    let is_capped =
        [Resource::As, Resource::Data].iter().any(|&cap| getrlimit(cap).current.is_some());
    if is_capped
        && std::env::var_os(RESERVE).is_none()
        && let Ok(program) = std::env::current_exe()
    {
        // This returns only if it fails, and then going on is the best that is left.
        _ = std::process::Command::new(program)
            .args(std::env::args_os().skip(1))
            .env(RESERVE, "32MiB")
            .exec();
    }
}
