//! The terms one step away, made ahead of time, so that stepping and undoing only swap a pointer.

use std::sync::Arc;

use super::scene::Scene;
use super::work::{Late, Worker};
use crate::machine::Control;
use crate::rewrite::Step;
use crate::session::{Session, Snapshot};
use crate::term::{Position, Term};

/// A larger term has no neighbours made: they would take long, and much memory.
const MAX_SIZE: u32 = 400_000;
/// More of a result than any pane shows.
pub(super) const PREVIEW_WIDTH: usize = 2_000;

/// The size of the largest term whose neighbours are made.
fn max_size(session: &Session) -> u32 {
    MAX_SIZE.min(session.memory.share(16).max_size())
}

/// The result of a redex.
pub(super) struct Reduct {
    pub scene: Arc<Scene>,
    pub preview: String,
}

/// Both are keyed by the version of the current scene.
#[derive(Default)]
pub(super) struct Neighbours {
    /// `None` inside if it is too large.
    reduct: Late<(u64, Step), Option<Reduct>>,
    previous: Late<u64, (Snapshot, Arc<Scene>)>,
}

impl Neighbours {
    /// The result of `step`, once it is known whether there is one.
    pub fn reduct(&self, version: u64, step: Step) -> Option<Option<&Reduct>> {
        let known =
            self.reduct.get().map(Option::as_ref).or(self.reduct.is_too_large().then_some(None));
        known.filter(|_| self.reduct.is_for(&(version, step)))
    }

    /// The scene after `step`, if it is made or being made.
    pub fn after(&self, version: u64, step: Step) -> Option<Arc<Scene>> {
        Some(Arc::clone(&self.reduct.wait_for(&(version, step))?.as_ref()?.scene))
    }

    /// The term before the current one, if it is made or being made.
    pub fn previous(&self, version: u64) -> Option<&(Snapshot, Arc<Scene>)> {
        self.previous.wait_for(&version)
    }

    /// Takes the scene that a step has just left as the previous one.
    pub fn left(&mut self, version: u64, previous: (Snapshot, Arc<Scene>), worker: &Worker) {
        self.previous.want(version, worker, || (0, |_: &Control| Some(previous)));
    }

    pub fn want_previous(
        &mut self,
        version: u64,
        session: &Session,
        stage: impl Fn(&Term) -> Scene + Send + 'static,
        worker: &Worker,
    ) {
        let Snapshot { term, step, .. } = session.current();
        let max_size = max_size(session);
        let Some(step) = step.checked_sub(1).filter(|_| term.size() <= max_size) else { return };
        self.previous.want(version, &worker.eager(), || {
            let route = session.route(session.line(), step, step);
            (route.cost(), move |control: &Control| {
                let snapshot = route
                    .follow(control)
                    .ok()
                    .filter(|snapshot| snapshot.term.size() <= max_size)?;
                Some((snapshot.clone(), Arc::new(stage(&snapshot.term))))
            })
        });
    }

    pub fn want_reduct(
        &mut self,
        (version, step): (u64, Step),
        (scene, session): (&Arc<Scene>, &Session),
        stage: impl Fn(&Term) -> Scene + Send + 'static,
        worker: &Worker,
    ) {
        self.reduct.want((version, step), &worker.eager(), || {
            let max_size = max_size(session);
            let (scene, size) = (Arc::clone(scene), scene.flat.root().size());
            (size.into(), move |_: &Control| {
                let limit = size.saturating_mul(4).max(50_000).min(2 * max_size);
                let term = (size <= max_size).then(|| step.take(&scene.flat, limit).ok()).flatten();
                Some(term.map(|term| {
                    let scene = Arc::new(stage(&term));
                    let preview = scene.printer(Position::ROOT, None).preview(PREVIEW_WIDTH);
                    Reduct { scene, preview }
                }))
            })
        });
    }
}
