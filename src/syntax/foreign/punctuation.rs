//! The comments, commands, operators and line numbers of other tools.

use super::{Detector, named};
use crate::syntax::diagnostic::Fault;
use crate::syntax::token::{Gap, Tag};
use crate::text::quoted;

/// The error for the `$` at the offset `at`, which stands between two terms.
pub(in crate::syntax) fn dollar(at: usize) -> Fault {
    named(at..at + 1, "Haskell's operator `$`", None, "")
        .help("use brackets: `f $ g x` is `f (g x)`")
}

impl Detector<'_> {
    /// Whether the token at `at` is `spelling`, with no space before it.
    fn is_attached(&self, at: usize, spelling: &str) -> bool {
        self.spelling(at) == spelling && self.tokens[at].gap == Gap::None
    }

    /// Whether a bracket of this kind is open before `at`.
    fn is_inside(&self, at: usize, opening: &[Tag], closing: Tag) -> bool {
        let count = |tags: &[Tag]| {
            self.tokens[..at].iter().filter(|token| tags.contains(&token.tag)).count()
        };
        count(opening) > count(&[closing])
    }

    /// Whether the token at `at` starts a line with a label, as in `1.`, `2)`, `a)` and `3:`.
    fn is_line_number(&self, at: usize) -> bool {
        let label = self.spelling(at);
        let is_number = label.bytes().all(|byte| byte.is_ascii_digit());
        let ends_binders = || {
            let before = (0..at).rfind(|&at| self.tag(at) != Tag::Word);
            before.is_some_and(|before| self.tag(before) == Tag::Lambda)
        };
        // Counting brackets is slow, so only a `)` that a term follows is looked into.
        let closes_nothing = || {
            self.tokens[at + 2].gap == Gap::Space && !self.is_inside(at, &[Tag::Open], Tag::Close)
        };
        self.tokens[at].gap >= Gap::IndentedLine
            && (is_number
                && (self.is_attached(at + 1, ".") && !ends_binders()
                    || self.is_attached(at + 1, ":"))
                || (is_number || label.len() == 1)
                    && self.is_attached(at + 1, ")")
                    && closes_nothing())
    }

    /// The fault that the punctuation at this token shows, if any.
    pub(super) fn punctuation(&self, at: usize) -> Option<Fault> {
        let refused = |last: usize, what: &str, help: &str| {
            Some(named(self.span(at, last), what, None, "").help(help))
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
            "//" if !follows_cut_variable
                && !self.is_inside(at, &[Tag::OpenCut, Tag::OpenList], Tag::CloseCut) =>
            {
                comment(at)
            }
            "$" if at > 0
                && matches!(self.tag(at - 1), Tag::Word | Tag::Close | Tag::CloseCut)
                && self.tag(at + 1) != Tag::End =>
            {
                Some(dollar(self.tokens[at].start as usize))
            }
            "!" | "=" if self.is_attached(at + 1, "=") => refused(
                at + 1,
                &format!("the operator {}", quoted(&self.text[self.span(at, at + 1)])),
                "a definition is `name = t`; to compare two terms, use `lambdar join`",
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
