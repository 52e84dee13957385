//! The rules and groups of a crowded board, as each tool has them.

use super::layout::{AREAS, NETS, PARTS, length};
use super::scopes;
use crate::board::*;
use crate::geometry::Length;
use crate::synth::Choices;

const KINDS: [&str; 7] = ["THRUPIN", "SMDPIN", "THRUVIA", "LINE", "SHAPE", "BBV", "MVIA"];
const WIDTHS: [&str; 3] = ["MIN_LINE_WIDTH", "MIN_NECK_WIDTH", "MAX_LINE_WIDTH"];
const SETS: [&str; 2] = ["Default", "Other"];

fn rule(name: &str, value: Value) -> Rule {
    Rule { name: name.into(), layer: None, value }
}

fn text(text: &str) -> Value {
    Value::Text(text.into())
}

fn limit(choices: &mut Choices) -> Value {
    Value::Length(length(choices, 0..=4))
}

fn group(kind: GroupKind, name: &str, members: impl IntoIterator<Item = Member>) -> Group {
    let (constraints, properties) = Default::default();
    Group { kind, name: name.into(), members: members.into_iter().collect(), constraints, properties }
}

fn net(index: usize) -> Member {
    Member::Net(NETS[index].into())
}

fn spacing(choices: &mut Choices) -> String {
    let kinds = ["LINE", "SMDPIN", "SHAPE", "THRUPIN", "THRUVIA"];
    format!("{}_TO_{}_SPACING", choices.pick(&kinds[..3]), choices.pick(&kinds))
}

/// Mostly none.
pub(super) fn overrides(choices: &mut Choices) -> Properties {
    match choices.int(0..=11) {
        0..=7 => Properties::new(),
        8 | 9 => [(spacing(choices).into(), limit(choices))].into(),
        10 => [(choices.pick(&WIDTHS).into(), limit(choices))].into(),
        _ => [(spacing(choices).into(), text("by layer"))].into(),
    }
}

pub(super) fn add_constraint_sets(board: &mut Board, choices: &mut Choices) {
    let pairs = (0..KINDS.len()).flat_map(|a| (a..KINDS.len()).map(move |b| (KINDS[a], KINDS[b])));
    let spacings: Vec<Name> = pairs.map(|(a, b)| [a, "_TO_", b, "_SPACING"].concat().into()).collect();
    for name in SETS {
        for (kind, names) in [("spacing", &spacings[..]), ("physical", &WIDTHS.map(Name::from))] {
            // With three of them, the limits differ by rule and by layer.
            let mut limits = [(); 3].map(|()| limit(choices)).into_iter().cycle();
            let mut rules = Vec::new();
            for layer in &board.layers {
                let on_layer =
                    |(name, value): (&Name, _)| Rule { name: name.clone(), layer: Some(layer.name.clone()), value };
                rules.extend(names.iter().zip(&mut limits).map(on_layer));
            }
            board.rule_sets.push(RuleSet { kind: kind.into(), name: name.into(), rules });
        }
    }
    let rules = vec![rule(WIDTHS[0], limit(choices))];
    board.rule_sets.push(RuleSet { kind: "electrical".into(), name: SETS[1].into(), rules });

    let defaults = ["spacing", "physical"].into_iter().filter(|_| !choices.one_in(16));
    board.constraints.sets = defaults.map(|kind| (kind.into(), SETS[0].into())).collect();
    board.rules_incomplete = choices.one_in(16);
    let constraints = |choices: &mut Choices| {
        let kind = choices.pick(&[None, Some("spacing"), Some("spacing"), Some("physical"), Some("electrical")]);
        let sets = kind.map(|kind| (kind.into(), choices.pick(&SETS).into())).into_iter().collect();
        Constraints { sets, overrides: overrides(choices) }
    };
    for net in &mut board.nets {
        if choices.one_in(3) {
            net.constraints = constraints(choices);
        }
    }
    let xnet = Member::Group { kind: GroupKind::Xnet, name: "X".into() };
    for (times, group) in [
        (3, group(GroupKind::Xnet, "X", [net(2)])),
        (4, group(GroupKind::DifferentialPair, "CLK", [net(0), net(1)])),
        (3, group(GroupKind::Bus, "Bus", [net(1), net(3)])),
        (3, group(GroupKind::NetClass, "Power", [net(3), xnet])),
        (2, group(GroupKind::Region, AREAS[0], [])),
        (2, group(GroupKind::Region, AREAS[1], [])),
        (40, group(GroupKind::OtherClass, "Between", [net(0)])),
    ] {
        if choices.one_in(times) {
            board.groups.push(Group { constraints: constraints(choices), ..group });
        }
    }
}

/// The model of the scopes knows these groups.
pub(super) fn add_scoped_rules(board: &mut Board, choices: &mut Choices) {
    let pair = Member::Group { kind: GroupKind::DifferentialPair, name: "CLK".into() };
    board.groups = vec![
        group(GroupKind::DifferentialPair, "CLK", [net(0), net(1)]),
        group(GroupKind::NetClass, "Power", [net(2), net(3)]),
        group(GroupKind::PairClass, "Fast", [pair]),
        group(GroupKind::ComponentClass, "Chips", [Member::Component(PARTS[0].into())]),
        group(GroupKind::PadClass, "Probes", [Member::Pin { refdes: PARTS[1].into(), pin: "1".into() }]),
    ];
    let count = choices.int(0..=5);
    for priority in (0..count).rev() {
        let kinds = ["Clearance", "Clearance", "Width", "DiffPairsRouting", "ShortCircuit", "UnRoutedNet"];
        // The rule of the lowest priority is a board's usual one for all clearances.
        let is_general = priority == count - 1;
        let kind = if is_general { kinds[0] } else { choices.pick(&kinds) };
        let scopes = [2, 4].map(|times| {
            if !is_general && choices.one_in(times) { scopes::arbitrary(choices) } else { "All".to_owned() }
        });
        let mut set = scoped_rule(kind, priority, [&scopes[0], &scopes[1]], values(kind, board, choices));
        set.rules.push(rule("enabled", Value::Flag(!choices.one_in(12))));
        board.rule_sets.push(set);
    }
}

pub(super) fn scoped_rule(kind: &str, priority: i64, scopes: [&str; 2], mut rules: Vec<Rule>) -> RuleSet {
    rules.push(rule("priority", Value::Integer(priority)));
    rules.extend([rule("scope", text(scopes[0])), rule("second scope", text(scopes[1]))]);
    RuleSet { kind: kind.into(), name: format!("{kind}_{priority}").into(), rules }
}

fn values(kind: &str, board: &Board, choices: &mut Choices) -> Vec<Rule> {
    let mut rules = match kind {
        "Clearance" => vec![rule("minimum clearance", limit(choices))],
        "ShortCircuit" => return vec![rule("ALLOWED", Value::Flag(choices.one_in(2)))],
        _ => vec![rule("minimum", limit(choices)), rule("maximum", limit(choices))],
    };
    rules.extend(match (kind, choices.int(0..=5)) {
        (_, 0..=2) => None,
        ("Clearance", 3) => {
            let nets = ["AnyNet", "SameNetOnly", "SameDiffPairOnly", "DifferentPairs", "Unheard of"];
            Some(rule("nets", text(choices.pick(&nets))))
        }
        ("Clearance", 4) => Some(rule("ignore pad to pad within a footprint", Value::Flag(true))),
        ("Clearance", _) => {
            let kinds = ["Track", "SMDPad", "Via", "Poly", "Arc", "THPad", "Fill", "Region", "Hole"];
            Some(rule(&format!("{} to {} override", choices.pick(&kinds[..4]), choices.pick(&kinds)), limit(choices)))
        }
        _ => {
            let name = choices.pick(&["minimum width", "maximum width", "minimum gap", "minimum width in Flex"]);
            Some(Rule { layer: Some(board.layers[0].name.clone()), ..rule(name, limit(choices)) })
        }
    });
    rules
}

/// Adds a clearance that applies to nothing, and is so wide that the index finds every two objects near each other.
pub(super) fn add_idle_clearance(board: &mut Board) {
    let wide = Value::Length(Length(1_000_000_000));
    let rules = vec![rule("minimum clearance", wide.clone())];
    board.rule_sets.push(scoped_rule("Clearance", -1, ["False", "False"], rules));
    let constraints = Constraints { overrides: [("LINE_TO_LINE_SPACING".into(), wide)].into(), ..Default::default() };
    board.groups.push(Group { constraints, ..group(GroupKind::NetClass, "Empty", []) });
}

/// Makes a rule that allows the shorts of what is in `scope` the board's only one.
pub(super) fn allow_shorts(board: &mut Board, scope: &str) {
    board.rule_sets = vec![scoped_rule("ShortCircuit", 1, [scope, "All"], vec![rule("ALLOWED", Value::Flag(true))])];
}
