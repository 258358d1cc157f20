//! Edit and run again: a new version of the source, from its file or from the editor.

use std::cell::LazyCell;
use std::sync::Arc;

use super::open::Arrival;
use crate::rewrite::Strategy;
use crate::session::{Breakpoint, Condition, Source};
use crate::storage::LineChanges;
use crate::syntax::Program;
use crate::text::counted;
use crate::tui::input::Action;
use crate::tui::model::{Debugger, Services, SessionFiles, SourceFile};

/// Where a new version of the source comes from.
#[derive(PartialEq, Eq)]
pub(crate) enum NewVersion {
    Typed,
    /// It was typed, and goes to its file at once.
    TypedToWrite,
    /// It was read from files, which the `news` names.
    Read {
        news: String,
    },
}

/// What a session hands on to the one for a new version of its source.
pub(crate) struct Revision {
    pub(super) old: Source,
    strategy: Strategy,
    breakpoints: Vec<Breakpoint>,
    pub(super) file: Option<SourceFile>,
}

/// A new version of the source, ready to be opened.
pub(crate) struct Revised {
    pub(super) program: Program,
    /// The index of its term that takes the place of the old one.
    index: usize,
    has_other_text: bool,
    /// The breakpoints that are left, at their new lines.
    breakpoints: Vec<Breakpoint>,
    revision: Revision,
}

impl Revision {
    pub fn of(debugger: &Debugger) -> Revision {
        let Debugger { session, files, .. } = debugger;
        let (old, breakpoints) = (session.start.source.clone(), session.breakpoints.clone());
        Revision { old, strategy: session.strategy, breakpoints, file: files.source.clone() }
    }

    /// Follows the old version to `program`, or else says that this has no term.
    pub fn leading_to(self, program: Program) -> Result<Revised, String> {
        let last =
            program.parsed.terms.len().checked_sub(1).ok_or_else(|| program.lacks_a_term())?;
        let index = self.old.index.min(last);
        let text = Source::of(&program, index).text;
        let (breakpoints, has_other_text) = (self.breakpoints_in(&text), text != self.old.text);
        Ok(Revised { program, index, has_other_text, breakpoints, revision: self })
    }

    /// The breakpoints, with those on lines moved to where their lines are in `new`.
    fn breakpoints_in(&self, new: &[String]) -> Vec<Breakpoint> {
        let changes = LazyCell::new(|| LineChanges::between(&self.old.text, new));
        let moved = |Breakpoint { condition, enabled }: &Breakpoint| {
            let line = condition.line().map(|line| changes.line_after(line));
            let condition = match (condition, line) {
                (_, None) => condition.clone(),
                (Condition::If(_, test), Some(line)) => {
                    Condition::If(Box::new(Condition::Line(line?)), test.clone())
                }
                (_, Some(line)) => Condition::Line(line?),
            };
            Some(Breakpoint { condition, enabled: *enabled })
        };
        self.breakpoints.iter().filter_map(moved).collect()
    }
}

impl Services {
    /// Opens the next version of a source.
    pub fn revise(&mut self, revised: Revised, version: NewVersion) {
        let Revised { program, index, has_other_text, breakpoints, revision } = revised;
        let is_typed = !matches!(version, NewVersion::Read { .. });
        let is_edited = is_typed && has_other_text;
        let source =
            revision.file.map(|file| SourceFile { is_mended: file.is_mended || is_edited, ..file });
        let mut news = match (&version, &source) {
            (NewVersion::Read { news }, _) => news.clone(),
            (NewVersion::Typed, Some(SourceFile { is_mended: true, file, .. })) => {
                format!("{} writes this to {}.", self.key_for(Action::Write), file.path.display())
            }
            _ => String::new(),
        };
        let lost = revision.breakpoints.len() - breakpoints.len();
        if lost > 0 {
            news += &format!(" {} went with deleted lines.", counted(lost, "breakpoint"));
        }
        let autosave = is_typed.then(|| self.autosaver.folder.new_path());
        let arrival = Arrival {
            files: SessionFiles { autosave, source, ..SessionFiles::default() },
            revises: Some(breakpoints),
            news: news.trim_start().into(),
            is_edit: is_edited,
            replay: false,
        };
        self.message = None;
        if version == NewVersion::TypedToWrite {
            self.then(Action::Write, None);
        }
        self.open_program(&Arc::new(program), index, revision.strategy, arrival);
    }
}
