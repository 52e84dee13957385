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

use std::panic::resume_unwind;
use std::thread;

use super::Diff;
use super::context::Context;

/// Tracks from which a second thread pays for itself.
const MANY_TRACKS: usize = 500;

pub(super) fn compare(context: &Context, diff: &mut Diff) {
    let copper = || {
        let mut changes = Vec::new();
        routing::compare(context, &mut changes);
        via::compare(context, &mut changes);
        changes
    };
    let copper_changes = thread::scope(|scope| {
        let is_large = context.boards.new.tracks.len() >= MANY_TRACKS;
        let worker = is_large.then(|| thread::Builder::new().spawn_scoped(scope, copper).ok()).flatten();
        compare_all_but_routing(context, diff);
        worker.map_or_else(copper, |worker| worker.join().unwrap_or_else(|panic| resume_unwind(panic)))
    });
    diff.changes.extend(copper_changes);
    if context.same_tool && diff.changes.is_empty() {
        diff.notes.extend(pour::repoured(context));
    }
}

fn compare_all_but_routing(context: &Context, diff: &mut Diff) {
    let Diff { changes, notes, .. } = diff;
    connection::compare(context, changes);
    net::compare(context, changes);
    stackup::compare(context, changes);
    board::compare(context, changes);
    component::compare(context, changes);
    footprint::compare(context, changes);
    placement::compare(context, changes);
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
