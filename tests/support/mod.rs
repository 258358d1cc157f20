//! Running the real binary, away from the user's own settings.

// Some of this serves only the tests of one system.
#![allow(dead_code)]

pub mod terminal;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use lambdar::Term;
use serde_json::Value;
use terminal::Terminal;

pub const BINARY: &str = env!("CARGO_BIN_EXE_lambdar");
/// The arguments for a run that never ends.
pub const ENDLESS: [&str; 7] = ["run", "-e", "Ω", "-s", "whr", "--max-steps", "0"];

/// A folder to work in, which also holds the settings and autosaves.
pub struct Home(tempfile::TempDir);

#[derive(Debug)]
pub struct Reply {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Reply {
    /// The objects of the output, one a line.
    #[track_caller]
    pub fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The only object of the output.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Checks the exit code, and that the output or the messages hold `text`.
    #[track_caller]
    pub fn says(&self, code: i32, text: &str) {
        assert!(
            self.code == code && (self.out.contains(text) || self.err.contains(text)),
            "{self:#?}"
        );
    }
}

impl Home {
    pub fn new() -> Home {
        Home(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The steps of the first run in the session file `name`, once there is one.
    pub fn saved_steps(&self, name: impl AsRef<Path>) -> Option<u64> {
        let text = std::fs::read_to_string(self.0.path().join(name)).ok()?;
        serde_json::from_str::<Value>(&text).ok()?["branches"][0]["steps"][0]["count"].as_u64()
    }

    /// The files in the autosave folder.
    pub fn autosaves(&self) -> Vec<PathBuf> {
        let files = self.path("data/autosave").read_dir().into_iter().flatten().flatten();
        files.map(|file| file.path()).filter(|path| path.extension().is_some()).collect()
    }

    pub fn command(&self, args: &[&str]) -> std::process::Command {
        let mut command = std::process::Command::new(BINARY);
        command.args(args).current_dir(self.0.path());
        command
            .env("LAMBDAR_CONFIG_DIR", self.path("config"))
            .env("LAMBDAR_DATA_DIR", self.path("data"))
            .envs(["TMPDIR", "TMP"].map(|name| (name, self.path(""))));
        command
    }

    /// Runs a command with `input` on standard input.
    pub fn pipe(&self, args: &[&str], input: impl Into<Vec<u8>>) -> Reply {
        let mut command = self.command(args);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.into());
        // The command may write before it has read everything, or may not read at all.
        std::thread::spawn(move || stdin.write_all(&input).ok());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Reply {
            code: output.status.code().expect("no signal"),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    pub fn run(&self, args: &[&str]) -> Reply {
        self.pipe(args, "")
    }

    /// Runs the binary in a terminal of 80×24, and waits for `first` to show.
    pub fn open(&self, args: &[&str], first: &str) -> Terminal {
        let mut terminal = Terminal::start(terminal::command(BINARY, args, self.0.path()), 80, 24);
        terminal.expect("", first);
        terminal
    }
}

/// The term in a JSON string.
#[track_caller]
pub fn term(text: &Value) -> Term {
    text.as_str().unwrap().parse().unwrap()
}

/// What `look` gives, once it gives something. The limit only turns a hang into a failure.
#[track_caller]
pub fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let pause = || std::thread::sleep(Duration::from_millis(5));
    (0..12_000)
        .find_map(|_| {
            look().or_else(|| {
                pause();
                None
            })
        })
        .expect("waited in vain")
}
