//! Remarks on how a text was read. They are for where it may not say what was meant.

use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use super::resolve::{Doubt, Resolved};
use crate::term::Name;
use crate::text::{near_miss, quoted};

/// Past this many, notes would bury the result.
const MAX_NOTES: usize = 20;

#[derive(Default)]
pub(super) struct Notes {
    /// The line of the item being read.
    pub line: usize,
    lines: Vec<(usize, String)>,
    /// The free names so far, and those taken from the prelude, with the line of each first use.
    free: FxHashMap<Name, usize>,
    from_prelude: FxHashMap<Name, usize>,
}

fn shown(name: Name) -> String {
    quoted(&name.to_string())
}

impl Notes {
    pub fn add(&mut self, note: String) {
        self.add_at(self.line, note);
    }

    pub fn add_at(&mut self, line: usize, note: String) {
        if !self.is_full() {
            self.lines.push((line, note));
        }
    }

    pub fn is_full(&self) -> bool {
        self.lines.len() == MAX_NOTES
    }

    /// The notes, with their lines if the text has `several`.
    pub fn finish(self, several: bool) -> Vec<String> {
        let placed = |(line, note)| if several { format!("line {line}: {note}") } else { note };
        self.lines.into_iter().map(placed).collect()
    }

    /// Takes in the names that an item uses without binding them.
    pub fn names(&mut self, resolved: &Resolved, definitions: &Definitions) {
        for &(name, _) in &resolved.from_prelude {
            self.from_prelude.entry(name).or_insert(self.line);
        }
        for &name in &resolved.free {
            if self.free.contains_key(&name) {
                continue;
            }
            self.free.insert(name, self.line);
            // Short names are near everything, and a text with hundreds of free names means them.
            if name.stem().chars().count() < 3 || self.free.len() > 200 {
                continue;
            }
            let word = name.to_string();
            let lets = resolved.let_names.iter().map(String::as_str).filter(|&other| other != word);
            if let Some(meant) = near_miss(&word, definitions.names().chain(lets)) {
                self.add(format!(
                    "{} is a free variable; did you mean {}?",
                    shown(name),
                    quoted(meant)
                ));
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
            Doubt::LetAfterUse(name, what) => {
                format!("{} is bound only here, so further up it is {what}", shown(name))
            }
        };
        self.add_at(line, note);
    }

    /// Takes in a definition, which `needs_y` if it is recursive and nothing else has said so.
    pub fn definition(&mut self, name: Name, needs_y: bool) {
        if needs_y {
            self.add(format!("{} refers to itself, so it is defined through Y", shown(name)));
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
