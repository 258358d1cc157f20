//! What opens over a screen and takes the keys: the help, the editor, prompts and small lists.

mod breakpoint_list;
mod claim_list;
mod editor;
mod help;
mod overlay;
mod prompt;
mod strategy_picker;
mod suggestions;
mod term_picker;
mod text_field;

pub(crate) use breakpoint_list::BreakpointList;
pub(crate) use claim_list::ClaimList;
pub(crate) use editor::Editor;
pub(crate) use help::Help;
pub(crate) use overlay::{Overlay, TypedText};
pub(crate) use prompt::Prompt;
pub(crate) use strategy_picker::StrategyPicker;
pub(crate) use term_picker::TermPicker;
