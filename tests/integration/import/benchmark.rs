//! PSPLIB and Patterson files.

use super::{import, import_changed, then};
use crate::command::digits;

#[test]
fn modes_become_options_and_nonrenewable_resources_budgets() {
    let run = import("modes.mm", &[]).remarks("the finish matches the source's MPM-Time of 7");
    insta::assert_snapshot!(run.stdout);
    let solution = then(run, &["solve"]);
    assert_eq!(digits(&solution["allocation"]), "12111");
    assert_eq!(solution["objective"], 1);
}

#[test]
fn a_finish_that_differs_is_reported() {
    let run = import_changed("modes.mm", "0        7", "0        8", &[]).exits(0);
    let warning = "the model ends at 7, 1 earlier than the source's MPM-Time of 8";
    run.remarks(warning).prints(warning);
}

#[test]
fn patterson_rows_may_run_over_lines() {
    let run = import("jobs.rcp", &[])
        .exits(0)
        .remarks("renewable resources are left out");
    run.prints("milestone a5 after a3, a4\n")
        .prints("\n# due 7 #");
    import("jobs.rcp", &["--spread=90%,100%,140%"]).prints("\ndue 7 #");
}

#[test]
fn faults_point_at_their_line() {
    for (name, old, new, message) in [
        (
            "jobs.rcp",
            "4 2 1 5",
            "4 2 1 2",
            "line 8: the links form a cycle: `a2` follows `a4`",
        ),
        (
            "jobs.rcp",
            "4 2 1 5",
            "4 2 1 6",
            "line 8: job 4 has the successor 6, but there is no such job",
        ),
        (
            "jobs.rcp",
            "0 0 0\n",
            "0 0",
            "line 9: expected the number of successors after this",
        ),
        (
            "jobs.rcp",
            "5 1",
            "5000000 1",
            "line 1: an import may have 100,000 tasks",
        ),
        (
            "modes.mm",
            "         2     5       1    2    1\n",
            "",
            "line 26: expected mode 2, not 3",
        ),
        (
            "modes.mm",
            "3    9    6",
            "3    1    6",
            "the model would not pass `check`",
        ),
    ] {
        import_changed(name, old, new, &[])
            .exits(1)
            .remarks(message);
    }
}
