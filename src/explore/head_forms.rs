//! Telling two pure terms apart with no normal form, by their head normal forms.
//!
//! A head normal form `λx1…xn.y t1 … tm` keeps its λs, its head and its number of arguments under
//! every β-step. So two that differ there, or in the same way inside an argument, have no common reduct.

use crate::machine::Control;
use crate::term::{Name, Node, Term, deep};

/// The nodes that may be made on the way to one head normal form, and to all of them.
const WORK_FOR_ONE: u64 = 200_000;
const WORK_FOR_ALL: u64 = 3_000_000;

/// No step is taken whose result could have more nodes than this.
const LARGEST_REDUCT: u64 = 1_000_000;

/// `λx1…xn.head t1 … tm`.
struct HeadForm {
    lambdas: Vec<Name>,
    head: Term,
    arguments: Vec<Term>,
}

impl HeadForm {
    /// The same function with further λs of these `names`, whose variables become its last arguments.
    fn expanded(self, names: &[Name]) -> HeadForm {
        let count = names.len() as u32;
        let old = self.arguments.iter().map(|argument| argument.shifted(count));
        HeadForm {
            lambdas: [&self.lambdas, names].concat(),
            head: self.head.shifted(count),
            arguments: old.chain((0..count).rev().map(Term::bound)).collect(),
        }
    }

    fn term(self) -> Term {
        let body = self.arguments.into_iter().fold(self.head, Term::app);
        self.lambdas.into_iter().rev().fold(body, |body, name| Term::abs(name, body))
    }
}

pub(super) struct Separator<'s> {
    /// Whether η-steps are allowed too, so that only forms with equally many λs can be compared.
    has_eta: bool,
    fuel: u64,
    control: &'s Control,
}

impl<'s> Separator<'s> {
    pub fn new(has_eta: bool, control: &'s Control) -> Separator<'s> {
        Separator { has_eta, fuel: WORK_FOR_ALL, control }
    }

    fn head_form(&mut self, term: &Term) -> Option<HeadForm> {
        let (mut lambdas, mut head, mut pending) = (Vec::new(), term.clone(), Vec::<Term>::new());
        let least = self.fuel.saturating_sub(WORK_FOR_ONE);
        loop {
            let may_go_on = |&fuel: &u64| fuel >= least && !self.control.is_stopped();
            self.fuel = self.fuel.checked_sub(1).filter(may_go_on)?;
            head = match head.node() {
                Node::App(function, argument) => {
                    pending.push(argument.clone());
                    function.clone()
                }
                Node::Abs(name, body) => match pending.pop() {
                    Some(argument) => {
                        if u64::from(body.size()) * u64::from(argument.size()) > LARGEST_REDUCT {
                            return None;
                        }
                        self.fuel = self.fuel.saturating_sub(body.size().into());
                        body.substitute(&argument, 0)
                    }
                    None => {
                        lambdas.push(name);
                        body.clone()
                    }
                },
                Node::Bound(_) | Node::Free(_) | Node::Cut(..) => break,
            };
        }
        pending.reverse();
        Some(HeadForm { lambdas, head, arguments: pending })
    }

    /// Head normal forms of the two `terms` that show that these have no common reduct, if it finds such.
    pub fn separate(&mut self, terms: [&Term; 2]) -> Option<[Term; 2]> {
        if terms[0] == terms[1] {
            return None;
        }
        let (mut left, mut right) = (self.head_form(terms[0])?, self.head_form(terms[1])?);
        if self.has_eta {
            let shared = left.lambdas.len().min(right.lambdas.len());
            let [of_left, of_right] = [&left, &right].map(|form| form.lambdas[shared..].to_vec());
            (left, right) = (left.expanded(&of_right), right.expanded(&of_left));
        }
        let shape = |form: &HeadForm| (form.lambdas.len(), form.head.clone(), form.arguments.len());
        if shape(&left) == shape(&right) {
            let apart = |index: usize| {
                let arguments = [&left.arguments[index], &right.arguments[index]];
                Some((index, deep(|| self.separate(arguments))?))
            };
            let (index, [one, other]) = (0..left.arguments.len()).find_map(apart)?;
            (left.arguments[index], right.arguments[index]) = (one, other);
        }
        Some([left.term(), right.term()])
    }
}
