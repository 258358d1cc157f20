//! Which formula goes on with which: a chain may run through several.

use super::chain::Chain;
use super::claims::Claim;
use super::rows::{Earlier, Formula};
use crate::syntax::notations::latex::has_arrow;
use crate::syntax::notations::region::Region;

/// The chains of all `regions` of `source`, and the formulas that may have a claim but give no chain with an arrow.
pub(super) fn chains_of(regions: Vec<Region>, source: &str) -> (Vec<Chain>, Vec<Claim>) {
    let (mut chains, mut unread) = (Vec::<Chain>::new(), Vec::new());
    // The chain of the formula just before, and the last that stands out: it is displayed, or starts its line.
    let (mut adjacent, mut prominent, mut section) = (None::<usize>, None::<Earlier>, 0);
    for (index, region) in regions.into_iter().enumerate() {
        let Region { setting, ref span, follows_prose, surroundings, ref content } = region;
        let (span, may_claim) = (
            span.clone(),
            content.as_ref().map_or(true, |own| setting.is_math() && has_arrow(&own.text)),
        );
        if std::mem::replace(&mut section, surroundings.section) != section {
            (adjacent, prominent) = (None, None);
        }
        let formula = match Formula::new(region, index, source) {
            Ok(formula) => formula,
            Err(reason) => {
                unread.extend(may_claim.then_some(Claim::Unread(span, reason)));
                (adjacent, prominent) = (None, None);
                continue;
            }
        };
        let starts_line = source[..span.start]
            .chars()
            .rev()
            .take_while(|&c| c != '\n')
            .all(|c| !c.is_alphabetic());
        let is_displayed = |own: &Earlier| chains[own.chain].parts[0].home.setting.is_displayed();
        let earlier = match (adjacent.filter(|_| !follows_prose), prominent) {
            (Some(chain), _) => Some(Earlier { chain, is_certain: true }),
            (None, _) if !formula.has_a_term() => None,
            (None, Some(own)) if setting.is_displayed() && is_displayed(&own) => {
                Some(Earlier { is_certain: true, ..own })
            }
            (None, Some(own)) if setting.is_displayed() || starts_line => Some(own),
            (None, _) => adjacent.map(|chain| Earlier { chain, is_certain: false }),
        };
        // An arrow at the end of a formula waits for the next term of its own kind, and not for one in a remark.
        let keeps_waiting = follows_prose && !setting.is_displayed() && !starts_line;
        let (known, earlier) = (
            chains.len(),
            earlier.map(|own| Earlier { is_certain: own.is_certain && !keeps_waiting, ..own }),
        );
        let waiting = earlier
            .filter(|_| keeps_waiting)
            .map(|own| (own.chain, chains[own.chain].open_joint.take()));
        adjacent = formula.add_chains(&mut chains, earlier);
        if let Some((chain, joint)) = waiting.filter(|&(chain, _)| adjacent != Some(chain)) {
            chains[chain].open_joint = joint;
        }
        let goes_on = adjacent.is_some_and(|chain| chain < known);
        let has_step = goes_on
            || chains[known..]
                .iter()
                .flat_map(|chain| &chain.parts)
                .any(|part| part.follows_a_step());
        if let Some(reason) = formula.first_fault().filter(|_| may_claim && !has_step) {
            unread.push(Claim::Unread(span, reason.into()));
        }
        let has_binder = adjacent
            .is_some_and(|chain| chains[chain].parts.last().is_some_and(|part| part.has_binder()));
        if setting.is_displayed() || goes_on || starts_line && has_binder {
            prominent = adjacent.map(|chain| Earlier { chain, is_certain: true });
        } else if has_binder {
            prominent = prominent.map(|own| Earlier { is_certain: false, ..own });
        }
    }
    (chains, unread)
}
