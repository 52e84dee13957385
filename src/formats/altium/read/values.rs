//! Which keys of a record are design, and their values, typed.
//!
//! The lists name what is left out, so that a key which a later release adds is compared.

use super::bodies;
use super::context::Context;
use super::document::Document;
use super::geometry::size;
use crate::board::{Area, Name, Properties, Value};
use crate::formats::altium::layer::LayerId;
pub(super) use crate::formats::altium::properties::Patterns;
use crate::formats::altium::properties::{self, CODES_TWIN, Keys, NM_PER_STEP, UTF8_TWIN, matches};
use crate::support::arrange::Arrange;

/// What every kind of record inherits from the editor's base object.
const COMMON: Patterns = &[
    "RECORD",
    "ID",
    "INDEXFORSAVE",
    "UNIQUEID",
    "UNICODE",
    "SELECT*",
    "LAYER",
    "LOCKED",
    "PRIMITIVELOCK",
    "POLYGONOUTLINE",
    "USERROUTED",
    "KEEPOUT",
    "UNIONINDEX",
    "DRCERROR",
    "SOLDERMASKEXPANSIONMODE",
    "PASTEMASKEXPANSIONMODE",
    "JUMPERSVISIBLE",
    "NAME",
];

/// Display settings, the router's memory, and figures that Altium works out from the copper.
pub(super) const NET_STATE: Patterns = &[
    "VISIBLE",
    "COLOR",
    "OVERRIDECOLORFORDRAW",
    "LOOPREMOVAL",
    "*_MRWIDTH",
    "MRVIA*",
    "TARGETLENGTH",
    "ROUTEDLENGTH",
    "MANHATTANLENGTH",
    "SIGNALLENGTH",
    "SIGNALDELAY",
    "DELAYTOTAL",
    "CURRENTTOTAL",
    "RESISTANCETOTAL",
];

/// What the model has fields for, links to libraries and the schematic, and the editor's aids.
const COMPONENT_STATE: Patterns = &[
    "X",
    "Y",
    "ROTATION",
    "PATTERN",
    "FLIPP*",
    "NAMEON",
    "COMMENTON",
    "*AUTOPOSITION",
    "GROUPNUM",
    "COUNT",
    "AREA",
    "CHANNELOFFSET",
    "SOURCEDESIGNATOR",
    "SOURCEUNIQUEID",
    "SOURCEHIERARCHICALPATH",
    "SOURCELIBREFERENCE",
    "SOURCEFOOTPRINTLIBRARY",
    "SOURCECOMP*",
    "*GUID",
    "ENABLEPINSWAPPING",
    "ENABLEPARTSWAPPING",
    "COMPONENTKIND*",
];

/// Each release that adds a kind of component adds a key for it, and leaves a kind that older ones know in theirs.
const COMPONENT_KIND_KEYS: [&str; 3] = ["COMPONENTKINDVERSION3", "COMPONENTKINDVERSION2", "COMPONENTKIND"];
const COMPONENT_KINDS: [&str; 7] =
    ["standard", "mechanical", "graphical", "net tie", "net tie, not in the BOM", "standard, not in the BOM", "jumper"];

pub(super) const VERTICES: Patterns = &["KIND#", "VX#", "VY#", "CX#", "CY#", "SA#", "EA#", "R#"];

/// What is read on its own, and whether the pour is up to date.
const POLYGON_STATE: Patterns = &[
    "NET",
    "COMPONENT",
    "POLYGONTYPE",
    "POURINDEX",
    "POURED",
    "COPPERINVALID*",
    "AUTONAME",
    "RESTORELAYER",
    "RESTORENET",
    "POUROVER",
    "OPTIMALVOIDROTATION",
    "AREATHRESHOLD",
];

/// Altium's own words for keys whose names are not plain.
const LABELS: &[(&str, &str)] = &[
    ("SOURCEDESCRIPTION", "description"),
    ("DESCRIPTION", "description"),
    ("FOOTPRINTDESCRIPTION", "footprint description"),
    ("HEIGHT", "height"),
    ("HATCHSTYLE", "fill mode"),
    ("POUROVERSTYLE", "pour over"),
    ("REMOVEDEAD", "remove dead copper"),
    ("SHELVED", "shelved"),
    ("REMOVEISLANDSBYAREA", "remove small islands"),
    ("REMOVENECKS", "remove narrow necks"),
    ("NECKWIDTHTHRESHOLD", "narrowest neck"),
    ("NECKWIDTHFROMRULE", "narrowest neck from the rules"),
    ("ARCRESOLUTION", "arc approximation"),
];

/// The keys that are neither editor state nor among the `excluded`, sorted.
pub(super) fn design_keys<'a>(keys: &'a Keys, excluded: &[Patterns]) -> Vec<&'a str> {
    let is_twin = |key: &str| key.starts_with(UTF8_TWIN) || key.starts_with(CODES_TWIN);
    let is_excluded = |key: &str| excluded.iter().any(|patterns| matches(patterns, key)) || matches(COMMON, key);
    let mut names: Vec<_> = keys.names().filter(|key| !is_excluded(key) && !is_twin(key)).collect();
    names.sort_unstable();
    names
}

pub(super) fn value(keys: &Keys, key: &str, context: &Context) -> Value {
    let text = keys.get(key).unwrap_or_default();
    if let Some(steps) = properties::steps(text) {
        Value::Length(size(steps))
    } else if text.eq_ignore_ascii_case(b"TRUE") || text.eq_ignore_ascii_case(b"FALSE") {
        Value::Flag(text.eq_ignore_ascii_case(b"TRUE"))
    } else if let Some(number) = properties::number(text) {
        // Releases differ in whether they write 50 or 50.000.
        if number.fract() == 0.0 && number.abs() < 1e15 { Value::Integer(number as i64) } else { Value::Number(number) }
    } else {
        Value::Text(context.text(keys, key))
    }
}

pub(super) fn properties(keys: &Keys, context: &Context, state: Patterns) -> Properties {
    properties_except(keys, context, &[state])
}

/// The number of a component's kind, unless it is a standard one.
pub(super) fn component_kind(keys: &Keys) -> Option<usize> {
    COMPONENT_KIND_KEYS.into_iter().filter_map(|key| keys.index(key)).find(|&kind| kind != 0)
}

pub(super) fn of_component(keys: &Keys, context: &Context) -> Properties {
    let mut properties = properties(keys, context, COMPONENT_STATE);
    let name = |kind: usize| COMPONENT_KINDS.get(kind).map_or_else(|| kind.to_string().into(), |&name| name.into());
    properties.extend(component_kind(keys).map(|kind| ("component type".into(), Value::Text(name(kind)))));
    properties
}

pub(super) fn of_polygon(keys: &Keys, context: &Context) -> Properties {
    let mut properties = properties_except(keys, context, &[VERTICES, POLYGON_STATE]);
    let order = keys.index("POURINDEX").and_then(|order| order.try_into().ok());
    properties.extend(order.map(|order| (Area::POUR_ORDER.into(), Value::Integer(order))));
    let square_mm = |square_steps: f64| Value::Number((square_steps / 1e8 * NM_PER_STEP.powi(2)).round() / 1e4);
    properties.extend(keys.number("AREATHRESHOLD").map(|area| ("smallest island in mm²".into(), square_mm(area))));
    // Newer releases say what older ones always did.
    if properties.remove("OBEYPOLYGONCUTOUT").is_none() && keys.flag("OBEYPOLYGONCUTOUT") == Some(false) {
        properties.insert("ignores cutouts".into(), Value::Flag(true));
    }
    properties
}

/// Releases differ in whether they write a key that has its default, so empty, false and zero are left out.
fn properties_except(keys: &Keys, context: &Context, excluded: &[Patterns]) -> Properties {
    let entry = |key: &str| {
        let label = LABELS.iter().find(|(known, _)| *known == key).map_or(key, |(_, label)| label);
        let is_prose = label.ends_with("description");
        (Name::from(label), if is_prose { Value::Text(context.text(keys, key)) } else { value(keys, key, context) })
    };
    let is_set = |value: &Value| match value {
        Value::Text(text) => !text.trim().is_empty(),
        Value::Length(length) => length.nm() != 0,
        other => !matches!(other, Value::Flag(false) | Value::Integer(0)),
    };
    design_keys(keys, excluded).into_iter().map(entry).filter(|(_, value)| is_set(value)).collect()
}

/// Nearly all of the board's own record is editor state, so here the keys that are design are picked instead.
pub(super) fn of_board(document: &Document, context: &Context) -> Properties {
    let mut properties = Properties::new();
    let word = |index: usize, end: &str| document.setup.get(&format!("LAYERPAIR{index}{end}"));
    let name = |word| LayerId::from_word(word).map(|id| context.layers.get(id).name);
    let pair = |index| Some(format!("{} to {}", name(word(index, "LOW")?)?, name(word(index, "HIGH")?)?).into());
    let mut pairs: Vec<Name> = (0..).map_while(pair).collect();
    pairs.arrange();
    // Every board has the pair of its outer layers.
    if pairs.len() > 1 {
        properties.insert("drill pairs".into(), Value::List(pairs));
    }
    properties.extend(bodies::free_heights(document, context));
    for (index, keys) in document.embedded_boards.iter().enumerate() {
        for key in ["DOCUMENTPATH", "ROWCOUNT", "COLCOUNT", "ROWSPACING", "COLSPACING", "ROTATION", "MIRROR"] {
            properties.insert(format!("embedded board {} {key}", index + 1).into(), value(keys, key, context));
        }
    }
    properties
}
