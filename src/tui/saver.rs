//! Autosaving, on a thread of its own.

use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use super::app::Event;
use crate::session::{Autosaves, Session};

enum Order {
    Save(PathBuf, Box<Session>),
    /// Answer once all earlier orders are done.
    Flush(Sender<()>),
}

pub(super) struct Saver {
    pub folder: Autosaves,
    orders: Sender<Order>,
    /// Gives the error of the last write, if that failed.
    thread: JoinHandle<Option<String>>,
}

impl Saver {
    pub fn start(folder: Autosaves, events: Sender<Event>) -> Saver {
        let ((orders, queue), autosaves) = (mpsc::channel(), folder.clone());
        let thread = thread::spawn(move || {
            autosaves.prune();
            let mut failure = None;
            for order in queue {
                let (path, session) = match order {
                    Order::Save(path, session) => (path, session),
                    Order::Flush(done) => {
                        done.send(()).ok();
                        continue;
                    }
                };
                let error = autosaves.save(&path, &session).err();
                let message = error
                    .map(|error| format!("cannot autosave to {}: {error}", autosaves.0.display()));
                // Once is enough while the cause stays the same.
                if let Some(message) = message.clone().filter(|_| message != failure) {
                    events.send(Event::Failed(message)).ok();
                }
                failure = message;
            }
            failure
        });
        Saver { folder, orders, thread }
    }

    pub fn save(&self, path: PathBuf, session: &Session) {
        self.orders.send(Order::Save(path, Box::new(session.clone()))).ok();
    }

    /// Waits until everything sent so far is written.
    pub fn flush(&self) {
        let (done, wait) = mpsc::channel();
        self.orders.send(Order::Flush(done)).ok();
        wait.recv().ok();
    }

    /// Waits for the last write, and gives its error.
    pub fn finish(self) -> Option<String> {
        drop(self.orders);
        self.thread.join().ok().flatten()
    }
}
