//! Seeded point sets for the benchmarks, several of them meant to hurt.

use std::f64::consts::TAU;

use metric_matching::generate;

/// `len` points of a family, one after another. Those that are drawn in the plane ignore `dimension`.
pub fn coordinates(family: &str, len: usize, dimension: usize) -> Vec<f64> {
    let normal = |u: f64, v: f64| (-2.0 * (1.0 - u).ln()).sqrt() * (TAU * v).cos();
    match family {
        "uniform" => return generate::uniform(len, dimension, 1).flatten().collect(),
        "clustered" => return generate::clustered(len, dimension, 1).flatten().collect(),
        "gaussian" => {
            return generate::uniform(len * dimension, 2, 1).map(|u| normal(u[0], u[1])).collect();
        }
        _ => {}
    }
    let centres: Vec<Vec<f64>> = generate::uniform(len.max(20), 2, 2).collect();
    let around = |centre: usize, spread: f64, u: &[f64]| {
        [0, 1].map(|axis| centres[centre][axis] + spread * normal(u[axis], u[axis + 2]))
    };
    let polar = |radius: f64, turn: f64| [radius * (TAU * turn).cos(), radius * (TAU * turn).sin()];
    let (side, mut site) = (len.isqrt() + 1, 0);
    let place = |(row, u): (usize, Vec<f64>)| match family {
        "islands" => around((u[4] * 20.0) as usize, 0.004, &u),
        "odd clumps" => around(row / 11, 1e-6, &u),
        "lattice" => [row / side, row % side].map(|it| it as f64),
        "lattice with holes" => {
            site += 1 + u[0].log(0.1) as usize;
            [site / side, site % side].map(|it| it as f64)
        }
        "identical" => [1.0, 1.0],
        "stacked" => [(30.0 * u[0]).floor(), (30.0 * u[1]).floor()],
        "line" => [3.0 * u[0], 4.0 * u[0]],
        "parallel lines" => [u[0], (20.0 * u[1]).floor() / 20.0],
        "circle" => polar(1.0, u[0]),
        "spread over 1e9" => polar(1e9f64.powf(u[0]), u[1]),
        "spread over 1e200" => polar(1e200f64.powf(u[0]), u[1]),
        "far outlier" => {
            if row == 0 {
                [1e12, 1e12]
            } else {
                [u[0], u[1]]
            }
        }
        "nested triangles" => [1, 2].map(|corner| {
            let powers = (0..=len.ilog(3)).map(|level| 3usize.pow(level));
            powers.filter(|power| row / power % 3 == corner).sum::<usize>() as f64
                + 0.01 * u[corner]
        }),
        _ => panic!("there is no family called {family}"),
    };
    generate::uniform(len, 5, 1).enumerate().flat_map(place).collect()
}
