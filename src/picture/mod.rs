//! A term as a picture of its sharing, laid out on a grid for any renderer.
//!
//! A λ and an application are nodes. An occurrence of a cut's variable is only an edge, to the one
//! drawing of that cut's argument. The place of a cut in the term does not show.

mod capture;
mod columns;
mod fitting;
mod highlights;
mod layers;
mod layout;
mod lineage;
mod neighbours;
mod node;
mod rows;
mod subject;
mod survey;

pub(crate) use fitting::{Earlier, Room};
pub(crate) use highlights::{Highlight, Highlights};
pub(crate) use layout::{Coverage, Picture, UNUSED_CAPTION};

pub(crate) use node::{Edge, Node, NodeId, Nodes, Part, Shape};
pub(crate) use rows::Spacing;
pub(crate) use subject::{Lettering, Subject};

#[cfg(test)]
mod tests;
