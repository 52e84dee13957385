//! Lists a file's strings and blocks as they are stored, for people who study the format. Works on damaged files too.

use serde::Serialize;

use super::block::Block;
use super::layout::Tag;
use super::parser::{Event, events, string_size};
use super::value::{Value, values};

/// A string, a block, or a stretch that is neither.
#[derive(Debug, Serialize)]
pub(crate) struct Item {
    pub offset: u64,
    pub size: u64,
    /// `None` for what is not a block.
    pub tag: Option<u8>,
    pub kind: &'static str,
    pub key: Option<u32>,
    pub words: Vec<NamedWord>,
    /// What follows a block's fixed words.
    #[serde(skip)]
    pub tail: Vec<u8>,
}

#[derive(Debug, Serialize)]
pub(crate) struct NamedWord {
    /// From the item's start.
    pub offset: usize,
    pub name: &'static str,
    pub value: Value,
}

/// Every item in file order, or only those with `key`.
pub(crate) fn items(file: &[u8], key: Option<u32>) -> impl Iterator<Item = Item> {
    let wanted = move |found: Option<u32>| key.is_none() || found == key;
    let mut lost_from = 0;
    events(file).filter_map(move |event| match event {
        Event::String { offset, key, text } if wanted(Some(key)) => {
            let words = vec![NamedWord { offset: 4, name: "text", value: Value::text(text) }];

            Some(Item { key: Some(key), words, ..stretch(Tag::STRING.name(), offset, string_size(text)) })
        }
        Event::Block(block) if wanted(block.key()) => Some(block_item(&block)),
        Event::ZeroGap { offset, length } if wanted(None) => Some(stretch("zeros", offset, length)),
        Event::Fault(fault) => {
            lost_from = fault.offset;
            None
        }
        Event::Resumed { offset, .. } if wanted(None) => Some(stretch("unreadable", lost_from, offset - lost_from)),
        _ => None,
    })
}

fn stretch(kind: &'static str, offset: u64, size: u64) -> Item {
    Item { offset, size, tag: None, kind, key: None, words: Vec::new(), tail: Vec::new() }
}

fn block_item(block: &Block<'_>) -> Item {
    let mut words = vec![NamedWord { offset: 0, name: "lead", value: Value::Bits(block.lead()) }];
    words.extend(values(*block).map(|(offset, word, value)| NamedWord { offset, name: word.name(), value }));
    if block.tag() == Tag::TEXT_STRING {
        words.push(NamedWord { offset: block.layout.size, name: "text", value: Value::text(block.tail()) });
    }
    let item = stretch(block.tag().name(), block.offset, block.size);
    Item { tag: Some(block.tag().0), key: block.key(), words, tail: block.tail().to_vec(), ..item }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::allegro::header;

    /// Of 18.0: a string, a text, a gap, a word that is no block, and two blocks.
    fn file() -> Vec<u8> {
        let text = u32::from_le_bytes(*b"ab\0\0");
        let blocks = [8, 9].map(|key| [0x2F, key, 1, 1, 1, 1, 1, 1]).concat();
        let body = [&[5, text, 0x31, 6, 0, 1, 2, 3 << 16, 0, text, 0, 0, 0xEE][..], &blocks].concat();
        let mut words = [vec![0; header::SIZE / 4], body].concat();
        (words[0], words[8], words[13], words[14]) = (0x15_0000, 4 * words.len() as u32, 1, 8);
        words.into_iter().flat_map(u32::to_le_bytes).collect()
    }

    fn listed(key: Option<u32>) -> Vec<String> {
        let line = |it: Item| format!("{}+{} {} {:?} {:?}", it.offset - 0x1200, it.size, it.kind, it.tag, it.key);
        items(&file(), key).map(line).collect()
    }

    #[test]
    fn every_byte_after_the_header_is_in_one_item() {
        let all = [
            "0+8 string None Some(5)",
            "8+32 text string Some(49) Some(6)",
            "40+8 zeros None None",
            "48+4 unreadable None None",
            "52+32 block 2F Some(47) Some(8)",
            "84+32 block 2F Some(47) Some(9)",
        ];
        assert_eq!(listed(None), all);
        assert_eq!([5, 8].map(|key| listed(Some(key))), [[all[0]], [all[4]]]);
    }

    #[test]
    fn an_item_has_its_words_and_its_tail() {
        let items = Vec::from_iter(items(&file(), None));
        let last = |item: &Item| item.words.last().map(|word| (word.offset, word.value.clone())).unwrap();
        let text = || Value::Text("ab".to_owned());
        assert_eq!([0, 1, 4].map(|index| last(&items[index])), [(4, text()), (28, text()), (28, Value::Bits(1))]);
        assert_eq!(items[1].tail, b"ab\0\0");
    }
}
