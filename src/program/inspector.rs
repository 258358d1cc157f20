//! Reading values. The origin of the λ at the head decides what a value is, for each part by itself.

use super::heap::{CellId, Place};
use super::memories::MissingValue;
use super::reading::Encoding;
use super::side_evaluator::{Head, SideEvaluator, Thunk, Unknown};
use super::trace::Trace;
use super::{Listing, Value};
use crate::budget::{Budget, Memory};
use crate::machine::{Control, try_fully_lazily};
use crate::syntax::{Constructor, Owner};
use crate::term::{Kind, Name, Position, Term, deep};

/// Parts that are nested deeper than this are left out.
pub(super) const MAX_DEPTH: u32 = 200;
/// A larger normal form is not read by its shape.
const MAX_SHAPED: u32 = 2_000;

/// A value that has used up its fuel is tried fully lazily, with this share of that fuel and within these limits.
const FUEL_PER_LAZY_STEP: u64 = 8;
const MAX_LAZY_STEPS: u64 = 2_000_000;
const MAX_CLOSURE: u64 = 50_000;
const LAZY_MEMORY: Memory = Memory(64 << 20);

/// How much work reading may take. Fuel counts β-steps and uses of variables.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The fuel for all values together. Each may take a third of what is left.
    pub reserve: u64,
    /// The fuel that a value gets even when the reserve is used up.
    pub least: u64,
    /// The columns that are read of each value.
    pub width: usize,
}

impl Effort {
    /// For what must be ready before the next frame.
    pub const GLANCE: Effort = Effort { reserve: 24_000, least: 300, width: 200 };
    /// For a message that the user waits for.
    pub const BRIEF: Effort = Effort { reserve: 3_000_000, least: 20_000, width: 200 };
    /// For one value that the user has asked for, and can interrupt.
    pub const THOROUGH: Effort = Effort { reserve: 600_000_000, least: 20_000, width: 600 };
    /// For what fills in behind the screen, and for listings.
    pub const PATIENT: Effort = Effort { reserve: 48_000_000, least: 20_000, width: 200 };
}

/// Reads the values of a run, or of a term by itself. What it evaluates for one value, it keeps for the next.
pub(crate) struct Inspector<'i> {
    pub(super) evaluator: SideEvaluator<'i>,
    pub(super) effort: Effort,
    budget: Budget,
    /// The columns that are left for the value in hand.
    pub(super) room: usize,
    /// The variables with no value that the parts read so far have in them.
    unknowns: Vec<CellId>,
    /// The encoding of the value in hand, if that is a numeral or a list.
    pub(super) encoding: Encoding,
}

/// A constructor that has been given all its fields.
struct Data<'d> {
    owner: &'d Owner,
    shape: &'d Constructor,
    fields: Vec<Thunk>,
}

impl<'i> Inspector<'i> {
    pub(super) fn new(
        listing: &'i Listing,
        trace: Option<&'i Trace>,
        effort: Effort,
        budget: &Budget,
        control: &'i Control,
    ) -> Inspector<'i> {
        let mut evaluator = SideEvaluator::new(listing, trace, control);
        let room = budget.what_is_left().allowance().0 / 2 / SideEvaluator::CELL_BYTES;
        evaluator.capacity = room.min(effort.reserve / 6).max(effort.least) as usize;
        let (budget, encoding) = (budget.clone(), Encoding::default());
        Inspector { evaluator, effort, budget, room: 0, unknowns: Vec::new(), encoding }
    }

    /// Whether some part has been left out for want of fuel.
    pub fn has_starved(&self) -> bool {
        self.evaluator.has_starved
    }

    /// Does `work` with the fuel for one value.
    pub(super) fn fuelled<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let fuel = (self.effort.reserve / 3).max(self.effort.least);
        (self.evaluator.fuel, self.room) = (fuel, self.effort.width);
        self.encoding = Encoding::default();
        self.unknowns.clear();
        let result = work(self);
        self.effort.reserve = self.effort.reserve.saturating_sub(fuel - self.evaluator.fuel);
        result
    }

    /// What `thunk` is.
    pub(super) fn value(&mut self, thunk: Thunk) -> Value {
        self.fuelled(|inspector| {
            let (fuel, had_starved) = (inspector.evaluator.fuel, inspector.evaluator.has_starved);
            let value = inspector.read(thunk, 0);
            if inspector.evaluator.fuel == 0
                && let Some(value) = inspector.read_fully_lazily(thunk, fuel)
            {
                inspector.evaluator.has_starved = had_starved;
                return value;
            }
            value
        })
    }

    /// What `thunk` is, if full laziness quickly finds the normal form that `fuel` was too little for.
    fn read_fully_lazily(&mut self, thunk: Thunk, fuel: u64) -> Option<Value> {
        let (steps, control) =
            ((fuel / FUEL_PER_LAZY_STEP).min(MAX_LAZY_STEPS), self.evaluator.control);
        let budget = self.budget.what_is_left().at_most(LAZY_MEMORY);
        let term = self.evaluator.closure(thunk, steps.min(MAX_CLOSURE))?;
        let normal = try_fully_lazily(&term, steps, &budget, control)?
            .term
            .filter(|term| u64::from(term.size()) <= steps)?;
        let listing = Listing::new(&normal, &self.evaluator.listing.definitions);
        let mut inspector =
            Inspector::new(&listing, None, Effort { least: fuel, ..self.effort }, &budget, control);
        let value = inspector.fuelled(|inspector| inspector.read(Thunk::Code(Place::default()), 0));
        self.encoding = inspector.encoding;
        (!inspector.has_starved()).then_some(value)
    }

    /// The value of the variable of `id`. If the run has forgotten a part of that, it may have been recalled.
    pub(super) fn variable(&mut self, id: CellId) -> Value {
        let run = self.evaluator.trace.zip(self.evaluator.cell_of_run(id));
        self.evaluator.last_known = None;
        let value = self.value(Thunk::Variable(id));
        let Some(((trace, cell), last_known)) = run.zip(self.evaluator.last_known.take()) else {
            return value;
        };
        trace.memories.get(&trace.course, cell.identity()).unwrap_or_else(|| {
            trace.missing.add(MissingValue { variable: cell.identity(), last_known });
            value
        })
    }

    /// `name` as a value, which takes its room.
    pub(super) fn name(&mut self, name: impl ToString) -> Value {
        let name = name.to_string();
        self.take_room(&name);
        Value::Name(name)
    }

    fn take_room(&mut self, text: &str) {
        self.room = self.room.saturating_sub(text.len() + 1);
    }

    pub(super) fn number(&mut self, number: u64) -> Value {
        self.room = self.room.saturating_sub(number.max(1).ilog10() as usize + 2);
        Value::Number(number)
    }

    /// The name that the λ numbered `binder` has in the source.
    pub(super) fn binder_name(&self, binder: Position) -> Name {
        let (listing, own) = self.evaluator.locate(binder);
        listing.flat.name(own)
    }

    /// What `thunk` is, as a part that is nested `depth` deep.
    pub(super) fn read(&mut self, thunk: Thunk, depth: u32) -> Value {
        if self.room == 0 || depth > MAX_DEPTH {
            return Value::More;
        }
        self.room -= 1;
        deep(|| match self.evaluator.head(thunk, &[]) {
            None => Value::More,
            Some(Head::Lambda(lambda)) => self.read_lambda(lambda, depth),
            Some(Head::Neutral(unknown, arguments)) => {
                let head = match unknown {
                    Unknown::Free(name) => self.name(name),
                    Unknown::Frozen(id) => {
                        self.unknowns.push(id);
                        self.name(self.binder_name(self.evaluator.binding(id).binder))
                    }
                };
                head.applied_to(self.read_all(&arguments, depth))
            }
        })
    }

    fn read_all(&mut self, parts: &[Thunk], depth: u32) -> Vec<Value> {
        let mut values = Vec::new();
        for &part in parts {
            let is_last = self.room == 0;
            values.push(self.read(part, depth + 1));
            if is_last {
                break;
            }
        }
        values
    }

    fn read_lambda(&mut self, lambda: Place, depth: u32) -> Value {
        if let Some(data) = self.data(lambda) {
            return self.read_data(data, depth);
        }
        let (listing, own) = self.evaluator.locate(lambda.at);
        let (origin, leading) = (listing.flat.origin(own), listing.leading_lambda(own));
        let owner = listing.sources().definition(origin);
        let is_named = leading.is_some_and(|(_, before)| {
            before == 0 || owner.is_some_and(|owner| owner.constructor.is_some())
        });
        let is_bare = owner.is_none() && leading.is_none() && !listing.is_implied(own);
        let encoded = match listing.flat.name(own).stem() {
            _ if is_named => None,
            "f" | "c" => {
                self.church(lambda, depth).or_else(|| is_bare.then(|| self.by_shape(lambda))??)
            }
            _ if is_bare => self.by_shape(lambda).unwrap_or_else(|| self.church(lambda, depth)),
            _ => self.church(lambda, depth),
        };
        encoded.unwrap_or_else(|| match leading {
            Some((function, before)) => {
                let given: Vec<_> = (0..before)
                    .rev()
                    .map(|index| Thunk::Variable(self.evaluator.variable(lambda.scope, index)))
                    .collect();
                self.name(&listing.function(function).name).applied_to(self.read_all(&given, depth))
            }
            None => self.source_text(lambda, depth),
        })
    }

    /// The constructor and the fields of `lambda`, if it is one with all its fields.
    fn data(&mut self, lambda: Place) -> Option<Data<'i>> {
        let (listing, own) = self.evaluator.locate(lambda.at);
        let origin = listing.flat.origin(own);
        let owner = listing.sources().definition(origin)?;
        let shape = owner.constructor.as_ref().filter(|shape| shape.complete == origin)?;
        // A constructor's body is the chosen case applied to the fields, in the source as in a normal form.
        let mut body = lambda;
        for _ in &shape.cases {
            let case = self.evaluator.unknown(body.at);
            body = Place {
                at: body.at.left(),
                scope: self.evaluator.bind(body, Thunk::Variable(case)),
            };
        }
        let is_application =
            |at: Position| listing.flat.kind(Position(own.0 + at.0 - lambda.at.0)) == Kind::App;
        let spine = (0..shape.fields as u32).map(|index| Position(body.at.0 + index));
        let fields = spine.rev().map(|at| {
            is_application(at)
                .then(|| self.evaluator.delay(Place { at: self.evaluator.right(at), ..body }))
        });
        Some(Data { owner, shape, fields: fields.collect::<Option<_>>()? })
    }

    /// [`data`](Self::data), for the value of `thunk`. The outer `None` says that the fuel has run out.
    fn data_of(&mut self, thunk: Thunk) -> Option<Option<Data<'i>>> {
        Some(match self.evaluator.head(thunk, &[])? {
            Head::Lambda(lambda) => self.data(lambda),
            Head::Neutral(..) => None,
        })
    }

    fn read_data(&mut self, data: Data<'i>, depth: u32) -> Value {
        let sequence = if data.shape.is_shaped(2, 1, 0) {
            let parts = [0, 1].map(|index| self.read(data.fields[index], depth + 1));
            return Value::Pair(Box::new(parts));
        } else if data.shape.is_shaped(1, 2, 1) {
            self.scott_numeral(&data)
        } else if data.shape.is_shaped(2, 2, 1) {
            self.scott_list(&data, depth)
        } else {
            None
        };
        if sequence.is_some() && depth == 0 {
            self.encoding = Encoding::Scott;
        }
        sequence.unwrap_or_else(|| {
            self.name(&data.owner.name).applied_to(self.read_all(&data.fields, depth))
        })
    }

    /// Whether `end` is the constructor with no field that goes with `link`. If the program has one whose
    /// cases are named like those of `link`, it must be such a one, so that `just zero` is no number.
    fn is_end_of(&self, end: &Data<'_>, link: &Data<'_>) -> bool {
        let is_sibling = |shape: &Constructor| shape.fields == 0 && shape.cases == link.shape.cases;
        let mut owners = self.evaluator.locate(Position::ROOT).0.sources().owners().iter();
        end.shape.is_shaped(0, 2, 0)
            && (is_sibling(end.shape)
                || !end.owner.is_prelude
                    && !owners.any(|owner| owner.constructor.as_ref().is_some_and(is_sibling)))
    }

    fn scott_numeral(&mut self, successor: &Data<'i>) -> Option<Value> {
        let (mut count, mut rest) = (1, successor.fields[0]);
        loop {
            match self.data_of(rest)?? {
                next if next.shape.complete == successor.shape.complete => {
                    (count, rest) = (count + 1, next.fields[0])
                }
                end => return self.is_end_of(&end, successor).then(|| self.number(count)),
            }
        }
    }

    fn scott_list(&mut self, cell: &Data<'i>, depth: u32) -> Option<Value> {
        let (room, mut items, mut fields) = (self.room, Vec::new(), cell.fields.clone());
        while self.room > 0 {
            items.push(self.read(fields[0], depth + 1));
            match self.data_of(fields[1]) {
                None => break,
                Some(Some(next)) if next.shape.complete == cell.shape.complete => {
                    fields = next.fields
                }
                Some(Some(end)) if self.is_end_of(&end, cell) => return Some(Value::List(items)),
                Some(_) => {
                    self.room = room;
                    return None;
                }
            }
        }
        Some(open_list(items))
    }

    /// The numeral or the list that `lambda` normalises to, in Church's encoding.
    fn church(&mut self, lambda: Place, depth: u32) -> Option<Value> {
        // If it is neither, some fuel must be left to say what else it is.
        let (room, spared) = (self.room, self.evaluator.fuel / 8);
        self.evaluator.fuel -= spared;
        let value = self.try_church(lambda, depth);
        self.evaluator.fuel += spared;
        if value.is_none() {
            self.room = room;
        }
        value
    }

    fn try_church(&mut self, lambda: Place, depth: u32) -> Option<Value> {
        let link = self.evaluator.unknown(lambda.at);
        let Head::Lambda(inner) = self.evaluator.head(Thunk::Code(lambda), &[link])? else {
            return None;
        };
        let (end, known) = (self.evaluator.unknown(inner.at), self.unknowns.len());
        let mut body = self.evaluator.head(Thunk::Code(inner), &[end]);
        let (mut count, mut items, mut unread) = (0, Vec::new(), None);
        let value = loop {
            let parts = match body {
                Some(Head::Neutral(Unknown::Frozen(id), parts))
                    if id == end && parts.is_empty() =>
                {
                    None
                }
                Some(Head::Neutral(Unknown::Frozen(id), parts)) if id == link => Some(parts),
                None if unread.is_some() => break open_list(items),
                None if count > 0 => break Value::More,
                _ => return None,
            };
            // An item is read only once what follows it is seen to be a list.
            let is_list = unread.is_some();
            items.extend(unread.take().map(|item| self.read(item, depth + 1)));
            let rest = match parts.as_deref() {
                None if is_list
                    || count == 0 && self.binder_name(lambda.at).stem().starts_with('c') =>
                {
                    break Value::List(items);
                }
                None => break self.number(count),
                Some(&[rest]) if !is_list => {
                    count += 1;
                    rest
                }
                Some(&[_, _]) if count == 0 && self.room == 0 => break open_list(items),
                Some(&[item, rest]) if count == 0 => {
                    unread = Some(item);
                    rest
                }
                Some(_) => return None,
            };
            body = self.evaluator.head(rest, &[]);
        };
        self.unknowns[known..].iter().all(|&id| id != link && id != end).then_some(value)
    }

    /// How the normal form of `lambda` reads by its shape. The outer `None` says that no small one was found.
    fn by_shape(&mut self, lambda: Place) -> Option<Option<Value>> {
        const FUEL: u64 = 10_000;
        let (spared, has_starved) =
            (self.evaluator.fuel.saturating_sub(FUEL), self.evaluator.has_starved);
        self.evaluator.fuel -= spared;
        let mut room = MAX_SHAPED;
        let normal_form = self.normal_form(Thunk::Code(lambda), &mut Vec::new(), &mut room);
        self.evaluator.fuel += spared;
        self.evaluator.has_starved &= has_starved || spared == 0;
        let definitions = &self.evaluator.locate(lambda.at).0.definitions;
        let best = definitions.shapes(&normal_form?, 1).next().map(|best| best.value());
        Some(best.inspect(|best| self.take_room(&best.to_string())))
    }

    /// The normal form of `thunk` under the λs whose variables are `bound`, if it has at most `nodes`.
    fn normal_form(
        &mut self,
        thunk: Thunk,
        bound: &mut Vec<CellId>,
        nodes: &mut u32,
    ) -> Option<Term> {
        *nodes = nodes.checked_sub(1)?;
        deep(|| match self.evaluator.head(thunk, &[])? {
            Head::Lambda(lambda) => {
                let (variable, (listing, own)) =
                    (self.evaluator.unknown(lambda.at), self.evaluator.locate(lambda.at));
                let scope = self.evaluator.bind(lambda, Thunk::Variable(variable));
                bound.push(variable);
                let body = Thunk::Code(Place { at: lambda.at.left(), scope });
                let body = self.normal_form(body, bound, nodes)?;
                bound.pop();
                Some(Term::abs(listing.flat.name(own), body).with_origin(listing.flat.origin(own)))
            }
            Head::Neutral(unknown, arguments) => {
                let head = match unknown {
                    Unknown::Free(name) => Term::free(name),
                    Unknown::Frozen(id) => {
                        Term::bound(bound.iter().rev().position(|&own| own == id)? as u32)
                    }
                };
                arguments.into_iter().try_fold(head, |term, argument| {
                    Some(Term::app(term, self.normal_form(argument, bound, nodes)?))
                })
            }
        })
    }
}

/// The list that starts with `items` and goes on.
fn open_list(mut items: Vec<Value>) -> Value {
    if items.last() != Some(&Value::More) {
        items.push(Value::More);
    }
    Value::List(items)
}
