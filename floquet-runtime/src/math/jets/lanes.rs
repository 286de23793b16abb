//! Jets at eight points at once, kept in an arena that is reused from block to block.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;

use super::elementary::with_slope;
use super::kernels;
use super::number::{Number, Points};
use super::segments::spline_terms;
use crate::math::ball::{Ball, Function};
use crate::math::fourier::Fourier;
use crate::math::jets::{Jet, Jets};
use crate::math::ramp;
use crate::math::simd::*;
use crate::math::spline::Spline;

/// The arithmetic of jets at one block of real or complex points.
pub(crate) struct LaneJets<P> {
    pub(crate) level: Level,
    points: P,
    unit: Block,
    order: usize,
    /// The first entry is the value of [`Jet::ZERO`].
    arena: Vec<P>,
    top: usize,
    /// `[cos nx, sin nx]` so far, for `x = s` and for `x = s/2`.
    waves: [Vec<[P; 2]>; 2],
    /// Each jet whose sine or cosine was taken, and both of them.
    angles: Vec<(Jet, [Jet; 2])>,
    /// Inside [`LaneJets::on_branch`], the signs of the arguments of the switches to come, the next last.
    signs: Vec<Block>,
    is_on_branch: bool,
}

#[inline(always)]
fn terms<P>(arena: &[P], jet: Jet) -> &[P] {
    &arena[jet.start as usize..][..if jet.steady { 1 } else { jet.len as usize }]
}

/// Puts zero for the terms of `quotient` that the overflow of a huge denominator has spoilt, as in `sech 800`.
fn clear_overflow<P: Points>(quotient: &mut [P], numerator: &P, denominator: &P) {
    /// A denominator's terms overflow only above about 1e250, and a quotient this small is nothing.
    const HUGE: f64 = 1e150;
    let is_huge =
        |lane| denominator.lane(lane).re.abs() > HUGE * numerator.lane(lane).re.abs().max(1.0);
    if (0..LANES).any(is_huge) {
        for term in quotient {
            *term = P::from_lanes(|lane| match term.lane(lane) {
                spoilt if is_huge(lane) && !spoilt.is_finite() => 0.0.into(),
                sound => sound,
            });
        }
    }
}

impl<P: Points> LaneJets<P> {
    pub(crate) fn new(level: Level) -> Self {
        LaneJets {
            level,
            points: P::default(),
            unit: Block::ZERO,
            order: 0,
            arena: vec![P::default()],
            top: 1,
            waves: [Vec::new(), Vec::new()],
            angles: Vec::new(),
            signs: Vec::new(),
            is_on_branch: false,
        }
    }

    /// Forgets every jet and moves to `points`.
    pub(crate) fn start(&mut self, points: P, order: usize) {
        self.start_in_units(points, order, Block::splat(1.0));
    }

    /// The same, for series in `(s − point)/unit`. [`Jets::derivative`] is then in that variable.
    pub(crate) fn start_in_units(&mut self, points: P, order: usize, unit: Block) {
        (self.points, self.order, self.unit, self.top) = (points, order, unit, 1);
        self.waves.iter_mut().for_each(Vec::clear);
        self.angles.clear();
    }

    /// `[cos s, sin s]`, or zeros if no polynomial has needed them.
    pub(crate) fn first_wave(&self) -> [P; 2] {
        self.waves[0].first().copied().unwrap_or_default()
    }

    /// The real parts of the points.
    pub(crate) fn times(&self) -> [f64; LANES] {
        std::array::from_fn(|lane| self.points.lane(lane).re)
    }

    /// Runs a program that ball arithmetic has proved finite here, with these `signs` (1, −1 or 0) for the
    /// arguments of its `sign`, `abs` and `sqrt`, in order.
    pub(crate) fn on_branch<R>(
        &mut self,
        signs: impl DoubleEndedIterator<Item = Block>,
        program: impl FnOnce(&mut Self) -> R,
    ) -> R {
        self.signs.extend(signs.rev());
        self.is_on_branch = true;
        let result = program(self);
        self.is_on_branch = false;
        result
    }

    /// `sign`, `abs` or `sqrt` of `a`, which has these signs.
    fn switch(&mut self, function: Function, a: Jet, signs: Block) -> Jet {
        if function == Function::Sqrt && !signs.0.contains(&0.0) {
            return self.root(a);
        }
        let sign = self.steady(P::from_lanes(|lane| signs.0[lane].into()));
        match function {
            Function::Sign => sign,
            Function::Abs => self.products(&[(1.0, sign, a)]),
            _ => {
                // Where the argument is zero, the root of 1 is taken, and then dropped.
                let rest = self.steady(P::from_lanes(|lane| (1.0 - signs.0[lane]).into()));
                let argument = self.products(&[(1.0, sign, a), (1.0, rest, rest)]);
                let root = self.root(argument);
                self.products(&[(1.0, sign, root)])
            }
        }
    }

    fn root(&mut self, a: Jet) -> Jet {
        let level = self.level;
        let (jet, stored, out) = self.fresh(a.len);
        vectorised!(level, simd => kernels::root(simd, out, terms(stored, a)));
        jet
    }

    /// The Taylor coefficients; only one if the jet is steady.
    #[inline(always)]
    pub(crate) fn terms(&self, jet: Jet) -> &[P] {
        terms(&self.arena, jet)
    }

    #[inline(always)]
    pub(crate) fn value_of(&self, jet: Jet) -> &P {
        &self.arena[jet.start as usize]
    }

    /// A jet that does not depend on time.
    pub(crate) fn steady(&mut self, value: P) -> Jet {
        let (jet, _, out) = self.fresh(u16::MAX);
        out[0] = value;
        jet
    }

    /// `count` values that `fill` finds from the terms of `sources`. [`Jet::term`] gives each.
    #[inline(always)]
    pub(crate) fn values<const N: usize>(
        &mut self,
        sources: [Jet; N],
        count: usize,
        fill: impl FnOnce([&[P]; N], &mut [P]),
    ) -> Jet {
        let (all, stored, out) = self.fresh(count as u16);
        fill(sources.map(|jet| terms(stored, jet)), out);
        all
    }

    /// Room for a jet, steady if `len` is `u16::MAX`, and all that was stored before it.
    #[inline(always)]
    fn fresh(&mut self, len: u16) -> (Jet, &[P], &mut [P]) {
        let jet = Jet {
            start: self.top as u32,
            len,
            steady: len == u16::MAX,
        };
        let start = self.top;
        self.top += if jet.steady { 1 } else { len as usize };
        if self.top > self.arena.len() {
            self.grow();
        }
        let (stored, out) = self.arena[..self.top].split_at_mut(start);
        (jet, stored, out)
    }

    #[cold]
    fn grow(&mut self) {
        self.arena.resize(2 * self.top, P::default());
    }

    fn polynomial(&mut self, polynomial: Fourier<'_>, halved: bool) -> Jet {
        let Some(&top) = polynomial.harmonics.last() else {
            return self.constant(polynomial.mean());
        };
        let (jet, ..) = self.fresh(self.order as u16 + 1);
        let out = &mut self.arena[jet.start as usize..self.top];
        let (waves, rate) = (
            &mut self.waves[usize::from(halved)],
            if halved { 0.5 } else { 1.0 },
        );
        let (points, unit) = (&self.points, &self.unit);
        vectorised!(self.level, simd => {
            kernels::waves(simd, waves, points, rate, top as usize);
            kernels::fourier(out, polynomial, waves, unit.load(simd) * rate);
        });
        jet
    }

    /// `y = function(a)` and `z`, where `y' = z a'`.
    fn paired(&mut self, function: Function, a: Jet) -> [Jet; 2] {
        let level = self.level;
        let starts = with_slope(level, function, self.value_of(a));
        let slope = if a.len > 1 {
            self.derivative(a)
        } else {
            Jet::ZERO
        };
        let (both, stored, out) = self.fresh(2 * a.len);
        let ((y, z), slope) = (out.split_at_mut(a.len as usize), terms(stored, slope));
        [y[0], z[0]] = starts;
        vectorised!(level, simd => match function {
            Function::Tanh => kernels::tanh_pair(simd, y, z, slope),
            Function::Exp => kernels::exponential(simd, y, slope),
            Function::Sin => kernels::wave_pair(simd, y, z, slope, -1.0),
            _ => kernels::wave_pair(simd, y, z, slope, 1.0),
        });
        [0, u32::from(a.len)].map(|offset| Jet {
            start: both.start + offset,
            ..a
        })
    }

    /// The sine and the cosine of `a`, which are found once.
    fn sin_cos(&mut self, a: Jet) -> [Jet; 2] {
        if let Some(known) = self.angles.iter().find(|known| known.0 == a) {
            return known.1;
        }
        let pair = self.paired(Function::Sin, a);
        self.angles.push((a, pair));
        pair
    }
}

impl<P: Points> Jets for LaneJets<P> {
    fn order(&self) -> usize {
        self.order
    }

    fn constant(&mut self, value: Ball) -> Jet {
        if value.mid == 0.0 {
            Jet::ZERO
        } else {
            self.steady(P::constant(value.mid))
        }
    }

    fn fourier(&mut self, polynomial: Fourier<'_>) -> Jet {
        self.polynomial(polynomial, false)
    }

    fn half_fourier(&mut self, polynomial: Fourier<'_>) -> Jet {
        self.polynomial(polynomial, true)
    }

    fn sum(&mut self, summands: &[(f64, Jet)]) -> Jet {
        if summands.iter().all(|&(_, a)| a == Jet::ZERO) {
            return Jet::ZERO;
        }
        let level = self.level;
        let (jet, stored, out) =
            self.fresh(summands.iter().fold(u16::MAX, |len, (_, a)| len.min(a.len)));
        vectorised!(level, simd => {
            for (place, &(weight, a)) in summands.iter().enumerate() {
                let weight = Number::real(Lanes::splat(simd, weight));
                kernels::add_multiple(simd, out, place > 0, weight, terms(stored, a));
            }
        });
        jet
    }

    fn products(&mut self, summands: &[(f64, Jet, Jet)]) -> Jet {
        let len = summands
            .iter()
            .fold(u16::MAX, |len, (_, a, b)| len.min(a.len).min(b.len));
        let level = self.level;
        let (jet, stored, out) = self.fresh(len);
        // Most calls want only a value, and should not pay for entering the large kernel.
        if let [out] = out {
            vectorised!(level, simd => {
                let mut sum = P::In::real(Lanes::splat(simd, 0.0));
                for &(weight, a, b) in summands {
                    let a = stored[a.start as usize].read(simd).scaled(Lanes::splat(simd, weight));
                    sum = sum.plus_product(a, stored[b.start as usize].read(simd));
                }
                *out = P::write(sum);
            });
            return jet;
        }
        vectorised!(level, simd => {
            for (place, &(weight, a, b)) in summands.iter().enumerate() {
                let (a, b) = if b.steady { (b, a) } else { (a, b) };
                if a.steady {
                    let weight = stored[a.start as usize].read(simd).scaled(Lanes::splat(simd, weight));
                    kernels::add_multiple(simd, out, place > 0, weight, terms(stored, b));
                } else {
                    kernels::add_product(simd, out, place > 0, weight, terms(stored, a), terms(stored, b));
                }
            }
        });
        jet
    }

    fn quotient(&mut self, a: Jet, b: Jet) -> Jet {
        let (level, is_on_branch) = (self.level, self.is_on_branch);
        let (jet, stored, out) = self.fresh(a.len.min(b.len));
        vectorised!(level, simd => kernels::quotient(simd, out, terms(stored, a), terms(stored, b)));
        if is_on_branch {
            clear_overflow(out, &stored[a.start as usize], &stored[b.start as usize]);
        }
        jet
    }

    fn apply(&mut self, function: Function, a: Jet) -> Jet {
        if let Some(signs) = self.signs.pop_if(|_| function.is_switch()) {
            return self.switch(function, a, signs);
        }
        let (level, value) = (self.level, *self.value_of(a));
        if function == Function::Sign || a.steady {
            return self.steady(value.apply(function));
        }
        match function {
            Function::Sqrt => self.root(a),
            Function::Sin => self.sin_cos(a)[0],
            Function::Cos => self.sin_cos(a)[1],
            Function::Exp | Function::Sinh | Function::Cosh | Function::Tanh => {
                self.paired(function, a)[0]
            }
            _ if a.len == 1 => {
                let value = self.steady(value.apply(function));
                self.value(value)
            }
            Function::Sign | Function::Abs => {
                let sign = self.apply(Function::Sign, a);
                self.products(&[(1.0, sign, a)])
            }
            Function::Log | Function::Atan => {
                let (start, slope) = (self.steady(value.apply(function)), self.derivative(a));
                let divisor = match function {
                    Function::Log => a,
                    _ => {
                        let one = self.steady(P::constant(1.0));
                        self.products(&[(1.0, a, a), (1.0, one, one)])
                    }
                };
                let slope = self.quotient(slope, divisor);
                let (jet, stored, out) = self.fresh(a.len);
                out[0] = stored[start.start as usize];
                vectorised!(level, simd => kernels::integral(simd, out, terms(stored, slope)));
                jet
            }
        }
    }

    fn choose(&mut self, sign: Jet, above: Jet, below: Jet, _: bool) -> Jet {
        let sign = *self.value_of(sign);
        let is_above: [bool; LANES] = std::array::from_fn(|lane| sign.lane(lane).re > 0.0);
        let (jet, stored, out) = self.fresh(above.len.min(below.len));
        let given = [below, above].map(|jet| terms(stored, jet));
        for (k, out) in out.iter_mut().enumerate() {
            *out = P::from_lanes(|lane| {
                let term = given[usize::from(is_above[lane])].get(k);
                term.map_or(Complex64::ZERO, |term| term.lane(lane))
            });
        }
        jet
    }

    fn ramp(&mut self, turns: u32, phase: Jet, side: Jet) -> Jet {
        let (phase, side) = (*self.value_of(phase), *self.value_of(side));
        let (points, unit, slope) = (self.points, self.unit, f64::from(turns) / TAU);
        let (jet, _, out) = self.fresh(self.order as u16 + 1);
        out.fill(P::default());
        out[0] = P::from_lanes(|lane| {
            let (rise, phase) = (points.lane(lane) * slope, phase.lane(lane).re);
            rise + (phase - ramp::whole_part(rise.re + phase, side.lane(lane).re))
        });
        if let Some(term) = out.get_mut(1) {
            *term = P::from_lanes(|lane| (slope * unit.0[lane]).into());
        }
        jet
    }

    fn spline(&mut self, spline: &Arc<Spline>, derivative: u32) -> Jet {
        let lanes: [_; LANES] = std::array::from_fn(|lane| {
            spline_terms(
                spline,
                derivative,
                self.points.lane(lane),
                self.unit.0[lane],
            )
        });
        let (jet, _, out) = self.fresh(self.order as u16 + 1);
        out.fill(P::default());
        for (k, out) in out.iter_mut().enumerate().take(spline.segments.terms) {
            *out = P::from_lanes(|lane| lanes[lane][k]);
        }
        jet
    }

    fn derivative(&mut self, a: Jet) -> Jet {
        if a.steady {
            return Jet::ZERO;
        }
        let level = self.level;
        let (jet, stored, out) = self.fresh(a.len - 1);
        vectorised!(level, simd => kernels::derivative(simd, out, terms(stored, a)));
        jet
    }

    fn integral(&mut self, start: Jet, slope: Jet) -> Jet {
        let level = self.level;
        let (jet, stored, out) = self.fresh(slope.len.min(self.order as u16 + 1));
        vectorised!(level, simd => {
            out[0] = stored[start.start as usize];
            kernels::integral(simd, out, terms(stored, slope));
        });
        jet
    }

    fn value(&mut self, a: Jet) -> Jet {
        Jet {
            start: a.start,
            len: 1,
            steady: false,
        }
    }
}
