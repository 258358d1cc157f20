//! How a command ends: its exit code, or why it gave no answer.

use std::io;

use crate::export::ExportError;
use crate::machine::{Status, StopReason};
use crate::session::SessionError;
use crate::storage::{InputError, SettingsError};
use crate::syntax::SyntaxError;

/// The exit codes. Over several terms, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Done = 0,
    No = 1,
    BadInput = 2,
    Limit = 3,
}

impl From<StopReason> for Exit {
    fn from(stop_reason: StopReason) -> Exit {
        match stop_reason.status() {
            Status::Normal => Exit::Done,
            Status::Stuck => Exit::No,
            Status::Limit => Exit::Limit,
        }
    }
}

/// Why a command gave no answer.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Mismatch(String),
    #[error("{0}")]
    Limit(String),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl Failure {
    /// The failure of `replay` on an input that is no session.
    pub fn not_a_session() -> Failure {
        Failure::Usage("this is no session; `lambdar FILE` opens a term, and `lambdar check FILE` verifies a written sequence".into())
    }
}

impl From<SettingsError> for Failure {
    fn from(error: SettingsError) -> Failure {
        match error {
            SettingsError::Input(error) => Failure::Input(error),
            other => Failure::Usage(other.to_string()),
        }
    }
}

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Failure {
        Failure::Input(error.into())
    }
}

impl From<SessionError> for Failure {
    fn from(error: SessionError) -> Failure {
        if error.is_limit() {
            Failure::Limit(error.to_string())
        } else {
            Failure::Input(error.into())
        }
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Failure {
        match error {
            ExportError::Write(error) => Failure::Output(error),
            other => Failure::Limit(other.to_string()),
        }
    }
}

/// How a command ends: with an exit code, or with a failure to report.
pub(super) type CommandResult = Result<Exit, Failure>;
