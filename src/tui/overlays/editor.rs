//! Editing or pasting a term.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, DataCursor, TextArea, WrapMode};
use unicode_width::UnicodeWidthStr;

use super::Overlay;
use super::text_field::{Completions, field_line, field_with, without_stand_ins};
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
const CURRENT_TERM: &str = "current term";
const ORIGIN: &str = "<editor>";

pub(crate) struct Editor {
    field: TextArea<'static>,
    parse_options: ParseOptions,
    /// The names defined outside the text.
    names: Vec<String>,
    completions: Completions,
    recall: Recall,
    error: Option<SyntaxError>,
    /// The other text on offer: what it is, how it is read, and the text.
    other: Option<(&'static str, ParseOptions, String)>,
    /// Whether the text is the source of the open session, perhaps mended, and not a new one.
    is_source: bool,
    /// Whether that source has a file to be written to.
    has_file: bool,
    /// Whether the last key was an Esc that would have dropped an edit.
    is_leaving: bool,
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
            other: None,
            is_source: false,
            has_file: false,
            is_leaving: false,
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
            return Editor::new(scope, &current.unwrap_or_default(), services);
        }
        let other = current.map(|current| (CURRENT_TERM, scope, current));
        let mut editor = Editor {
            other,
            is_source: true,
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
        let Some((what, parse_options, text)) = self.other.take() else { return false };
        let parse_options = std::mem::replace(&mut self.parse_options, parse_options);
        let offered = if what == CURRENT_TERM { "source" } else { CURRENT_TERM };
        self.other = Some((offered, parse_options, self.text()));
        self.set_text(&text);
        self.is_source = what != CURRENT_TERM;
        true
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
        parse_options.loaded.push(NamedText::new(&program.name, &program.document.text));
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
        let old = debugger.filter(|_| self.is_source);
        let (name, text) = old.map_or((ORIGIN, self.text()), |old| self.as_next_version(old));
        let program = match Program::read(name, &text, &self.parse_options) {
            Ok(program) => program,
            Err(error) => {
                self.move_to(error.line(), error.column());
                self.error = Some(error);
                return Reply::Done;
            }
        };
        match old.filter(|_| self.has_file || !program.document.terms.is_empty()) {
            Some(old) => match Revision::of(old).leading_to(program) {
                Ok(revised) => services.revise(revised, version),
                Err(_) => {
                    services.warn("The text has no term to run. Add one on a line of its own.");
                    return Reply::Done;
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

    /// The name and the text of the source of `old`, as it has been edited.
    fn as_next_version<'d>(&self, old: &'d Debugger) -> (&'d str, String) {
        let source = &old.session.start.source;
        let text = without_stand_ins(&source.text.join("\n"), &self.text());
        (if old.files.source.is_some() { &source.name } else { ORIGIN }, text)
    }

    /// Whether the text is that of a file, which it can be written to.
    fn is_in_file(&self) -> bool {
        self.has_file && self.is_source
    }

    /// Whether the text is that of the file of `old`, with changes.
    fn has_edited_file(&self, old: &Debugger) -> bool {
        self.is_in_file() && self.as_next_version(old).1 != old.session.start.source.text.join("\n")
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
        match &self.error {
            _ if self.is_leaving => text(
                Role::Warning,
                "Esc again drops your edit. Enter runs it, and Ctrl-s writes it.",
            ),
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
        let other = self.other.as_ref().map(|other| Hint::Fixed("Ctrl-t", other.0));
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

    fn paste(&mut self, text: &str) -> bool {
        let text = unix_lines(text);
        self.field.insert_str(joined(text.split('\n').map(field_line), "\n"));
        (self.error, self.completions) = Default::default();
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
        let (before, was_leaving) = (self.field.cursor(), std::mem::take(&mut self.is_leaving));
        let changed = match key.code {
            // A file's editor recalls no earlier text, so leaving it loses the edit.
            KeyCode::Esc
                if !was_leaving && debugger.is_some_and(|old| self.has_edited_file(old)) =>
            {
                self.is_leaving = true;
                return Reply::Done;
            }
            KeyCode::Esc => {
                services.entered.add(Action::Edit, self.text());
                return Reply::Close;
            }
            KeyCode::Enter if key.modifiers.is_empty() => return self.submit(services, debugger),
            KeyCode::Char('t') if control => self.offer_the_other(),
            KeyCode::Char('j') if control => self.field.insert_str("\n"),
            KeyCode::Char('s') if control && self.is_in_file() => {
                return self.open(NewVersion::TypedToWrite, services, debugger);
            }
            KeyCode::Char('u') if control => {
                self.is_source = false;
                self.field.clear()
            }
            KeyCode::Char('_' | '7' | '/') if control => self.field.undo(),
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
