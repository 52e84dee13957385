//! A batch of rows in about a third of the room, with each cell still at hand by itself.
//!
//! The values of one column are close to each other, and a link is mostly close to its block's own key. So a column
//! keeps only how far each value is above its lowest, in as many bits as the farthest needs.

use std::ops::Range;

use super::table::{Cells, KEY, ROWS};

#[derive(Debug)]
pub(super) struct Packed {
    frames: Box<[Frame]>,
    /// The columns, one after another, and a few bytes more so that every cell can be read as part of eight.
    bytes: Box<[u8]>,
}

/// How one column is stored.
#[derive(Clone, Copy, Debug)]
struct Frame {
    lowest: u32,
    /// Where it starts in `bytes`.
    start: u16,
    /// Of each cell, which holds 0 for a zero and else 1 more than the distance from `lowest`.
    bits: u8,
    /// The row's key was taken off each value first.
    is_link: bool,
}

const NO_KEYS: &Cells = &[0; ROWS];

impl Packed {
    pub fn new(columns: &[Cells], links: Range<usize>) -> Self {
        let origins = |is_link| if is_link { &columns[KEY] } else { NO_KEYS };
        let mut size = 0;
        let frames: Box<[_]> = (columns.iter().enumerate())
            .map(|(index, cells)| {
                let is_link = links.contains(&index);
                let (lowest, bits) = span(cells, origins(is_link));
                let start = size as u16;
                size += ROWS * usize::from(bits) / 8;
                Frame { lowest, start, bits, is_link }
            })
            .collect();
        let mut bytes = vec![0; size + 8].into_boxed_slice();
        for (frame, cells) in frames.iter().zip(columns).filter(|(frame, _)| frame.bits > 0) {
            frame.write(cells, origins(frame.is_link), &mut bytes);
        }
        Self { frames, bytes }
    }

    #[inline]
    pub fn cell(&self, row: usize, index: usize) -> u32 {
        let frame = self.frames[index];
        let origin = if frame.is_link { self.frames[KEY].read(&self.bytes, row, 0) } else { 0 };
        frame.read(&self.bytes, row, origin)
    }

    pub fn column(&self, index: usize) -> Cells {
        let frame = self.frames[index];
        if frame.bits == 0 {
            return [0; ROWS];
        }
        let mut cells = if frame.is_link { self.column(KEY) } else { *NO_KEYS };
        for (row, cell) in cells.iter_mut().enumerate() {
            *cell = frame.read(&self.bytes, row, *cell);
        }
        cells
    }
}

/// The lowest value of a column, and the bits that its cells need.
fn span(cells: &Cells, origins: &Cells) -> (u32, u8) {
    let (mut lowest, mut highest) = (i32::MAX, i32::MIN);
    for (&cell, &origin) in cells.iter().zip(origins) {
        let value = cell.wrapping_sub(origin) as i32;
        lowest = lowest.min(if cell == 0 { i32::MAX } else { value });
        highest = highest.max(if cell == 0 { i32::MIN } else { value });
    }
    let largest = if lowest > highest { 0 } else { u64::from(highest.abs_diff(lowest)) + 1 };
    (lowest as u32, (u64::BITS - largest.leading_zeros()) as u8)
}

impl Frame {
    fn write(self, cells: &Cells, origins: &Cells, bytes: &mut [u8]) {
        let (mut at, mut pending, mut pending_bits) = (usize::from(self.start), 0, 0);
        for (&cell, &origin) in cells.iter().zip(origins) {
            let distance = u64::from(cell.wrapping_sub(origin).wrapping_sub(self.lowest));
            pending |= if cell == 0 { 0 } else { distance + 1 } << pending_bits;
            pending_bits += usize::from(self.bits);
            bytes[at..at + 8].copy_from_slice(&u64::to_le_bytes(pending));
            let whole = pending_bits / 8;
            (at, pending, pending_bits) = (at + whole, pending >> (8 * whole), pending_bits % 8);
        }
    }

    #[inline]
    fn read(self, bytes: &[u8], row: usize, origin: u32) -> u32 {
        let bit = row * usize::from(self.bits);
        let around = bytes[usize::from(self.start) + bit / 8..].first_chunk().map_or(0, |it| u64::from_le_bytes(*it));
        let stored = (around >> (bit % 8)) & ((1 << self.bits) - 1);
        let value = origin.wrapping_add(self.lowest).wrapping_add(stored.wrapping_sub(1) as u32);
        std::hint::select_unpredictable(stored == 0, 0, value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(value: impl Fn(u32) -> u32) -> Cells {
        std::array::from_fn(|row| value(row as u32))
    }

    #[test]
    fn every_cell_comes_back_whatever_its_width() {
        for shift in 0..32 {
            let noise = |row: u32| row.wrapping_mul(0x9E37_79B9) >> shift;
            let extremes = column(|row| [0, 1, i32::MAX as u32, i32::MIN as u32, u32::MAX][row as usize % 5]);
            let columns = [extremes, column(noise), [0; ROWS], column(|row| noise(row + 1)), extremes, [7; ROWS]];
            let packed = Packed::new(&columns, 2..5);
            for (index, cells) in columns.iter().enumerate() {
                assert_eq!(&packed.column(index), cells);
                assert_eq!(&column(|row| packed.cell(row as usize, index)), cells);
            }
        }
    }

    #[test]
    fn near_links_and_zeros_take_few_bits() {
        let key = |row| 1_000_000 + 5 * row;
        let near = column(|row| if row % 3 == 0 { 0 } else { key(row) + row % 7 - 3 });
        let packed = Packed::new(&[[9; ROWS], column(key), near, [0; ROWS]], 2..4);
        assert!(packed.frames.iter().map(|frame| frame.bits).eq([1, 10, 3, 0]));
        assert_eq!(packed.bytes.len(), 14 * ROWS / 8 + 8);
    }
}
