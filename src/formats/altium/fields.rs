//! The fields of each primitive: where a binary record has them, and what the ASCII form calls them.

use super::layer::LayerId;
use super::properties::{self, Keys};
use super::record::Kind;
use super::{bytes_at, u16_at, u32_at, utf16};

/// An offset into a record's block, and the keys that can hold the same value; the first is the usual one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field(pub usize, pub &'static [&'static str]);

/// The fields of a point or a size.
pub(crate) type Pair = [Field; 2];

/// A byte that the ASCII form spells as one of these words.
pub(crate) type Words = &'static [(u8, &'static str)];

pub(crate) const LAYER: Field = Field(0, &["LAYER"]);
pub(crate) const NET: Field = Field(3, &["NET"]);
pub(crate) const POLYGON: Field = Field(5, &["POLYGON"]);
pub(crate) const COMPONENT: Field = Field(7, &["COMPONENT"]);
pub(crate) const NO_INDEX: usize = 0xFFFF;
/// In place of a polygon: the clearance that Altium draws between a plane and the board's edge.
pub(crate) const PULLBACK: usize = 0xFFFE;

/// Single bits, as a field and a mask. The ASCII form's `TEARDROP` is left out: exporters set it on every track.
pub(crate) const TEARDROP: (Field, u8) = (Field(1, &[]), 0x10);
pub(crate) const TENTED_TOP: (Field, u8) = (Field(1, &["TENTINGTOP"]), 0x20);
pub(crate) const TENTED_BOTTOM: (Field, u8) = (Field(1, &["TENTINGBOTTOM"]), 0x40);
pub(crate) const TEST_POINT_TOP: (Field, u8) = (Field(1, &["TESTPOINTTOP"]), 0x80);
pub(crate) const TEST_POINT_BOTTOM: (Field, u8) = (Field(2, &["TESTPOINTBOTTOM"]), 0x01);
pub(crate) const KEEPOUT: (Field, u8) = (Field(2, &["KEEPOUT"]), 0x02);

pub(crate) const POSITION: Pair = [Field(13, &["X"]), Field(17, &["Y"])];
/// The ends of a track, or opposite corners of a fill.
pub(crate) const START: Pair = [Field(13, &["X1"]), Field(17, &["Y1"])];
pub(crate) const END: Pair = [Field(21, &["X2"]), Field(25, &["Y2"])];
pub(crate) const TRACK_WIDTH: Field = Field(29, &["WIDTH"]);
pub(crate) const FILL_ROTATION: Field = Field(29, &["ROTATION"]);

/// The mode of a setting, such as a mask expansion, that was made by hand. Otherwise its value is a rule's, cached.
pub(crate) const MANUAL: u8 = 2;

/// A mode and a value for each way in which a pad or a via joins a plane, from the offset of the first value: the
/// style, the width and the number of conductors, the air gap, the expansion, and the clearance.
const fn plane_connection(at: usize) -> [Pair; 6] {
    [
        [Field(at + 29, &["CCSV"]), Field(at, &["CCS"])],
        [Field(at + 30, &["CCWV"]), Field(at + 1, &["CCW"])],
        [Field(at + 31, &["CENV"]), Field(at + 5, &["CEN"])],
        [Field(at + 32, &["CAGV"]), Field(at + 7, &["CAG"])],
        [Field(at + 33, &["CPRV"]), Field(at + 11, &["CPR"])],
        [Field(at + 36, &["CPCV"]), Field(at + 15, &["CPC"])],
    ]
}

/// The 32-bit layer identifier, without which mechanical layers past the sixteenth look like that one.
pub(crate) const fn wide_layer(kind: Kind) -> Option<usize> {
    match kind {
        Kind::Arc => Some(52),
        Kind::Pad => Some(114),
        Kind::Track => Some(41),
        Kind::Text => Some(226),
        Kind::Fill => Some(42),
        Kind::Via | Kind::Region | Kind::Body => None,
    }
}

/// A bit for each kind of object that a keepout holds off. A region has them among its properties.
pub(crate) const fn restrictions(kind: Kind) -> Field {
    let offset = match kind {
        Kind::Arc => 56,
        Kind::Track => 45,
        Kind::Fill => 46,
        _ => usize::MAX,
    };
    Field(offset, &["KEEPOUTRESTRICTIONS", "KEEPOUTRESTRIC"])
}

pub(crate) mod arc {
    use super::{Field, Pair};

    pub(crate) const CENTER: Pair = [Field(13, &["LOCATION.X"]), Field(17, &["LOCATION.Y"])];
    pub(crate) const RADIUS: Field = Field(21, &["RADIUS"]);
    pub(crate) const START_ANGLE: Field = Field(25, &["STARTANGLE"]);
    pub(crate) const END_ANGLE: Field = Field(33, &["ENDANGLE"]);
    pub(crate) const WIDTH: Field = Field(41, &["WIDTH"]);
}

pub(crate) mod pad {
    use super::{Field, Pair, Words};

    /// On the top, inner and bottom layers.
    pub(crate) const SIZES: [Pair; 3] = [
        [Field(21, &["TOPXSIZE", "XSIZE"]), Field(25, &["TOPYSIZE", "YSIZE"])],
        [Field(29, &["MIDXSIZE", "XSIZE"]), Field(33, &["MIDYSIZE", "YSIZE"])],
        [Field(37, &["BOTXSIZE", "XSIZE"]), Field(41, &["BOTYSIZE", "YSIZE"])],
    ];
    pub(crate) const HOLE: Field = Field(45, &["HOLESIZE"]);
    pub(crate) const SHAPES: [Field; 3] = [
        Field(49, &["TOPSHAPE", "SHAPE"]),
        Field(50, &["MIDSHAPE", "SHAPE", "TOPSHAPE"]),
        Field(51, &["BOTSHAPE", "SHAPE"]),
    ];
    pub(crate) const ROTATION: Field = Field(52, &["ROTATION"]);
    pub(crate) const PLATED: Field = Field(60, &["PLATED"]);
    pub(crate) const JUMPER: Field = Field(110, &["JUMPERID"]);
    /// One shape for all layers (0), one each for top, inner and bottom (1), or one for each layer (2).
    pub(crate) const MODE: Field = Field(62, &["PADMODE"]);
    /// Each a mode and a length.
    pub(crate) const PASTE_EXPANSION: Pair = [Field(101, &["CPEV"]), Field(86, &["CPE"])];
    pub(crate) const MASK_EXPANSION: Pair = [Field(102, &["CSEV"]), Field(90, &["CSE"])];
    /// Whether the bottom has a mask expansion of its own, and that length.
    pub(crate) const BOTTOM_MASK_EXPANSION: Pair = [Field(120, &[]), Field(121, &[])];
    /// Whether the mask expansion is measured from the hole's edge.
    pub(crate) const MASK_FROM_HOLE: Field = Field(125, &["SOLDERMASKEXPANSIONFROMHOLEEDGE"]);
    /// Top and bottom.
    pub(crate) const ASSEMBLY_TEST_POINT: Pair = [Field(118, &[]), Field(119, &[])];
    pub(crate) const PLANE_CONNECTION: [Pair; 6] = super::plane_connection(67);
    /// Plus and minus.
    pub(crate) const HOLE_TOLERANCE: Pair = [Field(162, &[]), Field(166, &[])];

    pub(crate) const ROUND: u8 = 1;
    pub(crate) const RECTANGLE: u8 = 2;
    pub(crate) const OCTAGON: u8 = 3;
    pub(crate) const ROUNDED: u8 = 9;
    pub(crate) const SHAPE_WORDS: Words =
        &[(ROUND, "ROUND"), (RECTANGLE, "RECTANGLE"), (OCTAGON, "OCTAGONAL"), (ROUNDED, "ROUNDEDRECTANGLE")];

    // The rest is in the last block, which plain pads leave empty. Its arrays go by signal layer.

    /// Where the widths, heights and shapes of the second to the thirtieth inner layer start.
    pub(crate) const INNER_ARRAYS: [usize; 3] = [0, 116, 232];
    /// Round (0), square (1) or a slot (2).
    pub(crate) const HOLE_SHAPE: Field = Field(262, &["HOLETYPE"]);
    /// The hole's other side. It can be the shorter one.
    pub(crate) const SLOT_LENGTH: Field = Field(263, &["HOLEWIDTH"]);
    pub(crate) const SLOT_ROTATION: Field = Field(267, &["HOLEROTATION"]);
    /// Where a byte for each signal layer starts, which is 1 if the unused pad was removed there.
    pub(crate) const BARE_LAYERS: usize = 596;
    /// From the hole to the shape, on the top, first inner and bottom layers.
    pub(crate) const OFFSETS: [Pair; 3] = [
        [Field(275, &["PADXOFFSET0"]), Field(403, &["PADYOFFSET0"])],
        [Field(279, &["PADXOFFSET1"]), Field(407, &["PADYOFFSET1"])],
        [Field(399, &["PADXOFFSET31"]), Field(527, &["PADYOFFSET31"])],
    ];
    /// A shape that old releases do not know, and its corner radius in percent of half the shorter side.
    pub(crate) const CORNERS: [Pair; 3] = [
        [Field(532, &["TOPLAYERALTSHAPE"]), Field(564, &["TOPLAYERCRPCT"])],
        [Field(533, &["MIDLAYER1ALTSHAPE"]), Field(565, &["MIDLAYER1CRPCT"])],
        [Field(563, &["BOTTOMLAYERALTSHAPE"]), Field(595, &["BOTTOMLAYERCRPCT"])],
    ];
}

pub(crate) mod via {
    use super::{Field, Pair};

    pub(crate) const DIAMETER: Field = Field(21, &["DIAMETER", "TOPLAYERSIZE"]);
    pub(crate) const HOLE: Field = Field(25, &["HOLESIZE"]);
    pub(crate) const SPAN: Pair = [Field(29, &["STARTLAYER"]), Field(30, &["ENDLAYER"])];
    pub(crate) const MASK_EXPANSION: Pair = [Field(66, &["CSEV"]), Field(54, &["CSE"])];
    /// These four are as a pad's.
    pub(crate) const BOTTOM_MASK_EXPANSION: Pair = [Field(241, &[]), Field(242, &[])];
    pub(crate) const ASSEMBLY_TEST_POINT: Pair = [Field(207, &[]), Field(208, &[])];
    pub(crate) const PLANE_CONNECTION: [Pair; 6] = super::plane_connection(31);
    pub(crate) const MODE: Field = Field(74, &[]);
    /// Where the diameters on the 32 signal layers start.
    pub(crate) const DIAMETERS: usize = 75;
    /// As a pad's.
    pub(crate) const BARE_LAYERS: usize = 209;

    // The rest is in the block that the via shares with its template.

    pub(crate) const MASK_FROM_HOLE: Field = Field(0, super::pad::MASK_FROM_HOLE.1);
    pub(crate) const HOLE_TOLERANCE: Pair = [Field(33, &[]), Field(37, &[])];
}

/// An entry in the list of a pad's shapes on single layers.
pub(crate) mod layer_shape {
    use super::{Field, Pair};

    /// The 32-bit identifier.
    pub(crate) const LAYER: Field = Field(0, &[]);
    pub(crate) const SHAPE: Field = Field(4, &[]);
    pub(crate) const SIZE: Pair = [Field(5, &[]), Field(9, &[])];
    pub(crate) const CORNER_PERCENT: Field = Field(13, &[]);
}

/// An entry in the list of a pad's or a via's own thermal reliefs.
pub(crate) mod relief {
    use super::Field;

    /// The 32-bit identifier, or 0 for all layers.
    pub(crate) const LAYER: Field = Field(0, &[]);
    /// A relief (0), a direct connection (1) or none (2).
    pub(crate) const STYLE: Field = Field(5, &[]);
    pub(crate) const AIR_GAP: Field = Field(6, &[]);
    pub(crate) const CONDUCTOR_WIDTH: Field = Field(10, &[]);
    /// 45° (0) or 90° (1).
    pub(crate) const ANGLE: Field = Field(14, &[]);
    pub(crate) const CONDUCTORS: Field = Field(15, &[]);
}

pub(crate) mod text {
    use super::Field;

    pub(crate) const HEIGHT: Field = Field(21, &["HEIGHT"]);
    pub(crate) const ROTATION: Field = Field(27, &["ROTATION"]);
    pub(crate) const MIRRORED: Field = Field(35, &["MIRROR"]);
    pub(crate) const STROKE: Field = Field(36, &["WIDTH"]);
    pub(crate) const IS_COMMENT: Field = Field(40, &["COMMENT"]);
    pub(crate) const IS_DESIGNATOR: Field = Field(41, &["DESIGNATOR"]);
    pub(crate) const IS_TRUE_TYPE: Field = Field(43, &["USETTFONTS"]);
    /// Of a text that is not TrueType.
    pub(crate) const STROKE_FONT: Field = Field(25, &[]);
    pub(crate) const STROKE_FONTS: [(u8, &str); 2] = [(2, "sans serif"), (3, "serif")];
    /// Of a TrueType text: its typeface, in up to 32 UTF-16 characters, and its styles.
    pub(crate) const TYPEFACE: Field = Field(46, &["FONTNAME"]);
    pub(crate) const STYLES: [(Field, &str); 3] =
        [(Field(44, &["BOLD"]), "bold"), (Field(45, &["ITALIC"]), "italic"), (Field(110, &["INVERTED"]), "inverted")];
    /// Stroke (0), TrueType (1) or barcode (2).
    pub(crate) const KIND: Field = Field(160, &[]);
    /// Whether an inverted text has a frame of a given size, and whether the text is fitted into a frame.
    pub(crate) const HAS_FRAME: [Field; 2] = [Field(123, &["USEINVERTEDRECTANGLE"]), Field(230, &[])];
    pub(crate) const BARCODE: u8 = 2;
    /// As [`TYPEFACE`].
    pub(crate) const BARCODE_TYPEFACE: Field = Field(161, &["BARCODEFONTNAME"]);
    /// The index of its wide string.
    pub(crate) const WIDE_INDEX: usize = 115;
}

/// A record in either form. A field that it lacks is `None`: records grow with each release.
#[derive(Clone, Copy)]
pub(crate) enum Fields<'a> {
    Binary(&'a [u8]),
    Ascii(&'a Keys<'a>),
}

impl<'a> Fields<'a> {
    fn get<T>(
        self,
        field: Field,
        binary: impl FnOnce(&[u8], usize) -> Option<T>,
        ascii: impl FnOnce(&[u8]) -> Option<T>,
    ) -> Option<T> {
        match self {
            Self::Binary(bytes) => binary(bytes, field.0),
            Self::Ascii(keys) => ascii(field.1.iter().find_map(|key| keys.get(key))?),
        }
    }

    /// A coordinate or length, in steps; zero if it is missing.
    pub fn steps(self, field: Field) -> f64 {
        let binary = |bytes: &[u8], at| bytes_at(bytes, at).map(|word| i32::from_le_bytes(word).into());
        self.get(field, binary, properties::steps_or_mils).unwrap_or_default()
    }

    pub fn pair(self, pair: Pair) -> [f64; 2] {
        pair.map(|field| self.steps(field))
    }

    /// An angle in degrees; zero if it is missing or not a number.
    pub fn degrees(self, field: Field) -> f64 {
        let degrees = self.get(field, |bytes, at| bytes_at(bytes, at).map(f64::from_le_bytes), properties::number);
        degrees.filter(|degrees| degrees.is_finite()).map_or(0.0, |degrees| degrees % 720.0)
    }

    pub fn byte(self, field: Field, words: Words) -> Option<u8> {
        let ascii = |text: &[u8]| {
            let named = words.iter().find(|(_, word)| text.eq_ignore_ascii_case(word.as_bytes()));
            named.map(|&(byte, _)| byte).or_else(|| properties::index(text)?.try_into().ok())
        };
        self.get(field, |bytes, at| bytes.get(at).copied(), ascii)
    }

    /// A 32-bit number that only the binary form has; zero if it is missing.
    pub fn word(self, field: Field) -> u32 {
        self.get(field, u32_at, |_| None).unwrap_or_default()
    }

    /// The block's bytes; none for the ASCII form.
    pub fn bytes(self) -> &'a [u8] {
        if let Self::Binary(bytes) = self { bytes } else { &[] }
    }

    /// A name of at most 32 characters.
    pub fn short_name(self, field: Field) -> String {
        let binary = |bytes: &[u8], at| bytes_at::<64>(bytes, at).map(|name| utf16(&name));
        self.get(field, binary, |text| Some(text.iter().take(32).map(|&byte| char::from(byte)).collect()))
            .unwrap_or_default()
    }

    pub fn flag(self, field: Field) -> bool {
        self.bit((field, 0xFF))
    }

    pub fn bit(self, (field, mask): (Field, u8)) -> bool {
        match self {
            Self::Binary(bytes) => bytes.get(field.0).is_some_and(|byte| byte & mask != 0),
            Self::Ascii(keys) => field.1.iter().any(|key| keys.flag(key) == Some(true)),
        }
    }

    pub fn index(self, field: Field) -> Option<usize> {
        let index = self.get(field, |bytes, at| u16_at(bytes, at).map(usize::from), properties::index);
        index.filter(|&index| index != NO_INDEX)
    }

    pub fn layer(self, field: Field) -> LayerId {
        let binary = |bytes: &[u8], at: usize| bytes.get(at).map(|&byte| LayerId(byte.into()));
        self.get(field, binary, LayerId::from_word).unwrap_or_default()
    }

    /// The layer of a primitive, other than a region or a body.
    pub fn own_layer(self, kind: Kind) -> LayerId {
        let layer = self.layer(LAYER);
        let wide = match self {
            Self::Binary(bytes) => wide_layer(kind).and_then(|at| LayerId::from_wide(u32_at(bytes, at)?)),
            Self::Ascii(keys) => keys.get("LAYER_V7").and_then(LayerId::from_word),
        };
        wide.filter(|wide| wide.mechanical_number().is_some() && layer.mechanical_number().is_some()).unwrap_or(layer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_have_the_offsets_of_real_files() {
        let offsets = pad::PLANE_CONNECTION.map(|pair| pair.map(|field| field.0));
        assert_eq!(offsets, [[96, 67], [97, 68], [98, 72], [99, 74], [100, 78], [103, 82]]);
        let kinds = [Kind::Arc, Kind::Track, Kind::Fill];
        let offsets = kinds.map(|kind| (wide_layer(kind), restrictions(kind).0));
        assert_eq!(offsets, [(Some(52), 56), (Some(41), 45), (Some(42), 46)]);
    }

    #[test]
    fn both_forms_give_the_same_values() {
        let (at, name) = (|offset| Field(offset, &["A"]), [&b"A\0b\0"[..], &[0; 60]].concat());
        let both = |bytes: &[u8], text: &str, value: &dyn Fn(Fields) -> String| {
            let [binary, ascii] = [Fields::Binary(bytes), Fields::Ascii(&Keys::parse(text.as_bytes()))].map(value);
            assert_eq!(binary, ascii);
            binary
        };
        assert_eq!(both(&1000f64.to_le_bytes(), "A=1000", &|it| it.degrees(at(0)).to_string()), "280");
        assert_eq!(both(&f64::NAN.to_le_bytes(), "A=x", &|it| it.degrees(at(0)).to_string()), "0");
        assert_eq!(
            both(&(-20_000i32).to_le_bytes(), "A=-2", &|it| format!("{:?}", it.pair([at(0), at(1)])[0])),
            "-20000.0"
        );
        assert_eq!(both(&name, "A=Ab", &|it| it.short_name(at(0))), "Ab");
        assert_eq!(both(&[3], "A=octagonal", &|it| format!("{:?}", it.byte(at(0), pad::SHAPE_WORDS))), "Some(3)");
        assert_eq!(both(&[6], "A=TRUE", &|it| it.bit((at(0), 2)).to_string()), "true");
        assert_eq!(both(&[5], "A=FALSE", &|it| it.bit((at(0), 2)).to_string()), "false");
        assert_eq!((Fields::Binary(&[7, 1, 0, 0]).word(at(0)), Fields::Binary(&[7]).bytes()), (263, &[7][..]));
    }

    #[test]
    fn only_a_mechanical_layer_goes_by_its_wide_identifier() {
        let own = |layer: &str, wide: &str| {
            let text = format!("LAYER={layer}|LAYER_V7={wide}");
            Fields::Ascii(&Keys::parse(text.as_bytes())).own_layer(Kind::Track).word()
        };
        let found = [own("MECHANICAL16", "MECHANICAL20"), own("TOP", "MECHANICAL20"), own("MECHANICAL16", "TOP")];
        assert_eq!(found, ["MECHANICAL20", "TOP", "MECHANICAL16"]);
    }
}
