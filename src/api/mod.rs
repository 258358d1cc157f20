//! The library's face: opaque types over the core, with names instead of indices and positions.

mod answers;
mod calls;
mod debug;
mod joins;
mod limits;
mod measures;
mod programs;
mod reductions;
mod runs;
mod sessions;
mod skeletons;
mod terms;
mod typing;

pub use answers::{DefinitionCost, Profile};
pub use calls::{Call, CallQuery, Calls};
pub use joins::Join;
pub use limits::{Limit, Limits};
pub use measures::{Cl, ClObject};
pub use programs::{Check, CheckStatus};
pub use reductions::{Graph, Side};
pub use runs::{Outcome, Reduction};
pub use sessions::{ExportFormat, Session, TooLarge};
pub use skeletons::Split;
pub use terms::{InvalidName, Shape, Var};
pub use typing::{Derivation, Judgement, Typing};
