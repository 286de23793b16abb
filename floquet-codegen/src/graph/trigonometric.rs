//! Trigonometric polynomials in `s/2`, with symbolic amplitudes.

use std::sync::Arc;

use super::{Fingerprint, Graph, Id, Node, is_power_of_two};

/// `cos · cos(halves · s/2) + sin · sin(halves · s/2)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Harmonic {
    pub halves: u32,
    pub cos: Id,
    pub sin: Id,
}

/// Harmonics in ascending order, none of them zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial(Vec<Harmonic>);

impl FromIterator<Harmonic> for Polynomial {
    fn from_iter<I: IntoIterator<Item = Harmonic>>(harmonics: I) -> Self {
        let present = |term: &Harmonic| term.cos != Id::ZERO || term.sin != Id::ZERO;
        Polynomial(harmonics.into_iter().filter(present).collect())
    }
}

impl Polynomial {
    pub fn constant(value: Id) -> Self {
        [Harmonic {
            halves: 0,
            cos: value,
            sin: Id::ZERO,
        }]
        .into_iter()
        .collect()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn mean(&self) -> Id {
        self.0
            .first()
            .filter(|term| term.halves == 0)
            .map_or(Id::ZERO, |term| term.cos)
    }

    /// The terms that depend on time.
    pub fn waves(&self) -> &[Harmonic] {
        &self.0[usize::from(self.mean() != Id::ZERO)..]
    }

    /// The mean, then the cosine's and the sine's amplitude of each wave.
    pub fn amplitudes(&self) -> impl Iterator<Item = Id> {
        std::iter::once(self.mean())
            .chain(self.waves().iter().flat_map(|term| [term.cos, term.sin]))
    }

    pub fn as_constant(&self) -> Option<Id> {
        self.waves().is_empty().then(|| self.mean())
    }

    /// Twice the highest harmonic.
    pub fn top(&self) -> u32 {
        self.0.last().map_or(0, |term| term.halves)
    }

    pub fn has_half_harmonics(&self) -> bool {
        self.0.iter().any(|term| term.halves % 2 == 1)
    }

    /// Changes every amplitude by a linear function.
    pub fn map(&self, mut function: impl FnMut(Id) -> Id) -> Self {
        let change = |term: &Harmonic| Harmonic {
            cos: function(term.cos),
            sin: function(term.sin),
            ..*term
        };
        self.0.iter().map(change).collect()
    }

    /// Joins the amplitudes of two polynomials by a function that is zero where both are.
    pub fn zip(&self, other: &Self, mut function: impl FnMut(Id, Id) -> Id) -> Self {
        let mut all: Vec<u32> = self
            .0
            .iter()
            .chain(&other.0)
            .map(|term| term.halves)
            .collect();
        all.sort_unstable();
        all.dedup();
        let join = |halves| {
            let [a, b] = [self, other].map(|own| {
                let place = own.0.binary_search_by_key(&halves, |term| term.halves);
                place.map_or([Id::ZERO; 2], |place| [own.0[place].cos, own.0[place].sin])
            });
            Harmonic {
                halves,
                cos: function(a[0], b[0]),
                sin: function(a[1], b[1]),
            }
        };
        all.into_iter().map(join).collect()
    }

    pub fn add(&self, other: &Self, graph: &mut Graph) -> Self {
        let mut sum = self.clone();
        for &term in &other.0 {
            sum.accumulate(term, graph);
        }
        sum.0.into_iter().collect()
    }

    fn accumulate(&mut self, term: Harmonic, graph: &mut Graph) {
        match self.0.binary_search_by_key(&term.halves, |own| own.halves) {
            Ok(place) => {
                let own = &mut self.0[place];
                (own.cos, own.sin) = (graph.add(own.cos, term.cos), graph.add(own.sin, term.sin));
            }
            Err(place) => self.0.insert(place, term),
        }
    }

    /// By the product-to-sum formulas.
    pub fn mul(&self, other: &Self, graph: &mut Graph) -> Self {
        let mut twice = Polynomial::default();
        for a in &self.0 {
            for b in &other.0 {
                let [cc, ss, sc, cs] = [
                    (a.cos, b.cos),
                    (a.sin, b.sin),
                    (a.sin, b.cos),
                    (a.cos, b.sin),
                ]
                .map(|(x, y)| graph.mul(x, y));
                let (cos, sin) = (graph.sub(cc, ss), graph.add(sc, cs));
                twice.accumulate(
                    Harmonic {
                        halves: a.halves + b.halves,
                        cos,
                        sin,
                    },
                    graph,
                );
                let cos = graph.add(cc, ss);
                let sin = match a.halves.cmp(&b.halves) {
                    std::cmp::Ordering::Greater => graph.sub(sc, cs),
                    std::cmp::Ordering::Equal => Id::ZERO,
                    std::cmp::Ordering::Less => graph.sub(cs, sc),
                };
                twice.accumulate(
                    Harmonic {
                        halves: a.halves.abs_diff(b.halves),
                        cos,
                        sin,
                    },
                    graph,
                );
            }
        }
        twice.map(|amplitude| graph.times(1, 2, amplitude))
    }

    /// The polynomial as an operand among jets.
    pub fn node(&self, graph: &mut Graph) -> Id {
        graph.work += self.0.len();
        match self.as_constant() {
            Some(Id::ZERO) => Id::ZERO,
            Some(value) if graph.as_number(value).is_some_and(is_power_of_two) => value,
            _ => graph.insert(Node::Fourier(Arc::new(self.clone()), 0)),
        }
    }

    pub(super) fn fingerprint(&self, graph: &Graph, derivative: u32) -> Fingerprint {
        let mut sum = graph.fingerprint(if derivative == 0 {
            self.mean()
        } else {
            Id::ZERO
        });
        for term in self.waves() {
            for (amplitude, name) in [(term.cos, "cos"), (term.sin, "sin")] {
                let key = (name, term.halves, derivative);
                let wave = match term.halves % 2 {
                    0 => Fingerprint::symbol(key),
                    _ => Fingerprint::alternating(key),
                };
                sum = sum + graph.fingerprint(amplitude) * wave;
            }
        }
        sum
    }
}
