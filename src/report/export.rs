//! The tables of `export`.

use std::io::{self, Write};

use super::csv::Cell::{Number, Text};
use super::csv::{Style, Table};
use crate::board::{Article, Board, Variant, natural_cmp};
use crate::geometry::Unit;
use crate::support::arrange::Arrange;

pub(crate) fn bom(out: &mut dyn Write, style: Style, board: &Board, variant: Option<&Variant>) -> io::Result<()> {
    let headings = [
        "Designators",
        "Quantity",
        "Value",
        "Footprint",
        "Part number",
        "Manufacturer",
        "Tolerance",
        "Device",
        "Description",
    ];
    let mut table = Table::new(out, style, &headings)?;
    for line in board.bom(variant) {
        let Article { value, footprint, part_number, manufacturer, tolerance, device, description } = &line.article;
        let designators = line.parts.iter().map(|&part| &*board.components[part].refdes).collect::<Vec<_>>().join(", ");
        let fields = [value, footprint, part_number, manufacturer, tolerance, device, description];
        let count = Number(line.parts.len().to_string());
        table.row([Text(&designators), count].into_iter().chain(fields.map(|field| Text(field))))?;
    }
    table.finish()
}

/// How parts are located in a placement table.
#[derive(Clone, Copy)]
pub(crate) struct Locating {
    pub unit: Unit,
    /// By the middle of their pads, and not by their footprint's origin.
    pub by_centre: bool,
}

pub(crate) fn placement(
    out: &mut dyn Write,
    style: Style,
    board: &Board,
    variant: Option<&Variant>,
    Locating { unit, by_centre }: Locating,
) -> io::Result<()> {
    let headings = ["Designator", "X", "Y", "Rotation", "Side", "Value", "Footprint", "Part number", "Unit"];
    let (mut table, unit_name) = (Table::new(out, style, &headings)?, unit.to_string());
    for (index, article) in board.fitted(variant) {
        let part = &board.components[index];
        let Some(placement) = part.placement else { continue };
        let position = if by_centre { placement.to_board(part.centre()) } else { placement.position };
        table.row([
            Text(&part.refdes),
            Number(position.x.number_in(unit)),
            Number(position.y.number_in(unit)),
            Number(placement.rotation.degrees().to_string()),
            Text(placement.side.label()),
            Text(&article.value),
            Text(&article.footprint),
            Text(&article.part_number),
            Text(&unit_name),
        ])?;
    }
    table.finish()
}

/// A row for each pin that is on a net, however many pads it has. With a variant, not those of parts that it leaves off.
pub(crate) fn nets(out: &mut dyn Write, style: Style, board: &Board, variant: Option<&Variant>) -> io::Result<()> {
    let parts = board.components.iter().enumerate();
    let parts = parts.filter(|&(index, part)| variant.is_none_or(|variant| variant.has(index, part)));
    let owned = parts.flat_map(|(_, part)| part.pins.iter().map(|pin| (&*part.refdes, pin)));
    let pins = owned.chain(board.free_pins.iter().map(|pin| ("", pin)));
    let mut rows: Vec<_> = pins.filter_map(|(refdes, pin)| Some([pin.net.as_deref()?, refdes, &pin.number])).collect();
    rows.arrange_by(|a, b| {
        (0..3).fold(std::cmp::Ordering::Equal, |order, at| order.then_with(|| natural_cmp(a[at], b[at])))
    });
    rows.dedup();
    let mut table = Table::new(out, style, &["Net", "Designator", "Pin"])?;
    rows.into_iter().try_for_each(|row| table.row(row.map(Text)))?;
    table.finish()
}
