//! A formula as plain text that means the same: a line for each row, with its terms and arrows.

mod arrows;
mod control;
mod in_document;

pub(in crate::syntax) use in_document::{ASIDE, UNREADABLE, WIDE_SPACE, transcribe_in_document};

use super::commands::{Command, control_word};
use super::evidence::is_operator;
use super::evidence::uses_macros;
use super::expansion::{Lines, expand};
use super::macros::Macros;
use super::markup::{group_length, label_text, prose_word, remark_length};
use super::tokens::TexTokens;
use crate::syntax::comments::after_comment;
use crate::syntax::diagnostic::Fault;
use crate::syntax::notations::foreign::dollar;
use crate::syntax::numerals::is_numeral;
use crate::syntax::transcript::Transcript;
use crate::text::quoted;

/// Ends a name without the space that would say something of how applications are written.
const NAME_BREAK: &str = "\u{200b}";

/// What an open brace belongs to.
enum Group {
    Font,
    /// A command that only decorates its argument.
    Decoration,
    /// A brace over or under its argument.
    Brace,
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
    /// In a document, a space that may set a remark or another formula apart.
    Wide,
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
    /// Whether this is a formula of a document, whose remarks are left for a later stage to find.
    in_document: bool,
}

/// Transcribes `source`, which is LaTeX with nothing but terms and arrows. What it defines goes into `macros`.
pub(in crate::syntax) fn transcribe(
    source: &str,
    macros: &mut Macros,
) -> Result<Transcript<'static>, Fault> {
    let formula = |text: &str| {
        let mut transcriber = Transcriber::new(text);
        while let Some(c) = transcriber.rest().chars().next() {
            transcriber.piece(c)?;
        }
        Ok::<_, Fault>(transcriber.out)
    };
    if !uses_macros(source, macros) {
        return formula(source);
    }
    let expanded = expand(TexTokens::new(source, 0..source.len()), macros, Lines::Kept)?;
    match formula(&expanded.text) {
        Ok(transcript) => Ok(transcript.after(expanded)),
        Err(fault) => Err(Fault { span: expanded.source_of(fault.span, source), ..fault }),
    }
}

fn is_name_part(c: char) -> bool {
    c != 'λ' && (c.is_alphanumeric() || "_?!♯".contains(c))
}

impl<'s> Transcriber<'s> {
    fn new(source: &'s str) -> Transcriber<'s> {
        Transcriber {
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
            in_document: false,
        }
    }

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
            (Pending::Wide, _) => WIDE_SPACE,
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
        variable.len() < before.len() && variable.trim_end().ends_with(['[', '{'])
    }

    fn piece(&mut self, c: char) -> Result<(), Fault> {
        let (start, rest) = (self.at, self.rest());
        let may_comment = !self.in_document && !rest.starts_with("-->");
        if let Some(after) = may_comment.then(|| after_comment(rest)).flatten() {
            self.at += rest.len() - after.len();
            self.separate(Pending::Space);
            return Ok(());
        }
        for (spelling, many) in
            [("-->", ""), ("->>", "*"), ("->", ""), ("→", ""), ("⇝", ""), ("↠", "*")]
        {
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
            '=' if !self.rest().starts_with('>') => return self.equals("=", "", start),
            '%' => self.at += self.rest().find('\n').unwrap_or(self.rest().len()),
            '$' if self.in_document => self.separate(Pending::Space),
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
            '&' if self.in_document && self.eat("&") => self.mark(ASIDE, start),
            '&' if self.eat("&") => self.wide_space(true),
            '&' => self.wide_space(false),
            '~' => self.separate(Pending::Space),
            // TeX attaches a script across spaces.
            ' ' if self.in_document && self.rest().starts_with(['_', '^', '\'']) => {}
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
        if self.in_document {
            return self.separate(Pending::Wide);
        }
        // After an arrow comes a term, in whatever column.
        if self.pending != Pending::Row && self.ends_in_a_term() {
            self.at += remark_length(self.rest(), starts_column).unwrap_or(0);
        }
        self.separate(Pending::Space);
    }

    fn enter_formula(&mut self, enters: bool) {
        let least = usize::from(self.in_document);
        self.formulas =
            if enters { self.formulas + 1 } else { self.formulas.saturating_sub(1).max(least) };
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
                self.groups.pop();
                return Err(Fault::new(
                    start..self.at,
                    "braces do not show in print, so this λ could end here or go on",
                )
                .help("put `( )` around the abstraction"));
            }
            Some(Group::Brace) => _ = self.scripts()?,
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
            '_' if script.chars().all(|c| is_name_part(c) || c == '\'') => format!("_{script}"),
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
}
