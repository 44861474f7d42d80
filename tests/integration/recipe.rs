use pertc::Status;

#[test]
fn pump_overhaul() {
    let solution = pertc::solve(include_str!("../../examples/pump-overhaul.pert"))
        .unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(solution.status(), Status::Optimal);
    insta::assert_snapshot!("pump_text", solution);
    insta::assert_json_snapshot!("pump_json", solution);
}
