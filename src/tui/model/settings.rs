//! What the flags and the config file have settled.

use crate::budget::Budget;
use crate::rewrite::Strategy;
use crate::storage::{Folders, InputsRead};
use crate::syntax::{ParseOptions, SourceMap};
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
    /// The strategy of the config file.
    pub configured_strategy: Option<Strategy>,
    pub parse_options: ParseOptions,
    pub budget: Budget,
    pub folders: Folders,
    /// The files that nothing may be saved or exported over.
    pub inputs: InputsRead,
}

impl Settings {
    /// The strategy to open a term with, whose text has these `sources`. `usual` is that of a sample.
    pub fn strategy_for(&self, sources: &SourceMap, usual: Option<Strategy>) -> Strategy {
        // A program is followed by its calls, and they go on to the answer only under a strong strategy.
        let of_program = (sources.is_program() && self.configured_strategy.is_none())
            .then_some(Strategy::StrongNeed);
        let chosen = self.forced_strategy.or(of_program).or(usual);
        chosen.or(self.configured_strategy).unwrap_or_default()
    }
}
