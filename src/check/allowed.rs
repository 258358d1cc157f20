//! What an arrow of a written sequence allows, by its label and its superscript.

use super::relation::Relation;
use crate::rewrite::{SmallStep, Strategy, small_step};
use crate::syntax::{Arrow, Program, Superscript, SyntaxError, Times, Written};
use crate::term::{Flat, Kind, Name, Term};
use crate::text::quoted;

/// What an arrow allows.
pub(super) struct Allowed {
    pub relation: Relation,
    pub times: Times,
    pub is_backwards: bool,
    pub above: Option<Above>,
    /// Whether this is an `=β`, which allows steps in both directions.
    pub is_conversion: bool,
    /// Whether this is an `=α`, which no step can explain.
    pub is_renaming: bool,
    /// A label that names no rule or strategy, and so leaves a bare arrow.
    pub unknown_label: Option<String>,
}

/// What the superscript of an arrow says, if it does not count the steps.
pub(super) enum Above {
    /// The steps are also those of this second relation.
    Relation(Relation),
    /// The step is a small step of a split, with this focus.
    Focus(Name),
    /// The letter counts steps, although it might have been meant as a focus.
    Count(String),
    /// The superscript means nothing that can be checked.
    Label(String),
}

impl Allowed {
    /// What the arrow between `before` and `written` allows, in a sequence that is about `strategy`.
    /// Only `in_document` may an arrow be `=β`, or have a label that is not known.
    pub fn between(
        program: &Program,
        [before, written]: [&Written; 2],
        strategy: Option<Strategy>,
        in_document: bool,
    ) -> Result<Allowed, SyntaxError> {
        let text = &program.parsed.text;
        let fault =
            |span, message: &str| SyntaxError::at(&program.name, text, span, message.into());
        let Some(Arrow { label, superscript, times, is_backwards, is_renaming, span, .. }) =
            written.arrow.clone()
        else {
            let start = program.parsed.start_of_line(written.line);
            return Err(fault(
                start..start,
                "expected an arrow before this term, such as `->` or `->dB`, or an empty line if it starts another sequence",
            ));
        };
        let is_conversion = times == Times::Zero && !label.is_empty();
        if is_conversion && !in_document {
            let message = "`=` is for renaming and definitions only; a reduction is written `->*`";
            return Err(fault(span, message));
        }
        let known = Relation::of_label(&label, strategy);
        let relation = known.or(in_document.then_some(Relation::Any)).ok_or_else(|| {
            let label = quoted(&label);
            fault(
                span,
                &format!("{label} is no rule or strategy; a term needs a space after the arrow"),
            )
        })?;
        let unknown_label = known.is_none().then_some(label);
        let allowed = Allowed {
            relation,
            times,
            is_backwards,
            above: None,
            is_conversion,
            is_renaming,
            unknown_label,
        };
        Ok(match superscript {
            Some(superscript) => allowed.with(superscript, [&before.term, &written.term], strategy),
            None => allowed,
        })
    }

    /// What the arrow between the two `terms` allows, once its `superscript` is read.
    fn with(
        self,
        superscript: Superscript,
        terms: [&Term; 2],
        strategy: Option<Strategy>,
    ) -> Allowed {
        let within = if let Relation::Strategy(own) = self.relation { Some(own) } else { strategy };
        let signs = self.signs_of_a_focus(&superscript, terms);
        let is_focus = match superscript.may_count() {
            true => signs == 2,
            false => signs > 0 && self.times == Times::One,
        };
        let above = match Relation::named(&superscript.text, within) {
            Some(relation) if self.relation == Relation::Any => {
                return Allowed { relation, ..self };
            }
            Some(relation) => Above::Relation(relation),
            None if is_focus => {
                let above = Some(Above::Focus(Name::new(&superscript.text)));
                return Allowed { times: Times::One, above, ..self };
            }
            None if superscript.may_count() && signs > 0 => Above::Count(superscript.text),
            None if superscript.may_count() => return self,
            None => Above::Label(superscript.text),
        };
        Allowed { above: Some(above), ..self }
    }

    /// How many of two signs say that `superscript` is a focus: a λ binds it, and the line is the small step.
    fn signs_of_a_focus(&self, superscript: &Superscript, [from, to]: [&Term; 2]) -> u8 {
        if !superscript.is_letter || !self.relation.has_small_steps() {
            return 0;
        }
        let flat = Flat::of(from);
        let Some(SmallStep { step, .. }) = small_step(&flat) else { return 0 };
        let letter = Name::new(&superscript.text);
        let is_bound = flat.named().any(|(at, name)| name == letter && flat.kind(at) == Kind::Abs);
        let is_taken = step.take(&flat, u32::MAX).is_ok_and(|term| term == *to);
        u8::from(is_bound) + u8::from(is_taken)
    }
}
