//! Models with random typing errors: none may make the compiler panic or hang.

use floquet::{Notation, compile, explain, hamiltonian_latex};

const MODELS: [&str; 6] = [
    "f1 = v * sin( w * t ) ; f3 = Delta",
    "H = np.array( [ [ a , - 1j * b ] , [ 1j * b , - a ] ] ) + cos( 2pi * t / T ) * sigmax( )",
    "V(t) = g * exp( - 1j * ω * t ) * sigma_p \n H = σ_z / 2π + V(t) + conj( V ) + qt.qeye( 2 )",
    "f0 = 5 ; f1 = sin( omega * T + Ωt ) ; f3 = f0 / 2 * w",
    "x = 0.5pi ^ 2 \n fx = max( x , abs( sin( w * t / 2 ) ) ) ² # bias",
    "H = [ a b ; b - a ] + vsin( 2 * pi * f * t ) * exp( im * w * t )",
];
const STRAY: [&str; 16] = [
    "", "{", "$", ".", "⁻", "\r", "＿", "\u{200b}", "I", "e", "_", "1e999", "2J", "0", "sin", "let",
];

#[test]
fn mistyped_models_are_refused_or_compiled() {
    let mut random = fastrand::Rng::with_seed(1);
    let all: Vec<&str> = MODELS
        .iter()
        .flat_map(|model| model.split(' '))
        .chain(STRAY)
        .collect();
    let (mut accepted, mut several) = (0, 0);
    for _ in 0..20_000 {
        let mut words: Vec<&str> = MODELS[random.usize(..MODELS.len())].split(' ').collect();
        for _ in 0..random.usize(1..4) {
            let (place, word) = (random.usize(..words.len()), all[random.usize(..all.len())]);
            match random.u8(..3) {
                0 => words[place] = word,
                1 => words.insert(place, word),
                _ => drop(words.remove(place)),
            }
        }
        let text = words.join(["", " "][random.usize(..2)]);
        match compile(&text) {
            Ok(model) => {
                accepted += 1;
                assert!(
                    model
                        .warnings()
                        .iter()
                        .all(|warning| !warning.contains('\n'))
                );
                assert!(hamiltonian_latex(&model).starts_with("H = "), "{text}");
                explain(&model, Notation::Rust, Some(0)).expect(&text);
            }
            Err(error) => {
                several += usize::from(error.to_string().matches(" --> ").count() > 1);
                assert!(error.to_string().starts_with(error.message()), "{text}");
            }
        }
    }
    assert!(
        accepted > 300 && several > 1000,
        "{accepted} accepted, {several} with several faults"
    );
}
