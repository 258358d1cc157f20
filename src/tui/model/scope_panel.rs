//! The frames and the locals of the current step, and a call that repeats.

use super::{Background, QUICK, UNBOUNDED};
use crate::jobs::Pool;
use crate::machine::Control;
use crate::program::{Effort, Emphasis, Repeat, Scope, TracedRun, Untraceable, WantedScope};
use crate::rewrite::Strategy;
use crate::session::Session;

/// Frames are read this many at a time. It is more than a pane has rows.
const FRAMES: usize = 40;

/// What a scope is read for: the strategy, the selected frame, and the lines with breakpoints.
type Key = (Strategy, usize, Emphasis);

/// A scope is first read with little fuel, so that it shows at once, and then again if that was too little.
#[derive(Default)]
pub(crate) struct ScopePanel {
    glance: Background<Key, Result<Scope, Untraceable>>,
    patient: Background<Key, Result<Scope, Untraceable>>,
    /// The frames that were read for another selection, to show meanwhile.
    earlier: Option<Scope>,
    /// A call that repeats, in a run that was cut off here.
    repeat: Background<(), Repeat>,
    is_repeat_told: bool,
    /// The tracer that goes along with a run in progress, so that its steps have frames as soon as it ends.
    follower: Background<(), ()>,
}

impl ScopePanel {
    /// The scope, or else what to say in its place.
    pub fn get(&self) -> Result<&Scope, String> {
        match self.patient.get().or(self.glance.get()) {
            Some(scope) => scope.as_ref().map_err(Untraceable::to_string),
            None => self.earlier.as_ref().ok_or_else(|| self.glance.placeholder().into()),
        }
    }

    /// Whether the run has turned out to have no frames, as under a strategy that is not by need.
    pub fn is_untraceable(&self) -> bool {
        matches!(self.glance.get(), Some(Err(_)))
    }

    /// Whether the locals are those of the selected frame, and not still being read.
    pub fn has_locals(&self) -> bool {
        self.glance.get().is_some()
    }

    pub fn is_working(&self) -> bool {
        self.glance.progress().or(self.patient.progress()).or(self.repeat.progress()).is_some()
    }

    pub fn repeat(&self) -> Option<&Repeat> {
        self.repeat.get()
    }

    /// The call that repeats, the first time that this is asked after it has been found.
    pub fn untold_repeat(&mut self) -> Option<&Repeat> {
        self.repeat.get().filter(|_| !std::mem::replace(&mut self.is_repeat_told, true))
    }
}

/// The cost and the work of reading the scope where `session` stands, at a glance unless it `is_patient`.
fn plan(
    session: &Session,
    selected: usize,
    is_patient: bool,
) -> (u64, impl FnOnce(&Control) -> Option<Result<Scope, Untraceable>> + use<>) {
    let run = session.traced_from_here().map(TracedRun::for_panes);
    let cost = run.as_ref().map_or(0, |run| run.cost(run.start));
    let frames = (selected / FRAMES + 2) * FRAMES;
    let wanted = WantedScope { frames, selected, has_recent_calls: true };
    (if cost <= QUICK && !is_patient { cost } else { UNBOUNDED }, move |control: &Control| {
        let read = |run: TracedRun| match is_patient {
            true => run.whole_scope(run.start, wanted, control),
            false => Some(run.at(run.start, &control.untallied()).ok()?.scope(
                wanted,
                Effort::GLANCE,
                control,
            )),
        };
        run.map(read).transpose()
    })
}

impl ScopePanel {
    /// Asks for the frames, and the locals of the selected one.
    pub fn want(&mut self, session: &Session, selected: usize, pool: &Pool) {
        let key = (session.strategy, selected, session.emphasis());
        if !self.glance.is_for(&key) {
            self.earlier = self.get().ok().cloned();
            self.patient.forget(pool);
        }
        self.glance.want(key.clone(), pool, || plan(session, selected, false));
        if matches!(self.glance.get(), Some(Ok(Scope { has_starved: true, .. }))) {
            self.patient.want(key, pool, || plan(session, selected, true));
        }
    }

    /// Whether a pane shows the scope.
    pub fn is_wanted(&self) -> bool {
        self.glance.get().is_some() || self.glance.progress().is_some()
    }

    /// Gives up reading values patiently, if that is still going on.
    pub fn stop_unfinished(&mut self, pool: &Pool) {
        if self.patient.progress().is_some() {
            self.patient.forget(pool);
        }
    }

    /// Follows the run that has been started from the current step, if a pane will show its frames.
    pub fn follow_run(&mut self, session: &Session, pool: &Pool) {
        if self.is_wanted()
            && !self.follower.is_for(&())
            && let Ok(run) = session.traced_from_here()
        {
            let follow = move |control: &Control| {
                run.for_panes().follow(control);
                Some(())
            };
            self.follower.want((), pool, || (UNBOUNDED, follow));
        }
    }

    /// Starts to look for a call that repeats, in the steps up to the current one.
    pub fn want_repeat(&mut self, session: &Session, pool: &Pool) {
        let Ok(run) = session.traced_from_here().map(TracedRun::for_panes) else { return };
        let search = move |control: &Control| run.first_repeat(run.start, control);
        self.repeat.want((), pool, || (UNBOUNDED, search));
    }
}
