//! Who gets an action: the overlay, the shell, the start screen, the view, and last the session.

use super::app::{App, Open};
use super::input::{Action, Argument, Key, Motion, Pane, Reply, Takes, cycled};
use super::model::{Desk, Request, Shell};
use super::overlays::{BreakpointList, Editor, Help, Prompt, StrategyPicker};
use super::views::{MainView, VIEWS};
use crate::text::{near_miss, quoted};

impl App {
    pub fn perform(&mut self, action: Action, argument: Argument<'_>) {
        use Action::*;
        if !matches!(action, Play | Faster | Slower | Zoom | Theme) {
            self.shell.player.due = None;
        }
        let spec = self.shell.settings.keymap.spec(action);
        if let Some(problem) = spec.misfit(argument) {
            return self.shell.fail(problem);
        }
        if let Some(motion) = Motion::of(action, argument) {
            return self.navigate(self.focus(), motion);
        }
        // What comes with a text was not asked for by a key, and is no overlay's.
        if argument.text.is_none() && self.overlay_takes(action) {
            return;
        }
        if matches!(action, Save | Back)
            && self.open.is_some()
            && self.start.take().is_some()
            && action == Back
        {
            return;
        }
        let (debugger, shell) = (self.open.as_ref().map(|open| &open.debugger), &mut self.shell);
        let on_show = debugger.filter(|_| self.start.is_none());
        match (action, argument.text, spec.takes) {
            (Quit | Interrupt, ..) => self.quit(),
            (Suspend, ..) => {
                self.autosave();
                self.shell.autosaver.flush();
                self.shell.requests.push(Request::Suspend);
            }
            (Help, ..) => self.overlay = Some(Box::new(self::Help::default())),
            (Legend, ..) => self.overlay = Some(Box::new(self::Help::of_marks())),
            (Theme, name, _) => shell.switch_theme(name),
            (Start, ..) | (Open, Some(""), _) => self.show_start(),
            (Open, Some(name), _) => shell.open(name),
            (Command, Some(line), _) => self.command(line),
            (Edit, text, _) => {
                let mut editor = match (text, on_show) {
                    (None, Some(debugger)) => Editor::on_source(shell, debugger),
                    _ => Editor::with_text(text.unwrap_or_default(), shell, debugger),
                };
                if text.is_none() || editor.submit(shell, debugger) == Reply::Done {
                    self.overlay = Some(Box::new(editor));
                }
            }
            (_, None, Takes::Text(hint))
                if on_show
                    .is_some_and(|debugger| action != Break || debugger.focus != Pane::SOURCE)
                    || matches!(action, Command | Open) =>
            {
                self.overlay = Some(Box::new(Prompt::new(action, hint, shell, debugger)))
            }
            (Breakpoints, ..) if on_show.is_some() => {
                self.overlay = Some(Box::new(BreakpointList::default()))
            }
            _ => match (&self.start, &mut self.open) {
                (None, Some(open)) => {
                    open.perform(action, argument, &mut self.shell);
                    let picks = matches!(action, NextStrategy | PreviousStrategy | Strategy);
                    if picks && argument.text.is_none_or(str::is_empty) && open.opened_by.is_none()
                    {
                        self.overlay =
                            Some(Box::new(StrategyPicker::new(open.debugger.session.strategy)));
                    }
                }
                (Some(start), _) if action == Fire => start.choose(&mut self.shell),
                _ => self
                    .shell
                    .say(format!("Open a term first: {} types one.", self.shell.key_for(Edit))),
            },
        }
    }

    /// Gives `action` to the overlay, and tells whether it is used up.
    fn overlay_takes(&mut self, action: Action) -> bool {
        let Some(overlay) = &mut self.overlay else { return false };
        let reply = match action {
            Action::Suspend | Action::Interrupt | Action::Theme => Reply::Pass,
            Action::Back => Reply::Close,
            Action::Quit if overlay.lets_quit() => Reply::Pass,
            Action::Quit => Reply::Close,
            _ => overlay.act(action, &mut self.shell),
        };
        self.overlay.take_if(|_| matches!(reply, Reply::Close | Reply::CloseAndPass));
        matches!(reply, Reply::Done | Reply::Close)
    }

    pub fn navigate(&mut self, pane: Pane, motion: Motion) {
        match (&mut self.overlay, &mut self.start, &mut self.open) {
            (Some(overlay), _, open) => {
                overlay.navigate(motion, open.as_ref().map(|open| &open.debugger))
            }
            (_, Some(start), _) => start.navigate(motion),
            (.., Some(Open { debugger, view, .. })) => {
                view.navigate(pane, motion, &mut Desk { debugger, shell: &mut self.shell })
            }
            (None, None, None) => {}
        }
    }

    fn command(&mut self, line: &str) {
        let (name, rest) =
            line.split_once(' ').map_or((line, None), |(name, rest)| (name, Some(rest)));
        let keymap = &self.shell.settings.keymap;
        match keymap.named(name).or_else(|| keymap.action(Key::parse(name)?)) {
            _ if line.is_empty() => {}
            _ if Argument::typed(line).count.is_some() => {
                self.perform(Action::Goto, Argument::typed(line))
            }
            Some(action) => self.perform(action, rest.map(Argument::typed).unwrap_or_default()),
            None => {
                let meant = near_miss(name, keymap.specs.iter().map(|spec| spec.name));
                let hint = meant
                    .map_or("Tab lists them".into(), |meant| format!("did you mean `{meant}`?"));
                self.shell.fail(format!("There is no command {}; {hint}", quoted(name)));
            }
        }
    }
}

impl Open {
    fn perform(&mut self, action: Action, argument: Argument<'_>, shell: &mut Shell) {
        let reply = match action {
            Action::NextPane | Action::PreviousPane | Action::Zoom => Reply::Pass,
            Action::Save | Action::Export | Action::Copy => Reply::Pass,
            Action::Back if self.debugger.zoomed => Reply::Pass,
            // A number names a redex of the term, whatever Enter does in the view.
            Action::Fire if argument.count.is_some() && !self.view.takes_digits() => {
                Reply::CloseAndPass
            }
            _ => self.view.act(action, argument, &mut Desk { debugger: &mut self.debugger, shell }),
        };
        // The key that opens a view closes it again.
        let closes_only = self.opened_by == Some(action);
        if matches!(reply, Reply::Close | Reply::CloseAndPass) && self.opened_by.is_some() {
            self.enter(Box::new(MainView), None);
        }
        if matches!(reply, Reply::Pass | Reply::CloseAndPass) && !closes_only {
            self.perform_on_session(action, argument, shell);
        }
    }

    fn open_view(&mut self, action: Action, argument: Argument<'_>, shell: &mut Shell) {
        let entry = VIEWS
            .iter()
            .find(|entry| entry.command.action == action || entry.also.contains(&action));
        let Some(entry) = entry else { return };
        let mut desk = Desk { debugger: &mut self.debugger, shell };
        if entry.needs_whole && !desk.has_whole_for(action, argument) {
            return;
        }
        match (entry.open)(action, argument, &mut desk) {
            Ok(view) => self.enter(view, Some(entry.command.action)),
            Err(why_not) => shell.warn(why_not),
        }
    }

    fn cycle_pane(&mut self, by: isize) {
        let panes = self.view.panes(&self.debugger);
        let index = panes.iter().position(|&pane| pane == self.debugger.focus).unwrap_or(0);
        self.debugger.focus = panes[cycled(index, by, panes.len())];
        if self.debugger.focus == Pane::STACK {
            self.debugger.look_at_frame();
        }
    }

    fn perform_on_session(&mut self, action: Action, argument: Argument<'_>, shell: &mut Shell) {
        use Action::*;
        let (mut desk, text) =
            (Desk { debugger: &mut self.debugger, shell }, argument.text.unwrap_or_default());
        let needs_whole = matches!(
            action,
            NextRedex | PreviousRedex | Search | SearchAgain | Copy | CarryOut | Beta
        ) || action == Fire && argument.count.is_some();
        match action {
            _ if needs_whole && !desk.has_whole_for(action, argument) => {}
            CarryOut | Beta => desk.take_larger_move(action),
            Mark => desk.mark(),
            Join => desk.join(argument.count),
            Answer => desk.answer(),
            Eval => desk.eval(text),
            NextDb | PreviousDb | Over | BackOver | Out | BackOut => desk.step_over(action),
            Strategy if text.is_empty() => {}
            Step => desk.step(argument.times()),
            Fire => desk.fire_chosen(argument.count),
            Continue => desk.continue_forwards(argument.count),
            NextStrategy => desk.cycle_strategy(1),
            PreviousStrategy => desk.cycle_strategy(-1),
            Strategy => match text.parse() {
                Ok(strategy) => {
                    desk.set_strategy(strategy);
                    shell.say(format!("{strategy}: {}", strategy.summary()))
                }
                Err(error) => shell.fail(error),
            },

            Undo => desk.undo(argument.times()),
            Redo => desk.redo(argument.times()),
            ContinueBack => desk.continue_back(None),
            Goto => desk.go_to_typed(text, argument.count),
            NextBranch => desk.cycle_branch(1),
            PreviousBranch => desk.cycle_branch(-1),
            Play => desk.play_or_pause(),
            Faster | Slower => desk.change_speed(action == Faster),
            Note => desk.annotate(text),
            Break => desk.add_breakpoint(text),
            Toggle | Delete => desk.change_breakpoint(action, argument.count),

            NextPane => self.cycle_pane(1),
            PreviousPane => self.cycle_pane(-1),
            NextRedex | PreviousRedex => desk.jump_to_redex(action == NextRedex, None),
            Search | SearchAgain => desk.search(text),

            Layout | Source | Stack => {
                desk.debugger.change_layout(action);
                self.enter(Box::new(MainView), None)
            }
            View(_) | StepInto | Theta => self.open_view(action, argument, shell),
            Names | Garbage | Permutations | Unfolding | Zoom => desk.toggle(action),
            Back => desk.debugger.zoomed = false,

            Terms => desk.pick_another_term(),
            Save => desk.save(text),
            Export => desk.export(text, |debugger, format| self.view.exporter(debugger, format)),
            Copy => desk.copy(),

            // These need no session, or are motions.
            Quit | Interrupt | Suspend | Help | Theme | Start | Open | Edit | Command
            | Breakpoints | Legend => {}
            Up | Down | Left | Right | Top | Bottom | PageUp | PageDown | Fold | FoldAll => {}
        }
    }
}
