//! Text that is a good term here, but means something else in other notations. It gets a note.

use crate::syntax::numerals::is_numeral;
use crate::syntax::resolve::Resolved;
use crate::syntax::token::{Gap, Tag, Token};
use crate::syntax::tree::{Head, Item};
use crate::text::quoted;

/// The note on `item`, if it looks like another notation.
pub(in crate::syntax) fn suspicion(
    text: &str,
    tokens: &[Token],
    item: &Item,
    resolved: &Resolved,
) -> Option<String> {
    let own = &tokens[item.tokens.clone()];
    let shown =
        |part: &[Token]| quoted(&text[part[0].start as usize..part[part.len() - 1].end as usize]);
    let follows_semicolon = item.tokens.start > 0
        && tokens[item.tokens.start - 1].tag == Tag::Semicolon
        && own[0].gap <= Gap::Space;
    if follows_semicolon && matches!(item.head, Head::Nothing) && is_prose(own, resolved) {
        return Some(format!(
            "read {} as a term, since `;` only separates; a comment starts with `--`",
            shown(own)
        ));
    }
    if let [open, number, close, next, ..] = own
        && (open.tag, close.tag, next.gap) == (Tag::Open, Tag::Close, Gap::Space)
        && open.gap >= Gap::IndentedLine
        && (is_numeral(&text[number.span()])
            || resolved.free.first().is_some_and(|free| free.1 as usize == item.tokens.start + 1)
                && number.span().len() == 1)
    {
        return Some(format!(
            "read {} as a term; if it numbers the line, leave it out",
            shown(&own[..3])
        ));
    }
    if let [first, _, ..] = own
        && ["load", "open", "use", "using", "from"].contains(&&text[first.span()])
        && is_prose(own, resolved)
        && resolved.free.first().is_some_and(|free| free.1 as usize == item.tokens.start)
    {
        return Some(format!(
            "read {} as a term; `--load FILE` brings in the definitions of a file",
            shown(own)
        ));
    }
    de_bruijn_brackets(text, own).map(|list| {
        format!("read {} as a list of numerals; de Bruijn brackets are not read, so write `[[1]]` as `λx.λy.x`", shown(list))
    })
}

/// Whether `tokens` are only words, most of them free variables, and one of those a long one.
fn is_prose(tokens: &[Token], resolved: &Resolved) -> bool {
    tokens.iter().all(|token| token.tag == Tag::Word)
        && 2 * resolved.free.len() > tokens.len()
        && tokens.iter().any(|token| token.span().len() > 2)
}

/// The first outermost `[ … ]` among `tokens` that would be a closed term if each `[` were a λ.
fn de_bruijn_brackets<'t>(text: &str, tokens: &'t [Token]) -> Option<&'t [Token]> {
    let (mut start, mut depth, mut indices, mut fits) = (0, 0usize, 0, false);
    for (at, token) in tokens.iter().enumerate() {
        match token.tag {
            Tag::OpenList | Tag::OpenCut if depth == 0 => {
                (start, depth, indices, fits) = (at, 1, 0, token.tag == Tag::OpenList)
            }
            _ if depth == 0 => {}
            Tag::OpenList | Tag::OpenCut => depth += 1,
            Tag::CloseCut => {
                depth -= 1;
                // Beside other things, a list of one numeral is just that.
                let is_plain_list = at - start == 2 && tokens.len() > 3;
                if depth == 0 && fits && indices > 0 && !is_plain_list {
                    return Some(&tokens[start..=at]);
                }
            }
            Tag::Word => {
                indices += 1;
                fits &= text[token.span()].parse().is_ok_and(|index: usize| index <= depth)
            }
            Tag::Open | Tag::Close => {}
            _ => fits = false,
        }
    }
    None
}
