//! Properties of the readers of netlists, projects and archives.

use std::io::Cursor;
use std::sync::LazyLock;

use super::reports::check_bom;
use super::{chosen, dice};
use crate::board::{Board, Netlist};
use crate::diff::netlist::{Design, comparable};
use crate::formats::allegro::version::Version;
use crate::formats::altium::project::{self, Project};
use crate::formats::archive::{Archive, is_zip};
use crate::formats::lines::LineError;
use crate::formats::netlist;
use crate::formats::read::ReadOptions;
use crate::report::csv::Style;
use crate::synth::companions::{NETLISTS, few_parts, saved_otherwise};
use crate::synth::{Choices, Names, arbitrary_board};
use crate::{Change, DiffOptions};

static SAMPLE: LazyLock<Board> = LazyLock::new(few_parts);

/// Any bytes are read, or refused with a line that they have. What is read can be compared, and equals itself.
pub fn companions(file: &[u8]) {
    let options = &ReadOptions::default();
    let assert_has = |error: LineError| assert!((1..=file.len() + 1).contains(&error.line), "{error}");
    if is_zip(file) {
        let Ok(mut archive) = Archive::open(Cursor::new(file)) else { return };
        for (index, _) in archive.members().into_iter().take(4) {
            let Ok(bytes) = archive.unpack(index) else { continue };
            assert!(archive.start(index, 16).is_some_and(|start| bytes.starts_with(&start)));
        }
    } else if let Some(dialect) = netlist::dialect(file) {
        let Ok(netlist) = netlist::read(file, dialect, options).map_err(assert_has) else { return };
        for check in chosen(dice(file).usize(..), 2) {
            let listed = || Design::Netlist(netlist.clone());
            match check {
                0 => drop(changes(Design::Board(SAMPLE.clone()), listed())),
                _ => assert_eq!(changes(listed(), listed()), []),
            }
        }
    } else {
        project::documents(file, options);
        let Ok(project) = Project::read(file, options).map_err(assert_has) else { return };
        let mut board = SAMPLE.clone();
        project.apply(&mut board);
        assert!(project.matters_to(&SAMPLE) || board.variants.is_empty(), "a project with variants matters");
        // A project changes no copper.
        let options = &DiffOptions { skip_drc: true, ..DiffOptions::default() };
        for check in chosen(dice(file).usize(..), 3) {
            match check {
                0 => drop(crate::diff(&SAMPLE, &board, options)),
                1 => assert_eq!(crate::diff(&board, &board, options).changes, []),
                _ => board.variants.iter().take(4).for_each(|it| check_bom(&board, Some(it), Style::default())),
            }
        }
    }
}

/// A generated board equals each of its netlists however that is saved, until a pin is moved to another net.
pub fn netlists_agree_with_their_board(recipe: &[u8]) {
    let choices = &mut Choices::new(recipe);
    let board = arbitrary_board(choices, Version::V17_4, Names::Plain);
    let rng = &mut choices.rng();
    check_bom(&board, None, Style::default());
    let rewired = rewired(&board, rng);
    for (name, write) in NETLISTS {
        let text = write(&board);
        let is_too_large = name.ends_with("ipc") && text.lines().any(|line| line.starts_with("327") && line.len() > 74);
        // A Protel netlist without a net cannot be told from one that is cut short.
        if is_too_large || board.nets.is_empty() {
            continue;
        }
        let netlist = read(text.as_bytes()).unwrap_or_else(|| panic!("{name} is refused"));
        let (how, bytes) = rng.choice(saved_otherwise(&text)).expect("there are several ways");
        assert!(
            how == "Windows-1252" && !text.is_ascii() || read(&bytes).as_ref() == Some(&netlist),
            "{name} with {how}"
        );
        assert_eq!(changes(Design::Netlist(netlist.clone()), Design::Board(board.clone())), [], "{name}");
        if let Some(rewired) = &rewired {
            assert_ne!(changes(Design::Board(rewired.clone()), Design::Netlist(netlist)), [], "{name}");
        }
    }
}

/// With one pin of a placed part taken off a net that has two more.
fn rewired(board: &Board, rng: &mut fastrand::Rng) -> Option<Board> {
    let mut board = board.clone();
    let parts =
        board.components.iter().enumerate().filter(|(_, part)| !part.refdes.is_empty() && part.placement.is_some());
    let pins: Vec<_> =
        parts.flat_map(|(part, one)| one.pins.iter().enumerate().map(move |(at, pin)| (part, at, pin))).collect();
    let is_telling = |&&(part, _, pin): &&(usize, usize, &crate::Pin)| {
        let namesakes = pins.iter().filter(|other| {
            board.components[other.0].refdes == board.components[part].refdes && other.2.number == pin.number
        });
        let fellows =
            pins.iter().filter(|other| other.0 != part && other.2.net == pin.net && !other.2.number.is_empty());
        pin.net.is_some() && !pin.number.is_empty() && namesakes.count() == 1 && fellows.count() >= 2
    };
    let &(part, at, _) = rng.choice(pins.iter().filter(is_telling).collect::<Vec<_>>())?;
    board.components[part].pins[at].net = None;
    Some(board)
}

fn read(file: &[u8]) -> Option<Netlist> {
    netlist::read(file, netlist::dialect(file)?, &ReadOptions::default()).ok()
}

fn changes(old: Design, new: Design) -> Vec<Change> {
    let ([old, new], _) = comparable(old, new);
    crate::diff(&old, &new, &DiffOptions::default()).changes
}
