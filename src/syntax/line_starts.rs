//! The lines of a text, to find the one that an offset is on.

/// Where each line of a text starts. Lines count from 1.
pub(super) struct LineStarts(Vec<u32>);

impl LineStarts {
    /// The lines of `text`, which has `\n` for every line ending.
    pub fn of(text: &str) -> LineStarts {
        let after_endings = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        LineStarts([0].into_iter().chain(after_endings).collect())
    }

    /// The line of the byte at `offset`.
    pub fn line_of(&self, offset: usize) -> usize {
        self.0.partition_point(|&start| start as usize <= offset)
    }

    /// The number of lines. After a last line ending comes an empty one.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The offset at which `line` starts.
    pub fn start_of(&self, line: usize) -> usize {
        self.0[line - 1] as usize
    }
}
