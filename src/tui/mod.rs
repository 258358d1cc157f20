//! The terminal interface. The screen is a function of [`app::App`]; keys, the mouse and the
//! command line all become an [`action::Action`].

mod action;
mod actions;
mod app;
mod canvas;
mod colours;
mod config;
mod cursor;
mod debugger;
mod event_loop;
mod follow;
mod glances;
mod input;
mod keymap;
mod measures;
mod neighbours;
mod overlays;
mod panes;
mod redex_list;
mod saver;
mod scene;
mod screen;
mod terminal;
mod theme;
mod tree;
mod views;
mod work;

pub(crate) use actions::Launch;
pub(crate) use app::Settings;
pub(crate) use colours::Colours;
pub(crate) use config::{Config, Folders, SettingsError};
pub(crate) use event_loop::run;
pub(crate) use theme::{Theme, theme_list};

#[cfg(test)]
mod tests;
