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
//!
//! | To | Start from |
//! | --- | --- |
//! | build terms and take them apart | [`Term::lambda`], [`Term::shape`] |
//! | read a file with definitions | [`Program`] |
//! | take steps | [`Term::steps`], [`Step::path`], [`Term::run`], [`Term::reduction`], [`Strategy::all`] |
//! | bound the work, and see what stopped it | [`Limits`], [`Term::run_within`], [`Outcome::limit`] |
//! | get an answer, and see what it cost | [`Term::evaluate`], [`Program::readings`], [`Program::profile_within`] |
//! | see a program's values and calls | [`Program::value`], [`Program::calls`] |
//! | measure a term | [`Term::level`], [`Term::cl`], [`Term::needed`], [`Term::is_in_u`] |
//! | unfold or split it | [`Term::unfolding`], [`Term::split`] |
//! | type it | [`Term::typing`] |
//! | ask about many reductions | [`Term::graph`], [`Term::join`],  [`Program::check`] |
//! | replay, make, save or export a session | [`Session`] |
//!
//! The default feature `app` adds the debugger and the command line. Without it the crate needs no
//! terminal, argument parser or allocator.

// Much of the core serves only the debugger.
#![cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]

#[cfg(all(feature = "app", panic = "abort"))]
compile_error!(
    "the feature `app` needs `panic = \"unwind\"`: Esc and the memory limit stop work by unwinding, and an abort would leave the terminal unrestored"
);

mod api;
mod budget;
mod check;
#[cfg(feature = "app")]
mod cli;
mod explore;
mod export;
mod jobs;
mod listed;
mod lock;
mod machine;
mod measure;
mod picture;
mod program;
mod rewrite;
mod session;
#[cfg(feature = "app")]
mod storage;
mod syntax;
#[cfg(feature = "app")]
mod system;
mod term;
#[cfg(test)]
mod testing;
mod text;
#[cfg(feature = "app")]
mod tui;
mod types;

pub use api::*;
#[cfg(feature = "app")]
pub use cli::main;
pub use machine::{Answer, Status};
pub use program::Value;
pub use rewrite::{Rule, SplitError, Step, StepError, Strategy, UnknownStrategy};
pub use session::SessionError;
pub use syntax::{Program, SyntaxError};
pub use term::Term;
