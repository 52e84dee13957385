//! Files that are told apart by how they start.

use std::io::{self, Read};

use brdcheck::synth::altium::compound_file;

use crate::sweep::Sweep;
use crate::{released, spliced, with_bytes, with_word};

#[test]
fn files_that_are_no_boards() {
    let mut sweep = Sweep::default();
    let starts: [&[u8]; 23] = [
        b"<<<<<<< HEAD",
        b" version https://hawser",
        b"PK\x07\x08",
        b"7z\xbc\xaf",
        b"<html>",
        b"a <html>",
        b"<?xml?><eagle>",
        b"a <eagle>",
        b"\x10\x80 twenty-four bytes long",
        b"\x10\x80 twenty-three bytes  ",
        b"PCBNEW-BOARD",
        b"(kicad_pcb",
        b"a BRDOUT:",
        b"\x23\xe2\x63\x28",
        b"; cft:",
        b"a cft:",
        b"OPTION psf_version",
        b"\xEF\xBB\xBF|HEADER=Protel for Windows - Schematic",
        b"\x17PCB 3.0 Binary",
        b"\xEF\xBB\xBF \nrecord=BOARD \n",
        b"|RECORD=Boards\n",
        b"\xD0\xCF\x11",
        b"\xD0\xCF\x11\xE0",
    ];
    starts.into_iter().for_each(|start| sweep.single(start.escape_ascii(), start));
    for zeros in [511, 512] {
        sweep.single(format_args!("{zeros} zeros"), &vec![0; zeros]);
        sweep.single(format_args!("{zeros} zeros and more"), &[vec![0; zeros], vec![1]].concat());
    }
    sweep.finish("other_files");
}

#[test]
fn compound_files_that_are_no_boards() {
    let mut sweep = Sweep::default();
    for (header, names) in [
        ("", &["Views"][..]),
        ("", &["Packages", "Library"]),
        ("", &["Board"]),
        ("", &["Tracks"]),
        ("", &["Board", "Tracks"]),
        ("PCB", &["Board"]),
        ("PCB", &["Tracks"]),
        ("P\0C\0B\0 Library", &[]),
        ("Library", &[]),
        ("Schematic", &[]),
        ("Schematic Library", &[]),
    ] {
        let streams = names.iter().map(|&name| (name, &b"1"[..])).chain([("FileHeader", header.as_bytes())]);
        sweep.single(format_args!("{header:?} {names:?}"), &compound_file(&Vec::from_iter(streams)));
    }
    sweep.single("nothing", &compound_file(&[]));
    sweep.case("three plain names", "", &compound_file(&[("Board", b""), ("Tracks", b""), ("Nets", b"")]));
    sweep.finish("other_compound_files");
}

#[test]
fn the_start_of_an_allegro_file() {
    let (mut sweep, file) = (Sweep::default(), released("symbol.dra"));
    let families = [0xF, 0x10, 0x11, 0x12, 0x16, 0x17, 0x1F, 0x20, 0xFF, 0x100];
    for (magic, second) in families.into_iter().flat_map(|family| [(family << 16 | 0x1300, 3u32), (family << 16, 0)]) {
        for (probe, role) in [(b"\n\r\n\0", 1u32), (b"\n\r\n\0", 4), (b"\n\r\n\0", 0x100), (b"none", 4)] {
            let start = with_bytes(&file[..0x200], 0x18, probe);
            for (order, bytes) in
                [("little-endian", u32::to_le_bytes as fn(u32) -> [u8; 4]), ("big-endian", u32::to_be_bytes)]
            {
                let file = with_bytes(&start, 0, &[magic, second, role].map(bytes).concat());
                sweep.case(order, format_args!("{magic:#x} {second} {role} {probe:?}"), &file);
            }
        }
    }
    let conversions: [&[u8]; 6] = [b"\r\n\r\n", b"\r\n\r\r\n", b"\n\n\n", b"\r\r\r", b"\r\n\r\n\r\n", b"\n\n"];
    for (probe, role) in conversions.into_iter().zip([1, 2, 7].into_iter().cycle()) {
        let converted = spliced(&with_word(&file, 8, role), 0x18..0x1B, probe);
        sweep.single(probe.escape_ascii(), &converted);
        for length in 0..=9 {
            sweep.case("a moved probe", length, &spliced(&converted, 0x10..0x14, &vec![1; length]));
        }
    }
    for (at, stamp) in
        [(0xF8, "allv14-2"), (0x178, "allv23-9"), (0x179, "allv14-2"), (0xF8, "alls14-2"), (0xF8, "Allv14-2")]
    {
        let old = with_word(&with_bytes(&file, 0xF8, &[0; 60]), 0, 0x10_0000);
        sweep.single(format_args!("{stamp} at {at:#x}"), &with_bytes(&old, at, stamp.as_bytes()));
    }
    sweep.finish("allegro_start");
}

#[test]
fn a_board_that_was_saved_as_text() {
    let mut sweep = Sweep::default();
    let allegro = with_word(&vec![0; 0x100], 0, 0x13_1500);
    let allegro = with_word(&allegro, 4, 3);
    let compound = |zeros| [&b"\x11\x1A"[..], &vec![0; zeros], b"x"].concat();
    for (name, start) in [("Allegro", allegro), ("16 zeros", compound(16)), ("15 zeros", compound(15))] {
        for (count, end) in [(7, &b""[..]), (8, b""), (8, b"\xC3"), (8, b"\xFF")] {
            let file = [&start, "é".repeat(count).as_bytes(), end].concat();
            sweep.single(format_args!("{name}, {count} letters, {end:x?}"), &file);
        }
    }
    sweep.finish("recoded");
}

/// Fails once, and then has no more.
struct Failing(Option<io::ErrorKind>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), |kind| Err(kind.into()))
    }
}

#[test]
fn only_an_interrupted_read_is_tried_again() {
    let file = released("symbol.dra");
    let verify = |start: &[u8], kind| {
        let verdict = brdcheck::verify(start.chain(Failing(Some(kind))).chain(&file[5000..]));
        verdict.map(|verdict| verdict.findings.len()).map_err(|error| error.kind())
    };
    assert_eq!(verify(&file[..5000], io::ErrorKind::Interrupted), Ok(0));
    assert_eq!(verify(&file[..5000], io::ErrorKind::TimedOut), Err(io::ErrorKind::TimedOut));
    // What is no board is not read to its end.
    assert_eq!(verify(&[b'x'; 5000], io::ErrorKind::TimedOut), Ok(1));
}
