//! Transcribing what follows a backslash: symbols, commands, fonts and environments.

use std::ops::Range;

use super::{ASIDE, Group, Pending, Transcriber};
use crate::syntax::diagnostic::Fault;
use crate::syntax::notations::latex::commands::{
    Command, control_word, ends_binders, environment_arguments,
};
use crate::syntax::notations::latex::glyphs::letter_of_markup;
use crate::syntax::notations::latex::markup::{label_text, split_script};
use crate::syntax::numerals::is_numeral;
use crate::text::quoted;

/// How the export hyphenates a name that is wider than a line.
const HYPHEN: &str = "\\text{-}";

impl Transcriber<'_> {
    /// What follows a backslash.
    pub(super) fn control(&mut self, start: usize) -> Result<(), Fault> {
        let word = control_word(self.rest());
        let command = Command::named(word);
        let is_spacing = word.is_empty() && self.rest().starts_with([',', ';', ':', '!', ' ']);
        // A longer word is a macro, unless it is all that the cut has for an argument.
        let is_argument =
            word.len() <= 1 || self.rest()[word.len()..].trim_start().starts_with(']');
        if command.is_none()
            && !self.in_document
            && !is_spacing
            && is_argument
            && self.fonts == 0
            && self.is_at_slash()
        {
            // The cuts `[x\u]` and `[x\\λy.u]`.
            self.emit("/", start);
            return Ok(());
        }
        if word.is_empty() {
            return self.control_symbol(start);
        }
        self.at += word.len();
        match command {
            Some(command) => self.command(command, start),
            // `\x y.t` stays a λ: hardly a command is one letter long.
            None if word.len() == 1 && !self.in_document && ends_binders(self.rest()) => {
                self.at = start + 1;
                self.emit("λ", start);
                Ok(())
            }
            None => Err(unknown(start..self.at, self.source)),
        }
    }

    fn control_symbol(&mut self, start: usize) -> Result<(), Fault> {
        let symbol = self.rest().chars().next().unwrap_or(' ');
        self.at = self.source.len().min(self.at + symbol.len_utf8());
        match symbol {
            ',' | ';' | ':' | '>' | ' ' | '\n' => self.separate(Pending::Space),
            '!' | '/' => self.separate(Pending::NameBreak),
            '(' | '[' | ')' | ']' => self.enter_formula(matches!(symbol, '(' | '[')),
            '_' => self.emit("_", start),
            '\\' => {
                // A cut may start the next row, but no length starts with a letter.
                if !self.rest().trim_start_matches('[').starts_with(char::is_alphabetic) {
                    self.option();
                }
                self.separate(Pending::Row);
            }
            '{' => self.emit("{", start),
            '}' => self.emit("}", start),
            _ => return Err(unknown(start..self.at, self.source)),
        }
        Ok(())
    }

    fn command(&mut self, command: Command, start: usize) -> Result<(), Fault> {
        let span = start..self.at;
        self.skip_spaces();
        match command {
            Command::Backslash if self.is_at_slash() => self.emit("/", start),
            Command::Lambda | Command::Backslash => self.emit("λ", start),
            Command::Letter(letter) => self.emit_letter(letter.encode_utf8(&mut [0; 4]), start),
            Command::Plain(text) => self.emit(text, start),
            Command::Indent if self.pending == Pending::Row => {
                self.pending = if self.in_document { Pending::Wide } else { Pending::NameBreak }
            }
            Command::Indent => self.wide_space(false),
            Command::Space => self.separate(Pending::Space),
            Command::Arrow(many) => return self.arrow(["", ""], many, start, false),
            Command::LabelledArrow => {
                let sides = [self.option(), self.argument()?];
                return self.arrow(sides, "", start, false);
            }
            Command::DoubleArrow => {
                return self.arrow(["", ""], if self.in_document { "⇒" } else { "" }, start, false);
            }
            Command::Equals => return self.equals("=", "", start),
            Command::Defines => return self.equals(":=", "", start),
            Command::Stacked | Command::StackedUnder => {
                let (label, base) = (self.argument()?, self.argument()?);
                let (shape, script) = split_script(base, '_');
                let sides = if command == Command::Stacked { [script, label] } else { [label, ""] };
                let is_many =
                    shape.contains("twohead") || self.in_document && shape.contains("Rightarrow");
                let many = if is_many { "*" } else { "" };
                return match label_text(shape).as_str() {
                    "=" => self.equals("=", label, start),
                    "→" => self.arrow(sides, many, start, false),
                    _ => Err(Fault::new(
                        span,
                        "in a term, only an arrow or `=` can have something over it",
                    )),
                };
            }
            Command::Brace if self.eat("{") => self.groups.push(Group::Brace),
            Command::Row => self.separate(Pending::Row),
            Command::Size => _ = self.eat("."),
            Command::Font => return self.font(start),
            Command::Accent(mark) => {
                let base = label_text(self.argument()?);
                // A bar over digits marks a numeral.

                self.emit_letter(
                    &if is_numeral(&base) { base } else { format!("{base}{mark}") },
                    start,
                );
            }
            Command::Ignored(arguments) => {
                for _ in 0..arguments {
                    self.eat("*");
                    self.option();
                    self.argument()?;
                }
                // A note ends the row before it.
                self.separate(match &self.source[span] {
                    name if name.ends_with("intertext") => Pending::Row,
                    "\\hspace" | "\\hfill" if self.in_document => Pending::Wide,
                    _ => Pending::NameBreak,
                });
                if self.eat("{") {
                    self.groups.push(Group::Decoration);
                }
            }
            Command::Begin | Command::End => {
                let name = self.argument()?;
                if command == Command::Begin && name == "tikzpicture" {
                    // A picture only repeats a term that is written elsewhere.
                    let unclosed = || Fault::new(span.clone(), "this `tikzpicture` has no end");
                    self.at += self.rest().find("\\end{tikzpicture}").ok_or_else(unclosed)?;
                }
                if command == Command::Begin && self.in_document && name == "cases" {
                    return Err(Fault::new(span, "it has several cases"));
                }
                if command == Command::Begin {
                    self.skip_arguments_of(name)?;
                }
                if name != "document" {
                    self.enter_formula(command == Command::Begin);
                    self.separate(Pending::Row);
                }
            }
            Command::Dots if self.in_document => self.mark("…", start),
            Command::Relation if self.in_document => {
                self.mark(ASIDE, start);
                return Err(unknown(span, self.source));
            }
            Command::Meaningless | Command::Relation | Command::Dots | Command::Brace => {
                return Err(unknown(span, self.source));
            }
        }
        Ok(())
    }

    /// Skips what the environment `name` has of its own: a placement such as `[t]`, and its arguments.
    fn skip_arguments_of(&mut self, name: &str) -> Result<(), Fault> {
        let (start, arguments) = (self.at, environment_arguments(name));
        let is_placement = |option: &str| option.chars().all(|c| "tbchpH!".contains(c));
        if !is_placement(self.option()) && arguments == Some(0) {
            self.at = start;
        }
        if arguments.is_none() && self.rest().starts_with('{') {
            let message = format!(
                "lambdar does not know the environment {}, so this may be its argument or a term",
                quoted(name)
            );
            return Err(Fault::new(self.at..self.at + 1, message).help("leave the environment out"));
        }
        (0..arguments.unwrap_or(0)).try_for_each(|_| self.argument().map(drop))
    }

    fn font(&mut self, start: usize) -> Result<(), Fault> {
        if self.source[start..].starts_with(HYPHEN) {
            (self.at, self.pending) = (start + HYPHEN.len(), Pending::Joint);
            return Ok(());
        }
        let opening = self.at;
        let argument = self.argument()?;
        let code_point = || {
            let digits = argument.strip_prefix("[U+")?.strip_suffix(']')?;
            char::from_u32(u32::from_str_radix(digits, 16).ok()?).map(String::from)
        };
        let has_markup = argument.starts_with(['\\', '{', '$'])
            || argument.get(1..).is_some_and(|rest| rest.starts_with('\\'));
        let accented = || has_markup.then(|| letter_of_markup(argument))?.map(str::to_owned);
        if let Some(letter) = code_point().or_else(accented) {
            self.emit_letter(&letter, start);
        } else if self.in_document
            && self.pass_prose(control_word(&self.source[start + 1..]), argument, start)?
        {
            return Ok(());
        } else if self.source[opening..].starts_with('{') {
            self.separate(if self.fonts == 0 { Pending::NameBreak } else { Pending::Nothing });
            (self.at, self.fonts) = (opening + 1, self.fonts + 1);
            self.groups.push(Group::Font);
        } else {
            self.emit_letter(&label_text(argument), start);
        }
        Ok(())
    }
}

fn unknown(span: Range<usize>, source: &str) -> Fault {
    let message =
        format!("the LaTeX command {} has no meaning in a term", quoted(&source[span.clone()]));
    Fault::new(span, message).help("write out what it stands for; in LaTeX, a λ is `\\lambda`")
}
