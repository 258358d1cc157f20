//! A term as a picture of its sharing, laid out on a grid for any renderer.
//!
//! A λ and an application are nodes. An occurrence of a cut's variable is only an edge, to the one
//! drawing of that cut's argument. The place of a cut in the term does not show.

mod capture;
mod node;
mod subject;
mod survey;


pub(crate) use node::{Edge, Node, NodeId, Nodes, Part, Shape};
pub(crate) use subject::{Lettering, Subject};

