//! λR, the λ-calculus with node replication of Kesner, Peyrot and Ventura (*Node Replication:
//! Theory and Practice*, LMCS 20(1:5), 2024), and the library behind the `lambdar` debugger.
//!
//! Read a [`Term`], list the [`Step`]s that a [`Strategy`] allows, and apply one; or let a fast
//! machine run to the end. Terms compare up to α.
//!
//! ```
//! use lambdar::{Rule, Status, Strategy, Term};
//!
//! let term: Term = r"(\x.x x) (y z)".parse()?;
//! let step = term.steps(Strategy::R)[0];
//! assert_eq!(step.rule(), Rule::DB);
//! assert_eq!(term.apply(step)?.to_string(), "(x x)[x/y z]");
//!
//! let outcome = term.run(Strategy::R, 100);
//! assert_eq!((outcome.status(), outcome.steps()), (Status::Normal, 4));
//! assert_eq!(*outcome.term(), "y z (y z)".parse()?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cli;
mod machine;
mod measure;
mod rewrite;
mod session;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod tui;
mod types;

pub use cli::main;
pub use machine::{Outcome, Status};
pub use rewrite::{Rule, Step, StepError, Strategy, UnknownStrategy};
pub use syntax::SyntaxError;
pub use term::Term;
