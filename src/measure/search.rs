//! The search of strong call-by-need (Balabonski, Barenbaum, Bonelli and Kesner, ICFP 2017).
//!
//! It begins as the weak search does, and goes on where that ends: under a λ that will never be
//! applied or copied, and into the arguments of a frozen variable.

use rustc_hash::FxHashSet;

use super::Need;
use crate::term::{Flat, Kind, Position};

/// Where the search stands, and how it came there.
pub(crate) struct Search {
    /// What it has found. [`Need::Answer`] is a normal form.
    pub need: Need,
    /// The substitutions whose arguments it is in, outermost first.
    pub waiting: Vec<Position>,
    /// The occurrences of frozen variables that it has passed, in order.
    pub frozen: Vec<Position>,
    /// The λs that it has gone under, in order.
    pub entered: Vec<Position>,
}

/// What a subterm is searched for. The mode is *head* for the first two, and otherwise *rigid*.
#[derive(Clone, Copy)]
enum Frame {
    Applied { application: Position },
    Needed { cut: Position, occurrence: Position },
    Argument,
}

impl Search {
    /// Searches as far as a need context goes.
    pub fn weak(flat: &Flat) -> Search {
        Search::of(flat, false)
    }

    /// Searches until there is a redex, or the term is normal.
    pub fn strong(flat: &Flat) -> Search {
        Search::of(flat, true)
    }

    fn of(flat: &Flat, is_strong: bool) -> Search {
        let (mut frames, mut neutral_cuts) = (Vec::new(), FxHashSet::default());
        let (mut at, mut frozen, mut entered) = (Position::ROOT, Vec::new(), Vec::new());
        let need = 'search: loop {
            let cut =
                flat.binder(at).filter(|&x| flat.kind(x).is_cut() && !neutral_cuts.contains(&x));
            at = match (flat.kind(at), cut, frames.last().copied()) {
                (Kind::Sub | Kind::Dist, ..) => at.left(),
                (Kind::App, ..) => {
                    frames.push(Frame::Applied { application: at });
                    at.left()
                }
                (Kind::Abs, _, Some(Frame::Applied { application })) => {
                    break Need::Applied { application };
                }
                (Kind::Abs, _, Some(Frame::Needed { cut, occurrence })) => {
                    // The redex is that cut itself, which waits no longer.
                    frames.pop();
                    break Need::Substituted { cut, occurrence };
                }
                (Kind::Abs, ..) if !is_strong => break Need::Answer,
                (Kind::Abs, ..) => {
                    entered.push(at);
                    at.left()
                }
                (Kind::Var, Some(cut), _) if flat.kind(cut) == Kind::Dist => {
                    break Need::Distributed { cut, occurrence: at };
                }
                (Kind::Var, Some(cut), _) => {
                    frames.push(Frame::Needed { cut, occurrence: at });
                    flat.right(cut)
                }
                (Kind::Var, None, _) if !is_strong => break Need::Free(at),
                (Kind::Var, None, _) => {
                    frozen.push(at);
                    // All that this variable is the head of is neutral, up to the next argument.
                    loop {
                        match frames.pop() {
                            None => break 'search Need::Answer,
                            Some(Frame::Argument) => {}
                            Some(Frame::Needed { cut, occurrence }) => {
                                neutral_cuts.insert(cut);
                                frozen.push(occurrence);
                            }
                            Some(Frame::Applied { application }) => {
                                frames.push(Frame::Argument);
                                break flat.right(application);
                            }
                        }
                    }
                }
            };
        };
        let cut = |frame| if let Frame::Needed { cut, .. } = frame { Some(cut) } else { None };
        Search { need, waiting: frames.into_iter().filter_map(cut).collect(), frozen, entered }
    }
}
