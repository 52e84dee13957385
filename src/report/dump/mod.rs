//! Reports of `dump`.

use std::io;

use serde::Serialize;

use crate::board::{Board, Unit};

/// The board as stable text, with lengths in `unit`.
pub(crate) fn text(out: &mut dyn io::Write, board: &Board, unit: Unit) -> io::Result<()> {
    for part in &board.components {
        writeln!(out, "{} {unit}", super::escape::terminal(&part.refdes))?;
    }
    Ok(())
}

/// The board as one JSON document. Lengths are in nanometres; `unit` is only recorded.
pub(crate) fn json(out: &mut dyn io::Write, board: &Board, unit: Unit) -> io::Result<()> {
    let mut document = serde_json::to_value(board)?;
    document["schema"] = super::SCHEMA.into();
    document["unit"] = serde_json::to_value(unit)?;
    let pins = board.pins_by_net();
    for (net, entry) in board.nets.iter().zip(document["nets"].as_array_mut().into_iter().flatten()) {
        entry["pins"] = serde_json::to_value(pins.get(&*net.name).map_or(&[][..], Vec::as_slice))?;
    }
    serde_json::to_writer(&mut *out, &document)?;
    writeln!(out)
}
