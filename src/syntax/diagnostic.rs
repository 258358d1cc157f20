//! Errors and notes that point at a place in a text.

use std::ops::Range;

use crate::text::harmless;

/// A fault, before it is tied to the text that it was found in.
#[derive(Debug)]
pub(super) struct Fault {
    pub span: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

impl Fault {
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Fault {
        Fault { span, message: message.into(), help: None }
    }

    pub fn help(self, help: impl Into<String>) -> Fault {
        Fault { help: Some(help.into()), ..self }
    }

    /// The error for this fault in `text`, which came from `origin`.
    pub fn locate(self, origin: &str, text: &str) -> SyntaxError {
        let line = text[..self.span.start].matches('\n').count() + 1;
        self.locate_on_line(origin, text, line)
    }

    /// [`locate`](Self::locate), for a fault whose `line` is known.
    pub fn locate_on_line(self, origin: &str, text: &str, line: usize) -> SyntaxError {
        // Enough of a long line to find the place by.
        const CONTEXT: usize = 36;
        let start = text[..self.span.start].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[start..].find('\n').map_or(text.len(), |newline| start + newline);
        let before = &text[start..self.span.start];
        let column = before.chars().count();
        let marked_end = self.span.end.min(end);
        let clip = |part: &str| {
            let kept: String = part.chars().take(CONTEXT).collect();
            format!("{}{}", harmless(&kept), if kept.len() < part.len() { "…" } else { "" })
        };
        let kept: String = before.chars().skip(column.saturating_sub(CONTEXT)).collect();
        let lead = format!("{}{}", if column > CONTEXT { "…" } else { "" }, harmless(&kept));
        let marked = clip(&text[self.span.start..marked_end]);
        SyntaxError(Box::new(Located {
            origin: harmless(origin).into_owned(),
            line,
            column: column + 1,
            mark: lead.len()..lead.len() + marked.len(),
            excerpt: format!("{lead}{marked}{}", clip(&text[marked_end..end])),
            message: self.message,
            help: self.help,
        }))
    }
}

/// Why a text could not be read, and where.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}:{}:{}: {}", .0.origin, .0.line, .0.column, .0.message)]
pub struct SyntaxError(Box<Located>);

#[derive(Clone, Debug)]
struct Located {
    origin: String,
    line: usize,
    column: usize,
    excerpt: String,
    mark: Range<usize>,
    message: String,
    help: Option<String>,
}

impl SyntaxError {
    /// An error about the bytes `span` of `text`.
    pub(crate) fn at(origin: &str, text: &str, span: Range<usize>, message: String) -> SyntaxError {
        Fault::new(span, message).locate(origin, text)
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// The name of the text.
    pub(crate) fn origin(&self) -> &str {
        &self.0.origin
    }

    /// What is wrong, without the place.
    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about the error.
    pub(crate) fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The line around the fault: before it, the fault itself, and after it.
    pub(crate) fn excerpt(&self) -> [&str; 3] {
        let Located { excerpt, mark, .. } = &*self.0;
        [&excerpt[..mark.start], &excerpt[mark.clone()], &excerpt[mark.end..]]
    }
}
