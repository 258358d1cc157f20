//! TeX's tokens, each with the place where it was written.
//!
//! No crate serves here. `mitex-parser` knows neither `\def` nor `\let` and does not bound its expansion.
//! `pulldown-latex` reads one formula, gives no places, and fails at a command that it does not know.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::budget::push_claimed;

/// What a token is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    /// A control word or a control symbol, without its backslash.
    Command(Arc<str>),
    /// A command that `\let` has taken while it was no macro, and which therefore never expands.
    Primitive(Arc<str>),
    Character(char),
    /// An empty line.
    Paragraph,
}

impl fmt::Display for Sign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sign::Command(name) | Sign::Primitive(name) => write!(f, "\\{name}"),
            Sign::Character(c) => write!(f, "{c}"),
            Sign::Paragraph => f.write_str("\n\n"),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct TexToken {
    pub sign: Sign,
    /// Its bytes in the source. A token from the body of a macro has those of the whole call.
    pub span: Range<usize>,
    /// How many calls of macros have led to it.
    pub depth: usize,
}

impl TexToken {
    /// The name of the command, if the token is one.
    pub fn command(&self) -> Option<&str> {
        match &self.sign {
            Sign::Command(name) | Sign::Primitive(name) => Some(name),
            Sign::Character(_) | Sign::Paragraph => None,
        }
    }

    pub fn is(&self, c: char) -> bool {
        self.sign == Sign::Character(c)
    }

    pub fn is_space(&self) -> bool {
        matches!(self.sign, Sign::Character(c) if c.is_whitespace())
    }
}

/// The text of `tokens`.
pub(super) fn text_of(tokens: &[TexToken]) -> String {
    tokens.iter().map(|token| token.sign.to_string()).collect()
}

/// The tokens of a part of a source, without its comments, and any that have been put back before them.
pub(super) struct TexTokens<'s> {
    /// The source, up to the end of the part.
    pub source: &'s str,
    at: usize,
    /// The next token is the last.
    put_back: Vec<TexToken>,
    /// Where the last token that was taken ends.
    pub end: usize,
}

impl<'s> TexTokens<'s> {
    /// The tokens of the bytes `part` of `source`.
    pub fn new(source: &'s str, part: Range<usize>) -> TexTokens<'s> {
        TexTokens {
            source: &source[..part.end],
            at: part.start,
            put_back: Vec::new(),
            end: part.start,
        }
    }

    /// Only these `tokens`, which have been read from `source`.
    pub fn only(source: &'s str, tokens: Vec<TexToken>) -> TexTokens<'s> {
        let mut own = TexTokens::new(source, source.len()..source.len());
        own.put_back(tokens.into_iter());
        own
    }

    /// Makes `tokens` the next ones.
    pub fn put_back(&mut self, tokens: impl DoubleEndedIterator<Item = TexToken>) {
        tokens.rev().for_each(|token| push_claimed(&mut self.put_back, token));
    }

    /// Whether the next token comes from the source, and has not been put back.
    pub fn is_in_source(&self) -> bool {
        self.put_back.is_empty()
    }

    /// Drops the tokens that have been put back, as after an expansion that does not end.
    pub fn drop_expansion(&mut self) {
        self.put_back.clear();
    }

    /// Takes the next token if it is `wanted`.
    pub fn next_if(&mut self, wanted: impl Fn(&TexToken) -> bool) -> Option<TexToken> {
        let end = self.end;
        let token = self.next()?;
        if wanted(&token) {
            return Some(token);
        }
        self.put_back.push(token);
        self.end = end;
        None
    }

    /// Takes any spaces that come next.
    pub fn skip_spaces(&mut self) {
        while self.next_if(TexToken::is_space).is_some() {}
    }

    /// Takes the character `c` if it comes next after any spaces, and tells whether it does.
    pub fn eat(&mut self, c: char) -> bool {
        let end = self.end;
        let spaces = Vec::from_iter(std::iter::from_fn(|| self.next_if(TexToken::is_space)));
        let is_there = self.next_if(|token| token.is(c)).is_some();
        if !is_there {
            self.put_back(spaces.into_iter());
            self.end = end;
        }
        is_there
    }

    /// Takes the tokens up to `closing` outside any braces, and that too.
    pub fn until(&mut self, closing: char) -> Vec<TexToken> {
        let (mut tokens, mut braces) = (Vec::new(), 0usize);
        for token in self.by_ref() {
            if braces == 0 && token.is(closing) {
                break;
            } else if token.is('{') {
                braces += 1;
            } else if token.is('}') {
                braces = braces.saturating_sub(1);
            }
            push_claimed(&mut tokens, token);
        }
        tokens
    }

    /// Takes an argument: a group without its braces, or else one token. There is none at a `}`.
    pub fn argument(&mut self) -> Option<Vec<TexToken>> {
        self.skip_spaces();
        let first = self.next_if(|token| !token.is('}') && token.sign != Sign::Paragraph)?;
        Some(if first.is('{') { self.until('}') } else { vec![first] })
    }

    /// Takes an optional argument, and gives it without its brackets.
    pub fn option(&mut self) -> Option<Vec<TexToken>> {
        self.eat('[').then(|| self.until(']'))
    }

    /// The name in braces that comes next, as after `\begin`. It is left in its place.
    pub fn environment_ahead(&mut self) -> String {
        const LONGEST: usize = 40;
        let (end, mut ahead) = (self.end, Vec::new());
        while ahead.len() < LONGEST && !ahead.last().is_some_and(|last: &TexToken| last.is('}')) {
            let Some(token) = self.next_if(|token| matches!(token.sign, Sign::Character(_))) else {
                break;
            };
            ahead.push(token);
        }
        let text = text_of(&ahead);
        self.put_back(ahead.into_iter());
        self.end = end;
        let name = text.trim_start().strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        name.unwrap_or_default().into()
    }

    /// Takes the source as it stands, up to `closing` and that too, and gives the bytes before `closing`.
    /// With `is_one_line`, the end of the line closes it as well.
    pub fn verbatim(&mut self, closing: &str, is_one_line: bool) -> Range<usize> {
        let start = self.put_back.last().map_or(self.at, |next| next.span.start).max(self.end);
        let rest = &self.source[start..];
        let ends_here =
            |&(at, c): &(usize, char)| rest[at..].starts_with(closing) || is_one_line && c == '\n';
        let length = rest.char_indices().find(ends_here).map_or(rest.len(), |(at, _)| at);
        let closed = if rest[length..].starts_with(closing) { closing.len() } else { 0 };
        self.put_back.clear();
        (self.at, self.end) = (start + length + closed, start + length + closed);
        start..start + length
    }

    /// Takes the character that comes next in the source, whatever it means to TeX.
    pub fn raw_character(&mut self) -> Option<char> {
        let start = self.verbatim("", false).start;
        let c = self.source[start..].chars().next()?;
        (self.at, self.end) = (start + c.len_utf8(), start + c.len_utf8());
        Some(c)
    }

    fn read(&mut self) -> Option<TexToken> {
        if self.source[self.at..].starts_with('%') {
            self.at += self.source[self.at..].find('\n')?;
        }
        let (start, rest) = (self.at, &self.source[self.at..]);
        let first = rest.chars().next()?;
        let after = &rest[first.len_utf8()..];
        let (sign, more) = match first {
            '\\' => {
                let word = after
                    .find(|c: char| !c.is_ascii_alphabetic() && c != '@')
                    .unwrap_or(after.len());
                let length = word.max(after.chars().next().map_or(0, char::len_utf8));
                (Sign::Command(after[..length].into()), length)
            }
            '\n' => match after[..after.len() - after.trim_start().len()].rfind('\n') {
                Some(last) => (Sign::Paragraph, last + 1),
                None => (Sign::Character('\n'), 0),
            },
            c => (Sign::Character(c), 0),
        };
        self.at += first.len_utf8() + more;
        Some(TexToken { sign, span: start..self.at, depth: 0 })
    }
}

impl Iterator for TexTokens<'_> {
    type Item = TexToken;

    fn next(&mut self) -> Option<TexToken> {
        let token = self.put_back.pop().or_else(|| self.read());
        match &token {
            Some(token) => self.end = token.span.end,
            None => self.at = self.source.len(),
        }
        token
    }
}
