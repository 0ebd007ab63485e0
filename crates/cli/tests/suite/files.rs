//! Files that are easily misread, each with the right values.

use crate::support::Folder;
use serde_json::{Value, json};

fn folder() -> Folder {
    let folder = Folder::with_example("single-site");
    for file in std::fs::read_dir("tests/files").unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
    }
    folder
}

fn converted(folder: &Folder, args: &str) -> Value {
    let (status, out, errors) = folder.run(&format!("convert {args}"));
    assert_eq!(status, 0, "{errors}");
    serde_json::from_str(&out).unwrap()
}

#[test]
fn each_history_has_its_known_periods_and_totals_and_raises_no_doubt() {
    let folder = folder();
    let expected: &[(&str, &[(u64, f64)])] = &[
        ("month-names.csv", &[(12, 360.0), (12, 720.0)]),
        ("month-names-lead-time.csv", &[(12, 360.0), (12, 720.0)]),
        ("year-month.csv", &[(24, 720.0)]),
        ("id-as-date.csv", &[(5, 25.0)]),
        ("weekday-date.csv", &[(3, 15.0), (3, 135.0)]),
        ("stock-as-demand.csv", &[(4, 20.0)]),
        ("product-line.csv", &[(4, 20.0), (4, 80.0)]),
        ("yy-mm-dd.csv", &[(10, 50.0)]),
        ("ledger-negative.csv", &[(10, 80.0)]),
        ("reversed-order.csv", &[(10, 50.0)]),
        ("cancelled-status.csv", &[(5, 20.0)]),
        ("new-product.csv", &[(4, 280.0), (26, 1820.0)]),
        ("customer-by-product.csv", &[(12, 60.0)]),
        ("open-date.csv", &[(3, 15.0)]),
        ("portuguese.csv", &[(4, 8.0), (4, 20.0)]),
        ("units-row.csv", &[(2, 10.0)]),
        ("day-month.csv", &[(60, 600.0)]),
        ("merged-cells.xlsx", &[(10, 100.0), (10, 500.0)]),
        ("hidden-sheet.xlsx", &[(20, 200.0)]),
        ("subtotals.xlsx", &[(6, 60.0), (6, 120.0)]),
        ("web-page.xls", &[(20, 200.0)]),
        ("lead-time-backwards.csv --lead-times --received Invoice_date", &[(2, 28.0)]),
        ("durations.xlsx --lead-times", &[(10, 34.0)]),
    ];
    for (args, series) in expected {
        let (status, out, errors) = folder.run(&format!("demand {args} --strict --json"));
        assert_eq!(status, 0, "{errors}");
        let known = |one: &Value| {
            (one["periods"].as_u64().unwrap() - one["unknown"].as_u64().unwrap(), one["total"].as_f64().unwrap())
        };
        let mut found: Vec<_> = out.parse::<Value>().unwrap()["series"].as_array().unwrap().iter().map(known).collect();
        found.sort_by(|a, b| a.1.total_cmp(&b.1));
        assert_eq!(found, *series, "{args}");
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_its_place() {
    let folder = folder();
    for (args, places) in [
        ("demand open-quote.csv", &["line 12: A quote opens here"][..]),
        ("demand unsaved-formulas.xlsx", &["line 12, column \"Quantity\": Its formula"]),
        ("demand quantity-as-lead-time.csv --lead-times", &["no dates under \"Order date\""]),
        (
            "convert scenario-unsaved-formulas.xlsx",
            &["\"Lanes\", row 2, column \"lead_time\"", "\"Stock\", row 2, column \"holding_cost\""],
        ),
    ] {
        let (status, _, errors) = folder.run(args);
        assert!(status == 2 && places.iter().all(|place| errors.contains(place)), "{errors}");
    }
}

#[test]
fn a_doubt_is_a_warning_or_with_strict_a_refusal_and_its_flag_settles_it() {
    let folder = folder();
    folder.write("two.csv", "Date,SKU,Qty,Units\n2024-03-01,A,2,24\n2024-03-02,A,3,36\n");
    for command in
        ["demand two.csv", "forecast two.csv", "reorder two.csv --lead-time 2", "backtest two.csv --lead-time 2"]
    {
        let (status, out, warnings) = folder.run(&format!("{command} --json"));
        assert!(
            status == 0 && warnings.contains("Answer with --quantity \"Qty\" or --quantity \"Units\"."),
            "{warnings}"
        );
        assert_eq!(out.parse::<Value>().unwrap()["doubts"].as_array().unwrap().len(), 1);
        assert_eq!(folder.run(&format!("{command} --strict")).0, 2);
        assert_eq!(folder.json(&format!("{command} --strict --quantity Units"))["doubts"], json!([]));
    }
    assert_eq!(folder.run("demand one-day.csv --strict").0, 2);
    folder.write("stock.csv", "Date,SKU,In stock\n2024-03-01,A,no\n2024-03-02,A,yes\n");
    assert_eq!(folder.json("demand two.csv --quantity Qty --in-stock stock.csv")["series"][0]["total"], 3.0);
}

#[test]
fn a_percentage_over_100_keeps_its_value() {
    assert_eq!(converted(&folder(), "scenario-150-percent.xlsx")["materials"][0]["flex"], 1.5);
}

#[test]
fn lists_of_sites_are_read_from_csv_and_placed_by_their_cities() {
    let folder = folder();
    let network = converted(&folder, "site-list.csv");
    assert_eq!(["sites", "lanes"].map(|key| network[key].as_array().unwrap().len()), [3, 2]);
    let sites = &converted(&folder, "s.json --with store-list.csv")["sites"];
    assert_eq!([&sites[0]["id"], &sites[1]["id"]], ["101", "102"]);
    folder.write("own.csv", "Who,Where\nNorth,Lyon\n");
    let site = &converted(&folder, "own.csv --site-column name=Who --site-column city=Where")["sites"][0];
    assert_eq!((&site["id"], site["lat"].as_f64().unwrap().round()), (&json!("North"), 46.0));
}
