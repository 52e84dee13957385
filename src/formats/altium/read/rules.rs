//! Design rules, classes and differential pairs.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::context::Context;
use super::document::Document;
use super::geometry::size;
use super::rigid_flex::{self, Stacks};
use super::values::{self, Patterns};
use crate::board::{Group, GroupKind, Member, Name, Rule, RuleSet, Value, natural_cmp};
use crate::formats::altium::layer::LayerId;
use crate::formats::altium::properties::{self, Keys};
use crate::support::arrange::Arrange;

/// The rule editor's words for the most common keys. The others go by their own names.
pub(crate) const LABELS: &[(&str, &str)] = &[
    ("SCOPE1EXPRESSION", "scope"),
    ("SCOPE2EXPRESSION", "second scope"),
    ("PRIORITY", "priority"),
    ("ENABLED", "enabled"),
    ("COMMENT", "comment"),
    ("NETSCOPE", "nets"),
    ("LAYERKIND", "layers"),
    ("GAP", "minimum clearance"),
    ("MINLIMIT", "minimum"),
    ("MAXLIMIT", "maximum"),
    ("PREFEREDWIDTH", "preferred width"),
    ("MINWIDTH", "minimum width"),
    ("MAXWIDTH", "maximum width"),
    ("PREFWIDTH", "preferred width on layer"),
    ("WIDTH", "preferred diameter"),
    ("MINHOLEWIDTH", "minimum hole"),
    ("MAXHOLEWIDTH", "maximum hole"),
    ("HOLEWIDTH", "preferred hole"),
    ("MINGAP", "minimum gap"),
    ("MAXGAP", "maximum gap"),
    ("PREFGAP", "preferred gap on layer"),
    ("MOSTFREQGAP", "preferred gap"),
    ("MAXUNCOUPLEDLENGTH", "maximum uncoupled length"),
    ("EXPANSION", "expansion"),
    ("CONNECTSTYLE", "connect style"),
    ("MINIMUMRING", "minimum annular ring"),
    ("MINSOLDERMASKWIDTH", "minimum sliver"),
    ("SILKTOSILKCLEARANCE", "silk to silk clearance"),
    ("MINSILKSCREENTOMASKGAP", "silk to mask clearance"),
    ("RELIEFCONDUCTORWIDTH", "conductor width"),
    ("RELIEFENTRIES", "conductors"),
    ("AIRGAPWIDTH", "air gap"),
    ("VERTICALGAP", "minimum vertical clearance"),
    ("IGNOREPADTOPADCLEARANCEINFOOTPRINT", "ignore pad to pad within a footprint"),
    ("V5", "routing allowed"),
    ("POLYGONRELIEFANGLE", "conductor angle"),
    ("PLANECONNECTSTYLE", "plane connect style"),
    ("RELIEFEXPANSION", "relief expansion"),
    ("RELIEFAIRGAP", "relief air gap"),
    ("CLEARANCE", "clearance"),
    ("TOLERANCE", "tolerance"),
    ("ROUTINGPRIORITY", "routing priority"),
    ("CORNERSTYLE", "corner style"),
    ("VIASTYLE", "via style"),
    ("USEVIATEMPLATES", "uses via templates"),
    ("IMPEDANCEPROFILEDRIVEN", "follows an impedance profile"),
    ("CONFINEMENTSTYLE", "confinement"),
    ("COLLISIONCHECKMODE", "collision check mode"),
    ("CLEARANCETOEXPOSEDCOPPER", "clearance to exposed copper"),
    ("LOCKCOMPONENTS", "components locked"),
    ("TESTPOINTUNDERCOMPONENT", "allowed under a component"),
    ("TOPLAYERPERMITTED", "top allowed"),
    ("BOTTOMLAYERPERMITTED", "bottom allowed"),
    ("ISTENTINGTOP", "tented on top"),
    ("ISTENTINGBOTTOM", "tented on the bottom"),
];

/// How a key begins that is for one kind of pad alone.
const PAD_KINDS: [(&str, &str); 4] =
    [("VIA.", "vias"), ("PAD.", "pads"), ("THPAD.", "through-hole pads"), ("SMDPAD.", "SMD pads")];

/// Keys that newer releases add to every rule, with the value that keeps its meaning.
const LATER_DEFAULTS: &[(&str, &str)] = &[
    ("IGNOREPADTOPADCLEARANCEINFOOTPRINT", "FALSE"),
    ("ISTENTINGTOP", "FALSE"),
    ("ISTENTINGBOTTOM", "FALSE"),
    ("MINIMP", "50.000000"),
    ("MAXIMP", "50.000000"),
    ("FAVIMP", "50.000000"),
];

const MATRIX: &str = "OBJECTCLEARANCES";
const RULE_STATE: Patterns = &[
    "RULEKIND",
    "DEFINEDBYLOGICALDOCUMENT",
    "SHOWDISTANCES",
    "COMMENTLENGTH",
    "SOURCERULE",
    "VIATEMPLATEGUID*",
    "SUBSTACK#",
    MATRIX,
];

/// Classes that Altium fills from the placement.
const COMPUTED_CLASSES: [&str; 4] =
    ["Top Side Components", "Bottom Side Components", "Inside Board Components", "Outside Board Components"];

/// A class's `KIND`.
pub(crate) const CLASS_KINDS: [(usize, GroupKind); 4] =
    [(0, GroupKind::NetClass), (1, GroupKind::ComponentClass), (3, GroupKind::PadClass), (6, GroupKind::PairClass)];

pub(super) fn in_file_order(document: &Document, context: &Context) -> Vec<RuleSet> {
    let stacks = rigid_flex::stacks(document, context);
    document.rules.iter().map(|keys| rule_set(keys, &stacks, context)).collect()
}

pub(super) fn rule_sets(document: &Document, context: &Context) -> Vec<RuleSet> {
    let mut sets = in_file_order(document, context);
    sets.arrange_by(|a, b| a.kind.cmp(&b.kind).then_with(|| natural_cmp(&a.name, &b.name)));
    let mut names = UniqueNames::default();
    for set in &mut sets {
        set.name = names.claim(set.kind.clone(), &set.name);
    }
    sets
}

fn rule_set(keys: &Keys, stacks: &Stacks, context: &Context) -> RuleSet {
    let mut rules = BTreeMap::new();
    for key in values::design_keys(keys, &[RULE_STATE, values::VERTICES]) {
        let (layer, name) = split_layer(key).map_or((None, key), |(layer, name)| (Some(layer), name));
        let (stack, name) = split_stack(name).map_or((None, name), |(stack, name)| (Some(stack), name));
        // A value for one layer stack counts while the board has that stack, and the value is not the general one.
        let is_general = |stack| keys.get(&key.replacen(&format!("{stack}_"), "", 1)) == keys.get(key);
        let stack = match stack.map(|stack| stacks.get(stack.as_bytes()).filter(|_| !is_general(stack))) {
            Some(None) => continue,
            stack => stack.flatten(),
        };
        // Altium keeps values for all 32 signal layers, and the generic clearance twice.
        let is_unused = layer.is_some_and(|layer| context.layers.copper_index(layer).is_none());
        let is_default = LATER_DEFAULTS.iter().any(|(later, default)| *later == key && keys.is(key, default));
        if is_unused || is_default || (key == "GENERICCLEARANCE" && keys.get(key) == keys.get("GAP")) {
            continue;
        }
        let is_prose = key == "COMMENT" || key.ends_with("EXPRESSION");
        let value = if is_prose {
            Value::Text(context.whole_text(keys, key).trim().into())
        } else {
            values::value(keys, key, context)
        };
        if value != Value::Text(Name::default()) {
            let name = label(name);
            let name = stack.map_or_else(|| Name::from(&*name), |stack| format!("{name} in stack {stack}").into());
            rules.insert((name, layer.and_then(|layer| context.layers.copper_index(layer))), value);
        }
    }
    let generic = keys.steps("GAP").map(|steps| Value::Length(size(steps)));
    let cells = matrix(keys.get(MATRIX).unwrap_or_default()).filter(|(_, value)| Some(value) != generic.as_ref());
    rules.extend(cells.map(|(name, value)| ((name, None), value)));
    let layer_name = |index: u8| context.layers.get(context.layers.copper[usize::from(index)]).name;
    let rule = |((name, layer), value): ((Name, Option<u8>), Value)| Rule { name, layer: layer.map(layer_name), value };
    RuleSet {
        kind: context.text(keys, "RULEKIND"),
        name: context.text(keys, "NAME"),
        rules: rules.into_iter().map(rule).collect(),
    }
}

/// `MIDLAYER2_MINWIDTH` or `TOP LAYER_V5`, as the layer and the rest.
fn split_layer(key: &str) -> Option<(LayerId, &str)> {
    let (layer, rest) = key.split_once('_').filter(|(layer, _)| layer.contains("LAYER"))?;
    Some((LayerId::from_word(layer.replace("LAYER", "").replace(' ', "").as_bytes())?, rest))
}

fn label(key: &str) -> String {
    let plain = |key: &str| LABELS.iter().find(|(known, _)| *known == key).map_or(key, |(_, label)| label).to_owned();
    let for_pads =
        PAD_KINDS.iter().find_map(|(start, pads)| Some(format!("{} for {pads}", plain(key.strip_prefix(start)?))));
    for_pads.unwrap_or_else(|| plain(key))
}

/// `{GUID}_MAXWIDTH`, as the layer stack's GUID and the rest.
fn split_stack(key: &str) -> Option<(&str, &str)> {
    key.split_once('_').filter(|(stack, _)| stack.starts_with('{') && stack.ends_with('}'))
}

/// The cells that differ from the generic clearance: `ClearanceObj_Track-ClearanceObj_Via:80000;...`, in steps.
fn matrix(text: &[u8]) -> impl Iterator<Item = (Name, Value)> {
    str::from_utf8(text).unwrap_or_default().split(';').filter_map(|cell| {
        let (objects, steps) = cell.split_once(':')?;
        let name = objects.replace("ClearanceObj_", "").replacen('-', " to ", 1) + " override";
        Some((name.into(), Value::Length(size(properties::number(steps.as_bytes())?))))
    })
}

pub(super) fn groups(document: &Document, context: &Context) -> Vec<Group> {
    // A superclass, like "All Nets", is Altium's own.
    let classes = document.classes.iter().filter(|keys| {
        keys.flag("SUPERCLASS") != Some(true) && !COMPUTED_CLASSES.iter().any(|name| keys.is("NAME", name))
    });
    let pairs = document.pairs.iter().map(|keys| pair(keys, context));
    let mut groups: Vec<_> = classes.map(|keys| class(keys, context)).chain(pairs).collect();
    groups.arrange_by(|a, b| a.kind.cmp(&b.kind).then_with(|| natural_cmp(&a.name, &b.name)));
    let mut names = UniqueNames::default();
    for group in &mut groups {
        group.name = names.claim(group.kind.label().into(), &group.name);
        group.members.arrange();
        group.members.dedup();
    }
    groups
}

fn class(keys: &Keys, context: &Context) -> Group {
    let known = CLASS_KINDS.into_iter().find(|(code, _)| keys.index("KIND") == Some(*code));
    let kind = known.map_or(GroupKind::OtherClass, |(_, kind)| kind);
    let member = |name: Name| match (kind, name.split_once('-')) {
        (GroupKind::NetClass, _) => Member::Net(name),
        (GroupKind::ComponentClass, _) => Member::Component(name),
        (GroupKind::PairClass, _) => Member::Group { kind: GroupKind::DifferentialPair, name },
        (GroupKind::PadClass, Some((refdes, pin))) => Member::Pin { refdes: refdes.into(), pin: pin.into() },
        _ => Member::Other(name),
    };
    let listed = (0..).map(|index| format!("M{index}")).take_while(|key| keys.get(key).is_some());
    let members = listed.map(|key| member(context.text(keys, &key))).collect();
    group(kind, members, keys, context, &["M#", "KIND", "SUPERCLASS", "SCHAUTOGENERATED*", "AUTOGENERATED*"])
}

fn pair(keys: &Keys, context: &Context) -> Group {
    let [positive, negative] = ["POSITIVENETNAME", "NEGATIVENETNAME"].map(|key| context.text(keys, key));
    // Members have no order, so without this a swap of the two would not show.
    let is_usual = positive > negative;
    let polarity = (!is_usual).then(|| (Group::POSITIVE_NET.into(), Value::Text(positive.clone())));
    let nets = [positive, negative].into_iter().filter(|net| !net.is_empty()).map(Member::Net).collect();
    let state = &["POSITIVENETNAME", "NEGATIVENETNAME", "GATHERCONTROL"];
    let mut pair = group(GroupKind::DifferentialPair, nets, keys, context, state);
    pair.properties.extend(polarity);
    pair
}

fn group(kind: GroupKind, members: Vec<Member>, keys: &Keys, context: &Context, state: Patterns) -> Group {
    let (name, properties) = (context.text(keys, "NAME"), values::properties(keys, context, state));
    Group { kind, name, members, constraints: Default::default(), properties }
}

/// Numbers the repeats of a name within its kind: `Width`, `Width (2)`.
#[derive(Default)]
pub(super) struct UniqueNames(HashMap<(Name, Name), usize>);

impl UniqueNames {
    pub fn claim(&mut self, kind: Name, name: &Name) -> Name {
        let mut unique = name.clone();
        while self.0.contains_key(&(kind.clone(), unique.clone())) {
            let repeats = self.0.entry((kind.clone(), name.clone())).or_default();
            *repeats += 1;
            unique = format!("{name} ({repeats})").into();
        }
        self.0.insert((kind, unique.clone()), 1);
        unique
    }
}
