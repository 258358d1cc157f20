//! What a document leaves open: whether its words are letters, and what its square brackets mean.

use super::chain::{Joint, Part, Piece};
use super::names::{NameTable, letter_of};
use super::spelling::{Cuts, bare_reader};
use crate::syntax::Names;
use crate::syntax::numerals::is_numeral;
use crate::syntax::token::Tag;

/// Whether the words of `parts` are letters: the likelier answer, and then the other if that is possible too.
pub(super) fn letter_choices(table: &NameTable, names: Names, parts: &[Part]) -> Vec<bool> {
    let is_open =
        |piece: &Piece| piece.tag == Tag::Word && !piece.is_whole && !table.is_known(&piece.text);
    let has_words = |piece: &Piece| {
        is_open(piece) && letter_of(&piece.text).is_none() && !is_numeral(&piece.text)
    };
    if names != Names::Auto || !parts.iter().flat_map(|part| &part.pieces).any(has_words) {
        return vec![names != Names::Words];
    }
    // The reader of plain text weighs the evidence. A name that is settled must not count there.
    let spelled = |piece: &Piece| {
        let text = match piece.tag {
            Tag::Word if !is_open(piece) => "\u{200b}_\u{200b}",
            Tag::Lambda => "λ",
            _ => &piece.text,
        };
        format!("{}\u{200b}{text}", if piece.is_tight { "" } else { " " })
    };
    let line = |part: &Part| format!("({})\n", part.pieces.iter().map(spelled).collect::<String>());
    match bare_reader(Names::Auto).read("", &parts.iter().map(line).collect::<String>()) {
        Ok(text) if text.leans_to_letters || text.terms.iter().any(|written| written.letters) => {
            vec![true]
        }
        Ok(text) if text.has_a_word || !parts[0].home.setting.is_math() => vec![false, true],
        _ => vec![true, false],
    }
}

/// What the brackets of cuts may be in `parts`, the likeliest first.
pub(super) fn cut_choices(parts: &[Part]) -> Vec<Cuts> {
    let signs = || {
        parts
            .iter()
            .flat_map(|part| &part.pieces)
            .filter(|own| matches!(own.tag, Tag::Slash | Tag::Equals))
    };
    let arrows = || {
        parts.iter().filter_map(|part| {
            if let Some(Joint::Step(arrow)) = &part.joint { Some(arrow) } else { None }
        })
    };
    let is_beta = arrows().any(|arrow| arrow.contains('β') || arrow.contains("beta"));
    let is_labelled = arrows().any(|arrow| arrow.contains(char::is_alphabetic));
    let has_slash = signs().any(|sign| sign.text == "/");
    let cuts = |is_reversed, is_carried_out| Cuts { is_reversed, is_carried_out };
    let all = match (is_beta, is_labelled) {
        _ if signs().next().is_none() => vec![cuts(false, false)],
        (true, _) => {
            vec![cuts(false, true), cuts(true, true), cuts(false, false), cuts(true, false)]
        }
        (false, false) if !has_slash => vec![cuts(false, true), cuts(false, false)],
        (false, false) => vec![cuts(false, false), cuts(true, true), cuts(true, false)],
        (false, true) => vec![cuts(false, false), cuts(true, false)],
    };
    all.into_iter().filter(|own| has_slash || !own.is_reversed).collect()
}
