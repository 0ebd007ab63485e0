//! What a shop's records say of stock-outs and of deliveries.

use echelon_files::{
    DemandHistory, DemandOptions, DemandTable, ItemTable, OpenOrderTable, ReceiptTable, SalesFiles, SalesOptions,
    open_scenario, scenario_to_workbook,
};
use echelon_model::{Checkpoint, Date, Scenario, validate};

fn day(of_january: i64) -> Date {
    Date::new(2026, 1, 1).unwrap().plus(of_january - 1)
}

/// Tea's sales, from so many days after the start of January on, at steps of so many days.
fn tea(first: i64, step: i64, units: &[u32]) -> String {
    let rows = units.iter().zip(0..).map(|(units, nth)| format!("{},Tea,{units}\n", day(first + step * nth)));
    format!("Date,SKU,Qty\n{}", rows.collect::<String>())
}

fn history(text: &str, options: &DemandOptions) -> DemandHistory {
    DemandTable::read(text.as_bytes(), options).unwrap().history.unwrap()
}

/// `orders` are rows of a number, a quantity and a day of January.
fn read(earlier: Option<&Scenario>, sales: &str, on_hand: u32, orders: &[(&str, u32, i64)]) -> Scenario {
    let sales = history(sales, &DemandOptions::default());
    let sales = earlier.map_or(sales.clone(), |earlier| sales.continuing(earlier).unwrap());
    let items = format!("SKU,Supplier,On hand,Lead time\nTea,Leaf,{on_hand},10\n");
    let items = ItemTable::read(items.as_bytes(), &sales, &[]).unwrap();
    let rows: String =
        orders.iter().map(|(number, units, due)| format!("{number},Tea,{units},{}\n", day(*due))).collect();
    let orders = OpenOrderTable::read(format!("Order,SKU,Quantity,Arrives\n{rows}").as_bytes(), &sales).unwrap();
    let (files, options) =
        (SalesFiles { sales: &sales, items: Some(&items), open_orders: Some(&orders) }, SalesOptions::default());
    let scenario = earlier.map_or_else(|| files.scenario(&options), |earlier| files.update(earlier, &options)).unwrap();
    validate(&scenario).unwrap();
    scenario
}

/// Four weeks of ten a day, up to 28 January.
fn first(on_hand: u32, orders: &[(&str, u32, i64)]) -> Scenario {
    read(None, &tea(1, 1, &[10; 28]), on_hand, orders)
}

/// The last periods, with an x for each that sold out.
fn stock_outs(scenario: &Scenario, periods: usize) -> String {
    scenario.sales[0].days_out.last_periods(periods).map(|days| if days == 0.0 { '.' } else { 'x' }).collect()
}

fn received(scenario: &Scenario) -> Vec<Date> {
    scenario.receipts.iter().map(|receipt| receipt.received).collect()
}

#[test]
fn counts_and_sales_tell_when_the_shelf_was_empty() {
    let emptied = tea(29, 1, &[10, 10, 10, 5, 0, 0, 0]);
    assert_eq!(stock_outs(&read(Some(&first(35, &[])), &emptied, 0, &[]), 7), "...xxxx");
    // Four units were stolen.
    assert_eq!(stock_outs(&read(Some(&first(39, &[])), &emptied, 0, &[]), 7), "...xxxx");
    assert_eq!(stock_outs(&read(Some(&first(39, &[])), &emptied, 4, &[]), 7), ".......");
}

#[test]
fn a_delivery_came_when_the_sales_resumed() {
    let next = read(Some(&first(15, &[("A", 70, 29)])), &tea(29, 1, &[10, 5, 0, 0, 0, 10, 10]), 50, &[]);
    assert_eq!((stock_outs(&next, 7), received(&next)), (".xxxx..".into(), vec![day(34)]));
    assert!(next.receipts[0].estimated && next.receipts[0].promised == Some(day(29)));
    // This one came before it was due, or the sales could not have been made.
    let next = read(Some(&first(15, &[("A", 70, 34)])), &tea(29, 1, &[10; 7]), 15, &[]);
    assert_eq!((stock_outs(&next, 7), received(&next)), (".......".into(), vec![day(30)]));
}

#[test]
fn a_week_with_a_delivery_in_its_middle_may_have_sold_out_before_it() {
    let after = |on_hand: u32| {
        let earlier = read(None, &tea(1, 7, &[70; 4]), on_hand, &[("A", 100, 33)]);
        read(Some(&earlier), &tea(22, 7, &[70, 40]), on_hand + 60, &[]).sales[0].days_out.to_vec()
    };
    // 30 sold in the three days after it, so the first 10 lasted one of the four before.
    assert_eq!([10, 45].map(after), [vec![3.0], Vec::new()]);
}

#[test]
fn an_order_that_is_overdue_or_given_a_new_date_is_no_receipt_until_it_comes() {
    let (earlier, week) = (first(200, &[("", 70, 30)]), [10; 7]);
    let overdue = read(Some(&earlier), &tea(29, 1, &week), 130, &[("", 70, 30)]);
    assert_eq!(received(&overdue), []);
    assert_eq!(received(&read(Some(&overdue), &tea(36, 1, &week), 130, &[])), [day(37)]);
    let redated = read(Some(&earlier), &tea(29, 1, &week), 130, &[("", 70, 40)]);
    assert_eq!((received(&redated), redated.open_orders[0].ordered), (Vec::new(), Some(day(20))));
}

#[test]
fn a_count_that_cannot_be_squared_is_left_out_with_a_note() {
    let next = read(Some(&first(500, &[])), &tea(29, 1, &[10; 7]), 0, &[]);
    assert_eq!((stock_outs(&next, 7), next.stock[0].opening), (".......".into(), Some(0.0)));
    assert!(next.notes.contains("does not agree with the last count, the sales and the orders for Tea"));
}

#[test]
fn stock_outs_outlast_a_newer_file_of_the_same_days_and_a_workbook() {
    let sold = [&[10; 28][..], &[10, 10, 5, 0, 0, 0, 0]].concat();
    let emptied = read(Some(&first(25, &[("A", 70, 36)])), &tea(1, 1, &sold), 0, &[("A", 70, 36)]);
    let mut next = read(Some(&emptied), &tea(1, 1, &[&sold[..], &[9; 7]].concat()), 7, &[]);
    assert_eq!((stock_outs(&next, 14), received(&next)), ("..xxxxx.......".into(), vec![day(36)]));
    next.checkpoints.push(Checkpoint::new(day(35)));
    assert_eq!(open_scenario(&scenario_to_workbook(&next).unwrap()).unwrap().scenario, next);
}

fn marked(history: &DemandHistory) -> Vec<(usize, f64, Option<f64>)> {
    history.series[0].stock_outs.iter().map(|out| (out.period, out.sold, out.days)).collect()
}

#[test]
fn a_column_of_days_out_of_stock_is_read() {
    let text = "Month,Item,Quantity issued,Days out of stock\n2025-01,Gauze,300,0\n2025-02,Gauze,306,\n2025-03,Gauze,100,20\n2025-04,Gauze,0,31\n";
    assert_eq!(marked(&history(text, &DemandOptions::default())), [(2, 100.0, Some(20.0)), (3, 0.0, Some(30.0))]);
}

#[test]
fn a_table_of_closing_stock_marks_what_sold_out_and_leaves_out_what_cannot_be() {
    let with = |step: i64, levels: &[u32]| {
        let mut sales = history(&tea(1, 7, &[70, 70, 40, 70, 70]), &DemandOptions::default());
        sales.mark_stock_outs(tea(1, step, levels).replace("Qty", "Stock").as_bytes()).unwrap();
        sales
    };
    let weekly = with(7, &[110, 40, 0, 900, 0]);
    assert_eq!(marked(&weekly), [(2, 40.0, None)]);
    assert!(weekly.notes.last().unwrap().ends_with("contradict the sales were left out: 1."));
    let daily = [&[50; 17][..], &[0; 4], &[50; 14]].concat();
    assert_eq!(marked(&with(1, &daily)), [(2, 40.0, Some(3.5))]);
}

#[test]
fn a_run_of_zeros_in_a_steady_seller_is_asked_about() {
    let sold = |usual: [u32; 2]| tea(1, 7, &[usual.repeat(8), vec![0; 4], usual.repeat(4)].concat());
    let asked = history(&sold([40, 45]), &DemandOptions::default());
    let [doubt] = &asked.doubts[..] else { panic!("{:?}", asked.doubts) };
    assert!(doubt.question.contains("Tea for 4 weeks from 2026-04-23") && marked(&asked).is_empty());
    let [demand, out] = [0, 1].map(|nth| history(&sold([40, 45]), &doubt.answers[nth].options));
    assert!(demand.doubts.is_empty() && out.doubts.is_empty() && marked(&demand).is_empty());
    assert_eq!(marked(&out).iter().map(|own| own.0).collect::<Vec<_>>(), [16, 17, 18, 19]);
    assert_eq!(history(&sold([2, 0]), &DemandOptions::default()).doubts, []);
}

fn receipts(scenario: &mut Scenario, text: &str) -> Result<(), String> {
    let sales = history(&tea(1, 1, &[10; 28]), &DemandOptions::default());
    ReceiptTable::read(text.as_bytes(), &sales).map(|table| table.add_to(scenario)).map_err(|error| error.to_string())
}

#[test]
fn receipts_count_once_and_faulty_ones_are_left_out_with_a_note() {
    let text = "PO;Vendor;Item;Qty;Ordered on;Date received\n1;leaf;TEA;70;02.01.2026;15.01.2026\n2;Leaf;Tea;70;20.01.2026;16.01.2026\n\
        3;Leaf;Tea;70;21.01.2026;\n4;Leaf;Jam;5;02.01.2026;14.01.2026\n5;Stem;Tea;5;02.01.2026;14.01.2026\n";
    let mut scenario = first(50, &[]);
    (0..2).for_each(|_| receipts(&mut scenario, text).unwrap());
    let [only] = &scenario.receipts[..] else { panic!("{:?}", scenario.receipts) };
    assert_eq!((&*only.supplier, &*only.product, only.ordered, only.received), ("Leaf", "Tea", Some(day(2)), day(15)));
    for note in [
        "before their order were left out: 1, from line 3",
        "or a date were left out: 1, from line 4",
        "left out: Jam",
        "left out: Stem",
    ] {
        assert!(scenario.notes.contains(note), "{note} is not in {}", scenario.notes);
    }
    let refused = receipts(&mut scenario, "SKU,Order date,Received\nTea,2026-01-02,70\n").unwrap_err();
    assert_eq!(refused, "line 1: No column has the dates on which the goods arrived. Head it \"Received\".");
}

#[test]
fn one_column_shows_the_order_of_day_and_month_for_the_others() {
    for rows in [["01/10/2025,25/10/2025", "03/11/2025,27/11/2025"], ["10/01/2025,10/25/2025", "11/03/2025,11/27/2025"]]
    {
        let (mut scenario, rows) = (first(10, &[]), rows.map(|dates| format!("Tea,Leaf,{dates}\n")).concat());
        receipts(&mut scenario, &format!("SKU,Supplier,Ordered,Received\n{rows}")).unwrap();
        let ordered: Vec<_> = scenario.receipts.iter().map(|receipt| receipt.ordered).collect();
        assert_eq!(ordered, [Date::new(2025, 10, 1), Date::new(2025, 11, 3)]);
    }
}

#[test]
fn an_item_without_a_supplier_gets_that_of_its_latest_receipt() {
    let (sales, mut options) = (history(&tea(1, 1, &[10; 28]), &DemandOptions::default()), SalesOptions::default());
    options.lead_time = Some(7.0);
    let mut scenario = SalesFiles { sales: &sales, items: None, open_orders: None }.scenario(&options).unwrap();
    receipts(
        &mut scenario,
        "Supplier,SKU,Order date,Received\nLeaf,Tea,2026-01-09,2026-01-20\nStem,Tea,2026-01-02,2026-01-08\n",
    )
    .unwrap();
    assert_eq!((&*scenario.lanes[0].from, received(&scenario)), ("Leaf", vec![day(20)]));
    validate(&scenario).unwrap();
}

#[test]
fn a_mistyped_year_is_left_out_and_a_corrected_file_replaces_the_first() {
    let file =
        |ordered: &str| format!("SKU,Order date,GRN date\nTea,2026-01-02,2026-01-12\nTea,{ordered},2026-01-20\n");
    let mut scenario = first(50, &[]);
    receipts(&mut scenario, &file("2025-01-10")).unwrap();
    assert_eq!(received(&scenario), [day(12)]);
    assert!(scenario.notes.contains("such as that of Tea on 2026-01-20 after 375 days"), "{}", scenario.notes);
    ["2026-01-01", "2026-01-10"].into_iter().for_each(|ordered| receipts(&mut scenario, &file(ordered)).unwrap());
    assert_eq!(scenario.receipts.iter().map(|own| own.ordered).collect::<Vec<_>>(), [Some(day(2)), Some(day(10))]);
}
