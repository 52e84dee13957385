//! The ways in which one design can be stored. None of them is a change to the design.

use super::Version;
use crate::synth::Choices;

/// How a file is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// The format's version.
    pub version: Version,
    /// How blocks and strings are numbered.
    pub keys: Keys,
    /// The order of the blocks.
    pub order: Order,
    /// Puts runs of zeros between some blocks, in the versions that allow them.
    pub zero_gaps: bool,
    /// Fills the file with zeros up to a multiple of 512 bytes.
    pub padding: bool,
    /// Adds one of each kind of block, table and property that says nothing about the design.
    pub editor_state: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            version: Version::V17_4,
            keys: Keys::Native,
            order: Order::Native,
            zero_gaps: false,
            padding: false,
            editor_state: false,
        }
    }
}

impl Options {
    /// Any layout in the given version.
    pub fn arbitrary(version: Version, choices: &mut Choices) -> Self {
        let seed = choices.int(0..=u16::MAX).into();
        Self {
            version,
            keys: choices.pick(&[Keys::Native, Keys::Scattered(seed), Keys::Colliding]),
            order: choices.pick(&[Order::Native, Order::Reversed, Order::Shuffled(seed)]),
            zero_gaps: choices.one_in(2),
            padding: choices.one_in(4),
            editor_state: choices.one_in(2),
        }
    }
}

/// A scheme of keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keys {
    /// As in real files: heap addresses before 17.2, and a count from then on.
    Native,
    /// Spread over all 32 bits, by a seed.
    Scattered(u32),
    /// Alike in their low bits, the worst case for a plain hash table.
    Colliding,
}

impl Keys {
    /// The key of the object with this serial number. No two numbers have the same key.
    pub(super) fn of(self, serial: u32, version: Version) -> u32 {
        match self {
            Self::Native if version < Version::V17_2 => 0x0473_0000 + 40 * serial,
            Self::Native => 0x65 + serial,
            Self::Scattered(seed) => serial.wrapping_add(seed << 12).wrapping_mul(0x9E37_79B1),
            Self::Colliding => serial.rotate_left(16),
        }
    }
}

/// An order of blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// As in real files: parts, nets, padstacks and rules kind by kind, then the rest as it was made.
    Native,
    /// The last made first.
    Reversed,
    /// By a seed.
    Shuffled(u32),
}
