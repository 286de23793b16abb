//! The integrals along the real axis, cut at the times that phases are measured to.

use std::f64::consts::PI;

use super::densities::Form;
use super::path::PathIntegrator;
use crate::math::quaternion::{Quaternion, length};
use crate::methods::wkb::Geometry;
use crate::methods::wkb::series::Series;
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;

/// Times closer than this differ by the rounding of a shift by π.
const SAME_TIME: f64 = 2e-15;
/// The most such shifts between a time and its image: the times span up to two periods.
const MOST_SHIFTS: f64 = 4.0;

struct Breakpoint {
    s: f64,
    /// The eigenbasis carried here from the first breakpoint.
    basis: Quaternion,
    /// `∫ρ` and the transport from the breakpoint before.
    since_last: (Series, Quaternion),
}

pub(super) struct Axis(Vec<Breakpoint>);

impl Axis {
    /// Integrates between `times`, which span a period or more. If a rotation takes the field to
    /// itself half a period later, only that half is integrated.
    pub(super) fn new(
        evaluator: &mut Evaluator,
        drive: &Drive,
        geometry: &Geometry,
        (form, order): (Form, usize),
        mut times: Vec<f64>,
    ) -> Axis {
        let first = times.iter().copied().fold(f64::INFINITY, f64::min);
        let last = times.iter().copied().fold(first, f64::max);
        let half_turn = drive.symmetry.half_turn();
        if half_turn.is_some() {
            for s in &mut times {
                *s -= PI * ((*s - first + SAME_TIME) / PI).floor();
            }
            times.push(first + PI);
        }
        times.sort_by(f64::total_cmp);
        times.dedup_by(|later, earlier| *later - *earlier < SAME_TIME);

        let start = geometry.field.at(times[0].into())[0].map(|component| component.re);
        let mut axis = Axis(Vec::with_capacity(2 * times.len()));
        axis.0.push(Breakpoint {
            s: times[0],
            basis: Quaternion::eigenbasis(start.map(|component| component / length(start))),
            since_last: (Series::zero(order), Quaternion::ONE),
        });
        let mut integrator = PathIntegrator::new(
            &mut evaluator.real,
            &mut evaluator.work,
            drive,
            geometry,
            (form, order),
        );
        for stretch in times.windows(2) {
            let path = integrator.integrate(&[stretch[0].into(), stretch[1].into()]);
            let transport = Quaternion(path.transport.0.map(|part| part.re));
            axis.extend(stretch[1], path.re, transport);
        }
        if let Some(signs) = half_turn {
            let mut original = 1;
            while axis.0[axis.0.len() - 1].s < last - MOST_SHIFTS * SAME_TIME {
                let Breakpoint {
                    s,
                    since_last: (integral, transport),
                    ..
                } = axis.0[original];
                axis.extend(s + PI, integral, transport.with_signs(signs));
                original += 1;
            }
        }
        axis
    }

    fn extend(&mut self, s: f64, integral: Series, transport: Quaternion) {
        let basis = (transport * self.0[self.0.len() - 1].basis).normalised();
        self.0.push(Breakpoint {
            s,
            basis,
            since_last: (integral, transport),
        });
    }

    /// The breakpoint nearest to `s`.
    fn place(&self, s: f64) -> usize {
        let after = self
            .0
            .partition_point(|breakpoint| breakpoint.s < s)
            .clamp(1, self.0.len() - 1);
        after - usize::from(s - self.0[after - 1].s < self.0[after].s - s)
    }

    /// The eigenbasis at one of the times, in parallel transport from the first.
    pub(super) fn basis(&self, s: f64) -> Quaternion {
        self.0[self.place(s)].basis
    }

    /// `∫ρ` between two of the times, without the geometric order.
    pub(super) fn integral(&self, from: f64, to: f64) -> Series {
        let (first, last) = (self.place(from), self.place(to));
        let mut integral = self.0[0].since_last.0;
        for breakpoint in &self.0[first.min(last) + 1..=first.max(last)] {
            integral.add(
                if first < last { 1.0 } else { -1.0 },
                &breakpoint.since_last.0,
            );
        }
        integral
    }
}
