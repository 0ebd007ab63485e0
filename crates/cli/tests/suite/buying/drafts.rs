//! Today's drafts, before they are sent.

use super::*;

#[test]
fn the_headline_keeps_its_total_when_one_line_has_no_cost() {
    let folder = shop(&ITEMS.replace("6,20", "6,"));
    let text = folder.run(&format!("{FIRST_PLAN} --order Mug=10 --order Teapot=10 --order Filter=10 --order Tea=10")).1;
    assert_says(text, "Order 4 items from 2 suppliers, worth 210 without the 1 line that has no cost");
}

#[test]
fn a_typed_quantity_ends_with_its_item() {
    let folder = shop(ITEMS);
    folder.json(&format!("{FIRST_PLAN} --order Mug=77 --order Tea=33 --out plan.json"));
    folder.write("ended.csv", "SKU,Discontinued\nMug,yes\n");
    let quantities = column(&folder.json("reorder plan.json --items ended.csv")["items"], "quantity");
    assert_eq!([quantities[0], quantities[3]], [0.0, 33.0]);
}

#[test]
fn a_quantity_that_is_no_whole_pack_gets_a_hint() {
    let folder = shop("SKU,On hand,Lead time,Pack size\nMug,15,5,6\nTeapot,15,5,\nFilter,20,5,\nTea,15,5,\n");
    let (status, _, warnings) = folder.run(&format!("{FIRST_PLAN} --order Mug=2.5"));
    assert!(
        status == 0 && warnings.contains("2.5 of Mug may be refused.") && warnings.contains("Packs of 6: try 6."),
        "{warnings}"
    );
    assert_eq!(folder.json(&format!("{FIRST_PLAN} --order Mug=12"))["items"][0]["quantity"], 12.0);
}

#[test]
fn sending_one_suppliers_draft_leaves_the_other() {
    let folder = shop(ITEMS);
    let first = folder.json(&format!("{FIRST_PLAN} --send leaf --out plan.json"));
    let (wanted, next) = (column(&first["items"], "quantity"), folder.json("reorder plan.json"));
    assert!(wanted[0] > 0.0 && wanted[2] > 0.0, "{wanted:?}");
    assert_eq!(column(&next["items"], "quantity"), [wanted[0], wanted[1], 0.0, 0.0]);
    assert_eq!(column(&next["items"], "on_order"), [0.0, 0.0, wanted[2], wanted[3]]);
    assert_says(folder.refusal("reorder plan.json --send Leaf --out plan.json"), "The drafts are for Clay.");
}
