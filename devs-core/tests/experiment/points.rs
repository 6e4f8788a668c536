//! Points from a table, and points that are left out.

use devs_core::experiment::{Error, Experiment, Grid, Results};

fn grid(table: impl AsRef<[u8]>) -> Grid<(u32, f64)> {
    Grid::new((0, 0.0)).vary_rows(table.as_ref(), |point, row| {
        *point = (row.get("tellers")?, row.get("arrival_rate")?);
        Ok(())
    })
}

fn run(experiment: Experiment<'_>, grid: &Grid<(u32, f64)>) -> Result<Results, Error> {
    experiment.replications(1).run_with(grid, |_, &(tellers, rate)| Ok([("x", f64::from(tellers) * rate)]))
}

fn products(grid: &Grid<(u32, f64)>) -> Vec<f64> {
    run(Experiment::new("points"), grid).unwrap().points().iter().map(|point| point.tally("x").mean()).collect()
}

#[test]
fn the_version_1_sample_is_read() {
    assert_eq!(products(&grid(include_bytes!("samples/version-1-points.csv"))), [4.5, 1.0]);
}

#[test]
fn a_table_is_read_as_people_and_spreadsheets_save_it() {
    let utf_16 = "\u{feff}tellers\tarrival_rate\r\n3\t1.5\r\n2\t0.5\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    assert_eq!(products(&grid(Vec::from_iter(utf_16))), [4.5, 1.0]);
    for table in [
        "\u{feff}Tellers;Arrival rate\r\n3;1,5\r\n;\r\n2;0,500",
        "# plans\n\"arrival-rate\", tellers,,\n1.5 , 3,,\n\n# 9,9\n.5,\"2\"\n",
        "Plans for May,\ntellers,arrival_rate\n3,1.5\ntellers,arrival_rate\n2,0.5\n",
    ] {
        assert_eq!(products(&grid(table)), [4.5, 1.0], "{table}");
    }
    let titled = run(Experiment::new("points"), &grid("Plans\ntellers,arrival_rate\n3,1\n")).unwrap();
    assert!(titled.warnings()[0].contains("line 1 is above the header"));
}

#[test]
fn a_bad_table_is_refused_with_its_line_and_cause() {
    let many = String::from_iter((0..=100_000).map(|tellers| format!("{tellers},1\n")));
    for (rows, cause) in [
        ("", "no row below its header"),
        ("3,1\n2,\n", "line 3: the cell under `arrival_rate` is empty"),
        ("3,1,5\n", "line 2: `5` is past the last of the 2 columns"),
        ("3,1\nmany,1\n", "line 3: `many` under `tellers`"),
        ("3,1\n#N/A,#N/A\n", "line 3: `#N/A` under `tellers`"),
        ("3,1\n2,1\n3,1\n", "line 4: this point is on line 2 too"),
        ("3,\"1\n2,1\n", "line 2: a field opens with a quote"),
        (&many, "more than 100000 rows"),
    ] {
        let error = run(Experiment::new("points"), &grid(format!("tellers,arrival_rate\n{rows}"))).unwrap_err();
        assert!(error.to_string().contains(cause), "{cause}: {error}");
    }
    for (table, cause) in [
        ("", "empty"),
        ("3,1\n2,1\n", "line 1: expected a header"),
        ("tellers,rate\n3,1\n", "no column `arrival_rate`"),
        ("tellers,arrival_rate,hours\n3,1,8\n", "the column `hours` is never read"),
        ("tellers,arrival_rate,tellers\n3,1,8\n", "varied twice"),
        ("tellers;arrival_rate\n3;1.500\n", "could be a decimal mark or a thousands separator"),
    ] {
        let error = run(Experiment::new("points"), &grid(table)).unwrap_err();
        assert!(error.to_string().contains(cause), "{cause}: {error}");
    }
}

#[test]
fn rows_combine_with_sweeps_and_skipped_points_are_in_no_table() {
    let both = grid("tellers,arrival_rate\n3,1\n2,5\n").vary("factor", [1, 10], |point, factor| point.0 *= factor);
    let results = run(Experiment::new("points"), &both.clone().skip(|&(tellers, _)| tellers == 30)).unwrap();
    let found = results.points().iter().map(|point| (point.values().join(" "), point.tally("x").mean()));
    assert_eq!(Vec::from_iter(found), [("3 1 1".into(), 3.0), ("2 5 1".into(), 10.0), ("2 5 10".into(), 100.0)]);
    assert_eq!(results.failures().count(), 0);
    assert!(run(Experiment::new("points"), &both.skip(|_| true)).unwrap_err().to_string().contains("every point"));
}

#[test]
fn a_journal_goes_on_only_with_the_same_points() {
    let folder = tempfile::tempdir().unwrap();
    // The points differ in nothing but their names.
    let attempt = |table: &str| {
        let grid = Grid::new((1, 1.0))
            .vary_rows(table.as_bytes(), |_, row| row.get::<String>("a").and(row.get::<String>("b")).map(drop));
        run(Experiment::new("points").journal(folder.path().join("kept")), &grid)
    };
    assert_eq!(attempt("a,b\nx,x\ny,y\nx,y\n").unwrap(), attempt("a;b\nx;x\ny;y\nx;y\n").unwrap());
    assert!(attempt("a,b\nx,x\ny,y\ny,x\n").unwrap_err().to_string().contains("different experiment"));
}

#[test]
fn a_row_of_totals_is_no_point_in_silence() {
    let warnings = |rows: &str| {
        let table = format!("label;tellers;arrival_rate\ntoday;3;0,1\nmore;4;0,2\n{rows}");
        let grid = Grid::new((0, 0.0)).vary_rows(table.as_bytes(), |point, row| {
            *point = (row.get("tellers")?, row.get("arrival_rate")?);
            row.get::<String>("label").map(drop)
        });
        run(Experiment::new("points"), &grid).map(|results| results.warnings().concat())
    };
    for total in ["Total;7;0,3", "SUMME:;7;0,3\n"] {
        assert!(warnings(total).unwrap_err().to_string().contains("line 4: this row is the total"), "{total}");
    }
    for doubtful in ["Toplam;7;0,3", "Total;7;0,15", "Subtotal;7;0,3\nless;2;0,1"] {
        assert!(warnings(doubtful).unwrap().contains("line 4 looks like a row of totals"), "{doubtful}");
    }
    assert_eq!(warnings("most;7;0,4").unwrap(), "");
}
