//! A value together with the encodings of its numerals and lists.
//!
//! The released [`Value`] does not tell Church's `2` from Scott's. An answer does, so it is a `Reading`
//! until it is written.

use std::fmt;

use super::Value;
use crate::term::deep;

/// How a numeral or a list is made of λs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    /// It is its own fold. This is the encoding of all that is written in digits and brackets.
    #[default]
    Church,
    /// Each link chooses between two cases.
    Scott,
}

/// One way to read a term.
pub(super) enum Reading {
    /// A value of which only the outermost encoding is known.
    Value(Encoding, Value),
    List(Encoding, Parts),
    Pair(Parts),
}

/// The items of a list, or the halves of a pair. They may be nested to any depth.
pub(super) struct Parts(pub Vec<Reading>);

impl Drop for Parts {
    fn drop(&mut self) {
        while let Some(part) = self.0.pop() {
            if let Reading::List(_, mut parts) | Reading::Pair(mut parts) = part {
                self.0.append(&mut parts.0);
            }
        }
    }
}

/// The kinds of readings that have parts. A term has at most one reading of each.
#[derive(PartialEq, Eq)]
pub(super) enum Container {
    List(Encoding),
    Pair,
}

impl Reading {
    /// The reading that is only `name`.
    pub fn named(name: impl ToString) -> Reading {
        Reading::Value(Encoding::default(), Value::Name(name.to_string()))
    }

    /// The encoding of the outermost numeral or list.
    pub fn encoding(&self) -> Encoding {
        match *self {
            Reading::Value(encoding, _) | Reading::List(encoding, _) => encoding,
            Reading::Pair(_) => Encoding::default(),
        }
    }

    /// What holds the parts, if there are any.
    pub fn container(&self) -> Option<Container> {
        match self {
            Reading::List(..) | Reading::Value(_, Value::List(_)) => {
                Some(Container::List(self.encoding()))
            }
            Reading::Pair(_) | Reading::Value(_, Value::Pair(_)) => Some(Container::Pair),
            Reading::Value(..) => None,
        }
    }

    /// The value, without the encodings.
    pub fn value(&self) -> Value {
        deep(|| match self {
            Reading::Value(_, value) => value.clone(),
            Reading::List(_, items) => Value::List(items.0.iter().map(Reading::value).collect()),
            Reading::Pair(parts) => Value::Pair(Box::new([0, 1].map(|at| parts.0[at].value()))),
        })
    }

    /// Whether this is `value` in some encoding.
    pub fn is(&self, value: &Value) -> bool {
        let are = |parts: &Parts, values: &[Value]| {
            parts.0.len() == values.len()
                && deep(|| parts.0.iter().zip(values).all(|(part, value)| part.is(value)))
        };
        match (self, value) {
            (Reading::List(_, items), Value::List(values)) => are(items, values),
            (Reading::Pair(parts), Value::Pair(values)) => are(parts, &values[..]),
            // A part that has no reading of its own is spelled out, as a name.
            (Reading::Value(_, Value::Name(name)), value) => *name == value.to_string(),
            (Reading::Value(_, own), value) => own == value,
            (Reading::List(..) | Reading::Pair(_), _) => false,
        }
    }

    /// Writes the reading. Inside a list of Scott's, no part is called Scott's again.
    fn write(&self, f: &mut fmt::Formatter<'_>, around: Encoding) -> fmt::Result {
        let within = if around == Encoding::Scott { around } else { self.encoding() };
        if within != around {
            f.write_str("Scott ")?;
        }
        let (open, parts, close) = match self {
            Reading::Value(_, value) => return write!(f, "{value}"),
            Reading::List(_, items) => ("[", items, "]"),
            Reading::Pair(parts) => ("(", parts, ")"),
        };
        f.write_str(open)?;
        for (index, part) in parts.0.iter().enumerate() {
            f.write_str(if index > 0 { ", " } else { "" })?;
            deep(|| part.write(f, within))?;
        }
        f.write_str(close)
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, Encoding::Church)
    }
}
