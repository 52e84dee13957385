//! Arguments, files, git, threads and exit codes.

mod archive;
mod args;
mod blocks;
mod config;
mod contents;
mod diff;
mod drc;
mod dump;
mod export;
mod git;
mod inputs;
mod manual;
mod output;
mod paths;
mod project;
mod source;
mod verify;
mod view;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use self::args::{Cli, Command};
use crate::report::escape::terminal;

/// How a run ends. Of several, the highest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Passed = 0,
    /// A file is damaged, or a board has changed.
    Failed = 1,
    /// There is no answer.
    Trouble = 2,
}

/// Why a command could not do its job, in the user's terms.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
struct Error {
    message: String,
    help: Option<String>,
}

type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None }
    }

    /// An error that begins with the file or thing that it is about.
    fn about(subject: impl Display, cause: impl Display) -> Self {
        Self::new(format!("{subject}: {cause}"))
    }

    /// Puts the file or thing that this is about in front.
    fn within(self, subject: impl Display) -> Self {
        Self { help: self.help, ..Self::about(subject, self.message) }
    }

    /// The message without that subject, for a report that names it anyway.
    fn cause(&self, subject: impl Display) -> &str {
        self.message.strip_prefix(&format!("{subject}: ")).unwrap_or(&self.message)
    }

    fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    fn print(&self) {
        tell("error", &self.message);
        if let Some(help) = &self.help {
            tell("  help", help);
        }
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn tell(kind: &str, message: &str) {
    let _ = io::stderr().write_all(format!("{kind}: {}\n", terminal(message)).as_bytes());
}

/// Runs the command.
pub fn run() -> ExitCode {
    let Cli { command, global } = Cli::parse_from(paths::with_boards_as_paths(std::env::args_os()));
    let result = match command {
        Command::Verify(args) => verify::run(&args, &global),
        Command::Drc(args) => drc::run(&args, &global),
        Command::Diff(args) => diff::run(&args, &global),
        Command::Dump(args) => dump::run(&args, &global),
        Command::View(args) => view::run(&args, &global),
        Command::Export(args) => export::run(&args, &global),
        Command::Explain(args) => manual::explain(&args),
        Command::GitDiff(args) => git::revisions::run(&args, &global),
        Command::GitLog(args) => git::log::run(&args, &global),
        Command::GitSetup => git::setup::run(),
        Command::GitDriver(args) => git::driver::run(&args, &global),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man { output } => manual::man(output.as_deref()),
    };
    let exit = result.unwrap_or_else(|error| {
        error.print();
        Exit::Trouble
    });
    ExitCode::from(exit as u8)
}
