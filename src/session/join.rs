//! Closing the diamond between two points of the history.

use super::{Place, Session};
use crate::explore::{JOIN_STEPS, Joiner, Joining};
use crate::machine::Control;
use crate::term::{Flat, Position};
use crate::text::grouped;

/// For each side of a join, the step that its new steps start after, and the place where they end.
pub(crate) type JoinedSides = [(u64, Place); 2];

impl Session {
    /// Adds the steps from where the session stands, and from `other`, to a common reduct. An error says why
    /// there are none.
    pub fn join(&mut self, other: Place, control: &Control) -> Result<JoinedSides, String> {
        let places = [Place { branch: self.line(), step: self.current().step }, other];
        let arrive = |session: &mut Session, place: Place| {
            session
                .go_to(place.branch, place.step, control)
                .map_err(|error| format!("Not joined: {error}."))?;
            let (state, budget) = (&session.current().state, &session.budget);
            let fits = state.fits(&budget.what_is_left());
            fits.then(|| state.term()).ok_or_else(|| format!("Not joined: {}.", budget.exceeded()))
        };
        let terms = [arrive(self, places[0])?, arrive(self, places[1])?];
        let interrupted = || Err("Interrupted: no step was taken.".into());
        let joiner = Joiner::new(self.strategy, JOIN_STEPS, &self.budget.what_is_left(), control);
        let ways = match joiner.join(terms.each_ref()) {
            Joining::Joined(_, ways) => ways,
            Joining::Distinct(kind, forms) => {
                let [left, right] = forms.map(|form| Flat::readable(&form).brief(Position::ROOT));
                return Err(format!("They have different {}: {left} and {right}.", kind.name()));
            }
            Joining::Limit if control.is_stopped() => return interrupted(),
            Joining::Limit => {
                let steps = grouped(JOIN_STEPS);
                return Err(format!("No join was found within {steps} steps a side."));
            }
        };
        let mut ends = places.map(|place| (place.step, place));
        for side in [1, 0] {
            arrive(self, places[side])?;
            if !self.record_steps_by_hand(&ways[side], control) {
                return interrupted();
            }
            ends[side].1 = self.place();
        }
        self.last_join = Some(ends);
        Ok(ends)
    }
}
