//! Notations that lambdar does not read. Several would pass for terms, with another meaning, so each
//! is recognised and named, with the lambdar form where that is easy.

mod lines;
mod nameless;
mod punctuation;
mod suspects;

pub(in crate::syntax) use punctuation::dollar;
pub(in crate::syntax) use suspects::suspicion;

use std::cell::LazyCell;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::syntax::diagnostic::Fault;
use crate::syntax::token::{Gap, Tag, Token};
use crate::text::{joined, quoted};

/// Words that start a definition in other languages, and hardly name anything themselves.
const DEFINERS: &str =
    "def define defn defun val let letrec definition function func fn fun macro alias";
/// Words that do so too, but are also natural names.
const DEFINERS_OR_NAMES: &str = "const var set term";
/// Words that bring in another file in other languages, and hardly name anything themselves.
const IMPORTERS: [&str; 4] = ["import", "include", "require", "module"];
/// A longer text is not rewritten as a suggestion.
const MAX_SUGGESTED: usize = 200;

/// Whether a free variable called `word` could make a term look like another notation.
pub(in crate::syntax) fn is_keyword_elsewhere(word: &str) -> bool {
    ["lambda", "define", "then", "else", "THEN", "ELSE", "def"].contains(&word)
        || IMPORTERS.contains(&word)
}

/// The error for `text`, if it is in one of those notations.
pub(in crate::syntax) fn recognise(
    text: &str,
    tokens: &[Token],
    is_defined: &dyn Fn(&str) -> bool,
) -> Option<Fault> {
    let declared = LazyCell::new(|| declared_words(text, tokens));
    let is_own = |word: &str| is_defined(word) || declared.contains(word);
    let unopened = punctuation::first_unopened(tokens);
    let detector = Detector { text, tokens, is_own: &is_own, unopened };
    nameless::de_bruijn(text, tokens).or_else(|| nameless::binary(text, tokens, &is_own)).or_else(
        || {
            (0..tokens.len() - 1).find_map(|at| {
                detector.line(at).or_else(|| detector.punctuation(at)).or_else(|| detector.at(at))
            })
        },
    )
}

/// The words that stand where something binds or defines them.
fn declared_words<'t>(text: &'t str, tokens: &[Token]) -> FxHashSet<&'t str> {
    let (mut declared, mut start) = (FxHashSet::default(), 0);
    for (at, token) in tokens.iter().enumerate() {
        if matches!(token.tag, Tag::Word | Tag::Comma) && token.gap < Gap::UnindentedLine {
            continue;
        }
        let after_lambda = start > 0 && tokens[start - 1].tag == Tag::Lambda;
        let names = match token.tag {
            Tag::Dot | Tag::Arrow | Tag::Apply if after_lambda => start..at,
            Tag::Equals | Tag::Slash | Tag::DoubleSlash => start..at,
            _ if after_lambda => start..at.min(start + 1),
            _ => at..at,
        };
        declared.extend(tokens[names].iter().map(|name| &text[name.span()]));
        start = if token.tag == Tag::Word { at } else { at + 1 };
    }
    declared
}

/// A fault that says what `span` is, and what to write: `form` if it is short, or else `pattern`.
fn named(span: Range<usize>, what: &str, form: Option<String>, pattern: &str) -> Fault {
    let form =
        form.filter(|form| form.len() <= MAX_SUGGESTED && !form.contains(crate::text::is_control));
    let help =
        form.map_or(format!("the form here is `{pattern}`"), |form| format!("write `{form}`"));
    unread(span, what).help(help)
}

/// A fault that says only what `span` is.
fn unread(span: Range<usize>, what: &str) -> Fault {
    Fault::new(span, format!("this is {what}, which lambdar does not read"))
}

/// Looks among the tokens of a text for another notation.
struct Detector<'r> {
    text: &'r str,
    tokens: &'r [Token],
    /// Whether the text or its definitions give a word a meaning of their own.
    is_own: &'r dyn Fn(&str) -> bool,
    /// The first `)` that closes nothing.
    unopened: Option<usize>,
}

impl Detector<'_> {
    fn tag(&self, at: usize) -> Tag {
        self.tokens.get(at).map_or(Tag::End, |token| token.tag)
    }

    fn spelling(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &self.text[token.span()])
    }

    fn span(&self, first: usize, last: usize) -> Range<usize> {
        self.tokens[first].start as usize..self.tokens[last].end as usize
    }

    /// The first token from `at` on that is no name or comma.
    fn after_names(&self, at: usize) -> usize {
        (at..).find(|&at| !matches!(self.tag(at), Tag::Word | Tag::Comma)).unwrap_or(at)
    }

    /// The whole text on one line, with what `rewrite` gives in the place of some tokens: their
    /// replacement, and the token after them.
    fn rewritten(&self, rewrite: impl Fn(usize) -> Option<(String, usize)>) -> Option<String> {
        let (mut form, mut at) = (String::new(), 0);
        let is_short = self.text.len() <= MAX_SUGGESTED && !self.text.trim().contains('\n');
        while self.tag(at) != Tag::End && is_short {
            let (text, next) = rewrite(at).unwrap_or((self.spelling(at).into(), at + 1));
            if self.tokens[at].gap != Gap::None && !form.is_empty() && !form.ends_with('.') {
                form.push(' ');
            }
            (form, at) = (form + &text, next);
        }
        (at > 0).then_some(form)
    }

    fn lambda(&self, names: Range<usize>, next: usize) -> (String, usize) {
        let names = names.filter(|&at| self.tag(at) == Tag::Word).map(|at| self.spelling(at));
        (format!("λ{}.", joined(names, " ")), next)
    }

    /// `lambda (x y)` after an opening bracket.
    fn scheme_lambda(&self, at: usize) -> Option<(String, usize)> {
        let is_keyword = self.tag(at) == Tag::Lambda
            || (self.spelling(at) == "lambda" && !(self.is_own)("lambda"));
        let is_form =
            at > 0 && self.tag(at - 1) == Tag::Open && self.tag(at + 1) == Tag::Open && is_keyword;
        let end = is_form.then(|| self.after_names(at + 2))?;
        (end > at + 2 && self.tag(end) == Tag::Close).then(|| self.lambda(at + 2..end, end + 1))
    }

    /// `lambda x, y:`
    fn python_lambda(&self, at: usize) -> Option<(String, usize)> {
        let end = (self.spelling(at) == "lambda").then(|| self.after_names(at + 1))?;
        (end > at + 1 && self.spelling(end) == ":").then(|| self.lambda(at + 1..end, end + 1))
    }

    /// `x =>` or `(x, y) =>`
    fn arrow_function(&self, at: usize) -> Option<(String, usize)> {
        let is_arrow = |at| self.tag(at) == Tag::Arrow && self.spelling(at) == "=>";
        let after_binder = || {
            let before = (0..at).rev().find(|&at| !matches!(self.tag(at), Tag::Word | Tag::Comma));
            before.is_some_and(|before| self.tag(before) == Tag::Lambda)
        };
        match self.tag(at) {
            Tag::Word if is_arrow(at + 1) && !after_binder() => {
                Some(self.lambda(at..at + 1, at + 2))
            }
            Tag::Open => {
                let end = self.after_names(at + 1);
                (self.tag(end) == Tag::Close && is_arrow(end + 1))
                    .then(|| self.lambda(at + 1..end, end + 2))
            }
            _ => None,
        }
    }

    /// `def name = …`, unless the text also uses `def` as a name.
    fn keyword_definition(&self, at: usize) -> Option<Fault> {
        let keyword = self.spelling(at);
        let starts_item = at == 0
            || self.tokens[at].gap > Gap::Space
            || matches!(
                self.tag(at - 1),
                Tag::Semicolon | Tag::Open | Tag::Let | Tag::In | Tag::Dot
            );
        let is_among =
            |words: &str| words.split(' ').any(|word| word.eq_ignore_ascii_case(keyword));
        let is_natural = starts_item && is_among(DEFINERS_OR_NAMES);
        let equals =
            (is_natural || starts_item && is_among(DEFINERS)).then(|| self.after_names(at + 1))?;
        if equals == at + 1 || self.tag(equals) != Tag::Equals {
            return None;
        }
        let is_head = |at: usize| {
            self.tag(at + 1) == Tag::Word && self.tag(self.after_names(at)) == Tag::Equals
        };
        let is_used =
            (0..self.tokens.len()).any(|other| self.spelling(other) == keyword && !is_head(other));
        // In `const x y = x`, the second word is a parameter.
        let mut body = (equals + 1..self.tokens.len()).take_while(|&at| {
            self.tag(at) != Tag::Semicolon && self.tokens[at].gap < Gap::UnindentedLine
        });
        let name = self.spelling(at + 1);
        if is_used || (is_natural && body.any(|at| self.spelling(at) == name)) {
            return None;
        }
        let instead = if keyword == "letrec" { "let rec " } else { "" };
        let fault = Fault::new(
            self.tokens[at].span(),
            format!("{} is no keyword here, so this would define it", quoted(keyword)),
        );
        let head = joined((at + 1..equals).map(|at| self.spelling(at)), " ");
        Some(fault.help(format!("write {}", quoted(&format!("{instead}{head} = …")))))
    }

    fn conditional(&self, at: usize) -> Option<Fault> {
        if (self.is_own)(self.spelling(at)) || (self.is_own)("else") {
            return None;
        }
        let is = |at: usize, word| self.spelling(at).eq_ignore_ascii_case(word);
        (at..self.tokens.len()).find(|&at| is(at, "else"))?;
        let start = (0..at).rfind(|&at| is(at, "if"))?;
        Some(named(self.tokens[start].span(), "`if … then … else`", None, "IF (condition) (a) (b)"))
    }

    /// The fault that shows at this token, if any.
    fn at(&self, at: usize) -> Option<Fault> {
        let (spelling, span) = (self.spelling(at), self.tokens[at].span());
        if let Some((_, end)) = self.scheme_lambda(at) {
            let form =
                self.rewritten(|at| self.scheme_lambda(at)).filter(|form| !form.contains("define"));
            return Some(named(self.span(at, end - 1), "Scheme", form, "(λx y.t)"));
        }
        if let Some((_, end)) = self.python_lambda(at) {
            let form =
                self.rewritten(|at| self.python_lambda(at)).filter(|form| !form.contains(','));
            return Some(named(self.span(at, end - 1), "a Python lambda", form, "λx y.t"));
        }
        if spelling == "fn" && self.arrow_function(at + 1).is_some() {
            return Some(named(span, "a function of Standard ML", None, "λx.t"));
        }
        if let Some((_, end)) = self.arrow_function(at) {
            if at > 0 && self.tag(at - 1) == Tag::Close && self.tag(at) == Tag::Word {
                let fault = Fault::new(self.span(end - 1, end - 1), "unexpected `=>`");
                return Some(fault.help("a step is written `->`, and a function `λx.t`"));
            }
            let form = self
                .rewritten(|at| self.arrow_function(at))
                .filter(|form| !form.contains([',', '=']));
            return Some(named(
                self.span(at, end - 1),
                "a JavaScript arrow function",
                form,
                "λx y.t",
            ));
        }
        match (self.tag(at), spelling) {
            (Tag::Word, "define")
                if at > 0 && self.tag(at - 1) == Tag::Open && !(self.is_own)("define") =>
            {
                Some(named(span, "Scheme", None, "name x y = t"))
            }
            (Tag::Word, "function")
                if self.tag(at + 1) == Tag::Open
                    && self.spelling(self.after_names(at + 2) + 1) == "{" =>
            {
                Some(named(span, "a JavaScript function", None, "λx y.t"))
            }
            (Tag::Equals, "=")
                if self.spelling(at + 1) == "def"
                    && self.tokens[at + 1].gap == Gap::None
                    && !(self.is_own)("def") =>
            {
                Some(named(self.span(at, at + 1), "a labelled `=`", None, "name = t"))
            }
            (Tag::Let, _) if self.tag(at + 1) == Tag::Open && self.tag(at + 2) == Tag::Open => {
                Some(named(span, "Scheme", None, "let x = u in t"))
            }
            (Tag::Word, "then" | "THEN") => self.conditional(at),
            (Tag::Word, _) => self.keyword_definition(at),
            (Tag::Stray, "#") => {
                let fault = unread(
                    self.span(at - 1, at + 1),
                    "a name with an index, for an outer variable of that name",
                );
                Some(fault.help(
                    "give that variable a name of its own; a comment needs a space before its `#`",
                ))
            }
            (Tag::Stray, "{") if self.tag(at + 1) == Tag::Lambda => {
                let brackets = |at| ["{", "}"].iter().position(|&brace| brace == self.spelling(at));
                let form = self.rewritten(|at| Some((["(", ")"][brackets(at)?].into(), at + 1)));
                Some(named(span, "a term in braces", form, "(λx.t)"))
            }
            _ => None,
        }
    }
}
