//! A list of numbers, written as pieces of the list before it. A step changes little of a term.

use rustc_hash::FxHashMap;
use serde::Serialize;

/// A shorter match is not worth writing.
const MIN_COPIED: usize = 4;
/// How far from the end of the last piece the next one is looked for.
const NEAR: usize = 8;

#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub(super) enum Piece {
    New(u32),
    /// A start and a length in the list before.
    Old(usize, usize),
}

/// Writes each of a series of lists against the one before.
#[derive(Default)]
pub(super) struct Deltas(Vec<u32>);

impl Deltas {
    pub fn next(&mut self, list: Vec<u32>) -> Vec<Piece> {
        let pieces = delta(&self.0, &list);
        self.0 = list;
        pieces
    }
}

pub(super) fn delta(old: &[u32], new: &[u32]) -> Vec<Piece> {
    let starts = |length| -> FxHashMap<&[u32], usize> { old.windows(length).zip(0..).collect() };
    let known = [MIN_COPIED, 8 * MIN_COPIED].map(|length| (length, starts(length)));
    let (mut pieces, mut at, mut resume) = (Vec::new(), 0, 0usize);
    while at < new.len() {
        let elsewhere = known
            .iter()
            .filter_map(|(length, starts)| starts.get(new.get(at..at + length)?).copied());
        let matching = |start: usize| {
            old.iter().skip(start).zip(&new[at..]).take_while(|(a, b)| a == b).count()
        };
        let candidates = (resume.saturating_sub(NEAR)..resume + NEAR).chain(elsewhere);
        match candidates.map(|start| (matching(start), start)).max() {
            Some((length @ MIN_COPIED.., start)) => {
                pieces.push(Piece::Old(start, length));
                (at, resume) = (at + length, start + length);
            }
            _ => {
                pieces.push(Piece::New(new[at]));
                at += 1;
            }
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;

    use super::*;

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn the_pieces_make_the_new_list(old in vec(0..3u32, 0..80), new in vec(0..3u32, 0..80)) {
            let piece = |piece| match piece {
                Piece::New(number) => vec![number],
                Piece::Old(start, length) => old[start..start + length].to_vec(),
            };
            assert_eq!(delta(&old, &new).into_iter().flat_map(piece).collect::<Vec<_>>(), new);
        }
    }
}
