//! Why a strategy does not take a step at some place, in its own terms.

use super::redexes::search;
use super::{Calculus, Method, Order, Reach, Scope, Strategy, first_step};
use crate::term::{Flat, Kind, Position};

/// What the strategy would have to go into to reach a node.
enum Inside {
    Lambda(Position),
    Argument,
    CutArgument(Position),
    CutBody(Position),
}

/// What lies between the root and `at`, outermost first.
fn way_to(flat: &Flat, at: Position) -> Vec<Inside> {
    let inside = |above: Position| match (flat.kind(above), flat.contains(above.left(), at)) {
        (Kind::Abs, _) => Some(Inside::Lambda(above)),
        (Kind::App, false) => Some(Inside::Argument),
        (Kind::Sub | Kind::Dist, false) => Some(Inside::CutArgument(above)),
        (Kind::Sub | Kind::Dist, true) => Some(Inside::CutBody(above)),
        (Kind::App, true) | (Kind::Var, _) => None,
    };
    let mut way: Vec<Inside> =
        flat.ancestry(at).filter(|&above| above != at).filter_map(inside).collect();
    way.reverse();
    way
}

/// Why `strategy`, which has a step, has none at `at`: a `dB` or β-redex, or a cut.
pub(crate) fn why_not(flat: &Flat, strategy: Strategy, at: Position) -> String {
    let (way, is_cut) = (way_to(flat, at), flat.kind(at).is_cut());
    let under = |lambda| {
        format!("It is under λ{}, and {strategy} never reduces under a λ.", flat.name(lambda))
    };
    let unneeded = |cut| match flat.uses(cut) {
        0 => format!("{} does not occur, so it will never be needed.", flat.name(cut)),
        _ => format!("{} is not needed yet.", flat.name(cut)),
    };
    let next = first_step(flat, strategy).map_or(Position::ROOT, |step| step.at);
    let reason = match strategy.method() {
        Method::ByNeed(_, reach) => {
            let (waiting, is_weak) = (search(flat, reach).waiting, reach == Reach::Weak);
            let obstacle = way.iter().find_map(|inside| match *inside {
                Inside::CutArgument(cut) if cut == next => Some(format!(
                    "It is inside the value of {}, which is not evaluated any further.",
                    flat.name(cut)
                )),
                Inside::CutArgument(cut) if !waiting.contains(&cut) => {
                    Some(format!("It is in the cut of {}, and {}", flat.name(cut), unneeded(cut)))
                }
                Inside::Lambda(lambda) if is_weak => Some(under(lambda)),
                Inside::Lambda(lambda) if !flat.contains(lambda, next) => Some(format!(
                    "It is under λ{}, which {strategy} has not entered.",
                    flat.name(lambda)
                )),
                Inside::Argument if is_weak => {
                    Some("It is in an argument, which is evaluated only once it is needed.".into())
                }
                _ => None,
            });
            obstacle.or_else(|| match waiting.contains(&at) {
                true => {
                    Some(format!("{} is needed, but its argument is no value yet.", flat.name(at)))
                }
                false => is_cut.then(|| unneeded(at)),
            })
        }
        Method::Replication(Scope::Sub) if !is_cut => {
            Some("sub has no dB: it only carries out cuts.".into())
        }
        Method::Replication(Scope::R | Scope::Sub) => {
            Some("abs must wait until no cut under the λ has its variable free.".into())
        }
        Method::Replication(_) => way
            .iter()
            .find_map(|inside| match *inside {
                Inside::Lambda(lambda)
                    if flat.holder(lambda).is_none_or(|cut| flat.right(cut) != lambda) =>
                {
                    Some(under(lambda))
                }
                Inside::Argument => {
                    Some(format!("It is in an argument, which {strategy} passes on as it is."))
                }
                Inside::CutArgument(cut) if flat.kind(cut) == Kind::Sub => Some(format!(
                    "It is in the cut of {}: {strategy} copies an argument before it reduces it.",
                    flat.name(cut)
                )),
                Inside::CutArgument(cut) if !is_cut => Some(format!(
                    "It is in the distributor of {}, where {strategy} only copies.",
                    flat.name(cut)
                )),
                Inside::CutBody(cut) if is_cut => Some(format!(
                    "The cut of {} is further out, and {strategy} carries that out first.",
                    flat.name(cut)
                )),
                _ => None,
            })
            .or(is_cut
                .then(|| "abs must wait until no cut under the λ has its variable free.".into())),
        Method::Permutations => Some("No cut can move out of it.".into()),
        Method::Whole(Calculus::Linear | Calculus::Full) => is_cut.then(|| {
            format!(
                "{} still occurs, so gc cannot drop its cut. A linear step is at an occurrence.",
                flat.name(at)
            )
        }),
        Method::Beta(_) | Method::Whole(Calculus::BetaEta) if !flat.root().is_pure() => {
            Some(format!("{strategy} first unfolds all the cuts."))
        }
        Method::Whole(Calculus::BetaEta) => None,
        Method::Beta(order) => way.iter().find_map(|inside| match (inside, order) {
            (&Inside::Lambda(lambda), Order::WeakHead | Order::ByValue) => Some(under(lambda)),
            (Inside::Argument, Order::WeakHead) => {
                Some(format!("It is in an argument, which {strategy} passes on as it is."))
            }
            _ => None,
        }),
    };
    reason.unwrap_or_else(|| match () {
        _ if flat.contains(at, next) => {
            format!("It has a redex inside, which {strategy} takes first.")
        }
        _ if flat.contains(next, at) && !flat.kind(next).is_cut() => {
            format!("It is inside another redex, which {strategy} takes first.")
        }
        _ => format!("{strategy} comes to another redex first: it works from the head."),
    })
}
