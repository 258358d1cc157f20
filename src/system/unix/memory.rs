//! The memory of the machine, and the caps on that of the process.

use rustix::process::{Resource, getrlimit};

/// The bytes of memory that the machine has.
#[cfg(target_os = "linux")]
pub(crate) fn total_memory() -> u64 {
    let system = rustix::system::sysinfo();
    (system.totalram as u128 * u128::from(system.mem_unit)) as u64
}

/// The cap that `ulimit -v` or `ulimit -d` has set.
pub(crate) fn address_cap() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|cap| getrlimit(cap).current).min()
}

/// Asks for no huge pages. They speed up large terms, but round each thread's and each table's
/// memory up by megabytes.
pub(crate) fn use_small_pages() {
    #[cfg(target_os = "linux")]
    rustix::thread::disable_transparent_huge_pages(true).ok();
}
