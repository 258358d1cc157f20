//! Watching a long run: a progress bar on a terminal, and Ctrl-c.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::machine::Control;
use crate::syntax::text::{clipped, grouped};

const POLL: Duration = Duration::from_millis(20);
/// A shorter run shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// Set by the first Ctrl-c; a second one ends the process.
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let interrupted = Arc::new(AtomicBool::new(false));
    // If the handlers cannot be set, Ctrl-c just ends the process as usual.
    flag::register_conditional_default(SIGINT, Arc::clone(&interrupted)).ok();
    flag::register(SIGINT, Arc::clone(&interrupted)).ok();
    interrupted
});

pub(super) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Does `work`, a run of at most `max_steps`, which Ctrl-c stops. `quiet` leaves out the bar.
pub(super) fn monitored<T>(max_steps: u64, quiet: bool, work: impl FnOnce(&Control) -> T) -> T {
    let (control, started) = (Control::default(), Instant::now());
    let (running, done) = mpsc::channel::<()>();
    let stop_if_asked = || is_interrupted().then(|| control.stop());
    stop_if_asked();
    thread::scope(|scope| {
        let (control, stop_if_asked) = (&control, &stop_if_asked);
        scope.spawn(move || {
            let mut bar = None;
            while done.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                stop_if_asked();
                if !quiet && started.elapsed() > PATIENCE {
                    let (bar, tally) =
                        (bar.get_or_insert_with(|| progress_bar(max_steps)), control.tally());
                    let rate =
                        grouped((tally.steps as f64 / started.elapsed().as_secs_f64()) as u64);
                    // Short of the margin, or the echo of Ctrl-c would wrap and leave the bar behind.
                    bar.set_message(clipped(&format!("{rate}/s, {}", tally.counts), 36));
                    bar.set_position(tally.steps);
                }
            }
            bar.iter().for_each(ProgressBar::finish_and_clear);
        });
        let _running = running;
        work(control)
    })
}

/// It draws only if standard error is a terminal.
fn progress_bar(max_steps: u64) -> ProgressBar {
    let lead = if max_steps == u64::MAX { "{spinner}" } else { "[{bar:16}]" };
    let style = ProgressStyle::with_template(&format!("{lead} {{human_pos}} steps, {{msg}}"));
    ProgressBar::new(max_steps).with_style(
        style.expect("the template is valid").progress_chars("=> ").tick_chars("|/-\\ "),
    )
}
