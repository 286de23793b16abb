use floquet::floquet_system;

floquet_system! { struct Juxtaposed; f1 = v*sin(2 w t) }
floquet_system! { struct MissingSemicolon; f1 = v*sin(w*t) f3 = Delta }
floquet_system! { struct Method; f1 = v*(w*t).sin() }
floquet_system! { struct Mathematica; f1 = v*Sin[w*t] }
floquet_system! { struct HashComment; f1 = a # the gap }
floquet_system! { struct Empty; }
floquet_system! { struct InAString; "f1 = a\nf3 = 2×t" }
floquet_system! { struct Fields { a: f64 } f1 = a }

fn main() {}
