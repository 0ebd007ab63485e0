//! Next week's files, alone or together.

use super::*;

#[test]
fn one_week_of_sales_is_added_to_a_plan() {
    let found = Folder::with_orders().json_in_doubt("reorder one-week.csv --update shop-plan.json");
    assert_eq!(found["changes"][0], "1 week of sales added, up to 2026-12-27.");
    assert_eq!(column(&found["items"], "on_hand"), [5.0, 6.0, 0.0, 12.0]);
}

#[test]
fn a_stock_file_alone_replaces_the_stock() {
    let (folder, _) = shop_with_orders_sent();
    folder.write("stock.csv", "SKU,On hand\nMug,11\nTeapot,12\nFilter,13\nTea,14\n");
    let found = folder.json("reorder plan.json --items stock.csv");
    assert_eq!(found["today"], "2026-12-20");
    assert_eq!(position(&found), [[11., 12., 13., 14.], [100., 40., 200., 30.]]);
}

#[test]
fn what_arrived_is_asked_and_a_late_or_short_delivery_is_not_ordered_again() {
    let (folder, [clay, leaf]) = shop_with_orders_sent();
    assert_says(
        folder.refusal(&format!("{NEXT_WEEK} --strict")),
        &format!("Nothing says what arrived of {clay} and {leaf}."),
    );
    let expected = [[5., 6., 102., 27.], [100., 40., 100., 15.]];

    folder.write("stock.csv", "SKU,On hand\nMug,5\nTeapot,6\nFilter,102\nTea,27\n");
    let counted = folder.json_in_doubt(&format!("{NEXT_WEEK} --items stock.csv"));
    assert_eq!(position(&counted), expected);
    assert_says(&counted["doubts"], "The plan went by your stock count.");

    folder.json(&format!("book plan.json {leaf} --receive --line Filter=100 --line Tea=15 --out plan.json"));
    let answered = folder.json_in_doubt(&format!("{NEXT_WEEK} --not-arrived all"));
    assert_eq!(position(&answered), expected);
    assert!(!answered["doubts"].to_string().contains("what arrived"), "{}", answered["doubts"]);
    assert_eq!(column(&answered["items"], "quantity"), [0.0; 4]);
}

#[test]
fn each_order_takes_its_own_answer() {
    let (folder, [clay, _]) = shop_with_orders_sent();
    let found = folder.json_in_doubt(&format!("{NEXT_WEEK} --arrived {clay} --not-arrived all"));
    assert_eq!(position(&found), [[105., 46., 2., 12.], [0., 0., 200., 30.]]);
    assert_says(folder.refusal(&format!("{NEXT_WEEK} --arrived PO-1")), "No order PO-1 is waiting for an answer.");
}

#[test]
fn late_orders_are_one_exception_each() {
    let (folder, numbers) = shop_with_orders_sent();
    let found = folder.json_in_doubt(&format!("{NEXT_WEEK} --not-arrived all"));
    let overdue = found["exceptions"].as_array().unwrap().iter().filter(|own| own["kind"] == "overdue");
    let overdue: Vec<_> = overdue.map(|own| (own["order"].as_str().unwrap(), own["units"].as_f64().unwrap())).collect();
    assert_eq!(overdue, [(&*numbers[0], 140.0), (&*numbers[1], 230.0)]);
}

#[test]
fn an_overdue_order_that_is_still_listed_is_on_order_and_not_on_hand() {
    let folder = shop(ITEMS);
    folder.write("open.csv", "SKU,Quantity,ETA\nMug,500,2026-12-23\n");
    folder.json(&format!("{FIRST_PLAN} --open-orders open.csv --out plan.json"));
    let found = folder.json_in_doubt(&format!("{NEXT_WEEK} --open-orders open.csv"));
    assert_eq!(position(&found), [[5., 6., 2., 12.], [500., 0., 0., 0.]]);
}

#[test]
fn an_item_that_is_no_longer_discontinued_is_ordered_again() {
    let folder = Folder::with_orders();
    let honey = |args: &str| folder.json(&format!("reorder {args}"))["items"][7].take();
    let ended = honey("sales.csv --items items-disc.csv --out plan.json");
    assert!(ended["product"] == "H-800" && ended["quantity"] == 0.0, "{ended}");
    let resumed = honey("plan.json --items items-undisc.csv");
    assert!(resumed["is_discontinued"] == false && resumed["quantity"].as_f64() > Some(0.0), "{resumed}");
}
