//! What each action does, one file for each family of them.

mod breakpoints;
mod copy;
mod look;
mod navigate;
mod open;
mod reduce;
mod save;
mod travel;

pub(crate) use open::Launch;
pub(super) use save::{Output, expand_home};

use super::action::{ACTIONS, Action, Argument};
use super::app::{App, Request};
use super::canvas::Pane;
use super::cursor::Motion;
use super::debugger::Debugger;
use super::overlays::{Help, Overlay, Prompt};
use crate::syntax::text::{near_miss, quoted};

impl App {
    /// The pane that moving applies to.
    pub fn focus(&self) -> Pane {
        match (&self.overlay, &self.start, &self.debugger) {
            (Some(_), ..) => Pane::Overlay,
            (_, None, Some(debugger)) => debugger.focus,
            _ => Pane::Start,
        }
    }

    /// The debugger, for the actions that [`perform`](Self::perform) only reaches with one open.
    pub fn open_debugger(&mut self) -> &mut Debugger {
        self.debugger.as_mut().expect("this action needs an open term")
    }

    pub fn perform(&mut self, action: Action, argument: Argument<'_>) {
        if !matches!(
            action,
            Action::Play | Action::Faster | Action::Slower | Action::Zoom | Action::Theme
        ) {
            self.player.due = None;
        }
        if let Some(problem) = action.misfit(argument) {
            return self.fail(problem);
        }
        if self.overlay_action(action, argument) {
            return;
        }
        if let Some(motion) = Motion::of(action, argument) {
            return self.navigate(self.focus(), motion);
        }
        match (action, argument.text) {
            (Action::Quit | Action::Interrupt, _) => self.quit(),
            (Action::Suspend, _) => {
                self.autosave();
                self.saver.flush();
                self.requests.push(Request::Suspend);
            }
            (Action::Help, _) => self.overlay = Some(Overlay::Help(Help::default())),
            (Action::Theme, name) => self.switch_theme(name),
            (Action::Start, _) => self.show_start(),
            (Action::Edit, None) => self.open_editor(None),
            (Action::Edit, Some(text)) => self.open_editor(Some(text)),
            (Action::Command, Some(line)) => self.command(line),
            (Action::Open, Some(name)) => self.open(name),
            (Action::Command | Action::Open, None) => self.prompt(action),
            _ if self.start.is_some() || self.debugger.is_none() => self.start_action(action),
            _ if self.view_action(action, argument) => {}
            _ => self.debugger_action(action, argument),
        }
    }

    fn debugger_action(&mut self, action: Action, argument: Argument<'_>) {
        let step = self.open_debugger().step();
        match (action, argument.text) {
            (Action::Step, _) => self.step(argument.times()),
            (Action::Fire, _) => self.fire_chosen(argument.count),
            (Action::Continue, _) => self.continue_forwards(argument.count),
            (Action::NextStrategy, _) => self.cycle_strategy(1),
            (Action::PreviousStrategy, _) => self.cycle_strategy(-1),
            (Action::Strategy, Some(name)) => match name.parse() {
                Ok(strategy) => self.set_strategy(strategy),
                Err(error) => self.fail(error),
            },

            (Action::Undo, _) if step == 0 => {
                self.say("This is the start: there is nothing to undo.")
            }
            (Action::Undo, _) => self.go_to(step.saturating_sub(argument.times())),
            (Action::Redo, _) => self.redo(argument.times()),
            (Action::ContinueBack, _) => self.continue_along(0),
            (Action::Goto, Some(text)) => self.go_to_typed(text, argument.count),
            (Action::NextBranch, _) => self.cycle_branch(1),
            (Action::PreviousBranch, _) => self.cycle_branch(-1),
            (Action::Play, _) => self.play_or_pause(),
            (Action::Faster | Action::Slower, _) => self.change_speed(action == Action::Faster),
            (Action::Note, Some(text)) => self.annotate(text),
            (Action::Break, Some(condition)) => self.add_breakpoint(condition),
            (Action::Breakpoints, _) => self.list_breakpoints(),
            (Action::Toggle | Action::Delete, _) => self.change_breakpoint(action, argument.count),

            (Action::NextPane, _) => self.cycle_pane(1),
            (Action::PreviousPane, _) => self.cycle_pane(-1),
            (Action::NextRedex | Action::PreviousRedex, _) => {
                self.jump_to_redex(action == Action::NextRedex, None)
            }
            (Action::Search, Some(query)) => self.search(query),
            (Action::SearchAgain, _) => self.search(""),

            (Action::Skeleton, _) => self.open_skeleton(),
            (Action::StepInto, _) => self.step_into(),
            (Action::Theta, Some(names)) => self.open_skeleton_for(names),
            (Action::Types, _) => self.open_types(),
            (Action::Compare, _) => self.open_compare(),
            (
                Action::Names
                | Action::Garbage
                | Action::Permutations
                | Action::Unfolding
                | Action::Zoom,
                _,
            ) => self.toggle(action),
            (Action::Back, _) => self.back(),

            (Action::Terms, _) => self.pick_another_term(),
            (Action::Save, Some(path)) => self.write(Output::Session, path),
            (Action::Export, Some(path)) => self.write(Output::Export, path),
            (Action::Copy, _) => self.copy(),
            // The rest need text, and have none yet.
            _ => self.prompt(action),
        }
    }

    pub fn prompt(&mut self, action: Action) {
        self.overlay = Some(Overlay::Prompt(Box::new(Prompt::new(action, self))));
    }

    /// The key for `action`, for a message.
    pub fn key_for(&self, action: Action) -> String {
        self.settings.keymap.label(action)
    }

    fn command(&mut self, line: &str) {
        let (name, rest) =
            line.split_once(' ').map_or((line, None), |(name, rest)| (name, Some(rest)));
        let by_key =
            || super::keymap::Key::parse(name).and_then(|key| self.settings.keymap.action(key));
        match Action::named(name).or_else(by_key) {
            _ if line.is_empty() => {}
            _ if Argument::typed(line).count.is_some() => {
                self.perform(Action::Goto, Argument::typed(line))
            }
            Some(action) => self.perform(action, rest.map(Argument::typed).unwrap_or_default()),
            None => {
                let meant = near_miss(name, ACTIONS.iter().map(|spec| spec.name));
                let hint = meant
                    .map_or("Tab lists them".into(), |meant| format!("did you mean `{meant}`?"));
                self.fail(format!("There is no command {}; {hint}", quoted(name)));
            }
        }
    }
}

/// The index `by` places on from `index`, in a circle of `len`.
pub(super) fn cycled(index: usize, by: isize, len: usize) -> usize {
    (index as isize + by).rem_euclid(len.max(1) as isize) as usize
}
