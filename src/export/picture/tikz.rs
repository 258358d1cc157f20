//! A picture as TikZ: a line for each node and each edge, with named styles. It needs no library.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::bends::{Point, bends};
use crate::export::formula::{Atom, atoms};
use crate::export::page::{END_DOCUMENT, Page};
use crate::picture::{
    Highlight, Highlights, Lettering, Node, Part, Picture, Room, Shape, Subject, UNUSED_CAPTION,
};
use crate::rewrite::Step;
use crate::syntax::Piece;
use crate::syntax::glyphs::{Points, glyphs};
use crate::term::Name;
use crate::text::joined;

/// The size of a cell.
const COLUMN: Points = 5.5;
const ROW: Points = 12.0;
/// What the frames of the outermost nodes add to a picture's width and height.
const BORDER: Points = 16.0;
/// A picture is not shrunk further than this to fit its page. It leaves nodes out instead.
const LEAST_SCALE: f32 = 0.6;
/// The largest page that is made for a picture alone.
pub(super) const POSTER: Page = Page { width: 4000.0, height: 4000.0 };

/// Labels are measured in the fonts of LaTeX, and set at nine tenths of that size.
pub(super) const LETTERING: Lettering = Lettering {
    spell: str::to_owned,
    columns: |text| {
        (0.9 * glyphs(text).map(|glyph| glyph.width()).sum::<Points>() / COLUMN) as usize
    },
};

/// Every style, in the order that they are defined. A picture defines those that it uses.
const STYLES: [(&str, &str); 13] = [
    ("app", "draw, circle, inner sep=1pt"),
    ("abs", "draw, rounded corners=5pt, inner sep=2.5pt"),
    ("var", "inner sep=2pt"),
    ("def", "draw, inner sep=2.5pt"),
    ("cut", "fill, circle, inner sep=1.1pt"),
    ("dist", "draw, inner sep=2.2pt"),
    ("shared", "rounded corners=3pt"),
    ("unused", "gray"),
    ("redex", "very thick, red!70!black"),
    ("skeleton", "thick, blue!70!black"),
    ("mfe1", "orange!75!black"),
    ("mfe2", "green!45!black"),
    ("mfe3", "violet"),
];

/// The part of `room` that fits `page`.
pub(super) fn room(page: Page, room: Room) -> Room {
    let cells = |length: Points, cell: Points| ((length / LEAST_SCALE - BORDER) / cell) as i32;
    Room { columns: cells(page.width, COLUMN), rows: cells(page.height, ROW), ..room }
}

/// The width and the height of `picture`.
fn size(picture: &Picture) -> (Points, Points) {
    let (columns, rows) = (picture.width() - 1, picture.height() - 1);
    (columns as Points * COLUMN + BORDER, rows as Points * ROW + BORDER)
}

/// The label of `node`, for math mode.
fn label(node: &Node) -> String {
    let piece = match node.shape {
        Shape::Application => return "@".into(),
        Shape::Elided => return "\\cdots".into(),
        Shape::Hole => return format!("\\diamond_{{{}}}", node.name),
        Shape::Named => Piece::Label(&node.name),
        _ => Piece::Name(Name::new(&node.name)),
    };
    let (before, after) = node.affixes();
    let name: String = atoms(piece).map(|atom| atom.markup.replace("\\text{-}", "")).collect();
    before.replace('λ', "\\lambda ")
        + &name
        + &after.replace("//", "/\\!\\!/").replace('…', "\\cdots")
}

fn shape_style(shape: Shape) -> &'static str {
    match shape {
        Shape::Application => "app",
        Shape::Lambda => "abs",
        Shape::Bound | Shape::Free | Shape::Reference | Shape::Elided => "var",
        Shape::Named => "def",
        Shape::Substitution | Shape::Hole => "cut",
        Shape::Distributor => "dist",
    }
}

fn part_style(part: Part) -> Option<&'static str> {
    match part {
        Part::Ordinary => None,
        Part::Unused => Some("unused"),
        Part::Skeleton => Some("skeleton"),
        Part::Mfe(index) => Some(["mfe1", "mfe2", "mfe3"][index % 3]),
    }
}

fn coordinates(Point { column, row }: Point) -> String {
    format!("({column},{})", (row * 10.0).round() / 10.0)
}

/// The commands that draw `picture`, and the styles that they use.
fn commands(picture: &Picture, marks: Highlights<'_>) -> (Vec<String>, BTreeSet<&'static str>) {
    let (mut lines, mut used) = (Vec::new(), BTreeSet::new());
    let mut options = |styles: &[Option<&'static str>]| {
        used.extend(styles.iter().flatten());
        joined(styles.iter().flatten(), ", ")
    };
    for id in picture.nodes.ids() {
        let node = &picture.nodes[id];
        let redex = (marks.of_node(node) == Some(Highlight::Redex)).then_some("redex");
        let colour = options(&[part_style(node.part), redex]);
        let mut styles = options(&[Some(shape_style(node.shape)), part_style(node.part), redex]);
        let mut text = format!("${}$", label(node));
        if node.shape.is_point() {
            let colour = if colour.is_empty() { colour } else { format!("[{colour}]") };
            styles += &format!(", label={{{colour}right:{{{}}}}}", std::mem::take(&mut text));
        }
        let place = coordinates(Point::of(node));
        lines.push(format!("\\node[{styles}] (n{}) at {place} {{{text}}};", id.0));
    }
    for id in picture.nodes.ids() {
        let node = &picture.nodes[id];
        for edge in &node.edges {
            let (shared, redex) =
                (edge.occurrence.map(|_| "shared"), marks.is_in_redex(edge).then_some("redex"));
            let styles = options(&[shared, part_style(node.part), redex]);
            let styles = if styles.is_empty() { styles } else { format!("[{styles}]") };
            let corners = bends(picture, node, edge).into_iter().map(coordinates);
            let way: String = corners.map(|corner| corner + " -- ").collect();
            lines.push(format!("\\draw{styles} (n{}) -- {way}(n{});", id.0, edge.to.0));
        }
    }
    if let Some(column) = picture.caption {
        let styles = options(&[Some("unused")]);
        lines.push(format!(
            "\\node[{styles}, right, inner sep=0pt] at ({column},0) {{{UNUSED_CAPTION}}};"
        ));
    }
    (lines, used)
}

/// Writes `picture` as one environment that fits `page`, with the `arrow` that leads to it on its left.
pub(super) fn write(
    picture: &Picture,
    marks: Highlights<'_>,
    arrow: Option<&Atom>,
    page: Page,
    out: &mut dyn Write,
) -> io::Result<()> {
    let ((lines, used), (width, height)) = (commands(picture, marks), size(picture));
    let width = width + arrow.map_or(0.0, |arrow| arrow.width + BORDER);
    let scale = (100.0 * (page.width / width).min(page.height / height)).floor() / 100.0;
    write!(
        out,
        "\\begin{{tikzpicture}}[x={COLUMN}pt, y=-{ROW}pt, baseline=(n0.base), font=\\small,"
    )?;
    if scale < 1.0 {
        write!(out, " scale={scale}, transform shape,")?;
    }
    write!(out, "\n    every label/.style={{inner sep=1.5pt}}")?;
    for (name, style) in STYLES.iter().filter(|style| used.contains(style.0)) {
        write!(out, ",\n    {name}/.style={{{style}}}")?;
    }
    writeln!(out, "]")?;
    if let Some(arrow) = arrow {
        let (left, arrow) = (picture.span().0, arrow.markup.trim_end());
        writeln!(out, "  \\node[left] at ({left},1) {{${arrow}$}};")?;
        writeln!(out, "  \\path (0,-1.5); % Keeps the lines of pictures apart.")?;
    }
    lines.iter().try_for_each(|line| writeln!(out, "  {line}"))?;
    writeln!(out, "\\end{{tikzpicture}}")
}

/// Writes a document whose one page is as large as `picture`.
pub(super) fn document(
    picture: &Picture,
    marks: Highlights<'_>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (width, height) = size(picture);
    let (width, height) =
        ((width + BORDER).min(POSTER.width), (height + BORDER).min(POSTER.height));
    writeln!(out, "\\documentclass{{article}}\n\\usepackage{{amsmath,tikz}}")?;
    writeln!(
        out,
        "\\usepackage[paperwidth={width}pt, paperheight={height}pt, margin=0pt]{{geometry}}"
    )?;
    writeln!(
        out,
        "\\pagestyle{{empty}}\n\\begin{{document}}\n\\centering\\vspace*{{-2pt}}\\nointerlineskip"
    )?;
    write(picture, marks, None, Page { width, height }, out)?;
    out.write_all(END_DOCUMENT.as_bytes())
}

/// Pictures that follow one another as words do, in the lines of a LaTeX export.
pub(in crate::export) struct Strip<'o> {
    page: Page,
    count: usize,
    out: &'o mut dyn Write,
}

impl<'o> Strip<'o> {
    /// The most nodes of one picture. A sequence may have hundreds of them.
    const NODES: usize = 60;
    /// TeX holds a paragraph in memory at once, so one has no more pictures than this.
    const PER_PARAGRAPH: usize = 48;

    pub fn new(page: Page, out: &'o mut dyn Write) -> Strip<'o> {
        Strip { page, count: 0, out }
    }

    /// Writes the picture of `subject` alone.
    pub fn single(subject: Subject<'_>, page: Page, out: &'o mut dyn Write) -> io::Result<()> {
        let mut strip = Strip::new(page, out);
        strip.add(subject, None, None)?;
        strip.end()
    }

    /// Adds the picture of `subject` with its `redex` marked, after the `arrow` that leads to it.
    pub fn add(
        &mut self,
        subject: Subject<'_>,
        redex: Option<Step>,
        arrow: Option<&Atom>,
    ) -> io::Result<()> {
        if self.count.is_multiple_of(Strip::PER_PARAGRAPH) {
            let end = if self.count > 0 { "\\end{center}\n" } else { "" };
            writeln!(self.out, "{end}\\begin{{center}}")?;
        }
        self.count += 1;
        let beside_arrow =
            Page { width: self.page.width - arrow.map_or(0.0, |arrow| arrow.width), ..self.page };
        let room = room(beside_arrow, Room::for_nodes(Strip::NODES));
        let picture =
            Picture::of(Subject { lettering: LETTERING, ..subject.around(redex) }, room, None);
        let marks = Highlights::new(subject.flat, redex, None);
        write(&picture.moved_to(0), marks, arrow, self.page, self.out)
    }

    pub fn end(self) -> io::Result<()> {
        self.out.write_all(if self.count > 0 { b"\\end{center}\n" } else { b"" })
    }
}
