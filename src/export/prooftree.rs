//! Proof trees that fit a page, for the `bussproofs` package.

use std::io::{self, Write};

use super::formula::{Atom, markup, width};
use super::glossary::Glossary;
use super::page::Page;
use crate::syntax::glyphs::Points;

/// The commands of `bussproofs`, by number of premises.
pub(super) const INFERENCES: [&str; 5] =
    ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];

/// How far `bussproofs` draws a line past a formula, on both sides together.
const OVERHANG: Points = 8.0;
const PREMISE_GAP: Points = 14.5;
const RULE_HEIGHT: Points = 20.0;
const RULE_NAME_WIDTH: Points = 23.0;
const TREE_NAME_WIDTH: Points = 25.0;
/// What a tree of one rule needs besides its environment, term and type.
const FRAME_WIDTH: Points = 85.0;

/// The room that a tree takes.
#[derive(Clone, Copy)]
struct Extent {
    width: Points,
    height: Points,
    /// Where the conclusion of the tree starts and ends.
    start: Points,
    end: Points,
}

impl Extent {
    fn of_leaf(width: Points) -> Extent {
        let width = width + OVERHANG;
        Extent { width, height: RULE_HEIGHT, start: 0.0, end: width }
    }

    /// Follows `bussproofs`, which centres a conclusion under those of its premises.
    fn of_rule(premises: &[Tree], conclusion: Points) -> Extent {
        let beside = |left: Extent, right: Extent| Extent {
            width: left.width + PREMISE_GAP + right.width,
            height: left.height.max(right.height),
            start: left.start,
            end: left.width + PREMISE_GAP + right.end,
        };
        let above = premises.iter().map(Tree::footprint).reduce(beside);
        let above = above.unwrap_or(Extent { height: 0.0, ..Extent::of_leaf(0.0) });
        let (centre, half) = ((above.start + above.end) / 2.0, (conclusion + OVERHANG) / 2.0);
        let shift = (half - centre).max(0.0);
        Extent {
            width: shift + above.width.max(above.end.max(centre + half) + RULE_NAME_WIDTH),
            height: above.height + RULE_HEIGHT,
            start: shift + centre - half,
            end: shift + centre + half,
        }
    }
}

pub(super) struct Tree {
    rule: &'static str,
    conclusion: String,
    premises: Vec<Tree>,
    extent: Extent,
    /// Whether the tree is drawn by itself, with its name in its place.
    is_apart: bool,
}

impl Tree {
    /// A rule under its premises, the largest of them set apart until the tree fits `page`.
    pub fn new(
        rule: &'static str,
        mut premises: Vec<Tree>,
        conclusion: &[Atom],
        page: Page,
    ) -> Tree {
        loop {
            let extent = Extent::of_rule(&premises, width(conclusion));
            let too_tall = extent.height > page.height;
            let size = |tree: &Tree| if too_tall { tree.extent.height } else { tree.extent.width };
            let attached = premises.iter_mut().filter(|premise| !premise.is_apart);
            let largest = attached.max_by(|a, b| size(a).total_cmp(&size(b)));
            if let Some(largest) = largest.filter(|_| too_tall || extent.width > page.width) {
                largest.is_apart = true;
            } else {
                let conclusion = markup(conclusion);
                return Tree { rule, conclusion, premises, extent, is_apart: false };
            }
        }
    }

    /// The room that it takes as a premise.
    fn footprint(&self) -> Extent {
        if self.is_apart { Extent::of_leaf(TREE_NAME_WIDTH) } else { self.extent }
    }

    fn is_whole(&self) -> bool {
        !self.is_apart && self.premises.iter().all(Tree::is_whole)
    }

    /// Writes all but the last rule, and adds the premises that are drawn apart to `trees`.
    fn write_premises<'t>(
        &'t self,
        trees: &mut Vec<&'t Tree>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if self.premises.is_empty() {
            writeln!(out, "\\AxiomC{{}}")?;
        }
        for premise in &self.premises {
            if premise.is_apart {
                trees.push(premise);
                writeln!(out, "\\AxiomC{{$\\Phi_{{{}}}$}}", trees.len())?;
            } else {
                premise.write_premises(trees, out)?;
                premise.write_rule(out)?;
            }
        }
        Ok(())
    }

    fn write_rule(&self, out: &mut dyn Write) -> io::Result<()> {
        let (rule, conclusion) = (self.rule, &self.conclusion);
        let command = INFERENCES[self.premises.len().max(1) - 1];
        writeln!(out, "\\RightLabel{{\\scriptsize {rule}}}\\{command}{{${conclusion}$}}")
    }
}

/// Writes the tree that `layout` makes for a page, with a glossary that names what is too wide.
pub(super) fn write(
    page: Page,
    layout: impl Fn(Page, Glossary) -> (Tree, Glossary),
    out: &mut dyn Write,
) -> io::Result<()> {
    let (mut root, mut glossary) = layout(page, Glossary::new(page.width));
    if !(root.is_whole() && root.extent.width <= page.width && glossary.is_empty()) {
        let beside_name = Page { width: page.width - TREE_NAME_WIDTH - OVERHANG, ..page };
        (root, glossary) = layout(beside_name, Glossary::new((page.width - FRAME_WIDTH) / 3.0));
    }
    let (mut trees, mut number) = (vec![&root], 0);
    while let Some(&tree) = trees.get(number) {
        number += 1;
        writeln!(out, "\\begin{{prooftree}}")?;
        tree.write_premises(&mut trees, out)?;
        if trees.len() > 1 {
            writeln!(out, "\\LeftLabel{{$\\Phi_{{{number}}}$:}}")?;
        }
        tree.write_rule(out)?;
        writeln!(out, "\\end{{prooftree}}")?;
    }
    glossary.write(page.width, out)
}
