//! Properties of `diff`.

use std::fmt::Debug;
use std::sync::LazyLock;

use super::files::verdict_on;
use super::kept::{Kept, keep};
use super::specimen::{Family, Specimen, read};
use super::{chosen, dice};
use crate::board::Board;
use crate::diff::{Change, ChangeKind, DiffOptions};
use crate::finding::Status;
use crate::formats::Format;
use crate::geometry::Unit;
use crate::synth::allegro::Version;
use crate::synth::altium::Form;
use crate::synth::choices::modest_recipe;
use crate::synth::design::assert_same;
use crate::synth::edit::{ALLEGRO_EDITS, Edit, Expected, PORTABLE_EDITS};
use crate::synth::{Choices, Names, arbitrary_board};

/// Bytes of a recipe for an edit and the second file.
pub(super) const SECOND_FILE: usize = 16;

/// A file that verifies reads into a board, which equals itself and mirrors against another. An input of no known
/// format is a recipe for one of the properties below.
pub fn diff(input: &[u8]) {
    if !Format::of(input).is_foreign() {
        return diff_file(input);
    }
    let choices = &mut Choices::new(input);
    let family = Family::arbitrary(choices);
    match choices.int(0..=3) {
        0 => storage_is_no_change(family, choices),
        1 => swapping_mirrors(family, choices),
        _ => _ = edit_gives_its_change(family, family.any_edit(choices), choices),
    }
}

fn diff_file(file: &[u8]) {
    static OTHER: LazyLock<Board> =
        LazyLock::new(|| arbitrary_board(&mut Choices::new(&modest_recipe(0)), Version::V16_6, Names::Plain));
    let board = match crate::read(file, &crate::ReadOptions::default()) {
        Ok(board) => board,
        Err(error) => return assert_ne!(verdict_on(file).status(), Status::Ok, "an intact file was refused: {error}"),
    };
    for check in chosen(dice(file).usize(..), 2) {
        if check == 0 {
            let diff = crate::diff(&board, &board.clone(), &DiffOptions::default());
            assert_eq!((diff.changes, diff.violations.new), Default::default(), "a board differs from itself");
        } else {
            mirrored_changes(&OTHER, &board);
        }
    }
}

/// Two files mirror, and have the `changes` that were kept with them, if any were.
pub(super) fn replay(kept: Kept) {
    let (old, new) = (read(&kept.file("old")), read(&kept.file("new")));
    let found = listed(outlines(&mirrored_changes(&old, &new)));
    match kept.get("changes") {
        Some(expected) if expected.is_empty() => (0..3).for_each(|pair| assert_no_change(&old, &new, pair, kept.0)),
        Some(expected) => assert_eq!(String::from_utf8_lossy(&expected), found),
        None => {}
    }
}

fn read_both(old: &[u8], new: &[u8]) -> (Board, Board) {
    keep("old", || old);
    keep("new", || new);
    (read(old), read(new))
}

impl Family {
    /// The edits whose result is known in this format, each with its name.
    pub fn edits(self) -> Vec<(&'static str, Edit)> {
        match self {
            Self::Allegro(_) => [PORTABLE_EDITS, ALLEGRO_EDITS].concat(),
            Self::Altium(_) => PORTABLE_EDITS.into(),
        }
    }

    /// One of them.
    pub fn any_edit(self, choices: &mut Choices) -> (&'static str, Edit) {
        choices.pick(&self.edits())
    }

    /// This or a later version of the format, or another product's form of it.
    fn upgraded(self, choices: &mut Choices) -> Self {
        match self {
            Self::Allegro(version) => Self::Allegro(choices.pick(&Version::ALL).max(version)),
            // The ASCII form holds less than the others.
            Self::Altium(Form::Ascii) => self,
            Self::Altium(_) => {
                Self::Altium(choices.pick(&[Form::Designer, Form::CircuitStudio, Form::CircuitMaker, Form::Format5]))
            }
        }
    }
}

/// A board differs in nothing from itself with other keys, another order of blocks, a later version or another form.
pub fn storage_is_no_change(family: Family, choices: &mut Choices) {
    let (later, names) = (family.upgraded(choices), choices.pick(&[Names::Plain, Names::Hostile]));
    let (pair, second) = (choices.int(0..=2), &mut choices.set_aside(SECOND_FILE));
    let Specimen { board, file } = Specimen::of_any_kind(family, names, choices);
    keep("changes", || "");
    let (old, new) = read_both(&file, &later.write(&board, second));
    chosen(pair, 3).for_each(|pair| assert_no_change(&old, &new, pair, (family, later)));
}

fn assert_no_change(old: &Board, new: &Board, pair: usize, context: impl Debug) {
    let (old, new) = [(old, new), (new, old), (old, old)][pair];
    let diff = crate::diff(old, new, &options());
    assert_eq!(diff.changes.first(), None, "{context:?}");
    // The writer adds such a block to some files, so that the fuzzers meet one.
    assert_eq!(diff.unexplained.iter().find(|it| it.what != "block 2F"), None, "{context:?}");
}

/// An edit gives exactly the changes that it names. Returns whether the board had anything to make it on.
pub fn edit_gives_its_change(family: Family, (name, edit): (&str, Edit), choices: &mut Choices) -> bool {
    let second = &mut choices.set_aside(SECOND_FILE);
    let Specimen { mut board, file } = Specimen::board(family, Names::Plain, choices);
    let Some(expected) = edit(&mut board, second).map(listed) else { return false };
    keep("changes", || &expected);
    let (old, new) = read_both(&file, &family.write(&board, second));
    let changes = mirrored_changes(&old, &new);
    assert_eq!(expected, listed(outlines(&changes)), "{name} in {family:?}: {changes:#?}");
    true
}

fn outlines(changes: &[Change]) -> Vec<Expected> {
    changes.iter().map(|change| (change.category, change.kind, change.subject.clone())).collect()
}

fn listed(outlines: Vec<Expected>) -> String {
    let mut lines: Vec<_> = outlines.iter().map(|outline| format!("{outline:?}\n")).collect();
    lines.sort();
    lines.concat()
}

/// Two boards give the same changes in either order, turned round. They are far apart, or a few edits apart.
pub fn swapping_mirrors(family: Family, choices: &mut Choices) {
    let (other_family, is_revision) = (Family::arbitrary(choices), choices.one_in(2));
    let edits: Vec<_> = (0..4).map(|_| family.any_edit(choices)).collect();
    let second = &mut choices.set_aside(2 * SECOND_FILE);
    let Specimen { mut board, file } = Specimen::board(family, Names::Plain, choices);
    let other = if is_revision {
        // Each edit only once, since some give a fixed name.
        for (_, edit) in family.edits().into_iter().filter(|(name, _)| edits.iter().any(|chosen| chosen.0 == *name)) {
            edit(&mut board, second);
        }
        family.write(&board, second)
    } else {
        Specimen::board(other_family, Names::Plain, choices).file
    };
    let (old, new) = read_both(&file, &other);
    mirrored_changes(&old, &new);
}

/// For the properties that look only at the changes.
fn options() -> DiffOptions {
    DiffOptions { unit: Some(Unit::Micrometre), skip_drc: true, ..DiffOptions::default() }
}

/// The changes from `a` to `b`, which must be those from `b` to `a` turned round.
///
/// Subjects and layers are left out, since they go by their names on the new board. So are the words after a shift,
/// which give all positions in the new board's coordinates.
fn mirrored_changes(a: &Board, b: &Board) -> Vec<Change> {
    fn outline(changes: &[Change], turn_round: bool) -> Vec<impl Debug + Ord> {
        let has_shifted = changes.iter().any(|change| change.kind == ChangeKind::Shifted);
        let outlines = changes.iter().map(|Change { category, kind, aspect, old, new, .. }| {
            let [old, new] = [old, new].map(|words| words.as_deref().map(|words| if has_shifted { "" } else { words }));
            // Where two pads are worded alike, this tells the newer from the older.
            let new = new.map(|words| words.trim_end_matches(", redrawn"));
            match *kind {
                ChangeKind::Shifted => (category, *kind, aspect, None, None),
                _ if !turn_round => (category, *kind, aspect, old, new),
                ChangeKind::Added => (category, ChangeKind::Removed, aspect, new, old),
                ChangeKind::Removed => (category, ChangeKind::Added, aspect, new, old),
                _ => (category, *kind, aspect, new, old),
            }
        });
        let mut outlines: Vec<_> = outlines.collect();
        outlines.sort();
        outlines
    }
    let [there, back] = [(a, b), (b, a)].map(|(old, new)| crate::diff(old, new, &options()).changes);
    assert_same(&outline(&there, false), &outline(&back, true), "swapping does not mirror");
    there
}
