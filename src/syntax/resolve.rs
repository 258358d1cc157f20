//! Syntax trees to terms: scopes, definitions, numerals and `let`.

use rustc_hash::FxHashSet;

use super::definitions::{Definitions, fixed_point};
use super::diagnostic::Fault;
use super::letters::{Binds, Evidence, Scopes, is_letter};
use super::limits::{MAX_NODES, MAX_NUMERAL};
use super::parser::{Binding, Expr, ExprId, Head, Item, TokenId};
use super::recursion::{Lets, self_mentions};
use super::token::{Gap, Tag, Token, canonical};
use crate::term::{Kind, Name, NameMap, Term, deep};
use crate::text::grouped;

/// The bodies `f (f … x)` of the Church numerals, each sharing the one before.
#[derive(Default)]
pub(super) struct Numerals(Vec<Term>);

impl Numerals {
    fn get(&mut self, number: u32) -> Term {
        while self.0.len() <= number as usize {
            let body = self
                .0
                .last()
                .map_or(Term::bound(0), |body| Term::app(Term::bound(1), body.clone()));
            self.0.push(body);
        }
        Term::abs(Name::new("f"), Term::abs(Name::new("x"), self.0[number as usize].clone()))
    }
}

/// An item as a term, with what was noticed on the way.
pub(super) struct Resolved {
    pub term: Term,
    pub evidence: Evidence,
    /// The free variables, at each occurrence.
    pub free: Vec<Name>,
    /// The names that its `let`s bind.
    pub let_names: Vec<String>,
    /// Whether this is a definition that refers to itself.
    pub recursive: bool,
    /// The names of the prelude that it uses, each with its first token.
    pub from_prelude: Vec<(Name, TokenId)>,
    pub doubts: Vec<(TokenId, Doubt)>,
}

/// A place where the text may not say what was meant.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    /// A binding without `rec` both hides a name and uses it; with whether it was taken as recursive.
    Shadows(Name, bool),
    /// `t[x/y]` where `x` does not occur in `t` and `y` does.
    CutBackwards(Name, Name),
    /// A λ binds a letter and then digits, as in `λx 1.t`.
    LooseSubscript(Name, Name),
    /// A `let` binds a name that was something else further up.
    LetAfterUse(Name, &'static str),
}

/// What the first pass found out about an expression.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    /// A variable with this binder, or a λ or cut that is this binder.
    Binder(u32),
    /// A `let`: its binder in the body, and in the value if it is recursive.
    Let(u32, Option<u32>),
}

struct Resolver<'r> {
    text: &'r str,
    tokens: &'r [Token],
    exprs: &'r [Expr],
    definitions: &'r Definitions,
    numerals: &'r mut Numerals,
    scopes: Scopes<'r>,
    meanings: Vec<Meaning>,
    /// The depth of each binder in the term being built.
    depths: Vec<u32>,
    free: Vec<Name>,
    fault: Option<Fault>,
    lets: Lets,
    self_mentions: FxHashSet<TokenId>,
    from_prelude: Vec<(Name, TokenId)>,
    /// The last occurrence so far of each free variable and of each binder's.
    last_free_use: NameMap<TokenId>,
    last_uses: Vec<TokenId>,
    doubts: Vec<(TokenId, Doubt)>,
}

/// Resolves the names of `item`.
pub(super) fn resolve(
    text: &str,
    tokens: &[Token],
    item: &Item,
    definitions: &Definitions,
    numerals: &mut Numerals,
    lets: Lets,
) -> Result<Resolved, Fault> {
    let own = &tokens[item.tokens.clone()];
    let too_large = || {
        let message = format!(
            "this has more than {} nodes once expanded, which is the limit",
            grouped(MAX_NODES)
        );
        Fault::new(own[0].span(), message)
    };
    if item.exprs.len() > MAX_NODES as usize {
        return Err(too_large());
    }
    let is_defined = |word: &str| definitions.get(word).is_some();
    // Each expression has at most two binders, and a definition has one more.
    let (depths, free, fault) = (vec![0; 2 * item.exprs.len() + 1], Vec::new(), None);
    let (scopes, meanings) = (Scopes::new(&is_defined), vec![Meaning::Plain; item.exprs.len()]);
    let exprs = &item.exprs;
    let mut resolver = Resolver {
        text,
        tokens,
        exprs,
        definitions,
        numerals,
        scopes,
        meanings,
        depths,
        free,
        fault,
        lets,
        self_mentions: self_mentions(item, &|token| {
            Name::new(&canonical(&text[tokens[token as usize].span()]))
        }),
        from_prelude: Vec::new(),
        last_free_use: NameMap::default(),
        last_uses: vec![0; 2 * item.exprs.len() + 1],
        doubts: Vec::new(),
    };
    let (term, recursive) = if let Head::Definition(name) = item.head {
        let itself = resolver.scope_value(name, item.root);
        (resolver.build_value(name.name, itself, item.root, 0), itself.is_some())
    } else {
        resolver.scope(item.root);
        (resolver.build(item.root, 0), false)
    };
    if let Some(fault) = resolver.fault.or_else(|| (term.size() > MAX_NODES).then(too_large)) {
        return Err(fault);
    }
    let spaced = own.windows(2).any(|pair| {
        matches!(pair[0].tag, Tag::Word | Tag::Close | Tag::CloseCut)
            && matches!(pair[1].tag, Tag::Word | Tag::Open | Tag::Lambda | Tag::Apply)
            && (pair[1].gap != Gap::None || pair[1].tag == Tag::Apply)
    });
    let let_names = item
        .let_names()
        .map(|name| canonical(&text[tokens[name as usize].span()]).into_owned())
        .collect();
    Ok(Resolved {
        term,
        evidence: resolver.scopes.evidence(!spaced),
        free: resolver.free,
        let_names,
        recursive,
        from_prelude: resolver.from_prelude,
        doubts: resolver.doubts,
    })
}

impl Resolver<'_> {
    fn name(&self, token: TokenId) -> Name {
        Name::new(&canonical(&self.text[self.tokens[token as usize].span()]))
    }

    /// The first pass: finds each variable's binder, and which `let`s are recursive.
    fn scope(&mut self, expr: ExprId) {
        self.meanings[expr as usize] = deep(|| match self.exprs[expr as usize] {
            Expr::Word(word) => self.scope_word(word),
            Expr::App(function, argument) => {
                self.scope(function);
                self.scope(argument);
                Meaning::Plain
            }
            Expr::Abs(name, body) => {
                self.check_subscript(name);
                let (binder, used) = self.scope_under(name, Binds::Lambda, body);
                if used && matches!(self.exprs[body as usize], Expr::Word(_)) {
                    self.scopes.identity(binder as usize);
                }
                Meaning::Binder(binder)
            }
            Expr::Cut(_, name, body, argument) => {
                let (binder, used) = self.scope_under(name, Binds::Cut, body);
                if !used {
                    self.check_direction(name, body, argument);
                }
                self.scope(argument);
                Meaning::Binder(binder)
            }
            Expr::Let(binding, value, body) => {
                let name = self.name(binding.name);
                if self.from_prelude.iter().any(|used| used.0 == name) {
                    self.doubts.push((binding.name, Doubt::LetAfterUse(name, "the prelude's")));
                } else if self.last_free_use.contains_key(&name) {
                    self.doubts.push((binding.name, Doubt::LetAfterUse(name, "a free variable")));
                }
                let itself = self.scope_value(binding, value);
                Meaning::Let(self.scope_under(binding.name, Binds::Whole, body).0, itself)
            }
        });
    }

    #[inline(never)]
    fn scope_word(&mut self, word: TokenId) -> Meaning {
        let name = self.name(word);
        if let Some(binder) = self.scopes.occur(name) {
            self.last_uses[binder] = word + 1;
            return Meaning::Binder(binder as u32);
        }
        if self.constant(word).is_none() {
            if !self.tokens[word as usize].is_whole {
                self.scopes.free(name);
            }
            self.free.push(name);
            self.last_free_use.insert(name, word + 1);
        } else if self.definitions.is_prelude(&name.to_string())
            && self.from_prelude.iter().all(|used| used.0 != name)
        {
            self.from_prelude.push((name, word));
        }
        Meaning::Plain
    }

    /// Doubts the binder `name` if it is digits that follow a letter, as a PDF gives a subscript.
    #[inline(never)]
    fn check_subscript(&mut self, name: TokenId) {
        let is_digits =
            self.text[self.tokens[name as usize].span()].bytes().all(|byte| byte.is_ascii_digit());
        if is_digits && name > 1 && self.tokens[name as usize - 1].tag == Tag::Word {
            let letter = self.name(name - 1);
            if is_letter(letter)
                && letter.stem().starts_with(char::is_alphabetic)
                && self.scopes.binder(letter).is_some()
            {
                self.doubts.push((name, Doubt::LooseSubscript(letter, self.name(name))));
            }
        }
    }

    /// Doubts the cut of `name`, which binds nothing, if its argument is a variable of its body.
    #[inline(never)]
    fn check_direction(&mut self, name: TokenId, mut body: ExprId, argument: ExprId) {
        let Expr::Word(word) = self.exprs[argument as usize] else { return };
        // Among cuts of other kinds, one that binds nothing is what reduction leaves behind.
        let tag = |after: usize| self.tokens.get(word as usize + after).map(|token| token.tag);
        let in_list = tag(2) == Some(Tag::OpenCut) && tag(6) != Some(Tag::CloseCut);
        if in_list || matches!(self.exprs[body as usize], Expr::Cut(..)) {
            return;
        }
        let first_token = loop {
            body = match self.exprs[body as usize] {
                Expr::Word(token)
                | Expr::Abs(token, _)
                | Expr::Let(Binding { name: token, .. }, ..) => break token,
                Expr::App(left, _) => left,
                Expr::Cut(..) => return,
            };
        };
        let variable = self.name(word);
        let last_use = match self.scopes.binder(variable) {
            Some(binder) => self.last_uses[binder],
            None => self.last_free_use.get(&variable).copied().unwrap_or(0),
        };
        if last_use > first_token {
            self.doubts.push((name, Doubt::CutBackwards(self.name(name), variable)));
        }
    }

    fn scope_under(&mut self, name: TokenId, binds: Binds, body: ExprId) -> (u32, bool) {
        let binds = if self.tokens[name as usize].is_whole { Binds::Whole } else { binds };
        let name = self.name(name);
        let binder = self.scopes.enter(name, binds);
        self.scope(body);
        (binder as u32, self.scopes.leave(binder))
    }

    /// Scopes the value of a binding, and gives the binder of its own name if it is recursive.
    fn scope_value(&mut self, binding: Binding, value: ExprId) -> Option<u32> {
        let (name, mentions) =
            (self.name(binding.name), self.self_mentions.contains(&binding.name));
        let hides =
            self.scopes.binder(name).is_some() || self.definitions.is_own(&name.to_string());
        let sees_itself = match self.lets {
            _ if binding.is_rec => true,
            Lets::Auto => mentions && !hides,
            Lets::Recursive => true,
            Lets::Plain => false,
        };
        if mentions
            && !binding.is_rec
            && self.lets == Lets::Auto
            && (hides || self.definitions.is_prelude(&name.to_string()))
        {
            self.doubts.push((binding.name, Doubt::Shadows(name, sees_itself)));
        }
        if !sees_itself {
            self.scope(value);
            return None;
        }
        let (binder, used) = self.scope_under(binding.name, Binds::Whole, value);
        used.then_some(binder)
    }

    /// The definition or numeral that an unbound word stands for.
    #[inline(never)]
    fn constant(&mut self, word: TokenId) -> Option<Term> {
        let span = self.tokens[word as usize].span();
        let word = canonical(&self.text[span.clone()]);
        if let Some(term) = self.definitions.get(&word) {
            return Some(term.clone());
        }
        word.bytes().all(|byte| byte.is_ascii_digit()).then(|| {
            let number = word.parse().ok().filter(|&number| number <= MAX_NUMERAL);
            if number.is_none() {
                let message =
                    format!("this numeral is above the limit of {}", grouped(MAX_NUMERAL));
                self.fault.get_or_insert(Fault::new(span, message));
            }
            self.numerals.get(number.unwrap_or(0))
        })
    }

    /// The second pass: builds the term under `depth` binders.
    fn build(&mut self, expr: ExprId, depth: u32) -> Term {
        deep(|| match (self.exprs[expr as usize], self.meanings[expr as usize]) {
            (Expr::Word(_), Meaning::Binder(binder)) => {
                Term::bound(depth - 1 - self.depths[binder as usize])
            }
            (Expr::Word(word), _) => {
                self.constant(word).unwrap_or_else(|| Term::free(self.name(word)))
            }
            (Expr::App(function, argument), _) => {
                Term::app(self.build(function, depth), self.build(argument, depth))
            }
            (Expr::Abs(name, body), Meaning::Binder(binder)) => {
                Term::abs(self.name(name), self.build_under(binder, body, depth))
            }
            (Expr::Cut(kind, name, body, argument), Meaning::Binder(binder)) => {
                let (body, argument) =
                    (self.build_under(binder, body, depth), self.build(argument, depth));
                self.cut(kind, name, body, argument)
            }
            (Expr::Let(Binding { name, .. }, value, body), Meaning::Let(binder, itself)) => {
                let function = Term::abs(self.name(name), self.build_under(binder, body, depth));
                Term::app(function, self.build_value(name, itself, value, depth))
            }
            _ => unreachable!("the first pass gives every binder its number"),
        })
    }

    fn build_under(&mut self, binder: u32, body: ExprId, depth: u32) -> Term {
        self.depths[binder as usize] = depth;
        self.build(body, depth + 1)
    }

    fn build_value(
        &mut self,
        name: TokenId,
        itself: Option<u32>,
        value: ExprId,
        depth: u32,
    ) -> Term {
        match itself {
            None => self.build(value, depth),
            Some(binder) => Term::app(
                fixed_point(),
                Term::abs(self.name(name), self.build_under(binder, value, depth)),
            ),
        }
    }

    #[inline(never)]
    fn cut(&mut self, kind: Kind, name: TokenId, body: Term, argument: Term) -> Term {
        if kind == Kind::Dist && argument.kind() != Kind::Abs {
            let span = self.tokens[name as usize + 2].span();
            let fault = Fault::new(span, "a distributor needs an abstraction, as in `t[x//λy.u]`");
            self.fault.get_or_insert(
                fault.help("to share any other term, write `t[x/u]` with one slash"),
            );
            return body;
        }
        Term::cut(kind, self.name(name), body, argument)
    }
}
