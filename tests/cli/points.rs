//! Files of points and of samples, as people save them.

use std::f64::consts::{PI, TAU};

use crate::program::{STATIC, Scratch, Table, text};

/// Its `theta` is `|a + b| T`, while that is below π.
const SUM: &str = "f3 = a + b";

/// The exit status, the table and the messages of a run that may read `in.csv`.
fn run(model: &str, line: &str, file: impl AsRef<[u8]>) -> (i32, Table, String) {
    let scratch = Scratch::new();
    scratch.write("in.csv", file);
    let output = scratch.output(model, line);
    let table = Table(text(&output.stdout).to_owned());
    (
        output.status.code().unwrap(),
        table,
        text(&output.stderr).to_owned(),
    )
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_of_saving_points_gives_the_same_table() {
    let texts = [
        ("b,a\n0.5,1.25\n-0.25,2\n", 0),
        ("\u{feff}b;a\r\n0,5;1,25\r\n;\r\n\r\n−0,25;2", 0),
        ("sep=;\r\"b\";\"a\";\r0,5;1,250;\r-0,25;2;\r", 0),
        ("Scan of a and b\nrun, 3\n\nb\ta\n5e-1\t1.25\n-.25\t+2\n", 0),
        (
            "# b a\n# a is small\n  0.5   1.25 # first\n#0 0\n-0.25\t2\n",
            0,
        ),
        ("# b,a\n0.5 1.25\nb a\n-0.25 2.0D0\n", 0),
        ("b, a\n\"0,5\",\"1,25\"\n\"-0,25\", 2\n", 0),
        (",b,a,note\n0,0.5,1.25,\"one, and\nmore\"\n1,-0.25,2\n", 1),
        ("# b a\n1 0.5 1.25\n2 -0.25 2\n", 1),
        ("\"b\" \"a\"\n\"1\" 0.5 1.25\n\"2\" -0.25 2\n", 1),
        ("      b     a\n0  0.50  1.25\n1 -0.25  2.00\n", 1),
        ("b/ns,a / GHz\n0.5,1.25\n-0.25,2\n", 2),
        ("n,b,a\n#1,7,7\n2,0.5,1.25\n3,-0.25,2\n", 2),
        ("B,a (GHz)\n0.5,1.25\n-0.25,2\n", 2),
        ("b,a\nV,V\n0.5,1.25\n-0.25,2\nEnd of the scan\n", 2),
    ];
    let mut files = Vec::from(texts.map(|(text, warnings)| (text.as_bytes().to_vec(), warnings)));
    files.push((utf16(texts[1].0, u16::to_le_bytes), 0));
    files.push((utf16(texts[0].0, u16::to_be_bytes), 0));
    files.push((b"b,a,\xb5s\n0.5,1.25,caf\xe9\n-0.25,2,\n".to_vec(), 1));
    for (file, warnings) in files {
        let (status, table, messages) = run(SUM, "spectrum T=1 --points in.csv", &file);
        let about = format!("{:?}: {messages}", String::from_utf8_lossy(&file));
        assert_eq!((status, messages.lines().count()), (0, warnings), "{about}");
        assert_eq!(table.header(), "b,a,T,theta,e1,e2,error,method", "{about}");
        assert_eq!(table.numbers("b"), [0.5, -0.25], "{about}");
        assert_eq!(table.numbers("a"), [1.25, 2.0], "{about}");
        table.assert_near("theta", &[1.75, 1.75], 1e-10);
    }
}

#[test]
fn what_is_ambiguous_or_damaged_is_refused_with_its_line() {
    for (file, reason) in [
        ("a\tb\n1\t2\n\n1,250\t3\n", "line 4: `1,250` is ambiguous"),
        ("a;b\n0,5;1\n1.250;1\n", "line 3: `1.250` is ambiguous"),
        ("a,b\n0,5,1,5\n", "line 2: the row has 4 cells"),
        ("a,b\n1,2\n1,\n", "line 3: `b` has no value"),
        ("a,b\n1,2\n#N/A,2\n", "line 3: `a` is `#N/A`"),
        ("a,b\n1,nan\n", "line 2: `b` is `nan`"),
        ("a,b\n1,2\nlost\n3,4\n", "line 3: `lost` stands between"),
        ("a,b,c\n1,2,\"x\n3,4,y\n5,6,z\n", "line 2: a quote opens"),
        (
            "a,b\n1,2\n# b,a\n2,1\n",
            "line 3: this header has the columns in another order",
        ),
        ("a,b,a\n1,2,3\n", "line 1: two columns stand for `a`"),
        ("1,2\n3,4\n", "line 1: neither `1,2`"),
        ("a,b\n", "no row of numbers"),
        ("a,b,T\n1,2,3\n", "`T` is given both"),
        ("a\n1\n", "`b` has no value"),
        ("", "empty"),
        ("PK\x03\x04\0\0 and so forth", "not plain text"),
    ] {
        let (status, table, messages) = run(SUM, "spectrum T=1 --points in.csv", file);
        assert!(
            status == 2 && table.0.is_empty() && messages.contains(reason),
            "{file:?}: {messages}"
        );
    }
    for option in ["--format csv --output", "--plot"] {
        let (_, _, messages) = run(
            SUM,
            &format!("spectrum T=1 --points in.csv {option} in.csv"),
            "",
        );
        assert!(messages.contains("would replace the points"), "{messages}");
    }
}

#[test]
fn points_stand_in_front_and_make_the_slowest_axis() {
    let (_, table, _) = run(
        SUM,
        "spectrum b=0,1 --points in.csv",
        "T,a\n1,0.5\n2,0.25\n",
    );
    assert_eq!(table.header(), "T,a,b,theta,e1,e2,error,method");
    table.assert_near("theta", &[0.5, 1.5, 0.5, 2.5], 1e-10);
    let (_, table, _) = run(
        "f1 = a",
        "evolve T=1 --points in.csv",
        "t,a\n1,1\n2,0.5\n3,1\n",
    );
    table.assert_near("z", &[2f64.cos(), 2f64.cos(), 6f64.cos()], 1e-10);
    // A table of results, which has both `w` and `T`, can be read again.
    let results = Scratch::new().run(STATIC, "spectrum a=0.1 w=1,2");
    let (_, table, _) = run(STATIC, "spectrum a=0.2 --points in.csv", results);
    table.assert_near("theta", &[0.2 * TAU, 0.2 * PI], 1e-10);
}

#[test]
fn a_long_file_is_read_back_whole() {
    let values: Vec<f64> = (0..20_000)
        .map(|n| f64::from(n * 7919 % 20_011) / 1e4)
        .collect();
    let rows: String = values.iter().map(|a| format!("{a:e}\r\n")).collect();
    let file = utf16(&format!("a\r\n{rows}"), u16::to_le_bytes);
    let (_, table, _) = run(STATIC, "spectrum T=1 --points in.csv --threads 2", file);
    table.assert_near("theta", &values, 1e-10);
}

#[test]
fn samples_are_found_under_any_preamble() {
    // `theta` is the mean of the samples as they are joined.
    for (file, option, mean) in [
        ("0\n0.5\n2.5\n", "", 1.0),
        ("Volt\n0\n0,5\n2,5\n", "", 1.0),
        ("0,5\n2,5\n0,0\n", "", 1.0),
        (",v\n0,0\n1,0.5\n2,2.5\n", "", 1.0),
        ("0 0\n1 2\n4 1\n", "", 1.375),
        (",0,1\n0,0,0\n1,1,2\n2,4,1\n", "", 1.375),
        ("t,v\n0,0\n1,2\n4,1\n", "--interpolate hold", 1.5),
        ("v;time (ns)\n0;0\n2;0,1\n1;0,4\n", "", 1.375),
        (
            "Scope,1234,Waveform\nSegments,1,Size,3\n#1,today,0\nTime,Ampl\n-1e-9,0\n0,2\n3e-9,1\n",
            "",
            1.375,
        ),
        (
            "Record Length,3,,0,0.0,\nSource,CH1,,1,2.0,\n,,,4,1.0,\n",
            "",
            1.375,
        ),
    ] {
        let (status, table, messages) = run(
            "f3 = wave(t)",
            &format!("spectrum T=1 wave=@in.csv {option}"),
            file,
        );
        assert_eq!(status, 0, "{file:?}: {messages}");
        table.assert_near("theta", &[mean], 1e-10);
    }
    for (file, reason) in [
        ("0,0\n1,2\n4,1\n", "line 1: `0,0` is ambiguous"),
        ("0 1\n2 1\n1 1\n", "line 3: the time 1 is before"),
        ("0.0,1,2\n0.5,1,2\n", "3 columns of numbers"),
        ("1\n2\n1.2.3\n", "line 3: column 1 is `1.2.3`"),
        (
            "t,v\n0,n/a\n1,0.5\n2,1.5\n",
            "line 2: `0,n/a` lacks a number",
        ),
        ("nothing\n", "no numbers"),
    ] {
        let (status, _, messages) = run("f3 = wave(t)", "spectrum T=1 wave=@in.csv", file);
        assert!(
            status == 2 && messages.contains(reason),
            "{file:?}: {messages}"
        );
    }
}

#[test]
fn samples_need_a_file() {
    for line in [
        "spectrum T=1",
        "spectrum T=1 wave=1,2",
        "spectrum T=1 wave=in.csv",
    ] {
        let (status, _, messages) = run("f3 = wave(t)", line, "");
        assert!(status == 2 && messages.contains("wave=@"), "{messages}");
    }
}

#[test]
fn even_samples_span_a_whole_pulse_however_it_is_cut_into_chunks() {
    let (_, table, _) = run(
        "f1 = wave(t)",
        "pulse wave=@in.csv t=0:2:5001 --tolerance 1e-6",
        "1\n2\n",
    );
    let flip = |t: &f64| (t + t * t / 4.0).sin().powi(2);
    table.assert_near(
        "p_flip",
        &Vec::from_iter(table.numbers("t").iter().map(flip)),
        1e-6,
    );
}

#[test]
fn samples_with_units_in_their_cells_do_not_pass_in_silence() {
    for (file, status) in [
        ("time,volt\n0 ms,0.1 V\n1 ms,0.5 V\n3 ms,1 V\n", 2),
        ("0,0.1V\n1,0.5V\n3,1V\n", 2),
        ("0ms,0.1\n1ms,0.5\n3ms,1\n", 0),
        ("10:00:00,0.1\n10:00:01,0.5\n", 0),
    ] {
        let (found, _, messages) = run("f3 = wave(t)", "spectrum T=1 wave=@in.csv", file);
        assert!(
            found == status && messages.contains("no plain number"),
            "{file}: {messages}"
        );
    }
}

#[test]
fn a_hole_in_a_column_of_samples_is_pointed_out() {
    for (file, warns) in [("1\n2\n\n3\n", true), ("1\n\n2\n\n3\n\n", false)] {
        let (_, table, messages) = run("f3 = wave(t)", "spectrum T=1 wave=@in.csv", file);
        table.assert_near("theta", &[2.0], 1e-10);
        assert_eq!(
            messages.contains("line 3 holds no sample"),
            warns,
            "{messages}"
        );
    }
}
