use super::*;

fn smd(name: &str, width: i64, anonymous: bool) -> Padstack {
    let (layer, usage, shape) = (PadLayer::Top, PadUse::Copper, PadShape::Rectangle);
    let pad = PadstackPad { layer, usage, shape, width: um(width), height: um(500), offset: Point::default() };
    Padstack { name: name.into(), anonymous, pads: vec![pad], ..Padstack::default() }
}

fn label(role: TextRole, text: &str, side: Side) -> Text {
    let layer = layer(if side == Side::Top { "SILK_TOP" } else { "SILK_BOTTOM" }, LayerRole::Silkscreen(side));
    let (position, align, rotation) = (mm(0.0, 1.0), Align::Left, Angle::default());
    Text {
        layer,
        role,
        text: text.into(),
        position,
        align,
        height: um(800),
        stroke: um(100),
        font: Name::default(),
        rotation,
        mirrored: false,
    }
}

fn resistors() -> Board {
    let mut board = board(vec![part("R1", "1k", 0.0, &["A", "B"]), part("R2", "2k", 5.0, &["A", "B"])]);
    board.padstacks.push(smd("SMD", 600, false));
    for part in &mut board.components {
        part.artwork.texts =
            vec![label(TextRole::Designator, &part.refdes, Side::Top), label(TextRole::Field, &part.value, Side::Top)];
    }
    board
}

#[test]
fn labels_follow_their_part_through_a_flip_a_new_name_and_a_new_value() {
    let old = resistors();
    let flipped = edited(&old, |board| {
        board.components[0].placement.as_mut().unwrap().side = Side::Bottom;
        board.components[0].artwork.texts =
            vec![label(TextRole::Designator, "R1", Side::Bottom), label(TextRole::Field, "1k", Side::Bottom)];
    });
    assert_eq!(changes(&old, &flipped), ["placement Changed R1: top > bottom [flipped]"]);
    let renamed = edited(&old, |board| {
        (board.components[1].refdes, board.components[1].value) = ("R3".into(), "3k".into());
        board.components[1].artwork.texts =
            vec![label(TextRole::Designator, "R3", Side::Top), label(TextRole::Field, "3k", Side::Top)];
    });
    assert_eq!(changes(&old, &renamed), ["component Renamed R3: R2 > R3", "component Changed R3 value: 2k > 3k"]);
    let relabelled = edited(&old, |board| board.components[0].artwork.texts[1].text = "DNP".into());
    assert_eq!(changes(&old, &relabelled), ["graphic Changed R1 label wording SILK_TOP: 1k > DNP"]);
}

#[test]
fn a_thinner_stroke_or_another_font_shows() {
    let old = resistors();
    let after =
        |edit: fn(&mut Text)| changes(&old, &edited(&old, |board| edit(&mut board.components[0].artwork.texts[0])));
    let head = "graphic Changed R1 designator lettering SILK_TOP";
    assert_eq!(after(|text| text.stroke = um(0)), [format!("{head}: stroke 0.1 mm > stroke 0 mm [restyled]")]);
    assert_eq!(after(|text| text.font = "Arial".into()), [format!("{head}: plain font > Arial [restyled]")]);
}

#[test]
fn rounding_is_no_move_but_a_step_on_one_grid_is() {
    let old = resistors();
    let nudged =
        edited(&old, |board| board.components[0].placement.as_mut().unwrap().position.x = Length::from_nm(100));
    assert_eq!(changes(&old, &nudged).len(), 1);
    assert_eq!(changes_within(&old, &nudged, um(1)), NONE);
    assert_eq!(changes(&edited(&old, |board| board.step = Length::from_nm(254)), &nudged), NONE);
}

#[test]
fn pads_that_change_under_one_footprint_name_are_one_change_at_any_tolerance() {
    let old = resistors();
    let new = edited(&old, |board| {
        board.components.iter_mut().for_each(|part| part.pins[1].pad.as_mut().unwrap().position = mm(2.1, 0.0))
    });
    assert_eq!(
        changes_within(&old, &new, um(5000)),
        ["component Changed F2 pad 2 position: (2, 0) mm > (2.1, 0) mm [on R1, R2]"]
    );
}

#[test]
fn a_named_padstack_changes_once_and_an_unnamed_one_with_its_pads() {
    let with = |stack: Padstack| {
        edited(&resistors(), |board| {
            board
                .components
                .iter_mut()
                .flat_map(|part| &mut part.pins)
                .for_each(|pin| pin.pad.as_mut().unwrap().padstack = stack.name.clone());
            board.padstacks = vec![stack];
        })
    };
    assert_eq!(
        changes(&with(smd("P", 600, false)), &with(smd("P", 700, false))),
        ["padstack Changed P pad top: rectangle 0.6 × 0.5 mm > rectangle 0.7 × 0.5 mm"]
    );
    assert_eq!(changes(&with(smd("P", 600, false)), &with(smd("Q", 600, false))), ["padstack Renamed Q: P > Q"]);
    assert_eq!(changes(&with(smd("P", 600, true)), &with(smd("Q", 600, true))), NONE);
    let found = changes(&with(smd("P", 600, true)), &with(smd("P", 700, true)));
    assert!(found.len() == 2 && found.iter().all(|line| line.starts_with("padstack Changed F2 pad")), "{found:?}");
}

#[test]
fn a_via_of_another_size_is_a_padstack_change() {
    let with = |width| {
        edited(&resistors(), |board| {
            board.padstacks.push(smd("V", width, true));
            board.vias = vec![Via { net: None, position: mm(0.0, 0.0), padstack: "V".into(), ..Via::default() }];
        })
    };
    let found = changes(&with(600), &with(700));
    assert!(found.len() == 1 && found[0].starts_with("padstack Changed (no net) via padstack"), "{found:?}");
}

#[test]
fn libraries_compare_footprint_by_footprint() {
    let footprint = |name: &str, pins| Footprint {
        name: name.into(),
        pins: part("", "", 0.0, &[""; 9][..pins]).pins,
        ..Footprint::default()
    };
    let library = |footprints| edited(&board(Vec::new()), |board| board.footprints = footprints);
    assert_eq!(
        changes(
            &library(vec![footprint("A", 2), footprint("B", 3), footprint("C", 4)]),
            &library(vec![footprint("A", 1), footprint("D", 4)])
        ),
        [
            "component Changed A pad 2: SMD at (2, 0) mm > -",
            "component Removed B: 3 pads > -",
            "component Renamed D: C > D"
        ]
    );
}

#[test]
fn a_free_pad_has_a_net_and_a_place() {
    let old = edited(&resistors(), |board| board.free_pins = part("", "", 0.0, &["A"]).pins);
    let new = edited(&old, |board| board.free_pins[0].net = Some("B".into()));
    assert_eq!(changes(&old, &new), ["connection Changed pad 1 at (1, 0) mm: A > B"]);
    let new = edited(&old, |board| board.free_pins[0].pad.as_mut().unwrap().position = mm(2.0, 0.0));
    assert_eq!(changes(&old, &new), ["placement Changed pad 1 at (2, 0) mm position: (1, 0) mm > (2, 0) mm"]);
}

#[test]
fn two_tools_agree_on_a_part_that_each_turns_over_its_own_way() {
    let on_bottom = |tool: &str, flip, degrees| {
        edited(&resistors(), |board| {
            board.source.tool = tool.into();
            board.layers[0].name = tool.into();
            board.components[0].device = tool.into();
            board.properties.insert(tool.into(), Value::Flag(true));
            let rotation = Angle::from_degrees(degrees);
            board.components[0].placement =
                Some(Placement { position: Point::default(), rotation, side: Side::Bottom, flip });
        })
    };
    let (old, new) = (on_bottom("One", Flip::X, 90.0), on_bottom("Other", Flip::Y, 270.0));
    assert_eq!(changes(&old, &new), NONE);
    assert_eq!(diff(&old, &new, &DiffOptions::default()).notes.len(), 1);
    assert_eq!(changes(&old, &on_bottom("Other", Flip::Y, 0.0)).len(), 1);
}
