use floquet::floquet_system;

floquet_system! { f1 = v sin(w*t); f2 = sine(w*t) + 1/0; f3 = a*t; x = 1 }
floquet_system! { #[order(25)] struct Matrix; H = [a b; b -a] }

fn main() {
    println!("{:?}", System { v: 1.8, a: 1.0 });
}
