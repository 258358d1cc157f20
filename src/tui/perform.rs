//! Who gets an action: the overlay, the app itself, the start screen, the view, and last the session.

use super::app::{App, Open};
use super::input::{Action, Invocation, Key, Motion, Pane, Reply, Takes, cycled};
use super::model::{ActionContext, Request, Services};
use super::overlays::{BreakpointList, Editor, Help, Prompt, StrategyPicker};
use super::views::{Entry, VIEWS, View};
use crate::text::{near_miss, quoted};

impl App {
    pub fn perform(&mut self, invoked: Invocation<'_>) {
        use Action::*;
        let action = invoked.action;
        if !matches!(action, Play | Faster | Slower | Zoom | Theme) {
            self.services.player.due = None;
        }
        let spec = self.services.settings.keymap.spec(action);
        if let Some(problem) = spec.misfit(invoked) {
            return self.services.fail(problem);
        }
        if let Some(motion) = Motion::of(invoked) {
            return self.navigate(self.focus(), motion);
        }
        let had_overlay = self.overlay.is_some();
        // What comes with a text was not asked for by a key, and is no overlay's.
        if invoked.text.is_none() && self.overlay_takes(action) {
            return;
        }
        if matches!(action, Save | Back)
            && self.open.is_some()
            && self.start.take().is_some()
            && action == Back
        {
            return;
        }
        let (debugger, services) =
            (self.open.as_ref().map(|open| &open.debugger), &mut self.services);
        let on_show = debugger.filter(|_| self.start.is_none());
        let is_main =
            on_show.is_some() && self.open.as_ref().is_some_and(|open| open.other.is_none());
        // In the Source, the key for a breakpoint sets one on the line.
        let may_ask = matches!(action, Command | Open)
            || on_show.is_some_and(|debugger| action != Break || debugger.focus != Pane::SOURCE);
        match (action, invoked.text, spec.takes) {
            (Quit | Interrupt, ..) => self.quit(),
            (Suspend, ..) => {
                self.autosave();
                self.services.autosaver.flush();
                self.services.requests.push(Request::Suspend);
            }
            (Help, ..) => self.overlay = Some(Box::new(self::Help::default())),
            (Legend, ..) => self.overlay = Some(Box::new(self::Help::of_marks())),
            (Theme, name, _) => services.switch_theme(name),
            (Start, ..) | (Open, Some(""), _) => self.show_start(),
            (Open, Some(name), _) => services.open(name),
            (Command, Some(line), _) => self.command(line),
            (Edit, text, _) => {
                let mut editor = match (text, on_show) {
                    (None, Some(debugger)) => Editor::on_source(services, debugger),
                    _ => Editor::with_text(text.unwrap_or_default(), services, debugger),
                };
                if text.is_none() || editor.submit(services, debugger) == Reply::Done {
                    self.overlay = Some(Box::new(editor));
                }
            }
            (_, None, Takes::Text(hint)) if may_ask => {
                self.overlay = Some(Box::new(Prompt::new(action, hint, services, debugger)))
            }
            // The key only opens the picker. Pressed again there, it goes on to the next strategy.
            (NextStrategy, ..) if !had_overlay && invoked.count.is_none() && is_main => {
                self.pick_strategy()
            }
            (Breakpoints, ..) if on_show.is_some() => {
                self.overlay = Some(Box::new(BreakpointList::default()))
            }
            _ => match (&self.start, &mut self.open) {
                (None, Some(open)) => {
                    open.perform(invoked, services);
                    let picks = matches!(action, NextStrategy | PreviousStrategy | Strategy);
                    if picks && invoked.text.is_none_or(str::is_empty) && open.other.is_none() {
                        self.pick_strategy();
                    }
                }
                (Some(start), _) if action == Fire => start.choose(services),
                _ => services
                    .say(format!("Open a term first: {} types one.", services.key_for(Edit))),
            },
        }
    }

    fn pick_strategy(&mut self) {
        let strategy = self.open.as_ref().map(|open| open.debugger.session.strategy);
        self.overlay = Some(Box::new(StrategyPicker::new(strategy.unwrap_or_default())));
    }

    /// Gives `action` to the overlay, and tells whether it is used up.
    fn overlay_takes(&mut self, action: Action) -> bool {
        let Some(overlay) = &mut self.overlay else { return false };
        let reply = match action {
            Action::Suspend | Action::Interrupt | Action::Theme => Reply::Pass,
            Action::Back => Reply::Close,
            Action::Quit if overlay.lets_quit() => Reply::Pass,
            Action::Quit => Reply::Close,
            _ => overlay.act(action, &mut self.services),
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
            (.., Some(open)) => {
                let (view, debugger) = open.parts();
                let services = &mut self.services;
                view.navigate(pane, motion, &mut ActionContext { debugger, services })
            }
            (None, None, None) => {}
        }
    }

    fn command(&mut self, line: &str) {
        let (name, rest) =
            line.split_once(' ').map_or((line, None), |(name, rest)| (name, Some(rest)));
        let keymap = &self.services.settings.keymap;
        let goto = Action::Goto.typed(Some(line));
        match keymap.named(name).or_else(|| keymap.action(Key::parse(name)?)) {
            _ if line.is_empty() => {}
            _ if goto.count.is_some() => self.perform(goto),
            Some(action @ Action::NextStrategy) if rest.is_none() => {
                self.perform(action.counted(Some(1)))
            }
            Some(action) => self.perform(action.typed(rest)),
            None => {
                let meant = near_miss(name, keymap.specs.iter().map(|spec| spec.name));
                let hint = meant
                    .map_or("Tab lists them".into(), |meant| format!("did you mean `{meant}`?"));
                self.services.fail(format!("There is no command {}; {hint}", quoted(name)));
            }
        }
    }
}

impl Open {
    fn perform(&mut self, invoked: Invocation<'_>, services: &mut Services) {
        let action = invoked.action;
        if let Some(successor) = self.view().successor(action, &self.debugger) {
            return self.enter(Some(successor));
        }
        if let Some((entry, view)) = &mut self.other {
            let mut context = ActionContext { debugger: &mut self.debugger, services };
            let reply = match action {
                Action::NextPane | Action::PreviousPane | Action::Zoom => Reply::Pass,
                Action::Save | Action::Export | Action::Copy => Reply::Pass,
                Action::Back if context.debugger.zoomed => Reply::Pass,
                // A number names a redex of the term, whatever Enter does in the view.
                Action::Fire if invoked.count.is_some() && !view.takes_digits() => {
                    Reply::CloseAndPass
                }
                _ => view.act(invoked, &mut context),
            };
            // The key that opens a view only closes it again.
            let is_used_up =
                matches!(reply, Reply::Done | Reply::Close) || entry.command.action == action;
            if matches!(reply, Reply::Close | Reply::CloseAndPass) {
                self.enter(None);
            }
            if is_used_up {
                return;
            }
        }
        let mut context = ActionContext { debugger: &mut self.debugger, services };
        if self.main.act(invoked, &mut context) == Reply::Pass {
            self.perform_on_session(invoked, services);
        }
    }

    fn open_view(&mut self, invoked: Invocation<'_>, services: &mut Services) {
        let opens = |entry: &&Entry| {
            entry.command.action == invoked.action || entry.also.contains(&invoked.action)
        };
        let Some(entry) = VIEWS.iter().find(opens) else { return };
        let mut context = ActionContext { debugger: &mut self.debugger, services };
        if entry.needs_whole && !context.has_whole_for(invoked) {
            return;
        }
        match (entry.open)(invoked, &mut context) {
            Ok(view) => self.enter(Some((entry, view))),
            Err(why_not) => services.warn(why_not),
        }
    }

    fn cycle_pane(&mut self, by: isize) {
        let panes = self.panes();
        let (view, debugger) = self.parts();
        let index = panes.iter().position(|&pane| pane == debugger.focus).unwrap_or(0);
        debugger.focus = panes[cycled(index, by, panes.len())];
        view.focused(debugger.focus, debugger);
    }

    fn perform_on_session(&mut self, invoked: Invocation<'_>, services: &mut Services) {
        use Action::*;
        let mut context = ActionContext { debugger: &mut self.debugger, services };
        let (action, text) = (invoked.action, invoked.text.unwrap_or_default());
        let needs_whole = matches!(action, NextRedex | PreviousRedex | Copy | CarryOut | Beta)
            || action == Fire && invoked.count.is_some();
        match action {
            NextRedex | PreviousRedex if context.debugger.return_to_redex() => {}
            _ if needs_whole && !context.has_whole_for(invoked) => {}
            CarryOut | Beta => context.take_larger_move(action),
            Mark => context.mark(),
            Join => context.join(invoked.count),
            Answer => context.answer(),
            Eval => context.eval(text),
            NextDb | PreviousDb | Over | BackOver | Out | BackOut => context.step_over(action),
            NextCall => context.next_call(),
            PreviousCall => context.previous_call(),
            Finish => context.finish_frame(),
            Strategy if text.is_empty() => {}
            Step => context.step(invoked.times()),
            Fire => context.fire_chosen(invoked.count),
            Continue => context.continue_forwards(invoked.count),
            NextStrategy => context.cycle_strategy(1),
            PreviousStrategy => context.cycle_strategy(-1),
            Strategy => match text.parse::<crate::rewrite::Strategy>() {
                Ok(strategy) => {
                    context.services.say(format!("{strategy}: {}", strategy.summary()));
                    context.set_strategy(strategy)
                }
                Err(error) => services.fail(error),
            },

            Undo => context.undo(invoked.times()),
            Redo => context.redo(invoked.times()),
            ContinueBack => context.continue_back(None),
            Goto => context.go_to_typed(text, invoked.count),
            NextBranch => context.cycle_branch(1),
            PreviousBranch => context.cycle_branch(-1),
            Play => context.play_or_pause(),
            Faster | Slower => context.change_speed(action == Faster),
            Note => context.annotate(text),
            Break => context.add_breakpoint(text),
            Toggle | Delete => context.change_breakpoint(action, invoked.count),

            NextPane => self.cycle_pane(1),
            PreviousPane => self.cycle_pane(-1),
            NextRedex | PreviousRedex => context.jump_to_redex(action == NextRedex, None),

            View(_) | StepInto | Theta => self.open_view(invoked, services),
            Names | Garbage | Permutations => context.toggle(action),
            Zoom => context.debugger.zoomed ^= true,
            Back if !context.debugger.zoomed && context.debugger.files.claim.is_some() => {
                context.pick_another_term()
            }
            Back => context.debugger.zoomed = false,

            ExternalEditor => context.edit_outside(),
            Reload => context.reload(),
            Write => context.write_source(),
            Terms => context.pick_another_term(),
            Save => context.save(text),
            Export => context
                .export(text, |debugger, kind| self.other.as_ref()?.1.exporter(debugger, kind)),
            Copy => context.copy(),

            // The main view takes these actions.
            Layout | Source | Stack | Waiting | Picture | Unfolding | Search | SearchAgain => {}
            // These actions need no session, or are motions.
            Quit | Interrupt | Suspend | Help | Theme | Start | Open | Edit | Command
            | Breakpoints | Legend => {}
            Up | Down | Left | Right | Top | Bottom | PageUp | PageDown | Fold | FoldAll => {}
        }
    }
}
