//! Stored markers: their words, and which computed violations they take in.

use super::*;

fn track(name: &str) -> Culprit {
    Culprit::new(CulpritKind::Track, net(name))
}

fn marker(kind: MarkerKind, x: f64) -> Marker {
    let objects = vec![track("B"), track("A")];
    Marker { kind, layer: Some(layer(0)), position: Some(mm(x, 0.0)), objects, ..Marker::default() }
}

fn waived(marker: Marker) -> Marker {
    Marker { waiver: Some("Known".into()), ..marker }
}

/// Tracks of A and B with this gap in nanometres, from x = 0.
fn marked(gap: i64, markers: &[Marker]) -> Board {
    let mut board = Board { markers: markers.into(), ..spaced_board("Altium") };
    add_track(&mut board, "A", 0, [-3.0, -0.1]);
    add_track(&mut board, "B", 0, [0.1 + gap as f64 / 1e6, 3.0]);
    board
}

/// For each violation, whether it is `stored`, `computed` or `both`.
fn sources(board: &Board) -> String {
    let source =
        |it: &Violation| ["", "stored", "computed", "both"][usize::from(it.stored) + 2 * usize::from(it.computed)];
    let mut sources: Vec<_> = check(board).violations.iter().map(source).collect();
    sources.sort_unstable();
    sources.join(" ")
}

#[test]
fn a_marker_is_worded_from_what_it_has() {
    use MarkerKind::*;
    for (kind, actual, required, told) in [
        (Short, Some(0), Some(2), "track (B) touches track (A)"),
        (Open, Some(1), None, "track (B) is not joined to track (A)"),
        (Keepout, Some(0), None, "track (B) meets track (A)"),
        (Keepout, Some(1), None, "track (B) to track (A) is 1 mm"),
        (Keepout, None, Some(1), "track (B) and track (A)"),
        (Keepout, Some(0), Some(2), "track (B) to track (A) is 0 mm, and the minimum is 2 mm"),
        (Hole, Some(2), Some(2), "track (B) to track (A) is 2 mm, and the minimum is 2 mm"),
        (Hole, Some(3), Some(2), "track (B) to track (A) is 3 mm, and the maximum is 2 mm"),
        (Placement, Some(1), None, "track (B) and track (A)"),
        (Placement, Some(1), Some(2), "track (B) to track (A) is 1 mm, and the minimum is 2 mm"),
    ] {
        let [actual, required] = [actual, required].map(|value| value.map(|mm| Length(mm * 1_000_000)));
        let markers = vec![Marker { actual, required, ..marker(kind, 0.0) }];
        assert_eq!(messages(&Board { markers, ..board("Altium") }), [told]);
    }
    let markers = vec![Marker { detail: "neck".into(), ..Marker::default() }];
    let bare = only(&Board { markers, ..board("Altium") });
    assert_eq!((&*bare.message, bare.rule), ("neck: an object that the marker no longer names", None));
}

#[test]
fn a_keepout_is_named_after_what_is_in_it() {
    let mut objects = vec![Culprit::new(CulpritKind::Keepout, None), Culprit::new(CulpritKind::Via, None)];
    for _ in 0..2 {
        objects.reverse();
        let (actual, objects) = (Some(Length::ZERO), objects.clone());
        let markers = vec![Marker { kind: MarkerKind::Keepout, actual, objects, ..Marker::default() }];
        assert_eq!(messages(&Board { markers, ..board("Allegro") }), ["via (no net) meets keepout"]);
    }
}

#[test]
fn a_marker_keeps_its_own_values_and_takes_the_rest_from_what_is_computed() {
    let (actual, required, gap) = (Some(Length(110_000)), Some(Length(300_000)), Some([mm(1.0, 2.0); 2]));
    let full = waived(Marker { actual, required, gap, rule: "Old".into(), ..marker(MarkerKind::Clearance, 0.5) });
    for (nm, is_computed, ends) in [(100_000, true, Some([mm(0.0, 0.0), mm(0.1, 0.0)])), (900_000, false, gap)] {
        let found = only(&marked(nm, std::slice::from_ref(&full)));
        assert_eq!(facts(&found), ("L0", Some(mm(0.5, 0.0)), Some(110_000), Some(300_000)));
        assert_eq!(found.message, "track (B) to track (A) is 0.11 mm, and the minimum is 0.3 mm");
        assert_eq!((found.stored, found.computed, found.waived, found.is_error()), (true, is_computed, true, false));
        assert_eq!((found.rule, found.comment, found.gap), (net("Old"), net("Known"), ends));
    }
    let bare = Marker { position: None, waiver: Some("".into()), ..marker(MarkerKind::Clearance, 0.0) };
    let found = only(&marked(100_000, &[bare]));
    assert_eq!(facts(&found), ("L0", Some(mm(0.05, 0.0)), Some(100_000), Some(200_000)));
    assert_eq!(found.message, "track (A) to track (B) is 0.1 mm, and the minimum is 0.2 mm");
    assert_eq!((found.rule, found.comment), (net("Clearance"), None));
}

#[test]
fn a_marker_stands_for_what_is_on_its_layer_and_a_waiver_for_what_is_at_its_spot() {
    let short = |x| marker(MarkerKind::Short, x);
    for (markers, expected) in [
        (vec![short(9.0)], "both"),
        (vec![Marker { layer: Some(layer(1)), ..short(0.0) }], "computed stored"),
        (vec![waived(short(1.0))], "both"),
        (vec![waived(short(1.000_001))], "computed stored"),
        (vec![short(0.0), short(1.0)], "both both"),
        (vec![short(0.0), short(1.000_001)], "both stored"),
    ] {
        assert_eq!(sources(&marked(0, &markers)), expected, "{markers:?}");
    }
}

#[test]
fn a_marker_covers_a_gap_of_another_code_that_is_no_worse() {
    let clearance = |nm| Marker { actual: Some(Length(nm)), ..marker(MarkerKind::Clearance, 0.0) };
    for (gap, marker, expected) in [
        (100_000, marker(MarkerKind::Short, 0.0), "stored"),
        (100_000, marker(MarkerKind::Width, 0.0), "computed stored"),
        (0, clearance(3_000), "computed stored"),
        (0, waived(clearance(3_000)), "stored"),
        (0, waived(clearance(3_001)), "computed stored"),
    ] {
        assert_eq!(sources(&marked(gap, std::slice::from_ref(&marker))), expected, "{marker:?}");
    }
}

#[test]
fn one_marker_covers_the_segments_at_its_spot() {
    for (x, expected) in [(0.0, "both"), (9.0, "both computed")] {
        let mut board = marked(100_000, &[Marker { actual: Some(Length(50_000)), ..marker(MarkerKind::Clearance, x) }]);
        board.tracks.push(board.tracks[0].clone());
        assert_eq!(sources(&board), expected);
    }
}

#[test]
fn a_marker_among_vias_is_on_any_layer_and_is_an_error_without_a_net() {
    let mut board = board("Allegro");
    add_via(&mut board, "A", 0.0);
    add_via(&mut board, "", 0.5);
    let objects = ["A", ""].map(|name| Culprit::new(CulpritKind::Via, net(name))).into();
    board.markers.push(Marker { layer: Some(layer(2)), objects, ..marker(MarkerKind::Short, 0.0) });
    assert_eq!((only(&board).layer, only(&board).severity), (net("L2"), Severity::Error));
}

#[test]
fn an_open_or_a_stale_pour_is_found_by_its_net_and_told_in_our_words() {
    let (mut open, mut pour) = (board("Altium"), board("Altium"));
    add_part(&mut open, "U1", &[("A", 0.0, "surface"), ("A", 3.0, "surface")]);
    add_part(&mut pour, "U1", &[("B", 0.0, "surface")]);
    add_area(&mut pour, AreaKind::Fill, "A", 0, [0.0, 1.0]).pour = Some(Pour { zone: "".into(), stale: true });
    for (mut board, kind) in [(open, MarkerKind::Open), (pour, MarkerKind::StalePour)] {
        let computed = only(&board);
        board.markers = vec![Marker { objects: vec![track("A")], ..marker(kind, 9.0) }];
        assert_eq!(only(&board), Violation { stored: true, ..computed });
        board.markers[0].objects = vec![track("C")];
        assert_eq!(sources(&board), "computed stored");
    }
}

#[test]
fn a_marker_between_two_violations_takes_the_same_in_any_order() {
    let mut board = marked(0, &[marker(MarkerKind::Short, 0.0)]);
    board.tracks.truncate(1);
    board.tracks[0].path = Path::polyline([mm(-3.0, 0.0), mm(3.0, 0.0)]);
    add_track(&mut board, "B", 0, [-3.2, -4.0]);
    add_track(&mut board, "B", 0, [3.2, 4.0]);
    for _ in 0..2 {
        board.tracks.reverse();
        let unmarked = check(&board).violations.into_iter().find(|it| it.code == codes::SHORT && !it.stored);
        assert_eq!(unmarked.unwrap().position, Some(mm(3.1, 0.0)));
    }
}

#[test]
fn a_key_has_the_objects_and_the_place_in_micrometres() {
    let objects = vec![Culprit::pin("U1".into(), "2".into(), net("B")), track("A")];
    let marker =
        Marker { rule: "Gap".into(), position: Some(mm(1.2345, -6.0)), objects, ..marker(MarkerKind::Hole, 0.0) };
    let found = only(&Board { markers: vec![marker], ..board("Altium") });
    assert_eq!(found.key(), "hole|Gap|L0|A,B|pin:U1.2,track:|1234,-6000");
}

#[test]
fn live_errors_come_first_and_then_the_code_the_nets_and_the_place_decide() {
    use MarkerKind::*;
    let of =
        |nets: &[&str], kind, x| Marker { objects: nets.iter().map(|net| track(net)).collect(), ..marker(kind, x) };
    let mut markers = vec![
        of(&["N9"], Short, 6.0),
        of(&["A", "N2"], Clearance, 5.0),
        of(&["A", "N10"], Clearance, 4.0),
        of(&["B"], Clearance, 3.0),
        of(&["B", "C"], Clearance, 1.0),
        of(&["B", "C"], Clearance, 2.0),
        of(&["A"], StalePour, 0.0),
        waived(of(&["A"], Open, -1.0)),
    ];
    let places: Vec<_> = markers.iter().map(|marker| marker.position).collect();
    markers.reverse();
    let found = check(&Board { markers, ..board("Altium") }).violations;
    assert_eq!(Vec::from_iter(found.iter().map(|violation| violation.position)), places);
    assert_eq!(Vec::from_iter(found[5..].iter().map(Violation::is_error)), [true, false, false]);
}
