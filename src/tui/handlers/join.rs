//! Closing the diamond between two points of the history.

use std::sync::Arc;

use crate::explore::{JOIN_STEPS, Joiner, Joining};
use crate::machine::Control;
use crate::session::{Place, Session};
use crate::term::{Flat, Position};
use crate::text::{counted, grouped};
use crate::tui::input::Action;
use crate::tui::model::ActionContext;

/// Adds the steps from where `session` stands, and from `other`, to a common reduct. Gives for each
/// side the step that they start after and the place where they end, or else why there are none.
fn close(
    session: &mut Session,
    other: Place,
    control: &Control,
) -> Result<[(u64, Place); 2], String> {
    let places = [Place { branch: session.line(), step: session.current().step }, other];
    let arrive = |session: &mut Session, place: Place| {
        session
            .go_to(place.branch, place.step, control)
            .map_err(|error| format!("Not joined: {error}."))?;
        let (state, budget) = (&session.current().state, &session.budget);
        let fits = state.fits(&budget.what_is_left());
        fits.then(|| state.term()).ok_or_else(|| format!("Not joined: {}.", budget.exceeded()))
    };
    let terms = [arrive(session, places[0])?, arrive(session, places[1])?];
    let ways =
        match Joiner::new(session.strategy, JOIN_STEPS, &session.budget.what_is_left(), control)
            .join(terms.each_ref())
        {
            Joining::Joined(_, ways) => ways,
            Joining::Distinct(forms) => {
                let [left, right] = forms.map(|form| Flat::readable(&form).brief(Position::ROOT));
                return Err(format!("They have different normal forms: {left} and {right}."));
            }
            Joining::Limit if control.is_stopped() => {
                return Err("Interrupted: no step was taken.".into());
            }
            Joining::Limit => {
                return Err(format!(
                    "No join was found within {} steps a side.",
                    grouped(JOIN_STEPS)
                ));
            }
        };
    let mut ends = places.map(|place| (place.step, place));
    for side in [1, 0] {
        arrive(session, places[side])?;
        if !session.record_steps_by_hand(&ways[side], control) {
            return Err("Interrupted: no step was taken.".into());
        }
        ends[side].1 = session.place();
    }
    Ok(ends)
}

impl ActionContext<'_> {
    pub fn mark(&mut self) {
        let here = self.debugger.session.place();
        self.debugger.mark = Some(here).filter(|_| self.debugger.mark != Some(here));
        self.services.say(match self.debugger.mark {
            Some(_) => format!(
                "Marked. Go to another step, and {} joins the two.",
                self.services.key_for(Action::Join)
            ),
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
            close(&mut session, other, control)
                .map(|ends| (ends, presenter.show(&session.current().state), session))
        };
        self.work("joining", u64::MAX, work, |context, closed| match closed {
            Err(problem) => context.services.warn(problem),
            Ok((ends, shown, session)) => {
                let debugger = &mut *context.debugger;
                (debugger.session, debugger.diamond, debugger.mark, debugger.replaying) =
                    (session, Some(ends), None, false);
                debugger.show(Arc::new(shown));
                context.worked();
                let [own, theirs] = ends.map(|(from, end)| counted(end.step - from, "step"));
                context
                    .services
                    .say(format!("Joined, by {own} on this side and {theirs} on the other."));
                context.services.then(Action::View("diamond"), None);
            }
        });
    }
}
