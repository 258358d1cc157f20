//! A text as the tokeniser reads it, with the way back to what was written.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::budget::push_claimed;

/// A stretch of the transcript, from `start` up to the next one, and what it was made from.
struct Stretch {
    start: u32,
    source: Range<u32>,
    is_copy: bool,
}

#[derive(Default)]
pub(super) struct Transcript<'s> {
    pub text: Cow<'s, str>,
    /// Where each part of the text comes from. This is empty if the text is the source itself.
    stretches: Vec<Stretch>,
    /// Where the words start that the source marks as one name each.
    whole_words: Vec<u32>,
    /// The transcript that this one was made from, if that was not the source itself.
    earlier: Option<Box<Transcript<'static>>>,
}

/// The stretches at each end of a span that are looked at for the calls of macros around it.
const HULL_STRETCHES: usize = 32;

/// Whether `c` is a form that typesetting gives to plain letters: a ligature, a mathematical Greek
/// letter or digit, or a sign that looks like a Greek letter.
fn is_typeset(c: char) -> bool {
    matches!(c, '∆' | 'µ' | 'ﬀ'..='ﬆ' | '\u{1d6a8}'..='\u{1d7ff}')
}

impl<'s> Transcript<'s> {
    /// The transcript that is `source` itself.
    pub fn exact(source: &'s str) -> Transcript<'s> {
        Transcript { text: Cow::Borrowed(source), ..Transcript::default() }
    }

    /// `source` with plain letters for the forms that text copied from a PDF has.
    pub fn of_plain_text(source: &'s str) -> Transcript<'s> {
        if !source.contains(is_typeset) {
            return Transcript::exact(source);
        }
        Transcript::of_typeset_text(source)
    }

    /// [`of_plain_text`](Self::of_plain_text), as a text of its own.
    pub fn of_typeset_text(source: &str) -> Transcript<'static> {
        let mut transcript = Transcript::default();
        source.char_indices().for_each(|(at, c)| transcript.push_char(c, at));
        transcript
    }

    /// Adds the character `c`, which is at the offset `at` of the source.
    pub fn push_char(&mut self, c: char, at: usize) {
        let source = at..at + c.len_utf8();
        match c {
            '∆' => self.push("Δ", source),
            _ if is_typeset(c) => self.push(&c.nfkc().collect::<String>(), source),
            _ => self.push(c.encode_utf8(&mut [0; 4]), source),
        }
    }

    /// This transcript, which was made from the text of `earlier`, as one of the source of that.
    pub fn after(self, earlier: Transcript<'static>) -> Transcript<'s> {
        Transcript { earlier: Some(Box::new(earlier)), ..self }
    }

    /// Adds `text`, which stands for the bytes `source`, and if it is as long for each of them.
    pub fn push(&mut self, text: &str, source: Range<usize>) {
        self.push_stretch(text, text.len() == source.len(), source);
    }

    /// Adds `text`, each part of which stands for all the bytes `source`.
    pub fn push_in_place_of(&mut self, text: &str, source: Range<usize>) {
        self.push_stretch(text, false, source);
    }

    fn push_stretch(&mut self, text: &str, is_copy: bool, source: Range<usize>) {
        let source = source.start as u32..source.end as u32;
        match self.stretches.last_mut() {
            Some(last) if is_copy && last.is_copy && last.source.end == source.start => {
                last.source.end = source.end
            }
            _ => {
                push_claimed(
                    &mut self.stretches,
                    Stretch { start: self.text.len() as u32, source, is_copy },
                );
            }
        }
        self.text.to_mut().push_str(text);
    }

    /// Notes that the word which starts at `start` must never be read as letters.
    pub fn keep_whole(&mut self, start: usize) {
        if self.whole_words.last().is_none_or(|&last| (last as usize) < start) {
            self.whole_words.push(start as u32);
        }
    }

    pub fn is_whole(&self, start: usize) -> bool {
        self.whole_words.binary_search(&(start as u32)).is_ok()
    }

    /// The bytes of `source` behind the bytes `span` of the transcript.
    pub fn source_of(&self, span: Range<usize>, source: &str) -> Range<usize> {
        match &self.earlier {
            Some(earlier) => earlier.hull_of(self.ends_of(span, &earlier.text), source),
            None => self.ends_of(span, source),
        }
    }

    /// [`ends_of`](Self::ends_of), with the whole call of each macro that wrote a part of `span`.
    fn hull_of(&self, span: Range<usize>, source: &str) -> Range<usize> {
        let index = |offset| self.stretches.partition_point(|own| (own.start as usize) < offset);
        let inside = &self.stretches[index(span.start)..index(span.end)];
        let near_ends =
            inside.iter().take(HULL_STRETCHES).chain(inside.iter().rev().take(HULL_STRETCHES));
        near_ends.filter(|own| !own.is_copy).fold(self.ends_of(span, source), |hull, call| {
            hull.start.min(call.source.start as usize)..hull.end.max(call.source.end as usize)
        })
    }

    /// The bytes of `source` from where `span` starts to where it ends.
    fn ends_of(&self, span: Range<usize>, source: &str) -> Range<usize> {
        let map = |offset: usize, is_end: bool| {
            let before = self.stretches.partition_point(|stretch| {
                (stretch.start as usize) + usize::from(is_end) <= offset
            });
            let mapped = match before.checked_sub(1).map(|index| &self.stretches[index]) {
                None => offset,
                Some(copy) if copy.is_copy => {
                    copy.source.start as usize + offset - copy.start as usize
                }
                Some(other) if is_end || offset == self.text.len() => other.source.end as usize,
                Some(other) => other.source.start as usize,
            };
            (0..=mapped.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0)
        };
        let start = map(span.start, false);
        start..map(span.end, true).max(start)
    }
}
