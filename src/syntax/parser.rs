//! Tokens to syntax trees, one definition or term at a time.
//!
//! Open constructs wait on an explicit stack, so nesting costs a few bytes a level.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::diagnostic::Fault;
use super::text::quoted;
use super::token::{Gap, Tag, Token};
use crate::term::{Kind, claim, push_large};

/// The index of a token.
pub(super) type TokenId = u32;
/// The index of an expression in its [`Item`].
pub(super) type ExprId = u32;

/// A term as written, with its names not yet resolved.
#[derive(Clone, Copy)]
pub(super) enum Expr {
    Word(TokenId),
    Abs(TokenId, ExprId),
    App(ExprId, ExprId),
    /// The kind, the variable, the body and the argument.
    Cut(Kind, TokenId, ExprId, ExprId),
    /// The variable, its value and the body.
    Let(TokenId, ExprId, ExprId),
}

/// What stands before the term of an item.
pub(super) enum Head {
    Nothing,
    Definition(TokenId),
    /// An arrow of a reduction sequence, with the bytes of its label.
    Arrow(Range<usize>),
}

/// A definition or a term.
pub(super) struct Item {
    pub head: Head,
    pub exprs: Vec<Expr>,
    pub root: ExprId,
    /// The tokens of the term, and of a definition's name and parameters.
    pub tokens: Range<usize>,
}

impl Item {
    /// The names that the item's `let`s bind.
    pub fn let_names(&self) -> impl Iterator<Item = TokenId> {
        self.exprs
            .iter()
            .filter_map(|expr| if let Expr::Let(name, ..) = *expr { Some(name) } else { None })
    }
}

/// A construct whose last part is still being read.
enum Open {
    Bracket(TokenId),
    Abs(TokenId),
    Cut { kind: Kind, bracket: TokenId, body: ExprId },
    Value { name: TokenId },
    Body { name: TokenId, value: ExprId },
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
    exprs: Vec<Expr>,
    open: Vec<(Open, Spine)>,
    /// How many of the open constructs still wait for a closing token.
    unclosed: usize,
    spine: Spine,
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t str, tokens: &'t [Token]) -> Parser<'t> {
        let (mut lets, mut local_lets) = (Vec::new(), FxHashSet::default());
        for (at, token) in tokens.iter().enumerate() {
            match token.tag {
                Tag::Let => lets.push(at),
                Tag::In => local_lets.extend(lets.pop()),
                _ => {}
            }
        }
        let (exprs, open, spine) = Default::default();
        Parser { text, tokens, at: 0, local_lets, exprs, open, unclosed: 0, spine }
    }

    /// The next item, or `None` at the end of the text.
    pub fn item(&mut self) -> Result<Option<Item>, Fault> {
        while self.eat(Tag::Semicolon) {}
        if self.peek().tag == Tag::End {
            return Ok(None);
        }
        let arrow = self.eat(Tag::Arrow).then(|| self.label());
        let first = self.at;
        let top_let = self.peek().tag == Tag::Let && !self.local_lets.contains(&self.at);
        let head = match arrow {
            Some(label) => Head::Arrow(label),
            None if top_let || self.binding_follows() => {
                self.eat(Tag::Let);
                let name = self.binding_name()?;
                self.parameters()?;
                Head::Definition(name)
            }
            None => Head::Nothing,
        };
        let root = self.term()?;
        Ok(Some(Item {
            head,
            exprs: std::mem::take(&mut self.exprs),
            root,
            tokens: first..self.at,
        }))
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
            Tag::End => "the end of the text".to_owned(),
            Tag::Let | Tag::In => format!("the keyword {}", quoted(&self.text[token.span()])),
            _ => quoted(&self.text[token.span()]),
        };
        Fault::new(token.span(), format!("expected {what}, found {found}"))
    }

    fn word(&mut self, what: &str) -> Result<TokenId, Fault> {
        if self.eat(Tag::Word) { Ok(self.at as TokenId - 1) } else { Err(self.expected(what)) }
    }

    /// The bytes of what is attached to the arrow just read, as in `->sub*`.
    fn label(&mut self) -> Range<usize> {
        let start = self.tokens[self.at - 1].end as usize;
        for tag in [Tag::Word, Tag::Star] {
            if self.peek().gap == Gap::None {
                self.eat(tag);
            }
        }
        start..self.tokens[self.at - 1].end as usize
    }

    /// Whether names and `=` come next, on one line.
    fn binding_follows(&self) -> bool {
        let mut rest = self.tokens[self.at + 1..].iter();
        let after_names = rest.find(|token| token.tag != Tag::Word || token.gap > Gap::Space);
        self.peek().tag == Tag::Word && after_names.is_some_and(|token| token.tag == Tag::Equals)
    }

    fn binding_name(&mut self) -> Result<TokenId, Fault> {
        let name = self.word("a name to define")?;
        // ML's `let rec f` must not define a function called `rec`.
        let rec = &self.text[self.tokens[name as usize].span()] == "rec" && self.eat(Tag::Word);
        Ok(if rec { name + 1 } else { name })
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
        let end = self.at + names.count();
        let dotted = match self.tokens[end].tag {
            Tag::Dot => true,
            Tag::Arrow => self.tokens[end].gap <= Gap::Space || end == self.at,
            _ => false,
        };
        // With no dot after the run of names, only the first is bound.
        for at in first..if dotted { end } else { first + 1 } {
            if self.tokens[at].tag == Tag::Word {
                self.begin(Open::Abs(at as TokenId));
            }
        }
        if dotted {
            self.at = end + 1;
        }
        Ok(())
    }

    fn cut(&mut self) -> Result<(), Fault> {
        let Some(body) = self.spine.last.take() else {
            return Err(self
                .expected("a term")
                .help("a cut follows the term that it binds in: `t[x/u]`"));
        };
        let bracket = self.at as TokenId;
        self.at += 1;
        let order = "a cut is `t[x/u]`: first the variable, then what it stands for";
        self.word("the variable of the cut").map_err(|fault| fault.help(order))?;
        let kind = match self.peek().tag {
            Tag::Slash | Tag::Equals => Kind::Sub,
            Tag::DoubleSlash => Kind::Dist,
            _ => return Err(self.expected("`/` or `//`").help(order)),
        };
        self.at += 1;
        self.begin(Open::Cut { kind, bracket, body });
        Ok(())
    }

    fn add(&mut self, expr: Expr) -> ExprId {
        claim(size_of::<Expr>() as u64);
        push_large(&mut self.exprs, expr);
        self.exprs.len() as ExprId - 1
    }

    fn begin(&mut self, open: Open) {
        self.unclosed += usize::from(!matches!(open, Open::Abs(_) | Open::Body { .. }));
        claim(size_of::<(Open, Spine)>() as u64);
        push_large(&mut self.open, (open, std::mem::take(&mut self.spine)));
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
            Open::Cut { bracket, .. } => (bracket, '[', ']'),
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
                Tag::Arrow => token.gap >= Gap::IndentedLine,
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
                    if !matches!(self.peek().tag, Tag::Word | Tag::Open | Tag::Lambda | Tag::Let) {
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
        if self.binding_follows() {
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
            (Tag::Dot, ..) => here("unexpected `.`".into()).help("a dot follows the variables of a λ: `λx.t`"),
            (Tag::Arrow, ..) if token.gap <= Gap::Space => here(format!("unexpected {shown}"))
                .help("an arrow follows the variables of a λ, or starts a line of a reduction sequence"),
            (Tag::Comma | Tag::Star | Tag::Slash | Tag::DoubleSlash, ..) => self.expected("a term"),
            (_, Some(unclosed), _) => unclosed,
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
