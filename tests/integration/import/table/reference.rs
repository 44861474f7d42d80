//! Public tables, which live in `../shared`.

use std::fs;

use crate::command::{Run, pertc};
use crate::reference::shared;

fn public(name: &str, flags: &[&str]) -> Run {
    let path = shared(&format!("imports/tables/{name}"));
    pertc(&[&["import", path.to_str().unwrap()], flags].concat())
}

#[test]
#[ignore = "needs ../shared"]
fn each_table_has_its_tasks_links_and_finish() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.pert");
    for (name, flags, tasks, links, finish) in [
        ("bicycle.csv", &[][..], 20, 23, "52.6"),
        ("dashed-predecessors.csv", &[], 8, 8, "28"),
        ("predecessors-by-name.csv", &[], 6, 7, "9"),
        ("ragged.csv", &[], 6, 7, "9"),
        ("software.csv", &[], 50, 64, "97.5"),
        ("spanish.csv", &[], 27, 29, "44.02"),
        ("trailing-comma.csv", &[], 17, 32, "70"),
        ("theatre-crash.csv", &["--column=ignore=J"], 24, 37, "109"),
        ("title-and-links.xlsx", &["--sheet=1"], 11, 15, "70"),
        ("title-and-links.xlsx", &["--sheet=2"], 23, 36, "68"),
    ] {
        let flags = [flags, &["-o", out.to_str().unwrap()]].concat();
        public(name, &flags).remarks(&format!("Wrote {tasks} tasks and {links} links"));
        let model = fs::read_to_string(&out).unwrap();
        assert!(model.contains(&format!("due {finish} #")), "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn untidy_tables_are_told_the_cause() {
    public("theatre-crash.csv", &[])
        .exits(1)
        .remarks("cell J7: `?` is not a cost");
    public("title-and-links.xlsx", &[])
        .exits(2)
        .remarks("`--sheet NAME`");
}

#[test]
#[ignore = "needs ../shared"]
fn wide_options_are_those_of_the_corpus() {
    let activities = |model: &str| {
        let statements = model.lines().skip_while(|it| !it.starts_with("activity"));
        let text: String = statements.filter(|it| !it.starts_with('#')).collect();
        text.replace(" a", " ").replace('_', "")
    };
    let corpus = fs::read_to_string(shared("corpus/time-cost/c81.pert")).unwrap();
    let imported = public("options-wide.txt", &[]).exits(0).stdout;
    assert_eq!(activities(&imported), activities(&corpus));
    assert_eq!(imported.matches("\n  spend").count(), 81 * 6);
}
