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

impl Garbage {
    /// The next way of showing unused cuts, in the order that the key goes through them.
    pub fn next(self) -> Garbage {
        match self {
            Garbage::Show => Garbage::Fold,
            Garbage::Fold => Garbage::Dim,
            Garbage::Dim => Garbage::Hide,
            Garbage::Hide => Garbage::Show,
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Garbage::Fold => "Cuts that nothing refers to are folded, if there are many.",
            Garbage::Dim => "Cuts that nothing refers to are dimmed.",
            Garbage::Hide => "Cuts that nothing refers to are hidden. They are still in the term.",
            Garbage::Show => "All cuts are shown.",
        }
    }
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
