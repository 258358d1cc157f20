//! A split for a paper or a page: the skeleton, its MFEs, the big step and the small steps.

use std::fmt::Display;
use std::io::{self, Write};

use super::align::Align;
use super::formula::{Atom, Seam, atoms};
use super::glossary::{Glossary, Sort};
use super::page::{LatexOptions, Page};
use super::picture::tikz::Strip;
use super::prooftree::{self, Tree};
use super::rows::Arrow;
use super::{ExportError, Format, latex};
use crate::picture::Subject;
use crate::rewrite::{Agreement, Skeleton, Splitting, Stage};
use crate::syntax::{Abbreviations, Piece, Printer};
use crate::term::{Kind, Name, Position, deep};
use crate::text::{counted, listed};

/// The most rows of the big-step derivation in a text.
const MAX_TEXT_ROWS: usize = 200;
/// The most rules in LaTeX, where each judgement spells out its term.
const MAX_RULES: usize = 300;

/// Writes `splitting` as a file in `format`.
pub(crate) fn export(
    splitting: &Splitting,
    format: Format,
    options: LatexOptions,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    match format {
        Format::Text => _ = text(splitting, true, &mut |line| writeln!(out, "{line}"))?,
        Format::Markdown => {
            // No term holds a backquote.
            writeln!(out, "```text")?;
            text(splitting, true, &mut |line| writeln!(out, "{line}"))?;
            writeln!(out, "```")?;
        }
        Format::Html => {
            return Err(ExportError::Unfit("only a session is exported as HTML".into()));
        }
        Format::Latex => latex(splitting, options, out)?,
        Format::Dot => {
            return Err(ExportError::Unfit("a split is exported to .txt, .md or .tex".into()));
        }
    }
    Ok(())
}

/// Gives the lines of the split to `line`, with the small steps if `traced`, and how those compare.
pub(crate) fn text(
    splitting: &Splitting,
    traced: bool,
    line: &mut dyn FnMut(&dyn Display) -> io::Result<()>,
) -> io::Result<Option<Agreement>> {
    let skeleton @ Skeleton { term, mfes, theta, .. } = &splitting.skeleton;
    let label = match theta.own {
        _ if splitting.is_under_way => "unfolding",
        true => "value",
        false => "term",
    };
    let mfes = listed(mfes.iter().map(|&at| Printer::new(term, at).display()), " ; ", "none");
    line(&format_args!("{label:<11}{}", term.printer().display()))?;
    line(&format_args!("skeleton   {}", skeleton.printer(Position::ROOT).display()))?;
    line(&format_args!("MFEs       {mfes}"))?;
    let copied = counted(skeleton.copied_nodes(), "node");
    line(&format_args!("copied     {copied}; {} shared", skeleton.shared_nodes()))?;
    line(&"\nbig step")?;
    let mut rows = skeleton.derivation();
    for at in rows.by_ref().take(MAX_TEXT_ROWS) {
        let indent = "  ".repeat(term.ancestry(at).take(20).count() - usize::from(theta.own));
        let shared =
            skeleton.mfe(at).map(|index| format!("  is MFE {}", index + 1)).unwrap_or_default();
        line(&format_args!("{indent}{}  {}{shared}", term.brief(at), skeleton.theta_text(at)))?;
    }
    if rows.next().is_some() {
        line(&"  …")?;
    }
    if !traced {
        return line(&format_args!("\nsplit      {}", skeleton.big_step())).map(|()| None);
    }
    let (mut lead, mut end) = ("\nsmall steps\n ".to_owned(), splitting.start.clone());
    for Stage { flat, next } in splitting.small_steps() {
        line(&format_args!("{lead} {}", flat.printer().display()))?;
        if let Some(next) = next {
            lead = format!("  {:<4} focus {:<3}", next.step.rule, next.focus().to_string());
        }
        end = flat.root().clone();
    }
    let agreement = splitting.compare(&end);
    line(&format_args!("\nsplit      {end}"))?;
    line(&format_args!("check      {}", agreement.describe())).map(|()| Some(agreement))
}

fn latex(
    splitting: &Splitting,
    options: LatexOptions,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let skeleton @ Skeleton { term, mfes, theta, .. } = &splitting.skeleton;
    let rules = skeleton.derivation().count();
    if rules > MAX_RULES {
        let rules = counted(rules, "rule");
        return Err(ExportError::Unfit(format!(
            "the big step has {rules}, and at most {MAX_RULES} are exported"
        )));
    }
    let page = if options.standalone { Page::LANDSCAPE } else { Page::ARTICLE };
    out.write_all(options.opening(page, "amsmath,bussproofs").as_bytes())?;
    let lead = |text: &str| Atom::new(format!("\\text{{{text}}}\\quad "), 60.0, Seam::Poor);
    let mut align = Align::begin(page.width, out)?;
    let label = if splitting.is_under_way { "unfolding" } else { "term" };
    align.row(Some(&lead(label)), latex::term(term.printer(), None))?;
    let hole = || vec![Atom::new("\\diamond ", 9.5, Seam::Poor)];
    let outline = with_holes(skeleton, Position::ROOT, |_| hole());
    align.row(Some(&lead("skeleton")), outline.into_iter())?;
    for (index, &mfe) in mfes.iter().enumerate() {
        let label = lead(&format!("MFE {}", index + 1));
        align.row(Some(&label), latex::term(Printer::new(term, mfe), None))?;
    }
    align.end()?;

    if options.pictures {
        Strip::single(Subject::of_skeleton(skeleton, &Abbreviations::default()), page, out)?;
    }

    writeln!(out, "The big step:")?;
    let names: Vec<Name> = skeleton.hole_names().collect();
    let layout = |page, glossary| {
        let mut builder = BigStep { skeleton, names: &names, page, glossary };
        (builder.tree(theta.top()), builder.glossary)
    };
    prooftree::write(page, layout, out)?;

    writeln!(out, "The small steps:")?;
    let (mut align, mut arrow) = (Align::begin(page.width, out)?, None);
    for Stage { flat, next } in splitting.small_steps() {
        let redex = next.as_ref().map(|next| next.step.at);
        align.row(arrow.as_ref(), latex::term(flat.printer(), redex))?;
        arrow = next.map(|next| latex::arrow(Arrow::Step(next.step.rule)));
    }
    align.end()?;
    Ok(out.write_all(options.closing().as_bytes())?)
}

/// The skeleton below `top`, with what `hole` gives for the index of each MFE.
fn with_holes(skeleton: &Skeleton, top: Position, hole: impl Fn(usize) -> Vec<Atom>) -> Vec<Atom> {
    let piece = |(piece, at)| match (piece, skeleton.mfe(at)) {
        (Piece::Label(_), Some(index)) => hole(index),
        _ => atoms(piece).collect(),
    };
    skeleton.printer(top).flat_map(piece).collect()
}

struct BigStep<'b> {
    skeleton: &'b Skeleton,
    names: &'b [Name],
    page: Page,
    glossary: Glossary,
}

impl BigStep<'_> {
    /// The derivation of `p ⇓θ L<p'>`, for the subterm at `at`.
    fn tree(&mut self, at: Position) -> Tree {
        let term = &self.skeleton.term;
        let (rule, premises) = match term.kind(at) {
            _ if self.skeleton.is_hole(at) => ("MFE", Vec::new()),
            Kind::Var => ("var", Vec::new()),
            Kind::Abs => ("abs", vec![at.left()]),
            _ => ("app", vec![at.left(), term.right(at)]),
        };
        let premises = premises.into_iter().map(|premise| deep(|| self.tree(premise))).collect();
        let mut judgement = self
            .glossary
            .shortened(Sort::Term, latex::term(Printer::new(term, at), None).collect());
        judgement.push(Atom::new(" \\Downarrow^{", 12.0, Seam::Good));
        judgement.extend(self.glossary.shortened(Sort::Environment, self.theta(at)));
        judgement.push(Atom::new("} ", 0.0, Seam::Good));
        judgement.extend(self.glossary.shortened(Sort::Term, self.result(at)));
        Tree::new(rule, premises, &judgement, self.page)
    }

    fn theta(&self, at: Position) -> Vec<Atom> {
        let mut set = vec![Atom::new("\\{", 5.0, Seam::Poor)];
        for (index, name) in self.skeleton.theta_at(at).into_iter().enumerate() {
            set.extend((index > 0).then(|| Atom::new(",", 4.5, Seam::Poor)));
            set.extend(atoms(Piece::Name(name)));
        }
        set.push(Atom::new("\\}", 5.0, Seam::Poor));
        set
    }

    /// `L<p'>`
    fn result(&self, at: Position) -> Vec<Atom> {
        let (skeleton, symbol) = (self.skeleton, |text| atoms(Piece::Symbol(text)));
        let name = |index: usize| atoms(Piece::Name(self.names[index]));
        let (mut result, holes) =
            (with_holes(skeleton, at, |index| name(index).collect()), skeleton.mfes_below(at));
        if !holes.is_empty() && !skeleton.is_hole(at) {
            result = symbol("(").chain(result).chain(symbol(")")).collect();
        }
        for index in holes {
            let argument = latex::term(Printer::new(&skeleton.term, skeleton.mfes[index]), None);
            let opening = symbol("[").chain(name(index)).chain(symbol("/"));
            result.extend(opening.chain(argument).chain(symbol("]")));
        }
        result
    }
}
