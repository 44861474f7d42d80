//! The `pertc` command.

fn main() -> std::process::ExitCode {
    pertc::cli::main()
}
