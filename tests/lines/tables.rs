//! The oracle's tables, at the default options.

use std::collections::HashMap;

use floquet::{GapKind, Solver, compile_operator};

use crate::assert_close;

struct Row(HashMap<String, String>);

fn table(name: &str) -> Vec<Row> {
    let path = format!("{}/tests/reference/{name}.csv", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let cells = |line: &str| {
        let mut is_quoted = false;
        let cells = line.split(|c| {
            is_quoted ^= c == '"';
            c == ',' && !is_quoted
        });
        Vec::from_iter(cells.map(|cell| cell.trim_matches('"').to_owned()))
    };
    let header = cells(text.lines().next().unwrap());
    let row = |line| Row(header.iter().cloned().zip(cells(line)).collect());
    text.lines().skip(1).map(row).collect()
}

impl Row {
    fn get(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }

    fn values(&self) -> Vec<(&str, f64)> {
        let pairs = self.0["parameters"]
            .split(' ')
            .map(|pair| pair.split_once('=').unwrap());
        pairs
            .map(|(name, value)| (name, value.parse().unwrap()))
            .collect()
    }

    fn solver(&self, values: &[(&str, f64)]) -> Solver {
        Solver::new(
            floquet::compile(&self.0["model"])
                .unwrap()
                .with(values)
                .unwrap(),
        )
        .unwrap()
    }
}

#[test]
fn lines_are_met() {
    /// The table's own error.
    const ORACLE: f64 = 2e-13;
    // Weaker lines need not be listed.
    for row in table("lines")
        .iter()
        .filter(|row| row.get("weight") > 1e-10)
    {
        let (solver, period) = (row.solver(&row.values()), row.get("T"));
        let (a, k) = (row.get("a") as usize, row.get("k") as i64);
        let [energy, weight, error] = match row.0["operator"].as_str() {
            "" => {
                let lines = solver.sidebands(period).unwrap();
                let line = lines
                    .iter()
                    .find(|line| (line.mode, line.k) == (a, k))
                    .unwrap();
                [line.energy, line.weight, line.error]
            }
            text => {
                let lines = solver
                    .transitions(period, &compile_operator(text).unwrap())
                    .unwrap();
                let wanted = (a, row.get("b") as usize, k);
                let line = lines
                    .iter()
                    .find(|line| (line.a, line.b, line.k) == wanted)
                    .unwrap();
                [line.energy, line.strength, line.error]
            }
        };
        assert_close(energy, row.get("energy"), ORACLE);
        assert_close(weight, row.get("weight"), error + ORACLE);
        assert!(error < 1e-10, "{error}");
    }
}

#[test]
fn rates_are_met() {
    /// The table's own relative error.
    const ORACLE: f64 = 1e-10;
    for row in table("rates") {
        let rates = row.solver(&row.values()).rates(&[row.get("T")]).unwrap();
        let bound = rates.error()[0] + ORACLE;
        assert!(rates.error()[0] < 1e-10, "{rates:?}");
        let found = [
            rates.rate12(),
            rates.rate21(),
            rates.t1(),
            rates.tphi(),
            rates.t2(),
        ];
        for (found, column) in found
            .into_iter()
            .zip(["rate12", "rate21", "T1", "Tphi", "T2"])
        {
            assert_close(found[0] / row.get(column), 1.0, bound);
        }
        let [x, y, z] = rates.bloch()[0];
        for (found, column) in [(rates.p1()[0], "p1"), (x, "x"), (y, "y"), (z, "z")] {
            assert_close(found, row.get(column), bound);
        }
    }
}

#[test]
fn crossings_are_met_row_for_row() {
    for rows in table("crossings").chunk_by(|a, b| a.0["case"] == b.0["case"]) {
        let (first, name) = (&rows[0], rows[0].0["name"].as_str());
        let mut values = first.values();
        let (_, period) = std::mem::replace(values.last_mut().unwrap(), (name, 1.0));
        let found = first
            .solver(&values)
            .gaps_along(name, first.get("from"), first.get("to"), period)
            .unwrap();
        assert_eq!(found.len(), rows.len(), "{found:?}");
        for (found, row) in found.iter().zip(rows) {
            let (resonance, gap) = (found.resonance, row.get("gap"));
            assert_close(found.value, row.get("at"), 1e-9);
            assert_eq!(
                resonance.kind,
                if gap == 0.0 {
                    GapKind::Exact
                } else {
                    GapKind::Avoided
                }
            );
            // The table has thirteen digits.
            assert_close(resonance.gap, gap, resonance.error + 5e-13 * gap);
            assert!(resonance.relative_error < 1e-9, "{found:?}");
        }
    }
}
