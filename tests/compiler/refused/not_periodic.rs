use floquet::floquet_system;

floquet_system! { struct Ramp; f1 = v*t; f3 = Delta }
floquet_system! { struct HalfHarmonic; f1 = v*sin(1.5*w*t) }
floquet_system! { struct NoFrequency; f1 = v*sin(t) }
floquet_system! { struct SecondFrequency; f1 = a*cos(w*t) + b*cos(w2*t) }
floquet_system! { struct Decay; f1 = exp(-t)*sin(w*t) }

fn main() {}
