//! Arguments, files, git, threads and exit codes.

/// Runs the command.
pub fn run() -> std::process::ExitCode {
    std::process::ExitCode::from(2)
}
