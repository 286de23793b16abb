use floquet::floquet_system;

floquet_system! { struct Harmonic; f1 = sin(1025*w*t) }
floquet_system! { struct Power; f1 = cos(64*w*t)^20 }
floquet_system! { struct DivisionByZero; f1 = a/0 }
floquet_system! { #[order(25)] struct Order; f1 = a }

fn main() {}
