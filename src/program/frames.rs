//! Which call a run is in: its frames, and the variables that can be seen from each.

use rustc_hash::FxHashSet;

use super::functions::{Function, FunctionId};
use super::heap::{CellId, Place, State};
use super::side_evaluator::{SideEvaluator, Thunk};
use super::trace::{Context, Trace};
use super::{Listing, TracedRun};
use crate::machine::{Control, StopReason, break_if};
use crate::rewrite::NextRule;
use crate::term::{Name, Origin, Position};

/// A call, which may still lack some of its arguments.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub function: FunctionId,
    /// The scope inside the parameters that it has, and their number.
    pub scope: CellId,
    pub given: u32,
    pub named: Place,
    /// The step that made it, once that has been taken.
    pub step: Option<u64>,
}

/// A call, or with none the main term, and the place in its text that the run is at.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub call: Option<Call>,
    pub place: Place,
    /// The place in the source to show.
    pub site: Origin,
}

/// Where a frame has its result.
#[derive(Clone, Copy)]
pub(crate) enum Finish {
    /// The call has its result at this later step.
    Result(u64),
    /// The call has had its result. A part of that is being evaluated, which has a value at this step.
    Part(u64),
    /// The call has had its result since this step, and nothing of it is being evaluated.
    Past(u64),
    /// The frame is the main term.
    NoCall,
}

impl Call {
    /// Whether the call has all its arguments, but the step that makes it is still to come.
    pub fn is_due(&self, listing: &Listing) -> bool {
        self.step.is_none() && self.given == listing.function(self.function).arity
    }

    /// What the call evaluates.
    pub fn body(&self, listing: &Listing) -> Place {
        let first = listing.function(self.function).first;
        Place { at: Position(first.0 + self.given), scope: self.scope }
    }
}

impl Trace {
    /// An evaluation on the side of this run, with no fuel.
    pub(super) fn evaluator<'t>(&'t self, control: &'t Control) -> SideEvaluator<'t> {
        SideEvaluator::new(&self.listing, Some(self), control)
    }

    /// The call whose latest parameter is `cell`, if that is a parameter.
    pub(super) fn call_of(&self, cell: CellId) -> Option<Call> {
        let own = Some(&self.heap[cell]).filter(|_| cell != CellId::EMPTY)?;
        let (function, index) = self.listing.parameter(own.binder)?;
        let step = own.makes_call.then_some(own.step);
        Some(Call { function, scope: cell, given: index + 1, named: own.named, step })
    }

    /// The shown call that has made `call`.
    pub(super) fn caller(&self, call: &Call) -> Option<Call> {
        self.call_of(self.heap[call.named.scope].call).filter(|caller| caller.scope != call.scope)
    }

    /// The call that the last step has made, or that is being made: then with the arguments that wait for it.
    pub(super) fn call_in_hand(&self, evaluator: &mut SideEvaluator<'_>) -> Option<Call> {
        let bound = self.bound.and_then(|(cell, _)| self.call_of(cell));
        if bound.is_some_and(|call| call.step.is_some()) {
            return bound;
        }
        let copied = self.ready().map(|cell| self.heap[cell].argument);
        let begun = [self.focus]
            .into_iter()
            .chain(copied)
            .filter(|_| matches!(self.next, NextRule::Step(_)))
            .find_map(|closure| {
                let Place { at, scope } = self.place_of(closure);
                let (function, given) =
                    self.listing.parameter(at).filter(|&(_, given)| given > 0)?;
                let written =
                    self.ready().and_then(|_| self.listing.names(self.place_of(self.focus).at));
                let named =
                    written.map(|at| Place { at, scope: self.focus.scope }).or(self.value_named());
                let named = self.where_named(function, given, scope, named);
                Some(Call { function, scope, given, named, step: None })
            });
        let Some(mut call) =
            begun.filter(|begun| bound.is_none_or(|bound| bound.scope == begun.scope))
        else {
            return bound;
        };
        for context in self.contexts.iter().rev() {
            match *context {
                _ if call.given == self.listing.function(call.function).arity => break,
                Context::AppliedTo(argument) => {
                    call.scope = evaluator
                        .bind(call.body(&self.listing), Thunk::Code(self.place_of(argument)));
                    call.given += 1;
                }
                Context::NeededBy(..) => {}
                Context::Argument => break,
            }
        }
        Some(call)
    }

    /// The frame of the visit to `line` that the run has made since its last step, if it has made one.
    pub(super) fn visit_to(&self, line: usize) -> Option<Frame> {
        let (listing, lines) = (&self.listing, &self.listing.lines);
        let (visit, shown) =
            self.visits.iter().find_map(|&visit| Some((visit, lines.visit(visit.at, line)?)))?;
        let sites = [listing.site(shown), listing.flat.origin(shown)];
        let site =
            sites.into_iter().find(|&site| listing.sources().main_line(site) == Some(line))?;
        Some(Frame { site, ..self.frame_at(visit) })
    }

    /// Whether the run has visited `line` since its last step.
    #[inline]
    pub fn has_visited(&self, line: usize) -> bool {
        self.visits.iter().any(|visit| self.listing.lines.visit(visit.at, line).is_some())
    }

    /// The innermost frame: that of a call just made, or else of the code that holds the next redex.
    pub(super) fn innermost_frame(&self, evaluator: &mut SideEvaluator<'_>) -> Frame {
        if let Some(frame) =
            self.emphasis.0.iter().find_map(|&line| self.visit_to(line)).filter(|_| self.step > 0)
        {
            return frame;
        }
        let listing = &self.listing;
        match (self.call_in_hand(evaluator), self.contexts.last(), self.ready()) {
            (Some(call), ..) if listing.function(call.function).is_hidden => {
                self.frame_at(call.named)
            }
            (Some(call), ..) => {
                let place = call.body(listing);
                Frame { call: Some(call), place, site: listing.site(place.at) }
            }
            _ if self.next == NextRule::Normal => {
                Frame { call: None, place: Place::default(), site: Origin::NONE }
            }
            (_, Some(&Context::AppliedTo(argument)), None) => {
                let Place { at, scope } = self.place_of(argument);
                self.frame_at(Place { at: listing.flat.parent(at).unwrap_or(at), scope })
            }
            (_, Some(&Context::NeededBy(_, occurrence)), None) => {
                self.frame_at(self.place_of(occurrence))
            }
            _ => self.frame_at(self.place_of(self.focus)),
        }
    }

    /// The frames, innermost first. The last is that of the main term, unless pruning has cut the callers short.
    pub(super) fn frames(&self, innermost: Frame) -> impl Iterator<Item = Frame> {
        let is_whole = |frame: &Frame| self.heap[frame.place.scope].state != State::Stub;
        std::iter::successors(Some(innermost), move |frame| {
            Some(self.frame_at(frame.call?.named)).filter(is_whole)
        })
    }

    /// If pruning has cut the first `count` frames short, a step after which there were more of them.
    pub(super) fn more_frames_at(&self, count: usize, innermost: Frame) -> Option<u64> {
        let (index, last) = self.frames(innermost).take(count).enumerate().last()?;
        let next = self.frame_at(last.call.filter(|_| index + 1 < count)?.named);
        Some(self.heap[next.place.scope].last_known())
    }

    /// The frame that the code at `place` belongs to. In hidden code, that is where the code was named.
    fn frame_at(&self, mut place: Place) -> Frame {
        let (listing, mut around) = (&self.listing, place);
        while let Some(parent) =
            listing.flat.parent(around.at).filter(|_| listing.is_hidden(place.at))
        {
            let cell = &self.heap[around.scope];
            if cell.state == State::Stub {
                break;
            }
            around = match listing.flat.kind(parent).binds() && around.at == parent.left() {
                true if cell.makes_call => cell.named,
                true => Place { at: parent, scope: cell.outer },
                false => Place { at: parent, ..around },
            };
            place = around;
        }
        let call = self.call_of(self.heap[place.scope].call);
        Frame { call, place, site: listing.site(place.at) }
    }

    /// The number of contexts around the outermost thunk of `call`, or of its callees, that is being evaluated.
    fn outermost_part(&self, call: &Call) -> Option<usize> {
        let (depth, mut others) = (self.heap[call.scope].depth, FxHashSet::default());
        let mut belongs = |mut own: CellId| {
            while self.heap[own].depth > depth && others.insert(own) {
                own = self.heap[self.heap[own].named.scope].call;
            }
            own == call.scope
        };
        let mut height = 0;
        self.contexts.iter().find_map(|context| {
            let Context::NeededBy(cell, _) = *context else {
                height += 1;
                return None;
            };
            height += self.heap[cell].links();
            belongs(self.heap[self.heap[cell].argument.scope].call).then_some(height)
        })
    }
}

impl Listing {
    /// The variables that the source has in scope at `place`, innermost first and each name once, with their binders.
    pub(super) fn visible(
        &self,
        place: Place,
        evaluator: &SideEvaluator<'_>,
    ) -> Vec<(Name, CellId, Position)> {
        let (flat, mut scope) = (&self.flat, place.scope);
        let (mut variables, mut names) = (Vec::new(), FxHashSet::default());
        for at in flat.ancestry(place.at) {
            let is_top = at != place.at && self.written_out_at(at).is_some();
            let Some(parent) = flat.parent(at).filter(|_| !is_top) else { break };
            if flat.kind(parent).binds() && at == parent.left() {
                let is_written =
                    !self.is_implied(parent) || self.function_bound_by(parent).is_some();
                if is_written && names.insert(flat.name(parent)) {
                    variables.push((flat.name(parent), scope, parent));
                }
                scope = evaluator.binding(scope).outer;
            }
        }
        variables
    }

    /// The variables that the text of `function` binds at `place`, and then those from around it that it uses.
    pub(super) fn locals(
        &self,
        function: Option<&Function>,
        place: Place,
        evaluator: &SideEvaluator<'_>,
    ) -> Vec<(Name, CellId)> {
        let root = function.map_or(Position::ROOT, |function| function.root);
        let mut variables = self.visible(place, evaluator);
        variables.retain(|&(.., binder)| self.function_bound_by(binder).is_none());
        let (own, mut outer): (Vec<_>, Vec<_>) =
            variables.into_iter().rev().partition(|&(.., binder)| binder >= root);
        if !outer.is_empty() {
            let used: FxHashSet<_> =
                self.flat.below(root).filter_map(|at| self.flat.binder(at)).collect();
            outer.retain(|(.., binder)| used.contains(binder));
        }
        own.into_iter().chain(outer).map(|(name, cell, _)| (name, cell)).collect()
    }
}

impl TracedRun {
    /// The step of the first call after the start, other than one that is being made there.
    pub fn next_call(&self, control: &Control) -> Result<u64, StopReason> {
        let mut tracer = self.at(self.start, control)?;
        let begun = tracer.call_in_hand(&mut tracer.evaluator(control));
        let mut skips = begun.is_some_and(|call| {
            call.is_due(&tracer.listing) && !tracer.listing.function(call.function).is_hidden
        });
        _ = self.advance(&mut tracer, u64::MAX, control, |trace| {
            break_if(trace.call_made().is_some() && !std::mem::take(&mut skips))
        })?;
        Ok(tracer.step)
    }

    /// Where the frame with this `index` at the start has its result: a λ or a variable at its head.
    pub fn finish(&self, index: usize, control: &Control) -> Result<Finish, StopReason> {
        let (step, here) = (self.start, self.with_frames(self.start, index + 1, control)?);
        let innermost = here.innermost_frame(&mut here.evaluator(control));
        let Some(call) = here.frames(innermost).nth(index).and_then(|frame| frame.call) else {
            return Ok(Finish::NoCall);
        };
        let part = call.step.and_then(|_| here.outermost_part(&call));
        drop(here);
        let mut tracer = self.at(call.step.unwrap_or(step), control)?;
        if call.step.is_none() {
            tracer.skip_to_call(control)?;
        }
        let has_value = |trace: &Trace, height| break_if(trace.lowest_value <= height);
        let height = tracer.bound.map_or(0, |(_, height)| height);
        if has_value(&tracer, height).is_continue() {
            _ = self.advance(&mut tracer, u64::MAX, control, |trace| has_value(trace, height))?;
        }
        match (tracer.step, part) {
            (end, _) if end > step => Ok(Finish::Result(end)),
            (end, None) => Ok(Finish::Past(end)),
            (_, Some(height)) => {
                tracer = self.at(step, control)?;
                _ =
                    self.advance(&mut tracer, u64::MAX, control, |trace| has_value(trace, height))?;
                Ok(Finish::Part(tracer.step))
            }
        }
    }
}
