//! Reads a board or library into a [`Board`].

mod artwork;
mod bodies;
mod connections;
mod context;
mod document;
pub(crate) mod geometry;
mod layers;
mod library;
pub(crate) mod markers;
mod pad_settings;
mod padstack_names;
mod padstacks;
mod parts;
mod rigid_flex;
pub(crate) mod rules;
mod texts;
mod unnamed;
pub(crate) mod values;

use std::io::Cursor;

use self::artwork::Sheet;
use self::context::Context;
use self::document::{Document, Streams};
use self::padstacks::Padstacks;
use self::parts::Parts;
use self::unnamed::Elsewhere;
#[cfg(feature = "cli")]
pub(super) use self::{parts::PART_NUMBERS, texts::resolve};
use super::container::{Container, SIGNATURE};
use super::identify::{self, Identity};
use super::properties::Keys;
use super::record::Kind;
use crate::board::{Board, DesignKind, Name, Net, Source, natural_cmp};
use crate::finding::Verdict;
use crate::formats::options::{ReadError, ReadOptions};
use crate::geometry::{Length, Unit};
use crate::support::arrange::Arrange;

/// Altium's step is 2.54 nm, but it keeps pads in board coordinates, and each turn of a part rounds them anew.
const STEP: Length = Length::from_nm(10);

/// Reads a file that verified.
pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Board, ReadError> {
    if !bytes.starts_with(&SIGNATURE) {
        return Ok(board(
            &Document::from_ascii(&super::ascii::tidied(bytes)),
            "ASCII",
            Elsewhere::default(),
            &[],
            options,
        ));
    }
    let input = &mut Cursor::new(bytes);
    let container = Container::open(input)?;
    match identify::identify(&container, input)? {
        Identity::Board(product) => {
            let streams = Streams::load(&container, product, input)?;
            let elsewhere = Elsewhere::load(&container, Some(product), input)?;
            Ok(board(
                &Document::from_streams(&streams),
                product.name(),
                elsewhere,
                &markers::load(&container, input)?,
                options,
            ))
        }
        Identity::Library => Ok(library::read(&container, input, options)?),
        Identity::Refused(finding) => Err(ReadError::Refused(Verdict::of(finding))),
        Identity::Unknown => Err(ReadError::Refused(Verdict::of(identify::other("a compound file")))),
    }
}

fn board(
    document: &Document,
    version: &str,
    elsewhere: Elsewhere,
    markers: &[Vec<u8>],
    options: &ReadOptions,
) -> Board {
    let context = Context::new(document, options);
    let mut parts = Parts::new(document, &context);
    let (mut free, mut padstacks) = (Sheet::default(), Padstacks::default());
    let (mut tracks, mut vias) = (Vec::new(), Vec::new());
    for primitive in &document.primitives {
        let owner = parts.owner(primitive);
        match primitive.kind {
            Kind::Via => vias.push(padstacks.via(primitive, &context)),
            Kind::Track | Kind::Arc if artwork::is_routing(primitive) => {
                tracks.push(artwork::track(primitive, &context));
                free.add_openings(primitive, &context);
            }
            // A pour is the tool's work, even where its polygon is part of a footprint.
            _ => match owner.filter(|_| !artwork::is_poured(primitive)) {
                Some(part) => parts.add(part, primitive, &context, &mut padstacks),
                None => free.add(primitive, false, &context, &mut padstacks),
            },
        }
    }
    for polygon in &document.polygons {
        let sheet = polygon.index("COMPONENT").and_then(|index| parts.sheet(index)).unwrap_or(&mut free);
        sheet.add_polygon(polygon, &context);
    }
    free.add_board_drawings(document, &context);
    free.artwork.areas.extend(rigid_flex::regions(document, &context));
    free.pins.arrange_by(|a, b| natural_cmp(&a.number, &b.number));
    let (layers, stackup) = context.layers.stack(&document.setup, &context);
    let mut board = Board {
        source: source(version, DesignKind::Board),
        unit: unit(&document.setup),
        step: STEP,
        layers,
        stackup,
        unnamed: unnamed::of_board(version, document, &parts, &context, elsewhere),
        components: parts.finish(&context),
        nets: nets(document, &context),
        free_pins: free.pins,
        padstacks: padstacks.finish(),
        rule_sets: rules::rule_sets(document, &context),
        groups: rules::groups(document, &context),
        properties: values::of_board(document, &context),
        markers: markers::markers(markers, document, &context),
        tracks,
        vias,
        artwork: free.artwork,
        ..Board::default()
    };
    connections::recount_hidden(&mut board, document, &context);
    board
}

fn source(version: &str, kind: DesignKind) -> Source {
    Source {
        tool: "Altium".into(),
        version: version.trim_start_matches("Altium ").trim_start_matches("format ").into(),
        kind,
    }
}

fn unit(setup: &Keys) -> Unit {
    if setup.index("DISPLAYUNIT") == Some(0) { Unit::Millimetre } else { Unit::Mil }
}

fn nets(document: &Document, context: &Context) -> Vec<Net> {
    let mut unrouted = foldhash::HashMap::<&Name, u32>::default();
    for net in document.connections.iter().flatten().filter_map(|index| context.nets.get(index)) {
        *unrouted.entry(net).or_default() += 1;
    }
    let net = |keys: &Keys| {
        let name = context.text(keys, "NAME");
        Net {
            auto_named: is_auto_named(&name),
            unrouted: document.connections.as_ref().map(|_| unrouted.get(&name).copied().unwrap_or_default()),
            properties: values::properties(keys, context, values::NET_STATE),
            name,
            ..Net::default()
        }
    };
    let mut nets: Vec<_> = document.nets.iter().map(net).filter(|net| !net.name.is_empty()).collect();
    nets.arrange_by(|a, b| natural_cmp(&a.name, &b.name));
    nets.dedup_by(|a, b| a.name == b.name);
    nets
}

/// Altium names a net that has no label after one of its pins: `NetR1_2`, or `NetC36_SD3_1` in a channel.
pub(crate) fn is_auto_named(name: &str) -> bool {
    let pin = name.strip_prefix("Net").and_then(|rest| rest.rsplit_once('_'));
    pin.is_some_and(|(part, pin)| part.starts_with(|first: char| !first.is_lowercase()) && !pin.is_empty())
}
