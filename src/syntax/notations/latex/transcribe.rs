//! LaTeX to plain text that means the same, from one formula to a whole exported document.

use std::ops::Range;

use super::commands::{Command, control_word, ends_binders, environment_arguments};
use super::evidence::is_operator;
use super::glyphs::letter_of_markup;
use super::markup::{
    above_an_arrow, group_length, label_text, prose_word, remark_length, split_script,
};
use crate::syntax::comments::after_comment;
use crate::syntax::diagnostic::Fault;
use crate::syntax::notations::foreign::dollar;
use crate::syntax::numerals::is_numeral;
use crate::syntax::transcript::Transcript;
use crate::text::quoted;

/// Ends a name without the space that would say something of how applications are written.
const NAME_BREAK: &str = "\u{200b}";
/// How the export hyphenates a name that is wider than a line.
const HYPHEN: &str = "\\text{-}";

/// What an open brace belongs to.
enum Group {
    Font,
    /// A command that only decorates its argument.
    Decoration,
    /// Nothing: with the brackets open before it, and whether a λ starts in it outside any more.
    Bare {
        start: usize,
        brackets: usize,
        has_lambda: bool,
    },
}

/// What separates the next piece from the last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pending {
    /// Nothing, not even a new row: a name was hyphenated.
    Joint,
    Nothing,
    NameBreak,
    Space,
    Row,
}

struct Transcriber<'s> {
    source: &'s str,
    at: usize,
    out: Transcript<'static>,
    groups: Vec<Group>,
    fonts: usize,
    brackets: usize,
    /// The open environments and math delimiters. Inside them the end of a line is only a space.
    formulas: usize,
    in_dollars: bool,
    /// Whether the variables of a λ are being read.
    in_binders: bool,
    pending: Pending,
}

/// Transcribes `source`, which is LaTeX.
pub(in crate::syntax) fn transcribe(source: &str) -> Result<Transcript<'static>, Fault> {
    let mut transcriber = Transcriber {
        source,
        at: 0,
        out: Transcript::default(),
        groups: Vec::new(),
        fonts: 0,
        brackets: 0,
        formulas: 0,
        in_dollars: false,
        in_binders: false,
        pending: Pending::Nothing,
    };
    while let Some(c) = transcriber.rest().chars().next() {
        transcriber.piece(c)?;
    }
    Ok(transcriber.out)
}

fn is_name_part(c: char) -> bool {
    c != 'λ' && (c.is_alphanumeric() || "_?!♯".contains(c))
}

impl<'s> Transcriber<'s> {
    fn rest(&self) -> &'s str {
        &self.source[self.at..]
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        if found {
            self.at += text.len();
        }
        found
    }

    fn skip_spaces(&mut self) {
        self.at = self.source.len() - self.rest().trim_start_matches([' ', '\t']).len();
    }

    fn separate(&mut self, gap: Pending) {
        if self.pending != Pending::Joint {
            self.pending = self.pending.max(gap);
        }
    }

    /// Writes what separates a piece that starts with `first` from the one before.
    fn begin_piece(&mut self, first: char, at: usize) {
        let last = self.out.text.chars().next_back().filter(|&last| last != '\n');
        let gap = match (std::mem::replace(&mut self.pending, Pending::Nothing), last) {
            (_, None) => "",
            (_, Some('/')) if first == '/' => "",
            (Pending::Row, _) => "\n",
            (Pending::Space, _) => " ",
            (Pending::NameBreak, Some(last)) if is_name_part(first) && !"λ.([/ ".contains(last) => {
                NAME_BREAK
            }
            _ => "",
        };
        if !gap.is_empty() {
            self.out.push(gap, at..at);
        }
        if self.fonts > 0 && is_name_part(first) {
            self.keep_word_whole();
        }
        match first {
            '(' | '[' => self.brackets += 1,
            ')' | ']' => self.brackets = self.brackets.saturating_sub(1),
            _ => {}
        }
        self.in_binders = first == 'λ'
            || (self.in_binders
                && (is_name_part(first)
                    || ",'′-".contains(first)
                    || !first.is_ascii() && first != '·'));
        if let ('λ', Some(Group::Bare { brackets, has_lambda, .. })) =
            (first, self.groups.last_mut())
        {
            *has_lambda |= *brackets == self.brackets;
        }
    }

    fn keep_word_whole(&mut self) {
        // Only the start of a word counts, so its later letters need not look back far.
        let tail = self.out.text.chars().rev().take(2).take_while(|&c| is_name_part(c));
        if let [] | [_] = &tail.collect::<Vec<_>>()[..] {
            self.out.keep_whole(self.out.text.trim_end_matches(is_name_part).len());
        }
    }

    /// Writes `text` for what was read since `start`.
    fn emit(&mut self, text: &str, start: usize) {
        self.begin_piece(text.chars().next().unwrap_or(' '), start);
        self.out.push(text, start..self.at);
    }

    /// Writes a letter that is a name by itself, unless a font makes it part of one.
    fn emit_letter(&mut self, letter: &str, start: usize) {
        let gap = if self.fonts == 0 { Pending::NameBreak } else { Pending::Nothing };
        self.separate(gap);
        self.emit(letter, start);
        self.separate(gap);
    }

    /// Takes an argument: a group without its braces, a control word, or one character.
    fn argument(&mut self) -> Result<&'s str, Fault> {
        self.skip_spaces();
        let (start, rest) = (self.at, self.rest());
        let length = match rest.chars().next() {
            Some('{') => group_length(rest)
                .ok_or_else(|| Fault::new(start..start + 1, "this `{` is unclosed"))?,
            Some('\\') => 1 + control_word(&rest[1..]).len(),
            Some(c) => c.len_utf8(),
            None => {
                return Err(Fault::new(
                    start..start,
                    "expected an argument, found the end of the text",
                ));
            }
        };
        self.at += length;
        Ok(if rest.starts_with('{') { &rest[1..length - 1] } else { &rest[..length] })
    }

    /// Takes an optional argument, and gives it without its brackets. If there is none, that is empty.
    fn option(&mut self) -> &'s str {
        let inside = self.rest().strip_prefix('[').and_then(|rest| rest.split_once(']'));
        let Some((option, _)) = inside else { return "" };
        self.at += option.len() + 2;
        option
    }

    /// Whether a formula or a row ends next, so that a dot or a comma before it is the sentence's.
    fn formula_ends(&self) -> bool {
        let rest = self.rest().trim_start_matches(|c: char| c.is_whitespace());
        !self.in_binders
            && (rest.is_empty()
                || ["$", "\\]", "\\)", "\\end"].iter().any(|end| rest.starts_with(end)))
    }

    /// Whether the last thing written is the variable of a cut.
    fn is_at_slash(&self) -> bool {
        let before = self.out.text.trim_end_matches('/').trim_end();
        let variable = before.trim_end_matches(|c: char| is_name_part(c) || c == '\'');
        variable.len() < before.len() && variable.trim_end().ends_with('[')
    }

    fn piece(&mut self, c: char) -> Result<(), Fault> {
        let (start, rest) = (self.at, self.rest());
        if let Some(after) = after_comment(rest).filter(|_| !rest.starts_with("-->")) {
            self.at += rest.len() - after.len();
            self.separate(Pending::Space);
            return Ok(());
        }
        for (spelling, many) in [("-->", ""), ("->>", "*"), ("->", ""), ("→", ""), ("↠", "*")] {
            if self.eat(spelling) {
                return self.arrow(["", ""], many, start, true);
            }
        }
        if let Some(word) = (self.formulas == 0).then(|| prose_word(self.source, start)).flatten() {
            let message = format!("{} is text beside a formula, and no term", quoted(word));
            return Err(Fault::new(start..start + word.len(), message).help("leave the text out"));
        }
        self.at += c.len_utf8();
        match c {
            '\'' if self.fonts == 0 && self.rest().trim_start_matches('\'').starts_with('_') => {
                // In print, `x'_1` is `x_1'`.
                self.at = self.source.len() - self.rest().trim_start_matches('\'').len() + 1;
                let primes = &self.source[start..self.at - 1];
                self.script('_', start)?;
                self.emit(primes, start);
            }
            '\\' => return self.control(start),
            '{' => self.open_brace(start),
            '}' => return self.close_brace(start),
            '_' if !self.out.text.ends_with(|c: char| is_name_part(c) || "'-".contains(c))
                || self.pending > Pending::NameBreak =>
            {
                self.emit("_", start)
            }
            '_' | '^' => return self.script(c, start),
            '=' if !self.rest().starts_with('>') => return self.equals(start),
            '%' => self.at += self.rest().find('\n').unwrap_or(self.rest().len()),
            '$' if !self.in_dollars
                && self.rest().starts_with(' ')
                && is_operator(self.source, start) =>
            {
                return Err(dollar(start));
            }
            '$' => {
                self.eat("$");
                self.in_dollars ^= true;
                self.enter_formula(self.in_dollars);
                let ends_list_item = self.rest().starts_with(", ") || self.rest().trim() == ".";
                if !self.in_dollars && !self.in_binders && ends_list_item {
                    self.at += 1;
                    self.separate(Pending::Row);
                }
            }
            '\n' if self.formulas == 0 => {
                // Outside a formula the layout counts, as in any other text.
                self.skip_spaces();
                self.out.push(&self.source[start..self.at], start..self.at);
                self.pending = Pending::Nothing;
            }
            '&' if self.eat("&") => self.wide_space(true),
            '&' => self.wide_space(false),
            '~' => self.separate(Pending::Space),
            _ if c.is_whitespace() => self.separate(Pending::Space),
            '.' | ',' if self.formula_ends() => {}
            _ => {
                self.begin_piece(c, start);
                self.out.push_char(c, start);
            }
        }
        Ok(())
    }

    /// Whether the last thing written is part of a term, and no arrow or `=`.
    fn ends_in_a_term(&self) -> bool {
        const LONGEST_ARROW: usize = 40;
        let tail = self.out.text.char_indices().rev().take(LONGEST_ARROW);
        tail.take_while(|&(_, c)| !c.is_whitespace()).last().is_some_and(|(start, _)| {
            let last = &self.out.text[start..];
            !last.starts_with("->") && !last.starts_with('=') && !last.ends_with('=')
        })
    }

    /// A space that may set a remark apart from its row.
    fn wide_space(&mut self, starts_column: bool) {
        // After an arrow comes a term, in whatever column.
        if self.pending != Pending::Row && self.ends_in_a_term() {
            self.at += remark_length(self.rest(), starts_column).unwrap_or(0);
        }
        self.separate(Pending::Space);
    }

    fn enter_formula(&mut self, enters: bool) {
        self.formulas = if enters { self.formulas + 1 } else { self.formulas.saturating_sub(1) };
        self.separate(Pending::Space);
    }

    fn open_brace(&mut self, start: usize) {
        let note = self.source[start..]
            .starts_with("{\\raggedright")
            .then(|| group_length(&self.source[start..]));
        match note.flatten() {
            Some(length) => self.at = start + length,
            None => {
                self.groups.push(Group::Bare { start, brackets: self.brackets, has_lambda: false })
            }
        }
    }

    fn close_brace(&mut self, start: usize) -> Result<(), Fault> {
        let goes_on = || {
            let rest = self
                .rest()
                .trim_start_matches([' ', '\t', '~'])
                .trim_start_matches("\\,")
                .trim_start_matches("\\;")
                .trim_start();
            let is_operand = |word| {
                matches!(
                    Command::named(word),
                    Some(Command::Lambda | Command::Letter(_) | Command::Font)
                )
            };
            rest.starts_with(|c: char| is_name_part(c) || "({".contains(c))
                || rest.strip_prefix('\\').is_some_and(|rest| is_operand(control_word(rest)))
        };
        match self.groups.last() {
            None => return Err(Fault::new(start..self.at, "this `}` closes nothing")),
            Some(&Group::Bare { start, has_lambda: true, .. }) if goes_on() => {
                return Err(Fault::new(
                    start..self.at,
                    "braces do not show in print, so this λ could end here or go on",
                )
                .help("put `( )` around the abstraction"));
            }
            Some(Group::Font) => {
                self.fonts -= 1;
                self.separate(if self.fonts == 0 { Pending::NameBreak } else { Pending::Nothing });
            }
            Some(_) => {}
        }
        self.groups.pop();
        Ok(())
    }

    /// Whether the last name written is one letter, and a letter comes next.
    fn follows_a_letter(&self) -> bool {
        let name = self.out.text.chars().rev().take(2).take_while(|&c| is_name_part(c));
        self.fonts == 0 && name.count() == 1 && self.rest().starts_with(char::is_alphabetic)
    }

    /// A subscript or primes, which belong to the name before them.
    fn script(&mut self, mark: char, start: usize) -> Result<(), Fault> {
        let bare_digits =
            self.rest().find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest().len());
        let (is_group, script) = match (self.rest().starts_with(['{', '\\']), bare_digits) {
            // After a longer name it is part of a word, as in `is_zero`.
            (false, 0) if mark == '_' && !self.follows_a_letter() => (false, "_".into()),
            (false, 1..) => {
                self.at += bare_digits;
                (true, self.source[self.at - bare_digits..self.at].to_owned())
            }
            _ => (true, label_text(self.argument()?)),
        };
        let is_number = !script.is_empty() && is_numeral(&script);
        let text = match mark {
            '_' if is_number || !is_group => script,
            '_' if script.chars().all(is_name_part) => format!("_{script}"),
            '^' if script.chars().all(|c| c == '\'') => script,
            _ => {
                return Err(Fault::new(
                    start..self.at,
                    format!("{} cannot be part of a name", quoted(&self.source[start..self.at])),
                )
                .help("a name can have a subscript of letters or digits, and primes"));
            }
        };
        if text.starts_with('_') {
            self.keep_word_whole();
        }
        self.pending = Pending::Nothing;
        self.emit(&text, start);
        if is_group && self.fonts == 0 {
            self.separate(Pending::NameBreak);
        }
        Ok(())
    }

    /// The markup of the subscript and of the superscript that follow.
    fn scripts(&mut self) -> Result<[String; 2], Fault> {
        let mut scripts = [String::new(), String::new()];
        while let Some(side) = ["_", "^"].iter().position(|mark| self.eat(mark)) {
            if side == 1 && !scripts[side].is_empty() {
                return Err(Fault::new(self.at - 1..self.at, "this is a second superscript"));
            }
            scripts[side] += self.argument()?;
        }
        Ok(scripts)
    }

    /// An arrow: after the variables of a λ, or of a reduction sequence. A `plain` one is followed
    /// by its label as in any other text. A command may have set markup `under` and `over` it.
    fn arrow(
        &mut self,
        [under, over]: [&str; 2],
        many: &str,
        start: usize,
        plain: bool,
    ) -> Result<(), Fault> {
        if self.in_binders {
            self.emit(".", start);
            return Ok(());
        }
        let [below, above] = self.scripts()?;
        // What stands over the arrow is a superscript like any other, unless it has one, as `\beta^*` does.
        let (label, above) = match (split_script(over, '^'), split_script(&above, '^')) {
            ((single, ""), ("", "")) | (("", ""), (single, "")) => ("", single),
            (both, ("", "")) | (("", ""), both) => both,
            ((label, ""), (above, "")) => (label, above),
            _ => return Err(Fault::new(start..self.at, "this arrow has two superscripts")),
        };
        let label = [under, label, &below].map(label_text).concat();
        let attached = label + &above_an_arrow(above, many);
        self.separate(Pending::Space);
        self.emit(&format!("->{attached}"), start);
        if !(plain && attached.is_empty()) {
            self.separate(Pending::Space);
        }
        Ok(())
    }

    fn equals(&mut self, start: usize) -> Result<(), Fault> {
        let label = label_text(&self.scripts()?[0]);
        self.separate(if label.is_empty() { Pending::Nothing } else { Pending::Row });
        self.emit(&format!("={label}"), start);
        self.separate(Pending::Space);
        Ok(())
    }

    /// What follows a backslash.
    fn control(&mut self, start: usize) -> Result<(), Fault> {
        let word = control_word(self.rest());
        let command = Command::named(word);
        let is_spacing = word.is_empty() && self.rest().starts_with([',', ';', ':', '!', ' ']);
        // A longer word is a macro, unless it is all that the cut has for an argument.
        let is_argument =
            word.len() <= 1 || self.rest()[word.len()..].trim_start().starts_with(']');
        if command.is_none() && !is_spacing && is_argument && self.fonts == 0 && self.is_at_slash()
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
            None if word.len() == 1 && ends_binders(self.rest()) => {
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
            '{' | '}' => {
                return Err(Fault::new(
                    start..self.at,
                    "`t\\{x/u\\}` is the result of a substitution, and no term",
                )
                .help("write it out, or write the cut `t[x/u]`"));
            }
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
            Command::Indent if self.pending == Pending::Row => self.pending = Pending::NameBreak,
            Command::Indent => self.wide_space(false),
            Command::Space => self.separate(Pending::Space),
            Command::Arrow(many) => return self.arrow(["", ""], many, start, false),
            Command::LabelledArrow => {
                let sides = [self.option(), self.argument()?];
                return self.arrow(sides, "", start, false);
            }
            Command::Equals => return self.equals(start),
            Command::Stacked => {
                let (over, (shape, under)) =
                    (self.argument()?, split_script(self.argument()?, '_'));
                return match label_text(shape).as_str() {
                    "=" => self.equals(start),
                    "→" => self.arrow([under, over], "", start, false),
                    _ => Err(Fault::new(
                        span,
                        "in a term, only an arrow or `=` can have something over it",
                    )),
                };
            }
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
                if arguments > 0 {
                    self.eat("*");
                    self.option();
                    self.argument()?;
                }
                // A note ends the row before it.
                let is_note = self.source[span].ends_with("intertext");
                self.separate(if is_note { Pending::Row } else { Pending::NameBreak });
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
                if command == Command::Begin {
                    self.skip_arguments_of(name)?;
                }
                if name != "document" {
                    self.enter_formula(command == Command::Begin);
                    self.separate(Pending::Row);
                }
            }
            Command::Meaningless => return Err(unknown(span, self.source)),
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
