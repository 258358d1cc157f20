//! The two larger moves: a whole cut, or a whole β-step.

use std::sync::Arc;

use crate::machine::Control;
use crate::rewrite::{Rule, Step, carry_out};
use crate::term::{Kind, Position};
use crate::text::{counted, grouped};
use crate::tui::input::{Action, Pane};
use crate::tui::model::{ActionContext, Debugger, LargerMove};

const MAX_STEPS: usize = 3_000;

impl Debugger {
    /// The cut, or for `Beta` the redex, that the user points at; or else the only sensible one.
    fn target(&self, action: Action) -> Option<Position> {
        let (flat, cursor) = (&self.shown.flat, self.cursor());
        let suits = |&at: &Position| match action {
            Action::Beta => flat.kind(at) == Kind::App && Step::new(Rule::DB, at).is_enabled(flat),
            _ => flat.kind(at).is_cut(),
        };
        let in_tree = [self.shown.cut_of(cursor), flat.binder(cursor)].into_iter().flatten();
        let in_tree = in_tree.filter(|_| self.focus == Pane::TERM);
        let mut pointed = in_tree.chain(self.selected().map(|step| step.at));
        let mut others = flat.positions().filter(|_| self.selection.redex.is_none()).filter(suits);
        pointed.find(suits).or_else(|| others.next().filter(|_| others.next().is_none()))
    }
}

impl ActionContext<'_> {
    pub fn take_larger_move(&mut self, action: Action) {
        let (shown, max_size) =
            (Arc::clone(&self.debugger.shown), self.debugger.session.budget.max_shown_size());
        let Some(at) = self.debugger.target(action) else {
            let what = if action == Action::Beta { "a dB redex" } else { "a cut" };
            return self.services.warn(format!("Select {what} first, in Redexes or in the tree."));
        };
        let label = match action {
            Action::Beta => format!("β on λ{}", shown.flat.name(shown.flat.core(at.left()))),
            _ => format!("carry out {}", shown.flat.name(at)),
        };
        let cost = shown.size.saturating_pow(2).saturating_mul(16);
        let work = move |control: &Control| {
            control.guard(|| carry_out(&shown.flat, at, MAX_STEPS, max_size))
        };
        self.work("stepping", cost, work, move |context, steps| match steps {
            Ok(Some(steps)) => {
                let (from, count) = (context.debugger.step(), counted(steps.len(), "step"));
                context.take_steps(false, steps, move |context| {
                    let end = context.debugger.session.place();
                    let taken = LargerMove { from, end, label, is_open: false };
                    context.debugger.larger_moves.extend((end.step > from + 1).then_some(taken));
                    let key = context.services.key_for(Action::Fold);
                    context
                        .services
                        .say(format!("Took {count}. {key} in History shows them one by one."));
                })
            }
            Ok(None) => context.services.warn(format!(
                "Not done: it takes over {} steps, or too much memory.",
                grouped(MAX_STEPS)
            )),
            Err(cause) => context.services.given_up(cause),
        });
    }
}
