//! Numbers in as few bytes as they need, seven bits to a byte (LEB128).

const MORE: u8 = 0x80;

/// Gives the bytes of `number` to `put`.
#[inline(always)]
pub(crate) fn write(mut number: u64, mut put: impl FnMut(u8)) {
    while number >= MORE.into() {
        put(number as u8 | MORE);
        number >>= 7;
    }
    put(number as u8);
}

/// The number whose bytes `next` gives.
#[inline(always)]
pub(crate) fn read(mut next: impl FnMut() -> u8) -> u64 {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = next();
        (number, shift) = (number | u64::from(byte & !MORE) << shift, shift + 7);
        if byte & MORE == 0 {
            return number;
        }
    }
}

/// A number that is small if `to` is near `from`, on either side.
#[inline(always)]
pub(crate) fn difference(from: u32, to: u32) -> u64 {
    let signed = to.wrapping_sub(from) as i32;
    u64::from((signed << 1 ^ signed >> 31) as u32)
}

/// The number that has this [`difference`] from `from`.
#[inline(always)]
pub(crate) fn after(from: u32, difference: u64) -> u32 {
    let bits = difference as u32;
    from.wrapping_add(bits >> 1 ^ (bits & 1).wrapping_neg())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_reads_back_from_any_other() {
        let numbers = [0, 1, 63, 64, 127, 128, 1 << 31, u32::MAX];
        for (from, to) in numbers.into_iter().flat_map(|from| numbers.map(|to| (from, to))) {
            let mut bytes = std::collections::VecDeque::new();
            write(difference(from, to), |byte| bytes.push_back(byte));
            assert_eq!(after(from, read(|| bytes.pop_front().unwrap())), to);
            assert!(bytes.is_empty());
        }
    }
}
