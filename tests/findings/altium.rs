//! Damage to each field and stretch of the container of small Altium files.

use brdcheck::synth::altium::damage::{Damage, apply};
use brdcheck::synth::altium::{Form, compound_file, edit_stream, write_as};
use brdcheck::synth::{Revision, capacitors};

use crate::sweep::Sweep;
use crate::{noise, released, spliced, with_bytes, with_word, word};

const SECTOR: usize = 512;
const END_OF_CHAIN: u32 = 0xFFFF_FFFE;
const FREE: u32 = 0xFFFF_FFFF;

/// The start of the sector whose number is at `at`.
fn sector(file: &[u8], at: usize) -> usize {
    (word(file, at) as usize + 1) * SECTOR
}

/// A footprint library with a small stream and two large ones, of which the last does not fill its sector.
fn library(model: usize) -> Vec<u8> {
    let tracks = [&[4, 33, 0, 0, 0, 1, 0, 0][..], &[0xFF; 6], &[7; 24]].concat().repeat(120);
    compound_file(&[
        ("FileHeader", b"PCB 6.0 Binary Library File\n"),
        ("Library/Data", b"\x04\0\0\0|A=1"),
        ("Library/Models/0", &noise(model)),
        ("R/Parameters", b"\x04\0\0\0|A=1"),
        ("R/Header", &120u32.to_le_bytes()),
        ("R/Data", &[b"\x02\0\0\0\x01R", &tracks[..]].concat()),
    ])
}

#[test]
fn every_field_of_the_header_and_the_tables() {
    let (mut sweep, file) = (Sweep::default(), library(4096));
    let (fat, mini_fat) = (sector(&file, 76), sector(&file, 60));
    for (part, span) in [("header", 0..84), ("FAT", fat..fat + 4 * 26), ("mini FAT", mini_fat..mini_fat + 4 * 6)] {
        for at in span.step_by(4) {
            let old = word(&file, at);
            let near = [old.wrapping_add(1), old.wrapping_sub(2), old ^ 0x1_0000];
            for new in [0, 109, 110, 127, 128, 0xFFFF_FFFA, 0xFFFF_FFFB, END_OF_CHAIN, FREE].into_iter().chain(near) {
                sweep.case(part, format_args!("{new:#x} at {at:#x}"), &with_word(&file, at, new));
            }
        }
    }
    // The room for listing the FAT's sectors, without and with a sector of the DIFAT.
    for (count, start, difat) in [(236, 5, 1), (237, 5, 1), (363, 5, 2), (364, 5, 2), (110, 100, 1), (1, FREE, 1)] {
        let file = with_word(&with_word(&with_word(&file, 44, count), 68, start), 72, difat);
        sweep.case("DIFAT", format_args!("{count} {start} {difat}"), &file);
    }
    sweep.finish("altium_tables");
}

#[test]
fn every_field_of_the_directory() {
    let (mut sweep, file) = (Sweep::default(), library(4096));
    let is_entry =
        |&at: &usize| matches!(file[at + 66], 1 | 2 | 5) && file[at + 1] == 0 && file[at + 60..at + 64] == [0; 4];
    for entry in (SECTOR..file.len()).step_by(128).filter(is_entry) {
        let size = word(&file, entry + 120);
        let fields: [(&str, &[usize], usize, &[u32]); 7] = [
            ("name", &[0, 2], 2, &[0, b'A'.into(), b'z'.into(), 0x416]),
            ("name's length", &[64], 2, &[0, 3, 64, 66]),
            ("type", &[66], 1, &[0, 1, 2, 5]),
            ("links", &[68, 72, 76], 4, &[0, 3, 11, 12, FREE]),
            ("start", &[116], 4, &[0, 3, 4, 127, 128, END_OF_CHAIN, FREE]),
            ("size", &[120], 4, &[0, 3, size + 64, size + 512, size / 2, 4095, 4096, 65_536, 65_537]),
            ("upper half of the size", &[124], 4, &[1]),
        ];
        for (field, offsets, width, values) in fields {
            for (at, value) in offsets.iter().flat_map(|offset| values.iter().map(move |value| (entry + offset, value)))
            {
                let damaged = with_bytes(&file, at, &value.to_le_bytes()[..width]);
                sweep.case(field, format_args!("{value:#x} at {at:#x}"), &damaged);
            }
        }
    }
    sweep.finish("altium_directory");
}

#[test]
fn stretches_of_small_files() {
    let (mut sweep, padded) = (Sweep::default(), library(4096));
    let unpadded = &padded[..padded.len() - (SECTOR - (6 + 38 * 120) % SECTOR)];
    for (name, file) in [("padded", &padded[..]), ("unpadded", unpadded)] {
        sweep.single(name, file);
        for at in (5..file.len()).step_by(461) {
            [1, 4, 255, 512].into_iter().for_each(|length| sweep.stretches(name, file, at, length));
        }
        for at in (SECTOR..file.len()).step_by(SECTOR).flat_map(|at| [at - 1, at, at + 1]).chain([file.len() - 1]) {
            sweep.case(&format!("{name}, cut"), at, &file[..at]);
        }
        let addressable = 129 * SECTOR - padded.len();
        for length in [1, 4, SECTOR, addressable, addressable + SECTOR] {
            for more in [vec![0; length], noise(length)] {
                sweep.case(&format!("{name}, too long"), length, &[file, &more].concat());
            }
        }
    }
    sweep.finish("altium_stretches");
}

/// The sectors of the FAT are the landmarks by which a shift is found.
#[test]
fn shifts_in_a_file_with_several_sectors_of_fat() {
    let (mut sweep, file) = (Sweep::default(), library(200_000));
    for at in [700, 30_000, sector(&file, 80) + 100, 100_000, 170_000, file.len() - 3000] {
        [1, 256, 300, 1024].into_iter().for_each(|length| sweep.stretches("model", &file, at, length));
        sweep.case("cut", at, &file[..at]);
    }
    // Searches go by chunks of 64 KiB.
    for (at, length) in [(1000, 70_000), (60_000, 140_000)] {
        sweep.single(format_args!("{length} zeros"), &with_bytes(&file, at, &vec![0; length]));
    }
    let without_crlf = Vec::from_iter(file.iter().map(|&byte| if byte == b'\r' { 1 } else { byte }));
    for lost in [&[1000][..], &[1000, 2000], &[1000, 150_000], &[1000, 1000]] {
        let shorter = lost.iter().fold(without_crlf.clone(), |file, &at| spliced(&file, at..at + 1, &[]));
        sweep.single(format_args!("no CRLF, and bytes lost at {lost:?}"), &shorter);
    }
    sweep.finish("altium_shifts");
}

#[test]
fn every_kind_of_damage_in_every_form() {
    let mut sweep = Sweep::default();
    let forms = Form::SMALL.map(|form| (format!("{form:?}"), write_as(&capacitors(2, Revision::A), form)));
    let others = ["random.PcbDoc", "library.PcbLib"].map(|name| (name.to_owned(), released(name)));
    for ((name, file), seed) in forms.into_iter().chain(others).zip(0..) {
        sweep.single(&name, &file);
        for &damage in Damage::ALL {
            if let Some(damaged) = apply(&file, damage, &mut fastrand::Rng::with_seed(seed)) {
                sweep.case(&format!("{damage:?}"), &name, &damaged.bytes);
            }
        }
    }
    sweep.finish("altium_kinds");
}

/// Each record's start in the storages of a board, byte by byte.
#[test]
fn the_first_record_of_each_storage() {
    let mut sweep = Sweep::default();
    // Both are packed anew, so they differ only where the stream is.
    let original = released("random.PcbDoc");
    let file = edit_stream(&original, "FileHeader", |_| ());
    let storages = ["Nets6", "Polygons6", "Rules6", "WideStrings6", "Pads6", "Tracks6", "ShapeBasedRegions6"];
    for storage in storages {
        let inverted =
            edit_stream(&original, &format!("{storage}/Data"), |data| data.iter_mut().for_each(|it| *it = !*it));
        for at in (0..file.len()).filter(|&at| file[at] != inverted[at]).take(26) {
            let new = if file[at] == 0 { 0x7F } else { 0 };
            sweep.case(storage, format_args!("{new:#x} at {at:#x}"), &with_bytes(&file, at, &[new]));
        }
    }
    sweep.finish("altium_storages");
}
