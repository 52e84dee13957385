//! Properties of the files that the writers make.

use super::files::{assert_sound, verdict_on};
use super::specimen::{Family, Specimen, read};
use crate::finding::Status;
use crate::finding::catalogue::allegro::ZERO_GAP;
use crate::synth::design::{assert_same, normal_form};
use crate::synth::{Choices, Damaged, Names, altium};

/// A generated board's file has no finding but for its zero gaps, and reads back as that board, as far as the format holds it.
pub fn roundtrip(recipe: &[u8]) {
    let choices = &mut Choices::new(recipe);
    let (family, names) = (Family::arbitrary(choices), choices.pick(&[Names::Plain, Names::Hostile]));
    let Specimen { board, file } = Specimen::of_any_kind(family, names, choices);
    let verdict = verdict_on(&file);
    assert_sound(&verdict, &file);
    assert_eq!(verdict.findings.iter().find(|finding| finding.code != ZERO_GAP), None, "{family:?}");
    match family {
        Family::Allegro(_) => assert_same(&normal_form(board), &normal_form(read(&file)), family),
        Family::Altium(_) => assert_eq!(altium::losses(&board, &read(&file)), [""; 0], "{family:?}"),
    }
}

/// One structural damage to a generated file is reported as damage. Each kind is tried on a copy of its own.
pub fn damage(recipe: &[u8]) {
    let choices = &mut Choices::new(recipe);
    let (family, mut rng) = (Family::arbitrary(choices), choices.rng());
    let file = Specimen::of_any_kind(family, Names::Plain, choices).file;
    for index in 0..family.kinds_of_damage() {
        let Some((kind, Damaged { bytes, span })) = family.damage(&file, index, &mut rng) else { continue };
        let verdict = verdict_on(&bytes);
        assert_sound(&verdict, &bytes);
        assert_eq!(verdict.status(), Status::Damaged, "{kind} at {span:?} in {family:?}: {:?}", verdict.findings);
    }
}
