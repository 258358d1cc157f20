//! Why an export is not complete.

use std::io;

use crate::machine::DriveError;

/// Why an export is not complete.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error(transparent)]
    Replay(#[from] DriveError),
    #[error(transparent)]
    Write(#[from] io::Error),
    #[error("{0}")]
    Unfit(String),
}
