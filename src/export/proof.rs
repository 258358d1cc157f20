//! A type derivation as LaTeX proof trees.

use super::judgements::Judgements;
use super::page::{LatexOptions, Page};
use super::picture::tikz::Strip;
use super::prooftree::{self, INFERENCES, Tree};
use crate::picture::Subject;
use crate::syntax::Abbreviations;
use crate::term::{Flat, Position, deep};
use crate::types::Derivation;

/// A larger derivation fills more pages than anyone reads.
pub(crate) const MAX_INFERENCES: usize = 3000;

struct Builder<'b> {
    flat: &'b Flat,
    derivation: &'b Derivation,
    judgements: Judgements<'b>,
    page: Page,
}

impl Builder<'_> {
    fn inference(&mut self, index: usize) -> Tree {
        let inference = self.derivation.inferences[index];
        let premises: Vec<usize> = self.derivation.premises(index).collect();
        let conclusion = self.judgements.of(index);
        let mut above: Vec<Tree> =
            premises.iter().take(1).map(|&first| deep(|| self.inference(first))).collect();
        if inference.rule.has_argument() {
            above.push(self.many(&premises[1..], self.flat.right(inference.subject)));
        }
        Tree::new(inference.rule.name(), above, &conclusion, self.page)
    }

    /// Where `many` has more premises than `bussproofs` takes, it is written in stages.
    fn many(&mut self, premises: &[usize], subject: Position) -> Tree {
        let (mut above, mut earlier) = (Vec::new(), 0);
        if premises.len() > INFERENCES.len() {
            earlier = premises.len() + 1 - INFERENCES.len();
            above.push(deep(|| self.many(&premises[..earlier], subject)));
        }
        above.extend(premises[earlier..].iter().map(|&premise| deep(|| self.inference(premise))));
        let conclusion = self.judgements.of_many(premises, subject);
        Tree::new("many", above, &conclusion, self.page)
    }
}

/// The proof, or `None` if it has more than [`MAX_INFERENCES`] rules.
pub(crate) fn proof_tree(
    flat: &Flat,
    derivation: &Derivation,
    options: LatexOptions,
) -> Option<String> {
    if derivation.inferences.len() > MAX_INFERENCES {
        return None;
    }
    let page = if options.standalone { Page::LANDSCAPE } else { Page::ARTICLE };
    let mut body = Vec::from(options.opening(page, "amsmath,bussproofs"));
    if options.pictures {
        Strip::single(Subject::new(flat, &Abbreviations::default()), page, &mut body).ok()?;
    }
    let layout = |page, glossary| {
        let judgements = Judgements::new(flat, derivation, glossary);
        let mut builder = Builder { flat, derivation, judgements, page };
        (builder.inference(0), builder.judgements.glossary)
    };
    prooftree::write(page, layout, &mut body).ok()?;
    Some(String::from_utf8(body).ok()? + options.closing())
}
