//! The loop that waits for an event, hands it to the app, and draws. When idle it only waits.

use std::io::{self, stdout};
use std::mem::ManuallyDrop;
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::Instant;

use crossterm::clipboard::CopyToClipboard;
use crossterm::terminal::{BeginSynchronizedUpdate, EndSynchronizedUpdate};
use crossterm::{execute, queue};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::app::App;
use super::input::{Keyboard, Received};
use super::model::{Event, Request};
use super::widgets::FrameWriter;
use super::{Opening, Settings, own_editor};
use crate::system::{Signal, Takeover, can_suspend, on_hangup, on_signals, wait_for_input};

/// The stack of the drawing thread. Deep terms would otherwise map fresh pages at every step.
const STACK_BYTES: usize = 64 << 20;

/// Runs the debugger on `opening`, or on the start screen, until the user quits. Gives any last messages for the shell.
pub(crate) fn run(settings: Settings, opening: Option<Opening>) -> io::Result<Vec<String>> {
    stacker::grow(STACK_BYTES, || {
        let (sender, events) = mpsc::channel();
        forward_signals(sender.clone())?;
        let takeover = Takeover::new(settings.mouse)?;
        forward_input(sender.clone());
        let hangup = sender.clone();
        on_hangup(move || _ = hangup.send(Event::Request(Request::Quit)));
        let mut app = App::new(settings, sender);
        app.change(|app| {
            if let Some(opening) = opening {
                app.services.show(opening);
            }
        });
        let result = serve(&mut app, &takeover, &events);
        let farewell = app.close();
        // Freeing a huge term would only delay the exit.
        std::mem::forget(app);
        // A terminal that has gone is no failure of ours, and must not hide where the work went.
        result
            .or_else(|error| if farewell.is_empty() { Err(error) } else { Ok(()) })
            .map(|()| farewell)
    })
}

fn serve(app: &mut App, takeover: &Takeover, events: &mpsc::Receiver<Event>) -> io::Result<()> {
    // The theme has settled what NO_COLOR means.
    crossterm::style::force_color_output(true);
    // Dropping it would complain to a terminal that may be gone; the takeover restores all.
    let mut terminal =
        ManuallyDrop::new(Terminal::new(CrosstermBackend::new(FrameWriter::new(stdout())))?);
    loop {
        for request in std::mem::take(&mut app.services.requests) {
            match request {
                Request::Quit => return Ok(()),
                Request::Copy(text) => {
                    execute!(stdout(), CopyToClipboard::to_clipboard_from(text))?;
                    continue;
                }
                Request::Suspend if can_suspend() => takeover.suspend()?,
                Request::Suspend => app
                    .services
                    .say("Not suspended: there is no shell with job control to go back to."),
                Request::Retake => takeover.take()?,
                Request::Edit(path, line) => {
                    app.autosave();
                    let ended = match own_editor::configured() {
                        Ok(editor) => takeover.lend(|| own_editor::run(&editor, &path, line))?,
                        Err(unset) => Err(unset),
                    };
                    app.after_editing(ended);
                }
            }
            let area = terminal.get_frame().area();
            terminal.resize(area)?;
        }
        queue!(terminal.backend_mut(), BeginSynchronizedUpdate)?;
        terminal.draw(|frame| app.show(frame.buffer_mut()))?;
        execute!(terminal.backend_mut(), EndSynchronizedUpdate)?;
        let first = match app.next_tick() {
            Some(due) => events.recv_timeout(due.saturating_duration_since(Instant::now())).ok(),
            None => events.recv().ok(),
        };
        // Whatever has piled up is handled before the next frame, but frames keep coming.
        let started = Instant::now();
        let waiting = std::iter::from_fn(|| {
            (started.elapsed().as_millis() < 30).then(|| events.try_recv().ok())?
        });
        for event in first.into_iter().chain(waiting) {
            app.handle(event);
            if !app.services.requests.is_empty() {
                break;
            }
        }
        app.tick();
    }
}

fn forward_input(sender: Sender<Event>) {
    use crossterm::event::{Event as Input, MouseEventKind};
    thread::spawn(move || {
        let mut keyboard = Keyboard::default();
        while let Ok(all) = wait_for_input().and_then(|()| keyboard.receive()) {
            let mut events = all.into_iter().filter_map(|received| match received {
                Received::One(Input::Mouse(mouse)) if mouse.kind == MouseEventKind::Moved => None,
                Received::One(input) => Some(Event::Input(input)),
                Received::Burst(burst) => Some(Event::Burst(burst)),
            });
            if events.any(|event| sender.send(event).is_err()) {
                return;
            }
        }
        sender.send(Event::Request(Request::Quit)).ok();
    });
}

fn forward_signals(sender: Sender<Event>) -> io::Result<()> {
    on_signals(Takeover::is_lent, move |signal| {
        let event = match signal {
            Signal::End => Event::Request(Request::Quit),
            Signal::Stop => Event::Request(Request::Suspend),
            Signal::Continue => Event::Request(Request::Retake),
            // crossterm hears of a resize only from its first read, which may come after a frame.
            Signal::Resize => Event::Redraw,
        };
        sender.send(event).ok();
    })
}
