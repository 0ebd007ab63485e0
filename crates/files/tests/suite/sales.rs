//! A buyer's files, and the scenario that they make.

use echelon_files::{
    DemandOptions, DemandTable, ItemColumn, ItemTable, Link, OpenOrderTable, SalesFiles, SalesOptions, open_scenario,
    scenario_to_workbook,
};
use echelon_model::{Assumed, Date, Scenario, When, validate};

const SALES: &str = "SKU,2026-01-05,2026-01-12,2026-01-19\nTea,4,,6\n0042,1,0,2\n";
const STORES: &str = "Date,Store,SKU,Qty\n2026-01-01,North,Tea,4\n2026-01-02,South,Tea,5\n2026-01-02,North,Jam,1\n";

fn with(sales: &str, [items, orders]: [&str; 2], change: impl Fn(&mut SalesOptions)) -> Result<Scenario, String> {
    let sales = DemandTable::read(sales.as_bytes(), &DemandOptions::default()).unwrap().history.unwrap();
    let items = (!items.is_empty())
        .then(|| ItemTable::read(items.as_bytes(), &sales, &[]))
        .transpose()
        .map_err(|error| error.to_string())?;
    let orders = (!orders.is_empty())
        .then(|| OpenOrderTable::read(orders.as_bytes(), &sales))
        .transpose()
        .map_err(|error| error.to_string())?;
    let mut options = SalesOptions::default();
    options.lead_time = Some(10.0);
    change(&mut options);
    let files = SalesFiles { sales: &sales, items: items.as_ref(), open_orders: orders.as_ref() };
    files.scenario(&options).map_err(|error| error.to_string()).inspect(|scenario| drop(validate(scenario).unwrap()))
}

fn of_items(sales: &str, items: &str) -> Scenario {
    with(sales, [items, ""], |_| {}).unwrap()
}

/// Each stock point as its source, its site, its product and its lead time.
fn ways(scenario: &Scenario) -> Vec<String> {
    let valid = validate(scenario).unwrap();
    let way = |(row, stock): (usize, &echelon_model::Stock)| {
        format!(
            "{}>{} {} {}",
            scenario.lanes[valid.stock()[row].supply.lane].from,
            stock.site,
            stock.product,
            valid.lead_days(row)
        )
    };
    scenario.stock.iter().enumerate().map(way).collect()
}

#[test]
fn sales_alone_make_a_supplier_a_warehouse_and_the_products() {
    let scenario = of_items(SALES, "");
    assert_eq!(ways(&scenario), ["Supplier>Warehouse Tea 10", "Supplier>Warehouse 0042 10"]);
    assert_eq!(
        (scenario.start, scenario.targets[0].min, scenario.stock[0].review_every),
        (Date::new(2026, 1, 26), 0.95, 7)
    );
    assert!(scenario.sales[0].history[1].is_nan() && scenario.has_placeholder_costs());
    assert_eq!(
        with(SALES, ["", ""], |options| options.lead_time = None).unwrap_err(),
        "No lead time is given for Tea and 0042."
    );
    for (months, start) in [("2025-11-01,2025-12-01", (2026, 1)), ("2026-01-31,2026-02-28", (2026, 3))] {
        assert_eq!(of_items(&format!("SKU,{months}\nTea,1,2\n"), "").start, Date::new(start.0, start.1, 1));
    }
}

#[test]
fn items_are_read_in_their_own_headings_and_units() {
    let items = "Stock list\nBrand;Product name;Vendor;Qty on hand;Cost price;Sales price;Lead time (weeks);Order every;MOQ;Case size;\
        Carrying cost;Ordering cost;Stockout cost;Service level;Min;Max;Colour\n\
        TEA;Green tea;Leaf & Co;1.200;7,30;12;3;2 weeks;50;12;20%;15;4;98;30;90;green\n42;Jam;;;3,65;;;;;;;;;;;;\n";
    let scenario = of_items(SALES, items);
    let (tea, jam, product) = (&scenario.stock[0], &scenario.stock[1], &scenario.products[0]);
    assert_eq!(ways(&scenario), ["Leaf & Co>Warehouse Tea 21", "Supplier>Warehouse 0042 10"]);
    assert_eq!((&*product.description, product.unit_cost, product.price), ("Green tea", 7.3, 12.0));
    assert_eq!((tea.opening, tea.review_every, tea.min_order, tea.pack_size), (Some(1200.0), 14, 50.0, Some(12.0)));
    assert_eq!((tea.holding_cost, tea.order_cost, scenario.demand[0].lost_cost), (0.004, 15.0, 4.0));
    assert_eq!((tea.current_reorder_point, tea.current_maximum, &tea.assumed[..]), (Some(30.0), Some(90.0), &[][..]));
    assert_eq!(scenario.targets.iter().map(|target| target.min).collect::<Vec<_>>(), [0.98, 0.95]);
    assert_eq!((jam.opening, jam.holding_cost), (None, 0.0025));
    assert_eq!(jam.assumed, [Assumed::LeadTime, Assumed::ReviewEvery, Assumed::HoldingRate]);
    assert!(scenario.notes.contains("not read: \"Colour\""), "{}", scenario.notes);
}

#[test]
fn a_column_can_be_chosen_or_ruled_out() {
    let sales = DemandTable::read(SALES.as_bytes(), &DemandOptions::default()).unwrap().history.unwrap();
    let chosen = [(ItemColumn::OnHand, Some("Free".into())), (ItemColumn::Price, None)];
    let table = ItemTable::read(b"SKU,Stock,Free,Price\nTea,9,7,1\n", &sales, &chosen).unwrap();
    assert_eq!(table.read_as, [(ItemColumn::Product, "SKU".into()), (ItemColumn::OnHand, "Free".into())]);
}

#[test]
fn lost_costs_for_all_stand_in_for_a_target() {
    let items = |last: &str| format!("SKU,Holding cost,Lost cost\nTea,1,9\n0042,1,{last}\n");
    assert_eq!([items("9"), items("")].map(|items| of_items(SALES, &items).targets.len()), [0, 1]);
}

#[test]
fn what_is_in_one_file_only_is_kept() {
    let scenario =
        with(SALES, ["SKU,On hand\nTea,5\nTea,2\nSoap,3\n", "SKU,Quantity,Arrives\nRope,4,2\n"], |_| {}).unwrap();
    let kept: Vec<_> = scenario
        .stock
        .iter()
        .map(|stock| (&*stock.product, stock.opening, stock.assumed.contains(&Assumed::Item)))
        .collect();
    assert_eq!(
        kept,
        [("Tea", Some(7.0), false), ("0042", None, true), ("Soap", Some(3.0), false), ("Rope", None, true)]
    );
}

#[test]
fn doubtful_values_get_a_stated_reading() {
    let orders = "Item code,Qty,Received qty,Required by,Status\nTea,10,4,30/01/2026,To receive\nTea,5,0,20/01/2026,Open\nTea,9,0,31/01/2026,Cancelled\n0042,3,,,\n";
    let scenario = with(SALES, ["SKU,On hand\nTea,-3\n0042,1.5\n", orders], |_| {}).unwrap();
    let date = |day| When::Date(Date::new(2026, 1, day).unwrap());
    assert_eq!(
        scenario.open_orders.iter().map(|order| (order.quantity, order.arrives)).collect::<Vec<_>>(),
        [(6.0, date(30)), (5.0, date(20)), (3.0, When::Day(5))]
    );
    assert_eq!(
        (scenario.stock[0].opening, scenario.stock[0].pack_size, scenario.stock[1].pack_size),
        (Some(0.0), None, Some(1.0))
    );
    for note in [
        "Negative stock counts as none: Tea",
        "in as many days as they are overdue: Tea",
        "cancelled were left out: 1",
        "half their lead time: 0042",
    ] {
        assert!(scenario.notes.contains(note), "{note}: {}", scenario.notes);
    }
}

#[test]
fn faults_name_their_place_and_cause() {
    let cases = [
        (
            ["SKU,On hand\nA,1\nB,2\n", ""],
            "No item is in the sales. The items are A and B, and the sales are of Tea and 0042.",
        ),
        (["Thing,On hand\nA,1\n", ""], "line 1: No column names the products of the sales"),
        (["SKU,On hand\nTea,lots\n", ""], "line 2, column \"On hand\": \"lots\" is not a number."),
        (["SKU,Lead time\nTea,-2\n", ""], "line 2, column \"Lead time\": -2 is negative."),
        (["SKU,Target\nTea,150%\n", ""], "line 2, column \"Target\": A target of 150% is over 100%."),
        (["SKU,On hand\n", ""], "line 1: There are no items"),
        (["", "SKU,Arrives\nTea,2026-02-01\n"], "line 1: No column has the quantities."),
        (["", "SKU,Quantity,Arrives\nTea,1,soon\n"], "line 2, column \"Arrives\": \"soon\" is not a date."),
    ];
    for (files, start) in cases {
        let refusal = with(SALES, files, |_| {}).unwrap_err();
        assert!(refusal.starts_with(start), "{refusal}");
    }
}

#[test]
fn stores_stand_behind_a_warehouse_unless_the_items_or_the_user_say_otherwise() {
    let through = of_items(STORES, "SKU,On hand,Lead time,Unit cost\nTea,50,20,4\n");
    assert_eq!(
        ways(&through),
        [
            "Warehouse>North Tea 2",
            "Warehouse>South Tea 2",
            "Warehouse>North Jam 2",
            "Supplier>Warehouse Tea 20",
            "Supplier>Warehouse Jam 10"
        ]
    );
    assert_eq!(
        through.stock.iter().map(|stock| stock.opening).collect::<Vec<_>>(),
        [None, None, None, Some(50.0), None]
    );
    let direct = ["Supplier>North Tea 10", "Supplier>South Tea 10", "Supplier>North Jam 10"];
    assert_eq!(ways(&with(STORES, ["", ""], |options| options.direct = true).unwrap()), direct);
    assert_eq!(ways(&of_items(STORES, "Store,SKU,On hand\nNorth,Tea,1\nSouth,Tea,2\n")), direct);
    let depot = of_items(
        STORES,
        "Site,SKU,Lead time,Supplier\nDC,Tea,30,Leaf\nNorth,Tea,1,\nSouth,Tea,3,DC\nNorth,Jam,4,Farm\n",
    );
    assert_eq!(ways(&depot), ["DC>North Tea 1", "DC>South Tea 3", "Farm>North Jam 4", "Leaf>DC Tea 30"]);
}

#[test]
fn customers_are_added_up() {
    let mut options = DemandOptions::default();
    options.by = Some(vec!["Customer".into(), "SKU".into()]);
    let sales = DemandTable::read(STORES.replace("Store", "Customer").as_bytes(), &options).unwrap().history.unwrap();
    let mut options = SalesOptions::default();
    options.lead_time = Some(1.0);
    let scenario = SalesFiles { sales: &sales, items: None, open_orders: None }.scenario(&options).unwrap();
    assert_eq!((scenario.sales.len(), &*scenario.sales[0].history), (2, &[4.0, 5.0][..]));
}

#[test]
fn the_scenario_comes_back_whole_from_json_a_link_and_a_workbook() {
    let files = [
        "SKU,On hand,Backorders,Reorder point,Description\nTea,5,2,3,Green\n",
        "SKU,Quantity,Arrives\nTea,4,2026-02-01\nTea,1,3\n",
    ];
    let mut scenario = with(SALES, files, |_| {}).unwrap();
    (scenario.sales[0].forecast, scenario.sales[0].errors) =
        ([1.25].into_iter().collect(), [-0.5, 1e-7].into_iter().collect());
    scenario.stock[0].follows_forecast = true;
    let forms = [
        scenario.to_json().into_bytes(),
        Link::new(scenario.clone()).to_fragment().into_bytes(),
        scenario_to_workbook(&scenario).unwrap(),
    ];
    for bytes in forms {
        assert!(echelon_files::is_scenario(&bytes));
        assert_eq!(open_scenario(&bytes).unwrap().scenario, scenario);
    }
}

#[test]
fn only_a_real_warehouse_supplies_the_stores() {
    let misspelt = with(STORES, ["Site,SKU,On hand\nNorth,Tea,0\nSouth Store,Tea,900\n", ""], |_| {}).unwrap_err();
    assert!(misspelt.contains("\"South Store\", and the sales have \"South\""), "{misspelt}");
    let items = "Site,SKU,On hand\nReturns,Tea,3\nSouth DC,Tea,500\nNorth,Tea,0\n";
    let to_stores = |direct: bool| {
        let ways = ways(&with(STORES, [items, ""], |options| options.direct = direct).unwrap());
        ways.iter().filter(|way| way.starts_with("South DC>")).count()
    };
    assert_eq!([to_stores(false), to_stores(true)], [2, 0]);
}

#[test]
fn units_and_repeated_rows_are_read_as_they_are_meant() {
    let items = "SKU,Supplier,On hand,Lead time (working days),Unit cost,Holding rate\nTea,X,100,10,365,1\nTea,Y,100,30,365,1\n42,X,1,5,365,25\n";
    let scenario = of_items(SALES, items);
    assert_eq!(ways(&scenario), ["X>Warehouse Tea 14", "X>Warehouse 0042 7"]);
    assert_eq!(
        (scenario.stock[0].opening, scenario.stock[0].holding_cost, scenario.stock[1].holding_cost),
        (Some(100.0), 0.01, 0.25)
    );
    assert!(
        of_items(SALES, "SKU,Unit cost,Holding cost\nTea,10,2.5\n")
            .notes
            .contains("many times the unit cost a year for Tea")
    );
}

#[test]
fn no_open_order_is_dropped_or_counted_without_a_word() {
    let orders = "SKU,Qty,Status\nTea,1,Draft\nTea,2,Received partially\nTea,,Open\nTeaa,4,Open\n";
    let scenario = with(SALES, ["SKU,On order\nTea,2\n42,8\n", orders], |_| {}).unwrap();
    let open: Vec<_> = scenario.open_orders.iter().map(|order| (&*order.product, order.quantity)).collect();
    assert_eq!(open, [("Tea", 2.0), ("Teaa", 4.0), ("0042", 8.0)]);
    for words in [
        "cancelled were left out: 1.",
        "without a quantity were left out: 1, from line 4.",
        "do not count as on order: Teaa.",
    ] {
        assert!(scenario.notes.contains(words), "{}", scenario.notes);
    }
}

#[test]
fn a_products_table_with_packs_in_words_and_discontinued_items_is_read() {
    let items = "ProductID,QuantityPerUnit,UnitsInStock,UnitsOnOrder,Discontinued\nTea,10 boxes x 20 bags,39,40,0\n0042,24 jars,5,0,TRUE\n";
    let scenario = of_items(SALES, items);
    assert_eq!((scenario.stock[0].opening, scenario.open_orders[0].quantity), (Some(39.0), 40.0));
    assert_eq!(
        scenario.adjustments,
        [echelon_model::Adjustment::new(echelon_model::AdjustmentKind::Discontinue, None).at(None, "0042")]
    );
}

#[test]
fn only_a_plain_yes_ends_an_item() {
    let ends =
        |text: &&str| !of_items(SALES, &format!("SKU,Stock,Discontinued\nTea,3,{text}\n")).adjustments.is_empty();
    let texts = ["Discontinued", "yes", "1.0", "Aktiv", "NÃO", "0.0", "Not discontinued", "00.00.0000", ""];
    assert_eq!(texts.into_iter().filter(ends).collect::<Vec<_>>(), texts[..3]);
}

#[test]
fn our_own_purchase_orders_are_read_back_as_open_ones() {
    let orders = "Supplier,Product,Description,Quantity,Unit cost,Value,Deliver to,Wanted by\nSupplier,Tea,,12,,,South,2026-01-20\n";
    let order = &with(STORES, ["", orders], |options| options.direct = true).unwrap().open_orders[0];
    assert_eq!((&*order.site, order.arrives), ("South", When::Date(Date::new(2026, 1, 20).unwrap())));
}

#[test]
fn a_tills_receipt_numbers_are_not_its_products() {
    let line = |row: usize| {
        format!("2015-{:06},2015-01-{:02},{},9.5\n", row / 2, 1 + row / 20, ["hawaiian", "veggie", "thai"][row % 3])
    };
    let scenario = of_items(&format!("id,date,name,price\n{}", (0..400).map(line).collect::<String>()), "");
    assert_eq!(scenario.products.len(), 3);
}

#[test]
fn the_columns_of_items_are_known_though_a_cell_is_bad() {
    let sales = DemandTable::read(SALES.as_bytes(), &DemandOptions::default()).unwrap().history.unwrap();
    let (bad, good) = ("SKU,On hand,Lead time\nTea,plenty,7\n", "SKU,On hand,Lead time\nTea,5,7\n");
    assert!(ItemTable::read(bad.as_bytes(), &sales, &[]).is_err());
    assert_eq!(
        ItemTable::columns(bad.as_bytes(), &sales, &[]),
        ItemTable::read(good.as_bytes(), &sales, &[]).unwrap().read_as
    );
}
