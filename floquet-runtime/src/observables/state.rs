//! The state that an evolution starts from.

use std::str::FromStr;

use crate::Error;

/// A state at `t = 0`.
///
/// It parses from `up`, `down`, `ground`, `excited` or `x,y,z`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum State {
    /// The eigenstate of `σ3` with eigenvalue 1.
    #[default]
    Up,
    /// The one with eigenvalue −1.
    Down,
    /// The lower eigenstate of `H(0)`; where the field vanishes or jumps there, of `H` just after.
    Ground,
    /// The upper one.
    Excited,
    /// The state whose Bloch vector points this way. Any length but zero will do. In a model with `jump`s it is
    /// the Bloch vector itself, whose length is from 0 to 1.
    Bloch([f64; 3]),
}

/// `vector` scaled to length 1.
pub(super) fn normalised(vector: [f64; 3]) -> Result<[f64; 3], Error> {
    let largest = vector.iter().fold(0.0, |size, part| part.abs().max(size));
    if largest == 0.0 || !vector.iter().all(|part| part.is_finite()) {
        let [x, y, z] = vector;
        return Err(Error::InvalidArgument(format!(
            "the state {x},{y},{z} has no direction; give a finite Bloch vector whose length is not zero, such as 1,0,0"
        )));
    }
    let vector = vector.map(|part| part / largest);
    let size = crate::math::quaternion::length(vector);
    Ok(vector.map(|part| part / size))
}

/// `vector`, if it is the Bloch vector of a mixed state.
pub(super) fn mixed(vector: [f64; 3]) -> Result<[f64; 3], Error> {
    /// A unit vector that was printed to 12 digits may be so much too long.
    const SLACK: f64 = 1e-12;
    match crate::math::quaternion::length(vector) {
        size if size <= 1.0 + SLACK => Ok(vector.map(|part| part / size.max(1.0))),
        size => {
            let [x, y, z] = vector;
            Err(Error::InvalidArgument(format!(
                "the Bloch vector {x},{y},{z} is longer than 1, or not finite: its length is {size}. With losses it is \
                 not normalised, since a shorter one is a mixed state; divide it by its length"
            )))
        }
    }
}

impl FromStr for State {
    type Err = Error;

    fn from_str(text: &str) -> Result<State, Error> {
        let name = text.trim().to_lowercase().replace('−', "-");
        let parts = name.trim_matches(['(', ')', '[', ']']).split(',');
        let numbers: Result<Vec<f64>, _> = parts.map(|part| part.trim().parse()).collect();
        match (name.as_str(), numbers.as_deref()) {
            ("up", _) => Ok(State::Up),
            ("down", _) => Ok(State::Down),
            ("ground", _) => Ok(State::Ground),
            ("excited", _) => Ok(State::Excited),
            (_, Ok(&[x, y, z])) => normalised([x, y, z]).map(|_| State::Bloch([x, y, z])),
            _ => Err(Error::InvalidArgument(format!(
                "`{text}` is not a state; choose up, down, ground or excited, or give a Bloch vector as three numbers x,y,z"
            ))),
        }
    }
}
