//! The `book` command.

use super::*;
use serde_json::json;

/// Gives the order as it then is.
fn enter(folder: &Folder, order: &str, flags: &str) -> Value {
    folder.json(&format!("book plan.json {order} {flags} --out plan.json"))["orders"][0].take()
}

#[test]
fn a_sent_order_has_its_dates_its_value_and_what_was_suggested() {
    let (folder, [clay, leaf]) = shop_with_orders_sent();
    let (orders, unsent) = (folder.json("book plan.json")["orders"].take(), folder.json(FIRST_PLAN));
    let heads = [0, 1].map(|nth| json!(["number", "status", "ordered", "due", "value"].map(|key| &orders[nth][key])));
    assert_eq!(
        heads,
        [
            json!([clay, "sent", "2026-12-20", "2026-12-25", 1000.0]),
            json!([leaf, "sent", "2026-12-20", "2026-12-26", 1000.0])
        ]
    );
    assert_eq!(column(&orders[0]["lines"], "quantity"), [100.0, 40.0]);
    assert_eq!(column(&orders[0]["lines"], "suggested"), column(&unsent["items"], "suggested")[..2]);
}

#[test]
fn an_order_is_received_in_part_and_then_whole() {
    let (folder, [clay, _]) = shop_with_orders_sent();
    assert_eq!(enter(&folder, &clay, "--receive --line Mug=60 --on 2026-12-22")["status"], "part_received");
    assert_eq!(position(&folder.json("reorder plan.json")), [[75., 15., 20., 15.], [40., 40., 200., 30.]]);
    let whole = enter(&folder, &clay, "--receive");
    assert_eq!(whole["status"], "received");
    assert_eq!(whole["lines"][0]["deliveries"], json!([["2026-12-22", 60.0], ["2026-12-25", 40.0]]));
    assert_eq!(position(&folder.json("reorder plan.json")), [[115., 55., 20., 15.], [0., 0., 200., 30.]]);
    assert_says(folder.refusal(&format!("book plan.json {clay} --receive --out plan.json")), "is open");
    let listed =
        ["", " --all"].map(|flag| column(&folder.json(&format!("book plan.json{flag}"))["orders"], "value").len());
    assert_eq!(listed, [1, 2]);
}

#[test]
fn a_delivery_that_the_stock_includes_is_not_added_again() {
    let (folder, [clay, _]) = shop_with_orders_sent();
    enter(&folder, &clay, "--receive --already-in-stock");
    assert_eq!(position(&folder.json("reorder plan.json")), [[15., 15., 20., 15.], [0., 0., 200., 30.]]);
}

#[test]
fn more_than_was_ordered_is_received_only_when_that_is_accepted() {
    let (folder, [clay, _]) = shop_with_orders_sent();
    let before = folder.read("plan.json");
    for lines in ["--line Mug=120", "--line Mug=60 --line Mug=60"] {
        let errors = folder.refusal(&format!("book plan.json {clay} --receive {lines} --out plan.json"));
        assert_says(errors, "120 of Mug is more than the 100 still on order. If that is right, add --accept-excess.");
    }
    assert_eq!(folder.read("plan.json"), before);
    enter(&folder, &clay, "--receive --line Mug=120 --accept-excess");
    enter(&folder, &clay, "--amend Teapot=50 --receive --line Teapot=50");
    assert_eq!(position(&folder.json("reorder plan.json")), [[135., 65., 20., 15.], [0., 0., 200., 30.]]);
}

#[test]
fn what_is_on_order_follows_an_amendment_a_new_date_and_a_cancellation() {
    let (folder, [clay, leaf]) = shop_with_orders_sent();
    let amended = enter(&folder, &clay, "--amend Mug=70 --due 2027-01-09");
    assert_eq!(
        [&amended["number"], &amended["due"], &amended["value"]],
        [&json!(clay), &json!("2027-01-09"), &json!(880.0)]
    );
    assert_eq!(enter(&folder, &leaf, "--cancel")["status"], "cancelled");
    let found = folder.json("reorder plan.json");
    assert_eq!(position(&found), [[15., 15., 20., 15.], [70., 40., 0., 0.]]);
    assert_eq!(found["items"][0]["receipts"], json!([[20, 70.0]]));
    assert!(found["items"][2]["quantity"].as_f64() > Some(0.0), "what was cancelled is suggested again");
}

#[test]
fn an_entry_that_cannot_be_is_refused_with_its_cause() {
    let (folder, [clay, _]) = shop_with_orders_sent();
    enter(&folder, &clay, "--receive --line Mug=60");
    for (flags, cause) in [
        (format!("{clay} --amend Mug=50"), "60 of Mug have been received already."),
        (format!("{clay} --amend Mugs=50"), "Did you mean Mug?"),
        (format!("{clay} --due 2026-12-01"), "before the order was placed"),
        (format!("{clay} --receive --line Mug=0"), "Enter the units that arrived."),
        ("PO-1 --cancel".into(), "There is no order PO-1."),
    ] {
        assert_says(folder.refusal(&format!("book plan.json {flags} --out plan.json")), cause);
    }
}

#[test]
fn a_sent_order_survives_replanning_and_a_refused_file() {
    let (folder, _) = shop_with_orders_sent();
    let sent = folder.json("book plan.json");
    folder.write("terms.csv", "SKU,Supplier,Lead time,Unit cost\nMug,Leaf,30,9\n");
    folder.json("reorder plan.json --items terms.csv --budget 10 --out plan.json");
    assert_eq!(folder.json("book plan.json"), sent);
    folder.write("open.csv", "SKU,Quantity\nMug,many\n");
    assert_says(
        folder.refusal(&format!("{NEXT_WEEK} --open-orders open.csv --out plan.json")),
        "\"many\" is not a number",
    );
    assert_eq!(folder.json("book plan.json"), sent);
}

#[test]
fn a_number_is_given_once_though_an_item_moves_or_is_ordered_again_that_day() {
    let (folder, first) = shop_with_orders_sent();
    let send =
        |flags: &str| folder.json(&format!("reorder plan.json {flags} --send all --out plan.json"))["sent"].take();
    let again = send("--order Mug=100 --order Teapot=40");
    folder.write("moved.csv", "SKU,Supplier\nMug,Adobe\n");
    let moved = send("--items moved.csv --order Mug=100");
    assert_eq!([&again[0]["supplier"], &moved[0]["supplier"]], ["Clay", "Adobe"]);
    let later = [&again, &moved].map(|sent| sent[0]["number"].as_str().unwrap().to_owned());
    assert_eq!(std::collections::HashSet::<String>::from_iter([first, later].concat()).len(), 4);
    assert_eq!(column(&folder.json("book plan.json")["orders"], "value"), [1000.0, 1000.0, 400.0, 1000.0]);
}

#[test]
fn receiving_an_order_does_not_reopen_that_days_buying() {
    let folder = shop(&ITEMS.replace(",15,5,", ",0,12,"));
    let sent = folder.json(&format!("{FIRST_PLAN} --send all --out plan.json"))["sent"].take();
    let bought = |folder: &Folder| {
        serde_json::from_str::<Value>(&folder.read("plan.json")).unwrap()["checkpoints"][0]["to_buy"].take()
    };
    let before = bought(&folder);
    folder.json(&format!("book plan.json {} --receive --out plan.json", sent[0]["number"].as_str().unwrap()));
    assert_eq!(folder.json("reorder plan.json --out plan.json")["orders"], json!([]));
    assert_eq!(bought(&folder), before, "what was sent still counts among that day's purchases");
}

#[test]
fn a_transfer_from_a_short_warehouse_is_printed_as_it_is_sent_and_is_due_at_once() {
    let weeks = (0..30).map(|week| echelon_model::Date::new(2026, 5, 25).unwrap().plus(7 * week));
    let sales: String = weeks.map(|monday| format!("{monday},North,Rice,70\n{monday},South,Rice,70\n")).collect();
    let folder = shop(
        "SKU,Site,Supplier,On hand,Lead time\nRice,Depot,Acme,30,10\nRice,North,Depot,5,2\nRice,South,Depot,9,2\n",
    );
    folder.write("stores.csv", &format!("Date,Store,SKU,Units\n{sales}"));
    folder.json("reorder stores.csv --items shop.csv --purchase-orders drafts.csv");
    let sent = folder.json("reorder stores.csv --items shop.csv --send Depot --out plan.json")["sent"].take();
    // The 30 units bring both stores to 22.
    for (store, units) in [17.0, 13.0].into_iter().enumerate() {
        let order = &sent[store];
        assert_eq!((column(&order["lines"], "quantity"), order["due"].as_str()), (vec![units], Some("2026-12-22")));
        assert_says(folder.read("drafts.csv"), order["number"].as_str().unwrap());
    }
}
