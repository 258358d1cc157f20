//! Remarks on how a text was read. They are for where it may not say what was meant.

use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use super::resolve::{Doubt, Resolved};
use super::tree::TokenId;
use crate::term::Name;
use crate::text::{near_miss, quoted};

/// Past this many, notes would bury the result.
const MAX_NOTES: usize = 20;

/// What kind of thing a note says, the most pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum NoteKind {
    /// The text may well have a mistake.
    Warning,
    /// The text could be read in two ways, and was read in this one.
    Reading,
    /// A definition is recursive. The debugger shows that in the Source.
    Recursion,
}

/// A remark on how a text was read.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Note {
    pub kind: NoteKind,
    pub text: String,
}

#[derive(Default)]
pub(super) struct Notes {
    /// The line of the item being read.
    pub line: usize,
    lines: Vec<(usize, Note)>,
    /// The free names so far, and those taken from the prelude, with the line of each first use.
    free: FxHashMap<Name, usize>,
    from_prelude: FxHashMap<Name, usize>,
    /// Whether there is a note already that two kinds of numeral are in use.
    has_mixed_numerals: bool,
}

/// `name`, quoted for a note.
pub(super) fn shown(name: Name) -> String {
    quoted(&name.to_string())
}

impl Notes {
    /// Adds a warning about the item being read.
    pub fn add(&mut self, text: String) {
        self.add_at(self.line, NoteKind::Warning, text);
    }

    pub fn add_at(&mut self, line: usize, kind: NoteKind, text: String) {
        if !self.is_full(kind) {
            self.lines.push((line, Note { kind, text }));
        }
    }

    /// Whether there is no room for more notes of this `kind`. Lesser ones never crowd out a warning.
    pub fn is_full(&self, kind: NoteKind) -> bool {
        self.lines.iter().filter(|(_, note)| note.kind <= kind).count() >= MAX_NOTES
    }

    /// The notes, warnings first, with their lines if the text has `several`.
    pub fn finish(mut self, several: bool) -> Vec<Note> {
        self.lines.dedup();
        self.lines.sort_by_key(|(_, note)| note.kind);
        let placed = |(line, note): (usize, Note)| {
            if several {
                Note { text: format!("line {line}: {}", note.text), ..note }
            } else {
                note
            }
        };
        self.lines.into_iter().take(MAX_NOTES).map(placed).collect()
    }

    /// Takes in the names that an item uses without binding them. `line_of` gives the line of a token.
    pub fn names(
        &mut self,
        resolved: &Resolved,
        definitions: &Definitions,
        line_of: impl Fn(TokenId) -> usize,
    ) {
        if let (Some(used), Some(own), false) =
            (resolved.numeral, definitions.other_numeral(), self.has_mixed_numerals)
        {
            self.has_mixed_numerals = true;
            self.add(format!(
                "{} is still a Church numeral, although {} is defined otherwise; define it too",
                shown(used),
                quoted(own)
            ));
        }
        for &(name, _) in &resolved.from_prelude {
            self.from_prelude.entry(name).or_insert(self.line);
        }
        for &(name, token) in &resolved.free {
            if self.free.contains_key(&name) {
                continue;
            }
            self.free.insert(name, line_of(token));
            // Short names are near everything, and a text with hundreds of free names means them.
            if name.stem().chars().count() < 3 || self.free.len() > 200 {
                continue;
            }
            let word = name.to_string();
            let given =
                resolved.given_names.iter().map(String::as_str).filter(|&other| other != word);
            if let Some(meant) = near_miss(&word, definitions.names().chain(given)) {
                self.add_at(
                    line_of(token),
                    NoteKind::Warning,
                    format!("{} is a free variable; did you mean {}?", shown(name), quoted(meant)),
                );
            }
        }
    }

    pub fn doubt(&mut self, line: usize, doubt: Doubt) {
        let note = match doubt {
            Doubt::Shadows(name, false) => format!(
                "in its own value, {} is the earlier one; `let rec` or --let recursive makes it this one",
                shown(name)
            ),
            Doubt::Shadows(name, true) => format!(
                "{} refers to itself, so it is defined through Y; with --let plain it would use the prelude's",
                shown(name)
            ),
            Doubt::CutBackwards(variable, argument) => format!(
                "{} binds {}, which does not occur; to put it in the place of {}, write {}",
                quoted(&format!("[{variable}/{argument}]")),
                shown(variable),
                shown(argument),
                quoted(&format!("[{argument}/{variable}]"))
            ),
            Doubt::LooseSubscript(letter, digits) => format!(
                "read {} as two variables; for a subscript, write {}",
                quoted(&format!("{letter} {digits}")),
                quoted(&format!("{letter}{digits}"))
            ),
            Doubt::Operator(name) => format!(
                "read {} as one free variable; there are no operators, but the prelude has SUB and PRED",
                shown(name)
            ),
            Doubt::LetAfterUse(name, what) => {
                format!("{} is bound only here, so further up it is {what}", shown(name))
            }
        };
        self.add_at(line, NoteKind::Warning, note);
    }

    /// Takes in a definition, which `needs_y` if it is recursive and nothing else has said so.
    pub fn definition(&mut self, name: Name, needs_y: bool) {
        if needs_y {
            self.add_at(
                self.line,
                NoteKind::Recursion,
                format!("{} refers to itself, so it is defined through Y", shown(name)),
            );
        }
        let earlier = [
            (self.free.remove(&name), "a free variable"),
            (self.from_prelude.remove(&name), "the prelude's"),
        ];
        for (used, what) in earlier {
            if let Some(used) = used.filter(|&used| used < self.line) {
                self.add(format!(
                    "{} is defined only here, so it is {what} on line {used}",
                    shown(name)
                ));
            }
        }
    }
}
