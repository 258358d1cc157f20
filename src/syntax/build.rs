//! The second pass over a syntax tree: its term, with an origin for every node.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Constructor;
use super::definitions::Definitions;
use super::diagnostic::Fault;
use super::limits::MAX_NUMERAL;
use super::numerals::is_numeral;
use super::source_map::{Owner, OwnerId, Site, SourceMap, TextId, Writing};
use super::token::{Tag, Token, canonical};
use super::tree::{Binding, Expr, ExprId, Head, Item, TokenId, list_items};
use crate::term::{Kind, Name, Node, Origin, Term, deep};
use crate::text::grouped;

/// Once the numerals of a text add up to this, later ones share their bodies, which have no origin.
const MAX_OWN_NUMERALS: u64 = 2_000_000;

/// What the first pass found out about an expression.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Plain,
    /// A variable with this binder, or a λ or cut that is this binder.
    Binder(u32),
    /// A `let`: its binder in the body, and in the value if it is recursive.
    Let(u32, Option<u32>),
}

/// The numerals that have been written.
#[derive(Default)]
pub(super) struct Numerals {
    sum: u64,
    /// The bodies `f (f … x)`, each sharing the one before.
    shared: Vec<Term>,
}

impl Numerals {
    fn body(&mut self, number: u32, origin: Origin) -> Term {
        let [x, f] = [0, 1].map(|index| Term::bound(index).with_origin(origin));
        self.sum += u64::from(number);
        if self.sum <= MAX_OWN_NUMERALS {
            return (0..number)
                .fold(x, |body, _| Term::joined(Kind::App, None, f.clone(), body, origin));
        }
        while self.shared.len() <= number as usize {
            let next = self.shared.last().map(|body| Term::app(Term::bound(1), body.clone()));
            self.shared.push(next.unwrap_or(Term::bound(0)));
        }
        self.shared[number as usize].clone()
    }
}

/// Takes down where the nodes of a text are.
pub(super) struct Recorder<'r> {
    pub sources: &'r mut SourceMap,
    /// The text that is being read, unless its nodes get no origins.
    pub text: Option<TextId>,
    /// From the bytes that the tokens are of, to those of the text as written.
    pub source_of: &'r dyn Fn(Range<usize>) -> Range<usize>,
    pub numerals: &'r mut Numerals,
}

/// Curry's `Y`, which makes a `let` recursive even without the prelude.
fn fixed_point(origin: Origin) -> Term {
    let variable = |index| Term::bound(index).with_origin(origin);
    let app = |t, u| Term::app(t, u).with_origin(origin);
    let abs = |name, body| Term::abs(Name::new(name), body).with_origin(origin);
    let half = abs("x", app(variable(1), app(variable(0), variable(0))));
    abs("f", app(half.clone(), half))
}

/// The first and the last token of an expression.
type Extent = (TokenId, TokenId);

struct Builder<'b, 'r> {
    text: &'b str,
    tokens: &'b [Token],
    exprs: &'b [Expr],
    meanings: &'b [Meaning],
    definitions: &'b Definitions,
    recorder: &'b mut Recorder<'r>,
    owner: OwnerId,
    /// The depth of each binder in the term being built.
    depths: Vec<u32>,
    /// The depths of the `let`s in scope whose value is `Y`.
    fixed_points: FxHashSet<u32>,
    fault: Option<Fault>,
}

/// The term of `item`, given the meaning of each expression and, if it is a recursive definition,
/// the binder of its own name.
pub(super) fn build(
    text: &str,
    tokens: &[Token],
    item: &Item,
    (meanings, itself): (&[Meaning], Option<u32>),
    definitions: &Definitions,
    recorder: &mut Recorder<'_>,
) -> Result<Term, Fault> {
    let (exprs, depths, owner) = (&item.exprs, vec![0; item.max_binders()], OwnerId::MAIN);
    let (fixed_points, fault) = Default::default();
    let mut builder = Builder {
        text,
        tokens,
        exprs,
        meanings,
        definitions,
        recorder,
        owner,
        depths,
        fixed_points,
        fault,
    };
    let (term, _) = match item.head {
        Head::Definition(binding) => builder.value(binding.name, itself, item.root, 0, false),
        Head::Nothing | Head::Arrow(_) => builder.term(item.root, 0),
    };
    builder.fault.map_or(Ok(term), Err)
}

impl Builder<'_, '_> {
    fn name(&self, token: TokenId) -> Name {
        Name::new(&canonical(&self.text[self.tokens[token as usize].span()]))
    }

    fn origin(&mut self, (first, last): Extent, writing: Writing, fingerprint: u64) -> Origin {
        let Some(text) = self.recorder.text else { return Origin::NONE };
        let span =
            self.tokens[first as usize].start as usize..self.tokens[last as usize].end as usize;
        let Range { start, end } = (self.recorder.source_of)(span);
        let (start, end, fingerprint) = (start as u32, end as u32, fingerprint as u32);
        self.recorder.sources.add_site(Site {
            text,
            owner: self.owner,
            writing,
            start,
            end,
            fingerprint,
        })
    }

    #[inline(never)]
    fn placed(&mut self, term: Term, extent: Extent, writing: Writing) -> (Term, Extent) {
        let origin = self.origin(extent, writing, term.fingerprint());
        (term.with_origin(origin), extent)
    }

    /// Builds `expr` under `depth` binders.
    fn term(&mut self, expr: ExprId, depth: u32) -> (Term, Extent) {
        deep(|| {
            let (term, extent) = match (self.exprs[expr as usize], self.meanings[expr as usize]) {
                (Expr::Word(word), Meaning::Binder(binder)) => {
                    (Term::bound(depth - 1 - self.depths[binder as usize]), (word, word))
                }
                (Expr::Word(word), _) => return self.constant(word),
                (Expr::List(bracket, ..), _) => return self.list(expr, bracket, depth),
                (Expr::App(function, argument), _) => {
                    let ((t, (first, _)), (u, (_, last))) =
                        (self.term(function, depth), self.term(argument, depth));
                    (Term::app(t, u), (first, last))
                }
                (Expr::Abs(name, body), Meaning::Binder(binder)) => {
                    let (body, (_, last)) = self.under(binder, body, depth);
                    let lambda = Some(name - 1)
                        .filter(|&before| self.tokens[before as usize].tag == Tag::Lambda);
                    (Term::abs(self.name(name), body), (lambda.unwrap_or(name), last))
                }
                (Expr::Cut(kind, name, body, argument), Meaning::Binder(binder)) => {
                    let (t, (u, (_, last))) =
                        (self.under(binder, body, depth).0, self.term(argument, depth));
                    if &self.text[self.tokens[name as usize - 1].span()] == "{" {
                        return (self.substitution(name, t, u), (name - 1, last));
                    }
                    (self.cut(kind, name, t, u), (name - 1, last))
                }
                (Expr::Let(binding, value, body), Meaning::Let(binder, itself)) => {
                    return self.binding(binding, (value, itself), (body, binder), depth);
                }
                _ => unreachable!("the first pass gives every binder its number"),
            };
            let (term, extent) = self.placed(term, extent, Writing::Spelled);
            self.note_mentions(term.origin(), expr);
            (term, extent)
        })
    }

    /// Takes down which children of `expr`, whose node is `parent`, are names of definitions.
    #[inline(never)]
    fn note_mentions(&mut self, parent: Origin, expr: ExprId) {
        match self.exprs[expr as usize] {
            Expr::Abs(_, body) => self.note_mention(parent, 0, body),
            Expr::App(left, right) | Expr::Cut(_, _, left, right) => {
                self.note_mention(parent, 0, left);
                self.note_mention(parent, 1, right);
            }
            Expr::Word(_) | Expr::Let(..) | Expr::List(..) => {}
        }
    }

    fn note_mention(&mut self, parent: Origin, child: usize, expr: ExprId) {
        if let (Expr::Word(word), Meaning::Plain) =
            (self.exprs[expr as usize], self.meanings[expr as usize])
            && self
                .definitions
                .get(&canonical(&self.text[self.tokens[word as usize].span()]))
                .is_some()
        {
            let site = self.origin((word, word), Writing::Mention, 0);
            self.recorder.sources.add_mention(parent, child, site);
        }
    }

    fn under(&mut self, binder: u32, body: ExprId, depth: u32) -> (Term, Extent) {
        self.depths[binder as usize] = depth;
        self.term(body, depth + 1)
    }

    /// `(λname.body) value`
    #[inline(never)]
    fn binding(
        &mut self,
        Binding { name, .. }: Binding,
        (value, itself): (ExprId, Option<u32>),
        (body, binder): (ExprId, u32),
        depth: u32,
    ) -> (Term, Extent) {
        let (bound, (_, end)) = self.value(name, itself, value, depth, true);
        self.fixed_points.extend(self.is_fixed_point(&bound, depth).then_some(depth));
        let (scope, (_, last)) = self.under(binder, body, depth);
        self.fixed_points.remove(&depth);
        let (function, _) =
            self.placed(Term::abs(self.name(name), scope), (name, end), Writing::Let);
        self.note_mention(function.origin(), 0, body);
        let (term, _) = self.placed(Term::app(function, bound), (name, end), Writing::Let);
        self.note_mention(term.origin(), 1, value);
        (term, (name, last))
    }

    /// The value of the definition or `let` binding `name`, which owns its nodes.
    fn value(
        &mut self,
        name: TokenId,
        itself: Option<u32>,
        value: ExprId,
        depth: u32,
        is_let: bool,
    ) -> (Term, Extent) {
        let owner = self.recorder.sources.add_owner(&self.name(name).to_string());
        let outer = std::mem::replace(&mut self.owner, owner);
        let (term, extent) = match itself {
            None => self.term(value, depth),
            Some(binder) => {
                let (body, extent) = self.under(binder, value, depth);
                let origin = self.origin((name, name), Writing::Implied, 0);
                let function = Term::abs(self.name(name), body).with_origin(origin);
                (Term::app(fixed_point(origin), function).with_origin(origin), extent)
            }
        };
        let functional = match term.node() {
            Node::App(fix, function) if self.is_fixed_point(fix, depth) => Some(function),
            _ => None,
        };
        let own_name = functional.filter(|function| function.kind() == Kind::Abs);
        let entry = if functional.is_some() {
            own_name.and_then(|function| function.children()[0])
        } else {
            Some(&term)
        };
        let itself = own_name.map(Term::origin).filter(|&origin| origin != Origin::NONE);
        let entry = entry.filter(|lambda| lambda.kind() == Kind::Abs).map(Term::origin);
        let (parameters, sources) = (self.parameters(value), &mut *self.recorder.sources);
        let site = |origin| sources.site(origin).filter(|site| site.owner == owner);
        let root = site(term.origin()).map(|_| term.origin());
        let constructor = Constructor::of(&term, |origin| {
            site(origin).is_some_and(|site| site.writing == Writing::Spelled)
        });
        let (entry, facts) =
            (entry.filter(|&origin| origin != Origin::NONE), sources.owner_mut(owner));
        *facts = Owner { entry, root, parameters, is_let, itself, constructor, ..facts.clone() };
        self.owner = outer;
        (term, extent)
    }

    /// The number of λs at the start of `value` that were written as parameters, before the `=`.
    fn parameters(&self, mut value: ExprId) -> u32 {
        let mut count = 0;
        while let Expr::Abs(name, body) = self.exprs[value as usize]
            && self.tokens[name as usize - 1].tag == Tag::Word
        {
            (count, value) = (count + 1, body);
        }
        count
    }

    fn is_fixed_point(&self, term: &Term, depth: u32) -> bool {
        const SIZE_OF_Y: u32 = 14;
        match term.node() {
            Node::Bound(index) => self.fixed_points.contains(&(depth - 1 - index)),
            _ => term.size() == SIZE_OF_Y && *term == fixed_point(Origin::NONE),
        }
    }

    /// The definition, numeral or free variable that an unbound word stands for.
    #[inline(never)]
    fn constant(&mut self, word: TokenId) -> (Term, Extent) {
        let (span, extent) = (self.tokens[word as usize].span(), (word, word));
        let spelling = canonical(&self.text[span.clone()]);
        if let Some(term) = self.definitions.get(&spelling) {
            return (term.clone(), extent);
        } else if !is_numeral(&spelling) {
            return self.placed(Term::free(self.name(word)), extent, Writing::Spelled);
        }
        let number = spelling.parse().ok().filter(|&number| number <= MAX_NUMERAL);
        if number.is_none() {
            let message = format!("this numeral is above the limit of {}", grouped(MAX_NUMERAL));
            self.fault.get_or_insert(Fault::new(span, message));
        }
        let inside = self.origin(extent, Writing::Implied, 0);
        let body =
            Term::abs(Name::new("x"), self.recorder.numerals.body(number.unwrap_or(0), inside));
        self.placed(Term::abs(Name::new("f"), body.with_origin(inside)), extent, Writing::Implied)
    }

    /// `λc.λn.c a (c b n)`, for `[a, b]`.
    #[inline(never)]
    fn list(&mut self, expr: ExprId, bracket: TokenId, depth: u32) -> (Term, Extent) {
        let items: Vec<_> =
            list_items(self.exprs, expr).map(|item| self.term(item, depth + 2)).collect();
        let extent = (bracket, items.last().map_or(bracket, |(_, (_, last))| *last));
        let inside = self.origin(extent, Writing::Implied, 0);
        let [n, c] = [0, 1].map(|index| Term::bound(index).with_origin(inside));
        let app = |t, u| Term::app(t, u).with_origin(inside);
        let body =
            items.into_iter().rev().fold(n, |rest, (item, _)| app(app(c.clone(), item), rest));
        let body = Term::abs(Name::new("n"), body).with_origin(inside);
        self.placed(Term::abs(Name::new("c"), body), extent, Writing::Implied)
    }

    /// `body{name/argument}`, carried out.
    #[inline(never)]
    fn substitution(&mut self, name: TokenId, body: Term, argument: Term) -> Term {
        const MAX_BODY: u32 = 100_000;
        if body.size() <= MAX_BODY && self.fault.is_none() {
            return body.substitute(&argument, 0);
        }
        let message = "the term before this substitution is too large to carry it out";
        let fault = Fault::new(self.tokens[name as usize - 1].span(), message);
        self.fault.get_or_insert(fault.help("write it as the cut `t[x/u]`"));
        argument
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
