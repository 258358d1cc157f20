//! The questions that are asked before something could be lost.

use std::path::PathBuf;

use crate::syntax::text::counted;
use crate::tui::action::Action;
use crate::tui::actions::Output;
use crate::tui::app::{App, Request};
use crate::tui::keymap::Keymap;

pub(in crate::tui) enum Question {
    /// Before a file that is not the session's own is replaced.
    Overwrite(Output, PathBuf),
    /// Before the session's own file is, if something else has written to it.
    OverwriteChanges(PathBuf),
    /// Before quitting with work that is in memory only.
    Quit { sessions: usize, cause: String },
}

impl Question {
    pub fn text(&self, keymap: &Keymap) -> String {
        match self {
            Question::Overwrite(_, path) => {
                format!("{} exists. Overwrite it? (y/n)", path.display())
            }
            Question::OverwriteChanges(path) => format!(
                "{} has changed since this debugger read it. Overwrite those changes? (y/n)",
                path.display()
            ),
            Question::Quit { sessions, cause } => format!(
                "Not saved: {} ({cause}). {} saves elsewhere, and {} lists them. Quit anyway? (y/n)",
                counted(*sessions as u64, "session"),
                keymap.label(Action::Save),
                keymap.label(Action::Start)
            ),
        }
    }
}

impl App {
    pub(super) fn answer(&mut self, question: Question, yes: bool) {
        match (question, yes) {
            (Question::Overwrite(output, path), true) => self.write_now(output, path),
            (Question::OverwriteChanges(path), true) => self.write_now(Output::Session, path),
            (Question::Quit { .. }, true) => self.requests.push(Request::Quit),
            (Question::Quit { .. }, false) => {}
            (Question::Overwrite(..) | Question::OverwriteChanges(_), false) => {
                self.say("Nothing was written.")
            }
        }
    }
}
