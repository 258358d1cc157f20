//! The definitions and imports of other tools, which show at the start of a line.

use super::{Detector, IMPORTERS, named, unread};
use crate::syntax::diagnostic::Fault;
use crate::syntax::token::{Gap, Tag};
use crate::text::quoted;

/// The marks that other tools put before a name that is being defined, and perhaps after it.
const NAME_QUOTES: &str = "'\"`‘’“”<>{}$@&";

impl Detector<'_> {
    /// The fault in the line that starts with the token `at`, if one does.
    pub(super) fn line(&self, at: usize) -> Option<Fault> {
        if self.tokens[at].gap < Gap::UnindentedLine {
            return None;
        }
        self.import(at).or_else(|| self.quoted_definition(at)).or_else(|| self.other_equals(at))
    }

    fn is_on_same_line(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.gap <= Gap::Space)
    }

    /// `import lib`
    fn import(&self, at: usize) -> Option<Fault> {
        let keyword = self.spelling(at);
        let is_import = IMPORTERS.contains(&keyword)
            && self.is_on_same_line(at + 1)
            && !matches!(self.tag(at + 1), Tag::Step | Tag::OpenCut | Tag::Semicolon)
            && !(self.is_own)(keyword);
        is_import.then(|| {
            let what = format!("another tool's command {}", quoted(keyword));
            unread(self.span(at, at), &what).help(
                "leave this line out, and bring in the definitions of a file with `--load FILE`",
            )
        })
    }

    /// The fault for a definition of `name` that is written as `what`, from the token `first` to `last`.
    fn definition(&self, [first, last]: [usize; 2], name: &str, what: &str) -> Fault {
        let what = format!("another tool's definition, {what}");
        named(self.span(first, last), &what, Some(format!("{name} = …")), "name = t")
    }

    /// `'True' = …`
    fn quoted_definition(&self, at: usize) -> Option<Fault> {
        let is_quote = |at| self.tag(at) == Tag::Stray && NAME_QUOTES.contains(self.spelling(at));
        let last = if is_quote(at + 2) { at + 2 } else { at + 1 };
        let is_defined = self.tag(last + 1) == Tag::Equals || self.spelling(last + 1) == ":";
        let name = self.spelling(at + 1).trim_end_matches(['\'', '’']);
        (is_quote(at) && self.tag(at + 1) == Tag::Word && is_defined)
            .then(|| self.definition([at, last], name, "with marks around its name"))
    }

    /// `name : term`, `name ::= term` and `name <- term`
    fn other_equals(&self, at: usize) -> Option<Fault> {
        let (name, sign) = (self.spelling(at), self.spelling(at + 1));
        let is_name = self.tag(at) == Tag::Word && !name.starts_with(|c: char| c.is_ascii_digit());
        if !is_name || !self.is_on_same_line(at + 1) || ![":", "<-", "←"].contains(&sign) {
            return None;
        }
        let last = if [":", ":="].contains(&self.spelling(at + 2)) { at + 2 } else { at + 1 };
        let sign = &self.text[self.span(at + 1, last)];
        let or_type = if sign.ends_with(':') { ", or a type" } else { "" };
        Some(self.definition([at + 1, last], name, &format!("with {}{or_type}", quoted(sign))))
    }
}
