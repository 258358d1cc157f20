//! What the flags and the config file have settled.

use crate::budget::Budget;
use crate::rewrite::Strategy;
use crate::storage::{Folders, InputsRead};
use crate::syntax::ParseOptions;
use crate::tui::input::Keymap;
use crate::tui::widgets::{Colours, Theme};

/// The settings of the debugger.
pub(crate) struct Settings {
    pub theme: Theme,
    pub keymap: Keymap,
    pub colours: Colours,
    pub ascii: bool,
    pub mouse: bool,
    pub in_tmux: bool,
    /// The strategy asked for by a flag, which overrides that of a sample or a session.
    pub forced_strategy: Option<Strategy>,
    pub default_strategy: Strategy,
    pub parse_options: ParseOptions,
    pub budget: Budget,
    pub folders: Folders,
    /// The files that nothing may be saved or exported over.
    pub inputs: InputsRead,
}
