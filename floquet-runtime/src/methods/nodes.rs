//! The propagator at the nodes of a quadrature over the period.
