//! Compiles the parser for the tests.

fn main() {
    println!("cargo::rerun-if-changed=../src/parser.c");
    // The generator has to build when there is no parser.
    if std::env::var_os("CARGO_FEATURE_GENERATE").is_none() {
        cc::Build::new().file("../src/parser.c").compile("parser");
    }
}
