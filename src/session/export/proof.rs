//! A type derivation as a LaTeX proof tree, for the `bussproofs` package.

use super::latex::{document, math, name, piece};
use crate::syntax::Printer;
use crate::syntax::text::joined;
use crate::term::{Flat, Position, deep};
use crate::types::Derivation;

/// A larger tree would be wider than any page that TeX can make.
pub(crate) const MAX_INFERENCES: usize = 300;
/// Types and terms are cut off at this many symbols.
const WIDTH: usize = 300;
/// The commands of `bussproofs`, by number of premises.
const INFERENCES: [&str; 5] =
    ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];

struct Writer<'w> {
    flat: &'w Flat,
    derivation: &'w Derivation,
    text: String,
}

/// The proof tree, or `None` if it has more than [`MAX_INFERENCES`] rules.
pub(crate) fn proof_tree(flat: &Flat, derivation: &Derivation, standalone: bool) -> Option<String> {
    if derivation.inferences.len() > MAX_INFERENCES {
        return None;
    }
    let mut writer = Writer { flat, derivation, text: String::new() };
    writer.inference(0);
    let tree = writer.text;
    // A page cut to the size of the tree, since no paper size suits them all.
    let page = format!(
        "\\sbox0{{%\n{tree}\\DisplayProof}}\n\\pdfpagewidth=\\dimexpr\\wd0+2in\\relax\n\
         \\pdfpageheight=\\dimexpr\\ht0+\\dp0+2in\\relax\n\\shipout\\box0\n"
    );
    Some(if standalone {
        document("\\usepackage{bussproofs}\n", &page)
    } else {
        format!("\\begin{{prooftree}}\n{tree}\\end{{prooftree}}\n")
    })
}

impl Writer<'_> {
    fn inference(&mut self, index: usize) {
        let inference = self.derivation.inferences[index];
        let premises: Vec<usize> = self.derivation.premises(index).collect();
        premises.iter().take(1).for_each(|&first| deep(|| self.inference(first)));
        if inference.rule.has_argument() {
            self.many(&premises[1..], self.flat.right(inference.subject));
        }
        let count = premises.len().min(1) + usize::from(inference.rule.has_argument());
        let sigma = self.derivation.type_text(index, WIDTH);
        self.conclude(inference.rule.name(), count, &[index], inference.subject, &sigma);
    }

    /// Where `many` has more premises than `bussproofs` takes, it is written in stages.
    fn many(&mut self, premises: &[usize], subject: Position) {
        let earlier = if premises.len() > INFERENCES.len() {
            premises.len() + 1 - INFERENCES.len()
        } else {
            0
        };
        if earlier > 0 {
            self.many(&premises[..earlier], subject);
        }
        premises[earlier..].iter().for_each(|&premise| deep(|| self.inference(premise)));
        let multiset = self.derivation.multiset_type_text(premises, WIDTH);
        self.conclude("many", premises.len().min(INFERENCES.len()), premises, subject, &multiset);
    }

    fn conclude(
        &mut self,
        rule: &str,
        count: usize,
        sources: &[usize],
        subject: Position,
        sigma: &str,
    ) {
        let environment = self.derivation.environment(self.flat, sources, WIDTH);
        let assumptions = environment
            .assumptions
            .iter()
            .map(|(x, multiset)| format!("{}:{}", name(*x), math(multiset)));
        let term: String =
            Printer::new(self.flat, subject).take(2 * WIDTH).map(|(part, _)| piece(part)).collect();
        let cut_off =
            if Printer::new(self.flat, subject).nth(2 * WIDTH).is_some() { "\\ldots" } else { "" };
        let judgement =
            format!("{} \\vdash {term}{cut_off} : {}", joined(assumptions, ", "), math(sigma));
        self.text += if count == 0 { "\\AxiomC{}\n" } else { "" };
        self.text += &format!(
            "\\RightLabel{{\\scriptsize {rule}}}\\{}{{${judgement}$}}\n",
            INFERENCES[count.max(1) - 1]
        );
    }
}
