//! What is on show, and the services around it: messages, tasks and autosaving.

mod autosaver;
mod background;
mod debugger;
mod events;
mod history_rows;
mod larger_moves;
mod look;
mod node_tracking;
mod open_document;
mod panels;
mod picture_cursor;
mod player;
mod recall;
mod redex_list;
mod scope_panel;
mod services;
mod session_files;
mod settings;
mod shown_term;
mod term_picture;
mod term_rows;
mod window;

pub(crate) use background::{Background, QUICK, UNBOUNDED};
pub(crate) use debugger::{Bookmark, Debugger};
pub(crate) use events::{Event, Request};
pub(crate) use history_rows::HistoryRows;
pub(crate) use larger_moves::{Folded, LargerMove};
pub(crate) use look::{Garbage, Look};
pub(crate) use open_document::{OpenClaim, OpenDocument};
pub(crate) use panels::{MAX_UNFOLDING, Measured, Preview, Unfolding, WantedPanels};
pub(crate) use recall::Recall;
pub(crate) use redex_list::RedexList;
pub(crate) use services::{
    ActionContext, Callback, FollowUp, MESSAGE_ROWS, Question, Services, Task, TaskKind,
};
pub(crate) use session_files::{SessionFiles, SourceFile};
pub(crate) use settings::Settings;
pub(crate) use shown_term::{Presenter, ShownTerm, WholeTermFacts};
