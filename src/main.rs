//! The `lambdar` binary.

use std::process::ExitCode;

// Terms are many small nodes, and this allocator makes and frees them much faster than most.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> color_eyre::Result<ExitCode> {
    color_eyre::config::HookBuilder::default().display_env_section(false).install()?;
    Ok(lambdar::main())
}
