use floquet::floquet_system;

floquet_system! { struct Harmonic; f1 = sin(65*w*t) }
floquet_system! { struct Power; f1 = cos(w*t)^1000 }
floquet_system! { struct DivisionByZero; f1 = a/0 }
floquet_system! { #[order(25)] struct Order; f1 = a }

fn main() {}
