//! Tokens to syntax trees, one definition or term at a time.
//!
//! Open constructs wait on an explicit stack, so nesting costs a few bytes a level.

use rustc_hash::FxHashSet;

use super::diagnostic::Fault;
use super::letters::split;
use super::numerals::is_numeral;
use super::token::{Gap, Tag, Token};
use super::tree::{Binding, Expr, ExprId, Head, Item, TokenId};
use crate::budget::push_claimed;
use crate::term::Kind;
use crate::text::quoted;

const CUT_ORDER: &str = "a cut is `t[x/u]`: first the variable, then what it stands for";

/// A construct whose last part is still being read.
enum Open {
    Bracket(TokenId),
    Abs(TokenId),
    Cut { kind: Kind, bracket: TokenId, body: ExprId },
    List { bracket: TokenId, earlier: ExprId },
    Value { name: Binding },
    Body { name: Binding, value: ExprId },
}

/// The application read so far: its last operand, which a cut would attach to, and the rest.
#[derive(Clone, Copy, Default)]
struct Spine {
    function: Option<ExprId>,
    last: Option<ExprId>,
}

pub(super) struct Parser<'t> {
    text: &'t str,
    tokens: &'t [Token],
    at: usize,
    /// The `let`s that have an `in`; the others start definitions.
    local_lets: FxHashSet<usize>,
    /// Whether the text has an arrow of a reduction sequence.
    has_steps: bool,
    /// Whether the item being read is a term of a sequence.
    is_in_sequence: bool,
    /// Whether a term has been read since the last empty line.
    follows_term: bool,
    is_in_definition: bool,
    exprs: Vec<Expr>,
    open: Vec<(Open, Spine)>,
    /// How many of the open constructs still wait for a closing token.
    unclosed: usize,
    spine: Spine,
}

impl<'t> Parser<'t> {
    /// A parser of `tokens`. If `expects_steps`, they are a sequence even without an arrow.
    pub fn new(text: &'t str, tokens: &'t [Token], expects_steps: bool) -> Parser<'t> {
        let (mut lets, mut local_lets) = (Vec::new(), FxHashSet::default());
        for (at, token) in tokens.iter().enumerate() {
            match token.tag {
                Tag::Let => lets.push(at),
                Tag::In => local_lets.extend(lets.pop()),
                _ => {}
            }
        }
        let (exprs, open, spine) = Default::default();
        let has_steps = expects_steps || tokens.iter().any(|token| token.tag == Tag::Step);
        Parser {
            text,
            tokens,
            at: 0,
            local_lets,
            has_steps,
            is_in_sequence: false,
            follows_term: false,
            is_in_definition: false,
            exprs,
            open,
            unclosed: 0,
            spine,
        }
    }

    /// The next item, or `None` at the end of the text.
    pub fn item(&mut self, is_defined: &dyn Fn(&str) -> bool) -> Result<Option<Item>, Fault> {
        while self.eat(Tag::Semicolon) {}
        let token = self.peek();
        if token.tag == Tag::End {
            return Ok(None);
        }
        let stands_apart = !self.follows_term || self.follows_empty_line();
        self.is_in_sequence = self.eat(Tag::Step) || (self.at > 0 && self.eat(Tag::Equals));
        let first = self.at;
        let top_let = token.tag == Tag::Let && !self.local_lets.contains(&self.at);
        let mut head = if self.is_in_sequence {
            Head::Arrow(token)
        } else if top_let || self.definition_follows(is_defined) {
            self.eat(Tag::Let);
            let name = self.binding_name()?;
            self.parameters()?;
            Head::Definition(name)
        } else {
            Head::Nothing
        };
        self.is_in_definition = matches!(head, Head::Definition(_));
        let mut root = self.term()?;
        // Only the arrow after it shows that a definition was the start of a sequence.
        let arrow_follows =
            self.is_in_definition && matches!(self.peek().tag, Tag::Step | Tag::Equals);
        if arrow_follows && self.is_equation(first, is_defined) {
            (self.at, self.is_in_sequence, self.is_in_definition) = (first, true, false);
            self.exprs.clear();
            (head, root) = (Head::Nothing, self.term()?);
        }
        let names_a_sequence = arrow_follows && self.is_in_definition && stands_apart;
        self.follows_term = !self.is_in_definition || names_a_sequence || !stands_apart;
        let (exprs, tokens) = (std::mem::take(&mut self.exprs), first..self.at);
        Ok(Some(Item { head, exprs, root, tokens, stands_apart, names_a_sequence }))
    }

    /// Whether an empty line stands between the last token and the next.
    fn follows_empty_line(&self) -> bool {
        let between = &self.text[self.tokens[self.at - 1].end as usize..self.peek().start as usize];
        let mut whole_lines = between.split_inclusive('\n').skip(1);
        whole_lines.any(|line| line.ends_with('\n') && line.trim().is_empty())
    }

    /// Whether the definition that was just read from the token `first` on equates two terms, as
    /// `K a b = …` does, and does not give a new name to one, as `M = …` does.
    fn is_equation(&self, first: usize, is_defined: &dyn Fn(&str) -> bool) -> bool {
        let spelling = |token: &Token| &self.text[token.span()];
        let own = &self.tokens[first..self.at];
        let names = own.iter().take_while(|token| token.tag == Tag::Word).count();
        let right = &self.text[own[names].end as usize..own[own.len() - 1].end as usize];
        // `Kab` is a term as well, if its letters come again on the right.
        let is_term = |word| {
            let pieces = split(word, is_defined);
            is_numeral(word)
                || is_defined(pieces[0])
                    && pieces.iter().all(|piece| is_defined(piece) || right.contains(piece))
        };
        ["=", "≡"].contains(&spelling(&own[names])) && (names > 1 || is_term(spelling(&own[0])))
    }

    fn peek(&self) -> Token {
        self.tokens[self.at]
    }

    fn eat(&mut self, tag: Tag) -> bool {
        let found = self.peek().tag == tag;
        // Not `self.at += usize::from(found)`: Rust 1.95 miscompiles a comparison that is both cast
        // and branched on (rust-lang/rust#158206).
        if found {
            self.at += 1;
        }
        found
    }

    fn expected(&self, what: &str) -> Fault {
        let token = self.peek();
        let found = match token.tag {
            Tag::End if token.span().is_empty() => "the end of the text".to_owned(),
            Tag::Let | Tag::In => format!("the keyword {}", quoted(&self.text[token.span()])),
            _ => quoted(&self.text[token.span()]),
        };
        Fault::new(token.span(), format!("expected {what}, found {found}"))
    }

    fn word(&mut self, what: &str) -> Result<TokenId, Fault> {
        if self.eat(Tag::Word) { Ok(self.at as TokenId - 1) } else { Err(self.expected(what)) }
    }

    /// The `=` that ends the names which come next on this line, if there is one.
    fn equals_after_names(&self) -> Option<Token> {
        let mut rest = self.tokens[self.at + 1..].iter();
        let after_names = rest.find(|token| token.tag != Tag::Word || token.gap > Gap::Space)?;
        (self.peek().tag == Tag::Word && after_names.tag == Tag::Equals).then_some(*after_names)
    }

    /// Whether a definition comes next. With its `=` on the next line, `I a` starts a sequence
    /// instead, unless that line is indented and nothing else speaks of one.
    fn definition_follows(&self, is_defined: &dyn Fn(&str) -> bool) -> bool {
        let name = &self.text[self.peek().span()];
        let is_known = || is_defined(name) || is_numeral(name);
        self.equals_after_names().is_some_and(|equals| match equals.gap {
            Gap::None | Gap::Space => true,
            Gap::IndentedLine => !(self.has_steps && is_known()),
            Gap::UnindentedLine => !is_known(),
        })
    }

    fn binding_name(&mut self) -> Result<Binding, Fault> {
        let name = self.word("a name to define")?;
        // ML's `let rec f` must not define a function called `rec`.
        if &self.text[self.tokens[name as usize].span()] == "rec" && self.eat(Tag::Word) {
            return Ok(Binding { name: name + 1, is_rec: true });
        }
        Ok(Binding { name, is_rec: false })
    }

    fn parameters(&mut self) -> Result<(), Fault> {
        while self.eat(Tag::Word) {
            self.begin(Open::Abs(self.at as TokenId - 1));
        }
        if self.eat(Tag::Equals) { Ok(()) } else { Err(self.expected("`=`")) }
    }

    fn let_binding(&mut self) -> Result<(), Fault> {
        let name = self.binding_name()?;
        self.begin(Open::Value { name });
        self.parameters()
    }

    fn binders(&mut self) -> Result<(), Fault> {
        let first = self.word("a variable after the λ")? as usize;
        let rest = &self.tokens[self.at..];
        let names = rest
            .iter()
            .take_while(|t| matches!(t.tag, Tag::Word | Tag::Comma) && t.gap < Gap::UnindentedLine);
        let mut end = self.at + names.count();
        let mut dotted = matches!(self.tokens[end].tag, Tag::Dot | Tag::Arrow | Tag::Apply);
        // With no other separator, a comma is one, as in `λx y, x`.
        if let Some(comma) =
            (self.at..end).find(|&at| self.tokens[at].tag == Tag::Comma).filter(|_| !dotted)
        {
            (end, dotted) = (comma, true);
        }
        // With no dot after the run of names, only the first is bound.
        for at in first..if dotted { end } else { first + 1 } {
            if self.tokens[at].tag == Tag::Word {
                self.begin(Open::Abs(at as TokenId));
            }
        }
        if dotted {
            self.at = end + 1;
            while let Some(dot) = self.next_dot_of_binders() {
                (self.at..dot).for_each(|at| self.begin(Open::Abs(at as TokenId)));
                self.at = dot + 1;
            }
        }
        Ok(())
    }

    /// The dot after one more variable of a λ, as in `λp.q.p`. A dot that no term follows on its line,
    /// or that follows the variable before once more, rather ends a sentence.
    fn next_dot_of_binders(&self) -> Option<usize> {
        let [.., last, Token { tag: Tag::Dot, .. }] = self.tokens[..self.at] else { return None };
        let [first, rest @ ..] = &self.tokens[self.at..] else { return None };
        // The letters of one word may each be a token.
        let letters =
            rest.iter().take_while(|token| (token.tag, token.gap) == (Tag::Word, Gap::None));
        let dot = self.at + 1 + letters.count();
        let is_new = first.tag == Tag::Word && self.text[first.span()] != self.text[last.span()];
        (is_new && self.tokens[dot].tag == Tag::Dot && self.tokens[dot + 1].gap <= Gap::Space)
            .then_some(dot)
    }

    fn cut(&mut self) -> Result<(), Fault> {
        let Some(body) = self.spine.last.take() else {
            return Err(self
                .expected("a term")
                .help("a cut follows the term that it binds in: `t[x/u]`"));
        };
        let bracket = self.at as TokenId;
        self.at += 1;
        self.word("the variable of the cut").map_err(|fault| fault.help(CUT_ORDER))?;
        let kind = match self.peek().tag {
            Tag::Slash | Tag::Equals => Kind::Sub,
            Tag::DoubleSlash => Kind::Dist,
            _ => return Err(self.expected("`/` or `//`").help(CUT_ORDER)),
        };
        self.at += 1;
        self.begin(Open::Cut { kind, bracket, body });
        Ok(())
    }

    fn add(&mut self, expr: Expr) -> ExprId {
        push_claimed(&mut self.exprs, expr);
        self.exprs.len() as ExprId - 1
    }

    fn begin(&mut self, open: Open) {
        self.unclosed += usize::from(!matches!(open, Open::Abs(_) | Open::Body { .. }));
        push_claimed(&mut self.open, (open, std::mem::take(&mut self.spine)));
    }

    fn take_spine(&mut self) -> Option<ExprId> {
        match std::mem::take(&mut self.spine) {
            Spine { function: Some(function), last: Some(last) } => {
                Some(self.add(Expr::App(function, last)))
            }
            Spine { function, last } => function.or(last),
        }
    }

    fn operand(&mut self, expr: ExprId) {
        self.spine = Spine { function: self.take_spine(), last: Some(expr) };
    }

    /// Ends the λs and `let` bodies that reach this far. Gives the finished term, and the
    /// construct that waits for it.
    fn finish(&mut self) -> Result<(ExprId, Option<Open>), Fault> {
        loop {
            let term = self.take_spine().ok_or_else(|| self.missing_term())?;
            let Some((open, outer)) = self.open.pop() else { return Ok((term, None)) };
            self.spine = outer;
            let whole = match open {
                Open::Abs(name) => self.add(Expr::Abs(name, term)),
                Open::Body { name, value } => self.add(Expr::Let(name, value, term)),
                waiting => {
                    self.unclosed -= 1;
                    return Ok((term, Some(waiting)));
                }
            };
            self.operand(whole);
        }
    }

    fn missing_term(&self) -> Fault {
        let bracket = self.open.iter().rev().find_map(|(open, _)| self.unclosed_bracket(open));
        bracket.filter(|_| self.peek().tag == Tag::End).unwrap_or_else(|| self.expected("a term"))
    }

    fn unclosed_bracket(&self, open: &Open) -> Option<Fault> {
        let (at, opening, closing) = match *open {
            Open::Bracket(at) => (at, '(', ')'),
            Open::Cut { bracket, .. } | Open::List { bracket, .. } => (bracket, '[', ']'),
            _ => return None,
        };
        let fault =
            Fault::new(self.tokens[at as usize].span(), format!("this `{opening}` is unclosed"));
        Some(fault.help(self.expected(&format!("`{closing}`")).message))
    }

    fn term(&mut self) -> Result<ExprId, Fault> {
        loop {
            let token = self.peek();
            let complete = self.unclosed == 0 && self.spine.last.is_some();
            let starts_item =
                !matches!(token.tag, Tag::OpenCut | Tag::Apply | Tag::Close | Tag::CloseCut);
            let new_line = match token.tag {
                Tag::Step => true,
                Tag::Equals => {
                    self.is_in_sequence || self.has_steps || token.gap >= Gap::IndentedLine
                }
                _ => token.gap == Gap::UnindentedLine,
            };
            if complete && (token.tag == Tag::Semicolon || (starts_item && new_line)) {
                return Ok(self.finish()?.0);
            }
            match token.tag {
                Tag::Word => {
                    let word = self.word("a name").map(|word| self.add(Expr::Word(word)))?;
                    self.operand(word);
                }
                Tag::Open => {
                    self.begin(Open::Bracket(self.at as TokenId));
                    self.at += 1;
                }
                Tag::OpenCut => self.cut()?,
                Tag::OpenList => {
                    let (bracket, earlier) =
                        (self.at as TokenId, self.add(Expr::List(self.at as TokenId, None)));
                    self.at += 1;
                    if self.eat(Tag::CloseCut) {
                        self.operand(earlier)
                    } else {
                        self.begin(Open::List { bracket, earlier })
                    }
                }
                Tag::Lambda => {
                    self.at += 1;
                    self.binders()?;
                }
                Tag::Let => {
                    self.at += 1;
                    self.let_binding()?;
                }
                Tag::Apply if self.spine.last.is_some() => {
                    self.at += 1;
                    if !matches!(
                        self.peek().tag,
                        Tag::Word | Tag::Open | Tag::OpenList | Tag::Lambda | Tag::Let
                    ) {
                        return Err(self.expected("an argument"));
                    }
                }
                _ => self.close(token)?,
            }
        }
    }

    /// Takes a token that can only end a construct.
    fn close(&mut self, token: Token) -> Result<(), Fault> {
        let (term, open) = self.finish()?;
        match (token.tag, open) {
            (Tag::Close, Some(Open::Bracket(_))) => self.operand(term),
            (Tag::CloseCut, Some(Open::Cut { kind, bracket, body })) => {
                self.spine.last = Some(self.add(Expr::Cut(kind, bracket + 1, body, term)));
            }
            (Tag::Comma | Tag::CloseCut, Some(Open::List { bracket, earlier })) => {
                let earlier = self.add(Expr::List(bracket, Some((earlier, term))));
                if token.tag == Tag::Comma {
                    self.begin(Open::List { bracket, earlier })
                } else {
                    self.operand(earlier)
                }
            }
            (Tag::Slash | Tag::DoubleSlash, Some(Open::List { bracket, .. })) => {
                let fault = Fault::new(
                    self.tokens[bracket as usize + 1].span(),
                    "expected the variable of the cut",
                );
                return Err(fault.help(CUT_ORDER));
            }
            (Tag::Semicolon | Tag::In, Some(Open::Value { name })) => {
                self.begin(Open::Body { name, value: term });
                self.eat(Tag::Semicolon);
                return if self.eat(Tag::In) { Ok(()) } else { self.next_binding() };
            }
            (_, open) => return Err(self.misplaced(token, open)),
        }
        self.at += 1;
        Ok(())
    }

    fn next_binding(&mut self) -> Result<(), Fault> {
        if self.equals_after_names().is_some() {
            self.let_binding()
        } else {
            Err(self.expected("`in` or another binding"))
        }
    }

    fn misplaced(&self, token: Token, open: Option<Open>) -> Fault {
        let here = |message: String| Fault::new(token.span(), message);
        let shown = quoted(&self.text[token.span()]);
        let before = self.tokens[self.at - 1];
        let unclosed = open.as_ref().and_then(|open| self.unclosed_bracket(open));
        match (token.tag, unclosed, open) {
            (Tag::Dot, ..) => {
                here("unexpected `.`".into()).help("a dot follows the variables of a λ: `λx.t`")
            }
            (Tag::Arrow | Tag::Step, ..) if token.gap <= Gap::Space => here(format!(
                "unexpected {shown}"
            ))
            .help("an arrow follows the variables of a λ, or a whole term of a reduction sequence"),
            (Tag::Comma | Tag::Slash | Tag::DoubleSlash, ..) => self.expected("a term"),
            (_, Some(unclosed), _) => unclosed,
            (Tag::Equals, _, None) if !self.is_in_definition => here(format!(
                "this {shown} stands between two terms"
            ))
            .help(
                "only a name can be defined; to compare terms, write `t ->* u` for `lambdar check`",
            ),
            (Tag::Equals, _, open) if before.tag == Tag::Word => {
                let between = if open.is_some() { "two `let` bindings" } else { "two definitions" };
                Fault::new(before.span(), format!("missing `;` between {between}"))
                    .help(format!("put `;` before {}", quoted(&self.text[before.span()])))
            }
            (_, _, Some(_)) => self.expected("`;` or `in`"),
            (Tag::Close | Tag::CloseCut, ..) => here(format!("this {shown} closes nothing")),
            (Tag::In, ..) => here("this `in` has no `let`".into()),
            _ => self.expected("a term"),
        }
    }
}
