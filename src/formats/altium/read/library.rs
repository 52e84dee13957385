//! A footprint library: a storage for each footprint.

use std::io::{self, Read, Seek};

use super::artwork::Sheet;
use super::bodies::Bodies;
use super::context::Context;
use super::document::{self, Document};
use super::geometry::Frame;
use super::padstacks::Padstacks;
use super::rules::UniqueNames;
use super::unnamed::{self, Elsewhere, Owner, Primitives};
use super::{STEP, source, unit, values};
use crate::board::{Board, DesignKind, Footprint, Name, Pad, Pin, natural_cmp};
use crate::formats::altium::container::{Container, Entry};
use crate::formats::altium::properties::{self, Keys};
use crate::formats::altium::record::{Framing, Kind};
use crate::formats::altium::storage::{self, DATA, FOOTPRINT_PARAMETERS, FOOTPRINT_TEXTS, LIBRARY};
use crate::formats::options::ReadOptions;
use crate::support::arrange::Arrange;

pub(super) fn read(container: &Container, input: &mut (impl Read + Seek), options: &ReadOptions) -> io::Result<Board> {
    let mut load = |entry: Option<&Entry>| entry.map_or(Ok(Vec::new()), |entry| entry.stream.to_vec(input));
    let setup = load(container.find(&[LIBRARY, DATA]))?;
    let mut stored = Vec::new();
    for entry in storage::footprints(container) {
        let [data, parameters, texts] =
            [DATA, FOOTPRINT_PARAMETERS, FOOTPRINT_TEXTS].map(|name| load(container.child(entry, name)));
        stored.push((entry, data?, parameters?, texts?));
    }
    // One document of them all, so that the whole library tells its code page.
    let mut document = Document { setup: first_record(&setup), ..Document::default() };
    let mut ranges = Vec::new();
    for (_, data, parameters, texts) in &stored {
        let start = document.primitives.len();
        document.primitives.extend(document::primitives(data, Framing::Footprint, &mut wide_strings(texts)));
        document.components.push(first_record(parameters));
        ranges.push(start..document.primitives.len());
    }
    let mut context = Context::new(&document, options);
    context.frame = Frame::default();
    let (mut padstacks, mut names, mut footprints) = (Padstacks::default(), UniqueNames::default(), Vec::new());
    let mut primitives = Primitives::new(&context);
    for (((entry, ..), keys), range) in stored.iter().zip(&document.components).zip(ranges) {
        // A storage's name is cut to 31 characters, and cannot hold a slash.
        let name = Some(context.text(keys, "PATTERN")).filter(|name| !name.is_empty());
        let name = names.claim(Name::default(), &name.unwrap_or_else(|| (*entry.name).into()));
        let own = &document.primitives[range];
        own.iter().for_each(|primitive| primitives.add(primitive, Owner::Footprint(&name)));
        footprints.push(footprint(name, keys, own, &context, &mut padstacks));
    }
    footprints.arrange_by(|a, b| natural_cmp(&a.name, &b.name));
    Ok(Board {
        source: source("library", DesignKind::Library),
        unit: unit(&document.setup),
        step: STEP,
        layers: context.layers.stack(&document.setup, &context).0,
        footprints,
        padstacks: padstacks.finish(),
        unnamed: unnamed::finish("library", &document, primitives, Elsewhere::load(container, None, input)?),
        ..Board::default()
    })
}

fn footprint(
    name: Name,
    keys: &Keys,
    primitives: &[document::Primitive],
    context: &Context,
    padstacks: &mut Padstacks,
) -> Footprint {
    let (mut sheet, mut bodies) = (Sheet::default(), Bodies::default());
    for primitive in primitives {
        match primitive.kind {
            Kind::Body => bodies.add(primitive, context),
            // A footprint has no routing, so its vias count as pads without a number.
            Kind::Via => {
                let via = padstacks.via(primitive, context);
                let pad = Pad { position: via.position, padstack: via.padstack, ..Default::default() };
                sheet.pins.push(Pin { pad: Some(pad), ..Pin::default() });
            }
            _ => sheet.add(primitive, false, context, padstacks),
        }
    }
    sheet.pins.arrange_by(|a, b| natural_cmp(&a.number, &b.number));
    let mut properties = values::of_component(keys, context);
    properties.extend(bodies.properties());
    Footprint { name, pins: sheet.pins, properties, artwork: sheet.artwork }
}

fn first_record(bytes: &[u8]) -> Keys<'_> {
    document::property_records(bytes, Framing::Properties).next().unwrap_or_default()
}

/// A footprint has its texts in one record, as `ENCODEDTEXT0=82,49`.
fn wide_strings(bytes: &[u8]) -> document::WideStrings {
    let keys = first_record(bytes);
    let text = |key: &str| {
        Some((key.strip_prefix("ENCODEDTEXT")?.parse().ok()?, properties::from_codes(keys.get(key)?)?.into()))
    };
    // Sorted, since two keys can spell one number, and the later wins.
    let mut names: Vec<_> = keys.names().collect();
    names.sort_unstable();
    names.into_iter().filter_map(text).collect()
}
