//! Newer files on an earlier scenario, and the exports of well-known systems.

use echelon_files::{
    DemandOptions, DemandSource, ItemColumn, OpenOrderTable, Remembered, SalesFiles, SalesOptions, open_scenario,
    scenario_to_workbook,
};
use echelon_model::{Adjustment, AdjustmentKind, Edit, Scenario, Term, validate};

const WEEKS: &str =
    "Date,SKU,Qty\n2026-01-05,Tea,4\n2026-01-12,Tea,5\n2026-01-19,Tea,6\n2026-01-26,Tea,7\n2026-01-12,0042,2\n";

fn read(
    earlier: Option<&Scenario>,
    [sales, items, orders]: [&str; 3],
    asked: &DemandOptions,
    chosen: &[(ItemColumn, Option<String>)],
) -> Result<Scenario, String> {
    let (remembered, source) =
        (earlier.map(Remembered::of).unwrap_or_default(), DemandSource::read(sales.as_bytes(), None).unwrap());
    let mut sales = remembered.table(&source, asked).unwrap().history?;
    if let Some(earlier) = earlier {
        sales = sales.continuing(earlier).map_err(|error| error.to_string())?;
    }
    let items = (!items.is_empty()).then(|| remembered.items(items.as_bytes(), &sales, chosen).unwrap());
    let orders = (!orders.is_empty()).then(|| OpenOrderTable::read(orders.as_bytes(), &sales).unwrap());
    let (files, mut options) =
        (SalesFiles { sales: &sales, items: items.as_ref(), open_orders: orders.as_ref() }, SalesOptions::default());
    options.lead_time = earlier.is_none().then_some(10.0);
    let scenario = earlier.map_or_else(|| files.scenario(&options), |earlier| files.update(earlier, &options));
    scenario.map_err(|error| error.to_string()).inspect(|scenario| drop(validate(scenario).unwrap()))
}

fn first(files: [&str; 3]) -> Scenario {
    read(None, files, &DemandOptions::default(), &[]).unwrap()
}

fn next(earlier: &Scenario, files: [&str; 3]) -> Result<Scenario, String> {
    read(Some(earlier), files, &DemandOptions::default(), &[])
}

fn histories(scenario: &Scenario) -> Vec<String> {
    scenario.sales.iter().map(|sales| format!("{} {:?}", sales.product, &sales.history[..])).collect()
}

#[test]
fn a_period_counts_once_however_the_files_overlap() {
    let earlier = first([WEEKS, "", ""]);
    let wanted = ["Tea [4.0, 5.0, 6.0, 7.0, 8.0]", "0042 [0.0, 2.0, 0.0, 0.0, 0.0]"];
    let whole = format!("{WEEKS}2026-02-02,Tea,8\n");
    let by_day =
        "Date,SKU,Qty\n2026-01-30,Tea,99\n2026-02-02,tea,3\n2026-02-03,Tea,1\n2026-02-07,Tea,4\n2026-02-09,Tea,50\n";
    let day_first = "Date,SKU,Qty\n02/02/2026,Tea,3\n03/02/2026,Tea,1\n07/02/2026,Tea,4\n";
    let month_first = "Date,SKU,Qty\n02/02/2026,Tea,3\n02/03/2026,Tea,1\n02/07/2026,Tea,4\n";
    for sales in [
        &*whole,
        "Date,SKU,Qty\n2026-02-02,Tea,8\n",
        "SKU,2026-01-26,2026-02-02\nTea,7,8\n42,0,0\n",
        by_day,
        day_first,
        month_first,
    ] {
        let updated = next(&earlier, [sales, "", ""]).unwrap();
        assert_eq!(
            (histories(&updated), updated.start),
            (wanted.map(String::from).into(), "2026-02-09".parse().ok()),
            "{sales}"
        );
        assert_eq!(histories(&next(&updated, [sales, "", ""]).unwrap()), wanted);
    }
    let gap = next(&earlier, ["Date,SKU,Qty\n2026-02-09,Tea,8\n2026-02-16,Tea,9\n", "", ""]).unwrap();
    assert!(histories(&gap)[0].ends_with("7.0, NaN, 8.0, 9.0]") && gap.notes.contains("Is one missing?"));
}

#[test]
fn sales_that_cannot_follow_on_are_refused() {
    let earlier = first([WEEKS, "", ""]);
    for (sales, cause) in [
        ("Date,SKU,Qty\n2026-02-04,Tea,8\n2026-02-11,Tea,8\n2026-02-18,Tea,8\n", "another weekday"),
        ("SKU,2026-02,2026-03\nTea,8,9\n", "are by month"),
        ("Date,SKU,Qty\n2026-02-02,Rope,8\n", "Start a new scenario"),
        ("Date,SKU,Qty\n2026-02-02,Tea,8\n2026-02-03,Tea,8\n", "have none"),
    ] {
        let refusal = next(&earlier, [sales, "", ""]).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn columns_are_remembered_and_what_the_buyer_set_stays() {
    let mut asked = DemandOptions::default();
    asked.quantity = Some("Net".into());
    let sales = "Date,SKU,Qty,Net\n2026-01-19,Tea,9,6\n2026-01-26,Tea,9,7\n2026-01-26,Jam,9,1\n";
    let items = "SKU,Stock,Left,Lead time,Unit cost\nTea,99,20,10,2\nJam,99,3,10,1\n";
    let mut earlier = read(None, [sales, items, ""], &asked, &[(ItemColumn::OnHand, Some("Left".into()))]).unwrap();
    let order = Adjustment::new(AdjustmentKind::Order, Some(500.0)).at(Some("Warehouse"), "Tea");
    earlier.apply(&Edit::Adjust(vec![Adjustment::new(AdjustmentKind::Lift, Some(0.2)), order])).unwrap();
    earlier.apply(&Edit::SetTerm { rows: vec![0], term: Term::LeadTime, value: 21.into() }).unwrap();
    let earlier = open_scenario(&scenario_to_workbook(&earlier).unwrap()).unwrap().scenario;

    let items = "SKU,Stock,Left,Lead time,Unit cost\nTea,99,12,10,4\nJam,99,2,14,1\nSoap,99,5,3,1\n";
    let updated = next(&earlier, ["Date,SKU,Qty,Net\n2026-02-02,Tea,9,8\n2026-02-02,Soap,9,2\n", items, ""]).unwrap();
    assert_eq!(histories(&updated), ["Tea [6.0, 7.0, 8.0]", "Jam [0.0, 1.0, 0.0]", "Soap [NaN, NaN, 2.0]"]);
    let valid = validate(&updated).unwrap();
    assert_eq!(
        [0, 1, 2].map(|row| (updated.stock[row].opening, valid.lead_days(row))),
        [(Some(12.0), 21), (Some(2.0), 14), (Some(5.0), 3)]
    );
    assert!((updated.stock[0].holding_cost / earlier.stock[0].holding_cost - 2.0).abs() < 1e-3);
    assert!(updated.adjustments.len() == 2 && !updated.adjustments[1].is_due(updated.date_of(0)));
    for change in
        ["New items: Soap.", "\"Lead time\" is new for Jam.", "stays as you set it, though the file differs, for Tea."]
    {
        assert!(updated.notes.contains(change), "{}", updated.notes);
    }
}

#[test]
fn without_a_stock_file_the_stock_is_worked_out_and_doubted() {
    let orders = "SKU,Quantity,Arrives\nTea,10,2026-02-04\nTea,30,2026-02-20\n";
    let earlier = first([WEEKS, "SKU,On hand\nTea,20\n", orders]);
    let updated = next(&earlier, ["Date,SKU,Qty\n2026-02-02,Tea,8\n", "", ""]).unwrap();
    assert_eq!((updated.stock[0].opening, &updated.open_orders[..]), (Some(22.0), &earlier.open_orders[1..]));
    let doubts: Vec<&str> = updated.notes.lines().filter_map(|line| line.strip_prefix("In doubt: ")).collect();
    let wanted = ["Nothing says what arrived", "No open orders were given", "No stock was given"];
    assert!(
        doubts.len() == 3 && doubts.iter().zip(wanted).all(|(doubt, start)| doubt.starts_with(start)),
        "{doubts:?}"
    );
}

#[test]
fn stores_behind_a_renamed_warehouse_stay_there() {
    let mut earlier =
        first(["Date,Store,SKU,Qty\n2026-01-01,North,Tea,4\n2026-01-02,South,Tea,5\n", "SKU,On hand\nTea,50\n", ""]);
    let row = earlier.sites.iter().position(|site| site.id == "Warehouse").unwrap();
    earlier
        .apply(&Edit::Set {
            place: echelon_model::Place::cell(echelon_model::Table::Sites, row, "id"),
            value: "Depot".into(),
        })
        .unwrap();
    let updated = next(
        &earlier,
        ["Date,Store,SKU,Qty\n2026-01-03,North,Jam,1\n2026-01-04,North,Tea,2\n", "SKU,On hand\nTea,40\nJam,9\n", ""],
    )
    .unwrap();
    assert_eq!(updated.sites, earlier.sites);
    let stock: Vec<_> =
        updated.stock.iter().filter_map(|stock| Some((&*stock.site, &*stock.product, stock.opening?))).collect();
    assert_eq!(stock, [("Depot", "Tea", 40.0), ("Depot", "Jam", 9.0)]);
    assert!(next(&earlier, ["Date,SKU,Qty\n2026-01-03,Tea,1\n", "", ""]).unwrap_err().contains("these name none"));
    // A store that is not in the file has not sold nothing.
    assert_eq!(histories(&updated)[1], "Tea [0.0, 5.0, NaN, NaN]");
}

/// Each says that 20 of Tea are on hand, 3 are owed, and 10 more arrive.
#[test]
fn the_exports_of_known_systems_are_read_as_they_come() {
    let exports = [
        (
            "Odoo",
            "Product,Location,Quantity,Reserved Quantity\n[Tea] Green tea,WH/Stock,15,3\n[Tea] Green tea,WH/Shelf 2,5,0\n[Tea] Green tea,Partners/Customers,900,0\n",
            "Order Reference,Status,Expected Arrival,Order Lines/Product,Order Lines/Quantity,Order Lines/Received Qty\nP1,Purchase Order,2026-02-06 10:00:00,[0042] Jam,5,5\n,,,[Tea] Green tea,14,4\nP2,RFQ,2026-02-20 10:00:00,[0042] Jam,5,0\n,,,[Tea] Green tea,99,0\n",
        ),
        (
            "ERPNext",
            "Item Code,Item Name,Item Group,Warehouse,UOM,Actual Qty,Ordered Qty,Reserved Qty,Projected Qty,Reorder Level,Reorder Qty\nTea,Green tea,Drinks,Stores - X,Nos,20,10,3,27,0,0\n",
            "Date,Required By,Purchase Order,Status,Supplier,Item Code,Qty,Received Qty,Pending Qty,Warehouse\n2026-01-20,2026-02-06,PO-1,To Receive and Bill,Leaf,Tea,14,4,10,Stores - X\n",
        ),
        (
            "Business Central",
            "No.,Inventory,Qty. on Purch. Order,Qty. on Sales Order,Vendor No.,Unit Cost\nTea,20,10,3,10000,2\n",
            "Document No.,Type,No.,Location Code,Quantity,Outstanding Quantity,Outstanding Qty. (Base),Expected Receipt Date\n1,Item,Tea,BLUE,7,5,10,2026-02-06\n1,G/L Account,8110,,1,1,1,2026-02-06\n",
        ),
        (
            "SAP",
            "MATNR;WERKS;LGORT;LABST;Backorders\nTea;1000;0001;15,000;3\nTea;1000;0002;5,000;0\n000000000000000042;1000;0001;1,000;0\n",
            "EBELN;MATNR;WERKS;EINDT;MENGE;WEMNG\n4500000001;Tea;1000;20260206;14,000;4,000\n",
        ),
        (
            "NetSuite",
            "Internal ID,Name,Inventory Location,Location On Hand,Location Committed,Preferred Stock Level\n42,Tea,Main,20,3,\n",
            "Item,Quantity,Quantity Fulfilled/Received,Expected Receipt Date\nTea,14,4,2026-02-06\n",
        ),
        (
            "Shopify",
            "Handle,Title,SKU,Location,Incoming (not editable),Unavailable (not editable),Committed (not editable),Available (not editable),On hand (current),On hand (new)\ntea,Green tea,Tea,Shop,10,0,3,17,20,\ntea,Green tea,Tea,Van,not stocked,not stocked,not stocked,not stocked,not stocked,\n",
            "",
        ),
    ];
    for (system, items, orders) in exports {
        let scenario = first([WEEKS, items, orders]);
        let open: Vec<_> = scenario
            .open_orders
            .iter()
            .map(|order| (&*order.product, order.quantity, scenario.day_of(order.arrives)))
            .collect();
        assert_eq!(
            (scenario.products.len(), scenario.stock[0].opening, scenario.demand[0].backorders, open),
            (2, Some(20.0), 3.0, vec![("Tea", 10.0, Some(5))]),
            "{}",
            scenario.notes
        );
        assert_eq!(
            scenario.notes.matches(&format!("an export of {system}")).count(),
            1 + usize::from(!orders.is_empty()),
            "{}",
            scenario.notes
        );
    }
    let shopify = "Name,Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku\n#1001,2026-01-05 10:00:00 -0500,2,Green tea,4.50,Tea\n#1002,2026-01-06 23:00:00 -0500,3,Green tea,4.50,Tea\n";
    assert_eq!(histories(&first([shopify, "", ""])), ["Tea [2.0, 3.0]"]);
    let odoo = first([
        "Date,Product,Qty\n2026-01-05,[T1] Tea,2\n2026-01-06,[T1] Tea,3\n",
        "Internal Reference,Name,Cost,Sales Price,Quantity On Hand\nT1,Tea,2,5,20\n",
        "",
    ]);
    assert_eq!((odoo.stock.len(), odoo.stock[0].opening, odoo.products[0].price), (1, Some(20.0), 5.0));
}

#[test]
fn an_item_that_a_newer_file_calls_discontinued_ends_once() {
    let (earlier, ended) = (first([WEEKS, "SKU,Stock\nTea,3\n", ""]), "SKU,Stock,Discontinued\nTea,3,yes\n0042,1,no\n");
    let once = next(&earlier, [WEEKS, ended, ""]).unwrap();
    assert_eq!(once.adjustments, [Adjustment::new(AdjustmentKind::Discontinue, None).at(None, "Tea")]);
    assert_eq!(next(&once, [WEEKS, ended, ""]).unwrap().adjustments.len(), 1);
}

#[test]
fn a_cost_that_differs_by_store_is_doubted_and_the_same_file_changes_nothing() {
    let sales = "Date,Store,SKU,Qty\n2026-01-01,North,Tea,4\n2026-01-02,South,Tea,5\n";
    let items = "Store,SKU,On hand,Unit cost,Price,Shelf life\nNorth,Tea,9,1.53,3,40\nSouth,Tea,9,1.45,2,30\n";
    let earlier = first([sales, items, ""]);
    assert!(earlier.notes.contains("In doubt: The unit cost differs from site to site for Tea"), "{}", earlier.notes);
    let updated = next(&earlier, [&sales.replace("01-0", "01-1"), items, ""]).unwrap();
    assert_eq!((&updated.products, updated.products[0].unit_cost), (&earlier.products, 1.53));
    assert!(!updated.notes.contains("is new for"), "{}", updated.notes);
}

#[test]
fn weeks_that_are_dated_by_their_end_follow_on() {
    for sales in [
        "Week ending,SKU,Qty\n2026-01-17,Tea,4\n2026-01-24,Tea,5\n2026-01-31,Tea,6\n",
        "SKU,W/E 2026-01-17,W/E 2026-01-24,W/E 2026-01-31\nTea,4,5,6\n",
    ] {
        let earlier = first([sales, "", ""]);
        assert_eq!(earlier.date_of(0), "2026-01-31".parse().ok(), "{sales}");
        let updated = next(&earlier, ["Week ending,SKU,Qty\n2026-02-07,Tea,7\n", "", ""]).unwrap();
        assert_eq!(
            (&histories(&updated)[0][..], updated.date_of(0)),
            ("Tea [4.0, 5.0, 6.0, 7.0]", "2026-02-07".parse().ok())
        );
    }
    let numbered = first(["Week ending,SKU,Qty\n2026-W04,Tea,4\n2026-W05,Tea,5\n", "", ""]);
    assert_eq!(numbered.date_of(0), "2026-02-01".parse().ok());
}
