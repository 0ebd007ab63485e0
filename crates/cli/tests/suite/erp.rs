//! Each system's own rule, applied to the file that is written for it, orders when Echelon does.

use crate::support::Folder;
use std::collections::HashMap;

const LEVELS: u32 = 70;

/// Five kinds of item, each with every stock on hand. A lead time of one day leaves no sale to be lost before it.
fn folder() -> Folder {
    let folder = Folder(tempfile::TempDir::new().unwrap());
    let weeks: Vec<String> =
        (0..40).map(|week| echelon_model::Date::new(2026, 1, 5).unwrap().plus(7 * week).to_string()).collect();
    let mut files = [
        format!("SKU,{}\n", weeks.join(",")),
        "SKU,On hand,Lead time,Unit cost,Order cost,Minimum order,Pack size\n".into(),
    ];
    for (kind, size, terms) in [
        ("plain", 1.0, "0,0,"),
        ("batch", 1.0, "5,0,"),
        ("pack", 1.0, "0,0,6"),
        ("least", 1.0, "0,25,"),
        ("bulk", 0.35, "0,0,"),
    ] {
        let sales: Vec<String> = (0..40).map(|week| (size * f64::from(20 + week * 7 % 11)).to_string()).collect();
        for units in 0..LEVELS {
            files[0] += &format!("{kind}-{units},{}\n", sales.join(","));
            files[1] += &format!("{kind}-{units},{},1,2,{terms}\n", size * f64::from(units));
        }
    }
    folder.write("sales.csv", &files[0]);
    folder.write("items.csv", &files[1]);
    folder
}

/// From the figures of a rule and a position to the order.
type Trigger = fn(&dyn Fn(&str) -> f64, f64) -> f64;

fn rounded(units: f64, multiple: f64) -> f64 {
    if multiple > 0.0 { (units / multiple - 1e-9).ceil() * multiple } else { units }
}

/// Gives the kinds of item whose quantities differ from Echelon's, having checked that those are flagged.
fn differing(system: &str, name: &str, trigger: Trigger) -> Vec<String> {
    let folder = folder();
    let (status, out, notes) =
        folder.run(&format!("reorder sales.csv --items items.csv --erp {system} --rules rules.csv --json"));
    assert_eq!(status, 0, "{notes}");
    let (plan, text): (serde_json::Value, _) =
        (serde_json::from_str(&out).unwrap(), std::fs::read_to_string(folder.0.path().join("rules.csv")).unwrap());
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let rules: Vec<HashMap<&str, &str>> =
        rows[1..].iter().map(|row| rows[0].iter().copied().zip(row.iter().copied()).collect()).collect();
    let (mut kinds, mut ordering) = (Vec::new(), 0);
    for item in plan["items"].as_array().unwrap() {
        let (product, ours) = (item["product"].as_str().unwrap(), item["quantity"].as_f64().unwrap());
        let rule = rules.iter().find(|rule| rule[name] == product).unwrap();
        let theirs = trigger(&|heading| rule[heading].parse().unwrap(), item["on_hand"].as_f64().unwrap());
        assert_eq!(theirs > 0.0, ours > 0.0, "{item} {rule:?}");
        ordering += u32::from(ours > 0.0);
        kinds.extend(((theirs - ours).abs() > 0.01).then(|| product.split('-').next().unwrap().to_owned()));
    }
    assert!((LEVELS..4 * LEVELS).contains(&ordering));
    kinds.dedup();
    assert_eq!(
        notes.contains("had to be converted") && notes.contains("Simulated in that form"),
        !kinds.is_empty(),
        "{notes}"
    );
    kinds
}

#[test]
fn odoo_orders_strictly_below_its_minimum() {
    let trigger: Trigger = |rule, position| {
        if position < rule("product_min_qty") {
            rounded(rule("product_max_qty") - position, rule("qty_multiple"))
        } else {
            0.0
        }
    };
    assert_eq!(differing("odoo", "product_id", trigger), ["least"]);
}

#[test]
fn erpnext_orders_the_larger_of_its_quantity_and_the_deficit() {
    let trigger: Trigger = |rule, position| {
        let deficit = rule("reorder_levels.warehouse_reorder_level") - position;
        if deficit >= 0.0 { deficit.max(rule("reorder_levels.warehouse_reorder_qty")) } else { 0.0 }
    };
    assert_eq!(differing("erpnext", "ID", trigger), ["plain", "batch", "pack", "bulk"]);
}

#[test]
fn business_central_orders_at_its_point_or_below() {
    let trigger: Trigger = |rule, position| {
        let units = (rule("Maximum Inventory") - position).max(rule("Minimum Order Quantity"));
        if position <= rule("Reorder Point") { rounded(units, rule("Order Multiple")) } else { 0.0 }
    };
    assert!(differing("business-central", "Item No.", trigger).is_empty());
}

#[test]
fn sap_orders_strictly_below_its_point() {
    let trigger: Trigger = |rule, position| {
        if position < rule("MINBE") {
            rounded((rule("MABST") - position).max(rule("BSTMI")), rule("BSTRF"))
        } else {
            0.0
        }
    };
    assert!(differing("sap", "MATNR", trigger).is_empty());
}

#[test]
fn netsuite_orders_at_its_point_or_below() {
    let trigger: Trigger =
        |rule, position| if position <= rule("Reorder Point") { rule("Preferred Stock Level") - position } else { 0.0 };
    assert_eq!(differing("netsuite", "Name", trigger), ["pack", "least", "bulk"]);
}

#[test]
fn odoo_18_rounds_down_and_19_has_no_packs() {
    let rounding_down: Trigger = |rule, position| {
        let (lack, pack) = (rule("product_max_qty") - position, rule("qty_multiple"));
        let units = if pack > 0.0 { (lack / pack + 1e-9).floor() * pack } else { lack };
        if position < rule("product_min_qty") { units } else { 0.0 }
    };
    assert_eq!(differing("odoo --erp-version 18", "product_id", rounding_down), ["least"]);
    let exact: Trigger =
        |rule, position| if position < rule("product_min_qty") { rule("product_max_qty") - position } else { 0.0 };
    assert_eq!(differing("odoo --erp-version 19", "product_id", exact), ["pack", "least", "bulk"]);
}

#[test]
fn odoo_gets_its_own_location_its_own_ids_and_orders_in_pieces() {
    let folder = Folder::with_files_of("tests/exports/odoo-19");
    folder.write("existing.csv", "id,product_id,location_id\n__export__.rule_7,[A100] Old name,MAIN/Stock\n");
    let plan =
        "reorder sales-analysis.csv products.csv --lead-time 7 --erp odoo --rules rules.csv --erp-orders orders.csv";
    let written = |flags: &str| {
        let (status, _, notes) = folder.run(&format!("{plan} {flags}"));
        assert_eq!(status, 0, "{notes}");
        (folder.read("rules.csv"), folder.read("orders.csv"), notes)
    };
    let (rules, orders, notes) = written("--erp-version 18");
    assert!(rules.lines().skip(1).all(|rule| rule.contains(",WH/Stock,")) && notes.contains("the whole import fails"));
    let lines: Vec<Vec<&str>> = orders.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!((lines[0][4], lines[1][1], &lines[2][..2]), ("order_line/product_uom", "Acme Supply", &["", ""][..]));
    assert!(lines[1..].iter().all(|line| line[4] == "Units"));

    let (rules, orders, _) = written("--erp-version 19 --existing-rules existing.csv");
    assert!(rules.contains("\n__export__.rule_7,[A100] Plain widget,MAIN/Stock,"), "{rules}");
    assert!(!rules.contains("qty_multiple") && orders.contains("order_line/product_uom_id"));
    // A rule at another location is another rule.
    assert!(
        !written("--erp-version 19 --existing-rules existing.csv --erp-location WH/Shelf").0.contains("__export__")
    );
    assert!(folder.refusal(&format!("{plan} --erp-version 12")).contains("17, 18 and 19"));
}

#[test]
fn a_discontinued_item_orders_under_no_system_and_keeps_its_code() {
    let folder = Folder::with_files_of("tests/exports");
    folder.write("sales.csv", &folder.read("steady.csv").replace("BOLT", "-12A"));
    folder.write("items.csv", "SKU,On hand,Lead time,Minimum order,Pack size,Discontinued\n-12A,0,7,50,12,yes\n");
    let rules = [
        ("odoo --erp-version 17", ",-12A,WH/Stock,0,0,0,manual"),
        ("odoo --erp-version 18", ",-12A,WH/Stock,0,0,0,manual"),
        ("odoo --erp-version 19", ",-12A,WH/Stock,0,0,manual"),
        ("erpnext", "\n-12A,Warehouse,0,0,"),
        ("business-central", "\n-12A,Warehouse,,0,0,0,0,0,"),
        ("sap", "\n-12A,Warehouse,ND,0,HB,0,0,0,0,"),
        ("netsuite", "\n-12A,Warehouse,0,0,"),
    ];
    for (system, rule) in rules {
        assert_eq!(folder.run(&format!("reorder sales.csv --items items.csv --erp {system} --rules rules.csv")).0, 0);
        assert!(folder.read("rules.csv").contains(rule), "{}", folder.read("rules.csv"));
    }
}
