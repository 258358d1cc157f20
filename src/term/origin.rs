//! Where a node came from. The table behind the numbers is `syntax::SourceMap`.

/// The number of a node of the source. It rides along like a name: nothing compares or prints it.
/// Three bytes fit in what a node would waste anyway.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Origin([u8; 3]);

impl Origin {
    /// The origin of a node which was not read from a text.
    pub const NONE: Origin = Origin([0; 3]);
    /// An origin that no node is given, for following a node through some steps.
    pub const MARK: Origin = Origin([u8::MAX; 3]);

    /// The origin with this index, from 1; none if there are too many.
    pub fn new(index: usize) -> Origin {
        match index.to_le_bytes() {
            [low, middle, high, ..] if index < Origin::MARK.index() => Origin([low, middle, high]),
            _ => Origin::NONE,
        }
    }

    /// The index; 0 for none.
    #[inline]
    pub fn index(self) -> usize {
        u32::from_le_bytes([self.0[0], self.0[1], self.0[2], 0]) as usize
    }
}
