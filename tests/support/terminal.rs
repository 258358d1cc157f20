//! A program in a pseudo-terminal. The tests, the benchmarks and the screenshots all use it.

// Each of those uses its own part.
#![allow(dead_code)]

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Long enough for the slowest machine; it only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(60);
const END_OF_FRAME: &[u8] = b"\x1b[?2026l";

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    /// Everything that the program has written.
    pub output: Vec<u8>,
    keyboard: Box<dyn Write + Send>,
    chunks: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

/// `program`, set to keep its settings and autosaves in `home` and to work there.
pub fn command(program: impl AsRef<OsStr>, args: &[&str], home: &Path) -> CommandBuilder {
    let mut command = CommandBuilder::new(program);
    command.args(args);
    command.cwd(home);
    command.env("LAMBDAR_CONFIG_DIR", home.join("config"));
    command.env("LAMBDAR_DATA_DIR", home.join("data"));
    command.env("TMPDIR", home);
    command.env("TERM", "xterm-256color");
    command.env("COLORTERM", "truecolor");
    command.env_remove("NO_COLOR");
    command.env_remove("TMUX");
    command
}

impl Terminal {
    pub fn start(command: CommandBuilder, cols: u16, rows: u16) -> Terminal {
        let pair =
            native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, chunks)) =
            (pair.master.try_clone_reader().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                sender.send(buffer[..count].to_vec()).ok();
            }
        });
        let (keyboard, parser) = (
            pair.master.take_writer().unwrap(),
            vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0),
        );
        Terminal { child, master: pair.master, output: Vec::new(), keyboard, chunks, parser }
    }

    pub fn send(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn text(&self) -> String {
        self.screen().contents()
    }

    fn receive(&mut self, timeout: Duration) -> bool {
        let Ok(chunk) = self.chunks.recv_timeout(timeout) else { return false };
        self.parser.process(&chunk);
        self.output.extend(chunk);
        true
    }

    /// Waits for a finished frame, or a plain screen, of which `holds` is true.
    #[track_caller]
    pub fn wait_until(&mut self, holds: impl Fn(&vt100::Screen) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !((self.output.ends_with(END_OF_FRAME) || !self.screen().alternate_screen())
            && holds(self.screen()))
        {
            let alive = self.receive(deadline.saturating_duration_since(Instant::now()));
            assert!(alive, "waited in vain, at this screen:\n{}", self.text());
        }
    }

    /// Sends `keys` and waits for `text` to show.
    #[track_caller]
    pub fn expect(&mut self, keys: &str, text: &str) {
        self.send(keys);
        self.wait_until(|screen| screen.contents().contains(text));
    }

    /// Waits until nothing has been written for `quiet`.
    pub fn settle(&mut self, quiet: Duration) {
        while self.receive(quiet) {}
    }

    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
    }

    /// Checks that the screen and the mouse are as a shell expects them.
    #[track_caller]
    pub fn assert_screen_restored(&self) {
        let screen = self.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    }

    /// Waits for the program to end, and gives its exit code.
    pub fn finish(&mut self) -> u32 {
        self.settle(PATIENCE);
        self.child.try_wait().unwrap().unwrap_or_else(|| self.child.wait().unwrap()).exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.child.kill().ok();
    }
}
