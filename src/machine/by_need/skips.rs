//! Reaching any index of an environment in logarithmic time (Myers, *An applicative random-access stack*, 1983).

use super::cells::{CellId, Cells};
use crate::machine::table::Table;

/// A shortcut from a binder to the one that is 2^`leap` − 1 further out.
#[derive(Clone, Copy, Default)]
pub(super) struct Skip {
    pub to: CellId,
    leap: u8,
}

/// A shortcut for each cell.
pub(super) type Skips = Table<Skip>;

impl Skips {
    /// The shortcut for a binder inside the environment `rest`.
    pub(super) fn inside(&self, rest: CellId) -> Skip {
        let near = self[rest.index()];
        let far = self[near.to.index()];
        if near.leap == far.leap {
            Skip { to: far.to, leap: near.leap + 1 }
        } else {
            Skip { to: rest, leap: 1 }
        }
    }

    /// The binder at `index` of `env`.
    #[inline(never)]
    pub(super) fn binder_among(&self, cells: &Cells, mut env: CellId, mut index: u32) -> CellId {
        while index > 0 {
            let Skip { to, leap } = self[env.index()];
            let distance = (1 << leap) - 1;
            (env, index) = if distance <= index {
                (to, index - distance)
            } else {
                (cells[env].rest, index - 1)
            };
        }
        env
    }
}
