//! The checker accepts no false claim.

use metric_matching::exact::Certificate;
use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::{Euclidean, Matcher, Objective, Space};
use serde_json::Value;

use crate::support::*;

fn numbers<'a>(value: &'a mut Value, found: &mut Vec<&'a mut Value>) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| numbers(item, found)),
        Value::Object(fields) => fields.values_mut().for_each(|field| numbers(field, found)),
        Value::Number(_) => found.push(value),
        _ => {}
    }
}

/// Whatever is done to a certificate, the bound that it is said to prove stays true.
#[test]
fn altered_certificates_prove_nothing_false() {
    let mut rejected = 0;
    for seed in seeds(1500) {
        let mut random = Random::new(seed);
        let points = random.points(40, 2);
        let space = under_metric(&points, seed);
        let matcher = match seed % 3 {
            0 => Matcher::new().max_distance(space.distance(0, 1) / 3.0),
            1 => Matcher::new().objective(Objective::Bottleneck),
            _ => Matcher::new().leave_out(random.below(5)),
        };
        let best = solve_proved(&matcher, &space);
        let mut stored = serde_json::to_value(best.certificate()).unwrap();
        let mut found = Vec::new();
        numbers(&mut stored, &mut found);
        let number = found.swap_remove(random.below(found.len()));
        let old = number.as_i64().unwrap_or(0);
        *number = [old / 8 * 9, old + 1, -old, i64::MAX, i64::MIN, 0][random.below(6)].into();
        let Ok(altered) = serde_json::from_value::<Certificate>(stored) else { continue };
        match matcher.verify_space(&space, best.pairs(), &altered) {
            Err(_) => rejected += 1,
            Ok(verified) => assert!(verified.lower_bound() <= best.lower_bound() * (1.0 + 1e-9)),
        }
        if let [(a, b), (c, d), rest @ ..] = best.pairs() {
            let swapped = [&[(*a, *c), (*b, *d)], rest].concat();
            let worse = matcher.verify_space(&space, &swapped, &altered);
            assert!(
                !worse.is_ok_and(|it| it.is_optimal() && !is_close(it.weight(), best.weight()))
            );
        }
    }
    assert!(rejected > 500, "{rejected}");
}

#[test]
fn a_certificate_fits_only_its_own_input_and_conditions() {
    let mut points = Random::new(1).uniform(2000, 2);
    let strict = Matcher::new().max_distance(0.02);
    let matching = solve_proved(&strict, &Space::new(&points, Euclidean).unwrap());
    let (pairs, proof) = (matching.pairs(), matching.certificate().unwrap());
    let holds = |matcher: &Matcher<'_>, points: &[Vec<f64>], pairs| {
        let verified = matcher.verify_space(&Space::new(points, Euclidean).unwrap(), pairs, proof);
        verified.is_ok_and(|it| it.is_optimal())
    };
    assert!(holds(&strict, &points, pairs));
    assert!(!holds(&strict, &points, &pairs[1..]));
    assert!(!holds(&Matcher::new().max_distance(0.021), &points, pairs));
    assert!(!holds(&strict.clone().forbid([pairs[5]]), &points, pairs));
    assert!(!holds(&strict, &points[..1999], pairs));
    points[matching.unmatched()[0]] = points[matching.unmatched()[1]].clone();
    assert!(!holds(&strict, &points, pairs));
}

#[test]
fn negative_weights_do_not_vanish_in_a_huge_unit() {
    let edges = [(0, 1, -1.0), (2, 3, -1.0), (0, 2, -100.0), (1, 3, -100.0)];
    let arena = Bump::new();
    let graph =
        Graph::new_in(&arena, 4, &edges.map(|(a, b, weight)| Edge::new(a, b, weight))).unwrap();
    let matching = Matcher::new().certify(true).solve_graph(&graph).unwrap();
    let mut stored = serde_json::to_value(matching.certificate()).unwrap();
    stored["least_total"]["exponent"] = 1200.into();
    stored["least_total"]["totals"] = vec![0; 4].into();
    let forged: Certificate = serde_json::from_value(stored).unwrap();
    assert!(Matcher::new().verify_graph(&graph, &[(0, 1), (2, 3)], &forged).is_err());
}
