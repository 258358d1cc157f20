//! How the memory limit is divided.

/// A part of the limit. The account fills them in this order.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// For the machine that takes new steps, and the term on show.
    Run,
    /// For checkpoints and for work behind the screen. Both give way once this part is full too.
    Checkpoints,
    /// For going to a step that was taken before. No new step may use it, so such a step fits again
    /// even on a machine that has come another way.
    Revisit,
    /// For what nothing is charged for: the source, stacks and the allocator's rounding.
    Overhead,
}

impl Part {
    /// The part's share of the limit, in percent.
    pub const fn percent(self) -> u64 {
        match self {
            Part::Run => 70,
            Part::Checkpoints | Part::Revisit | Part::Overhead => 10,
        }
    }

    /// How full the account is, in percent of the limit, when this part is used up.
    pub const fn ends_at(self) -> u64 {
        self.percent()
            + match self {
                Part::Run => 0,
                Part::Checkpoints => Part::Run.ends_at(),
                Part::Revisit => Part::Checkpoints.ends_at(),
                Part::Overhead => Part::Revisit.ends_at(),
            }
    }
}

const _: () = assert!(Part::Overhead.ends_at() == 100, "the parts must add up to the limit");
