//! What brdcheck says about itself: `explain`, `completions` and `man`.

use std::fs;
use std::path::Path;

use clap::CommandFactory;

use super::args::{Cli, ExplainArgs};
use super::output::Output;
use super::{Error, Exit, Result};
use crate::report::verify::codes;

pub(super) fn explain(args: &ExplainArgs) -> Result<Exit> {
    Output::STDOUT.write(|out| match args.code {
        Some(code) => codes::explain(out, code),
        None if args.markdown => codes::page(out),
        None => codes::list(out),
    })?;
    Ok(Exit::Passed)
}

pub(super) fn completions(shell: clap_complete::Shell) -> Result<Exit> {
    // Not straight to the output: the generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "brdcheck", &mut script);
    Output::STDOUT.write(|out| out.write_all(&script))?;
    Ok(Exit::Passed)
}

pub(super) fn man(folder: Option<&Path>) -> Result<Exit> {
    let command = Cli::command().disable_help_subcommand(true);
    match folder {
        Some(folder) => fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(command, folder))
            .map_err(|error| Error::about(folder.display(), error))?,
        None => Output::STDOUT.write(|out| clap_mangen::Man::new(command).render(out))?,
    }
    Ok(Exit::Passed)
}
