//! What has become of the lines, or the characters, of a text in its next version.

use std::hash::Hash;
use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput, Interner};

/// A stretch of the old version, with the stretch that stands in its place in the new one.
pub(crate) struct Stretch {
    pub old: Range<usize>,
    pub new: Range<usize>,
    pub is_changed: bool,
}

/// Both versions from start to end, in stretches that are changed or not by turns. Some may be empty.
pub(crate) fn stretches<T: Hash + Eq>(old: &[T], new: &[T]) -> Vec<Stretch> {
    let mut input = InternedInput { before: vec![], after: vec![], interner: Interner::new(0) };
    input.update_before(old.iter());
    input.update_after(new.iter());
    let (mut all, mut done) = (Vec::new(), (0, 0));
    for hunk in Diff::compute(Algorithm::Myers, &input).hunks() {
        let [old, new] = [hunk.before, hunk.after].map(|own| own.start as usize..own.end as usize);
        all.push(Stretch { old: done.0..old.start, new: done.1..new.start, is_changed: false });
        done = (old.end, new.end);
        all.push(Stretch { old, new, is_changed: true });
    }
    all.push(Stretch { old: done.0..old.len(), new: done.1..new.len(), is_changed: false });
    all
}

/// Follows lines from one version of a text to the next. Their indentation does not count.
pub(crate) struct LineChanges<'t> {
    old: Vec<&'t str>,
    new: Vec<&'t str>,
    stretches: Vec<Stretch>,
}

impl<'t> LineChanges<'t> {
    pub fn between(old: &'t [String], new: &'t [String]) -> LineChanges<'t> {
        let [old, new] =
            [old, new].map(|lines| Vec::from_iter(lines.iter().map(|line| line.trim())));
        LineChanges { stretches: stretches(&old, &new), old, new }
    }

    /// The new number of the old line `number`, unless it has been deleted. Lines count from 1.
    pub fn line_after(&self, number: usize) -> Option<usize> {
        let index = number.checked_sub(1)?;
        let Stretch { old, new, is_changed } =
            self.stretches.iter().find(|stretch| stretch.old.contains(&index))?;
        let in_place = new.start + (index - old.start);
        if !is_changed {
            return Some(in_place + 1);
        }
        // Of the lines that have come in its place, the one that is most like it is the mended line.
        let mended = most_like(self.old[index], &self.new, new, in_place)?;
        // If lines have gone, another old line may have the better claim to that one.
        let has_best_claim = || {
            let claimant = most_like(self.new[mended], &self.old, old, index);
            claimant.is_some_and(|claimant| self.old[claimant] == self.old[index])
        };
        (new.len() >= old.len() || has_best_claim()).then_some(mended + 1)
    }
}

/// Of the `lines` at the indices `among`, the one that is most like `line`, and of those the closest to `near`.
fn most_like(line: &str, lines: &[&str], among: &Range<usize>, near: usize) -> Option<usize> {
    among.clone().min_by_key(|&index| (distance(line, lines[index]), index.abs_diff(near)))
}

/// Roughly, the bytes that must change to make one line the other. The exact number takes quadratic time, so
/// beyond the first bytes that differ, all count as changed up to the end that the lines have in common.
fn distance(one: &str, other: &str) -> usize {
    const COMPARED: usize = 64;
    let (one, other) = (one.as_bytes(), other.as_bytes());
    let start = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let (one, other) = (&one[start..], &other[start..]);
    let end = one.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
    let lengths = [one.len() - end, other.len() - end];
    let heads = [&one[..lengths[0].min(COMPARED)], &other[..lengths[1].min(COMPARED)]];
    strsim::generic_levenshtein(&heads[0].to_vec(), &heads[1].to_vec())
        + lengths[0].max(lengths[1]).saturating_sub(COMPARED)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line_after(old: &str, new: &str, number: usize) -> Option<usize> {
        let [old, new] = [old, new].map(|text| Vec::from_iter(text.lines().map(str::to_owned)));
        LineChanges::between(&old, &new).line_after(number)
    }

    #[test]
    fn a_line_is_followed_when_it_moves_or_is_mended_and_not_when_it_is_deleted() {
        assert_eq!(line_after("a\nb", "new\na\n  b", 2), Some(3));
        assert_eq!(line_after("a\nf x = g x\nz", "a\n-- note\nf x = h x\nz", 2), Some(3));
        assert_eq!(line_after("a\nb\nc", "a\nc", 2), None);
    }

    #[test]
    fn long_lines_and_many_changed_ones_are_followed_too() {
        let long = "x ".repeat(25_000);
        let (old, new) = (format!("f = {long}a"), format!("g = I\nf = y {long}a"));
        assert_eq!(line_after(&old, &new, 1), Some(2));
        let lines = |body| String::from_iter((0..20_000).map(|n| format!("f{n} = {body}\n")));
        assert_eq!(line_after(&lines("I"), &format!("g = S\n{}", lines("K")), 777), Some(778));
    }
}
