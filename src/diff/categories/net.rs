//! Nets that came, went, split, merged or were renamed, and their properties.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::board::{Net, natural_cmp};
use crate::diff::both::{Age, Both};
use crate::diff::context::Context;
use crate::diff::matching::nets::NetId;
use crate::diff::{Category, Change, Event, Subject, words};
use crate::support::arrange::Arrange;

/// The pins of a net that is on one board only.
#[derive(Default)]
struct Pins {
    names: Vec<String>,
    /// The nets that they are on on the other board.
    relatives: BTreeSet<NetId>,
    /// How many of them are on such a net.
    related: usize,
}

pub(super) fn compare(context: &Context, out: &mut Vec<Change>) {
    let mut lone = lone_nets(context);
    for (id, &nets) in context.nets.all.iter().enumerate() {
        let Some((age, latest)) = nets.latest() else { continue };
        let about = || Change::to(Category::Net, Subject::Net, &latest.name).at_nets(context.nets.names(id));
        let Some(nets) = nets.on_both() else {
            out.push(came_or_went(context, about(), age, latest, lone.remove(&id).unwrap_or_default()));
            continue;
        };
        if nets.old.name != nets.new.name {
            let event = (nets.old.auto_named && nets.new.auto_named).then_some(Event::ToolNames);
            out.push(about().renamed(nets.map(|net| &net.name)).minor_if(event.is_some()).part_of(event));
        }
        context.compare_properties(nets.map(|net| &net.properties), about, out);
    }
}

fn lone_nets(context: &Context) -> HashMap<NetId, Pins> {
    let mut lone = HashMap::<NetId, Pins>::default();
    if context.nets.all.iter().all(|nets| nets.on_both().is_some()) {
        return lone;
    }
    let owned = context.parts.iter().flat_map(|part| part.pins.iter().map(move |&pin| (Some(part), pin)));
    for (part, pin) in owned.chain(context.free_pins.iter().map(|&pin| (None, pin))) {
        let ids = context.nets.of_pin(pin);
        for age in Age::BOTH {
            if let Some(id) = ids[age].filter(|&id| context.nets.all[id][age.other()].is_none()) {
                let pins = lone.entry(id).or_default();
                // By their names on the board that has the net.
                let pin = Both::from_fn(|other| pin[other].filter(|_| other == age));
                pins.names.push(part.map_or_else(|| context.free_pin_name(pin), |part| part.pin_name_on(age, pin)));
                pins.relatives.extend(ids[age.other()]);
                pins.related += usize::from(ids[age.other()].is_some());
            }
        }
    }
    lone
}

fn came_or_went(context: &Context, about: Change, age: Age, net: &Net, mut pins: Pins) -> Change {
    pins.names.arrange_by(|a, b| natural_cmp(a, b));
    pins.names.dedup();
    let relatives = pins.relatives.iter().filter_map(|&id| context.nets.names(id)[age.other()]);
    let relatives = words::list(relatives, words::SHORT_LIST);
    let history = match (age, pins.relatives.len()) {
        // One pin among several is a rewiring, not the net's history.
        _ if pins.related < pins.names.len().clamp(1, 2) => String::new(),
        (Age::New, 1) => format!("split from {relatives}"),
        (Age::New, _) => format!("joins pins of {relatives}"),
        (Age::Old, 1) => format!("merged into {relatives}"),
        (Age::Old, _) => format!("split into {relatives}"),
    };
    let unrouted = net.unrouted.filter(|&count| count > 0 && age == Age::New);
    let unrouted = unrouted.map(|count| format!("{} unrouted", words::count(count as usize, "connection")));
    let detail =
        words::phrase([history, unrouted.unwrap_or_default(), words::constraints(&net.constraints, context.unit)]);
    let event = (net.auto_named && detail.is_empty()).then_some(Event::ToolNets);
    let members =
        if pins.names.is_empty() { "no pins".to_owned() } else { words::list(&pins.names, words::SHORT_LIST) };
    about.presence(Both::only(age, members)).detail(detail).minor_if(event.is_some()).part_of(event)
}
