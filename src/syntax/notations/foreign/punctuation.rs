//! The comments, commands, operators and line numbers of other tools.

use super::{Detector, unread};
use crate::syntax::diagnostic::Fault;
use crate::syntax::numerals::is_numeral;
use crate::syntax::token::{Gap, Tag, Token};
use crate::text::quoted;

const COMPARING: &str = "a definition is `name = t`; to compare two terms, use `lambdar join`";

/// The error for the `$` at the offset `at`, which stands between two terms.
pub(in crate::syntax) fn dollar(at: usize) -> Fault {
    unread(at..at + 1, "Haskell's operator `$`").help("use brackets: `f $ g x` is `f (g x)`")
}

/// The index of the first `)` among `tokens` that closes nothing.
pub(super) fn first_unopened(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0isize;
    tokens.iter().position(|token| {
        match token.tag {
            Tag::Open => depth += 1,
            Tag::Close => depth -= 1,
            _ => {}
        }
        depth < 0
    })
}

impl Detector<'_> {
    /// Whether the token at `at` is `spelling`, with no space before it.
    fn is_attached(&self, at: usize, spelling: &str) -> bool {
        self.spelling(at) == spelling && self.tokens[at].gap == Gap::None
    }

    /// Whether a `[` is open before `at`.
    fn is_in_square_brackets(&self, at: usize) -> bool {
        let count = |tags: &[Tag]| {
            self.tokens[..at].iter().filter(|token| tags.contains(&token.tag)).count()
        };
        count(&[Tag::OpenCut, Tag::OpenList]) > count(&[Tag::CloseCut])
    }

    /// Whether the token at `at` starts a line with a label, as in `1.`, `2)`, `a)` and `3:`.
    fn is_line_number(&self, at: usize) -> bool {
        let label = self.spelling(at);
        let ends_binders = || {
            let before = (0..at).rfind(|&at| self.tag(at) != Tag::Word);
            before.is_some_and(|before| self.tag(before) == Tag::Lambda)
        };
        if self.tokens[at].gap < Gap::IndentedLine || self.tokens[at + 1].gap != Gap::None {
            return false;
        }
        match self.spelling(at + 1) {
            "." => is_numeral(label) && !ends_binders(),
            ":" => is_numeral(label),
            _ => (is_numeral(label) || label.len() == 1) && self.unopened == Some(at + 1),
        }
    }

    /// The fault that the punctuation at this token shows, if any.
    pub(super) fn punctuation(&self, at: usize) -> Option<Fault> {
        let refused = |last: usize, what: &str, help: &str| {
            Some(unread(self.span(at, last), what).help(help))
        };
        let comment = |last: usize| {
            let what =
                format!("a comment that starts with {}", quoted(&self.text[self.span(at, last)]));
            refused(
                last,
                &what,
                "a comment is `-- …` or `# …` to the end of the line, or `{- … -}`",
            )
        };
        let follows_cut_variable = at > 1 && self.tag(at - 2) == Tag::OpenCut;
        match self.spelling(at) {
            "/" | "(" if self.is_attached(at + 1, "*") => comment(at + 1),
            "%" => comment(at),
            "//" if !follows_cut_variable && !self.is_in_square_brackets(at) => comment(at),
            "$" if at > 0
                && matches!(self.tag(at - 1), Tag::Word | Tag::Close | Tag::CloseCut)
                && self.tag(at + 1) != Tag::End =>
            {
                Some(dollar(self.tokens[at].start as usize))
            }
            "=" if (2..=3).any(|end| self.is_attached(at + end, ">")) => refused(
                at,
                "an arrow of Elsa outside a block",
                "a block starts with `eval name :` or `conf name :`",
            ),
            "≠" => refused(at, "the operator `≠`", COMPARING),
            "!" | "=" if self.is_attached(at + 1, "=") => refused(
                at + 1,
                &format!("the operator {}", quoted(&self.text[self.span(at, at + 1)])),
                COMPARING,
            ),
            ":" if self.tokens[at].gap >= Gap::IndentedLine
                && self.tag(at + 1) == Tag::Word
                && self.tokens[at + 1].gap == Gap::None =>
            {
                let is_import =
                    ["import", "input", "include", "load", "l"].contains(&self.spelling(at + 1));
                refused(
                    at + 1,
                    &format!(
                        "another tool's command {}",
                        quoted(&self.text[self.span(at, at + 1)])
                    ),
                    if is_import {
                        "bring in the definitions of a file with `--load FILE`"
                    } else {
                        "leave this line out"
                    },
                )
            }
            _ if self.tag(at) == Tag::Word && self.is_line_number(at) => refused(
                at + 1,
                "the number of a line",
                "leave the numbers out, or put them in comments: `{- 1 -}`",
            ),
            _ => None,
        }
    }
}
