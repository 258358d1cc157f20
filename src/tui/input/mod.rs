//! Keys and the mouse, and the actions that they ask for.

mod action;
mod count;
mod key;
mod keyboard;
mod keymap;
mod motion;
mod mouse;

pub(crate) use action::{Action, Invocation, Reply, Spec, Takes};
pub(crate) use count::Count;
pub(crate) use key::{Key, without_altgr};
pub(crate) use keyboard::{Burst, Keyboard, Received};
pub(crate) use keymap::Keymap;
pub(crate) use motion::{Motion, cycled};
pub(crate) use mouse::{Clicks, Hits, Pane, Target};
