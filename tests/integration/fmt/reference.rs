//! The models in `../shared`.

use std::fs;

use super::properties::{exported, faithfully_formatted};
use crate::reference::shared;

#[test]
#[ignore = "needs ../shared"]
fn every_model_keeps_its_meaning() {
    let (mut paths, mut count) = (vec![shared("")], 0);
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path).unwrap().map(|it| it.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "pert") {
            let source = fs::read_to_string(&path).unwrap();
            let text = faithfully_formatted(&source);
            assert!(
                text == source || exported(&text) == exported(&source),
                "{}",
                path.display()
            );
            count += 1;
        }
    }
    assert!(count > 0);
}
