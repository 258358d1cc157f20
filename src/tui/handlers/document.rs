//! Documents: listing their claims, opening one, and following the file when it is saved.

use std::sync::Arc;

use super::open::Arrival;
use crate::budget::{Budget, GivenUp};
use crate::check::{Checker, DEFAULT_FUEL, Demands, Judged, Outcome, Verdict};
use crate::machine::Control;
use crate::rewrite::Strategy;
use crate::session::{Session, Source, Start};
use crate::storage::{Input, InputError, LineChanges, OwnFile, is_stream};
use crate::syntax::Document;
use crate::text::counted;
use crate::tui::input::Action;
use crate::tui::model::{
    ActionContext, FollowUp, OpenClaim, OpenDocument, Request, Services, SessionFiles,
};
use crate::tui::widgets::Role;

/// `document` with its verdicts, unless the user has stopped that. A loose line counts as holding, so that
/// a session goes on to the line that is wrong.
fn checked(
    document: Document,
    file: Option<OwnFile>,
    strategy: Option<Strategy>,
    budget: &Budget,
    control: &Control,
) -> Option<Arc<OpenDocument>> {
    let demands = Demands { strategy, accepts_loose: true, ..Demands::default() };
    let mut verdicts = Checker { demands, ..Checker::new(DEFAULT_FUEL, budget, control) }
        .check_document(&document);
    verdicts.claims.sort_by_key(|claim| claim.verdict() == Verdict::Skipped);
    (!control.is_stopped()).then(|| Arc::new(OpenDocument { document, verdicts, file }))
}

/// What there is to say of `claim`, and in which style.
pub(crate) fn verdict_on(claim: &Judged) -> (Role, String) {
    match (&claim.outcome, claim.gravest()) {
        (Outcome::Skipped(_, reason), _) => (Role::Dim, format!("This is skipped: {reason}.")),
        (Outcome::Checked(_), Some(finding)) if finding.is_loose() => {
            (Role::Warning, format!("Line {} is loose: {}.", finding.line, finding.title()))
        }
        (Outcome::Checked(_), Some(finding)) if finding.is_decided() => {
            (Role::Error, format!("Line {} is wrong: {}.", finding.line, finding.in_full()))
        }
        (Outcome::Checked(_), Some(finding)) => {
            (Role::Warning, format!("Line {} is {}.", finding.line, finding.in_full()))
        }
        (Outcome::Checked(own), None) => {
            let steps = (own.checked.steps > 0)
                .then(|| format!(", by {}", counted(own.checked.steps, "step")));
            let remark =
                own.checked.placed_remarks().first().map(|remark| format!(", but {remark}"));
            (
                Role::Good,
                format!("This holds{}{}.", steps.unwrap_or_default(), remark.unwrap_or_default()),
            )
        }
    }
}

impl OpenClaim {
    /// The claim of `new` that takes the place of this one, where `new` is a later version of the document.
    pub fn followed_into(&self, new: &Arc<OpenDocument>) -> OpenClaim {
        let [old_lines, new_lines] =
            [&self.document, new].map(|own| Source::lines(&own.document.text));
        let changes = LineChanges::between(&old_lines, &new_lines);
        let start = self.judged().map_or(1, |claim| *claim.lines.start());
        // A line that was rewritten is as far below the nearest line that was kept as it was before.
        let moved = |line: usize| Some(changes.line_after(line)? + (start - line));
        let line = (1..=start).rev().find_map(moved).unwrap_or(start);
        let opening = self.judged().map(|claim| &claim.opening);
        let distance =
            |claim: &Judged| (claim.lines.start().abs_diff(line), Some(&claim.opening) != opening);
        let nearest =
            new.verdicts.claims.iter().enumerate().min_by_key(|(_, claim)| distance(claim));
        OpenClaim { document: Arc::clone(new), index: nearest.map_or(0, |(index, _)| index) }
    }
}

impl Services {
    /// Checks `document`, which was read from `file`, and lists its claims.
    pub fn open_document(&mut self, document: Document, file: Option<OwnFile>) {
        let (strategy, budget) = (self.settings.forced_strategy, self.settings.budget.clone());
        let file = file.filter(|own| own.path.is_file());
        file.iter()
            .map(|own| &own.path)
            .chain(&document.included)
            .for_each(|path| self.settings.inputs.add_file(path));
        let work = move |control: &Control| checked(document, file, strategy, &budget, control);
        self.work("checking", u64::MAX, work, |services, document| {
            let Some(document) = document else { return services.given_up(GivenUp::Cancelled) };
            let is_wrong = |claim: &Judged| claim.verdict() == Verdict::Wrong;
            let index = document.verdicts.claims.iter().position(is_wrong).unwrap_or(0);
            services.list_claims(OpenClaim { document, index });
        });
    }

    /// Lists the claims of a document, with the cursor on `claim`.
    pub fn list_claims(&mut self, claim: OpenClaim) {
        self.follow_document(Some(Arc::clone(&claim.document)));
        self.follow_ups.push_back(FollowUp::ListClaims(claim));
    }

    /// Opens `claim` as a session: a wrong one at the last step that holds, and any other at its start.
    /// If it `is_new_version` of the open session's claim, the layout stays.
    pub fn open_claim(&mut self, claim: OpenClaim, is_new_version: bool) {
        let Some((judged, own)) =
            claim.judged().and_then(|judged| Some((judged, judged.checked()?)))
        else {
            return;
        };
        let (program, failing) = (&own.reading.program, own.failing_term().map(|(_, index)| index));
        let strategy = self.settings.forced_strategy.or(own.strategy());
        let strategy = strategy
            .unwrap_or_else(|| self.settings.strategy_for(&program.definitions.sources, None));
        // Where the steps so far are none that a history can take, the session starts just before the wrong line.
        let first =
            failing.filter(|_| own.checked.why_unrecorded().is_some()).map_or(0, |index| index - 1);
        let moves = if first == 0 { own.checked.moves.clone() } else { Vec::new() };
        let (start, budget, replay) = (
            Start::of(program, first),
            self.settings.budget.clone(),
            failing.is_none() && !moves.is_empty(),
        );
        let (role, mut text) = verdict_on(judged);
        if let Some(why) = own.checked.why_unrecorded().filter(|_| failing.is_none()) {
            text += &format!(" The history stops {why}.");
        }
        self.message = Some((role, text));
        let news = if is_new_version { claim.document.summary() } else { String::new() };
        let files = SessionFiles { claim: Some(claim), ..SessionFiles::default() };
        let session = move |control: &Control| {
            let mut session = Session::new(start, strategy, budget);
            session.record_moves(&moves, control);
            session
        };
        self.install(
            session,
            u64::MAX,
            Arrival {
                files,
                replay,
                news,
                revises: is_new_version.then(Vec::new),
                ..Arrival::default()
            },
        );
    }

    /// Has the loop open the document of `claim` in the user's own editor, at the line to mend.
    pub fn edit_claim(&mut self, claim: &OpenClaim) {
        self.return_to_folder();
        match &claim.document.file {
            Some(file) => self
                .requests
                .push(Request::Edit(file.path.clone(), claim.document.line_to_edit(claim.index))),
            None => self.warn("This document was not read from a file, so there is none to edit."),
        }
    }

    /// Checks the document again if its file has changed, or if that `is_asked` for. Tells whether it does.
    pub fn check_document_again(&mut self, is_asked: bool) -> bool {
        self.return_to_folder();
        let Some(old) = self.document.clone() else { return false };
        let file = old
            .file
            .as_ref()
            .filter(|file| (is_asked || file.has_changed()) && !is_stream(&file.path));
        let Some(path) = file.map(|file| file.path.clone()) else { return false };
        // An editor may have put another file in its place.
        self.follow_document(Some(Arc::clone(&old)));
        let (options, strategy, budget) = (
            self.settings.parse_options.clone(),
            self.settings.forced_strategy,
            self.settings.budget.clone(),
        );
        let work = move |control: &Control| {
            let input = Input::file(&path)?;
            let document = input.document(old.document.format, Some(&path), &options)?;
            Ok::<_, InputError>(checked(
                document,
                Some(OwnFile { path, digest: input.digest }),
                strategy,
                &budget,
                control,
            ))
        };
        self.work("checking", u64::MAX, work, |services, new| match new {
            Ok(Some(new)) => services.follow_ups.push_back(FollowUp::NewVerdicts(new)),
            Ok(None) => services.given_up(GivenUp::Cancelled),
            Err(error) => services.fail(format!("Not checked again: {error}.")),
        });
        true
    }
}

impl OpenDocument {
    /// A sentence on the verdicts, for when they have been found anew.
    pub fn summary(&self) -> String {
        format!("Checked {} again: {}.", self.document.name, self.verdicts.summary())
    }
}

impl ActionContext<'_> {
    /// Follows the session's claim into `new`, if that is a later version of its document, and tells whether it is.
    /// The session stays as it is unless its claim has changed.
    pub fn follow_claim(&mut self, new: &Arc<OpenDocument>) -> bool {
        let Some(old) = self
            .debugger
            .files
            .claim
            .as_ref()
            .filter(|old| old.document.document.name == new.document.name)
        else {
            return false;
        };
        let next = old.followed_into(new);
        let text = |claim: &OpenClaim| {
            Some(claim.judged()?.checked()?.reading.program.parsed.text.clone())
        };
        match text(&next) {
            Some(own) if Some(&own) != text(old).as_ref() => self.services.open_claim(next, true),
            own => {
                let lost = next
                    .judged()
                    .filter(|_| own.is_none())
                    .map(|claim| format!(" {}", verdict_on(claim).1));
                let key = self.services.key_for(Action::Back);
                self.services.say(format!(
                    "{}{} {key} lists the claims.",
                    new.summary(),
                    lost.unwrap_or_default()
                ));
                self.debugger.files.claim = Some(next);
            }
        }
        true
    }
}
