//! Files of a few words, for each turn that the parser can take.

use super::*;

const V15_0: u32 = 0x12_0000;
const V16_6: u32 = 0x13_1500;
const V18_0: u32 = 0x15_0000;

fn bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// Of 32 bytes.
fn block(key: u32) -> Vec<u8> {
    bytes(&[0x2F, key, 1, 1, 1, 1, 1, 1])
}

/// The events after a header that states `length` more bytes, and the count and size of the `strings`. Offsets are from
/// its end. They must be the same if the bytes come one by one.
fn parsed(magic: u32, strings: [u32; 2], length: u32, body: &[Vec<u8>]) -> Vec<String> {
    let (mut words, offsets) = (vec![0; header::SIZE / 4], header::Offsets::of(Version::nearest(magic).unwrap()));
    (words[0], words[header::FILE_LENGTH / 4]) = (magic, header::SIZE as u32 + length);
    [words[offsets.string_count / 4], words[offsets.string_bytes / 4]] = strings;
    let (header, body) = (bytes(&words), body.concat());
    let at = |offset: u64| offset - header::SIZE as u64;
    let line = |event: Event<'_>| match event {
        Event::Header(_) | Event::Tail { .. } => None,
        Event::String { offset, .. } => Some(format!("{} string", at(offset))),
        Event::Block(block) => Some(format!("{} block", at(block.offset))),
        Event::ZeroGap { offset, length } => Some(format!("{} gap of {length}", at(offset))),
        Event::Fault(Fault { offset, word, kind }) => Some(format!("{} {kind:?} {word:x}", at(offset))),
        Event::Resumed { offset, .. } => Some(format!("{} resumed", at(offset))),
        Event::End { data_end, length } => Some(format!("{} end of {}", at(data_end), at(length))),
    };
    let (mut stream, mut streamed) = (Stream::default(), Vec::new());
    for chunk in [&header[..]].into_iter().chain(body.chunks(1)).chain([&[][..]]) {
        stream.feed(chunk, chunk.is_empty(), |event| streamed.extend(line(event)));
    }
    assert_eq!(Vec::from_iter(events(&[header, body].concat()).filter_map(line)), streamed);
    streamed
}

#[test]
fn the_strings_end_by_their_count_or_by_their_size() {
    for strings in [[1, 8], [1, 100], [9, 8]] {
        assert_eq!(parsed(V16_6, strings, 40, &[bytes(&[5, 0x61]), block(6)]), ["0 string", "8 block", "40 end of 40"]);
    }
}

#[test]
fn a_fault_shows_its_whole_word_and_the_parser_goes_on() {
    let expected = ["0 UnknownTag(Tag(238)) 123456ee", "4 resumed", "4 block", "36 block", "68 end of 68"];
    assert_eq!(parsed(V16_6, [0; 2], 68, &[bytes(&[0x1234_56EE]), block(1), block(2)]), expected);
}

#[test]
fn the_byte_with_the_tag_tells_a_cut_block_from_garbage() {
    let first = |magic, body: &[u8]| parsed(magic, [0; 2], 100, &[body.to_vec()]).remove(0);
    assert_eq!([first(V16_6, &[0x1B]), first(V16_6, &[0x3F])], ["0 Cut 1b", "0 UnknownTag(Tag(63)) 3f"]);
    assert_eq!([first(V15_0, &[0, 0x6C]), first(V15_0, &[0, 0xFC])], ["0 Cut 6c00", "0 UnknownTag(Tag(63)) fc00"]);
}

#[test]
fn zeros_are_a_gap_up_to_the_stated_length_and_padding_after_it() {
    assert_eq!(parsed(V18_0, [0; 2], 40, &[block(1), vec![0; 16]]), ["0 block", "32 gap of 8", "40 end of 48"]);
    assert_eq!(parsed(V18_0, [0; 2], 40, &[vec![0; 8], block(1)]), ["0 gap of 8", "8 block", "40 end of 40"]);
    let expected = ["0 block", "35 TrailingData 7", "36 end of 38"];
    assert_eq!(parsed(V16_6, [0; 2], 32, &[block(1), vec![0, 0, 0, 7, 0, 0]]), expected);
}

#[test]
fn only_an_attachment_after_a_fault_may_reach_past_the_stated_length() {
    let fits = |lead: u32, room: u64, shifted| {
        let bounds = Bounds { layout: Layout::of(Version::V16_6), file_length: 1000 + room, xref_end: 0, shifted };
        grammar::block(&mut Input::new(&bytes(&[&[lead, 2, 2][..], &[0; 50]].concat())), 1000, &bounds).is_ok()
    };
    assert_eq!([0, 1, 19, 20].map(|room| fits(0x3C, room, true)), [true, false, false, true]);
    assert_eq!([true, false].map(|shifted| fits(0x3B, 19, shifted)), [true, false]);
}

#[test]
fn a_file_in_memory_gives_each_long_block_whole_or_as_far_as_it_goes() {
    let mut start = vec![0; header::SIZE / 4];
    (start[0], start[header::FILE_LENGTH / 4]) = (V16_6, 1 << 20);
    let file = [bytes(&start), bytes(&[0x3C, 1, 5000]), vec![7; 20_000], block(2)].concat();
    let lengths = |file| {
        let length = |event| if let Event::Block(block) = event { Some(block.bytes.len()) } else { None };
        Vec::from_iter(events(file).filter_map(length))
    };
    assert_eq!(lengths(&file), [20_012, 32]);
    assert_eq!(lengths(&file[..header::SIZE + 18_000]), [18_000]);
}

#[test]
fn the_search_goes_on_with_strings_only_as_far_as_the_table_has_room() {
    let body = [bytes(&[0, 0x61]), (1..=6).flat_map(|key| bytes(&[key, 0x61])).collect()];
    let resumed = |strings| parsed(V16_6, strings, 56, &body).remove(1);
    assert_eq!([[7, 56], [7, 55]].map(resumed), ["8 resumed", "56 resumed"]);
    assert_eq!(parsed(V16_6, [9, 14], 16, &[bytes(&[1, 0x61, 2, 0x61])])[1], "8 BadString 2");
}
