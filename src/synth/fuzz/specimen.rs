//! A generated board, and its file in either format.

use fastrand::Rng;

use crate::board::Board;
use crate::synth::allegro::{self, Version};
use crate::synth::altium::{self, Form, Packing};
use crate::synth::design::arbitrary_symbol;
use crate::synth::{Choices, Damaged, Names, arbitrary_board, with_markers};

/// Bytes of a recipe that say how a file is stored.
const STORING: usize = 7;

/// A CAD tool's family of formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// In this version.
    Allegro(Version),
    /// In this form.
    Altium(Form),
}

impl Family {
    /// Any.
    pub fn arbitrary(choices: &mut Choices) -> Self {
        if choices.one_in(3) {
            Self::Altium(choices.pick(&Form::SMALL))
        } else {
            Self::Allegro(choices.pick(&Version::ALL))
        }
    }

    /// The Allegro version whose content a generated board keeps to.
    pub(super) fn oldest(self) -> Version {
        match self {
            Self::Allegro(version) => version,
            Self::Altium(_) => Version::V19_0,
        }
    }

    /// Any board that this format can hold.
    pub(in crate::synth) fn board(self, names: Names, choices: &mut Choices) -> Board {
        let mut board = arbitrary_board(choices, self.oldest(), names);
        if matches!(self, Self::Altium(_)) {
            // Allegro's sets have hundreds of rules, which to Altium are all alike.
            board.rule_sets.iter_mut().for_each(|set| set.rules.truncate(6));
        }
        board
    }

    /// `board`'s file, stored in any of the ways that the format allows.
    pub(super) fn write(self, board: &Board, choices: &mut Choices) -> Vec<u8> {
        match self {
            Self::Allegro(version) => allegro::write(board, &allegro::Options::arbitrary(version, choices)),
            Self::Altium(form) => {
                let packing = Packing { rotation: choices.int(0..=u8::MAX).into(), ..Packing::default() };
                altium::write_small(board, form, packing)
            }
        }
    }

    pub(super) fn kinds_of_damage(self) -> usize {
        match self {
            Self::Allegro(_) => allegro::damage::Damage::ALL.len(),
            Self::Altium(_) => altium::damage::Damage::ALL.len(),
        }
    }

    /// `file` with the kind of damage at `index`, and that kind's name.
    pub(super) fn damage(self, file: &[u8], index: usize, rng: &mut Rng) -> Option<(String, Damaged)> {
        match self {
            Self::Allegro(_) => {
                let kind = allegro::damage::Damage::ALL[index];
                Some((format!("{kind:?}"), allegro::damage::apply(file, kind, rng)?))
            }
            Self::Altium(_) => {
                let kind = altium::damage::Damage::ALL[index];
                Some((format!("{kind:?}"), altium::damage::apply(file, kind, rng)?))
            }
        }
    }
}

/// A board and a file of it.
pub(super) struct Specimen {
    pub board: Board,
    pub file: Vec<u8>,
}

impl Specimen {
    pub fn board(family: Family, names: Names, choices: &mut Choices) -> Self {
        let storing = &mut choices.set_aside(STORING);
        let board = family.board(names, choices);
        Self { file: family.write(&board, storing), board }
    }

    /// Now and then a symbol, a library, or a board with the markers of its violations.
    pub fn of_any_content(family: Family, names: Names, choices: &mut Choices) -> Self {
        if !choices.one_in(16) {
            return Self::of_any_kind(family, names, choices);
        }
        let (waiver, storing) = (choices.one_in(2).then_some("Known"), &mut choices.set_aside(STORING));
        let board = family.board(names, choices);
        let board = with_markers(&board, &board, waiver);
        Self { file: family.write(&board, storing), board }
    }

    /// Now and then a symbol or a library instead.
    pub fn of_any_kind(family: Family, names: Names, choices: &mut Choices) -> Self {
        if !choices.one_in(8) {
            return Self::board(family, names, choices);
        }
        let storing = &mut choices.set_aside(STORING);
        let mut board = arbitrary_symbol(choices, family.oldest(), names);
        if matches!(family, Family::Altium(_)) {
            // A symbol goes by its file's name, but a library names its footprints.
            board.footprints[0].name = board.padstacks[0].name.clone();
        }
        Self { file: family.write(&board, storing), board }
    }
}

/// The board in a file that must be intact.
#[track_caller]
pub(super) fn read(file: &[u8]) -> Board {
    match crate::read(file, &crate::ReadOptions::default()) {
        Ok(board) => board,
        Err(error) => panic!("an intact file was refused: {error}"),
    }
}
