//! How terms are shown. None of it changes a term.

/// What to do with the cuts that nothing refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Garbage {
    /// Once there are more than a few, one counted row stands for those of each list.
    Fold,
    Dim,
    Hide,
    Show,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Look {
    pub names: bool,
    pub garbage: Garbage,
}

impl Default for Look {
    fn default() -> Look {
        Look { names: true, garbage: Garbage::Fold }
    }
}
