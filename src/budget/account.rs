//! The account of the memory that is held, and the checkpoints that give way when it fills.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use super::parts::Part;
use super::{Memory, OutOfMemory};
use crate::lock::locked;

/// However large the limit and the machines are, checkpoints add at most this much to the largest machine.
const CHECKPOINT_MEMORY: Memory = Memory(800_000_000);
/// Checkpoints add at most this much to the largest machine, or this many times its size if that is more.
const LIGHT_CHECKPOINTS: Memory = Memory(200_000_000);
const HEAVY_CHECKPOINTS: u64 = 4;
const MAX_CHECKPOINTS: usize = 2_048;
/// While memory is plentiful, this many more may gather, so that the list is not gone through for each new one.
const SPARE_CHECKPOINTS: usize = 256;
/// This many of the newest checkpoints go last, so that undo and redo take no steps.
const NEWEST: usize = 4;
/// The longest wait for work behind the screen to give way.
const PATIENCE: Duration = Duration::from_secs(2);

/// Who holds the memory of a charge.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holder {
    /// Machines that the user waits for or stands at, and checkpoints.
    Machines,
    /// Work behind the screen.
    Panes,
    /// Terms that are laid out for the screen.
    Screen,
}

pub(super) struct Account {
    pub limit: Memory,
    machines: AtomicU64,
    panes: AtomicU64,
    screen: AtomicU64,
    /// The checkpoints, oldest first.
    checkpoints: Mutex<Vec<Entry>>,
}

struct Entry {
    slot: Weak<dyn Slot>,
    worth: u32,
    whole: Memory,
}

/// A place that holds a checkpoint of any type.
trait Slot: Send + Sync {
    fn empty(&self);
}

impl<T: Send> Slot for Mutex<Option<T>> {
    fn empty(&self) {
        let checkpoint = locked(self).take();
        // Freeing it can take a while, so that is done without the lock.
        drop(checkpoint);
    }
}

impl Account {
    pub fn new(limit: Memory) -> Account {
        let (machines, panes, screen, checkpoints) = Default::default();
        Account { limit, machines, panes, screen, checkpoints }
    }

    /// How much the account holds when `part` is used up.
    pub fn end_of(&self, part: Part) -> Memory {
        self.limit.percent(part.ends_at())
    }

    fn bytes_of(&self, holder: Holder) -> &AtomicU64 {
        match holder {
            Holder::Machines => &self.machines,
            Holder::Panes => &self.panes,
            Holder::Screen => &self.screen,
        }
    }

    fn held_by(&self, holder: Holder) -> Memory {
        Memory(self.bytes_of(holder).load(Ordering::Relaxed))
    }

    pub fn held(&self) -> Memory {
        self.held_by(Holder::Machines) + self.held_by(Holder::Panes) + self.held_by(Holder::Screen)
    }

    /// How full `holder` may make the account.
    fn capacity_for(&self, holder: Holder) -> Memory {
        self.end_of(if holder == Holder::Panes { Part::Checkpoints } else { Part::Revisit })
    }

    pub fn room_for(&self, holder: Holder) -> Memory {
        self.capacity_for(holder) - self.held()
    }

    /// Whether what is charged now fits, once checkpoints and work behind the screen have given way.
    fn fits(&self, holder: Holder) -> bool {
        self.drop_checkpoints_for_room();
        let (capacity, mut since) = (self.capacity_for(holder), None);
        while self.held() > capacity {
            let is_for_panes_to_mend =
                holder != Holder::Panes && self.held() - self.held_by(Holder::Panes) <= capacity;
            if !is_for_panes_to_mend || since.get_or_insert_with(Instant::now).elapsed() > PATIENCE
            {
                return false;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        true
    }

    pub fn checkpoint_room(&self) -> Memory {
        self.limit.percent(Part::Checkpoints.percent()).min(CHECKPOINT_MEMORY)
    }

    pub fn keep<T: Send + 'static>(
        &self,
        checkpoint: T,
        worth: u32,
        whole: Memory,
    ) -> Evictable<T> {
        let slot = Arc::new(Mutex::new(Some(checkpoint)));
        let mut entries = locked(&self.checkpoints);
        entries.push(Entry { slot: Arc::<Mutex<Option<T>>>::downgrade(&slot), worth, whole });
        let is_plentiful = self.held() <= self.checkpoint_room().min(LIGHT_CHECKPOINTS);
        if is_plentiful && entries.len() <= MAX_CHECKPOINTS + SPARE_CHECKPOINTS {
            return Evictable(slot);
        }
        entries.retain(|entry| entry.slot.strong_count() > 0);
        let largest = entries.iter().map(|entry| entry.whole).fold(whole, Memory::max);
        drop(entries);
        let most = largest
            + self
                .checkpoint_room()
                .min(LIGHT_CHECKPOINTS.max(Memory(largest.0 * HEAVY_CHECKPOINTS)));
        let are_too_many = || match locked(&self.checkpoints).len() {
            ..=NEWEST => false,
            count => count > MAX_CHECKPOINTS || self.held_by(Holder::Machines) > most,
        };
        while are_too_many() && self.drop_a_checkpoint() {}
        self.drop_checkpoints_for_room();
        Evictable(slot)
    }

    pub fn drop_checkpoints_for_room(&self) {
        while self.held() > self.end_of(Part::Checkpoints) && self.drop_a_checkpoint() {}
    }

    pub fn drop_a_checkpoint(&self) -> bool {
        let mut entries = locked(&self.checkpoints);
        if entries.is_empty() {
            return false;
        }
        let older = 0..entries.len().saturating_sub(NEWEST);
        let index = older.min_by_key(|&index| entries[index].worth).unwrap_or(0);
        let entry = entries.remove(index);
        drop(entries);
        if let Some(slot) = entry.slot.upgrade() {
            slot.empty();
        }
        true
    }
}

/// Memory that is on the account until this is dropped.
pub(crate) struct Charge {
    account: Arc<Account>,
    holder: Holder,
    held: Memory,
}

impl Charge {
    pub(super) fn new(account: &Arc<Account>, holder: Holder) -> Charge {
        Charge { account: Arc::clone(account), holder, held: Memory(0) }
    }

    pub(super) fn holding(mut self, memory: Memory) -> Charge {
        self.set(memory);
        self
    }

    /// Changes the charge to `memory`, whether or not that fits.
    pub fn set(&mut self, memory: Memory) {
        let change = memory.0.wrapping_sub(std::mem::replace(&mut self.held, memory).0);
        self.account.bytes_of(self.holder).fetch_add(change, Ordering::Relaxed);
    }

    /// Changes the charge to `memory`, and makes room for that. It stays so even if there is none.
    pub fn resize(&mut self, memory: Memory) -> Result<(), OutOfMemory> {
        self.set(memory);
        if self.account.fits(self.holder) { Ok(()) } else { Err(OutOfMemory) }
    }

    /// The most that the charge can be, beside what others hold now.
    pub fn most(&self) -> Memory {
        self.held + self.account.room_for(self.holder)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.set(Memory(0));
    }
}

/// A checkpoint that the account may drop at any time, from any thread.
#[derive(Clone)]
pub(crate) struct Evictable<T>(Arc<Mutex<Option<T>>>);

impl<T> Evictable<T> {
    /// What `look` says of the checkpoint, unless that has been dropped.
    pub fn map<R>(&self, look: impl FnOnce(&T) -> R) -> Option<R> {
        locked(&self.0).as_ref().map(look)
    }
}
