//! Earlier entries of the editor and the prompts, for Up and Down.

use crate::tui::input::Action;

/// What was entered before, oldest first, each with the action that asked for it.
#[derive(Default)]
pub(crate) struct Entered(Vec<(Action, String)>);

impl Entered {
    pub fn add(&mut self, action: Action, text: String) {
        self.0.retain(|entry| (entry.0, &entry.1) != (action, &text));
        self.0.extend((!text.trim().is_empty()).then_some((action, text)));
    }
}

/// A walk back through the entries for one action.
pub(crate) struct Recall {
    older: Vec<String>,
    newer: Vec<String>,
}

impl Recall {
    /// The entries that differ from `current`.
    pub fn new(entered: &Entered, action: Action, current: &str) -> Recall {
        let older = entered.0.iter().filter(|entry| entry.0 == action && entry.1 != current);
        Recall { older: older.map(|entry| entry.1.clone()).collect(), newer: Vec::new() }
    }

    /// Trades `current` for the entry before or after it.
    pub fn turn(&mut self, back: bool, current: String) -> Option<String> {
        let Recall { older, newer } = self;
        let (from, to) = if back { (older, newer) } else { (newer, older) };
        from.pop().inspect(|_| to.push(current))
    }
}
