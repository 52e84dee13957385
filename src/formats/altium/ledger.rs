//! Accounts for every byte, key and storage of an Altium file.
//!
//! What is listed here is compared, or is editor state, or is derived from something that is compared. All else is
//! unexplained, which is where a field of a later release lands by itself. Nets, parts, polygons, classes and rules
//! need no list, since all of their keys are compared but for those in `read/values.rs`.

use std::ops::Range;

use super::fields::{self, Field, Fields, Pair, arc, layer_shape, pad, relief, text, via};
use super::layer::LayerId;
use super::properties::Patterns;
use super::record::{Kind, Shape};

/// Asks something of the record that a field is in.
pub(crate) type Test = fn(Fields) -> bool;

#[derive(Clone, Copy)]
pub(crate) enum Use {
    /// The model has it, on the objects where it has an effect.
    Compared,
    /// The same, for objects that pass the test. On others it is unexplained.
    ComparedIf(Test),
    /// Selection, locks, unions, identifiers, and leftover memory.
    EditorState,
    /// Altium works it out from what is compared.
    Derived,
    /// The same, for objects that pass the test. On others it is unexplained.
    DerivedIf(Test),
}

use Use::*;

/// Some bytes of a block, and what the ASCII form calls them.
#[derive(Clone)]
pub(crate) struct Entry {
    pub bytes: Range<usize>,
    /// Of each of those bytes.
    pub bits: u8,
    pub keys: Patterns,
    pub usage: Use,
}

/// A run of bytes that has a layout of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Section {
    /// A primitive's main block, up to its lists or its properties.
    Fields(Kind),
    PadLayers,
    LayerShape,
    ViaTemplate,
    Relief,
}

// Sizes of fields.
const BYTE: usize = 1;
const INDEX: usize = 2;
const WORD: usize = 4;
const DOUBLE: usize = 8;
const GUID: usize = 16;
const TYPEFACE: usize = 64;
const SIGNAL_LAYERS: usize = 32;
const FURTHER_INNER_LAYERS: usize = 29;

#[derive(Default)]
struct Entries(Vec<Entry>);

impl Entries {
    fn fields(&mut self, usage: Use, size: usize, fields: &[Field]) -> &mut Self {
        let entry = |&Field(at, keys): &Field| Entry { bytes: at..at + size, bits: 0xFF, keys, usage };
        self.0.extend(fields.iter().map(entry));
        self
    }

    fn at(&mut self, usage: Use, offset: usize, size: usize) -> &mut Self {
        self.fields(usage, size, &[Field(offset, &[])])
    }

    fn bits(&mut self, usage: Use, bits: &[(Field, u8)]) -> &mut Self {
        let entry = |&(Field(at, keys), bits): &(Field, u8)| Entry { bytes: at..at + 1, bits, keys, usage };
        self.0.extend(bits.iter().map(entry));
        self
    }

    /// Settings that are a mode and a length, which is a rule's unless the mode says otherwise.
    fn settings(&mut self, settings: &[Pair]) -> &mut Self {
        for &[mode, length] in settings {
            self.fields(Compared, BYTE, &[mode]).fields(Compared, WORD, &[length]);
        }
        self
    }

    fn union(&mut self, offset: usize) -> &mut Self {
        self.at(EditorState, offset, WORD)
    }

    fn primitive(&mut self, kind: Kind) -> &mut Self {
        const SELECTED_UNLOCKED_MOVABLE: (Field, u8) = (Field(1, &[]), 0x0D);
        self.bits(EditorState, &[SELECTED_UNLOCKED_MOVABLE]);
        // A via is on the layers that it spans, and a part's body is not drawn.
        if !matches!(kind, Kind::Via | Kind::Body) {
            self.fields(Compared, BYTE, &[fields::LAYER]);
        }
        self.fields(Compared, INDEX, &[fields::NET, fields::POLYGON, fields::COMPONENT]);
        if let Some(offset) = fields::wide_layer(kind) {
            self.at(Derived, offset, WORD);
        }
        if matches!(kind, Kind::Arc | Kind::Track | Kind::Fill | Kind::Region) {
            self.bits(Compared, &[fields::TEARDROP, fields::KEEPOUT]);
        }
        if matches!(kind, Kind::Arc | Kind::Track | Kind::Fill) {
            let is_keepout = |it: Fields| it.bit(fields::KEEPOUT) || it.layer(fields::LAYER) == LayerId::KEEPOUT;
            self.bits(ComparedIf(is_keepout), &[(fields::restrictions(kind), 0x1F)]);
        }
        self
    }

    /// What pads and vias share.
    fn land(&mut self, plane_connection: [Pair; 6], assembly_test_point: Pair, bottom_mask: Pair) -> &mut Self {
        let [style, width, count, gap, ring, clearance] = plane_connection;
        let tenting = [fields::TENTED_TOP, fields::TENTED_BOTTOM];
        self.bits(Compared, &tenting).bits(Compared, &[fields::TEST_POINT_TOP, fields::TEST_POINT_BOTTOM]);
        self.fields(Compared, WORD, &fields::POSITION).fields(Compared, BYTE, &assembly_test_point);
        self.fields(Compared, BYTE, &style).fields(Compared, BYTE, &count);
        self.settings(&[width, gap, ring, clearance, bottom_mask]);
        // The planes that it joins, and whether that is up to date.
        self.at(Derived, style[0].0 - INDEX, INDEX).fields(Derived, BYTE, &[Field(clearance[0].0 + 1, &["CPLV"])])
    }

    fn pad(&mut self) -> &mut Self {
        self.land(pad::PLANE_CONNECTION, pad::ASSEMBLY_TEST_POINT, pad::BOTTOM_MASK_EXPANSION)
            .fields(Compared, WORD, pad::SIZES.as_flattened())
            .fields(Compared, WORD, &[pad::HOLE, pad::HOLE_TOLERANCE[0], pad::HOLE_TOLERANCE[1]])
            .fields(Compared, BYTE, &pad::SHAPES)
            .fields(Compared, BYTE, &[pad::PLATED, pad::MODE, pad::MASK_FROM_HOLE])
            .fields(Compared, DOUBLE, &[pad::ROTATION])
            .settings(&[pad::PASTE_EXPANSION, pad::MASK_EXPANSION])
            .union(106)
            // Its template, and the template's library.
            .at(EditorState, 126, 2 * GUID)
    }

    fn pad_layers(&mut self) -> &mut Self {
        let [widths, heights, shapes] = pad::INNER_ARRAYS;
        self.at(Compared, widths, WORD * FURTHER_INNER_LAYERS)
            .at(Compared, heights, WORD * FURTHER_INNER_LAYERS)
            .at(Compared, shapes, FURTHER_INNER_LAYERS)
            .fields(Compared, BYTE, &[pad::HOLE_SHAPE])
            .fields(Compared, WORD, &[pad::SLOT_LENGTH])
            .fields(Compared, DOUBLE, &[pad::SLOT_ROTATION])
            .fields(Compared, WORD, pad::OFFSETS.as_flattened())
            .fields(Compared, BYTE, pad::CORNERS.as_flattened())
            // Whether any layer has rounded corners.
            .at(Derived, pad::CORNERS[0][0].0 - 1, BYTE)
    }

    fn via(&mut self) -> &mut Self {
        self.land(via::PLANE_CONNECTION, via::ASSEMBLY_TEST_POINT, via::BOTTOM_MASK_EXPANSION)
            .fields(Compared, WORD, &[via::DIAMETER, via::HOLE])
            .fields(Compared, BYTE, &[via::SPAN[0], via::SPAN[1], via::MODE])
            .settings(&[via::MASK_EXPANSION])
            // The diameters on the top, the first inner and the bottom layer stand for all of a via's.
            .at(Compared, via::DIAMETERS, 2 * WORD)
            .at(Compared, via::DIAMETERS + WORD * (SIGNAL_LAYERS - 1), WORD)
            // A via has no paste, so the expansion and its mode are a rule's.
            .at(Derived, 50, WORD)
            .fields(Derived, BYTE, &[Field(65, &["CPEV"])])
            .union(70)
    }

    fn text(&mut self) -> &mut Self {
        let is_true_type = |it: Fields| it.flag(text::IS_TRUE_TYPE);
        let has_no_frame = |it: Fields| !text::HAS_FRAME.into_iter().any(|field| it.flag(field));
        let is_no_barcode = |it: Fields| it.byte(text::KIND, &[]) != Some(text::BARCODE);
        self.fields(Compared, WORD, &[fields::POSITION[0], fields::POSITION[1], text::HEIGHT, text::STROKE])
            .fields(Compared, DOUBLE, &[text::ROTATION])
            .fields(Compared, BYTE, &[text::MIRRORED, text::IS_COMMENT, text::IS_DESIGNATOR, text::IS_TRUE_TYPE])
            .fields(Compared, BYTE, &[text::STROKE_FONT, text::KIND])
            .fields(ComparedIf(is_true_type), BYTE, &text::STYLES.map(|(field, _)| field))
            .fields(Compared, TYPEFACE, &[text::TYPEFACE])
            .at(Compared, text::WIDE_INDEX, WORD)
            .union(119)
            // The room that the text takes up, and the width of a barcode's bars.
            .fields(DerivedIf(has_no_frame), WORD, &[Field(124, &["INVRECTWIDTH"]), Field(128, &["INVRECTHEIGHT"])])
            .fields(DerivedIf(is_no_barcode), WORD, &[Field(153, &["BARCODEMINWIDTH"])])
            // It ends in leftover memory, so a barcode's is taken as text.
            .fields(EditorState, TYPEFACE, &[text::BARCODE_TYPEFACE])
            // The point that its justification names.
            .at(Derived, 244, 2 * WORD)
    }
}

pub(crate) fn entries(section: Section) -> Vec<Entry> {
    let mut entries = Entries::default();
    let ends = [fields::START, fields::END];
    if let Section::Fields(kind) = section {
        entries.primitive(kind);
    }
    match section {
        Section::Fields(Kind::Arc) => entries
            .fields(Compared, WORD, &[arc::CENTER[0], arc::CENTER[1], arc::RADIUS, arc::WIDTH])
            .fields(Compared, DOUBLE, &[arc::START_ANGLE, arc::END_ANGLE])
            .union(48),
        Section::Fields(Kind::Track) => {
            entries.fields(Compared, WORD, ends.as_flattened()).fields(Compared, WORD, &[fields::TRACK_WIDTH]).union(36)
        }
        Section::Fields(Kind::Fill) => entries
            .fields(Compared, WORD, ends.as_flattened())
            .fields(Compared, DOUBLE, &[fields::FILL_ROTATION])
            .union(38),
        Section::Fields(Kind::Region | Kind::Body) => entries.at(Compared, Shape::HOLE_COUNT, INDEX),
        Section::Fields(Kind::Pad) => entries.pad(),
        Section::Fields(Kind::Via) => entries.via(),
        Section::Fields(Kind::Text) => entries.text(),
        Section::PadLayers => entries.pad_layers(),
        Section::LayerShape => entries
            .fields(Compared, WORD, &[layer_shape::LAYER, layer_shape::SIZE[0], layer_shape::SIZE[1]])
            .fields(Compared, BYTE, &[layer_shape::SHAPE, layer_shape::CORNER_PERCENT]),
        Section::ViaTemplate => entries
            .fields(Compared, BYTE, &[via::MASK_FROM_HOLE])
            .fields(Compared, WORD, &via::HOLE_TOLERANCE)
            // The template, and its library.
            .at(EditorState, 1, 2 * GUID),
        Section::Relief => entries
            .fields(Compared, WORD, &[relief::LAYER, relief::AIR_GAP, relief::CONDUCTOR_WIDTH])
            .fields(Compared, BYTE, &[relief::STYLE, relief::ANGLE, relief::CONDUCTORS]),
    };
    entries.0
}

/// Arrays with an element for each signal layer, of which only the first, the second and the last are listed above.
/// The others are derived as long as they repeat the second. Each has its offset and the size of an element.
pub(crate) fn arrays(section: Section) -> impl Iterator<Item = (usize, usize)> {
    let [[x, y], [shape, corner]] = [pad::OFFSETS[0], pad::CORNERS[0]];
    let all = [(x.0, WORD), (y.0, WORD), (shape.0, BYTE), (corner.0, BYTE)].map(|array| (Section::PadLayers, array));
    let all = all.into_iter().chain([(Section::Fields(Kind::Via), (via::DIAMETERS, WORD))]);
    all.filter_map(move |(of, array)| (of == section).then_some(array))
}

/// The elements of such an array that are not listed.
pub(crate) const REPEATED_ELEMENTS: Range<usize> = 2..SIGNAL_LAYERS - 1;

/// Keys of any record: framing, twins of other keys, and editor state.
pub(crate) const COMMON_KEYS: Patterns = &[
    "RECORD",
    "ID",
    "INDEXFORSAVE",
    "UNIQUEID",
    "UNICODE*",
    "%UTF8%*",
    "SELECT*",
    "LOCKED",
    "PRIMITIVELOCK",
    "USERROUTED",
    "UNIONINDEX",
    "DRCERROR",
];

/// Keys of a primitive that are compared or derived, besides those of its fields: in the ASCII form, among the
/// properties of a region, and in the storage of mask expansions.
pub(crate) const PRIMITIVE_KEYS: Patterns = &[
    "LAYER",
    "V7_LAYER",
    "LAYER_V7",
    "KEEPOUT",
    "KEEPOUTRESTRIC*",
    "ISBOARDCUTOUT",
    "ISSHAPEBASED",
    "SUBPOLYINDEX",
    "TEARDROP",
    "PADINDEX",
    "PRIMITIVEINDEX",
    "PRIMITIVEOBJECTID",
    "TEXT",
    "WIDESTRING",
    "X#",
    "Y#",
    "MVX#",
    "MVY#",
    "MAINCONTOURVERTEXCOUNT",
];

/// Keys of the storage of mask expansions that are compared for copper that the designer drew.
pub(crate) const OPENING_KEYS: Patterns = &["TYPE", "SOLDERMASKEXPANSION*", "PASTEMASKEXPANSION*"];

pub(crate) const BODY_KEYS: Patterns = &[
    // Compared.
    "MODEL.NAME",
    "OVERALLHEIGHT",
    // Derived from where its part is, and from its heights. The checksum of an embedded model is taken apart.
    "MODEL.2D.*",
    "MODEL.EXTRUDED.*",
    "MODEL.CHECKSUM",
    // Editor state.
    "MODELID",
    "MODEL.MODELSOURCE",
    "MODEL.S#*",
    "MODEL.SNAPCOUNT",
    "BODYCOLOR3D",
    "BODYOPACITY3D",
    "BODYOVERRIDECOLOR",
    "TEXTURE*",
];

pub(crate) const BOARD_REGION_KEYS: Patterns = &["NAME", "LAYERSTACKID", "BENDINGLINE*", "LOCKED3D"];

/// Of a record that names a part, and of each of the part's parameters.
pub(crate) const PARAMETER_KEYS: Patterns =
    &["NAME", "VALUE", "PRIMITIVEID", "VARIANTGUID", "COUNT", "ISIMPORTED", "APPURTENANCE"];

/// What it measures is compared. Its box, its text and the objects that it is attached to follow from that.
pub(crate) const DIMENSION_KEYS: Patterns = &[
    "LAYER*",
    "DIMENSIONLAYER*",
    "DIMENSIONLOCKED",
    "VINDEXFORSAVE",
    "REFERENCE*",
    "LX",
    "LY",
    "HX",
    "HY",
    "X#",
    "Y#",
    "TEXTX",
    "TEXTY",
    "TEXT#*",
    "TEXTLOCATIONS*",
];

pub(crate) const EMBEDDED_BOARD_KEYS: Patterns = &[
    "DOCUMENTPATH",
    "ROWCOUNT",
    "COLCOUNT",
    "ROWSPACING",
    "COLSPACING",
    "ROTATION",
    "MIRROR",
    "X",
    "Y",
    "X#",
    "Y#",
    "VIEWPORT*",
    "VISIBLELAYERS",
];

/// Of the board's own record. The most frequent come first.
#[rustfmt::skip]
pub(crate) const SETUP_KEYS: Patterns = &[
    // The layers and the stack, which are compared, and the forms in which older releases know them.
    "V9_CACHE_LAYER#*", "LAYER_V8_#*", "LAYERV7_#*", "LAYER#*", "LAYERMASTERSTACK_V8*", "LAYERSUBSTACK_V8*",
    "V9_STACK_LAYER#_NAME", "V9_STACK_LAYER#_LAYERID", "V9_STACK_LAYER#_DIEL*", "V9_STACK_LAYER#_COPTHICK",
    "V9_STACK_LAYER#_PULLBACKDISTANCE", "V9_STACKCUSTOMDATA", "V9_SUBSTACK#_NAME", "PLANE#NETNAME", "PLANE#PULLBACK*",
    "LAYERPAIR#LOW", "LAYERPAIR#HIGH", "TOPTYPE", "TOPCONST", "TOPHEIGHT", "TOPMATERIAL", "BOTTOMTYPE", "BOTTOMCONST",
    "BOTTOMHEIGHT", "BOTTOMMATERIAL",
    // The outline and the origin, which are compared, and the rest of the polygon that the outline is.
    "KIND#", "VX#", "VY#", "CX#", "CY#", "SA#", "EA#", "R#", "ORIGINX", "ORIGINY", "LAYER", "RESTORE*", "COPPERINVALIDATE",
    // Identifiers, and figures that Altium works out.
    "*_ID", "LAYERPAIR#SUBSTACK_*", "*USEDBYPRIMS", "HASH*", "HOLESHAPEHASHSIZE", "*_CALC_IMPEDANCE", "*_IMPEDANCE_ERR",
    "*_PROPAGATION_SPEED", "PINPAIRCOUNT", "FN#*", "FV#*", "L#*", "LAYERCOUNT", "VALUECOUNT",
    // The save.
    "FILENAME", "DATE", "TIME", "VERSION",
    // Views, grids and snapping.
    "2DCONFIG*", "3DCONFIG*", "CURRENT2D3DVIEWSTATE", "VP.*", "LOOKAT.*", "EYEROTATION.*", "VIEWSIZE.*", "ZOOMMULT",
    "VIEWPORTSAREVISIBLE", "BOARDINSIGHT*", "LAYERSET*", "TOGGLELAYERS", "SHOW*", "*DIELECTRIC", "DISPLAYUNIT",
    "DESIGNATORDISPLAYMODE", "SHEET*", "LOCKSHEET", "GR#_*", "GU#_*", "GRID*", "*GRIDSIZE", "*GRIDSIZEX", "*GRIDSIZEY",
    "*GRIDMULTFACTOR", "DOTGRID", "ELECTRICALGRID*", "EG*", "*SNAPENABLED", "SNAPPING*", "POINTGUIDEENABLED", "NEAR*",
    "FAROBJECT*", "PLACEMARKER*", "3DMOVIESCOUNT", "MOVIE#*",
    // What the router and other tools remember.
    "*_MRLASTWIDTH", "MRLAST*", "ROUTELASTVIA.*", "ROUTINGDIRECTION*", "LASTTARGETLENGTH", "TEARDROPPARAM_*", "SITUS*",
    "SILKSCREENCLIPPER_*",
];

/// Storages and streams, besides those that are read, that hold no design. Names are in upper case.
#[rustfmt::skip]
pub(crate) const STORAGES: Patterns = &[
    // About the file. `Texts` tells releases before 6 that they cannot read it.
    "FILEHEADER*", "FILEVERSIONINFO", "TEXTS", "SECTIONKEYS", "LIBRARY",
    // Editor state. A smart union is the recipe for stitching vias or a table, whose results are primitives.
    "ADVANCED PLACER OPTIONS*", "DESIGN RULE CHECKER OPTIONS*", "PIN SWAP OPTIONS*", "PRIMITIVEGUIDS",
    "UNIQUEIDPRIMITIVEINFORMATION", "UNION*", "SMARTUNIONS", "PADVIALIBRARY*", "TEXTURES",
    // Derived, or copies of files that bodies and texts name.
    "MODELS*", "EMBEDDEDFONTS*", "LETTERSGEOMETRY", "DRILLMANAGER", "LAYERKINDMAPPING", "SIMBEORCACHESECTION",
    "CUSTOMMASKSHAPES", "WAIVEDVIOLATIONS",
];

/// The same for the records of the ASCII form. Each `Rule` repeats a `DXPRule`.
pub(crate) const ASCII_RECORDS: Patterns = &["*OPTIONS", "CONNECTION", "FILEVERSIONINFO", "*VIOLATION"];

/// A storage whose records have this key holds violations. Their names are many, and are cut to 31 characters.
pub(crate) const VIOLATION_KEY: &str = "RULEINDEX";

/// Keys by which the records of an unknown storage name other records. Any save can renumber those.
pub(crate) const LINK_KEYS: Patterns = &["*INDEX", "*PRIM"];

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use super::*;

    /// A diff tells of bytes that are not in this list, so none may enter it by accident.
    #[test]
    fn what_is_accounted_for_in_each_section() {
        let kinds = [Kind::Arc, Kind::Pad, Kind::Via, Kind::Track, Kind::Text, Kind::Fill, Kind::Region, Kind::Body];
        let others = [Section::PadLayers, Section::LayerShape, Section::ViaTemplate, Section::Relief];
        let mut listing = format!("repeated elements: {REPEATED_ELEMENTS:?}\n");
        for section in kinds.map(Section::Fields).into_iter().chain(others) {
            writeln!(listing, "{section:?}, with the arrays {:?}", Vec::from_iter(arrays(section))).unwrap();
            let mut by_use = std::collections::BTreeMap::<_, String>::new();
            let mut entries = entries(section);
            entries.sort_by_key(|entry| entry.bytes.start);
            for Entry { bytes, bits, usage, .. } in entries {
                // What a test says of a record of zeros, and of one of ones.
                let answers = |test: Test| [0, 0xFF].map(|byte| test(Fields::Binary(&[byte; 256])));
                let usage = match usage {
                    Compared => "compared".to_owned(),
                    ComparedIf(test) => format!("compared if {:?}", answers(test)),
                    EditorState => "editor state".to_owned(),
                    Derived => "derived".to_owned(),
                    DerivedIf(test) => format!("derived if {:?}", answers(test)),
                };
                *by_use.entry(usage).or_default() += &format!(" {bytes:?}:{bits:x}").replace(":ff", "");
            }
            by_use.iter().for_each(|(usage, bytes)| writeln!(listing, "    {usage}:{bytes}").unwrap());
        }
        insta::assert_snapshot!(listing);
    }
}
