//! Compares a board with the tables of what it should hold.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use brdcheck::{Board, Side};

pub fn text_of(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()
}

/// Each line after the first, cut at tabs.
pub fn table(path: &Path) -> Vec<Vec<String>> {
    text_of(path).lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// Net, designator and pin.
pub fn connections(board: &Board) -> BTreeSet<Vec<String>> {
    let nets = board.pins_by_net().into_iter();
    nets.flat_map(|(net, pins)| pins.into_iter().map(move |pin| [net, pin.refdes, pin.pin].map(str::to_owned).into()))
        .collect()
}

/// Takes the part of this description out of `parts`.
pub fn take_part(parts: &mut Vec<&brdcheck::Component>, names: [&str; 2], place: [f64; 3], side: Side, slack_nm: f64) {
    let index = parts.iter().position(|part| {
        part.placement.is_some_and(|at| {
            let near = |nm: i64, expected: f64| (nm as f64 - expected).abs() <= slack_nm;
            [&*part.refdes, &*part.footprint] == names
                && near(at.position.x.nm(), place[0])
                && near(at.position.y.nm(), place[1])
                && (at.rotation.degrees(), at.side) == (place[2].rem_euclid(360.0), side)
        })
    });
    parts.swap_remove(index.unwrap_or_else(|| panic!("no {names:?} at {place:?} on {side:?}")));
}
