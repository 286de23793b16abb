//! Grids of several chunks: each row has its own point, and the bytes do not depend on the threads.

use crate::program::{LINEAR, STATIC, Scratch, table};

#[test]
fn rows_keep_their_points_in_any_order_of_the_names() {
    for names in [
        "hbar=1,2,3 a=0.1:0.9:41 T=1:3:97",
        "T=1:3:4999 a=0.1,0.9 hbar=1,2",
    ] {
        let found = table(STATIC, &format!("spectrum {names}"));
        let [a, period, hbar] = ["a", "T", "hbar"].map(|name| found.numbers(name));
        let exact: Vec<f64> = (0..a.len())
            .map(|row| a[row] * period[row] / hbar[row])
            .collect();
        found.assert_near("theta", &exact, 1e-10);
    }
    for names in ["t=0:9:71 a=0.1:0.9:131", "a=0.1:0.9:131 t=0:9:71"] {
        let found = table(STATIC, &format!("evolve T=2 {names} --state 1,0,0"));
        let [a, time] = ["a", "t"].map(|name| found.numbers(name));
        let exact: Vec<f64> = (0..71 * 131)
            .map(|row| (2.0 * a[row] * time[row]).sin())
            .collect();
        found.assert_near("y", &exact, 1e-10);
    }
}

#[test]
fn npy_has_the_same_bytes_for_any_threads_and_the_words_of_csv() {
    let (scratch, line) = (Scratch::new(), "spectrum v=1:2:3 Delta=1 T=1:300:30000");
    let [one, three] = [1, 3].map(|threads| {
        scratch.run(
            LINEAR,
            &format!("{line} --threads {threads} --output a.npy"),
        );
        std::fs::read(scratch.path("a.npy")).unwrap()
    });
    assert!(one == three);
    let csv = table(LINEAR, line);
    let methods = csv.words("method");
    assert!(methods.contains(&"wkb") && methods.contains(&"direct"));
    // Six reals, and six letters of four bytes.
    for (record, method) in one.rchunks(6 * 8 + 24).zip(methods.into_iter().rev()) {
        let letters: Vec<u8> = record[48..72].iter().step_by(4).copied().collect();
        assert_eq!(letters, format!("{method:\0<6}").as_bytes());
    }
}
