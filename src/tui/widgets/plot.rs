//! A course of values as a row of bars.

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// A bar for each value, as high as its rank among them. Multisets and triples have an order but
/// no magnitude, and ranks show just that: every rise and every fall.
pub(crate) fn plot<T: Ord>(values: &[T]) -> String {
    let mut ranked: Vec<&T> = values.iter().collect();
    ranked.sort();
    ranked.dedup();
    let bar = |value| {
        BARS[ranked.partition_point(|&other| other < value) * (BARS.len() - 1)
            / (ranked.len() - 1).max(1)]
    };
    values.iter().map(bar).collect()
}
