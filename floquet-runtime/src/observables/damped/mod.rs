//! Steady states and damped motion.
