//! Lists the pins that are on another net than before.
//!
//! `cargo run --example diff_boards -- old.brd new.brd`

use std::error::Error;
use std::{env, fs};

use brdcheck::{Category, DiffOptions, ReadOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = env::args_os().skip(1);
    let mut next_board = || -> Result<_, Box<dyn Error>> {
        let bytes = fs::read(paths.next().ok_or("usage: diff_boards OLD NEW")?)?;
        Ok(brdcheck::read(&bytes, &ReadOptions::default())?)
    };
    let (old, new) = (next_board()?, next_board()?);

    let mut options = DiffOptions::default();
    options.tolerance = "0.01mm".parse()?;
    let diff = brdcheck::diff(&old, &new, &options);

    println!("{} changes", diff.changes.len());
    for change in diff.changes.iter().filter(|change| change.category == Category::Connection) {
        let [old, new] = [&change.old, &change.new].map(|net| net.as_deref().unwrap_or("no net").escape_debug());
        println!("{}: {old} -> {new}", change.subject.escape_debug());
    }
    Ok(())
}
