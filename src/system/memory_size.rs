//! The size of the memory, on the systems that have no plain call for it.

/// The bytes of memory that the machine has.
pub(crate) fn total_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    system.total_memory()
}
