//! A new version of a file's text, in which the bytes that were not edited stay as they are.

use super::stretches;
use crate::syntax::{Encoding, lines_with_endings};

/// `lines` in the form of the file whose bytes are `old`: in its encoding, with its byte-order mark, and with
/// what follows its last line. A line has the ending of the line that it is or replaces, or else the usual one.
pub(super) fn in_form_of(old: &[u8], lines: &[String]) -> Vec<u8> {
    let (encoding, mark) = Encoding::of(old);
    let (old_text, _) = encoding.decode(&old[mark..]);
    let (old_lines, mut endings): (Vec<_>, Vec<_>) =
        lines_with_endings(&old_text).into_iter().unzip();
    let tail = endings.pop().filter(|_| !old_text.is_empty()).unwrap_or("\n");
    let uses = |ending: &&str| match endings.is_empty() {
        true => usize::from(tail.starts_with(ending)),
        false => endings.iter().filter(|own| *own == ending).count(),
    };
    // Of equals, the last is taken.
    let usual = match ["\r", "\r\n", "\n"].into_iter().max_by_key(uses) {
        Some(ending) if uses(&ending) > 0 => ending,
        _ => "\n",
    };
    let (lines, mut text) = (Vec::from_iter(lines.iter().map(String::as_str)), String::new());
    for stretch in stretches(&old_lines, &lines) {
        let mut replaced = stretch.old;
        for index in stretch.new {
            let own = replaced.next().and_then(|old| endings.get(old).copied());
            let ending = if index + 1 == lines.len() { tail } else { own.unwrap_or(usual) };
            text += lines[index];
            // A lone CR and the LF of an empty line after it would read as one ending.
            let would_merge = text.ends_with('\r') && ending.starts_with('\n');
            text += if would_merge { "\r" } else { ending };
        }
    }
    [&old[..mark], &encoding.encode(&text)].concat()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::proptest;

    use super::*;
    use crate::syntax::{decode, unix_lines};
    use crate::testing::seeded;

    fn lines(text: &str) -> Vec<String> {
        unix_lines(text).trim_end_matches('\n').split('\n').map(str::to_owned).collect()
    }

    fn edited(old: &str, new: &str) -> String {
        String::from_utf8(in_form_of(old.as_bytes(), &lines(new))).unwrap()
    }

    #[test]
    fn only_what_was_edited_changes() {
        let old = "\u{feff}a\r\nb\nc\u{2028}d\r\ne\r\n\n\n\x1a";
        assert_eq!(edited(old, "a\nB\nc\nd\ne"), old.replace('b', "B"));
        assert_eq!(edited(old, "a\nb\nc\nnew\nd\ne"), old.replace('d', "new\r\nd"));
        assert_eq!(edited("a", "a\nb"), "a\nb");
        assert_eq!(edited("a\r\n", "a\nb"), "a\r\nb\r\n");
        assert_eq!(edited("", "a"), "a\n");
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn the_new_lines_read_back_and_the_old_ones_give_the_old_bytes(
            old in "a[ab\r\n\u{2028}]{0,12}",
            new in "[ab\n]{0,12}b",
        ) {
            for encoding in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be] {
                let bytes = encoding.encode(&format!("\u{feff}{old}"));
                assert_eq!(in_form_of(&bytes, &lines(&old)), bytes);
                let written = decode("new", &in_form_of(&bytes, &lines(&new))).unwrap();
                assert_eq!(lines(&written), lines(&new));
            }
        }
    }
}
