//! The claims of a document with their verdicts, to choose from.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::Overlay;
use crate::check::Verdict;
use crate::text::harmless;
use crate::tui::handlers::verdict_on;
use crate::tui::input::{Action, Motion, Pane, Reply};
use crate::tui::model::{Debugger, OpenClaim, OpenDocument, Services};
use crate::tui::widgets::{Canvas, Cursor, Hint, Role, place_in, take_bottom, take_top};

/// The rows for what is said of the claim under the cursor.
const DETAIL_ROWS: usize = 3;

pub(crate) struct ClaimList {
    document: Arc<OpenDocument>,
    cursor: Cursor,
}

impl ClaimList {
    /// The list of the document of `claim`, with the cursor on that.
    pub fn new(claim: OpenClaim) -> ClaimList {
        ClaimList { document: claim.document, cursor: Cursor::at(claim.index) }
    }

    fn selected(&self) -> OpenClaim {
        OpenClaim { document: Arc::clone(&self.document), index: self.cursor.selected }
    }
}

impl Overlay for ClaimList {
    fn act(&mut self, action: Action, services: &mut Services) -> Reply {
        let claim = self.selected();
        match action {
            Action::Fire if claim.judged().is_some_and(|own| own.checked().is_some()) => {
                services.open_claim(claim, false);
                return Reply::Close;
            }
            Action::Fire => services.say("Only a claim that has been checked can be opened."),
            Action::ExternalEditor => services.edit_claim(&claim),
            Action::Reload => _ = services.check_document_again(true),
            _ => {}
        }
        Reply::Done
    }

    fn follow_document(&mut self, new: &Arc<OpenDocument>) -> bool {
        *self = ClaimList::new(self.selected().followed_into(new));
        true
    }

    fn lets_quit(&self) -> bool {
        true
    }

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        Hint::all(&[
            (Down, "down"),
            (Up, "up"),
            (Fire, "open"),
            (ExternalEditor, "edit the line"),
            (Back, "close"),
            (Quit, "quit"),
        ])
    }

    fn navigate(&mut self, motion: Motion, _: Option<&Debugger>) {
        self.cursor.apply(motion, self.document.verdicts.claims.len());
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, _: Option<&Debugger>) {
        let (OpenDocument { document, verdicts, .. }, theme) = (&*self.document, canvas.theme);
        let (claims, name) = (
            &verdicts.claims,
            std::path::Path::new(&document.name).file_name().unwrap_or_default(),
        );
        let title = format!("The claims of {}", harmless(&name.to_string_lossy()));
        let place = if claims.is_empty() {
            String::new()
        } else {
            place_in(self.cursor.selected, claims.len())
        };
        let mut inside = canvas.popup(area, (area.width, area.height.into()), &title, &place);
        if claims.is_empty() {
            return canvas.remark(inside, "This document has no reduction that lambdar can find. It reads formulas and code, and passes over prose.", 3);
        }
        let summary =
            format!("{}; {} skipped", verdicts.summary(), verdicts.count(Verdict::Skipped));
        canvas.line(take_top(&mut inside, 1), Role::Text, summary);
        canvas.divider(take_top(&mut inside, 1), Vec::new());
        let mut detail = take_bottom(&mut inside, DETAIL_ROWS + 1);
        canvas.divider(take_top(&mut detail, 1), Vec::new());
        if let Some((role, text)) = claims.get(self.cursor.selected).map(verdict_on) {
            canvas.text(&mut detail, &[theme.span(role, text)], DETAIL_ROWS);
        }
        let digits = document.line_of(document.text.len()).to_string().len();
        canvas.list(inside, Pane::OVERLAY, &self.cursor, claims.len(), |index| {
            let (claim, verdict) = (&claims[index], claims[index].verdict());
            let (role, own) = match verdict {
                Verdict::Holds => (Role::Good, Role::Text),
                Verdict::Loose | Verdict::Undecided => (Role::Warning, Role::Text),
                Verdict::Wrong => (Role::Error, Role::Text),
                Verdict::Skipped => (Role::Dim, Role::Dim),
            };
            let line = theme.dim(format!(" line {:>digits$}  ", claim.lines.start()));
            vec![
                line,
                theme.span(role, format!("{:<10}", verdict.word())),
                theme.span(own, &claim.opening),
            ]
        });
    }
}
