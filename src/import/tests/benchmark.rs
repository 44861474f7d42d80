use super::{spread, survives_damage};

#[test]
fn psplib_survives_damage() {
    let sample = include_bytes!("../../../tests/imports/modes.mm");
    survives_damage(sample, "modes.mm", &spread(), &["2", "5", "*", ":"]);
}

#[test]
fn patterson_survives_damage() {
    let sample = include_bytes!("../../../tests/imports/jobs.rcp");
    survives_damage(sample, "jobs.rcp", &spread(), &["2", "5"]);
}
