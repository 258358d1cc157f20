//! Transcribing an arrow or an `=`, with what stands over and under it.

use super::{Pending, Transcriber};
use crate::syntax::diagnostic::Fault;
use crate::syntax::notations::latex::markup::{above_an_arrow, label_text, split_script};

impl Transcriber<'_> {
    /// The markup of the subscript and of the superscript that follow.
    pub(super) fn scripts(&mut self) -> Result<[String; 2], Fault> {
        let mut scripts = [String::new(), String::new()];
        while let Some(side) = ["_", "^"].iter().position(|mark| self.eat(mark)) {
            if side == 1 && !scripts[side].is_empty() {
                return Err(Fault::new(self.at - 1..self.at, "this is a second superscript"));
            }
            scripts[side] += self.argument()?;
        }
        Ok(scripts)
    }

    /// An arrow: after the variables of a λ, or of a reduction sequence. A `plain` one is followed
    /// by its label as in any other text. A command may have set markup `under` and `over` it.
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
        let label = [under, label, &below].map(label_text).concat();
        let attached = label + &above_an_arrow(above, many);
        self.separate(Pending::Space);
        self.emit(&format!("->{attached}"), start);
        if !(plain && attached.is_empty()) {
            self.separate(Pending::Space);
        }
        Ok(())
    }

    pub(super) fn equals(&mut self, start: usize) -> Result<(), Fault> {
        let label = label_text(&self.scripts()?[0]);
        self.separate(if label.is_empty() { Pending::Nothing } else { Pending::Row });
        self.emit(&format!("={label}"), start);
        self.separate(Pending::Space);
        Ok(())
    }
}
