//! Editing or pasting a term.

mod file_edit;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, DataCursor, TextArea, WrapMode};
use unicode_width::UnicodeWidthStr;

use super::text_field::{Completions, field_line, field_with};
use super::{Overlay, TypedText};
use crate::storage::Opened;
use crate::syntax::{NamedText, ParseOptions, Program, SyntaxError, unix_lines};
use crate::term::Position;
use crate::text::joined;
use crate::tui::handlers::{Launch, NewVersion, Revision, scope};
use crate::tui::input::{Action, Reply};
use crate::tui::model::{Debugger, Recall, Services};
use crate::tui::widgets::{Canvas, Hint, Role, Spans, take_bottom, wrap};

/// A longer text is no use in an editor this small.
const MAX_EDITED: usize = 50_000;
const ORIGIN: &str = "<editor>";

/// What a text in the editor is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// The source of the open session, perhaps edited.
    Source,
    /// The term at the current step.
    CurrentTerm,
    New,
}

/// The text that Ctrl-t brings in.
struct OtherText {
    kind: Kind,
    parse_options: ParseOptions,
    text: String,
}

pub(crate) struct Editor {
    field: TextArea<'static>,
    parse_options: ParseOptions,
    /// The names defined outside the text.
    names: Vec<String>,
    completions: Completions,
    recall: Recall,
    error: Option<SyntaxError>,
    kind: Kind,
    other: Option<OtherText>,
    /// The current term as it was offered.
    current_term: Option<String>,
    /// The source as it was when Ctrl-u cleared it.
    cleared_source: Option<String>,
    /// Whether the source has a file to be written to.
    has_file: bool,
    /// Why the last key, which is kept with it, has done nothing yet.
    warning: Option<(KeyCode, String)>,
}

impl Editor {
    fn new(parse_options: ParseOptions, text: &str, services: &Services) -> Editor {
        let definitions =
            Program::read(ORIGIN, "", &parse_options).map(|program| program.definitions);
        let mut editor = Editor {
            field: TextArea::default(),
            parse_options,
            names: definitions.unwrap_or_default().names().map(str::to_owned).collect(),
            completions: Completions::default(),
            recall: Recall::new(&services.entered, Action::Edit, text),
            error: None,
            kind: Kind::New,
            other: None,
            current_term: None,
            cleared_source: None,
            has_file: false,
            warning: None,
        };
        editor.set_text(text);
        editor
    }

    /// An editor that holds `text`, the start of a new term.
    pub fn with_text(text: &str, services: &Services, debugger: Option<&Debugger>) -> Editor {
        let mut editor = Editor::new(scope(services, debugger), "", services);
        editor.paste(text);
        editor
    }

    /// An editor on the source of `debugger` as it was typed, with its current term on offer.
    pub fn on_source(services: &Services, debugger: &Debugger) -> Editor {
        let (source, shown) = (&debugger.session.start.source, &debugger.shown);
        let typed = source.text.join("\n");
        let is_editable = shown.whole_flat().is_some_and(|flat| flat.len() < MAX_EDITED / 4);
        let current = is_editable.then(|| {
            shown.printer(Position::ROOT, Some(Position::ROOT)).hiding(None).showing(None).text()
        });
        let scope = scope(services, Some(debugger));
        if typed.len() >= MAX_EDITED {
            let editor = Editor::new(scope, current.as_deref().unwrap_or_default(), services);
            let mut why = "The source is too long to edit here, so this is a new term.".to_owned();
            if debugger.files.source.is_some() {
                let key = services.key_for(Action::ExternalEditor);
                why += &format!(" After Esc, {key} opens the file in your own editor.");
            }
            return Editor { current_term: current, warning: Some((KeyCode::Null, why)), ..editor };
        }
        let other = current.clone().map(|text| OtherText {
            kind: Kind::CurrentTerm,
            parse_options: scope,
            text,
        });
        let mut editor = Editor {
            other,
            current_term: current,
            kind: Kind::Source,
            has_file: debugger.files.source.is_some(),
            ..Editor::new(debugger.parse_options(), &typed, services)
        };
        if let Some(line) = debugger.source_line {
            editor.move_to(line, usize::MAX);
        }
        editor
    }

    /// Trades the text for the other one on offer, and tells whether there is one.
    fn offer_the_other(&mut self) -> bool {
        let Some(OtherText { kind, parse_options, text }) = self.other.take() else { return false };
        self.other = Some(OtherText {
            kind: std::mem::replace(&mut self.kind, kind),
            parse_options: std::mem::replace(&mut self.parse_options, parse_options),
            text: self.text(),
        });
        self.set_text(&text);
        true
    }

    /// Empties the field. What is typed next is a new term, and no version of the source.
    fn clear(&mut self) -> bool {
        if self.kind == Kind::Source {
            (self.kind, self.cleared_source) = (Kind::New, Some(self.text()));
        }
        self.field.clear()
    }

    /// Undoes a change. The last to go is the clearing of the source, which the field itself may have forgotten.
    fn undo(&mut self) -> bool {
        let (has_undone, text) = (self.field.undo(), self.text());
        let is_back =
            |source: &mut String| self.kind == Kind::New && (!has_undone || *source == text);
        if let Some(source) = self.cleared_source.take_if(is_back) {
            self.kind = Kind::Source;
            if !has_undone {
                self.set_text(&source);
            }
            return true;
        }
        has_undone
    }

    /// An empty editor with the definitions of `program`, a text with no term, in scope. With no
    /// `debugger`, they stay so for whatever is opened next.
    pub fn after(
        program: &Program,
        services: &mut Services,
        debugger: Option<&Debugger>,
    ) -> Editor {
        let mut parse_options = program.parse_options.clone();
        let names: Vec<&str> = program.definitions.own().map(|(name, _)| name).collect();
        let defined = if names.is_empty() { "nothing".into() } else { names.join(" ") };
        services.say(format!("There is no term yet: type one. Defined: {defined}"));
        parse_options.loaded.push(NamedText::new(&program.name, &program.parsed.text));
        if debugger.is_none() {
            services.settings.parse_options = parse_options.clone();
        }
        Editor::new(parse_options, "", services)
    }

    /// The editor with `text` in the place of what it holds.
    pub fn holding(mut self, text: &str) -> Editor {
        self.set_text(text);
        self
    }

    /// Opens the text, or else shows what is wrong with it.
    pub fn submit(&mut self, services: &mut Services, debugger: Option<&Debugger>) -> Reply {
        self.open(NewVersion::Typed, services, debugger)
    }

    fn open(
        &mut self,
        version: NewVersion,
        services: &mut Services,
        debugger: Option<&Debugger>,
    ) -> Reply {
        services.entered.add(Action::Edit, self.text());
        let old = debugger.filter(|_| self.kind == Kind::Source);
        let (name, text) = old.map_or((ORIGIN, self.text()), |old| self.as_next_version(old));
        let program = match Program::read(name, &text, &self.parse_options) {
            Ok(program) => program,
            Err(error) => {
                self.move_to(error.line(), error.column());
                self.error = Some(error);
                return Reply::Done;
            }
        };
        match old.filter(|_| self.has_file || !program.parsed.terms.is_empty()) {
            Some(old) => match Revision::of(old).leading_to(program) {
                Ok(revised) => services.revise(revised, version),
                Err(_) => {
                    let why = "The text has no term to run. Add one on a line of its own.";
                    return self.warn(KeyCode::Null, why.into());
                }
            },
            None => {
                let strategy = debugger.map(|debugger| debugger.session.strategy);
                let launch = Launch::new(Opened::Program(Box::new(program)));
                services.launch(Launch { typed: true, strategy, ..launch });
            }
        }
        Reply::Close
    }

    /// Shows `text` in answer to `key`.
    fn warn(&mut self, key: KeyCode, text: String) -> Reply {
        self.warning = Some((key, text));
        Reply::Done
    }

    /// Puts the cursor at a `line` and a `column`, both counted from 1.
    fn move_to(&mut self, line: usize, column: usize) {
        let at = |count: usize| u16::try_from(count - 1).unwrap_or(u16::MAX);
        self.field.move_cursor(CursorMove::Jump(at(line), at(column)));
    }

    fn text(&self) -> String {
        self.field.lines().join("\n")
    }

    fn set_text(&mut self, text: &str) {
        self.field = field_with(text);
        self.field.set_wrap_mode(WrapMode::WordOrGlyph);
        self.field.set_line_number_style(Style::new().dim());
    }

    fn complete(&mut self, by: isize) {
        if self.completions.current.is_none() {
            let DataCursor(row, column) = self.field.cursor();
            let before: String = self.field.lines()[row].chars().take(column).collect();
            let ends_word = |c: char| c == 'λ' || !(c.is_alphanumeric() || c == '_');
            let typed = before.rsplit(ends_word).next().unwrap_or_default();
            let own = self.field.lines().iter().filter_map(|line| {
                line.split_once('=')?.0.split_whitespace().find(|&word| word != "let")
            });
            self.completions =
                Completions::new(typed, own.chain(self.names.iter().map(String::as_str)));
        }
        self.completions.advance(&mut self.field, by);
    }

    fn report(&self, canvas: &Canvas<'_>, room: u16) -> Vec<Spans> {
        let theme = canvas.theme;
        let text = |role, text: &str| wrap(&[theme.span(role, text)], room.into(), 2);
        if let Some((_, warning)) = &self.warning {
            return text(Role::Warning, warning);
        }
        match &self.error {
            Some(error) => {
                let [before, fault, after] = error.excerpt();
                let marks =
                    format!("{}{}", " ".repeat(before.width()), "^".repeat(fault.width().max(1)));
                let excerpt =
                    vec![theme.dim(before), theme.span(Role::Error, fault), theme.dim(after)];
                let (line, column, cause) = (error.line(), error.column(), error.message());
                let mut lines =
                    text(Role::Error, &format!("line {line}, column {column}: {cause}"));
                lines.extend([excerpt, vec![theme.span(Role::Error, marks)]]);
                lines.extend(text(Role::Text, error.help().unwrap_or_default()));
                lines
            }
            None if self.completions.candidates.len() > 1 => {
                self.completions.lines(canvas, room, 3)
            }
            None => text(
                Role::Dim,
                "\\x.t or λx.t    t u    t[x/u]    t[x//λy.u]    name = t    I K S Y 0 1 2",
            ),
        }
    }
}

impl Overlay for Editor {
    fn hints(&self) -> Vec<Hint> {
        let other = self.other.as_ref().map(|other| match other.kind {
            Kind::Source => Hint::Fixed("Ctrl-t", "source"),
            Kind::CurrentTerm => Hint::Fixed("Ctrl-t", "current term"),
            Kind::New => Hint::Fixed("Ctrl-t", "new term"),
        });
        let is_in_file = self.is_in_file();
        let keys = [
            (is_in_file, "Ctrl-s", "write"),
            (true, "Ctrl-j", "new line"),
            (!is_in_file, "Ctrl-u", "clear"),
            (true, "Tab", "complete"),
            (!is_in_file, "Up", "earlier"),
            (true, "Enter", if is_in_file { "run" } else { "open" }),
            (true, "Esc", "cancel"),
        ];
        let own = keys.into_iter().filter(|key| key.0).map(|(_, key, what)| Hint::Fixed(key, what));
        other.into_iter().chain(own).collect()
    }

    fn typed_texts(&self, debugger: Option<&Debugger>) -> Vec<TypedText> {
        let other = self.other.as_ref().map(|other| (other.kind, other.text.clone()));
        let is_typed = |(kind, text): &(Kind, String)| {
            *kind != Kind::Source
                && !text.trim().is_empty()
                && Some(text) != self.current_term.as_ref()
        };
        let terms = [(self.kind, self.text())].into_iter().chain(other).filter(is_typed);
        let source = debugger.and_then(|old| self.edited_source(old));
        let source = source.map(|text| TypedText { text, is_source: true });
        source
            .into_iter()
            .chain(terms.map(|(_, text)| TypedText { text, is_source: false }))
            .collect()
    }

    fn reads_text(&self) -> bool {
        true
    }

    fn paste(&mut self, text: &str) -> bool {
        let text = unix_lines(text);
        self.field.insert_str(joined(text.split('\n').map(field_line), "\n"));
        (self.error, self.warning, self.completions) = Default::default();
        true
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: Option<&Debugger>) {
        let width = area.width.clamp(80, 104) - 4;
        let report = self.report(canvas, width.min(area.width).saturating_sub(4));
        let rows_of = |line: &String| 1 + line.len().min(2000) / usize::from(width - 8);
        let rows: usize = self.field.lines().iter().take(40).map(rows_of).sum();
        let own = debugger.filter(|_| self.is_in_file());
        let title = own.map_or("the term".into(), |own| own.session.start.source.title());
        let size = (width, rows.clamp(3, 40) + report.len() + 3);
        let mut inside = canvas.popup(area, size, &format!("Edit {title}"), "");
        let mut below = take_bottom(&mut inside, report.len());
        canvas.divider(take_bottom(&mut inside, 1), Vec::new());
        canvas.lines(&mut below, report);
        if !inside.is_empty() {
            self.field.render(inside, canvas.buffer);
        }
    }

    fn key(
        &mut self,
        key: KeyEvent,
        services: &mut Services,
        debugger: Option<&Debugger>,
    ) -> Reply {
        let control = key.modifiers == KeyModifiers::CONTROL;
        let before = self.field.cursor();
        let is_confirmed = self.warning.take().is_some_and(|(warned, _)| warned == key.code);
        let leaves =
            key.code == KeyCode::Esc || key.code == KeyCode::Enter && key.modifiers.is_empty();
        // A file's editor recalls no earlier text, so leaving it loses the edit.
        if let Some(old) = debugger.filter(|_| leaves && !is_confirmed)
            && let Some(doubt) = self.doubt_about_leaving(key.code, old)
        {
            return self.warn(key.code, doubt);
        }
        let changed = match key.code {
            KeyCode::Esc => {
                services.entered.add(Action::Edit, self.text());
                return Reply::Close;
            }
            KeyCode::Enter if key.modifiers.is_empty() => return self.submit(services, debugger),
            KeyCode::Char('t') if control => self.offer_the_other(),
            KeyCode::Char('j') if control => self.field.insert_str("\n"),
            KeyCode::Char('s') if control => return self.write(is_confirmed, services, debugger),
            KeyCode::Char('u') if control => self.clear(),
            KeyCode::Char('_' | '7' | '/') if control => self.undo(),
            KeyCode::Tab | KeyCode::BackTab => {
                self.complete(if key.code == KeyCode::Tab { 1 } else { -1 });
                true
            }
            _ => self.field.input(key),
        };
        // In a file, running into the first line must not trade the text for another.
        if matches!(key.code, KeyCode::Up | KeyCode::Down)
            && self.field.cursor() == before
            && !self.is_in_file()
            && let Some(text) = self.recall.turn(key.code == KeyCode::Up, self.text())
        {
            self.set_text(&text);
        }
        if !matches!(key.code, KeyCode::Tab | KeyCode::BackTab) {
            self.completions = Completions::default();
        }
        self.error.take_if(|_| changed);
        Reply::Done
    }
}
