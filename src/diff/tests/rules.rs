use super::*;

fn rule(name: &str, layer: &str, width: i64) -> Rule {
    Rule { name: name.into(), layer: Some(layer.into()), value: Value::Length(um(width)) }
}

fn sheet(name: &str, function: StackupFunction, thickness: i64) -> StackupLayer {
    StackupLayer {
        name: name.into(),
        function,
        material: "M".into(),
        thickness: um(thickness),
        properties: Properties::new(),
    }
}

fn ruled() -> Board {
    let set = |name: &str, width| RuleSet {
        kind: "physical".into(),
        name: name.into(),
        rules: vec![rule("WIDTH", "TOP", width), rule("WIDTH", "BOTTOM", width)],
    };
    let mut board = board(vec![part("J1", "", 0.0, &["A", "B"]), part("U1", "", 5.0, &["A", "B"])]);
    board.rule_sets = vec![set("DEFAULT", 100), set("WIDE", 500)];
    board.constraints.sets.insert("physical".into(), "DEFAULT".into());
    let constraints = Constraints { sets: [("physical".into(), "WIDE".into())].into(), ..Constraints::default() };
    let members = vec![Member::Net("A".into())];
    board.groups.push(Group {
        kind: GroupKind::NetClass,
        name: "POWER".into(),
        members,
        constraints,
        properties: Properties::new(),
    });
    board.stackup = vec![
        sheet("TOP", StackupFunction::Conductor, 35),
        sheet("", StackupFunction::Dielectric, 1500),
        sheet("BOTTOM", StackupFunction::Conductor, 35),
    ];
    board
}

fn after(edit: impl FnOnce(&mut Board)) -> Vec<String> {
    changes_within(&ruled(), &edited(&ruled(), edit), um(9000))
}

#[test]
fn a_rule_changes_on_its_layer_at_any_tolerance() {
    assert_eq!(
        after(|board| board.rule_sets[0].rules[1] = rule("WIDTH", "BOTTOM", 120)),
        ["constraint Changed DEFAULT WIDTH BOTTOM: 0.1 mm > 0.12 mm"]
    );
}

#[test]
fn a_net_that_joins_a_class_is_told_what_that_means() {
    assert_eq!(
        after(|board| board.groups[0].members.push(Member::Net("B".into()))),
        [
            "constraint Changed B physical set: DEFAULT > WIDE [through its net class, WIDTH 0.1 mm → 0.5 mm]",
            "constraint Changed POWER members: - > B [1 joined]",
        ]
    );
}

#[test]
fn renames_carry_through_assignments_members_and_layers() {
    let set = after(|board| {
        board.rule_sets[1].name = "FAT".into();
        board.groups[0].constraints.sets.insert("physical".into(), "FAT".into());
    });
    assert_eq!(set, ["constraint Renamed FAT: WIDE > FAT"]);
    let net = after(|board| {
        board.components.iter_mut().for_each(|part| part.pins[0].net = Some("VCC".into()));
        (board.nets[0].name, board.groups[0].members[0]) = ("VCC".into(), Member::Net("VCC".into()));
    });
    assert_eq!(net, ["net Renamed VCC: A > VCC"]);
    let layer = after(|board| {
        (board.layers[0].name, board.stackup[0].name) = ("L1".into(), "L1".into());
        board.rule_sets.iter_mut().for_each(|set| set.rules[0].layer = Some("L1".into()));
    });
    assert_eq!(layer, ["stackup Renamed L1: TOP > L1"]);
}

#[test]
fn a_new_version_may_add_rules_but_only_at_their_defaults() {
    let upgraded = |width| {
        after(|board| {
            board.source.version = "2".into();
            board.rule_sets[0].rules.push(rule("FINE", "TOP", width));
        })
    };
    assert_eq!([upgraded(0), upgraded(100)], [NONE, NONE]);
    assert_eq!(upgraded(70), ["constraint Changed DEFAULT FINE TOP: - > 0.07 mm"]);
    assert_eq!(after(|board| board.rule_sets[0].rules.push(rule("FINE", "TOP", 0))).len(), 1);
}

#[test]
fn a_new_layer_brings_only_the_rules_that_are_its_own() {
    let found = after(|board| {
        board.layers.insert(1, CopperLayer { name: "GND".into(), plane: true, ..CopperLayer::default() });
        board
            .stackup
            .splice(2..2, [sheet("GND", StackupFunction::Plane, 18), sheet("", StackupFunction::Dielectric, 200)]);
        board.rule_sets.iter_mut().for_each(|set| set.rules.push(rule("WIDTH", "GND", 100)));
    });
    assert_eq!(
        found,
        [
            "constraint Changed WIDE WIDTH GND: - > 0.1 mm",
            "stackup Changed copper layers count: 2 > 3",
            "stackup Added GND: - > plane, M, 0.018 mm",
            "stackup Added dielectric below GND: - > M, 0.2 mm",
        ]
    );
}

#[test]
fn a_dielectric_goes_by_the_copper_above_it() {
    assert_eq!(
        after(|board| board.stackup[1].thickness = um(900)),
        ["stackup Changed dielectric below TOP thickness: 1.5 mm > 0.9 mm [whole board 1.57 mm → 0.97 mm]"]
    );
}

#[test]
fn a_length_written_in_another_unit_is_the_same() {
    let with = |text: &str| {
        edited(&ruled(), |board| {
            drop(board.nets[1].constraints.overrides.insert("LENGTH".into(), Value::Text(text.into())))
        })
    };
    assert_eq!(changes(&with("100 MIL:"), &with("2.54 MM:")), NONE);
    assert_eq!(changes(&with("100 MIL:"), &with(":100 MIL")), ["constraint Changed B LENGTH: 100 MIL: > :100 MIL"]);
}

#[cfg(feature = "cli")]
#[test]
fn a_filter_on_a_net_keeps_the_rules_that_apply_to_it() {
    let (old, new) = (ruled(), edited(&ruled(), |board| board.rule_sets[1].rules[0] = rule("WIDTH", "TOP", 600)));
    let left_out = |net: &str| {
        let filter = Filter { net: Some(&|name| name == net), ..Filter::default() };
        filter.apply(&mut diff(&old, &new, &DiffOptions::default()), &old, &new)
    };
    assert_eq!([left_out("A"), left_out("B")], [0, 1]);
}

#[test]
fn a_differential_pair_follows_its_nets_through_a_renumbering() {
    let with = |first: i32| {
        let nets = |n: i32| ["N", "P"].map(|half| format!("D{}_{half}", first + n));
        let all: Vec<_> = (0..2).flat_map(nets).collect();
        let all: Vec<_> = all.iter().map(String::as_str).collect();
        let mut board = board(vec![part("J1", "", 0.0, &all), part("U1", "", 9.0, &all)]);
        let pair = |n| Group {
            kind: GroupKind::DifferentialPair,
            name: format!("D{}", first + n).into(),
            members: nets(n).map(|net| Member::Net(net.into())).into(),
            constraints: Constraints::default(),
            properties: Properties::new(),
        };
        board.groups = (0..2).map(pair).collect();
        board
    };
    let mut found = changes(&with(1), &with(0));
    found.retain(|line| !line.starts_with("net Renamed"));
    assert_eq!(found, ["constraint Renamed D0: D1 > D0", "constraint Renamed D1: D2 > D1"]);
}

#[test]
fn the_polarity_of_a_pair_follows_its_nets_through_a_new_name() {
    let with = |tool: &str, nets: [&str; 2], positive: usize| {
        let mut board = board(vec![part("J1", "", 0.0, &nets), part("U1", "", 9.0, &nets)]);
        let is_stated = tool == "Altium" && nets[positive] < nets[1 - positive];
        let stated = is_stated.then(|| (Group::POSITIVE_NET.into(), Value::Text(nets[positive].into())));
        board.source.tool = tool.into();
        board.groups = vec![Group {
            kind: GroupKind::DifferentialPair,
            name: "D".into(),
            members: [nets[0].min(nets[1]), nets[0].max(nets[1])].map(|net| Member::Net(net.into())).into(),
            constraints: Constraints::default(),
            properties: stated.into_iter().collect(),
        }];
        board
    };
    let found = |tool, nets, positive| {
        let found = changes(&with(tool, ["D_N", "D_P"], 1), &with(tool, nets, positive));
        found.into_iter().filter(|line| !line.starts_with("net Renamed")).collect::<Vec<_>>()
    };
    assert_eq!(found("Altium", ["MINUS", "D_P"], 1), [""; 0]);
    assert_eq!(found("Allegro", ["MINUS", "D_P"], 1), [""; 0]);
    assert_eq!(found("Altium", ["D_N", "D_P"], 0), ["constraint Changed D positive net: D_P > D_N"]);
    assert_eq!(found("Altium", ["MINUS", "D_P"], 0), ["constraint Changed D positive net: D_P > MINUS"]);
}

#[test]
fn the_settings_of_pours_change_only_between_boards_that_both_have_them() {
    let with = |width| {
        let rules = vec![rule("SPOKE", "TOP", width)];
        let set = RuleSet { kind: RuleSet::POUR_SETTINGS.into(), name: "global".into(), rules };
        edited(&ruled(), |board| board.rule_sets.push(set))
    };
    assert_eq!(changes(&ruled(), &with(200)), [""; 0]);
    assert_eq!(changes(&with(200), &ruled()), [""; 0]);
    assert_eq!(changes(&with(200), &with(300)).len(), 1);
}
