//! Prices, promotions, holidays, categories and seasons, from the files to the orders.

use crate::support::Folder;
use echelon_model::Date;
use serde_json::Value;

const WEEKS: i64 = 80;

fn monday(week: i64) -> Date {
    Date::new(2025, 1, 6).unwrap().plus(7 * week)
}

/// Tea sells three times as much at 1.50, in every sixth week, as at 2. Soap is never promoted.
fn sales(weeks: std::ops::Range<i64>, money: &str) -> String {
    let row = |week: i64| {
        let (price, usual) = (if week % 6 == 3 { 1.5 } else { 2.0 }, (96 + week * 7 % 9) as f64);
        let units = if price < 2.0 { 3.0 * usual } else { usual };
        let [tea, soap] = if money == "Price" { [price, 3.0] } else { [price * units, 3.0 * usual] };
        format!("{0},Tea,Drinks,{units},{tea}\n{0},Soap,Home,{usual},{soap}\n", monday(week))
    };
    weeks.fold(format!("Date,SKU,Category,Units,{money}\n"), |text, week| text + &row(week))
}

fn folder() -> Folder {
    let folder = Folder(tempfile::TempDir::new().unwrap());
    folder.write("sales.csv", &sales(0..WEEKS, "Price"));
    folder.write("coming.csv", &format!("Date,SKU,Price\n{},Tea,2\n{},Tea,1.50\n", monday(WEEKS), monday(WEEKS + 1)));
    folder
}

fn answer(folder: &Folder, args: &str) -> Value {
    let (status, out, errors) = folder.run(&format!("{args} --json"));
    assert_eq!(status, 0, "{args}: {errors}");
    serde_json::from_str(&out).unwrap()
}

fn of_tea(plan: &Value, key: &str) -> f64 {
    plan["items"].as_array().unwrap().iter().find(|item| item["product"] == "Tea").unwrap()[key].as_f64().unwrap()
}

#[test]
fn a_planned_price_is_forecast_for_whether_the_past_ones_were_given_or_worked_out() {
    let folder = folder();
    for money in ["Price", "Revenue"] {
        folder.write("sales.csv", &sales(0..WEEKS, money));
        let means = folder.json("forecast sales.csv --drivers coming.csv --horizon 2")["series"][0]["mean"].clone();
        let [usual, cut] = [0, 1].map(|week| means[week].as_f64().unwrap());
        assert!((90.0..115.0).contains(&usual) && (255.0..335.0).contains(&cut), "{money}: {means}");
    }
}

#[test]
fn the_calendar_reaches_the_orders_the_backtest_and_the_futures() {
    let folder = folder();
    let blind = folder.json("reorder sales.csv --lead-time 7 --no-driver Price");
    let ordinary = folder.json("reorder sales.csv --lead-time 7 --out ordinary.json");
    let planned = folder.json("reorder sales.csv --lead-time 7 --drivers coming.csv --out plan.json");
    assert!(of_tea(&ordinary, "maximum") < 0.8 * of_tea(&blind, "maximum"));
    assert!((160.0..300.0).contains(&(of_tea(&planned, "maximum") - of_tea(&ordinary, "maximum"))), "{planned}");
    let stock = |plan: &Value| plan["backtest"]["total"]["echelon"]["mean_stock"].as_f64().unwrap();
    assert!(stock(&planned) < 0.8 * stock(&blind) && planned["calendar"]["worth"].as_f64() > Some(0.5));
    let entry = &planned["calendar"]["entries"][1];
    assert!(entry["expected"].as_f64().unwrap() > 2.5 * entry["usual"].as_f64().unwrap(), "{entry}");
    let [[sold, asked], [sold_usually, asked_usually]] = ["plan.json", "ordinary.json"].map(|file| {
        let futures = answer(&folder, &format!("simulate {file}"));
        let sold = futures["units_sold"]["mean"].as_f64().unwrap();
        [sold, sold / futures["service"]["fill_rate"]["mean"].as_f64().unwrap()]
    });
    // The cut brings 200 units more. A target of 95% for half a year lets some of them go.
    assert!((170.0..230.0).contains(&(asked - asked_usually)) && sold > sold_usually + 100.0, "{asked} {sold}");
    // A workbook and a link keep all of it.
    assert_eq!(folder.run("convert plan.json plan.xlsx").0, 0);
    assert_eq!(answer(&folder, "reorder plan.xlsx")["items"], planned["items"]);
}

#[test]
fn weekly_updates_learn_as_one_file_does_and_tell_what_a_promotion_brought() {
    let folder = folder();
    folder.json("reorder sales.csv --lead-time 7 --drivers coming.csv --out plan.json");
    let mut updated = Value::Null;
    for week in WEEKS..WEEKS + 4 {
        folder.write("newer.csv", &sales(week - 1..week + 1, "Price"));
        updated = answer(&folder, "reorder newer.csv --update plan.json --out plan.json");
    }
    folder.write("all.csv", &sales(0..WEEKS + 4, "Price"));
    assert_eq!(of_tea(&updated, "forecast"), of_tea(&folder.json("reorder all.csv --lead-time 7"), "forecast"));
    assert_eq!(updated["calendar"]["entries"][1]["sold"].as_f64(), Some(288.0));
    assert_eq!(updated["items"][0]["category"], "Drinks");
}

#[test]
fn a_calendar_among_the_files_counts_as_with_its_flag_and_a_bad_one_is_named() {
    let folder = folder();
    let plan = |price: &str| {
        let (from, until) = (monday(WEEKS + 1), monday(WEEKS + 1).plus(6));
        folder.write("coming.csv", &format!("From,Until,SKU,Price\n{from},{until},Tea,{price}\n"));
    };
    plan("1.50");
    let [without, flagged, among] = ["", " --drivers coming.csv", " coming.csv"]
        .map(|more| of_tea(&folder.json(&format!("reorder sales.csv{more} --lead-time 7")), "quantity"));
    assert!(among == flagged && among > without, "{among}, {flagged}, {without}");
    plan("0");
    let doubts = folder.json_in_doubt("reorder sales.csv coming.csv --lead-time 7")["doubts"].to_string();
    assert!(doubts.contains("The calendar in coming.csv was not used: line 2"), "{doubts}");
}

#[test]
fn a_bad_calendar_gets_a_clear_message_and_no_wild_order() {
    let (folder, command) = (folder(), "reorder sales.csv --lead-time 7 --drivers coming.csv");
    let usual = of_tea(&folder.json(command), "quantity");
    let plan = |row: &str| folder.write("coming.csv", &format!("Date,SKU,Price\n{},{row}\n", monday(WEEKS + 1)));
    plan("Tea,0");
    assert!(
        folder
            .refusal(command)
            .contains("coming.csv: line 2, column \"Price\": Sales cannot be forecast at a price of 0")
    );
    plan("Taa,1.5");
    assert!(folder.json_in_doubt(command)["doubts"].to_string().contains("Taa"));
    plan("Tea,0.01");
    let doubted = folder.json_in_doubt(command);
    assert!(
        doubted["doubts"].to_string().contains("far from all") && of_tea(&doubted, "quantity") < 4.0 * usual,
        "{doubted}"
    );
}

#[test]
fn a_change_of_price_for_a_category_is_for_its_items_alone() {
    let folder = folder();
    folder.write(
        "coming.csv",
        &format!("From,Until,Category,Price\n{},{},drinks,-25%\n", monday(WEEKS), monday(WEEKS).plus(6)),
    );
    let forecast = folder.json("forecast sales.csv --drivers coming.csv --horizon 1");
    let [tea, soap] = [0, 1].map(|nth| forecast["series"][nth]["mean"][0].as_f64().unwrap());
    assert!(tea > 250.0 && soap < 115.0, "{forecast}");
}

#[test]
fn overlapping_entries_add_up_and_a_promotion_of_20_is_doubted() {
    let (folder, command) = (folder(), "reorder sales.csv --lead-time 7 --drivers coming.csv");
    let row = |week: i64| {
        let (is_cut, promoted) = (week % 4 == 1, i64::from(week % 5 == 2));
        let (units, price) = ((96 + week * 7 % 9) * (1 + promoted) * (1 + i64::from(is_cut)), 4 - i64::from(is_cut));
        format!("{},Tea,{units},{price},{promoted}\n", monday(week))
    };
    let headings = "Date,SKU,Units,Price,Promotion\n".to_owned();
    folder.write("sales.csv", &(0..WEEKS).fold(headings, |text, week| text + &row(week)));
    let plan = |row| folder.write("coming.csv", &format!("Date,SKU,Price,Promotion\n{},{row}\n", monday(WEEKS + 1)));
    plan("Tea,3,1");
    let entries = answer(&folder, command)["calendar"]["entries"].clone();
    let extra = |nth: usize| entries[nth]["expected"].as_f64().unwrap() - entries[nth]["usual"].as_f64().unwrap();
    // Each doubles the usual 100.
    assert!((260.0..330.0).contains(&(extra(0) + extra(1))), "{entries}");
    plan("Tea,4,20");
    assert!(folder.json_in_doubt(command)["doubts"].to_string().contains("Promotion of 20 is far from all"));
}

#[test]
fn a_countrys_easter_is_foreseen_on_its_new_date() {
    let (folder, first) = (folder(), Date::new(2023, 1, 2).unwrap());
    let good_fridays = ["2023-04-07", "2024-03-29", "2025-04-18"].map(|text| text.parse::<Date>().unwrap());
    let row = |day: i64| {
        let (date, usual) = (first.plus(day), 50 + day * 7 % 11);
        let units = if good_fridays.contains(&date) {
            0
        } else if good_fridays.contains(&date.plus(1)) {
            3 * usual
        } else {
            usual
        };
        format!("{date},Eggs,{units}\n{date},Lamb,{}\n", 2 * units)
    };
    let days = Date::new(2026, 3, 30).unwrap().days_since(first);
    folder.write("sales.csv", &(0..days).fold("Date,SKU,Units\n".to_owned(), |text, day| text + &row(day)));
    let means = answer(&folder, "forecast sales.csv --holidays Germany --horizon 5")["series"][0]["mean"].clone();
    let [monday, thursday, friday] = [0, 3, 4].map(|day| means[day].as_f64().unwrap());
    assert!(thursday > 2.0 * monday && friday < 0.2 * monday, "{means}");
    assert!(folder.refusal("forecast sales.csv --holidays Atlantis").contains("Atlantis"));
}

#[test]
fn last_decembers_sales_are_pointed_out_and_a_category_takes_a_target_and_a_season() {
    let folder = folder();
    let row =
        |week: i64| format!("{0},Tea,Drinks,{1}\n{0},Soap,Home,20\n", monday(week), if week < 4 { 600 } else { 3 });
    folder.write("sales.csv", &(0..50).fold("Date,SKU,Category,Units\n".to_owned(), |text, week| text + &row(week)));
    let plan = answer(&folder, "reorder sales.csv --lead-time 7 --out s.json");
    assert_eq!(
        (&plan["exceptions"][0]["kind"], plan["items"][0]["missed_season"][0].as_f64()),
        (&"season_ahead".into(), Some(2409.0))
    );
    folder.change(|scenario| {
        scenario["targets"].as_array_mut().unwrap().push(serde_json::json!({"measure": "customer_fill_rate", "class": "Home", "min": 0.99}));
        scenario["adjustments"] = serde_json::json!([{"kind": "season", "category": "Home", "from": "2000-01-01", "value": 2}, {"kind": "season", "category": "Home", "from": "2000-12-01", "value": 1}]);
    });
    let changed = answer(&folder, "reorder s.json");
    assert_eq!(
        (changed["items"][1]["target"].as_f64(), changed["items"][0]["target"].as_f64()),
        (Some(0.99), Some(0.95))
    );
    // All series weigh their methods together, so Soap's season moves Tea by a hair.
    assert!((of_tea(&changed, "forecast") / of_tea(&plan, "forecast") - 1.0).abs() < 0.01);
    assert!(changed["items"][1]["forecast"].as_f64() > plan["items"][1]["forecast"].as_f64(), "{changed}");
}
