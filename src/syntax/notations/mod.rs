//! Other people's notations. Each is a front end to the one parser, or names what that cannot read.

pub(super) mod binary;
pub(super) mod document;
pub(super) mod elsa;
pub(super) mod foreign;
pub(super) mod latex;
mod markdown;
mod region;
