//! What can be read off a term: levels, the CL measure, needed variables, membership in T and U.

mod change;
mod cl;
mod levels;
mod needed;
mod restricted;
mod search;

pub(crate) use change::{Measures, leading_objects};
pub(crate) use cl::{Cl, Object};
pub(crate) use levels::Levels;
pub(crate) use needed::{Need, need, need_path};
pub(crate) use restricted::{Outside, is_in_t, outside_u};
pub(crate) use search::Search;
