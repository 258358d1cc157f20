//! The interface with no terminal: keys in, screens out.

mod behaviour;
mod calls;
mod classes;
mod documents;
mod editing;
mod layout;
mod limits;
mod pasting;
mod pictures;
mod programs;
mod safety;
mod screens;
mod theorems;

use std::sync::mpsc::{self, Receiver};

use crossterm::event::{
    Event as Input, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

use super::app::App;
use super::input::Key;
use super::model::{Debugger, Event};
use super::{Colours, Launch, Settings, Theme, keymap};
use crate::budget::Budget;
use crate::storage::{self, Config, Folders};
use crate::syntax::ParseOptions;

struct Driver {
    app: App,
    events: Receiver<Event>,
    buffer: Buffer,
    home: TempDir,
}

impl Driver {
    /// An 80×24 screen on `input`: the name of a sample, a text, or nothing for the start screen.
    fn open(input: &str) -> Driver {
        Driver::open_within(input, Budget::default())
    }

    fn open_within(input: &str, budget: Budget) -> Driver {
        let home = tempfile::tempdir().unwrap();
        let parse_options = ParseOptions::default();
        let folders = Folders { config: None, data: Some(home.path().join("data")) };
        let input = (!input.is_empty()).then(|| {
            storage::Input::sample(input).unwrap_or_else(|_| storage::Input::typed("test", input))
        });
        let opened = input.as_ref().map(|input| input.open(&parse_options, &budget).unwrap());
        let settings = Settings {
            theme: Theme::load("dark", &folders).unwrap(),
            keymap: keymap(&Config::default()).unwrap(),
            colours: Colours::Rgb,
            in_tmux: false,
            ascii: false,
            mouse: true,
            forced_strategy: None,
            configured_strategy: None,
            parse_options,
            budget,
            folders,
            inputs: Default::default(),
        };
        let (sender, events) = mpsc::channel();
        let mut driver = Driver {
            app: App::new(settings, sender),
            events,
            buffer: Buffer::empty(Rect::new(0, 0, 80, 24)),
            home,
        };
        if let Some((opened, input)) = opened.zip(input) {
            let (replay, strategy) = (input.is_sample, input.strategy);
            driver.app.change(|app| {
                app.services.launch(Launch { replay, strategy, ..Launch::new(opened) })
            });
        }
        driver.settle();
        driver
    }

    /// Draws until no task or late panel is left.
    fn settle(&mut self) -> &mut Driver {
        loop {
            // A slow task shows its progress, and the panes would keep how far that has scrolled them.
            while self.app.services.task.is_some() {
                self.app.handle(self.events.recv().unwrap());
            }
            self.app.show(&mut self.buffer);
            self.app.services.pool.wait_for_queue();
            let events: Vec<Event> = self.events.try_iter().collect();
            if events.is_empty() && !self.app.drawn_live {
                return self;
            }
            events.into_iter().for_each(|event| self.app.handle(event));
        }
    }

    /// Types `keys`, with no time between them; `<esc>` and the like are named keys.
    fn press(&mut self, mut keys: &str) -> &mut Driver {
        while let Some(c) = keys.chars().next() {
            let named = keys
                .strip_prefix('<')
                .and_then(|rest| rest.split_once('>'))
                .and_then(|(name, rest)| Some((Key::parse(name)?, rest)));
            let (Key(code, modifiers), rest) =
                named.unwrap_or((Key(KeyCode::Char(c), KeyModifiers::NONE), &keys[c.len_utf8()..]));
            self.app.handle(Event::Input(Input::Key(KeyEvent::new(code, modifiers))));
            keys = rest;
        }
        // The user pauses here.
        self.app.count.take_if(|count| !count.is_certain());
        self.settle()
    }

    /// The cell where `text` first shows.
    #[track_caller]
    fn find(&self, text: &str) -> (u16, u16) {
        let screen = self.text();
        let found = screen
            .lines()
            .zip(0..)
            .find_map(|(line, y)| Some((line[..line.find(text)?].width() as u16, y)));
        found.unwrap_or_else(|| panic!("no {text} in\n{screen}"))
    }

    fn mouse(&mut self, kind: MouseEventKind, (column, row): (u16, u16)) -> &mut Driver {
        self.app.handle(Event::Input(Input::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        })));
        self
    }

    #[track_caller]
    fn click(&mut self, text: &str, times: usize) -> &mut Driver {
        let cell = self.find(text);
        (0..times).for_each(|_| _ = self.mouse(MouseEventKind::Down(MouseButton::Left), cell));
        self.settle()
    }

    fn resize(&mut self, width: u16, height: u16) -> &mut Driver {
        self.buffer = Buffer::empty(Rect::new(0, 0, width, height));
        self.settle()
    }

    fn text(&self) -> String {
        let line = |cells: &[ratatui::buffer::Cell]| {
            let (mut line, mut at) = (String::new(), 0);
            while let Some(cell) = cells.get(at) {
                line += cell.symbol();
                at += cell.symbol().width().max(1);
            }
            line.trim_end().to_owned() + "\n"
        };
        self.buffer.content.chunks(self.buffer.area.width.into()).map(line).collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Driver {
        self.find(text);
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Driver {
        assert!(!self.text().contains(text), "{text} in\n{}", self.text());
        self
    }

    fn debugger(&self) -> &Debugger {
        &self.app.open.as_ref().unwrap().debugger
    }
}
