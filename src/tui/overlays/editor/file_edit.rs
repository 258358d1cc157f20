//! An edit of the open session's source: writing it to its file, and not dropping it unasked.

use crossterm::event::KeyCode;

use super::{Editor, Kind, ORIGIN, OtherText};
use crate::tui::handlers::NewVersion;
use crate::tui::input::{Action, Reply};
use crate::tui::model::{Debugger, Services};
use crate::tui::overlays::text_field::without_stand_ins;

impl Editor {
    /// The name and the text of the source of `old`, as it has been edited.
    pub(super) fn as_next_version<'d>(&self, old: &'d Debugger) -> (&'d str, String) {
        let source = &old.session.start.source;
        let text = without_stand_ins(&source.text.join("\n"), &self.text());
        (if old.files.source.is_some() { &source.name } else { ORIGIN }, text)
    }

    /// Whether the text is that of a file, which it can be written to.
    pub(super) fn is_in_file(&self) -> bool {
        self.has_file && self.kind == Kind::Source
    }

    /// The source of `old`, on show or not, if it has been edited.
    pub(super) fn edited_source(&self, old: &Debugger) -> Option<String> {
        let text = match &self.other {
            _ if self.kind == Kind::Source => self.text(),
            Some(OtherText { kind: Kind::Source, text, .. }) => text.clone(),
            _ => self.cleared_source.clone()?,
        };
        let original = old.session.start.source.text.join("\n");
        Some(without_stand_ins(&original, &text)).filter(|edited| *edited != original)
    }

    /// What to say before `key`, which is Esc or Enter, drops an edit of the file of `old`.
    pub(super) fn doubt_about_leaving(&self, key: KeyCode, old: &Debugger) -> Option<String> {
        let way_out = match (self.kind, key) {
            (Kind::Source, KeyCode::Enter) => return None,
            (Kind::Source, _) => "Enter runs it, and Ctrl-s writes it",
            (Kind::CurrentTerm, _) => "Ctrl-t goes back to it",
            (Kind::New, _) => "Ctrl-_ undoes until it is back",
        };
        self.has_file.then(|| self.edited_source(old))??;
        let key = if key == KeyCode::Enter { "Enter" } else { "Esc" };
        Some(format!(
            "{key} again drops your edit of {}. {way_out}.",
            old.session.start.source.title()
        ))
    }

    /// Writes the text to the file of `debugger`, or says why not. It `is_confirmed` by a second Ctrl-s.
    pub(super) fn write(
        &mut self,
        is_confirmed: bool,
        services: &mut Services,
        debugger: Option<&Debugger>,
    ) -> Reply {
        let with_file = debugger.filter(|debugger| debugger.files.source.is_some());
        let file = with_file.map(|debugger| debugger.session.start.source.title());
        let [own_editor, save] =
            [Action::ExternalEditor, Action::Save].map(|action| services.key_for(action));
        let why_not = match (file, self.kind) {
            (None, _) => format!(
                "This text has no file. Enter opens it, and {save} then saves it with its session."
            ),
            (Some(file), _) if !self.has_file => format!(
                "This is not the text of {file}. Outside this editor, {own_editor} opens that in your own."
            ),
            (Some(file), Kind::CurrentTerm) => {
                format!("This is the current term. Ctrl-t goes back to the text of {file}.")
            }
            (Some(file), Kind::New) if !is_confirmed => {
                format!("You have cleared the text. Ctrl-s again replaces all of {file} with this.")
            }
            (Some(_), Kind::New | Kind::Source) => {
                self.kind = Kind::Source;
                return self.open(NewVersion::TypedToWrite, services, debugger);
            }
        };
        self.warn(KeyCode::Char('s'), why_not)
    }
}
