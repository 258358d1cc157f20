//! A value as a programmer thinks of it, and its text at any width.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::text::clipped;

/// What a term is, in the words of its program. [`Display`](fmt::Display) writes it as in the source.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A numeral, in Church's encoding or in Scott's.
    Number(u64),
    /// A list, in either encoding. If it goes on, its last item is [`Value::More`].
    List(Vec<Value>),
    /// A pair.
    Pair(Box<[Value; 2]>),
    /// A definition or a variable.
    Name(String),
    /// A constructor, a function or a variable, with what it has been given.
    Application(Box<Value>, Vec<Value>),
    /// A function with no name: its parameter and its body.
    Lambda(String, Box<Value>),
    /// A part that did not fit, or did not come within the steps allowed. It is written `…`.
    More,
}

impl Value {
    /// Whether no part of the value is left out.
    pub fn is_complete(&self) -> bool {
        match self {
            Value::Number(_) | Value::Name(_) => true,
            Value::List(items) => items.iter().all(Value::is_complete),
            Value::Pair(parts) => parts.iter().all(Value::is_complete),
            Value::Application(head, arguments) => {
                head.is_complete() && arguments.iter().all(Value::is_complete)
            }
            Value::Lambda(_, body) => body.is_complete(),
            Value::More => false,
        }
    }

    /// `self` applied to `arguments`, of which there may be none.
    pub(crate) fn applied_to(self, arguments: Vec<Value>) -> Value {
        match self {
            _ if arguments.is_empty() => self,
            Value::Application(head, earlier) => {
                Value::Application(head, [earlier, arguments].concat())
            }
            head => Value::Application(Box::new(head), arguments),
        }
    }

    /// The text in at most `width` columns. Later parts give way to `…`, and brackets stay closed.
    pub(crate) fn fitted(&self, width: usize) -> String {
        fitted(width, |room| self.text(room))
    }

    /// The text, with `…` for the parts that would start after `room` bytes.
    pub(super) fn text(&self, room: usize) -> String {
        let mut text = String::new();
        self.write(&mut text, room);
        text
    }

    /// [`text`](Self::text), in brackets if an argument needs them.
    pub(super) fn operand(&self, room: usize) -> String {
        let mut text = String::new();
        self.write_operand(&mut text, room);
        text
    }

    fn write_operand(&self, text: &mut String, room: usize) {
        match self {
            Value::Application(..) | Value::Lambda(..) if text.len() < room => {
                text.push('(');
                self.write(text, room);
                text.push(')');
            }
            _ => self.write(text, room),
        }
    }

    fn write(&self, text: &mut String, room: usize) {
        let sequence = |text: &mut String, parts: &[Value], [open, close]: [char; 2]| {
            text.push(open);
            for (index, part) in parts.iter().enumerate() {
                text.push_str(if index > 0 { ", " } else { "" });
                if text.len() > room {
                    text.push('…');
                    break;
                }
                part.write(text, room);
            }
            text.push(close);
        };
        match self {
            Value::Number(number) => text.push_str(&number.to_string()),
            Value::Name(name) => text.push_str(name),
            Value::List(items) => sequence(text, items, ['[', ']']),
            Value::Pair(parts) => sequence(text, &parts[..], ['(', ')']),
            Value::Application(head, arguments) if text.len() < room => {
                head.write_operand(text, room);
                for argument in arguments {
                    text.push(' ');
                    if text.len() > room {
                        text.push('…');
                        break;
                    }
                    argument.write_operand(text, room);
                }
            }
            Value::Lambda(parameter, body) if text.len() < room => {
                text.extend(["λ", parameter, "."]);
                body.write(text, room);
            }
            Value::Application(..) | Value::Lambda(..) | Value::More => text.push('…'),
        }
    }
}

/// The fullest text of `write` that has at most `width` columns. `write` gets the room for each value.
pub(super) fn fitted(width: usize, write: impl Fn(usize) -> String) -> String {
    let rooms = [usize::MAX].into_iter().chain((1..=width).rev());
    rooms
        .map(&write)
        .find(|text| text.width() <= width)
        .unwrap_or_else(|| clipped(&write(0), width))
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(usize::MAX))
    }
}
