//! Writes `../src` from `../grammar.js`.

use std::path::{Path, PathBuf};

use tree_sitter_generate::{GenerateResult, OptLevel, generate_parser_in_directory};

/// Editors with an older tree-sitter can't load version 15.
const ABI: usize = 14;

fn main() -> GenerateResult<()> {
    generate_parser_in_directory(
        Path::new(env!("CARGO_MANIFEST_DIR")).join(".."),
        None::<PathBuf>,
        None::<PathBuf>,
        ABI,
        None,
        None,
        true,
        OptLevel::default(),
    )
}
