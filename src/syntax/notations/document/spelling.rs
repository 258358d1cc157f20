//! Writing the pieces of a term out in lambdar's own notation, with nothing left to guess.

use super::chain::Piece;
use crate::syntax::letters::split;
use crate::syntax::token::Tag;
use crate::syntax::{Definitions, Names, Reader};
use crate::term::{Flat, Name};

/// What the brackets of `t[x/u]` are taken for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Cuts {
    /// Whether the variable comes last, as in `t[u/x]`.
    pub is_reversed: bool,
    /// Whether they are the substitution carried out.
    pub is_carried_out: bool,
}

/// `pieces`, with each word as letters unless it is whole or a name that `is_defined`.
pub(super) fn as_letters(pieces: &[Piece], is_defined: &dyn Fn(&str) -> bool) -> Vec<Piece> {
    let letters = |piece: &Piece| {
        let parts =
            if piece.tag == Tag::Word { split(&piece.text, is_defined) } else { Vec::new() };
        // Combinators run together in one font, as in `\mathbf{SKK}`.
        match parts.len() > 1 && (!piece.is_whole || parts.iter().all(|part| is_defined(part))) {
            true => parts
                .into_iter()
                .map(|part| Piece { is_tight: true, ..Piece::new(Tag::Word, part) })
                .collect(),
            false => vec![piece.clone()],
        }
    };
    pieces.iter().flat_map(letters).collect()
}

/// `pieces` with their square brackets and braces read as `cuts`. Brackets around one term only group it.
pub(super) fn with_brackets(pieces: &[Piece], cuts: Cuts) -> Vec<Piece> {
    // For each open bracket, its index and that of the first sign that parts what is in it.
    let (mut out, mut open) = (Vec::<Piece>::new(), Vec::<(usize, Option<usize>)>::new());
    let mut in_binders = false;
    for piece in pieces {
        match (piece.text.as_str(), piece.tag) {
            ("[" | "{", _) => open.push((out.len(), None)),
            (_, Tag::Comma) if in_binders => {}
            (_, Tag::Slash | Tag::DoubleSlash | Tag::Equals | Tag::Comma) => {
                if let Some((_, sign @ None)) = open.last_mut() {
                    *sign = Some(out.len());
                }
            }
            ("]" | "}", _) if !open.is_empty() => {
                let (start, sign) = open.pop().unwrap_or_default();
                let is_brace = piece.text == "}";
                let pair = match sign.map(|at| (at, out[at].tag)) {
                    None if !is_brace && out.len() > start + 1 => {
                        [(Tag::Open, "("), (Tag::Close, ")")]
                    }
                    Some((at, Tag::Slash | Tag::Equals)) => {
                        if cuts.is_reversed && out[at].text == "/" && out.len() == at + 2 {
                            out[start + 1..].rotate_right(2);
                            out.swap(start + 1, start + 2);
                        }
                        let [opening, closing] =
                            if is_brace || cuts.is_carried_out { ["{", "}"] } else { ["[", "]"] };
                        [(Tag::OpenCut, opening), (Tag::CloseCut, closing)]
                    }
                    _ => {
                        out.push(piece.clone());
                        continue;
                    }
                };
                let [opening, closing] = pair.map(|(tag, text)| Piece::new(tag, text));
                out[start] = opening;
                out.push(closing);
                continue;
            }
            _ => {}
        }
        in_binders = piece.tag.is_in_binders(in_binders);
        out.push(piece.clone());
    }
    out
}

/// `pieces` as a text, spaced as lambdar prints.
pub(super) fn text_of(pieces: &[Piece]) -> String {
    let (mut text, mut last, mut in_binders) = (String::new(), Tag::Open, false);
    for piece in pieces {
        let (tag, spelling) = match piece.tag {
            Tag::Lambda => (Tag::Lambda, "λ"),
            Tag::Arrow | Tag::Apply if in_binders => (Tag::Dot, "."),
            Tag::Apply => continue,
            Tag::Slash => (Tag::Slash, "/"),
            Tag::DoubleSlash => (Tag::DoubleSlash, "//"),
            tag => (tag, piece.text.as_str()),
        };
        let ends_operand = matches!(
            last,
            Tag::Word
                | Tag::Close
                | Tag::CloseCut
                | Tag::Let
                | Tag::In
                | Tag::Comma
                | Tag::Semicolon
        );
        let starts_operand =
            matches!(tag, Tag::Word | Tag::Open | Tag::OpenList | Tag::Lambda | Tag::Let | Tag::In);
        if ends_operand && starts_operand {
            text.push(' ');
        }
        text += spelling;
        (last, in_binders) = (tag, tag.is_in_binders(in_binders));
    }
    text
}

/// A reader of one term at a time, with no names defined.
pub(super) fn bare_reader(names: Names) -> Reader {
    let mut reader = Reader::new(names, Definitions::default());
    reader.author = None;
    reader
}

/// The names that are free in `pieces`, or else why those are no term.
pub(super) fn free_names(pieces: &[Piece]) -> Result<Vec<Name>, String> {
    // A distributor must hold a λ, which here may still be a name.
    let term =
        bare_reader(Names::Words).term("", &format!("({})", text_of(pieces).replace("//", "/")));
    let mut open = 0isize;
    let closes_early = pieces.iter().any(|piece| {
        open += isize::from(piece.tag == Tag::Open) - isize::from(piece.tag == Tag::Close);
        open < 0
    });
    match term {
        _ if closes_early => Err("it has a `)` that closes nothing".into()),
        _ if open > 0 => Err("it has a `(` that is never closed".into()),
        Ok(term) => Ok(Flat::of(&term).free_names()),
        Err(error) => Err(format!("it is no term: {}", error.message())),
    }
}
