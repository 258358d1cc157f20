//! The rows of a formula become chains of terms and arrows. Remarks are dropped.

use super::chain::{Chain, Joining, Joint, Part};
use super::formula::{Formula, is_joint, joint_of};
use crate::syntax::notations::latex::ASIDE;
use crate::syntax::token::{Tag, Token};

/// The chain of an earlier formula that an arrow at the start of this one goes on with.
#[derive(Clone, Copy)]
pub(super) struct Earlier {
    pub chain: usize,
    pub joining: Joining,
}

/// Where the rows of a formula stand.
struct Progress {
    /// The chain that a row which starts with a joint goes on with.
    main: Option<Earlier>,
    /// The chain that the next part belongs to, if a joint comes before it.
    current: Option<Earlier>,
    joint: Option<Joint>,
    /// Whether the formula has a part already.
    has_part: bool,
    /// Whether the formula has sequences side by side or as cases. It is then not known which one a later row goes on with.
    has_columns: bool,
    /// The number of chains from before the row in hand.
    earlier_chains: usize,
}

impl Formula<'_> {
    /// Adds the chains of the formula to `chains`, and gives the one that a later formula may go on with.
    pub fn add_chains_after(
        &self,
        earlier: Option<Earlier>,
        chains: &mut Vec<Chain>,
    ) -> Option<usize> {
        // An arrow at the end of a formula does not lead to a term that is only mentioned after it.
        let joint = earlier
            .filter(|own| own.joining != Joining::Doubtful)
            .and_then(|own| chains[own.chain].open_joint.take());
        let mut progress = Progress {
            main: earlier,
            current: earlier,
            joint,
            has_part: false,
            has_columns: self.has_cases,
            earlier_chains: 0,
        };
        for row in self.rows() {
            progress.earlier_chains = chains.len();
            self.add_row(&self.tokens[row], chains, &mut progress);
        }
        let Progress { main, current, joint, has_part, .. } = progress;
        let last = if joint.is_some() { current } else { main.filter(|_| has_part) }?.chain;
        chains[last].open_joint = joint;
        Some(last)
    }

    fn add_row(&self, row: &[Token], chains: &mut Vec<Chain>, progress: &mut Progress) {
        // A bracket that is missing must not hide the arrows after it.
        let is_balanced = row.iter().map(|&token| self.nesting(token)).sum::<isize>() == 0;
        let (mut start, mut open, mut in_binders, mut touched) = (0, 0, false, Vec::new());
        if progress.joint.is_none() {
            progress.current = progress.main;
        }
        for (index, token) in row.iter().enumerate() {
            let text = self.text(*token);
            let is_outside = open <= 0
                || !is_balanced
                    && (token.tag == Tag::Step || is_joint(token) && !is_in_cut(&row[..index]));
            let ends_term = text == ASIDE
                || token.tag == Tag::Semicolon
                || token.tag == Tag::Comma && !in_binders
                || self.home.setting.is_math() && ["<", ">"].contains(&text);
            if is_outside && (ends_term || is_joint(token)) {
                self.add_parts(&row[start..index], is_joint(token), chains, progress, &mut touched);
                (start, open) = (index + 1, 0);
                if is_joint(token) {
                    progress.joint = Some(joint_of(text, token.tag));
                }
            }
            open += self.nesting(*token);
            in_binders = token.tag.is_in_binders(in_binders);
        }
        self.add_parts(&row[start..], false, chains, progress, &mut touched);
        let is_column = |chain: &&Chain| {
            let parts = &chain.parts;
            parts.iter().any(Part::has_binder)
                && (parts.len() == 1 || parts.iter().any(Part::follows_a_step))
        };
        progress.has_columns |=
            chains[progress.earlier_chains..].iter().filter(is_column).count() > 1;
        // What is defined or remarked at the side of a row does not interrupt its sequence.
        let is_sequence = |own: &&Earlier| {
            matches!(&chains[own.chain].parts[..], [_, _, _, ..])
                || chains[own.chain].parts.last().is_some_and(Part::follows_a_step)
        };
        let goes_on = touched
            .first()
            .filter(|first| progress.main.is_some_and(|main| main.chain == first.chain));
        progress.main = goes_on
            .or(touched.iter().find(is_sequence))
            .or(touched.last())
            .copied()
            .or(progress.main);
    }

    /// Adds `tokens`, which stand between two joints or ends. Between two joints, a wide space parts two formulas.
    fn add_parts(
        &self,
        mut tokens: &[Token],
        is_before_joint: bool,
        chains: &mut Vec<Chain>,
        progress: &mut Progress,
        touched: &mut Vec<Earlier>,
    ) {
        while let [rest @ .., last] = tokens
            && ["✓", "✔", "∎", "□"].contains(&self.text(*last))
        {
            tokens = rest;
        }
        if let [rest @ .., Token { tag: Tag::Dot, .. }] = tokens
            && rest.last().is_some_and(|last| last.tag != Tag::Dot)
        {
            tokens = rest;
        }
        let mut open = 0;
        let gaps = Vec::from_iter((1..tokens.len()).filter(|&index| {
            open += self.nesting(tokens[index - 1]);
            open == 0
                && tokens[index - 1].tag != Tag::Dot
                && self.is_after_wide_space(tokens, index)
        }));
        let next_start =
            gaps.last().copied().filter(|_| is_before_joint && progress.joint.is_some());
        let next_start = next_start
            .filter(|&start| !self.is_remark(&tokens[start..]) || tokens.len() == start + 1);
        let (own, next) = tokens.split_at(next_start.unwrap_or(tokens.len()));
        let ends = gaps.iter().copied().skip(1).chain([tokens.len()]);
        let remark = gaps
            .iter()
            .copied()
            .zip(ends)
            .find(|&(start, end)| start < own.len() && self.is_remark(&tokens[start..end]));
        for tokens in [&own[..remark.map_or(own.len(), |(start, _)| start)], next]
            .into_iter()
            .filter(|own| !own.is_empty())
        {
            let joined = progress.current.zip(progress.joint.take());
            let mut part = self.part(tokens, !std::mem::replace(&mut progress.has_part, true));
            let chain = joined.as_ref().map_or(chains.len(), |(earlier, _)| earlier.chain);
            match joined {
                Some((earlier, joint)) => {
                    (part.joint, part.joining) = (
                        Some(joint),
                        if progress.has_columns && chain < progress.earlier_chains {
                            Joining::Doubtful
                        } else {
                            earlier.joining
                        },
                    )
                }
                None => chains.push(Chain::default()),
            }
            chains[chain].parts.push(part);
            progress.current = Some(Earlier { chain, joining: Joining::Direct });
            touched.extend(progress.current);
        }
    }
}

/// Whether `before` ends in the bracket and the variable of a cut.
fn is_in_cut(before: &[Token]) -> bool {
    matches!(before, [.., Token { tag: Tag::OpenCut, .. }, _])
}
