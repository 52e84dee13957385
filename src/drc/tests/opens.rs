//! Which copper hangs together, and how the missing connection is told.

use super::*;

#[test]
fn a_blind_via_joins_only_the_layers_that_it_spans() {
    let mut board = board("Altium");
    add_part(&mut board, "U1", &[("A", 0.0, "through"), ("A", 5.0, "surface")]);
    board.vias.push(Via { net: net("A"), position: mm(5.0, 0.0), padstack: "blind".into(), ..Via::default() });
    add_track(&mut board, "A", 2, [0.0, 5.0]);
    assert_eq!(messages(&board), ["A, pin U1.2 cut off: no via leads to L2"]);
    board.tracks[0].layer = layer(1);
    assert_eq!(messages(&board), NONE);
}

#[test]
fn an_unplated_pad_does_not_join_its_layers_and_a_jumper_joins_its_pins() {
    let mut board = board("Altium");
    add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("A", 3.0, "unplated"), ("A", 6.0, "through")]);
    add_track(&mut board, "A", 0, [0.0, 3.0]);
    add_track(&mut board, "A", 3, [3.0, 6.0]);
    assert!(matches!(&messages(&board)[..], [open] if open.starts_with("A, pin U1.3 cut off")));
    board.components[0].pins[1..].iter_mut().for_each(|pin| pin.jumper = 1);
    assert_eq!(messages(&board), NONE);
}

#[test]
fn a_hole_joins_the_smallest_split_plane_around_it() {
    let mut board = board("Altium");
    board.layers[1].negative = true;
    add_part(&mut board, "U1", &[("A", 0.0, "through"), ("A", 3.0, "through"), ("A", 6.0, "through")]);
    add_area(&mut board, AreaKind::Zone, "A", 1, [-2.0, 9.0]);
    assert_eq!(messages(&board), NONE);
    add_area(&mut board, AreaKind::Zone, "B", 1, [5.0, 7.0]);
    assert_eq!(messages(&board), ["A, pin U1.3 cut off by a gap of 2 mm"]);
}

#[test]
fn islands_that_allegro_keeps_apart_are_an_open_even_where_they_touch() {
    let mut board = board("Allegro");
    let part = add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("A", 0.5, "surface")]);
    part.pins.iter_mut().zip(0..).for_each(|(pin, island)| pin.island = Some(island));
    assert_eq!(messages(&board), ["A, pin U1.2 cut off: the copper touches, but the CAD tool counts it as unrouted"]);
}

#[test]
fn a_check_that_runs_out_of_steps_gives_no_opens() {
    let mut board = board("Altium");
    add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("A", 0.5, "surface")]);
    let (copper, budget) = (Copper::of(&board), Budget::new(1));
    let mut islands = Islands::new(&copper, |_| true);
    islands.join_on(&copper.sheet(0, |_| true, &copper.budget()), &budget);
    assert!(islands.finish(&budget).is_none());
}

#[test]
fn the_largest_piece_is_the_net_and_each_other_is_bridged_to_one_nearer_to_it() {
    let mut board = board("Altium");
    add_part(&mut board, "U1", &[9.0, 6.0, 0.0, 0.5].map(|x| ("A", x, "surface")));
    assert_eq!(messages(&board), ["A, pin U1.2 cut off by a gap of 4.5 mm", "A, pin U1.1 cut off by a gap of 2 mm"]);
    let open = &check(&board).violations[1];
    assert_eq!(facts(open), ("L0", Some(mm(8.5, 0.0)), Some(2_000_000), None));
    assert_eq!(open.gap, Some([mm(8.5, 0.0), mm(6.5, 0.0)]));
}

#[test]
fn a_gap_on_one_layer_is_told_unless_another_layer_is_two_millimetres_nearer() {
    for (x, told) in [
        (5.8, " by a gap of 2.4 mm"),
        (5.9, " by a gap of 2.5 mm"),
        (6.0, ": the rest is 0.5 mm away and needs a via to L1"),
    ] {
        let mut board = board("Altium");
        add_part(&mut board, "U1", &[("A", x, "through")]);
        add_track(&mut board, "A", 1, [x, 3.5]);
        add_track(&mut board, "A", 0, [2.0, 2.8]);
        assert_eq!(messages(&board), [format!("A, a track without a pin cut off{told}")]);
    }
}

#[test]
fn a_pad_is_measured_on_the_first_layer_that_has_its_copper() {
    let mut board = board("Altium");
    add_part(&mut board, "U1", &[("A", 0.0, "through"), ("A", 3.0, "unplated")]).pins[1].bare_layers = 0b1;
    assert_eq!(messages(&board), ["A, pin U1.2 cut off by a gap of 2 mm"]);
}

#[test]
fn a_message_names_eight_pins() {
    let eight = "U2.1, U2.2, U2.3, U2.4, U2.5, U2.6, U2.7";
    for (count, told) in
        [(2, "U2.1 and U2.2".into()), (8, format!("{eight} and U2.8")), (9, format!("{eight}, U2.8 and 1 more"))]
    {
        let mut board = board("Altium");
        add_part(&mut board, "U1", &[("A", 0.0, "surface"); 10]);
        add_part(&mut board, "U2", &vec![("A", 2.0, "surface"); count]);
        assert_eq!(messages(&board), [format!("A, pins {told} cut off by a gap of 1 mm")]);
    }
}

#[test]
fn what_has_no_name_is_told_by_its_kind() {
    let mut board = board("Altium");
    add_part(&mut board, "", &[("A", 0.0, "surface"), ("A", 2.0, "surface")]).pins[1].number = "".into();
    add_via(&mut board, "A", 5.0);
    let told = ["A, pin without a name cut off by a gap of 1 mm", "A, a via without a pin cut off by a gap of 2 mm"];
    assert_eq!(messages(&board), told);
}

fn number_islands(part: &mut Component) {
    part.pins.iter_mut().zip(0..).for_each(|(pin, island)| pin.island = Some(island));
}

#[test]
fn a_part_that_is_not_placed_is_cut_off_from_one_that_is() {
    let mut board = board("Allegro");
    let unplaced = add_part(&mut board, "U1", &[("A", 0.0, "surface")]);
    (unplaced.placement, unplaced.pins[0].island) = (None, Some(1));
    number_islands(add_part(&mut board, "U2", &[("A", 0.0, "surface")]));
    assert_eq!(only(&board).message, "A, pin U1.1 cut off: its part is not placed");
    assert_eq!(facts(&only(&board)), ("", None, None, None));
}

#[test]
fn copper_between_two_equal_islands_of_allegro_belongs_to_the_first() {
    for islands in [[0, 1], [1, 0]] {
        let mut board = board("Allegro");
        let part = add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("A", 3.0, "surface")]);
        part.pins.iter_mut().zip(islands).for_each(|(pin, island)| pin.island = Some(island));
        add_track(&mut board, "A", 0, [0.0, 3.0]);
        let copper = Copper::of(&board);
        let found = &Islands::of(&copper, |_| true).unwrap()[0].1;
        assert_eq!(Vec::from_iter(found.iter().map(|island| island.items.len() as u32)), islands.map(|it| 2 - it));
    }
}

#[test]
fn a_stray_pin_does_not_take_the_plane_of_a_larger_island() {
    let mut board = board("Allegro");
    let part = add_part(&mut board, "U1", &[9.0, 0.0, 2.0, 5.0].map(|x| ("A", x, "surface")));
    part.pins.iter_mut().zip([0, 1, 1, 2]).for_each(|(pin, island)| pin.island = Some(island));
    part.pins[3].pad.as_mut().unwrap().position = mm(5.0, 3.0);
    add_area(&mut board, AreaKind::Copper, "A", 0, [-1.0, 9.0]);
    let told = |pin| messages(&board).into_iter().find(|message| message.contains(pin)).unwrap();
    assert_eq!(told("U1.4"), "A, pin U1.4 cut off by a gap of 0.5 mm");
    assert_eq!(told("U1.1"), "A, pin U1.1 cut off: the copper touches, but the CAD tool counts it as unrouted");
}

#[test]
fn a_missing_via_leads_to_the_nearest_layer_in_any_order() {
    for layers in [[0, 1], [1, 0]] {
        let mut board = board("Altium");
        add_part(&mut board, "U1", &[("A", 0.0, "through")]);
        layers.into_iter().for_each(|on| add_track(&mut board, "A", on, [0.0, 9.0]));
        add_track(&mut board, "A", 3, [8.0, 9.0]);
        assert_eq!(messages(&board), ["A, a track without a pin cut off: no via leads to L1"]);
    }
}

#[test]
fn a_hole_joins_its_plane_among_equal_ones_in_any_order() {
    for nets in [["A", "B"], ["B", "A"]] {
        let mut board = board("Altium");
        board.layers[1].negative = true;
        add_part(&mut board, "U1", &[("A", 0.0, "through"), ("A", 3.0, "through")]);
        for name in nets {
            add_area(&mut board, AreaKind::Zone, name, 1, [-2.0, 9.0]);
        }
        assert_eq!(messages(&board), NONE);
    }
}

#[test]
fn a_hole_on_any_edge_of_a_plane_joins_its_own_net_on_either_side() {
    for edges in [[3.0, 5.0], [1.0, 3.0]] {
        let mut board = board("Altium");
        board.layers[1].negative = true;
        add_part(&mut board, "U1", &[("A", -3.0, "through"), ("A", 3.0, "through")]);
        add_part(&mut board, "U2", &[("B", edges[0] + edges[1] - 3.0, "through")]);
        add_area(&mut board, AreaKind::Zone, "A", 1, [-5.0, 9.0]);
        add_area(&mut board, AreaKind::Zone, "B", 1, edges);
        assert_eq!(messages(&board), NONE);
        board.components[0].pins[0].net = net("C");
        board.components[0].pins[1].net = net("B");
        assert_eq!(messages(&board), NONE);
    }
}

#[test]
fn an_unplated_pad_keeps_its_layers_apart_where_it_touches_what_it_is_already_joined_to() {
    let mut board = board("Altium");
    let part = add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("A", 0.5, "unplated"), ("A", 6.0, "through")]);
    part.pins[..2].iter_mut().for_each(|pin| pin.jumper = 1);
    add_track(&mut board, "A", 3, [0.5, 6.0]);
    assert!(only(&board).message.starts_with("A, pin U1.3 cut off"));
}

#[test]
fn one_certain_rule_is_enough_to_ask_for_routing() {
    let mut board = board("Altium");
    add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("A", 3.0, "surface")]);
    add_rule(&mut board, "UnRoutedNet", "InXSignal('A')", &[]);
    assert_eq!(messages(&board), NONE);
    add_rule(&mut board, "UnRoutedNet", "All", &[]);
    board.rule_sets.reverse();
    assert_eq!(only(&board).code, codes::OPEN);
}

#[test]
fn an_open_whose_gap_takes_too_long_to_find_is_told_without_it() {
    let mut board = board("Allegro");
    number_islands(add_part(&mut board, "U1", &[("A", 0.0, "surface"), ("A", 3.0, "surface")]));
    let within = |steps| drc_within(&board, &DrcOptions::default(), |_| Budget::new(steps)).violations.remove(0);
    let mut told: Vec<_> = (1..200).map(|steps| within(steps).message).collect();
    told.dedup();
    assert_eq!(told, ["A, pin U1.2 cut off", "A, pin U1.2 cut off by a gap of 2 mm"]);
    assert_eq!(facts(&within(1)), ("L0", Some(mm(3.0, 0.0)), None, None));
}
