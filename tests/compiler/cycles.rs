//! The short densities against the long ones: equal cycle integrals, compiled and interpreted.

use std::f64::consts::TAU;

use floquet::__private::{Ball, Block, ComplexBlock, CycleNode, Level, MAX_CYCLE_ORDER};
use floquet::{Compiled, Model, Notation, compile, explain, floquet_system};

use crate::plain_jets::{C, PlainJets};
use crate::reader::read_lines;

floquet_system! { struct Biased; f1 = 1 + a; f3 = b + c*cos(w*t) }
floquet_system! { struct Elliptic; f1 = a*sin(w*t); f2 = b*cos(w*t); f3 = 1 + c }
floquet_system! {
    struct Generic;
    f1 = 2 + a*sin(w*t) + b*cos(2*w*t);
    f2 = c*cos(w*t) - 0.3*sin(2*w*t + 0.3);
    f3 = 0.4 + a*cos(w*t + 0.2)
}

const VALUES: [f64; 3] = [0.5, 0.3, 0.4];
type Densities = [C; MAX_CYCLE_ORDER + 1];

/// The short densities at `points`, on the sheet `1/ε = inverse_gap(f·f)`. Real points take the real code.
fn short_densities(
    model: &Model,
    points: &[C],
    mut inverse_gap: impl FnMut(C) -> C,
    (level, order): (Level, usize),
) -> Vec<Densities> {
    let program = model.program();
    let mut constants = vec![Ball::ZERO; program.outline().constants];
    program.constants(&VALUES, Ball::exact(1.0), 1.0, &mut constants);
    let amplitudes: Vec<_> = constants.iter().map(|ball| Block([ball.mid; 8])).collect();
    let mut nodes = vec![CycleNode::<ComplexBlock>::default(); points.len() / 8];
    for (index, &s) in points.iter().enumerate() {
        let mut jets = PlainJets::new(model, &VALUES, s, 0);
        let square = jets.field(model).map(|f| jets.series(f)[0].powi(2));
        let (node, r) = (&mut nodes[index / 8], inverse_gap(square.iter().sum()));
        for (block, z) in [
            (&mut node.cos, s.cos()),
            (&mut node.sin, s.sin()),
            (&mut node.inverse_gap, r),
        ] {
            (block.re.0[index % 8], block.im.0[index % 8]) = (z.re, z.im);
        }
    }
    if points.iter().all(|s| s.im == 0.0) {
        let real = |node: &CycleNode<ComplexBlock>| CycleNode {
            cos: node.cos.re,
            sin: node.sin.re,
            inverse_gap: node.inverse_gap.re,
            ..Default::default()
        };
        let mut reals: Vec<_> = nodes.iter().map(real).collect();
        program.real_cycle_densities(level, &amplitudes, &mut reals, order);
        for (node, real) in nodes.iter_mut().zip(reals) {
            node.density = real.density.map(|re| ComplexBlock {
                re,
                ..Default::default()
            });
        }
    } else {
        program.complex_cycle_densities(level, &amplitudes, &mut nodes, order);
    }
    let at = |n: usize| (nodes[n / 8].density).map(|z| C::new(z.re.0[n % 8], z.im.0[n % 8]));
    (0..points.len()).map(at).collect()
}

fn principal(square: C) -> C {
    square.sqrt().inv()
}

fn period(count: usize, height: f64) -> Vec<C> {
    let point = |n| C::new(TAU * (n as f64 + 0.3) / count as f64, height);
    (0..count).map(point).collect()
}

/// Compares the trapezoid sums of both densities along a closed path with these `slopes`.
fn assert_equal_cycles(model: &Model, points: &[C], slopes: &[C], lines: &[&[C]]) {
    let (mut long, mut size, mut last) = ([C::ZERO; 13], [0.0; 13], None::<C>);
    let mut sheets = Vec::new();
    for (&s, slope) in points.iter().zip(slopes) {
        let orders = PlainJets::new(model, &VALUES, s, MAX_CYCLE_ORDER).densities(model);
        let gap = orders[0][0];
        let sheet = last.map_or(1.0, |last| (gap / last).re.signum());
        last = Some(gap * sheet);
        sheets.push(sheet);
        for (k, order) in orders.iter().enumerate() {
            long[k] += order[0] * sheet * slope;
            size[k] += (order[0] * slope).norm();
        }
    }
    for line in lines {
        let mut sheets = sheets.iter();
        let continued = |square| principal(square) * sheets.next().unwrap();
        let short = short_densities(model, line, continued, (Level::new(), MAX_CYCLE_ORDER));
        for k in 2..=MAX_CYCLE_ORDER {
            let short: C = short.iter().zip(slopes).map(|(rho, ds)| rho[k] * ds).sum();
            assert!(
                (short - long[k]).norm() <= 1e-10 * size[k.next_multiple_of(2)],
                "order {k} of {model:?}: {short}, but {} of {}",
                long[k],
                size[k]
            );
        }
    }
}

fn compiled() -> [Model; 3] {
    [Biased::model(), Elliptic::model(), Generic::model()]
}

#[test]
fn the_integrals_over_a_period_are_those_of_the_long_densities() {
    let texts = [
        "f2 = 2 + a*sin(w*t + 1); f3 = b*cos(2*w*t) - c*sin(w*t)",
        "f1 = 3 + b*cos(3*w*t); f2 = a*sin(w*t)",
        "f1 = a*cos(w*t); f2 = -a*sin(w*t); f3 = b",
        "f1 = a*sin(w*t); f2 = b*sin(w*t); f3 = 1 + c*sin(w*t)",
        "f1 = 2 + sin(w*t)",
        "f1 = a; f2 = b; f3 = c",
    ];
    for model in compiled()
        .into_iter()
        .chain(texts.map(|text| compile(text).unwrap()))
    {
        let lines = [period(136, 0.0), period(136, 0.03)];
        assert_equal_cycles(&model, &lines[0], &[C::ONE; 136], &[&lines[0], &lines[1]]);
    }
}

#[test]
fn so_are_those_round_a_pair_of_turning_points() {
    for text in [
        "f1 = 0.05; f3 = b*sin(w*t) + 0.02",
        "f1 = 0.05; f2 = 0.03*cos(w*t + 1); f3 = a*sin(w*t) + 0.02*cos(2*w*t)",
    ] {
        let circle: Vec<C> = period(64, 0.0)
            .iter()
            .map(|angle| 0.7 * C::cis(angle.re))
            .collect();
        assert_equal_cycles(&compile(text).unwrap(), &circle, &circle, &[&circle]);
    }
}

#[test]
fn the_printed_densities_are_those_that_run_and_have_the_cycles_of_s_odd() {
    const ORDER: usize = 6;
    let clashing = "f1 = 2 + q1*sin(w*t); f2 = rho_2*cos(w*t); f3 = X0*cos(w*t + 1)";
    for model in compiled().into_iter().chain(
        [clashing, "f1 = 2 + a*sin(w*t); f2 = b*cos(2*w*t) + c"].map(|text| compile(text).unwrap()),
    ) {
        let text = explain(&model, Notation::Text, Some(ORDER))
            .unwrap()
            .replace(" := ", " = ");
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        let names: Vec<_> = lines
            .filter_map(|line| Some(line.split_once(" = ")?.0))
            .collect();
        let constants: Vec<_> = (model.parameters().into_iter().zip(VALUES))
            .chain([("w", 1.0)])
            .collect();
        let points = period(56, 0.0);
        let printed: Vec<_> = points
            .iter()
            .map(|&s| read_lines(&text, s, &constants))
            .collect();
        let run = short_densities(&model, &points, principal, (Level::new(), ORDER));
        for k in 2..=ORDER {
            let column = |stem: &str| {
                let is_it = |name: &&str| {
                    name.starts_with(stem) && name.trim_start_matches(stem) == k.to_string()
                };
                let place = names.iter().position(is_it);
                printed
                    .iter()
                    .map(move |values| place.map_or(C::ZERO, |place| values[place]))
            };
            let size: f64 = column("S").map(C::norm).sum();
            let apart = column("S").sum::<C>() - C::I * column("rho").sum::<C>();
            assert!(apart.norm() <= 1e-7 * size, "order {k}: {apart} in\n{text}");
            for (printed, run) in column("rho").zip(&run) {
                assert!(
                    (printed - run[k]).norm() <= 1e-12 * size,
                    "order {k} in\n{text}"
                );
            }
        }
    }
}

#[test]
fn compiled_and_interpreted_code_round_alike_at_every_order_and_level() {
    for model in compiled() {
        let text = compile(model.source()).unwrap();
        for level in [Level::new(), Level::baseline()] {
            for points in [period(88, 0.0), period(40, 0.1)] {
                let at = |model, order| short_densities(model, &points, principal, (level, order));
                let full = at(&model, MAX_CYCLE_ORDER);
                for order in (2..=MAX_CYCLE_ORDER).step_by(2) {
                    let mut expected = full.clone();
                    (expected.iter_mut()).for_each(|rho| rho[order + 1..].fill(C::ZERO));
                    assert!(at(&model, order) == expected, "{model:?}, order {order}");
                    assert!(at(&text, order) == expected, "{model:?}, order {order}");
                }
            }
        }
    }
}

#[test]
fn the_highest_harmonics_scale_as_the_lowest() {
    for text in [
        "f1 = 1 + a*sin(s); f3 = b*cos(s)",
        "f1 = a*sin(s); f2 = b*cos(s); f3 = 1 + c*cos(s)",
    ] {
        let [low, high] = [1.0, 64.0].map(|n| {
            let model = compile(&format!("s = {n}*w*t; {text}")).unwrap();
            let points: Vec<C> = period(8, 0.1).iter().map(|s| s / n).collect();
            short_densities(&model, &points, principal, (Level::new(), MAX_CYCLE_ORDER))
        });
        for (low, high) in low.iter().zip(high) {
            for k in 2..=MAX_CYCLE_ORDER {
                let distance = (high[k] / 64f64.powi(k as i32) - low[k]).norm();
                assert!(distance <= 1e-9 * low[k].norm(), "order {k} of {text}");
            }
        }
    }
}
