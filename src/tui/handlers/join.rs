//! Marking a step, and choosing what to join.

use std::sync::Arc;

use crate::machine::Control;
use crate::session::Place;
use crate::text::counted;
use crate::tui::input::Action;
use crate::tui::model::ActionContext;

impl ActionContext<'_> {
    pub fn mark(&mut self) {
        let here = self.debugger.session.place();
        self.debugger.mark = Some(here).filter(|_| self.debugger.mark != Some(here));
        let key = self.services.key_for(Action::Join);
        self.services.say(match self.debugger.mark {
            Some(_) => format!("Marked. Go to another step, and {key} joins the two."),
            None => "The mark is removed.".into(),
        });
    }

    /// Joins this step with the end of `branch`, with the mark, or with the end of the newest other branch.
    pub fn join(&mut self, branch: Option<u64>) {
        let (session, here) = (&self.debugger.session, self.debugger.session.place());
        let (history, mut branches) = (&session.history, 0..session.history.branch_count());
        let end = |branch| Place { branch, step: history.end(branch) };
        let other = match branch {
            Some(number) => branches.find(|&branch| branch as u64 == number).map(end).ok_or(format!("There is no branch {number}.")),
            None => self.debugger.mark.filter(|&mark| mark != here).or_else(|| branches.rfind(|&branch| branch != session.line()).map(end)).ok_or(format!(
                "There is nothing to join with. Undo and take another step to start a branch, or mark a step with {}.",
                self.services.key_for(Action::Mark)
            )),
        };
        let other = match other {
            Ok(other) if other == here => return self.services.say("That is this very step."),
            Ok(other) => other,
            Err(problem) => return self.services.warn(problem),
        };
        let (mut session, presenter) = (session.clone(), self.debugger.presenter());
        let work = move |control: &Control| {
            let ends = session.join(other, control);
            ends.map(|ends| (ends, presenter.show(&session.current().state), session))
        };
        self.work("joining", u64::MAX, work, |context, closed| match closed {
            Err(problem) => context.services.warn(problem),
            Ok((ends, shown, session)) => {
                let debugger = &mut *context.debugger;
                (debugger.session, debugger.mark, debugger.replaying) = (session, None, false);
                debugger.show(Arc::new(shown));
                context.worked();
                let [own, theirs] = ends.map(|(from, end)| counted(end.step - from, "step"));
                let news = format!("Joined, by {own} on this side and {theirs} on the other.");
                context.services.say(news);
                context.services.then(Action::View("diamond"), None);
            }
        });
    }
}
