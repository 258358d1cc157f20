//! Calls, frames and variables as text, and questions that are asked in a frame.

use std::fmt;
use std::sync::Arc;

use super::frames::{Call, Frame};
use super::memories::MissingValue;
use super::side_evaluator::{Head, Thunk, Unknown};
use super::trace::Trace;
use super::value::fitted;
use super::{Effort, Inspector, Listing, Value};
use crate::machine::Control;
use crate::syntax::{Names, Reader, SyntaxError};
use crate::term::{Name, Origin, Position, Term};

/// A function with the values of its arguments.
#[derive(Clone, Debug)]
pub(crate) struct CallText {
    pub name: Arc<str>,
    pub arguments: Vec<Value>,
    /// Where the name of the function was written.
    pub site: Origin,
    /// The step that makes the call, unless that is still to come.
    pub step: Option<u64>,
}

impl CallText {
    fn text(&self, room: usize) -> String {
        self.arguments
            .iter()
            .fold(self.name.to_string(), |text, argument| text + " " + &argument.operand(room))
    }

    /// The text in at most `width` columns. The longest arguments are shortened first.
    pub fn fitted(&self, width: usize) -> String {
        fitted(width, |room| self.text(room))
    }

    /// The texts of the call and of its `result`, in at most `width` columns with ` = ` between them.
    pub fn fitted_with(&self, result: &Value, width: usize) -> (String, String) {
        let both = fitted(width, |room| format!("{} = {}", self.text(room), result.text(room)));
        let (call, result) = both.split_once(" = ").unwrap_or((&both, ""));
        (call.into(), result.into())
    }
}

impl fmt::Display for CallText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(usize::MAX))
    }
}

/// What to read of a [`Scope`].
#[derive(Clone, Copy)]
pub(crate) struct WantedScope {
    /// The number of frames, from the innermost.
    pub frames: usize,
    /// The index of the frame whose variables are read.
    pub selected: usize,
    pub has_recent_calls: bool,
}

impl WantedScope {
    /// So many `frames`, and the variables of the innermost.
    pub fn frames(frames: usize) -> WantedScope {
        WantedScope { frames, selected: 0, has_recent_calls: false }
    }
}

/// The frames at a step, and the variables of one of them.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    /// The innermost calls, each with the place in its text that the run is at.
    pub frames: Vec<(CallText, Origin)>,
    /// The number of calls, with those that are not listed.
    pub depth: usize,
    /// The place that the run is at in the main term, if all the calls are listed.
    pub main: Option<Origin>,
    pub locals: Vec<(Name, Value)>,
    /// The last calls that the run has made, the latest first, if they have been asked for.
    pub recent_calls: Vec<CallText>,
    /// Whether a value is cut short for want of fuel, or is still to be recalled.
    pub has_starved: bool,
}

/// A term that has been typed, to be evaluated in a frame.
pub(crate) struct Question {
    listing: Listing,
    /// The variables of the frame that hide definitions, as they did when the text was read.
    hiding: Vec<Name>,
}

/// What a condition comes to.
pub(crate) enum Truth {
    True,
    False,
    /// The condition has this other value, as far as that is known.
    Neither(Value),
}

impl Question {
    /// The term, with the variables of the frame free in it.
    pub fn term(&self) -> &Term {
        self.listing.flat.root()
    }

    /// The question with `term` in the place of its own.
    pub fn about(self, term: &Term) -> Question {
        Question { listing: Listing::new(term, &self.listing.definitions), ..self }
    }
}

impl Trace {
    pub(super) fn inspector<'t>(&'t self, effort: Effort, control: &'t Control) -> Inspector<'t> {
        Inspector::new(&self.listing, Some(self), effort, &self.budget, control)
    }

    pub(super) fn call_text(&self, call: &Call, inspector: &mut Inspector<'_>) -> CallText {
        let argument = |index| inspector.variable(inspector.evaluator.variable(call.scope, index));
        CallText {
            name: Arc::clone(&self.listing.function(call.function).name),
            arguments: (0..call.given).rev().map(argument).collect(),
            site: self.listing.site(call.named.at),
            step: call.step,
        }
    }

    /// The frames, the variables and the calls that are `wanted`.
    pub fn scope(&self, wanted: WantedScope, effort: Effort, control: &Control) -> Scope {
        let WantedScope { frames: count, selected, has_recent_calls } = wanted;
        let (listing, mut inspector) = (&self.listing, self.inspector(effort, control));
        let innermost = self.innermost_frame(&mut inspector.evaluator);
        let frames: Vec<Frame> = self.frames(innermost).take(count + 1).collect();
        let mut scope = Scope {
            depth: innermost.call.map_or(0, |call| self.heap[call.named.scope].depth as usize + 1),
            main: frames.last().filter(|frame| frame.call.is_none()).map(|frame| frame.site),
            ..Scope::default()
        };
        if let Some(frame) = frames.get(selected) {
            let function = frame.call.map(|call| listing.function(call.function));
            let locals = listing.locals(function, frame.place, &inspector.evaluator);
            scope.locals =
                locals.into_iter().map(|(name, cell)| (name, inspector.variable(cell))).collect();
        }
        let calls = frames.iter().take(count).filter_map(|frame| Some((frame.call?, frame.site)));
        scope.frames =
            calls.map(|(call, site)| (self.call_text(&call, &mut inspector), site)).collect();
        if has_recent_calls {
            let calls = self.recent_calls().filter_map(|cell| self.call_of(cell));
            scope.recent_calls = calls.map(|call| self.call_text(&call, &mut inspector)).collect();
        }
        let is_short =
            !self.missing.is_empty() || self.more_frames_at(count + 1, innermost).is_some();
        Scope { has_starved: inspector.has_starved() || is_short, ..scope }
    }

    /// The call that a breakpoint has stopped at: the one in hand, or else the one that has come to `line`.
    pub fn call_stopped_at(&self, line: Option<usize>, control: &Control) -> Option<CallText> {
        let mut inspector = self.inspector(Effort::BRIEF, control);
        let call = self.frame_stopped_at(line, &mut inspector)?.call?;
        Some(self.call_text(&call, &mut inspector))
    }

    fn frame_stopped_at(
        &self,
        line: Option<usize>,
        inspector: &mut Inspector<'_>,
    ) -> Option<Frame> {
        match line {
            Some(line) => self.visit_to(line),
            None => {
                let call = self.call_in_hand(&mut inspector.evaluator)?;
                let place = call.body(&self.listing);
                Some(Frame { call: Some(call), place, site: Origin::NONE })
            }
        }
    }

    /// The call of the frame with this index, and its result.
    pub(super) fn result_of(&self, index: usize, control: &Control) -> Option<(CallText, Value)> {
        let mut inspector = self.inspector(Effort::BRIEF, control);
        let call = self.frames(self.innermost_frame(&mut inspector.evaluator)).nth(index)?.call?;
        let text = self.call_text(&call, &mut inspector);
        let result = inspector.value(Thunk::Code(call.body(&self.listing)));
        if let Some((last_known, cell)) =
            inspector.evaluator.last_known.zip(inspector.evaluator.cell_of_run(call.scope))
        {
            self.missing.add(MissingValue { variable: cell.identity(), last_known });
        }
        Some((text, result))
    }

    /// Reads `text` for `frame`, unless it is `known` for a frame like it.
    fn question(
        &self,
        text: &str,
        names: Names,
        frame: &Frame,
        known: Option<Question>,
        inspector: &Inspector<'_>,
    ) -> Result<Question, SyntaxError> {
        let definitions = &self.listing.definitions;
        let visible = self
            .listing
            .visible(frame.place, &inspector.evaluator)
            .into_iter()
            .map(|(name, ..)| name);
        let hiding: Vec<Name> =
            visible.filter(|name| definitions.get(&name.to_string()).is_some()).collect();
        if let Some(known) = known.filter(|known| known.hiding == hiding) {
            return Ok(known);
        }
        let mut reader = Reader::new(names, definitions.clone());
        hiding
            .iter()
            .for_each(|&name| reader.definitions.define(name.to_string(), Term::free(name)));
        let term = reader.term("<eval>", text)?;
        Ok(Question { listing: Listing::new(&term, &reader.definitions), hiding })
    }

    fn ask<'q>(
        &self,
        question: &'q Question,
        frame: &Frame,
        inspector: &mut Inspector<'q>,
    ) -> Thunk {
        let visible = self.listing.visible(frame.place, &inspector.evaluator).into_iter();
        let variables = visible.map(|(name, cell, _)| (name, cell)).collect();
        inspector.evaluator.take_in(&question.listing, variables)
    }

    /// Notes the variables of `question` as lacking, if its evaluation has come to something forgotten.
    fn note_missing(&self, question: &Question, frame: &Frame, inspector: &mut Inspector<'_>) {
        let Some(last_known) = inspector.evaluator.last_known.take() else { return };
        let (free, evaluator) = (question.listing.flat.free_names(), &inspector.evaluator);
        let visible = self.listing.visible(frame.place, evaluator).into_iter();
        for (_, id, _) in visible.filter(|(name, ..)| free.contains(name)) {
            if let Some(cell) = evaluator.cell_of_run(id) {
                self.missing.add(MissingValue { variable: cell.identity(), last_known });
            }
        }
    }

    /// Reads `text` for the frame with this index, and gives the names that the frame has in scope.
    pub fn read_question(
        &self,
        text: &str,
        names: Names,
        index: usize,
    ) -> Result<(Question, Vec<Name>), SyntaxError> {
        let control = Control::default();
        let mut inspector = self.inspector(Effort::GLANCE, &control);
        let frame = self.frame(index, &mut inspector);
        let visible = self
            .listing
            .visible(frame.place, &inspector.evaluator)
            .into_iter()
            .map(|(name, ..)| name);
        Ok((self.question(text, names, &frame, None, &inspector)?, visible.collect()))
    }

    /// The frame with this index, or the last one if there are fewer.
    fn frame(&self, index: usize, inspector: &mut Inspector<'_>) -> Frame {
        let innermost = self.innermost_frame(&mut inspector.evaluator);
        self.frames(innermost).take(index + 1).last().unwrap_or(innermost)
    }

    /// The value of `question` in the frame with this index, and the call of that frame.
    pub fn answer(
        &self,
        question: &Question,
        index: usize,
        control: &Control,
    ) -> (Value, Option<CallText>) {
        let mut inspector = self.inspector(Effort::THOROUGH, control);
        let frame = self.frame(index, &mut inspector);
        let thunk = self.ask(question, &frame, &mut inspector);
        let value = inspector.value(thunk);
        inspector.effort = Effort::BRIEF;
        let last_known = inspector.evaluator.last_known;
        let call = frame.call.map(|call| self.call_text(&call, &mut inspector));
        // The call only says where the question was asked, and is not worth running again for.
        self.missing.take();
        inspector.evaluator.last_known = last_known;
        self.note_missing(question, &frame, &mut inspector);
        (value, call)
    }

    /// Whether `condition` holds in the call in hand, or where the run has come to `line`.
    /// `question` keeps the condition as it was last read.
    pub fn test(
        &self,
        condition: &str,
        question: &mut Option<Question>,
        line: Option<usize>,
        control: &Control,
    ) -> Result<Truth, SyntaxError> {
        let mut inspector = self.inspector(Effort::BRIEF, control);
        let Some(frame) = self.frame_stopped_at(line, &mut inspector) else {
            return Ok(Truth::False);
        };
        let read = self.question(condition, Names::Words, &frame, question.take(), &inspector)?;
        let question = &*question.insert(read);
        let thunk = self.ask(question, &frame, &mut inspector);
        let cases = [(); 2].map(|()| inspector.evaluator.unknown(Position::ROOT));
        let truth = match inspector.fuelled(|inspector| inspector.evaluator.head(thunk, &cases)) {
            Some(Head::Neutral(Unknown::Frozen(id), rest))
                if rest.is_empty() && cases.contains(&id) =>
            {
                if id == cases[0] {
                    Truth::True
                } else {
                    Truth::False
                }
            }
            _ => Truth::Neither(inspector.value(thunk)),
        };
        self.note_missing(question, &frame, &mut inspector);
        Ok(truth)
    }
}
