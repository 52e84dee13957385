//! Which violation of one list is which of another.

use super::*;
use crate::drc::pairing::Pairing;

fn at(x: f64) -> Violation {
    let objects = vec![Culprit::new(CulpritKind::Track, None)];
    Violation { position: Some(mm(x, 0.0)), ..Violation::computed(codes::SHORT, String::new(), objects) }
}

fn paired(first: &[Violation], second: &[Violation]) -> [Vec<Option<usize>>; 2] {
    let mut pairing = Pairing::new([first, second]);
    pairing.one_to_one(|_| Some(()), |a, b| a.distance(b) < 5e6);
    pairing.partners
}

#[test]
fn the_layer_counts_before_the_distance_and_that_before_the_waiver() {
    let (elsewhere, waived) = (Violation { layer: net("L1"), ..at(0.0) }, |x| Violation { waived: true, ..at(x) });
    for worse_and_better in [[elsewhere, at(1.0)], [at(-2.0), waived(1.0)], [waived(-1.0), at(1.0)]] {
        assert_eq!(paired(&[at(0.0)], &worse_and_better), [vec![Some(1)], vec![None, Some(0)]]);
    }
    assert_eq!(paired(&[at(1.0), at(0.0)], &[at(0.0), at(9.0)]), [[None, Some(0)], [Some(1), None]]);
}

#[test]
fn long_lists_are_paired_in_full_along_a_line_and_at_one_spot() {
    for (step, offset) in [(10.0, 1.0), (10.0, -1.0), (0.0, 0.0), (0.0, -1.0)] {
        let list = |offset| Vec::from_iter((0..200).map(|number| at(f64::from(number) * step + offset)));
        let [partners, _] = paired(&list(0.0), &list(offset));
        assert!(partners.iter().zip(0..).all(|(&partner, own)| partner.is_some_and(|it| it == own || step == 0.0)));
    }
    let crowd = Vec::from_iter((0..200).map(|number| at(f64::from(number) / 100.0)));
    assert_eq!(paired(&[at(1.501)], &crowd)[0], [Some(150)]);
    assert_eq!(paired(&[at(0.0)], &vec![at(0.0); 200])[0], [Some(0)]);
}

#[test]
fn several_can_share_a_partner_that_is_taken() {
    let (one, three) = ([at(0.0)], [at(1.0), at(0.0), at(9.0)]);
    let mut pairing = Pairing::new([&one, &three]);
    pairing.one_to_one(|_| Some(()), |_, _| true);
    pairing.many_to_one(1, |_| Some(()), |a, b| a.distance(b) < 5e6);
    assert_eq!(pairing.partners, [vec![Some(1)], vec![Some(0), Some(0), None]]);
}

#[test]
fn far_apart_only_a_name_or_an_equal_gap_makes_two_violations_one() {
    assert_eq!([1.0, 1.000_001].map(|x| at(0.0).is_at(&at(x))), [true, false]);
    let of = |object| Violation { objects: vec![object], ..at(0.0) }.is_at(&at(9.0));
    assert!(of(Culprit::pin("U1".into(), "1".into(), None)) && of(Culprit::new(CulpritKind::Net, None)));
    for (gaps, is_one) in [([3_001, 6_001], true), ([3_001, 6_002], false), ([3_000, 3_000], false)] {
        let [a, b] = [(0.0, gaps[0]), (9.0, gaps[1])].map(|(x, nm)| Violation { actual: Some(Length(nm)), ..at(x) });
        assert_eq!(a.is_at(&b), is_one, "{gaps:?}");
    }
}
