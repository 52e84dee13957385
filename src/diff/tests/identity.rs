use super::*;

#[test]
fn swapped_names_are_followed_and_hide_no_rewiring() {
    let old = board(vec![
        part("R1", "1k", 0.0, &["A", "B"]),
        part("R2", "1k", 5.0, &["A", "C"]),
        part("U1", "", 9.0, &["A", "B", "C"]),
    ]);
    let new = board(vec![
        part("R1", "1k", 5.0, &["A", "C"]),
        part("R2", "1k", 0.0, &["C", "B"]),
        part("U1", "", 9.0, &["A", "B", "C"]),
    ]);
    assert_eq!(
        changes(&old, &new),
        ["connection Changed R2.1: A > C", "component Renamed R1: R2 > R1", "component Renamed R2: R1 > R2"]
    );
}

#[test]
fn like_parts_that_trade_places_with_their_nets_have_moved() {
    let channels = |first, second| {
        let chips = [part("U1", "", 20.0, &["N$1", "", ""]), part("U2", "", 30.0, &["N$2", "", ""])];
        board([[part("R1", "1k", first, &["N$1", "GND"]), part("R2", "1k", second, &["N$2", "GND"])], chips].concat())
    };
    let found = changes(&channels(0.0, 5.0), &channels(5.0, 0.0));
    assert!(found.len() == 2 && found.iter().all(|line| line.starts_with("placement")), "{found:?}");
}

#[test]
fn a_row_of_like_parts_that_steps_on_has_moved() {
    let row = |start: f64| {
        let fixed = (1..=4).map(|n| part(&format!("U{n}"), "", f64::from(100 + 10 * n), &["VCC", "GND", ""]));
        board(
            (0..3).map(|n| part(&format!("C{n}"), "1u", start + f64::from(n), &["VCC", "GND"])).chain(fixed).collect(),
        )
    };
    let found = changes(&row(0.0), &row(1.0));
    assert!(found.len() == 3 && found.iter().all(|line| line.ends_with("[moved by (1, 0) mm]")), "{found:?}");
}

#[test]
fn a_renumbering_with_a_shift_is_only_that() {
    let caps = |offset: f64, number: fn(i32) -> i32| {
        board(
            (0..30)
                .map(|n| part(&format!("C{}", number(n)), "1u", offset + f64::from(n * 3), &["VCC", "GND"]))
                .collect(),
        )
    };
    let found = changes(&caps(0.0, |n| n), &caps(0.5, |n| 29 - n));
    assert_eq!(found[0], "board Shifted design: (0, 0) mm > (0.5, 0) mm");
    assert!(found.len() == 31 && found[1..].iter().all(|line| line.starts_with("component Renamed")), "{found:?}");
}

#[test]
fn a_grid_that_shifts_by_its_own_pitch_is_not_renumbered() {
    let grid =
        |start| board((0..30).map(|n| part(&format!("C{n}"), "1u", f64::from(start + n), &["VCC", "GND"])).collect());
    assert_eq!(changes(&grid(0), &grid(1)), ["board Shifted design: (0, 0) mm > (1, 0) mm"]);
}

#[test]
fn parts_that_move_inside_a_fixed_outline_are_no_shift() {
    let mut old = board(vec![part("R1", "1k", 1.0, &["A", "B"]), part("R2", "2k", 5.0, &["A", "B"])]);
    let path = Path::rectangle(mm(0.0, 0.0), mm(50.0, 50.0));
    old.artwork.graphics.push(Graphic { layer: layer("EDGE", LayerRole::Outline), width: um(0), filled: false, path });
    let new = edited(&old, |board| {
        board.components = vec![part("R1", "1k", 2.0, &["A", "B"]), part("R2", "2k", 6.0, &["A", "B"])]
    });
    assert_eq!(changes(&old, &new).iter().filter(|line| line.starts_with("placement")).count(), 2);
}

#[test]
fn a_board_that_went_far_and_was_edited_too_is_shifted() {
    let with = |start: f64, width: f64, nudged: i32| {
        let x = |n| start + f64::from(n * 3) + if n < nudged { f64::from(n + 1) / 10.0 } else { 0.0 };
        let mut board = board((0..10).map(|n| part(&format!("R{n}"), &format!("{n}k"), x(n), &["A", "B"])).collect());
        let path = Path::rectangle(mm(start, 0.0), mm(start + width, 9.0));
        board.artwork.graphics.push(Graphic {
            layer: layer("EDGE", LayerRole::Outline),
            width: um(0),
            filled: false,
            path,
        });
        board
    };
    let found = changes(&with(0.0, 30.0, 0), &with(100.0, 31.0, 6));
    assert!(found.contains(&"board Shifted design: (0, 0) mm > (100, 0) mm".to_owned()), "{found:?}");
    assert_eq!(found.iter().filter(|line| line.starts_with("placement")).count(), 6);
}

#[test]
fn without_an_outline_a_dragged_majority_is_no_shift() {
    let with = |dragged: i32| {
        let x = |n| f64::from(n * 3 + if n < dragged { 100 } else { 0 });
        board((0..10).map(|n| part(&format!("R{n}"), &format!("{n}k"), x(n), &["A", "B"])).collect())
    };
    let found = changes(&with(0), &with(7));
    assert!(found.len() == 7 && found.iter().all(|line| line.starts_with("placement")), "{found:?}");
    assert_eq!(changes(&with(0), &with(10)), ["board Shifted design: (0, 0) mm > (100, 0) mm"]);
}

#[test]
#[cfg(feature = "cli")]
fn a_shift_that_is_filtered_out_leaves_a_note() {
    let [old, new] = [0.0, 1.0].map(|x| board(vec![part("R1", "1k", x, &["A"]), part("R2", "2k", x + 5.0, &["A"])]));
    for (ignore, notes) in [(Category::Board, 1), (Category::Net, 0)] {
        let mut diff = diff(&old, &new, &DiffOptions { unit: Some(Unit::Millimetre), ..DiffOptions::default() });
        Filter { ignore: &[ignore], ..Filter::default() }.apply(&mut diff, &old, &new);
        assert_eq!(diff.notes.iter().filter(|note| note.contains("shifted by (1, 0) mm")).count(), notes);
    }
}

#[test]
fn an_ambiguous_part_is_removed_and_added() {
    let with = |name, x| board(vec![part("C1", "1u", 0.0, &["VCC", "GND"]), part(name, "1u", x, &["VCC", "GND"])]);
    let found = changes(&with("C2", 5.0), &with("C3", 9.0));
    assert_eq!(
        found,
        [
            "connection Removed C2.1: VCC > -",
            "connection Removed C2.2: GND > -",
            "connection Added C3.1: - > VCC",
            "connection Added C3.2: - > GND",
            "component Removed C2: 1u, F2 > - [at (5, 0) mm, 0°, top]",
            "component Added C3: - > 1u, F2 [at (9, 0) mm, 0°, top]",
        ]
    );
}

#[test]
fn repeated_and_empty_designators_are_told_apart_by_place() {
    let with = |value, x| {
        board(vec![
            part("", "", x, &[""]),
            part("", "", 50.0, &[""]),
            part("R1", "1k", 0.0, &["A"]),
            part("R1", value, 5.0, &["A"]),
        ])
    };
    assert_eq!(
        changes(&with("1k", 40.0), &with("2k", 41.0)),
        [
            "component Changed R1 value: 1k > 2k [at (5, 0) mm]",
            "placement Changed (F1): (40, 0) mm > (41, 0) mm [moved by (1, 0) mm]"
        ]
    );
}

fn wired(nets: [&str; 4]) -> Board {
    board(vec![part("J1", "", 0.0, &nets), part("U1", "", 9.0, &["A", "B", "", "", ""])])
}

#[test]
fn nets_are_renamed_split_and_merged() {
    assert_eq!(changes(&wired(["A", "B", "X", "X"]), &wired(["A", "B", "Y", "Y"])), ["net Renamed Y: X > Y"]);
    let (whole, split) = (wired(["A", "B", "B", "B"]), wired(["A", "B", "S", "S"]));
    assert_eq!(
        changes(&whole, &split),
        [
            "connection Changed J1.3: B > S",
            "connection Changed J1.4: B > S",
            "net Added S: - > J1.3, J1.4 [split from B]"
        ]
    );
    assert_eq!(changes(&split, &whole)[2], "net Removed S: J1.3, J1.4 > - [merged into B]");
}

#[test]
fn lone_pins_that_trade_nets_are_swapped_not_renamed() {
    assert_eq!(
        changes(&wired(["A", "B", "X", "Y"]), &wired(["A", "B", "Y", "X"])),
        ["connection Changed J1.3: X > Y [swapped with J1.4]", "connection Changed J1.4: Y > X [swapped with J1.3]"]
    );
}

#[test]
fn a_two_pin_part_is_reversed_even_between_tool_named_nets() {
    let with = |nets: [&str; 2]| board(vec![part("D1", "", 0.0, &nets), part("U1", "", 9.0, &["N$1", "N$2", ""])]);
    assert_eq!(
        changes(&with(["N$1", "N$2"]), &with(["N$2", "N$1"])),
        ["connection Changed D1.1: N$1 > N$2 [reversed]", "connection Changed D1.2: N$2 > N$1 [reversed]"]
    );
}

#[test]
fn an_added_board_is_all_additions() {
    let found = diff(&Board::default(), &wired(["A", "B", "", ""]), &DiffOptions::default());
    assert!(found.notes.is_empty() && found.changes.iter().all(|change| change.kind == ChangeKind::Added));
    assert_eq!(found.changes.len(), 4 + 2 + 2 + 2, "pins, nets, layers and parts");
}

#[test]
fn a_removed_net_lists_its_pins_by_their_old_names() {
    let old = board(vec![part("R1", "1k", 0.0, &["A", "GONE"]), part("U1", "", 9.0, &["A"])]);
    let new = board(vec![part("R7", "1k", 0.0, &["A", ""]), part("U1", "", 9.0, &["A"])]);
    let found = changes(&old, &new);
    assert!(found.iter().any(|line| line.starts_with("net Removed GONE: R1.2")), "{found:?}");
}
