//! Clearances and widths at the edges of their limits.

use super::*;

/// Tracks of A and B that end this far from each other.
fn with_gap(mut board: Board, gap: i64) -> Board {
    add_track(&mut board, "A", 0, [-3.0, -0.1]);
    add_track(&mut board, "B", 0, [0.1 + gap as f64 / 1e6, 3.0]);
    board
}

#[test]
fn a_gap_may_miss_its_limit_by_the_tools_rounding() {
    for (tool, least, rule) in [("Altium", 197_460, "Clearance"), ("Allegro", 199_900, "LINE_TO_LINE_SPACING")] {
        assert_eq!(messages(&with_gap(spaced_board(tool), least)), NONE);
        assert_eq!(only(&with_gap(spaced_board(tool), least - 1)).actual, Some(Length(least - 1)));
        let found = only(&with_gap(spaced_board(tool), 100_000));
        assert_eq!(found.message, "track (A) to track (B) is 0.1 mm, and the minimum is 0.2 mm");
        assert_eq!(facts(&found), ("L0", Some(mm(0.05, 0.0)), Some(100_000), Some(200_000)));
        assert_eq!((found.gap, found.rule), (Some([mm(0.0, 0.0), mm(0.1, 0.0)]), net(rule)));
    }
}

#[test]
fn a_gap_may_also_miss_it_by_as_much_as_an_arc_misses_its_circle() {
    for (gap, count) in [(196_460, 0), (196_459, 1)] {
        let mut board = with_gap(spaced_board("Altium"), gap);
        let arc = Some(Arc { center: mm(-1.1, 0.0), clockwise: false });
        board.tracks[0].path = Path { start: mm(-0.1, 0.0), steps: vec![Step { to: mm(-1.1, 1.001), arc }] };
        assert_eq!(messages(&board).len(), count);
    }
}

#[test]
fn the_nets_and_not_the_order_choose_the_place_between_parallel_tracks() {
    let mut board = with_gap(spaced_board("Altium"), 0);
    board.tracks[1].path = Path::polyline([mm(-0.1, 0.3), mm(-3.0, 0.3)]);
    assert_eq!(only(&board).gap, Some([mm(-3.0, 0.1), mm(-3.0, 0.2)]));
    board.tracks.reverse();
    assert_eq!(only(&board).gap, Some([mm(-3.0, 0.2), mm(-3.0, 0.1)]));
}

#[test]
fn the_shorter_of_two_parallel_tracks_chooses_the_place_whatever_its_net() {
    for [short, long] in [["A", "B"], ["B", "A"]] {
        let mut board = board("Altium");
        add_track(&mut board, long, 0, [0.0, 9.0]);
        add_track(&mut board, short, 0, [5.0, 0.0]);
        assert_eq!(only(&board).position, Some(mm(5.0, 0.0)));
    }
}

#[test]
fn of_equal_limits_the_same_is_named_in_any_order() {
    let mut board = with_gap(spaced_board("Allegro"), 100_000);
    let set = |name: &str| {
        let on_top = Rule { layer: net("L0"), ..length_rule("LINE_TO_LINE_SPACING", 300_000) };
        RuleSet { kind: "spacing".into(), name: name.into(), rules: vec![on_top; 3] }
    };
    let with_set = |name: &str| Constraints { sets: [("spacing".into(), name.into())].into(), ..Default::default() };
    board.rule_sets = vec![set("East"), set("West")];
    (board.nets[0].constraints, board.nets[1].constraints) = (with_set("East"), with_set("West"));
    for _ in 0..2 {
        board.tracks.reverse();
        assert_eq!(only(&board).rule, net("West"));
    }
    for name in ["East", "West"] {
        add_area(&mut board, AreaKind::Region, "", 0, [-5.0, 5.0]).name = name.into();
        let (kind, constraints, (members, properties)) = (GroupKind::Region, with_set(name), Default::default());
        board.groups.push(Group { kind, name: name.into(), members, constraints, properties });
    }
    for _ in 0..2 {
        board.artwork.areas.reverse();
        assert_eq!(only(&board).rule, net("West"));
    }
}

#[test]
fn a_pair_may_come_as_near_as_the_routing_rule_of_either_net_says() {
    for scope in ["InNet('A')", "InNet('B')"] {
        let mut board = with_gap(spaced_board("Altium"), 100_000);
        let (members, (constraints, properties)) = (["A", "B"].map(|net| Member::Net(net.into())), Default::default());
        let kind = GroupKind::DifferentialPair;
        board.groups.push(Group { kind, name: "AB".into(), members: members.into(), constraints, properties });
        add_rule(&mut board, "DiffPairsRouting", scope, &[length_rule("minimum", 150_000)]);
        assert_eq!(only(&board).required, Some(Length(150_000)));
    }
}

#[test]
fn a_bare_hole_is_not_held_to_the_clearance() {
    let mut board = spaced_board("Altium");
    add_via(&mut board, "A", 0.0);
    add_track(&mut board, "B", 1, [0.7, 3.0]);
    assert_eq!(only(&board).code, codes::CLEARANCE);
    (board.vias[0].bare_layers, board.tracks[0].path.start) = (0b10, mm(0.4, 0.0));
    assert_eq!(messages(&board), NONE);
}

#[test]
fn only_allegros_current_pours_are_left_to_the_tool() {
    for (tool, stale, is_left) in [
        ("Allegro", Some(false), true),
        ("Allegro", Some(true), false),
        ("Allegro", None, false),
        ("Altium", Some(false), false),
    ] {
        let mut board = spaced_board(tool);
        add_area(&mut board, AreaKind::Fill, "A", 0, [-1.0, 0.0]).pour =
            stale.map(|stale| Pour { zone: "".into(), stale });
        add_track(&mut board, "B", 0, [0.2, 3.0]);
        assert_eq!(messages(&board).len(), usize::from(!is_left));
        assert_eq!(gaps_in(check(&board), "Dynamic shapes").len(), usize::from(is_left));
    }
}

/// The via covers the end of A's track, and comes no nearer to B.
fn with_via(tool: &str, name: &str) -> Board {
    let mut board = with_gap(spaced_board(tool), 100_000);
    add_via(&mut board, name, -0.5);
    board
}

fn is_between_tracks(violation: &Violation) -> bool {
    violation.message.starts_with("track (A) to track (B)")
}

#[test]
fn allegro_does_not_measure_between_tracks_under_their_own_pad() {
    for (tool, name, is_told) in [("Allegro", "A", false), ("Allegro", "C", true), ("Altium", "A", true)] {
        assert_eq!(check(&with_via(tool, name)).violations.iter().any(is_between_tracks), is_told, "{tool} {name}");
    }
    let mut board = with_via("Allegro", "A");
    board.tracks.pop();
    add_area(&mut board, AreaKind::Copper, "B", 0, [0.1, 1.0]);
    assert_eq!(messages(&board), ["shape (B) to track (A) is 0.1 mm, and the minimum is 0.2 mm"]);
}

#[test]
fn a_check_that_runs_out_of_steps_says_so_and_invents_nothing() {
    let within = |board: &Board, steps| drc_within(board, &DrcOptions::default(), |_| Budget::new(steps));
    let (excused, mut crowded) = (with_via("Allegro", "A"), board("Altium"));
    add_part(&mut crowded, "U1", &[("A", 0.0, "surface"), ("B", 0.0, "surface")].repeat(6));
    for steps in (1..2000).step_by(7) {
        assert_eq!(within(&excused, steps).violations, [], "{steps}");
        let drc = within(&crowded, steps);
        let is_whole = drc.violations.len() == 36;
        assert!(is_whole || gaps_in(drc, "checked only in part").len() == 1, "{steps}");
    }
    assert_eq!(gaps_in(within(&crowded, 2000), "too much copper"), NONE);
    assert_eq!(gaps_in(within(&crowded, 1), "Opens were not checked").len(), 1);
}

#[test]
fn a_width_may_miss_its_limits_by_the_tools_rounding() {
    let mut board = board("Altium");
    add_rule(&mut board, "Width", "All", &[length_rule("minimum", 200_000), length_rule("maximum", 300_000)]);
    add_track(&mut board, "A", 2, [0.0, 3.0]);
    for (width, limit) in [(197_459, Some(200_000)), (197_460, None), (302_540, None), (302_541, Some(300_000))] {
        board.tracks[0].width = Length(width);
        let expected = limit.map(|_| ("L2", Some(mm(1.5, 0.0)), Some(width), limit));
        assert_eq!(check(&board).violations.first().map(facts), expected);
    }
    assert_eq!(only(&board).message, "track (A) is 0.30254 mm wide, and the maximum is 0.3 mm");
    assert_eq!((only(&board).rule, only(&board).severity), (net("Width"), Severity::Error));
}

#[test]
fn each_segment_of_a_thin_track_is_told_up_to_ten_thousand() {
    let mut board = board("Allegro");
    board.constraints.overrides =
        ["MIN_LINE_WIDTH", "MIN_NECK_WIDTH"].map(|name| (name.into(), Value::Length(Length(300_000)))).into();
    add_track(&mut board, "", 0, [0.0, 3.0]);
    assert_eq!(only(&board).message, "track (no net) is 0.2 mm wide, and the minimum is 0.3 mm");
    assert_eq!(only(&board).severity, Severity::Warning);
    for (segments, told) in [(9_999, 9_999), (10_001, MAX_VIOLATIONS)] {
        board.tracks[0].path = Path::polyline((0..=segments).map(|x| mm(x.into(), 0.0)));
        let drc = check(&board);
        assert_eq!(drc.violations.len(), told);
        assert_eq!(gaps_in(drc, "at least 10000 width violations").len(), told / MAX_VIOLATIONS);
    }
}

#[test]
fn ten_thousand_clearance_violations_are_listed() {
    let mut board = (0..101).fold(spaced_board("Altium"), |board, _| with_gap(board, 100_000));
    add_track(&mut board, "C", 1, [0.0, 1.0]);
    add_track(&mut board, "", 1, [0.0, 1.0]);
    let drc = check(&board);
    assert_eq!((drc.violations[0].code, drc.violations.len()), (codes::SHORT, 1 + MAX_VIOLATIONS));
    assert_eq!(gaps_in(drc, "at least 10000 clearance violations").len(), 1);
}
