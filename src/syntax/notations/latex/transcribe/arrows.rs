//! Transcribing an arrow or an `=`, with what stands over and under it.

use super::{Pending, Transcriber};
use crate::syntax::diagnostic::Fault;
use crate::syntax::notations::latex::markup::{above_an_arrow, label_text, split_script};

impl Transcriber<'_> {
    /// The markup of the subscript and of the superscript that follow.
    pub(super) fn scripts(&mut self) -> Result<[String; 2], Fault> {
        let mut scripts = [String::new(), String::new()];
        self.go_to_script();
        while let Some(side) = ["_", "^"].iter().position(|mark| self.eat(mark)) {
            if side == 1 && !scripts[side].is_empty() {
                return Err(Fault::new(self.at - 1..self.at, "this is a second superscript"));
            }
            scripts[side] += self.argument()?;
            self.go_to_script();
        }
        Ok(scripts)
    }

    /// An arrow: after the variables of a λ, or of a reduction sequence. A `plain` one is followed
    /// by its label as in any other text. A command may have set markup `under` and `over` it.
    /// Its shape may give it the mark `many`, which is `*`, or in a document `⇒` for a double arrow.
    pub(super) fn arrow(
        &mut self,
        [under, over]: [&str; 2],
        many: &str,
        start: usize,
        plain: bool,
    ) -> Result<(), Fault> {
        if self.in_binders {
            self.emit(".", start);
            return Ok(());
        }
        let [below, above] = self.scripts()?;
        // What stands over the arrow is a superscript like any other, unless it has one, as `\beta^*` does.
        let (label, above) = match (split_script(over, '^'), split_script(&above, '^')) {
            ((single, ""), ("", "")) | (("", ""), (single, "")) => ("", single),
            (both, ("", "")) | (("", ""), both) => both,
            ((label, ""), (above, "")) => (label, above),
            _ => return Err(Fault::new(start..self.at, "this arrow has two superscripts")),
        };
        let label = self.as_label([under, label, &below].map(label_text).concat());
        let (shaft, many) = if many == "⇒" { (many, "") } else { ("->", many) };
        let attached = label + &above_an_arrow(above, many);
        self.separate(Pending::Space);
        self.emit(&format!("{shaft}{attached}"), start);
        if !(plain && attached.is_empty()) {
            self.separate(Pending::Space);
        }
        Ok(())
    }

    /// `label`, in a document without the signs that would be taken for the start of the term.
    fn as_label(&self, mut label: String) -> String {
        if self.in_document {
            label.retain(|c| c.is_alphanumeric() && c != 'λ' || "-*+".contains(c));
        }
        label
    }

    /// An `=`, with the markup that is `over` it. Only a document keeps that, and its `spelling`.
    pub(super) fn equals(&mut self, spelling: &str, over: &str, start: usize) -> Result<(), Fault> {
        let [under, above] = self.scripts()?;
        let text = if self.in_document {
            let label = self
                .as_label([over, &under, &above].map(label_text).concat())
                .replace(['-', '*', '+'], "");
            if label.is_empty() { spelling.into() } else { format!("=_{label}") }
        } else {
            let label = label_text(&under);
            self.separate(if label.is_empty() { Pending::Nothing } else { Pending::Row });
            format!("={label}")
        };
        self.emit(&text, start);
        self.separate(Pending::Space);
        Ok(())
    }
}
