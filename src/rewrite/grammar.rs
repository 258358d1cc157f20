//! How a normal form of `name` or `flneed` fits the paper's grammar of them.

use super::Strategy;
use crate::measure::Search;
use crate::term::{Flat, Kind, Position};
use crate::text::counted;

/// For a normal form of `strategy`, a sentence on its shape, if the paper has a grammar for it.
pub(crate) fn fit(flat: &Flat, strategy: Strategy) -> Option<String> {
    let core = flat.core(Position::ROOT);
    Some(match (strategy, flat.kind(core)) {
        (Strategy::Name, Kind::Abs) => {
            "In the paper's grammar Na (section 4.1), it is λx.p.".into()
        }
        (Strategy::Name, _) => {
            format!("In the paper's grammar Na (section 4.1), it is neutral: {}.", outline(flat))
        }
        (Strategy::Flneed, Kind::Abs) => format!(
            "In the paper's grammar Ne (section 4.2), it is L<λx.t>, with {} in L.",
            counted(core.0, "cut")
        ),
        (Strategy::Flneed, _) => {
            format!("In the paper's grammar Ne (section 4.2), it is neutral: {}.", outline(flat))
        }
        _ => return None,
    })
}

/// The term with `t` for each part that may be anything: all but the way to the needed variable.
fn outline(flat: &Flat) -> String {
    let mut is_on_the_way = vec![false; flat.len()];
    for mut at in
        Search::weak(flat).waiting.into_iter().map(|cut| flat.right(cut)).chain([Position::ROOT])
    {
        is_on_the_way[at.index()] = true;
        while flat.kind(at) != Kind::Var {
            at = at.left();
            is_on_the_way[at.index()] = true;
        }
    }
    flat.printer().labelled(|at| (!is_on_the_way[at.index()]).then_some("t")).preview(60)
}
