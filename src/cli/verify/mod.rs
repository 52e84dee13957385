//! `brdcheck verify`.

mod policy;
mod pool;
mod walk;

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::Path;

use self::policy::Policy;
use self::walk::{Found, Target, Walk};
use super::args::{Global, VerifyArgs};
use super::config::Config;
use super::output::{self, Output};
use super::paths::{self, BOARD_EXTENSIONS};
use super::{Error, Exit, Result};
use crate::finding::catalogue::file::UNREADABLE;
use crate::finding::{Finding, Status, Verdict};
use crate::report::verify::{self as report, FileReport, Format};

pub(super) fn run(args: VerifyArgs, global: &Global) -> Result<Exit> {
    let config = Config::load(global)?;
    let policy = Policy::new(&args, &config);
    let targets = Walk::new(&args, &config)?.targets(&args.paths);
    let output = Output::new(args.output.as_deref(), global.color, targets.iter().map(|target| &*target.path))?;
    let format = output::format(args.format, args.output.as_deref()).unwrap_or(Format::Human);

    let progress = targets.len() > 1 && !args.quiet && io::stderr().is_terminal();
    let files = pool::map(&targets, args.jobs, progress, |target| {
        let mut file = check(target, &policy, args.skip_others);
        if matches!(format, Format::Sarif | Format::Github | Format::Junit) && !paths::is_dash(&target.path) {
            file.repository_path = paths::in_repository(&target.path);
        }
        file
    });
    let options = report::Options { color: output.color, quiet: args.quiet };
    output.write(|out| report::write(out, format, &files, options))?;

    match files.iter().filter(|file| !file.skipped).map(|file| exit_for(file.status)).max() {
        Some(exit) => Ok(exit),
        // A board that is skipped for damage that the user allows is still a board.
        None if args.skip_others || files.iter().any(|file| file.status == Status::Damaged) => Ok(Exit::Passed),
        None => Err(Error::new("no board found to check").with_help(format!(
            "Folders are searched for .{}. Hidden, git-ignored (see --no-ignore) and excluded paths are left out.",
            BOARD_EXTENSIONS.join(", .")
        ))),
    }
}

fn exit_for(status: Status) -> Exit {
    match status {
        Status::Ok => Exit::Passed,
        Status::Damaged => Exit::Failed,
        Status::Unsupported | Status::Unreadable => Exit::Trouble,
    }
}

fn check(target: &Target, policy: &Policy, skip_others: bool) -> FileReport {
    let unreadable = |why: &str| Verdict::of(Finding::new(UNREADABLE, 0, 0, why));
    let verdict = match &target.found {
        Found::Named | Found::InFolder => {
            verify_path(&target.path).unwrap_or_else(|error| unreadable(&format!("cannot read the file: {error}")))
        }
        Found::Special => unreadable("not a regular file"),
        Found::Unreachable(why) => unreadable(why),
    };
    let is_foreign = verdict.errors().next().is_some_and(|cause| cause.code.is_foreign());
    let pass_over = match target.found {
        Found::Named => is_foreign && skip_others,
        Found::InFolder => is_foreign,
        Found::Special => true,
        Found::Unreachable(_) => false,
    };
    policy.judge(FileReport::new(target.path.display().to_string(), verdict), pass_over)
}

fn verify_path(path: &Path) -> io::Result<Verdict> {
    if paths::is_dash(path) {
        return crate::verify(io::stdin().lock());
    }
    let file = File::open(path)?;
    if file.metadata()?.is_file() { crate::verify_seekable(file) } else { crate::verify(file) }
}
