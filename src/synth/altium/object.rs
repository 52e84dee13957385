//! Records under construction. A primitive's field is set once, for the binary and the ASCII form alike.

use std::fmt::{Display, Write};

use super::{block, short_string};
use crate::formats::altium::fields::{self, Field, Pair, Words};
use crate::formats::altium::layer::LayerId;
use crate::formats::altium::properties::{CODES_TWIN, EQUALS_SIGN, NM_PER_STEP};
use crate::formats::altium::record::{Kind, Shape};
use crate::geometry::Length;

pub(super) fn steps(length: Length) -> i32 {
    (length.nm() as f64 / NM_PER_STEP).round() as i32
}

pub(super) fn mils(steps: i32) -> String {
    format!("{}mil", f64::from(steps) / 1e4)
}

/// What is left of a text without its Unicode twin.
pub(super) fn narrow(text: &str) -> String {
    text.chars().map(|letter| if matches!(letter, ' '..='{' | '}' | '~') { letter } else { '?' }).take(255).collect()
}

/// What is left of a text as a wide string, which a NUL ends.
pub(super) fn without_nul(text: &str) -> String {
    text.replace('\0', "?")
}

pub(super) fn codes(text: &str) -> String {
    text.encode_utf16().map(|unit| unit.to_string()).collect::<Vec<_>>().join(",")
}

/// A record of `|KEY=VALUE` text.
#[derive(Clone, Default)]
pub(super) struct Record(String);

impl Record {
    pub fn put(&mut self, key: &str, value: impl Display) -> &mut Self {
        let _ = write!(self.0, "|{key}={value}");
        self
    }

    pub fn flag(&mut self, key: &str, flag: bool) -> &mut Self {
        self.put(key, if flag { "TRUE" } else { "FALSE" })
    }

    pub fn length(&mut self, key: &str, length: Length) -> &mut Self {
        self.put(key, mils(steps(length)))
    }

    pub fn text(&mut self, key: &str, text: &str) -> &mut Self {
        let plain = narrow(text);
        if plain != text || text.contains(EQUALS_SIGN) {
            self.put("UNICODE", "EXISTS").put(&format!("{CODES_TWIN}{key}"), codes(text));
        }
        self.put(key, plain)
    }

    pub fn binary(&self) -> Vec<u8> {
        block(format!("{}\0", self.0).as_bytes())
    }

    pub fn line(&self, name: &str) -> String {
        format!("|RECORD={name}{}\r\n", self.0)
    }
}

/// A block of fields, and the same as text.
#[derive(Default)]
pub(super) struct Block {
    bytes: Vec<u8>,
    keys: Record,
}

impl Block {
    pub fn raw(&mut self, offset: usize, bytes: &[u8]) -> &mut Self {
        self.bytes.resize(self.bytes.len().max(offset + bytes.len()), 0);
        self.bytes[offset..offset + bytes.len()].copy_from_slice(bytes);
        self
    }

    fn set(&mut self, field: Field, bytes: &[u8], text: impl Display) -> &mut Self {
        if let Some(key) = field.1.first() {
            self.keys.put(key, text);
        }
        self.raw(field.0, bytes)
    }

    pub fn steps(&mut self, field: Field, steps: i32) -> &mut Self {
        self.set(field, &steps.to_le_bytes(), mils(steps))
    }

    pub fn length(&mut self, field: Field, length: Length) -> &mut Self {
        self.steps(field, steps(length))
    }

    pub fn pair(&mut self, pair: Pair, [x, y]: [i32; 2]) -> &mut Self {
        self.steps(pair[0], x).steps(pair[1], y)
    }

    pub fn degrees(&mut self, field: Field, degrees: f64) -> &mut Self {
        self.set(field, &degrees.to_le_bytes(), degrees)
    }

    pub fn byte(&mut self, field: Field, byte: u8, words: Words) -> &mut Self {
        let word =
            words.iter().find(|(known, _)| *known == byte).map_or(byte.to_string(), |(_, word)| (*word).to_owned());
        self.set(field, &[byte], word)
    }

    pub fn flag(&mut self, field: Field, flag: bool) -> &mut Self {
        self.bit((field, 1), flag)
    }

    pub fn bit(&mut self, (field, mask): (Field, u8), flag: bool) -> &mut Self {
        let byte = self.bytes.get(field.0).copied().unwrap_or_default() | if flag { mask } else { 0 };
        self.set(field, &[byte], if flag { "TRUE" } else { "FALSE" })
    }

    pub fn layer(&mut self, field: Field, layer: LayerId) -> &mut Self {
        self.set(field, &[layer.0 as u8], layer.word())
    }

    pub fn index(&mut self, field: Field, index: Option<usize>) -> &mut Self {
        match index {
            Some(index) => self.set(field, &(index as u16).to_le_bytes(), index),
            None => self.raw(field.0, &(fields::NO_INDEX as u16).to_le_bytes()),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

/// A primitive.
pub(super) struct Object {
    pub kind: Kind,
    pub main: Block,
    /// A pad's last block.
    pub more: Block,
    pub label: String,
    /// A region's properties, then its outline and holes.
    pub properties: Record,
    pub contours: Vec<Vec<[i32; 2]>>,
}

impl Object {
    pub fn new(kind: Kind, layer: LayerId, net: Option<usize>, component: Option<usize>) -> Self {
        let mut main = Block::default();
        main.raw(kind.layout().least - 1, &[0]).layer(fields::LAYER, layer);
        main.index(fields::NET, net).index(fields::POLYGON, None).index(fields::COMPONENT, component);
        let (more, label, properties, contours) = Default::default();
        Self { kind, main, more, label, properties, contours }
    }

    pub fn binary(&self, shape_based: bool) -> Vec<u8> {
        let (main, label) = (self.main.bytes.clone(), short_string(&self.label));
        let blocks = match self.kind {
            Kind::Pad => vec![label, vec![0], short_string("&"), vec![0], main, self.more.bytes.clone()],
            Kind::Text => vec![main, label],
            Kind::Region | Kind::Body => vec![self.shape(shape_based)],
            _ => vec![main],
        };
        std::iter::once(self.kind as u8).chain(blocks.iter().flat_map(|bytes| block(bytes))).collect()
    }

    fn shape(&self, shape_based: bool) -> Vec<u8> {
        let mut bytes = self.main.bytes[..Shape::PROPERTIES].to_vec();
        let holes = self.contours.len().saturating_sub(1) as u16;
        bytes[Shape::HOLE_COUNT..][..2].copy_from_slice(&holes.to_le_bytes());
        bytes.extend(self.properties.binary());
        for (index, contour) in self.contours.iter().enumerate() {
            bytes.extend((contour.len() as u32).to_le_bytes());
            if shape_based && index == 0 {
                for [x, y] in contour.iter().chain(contour.first()) {
                    bytes.extend([&[0][..], &x.to_le_bytes(), &y.to_le_bytes(), &[0; 28]].concat());
                }
            } else {
                bytes.extend(contour.iter().flatten().flat_map(|&steps| f64::from(steps).to_le_bytes()));
            }
        }
        bytes
    }

    pub fn line(&self) -> String {
        let mut record = Record(format!("{}{}{}", self.main.keys.0, self.more.keys.0, self.properties.0));
        match self.kind {
            Kind::Pad => record.put("NAME", narrow(&self.label)),
            Kind::Text => record.put("TEXT", narrow(&self.label)).put("WIDESTRING", codes(&self.label)),
            _ => &mut record,
        };
        for (index, [x, y]) in self.contours.first().into_iter().flatten().enumerate() {
            record.put(&format!("MVX{index}"), x).put(&format!("MVY{index}"), y);
        }
        record.line(self.kind.name())
    }
}
