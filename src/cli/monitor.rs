//! Watching long work: a progress bar on a terminal, signals, and saving as it goes.
//!
//! One thread serves the whole command, however many terms it has.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::lock::locked;
use crate::machine::{Control, SavePoint};
use crate::system::{ENDING_SIGNALS, may_catch};
use crate::text::{clipped, grouped};

const POLL: Duration = Duration::from_millis(20);
/// Shorter work shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);
/// The time between two saves of a run in progress.
const SAVE_INTERVAL: Duration = Duration::from_millis(400);

/// Saves a run as far as a step that it has passed.
pub(super) type SaveProgress = Box<dyn FnMut(SavePoint) + Send>;

/// How to watch a piece of work.
#[derive(Default)]
pub(super) struct Watching {
    /// The steps that fill the bar, if there is to be one; `u64::MAX` gives a spinner.
    pub bar: Option<u64>,
    pub save: Option<SaveProgress>,
}

struct WatchedWork {
    watching: Watching,
    control: Arc<Control>,
    started: Instant,
    saved: Instant,
    bar: Option<ProgressBar>,
}

#[derive(Default)]
struct Monitor {
    job: Mutex<Option<WatchedWork>>,
    interrupted: Arc<AtomicBool>,
    terminated: Arc<AtomicBool>,
    /// Whether Ctrl-c ends the process: between jobs, and when it is pressed again.
    is_fatal: Arc<AtomicBool>,
}

static MONITOR: LazyLock<Monitor> = LazyLock::new(|| {
    let monitor = Monitor::default();
    // If the handlers cannot be set, Ctrl-c just ends the process as usual.
    if may_catch(SIGINT) {
        flag::register_conditional_default(SIGINT, Arc::clone(&monitor.is_fatal)).ok();
        flag::register(SIGINT, Arc::clone(&monitor.is_fatal)).ok();
        flag::register(SIGINT, Arc::clone(&monitor.interrupted)).ok();
    }
    let poll = || loop {
        thread::sleep(POLL);
        if let Some(job) = &mut *job() {
            job.poll();
        }
    };
    thread::Builder::new().spawn(poll).ok();
    monitor
});

fn job() -> MutexGuard<'static, Option<WatchedWork>> {
    locked(&MONITOR.job)
}

/// Whether a signal has asked the work to stop.
pub(super) fn is_interrupted() -> bool {
    MONITOR.interrupted.load(Ordering::Relaxed) || is_terminated()
}

/// Whether the system or a closed terminal has, so that nobody waits for a term.
pub(super) fn is_terminated() -> bool {
    MONITOR.terminated.load(Ordering::Relaxed)
}

/// From now on, being told to end only stops the work, so that it can be saved. A save that
/// `may_block`, as one to a pipe with no reader does, can still be ended that way.
pub(super) fn outlive_termination(may_block: bool) {
    for signal in ENDING_SIGNALS.into_iter().filter(|&signal| may_catch(signal)) {
        if may_block {
            flag::register_conditional_default(signal, Arc::clone(&MONITOR.is_fatal)).ok();
        }
        flag::register(signal, Arc::clone(&MONITOR.terminated)).ok();
    }
}

/// Does `work`, which Ctrl-c stops.
pub(super) fn monitored<T>(watching: Watching, work: impl FnOnce(&Control) -> T) -> T {
    /// Ends the job even if the work is given up.
    struct Ending;
    impl Drop for Ending {
        fn drop(&mut self) {
            MONITOR.is_fatal.store(true, Ordering::Relaxed);
            if let Some(bar) = job().take().and_then(|job| job.bar) {
                bar.finish_and_clear();
            }
        }
    }
    let (control, now) = (Arc::new(Control::default()), Instant::now());
    if is_interrupted() {
        control.stop();
    } else {
        MONITOR.is_fatal.store(false, Ordering::Relaxed);
    }
    *job() = Some(WatchedWork {
        watching,
        control: Arc::clone(&control),
        started: now,
        saved: now,
        bar: None,
    });
    let _ending = Ending;
    work(&control)
}

impl WatchedWork {
    fn poll(&mut self) {
        if is_interrupted() {
            self.control.stop();
        }
        let (tally, elapsed) = (self.control.tally(), self.started.elapsed());
        if let Some(save) = &mut self.watching.save
            && self.saved.elapsed() > SAVE_INTERVAL
        {
            self.saved = Instant::now();
            save(self.control.save_point());
        }
        if let Some(max_steps) = self.watching.bar.filter(|_| elapsed > PATIENCE) {
            let bar = self.bar.get_or_insert_with(|| progress_bar(max_steps));
            let rate = grouped((tally.steps as f64 / elapsed.as_secs_f64()) as u64);
            // Short of the margin, or the echo of Ctrl-c would wrap and leave the bar behind.
            bar.set_message(clipped(&format!("{rate}/s, {}", tally.counts), 36));
            bar.set_position(tally.steps);
        }
    }
}

/// A progress bar, which draws only if standard error is a terminal.
fn progress_bar(max_steps: u64) -> ProgressBar {
    let lead = if max_steps == u64::MAX { "{spinner}" } else { "[{bar:16}]" };
    let style = ProgressStyle::with_template(&format!("{lead} {{human_pos}} steps, {{msg}}"));
    ProgressBar::new(max_steps).with_style(
        style.expect("the template is valid").progress_chars("=> ").tick_chars("|/-\\ "),
    )
}
