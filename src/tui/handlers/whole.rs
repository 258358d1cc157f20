//! Getting the whole of a large term, for an action that cannot do with a window.

use crate::machine::Control;
use crate::text::counted;
use crate::tui::input::Invocation;
use crate::tui::model::ActionContext;

impl ActionContext<'_> {
    /// Whether the whole term is on show. If not, it is laid out, and then the action is invoked again.
    pub fn has_whole_for(&mut self, invoked: Invocation<'_>) -> bool {
        if self.debugger.widen() {
            return true;
        }
        let (state, presenter) =
            (self.debugger.session.current().state.clone(), self.debugger.presenter());
        if !presenter.fits(&state) {
            let limit = self.services.settings.budget.limit();
            self.services.warn(format!(
                "That takes the whole term, and its {} are over the memory limit of {limit}.",
                counted(state.size(), "node")
            ));
            return false;
        }
        self.debugger.panels.stop_unfinished(&self.debugger.pool);
        let action = invoked.action;
        let text = invoked.text.map(str::to_owned).or(invoked.count.map(|count| count.to_string()));
        let work = move |control: &Control| control.guard(|| presenter.whole(&state.term()));
        self.work("laying out the whole term", u64::MAX, work, move |context, whole| match whole {
            Ok(whole) => {
                context.debugger.widen_to(whole);
                context.services.then(action, text.as_deref());
            }
            Err(cause) => context.services.given_up(cause),
        });
        false
    }
}
