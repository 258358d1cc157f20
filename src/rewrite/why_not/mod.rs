//! Why a strategy does not take a step at some place. Each reason comes from the check that fails there.

use super::redexes::{blocked, search};
use super::{Calculus, Method, Order, Reach, Scope, Strategy, first_step};
use crate::term::{Flat, Kind, Position};

/// What keeps a strategy from a place. A position is that of the λ or the cut in question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Obstacle {
    /// The place is under this λ, and the strategy is weak.
    UnderLambda(Position),
    /// The place is under this λ, which a strong strategy has not come to.
    NotEntered(Position),
    InArgument,
    /// The place is in the value of the cut that fires next.
    InValue(Position),
    /// The place is this cut or in its argument, and its variable does not occur.
    Unused(Position),
    /// The place is this cut or in its argument, and the search has not met its variable.
    NotNeeded(Position),
    /// A frozen variable heads the argument of this cut.
    Frozen(Position),
    /// The variable of this cut is needed, and its argument is no value.
    Waiting(Position),
    /// The place is in the argument of this substitution, which `name` copies as it is.
    InSubstitution(Position),
    /// The place is a `dB` redex in this distributor.
    InDistributor(Position),
    /// The place is a cut, or in one, in the body of this cut.
    OuterCutFirst(Position),
    /// This occurrence of a λ's variable keeps a cut inside the distributor.
    Blocked(Position),
    NoDistantBeta,
    NoPermutation,
    /// The variable of this cut still occurs, so `gc` does not apply.
    StillOccurs(Position),
    UnfoldsFirst,
    /// The next redex is inside the place.
    InnerFirst,
    /// The place is inside the next redex.
    OuterFirst,
    /// The next redex is somewhere else.
    AnotherFirst,
}

/// The nodes above `at`, outermost first, each with whether `at` is in its first child.
fn way_to(flat: &Flat, at: Position) -> impl Iterator<Item = (Position, bool)> {
    let way: Vec<Position> = flat.ancestry(at).skip(1).collect();
    way.into_iter().rev().map(move |above| (above, flat.contains(above.left(), at)))
}

/// Where the search of a by-need strategy, whose next step is at `next`, turns away from `at`.
fn by_need(flat: &Flat, reach: Reach, at: Position, next: Position) -> Option<Obstacle> {
    let found = search(flat, reach);
    let is_frozen =
        |cut| found.frozen.iter().any(|&occurrence| flat.binder(occurrence) == Some(cut));
    let of_cut = |cut| match flat.uses(cut) {
        _ if found.waiting.contains(&cut) => Obstacle::Waiting(cut),
        _ if is_frozen(cut) => Obstacle::Frozen(cut),
        0 => Obstacle::Unused(cut),
        _ => Obstacle::NotNeeded(cut),
    };
    let on_the_way =
        way_to(flat, at).find_map(|(above, is_left)| match (flat.kind(above), is_left) {
            (Kind::Abs, _) if reach == Reach::Weak => Some(Obstacle::UnderLambda(above)),
            (Kind::Abs, _) => {
                (!found.entered.contains(&above)).then_some(Obstacle::NotEntered(above))
            }
            (Kind::App, false) => (reach == Reach::Weak).then_some(Obstacle::InArgument),
            // The cuts around a value are no part of it.
            (Kind::Sub | Kind::Dist, false) if above == next => {
                flat.contains(flat.core(flat.right(above)), at).then_some(Obstacle::InValue(above))
            }
            (Kind::Sub | Kind::Dist, false) => Some(of_cut(above))
                .filter(|cut| matches!(cut, Obstacle::Unused(_) | Obstacle::NotNeeded(_))),
            (Kind::App | Kind::Sub | Kind::Dist, true) | (Kind::Var, _) => None,
        });
    on_the_way.or_else(|| flat.kind(at).is_cut().then(|| of_cut(at)))
}

/// Where the scope of `R`, `sub` or `name`, which starts as `scope`, stops short of a step at `at`.
fn by_scope(flat: &Flat, mut scope: Scope, at: Position) -> Option<Obstacle> {
    // The first cut whose body the way enters, and the last distributor whose λ it enters.
    let (mut outer_cut, mut distributor) = (None, None);
    let is_cut = flat.kind(at).is_cut();
    for (above, is_left) in way_to(flat, at) {
        let kind = flat.kind(above);
        match (kind, is_left) {
            (Kind::Sub | Kind::Dist, true) => outer_cut = outer_cut.or(Some(above)),
            (Kind::Dist, false) => distributor = Some(above),
            _ => {}
        }
        let Some(inner) = scope.children(kind)[usize::from(!is_left)] else {
            return match (kind, is_left) {
                (Kind::Abs, _) => Some(Obstacle::UnderLambda(above)),
                (Kind::App, _) => Some(Obstacle::InArgument),
                (Kind::Sub, false) => Some(Obstacle::InSubstitution(above)),
                _ if is_cut || distributor.is_none() => outer_cut.map(Obstacle::OuterCutFirst),
                _ => distributor.map(Obstacle::InDistributor),
            };
        };
        scope = inner;
    }
    match is_cut {
        true if scope.allows_sub() => blocked(flat).get(&at).copied().map(Obstacle::Blocked),
        true => outer_cut.map(Obstacle::OuterCutFirst),
        false if scope == Scope::Sub => Some(Obstacle::NoDistantBeta),
        false => distributor.map(Obstacle::InDistributor),
    }
}

impl Obstacle {
    /// Why `strategy`, which has a step, has none at `at`: a `dB` or β-redex, or a cut.
    fn at(flat: &Flat, strategy: Strategy, at: Position) -> Obstacle {
        let next = first_step(flat, strategy).map_or(Position::ROOT, |step| step.at);
        let obstacle = match strategy.method() {
            Method::ByNeed(_, reach) => by_need(flat, reach, at, next),
            Method::Replication(scope) => by_scope(flat, scope, at),
            Method::Permutations => Some(Obstacle::NoPermutation),
            Method::Whole(Calculus::Linear | Calculus::Full) => {
                flat.kind(at).is_cut().then_some(Obstacle::StillOccurs(at))
            }
            Method::Beta(_) | Method::Whole(Calculus::BetaEta) if !flat.root().is_pure() => {
                Some(Obstacle::UnfoldsFirst)
            }
            Method::Whole(Calculus::BetaEta) => None,
            Method::Beta(order) => {
                way_to(flat, at).find_map(|(above, is_left)| match (flat.kind(above), order) {
                    (Kind::Abs, Order::WeakHead | Order::ByValue) => {
                        Some(Obstacle::UnderLambda(above))
                    }
                    (Kind::App, Order::WeakHead) if !is_left => Some(Obstacle::InArgument),
                    _ => None,
                })
            }
        };
        obstacle.unwrap_or(match flat.contains(at, next) {
            true => Obstacle::InnerFirst,
            false if flat.contains(next, at) && !flat.kind(next).is_cut() => Obstacle::OuterFirst,
            false => Obstacle::AnotherFirst,
        })
    }

    /// The obstacle to a step of `strategy` at `at`, as a sentence or two.
    fn explain(self, flat: &Flat, strategy: Strategy, at: Position) -> String {
        let name = |at| flat.name(at);
        let of_cut = |cut, fact: &str| match cut == at {
            true => format!("{} {fact}.", name(cut)),
            false => format!("It is in the cut of {0}, and {0} {fact}.", name(cut)),
        };
        match self {
            Obstacle::UnderLambda(lambda) => {
                format!("It is under λ{}, and {strategy} never reduces under a λ.", name(lambda))
            }
            Obstacle::NotEntered(lambda) => {
                format!("It is under λ{}, which {strategy} has not entered.", name(lambda))
            }
            Obstacle::InArgument if strategy.is_by_need() => {
                "It is in an argument, which is evaluated only once it is needed.".into()
            }
            Obstacle::InArgument => {
                format!("It is in an argument, which {strategy} passes on as it is.")
            }
            Obstacle::InValue(cut) => format!(
                "It is inside the value of {}, which is not evaluated any further.",
                name(cut)
            ),
            Obstacle::Unused(cut) => of_cut(cut, "does not occur, so it will never be needed"),
            Obstacle::NotNeeded(cut) => of_cut(cut, "is not needed yet"),
            Obstacle::Frozen(cut) => {
                of_cut(cut, "is frozen: its argument can never become a λ, so it is never copied")
            }
            Obstacle::Waiting(cut) => {
                of_cut(cut, "is needed, but its argument is no value, so that is evaluated first")
            }
            Obstacle::InSubstitution(cut) => format!(
                "It is in the cut of {}: {strategy} copies an argument before it reduces it.",
                name(cut)
            ),
            Obstacle::InDistributor(cut) => {
                format!("It is in the distributor of {}, where {strategy} only copies.", name(cut))
            }
            Obstacle::OuterCutFirst(cut) => format!(
                "The cut of {} is further out, and {strategy} carries that out first.",
                name(cut)
            ),
            Obstacle::Blocked(occurrence) => {
                format!(
                    "abs must wait: a cut inside has {0} free, so it cannot move out of λ{0}.",
                    name(occurrence)
                )
            }
            Obstacle::NoDistantBeta => "sub has no dB: it only carries out cuts.".into(),
            Obstacle::NoPermutation => "No cut can move out of it.".into(),
            Obstacle::StillOccurs(cut) => of_cut(
                cut,
                "still occurs, so gc cannot drop its cut. A linear step is at an occurrence",
            ),
            Obstacle::UnfoldsFirst => format!("{strategy} first unfolds all the cuts."),
            Obstacle::InnerFirst => format!("It has a redex inside, which {strategy} takes first."),
            Obstacle::OuterFirst => {
                format!("It is inside another redex, which {strategy} takes first.")
            }
            Obstacle::AnotherFirst => format!("{strategy} comes to another redex first."),
        }
    }
}

/// Why `strategy`, which has a step, has none at `at`, in its own terms.
pub(crate) fn why_not(flat: &Flat, strategy: Strategy, at: Position) -> String {
    Obstacle::at(flat, strategy, at).explain(flat, strategy, at)
}

#[cfg(test)]
mod tests;
