//! Finding the formulas and the verbatim text of LaTeX. Comments and prose are passed over.

use std::ops::Range;

use super::commands::is_math_environment;
use super::expansion::{Lines, MAX_WRITTEN, call, expand};
use super::macros::Macros;
use super::markup::has_arrow;
use super::tokens::{Sign, TexToken, TexTokens, text_of};
use crate::budget::push_claimed;
use crate::syntax::diagnostic::Fault;
use crate::syntax::notations::region::{Regions, Setting};
use crate::syntax::transcript::Transcript;

/// The most files that may each be read by the one before.
const MAX_NESTED_FILES: usize = 16;

/// Gives the text of a file that a document names, unless it may not be read. One that has been read already is empty.
pub(crate) type Includes<'i> = &'i mut dyn FnMut(&str) -> Option<String>;

/// A file that a document names, and whose claims are not checked with it.
pub(crate) enum LeftOut {
    /// It was read for its macros, but has formulas too.
    OnlyMacros(String),
    /// It is missing, or outside the document's folder.
    Unread(String),
}

/// What ends a formula.
enum Closing {
    Dollar,
    TwoDollars,
    /// `\)` or `\]`.
    Command(&'static str),
    Environment(String),
}

/// The formula that is the bytes `inside` of the Markdown `source`, with its macros expanded.
pub(in crate::syntax) fn formula_in(
    source: &str,
    inside: Range<usize>,
    macros: &mut Macros,
) -> Result<Transcript<'static>, Fault> {
    let mut starts_line = false;
    // In a quotation, each line starts with a `>`.
    let is_own = |token: &TexToken| {
        let is_quoting = starts_line && token.is('>');
        starts_line = token.is('\n') || starts_line && (is_quoting || token.is_space());
        !is_quoting
    };
    let tokens = TexTokens::new(source, inside).filter(is_own).collect();
    expand(TexTokens::only(source, tokens), macros, Lines::Joined)
}

fn starts_a_section(command: &str) -> bool {
    ["part", "chapter", "section", "subsection", "subsubsection", "frametitle"].contains(&command)
}

/// A reader of the regions of one text.
pub(in crate::syntax) struct Scanner<'s> {
    tokens: TexTokens<'s>,
    macros: &'s mut Macros,
    includes: Includes<'s>,
    regions: &'s mut Regions,
    /// How many files lie between the document and this text.
    nesting: usize,
    /// The tokens that the macro in hand may still write.
    allowed: usize,
    left_out: Vec<LeftOut>,
}

impl<'s> Scanner<'s> {
    /// A reader of the bytes `part` of `source`, which adds to `macros` and to `regions`.
    pub fn new(
        source: &'s str,
        part: Range<usize>,
        macros: &'s mut Macros,
        includes: Includes<'s>,
        regions: &'s mut Regions,
    ) -> Scanner<'s> {
        let (tokens, left_out) = (TexTokens::new(source, part), Vec::new());
        Scanner { tokens, macros, includes, regions, nesting: 0, allowed: MAX_WRITTEN, left_out }
    }

    /// Reads to the end. Gives the files that the text names, and whose claims are not among the regions.
    pub fn scan(mut self) -> Vec<LeftOut> {
        while let Some(token) = self.tokens.next() {
            match &token.sign {
                Sign::Paragraph => self.regions.start_paragraph(),
                Sign::Character('$') => match self.tokens.next_if(|next| next.is('$')) {
                    Some(_) => self.formula(&token, Setting::DisplayMath, Closing::TwoDollars),
                    None => self.formula(&token, Setting::InlineMath, Closing::Dollar),
                },
                Sign::Character(c) if c.is_alphanumeric() => self.regions.pass_prose(),
                Sign::Character(_) => {}
                Sign::Command(name) | Sign::Primitive(name) => {
                    if &**name == "end" && self.tokens.environment_ahead() == "document" {
                        break;
                    }
                    self.command(name, &token);
                }
            }
            if token.depth == 0 && token.command().is_none() && self.tokens.is_in_source() {
                self.allowed = MAX_WRITTEN;
            }
        }
        self.left_out
    }

    fn command(&mut self, name: &str, token: &TexToken) {
        if self.macros.define(token, &mut self.tokens) {
            return;
        } else if let Some(called) =
            self.macros.called_by(token, &mut self.tokens, |own| own.opens_math)
        {
            if let Err(fault) = call(token, &called, &mut self.tokens, &mut self.allowed) {
                self.tokens.drop_expansion();
                self.regions.add(Setting::InlineMath, fault.span.clone(), Err(fault));
            }
            return;
        }
        match name {
            "(" => self.formula(token, Setting::InlineMath, Closing::Command(")")),
            "[" => self.formula(token, Setting::DisplayMath, Closing::Command("]")),
            "ensuremath" => {
                let content = self.tokens.argument().unwrap_or_default();
                self.add_formula(token, Setting::InlineMath, content);
            }
            "begin" => self.environment(token),
            "end" => {
                self.tokens.argument();
                self.regions.leave_environment();
            }
            "item" => self.regions.start_item(),
            "par" | "paragraph" => self.regions.start_paragraph(),
            "verb" | "lstinline" | "mintinline" | "url" | "href" if token.depth == 0 => {
                self.code_span(name, token)
            }
            "sout" | "xout" | "st" | "cancel" | "xcancel" => _ = self.tokens.argument(),
            "iffalse" => self.skip_false_branch(),
            "input" | "include" | "subfile" => self.include("tex"),
            "usepackage" | "RequirePackage" => self.include("sty"),
            "documentclass" => self.include("cls"),
            _ if starts_a_section(name) => self.regions.start_section(),
            _ => {}
        }
    }

    fn environment(&mut self, begin: &TexToken) {
        let name = self.tokens.environment_ahead();
        if is_math_environment(&name) {
            let setting = if name == "math" { Setting::InlineMath } else { Setting::DisplayMath };
            return self.formula(begin, setting, Closing::Environment(name));
        }
        self.tokens.argument();
        let end = format!("\\end{{{name}}}");
        match name.trim_end_matches('*') {
            "document" => {}
            "comment" | "filecontents" if begin.depth == 0 => _ = self.tokens.verbatim(&end, false),
            "verbatim" | "Verbatim" | "lstlisting" | "minted" | "alltt" if begin.depth == 0 => {
                let (mut code, source) = (self.tokens.verbatim(&end, false), self.tokens.source);
                // The options and the language are on the line of the `\begin`.
                if source[code.clone()].starts_with(['[', '{']) {
                    code.start += source[code.clone()].find('\n').unwrap_or(0);
                }
                self.regions.add_code(
                    Setting::CodeBlock,
                    begin.span.start..self.tokens.end,
                    &[code],
                    source,
                );
            }
            "frame" => {
                self.regions.start_section();
                self.regions.enter_environment();
            }
            _ => self.regions.enter_environment(),
        }
    }

    /// Reads the argument of a command like `\verb`, in which nothing has its meaning for TeX.
    fn code_span(&mut self, name: &str, token: &TexToken) {
        let mut opening = self.tokens.raw_character();
        if matches!(
            (name, opening),
            ("verb", Some('*')) | ("lstinline", Some('[')) | ("mintinline", Some('{'))
        ) {
            let options_end = match opening {
                Some('[') => "]",
                Some('{') => "}",
                _ => "",
            };
            self.tokens.verbatim(options_end, true);
            opening = self.tokens.raw_character();
        }
        let Some(closing) = opening.map(|c| if c == '{' { '}' } else { c }) else { return };
        let code = self.tokens.verbatim(closing.encode_utf8(&mut [0; 4]), true);
        if !["url", "href"].contains(&name) {
            self.regions.add_code(
                Setting::CodeSpan,
                token.span.start..self.tokens.end,
                &[code],
                self.tokens.source,
            );
        }
    }

    /// Skips what follows `\iffalse`, up to its `\else` or `\fi`.
    fn skip_false_branch(&mut self) {
        let mut open = 1;
        for token in self.tokens.by_ref() {
            match token.command() {
                Some("fi") => open -= 1,
                Some("else") if open == 1 => return,
                Some("iff" | "ifthenelse") => {}
                Some(name) if name.starts_with("if") && !self.macros.has(name) => open += 1,
                _ => {}
            }
            if open == 0 {
                return;
            }
        }
    }

    /// Takes in the macros of the files that come next, whose names may lack their `ending`.
    fn include(&mut self, ending: &str) {
        self.tokens.option();
        let names = match self.tokens.eat('{') {
            true => self.tokens.until('}'),
            false => {
                self.tokens.skip_spaces();
                let is_in_name = |token: &TexToken| {
                    matches!(token.sign, Sign::Character(_)) && !token.is_space()
                };
                std::iter::from_fn(|| self.tokens.next_if(is_in_name)).collect()
            }
        };
        for name in
            text_of(&names).split(',').map(str::trim).filter(|_| self.nesting < MAX_NESTED_FILES)
        {
            let mut candidates = [format!("{name}.{ending}"), name.into()].into_iter();
            let Some((file, text)) =
                candidates.find_map(|file| (self.includes)(&file).map(|text| (file, text)))
            else {
                self.left_out.extend((ending == "tex").then(|| LeftOut::Unread(name.into())));
                continue;
            };
            let mut regions = Regions::default();
            let scanner =
                Scanner::new(&text, 0..text.len(), self.macros, self.includes, &mut regions);
            let further = Scanner { nesting: self.nesting + 1, ..scanner }.scan();
            let has_formulas = ending == "tex"
                && regions.list.iter().any(|own| {
                    own.setting.is_displayed()
                        || own.content.as_ref().is_ok_and(|content| {
                            has_arrow(&content.text) || content.text.contains("\\lambda")
                        })
                });
            self.left_out.extend(
                has_formulas.then_some(LeftOut::OnlyMacros(file)).into_iter().chain(further),
            );
        }
    }

    /// Reads the formula that `opening` starts. One that is never closed ends where no formula can go on.
    fn formula(&mut self, opening: &TexToken, setting: Setting, closing: Closing) {
        let (mut content, mut braces, mut is_closed) = (Vec::new(), 0usize, false);
        content.extend(matches!(closing, Closing::Environment(_)).then(|| opening.clone()));
        loop {
            let end = self.tokens.end;
            let Some(token) = self.tokens.next() else { break };
            if let Some(called) =
                self.macros.called_by(&token, &mut self.tokens, |own| own.closes_math)
            {
                if call(&token, &called, &mut self.tokens, &mut self.allowed).is_err() {
                    self.tokens.drop_expansion();
                    break;
                }
                continue;
            }
            let environment = matches!(token.command(), Some("begin" | "end"))
                .then(|| self.tokens.environment_ahead());
            let is_own = matches!(&closing, Closing::Environment(name) if Some(name) == environment.as_ref());
            is_closed = match closing {
                Closing::Dollar => braces == 0 && token.is('$'),
                Closing::TwoDollars => {
                    braces == 0
                        && token.is('$')
                        && self.tokens.next_if(|next| next.is('$')).is_some()
                }
                Closing::Command(name) => token.command() == Some(name),
                Closing::Environment(_) => {
                    is_own && token.command() == Some("end") && self.tokens.argument().is_some()
                }
            };
            let is_abandoned = match (&token.sign, token.command()) {
                (Sign::Paragraph, _) => {
                    matches!(closing, Closing::Dollar | Closing::TwoDollars | Closing::Command(")"))
                }
                (_, Some("end")) => environment.as_deref() == Some("document"),
                (_, Some(name)) => {
                    is_own || starts_a_section(name) || ["item", "["].contains(&name)
                }
                (_, None) => false,
            };
            if is_closed {
                break;
            } else if is_abandoned {
                self.tokens.put_back([token].into_iter());
                self.tokens.end = end;
                break;
            }
            braces = (braces + usize::from(token.is('{'))).saturating_sub(token.is('}').into());
            push_claimed(&mut content, token);
        }
        self.add_formula(opening, setting, content);
        if !is_closed && !matches!(closing, Closing::Environment(_)) {
            let reason =
                "this formula is never closed, so the text around it may have been misread";
            self.regions.add(
                setting,
                opening.span.clone(),
                Err(Fault::new(opening.span.clone(), reason)),
            );
        }
    }

    fn add_formula(&mut self, opening: &TexToken, setting: Setting, content: Vec<TexToken>) {
        let tokens = TexTokens::only(self.tokens.source, content);
        let span = opening.span.start..self.tokens.end.max(opening.span.end);
        self.regions.add(setting, span, expand(tokens, self.macros, Lines::Joined));
    }
}
