use floquet::floquet_system;

floquet_system! { struct Product; H = a*sz + sx*sy }
floquet_system! { struct Ladder; H = a*sz + g*sp }
floquet_system! { struct Complex; f1 = g*exp(i*w*t) }
floquet_system! { struct MatrixInComponent; f1 = a*sx }
floquet_system! { struct MisspeltMatrix; H = a*sz + b*S_x }

fn main() {}
