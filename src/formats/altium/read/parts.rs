//! Components, with the pads, artwork, texts and parameters that belong to each.

use foldhash::HashMap;

use super::artwork::Sheet;
use super::bodies::Bodies;
use super::context::Context;
use super::document::{Document, Primitive, numbered};
use super::padstacks::Padstacks;
use super::{texts, values};
use crate::board::{Component, Flip, Listing, Name, Placement, Properties, Side, TextRole, Value, natural_cmp};
use crate::formats::altium::fields::{self, text};
use crate::formats::altium::properties::{self, Keys};
use crate::formats::altium::record::Kind;
use crate::formats::text::shortened;
use crate::geometry::Angle;
use crate::support::arrange::Arrange;

/// Parameters that give the number to order a part by, the most telling first.
pub(crate) const PART_NUMBERS: [&str; 6] = [
    "manufacturer part number",
    "manufacturer part number 1",
    "manufacturer_part_number",
    "mpn",
    "part number",
    "partnumber",
];

/// The values of `COMPONENTKIND` for a net tie that is in the bill of materials, and one that is not.
const NET_TIES: [usize; 2] = [3, 4];

pub(super) struct Parts<'a> {
    parts: Vec<Part<'a>>,
    /// From the number that primitives use to the place in `parts`.
    places: HashMap<usize, usize>,
}

struct Part<'a> {
    keys: &'a Keys<'a>,
    placement: Placement,
    sheet: Sheet,
    designator: Option<Name>,
    comment: Name,
    parameters: Properties,
    bodies: Bodies,
}

impl<'a> Parts<'a> {
    pub fn new(document: &'a Document, context: &Context) -> Self {
        let parts = document.components.iter().map(|keys| Part::new(keys, context)).collect();
        let places = numbered(&document.components).zip(0..).map(|((number, _), place)| (number, place)).collect();
        let mut parts = Self { parts, places };
        parts.add_parameters(&document.parameters, context);
        parts
    }

    fn add_parameters(&mut self, records: &[Keys], context: &Context) {
        let unique_id = |(part, place): (&Part<'a>, usize)| Some((part.keys.get("UNIQUEID")?, place));
        let by_id: HashMap<_, _> = self.parts.iter().zip(0..).filter_map(unique_id).collect();
        let (mut owner, mut variant) = (None, Name::default());
        for keys in records {
            if let Some(id) = keys.get("PRIMITIVEID") {
                // Copies of a part share its identifier, so newer files add its place.
                let place = keys.get("ID").and_then(|id| properties::index(id.strip_prefix(b"Component#")?));
                owner = place.or(by_id.get(id).copied());
                // Cut to the length of a GUID, since every parameter repeats it.
                variant = context.text(keys, "VARIANTGUID").chars().take(38).collect::<String>().into();
            } else if let Some(part) = owner.and_then(|owner| self.parts.get_mut(owner)) {
                let (name, value) = (context.text(keys, "NAME"), context.text(keys, "VALUE"));
                let is_plain = variant.is_empty() || variant == "System";
                let name = if is_plain { name } else { format!("{name} in variant {variant}").into() };
                if !value.is_empty() {
                    part.parameters.insert(name, Value::Text(value));
                }
            }
        }
    }

    pub fn owner(&self, primitive: &Primitive) -> Option<usize> {
        self.places.get(&primitive.fields().index(fields::COMPONENT)?).copied()
    }

    pub fn placements(&self) -> Vec<Placement> {
        self.parts.iter().map(|part| part.placement).collect()
    }

    pub fn sheet(&mut self, number: usize) -> Option<&mut Sheet> {
        Some(&mut self.parts[*self.places.get(&number)?].sheet)
    }

    pub fn add(&mut self, owner: usize, primitive: &Primitive, context: &Context, padstacks: &mut Padstacks) {
        let (part, fields) = (&mut self.parts[owner], primitive.fields());
        let (role, switch) = match primitive.kind {
            Kind::Text if fields.flag(text::IS_DESIGNATOR) => {
                part.designator = Some(shortened(context.label(primitive)));
                (TextRole::Designator, "NAMEON")
            }
            Kind::Text if fields.flag(text::IS_COMMENT) => {
                part.comment = context.label(primitive);
                (TextRole::Field, "COMMENTON")
            }
            Kind::Body => return part.bodies.add(primitive, context),
            _ => return part.sheet.add(primitive, part.placement.side == Side::Bottom, context, padstacks),
        };
        if part.keys.flag(switch) != Some(false) {
            part.sheet.artwork.texts.push(texts::text(primitive, role, context));
        }
    }

    pub fn finish(self, context: &Context) -> Vec<Component> {
        let mut components: Vec<_> = self.parts.into_iter().map(|part| part.finish(context)).collect();
        let position = |part: &Component| part.placement.map(|placement| placement.position);
        components.arrange_by(|a, b| natural_cmp(&a.refdes, &b.refdes).then_with(|| position(a).cmp(&position(b))));
        components
    }
}

impl<'a> Part<'a> {
    fn new(keys: &'a Keys<'a>, context: &Context) -> Self {
        let placement = Placement {
            position: context
                .frame
                .point(["X", "Y"].map(|key| keys.get(key).and_then(properties::steps_or_mils).unwrap_or_default())),
            rotation: Angle::from_degrees(keys.number("ROTATION").unwrap_or_default() % 360.0),
            side: if keys.is("LAYER", "BOTTOM") { Side::Bottom } else { Side::Top },
            flip: Flip::Y,
        };
        let (sheet, comment, parameters, bodies) = Default::default();
        Self { keys, placement, sheet, designator: None, comment, parameters, bodies }
    }

    fn finish(mut self, context: &Context) -> Component {
        let text = |key| context.text(self.keys, key);
        let refdes = self.designator.take().unwrap_or_else(|| text("SOURCEDESIGNATOR"));
        let mut fields: HashMap<String, Name> = HashMap::default();
        for (name, value) in &self.parameters {
            if let Value::Text(value) = value {
                fields.insert(name.to_lowercase(), value.clone());
            }
        }
        fields.insert("designator".to_owned(), refdes.clone());
        let value = texts::resolve(&self.comment, |name| fields.get(&name.to_lowercase()).cloned());
        fields.insert("comment".to_owned(), value.clone());
        for text in &mut self.sheet.artwork.texts {
            let resolved = texts::resolve(&text.text, |name| fields.get(&name.to_lowercase()).cloned());
            if text.role == TextRole::Free && resolved != text.text {
                text.role = if resolved == refdes { TextRole::Designator } else { TextRole::Field };
            }
            text.text = resolved;
        }
        let mut take = |names: &[&str]| {
            let name = names.iter().find(|name| fields.contains_key(**name))?;
            self.parameters.retain(|parameter, _| !parameter.eq_ignore_ascii_case(name));
            fields.remove(*name)
        };
        let (tolerance, part_number) =
            (take(&["tolerance"]).unwrap_or_default(), take(&PART_NUMBERS).unwrap_or_default());
        let mut properties = values::of_component(self.keys, context);
        properties.extend(self.parameters.into_iter().chain(self.bodies.properties()));
        self.sheet.make_local(self.placement);
        Component {
            refdes,
            footprint: text("PATTERN"),
            device: text("SOURCELIBREFERENCE"),
            value,
            tolerance,
            part_number,
            placement: Some(self.placement),
            pins: self.sheet.pins,
            properties,
            net_tie: self.keys.index("COMPONENTKIND").is_some_and(|kind| NET_TIES.contains(&kind)),
            identity: Some(text("SOURCEUNIQUEID")).filter(|id| !id.is_empty()).unwrap_or_else(|| text("UNIQUEID")),
            listing: listing(self.keys),
            artwork: self.sheet.artwork,
        }
    }
}

fn listing(keys: &Keys) -> Listing {
    // A graphical part, a net tie that is not in the bill of materials, and a standard part that is not.
    const UNLISTED_KINDS: [usize; 3] = [2, 4, 5];
    if values::component_kind(keys).is_some_and(|kind| UNLISTED_KINDS.contains(&kind)) {
        Listing::Unlisted
    } else {
        Listing::Listed
    }
}

impl Sheet {
    /// Turns board coordinates into the footprint's own.
    pub(super) fn make_local(&mut self, placement: Placement) {
        self.pins.arrange_by(|a, b| natural_cmp(&a.number, &b.number));
        for pad in self.pins.iter_mut().filter_map(|pin| pin.pad.as_mut()) {
            (pad.position, pad.rotation) =
                (placement.to_local(pad.position), placement.rotation_to_local(pad.rotation));
        }
        self.artwork.make_local(placement);
    }
}
