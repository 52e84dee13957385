//! The drills and pads of named padstacks. An unnamed one is reported with the pad or via that uses it.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::board::{Drill, Name, PadLayer, PadShape, PadUse, Padstack, PadstackPad, Value};
use crate::diff::both::{Age, Both};
use crate::diff::context::Context;
use crate::diff::matching::padstacks::{PadSlot, Shapes};
use crate::diff::{Aspect, Category, Change, Exact, Mark, Subject, values, words};
use crate::geometry::{Point, Unit};
use crate::support::arrange::Arrange;

/// A difference between two padstacks: what, on which layer, and its old and new words.
struct Difference {
    aspect: Aspect,
    layer: Option<String>,
    texts: Both<String>,
}

pub(super) fn compare(context: &Context, out: &mut Vec<Change>) {
    let users = LazyCell::new(|| Both::from_fn(|age| find_users(context, age)));
    for &pair in &context.padstacks.named {
        let Some((age, latest)) = pair.latest() else { continue };
        let about = LazyCell::new(|| {
            let Both { old, new } = Both::from_fn(|age| {
                pair[age].and_then(|stack| users[age].get(&*stack.name)).cloned().unwrap_or_default()
            });
            Change::to(Category::Padstack, Subject::Padstack, &latest.name).focused(|focus| {
                (focus.old_parts, focus.old_nets, focus.new_parts, focus.new_nets) =
                    (old.parts, old.nets, new.parts, new.nets);
            })
        });
        match pair.on_both() {
            Some(pair) => compare_kept(context, pair, || about.clone(), out),
            None => out.push(about.clone().presence(Both::only(age, describe(latest, context.unit)))),
        }
    }
}

fn compare_kept(context: &Context, pair: Both<&Padstack>, about: impl Fn() -> Change, out: &mut Vec<Change>) {
    if pair.old.name != pair.new.name {
        out.push(about().renamed(pair.map(|stack| &stack.name)));
    }
    for Difference { aspect, layer, texts } in differences(context, pair) {
        let drills = pair.map(|stack| stack.drill.filter(|_| layer.is_none()));
        let exact = drills.map_some(|drill| Exact::Value(Value::Length(drill.width)));
        let is_milled = is_slot_change(context, drills);
        out.push(Change {
            layer,
            ..about().marked_if(is_milled, Mark::Milled).aspect(aspect).texts(texts).exact(exact)
        });
    }
    context.compare_properties(pair.map(|stack| &stack.properties), about, out);
}

/// Whether two holes differ, and either is a slot.
pub(super) fn is_slot_change(context: &Context, drills: Both<Option<Drill>>) -> bool {
    let shapes = Shapes { layers: &context.layers, precision: context.precision };
    drills.old.into_iter().chain(drills.new).any(Drill::is_slot) && !shapes.same_drill(drills.old, drills.new)
}

fn differences(context: &Context, pair: Both<&Padstack>) -> Vec<Difference> {
    let shapes = Shapes { layers: &context.layers, precision: context.precision };
    let mut found = Vec::new();
    if !shapes.same_drill(pair.old.drill, pair.new.drill) {
        let texts = pair.map(|stack| stack.drill.map(|drill| drill_words(drill, context.unit)).unwrap_or_default());
        found.push(Difference { aspect: Aspect::Drill, layer: None, texts });
    }
    let mut slots = BTreeMap::<PadSlot, Both<Vec<&PadstackPad>>>::new();
    for age in Age::BOTH {
        pair[age].pads.iter().for_each(|pad| slots.entry(shapes.slot(age, pad)).or_default()[age].push(pad));
    }
    for (&(usage, layer), pads) in &slots {
        // An inner layer without a pad of its own has that of all inner layers.
        let fallback = slots.get(&(usage, PadLayer::Inner)).filter(|_| matches!(layer, PadLayer::Copper(_)));
        let pads =
            Both::from_fn(|age| fallback.filter(|_| pads[age].is_empty()).map_or(&pads[age], |inner| &inner[age]));
        if pads.old.len() != pads.new.len()
            || pads.old.iter().zip(pads.new).any(|(old, new)| !shapes.same_pad(old, new))
        {
            let mut texts = pads.map(|pads| words::phrase(pads.iter().map(|pad| pad_words(pad, context.unit))));
            if !texts.differ() {
                texts.new.push_str(", redrawn");
            }
            found.push(Difference { aspect: Aspect::Shape(usage), layer: Some(layer_words(context, layer)), texts });
        }
    }
    found
}

#[derive(Clone, Default)]
struct Users {
    parts: Vec<usize>,
    /// Of its vias.
    nets: Vec<Name>,
}

fn find_users<'a>(context: &Context<'a>, age: Age) -> HashMap<&'a str, Users> {
    let mut users = HashMap::<&str, Users>::default();
    for (index, part) in context.boards[age].components.iter().enumerate() {
        for pad in part.pins.iter().filter_map(|pin| pin.pad.as_ref()) {
            let parts = &mut users.entry(&pad.padstack).or_default().parts;
            parts.extend((parts.last() != Some(&index)).then_some(index));
        }
    }
    for via in &context.boards[age].vias {
        let nets = &mut users.entry(&via.padstack).or_default().nets;
        nets.extend(via.net.clone().filter(|net| nets.last() != Some(net)));
    }
    for users in users.values_mut() {
        users.nets.sort_unstable();
        users.nets.dedup();
    }
    users
}

/// `round 0.6 mm, drill 0.3 mm`.
fn describe(stack: &Padstack, unit: Unit) -> String {
    let copper = stack.pads.iter().find(|pad| pad.usage == PadUse::Copper).map(|pad| pad_words(pad, unit));
    let pad = copper
        .or_else(|| stack.pads.first().map(|pad| format!("{} {}", Aspect::Shape(pad.usage), pad_words(pad, unit))));
    let drill = stack.drill.map(|drill| format!("drill {}", drill_words(drill, unit)));
    words::phrase(pad.into_iter().chain(drill))
}

fn drill_words(drill: Drill, unit: Unit) -> String {
    let slot = format!("slot {}", words::size(Point { x: drill.width, y: drill.height }, unit));
    let size = if drill.width == drill.height { drill.width.show(unit) } else { slot };
    if drill.plated { size } else { format!("{size} unplated") }
}

fn pad_words(pad: &PadstackPad, unit: Unit) -> String {
    let size = words::size(Point { x: pad.width, y: pad.height }, unit);
    let shape = match &pad.shape {
        PadShape::Round if pad.width == pad.height => format!("round {}", pad.width.show(unit)),
        PadShape::Round => format!("oblong {size}"),
        PadShape::Rectangle => format!("rectangle {size}"),
        PadShape::RoundedRectangle { radius } => format!("rectangle {size} rounded by {}", radius.show(unit)),
        PadShape::ChamferedRectangle { corner } => format!("rectangle {size} chamfered by {}", corner.show(unit)),
        PadShape::Octagon => format!("octagon {size}"),
        PadShape::Custom { .. } => format!("custom shape {size}"),
        PadShape::Other { name } => format!("{name} {size}"),
    };
    if pad.offset == Point::default() { shape } else { format!("{shape} offset by {}", words::point(pad.offset, unit)) }
}

fn layer_words(context: &Context, layer: PadLayer) -> String {
    match layer {
        PadLayer::Top => "top".to_owned(),
        PadLayer::Inner => "inner layers".to_owned(),
        PadLayer::Bottom => "bottom".to_owned(),
        PadLayer::Copper(id) => context.layers.copper_name(id.into()),
    }
}

/// Where to file a pad or via that got another padstack. With no name to it, the designer edited its drill or size.
pub(super) fn category_of_swap(context: &Context, names: Both<&Name>, if_named: Category) -> Category {
    let is_anonymous = |age| context.padstacks.get(age, names[age]).is_some_and(|stack| stack.anonymous);
    if Age::BOTH.into_iter().any(is_anonymous) { Category::Padstack } else { if_named }
}

/// Words two padstacks by their names, or else by what differs. A side on which there is nothing to say is empty.
pub(super) fn padstack_change(context: &Context, names: Both<&Name>) -> Both<String> {
    let texts = Both::from_fn(|age| padstack_words(context, age, names[age]));
    let stacks = Both::from_fn(|age| context.padstacks.get(age, names[age])).on_both();
    let Some(stacks) = stacks.filter(|it| !texts.differ() || (it.old.anonymous && it.new.anonymous)) else {
        return texts;
    };
    let mut shapes = differences(context, stacks);
    shapes.arrange_by_key(|it| it.layer.is_none());
    let properties = values::differing(stacks.map(|stack| &stack.properties), context.precision.grid);
    let own = Both::from_fn(|age| {
        let shapes = shapes.chunk_by(|a, b| a.aspect == b.aspect && a.texts[age] == b.texts[age]).map(|alike| {
            let Difference { aspect, texts, .. } = &alike[0];
            let layers = words::list(alike.iter().filter_map(|it| it.layer.as_ref()), words::SHORT_LIST);
            let in_all = stacks[age].pads.iter().filter(|pad| Aspect::Shape(pad.usage) == *aspect).count();
            match &*texts[age] {
                "" => String::new(),
                text if layers.is_empty() || alike.len() == in_all => format!("{aspect} {text}"),
                text => format!("{aspect} {text} on {layers}"),
            }
        });
        let properties = properties.iter().filter_map(|(name, values)| match values[age]? {
            Value::Flag(true) => Some(name.to_string()),
            value => Some(format!("{name} {}", value.show(context.unit))),
        });
        words::phrase(shapes.chain(properties))
    });
    // A made-up name spells out all that there is to a padstack.
    if own.differ() { own } else { names.map(Name::to_string) }
}

/// Its name, or its shape where the name is made up.
pub(super) fn padstack_words(context: &Context, age: Age, name: &Name) -> String {
    let anonymous = context.padstacks.get(age, name).filter(|stack| stack.anonymous);
    anonymous.map_or_else(|| name.to_string(), |stack| describe(stack, context.unit))
}
