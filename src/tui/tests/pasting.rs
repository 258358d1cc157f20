//! Keys that come all at once, from a paste or from a script.

use crossterm::event::KeyCode;

use super::Driver;
use crate::tui::input::Burst;
use crate::tui::model::Event;

impl Driver {
    /// Sends the keys that type `text`, all at once.
    fn burst(&mut self, text: &str) -> &mut Driver {
        let key = |c| match c {
            '\r' => KeyCode::Enter.into(),
            '\t' => KeyCode::Tab.into(),
            _ => KeyCode::Char(c).into(),
        };
        self.app.handle(Event::Burst(Burst {
            keys: text.chars().map(key).collect(),
            text: text.into(),
        }));
        self.settle()
    }
}

const PROGRAM: &str = "map f x = f x\nmap I (I a)";

#[test]
fn a_pasted_text_goes_to_the_editor_and_does_nothing_else() {
    let texts = [
        r"(\f. f q) y",
        "λx.x",
        "S K K",
        "ADD 2 3\r",
        "x[x/y]",
        "map SUCC 2",
        "let q = I in q",
        "even n = n NOT TRUE\reven 2\r",
        "-- a comment\rquit",
        "twice (f x) y\r",
        "two\r",
        "square 3",
        "pred (succ 2)\r",
        "compose f g",
        "normalize pred two\r",
        "define one succ zero\rdefine two succ one\r",
        ":load prelude\rsucc 2\r",
        "SUCC",
        "mul 2 3\r",
        "map;\r",
    ];
    for text in texts {
        let mut driver = Driver::open(PROGRAM);
        driver.burst(text).shows("Edit the term").shows(text.split('\r').next().unwrap());
        assert!(driver.app.services.requests.is_empty() && driver.debugger().session.end() == 0);
    }
}

#[test]
fn a_paste_on_the_start_screen_or_the_help_goes_to_the_editor_too() {
    for (input, keys) in [("", ""), ("I a", "?")] {
        Driver::open(input).press(keys).burst("map square xs\r").shows("Edit the term");
    }
}

#[test]
fn in_the_editor_a_pasted_line_break_opens_nothing() {
    for text in ["two = 2\rtwo", "K a\r\t(I b)\r"] {
        Driver::open("").press("e").burst(text).shows("Edit the term").shows(" 2 ");
    }
}

#[test]
fn held_keys_and_scripts_are_commands() {
    let after = |keys| Driver::open(PROGRAM).burst(keys).text();
    for (keys, shown) in [
        ("nnn", "step 3"),
        ("    ", "step 4"),
        ("nnnu", "step 2 of 3"),
        ("nmwhy it waits\r", "why it waits"),
        ("n:note why (I a) waits\rn", "step 2"),
        (":break size 100\r:continue 2\r", "step 2"),
        (":edit (\\x.x) y = z", ":edit"),
        ("e (K b)\rn", "step 1"),
    ] {
        assert!(after(keys).contains(shown) && !after(keys).contains("Edit the term"), "{keys}");
    }
    Driver::open("").press("e").burst("I (I a)\rnn").shows("step 2");
}
