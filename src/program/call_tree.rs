//! The part of the tree of calls that someone looks at. It has no values, and is filled in by running again.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::frames::Call;
use super::trace::Trace;
use super::{Filter, TracedRun, Tracer};
use crate::lock::locked;
use crate::machine::{Control, StopReason};
use crate::term::Origin;

/// The steps between two updates of the tree.
const STRIDE: u64 = 1 << 18;
/// The calls that one survey adds beyond those that were asked for.
const SPARE: usize = 5_000;
/// The callers of the current call that are put in the tree.
const MAX_PATH: usize = 200;

/// The calls whose callees are wanted, by their steps, each with how many. Step 0 stands for the main term.
pub(crate) type Wanted = BTreeMap<u64, usize>;

/// A call, or at step 0 the main term.
#[derive(Default)]
pub(crate) struct Node {
    pub name: Arc<str>,
    /// Where the name of the function was written, and where its text starts.
    pub site: Origin,
    pub text: Origin,
    /// The steps of the callees that are in the tree, in order.
    pub callees: Vec<u64>,
    /// The number of its callees, as far as the run has been surveyed.
    pub made: usize,
}

pub(crate) struct CallTree {
    nodes: FxHashMap<u64, Node>,
    /// The calls whose callers are not in the tree, by their steps, each with the number of those callers.
    pub detached: BTreeMap<u64, u32>,
    /// Counts the changes to the nodes.
    pub version: u64,
    /// The call to open on, once it is in the tree.
    pub current: Option<u64>,
    /// The steps and the calls that have been surveyed, and why the survey has ended.
    pub steps: u64,
    pub total: u64,
    pub stop_reason: Option<StopReason>,
}

/// What a survey notes of each call.
struct Sighting {
    step: u64,
    caller: u64,
    call: Call,
}

impl Default for CallTree {
    fn default() -> CallTree {
        let main = Node { name: "main".into(), ..Node::default() };
        let nodes = FxHashMap::from_iter([(0, main)]);
        CallTree {
            nodes,
            detached: BTreeMap::new(),
            version: 0,
            current: None,
            steps: 0,
            total: 0,
            stop_reason: None,
        }
    }
}

impl CallTree {
    /// The callees of a call that a survey takes, unless more are wanted.
    pub const CALLEES: usize = 200;

    /// The call that was made at `step`, which must be in the tree.
    pub fn node(&self, step: u64) -> &Node {
        &self.nodes[&step]
    }

    /// Makes the node for `call`, which was made at `step`, and tells whether it is new.
    fn add_node(&mut self, trace: &Trace, step: u64, call: &Call) -> bool {
        let Entry::Vacant(entry) = self.nodes.entry(step) else { return false };
        let name = Arc::clone(&trace.listing.function(call.function).name);
        let site = trace.listing.site(call.named.at);
        let text = trace.listing.flat.origin(trace.listing.function(call.function).first);
        entry.insert(Node { name, site, text, callees: Vec::new(), made: 0 });
        true
    }

    /// Puts a call under its caller, unless it is there already.
    fn add(&mut self, trace: &Trace, Sighting { step, caller, call }: &Sighting) {
        if !self.add_node(trace, *step, call) && self.detached.remove(step).is_none() {
            return;
        }
        if let Some(Node { callees, .. }) = self.nodes.get_mut(caller) {
            callees.insert(callees.partition_point(|other| other < step), *step);
        }
        self.version += 1;
    }

    /// Puts the innermost frame at `step` in the tree, with its callers, as the call to open on.
    pub fn find_current(
        tree: &Mutex<CallTree>,
        run: &TracedRun,
        step: u64,
        control: &Control,
    ) -> Result<(), StopReason> {
        let mut tracer = run.with_frames(step, MAX_PATH, control)?;
        let mut call = tracer.innermost_frame(&mut tracer.evaluator(control)).call;
        if call.is_some_and(|call| call.is_due(&tracer.listing)) {
            tracer.skip_to_call(control)?;
            call = tracer.call_made().and_then(|cell| tracer.call_of(cell));
        }
        let path: Vec<Call> =
            std::iter::successors(call, |call| tracer.caller(call)).take(MAX_PATH).collect();
        let (mut tree, mut caller) = (locked(tree), 0);
        for (step, &call) in path.iter().rev().filter_map(|call| Some((call.step?, call))) {
            let left_out = tracer.heap[call.scope].depth.saturating_sub(1);
            if caller != 0 || left_out == 0 {
                tree.add(&tracer, &Sighting { step, caller, call });
            } else if tree.add_node(&tracer, step, &call) {
                tree.detached.insert(step, left_out);
            }
            caller = step;
        }
        (tree.current, tree.version) = (Some(caller), tree.version + 1);
        Ok(())
    }

    /// Makes `run` for at most `max_steps`, and adds to `tree` the calls that are `wanted` and some below them.
    pub fn survey(
        tree: &Mutex<CallTree>,
        run: &TracedRun,
        max_steps: u64,
        filter: &Filter,
        wanted: &Wanted,
        control: &Control,
    ) {
        let is_usual = *filter == Filter::default();
        let trace = Trace::new(run.timeline.listing(), &run.course, &run.budget, |function| {
            filter.shows(function)
        });
        let Ok(mut tracer) = Tracer::new(trace) else {
            locked(tree).stop_reason = Some(StopReason::Memory);
            return;
        };
        // For each call of the tree, its callees so far, and whether it lies below a call that is wanted.
        let unseen = |&step: &u64| (step, (0, wanted.contains_key(&step)));
        let mut seen: FxHashMap<u64, (usize, bool)> =
            locked(tree).nodes.keys().map(unseen).collect();
        let (mut sightings, mut total, mut spare) = (Vec::new(), 0, SPARE);
        loop {
            let look = |trace: &mut Trace| {
                let Some(call) = trace.call_made().and_then(|cell| trace.call_of(cell)) else {
                    return ControlFlow::Continue(());
                };
                let caller = trace.caller(&call).and_then(|caller| caller.step).unwrap_or(0);
                total += 1;
                if let Some((count, is_below)) = seen.get_mut(&caller) {
                    *count += 1;
                    let is_asked_for = wanted.get(&caller).is_some_and(|most| *count <= *most);
                    if is_asked_for || *is_below && spare > 0 && *count <= CallTree::CALLEES {
                        spare = spare.saturating_sub(1);
                        seen.insert(trace.step, (0, true));
                        sightings.push(Sighting { step: trace.step, caller, call });
                    }
                }
                ControlFlow::Continue(())
            };
            let goal = (tracer.step + STRIDE).min(max_steps);
            let ended = if is_usual {
                run.advance(&mut tracer, goal, control, look)
            } else {
                tracer.run_to(goal, control, look)
            };
            let mut tree = locked(tree);
            sightings.drain(..).for_each(|sighting| tree.add(&tracer, &sighting));
            let mut has_changed = false;
            for (step, node) in &mut tree.nodes {
                let made = seen.get(step).map_or(0, |&(count, _)| count);
                has_changed |= made > node.made;
                node.made = node.made.max(made);
            }
            tree.version += u64::from(has_changed);
            (tree.steps, tree.total) = (tree.steps.max(tracer.step), tree.total.max(total));
            match ended.err().or((goal == max_steps).then_some(StopReason::Steps)) {
                None => {}
                Some(StopReason::Interrupted) => return,
                stop_reason => {
                    tree.stop_reason = stop_reason;
                    return;
                }
            }
        }
    }
}
