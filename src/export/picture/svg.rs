//! A picture as SVG. Styles are attributes, which every program that reads SVG knows.

use std::io::{self, Write};

use super::bends::{Point, bends};
use crate::export::markup::escaped;
use crate::picture::{Node, Part, Picture, Shape, UNUSED_CAPTION};
use crate::term::Flat;

/// The size of a cell, in pixels.
pub(in crate::export) const COLUMN: f32 = 10.0;
const ROW: f32 = 24.0;
const MARGIN: f32 = 20.0;
/// Half the height of a label's frame.
const RADIUS: f32 = 11.0;
/// How far from a corner an edge begins to curve.
const ROUNDING: f32 = 12.0;
/// The columns of the term that the title has.
const TITLE_COLUMNS: usize = 200;

const INK: &str = "#1c2128";
const DIM: &str = "#8c959f";
const CUT: &str = "#0a7686";
const LAMBDA: &str = "#7a3cc0";
const FREE: &str = "#b3402a";
const SKELETON: &str = "#0b5cc4";
/// Neighbouring maximal free expressions differ in colour. Their numbers tell them apart without it.
const MFES: [&str; 3] = ["#b85c00", "#1a7f37", "#a0309a"];

/// Where `point` is, in pixels.
pub(in crate::export) fn pixels(point: Point) -> (f32, f32) {
    ((point.column * COLUMN).round(), (point.row * ROW).round())
}

fn colour(node: &Node) -> &'static str {
    match (node.part, node.shape) {
        (Part::Unused, _) | (_, Shape::Elided) => DIM,
        (Part::Skeleton, _) => SKELETON,
        (Part::Mfe(index), _) => MFES[index % MFES.len()],
        (_, Shape::Substitution | Shape::Distributor | Shape::Reference | Shape::Hole) => CUT,
        (_, Shape::Lambda | Shape::Bound) => LAMBDA,
        (_, Shape::Free) => FREE,
        (_, Shape::Application | Shape::Named) => INK,
    }
}

/// The data of a path through `points`, with round corners.
fn path_data(points: &[(f32, f32)]) -> String {
    let near = |(x, y): (f32, f32), (to_x, to_y): (f32, f32)| {
        let share = (ROUNDING / (to_x - x).hypot(to_y - y)).min(0.5);
        format!("{:.1} {:.1}", x + share * (to_x - x), y + share * (to_y - y))
    };
    let corner = |three: &[(f32, f32)]| {
        let (x, y) = three[1];
        format!("L{}Q{x} {y} {}", near(three[1], three[0]), near(three[1], three[2]))
    };
    let ((x, y), (end_x, end_y)) = (points[0], points[points.len() - 1]);
    format!("M{x} {y}{}L{end_x} {end_y}", points.windows(3).map(corner).collect::<String>())
}

/// The width of the frame around the label of `node`, or of its point, in pixels.
pub(in crate::export) fn frame_width(node: &Node) -> f32 {
    match node.shape {
        Shape::Distributor => 10.0,
        shape if shape.is_point() => 7.0,
        _ => 2.0 * RADIUS + (node.width - 1) as f32 * (COLUMN - 1.0),
    }
}

fn write_node(node: &Node, out: &mut dyn Write) -> io::Result<()> {
    let ((x, y), colour) = (pixels(Point::of(node)), colour(node));
    let (width, outlined) = (frame_width(node), format!(r##"fill="#fff" stroke="{colour}""##));
    let (rounding, paint) = match node.shape {
        Shape::Application | Shape::Lambda => (RADIUS, outlined),
        Shape::Named | Shape::Distributor => (2.0, outlined),
        Shape::Substitution | Shape::Hole => (RADIUS, format!(r#"fill="{colour}""#)),
        // A blank frame keeps the edge away from the letters.
        Shape::Bound | Shape::Free | Shape::Reference | Shape::Elided => {
            (RADIUS, r##"fill="#fff""##.into())
        }
    };
    let height = if node.shape.is_point() { width } else { 2.0 * RADIUS };
    let (left, top) = (x - width / 2.0, y - height / 2.0);
    write!(
        out,
        r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="{rounding}" {paint}/>"#
    )?;
    let (x, anchor) = if node.shape.is_point() { (x + 8.0, "start") } else { (x, "middle") };
    let (y, label) = (y + 5.0, escaped(&node.label));
    writeln!(out, r#"<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{label}</text>"#)
}

/// Writes `picture`, which is of `flat`, as a document.
pub(super) fn write(picture: &Picture, flat: &Flat, out: &mut dyn Write) -> io::Result<()> {
    let (left, top) = (picture.span().0 as f32 * COLUMN - MARGIN, -MARGIN);
    let width = (picture.width() - 1) as f32 * COLUMN + 2.0 * MARGIN;
    let height = (picture.height() - 1) as f32 * ROW + 2.0 * MARGIN;
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"{left} {top} {width} {height}\" role=\"img\" font-size=\"15\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" stroke-width=\"1.5\">"
    )?;
    writeln!(out, "<title>{}</title>", escaped(&flat.printer().preview(TITLE_COLUMNS)))?;
    writeln!(
        out,
        r##"<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="6" fill="#fff"/>"##
    )?;
    for node in picture.nodes.iter() {
        for edge in &node.edges {
            let end = &picture.nodes[edge.to];
            let points = [vec![Point::of(node)], bends(picture, node, edge), vec![Point::of(end)]];
            let data = path_data(&points.concat().into_iter().map(pixels).collect::<Vec<_>>());
            let colour = match node.part {
                Part::Ordinary if edge.occurrence.is_some() => CUT,
                Part::Ordinary => INK,
                Part::Unused | Part::Skeleton | Part::Mfe(_) => colour(node),
            };
            let dashes = if end.shape == Shape::Hole { r#" stroke-dasharray="3 3""# } else { "" };
            writeln!(out, r#"<path d="{data}" fill="none" stroke="{colour}"{dashes}/>"#)?;
        }
    }
    picture.nodes.iter().try_for_each(|node| write_node(node, out))?;
    if let Some(column) = picture.caption {
        let x = column as f32 * COLUMN - 5.0;
        writeln!(
            out,
            r#"<text x="{x}" y="5" font-size="12" fill="{DIM}">{UNUSED_CAPTION}</text>"#
        )?;
    }
    writeln!(out, "</svg>")
}
