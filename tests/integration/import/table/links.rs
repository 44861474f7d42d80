use super::{gives, table};

/// Three tasks, and a fourth that follows `links`.
fn following(ids: [&str; 3], links: &str) -> String {
    let [a, b, c] = ids;
    format!(
        "ID\tName\tDays\tPredecessors\n{a}\tDig, then fill\t4\n{b}\tPour - part 2\t2\n{c}\tDig\t1\nZ\t\t1\t{links}\n"
    )
}

#[test]
fn lists_have_any_usual_separator() {
    for links in [
        "A,B",
        "a; b;",
        "A B",
        "A-B",
        "A+B",
        "A & B",
        "A and B",
        "['A', 'B']",
        "Dig, then fill, pour - part 2",
        "A, Pour - part 2",
    ] {
        gives(&following(["A", "B", "C"], links), "Z after A, B: 1");
    }
    for links in ["-", "None", "n/a", "0", "Start"] {
        gives(&following(["A", "B", "C"], links), "Z: 1");
    }
    gives(
        &following(["0", "01", "A-1"], "0, 1.0, A-1"),
        "Z after 0, 01, `A-1`: 1",
    );
}

#[test]
fn links_have_types_and_lags() {
    for (links, clause) in [
        ("3FS+2d", "after 3 + 2"),
        ("A SS-1 wk", "after start(A) - 5"),
        ("3FS+50%", "after 3 + 2"),
        ("3FF,4SF+4h", "finish after 3, start(4) + 0.5"),
        ("3AA+1,5 Tage;4", "after start(3) + 1.5, 4"),
        ("3FS+7ed", "after 3 + 5"),
        ("(SS)A, 3 (FF+1)", "after start(A) finish after 3 + 1"),
        ("A+2", "after A + 2"),
        ("Pour - part 2 SS+1d", "after start(4) + 1"),
    ] {
        gives(
            &following(["3", "4", "A"], links),
            &format!("Z {clause}: 1"),
        );
    }
    gives(
        "ID,Days,Predecessor,Type,Lag\nA,4,,,\nB,2,A,SS,-1\n",
        "B after start(A) - 1: 2",
    );
}

#[test]
fn doubtful_lists_are_refused() {
    for (links, message) in [
        ("3+4", "cell D5: `3+4` may be two tasks, or one with a lag"),
        ("3FS+1,4", "may be part of a lag"),
        ("3-9", "follows `9`"),
        ("A-2", "follows `2`"),
        ("Dig deeper", "follows `Dig deeper`"),
        ("3FS+2 moons", "follows `moons`"),
    ] {
        assert_eq!(
            table(&following(["3", "4", "A"], links), &[])
                .remarks(message)
                .stdout,
            ""
        );
    }
    let twins = "ID,Name,Days,After\n1,Test,1,\n2,Test,2,\n3,Ship,1,Test\n";
    table(twins, &[])
        .exits(1)
        .remarks("the task at row 2 or the one at row 3");
}

#[test]
fn row_numbers_count_in_the_one_way_that_fits() {
    let text =
        |first, second| format!("Task,Days,After\nDig,1,\nPour,2,{first}\nRoof,3,{second}\n");
    gives(&text("1", "2"), "after pour: 3").remarks("1 is the first task");
    gives(&text("2", "3"), "after pour: 3").remarks("1 is the file's first row");
    table(&text("", "2"), &[])
        .exits(2)
        .remarks("`--row-numbers tasks`");
    table(&text("", "2"), &["--row-numbers=file"]).prints("after dig: 3");
}

#[test]
fn links_may_stand_in_other_columns_and_rows() {
    for text in [
        "ID,Days,Successors\nA,1,C\nB,2,C\nC,3,\n",
        "ID,Days,Predecessors,Successors\nA,1,,C\nB,2,,C\nC,3,A,\n",
        "ID,Days,Predecessor 1,Predecessor 2\nA,1,,\nB,2,,\nC,3,A,B\n",
        "ID,Days,Predecessors\nA,1,\nB,2,\nC,3,A,B\n",
        "ID,Days,Predecessors\nA,1,\nB,2,\nC,3,A\nC,3,B\n",
        "#,Activity,Days,Predecessors\n1,A,1,\n2,B,2,\n3,C,3,A B\n",
        "Activity,i,j,Days\nA,1,3,1\nB,2,3,2\nC,3,4,3\n",
    ] {
        gives(text, "activity B: 2\nactivity C after A, B: 3\n");
    }
    gives("Activity,Days\n1-2,4\n2-3,1\n", "`2-3` after `1-2`: 1");
}
