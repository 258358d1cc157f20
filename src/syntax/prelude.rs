//! The prelude: the definitions that are in scope unless the user says otherwise.

use std::str::FromStr;
use std::sync::LazyLock;

use super::reader::Author;
use super::{Definitions, Names, Reader, SyntaxError};
use crate::term::Term;

static PRELUDE: LazyLock<Definitions> = LazyLock::new(|| {
    let mut reader = Reader::exact(Definitions::default());
    reader.author = Some(Author::Prelude);
    reader.read("the prelude", include_str!("prelude.lam")).expect("the prelude is well formed");
    reader.definitions
});

impl Definitions {
    /// No definitions of the user's own, with or without the prelude.
    pub fn new(prelude: bool) -> Definitions {
        Definitions::over(prelude.then(|| &*PRELUDE))
    }
}

impl FromStr for Term {
    type Err = SyntaxError;

    /// Reads one term, with the prelude and any definitions before it in scope.
    fn from_str(text: &str) -> Result<Term, SyntaxError> {
        let mut reader = Reader::new(Names::Auto, Definitions::new(true));
        reader.author = None;
        reader.term("<text>", text)
    }
}
