//! `brdcheck git-diff`: every board that changed between two revisions, in one report.

use std::path::Path;

use super::projects;
use super::range::Range;
use crate::cli::args::{GitDiffArgs, Global};
use crate::cli::config::Config;
use crate::cli::diff::many::Destination;
use crate::cli::diff::{Pair, Settings};
use crate::cli::paths::Excludes;
use crate::cli::{Exit, Result};
use crate::support::arrange::Arrange;

pub(in crate::cli) fn run(args: &GitDiffArgs, global: &Global) -> Result<Exit> {
    let config = Config::load(global)?;
    let settings = Settings::new(&args.flags, &config, args.output.as_deref());
    settings.check_gate()?;
    let destination = Destination::new(args.output.as_deref(), &args.flags, &settings, global)?;
    let range = Range::new(&args.old, args.new.as_deref())?;
    args.paths.iter().try_for_each(|path| range.check_path(path))?;
    let excludes = Excludes::new(&config.folder, &config.exclude)?;

    let is_wanted = |path: &Path, is_folder| !excludes.contain(&range.root().join(path), is_folder);
    let mut changed = range.changed_files(&args.paths)?;
    changed.files.extend(projects::boards_of_changed(&range, &args.paths, &args.flags.changes.project)?);
    changed.files.arrange_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
    changed.files.retain(|file| file.is_board() && is_wanted(&file.path, false));
    changed.unseen.retain(|(path, _)| is_wanted(path, true));

    let mut pairs = Vec::new();
    for (path, why) in &changed.unseen {
        why.print();
        let ends = range.ends(path);
        pairs.push(Pair::not_compared(&path.to_string_lossy(), [Some(&ends[0]), Some(&ends[1])], why));
    }
    destination.report(changed.files, pairs, &settings)
}
