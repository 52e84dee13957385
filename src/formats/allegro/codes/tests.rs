//! The writer shares these meanings with the reader, so a round trip cannot see them change.

use super::{layer, property, rule, stackup, text};
use crate::board::{LayerRole, Side};
use crate::formats::allegro::version::Version;

#[test]
fn a_subclass_has_the_role_that_its_name_tells() {
    for (name, role) in [
        ("AUTOSILK_TOP", LayerRole::Silkscreen(Side::Top)),
        ("SOLDERMASK_BOTTOM", LayerRole::SolderMask(Side::Bottom)),
        ("PASTEMASK_TOP", LayerRole::Paste(Side::Top)),
        ("ASSEMBLY_TOP", LayerRole::Assembly(Side::Top)),
        ("PLACE_BOUND_TOP", LayerRole::Courtyard(Side::Top)),
        ("CUTOUT", LayerRole::Outline),
        ("DIMENSION", LayerRole::Other),
    ] {
        assert_eq!(layer::role(layer::BOARD_GEOMETRY, name), role, "{name}");
    }
    assert_eq!(layer::role(layer::ETCH, "OUTLINE"), LayerRole::Other);
}

#[test]
fn each_class_has_its_fixed_subclasses() {
    let counts = [0, 11, 6, 6, 6, 0, 0, 10, 0, 18, 1, 3, 4, 6, 1, 1, 6, 6, 4, 1, 0, 1, 1, 0];
    assert_eq!(std::array::from_fn(|class| layer::subclasses(class as u8).len()), counts);
}

#[test]
fn one_property_of_each_sort_is_bookkeeping() {
    let codes = [0x14A, 0x4D, 0x38, 0x19, 0x87, 0x103, 0xE9, 0x3A, 0x94, 0xAE, 0x118, 0x71F];
    assert_eq!(codes.map(property::is_bookkeeping), [true; 12]);
    assert_eq!(
        ["CDS_LIB", "P_PATH", "VAIDMULTI", "HEIGHT"].map(property::is_bookkeeping_name),
        [true, true, true, false]
    );
    assert_eq!([0x63, 0x64, 0x74].map(property::kind::is_known), [false, true, true]);
    assert_eq!(property::numbered(0x2A), "0x02A");
}

#[test]
fn a_same_net_spacing_has_a_field_of_its_own() {
    assert_eq!([0x1CE, 0x251, 0x250].map(rule::same_net_field), [Some(0x220), Some(0x256), None]);
}

#[test]
fn words_move_between_versions() {
    use stackup::{blob, slot};
    let blobs = [Version::V15_0, Version::V15_2].map(|version| (blob::kind(version), blob::offset(28, version)));
    assert_eq!(blobs, [(0x418, 24), (0x518, 28)]);
    let moved =
        |word| [Version::V17_0, Version::V17_5, Version::V18_0].map(|it| slot::offset(word, it) as i64 - word as i64);
    assert_eq!([slot::MATERIAL, slot::THICKNESS].map(moved), [[-8, 0, 0], [-8, 0, 4]]);
    assert_eq!([32, 64, 68].map(text::font_stroke), [28, 28, 32]);
}
