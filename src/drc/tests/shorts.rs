//! Copper of two nets that touches, and what excuses it.

use super::*;

#[test]
fn a_negative_plane_shorts_no_hole_and_a_removed_pad_only_its_wall() {
    let mut board = board("Allegro");
    add_part(&mut board, "U1", &[("A", 0.0, "through")]);
    add_area(&mut board, AreaKind::Copper, "B", 1, [0.4, 3.0]);
    assert_eq!(messages(&board), ["shape (B) touches pin U1.1 (A)"]);
    board.components[0].pins[0].bare_layers = 0b10;
    assert_eq!(messages(&board), NONE);
    board.artwork.areas[0].outline = Path::rectangle(mm(-2.0, -2.0), mm(2.0, 2.0));
    assert_eq!(messages(&board).len(), 1);
    board.layers[1].negative = true;
    assert_eq!(messages(&board), NONE);
}

#[test]
fn a_net_tie_allows_only_its_own_nets_and_only_in_its_own_place() {
    let mut board = board("Altium");
    add_part(&mut board, "T1", &[("A", 0.0, "surface"), ("B", 2.0, "surface")]).net_tie = true;
    add_track(&mut board, "", 0, [0.0, 2.0]);
    assert_eq!(messages(&board), NONE);
    add_track(&mut board, "C", 0, [2.5, 4.0]);
    assert_eq!(messages(&board), ["pin T1.2 (B) touches track (C)"]);
    board.tracks.pop();
    add_track(&mut board, "A", 0, [0.0, -9.0]);
    add_area(&mut board, AreaKind::Fill, "B", 0, [-9.0, -7.0]);
    assert_eq!(messages(&board), ["shape (B) touches track (A)"]);
}

#[test]
fn a_plane_that_declares_one_short_hides_no_other() {
    let mut board = board("Allegro");
    add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("B", 3.0, "surface"), ("C", 6.0, "surface")]);
    add_area(&mut board, AreaKind::Copper, "A", 0, [-1.0, 7.0]).tied_nets = vec!["A".into(), "B".into()];
    assert_eq!(messages(&board), ["shape (A) touches pin U1.3 (C)"]);
}

#[test]
fn a_stale_pour_is_told_once_and_still_joins_its_net() {
    let mut board = board("Altium");
    let pins = [("A", 0.0, "surface"), ("B", 2.0, "surface"), ("C", 4.0, "surface"), ("A", 6.0, "surface")];
    add_part(&mut board, "U1", &pins);
    add_area(&mut board, AreaKind::Fill, "A", 0, [-1.0, 7.0]).pour = Some(Pour { zone: "Main".into(), stale: true });
    let told = "the pour Main (A) is out of date and must be poured again: it touches pin U1.2 (B), and conflicts in 1 other place";
    assert_eq!(messages(&board), [told]);
}

#[test]
fn copper_without_a_net_is_an_error_in_altium_and_a_warning_in_allegro() {
    for (tool, severity) in [("Altium", Severity::Error), ("Allegro", Severity::Warning)] {
        let mut board = board(tool);
        add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("", 3.0, "surface")]);
        add_track(&mut board, "", 0, [0.0, 3.0]);
        let violations = drc(&board, &DrcOptions::default()).violations;
        assert_eq!(Vec::from_iter(violations.iter().map(|violation| violation.severity)), [severity]);
    }
}

#[test]
fn a_gap_of_four_nanometres_is_a_short() {
    for (x, code, actual) in [(1.200_004, codes::SHORT, 0), (1.200_005, codes::CLEARANCE, 5)] {
        let mut board = spaced_board("Altium");
        add_track(&mut board, "A", 1, [0.0, 1.0]);
        add_track(&mut board, "B", 1, [x, 3.0]);
        let found = only(&board);
        assert_eq!((found.code, found.actual), (code, Some(Length(actual))));
        assert_eq!((found.layer, found.position), (net("L1"), Some(mm(1.100_002, 0.0))));
    }
}

#[test]
fn two_vias_are_told_once_and_a_track_for_each_segment() {
    let mut board = board("Altium");
    add_via(&mut board, "A", 0.0);
    add_via(&mut board, "B", 0.9);
    assert_eq!(messages(&board), ["via (A) touches via (B)"]);
    add_track(&mut board, "C", 2, [0.0, 0.0]);
    board.tracks[0].path = Path::polyline([mm(-0.5, 2.0), mm(-0.5, 0.0), mm(-2.0, 0.0)]);
    assert_eq!(messages(&board)[1..], ["track (C) touches via (A)"; 2]);
}

#[test]
fn a_rule_that_may_allow_a_short_excuses_it() {
    for (scope, count) in [("InNet('A')", 0), ("InXSignal('A')", 0), ("InNet('C')", 1)] {
        let mut board = board("Altium");
        add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("B", 0.5, "surface")]);
        let allowed = Rule { name: "ALLOWED".into(), layer: None, value: Value::Flag(true) };
        add_rule(&mut board, "ShortCircuit", scope, &[allowed]);
        assert_eq!(messages(&board).len(), count, "{scope}");
    }
}

#[test]
fn a_pin_a_via_or_a_shape_without_pins_that_declares_a_short_may_touch_any_net() {
    let mut board = board("Allegro");
    add_part(&mut board, "U1", &[("A", 0.0, "surface")]).pins[0].tied_nets = vec!["A".into()];
    add_via(&mut board, "A", 3.0);
    board.vias[0].tied_nets = vec!["A".into()];
    add_area(&mut board, AreaKind::Copper, "B", 0, [5.0, 6.0]).tied_nets = vec!["B".into()];
    add_track(&mut board, "C", 0, [0.0, 6.0]);
    assert!(check(&board).violations.iter().all(|violation| violation.code == codes::OPEN));
}

#[test]
fn each_of_two_ties_in_one_place_allows_its_own_nets() {
    let mut board = board("Altium");
    add_part(&mut board, "T1", &[("A", 0.0, "surface"), ("B", 0.5, "surface")]).net_tie = true;
    add_part(&mut board, "T2", &[("A", 0.0, "surface"), ("C", 0.5, "surface")]).net_tie = true;
    assert_eq!(messages(&board), ["pin T1.2 (B) touches pin T2.2 (C)"]);
}

#[test]
fn a_stale_pour_is_told_by_its_narrowest_gap_and_then_by_the_first_net() {
    let mut board = spaced_board("Altium");
    add_area(&mut board, AreaKind::Fill, "", 0, [0.0, 1.0]).pour = Some(Pour { zone: "".into(), stale: true });
    add_track(&mut board, "C", 0, [1.2, 3.0]);
    let told = "the pour (no net) is out of date and must be poured again: it is too near track";
    assert_eq!(messages(&board), [format!("{told} (C)")]);
    add_track(&mut board, "B", 0, [-0.2, -3.0]);
    add_track(&mut board, "A", 0, [0.0, 0.0]);
    board.tracks[2].path = Path::polyline([mm(0.5, 2.25), mm(0.5, 3.0)]);
    for _ in 0..3 {
        board.tracks.rotate_left(1);
        assert_eq!(messages(&board), [format!("{told} (B), and conflicts in 2 other places")]);
        assert_eq!(facts(&only(&board)), ("L0", Some(mm(-0.05, 0.0)), Some(100_000), None));
    }
}

#[test]
fn copper_of_unknown_shape_is_counted_and_not_checked() {
    let mut board = board("Altium");
    add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("B", 0.5, "through")]);
    assert_eq!(gaps_in(check(&board), "because"), NONE);
    board.padstacks[0].pads[0].shape = PadShape::Other { name: "flash".into() };
    board.layers[2].negative = true;
    let notes = Layer { name: "Notes".into(), role: LayerRole::Other };
    let text = |(layer, text): (_, &str)| Text {
        layer,
        role: TextRole::Free,
        text: text.into(),
        position: Point::default(),
        align: Align::Left,
        height: Length(1),
        stroke: Length(1),
        font: Name::default(),
        rotation: Angle::default(),
        mirrored: false,
    };
    board.artwork.texts = [(layer(0), "A"), (layer(1), "B"), (layer(0), " "), (notes, "C")].map(text).into();
    assert_eq!(messages(&board), NONE);
    let told = gaps_in(check(&board), "because");
    let starts = [
        "Holes were not checked against the negative planes (L2)",
        "Shorts and clearances were not computed for 2 copper texts",
        "Shorts and clearances were not computed for 1 pad",
    ];
    assert_eq!(Vec::from_iter(told.iter().flat_map(|sentence| sentence.split(',').next())), starts);
}

#[test]
fn the_search_stops_at_ten_thousand_shorts() {
    let mut board = spaced_board("Allegro");
    for name in ["A", "B"].repeat(101) {
        add_track(&mut board, name, 0, [0.0, 1.0]);
    }
    add_track(&mut board, "A", 1, [0.0, 1.0]);
    add_track(&mut board, "B", 1, [1.3, 2.0]);
    let drc = check(&board);
    let count = |code| drc.violations.iter().filter(|violation| violation.code == code).count();
    assert_eq!([codes::SHORT, codes::CLEARANCE].map(count), [MAX_VIOLATIONS, 0]);
    assert_eq!(gaps_in(drc, "at least 10000 shorts").len(), 1);
}

#[test]
fn a_library_is_not_checked() {
    let mut board = board("Altium");
    board.source.kind = DesignKind::Library;
    assert_eq!(check(&board).not_checked, ["A library has no routed copper to check."]);
}
