//! Automatic stepping, for an audience.

use std::time::{Duration, Instant};

use crate::text::counted;

const FASTEST: Duration = Duration::from_micros(15_625);
const SLOWEST: Duration = Duration::from_secs(8);
/// A note stays this many times longer than a step without one.
const READING_TIME: u32 = 3;

pub(crate) struct Player {
    delay: Duration,
    /// When the next step is due, while playing.
    pub due: Option<Instant>,
}

impl Default for Player {
    fn default() -> Player {
        Player { delay: Duration::from_secs(1), due: None }
    }
}

impl Player {
    /// Sets the time of the next step, after one that may have a note.
    pub fn wait(&mut self, has_note: bool) {
        self.due = Some(Instant::now() + self.delay * if has_note { READING_TIME } else { 1 });
    }

    pub fn change_speed(&mut self, faster: bool) {
        self.delay = if faster { self.delay / 2 } else { self.delay * 2 }.clamp(FASTEST, SLOWEST);
        self.due = self.due.map(|due| due.min(Instant::now() + self.delay));
    }

    pub fn speed(&self) -> String {
        match self.delay.as_secs() {
            2.. => format!("a step every {} s", self.delay.as_secs()),
            _ => format!("{} a second", counted((1.0 / self.delay.as_secs_f64()) as u64, "step")),
        }
    }
}
