use super::*;

const LIMIT: Memory = Memory(1_000);

#[test]
fn checkpoints_give_way_to_a_machine_the_least_worth_first() {
    let budget = Budget::new(LIMIT);
    let keep = |worth| budget.keep(budget.charge_in_use(Memory(20)), worth, Memory(20));
    let checkpoints = [3, 1, 0, 0, 0, 0].map(keep);
    let kept = || checkpoints.each_ref().map(|checkpoint| checkpoint.map(|_| ()).is_some());
    let mut machine = budget.charge();
    assert_eq!((machine.resize(Memory(680)), kept()), (Ok(()), [true; 6]));
    assert_eq!(
        (machine.resize(Memory(690)), kept()),
        (Ok(()), [true, false, true, true, true, true])
    );
    assert_eq!((machine.resize(Memory(900)), kept()), (Ok(()), [false; 6]));
    assert_eq!(machine.resize(Memory(901)), Err(OutOfMemory));
}

#[test]
fn work_behind_the_screen_gives_up_first_and_a_dropped_charge_frees_its_room() {
    let budget = Budget::new(LIMIT);
    let machine = budget.charge_in_use(Memory(700));
    assert_eq!(budget.for_panes().what_is_left().allowance(), Memory(100));
    assert_eq!(budget.for_panes().charge().resize(Memory(150)), Err(OutOfMemory));
    assert_eq!(budget.charge().resize(Memory(150)), Ok(()));
    drop(machine);
    assert_eq!(budget.what_is_left().allowance(), budget.allowance());
}

#[test]
fn cancelling_is_not_taken_for_running_out_of_memory() {
    let inner = || guarded(|| require(0));
    assert_eq!(guarded_until(|| true, inner), Err(GivenUp::Cancelled));
    assert_eq!(guarded_until(|| false, inner), Ok(Ok(())));
}
