//! The first pass over a syntax tree: what each name refers to, and what may not be meant.

use rustc_hash::FxHashSet;

use super::build::{Meaning, Recorder, build};
use super::definitions::Definitions;
use super::diagnostic::Fault;
use super::letters::{Binds, Evidence, Scopes, is_letter};
use super::limits::MAX_NODES;
use super::numerals::is_numeral;
use super::recursion::{Lets, self_mentions};
use super::token::{Gap, Tag, Token, canonical};
use super::tree::{Binding, Expr, ExprId, Head, Item, TokenId, list_items};
use crate::term::{Name, NameMap, Term, deep};
use crate::text::grouped;

/// An item as a term, with what was noticed on the way.
pub(super) struct Resolved {
    pub term: Term,
    pub evidence: Evidence,
    /// A name in it that only makes sense as a word.
    pub certain_word: Option<Name>,
    /// Whether the term has applications, and writes them all without spaces, as papers do.
    pub is_as_in_print: bool,
    /// The free variables, at each occurrence.
    pub free: Vec<(Name, TokenId)>,
    /// The names that it gives: its own, if it is a definition, and those of its `let`s.
    pub given_names: Vec<String>,
    /// Whether this is a definition that refers to itself.
    pub recursive: bool,
    /// The names of the prelude that it uses, each with its first token.
    pub from_prelude: Vec<(Name, TokenId)>,
    /// The first Church numeral that it uses.
    pub numeral: Option<Name>,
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
    /// A free name such as `n-1` or `n!` starts with a bound one, so it may be meant as arithmetic.
    Operator(Name),
    /// A `let` binds a name that was something else further up.
    LetAfterUse(Name, &'static str),
}

struct Resolver<'r> {
    text: &'r str,
    tokens: &'r [Token],
    exprs: &'r [Expr],
    definitions: &'r Definitions,
    scopes: Scopes<'r>,
    meanings: Vec<Meaning>,
    free: Vec<(Name, TokenId)>,
    lets: Lets,
    self_mentions: FxHashSet<TokenId>,
    from_prelude: Vec<(Name, TokenId)>,
    numeral: Option<Name>,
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
    recorder: &mut Recorder<'_>,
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
    let (scopes, meanings) = (Scopes::new(&is_defined), vec![Meaning::Plain; item.exprs.len()]);
    let exprs = &item.exprs;
    let mut resolver = Resolver {
        text,
        tokens,
        exprs,
        definitions,
        scopes,
        meanings,
        free: Vec::new(),
        lets,
        self_mentions: self_mentions(item, &|token| {
            Name::new(&canonical(&text[tokens[token as usize].span()]))
        }),
        from_prelude: Vec::new(),
        numeral: None,
        last_free_use: NameMap::default(),
        last_uses: vec![0; item.max_binders()],
        doubts: Vec::new(),
    };
    let itself = match item.head {
        Head::Definition(name) => resolver.scope_value(name, item.root),
        Head::Nothing | Head::Arrow(_) => {
            resolver.scope(item.root);
            None
        }
    };
    let term = build(text, tokens, item, (&resolver.meanings, itself), definitions, recorder)?;
    if term.size() > MAX_NODES {
        return Err(too_large());
    }
    let spaced = own.windows(2).any(|pair| {
        matches!(pair[0].tag, Tag::Word | Tag::Close | Tag::CloseCut)
            && matches!(pair[1].tag, Tag::Word | Tag::Open | Tag::Lambda | Tag::Apply)
            && (pair[1].gap != Gap::None || pair[1].tag == Tag::Apply)
    });
    let own_name = match item.head {
        Head::Definition(binding) => Some(binding.name),
        Head::Nothing | Head::Arrow(_) => None,
    };
    let given_names = own_name
        .into_iter()
        .chain(item.let_names())
        .map(|name| canonical(&text[tokens[name as usize].span()]).into_owned())
        .collect();
    Ok(Resolved {
        term,
        evidence: resolver.scopes.evidence(!spaced),
        certain_word: resolver.scopes.certain_word(!spaced),
        is_as_in_print: !spaced && exprs.iter().any(|expr| matches!(expr, Expr::App(..))),
        free: resolver.free,
        given_names,
        recursive: itself.is_some(),
        from_prelude: resolver.from_prelude,
        numeral: resolver.numeral,
        doubts: resolver.doubts,
    })
}

impl Resolver<'_> {
    fn name(&self, token: TokenId) -> Name {
        Name::new(&canonical(&self.text[self.tokens[token as usize].span()]))
    }

    /// Finds each variable's binder, and which `let`s are recursive.
    fn scope(&mut self, expr: ExprId) {
        self.meanings[expr as usize] = deep(|| match self.exprs[expr as usize] {
            Expr::Word(word) => self.scope_word(word),
            Expr::App(function, argument) => {
                self.scope(function);
                self.scope(argument);
                Meaning::Plain
            }
            Expr::List(..) => {
                list_items(self.exprs, expr).for_each(|item| self.scope(item));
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
        let spelling = canonical(&self.text[self.tokens[word as usize].span()]);
        let is_defined = self.definitions.get(&spelling).is_some();
        if !is_defined && is_numeral(&spelling) {
            self.numeral.get_or_insert(name);
        } else if !is_defined {
            if !self.tokens[word as usize].is_whole {
                self.scopes.free(name);
            }
            if let Some((operand, _)) = spelling.split_once(['-', '!'])
                && self.scopes.binder(Name::new(operand)).is_some()
            {
                self.doubts.push((word, Doubt::Operator(name)));
            }
            self.free.push((name, word));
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
        let is_digits = is_numeral(&self.text[self.tokens[name as usize].span()]);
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
                Expr::Cut(..) | Expr::List(..) => return,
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
}
