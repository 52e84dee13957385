//! A generated board, and its file in either format.

use fastrand::Rng;

use crate::board::Board;
use crate::synth::allegro::{self, Version};
use crate::synth::altium::{self, Form};
use crate::synth::design::arbitrary_symbol;
use crate::synth::{Choices, Damaged, Names, arbitrary_board};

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

    /// `board`'s file, stored in any of the ways that the format allows.
    pub(super) fn write(self, board: &Board, choices: &mut Choices) -> Vec<u8> {
        match self {
            Self::Allegro(version) => allegro::write(board, &allegro::Options::arbitrary(version, choices)),
            Self::Altium(form) => altium::write_as(board, form),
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
        let board = arbitrary_board(choices, family.oldest(), names);
        Self { file: family.write(&board, choices), board }
    }

    /// Now and then a symbol or a library instead.
    pub fn of_any_kind(family: Family, names: Names, choices: &mut Choices) -> Self {
        if !choices.one_in(8) {
            return Self::board(family, names, choices);
        }
        let mut board = arbitrary_symbol(choices, family.oldest(), names);
        if matches!(family, Family::Altium(_)) {
            // A symbol goes by its file's name, but a library names its footprints.
            board.footprints[0].name = board.padstacks[0].name.clone();
        }
        Self { file: family.write(&board, choices), board }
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
