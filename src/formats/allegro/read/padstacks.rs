//! Padstacks: a hole, and a shape for each layer and use.

use foldhash::HashMap;

use super::{Reader, look_up, sort_unique};
use crate::board::{Drill, Name, PadLayer, PadShape, PadUse, Padstack, PadstackPad, Properties, Span, Value};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::padstack::{self as codes, PadRecords, shape};
use crate::formats::allegro::header::List;
use crate::formats::allegro::layout::{Tag, Word, tail};
use crate::formats::allegro::version::Version;
use crate::formats::allegro::word_at;
use crate::geometry::{Length, Path, Point, Step};
use crate::support::arrange::Arrange;

/// The outlines of the shape symbols read so far, by key. Many pads share one.
type Symbols = HashMap<u32, Vec<Path>>;

impl Reader<'_> {
    pub(super) fn padstacks(&self) -> Vec<Padstack> {
        let mut symbols = Symbols::default();
        let stacks = self.database.list(List::Padstacks, &[Tag::PADSTACK]).map(|stack| {
            let mut properties = self.attributes(&stack, Word::Fields).into_properties();
            Padstack {
                name: self.database.name(&stack, Word::Name),
                anonymous: false,
                drill: self.drill(&stack, &mut properties),
                pads: self.pads(&stack, &mut symbols),
                properties,
            }
        });
        let mut stacks = stacks.collect();
        sort_unique(&mut stacks, |stack: &Padstack| &stack.name);
        stacks
    }

    /// The first copper layer that a stack spans. 15.0 can have leftover memory there, which lies past the last layer.
    fn first_layer(&self, stack: &Block<'_>) -> u8 {
        let overhangs = usize::from(stack.subclass()) + stack.layer_count() > self.layers.copper.len();
        if overhangs && stack.version() == Version::V15_0 { 0 } else { stack.subclass() }
    }

    /// Of a pad or via.
    pub(super) fn padstack_name(&self, user: &Block<'_>) -> Name {
        let stack = self.database.follow(user, Word::Padstack, Tag::PADSTACK);
        stack.map(|stack| self.database.name(&stack, Word::Name)).unwrap_or_default()
    }

    /// What is unusual about the hole goes to `properties`.
    fn drill(&self, stack: &Block<'_>, properties: &mut Properties) -> Option<Drill> {
        let flags = stack.word(Word::Flags);
        let (hole, plated, array) = if stack.version() >= Version::V17_0 {
            (flags & codes::HOLE_MASK, flags & codes::PLATED != 0, stack.word(Word::DrillArray))
        } else {
            let slots =
                [(codes::OLD_OVAL_SLOT, codes::OVAL_SLOT), (codes::OLD_RECTANGULAR_SLOT, codes::RECTANGULAR_SLOT)];
            let hole = slots.iter().find(|(bit, _)| flags & bit != 0).map_or(codes::ROUND_HOLE, |&(_, hole)| hole);
            let array = flags & 0xFFFF_0000 | stack.word(Word::LayerCount) & 0xFFFF;
            (hole, stack.word(Word::Plating) & codes::OLD_PLATED != 0, array)
        };
        let is_slot = matches!(hole, codes::OVAL_SLOT | codes::RECTANGULAR_SLOT);
        let sides = if is_slot { [Word::SlotWidth, Word::SlotHeight] } else { [Word::Drill; 2] };
        let [width, height] = sides.map(|side| self.scale.length(stack.word(side)));
        if width == Length::ZERO {
            return None;
        }
        let mut lengths = vec![
            (Word::DrillOffset, ["DRILL_OFFSET_X", "DRILL_OFFSET_Y"]),
            (Word::DrillTolerance, ["DRILL_TOLERANCE_PLUS", "DRILL_TOLERANCE_MINUS"]),
        ];
        if array >> 16 > 1 || array & 0xFFFF > 1 {
            properties
                .insert("DRILL_ARRAY".into(), Value::Text(format!("{} × {}", array >> 16, array & 0xFFFF).into()));
            lengths.push((Word::DrillPitch, ["DRILL_PITCH_X", "DRILL_PITCH_Y"]));
        }
        for (run, names) in lengths {
            let Point { x, y } = self.scale.pair(stack, run, 0);
            let given = names.into_iter().zip([x, y]).filter(|&(_, length)| length != Length::ZERO);
            properties.extend(given.map(|(name, length)| (name.into(), Value::Length(length))));
        }
        if matches!(hole, codes::SQUARE_HOLE | codes::RECTANGULAR_SLOT) {
            properties.insert("SQUARE_HOLE".into(), Value::Flag(true));
        }
        let (top, count) = (self.first_layer(stack), stack.layer_count());
        let bottom = (usize::from(top) + count).min(self.layers.copper.len()).checked_sub(1);
        let is_through = top == 0 && count >= self.layers.copper.len();
        let span = bottom.filter(|_| !is_through).map(|bottom| Span { top, bottom: bottom as u8 });
        Some(Drill {
            width,
            height,
            plated,
            offset: self.scale.pair(stack, Word::DrillOffset, 0),
            span,
            ..Drill::default()
        })
    }

    fn pads(&self, stack: &Block<'_>, symbols: &mut Symbols) -> Vec<PadstackPad> {
        let records = if stack.version() >= Version::V17_0 { &codes::FROM_17_0 } else { &codes::BEFORE_17_0 };
        let mut pad = |slot, layer, usage| self.pad_in(stack, records, slot, (layer, usage), symbols);
        let mut pads: Vec<_> =
            records.masks.iter().filter_map(|&(slot, layer, usage)| pad(slot, layer, usage)).collect();

        let (first, count, on_board) =
            (usize::from(self.first_layer(stack)), stack.layer_count(), self.layers.copper.len());
        for (place, &usage) in records.run.iter().enumerate() {
            let mut inner = Vec::new();
            for (run, index) in (first..on_board).take(count).enumerate() {
                let slot = tail::fixed_pads(stack.version()) + run * records.run.len() + place;
                match index {
                    0 => pads.extend(pad(slot, PadLayer::Top, usage)),
                    _ if index == on_board - 1 => pads.extend(pad(slot, PadLayer::Bottom, usage)),
                    _ => inner.push((index as u8, pad(slot, PadLayer::Inner, usage))),
                }
            }
            // With a default for the inner layers, a stack reads the same whatever their number.
            let has_default = first == 0 && count >= on_board && inner.iter().all(|(_, pad)| pad.is_some());
            let default = has_default.then(|| pad(records.default_inner + place, PadLayer::Inner, usage)).flatten();
            let own = inner.into_iter().filter(|(_, pad)| *pad != default);
            pads.extend(own.filter_map(|(index, pad)| Some(PadstackPad { layer: PadLayer::Copper(index), ..pad? })));
            pads.extend(default);
        }
        pads.arrange_by_key(|pad| (pad.usage, pad.layer));
        pads
    }

    fn pad_in(
        &self,
        stack: &Block<'_>,
        records: &PadRecords,
        slot: usize,
        (layer, usage): (PadLayer, PadUse),
        symbols: &mut Symbols,
    ) -> Option<PadstackPad> {
        let start = stack.layout.size + slot * records.size;
        let word = |offset| word_at(stack.bytes, start + offset);
        let name = || self.database.string(word_at(stack.bytes, start.wrapping_add_signed(records.name)));
        let size = self.scale.point(word(records.width), word(records.width + 4));
        let corner = self.scale.length(records.corner.map_or(0, word));
        let shape = match word(0) as u8 {
            shape::NONE => return None,
            shape::CIRCLE | shape::OBLONG_X | shape::OBLONG_Y => PadShape::Round,
            shape::SQUARE | shape::RECTANGLE => PadShape::Rectangle,
            shape::OCTAGON => PadShape::Octagon,
            shape::ROUNDED_RECTANGLE => PadShape::RoundedRectangle { radius: corner },
            shape::CHAMFERED_RECTANGLE => PadShape::ChamferedRectangle { corner },
            shape::SYMBOL => {
                self.symbol(word(records.shape_key), symbols).unwrap_or_else(|| PadShape::Other { name: name() })
            }
            shape::FLASH => PadShape::Other { name: format!("flash {}", name()).into() },
            code => PadShape::Other {
                name: look_up(&shape::NAMES, code).map_or_else(|| format!("shape 0x{code:02X}").into(), Name::from),
            },
        };
        let offset = self.scale.point(word(records.offset), word(records.offset + 4));
        Some(PadstackPad { layer, usage, shape, width: size.x, height: size.y, offset })
    }

    fn symbol(&self, key: u32, symbols: &mut Symbols) -> Option<PadShape> {
        let shape = self.database.block(key).filter(|block| matches!(block.tag(), Tag::SHAPE | Tag::FILLED_RECT))?;
        let outlines = symbols
            .entry(key)
            .or_insert_with(|| std::iter::once(self.outline(&shape)).chain(self.voids(&shape)).collect());
        let affordable =
            outlines.iter().all(|path| self.may_copy(size_of::<Path>() + path.steps.len() * size_of::<Step>()));
        affordable.then(|| PadShape::Custom { outlines: outlines.clone() })
    }
}
