//! John Tromp's binary λ-calculus: `00` is a λ, `01` an application, and n ones and a zero the nth variable.

use std::path::Path;

use crate::budget::push_claimed;
use crate::syntax::decode::decode;
use crate::syntax::diagnostic::{Fault, SyntaxError};
use crate::syntax::transcript::Transcript;

/// The variable of the λ that has `depth` others around it.
pub(in crate::syntax) fn variable(depth: usize) -> String {
    let letter = char::from(b'a' + (depth % 26) as u8);
    if depth < 26 { letter.into() } else { format!("{letter}{}", depth / 26) }
}

fn ending(name: &str) -> Option<&str> {
    Path::new(name).extension()?.to_str()
}

/// Whether `text`, from the file `name`, is meant as 0s and 1s.
pub(in crate::syntax) fn is_binary(name: &str, text: &str) -> bool {
    ending(name).is_some_and(|ending| ending.eq_ignore_ascii_case("blc"))
        && text.trim_start().starts_with(['0', '1'])
        && !text.contains(['λ', '\\', '='])
}

/// The error for the file `name`, if its `bytes` hold eight bits of the binary λ-calculus each.
pub(crate) fn packed_binary(name: &str, bytes: &[u8]) -> Option<SyntaxError> {
    let ending = ending(name).filter(|own| ["blc", "blc8"].contains(&&*own.to_lowercase()))?;
    let is_unpacked = decode(name, bytes).is_ok_and(|text| match ending {
        // These two endings promise a packed file, whose bytes may happen to be letters.
        "Blc" | "blc8" => is_binary(name, &text),
        _ if text.contains(|c: char| c.is_control() && !c.is_whitespace()) => false,
        // These bytes start with the bits of the identity, and its input follows them.
        _ if text.starts_with([' ', '!', '*', '+', ',', '.', '/']) => {
            is_binary(name, &text) || text.contains(['λ', '\\', '='])
        }
        _ => true,
    });
    let fault = Fault::new(
        0..0,
        "this is packed binary lambda calculus, which lambdar does not read",
    )
    .help("unpack it into 0s and 1s, as `basenc --base2msbf` does, in a file that ends in `.blc`");
    (!is_unpacked).then(|| fault.locate(name, ""))
}

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Body,
    Function,
    Argument,
}

/// What is still to be written.
enum Due {
    /// A term, with the number of λs around it.
    Term(Side, usize),
    Close,
}

/// The term that `source` starts with, as plain text, and the offset of any bits after it.
pub(in crate::syntax) fn transcribe(
    source: &str,
) -> Result<(Transcript<'static>, Option<usize>), Fault> {
    let mut characters = source.char_indices().filter(|(_, c)| !c.is_whitespace());
    let mut bit = || match characters.next() {
        Some((at, c @ ('0' | '1'))) => Ok((at, c == '1')),
        Some((at, c)) => Err(Fault::new(at..at + c.len_utf8(), "expected a 0 or a 1")),
        None => {
            let end = source.trim_end().len();
            Err(Fault::new(end..end, "the bits end before their term is complete"))
        }
    };
    let (mut out, mut due, mut end) = (Transcript::default(), vec![Due::Term(Side::Body, 0)], 0);
    while let Some(next) = due.pop() {
        let Due::Term(side, depth) = next else {
            out.push(")", end..end);
            continue;
        };
        let ((start, is_variable), (mut last, mut is_one)) = (bit()?, bit()?);
        let mut text = String::from(if side == Side::Argument { " " } else { "" });
        if !is_variable && (side == Side::Argument || side == Side::Function && !is_one) {
            text.push('(');
            push_claimed(&mut due, Due::Close);
        }
        if is_variable {
            let mut index = 1;
            while is_one {
                ((last, is_one), index) = (bit()?, index + 1);
            }
            let unbound = || Fault::new(start..last + 1, "no λ binds this variable");
            text += &variable(depth.checked_sub(index).ok_or_else(unbound)?);
        } else if is_one {
            push_claimed(&mut due, Due::Term(Side::Argument, depth));
            push_claimed(&mut due, Due::Term(Side::Function, depth));
        } else {
            text += &format!("λ{}.", variable(depth));
            push_claimed(&mut due, Due::Term(Side::Body, depth + 1));
        }
        end = last + 1;
        if !text.is_empty() {
            out.push(&text, start..end);
        }
    }
    Ok((out, characters.next().map(|(at, _)| at)))
}
