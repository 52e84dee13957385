//! The `brdcheck` command.

fn main() -> std::process::ExitCode {
    brdcheck::cli::run()
}
