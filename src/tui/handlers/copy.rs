//! Copying the term to the clipboard.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::text::grouped;
use crate::tui::model::{ActionContext, Request};

/// Terminals drop longer clipboard sequences.
const MAX_COPIED_NODES: usize = 200_000;

/// Puts `text` in a tmux buffer, and tells whether that worked. By default tmux ignores a program's
/// own clipboard sequences, but passes its buffers on to the terminal.
fn load_tmux_buffer(text: &str) -> bool {
    let load = |arguments: &[&str]| {
        let mut tmux = Command::new("tmux");
        tmux.args(arguments).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let mut tmux = tmux.spawn().ok()?;
        let written = tmux.stdin.take()?.write_all(text.as_bytes());
        (tmux.wait().ok()?.success() && written.is_ok()).then_some(())
    };
    // Before version 3.2, tmux has no `-w`.
    load(&["load-buffer", "-w", "-"]).or_else(|| load(&["load-buffer", "-"])).is_some()
}

impl ActionContext<'_> {
    pub fn copy(&mut self) {
        let flat = &self.debugger.shown.flat;
        if flat.len() > MAX_COPIED_NODES {
            let most = grouped(MAX_COPIED_NODES);
            let why =
                format!("A term of over {most} nodes is too large for a clipboard; export it.");
            return self.services.warn(why);
        }
        let text = flat.printer().text();
        if !self.services.settings.in_tmux {
            self.services.requests.push(Request::Copy(text));
            let asked = "Asked the terminal to put the term on the clipboard; some ignore that.";
            return self.services.say(asked);
        }
        let work = move |_: &_| if load_tmux_buffer(&text) { Ok(()) } else { Err(text) };
        self.work(
            "copying",
            u64::MAX,
            work,
            |ActionContext { services, .. }, loaded| match loaded {
                Ok(()) => services
                    .say("The term is in tmux's buffer, which tmux offers to the clipboard."),
                Err(text) => {
                    services.requests.push(Request::Copy(text));
                    services.warn(
                        "tmux lets this reach the clipboard only after `set -g set-clipboard on`.",
                    );
                }
            },
        );
    }
}
