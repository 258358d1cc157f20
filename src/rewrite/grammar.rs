//! How a normal form of `name` or `flneed` fits the paper's grammar of them.

use super::Strategy;
use crate::measure::Search;
use crate::term::{Flat, Kind, Position};
use crate::text::counted;

/// For a normal form of `strategy`, a sentence on its shape, if the paper has a grammar for it.
pub(crate) fn fit(flat: &Flat, strategy: Strategy) -> Option<String> {
    let (grammar, core) = (strategy.facts().grammar?, flat.core(Position::ROOT));
    let shape = match flat.kind(core) {
        Kind::Abs if strategy.is_by_need() => {
            format!("L<λx.t>, with {} in L", counted(core.0, "cut"))
        }
        Kind::Abs => "λx.p".into(),
        _ => format!("neutral: {}", outline(flat)),
    };
    Some(format!("In the paper's grammar {grammar}, it is {shape}."))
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
