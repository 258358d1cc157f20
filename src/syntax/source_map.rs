//! What each origin stands for: a place in a text, and the definition that owns it.

use std::ops::Range;
use std::sync::Arc;

use super::Constructor;
use super::line_starts::LineStarts;
use crate::budget::push_claimed;
use crate::term::{Flat, Kind, Name, Origin, Position, Term};
use crate::text::{clipped, harmless};

/// A text that has been read, by its index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TextId(u32);

/// A definition, a `let` binding or `main`, by its index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct OwnerId(u32);

impl OwnerId {
    /// The owner of all that no definition holds.
    pub const MAIN: OwnerId = OwnerId(0);

    /// The owner's index in [`SourceMap::owners`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) struct SourceText {
    pub text: String,
    line_starts: LineStarts,
    pub is_prelude: bool,
}

impl SourceText {
    /// The line of the byte at `offset`, counted from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.line_of(offset)
    }

    pub fn line_count(&self) -> usize {
        self.line_of(self.text.trim_end().len())
    }

    /// The bytes of a line, without its ending.
    pub fn line(&self, line: usize) -> Range<usize> {
        let is_last = line == self.line_starts.count();
        let end = if is_last { self.text.len() } else { self.line_starts.start_of(line + 1) - 1 };
        self.line_starts.start_of(line)..end
    }
}

#[derive(Clone, Default)]
pub(crate) struct Owner {
    pub name: Arc<str>,
    pub is_prelude: bool,
    /// The λ whose firing is a call of it.
    pub entry: Option<Origin>,
    /// The root of its value, unless that value is only the name of another definition.
    pub root: Option<Origin>,
    /// The number of parameters before its `=`.
    pub parameters: u32,
    pub is_let: bool,
    /// If it is recursive, the λ that binds its own name. For one that is defined through `Y`, that is also its root.
    pub itself: Option<Origin>,
    pub constructor: Option<Constructor>,
}

/// How a node came to be in the term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Writing {
    #[default]
    Spelled,
    /// As a part of a numeral, a list or the `Y` of a recursive definition.
    Implied,
    /// As the application or the λ that a `let` stands for.
    Let,
    /// As the name of a definition. No node has this origin, since the name stands for the nodes of the definition.
    Mention,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Site {
    pub text: TextId,
    pub owner: OwnerId,
    pub writing: Writing,
    pub(super) start: u32,
    pub(super) end: u32,
    /// Part of the fingerprint of the subterm as it was written.
    pub(super) fingerprint: u32,
}

/// Where a node is, for people.
pub(crate) struct Location<'m> {
    pub text: TextId,
    pub source: &'m SourceText,
    pub owner: &'m str,
    pub line: usize,
    start: usize,
    end: usize,
}

impl Location<'_> {
    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.source.text[self.source.line(self.line).start..self.start].chars().count() + 1
    }

    /// The bytes of the expression, with any brackets that it lacks to be balanced.
    pub fn span(&self) -> Range<usize> {
        const LONGEST_BALANCED: usize = 10_000;
        let (text, mut span) = (&self.source.text, self.start..self.end);
        let (mut open, mut unopened) = (0, 0);
        for byte in text[span.clone()].bytes().filter(|_| span.len() < LONGEST_BALANCED) {
            match byte {
                b'(' | b'[' => open += 1,
                b')' | b']' if open == 0 => unopened += 1,
                b')' | b']' => open -= 1,
                _ => {}
            }
        }
        for _ in 0..unopened {
            span.start =
                text[..span.start].trim_end().strip_suffix(['(', '[']).map_or(span.start, str::len);
        }
        for _ in 0..open {
            let rest = text[span.end..].trim_start().strip_prefix([')', ']']);
            span.end = rest.map_or(span.end, |rest| text.len() - rest.len());
        }
        span
    }

    /// The expression on one line, in at most `width` columns.
    pub fn expression(&self, width: usize) -> String {
        let start: String = self.source.text[self.span()].chars().take(8 * width).collect();
        clipped(&harmless(&start.split_whitespace().collect::<Vec<_>>().join(" ")), width)
    }

    /// The owner and the line, as in `insert, line 11`.
    pub fn label(&self) -> String {
        match self.source.is_prelude {
            true => format!("{}, prelude", self.owner),
            false => format!("{}, line {}", self.owner, self.line),
        }
    }
}

#[derive(Clone)]
pub(crate) struct SourceMap {
    texts: Vec<Arc<SourceText>>,
    owners: Vec<Owner>,
    /// By origin; the first is that of none.
    sites: Vec<Site>,
    /// For each child that was written as the name of a definition, the origin of its parent with
    /// the child's index, and the site of that name. They are in the order of the parents.
    mentions: Vec<((Origin, usize), Origin)>,
}

impl Default for SourceMap {
    fn default() -> SourceMap {
        let owners = vec![Owner { name: "main".into(), ..Owner::default() }];
        SourceMap { texts: Vec::new(), owners, sites: vec![Site::default()], mentions: Vec::new() }
    }
}

impl SourceMap {
    pub(super) fn add_text(&mut self, text: &str, is_prelude: bool) -> TextId {
        let line_starts = LineStarts::of(text);
        self.texts.push(Arc::new(SourceText { text: text.into(), line_starts, is_prelude }));
        TextId(self.texts.len() as u32 - 1)
    }

    pub(super) fn add_owner(&mut self, name: &str) -> OwnerId {
        let is_prelude = self.texts.last().is_some_and(|text| text.is_prelude);
        self.owners.push(Owner { name: name.into(), is_prelude, ..Owner::default() });
        OwnerId(self.owners.len() as u32 - 1)
    }

    pub(super) fn owner_mut(&mut self, owner: OwnerId) -> &mut Owner {
        &mut self.owners[owner.index()]
    }

    pub(super) fn add_mention(&mut self, parent: Origin, child: usize, site: Origin) {
        if site != Origin::NONE {
            push_claimed(&mut self.mentions, ((parent, child), site));
        }
    }

    /// The site of the name that the child with this index of `parent` was written as, if it was.
    pub fn mention(&self, parent: Origin, child: usize) -> Option<Origin> {
        let found = self
            .mentions
            .binary_search_by_key(&(parent.index(), child), |&((parent, child), _)| {
                (parent.index(), child)
            });
        Some(self.mentions[found.ok()?].1)
    }

    pub(super) fn add_site(&mut self, site: Site) -> Origin {
        let origin = Origin::new(self.sites.len());
        if origin != Origin::NONE {
            push_claimed(&mut self.sites, site);
        }
        origin
    }

    /// The numbers of owners and of sites, to go back to.
    pub(super) fn extent(&self) -> (usize, usize) {
        (self.owners.len(), self.sites.len())
    }

    pub(super) fn truncate(&mut self, (owners, sites): (usize, usize)) {
        self.owners.truncate(owners);
        self.sites.truncate(sites);
        self.mentions.truncate(self.mentions.partition_point(|mention| mention.1.index() < sites));
    }

    pub fn text(&self, id: TextId) -> &SourceText {
        &self.texts[id.0 as usize]
    }

    /// The text that was read last: the user's own, unless there is only the prelude.
    pub fn main_text(&self) -> Option<TextId> {
        self.texts
            .last()
            .filter(|text| !text.is_prelude)
            .map(|_| TextId(self.texts.len() as u32 - 1))
    }

    pub fn owners(&self) -> &[Owner] {
        &self.owners
    }

    /// Whether the user's texts define or bind anything by name.
    pub fn has_own_definitions(&self) -> bool {
        self.owners.iter().skip(1).any(|owner| !owner.is_prelude)
    }

    /// Whether the user's texts have a recursive definition, which makes them a program.
    pub fn is_program(&self) -> bool {
        self.owners.iter().any(|owner| !owner.is_prelude && owner.itself.is_some())
    }

    /// Every origin with its site, that of none included.
    pub fn sites(&self) -> impl Iterator<Item = (Origin, &Site)> {
        self.sites.iter().enumerate().map(|(index, site)| (Origin::new(index), site))
    }

    pub fn site(&self, origin: Origin) -> Option<&Site> {
        self.sites.get(origin.index()).filter(|_| origin != Origin::NONE)
    }

    /// The name of the definition that a node belongs to.
    pub fn owner(&self, origin: Origin) -> &str {
        &self.owners[self.site(origin).map_or(0, |site| site.owner.0 as usize)].name
    }

    /// The definition or `let` binding that a node belongs to, unless that is `main`.
    pub fn definition(&self, origin: Origin) -> Option<&Owner> {
        let owner = self.site(origin)?.owner;
        (owner != OwnerId::MAIN).then(|| &self.owners[owner.index()])
    }

    /// The line of a node, unless it is the prelude's.
    pub fn line(&self, origin: Origin) -> Option<usize> {
        Some(self.locate(origin).filter(|place| !place.source.is_prelude)?.line)
    }

    /// The line of a node in words, as in `line 20`.
    pub fn line_label(&self, origin: Origin) -> String {
        match self.locate(origin) {
            Some(place) if place.source.is_prelude => "prelude".into(),
            Some(place) if Some(place.text) == self.main_text() => format!("line {}", place.line),
            Some(place) => format!("line {} (loaded)", place.line),
            None => String::new(),
        }
    }

    /// The line of a node, if it is in the text that was read last.
    pub fn main_line(&self, origin: Origin) -> Option<usize> {
        Some(self.locate(origin).filter(|place| Some(place.text) == self.main_text())?.line)
    }

    pub fn locate(&self, origin: Origin) -> Option<Location<'_>> {
        let &Site { text, start, end, .. } = self.site(origin)?;
        let (source, owner, start, end) =
            (self.text(text), self.owner(origin), start as usize, end as usize);
        Some(Location { text, source, owner, line: source.line_of(start), start, end })
    }

    /// What the variable `name`, whose binder has this origin, stands for in the source: the name
    /// that was typed, or the expression that it was made for, in at most `width` columns.
    pub fn meaning(&self, name: Name, origin: Origin, width: usize) -> Option<String> {
        let expression = self.locate(origin)?.expression(width.max(40));
        let is_separator = |c: char| c == 'λ' || !(c.is_alphanumeric() || "_'".contains(c));
        let mut words =
            expression.split(is_separator).filter(|word| !["", "let", "rec"].contains(word));
        let binder = words.next().filter(|&word| Name::new(word).family() == name.family());
        // An application of a variable of that family is no binder.
        let is_binder = |word: &&str| {
            name.family() != Name::shared()
                || !expression.starts_with(*word)
                || expression[word.len()..].starts_with('.')
        };
        // The variables inside a numeral, a list or an implied `Y` do not stand for all of it.
        let is_implied = self.site(origin).is_some_and(|site| site.writing == Writing::Implied);
        let otherwise = if is_implied { &name.to_string() } else { &expression };
        Some(clipped(binder.filter(is_binder).unwrap_or(otherwise), width))
    }

    /// Whether `term` is, unchanged, something that the user has spelled out.
    pub fn is_spelled_out(&self, term: &Term) -> bool {
        self.site(term.origin()).is_some_and(|site| {
            site.writing != Writing::Implied
                && site.fingerprint == term.fingerprint() as u32
                && !self.text(site.text).is_prelude
        })
    }

    /// Whether the node at `at` is an applied λ that was typed as a `let`.
    pub fn is_let_at(&self, flat: &Flat, at: Position) -> bool {
        flat.kind(at) == Kind::App
            && flat.kind(at.left()) == Kind::Abs
            && self.is_let(flat.origin(at))
            && self.is_let(flat.origin(at.left()))
    }

    /// Whether the node is the application or the λ of a `let`.
    pub fn is_let(&self, origin: Origin) -> bool {
        self.site(origin).is_some_and(|site| site.writing == Writing::Let)
    }
}
