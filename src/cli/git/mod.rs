//! Everything that runs git.

mod blob;
pub(super) mod driver;
pub(super) mod revisions;
pub(super) mod setup;

use std::ffi::OsStr;
use std::io;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

pub(super) use self::blob::Blob;
use super::{Error, Result};

fn git<S: AsRef<OsStr>>(args: impl IntoIterator<Item = S>) -> Command {
    let mut command = Command::new("git");
    command.args(args).stdin(Stdio::null());
    command
}

/// Runs git to its end, however that is.
fn attempt(command: &mut Command) -> Result<Output> {
    command.output().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::new("git is not installed, or not on the PATH"),
        _ => Error::about("cannot run git", error),
    })
}

/// What git prints, or its complaint as the error.
fn output(command: &mut Command) -> Result<Vec<u8>> {
    succeeded(attempt(command)?)
}

fn succeeded(output: Output) -> Result<Vec<u8>> {
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    let lines: Vec<_> = complaint.lines().map(|line| line.trim().trim_start_matches("fatal: ")).collect();
    Err(Error::about("git", lines.join(" ").trim()))
}

/// The one line that git prints, or `None` if it says no with exit code 1.
fn answer(command: &mut Command) -> Result<Option<String>> {
    let attempt = attempt(command)?;
    if attempt.status.code() == Some(1) {
        return Ok(None);
    }
    Ok(Some(String::from_utf8_lossy(&succeeded(attempt)?).trim_end().to_owned()))
}

/// The root of the working tree that the current folder is in.
fn root() -> Result<PathBuf> {
    Ok(path_from(output(&mut git(["rev-parse", "--show-toplevel"]))?.trim_ascii_end()))
}

/// The name of the object that `name` stands for, if there is one.
fn resolve(name: &str) -> Result<Option<String>> {
    answer(&mut git(["rev-parse", "--verify", "--quiet", "--end-of-options", name]))
}

fn unknown_revision(revision: &str) -> Error {
    Error::new(format!("git knows no revision `{revision}`"))
        .with_help("In a shallow clone, as CI makes by default, fetch the history first: `git fetch --unshallow`.")
}

/// Whether a mode in git's trees is that of a file, and not of a link, a submodule or nothing.
fn is_file(mode: &str) -> bool {
    mode.starts_with("100")
}

/// Git prints paths as the system's bytes, which are UTF-8 on Windows.
fn path_from(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}
