//! Parts: a component of the netlist, a placed symbol, or both.

use super::artwork::{self, SHAPES};
use super::fields::{CHILDREN, take_property};
use super::geometry::rotation;
use super::{Reader, look_up};
use crate::board::{
    Artwork, Component, Flip, Graphic, LayerRole, Listing, Name, Pad, Pin, Placement, Properties, Side, Value,
    natural_cmp,
};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::layer::{PACKAGE_GEOMETRY, PIN_NUMBER};
use crate::formats::allegro::codes::property::{self, NAMES, PACKAGE_HEIGHT_MAX, PACKAGE_HEIGHT_MIN};
use crate::formats::allegro::header::List;
use crate::formats::allegro::layout::{Tag, Word};
use crate::support::arrange::Arrange;

/// A bit of a placement's third lead byte.
const ON_BOTTOM: u8 = 1;
/// Values of a footprint's third lead byte: drawing frames and dimensions, which are not parts.
const DRAWING_SYMBOLS: [u8; 2] = [3, 5];

impl<'a> Reader<'a> {
    /// Symbols that are only drawings, and a part's share of the board outline, go to `board_artwork`.
    pub(super) fn components(&self, board_artwork: &mut Artwork) -> Vec<Component> {
        let database = &self.database;
        let mut by_key = foldhash::HashMap::default();
        let mut parts = Vec::new();
        for device in database.list(List::Devices, &[Tag::DEVICE]) {
            let template = self.device(&device);
            for component in database.ring(&device, Word::FirstComponent, &[Tag::COMPONENT]) {
                by_key.insert(component.word(Word::Key), parts.len());
                parts.push(self.component(&component, &template));
            }
        }
        for footprint in database.list(List::Footprints, &[Tag::FOOTPRINT]) {
            for placement in database.ring(&footprint, Word::FirstPlacement, &[Tag::PLACEMENT]) {
                let is_bare = placement.word(Word::Component) == 0 && placement.word(Word::FirstPin) == 0;
                if is_bare && DRAWING_SYMBOLS.contains(&footprint.class()) {
                    self.symbol_artwork(&placement, board_artwork);
                    continue;
                }
                let index = by_key.remove(&placement.word(Word::Component)).unwrap_or_else(|| {
                    parts.push(Component::default());
                    parts.len() - 1
                });
                parts[index].footprint = database.name(&footprint, Word::Name);
                self.place(&placement, &mut parts[index], board_artwork);
            }
        }
        parts.iter_mut().for_each(|part| sort_pins(&mut part.pins));
        parts.arrange_by(|a, b| {
            let [left, right] =
                [a, b].map(|part| (&part.footprint, part.placement.map(|at| (at.position, at.rotation, at.side))));
            natural_cmp(&a.refdes, &b.refdes).then_with(|| left.cmp(&right))
        });
        number_islands(&mut parts);
        parts
    }

    /// What all parts of a device have in common.
    fn device(&self, device: &Block<'_>) -> Component {
        let mut properties = self.attributes(device, Word::Fields).into_properties();
        let mut take =
            |code| take_property(&mut properties, code).map_or_else(Name::default, |value| self.as_text(value));
        Component {
            footprint: self.database.name(device, Word::SymbolName),
            device: self.database.name(device, Word::Name),
            value: take(property::VALUE),
            tolerance: take(property::TOLERANCE),
            part_number: take(property::PART_NUMBER),
            properties,
            ..Component::default()
        }
    }

    fn as_text(&self, value: Value) -> Name {
        match value {
            Value::Text(text) => text,
            other => other.show(self.database.header.unit().unwrap_or_default()).into(),
        }
    }

    /// A component's own properties win over its functions', and those over its device's.
    fn component(&self, component: &Block<'_>, device: &Component) -> Component {
        let database = &self.database;
        let weight = |(name, value): (&Name, &Value)| size_of::<(Name, Value)>() + name.len() + text_size(value);
        let inherited = device.properties.iter().take_while(|&entry| self.may_copy(weight(entry)));
        let mut properties: Properties = inherited.map(|(name, value)| (name.clone(), value.clone())).collect();
        let identity = self.functions(component, &mut properties);
        properties.extend(self.attributes(component, Word::Fields).into_properties());
        let key = component.word(Word::Key);
        let pins = database.chain(component.word(Word::FirstPin), key, Word::NextInComponent, &[Tag::PIN]);
        // Those of a placed part come with its placement.
        let unplaced = pins.take_while(|_| component.word(Word::Placement) == 0);
        let is_ignored = properties.get("BOM_IGNORE").is_some_and(|value| match value {
            Value::Text(text) => !["FALSE", "NO", "0"].iter().any(|no| text.eq_ignore_ascii_case(no)),
            other => *other != Value::Flag(false),
        });
        Component {
            refdes: database.name(component, Word::Refdes),
            footprint: device.footprint.clone(),
            device: device.device.clone(),
            value: device.value.clone(),
            tolerance: device.tolerance.clone(),
            part_number: device.part_number.clone(),
            pins: unplaced.map(|pin| self.pin(&pin)).collect(),
            listing: if is_ignored { Listing::Unlisted } else { Listing::Listed },
            properties,
            identity,
            ..Component::default()
        }
    }

    /// Adds the properties of a component's gates, as a list where they differ. Returns a gate's schematic path.
    fn functions(&self, component: &Block<'_>, properties: &mut Properties) -> Name {
        let (mut found, mut paths) = (Vec::new(), Vec::new());
        for function in self.database.ring(component, Word::FirstFunction, &[Tag::FUNCTION]) {
            let children = self.database.ring(&function, Word::Fields, CHILDREN).inspect(|child| {
                if child.tag() == Tag::FIELD && child.code() == property::SCHEMATIC_PATH {
                    paths.push(self.database.text(child.tail()));
                }
            });
            found.extend(self.attributes_in(children).into_properties());
        }
        found.arrange_by(|a, b| a.0.cmp(&b.0));
        for same_name in found.chunk_by(|a, b| a.0 == b.0) {
            let (name, first) = same_name[0].clone();
            if same_name.iter().all(|(_, value)| *value == first) {
                properties.insert(name, first);
            } else {
                let mut values: Vec<_> = same_name.iter().map(|(_, value)| self.as_text(value.clone())).collect();
                values.sort_unstable();
                values.dedup();
                properties.insert(name, Value::List(values));
            }
        }
        paths.into_iter().min().unwrap_or_default()
    }

    pub(super) fn placement(&self, symbol: &Block<'_>) -> Placement {
        let side = if symbol.class() & ON_BOTTOM == 0 { Side::Top } else { Side::Bottom };
        Placement { position: self.scale.position(symbol), rotation: rotation(symbol), side, flip: Flip::X }
    }

    fn place(&self, symbol: &Block<'_>, part: &mut Component, board_artwork: &mut Artwork) {
        let (database, placement) = (&self.database, self.placement(symbol));
        part.placement = Some(placement);
        let pins =
            database.chain(symbol.word(Word::FirstPin), symbol.word(Word::Key), Word::NextInPlacement, &[Tag::PIN]);
        part.pins.extend(pins.map(|pin| self.pin(&pin)));

        for (name, value) in self.symbol_artwork(symbol, &mut part.artwork) {
            part.properties.entry(name).or_insert(value);
        }
        // A footprint brings along its own copy of these settings, which count only on the design.
        for (code, _) in property::IMPLIED_LENGTHS {
            take_property(&mut part.properties, code);
        }
        let is_outline = |graphic: &mut Graphic| graphic.layer.role == LayerRole::Outline;
        board_artwork.graphics.extend(part.artwork.graphics.extract_if(.., is_outline));
        // The file has a part's pads in the footprint's coordinates, but its artwork in the board's.
        part.artwork.make_local(placement);
        artwork::sort(&mut part.artwork);
    }

    /// Adds what a placed symbol draws, in the board's coordinates, and returns its properties.
    fn symbol_artwork(&self, symbol: &Block<'_>, artwork: &mut Artwork) -> Properties {
        let database = &self.database;
        let children = database.ring(symbol, Word::FirstChild, CHILDREN);
        let mut properties =
            self.children(children, symbol.word(Word::Component) != 0, &mut artwork.texts).into_properties();
        for graphic in database.ring(symbol, Word::FirstGraphic, &[Tag::GRAPHIC]) {
            self.graphic(&graphic, artwork);
        }
        for (first, filled) in [(Word::FirstArea, true), (Word::FirstFigure, false)] {
            for shape in database.ring(symbol, first, SHAPES) {
                self.shape(&shape, filled, None, artwork);
                self.heights(&shape, &mut properties);
            }
        }
        properties
    }

    /// A part is as high as the highest of its place-bound shapes.
    fn heights(&self, shape: &Block<'_>, properties: &mut Properties) {
        let mut own = self.attributes(shape, Word::Fields).properties;
        for code in [PACKAGE_HEIGHT_MIN, PACKAGE_HEIGHT_MAX] {
            let name = look_up(&NAMES, code).unwrap_or_default();
            let Some((name, Value::Length(height))) = own.remove_entry(name) else { continue };
            if let Value::Length(highest) = properties.entry(name).or_insert(Value::Length(height)) {
                *highest = height.max(*highest);
            }
        }
    }

    fn pin(&self, pin: &Block<'_>) -> Pin {
        let database = &self.database;
        let pad = database.follow(pin, Word::Pad, Tag::PAD);
        let definition = database.follow(pin, Word::PinNumber, Tag::PIN_NUMBER);
        // All parts of a device share the definition, and `ring` would give its fields only to the first.
        let first = definition.as_ref().and_then(|definition| database.follow(definition, Word::Fields, Tag::FIELD));
        let fields = std::iter::successors(first, |field| database.follow(field, Word::Next, Tag::FIELD));
        let is_implicit = fields.take(8).any(|field| property::IMPLICIT_NETS.contains(&field.code()));
        let numbered = definition.or(pad);
        let net = database
            .follow(pin, Word::Branch, Tag::BRANCH)
            .and_then(|branch| database.follow(&branch, Word::Net, Tag::NET));
        let properties = self.attributes(pin, Word::FirstChild).into_properties();
        Pin {
            number: numbered.map(|block| database.name(&block, Word::Number)).unwrap_or_default(),
            net: net.and_then(|net| self.net_name(&net)),
            pad: pad.map(|pad| self.pad(&pad)),
            is_implicit,
            island: Some(pin.word(Word::Branch)),
            jumper: 0,
            bare_layers: 0,
            tied_nets: self.tied_nets(&properties),
            properties,
        }
    }

    /// A pin of a symbol file, whose number is only in the text that shows it.
    pub(super) fn symbol_pin(&self, pin: &Block<'_>) -> Pin {
        let mut number = Name::default();
        let children = self.database.ring(pin, Word::FirstChild, CHILDREN).inspect(|child| {
            if (child.tag(), child.class(), child.subclass()) == (Tag::TEXT, PACKAGE_GEOMETRY, PIN_NUMBER)
                && let Some(string) = self.database.ring(child, Word::FirstString, &[Tag::TEXT_STRING]).next()
            {
                number = self.string_text(&string);
            }
        });
        let properties = self.attributes_in(children).into_properties();
        Pin { number, pad: (pin.word(Word::Padstack) != 0).then(|| self.pad(pin)), properties, ..Pin::default() }
    }

    fn pad(&self, pad: &Block<'_>) -> Pad {
        Pad { position: self.scale.position(pad), rotation: rotation(pad), padstack: self.padstack_name(pad) }
    }
}

/// Replaces the key of each pin's branch, which changes between saves, by its number within the net.
fn number_islands(parts: &mut [Component]) {
    let (mut numbers, mut counts) = (foldhash::HashMap::default(), foldhash::HashMap::<Name, u32>::default());
    for pin in parts.iter_mut().flat_map(|part| &mut part.pins) {
        pin.island = pin.island.zip(pin.net.as_ref()).map(|(branch, net)| {
            *numbers.entry(branch).or_insert_with(|| {
                let count = counts.entry(net.clone()).or_default();
                std::mem::replace(count, *count + 1)
            })
        });
    }
}

fn text_size(value: &Value) -> usize {
    match value {
        Value::List(names) => names.iter().map(|name| size_of::<Name>() + name.len()).sum(),
        Value::Text(text) => text.len(),
        _ => 0,
    }
}

pub(super) fn sort_pins(pins: &mut Vec<Pin>) {
    pins.sort_unstable_by(|a, b| {
        let [left, right] = [a, b].map(|pin| pin.pad.as_ref().map(|pad| (pad.position, pad.rotation, &pad.padstack)));
        natural_cmp(&a.number, &b.number).then_with(|| (left, &a.net).cmp(&(right, &b.net)))
    });
    pins.shrink_to_fit();
}
