//! Why a run ends.

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StopReason {
    Normal,
    Stuck,
    Steps,
    Memory,
    Interrupted,
    Breakpoint,
}

impl StopReason {
    /// The outcome in the three words of the interface.
    pub fn status(self) -> Status {
        match self {
            StopReason::Normal => Status::Normal,
            StopReason::Stuck => Status::Stuck,
            StopReason::Steps
            | StopReason::Memory
            | StopReason::Interrupted
            | StopReason::Breakpoint => Status::Limit,
        }
    }

    /// The outcome in a word or two.
    pub fn describe(self) -> &'static str {
        match self {
            StopReason::Normal => "normal form",
            StopReason::Stuck => "stuck",
            StopReason::Steps => "step limit",
            StopReason::Memory => "memory limit",
            StopReason::Interrupted => "interrupted",
            StopReason::Breakpoint => "breakpoint",
        }
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The term is a normal form of the strategy.
    Normal,
    /// The strategy has no step, yet the term is not one of its normal forms.
    Stuck,
    /// The limit on steps or on memory was reached.
    Limit,
}
