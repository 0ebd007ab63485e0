//! Lists of open orders and of receipts, set against the order book.

use super::*;

#[test]
fn every_sheet_of_a_workbook_of_purchase_orders_is_on_order() {
    let found = Folder::with_orders().json("reorder sales.csv --items items.csv --open-orders po-all.xlsx");
    assert_eq!(column(&found["items"], "on_order"), [132.0, 0.0, 0.0, 72.0, 5.0, 0.0, 35.0, 40.0]);
}

#[test]
fn the_books_own_purchase_orders_change_nothing_as_a_list() {
    let (folder, _) = shop_with_orders_sent();
    let sent = folder.json("book plan.json --purchase-orders sent.xlsx --purchase-orders sent.csv");
    for list in ["sent.xlsx", "sent.csv"] {
        folder.json(&format!("reorder plan.json --open-orders {list} --out next.json"));
        assert_eq!(folder.json("book next.json"), sent, "{list}");
    }
}

#[test]
fn a_misspelt_item_on_order_is_asked_about() {
    let folder = Folder::with_orders();
    folder.write("open.csv", "SKU,Quantity,ETA\nB200,66,2026-12-20\n");
    let found = folder.json_in_doubt("reorder sales.csv --items items.csv --open-orders open.csv");
    assert_says(&found["doubts"], "B200 as B-200. Are they the same?");
    assert_eq!(column(&found["items"], "on_order"), [0.0, 66.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
}

#[test]
fn open_orders_are_matched_by_number_and_line_and_the_differences_are_told() {
    let (folder, [clay, leaf]) = shop_with_orders_sent();
    let rows = format!(
        "{clay},Mug,30,2026-12-25\n{leaf},Filter,250,2026-12-26\n{leaf},Tea,30,2027-01-05\nE-9,Mug,7,2027-01-08\n"
    );
    folder.write("open.csv", &format!("Order,SKU,Quantity,Due\n{rows}"));
    let found = folder.json_in_doubt(&format!("{NEXT_WEEK} --open-orders open.csv"));
    assert_eq!(position(&found), [[75., 46., 2., 12.], [37., 0., 250., 30.]]);
    for difference in [
        format!("counted as arrived: Mug of {clay} (70) and Teapot of {clay} (40)."),
        format!("More is on order than the order book had: Filter of {leaf} (250 in place of 200)."),
        format!("Due on another date: Tea of {leaf} (5 Jan 2027)."),
        "New in the list of open orders: E-9.".into(),
    ] {
        assert_says(&found["changes"], &difference);
    }
}

#[test]
fn a_list_neither_drops_a_sent_order_nor_opens_a_received_one() {
    let (folder, [clay, leaf]) = shop_with_orders_sent();
    folder.json(&format!("book plan.json {clay} --receive --out plan.json"));
    folder.write("open.csv", &format!("Order,SKU,Quantity,Due\n{clay},Mug,100,2026-12-25\n"));
    let found = folder.json_in_doubt("reorder plan.json --open-orders open.csv");
    assert_eq!(position(&found), [[115., 55., 20., 15.], [0., 0., 200., 30.]]);
    assert_says(&found["doubts"], &format!("lacks {leaf}"));
    assert_says(&found["doubts"], &format!("still has units of {clay}"));
}

#[test]
fn an_order_that_another_system_has_numbered_counts_once_and_one_that_is_only_alike_is_new() {
    let (folder, [clay, _]) = shop_with_orders_sent();
    let mugs = |rows: &str| {
        folder.write("open.csv", &format!("Order,SKU,Quantity,Order date,Due\n{rows}"));
        position(&folder.json_in_doubt(&format!("{NEXT_WEEK} --open-orders open.csv"))).map(|units| units[0])
    };
    let renumbered = "E-9,Mug,100,2026-12-21,2026-12-28\n";
    assert_eq!(mugs(renumbered), [5.0, 100.0]);
    assert_eq!(mugs("E-9,Mug,100,2026-12-27,2026-12-28\n"), [105.0, 100.0]);
    assert_eq!(mugs(&format!("{renumbered}{clay},Teapot,40,2026-12-20,2026-12-25\n")), [105.0, 100.0]);
}

#[test]
fn receipts_are_matched_by_number_and_line_and_count_once() {
    let (folder, [clay, leaf]) = shop_with_orders_sent();
    folder.json(&format!("book plan.json {clay} --receive --line Mug=60 --on 2026-12-21 --out plan.json"));
    let rows = format!("{clay},Mug,60,2026-12-23\n{leaf},Tea,10,2026-12-24\nE-9,Filter,50,2026-12-24\n");
    folder.write("receipts.csv", &format!("Order,SKU,Quantity,Received\n{rows}"));
    for _ in 0..2 {
        let found = folder.json("reorder plan.json --receipts receipts.csv --out plan.json");
        assert_eq!(position(&found), [[75., 15., 20., 25.], [40., 40., 200., 20.]]);
    }
}

#[test]
fn a_receipt_that_cannot_be_booked_is_a_doubt() {
    let (folder, [clay, leaf]) = shop_with_orders_sent();
    let rows = format!("{clay},Mug,about 60,2026-12-23\n{leaf},Tea,10,2026-12-14\n");
    folder.write("receipts.csv", &format!("Order,SKU,Quantity,Received\n{rows}"));
    let found = folder.json_in_doubt("reorder plan.json --receipts receipts.csv");
    assert_eq!(position(&found), [[15., 15., 20., 15.], [100., 40., 200., 30.]]);
    assert_says(&found["doubts"], &format!("no quantity that can be read were not booked: Mug of {clay}."));
    assert_says(&found["doubts"], &format!("before their order was sent were not booked: {leaf}"));
}

#[test]
fn an_overdue_order_that_is_listed_whole_under_another_number_and_date_counts_once() {
    let (folder, [clay, _]) = shop_with_orders_sent();
    let update = |rows: &str| {
        folder.write("open.csv", &format!("PO no,SKU,Qty outstanding,Due\n{rows}"));
        folder.json_in_doubt(&format!("{NEXT_WEEK} --open-orders open.csv"))
    };
    let whole = update("4501,Mug,100,2027-01-10\n4501,Teapot,40,2027-01-10\n");
    assert_eq!(position(&whole).map(|units| units[..2].to_vec()), [[5., 6.], [100., 40.]]);
    let one_line = update("4501,Mug,100,2027-01-10\n");
    assert_says(
        &one_line["doubts"],
        &format!("Mug of {clay} counts as arrived, and the list has a new line of the same size"),
    );
}

#[test]
fn receipts_of_more_than_was_ordered_lose_no_units() {
    let (folder, [clay, _]) = shop_with_orders_sent();
    folder.write("receipts.csv", &format!("Order,SKU,Quantity,Received\n{clay},Mug,120,2026-12-23\n"));
    let found = folder.json_in_doubt("reorder plan.json --receipts receipts.csv");
    assert_eq!(position(&found).map(|units| units[0]), [135.0, 0.0]);
    assert_says(&found["doubts"], &format!("Mug of {clay} (20 more)"));
}

#[test]
fn a_delivery_after_the_last_sales_counts_once_whether_or_not_the_count_has_it() {
    let (folder, [clay, leaf]) = shop_with_orders_sent();
    folder.json(&format!("book plan.json {clay} --receive --on 2026-12-28 --out plan.json"));
    for count in ["Mug,5\nTeapot,6", "Mug,105\nTeapot,46"] {
        folder.write("stock.csv", &format!("SKU,On hand\n{count}\nFilter,2\nTea,12\n"));
        let found = folder.json(&format!("{NEXT_WEEK} --items stock.csv --not-arrived {leaf}"));
        assert_eq!(position(&found), [[105., 46., 2., 12.], [0., 0., 200., 30.]], "{count}");
    }
}
