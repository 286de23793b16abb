use floquet::floquet_system;

floquet_system! { struct UnknownFunction; f1 = v*sine(w*t) }
floquet_system! { struct Unused; F1 = v*sin(w*t); f3 = Delta }
floquet_system! { struct Twice; f1 = a; f1 = b }
floquet_system! { struct Reserved; w = 2; f1 = sin(w*t) }
floquet_system! { struct Euler; f1 = e^cos(w*t) }
floquet_system! { struct Cycle; x = 1 + x; f1 = x }

fn main() {}
