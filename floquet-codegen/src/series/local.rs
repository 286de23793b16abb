//! The Bloch vector `n = Σ n_k h^k` of `h n' = 2 f × n`, `n·n = 1`, and the densities
//! `ρ_k = f·n_k/(1 − k)`.
//!
//! With `e = f/ε`, the part `a_k = e·n_k` obeys `a_k' = e'·n_k`. So its derivatives follow from a
//! linear recursion, and the quadratic `a_k = −½ Σ n_j·n_{k−j}` is needed for its value alone.

use super::{input, self_convolution};
use crate::Model;
use crate::graph::{Function, Graph, Id, Node};

/// `[ρ_k, n_k]` for each order `k` up to `order`, stopping early if all the rest vanish.
pub(crate) fn local_series(model: &Model, graph: &mut Graph, order: usize) -> Vec<Vec<Id>> {
    let f: [Id; 3] = std::array::from_fn(|axis| match model.field[axis] {
        Id::ZERO => Id::ZERO,
        id => input(
            graph,
            ["f1", "f2", "f3"][axis],
            axis,
            model.graph.is_steady(id),
        ),
    });
    let present = f.iter().filter(|&&id| id != Id::ZERO).count();
    if present == 0 {
        return Vec::new();
    }
    let square = graph.dot(f.map(|id| (id, id)));
    let square = graph.named("square", square);
    let eps = graph.apply(Function::Sqrt, square);
    let eps = graph.named("eps", eps);
    let rotates = present > 1 && !graph.is_steady(square);
    let order = if rotates { order } else { 0 };
    let mut series = Series {
        graph,
        f,
        square,
        eps,
    };
    match f.iter().position(|&id| id == Id::ZERO) {
        Some(normal) => series.planar(normal, order),
        None => series.spatial(order),
    }
}

struct Series<'a> {
    graph: &'a mut Graph,
    f: [Id; 3],
    /// `f·f`.
    square: Id,
    eps: Id,
}

impl Series<'_> {
    fn named_vector(&mut self, name: &str, vector: [Id; 3]) -> [Id; 3] {
        std::array::from_fn(|axis| {
            self.graph
                .named(&format!("{name}{}", ["x", "y", "z"][axis]), vector[axis])
        })
    }

    /// `a_k`, from its slope and the lower orders of the components of `n` in an orthonormal frame.
    fn along(&mut self, k: usize, components: &[Vec<Id>; 3], slope: Id) -> Id {
        let graph = &mut *self.graph;
        let mut sum = Id::ZERO;
        for x in components {
            // One operand without derivatives cuts the whole sum to its value.
            let first = graph.value(x[1]);
            let part = self_convolution(graph, x, first, k);
            sum = graph.add(sum, part);
        }
        let start = graph.times(-1, 2, sum);
        let along = graph.insert(Node::Integral(start, slope));
        graph.named(&format!("a{k}"), along)
    }

    fn outputs(&mut self, k: usize, along: Id, bloch: [Id; 3]) -> Vec<Id> {
        let density = match k {
            0 => self.eps,
            1 => Id::ZERO,
            _ => {
                let eps = self.graph.value(self.eps);
                let product = self.graph.mul(eps, along);
                self.graph.times(1, 1 - k as i64, product)
            }
        };
        vec![
            self.graph.named(&format!("rho{k}"), density),
            bloch[0],
            bloch[1],
            bloch[2],
        ]
    }

    /// `n_k = p_k + a_k e`, where `p_k = −e × n'_{k−1}/(2ε)` and `a_k' = e'·p_k`.
    fn spatial(&mut self, order: usize) -> Vec<Vec<Id>> {
        let e = self.f.map(|id| self.graph.div(id, self.eps));
        let e = self.named_vector("e", e);
        let e_slope = e.map(|id| self.graph.slope(id));
        let e_over_eps = e.map(|id| self.graph.div(id, self.eps));
        let e_over_eps = self.named_vector("e_over_eps_", e_over_eps);
        let mut n = e.map(|id| vec![id]);
        let mut orders = vec![self.outputs(0, Id::ONE, e)];
        for k in 1..=order {
            let slope = n.each_ref().map(|x| self.graph.slope(x[k - 1]));
            let across = self
                .graph
                .cross(slope, e_over_eps)
                .map(|id| self.graph.times(1, 2, id));
            let across = self.named_vector(&format!("p{k}"), across);
            let along = match k {
                1 => Id::ZERO,
                _ => {
                    let slope = self.graph.dot(e_slope.into_iter().zip(across));
                    self.along(k, &n, slope)
                }
            };
            let bloch = std::array::from_fn(|axis| {
                self.graph.dot([(across[axis], Id::ONE), (along, e[axis])])
            });
            let bloch = self.named_vector(&format!("n{k}"), bloch);
            n.iter_mut().zip(bloch).for_each(|(x, id)| x.push(id));
            orders.push(self.outputs(k, along, bloch));
        }
        orders
    }

    /// In the frame that turns with a planar field, `e' = κ t` and `n = a e + b t + c (e × t)`:
    ///
    /// ```text
    /// odd k:   c_k = −(b'_{k−1} + κ a_{k−1})/(2ε)
    /// even k:  b_k = c'_{k−1}/(2ε),   a_k' = κ b_k
    /// ```
    fn planar(&mut self, normal: usize, order: usize) -> Vec<Vec<Id>> {
        let (x, y) = ((normal + 1) % 3, (normal + 2) % 3);
        let eps = self.graph.value(self.eps);
        let e = self.f.map(|id| self.graph.div(id, eps));
        let e = self.named_vector("e", e);
        let slope = self.f.map(|id| self.graph.slope(id));
        let f_cross_df = self.graph.cross(self.f, slope)[normal];
        let f_cross_df = self.graph.named("f_cross_df", f_cross_df);
        let kappa = self.graph.div(f_cross_df, self.square);
        let kappa = self.graph.named("kappa", kappa);
        let inverse = self.graph.div(Id::ONE, self.eps);
        let inverse = self.graph.named("inverse_eps", inverse);
        let half_inverse = self.graph.times(1, 2, inverse);
        let mut frame = [vec![Id::ONE], vec![Id::ZERO], vec![Id::ZERO]];
        let mut orders = vec![self.outputs(0, Id::ONE, e)];
        for k in 1..=order {
            let [last_a, last_b, last_c] = frame.each_ref().map(|x| x[k - 1]);
            let [mut a, mut b, mut c] = [Id::ZERO; 3];
            let mut bloch = [Id::ZERO; 3];
            let graph = &mut *self.graph;
            if k % 2 == 1 {
                let slope = graph.slope(last_b);
                let sum = graph.dot([(slope, Id::ONE), (kappa, last_a)]);
                let product = graph.mul(half_inverse, sum);
                c = graph.neg(product);
                c = graph.named(&format!("c{k}"), c);
                bloch[normal] = c;
            } else {
                let slope = graph.slope(last_c);
                b = graph.mul(half_inverse, slope);
                b = graph.named(&format!("b{k}"), b);
                let (slope, minus_b) = (graph.mul(kappa, b), graph.neg(b));
                a = self.along(k, &frame, slope);
                bloch[x] = self.graph.dot([(a, e[x]), (minus_b, e[y])]);
                bloch[y] = self.graph.dot([(a, e[y]), (b, e[x])]);
            }
            frame
                .iter_mut()
                .zip([a, b, c])
                .for_each(|(x, id)| x.push(id));
            let bloch = self.named_vector(&format!("n{k}"), bloch);
            orders.push(self.outputs(k, a, bloch));
        }
        orders
    }
}
