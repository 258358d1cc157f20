//! What a formula of a document has beside its terms and arrows: words, relations, and what cannot be read.

use super::{Group, Pending, Transcriber};
use crate::syntax::diagnostic::Fault;
use crate::syntax::notations::latex::commands::control_word;
use crate::syntax::notations::latex::markup::group_length;
use crate::syntax::transcript::Transcript;

/// Stands for words of prose, or for a relation that is no arrow. A term ends before it.
pub(in crate::syntax) const ASIDE: &str = "¶";
/// Stands for something that cannot be read.
pub(in crate::syntax) const UNREADABLE: &str = "\u{fffc}";
/// Stands for a `\quad` or a new column.
pub(in crate::syntax) const WIDE_SPACE: &str = "\u{2003}";

/// The words that join formulas, and are no names of terms.
const CONNECTIVES: &str =
    "with With where Where so So thus hence by for but since because iff gives";
/// The words that join formulas if space sets them apart, and otherwise name terms.
const CONNECTIVES_OR_NAMES: &str = "and or if";
/// The words of a construct that the λ-calculus lacks.
const KEYWORDS: &str = "then else case of";

/// Transcribes the `formula` of a document. What cannot be read becomes [`UNREADABLE`], and each
/// of those is given with its offset in the transcript and the reason.
pub(in crate::syntax) fn transcribe_in_document(
    formula: &str,
) -> (Transcript<'static>, Vec<(usize, String)>) {
    let mut transcriber =
        Transcriber { in_document: true, formulas: 1, ..Transcriber::new(formula) };
    let mut reasons = Vec::new();
    while let Some(c) = transcriber.rest().chars().next() {
        let start = transcriber.at;
        if let Err(Fault { message, .. }) = transcriber.piece(c) {
            transcriber.at = transcriber.at.max(start + c.len_utf8());
            transcriber.skip_groups();
            transcriber.mark(UNREADABLE, start);
            reasons.push((transcriber.out.text.len() - UNREADABLE.len(), message));
        }
    }
    (transcriber.out, reasons)
}

impl Transcriber<'_> {
    /// Skips the arguments in braces that a command which is not known may have.
    fn skip_groups(&mut self) {
        loop {
            let rest = self.rest().trim_start_matches(['*', ' ']);
            let rest = rest
                .strip_prefix('[')
                .and_then(|own| own.split_once(']'))
                .map_or(rest, |(_, after)| after.trim_start());
            if !rest.starts_with('{') {
                return;
            }
            self.at = self.source.len() - rest.len() + group_length(rest).unwrap_or(rest.len());
        }
    }

    /// Writes a `sign` that is no part of a term, for what was read since `start`.
    pub(super) fn mark(&mut self, sign: &str, start: usize) {
        self.emit(sign, start);
        self.in_binders = false;
    }

    /// Passes over `words`, the argument of the font `command`, if they are prose. Tells whether they are.
    pub(super) fn pass_prose(
        &mut self,
        command: &str,
        words: &str,
        start: usize,
    ) -> Result<bool, Fault> {
        let is_text = command.starts_with("text") && command != "texttt"
            || ["mbox", "hbox", "emph", "mathrm"].contains(&command);
        let outside_math: String = words.split('$').step_by(2).collect();
        let plain = outside_math.replace("\\ ", " ").replace('~', " ");
        let is_among = |list: &str| list.split(' ').any(|word| word == plain.trim());
        if is_among(KEYWORDS) {
            return Err(Fault::new(
                start..self.at,
                format!("`{}` is no part of a λ-term", plain.trim()),
            ));
        }
        let has_lambda =
            plain.contains('λ') || plain.split('\\').any(|rest| control_word(rest) == "lambda");
        // The letters of a name are Latin or Greek.
        let is_prose_sign = |c: char| {
            c.is_whitespace()
                || ",.;:([—".contains(c)
                || c.is_alphabetic() && ('\u{400}'..'\u{1d00}').contains(&c)
                || ('\u{2e80}'..'\u{fb00}').contains(&c)
        };
        let is_set_apart = self.pending == Pending::Wide
            && !self.in_binders
            && self.rest().trim_start().starts_with("\\q")
            || plain.starts_with(' ') && plain.ends_with(' ')
            || plain.trim() == "if" && self.pending == Pending::Wide && plain.ends_with(' ');
        let is_connective = is_among(CONNECTIVES) || is_among(CONNECTIVES_OR_NAMES) && is_set_apart;
        let is_prose =
            is_text && !has_lambda && (plain.trim().contains(is_prose_sign) || is_connective);
        if is_prose {
            self.mark(ASIDE, start);
            self.separate(Pending::Space);
        }
        Ok(is_prose)
    }

    /// Goes past spaces and closing braces, if a script follows them, as it does in `\mathrel{\to}_\beta`.
    pub(super) fn go_to_script(&mut self) {
        const FURTHEST: usize = 16;
        let gap =
            self.rest().bytes().take(FURTHEST).take_while(|byte| b" }".contains(byte)).count();
        if self.in_document && self.rest()[gap..].starts_with(['_', '^']) {
            let braces = self.rest()[..gap].matches('}').count();
            let open = self.groups.len().saturating_sub(braces);
            if self.groups[open..]
                .iter()
                .all(|group| matches!(group, Group::Decoration | Group::Bare { .. }))
            {
                self.groups.truncate(open);
                self.at += gap;
            }
        }
    }
}
