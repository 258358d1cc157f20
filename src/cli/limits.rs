//! The memory that the machine can spare, and holding the process to its budget.

use std::path::Path;

use crate::budget::{Budget, Memory};
use crate::system::{address_cap, restart_with, total_memory, use_small_pages};

/// What a control group must have to spare, since the process may pass its limit by a little.
const SLACK_BYTES: u64 = 24 << 20;
/// Under a limit like this, huge pages would waste a noticeable share.
const TIGHT: Memory = Memory(512 << 20);

/// Up to this limit, so would the memory that the allocator keeps for a second after it is freed.
const MODEST: Memory = Memory(2 << 30);

/// The limit where the user sets none: 4 GiB, or less on a machine that has less to give.
pub(super) fn default_memory() -> Memory {
    let read = |path: &Path| std::fs::read_to_string(path).ok();
    least(Some(total_memory()).filter(|&total| total > 0), address_cap(), cgroup_cap(read))
}

fn least(total: Option<u64>, address_cap: Option<u64>, cgroup_cap: Option<u64>) -> Memory {
    let caps = [
        total.map(|total| total / 2),
        // Stacks, the allocator's reserves and the room that tables grow into all count there.
        address_cap.map(|cap| cap / 4),
        cgroup_cap.map(|cap| (cap - cap / 8).saturating_sub(SLACK_BYTES).max(cap / 8)),
    ];
    caps.into_iter().flatten().map(Memory).fold(Memory::default(), Memory::min)
}

/// The tightest cap on the control group of the process, or on a group above it.
fn cgroup_cap(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let cap = |line: &str| {
        let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => return None,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups
            .filter_map(|group| read(&Path::new(root).join(group).join(file))?.trim().parse().ok())
            .min()
    };
    read(Path::new("/proc/self/cgroup"))?.lines().filter_map(cap).min()
}

/// Has the allocator take little more than it is asked for. Only its environment can tell it so, so the
/// program starts again with that set.
fn allocate_sparingly(limit: Memory) {
    let settings = [
        (limit <= MODEST).then_some(("MIMALLOC_PURGE_DELAY", "0")),
        // The allocator reserves a gibibyte at a time, which under `ulimit -v` can leave no room for a stack.
        address_cap().map(|_| ("MIMALLOC_ARENA_RESERVE", "32MiB")),
    ];
    let is_unset = |(name, _): &(&str, &str)| std::env::var_os(name).is_none();
    let missing: Vec<_> = settings.into_iter().flatten().filter(is_unset).collect();
    if !missing.is_empty() {
        restart_with(&missing);
    }
}

/// Holds the process to `budget`. It may start the program again, so it comes before any input is read.
pub(super) fn enforce(budget: &Budget) {
    allocate_sparingly(budget.limit());
    if budget.limit() <= TIGHT {
        use_small_pages();
    }
    let resident = || memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
    budget.hold_the_process(resident, address_cap().is_some());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_is_the_least_that_the_machine_allows() {
        const GIB: u64 = 1 << 30;
        assert_eq!(least(Some(64 * GIB), None, None), Memory(4 * GIB));
        assert_eq!(least(Some(4 * GIB), None, Some(16 * GIB)), Memory(2 * GIB));
        assert_eq!(least(Some(64 * GIB), Some(4 * GIB), None), Memory(GIB));
        assert_eq!(least(None, None, Some(GIB)), Memory(872 << 20));
    }

    #[test]
    fn a_cap_on_an_outer_control_group_counts() {
        let files = [
            ("/proc/self/cgroup", "1:cpu:/other\n0::/user/app\n"),
            ("/sys/fs/cgroup/user/app/memory.max", "max\n"),
            ("/sys/fs/cgroup/user/memory.max", "500\n"),
            ("/sys/fs/cgroup/memory.max", "900\n"),
        ];
        let read = |path: &Path| {
            files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.into())
        };
        assert_eq!(cgroup_cap(read), Some(500));
    }
}
