//! Lists a board's parts and nets.
//!
//! `cargo run --example read_board -- board.brd`

use std::error::Error;
use std::{env, fs};

use brdcheck::ReadOptions;

fn main() -> Result<(), Box<dyn Error>> {
    let path = env::args_os().nth(1).ok_or("usage: read_board BOARD")?;
    let board = brdcheck::read(&fs::read(path)?, &ReadOptions::default())?;
    for part in &board.components {
        let place = part.placement.as_ref().map_or("not placed".to_owned(), |at| format!("{:?} side", at.side));
        println!("{} ({}), {place}", part.refdes.escape_debug(), part.footprint.escape_debug());
    }
    for (net, pins) in board.pins_by_net() {
        println!("net {} has {} pins", net.escape_debug(), pins.len());
    }
    Ok(())
}
