//! What systems export is read for what it means, alone and together.

use crate::support::Folder;
use echelon_model::Date;
use serde_json::Value;

const EXPORTS: &str = "tests/exports";

fn answer(folder: &Folder, args: &str) -> Value {
    let (status, out, errors) = folder.run(&format!("{args} --json"));
    assert_eq!(status, 0, "{args}: {errors}");
    serde_json::from_str(&out).unwrap()
}

fn totals(answer: &Value) -> Vec<f64> {
    let all = answer["series"].as_array().unwrap().iter().map(|series| series["total"].as_f64().unwrap());
    let mut totals: Vec<f64> = all.filter(|&total| total > 0.0).collect();
    totals.sort_by(f64::total_cmp);
    totals
}

/// Summed over the sites.
fn figure(answer: &Value, code: &str, key: &str) -> f64 {
    let items = answer["items"].as_array().unwrap().iter();
    items.filter(|item| item["product"].as_str().unwrap().contains(code)).filter_map(|item| item[key].as_f64()).sum()
}

fn has_figures(answer: &Value, case: &Value) -> bool {
    let is_within = |got: f64, wanted: &Value| {
        let [low, high] = [0, 1].map(|end| wanted.as_f64().or(wanted[end].as_f64()).unwrap());
        (low - 1e-6..=high + 1e-6).contains(&got)
    };
    match (case["totals"].as_array(), case["items"].as_object()) {
        (Some(wanted), _) => totals(answer).into_iter().eq(wanted.iter().map(|total| total.as_f64().unwrap())),
        (_, Some(items)) => items.iter().all(|(code, figures)| {
            figures.as_object().unwrap().iter().all(|(key, wanted)| is_within(figure(answer, code, key), wanted))
        }),
        _ => false,
    }
}

#[test]
fn every_export_gives_its_figures_or_the_right_doubt() {
    let folder = Folder::with_files_of(EXPORTS);
    let is_wrong = |line: &&str| {
        let case: Value = serde_json::from_str(line).unwrap();
        let args = format!("{} --json", case["command"].as_str().unwrap());
        let done = folder.command(&args).current_dir(EXPORTS).output().unwrap();
        let is_doubted =
            |text: &str| String::from_utf8_lossy(&done.stderr).to_lowercase().contains(&text.to_lowercase());
        !serde_json::from_slice(&done.stdout).is_ok_and(|answer| has_figures(&answer, &case))
            && !case["or_doubt"].as_str().is_some_and(is_doubted)
    };
    let cases = folder.read("expected.jsonl");
    assert!(cases.lines().count() > 40);
    assert_eq!(cases.lines().filter(is_wrong).collect::<Vec<_>>(), [""; 0]);
}

/// Of Tea and Jam, for some days from 5 January 2026.
fn sales(days: std::ops::Range<i64>) -> String {
    let row = |day: i64| {
        let date = Date::new(2026, 1, 5).unwrap().plus(day);
        format!("{date},Tea,{}\n{date},Jam,{}\n", 20 + day * 7 % 5, 9 + day * 3 % 4)
    };
    days.fold("Date,SKU,Qty\n".into(), |text, day| text + &row(day))
}

#[test]
fn sales_in_several_files_plan_as_in_one_however_they_are_cut_and_ordered() {
    let folder = Folder::with_files_of(EXPORTS);
    folder.write("all.csv", &sales(0..140));
    let whole = folder.json("reorder all.csv --lead-time 7");
    assert!(figure(&whole, "Tea", "quantity") > 0.0);
    for (first, second) in [(0..70, 70..140), (0..100, 60..140), (139..140, 0..139), (0..140, 0..140)] {
        folder.write("a.csv", &sales(first.clone()));
        folder.write("b.csv", &sales(second));
        assert_eq!(folder.json("reorder a.csv b.csv --lead-time 7")["items"], whole["items"], "{first:?}");
    }
    folder.write("a.csv", &sales(0..50));
    folder.write("b.csv", &sales(80..140));
    assert!(
        folder.json_in_doubt("reorder a.csv b.csv --lead-time 7")["doubts"].to_string().contains("Is one missing?")
    );
}

#[test]
fn files_are_told_by_their_contents_in_any_order_and_none_is_dropped_in_silence() {
    let folder = Folder::with_files_of(EXPORTS);
    folder.write("wholesale-items.csv", &sales(0..140));
    folder.write("sales.csv", "SKU,On hand\nTea,40\nJam,10\n");
    folder.write("stock.csv", "PO,SKU,Qty ordered,Expected date\n7,Tea,30,2026-05-28\n");
    folder.write("prices.csv", "SKU,Unit cost,Lead time\nTea,2,5\nJam,3,9\n");
    for files in
        ["wholesale-items.csv sales.csv stock.csv prices.csv", "prices.csv stock.csv sales.csv wholesale-items.csv"]
    {
        let plan = folder.json(&format!("reorder {files}"));
        let read = ["on_hand", "on_order", "unit_cost", "lead_days"].map(|key| figure(&plan, "Tea", key));
        assert_eq!(read, [40.0, 30.0, 2.0, 5.0]);
    }
    folder.write("letter.csv", "Dear buyer\nHello\n");
    let plan = folder.json_in_doubt("reorder wholesale-items.csv prices.csv sales.csv letter.csv");
    assert!(plan["doubts"].to_string().contains("letter.csv"));
}

#[test]
fn a_workbook_is_read_tab_by_tab_with_or_without_flags() {
    let folder = Folder::with_files_of(EXPORTS);
    let alone = answer(&folder, "reorder book.xlsx");
    assert!(figure(&alone, "", "on_hand") > 0.0 && figure(&alone, "", "on_order") > 0.0);
    assert_eq!(answer(&folder, "reorder book.xlsx --items book.xlsx --open-orders book.xlsx")["items"], alone["items"]);
}

#[test]
fn lines_dated_ahead_leave_today_alone_and_are_ordered_for() {
    let folder = Folder::with_files_of(EXPORTS);
    folder.write("past.csv", &sales(0..140));
    folder.write("ahead.csv", &(sales(0..140) + "2026-06-05,Tea,300\n"));
    let past = folder.json("reorder past.csv --lead-time 7");
    let ahead = folder.json_in_doubt("reorder ahead.csv --lead-time 7");
    assert_eq!(
        (&ahead["today"], figure(&ahead, "Jam", "quantity")),
        (&past["today"], figure(&past, "Jam", "quantity"))
    );
    // The order takes the place of that day's forecast, which is about 22.
    assert!((275.0..500.0).contains(&(figure(&ahead, "Tea", "quantity") - figure(&past, "Tea", "quantity"))));
    assert_eq!(folder.json("reorder ahead.csv --lead-time 7 --until 2026-05-24")["items"], ahead["items"]);
}

#[test]
fn a_status_or_a_unit_that_is_not_understood_is_asked_about_and_the_answer_is_kept() {
    let folder = Folder::with_files_of(EXPORTS);
    let lines = |days: std::ops::Range<i64>| {
        let row = |day| {
            let date = Date::new(2026, 1, 5).unwrap().plus(day);
            format!("{date},Tea,5,Each,Done\n{date},Tea,1,Box,Done\n{date},Tea,50,Each,ZQ\n")
        };
        days.fold("Date,SKU,Qty,UoM,Status\n".to_owned(), |text, day| text + &row(day))
    };
    folder.write("s.csv", &lines(0..60));
    folder.write("newer.csv", &lines(60..67));
    let doubts = folder.json_in_doubt("demand s.csv")["doubts"].to_string();
    assert!(doubts.contains("ZQ") && doubts.contains("Box"), "{doubts}");
    let settled = "--leave-out Status=ZQ --unit-size Box=12";
    assert_eq!(totals(&folder.json(&format!("demand s.csv {settled}"))), [60.0 * 17.0]);
    folder.json(&format!("reorder s.csv --lead-time 7 {settled} --out plan.json"));
    answer(&folder, "reorder newer.csv --update plan.json --out plan.json");
    let plan: Value = serde_json::from_str(&folder.read("plan.json")).unwrap();
    assert_eq!(plan["sales"][0]["history"][66].as_f64(), Some(17.0));
}

#[test]
fn one_bad_shipment_is_left_out_and_a_ledger_gives_what_went_to_customers() {
    let folder = Folder::with_files_of(EXPORTS);
    assert!(answer(&folder, "demand negative-lead.csv --lead-times")["notes"].to_string().contains("line 11"));
    assert!(folder.run("locate site-latitude.csv --freight 0.01").1.contains("Groningen DC"));
    for version in [18, 19] {
        let ledger = answer(&Folder::with_files_of(&format!("{EXPORTS}/odoo-{version}")), "demand moves.csv");
        assert_eq!(ledger["series"][0]["total"].as_f64(), Some(492.0));
    }
}

#[test]
fn variants_under_one_name_are_doubted_and_amounts_settle_thousands() {
    let folder = Folder::with_files_of(EXPORTS);
    let days = |row: &str| (10..30).map(|day| row.replace("DAY", &format!("2026-01-{day}"))).collect::<String>();
    folder.write(
        "s.csv",
        &format!("Date,Item Name,Variations,Qty\n{}", days("DAY,Blue mug,Small,2\nDAY,Blue mug,Large,1\n")),
    );
    assert!(folder.json_in_doubt("demand s.csv")["doubts"].to_string().contains("Variations"));
    folder.write("s.csv", &format!("Date;SKU;Qty;Amount\n{}", days("DAY;M1;2.000;30.539,66\nDAY;M2;5;4,50\n")));
    assert_eq!(totals(&answer(&folder, "demand s.csv")), [100.0, 40_000.0]);
}

#[test]
fn zoho_writes_currencies_into_its_prices_and_may_bill_what_it_never_receives() {
    let folder = Folder::with_files_of(EXPORTS);
    folder.write("i.csv", "Item Name,SKU,Source,Purchase Price,Preferred Vendor,Opening Stock,Stock On Hand\nGreen tea,TEA,2,SAR 19.00,Acme,,5\n");
    folder
        .write("o.csv", "Purchase Order Number,SKU,QuantityOrdered,QuantityReceived,QuantityBilled\nPO-1,TEA,3,0,3\n");
    let plan = answer(&folder, "reorder tea.csv i.csv o.csv --lead-time 14 --out plan.json");
    assert_eq!((figure(&plan, "TEA", "unit_cost"), plan["orders"][0]["supplier"].as_str()), (19.0, Some("Acme")));
    assert!(folder.read("plan.json").contains("\"SAR\"") && plan["doubts"].to_string().contains("billed in full"));
}

#[test]
fn an_update_that_ends_thin_moves_no_forecast_until_its_sales_come_whole() {
    let folder = Folder::with_files_of(EXPORTS);
    // Two items may just both have stopped selling, so there are four.
    let write = |name: &str, text: &str| {
        let more: String =
            text.lines().skip(1).map(|line| line.replace("Tea", "Mug").replace("Jam", "Pot") + "\n").collect();
        folder.write(name, &format!("{text}{more}"))
    };
    let thin: String = (25..32).map(|day| format!("2026-05-{day},Tea,1\n2026-05-{day},Jam,1\n")).collect();
    write("past.csv", &sales(0..140));
    write("thin.csv", &format!("Date,SKU,Qty\n{thin}"));
    write("whole.csv", &sales(140..147));
    let before = figure(&folder.json("reorder past.csv --lead-time 7 --out plan.json"), "Tea", "forecast");
    let doubted = folder.json_in_doubt("reorder thin.csv --update plan.json --out plan.json");
    assert!(
        doubted["doubts"].to_string().contains("far less than usual")
            && figure(&doubted, "Tea", "forecast") > 0.95 * before
    );
    assert!(folder.read("plan.json").contains("\"exclude\""));
    answer(&folder, "reorder whole.csv --update plan.json --out plan.json");
    assert!(!folder.read("plan.json").contains("\"exclude\""));
}

#[test]
fn a_whole_folder_of_odoo_exports_keeps_the_backlog_and_takes_no_purchase_for_a_sale() {
    let folder = Folder::with_files_of(&format!("{EXPORTS}/odoo-18"));
    folder.write("leave.csv", "Employee,From,To,Days\nA,2026-08-01,2026-08-10,7\nB,2026-09-01,2026-09-04,4\n");
    let files =
        "sales-lines.csv quants.csv products.csv vendor-prices.csv purchase-import.csv replenishment.csv leave.csv";
    let plan = answer(&folder, &format!("reorder {files} --lead-time 7"));
    assert_eq!((plan["today"].as_str(), figure(&plan, "A105", "owed")), (Some("2026-12-25"), 40.0));
    assert!(plan["doubts"].to_string().contains("are far apart for [A103]"), "{}", plan["doubts"]);
}
