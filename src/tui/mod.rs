//! The terminal interface. Each folder uses only those before it: `input`, `widgets`, `model`,
//! `handlers`, `panes`, then `views` and `overlays`. The loose files are the loop around them.

mod app;
mod dispatch;
mod event_loop;
mod frame;
mod handlers;
mod input;
mod model;
mod overlays;
mod own_editor;
mod panes;
mod paste;
mod perform;
mod views;
mod widgets;

pub(crate) use app::keymap;
pub(crate) use event_loop::run;
pub(crate) use handlers::{Launch, Opening};
pub(crate) use input::Keymap;
pub(crate) use model::Settings;
pub(crate) use widgets::{Colours, Theme};

#[cfg(test)]
mod tests;
