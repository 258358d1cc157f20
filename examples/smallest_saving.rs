//! What is the smallest closed term on which full laziness saves a step?
//!
//! Runs `flneed` and `need` on every closed pure term up to a size, and compares their dB counts. The
//! size counts variables, λs and applications, and a term "terminates" if it does so in 200 steps. The
//! first saving is at size 13; the default size takes a few seconds.
//!
//! ```text
//! cargo run --release --no-default-features --example smallest_saving [MAX_SIZE]
//! ```

use std::error::Error;

use lambdar::{Rule, Status, Strategy, Term, Var};

const DEFAULT_SIZE: usize = 15;
/// A run that is longer is taken to have no end.
const MAX_STEPS: u64 = 200;

/// Calls `visit` with each pure term of `size` nodes over the first `depth` of `names`.
fn each_term(size: usize, depth: usize, names: &[Var], visit: &mut dyn FnMut(&Term)) {
    if size == 1 {
        return names[..depth].iter().for_each(|&x| visit(&Term::variable(x)));
    }
    each_term(size - 1, depth + 1, names, &mut |body| visit(&Term::lambda(names[depth], body)));
    for left in 1..size - 1 {
        each_term(left, depth, names, &mut |function| {
            each_term(size - 1 - left, depth, names, &mut |argument| {
                visit(&Term::application(function, argument))
            })
        });
    }
}

/// Calls `visit` with each closed term of `size` nodes but the abstractions, which take no step.
fn each_application(size: usize, names: &[Var], visit: &mut dyn FnMut(&Term)) {
    for left in 1..size - 1 {
        let mut arguments = Vec::new();
        each_term(size - 1 - left, 0, names, &mut |argument| arguments.push(argument.clone()));
        each_term(left, 0, names, &mut |function| {
            arguments.iter().for_each(|argument| visit(&Term::application(function, argument)))
        });
    }
}

fn db_steps(term: &Term, strategy: Strategy) -> Option<u64> {
    let outcome = term.run(strategy, MAX_STEPS);
    (outcome.status() == Status::Normal).then(|| outcome.count(Rule::DB))
}

fn main() -> Result<(), Box<dyn Error>> {
    let max_size = std::env::args().nth(1).map_or(Ok(DEFAULT_SIZE), |size| size.parse())?;
    let names: Vec<Var> =
        (0..max_size).map(|n| Var::new(&format!("x{n}"))).collect::<Result<_, _>>()?;
    let mut smallest = None;
    println!("size  applications  terminating  flneed saves");
    for size in 5..=max_size {
        let (mut all, mut terminating, mut saving) = (0, 0, 0);
        each_application(size, &names, &mut |term| {
            all += 1;
            let Some(need) = db_steps(term, Strategy::Need) else { return };
            terminating += 1;
            if let Some(flneed) = db_steps(term, Strategy::Flneed).filter(|&flneed| flneed < need) {
                saving += 1;
                smallest.get_or_insert((term.clone(), flneed, need));
            }
        });
        println!("{size:>4}  {all:>12}  {terminating:>11}  {saving:>12}");
    }
    match smallest {
        Some((term, flneed, need)) => {
            println!("smallest: {term}, with {flneed} dB steps against {need}")
        }
        None => println!("flneed saves nothing up to size {max_size}"),
    }
    Ok(())
}
