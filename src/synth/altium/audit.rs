//! Tries every byte of every kind of record, on records as long as the newest releases write them.

use std::io::Cursor;

use super::design::Design;
use super::object::{Block, Object, Record};
use super::{binary, block};
use crate::board::{Board, Component, CopperLayer, Net, Placement};
use crate::formats::altium::container::Container;
use crate::formats::altium::fields::{self, Field, MANUAL, Pair, arc, layer_shape, pad, relief, text, via};
use crate::formats::altium::layer::LayerId;
use crate::formats::altium::ledger::{self, Section, Use};
use crate::formats::altium::record::{self, Framing, Kind, Records, Shape};
use crate::formats::altium::storage::{self, DATA, Product};
use crate::formats::altium::tails::{PadBlock, PadLayers, ViaBlock};
use crate::synth::audit::{Audit, BELOW_PRECISION, Bits, Silence};

/// What a later release might add to a record of keys, and to a binary one.
const NEW_KEY: &str = "|NEXTYEAR=17";
const NEW_FIELD: [u8; 4] = [0; 4];

const MIL: i32 = 10_000;
const TOP_PASTE: u32 = 0x0103_0008;

/// Changes each byte of each kind of record of a board in turn.
pub fn audit() -> Silence {
    let board = board();
    let mut design = Design::new(&board);
    design.objects.extend([
        pad(false),
        pad(true),
        via(false),
        via(true),
        region(Kind::Region),
        region(Kind::Body),
        fill(),
        arc(),
        track(),
    ]);
    design.objects.extend([0, 1, text::BARCODE].map(label));
    for storage in [storage::CLASSES, storage::RULES, storage::PAIRS, storage::DIMENSIONS, storage::EMBEDDED_BOARDS] {
        design.records.push((storage, Record::default().put("NAME", "A").clone()));
    }
    design.records.push((storage::POLYGONS, Record::default().put("VX0", "1mil").put("VY0", "1mil").clone()));
    let (key, value) = NEW_KEY[1..].split_once('=').expect("it is a pair");
    design.records.iter_mut().for_each(|(_, record)| _ = record.put(key, value));
    let file = binary(&design, Product::Designer, true).build();

    let (mut audit, input) = (Audit::new(&file), &mut Cursor::new(&file));
    let container = Container::open(input).expect("it is in memory");
    for storage in storage::ALL.iter().filter(|storage| !storage.is_shape_based()) {
        let stream = &container.find(&[storage.name(Product::Designer), DATA]).expect("the writer has all").stream;
        let data = stream.to_vec(input).expect("it is in memory");
        for record in Records::new(&data, storage.framing).map_while(Result::ok) {
            let mut bytes = vec![Bits::Together; data.len()];
            match (record.kind, storage.framing) {
                (Some(kind), _) => declare_primitive(kind, &record, &data, &mut bytes),
                // Their other keys are compared or declared by name.
                (_, Framing::Properties | Framing::Tagged) => {
                    bytes[..record.end - 1 - NEW_KEY.len()].fill(Bits::DECLARED)
                }
                _ => continue,
            }
            let start = if record.kind.is_some() { record.start } else { record.end - 1 - NEW_KEY.len() };
            audit.record(storage.noun, &bytes[start..record.end], |at| stream.offset(start + at) as usize);
        }
    }
    audit.finish()
}

fn declare_primitive(kind: Kind, record: &record::Record, data: &[u8], bytes: &mut [Bits]) {
    let (main, start) = (&data[record.main()], |part: &[u8]| part.as_ptr().addr() - data.as_ptr().addr());
    let mut sections = vec![(Section::Fields(kind), main)];
    match kind {
        Kind::Pad => {
            let layers = PadLayers::new(&data[record.blocks[record::block::PAD_BY_LAYER].clone()]);
            sections.push((Section::PadLayers, layers.fixed));
            sections.extend(layers.shapes.entries().map(|entry| (Section::LayerShape, entry)));
            sections.extend(PadBlock::new(main).reliefs.entries().map(|entry| (Section::Relief, entry)));
        }
        Kind::Via => {
            let block = ViaBlock::new(main);
            sections.push((Section::ViaTemplate, block.template));
            sections.extend(block.reliefs.entries().map(|entry| (Section::Relief, entry)));
            // After its count and size, the list that repeats the diameters.
            bytes[start(main) + ViaBlock::FIXED + 8..start(block.template) - record::LENGTH_SIZE].fill(Bits::DECLARED);
        }
        // It repeats the wide string.
        Kind::Text => bytes[record.blocks[record::block::TEXT_STRING].clone()].fill(Bits::DECLARED),
        Kind::Region | Kind::Body => {
            for contour in Shape::new(main, false).into_iter().flatten().flatten() {
                contour.step_by(8).for_each(|at| bytes[start(main) + at..][..BELOW_PRECISION].fill(Bits::DECLARED));
            }
        }
        _ => {}
    }
    for (section, part) in sections {
        for entry in ledger::entries(section).into_iter().filter(|entry| entry.bytes.end <= part.len()) {
            let bytes = &mut bytes[start(part)..][entry.bytes];
            let is_declared = matches!(entry.usage, Use::EditorState | Use::Derived);
            bytes.iter_mut().for_each(|byte| byte.list(entry.bits, is_declared));
            if bytes.len() == size_of::<f64>() {
                bytes[..BELOW_PRECISION].fill(Bits::DECLARED);
            }
        }
    }
}

/// With every signal layer, so that each element of a pad's arrays has an effect.
fn board() -> Board {
    let layer = |number| CopperLayer { name: format!("L{number}").into(), ..CopperLayer::default() };
    let part = Component { refdes: "U1".into(), placement: Some(Placement::default()), ..Component::default() };
    let net = Net { name: "GND".into(), ..Net::default() };
    Board { layers: (1..=32).map(layer).collect(), components: vec![part], nets: vec![net], ..Board::default() }
}

fn object(kind: Kind, layer: LayerId, length: usize) -> Object {
    let mut object = Object::new(kind, layer, Some(0), Some(0));
    object.main.raw(length - 1, &[0]);
    object
}

fn track() -> Object {
    let mut track = object(Kind::Track, LayerId::TOP, 49 + NEW_FIELD.len());
    track.main.pair(fields::END, [100 * MIL, 30 * MIL]).steps(fields::TRACK_WIDTH, 10 * MIL);
    track
}

fn arc() -> Object {
    let mut arc = object(Kind::Arc, LayerId::TOP, 60 + NEW_FIELD.len());
    arc.main.steps(arc::RADIUS, 900 * MIL).steps(arc::WIDTH, 10 * MIL);
    arc.main.degrees(arc::START_ANGLE, 30.0).degrees(arc::END_ANGLE, 100.0);
    arc
}

fn fill() -> Object {
    let mut fill = object(Kind::Fill, LayerId::TOP, 50 + NEW_FIELD.len());
    fill.main.pair(fields::END, [900 * MIL, 700 * MIL]).degrees(fields::FILL_ROTATION, 30.0);
    fill.main.bit(fields::KEEPOUT, true).byte(fields::restrictions(Kind::Fill), 0b11, &[]);
    fill
}

fn region(kind: Kind) -> Object {
    let mut region = Object::new(kind, LayerId::TOP, Some(0), Some(0));
    region.properties.put("CAVITYHEIGHT", "5mil");
    region.contours = vec![[[100, 100], [900, 200], [500, 700]].map(|vertex| vertex.map(|mils| mils * MIL)).into()];
    region
}

/// In a stroke font (0), TrueType (1) or as a barcode.
fn label(kind: u8) -> Object {
    let mut label = object(Kind::Text, LayerId::TOP_OVERLAY, 252 + NEW_FIELD.len());
    label.label = "Ω".into();
    label.main.steps(text::HEIGHT, 60 * MIL).steps(text::STROKE, 5 * MIL).degrees(text::ROTATION, 30.0);
    label.main.flag(text::IS_TRUE_TYPE, kind == 1).raw(text::TYPEFACE.0, &[b'A', 0].repeat(32));
    // After the two of its part.
    label.main.raw(text::WIDE_INDEX, &(2 + u32::from(kind)).to_le_bytes());
    label.main.byte(text::KIND, kind, &[]).flag(text::HAS_FRAME[0], kind == text::BARCODE);
    label
}

fn set_by_hand(block: &mut Block, settings: impl IntoIterator<Item = Pair>, [separate, bottom]: Pair) {
    for [mode, value] in settings {
        block.byte(mode, MANUAL, &[]).byte(value, 1, &[]);
    }
    block.flag(separate, true).steps(bottom, 3 * MIL);
}

/// A count, the size of an entry, and one entry.
fn list_of(entry: &Block) -> Vec<u8> {
    [&1u32.to_le_bytes()[..], &block(entry.bytes())].concat()
}

fn own_relief() -> Block {
    let mut entry = Block::default();
    entry.raw(29, &[0]).steps(relief::AIR_GAP, 10 * MIL).byte(relief::CONDUCTORS, 4, &[]);
    entry
}

fn pad(is_rounded: bool) -> Object {
    let mut pad = object(Kind::Pad, LayerId::MULTI, PadBlock::FIXED);
    pad.label = u8::from(is_rounded).to_string();
    let Object { main, more, .. } = &mut pad;
    main.byte(pad::MODE, 2, &[])
        .steps(pad::HOLE, 30 * MIL)
        .degrees(pad::ROTATION, 30.0)
        .pair(pad::HOLE_TOLERANCE, [MIL; 2]);
    let settings = pad::PLANE_CONNECTION.into_iter().chain([pad::PASTE_EXPANSION, pad::MASK_EXPANSION]);
    set_by_hand(main, settings, pad::BOTTOM_MASK_EXPANSION);
    let settings = block(&[&1u32.to_le_bytes()[..], &[0; 22]].concat());
    main.raw(PadBlock::FIXED, &[settings, block(own_relief().bytes()), NEW_FIELD.into()].concat());
    for slot in 0..3 {
        main.pair(pad::SIZES[slot], [90 * MIL, 60 * MIL]).byte(pad::SHAPES[slot], pad::RECTANGLE, &[]);
        let [shape, corner] = pad::CORNERS[slot];
        more.byte(shape, if is_rounded { pad::ROUNDED } else { pad::ROUND }, &[]).byte(corner, 50, &[]);
    }
    let [widths, _, shapes] = pad::INNER_ARRAYS;
    (widths..shapes).step_by(4).for_each(|at| _ = more.steps(Field(at, &[]), 50 * MIL));
    more.byte(pad::HOLE_SHAPE, 2, &[]).steps(pad::SLOT_LENGTH, 40 * MIL).degrees(pad::SLOT_ROTATION, 30.0);
    let mut paste = Block::default();
    paste.raw(14, &[0]).raw(layer_shape::LAYER.0, &TOP_PASTE.to_le_bytes()).pair(layer_shape::SIZE, [20 * MIL; 2]);
    paste.byte(layer_shape::SHAPE, pad::ROUNDED, &[]).byte(layer_shape::CORNER_PERCENT, 50, &[]);
    more.raw(PadLayers::FIXED, &[list_of(&paste), NEW_FIELD.into()].concat());
    pad
}

fn via(is_blind: bool) -> Object {
    let mut via = object(Kind::Via, LayerId::MULTI, ViaBlock::FIXED);
    let main = &mut via.main;
    main.steps(via::DIAMETER, 30 * MIL).steps(via::HOLE, 15 * MIL).byte(via::MODE, if is_blind { 0 } else { 2 }, &[]);
    main.layer(via::SPAN[0], LayerId::TOP).layer(via::SPAN[1], if is_blind { LayerId(8) } else { LayerId::BOTTOM });
    (0..32).for_each(|layer| _ = main.steps(Field(via::DIAMETERS + 4 * layer, &[]), 40 * MIL));
    set_by_hand(main, via::PLANE_CONNECTION.into_iter().chain([via::MASK_EXPANSION]), via::BOTTOM_MASK_EXPANSION);
    let (mut diameter, mut template) = (Block::default(), Block::default());
    diameter.raw(8, &[0]);
    template.raw(41, &[0]).pair(via::HOLE_TOLERANCE, [MIL; 2]);
    let tail = [list_of(&diameter), block(template.bytes()), list_of(&own_relief()), block(&[0; 9]), NEW_FIELD.into()];
    main.raw(ViaBlock::FIXED, &tail.concat());
    via
}
