//! Pads and artwork: of the parts of a board, and of the footprints of a library or symbol.

use std::collections::BTreeMap;

use super::graphic::Canvas;
use super::padstack::{category_of_swap, is_slot_change, padstack_change, padstack_words};
use super::{area, graphic, text};
use crate::board::{Artwork, Component, DesignKind, Drill, Footprint, Pad, TextRole};
use crate::diff::both::{Age, Both};
use crate::diff::context::{Context, Part};
use crate::diff::matching::pins::{self, PinPair};
use crate::diff::matching::{Pairing, fingerprint};
use crate::diff::precision::NUDGE;
use crate::diff::{Aspect, Category, Change, ChangeKind, Event, Mark, Subject, Trifle, words};
use crate::geometry::{Length, Point};
use crate::support::arrange::Arrange;

pub(super) fn compare(context: &Context, out: &mut Vec<Change>) {
    if context.same_tool {
        compare_parts(context, out);
    }
    compare_libraries(context, out);
}

/// A change that several parts of one footprint share is one change of that footprint.
fn compare_parts(context: &Context, out: &mut Vec<Change>) {
    let mut shared = BTreeMap::<_, (usize, Change, Vec<&Part>)>::new();
    for (part, components) in context.kept_parts() {
        // Another footprint has other pads, which goes without saying.
        let sides = components.map(|part| Some(part.placement?.side)).on_both();
        let Some(sides) = sides.filter(|_| components.old.footprint.eq_ignore_ascii_case(&components.new.footprint))
        else {
            continue;
        };
        let (canvas, mut found) = (Canvas::footprint(context, sides), Vec::new());
        compare_geometry(
            &canvas,
            &components.new.footprint,
            &part.pins,
            components.map(|part| &part.artwork),
            &mut found,
        );
        for change in found {
            let key = [&change.aspect, &change.layer, &change.old, &change.new, &change.detail].map(Option::clone);
            let order = shared.len();
            shared.entry((&components.new.footprint, key)).or_insert((order, change, Vec::new())).2.push(part);
        }
        compare_labels(&canvas, part, components, out);
    }
    let mut shared: Vec<_> = shared.into_values().collect();
    shared.arrange_by_key(|&(order, ..)| order);
    out.extend(shared.into_iter().map(|(_, change, parts)| {
        let users = words::list(parts.iter().map(|part| part.name()), 4);
        let detail = words::phrase([change.detail.clone().unwrap_or_default(), format!("on {users}")]);
        change.detail(detail).focused(|focus| {
            (focus.old_parts, focus.new_parts) =
                parts.iter().filter_map(|part| part.indices.old.zip(part.indices.new)).unzip();
        })
    }));
}

/// A part's texts are its own: designers move them part by part.
fn compare_labels(canvas: &Canvas, part: &Part, components: Both<&Component>, out: &mut Vec<Change>) {
    let texts = components.map(|part| part.artwork.texts.as_slice());
    if !texts.differ() {
        return;
    }
    // Labels are grouped by layer, and those of a flipped part are on two.
    let has_flipped = components.map(|part| part.placement.map(|at| at.side)).differ();
    let mut found = Vec::new();
    text::compare_on(canvas, texts, Some(components), &mut found);
    out.extend(found.into_iter().map(|change| {
        // New wording on a part is news of its own.
        let is_wording =
            change.about == Subject::Text(TextRole::Free) && !matches!(change.facet, Some(Aspect::Lettering(_)));
        inside(change, Subject::Part, &part.name())
            .part_of((!is_wording && !has_flipped).then_some(Event::Labels))
            .at_part(part.indices)
    }));
}

fn compare_libraries(context: &Context, out: &mut Vec<Change>) {
    let mut pairing = Pairing::new(context.boards.map(|board| board.footprints.as_slice()));
    pairing.by_key(|_, footprint| Some(&footprint.name));
    pairing.by_unique_key(|_, footprint| {
        let pads: Vec<_> = footprint
            .pins
            .iter()
            .map(|pin| (&pin.number, pin.pad.as_ref().map(|pad| (pad.position, &pad.padstack))))
            .collect();
        (!pads.is_empty()).then(|| fingerprint(pads))
    });
    // A symbol file holds one footprint, whatever its name.
    pairing.by_unique_key(|age, _| (context.boards[age].source.kind == DesignKind::Symbol).then_some(()));
    for pair in pairing.all() {
        let Some((age, latest)) = pair.latest() else { continue };
        match pair.on_both() {
            Some(pair) => compare_library_entry(context, pair, out),
            None => out.push(about(&latest.name).presence(Both::only(age, words::count(latest.pins.len(), "pad")))),
        }
    }
}

fn compare_library_entry(context: &Context, pair: Both<&Footprint>, out: &mut Vec<Change>) {
    // A symbol is named by its file.
    let name = if pair.new.name.is_empty() { "(symbol)" } else { &pair.new.name };
    let canvas = Canvas::footprint(context, Both::default());
    if pair.old.name != pair.new.name {
        out.push(about(name).renamed(pair.map(|footprint| &footprint.name)));
    }
    context.compare_properties(pair.map(|footprint| &footprint.properties), || about(name), out);
    let pins = pins::of_part(pair.map(|footprint| footprint.pins.as_slice()), context.precision.grid.widened());
    for pin in pins.iter().filter_map(|pin| pin.on_both()) {
        let about = || about(name).detail(format!("of pad {}", pin.new.number));
        context.compare_properties(pin.map(|pin| &pin.properties), about, out);
    }
    if !context.same_tool {
        return pins.into_iter().for_each(|pin| compare_pad(&canvas, name, pin, out));
    }
    compare_geometry(&canvas, name, &pins, pair.map(|footprint| &footprint.artwork), out);
    let mut texts = Vec::new();
    text::compare_on(&canvas, pair.map(|footprint| footprint.artwork.texts.as_slice()), None, &mut texts);
    out.extend(texts.into_iter().map(|change| inside(change, Subject::Footprint, name)));
}

fn about(footprint: &str) -> Change {
    Change::to(Category::Component, Subject::Footprint, footprint)
}

/// Rewords the change of something in a footprint as a change of `owner`.
fn inside(change: Change, owner: Subject, name: &str) -> Change {
    let aspect = Aspect::Inside(change.about.clone(), change.facet.clone().map(Box::new));
    let change = Change { kind: ChangeKind::Changed, event: None, ..change.told_of(owner, name) };
    // Its bounds are in the footprint's coordinates.
    change.aspect(aspect).within(None)
}

fn compare_geometry(canvas: &Canvas, name: &str, pins: &[PinPair], artwork: Both<&Artwork>, out: &mut Vec<Change>) {
    let mut found = Vec::new();
    for &pin in pins {
        compare_pad(canvas, name, pin, &mut found);
    }
    let motion = if found.len() > 1 { pad_motion(canvas.context, pins) } else { None };
    out.extend(found.drain(..).map(|change| match (&motion, &change.facet) {
        (Some((words, is_mirror)), Some(Aspect::Pad(_, Some(inner))))
            if matches!(**inner, Aspect::Position | Aspect::Rotation) =>
        {
            change.part_of(Some(Event::Pads(words.clone()))).marked_if(*is_mirror, Mark::Mirrored)
        }
        _ => change,
    }));
    if artwork.old.areas != artwork.new.areas {
        area::compare_on(canvas, artwork.map(|artwork| artwork.areas.as_slice()), &mut found);
    }
    if artwork.old.graphics != artwork.new.graphics {
        graphic::compare_on(canvas, artwork.map(|artwork| artwork.graphics.iter().collect()), &mut found);
    }
    out.extend(found.into_iter().map(|change| inside(change, Subject::Footprint, name)));
}

/// The one motion that takes most pads to their new places, if there is one, and whether it is a reflection.
fn pad_motion(context: &Context, pins: &[PinPair]) -> Option<(String, bool)> {
    let places = pins.iter().filter_map(|pin| pin.map(|pin| Some(pin?.pad.as_ref()?.position)).on_both());
    let reach = context.precision.grid.widened();
    let (stayed, moved): (Vec<_>, Vec<_>) = places.partition(|at| reach.joins(at.old, at.new));
    let motion = |x: i64, y: i64| {
        let mut moves = moved.iter().map(|at| at.new - Point::from_nm(x * at.old.x.nm(), y * at.old.y.nm()));
        moves.next().filter(|&first| moves.all(|other| reach.joins(first, other)))
    };
    // A pad on the axis stays, and so do mounting pads that are each other's image.
    if moved.len() < 2 || moved.len() < 2 * stayed.len() {
        return None;
    }
    if let Some(shift) = motion(1, 1) {
        return Some((format!("pads moved by {}", context.point(shift)), false));
    }
    let mirrored = |way| (format!("mirrored {way}, so its pin order is reversed"), true);
    let across = motion(-1, 1).map(|_| mirrored("left to right"));
    let mirror = across.or_else(|| motion(1, -1).map(|_| mirrored("top to bottom")));
    mirror.or_else(|| motion(-1, -1).map(|_| ("pads turned by 180°".to_owned(), false)))
}

fn compare_pad(canvas: &Canvas, footprint: &str, pin: PinPair, out: &mut Vec<Change>) {
    let (context, pads) = (canvas.context, pin.map(|pin| pin?.pad.as_ref()));
    let about = |aspect: Option<Aspect>| {
        let number = pin.latest().map(|(_, pin)| pin.number.clone()).unwrap_or_default();
        about(footprint).aspect(Aspect::Pad(number, aspect.map(Box::new)))
    };
    let Some(pads) = pads.on_both() else {
        let describe = |age, pad: &Pad| {
            format!("{} at {}", padstack_words(context, age, &pad.padstack), context.point(pad.position))
        };
        let is_slot = pin.latest().and_then(|(age, pin)| context.drill(age, pin)).is_some_and(Drill::is_slot);
        return out.extend(pads.differ().then(|| {
            about(None).marked_if(is_slot, Mark::Milled).words(Both::from_fn(|age| Some(describe(age, pads[age]?))))
        }));
    };
    // A pad that slipped is another footprint, whatever tolerance placement is given.
    if !context.precision.grid.widened().joins(pads.old.position, pads.new.position) {
        let is_nudge = Length::round(pads.old.position.distance(pads.new.position)) < NUDGE;
        out.push(
            about(Some(Aspect::Position))
                .marked_if(is_nudge, Mark::Trifle(Trifle::Nudge))
                .texts(pads.map(|pad| context.point(pad.position))),
        );
    }
    for (aspect, texts) in pad_differences(context, pads) {
        let is_swap = aspect == Aspect::Padstack;
        let mut change = about(Some(aspect)).texts(texts);
        if is_swap {
            change.category = category_of_swap(context, pads.map(|pad| &pad.padstack), change.category);
            let drills = Both::from_fn(|age| context.drill(age, pin[age]?));
            change = change.marked_if(is_slot_change(context, drills), Mark::Milled);
        }
        out.push(change);
    }
}

/// What differs of two pads' padstack and rotation.
pub(super) fn pad_differences(context: &Context, pads: Both<&Pad>) -> Vec<(Aspect, Both<String>)> {
    let mut found = Vec::new();
    if !context.same_tool {
        return found;
    }
    if Both::from_fn(|age| context.padstacks.id(age, &pads[age].padstack)).differ() {
        found.push((Aspect::Padstack, padstack_change(context, pads.map(|pad| &pad.padstack))));
    }
    let turn = pads.new.rotation + -pads.old.rotation;
    let shows = |age| !context.padstacks.is_symmetric(age, &pads[age].padstack, turn);
    if pads.old.rotation != pads.new.rotation && Age::BOTH.into_iter().any(shows) {
        found.push((Aspect::Rotation, pads.map(|pad| pad.rotation.to_string())));
    }
    found
}
