//! The lexical grammar, in nom: every spelling of every token, and layout.

use std::borrow::Cow;
use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{anychar, digit1, one_of, satisfy};
use nom::combinator::{not, opt, peek, recognize, value, verify};
use nom::multi::many0_count;
use nom::{IResult, Parser};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::comments::after_comment;
use super::diagnostic::Fault;
use super::transcript::Transcript;
use crate::budget::push_claimed;
use crate::text::{is_control, quoted};

/// The raised digits, and the raised letters that are used for a count or a focus.
pub(super) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹ⁱʲᵏᵐⁿʷˣʸᶻ";
/// What a token is, whatever its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tag {
    Word,
    Lambda,
    Dot,
    /// An arrow after the variables of a λ, or out of place.
    Arrow,
    /// An arrow of a reduction sequence, with its label.
    Step,
    Comma,
    /// `·`: an application written out, or the end of a λ's variables.
    Apply,
    Open,
    Close,
    OpenCut,
    /// A `[` that starts no cut.
    OpenList,
    CloseCut,
    Slash,
    DoubleSlash,
    Equals,
    Semicolon,
    Let,
    In,
    /// A character that is no part of the language.
    Stray,
    End,
}

impl Tag {
    /// Whether the variables of a λ are being read after this token, given whether they were `before` it.
    pub fn is_in_binders(self, before: bool) -> bool {
        self == Tag::Lambda || before && matches!(self, Tag::Word | Tag::Comma)
    }
}

/// What separates a token from the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Space,
    IndentedLine,
    UnindentedLine,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub tag: Tag,
    pub gap: Gap,
    /// For a word, whether the source says that it is one name.
    pub is_whole: bool,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The tokens of a text, ending in [`Tag::End`].
pub(super) struct Tokens {
    pub list: Vec<Token>,
    /// Where a `-->` after a term was taken for a comment, the first time.
    pub arrow_comment: Option<usize>,
}

const LAMBDAS: &str = "λ\\𝜆𝛌𝝀𝝺𝞴";
const PRIMES: &str = "'′’″‴♯";

pub(super) fn is_prime_or_digit(c: char) -> bool {
    c.is_numeric() || PRIMES.contains(c) || is_combining_mark(c)
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || (c.is_alphanumeric() && !LAMBDAS.contains(c))
}

pub(super) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}')
}

/// The marks that a name may have inside or at its end, as in `is-zero`, `zero?` and `set!`.
pub(super) const NAME_MARKS: [char; 3] = ['-', '?', '!'];

fn letters(input: &str) -> IResult<&str, &str> {
    recognize((satisfy(is_letter), take_while(|c| is_letter(c) || is_prime_or_digit(c))))
        .parse(input)
}

/// Letters, and the marks that they go on with. A numeral takes no marks, so `3-1` is no name.
fn name(input: &str) -> IResult<&str, &str> {
    let (rest, start) = letters(input)?;
    if !rest.starts_with(NAME_MARKS) || start.starts_with(|c: char| c.is_ascii_digit()) {
        return Ok((rest, start));
    }
    let mark = alt((tag("?"), recognize((tag("!"), not(tag("="))))));
    let ending = recognize((mark, take_while(|c| is_letter(c) || is_prime_or_digit(c))));
    recognize((letters, many0_count(alt((recognize((tag("-"), letters)), ending))))).parse(input)
}

fn word(input: &str) -> IResult<&str, Tag> {
    let keyword = |word| match word {
        "let" => Tag::Let,
        "in" => Tag::In,
        _ => Tag::Word,
    };
    name.map(keyword).parse(input)
}

/// A word that may have `#` in it, as a name of Elsa may.
pub(super) fn word_with_sharps(input: &str) -> IResult<&str, Tag> {
    let (rest, tag) = word(input)?;
    if !rest.starts_with('#') {
        return Ok((rest, tag));
    }
    value(Tag::Word, take_while(|c| c == '#' || is_letter(c) || is_prime_or_digit(c))).parse(rest)
}

fn arrow(input: &str) -> IResult<&str, &str> {
    let from_print = recognize((one_of("−—–"), one_of("→>")));
    let single = recognize(one_of("→⇒↦⟶↠⟹⇝"));
    alt((tag("-->>"), tag("-->"), tag("->>"), tag("->"), tag("=>"), single, from_print))
        .parse(input)
}

/// An arrow with a long shaft, or with its label in the shaft: `--->`, `--β-->`.
fn long_arrow(input: &str) -> IResult<&str, Tag> {
    let dashes = || take_while1(|c| c == '-');
    let shaft = alt((recognize((dashes(), word, dashes())), dashes()));
    value(Tag::Step, (verify(shaft, |shaft: &str| shaft.len() > 2), tag(">"), opt(one_of(">*+"))))
        .parse(input)
}

fn symbol(input: &str) -> IResult<&str, Tag> {
    alt((
        value(Tag::Open, tag("(")),
        value(Tag::Close, tag(")")),
        value(Tag::Dot, tag(".")),
        value(Tag::Lambda, one_of(LAMBDAS)),
        value(Tag::OpenCut, tag("[")),
        value(Tag::CloseCut, tag("]")),
        value(Tag::DoubleSlash, alt((tag("//"), tag("⫽")))),
        value(Tag::Slash, alt((tag("/"), tag("←"), tag("<-")))),
        value(Tag::Arrow, arrow),
        value(Tag::Equals, alt((tag(":="), recognize(one_of("=≔≡≜≝"))))),
        value(Tag::Comma, tag(",")),
        value(Tag::Semicolon, tag(";")),
        value(Tag::Apply, one_of("·⋅∙•")),
        value(Tag::Stray, anychar),
    ))
    .parse(input)
}

/// An arrow of a sequence with all that is attached to it, as in `->sub*`, `→*β` and `->pi-abs`.
fn step(input: &str) -> IResult<&str, Tag> {
    let label = || recognize(word);
    let marks = || {
        let bare = recognize((letters, peek(satisfy(char::is_whitespace))));
        let group = recognize((tag("{"), take_while(|c| c != '}'), tag("}")));
        let superscript = recognize((opt(one_of("*+")), tag("^"), alt((digit1, bare, group))));
        alt((superscript, take_while1(|c| "^*∗+⁺".contains(c) || SUPERSCRIPTS.contains(c))))
    };
    // In `->*x` the term starts at once.
    let set_apart = verify(label(), |label: &str| label.starts_with('_') || !label.is_ascii());
    let attached = alt((recognize((label(), opt(marks()))), recognize((marks(), opt(set_apart)))));
    value(Tag::Step, (arrow, opt(attached))).parse(input)
}

/// `=α` and the like. Outside a text that is being checked, it must start a line.
fn labelled_equals(input: &str) -> IResult<&str, Tag> {
    let label = alt((recognize((tag("_"), word)), recognize(one_of("αβδη"))));
    value(Tag::Step, (one_of("=≡"), label, peek(satisfy(char::is_whitespace)))).parse(input)
}

/// After the variable of a cut, `\` and `\\` are its slashes.
fn backslashes(input: &str) -> IResult<&str, Tag> {
    alt((value(Tag::DoubleSlash, tag("\\\\")), value(Tag::Slash, tag("\\")))).parse(input)
}

struct Lexer<'t> {
    text: &'t str,
    tokens: Vec<Token>,
    /// How many names have followed a λ, while nothing else has.
    binders: Option<usize>,
    steps_are_expected: bool,
}

impl<'t> Lexer<'t> {
    /// The token that `rest` starts with, and what is left.
    fn token(&self, rest: &'t str, starts_line: bool) -> (&'t str, Tag) {
        let in_cut = matches!(
            self.tokens[..],
            [.., Token { tag: Tag::OpenCut, .. }, Token { tag: Tag::Word, .. }]
        );
        let ends_binders =
            self.binders.is_some_and(|names| names == 1 || (names > 1 && !starts_line));
        let special = match rest.as_bytes()[0] {
            b'\\' if in_cut => backslashes(rest).ok().map(|(after, tag)| {
                // In `[x\\y.u]` the second backslash can only be a λ.
                let body = after
                    .trim_start_matches(|c: char| is_letter(c) || is_prime_or_digit(c) || c == ' ');
                let is_lambda = tag == Tag::DoubleSlash
                    && body.starts_with('.')
                    && !after.starts_with("lambda ");
                if is_lambda { (&rest[1..], Tag::Slash) } else { (after, tag) }
            }),
            byte if byte.is_ascii_alphanumeric() || b"().".contains(&byte) => None,
            b'-' if long_arrow(rest).is_ok() => long_arrow(rest).ok(),
            _ if (starts_line || self.steps_are_expected && !rest.starts_with("=>"))
                && !ends_binders =>
            {
                alt((step, labelled_equals)).parse(rest).ok()
            }
            _ if !ends_binders && !rest.starts_with("=>") => step(rest).ok(),
            _ => None,
        };
        special.or_else(|| alt((word, symbol)).parse(rest).ok()).unwrap_or(("", Tag::Stray))
    }

    fn push(&mut self, token: Token) {
        self.binders = match (token.tag, self.binders) {
            (Tag::Lambda, _) => Some(0),
            (Tag::Word, Some(names)) => Some(names + 1),
            (Tag::Word, None) if matches!(&self.text[token.span()], "fun" | "lambda") => Some(0),
            (Tag::Comma, names) => names,
            _ => None,
        };
        push_claimed(&mut self.tokens, token);
    }
}

/// The tokens of `transcript`. If `steps_are_expected`, a `-->` is an arrow wherever it stands.
pub(super) fn tokens(
    transcript: &Transcript<'_>,
    steps_are_expected: bool,
    is_defined: &dyn Fn(&str) -> bool,
) -> Result<Tokens, Fault> {
    let text = &*transcript.text;
    let mut lexer = Lexer { text, tokens: Vec::new(), binders: None, steps_are_expected };
    let (mut indents, mut arrow_comment) = (Vec::<(usize, usize)>::new(), None);
    let (mut rest, mut previous_end) = (text, 0);
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || is_invisible(c));
        let (start, is_first) = (text.len() - rest.len(), lexer.tokens.is_empty());
        if rest.is_empty() {
            break;
        }
        let between = &text[previous_end..start];
        let line = || between.rfind('\n').map(|newline| &between[newline + 1..]);
        // As a comment, a `-->` would hide a step from `check`.
        let is_arrow = !is_first
            && (rest.starts_with("-->") && (steps_are_expected || line().is_some())
                || steps_are_expected && long_arrow(rest).is_ok());
        // Other tools write `p#1` for the outer of two variables called `p`.
        let is_index = between.is_empty()
            && lexer.tokens.last().is_some_and(|last| last.tag == Tag::Word)
            && rest
                .strip_prefix('#')
                .is_some_and(|index| index.starts_with(|c: char| c.is_ascii_digit()));
        if let Some(after) = after_comment(rest).filter(|_| !is_arrow && !is_index) {
            arrow_comment =
                arrow_comment.or((rest.starts_with("-->") && !is_first).then_some(start));
            rest = after;
            continue;
        }
        if rest.starts_with("{-") {
            return Err(unclosed_comment(start));
        }
        let line = line().or(is_first.then_some(between));
        if let Some(line) = line {
            let indent =
                line.chars().filter(|&c| !is_invisible(c)).take_while(|c| c.is_whitespace());
            indents.push((lexer.tokens.len(), indent.count()));
        }
        let tag;
        (rest, tag) = lexer.token(rest, line.is_some());
        // A name from a file of Elsa keeps its `#`, which would start a comment here.
        if tag == Tag::Word
            && rest.starts_with('#')
            && let Ok((after, _)) = word_with_sharps(&text[start..])
            && is_defined(&text[start..text.len() - after.len()])
        {
            rest = after;
        }
        previous_end = text.len() - rest.len();
        let gap = if between.chars().all(is_invisible) { Gap::None } else { Gap::Space };
        let (is_whole, end) = (transcript.is_whole(start), previous_end as u32);
        lexer.push(Token { tag, gap, is_whole, start: start as u32, end });
    }
    // Text that is indented as a whole reads as if it were not.
    let (mut list, margin) = (lexer.tokens, indents.iter().map(|&(_, indent)| indent).min());
    for (token, indent) in indents {
        list[token].gap =
            if Some(indent) == margin { Gap::UnindentedLine } else { Gap::IndentedLine };
    }
    let end = previous_end as u32;
    list.push(Token { tag: Tag::End, gap: Gap::UnindentedLine, is_whole: false, start: end, end });
    spell_out_lambdas(text, &mut list);
    find_lists(&mut list);
    find_substitutions(text, &mut list);
    Ok(Tokens { list, arrow_comment })
}

/// A `[` starts a cut if a variable and a slash follow, or if it is attached to a term and no comma
/// says otherwise.
fn find_lists(tokens: &mut [Token]) {
    for at in 0..tokens.len() - 1 {
        if tokens[at].tag != Tag::OpenCut {
            continue;
        }
        let after_word = tokens.get(at + 2).filter(|_| tokens[at + 1].tag == Tag::Word);
        let is_attached = tokens[at].gap == Gap::None
            && at > 0
            && matches!(tokens[at - 1].tag, Tag::Word | Tag::Close | Tag::CloseCut);
        match after_word.map(|token| token.tag) {
            Some(Tag::Slash | Tag::DoubleSlash | Tag::Equals) => {}
            next if is_attached && next != Some(Tag::Comma) => {}
            _ => tokens[at].tag = Tag::OpenList,
        }
    }
}

/// Makes the braces of each `t{x/u}` the brackets of a cut. That cut is carried out when the term is built.
fn find_substitutions(text: &str, tokens: &mut [Token]) {
    let mut open = Vec::new();
    for at in 0..tokens.len() {
        match &text[tokens[at].span()] {
            "{" => open.push(at),
            "}" => {
                let Some(brace) = open.pop().filter(|&brace| brace > 0 && at > brace + 2) else {
                    continue;
                };
                let tags = [brace - 1, brace + 1, brace + 2].map(|index| tokens[index].tag);
                if let [
                    Tag::Word | Tag::Close | Tag::CloseCut,
                    Tag::Word,
                    Tag::Slash | Tag::Equals,
                ] = tags
                {
                    (tokens[brace].tag, tokens[at].tag) = (Tag::OpenCut, Tag::CloseCut);
                }
            }
            _ => {}
        }
    }
}

/// Turns `fun` and `lambda` into λ where binders follow. Elsewhere they are names.
fn spell_out_lambdas(text: &str, tokens: &mut [Token]) {
    let mut binders_follow = false;
    for at in (0..tokens.len() - 1).rev() {
        match (tokens[at].tag, tokens[at + 1].tag) {
            (Tag::Dot | Tag::Arrow, _) => binders_follow = true,
            (Tag::Word, Tag::Word) => {
                let is_bound = at > 0 && tokens[at - 1].tag == Tag::Lambda;
                if binders_follow
                    && !is_bound
                    && matches!(&text[tokens[at].span()], "fun" | "lambda")
                {
                    tokens[at].tag = Tag::Lambda;
                    binders_follow = false;
                }
            }
            (Tag::Word | Tag::Comma, _) => {}
            _ => binders_follow = false,
        }
    }
}

/// The error for a `{-` at the offset `at` that nothing closes.
pub(super) fn unclosed_comment(at: usize) -> Fault {
    Fault::new(at..at + 2, "this comment is never closed").help("end it with `-}`")
}

/// The error for `token`, a stray character.
pub(super) fn stray(text: &str, token: Token) -> Fault {
    let c = text[token.span()].chars().next().unwrap_or_default();
    let shown = if is_control(c) { format!("U+{:04X}", c as u32) } else { quoted(&c.to_string()) };
    let fault = Fault::new(token.span(), format!("unexpected character {shown}"));
    match c {
        '{' | '}' => fault.help("group with `( )`; a cut is written `t[x/u]`"),
        '+' | '-' | '*' => fault.help("there are no operators: the prelude has ADD, SUB and MUL"),
        ':' => fault.help("terms are untyped: write `λx.t`"),
        '?' | '\u{fffd}' => fault.help("a `λ` lost in saving? Save as UTF-8, or write `\\`"),
        '»' => fault.help("`Î»` is a `λ` decoded with the wrong code page; write `λ` or `\\`"),
        '–' | '—' => fault.help("a comment starts with two hyphens, `--`, or with `#`"),
        '◁' => fault.help("`[x◁u]` stands for either cut: write `[x/u]` or `[x//λy.u]`"),
        _ => fault,
    }
}

/// The one spelling of a name: `x₁` is `x1`, `x′` is `x'`, and a mathematical italic `𝑥` is `x`.
/// Elsa's names `x#` and `in` are `x♯` and `in?`, which read back in lambdar's own notation.
pub(super) fn canonical(word: &str) -> Cow<'_, str> {
    if word == "in" {
        return Cow::Borrowed("in?");
    } else if word.bytes().all(|byte| byte.is_ascii() && byte != b'#') {
        return Cow::Borrowed(word);
    }
    let mut plain = String::new();
    for c in word.chars() {
        match c {
            '₀'..='₉' | 'ℎ' | '\u{1d400}'..='\u{1d6a3}' | '″' | '‴' => {
                plain.extend(c.nfkc())
            }
            '#' => plain.push('♯'),
            _ => plain.push(c),
        }
    }
    Cow::Owned(plain.replace(['′', '’'], "'").nfc().collect())
}

/// The one spelling of `text`, if that is a single name.
pub(crate) fn canonical_name(text: &str) -> Option<String> {
    matches!(word(text), Ok(("", Tag::Word))).then(|| canonical(text).into_owned())
}
