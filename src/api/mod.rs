//! The library's face: opaque types over the core, with names instead of indices and positions.

mod answers;
mod measures;
mod programs;
mod reductions;
mod runs;
mod sessions;
mod skeletons;
mod terms;
mod typing;

pub use answers::DefinitionCost;
pub use measures::Cl;
pub use programs::{Check, CheckStatus};
pub use reductions::{Graph, Side};
pub use runs::Outcome;
pub use sessions::Session;
pub use skeletons::Split;
pub use terms::{InvalidName, Shape, Var};
pub use typing::{Derivation, Judgement, Typing};
