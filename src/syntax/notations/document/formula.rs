//! A region as plain tokens: its rows, and what among them is a label, a remark, an arrow or a term.

use std::ops::Range;

use super::chain::{DOUBLE_ARROW, Home, Joining, Joint, Part, Piece};
use crate::syntax::arrow::{Arrow, Times};
use crate::syntax::notations::latex::{ASIDE, UNREADABLE, WIDE_SPACE, transcribe_in_document};
use crate::syntax::notations::region::Region;
use crate::syntax::numerals::is_numeral;
use crate::syntax::token::{Gap, Tag, Token, canonical, tokens};
use crate::syntax::transcript::Transcript;
use crate::text::{grouped, quoted};

/// The most tokens of a term in a document.
pub(super) const MAX_PIECES: usize = 20_000;

/// A region as plain text, and its tokens.
pub(super) struct Formula<'f> {
    source: &'f str,
    transcript: Transcript<'static>,
    pub tokens: Vec<Token>,
    /// For each [`UNREADABLE`], its offset and the reason.
    reasons: Vec<(usize, String)>,
    pub home: Home,
    /// Whether its rows are cases, and so do not follow one another.
    pub has_cases: bool,
}

impl<'f> Formula<'f> {
    /// The formula of `region`, which is the one with this `index` in `source`, or else why it cannot be read.
    pub fn new(region: Region, index: usize, source: &'f str) -> Result<Formula<'f>, String> {
        let Region { setting, span, content, surroundings, .. } = region;
        let content = content.map_err(|fault| fault.message)?;
        let (own, reasons) = match setting.is_math() {
            true => transcribe_in_document(&content.text),
            false => (Transcript::of_typeset_text(&content.text), Vec::new()),
        };
        let has_cases = content.text.contains("\\begin{cases}");
        let (transcript, home) =
            (own.after(content), Home { region: index, setting, surroundings, start: span.start });
        let mut tokens = tokens(&transcript, true, &|_| false).map_err(|fault| fault.message)?.list;
        tokens.pop();
        let mut formula = Formula { source, transcript, tokens, reasons, home, has_cases };
        formula.settle_arrows();
        Ok(formula)
    }

    pub fn text(&self, token: Token) -> &str {
        &self.transcript.text[token.span()]
    }

    /// Makes a step of each arrow that ends no variables of a λ. In code, `a->b` has no label.
    fn settle_arrows(&mut self) {
        let (mut settled, mut in_binders) = (Vec::new(), false);
        for (index, &token) in self.tokens.iter().enumerate() {
            let (text, next) = (self.text(token), self.tokens.get(index + 1));
            let label = text.trim_start_matches(|c: char| !c.is_alphanumeric());
            let is_term = token.tag == Tag::Step
                && !self.home.setting.is_math()
                && next.is_none_or(|next| next.gap != Gap::Space)
                && !label.is_empty()
                && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'\'')
                && !label.ends_with("eta")
                && !text.contains(['^', '_']);
            let split = token.end - if is_term { label.len() as u32 } else { 0 };
            let tag = if token.tag == Tag::Arrow && !in_binders { Tag::Step } else { token.tag };
            settled.push(Token { tag, end: split, ..token });
            settled.extend(is_term.then_some(Token {
                tag: Tag::Word,
                gap: Gap::None,
                start: split,
                ..token
            }));
            in_binders = tag.is_in_binders(in_binders);
        }
        self.tokens = settled;
    }

    /// Whether the formula has more than arrows.
    pub fn has_a_term(&self) -> bool {
        self.tokens.iter().any(|token| !is_joint(token))
    }

    /// Why the first thing that cannot be read cannot.
    pub fn first_fault(&self) -> Option<&str> {
        self.reasons.first().map(|(_, reason)| reason.as_str())
    }

    /// How a token changes the number of open brackets.
    pub fn nesting(&self, token: Token) -> isize {
        match (token.tag, self.text(token)) {
            (Tag::Open | Tag::OpenCut | Tag::OpenList | Tag::Let, _) | (_, "{" | "⟨") => 1,
            (Tag::Close | Tag::CloseCut | Tag::In, _) | (_, "}" | "⟩") => -1,
            _ => 0,
        }
    }

    /// The tokens of each row. A line goes on with the one before if that has an open bracket, or if it starts with a cut.
    pub fn rows(&self) -> Vec<Range<usize>> {
        let (mut rows, mut open) = (Vec::<Range<usize>>::new(), 0);
        let mut start = 0;
        for line in self.tokens.chunk_by(|_, next| next.gap < Gap::IndentedLine) {
            let own = start..start + line.len();
            start = own.end;
            let goes_on = !is_joint(&line[0])
                && (open > 0
                    || line[0].tag == Tag::OpenCut
                    || rows.last().is_some_and(|last| self.is_wrapped(last, own.start)));
            let kept = own.start..own.start + self.length_without_comment(line);
            match rows.last_mut().filter(|last| goes_on && last.end == own.start) {
                Some(last) => last.end = kept.end,
                None => {
                    open = 0;
                    rows.push(kept.start + self.label_length(&line[..kept.len()])..kept.end)
                }
            }
            let brackets = line.iter().filter(|token| !matches!(token.tag, Tag::Let | Tag::In));
            open += brackets.map(|&token| self.nesting(token)).sum::<isize>();
        }
        rows
    }

    /// Whether the line of code that starts with the token at `start` stands just under `row`, and further in.
    fn is_wrapped(&self, row: &Range<usize>, start: usize) -> bool {
        let text = &self.transcript.text;
        let indent = |index: usize| {
            let line =
                text[..self.tokens[index].start as usize].rsplit('\n').next().unwrap_or_default();
            line.len() - line.trim_start().len()
        };
        let between = &text[self.tokens[start - 1].end as usize..self.tokens[start].start as usize];
        !self.home.setting.is_math()
            && between.matches('\n').count() == 1
            && indent(start) > indent(row.start)
    }

    /// The tokens of `line` before a comment of code.
    fn length_without_comment(&self, line: &[Token]) -> usize {
        let mut open = 0;
        let is_comment = |token: &Token| {
            open += self.nesting(*token);
            !self.home.setting.is_math()
                && open <= 0
                && (token.tag == Tag::DoubleSlash || self.text(*token) == "%")
        };
        line.iter().position(is_comment).unwrap_or(line.len())
    }

    /// The tokens at the start of `row` that only number it, as `2.`, `(ii)` and `Step 3:` do, or that start a definition.
    fn label_length(&self, row: &[Token]) -> usize {
        let text = |index: usize| row.get(index).map_or("", |&token| self.text(token));
        let is_set_apart = |index: usize| index < row.len() && self.is_after_wide_space(row, index);
        let is_counter = |word: &str| {
            is_numeral(word) || word.len() == 1 || word.chars().all(|c| "ivx".contains(c))
        };
        let is_item = |word: &str| {
            word.len() == 1 && "abcde".contains(word) || word.starts_with('i') && is_counter(word)
        };
        match [text(0), text(1), text(2)] {
            [number, "." | ")" | ":", _] if is_numeral(number) => 2,
            ["(", counter, ")"]
                if is_counter(counter)
                    && (is_set_apart(3)
                        || is_numeral(counter) && row.len() > 3 && row[3].gap != Gap::None) =>
            {
                3
            }
            [letter, ")" | ".", _] if is_counter(letter) => 2,
            ["(", item, ")"] | ["[", item, "]"]
                if is_item(item)
                    && !self.home.setting.is_math()
                    && row.get(3).is_some_and(|next| next.gap == Gap::Space) =>
            {
                3
            }
            ["[", number, "]"]
                if is_numeral(number) && row.get(3).is_some_and(|next| next.gap == Gap::Space) =>
            {
                3
            }
            [label, ":" | ".", _]
                if label.contains(|c: char| c.is_ascii_digit()) && !self.home.setting.is_math() =>
            {
                2
            }
            ["Step" | "step", _, ":" | "."] => 3,
            ["let", ..] if row.iter().all(|token| token.tag != Tag::In) => 1,
            _ => 0,
        }
    }

    pub fn is_after_wide_space(&self, tokens: &[Token], index: usize) -> bool {
        let between =
            &self.transcript.text[tokens[index - 1].end as usize..tokens[index].start as usize];
        between.contains(WIDE_SPACE)
            || !self.home.setting.is_math()
                && (between.contains("  ") || between.contains('\t'))
                && !between.contains('\n')
    }

    /// Whether `tokens`, which follow a term after a wide space, are a remark on it and no argument.
    pub fn is_remark(&self, tokens: &[Token]) -> bool {
        let has = |tag| tokens.iter().any(|token| token.tag == tag);
        let is_prose = |&token: &Token| {
            let text = self.text(token);
            let is_word = text.len() > 1
                && text.contains(['a', 'e', 'i', 'o', 'u'])
                && !text.contains(['x', 'z']);
            token.tag == Tag::Stray
                || token.tag == Tag::Word
                    && (token.is_whole
                        || is_word
                        || text == "by"
                        || text.starts_with(['α', 'β', 'δ', 'η']))
        };
        let is_number =
            matches!(tokens, [Token { tag: Tag::Open, .. }, _, Token { tag: Tag::Close, .. }]);
        is_number
            || has(Tag::Equals)
            || has(Tag::Step)
            || !has(Tag::Lambda) && !has(Tag::OpenCut) && tokens.iter().any(is_prose)
    }

    pub fn part(&self, tokens: &[Token], is_first: bool) -> Part {
        let (first, last) = (tokens[0], tokens[tokens.len() - 1]);
        let span = self.transcript.source_of(first.start as usize..last.end as usize, self.source);
        let piece = |&token: &Token| {
            let text = if token.tag == Tag::Word {
                canonical(self.text(token)).into()
            } else {
                self.text(token).into()
            };
            Piece {
                tag: token.tag,
                text,
                is_whole: token.is_whole,
                is_tight: token.gap == Gap::None,
            }
        };
        let reason = |&token: &Token| match self.text(token) {
            "{" | "}" => None,
            UNREADABLE => {
                let found =
                    self.reasons.binary_search_by_key(&(token.start as usize), |own| own.0).ok();
                Some(found.map_or("it has a sign that is no part of a term".into(), |index| {
                    self.reasons[index].1.clone()
                }))
            }
            ASIDE => Some("it has words inside its brackets".into()),
            "…" | "⋯" => Some("it has dots, which leave something out".into()),
            other => matches!(token.tag, Tag::Stray | Tag::Step)
                .then(|| format!("{} is no part of a term", quoted(other))),
        };
        let is_doubled = |sign| {
            tokens.windows(2).any(|pair| {
                pair[1].gap == Gap::None && pair.iter().all(|&own| self.text(own) == sign)
            })
        };
        let translates = (is_doubled("[") && is_doubled("]"))
            .then(|| "it has the double brackets of a translation".into());
        let mut open = 0;
        let is_wrapped = !self.home.setting.is_math()
            && tokens.windows(2).any(|pair| {
                open += self.nesting(pair[0]);
                open == 0 && pair[1].gap >= Gap::IndentedLine
            });
        let too_long = (tokens.len() > MAX_PIECES)
            .then(|| format!("it has more than {} symbols", grouped(MAX_PIECES)));
        Part {
            pieces: tokens.iter().take(MAX_PIECES).map(piece).collect(),
            home: Home { start: if is_first { self.home.start } else { span.start }, ..self.home },
            span,
            fault: too_long.or(translates).or_else(|| tokens.iter().find_map(reason)),
            joint: None,
            joining: Joining::Direct,
            is_wrapped,
        }
    }
}

/// Whether `token` is an arrow or an `=`.
pub(super) fn is_joint(token: &Token) -> bool {
    matches!(token.tag, Tag::Step | Tag::Equals)
}

/// The joint that is `written` so.
pub(super) fn joint_of(written: &str, tag: Tag) -> Joint {
    let Arrow { label, superscript, times, is_renaming, .. } = Arrow::new(written, 0..0);
    if is_renaming {
        return Joint::Step("->α".into());
    } else if tag == Tag::Equals || written.starts_with(['=', '≡']) && !written.starts_with("=>")
    {
        return match label.as_str() {
            _ if written.contains("def")
                || ["Δ", "triangle"].contains(&label.as_str())
                || written.starts_with([':', '≔', '≜', '≝']) =>
            {
                Joint::Defines
            }
            "" => Joint::Equals,
            "β" | "beta" => Joint::Conversion,
            _ => Joint::Foreign,
        };
    }
    let raised = superscript.as_ref().map(|own| own.text.replace('_', "")).filter(|text| {
        !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() && c != 'λ' || c == '\'')
    });
    let is_many = written.starts_with(['⇒', '⟹']);
    let mark = match times {
        Times::Zero => return Joint::Equals,
        Times::Exactly(count) => format!("^{count}"),
        Times::AtLeastOne => "+".into(),
        Times::One if !is_many => String::new(),
        Times::Any if superscript.as_ref().is_some_and(|own| own.may_count()) => String::new(),
        Times::One | Times::Any | Times::ToNormalForm => "*".into(),
    };
    let shaft = if is_many { DOUBLE_ARROW } else { "->" };
    Joint::Step(format!(
        "{shaft}{label}{mark}{}",
        raised.map(|text| format!("^{text}")).unwrap_or_default()
    ))
}
