//! A file for each category of change, and `crowd`, `footprint`, `pour`, `text` and `via` for larger pieces of them.

mod area;
mod board;
mod component;
mod connection;
mod constraint;
mod crowd;
mod footprint;
mod graphic;
mod net;
mod padstack;
mod placement;
mod pour;
mod routing;
mod stackup;
mod text;
mod via;

use super::Diff;
use super::context::Context;

pub(super) fn compare(context: &Context, diff: &mut Diff) {
    let Diff { changes, notes, .. } = diff;
    connection::compare(context, changes);
    net::compare(context, changes);
    stackup::compare(context, changes);
    board::compare(context, changes);
    component::compare(context, changes);
    footprint::compare(context, changes);
    placement::compare(context, changes);
    routing::compare(context, changes);
    via::compare(context, changes);
    if context.same_tool {
        constraint::compare(context, changes, notes);
        padstack::compare(context, changes);

        area::compare(context, changes);
        pour::compare_order(context, changes);
        notes.extend(pour::unpoured(context));
        graphic::compare(context, changes);
        crowd::merge(changes);
    } else {
        let tools = context.boards.map(|board| &board.source.tool);
        notes.push(format!(
            "The boards come from different tools ({} and {}). Parts, placement, nets, connections, copper layers, \
             tracks, via positions and the outline were compared. Left out: rules, groups, properties, devices, \
             layer names, the stackup's materials, padstacks, footprint geometry, areas, drawings and text.",
            tools.old, tools.new
        ));
    }
}
