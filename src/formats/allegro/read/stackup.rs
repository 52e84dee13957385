//! The physical layers.

use super::{Reader, look_up};
use crate::board::{Name, Properties, StackupFunction, StackupLayer, Value};
use crate::formats::allegro::codes::stackup::{self as codes, blob, slot};
use crate::formats::allegro::version::Version;
use crate::formats::allegro::{double_at, word_at};
use crate::geometry::Length;
use crate::support::arrange::Arrange;

const NM_PER_METRE: f64 = 1e9;

impl<'a> Reader<'a> {
    pub(super) fn stackup(&self) -> Vec<StackupLayer> {
        let mut layers: Vec<_> = if self.database.version() >= Version::V17_0 {
            self.database.slots(slot::TABLE).filter_map(|record| self.layer_in_slot(record)).collect()
        } else {
            self.database.stackup_blobs.iter().filter_map(|blob| self.layer_in_blob(blob.tail())).collect()
        };
        layers.arrange_by_key(|&(position, _)| position);
        layers.into_iter().map(|(_, layer)| layer).collect()
    }

    /// A layer and its position. `None` for a free slot and for the air.
    fn layer_in_slot(&self, record: &[u8]) -> Option<(u32, StackupLayer)> {
        let version = self.database.version();
        let (position, function) = match version {
            Version::V17_0 => (record[slot::POSITION_IN_17_0].into(), record[slot::FUNCTION_IN_17_0].into()),
            _ => (word_at(record, slot::POSITION), word_at(record, slot::FUNCTION)),
        };
        if word_at(record, 0) == 0 || function == slot::SURFACE {
            return None;
        }
        let string = |offset| self.database.string(word_at(record, slot::offset(offset, version)));
        let number = |offset| double_at(record, slot::offset(offset, version));
        let mut layer = StackupLayer {
            name: string(slot::MASK_NAME),
            function: look_up(&slot::FUNCTIONS, function).unwrap_or(StackupFunction::Dielectric),
            material: string(slot::MATERIAL),
            thickness: Length::round(number(slot::THICKNESS) * NM_PER_METRE),
            properties: materials([slot::DIELECTRIC_CONSTANT, slot::LOSS_TANGENT, slot::CONDUCTIVITY].map(number)),
        };
        for (offset, name) in slot::TOLERANCES {
            let tolerance = Length::round(number(offset) * NM_PER_METRE);
            layer.properties.extend((tolerance != Length::ZERO).then(|| (name.into(), Value::Length(tolerance))));
        }
        self.name_copper(&mut layer, record[slot::COPPER]);
        Some((position, layer))
    }

    fn layer_in_blob(&self, record: &'a [u8]) -> Option<(u32, StackupLayer)> {
        let version = self.database.version();
        let record = record.get(..blob::offset(blob::LOSS_TANGENT, version) + blob::TEXT_SIZE)?;
        let text = |offset: usize| self.database.text(&record[blob::offset(offset, version)..][..blob::TEXT_SIZE]);
        let function = text(blob::FUNCTION);
        if function == blob::SURFACE {
            return None;
        }
        let numbers = [blob::DIELECTRIC_CONSTANT, blob::LOSS_TANGENT, blob::CONDUCTIVITY];
        let mut layer = StackupLayer {
            name: Name::default(),
            function: look_up(&blob::FUNCTIONS, &*function).unwrap_or(StackupFunction::Dielectric),
            material: text(blob::MATERIAL),
            thickness: thickness(&text(blob::THICKNESS)),
            properties: materials(numbers.map(|offset| si_number(&text(offset)))),
        };
        self.name_copper(&mut layer, record[blob::COPPER]);
        let position = if version == Version::V15_0 {
            record[blob::POSITION_IN_15_0].into()
        } else {
            word_at(record, blob::POSITION)
        };
        Some((position, layer))
    }

    /// `index` is past the copper layers for any other layer.
    fn name_copper(&self, layer: &mut StackupLayer, index: u8) {
        if let Some(copper) = self.layers.copper.get(usize::from(index)) {
            layer.name = copper.name.clone();
            if copper.negative {
                layer.properties.insert(codes::NEGATIVE_ARTWORK.into(), Value::Flag(true));
            }
        }
    }
}

/// Rounded to nine digits, since one version stores text and the next a double.
fn materials(numbers: [f64; 3]) -> Properties {
    let named = [codes::DIELECTRIC_CONSTANT, codes::LOSS_TANGENT, codes::CONDUCTIVITY].into_iter().zip(numbers);
    let rounded = |number: f64| format!("{number:.8e}").parse().ok().filter(|number: &f64| number.is_normal());
    named.filter_map(|(name, number)| Some((name.into(), Value::Number(rounded(number)?)))).collect()
}

fn thickness(text: &str) -> Length {
    text.parse().unwrap_or_else(|_| Length::round(si_number(text) * NM_PER_METRE))
}

/// A bare number is in SI units; conductivity can also be written in mho/cm.
fn si_number(text: &str) -> f64 {
    let text = text.to_ascii_lowercase();
    let (number, factor) = text.strip_suffix("mho/cm").map_or((&*text, 1.0), |number| (number, 100.0));
    number.split_whitespace().next().and_then(|number| number.parse().ok()).unwrap_or(0.0) * factor
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_with_or_without_a_unit() {
        for text in ["3.048000000000e-005", "1.2 MIL", "0.03048 mm", "30.48 UM"] {
            assert_eq!(thickness(text), Length(30_480), "{text}");
        }
        assert_eq!(si_number("595900 mho/cm"), si_number("5.959000000000e+007"));
        assert_eq!(thickness("thin"), Length::ZERO);
    }
}
