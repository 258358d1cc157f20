//! Which formula goes on with which: a chain may run through several, with prose between them.

use super::chain::{Chain, Joining, Part};
use super::claims::Claim;
use super::formula::Formula;
use super::rows::Earlier;
use crate::syntax::notations::latex::has_arrow;
use crate::syntax::notations::region::Region;
use crate::syntax::token::Tag;

/// The chains so far, and those of them that the next formula may go on with.
#[derive(Default)]
struct Joiner {
    chains: Vec<Chain>,
    /// The chain of the formula just before.
    adjacent: Option<usize>,
    /// The last chain that stands out from the prose. It is not certain once the prose has brought up another term.
    prominent: Option<Earlier>,
}

/// How a formula stands in the prose.
#[derive(Clone, Copy)]
struct Standing {
    /// Whether it is displayed, or starts its line.
    stands_out: bool,
    is_displayed: bool,
    follows_prose: bool,
}

impl Joiner {
    fn last_part(&self, chain: usize) -> Option<&Part> {
        self.chains[chain].parts.last()
    }

    /// The chain that an arrow at the start of `formula` goes on with.
    fn earlier(&self, formula: &Formula<'_>, standing: Standing) -> Option<Earlier> {
        let Standing { stands_out, is_displayed, follows_prose } = standing;
        let prominent = self.prominent.filter(|_| stands_out);
        // The formula before a display may be the end of a remark, as in "put $a$ for $x$:".
        let ends_remark = |&chain: &usize| {
            is_displayed
                && prominent
                    .is_some_and(|own| own.chain != chain && own.joining != Joining::Doubtful)
        };
        match self.adjacent.filter(|chain| !follows_prose && !ends_remark(chain)) {
            Some(chain) => Some(Earlier { chain, joining: Joining::Direct }),
            None if !formula.has_a_term() => None,
            None => prominent
                .or(self.adjacent.map(|chain| Earlier { chain, joining: Joining::Doubtful })),
        }
    }

    /// Adds the chains of `formula`, and tells whether it has the arrow of a step between two parts.
    fn add(&mut self, formula: &Formula<'_>, standing: Standing) -> bool {
        let known = self.chains.len();
        let own = formula.add_chains_after(self.earlier(formula, standing), &mut self.chains);
        let goes_on = own.is_some_and(|chain| chain < known);
        let last = own.and_then(|chain| self.last_part(chain)).filter(|part| part.has_binder());
        // An abstraction in a remark is what is being substituted. Any other term may be the start of something new.
        let (has_binder, may_start) =
            (last.is_some(), last.is_some_and(|part| part.pieces[0].tag != Tag::Lambda));
        if standing.is_displayed || goes_on || standing.stands_out && has_binder {
            self.prominent = own.map(|chain| Earlier { chain, joining: Joining::AcrossProse });
        } else if may_start {
            self.prominent =
                self.prominent.map(|earlier| Earlier { joining: Joining::Doubtful, ..earlier });
        }
        self.adjacent = own;
        goes_on
            || self.chains[known..].iter().flat_map(|chain| &chain.parts).any(Part::follows_a_step)
    }
}

/// The chains of all `regions` of `source`, and the formulas that have an arrow but give no chain with one.
pub(super) fn chains_of(regions: Vec<Region>, source: &str) -> (Vec<Chain>, Vec<Claim>) {
    let (mut joiner, mut unread, mut section) = (Joiner::default(), Vec::new(), 0);
    for (index, region) in regions.into_iter().enumerate() {
        let Region { setting, follows_prose, surroundings, .. } = region;
        let may_claim =
            region.content.as_ref().map_or(true, |own| setting.is_math() && has_arrow(&own.text));
        let before = source[..region.span.start].trim_end_matches([' ', '\t']);
        let mut line_before = before
            .strip_suffix("\\item")
            .map_or(before, |_| "")
            .chars()
            .rev()
            .take_while(|&c| c != '\n');
        let (span, is_displayed) = (region.span.clone(), setting.is_displayed());
        let stands_out = is_displayed || line_before.all(|c| !c.is_alphabetic() && c != '$');
        let formula = Formula::new(region, index, source);
        if std::mem::replace(&mut section, surroundings.section) != section || formula.is_err() {
            (joiner.adjacent, joiner.prominent) = (None, None);
        }
        let reason = match &formula {
            Ok(own) if joiner.add(own, Standing { stands_out, is_displayed, follows_prose }) => {
                None
            }
            Ok(own) => own.first_fault(),
            Err(reason) => Some(reason.as_str()),
        };
        unread
            .extend(reason.filter(|_| may_claim).map(|reason| Claim::Unread(span, reason.into())));
    }
    (joiner.chains, unread)
}
