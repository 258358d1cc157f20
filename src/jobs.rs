//! Background work. Whatever is done away from the calling thread is a [`Job`] of a [`Pool`].

use std::cell::OnceCell;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;
use std::time::Duration;

use crate::budget::{OutOfMemory, guarded};
use crate::lock::locked;
use crate::machine::Control;

/// When a job starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Schedule {
    /// On the calling thread, for work that is over sooner than a thread would start.
    Inline,
    /// After the jobs that were queued before it. These share one thread, and so must end soon.
    Queued,
    /// At once, on a thread of its own, where it neither waits for another job nor holds one up.
    Parallel,
}

type Work = Box<dyn FnOnce() + Send>;

/// The threads that do jobs.
#[derive(Clone, Default)]
pub(crate) struct Pool {
    queue: Arc<OnceLock<Sender<Work>>>,
    /// Is called when a job on another thread has a result that is still wanted.
    notify: Option<Arc<dyn Fn() + Send + Sync>>,
}

impl Pool {
    /// A pool that calls `notify` for each result.
    pub fn notifying(notify: impl Fn() + Send + Sync + 'static) -> Pool {
        Pool { notify: Some(Arc::new(notify)), ..Pool::default() }
    }

    /// Starts `work`, within the ceiling on memory.
    pub fn start<T: Send + 'static>(
        &self,
        schedule: Schedule,
        work: impl FnOnce(&Control) -> T + Send + 'static,
    ) -> Job<T> {
        let (slot, control) = (Arc::new(Mutex::new(None)), Arc::new(Control::default()));
        let (own_slot, own_control) = (Arc::downgrade(&slot), Arc::clone(&control));
        let work = move || {
            let result = guarded(|| work(&own_control));
            if let Some(slot) = own_slot.upgrade() {
                *locked(&slot) = Some(result);
            }
        };
        Job {
            control,
            slot,
            ended: self.start_boxed(schedule, Box::new(work)),
            result: OnceCell::new(),
        }
    }

    /// Starts `work`, and gives a channel that tells when that has ended. Sending the result itself would
    /// be simpler, but a channel for each type of result takes the compiler long.
    fn start_boxed(&self, schedule: Schedule, work: Work) -> Receiver<()> {
        let ((running, ended), notify) =
            (mpsc::channel(), self.notify.clone().filter(|_| schedule != Schedule::Inline));
        self.run(
            schedule,
            Box::new(move || {
                work();
                if let (Ok(()), Some(notify)) = (running.send(()), notify) {
                    notify();
                }
            }),
        );
        ended
    }

    /// If the system refuses a thread, the work is dropped, and its job counts as out of memory.
    fn run(&self, schedule: Schedule, work: Work) {
        let start_queue = || {
            let (sender, queue) = mpsc::channel::<Work>();
            thread::Builder::new().spawn(move || queue.into_iter().for_each(|work| work())).ok();
            sender
        };
        match schedule {
            Schedule::Inline => work(),
            Schedule::Queued => _ = self.queue.get_or_init(start_queue).send(work),
            Schedule::Parallel => _ = thread::Builder::new().spawn(work),
        }
    }

    /// Drops `value` on the queue's thread, since freeing a large term takes a while.
    pub fn discard(&self, value: impl Send + 'static) {
        self.run(Schedule::Queued, Box::new(move || drop(value)));
    }

    /// Waits until all that has been queued so far is done.
    pub fn wait_for_queue(&self) {
        let (sender, receiver) = mpsc::channel::<()>();
        self.discard(sender);
        receiver.recv().ok();
    }
}

/// Work that has been started, and in time its result. Dropping it asks the work to stop.
pub(crate) struct Job<T> {
    pub control: Arc<Control>,
    /// Where the work leaves its result.
    slot: Arc<Mutex<Option<Result<T, OutOfMemory>>>>,
    ended: Receiver<()>,
    result: OnceCell<Result<T, OutOfMemory>>,
}

impl<T> Job<T> {
    /// The result, once the work has ended.
    pub fn result(&self) -> Option<&Result<T, OutOfMemory>> {
        let has_ended =
            self.result.get().is_some() || self.ended.try_recv() != Err(TryRecvError::Empty);
        has_ended.then(|| self.result.get_or_init(|| self.take()))
    }

    /// Waits until the work has ended, or for `patience`, and gives the work up if it has not.
    pub fn wait_at_most(self, patience: Duration) {
        self.ended.recv_timeout(patience).ok();
    }

    /// Waits for the result.
    pub fn wait(mut self) -> Result<T, OutOfMemory> {
        self.result.take().unwrap_or_else(|| {
            self.ended.recv().ok();
            self.take()
        })
    }

    fn take(&self) -> Result<T, OutOfMemory> {
        locked(&self.slot).take().unwrap_or(Err(OutOfMemory))
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.control.stop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parallel_job_holds_up_no_queued_one_and_stops_when_told() {
        let pool = Pool::default();
        let long = pool.start(Schedule::Parallel, |control| {
            while !control.is_stopped() {
                thread::yield_now()
            }
        });
        assert_eq!(pool.start(Schedule::Queued, |_| 7).wait(), Ok(7));
        assert_eq!(long.result(), None);
        long.control.stop();
        assert_eq!(long.wait(), Ok(()));
    }
}
