//! Why a run ends.

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Normal,
    Stuck,
    Steps,
    Memory,
    Interrupted,
    Breakpoint,
}

impl Halt {
    /// The outcome in the three words of the interface.
    pub fn status(self) -> Status {
        match self {
            Halt::Normal => Status::Normal,
            Halt::Stuck => Status::Stuck,
            Halt::Steps | Halt::Memory | Halt::Interrupted | Halt::Breakpoint => Status::Limit,
        }
    }

    /// The outcome in a word or two.
    pub fn describe(self) -> &'static str {
        match self {
            Halt::Normal => "normal form",
            Halt::Stuck => "stuck",
            Halt::Steps => "step limit",
            Halt::Memory => "memory limit",
            Halt::Interrupted => "interrupted",
            Halt::Breakpoint => "breakpoint",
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
