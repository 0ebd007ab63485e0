//! What is demand, and what is asked rather than guessed.

use echelon_files::{
    DemandHistory, DemandOptions, DemandTable, ItemColumn, ItemTable, OpenOrderTable, SalesFiles, SalesOptions,
    doubts_among,
};

fn read_with(bytes: impl AsRef<[u8]>, options: &DemandOptions) -> DemandHistory {
    DemandTable::read(bytes.as_ref(), options).unwrap().history.unwrap()
}

fn read(bytes: impl AsRef<[u8]>) -> DemandHistory {
    read_with(bytes, &DemandOptions::default())
}

fn total(history: &DemandHistory) -> f64 {
    history.series.iter().flat_map(|series| series.known()).sum()
}

fn days(headings: &str, count: usize, row: impl Fn(usize) -> String) -> String {
    (1..=count).fold(format!("Date,{headings}\n"), |text, day| text + &format!("2024-03-{day:02},{}\n", row(day)))
}

#[test]
fn a_close_second_is_offered_and_its_answer_settles_it() {
    let text = days("SKU,Qty,Units", 5, |_| "A1,2,24".into());
    let history = read(&text);
    let [doubt] = &history.doubts[..] else { panic!("{:?}", history.doubts) };
    let totals = doubt
        .answers
        .iter()
        .map(|answer| read_with(&text, &answer.options))
        .map(|read| (total(&read), read.doubts.len()));
    assert_eq!(totals.collect::<Vec<_>>(), [(10.0, 0), (120.0, 0)]);
    assert!(doubt.answers[1].gives.ends_with("120 units"));
    assert!(read(days("SKU,Qty,Units", 5, |_| "A1,2,2".into())).doubts.is_empty(), "both give the same figures");
}

#[test]
fn money_is_never_taken_for_units_in_silence() {
    let history = read(days("Store,Sales,CPI", 5, |day| format!("1,$1{day}.50,211.{day}")));
    assert!(history.doubts[0].question.contains("looks like money"));
    assert_eq!(history.doubts[0].answers.len(), 1);
}

#[test]
fn whoever_approved_a_row_does_not_name_a_series() {
    let text = days("Vendor,Quantity,Signed", 8, |day| format!("Firm {},5,{}", day % 3, ["Desk", "Office"][day % 2]));
    assert_eq!(read(text.clone() + "2024-03-08,Firm 2,5,Desk\n").series.len(), 1);
}

#[test]
fn a_vast_order_is_asked_about_unless_a_credit_reversed_it() {
    let text = days("SKU,Quantity", 20, |day| format!("A1,{}", if day == 9 { 80_995 } else { 5 }));
    let history = read(&text);
    assert_eq!((&*history.outliers[0].when, history.outliers[0].usual), ("2024-03-09", 5.0));
    let dropped = read_with(&text, &history.doubts[0].answers[1].options);
    assert_eq!((total(&dropped), dropped.series[0].values[8], dropped.doubts.len()), (95.0, None, 0));
    let reversed = read(text + "2024-03-09,A1,-80995\n");
    assert_eq!((total(&reversed), reversed.outliers.len(), reversed.doubts.len()), (95.0, 0, 0));
}

#[test]
fn of_a_ledger_only_the_issues_are_demand() {
    let text =
        days("Material,Bewegungsart,Menge", 9, |day| if day % 3 == 0 { "M1,Zugang,100" } else { "M1,Abgang,8" }.into());
    assert_eq!(total(&read(text)), 48.0);
}

#[test]
fn a_table_of_stock_in_another_layout_marks_stock_outs() {
    let mut history = read(days("SKU,Quantity", 4, |day| format!("007,{day}")));
    assert_eq!(history.mark_stock_outs(b"SKU,2024-03-02,2024-03-03,2024-03-04\n7,True,False,True\n"), Ok(1));
    assert_eq!(history.series[0].values, [Some(1.0), Some(2.0), None, Some(4.0)]);
    assert!(
        history
            .mark_stock_outs(b"SKU,2024-03-02,2024-03-03,2024-03-04\nB2,1,0,1\n")
            .unwrap_err()
            .to_string()
            .contains("names no item")
    );
}

#[test]
fn a_guessed_code_page_is_named_and_can_be_replaced() {
    let (bytes, mut options) = (b"Date,K\xf8ln\n2024-03-01,4\n2024-03-02,5\n", DemandOptions::default());
    assert!(read(bytes).notes.iter().any(|note| note.contains("windows-125")));
    options.code_page = Some("windows-1250".into());
    assert_eq!(read_with(bytes, &options).series[0].name(), "Křln");
}

#[test]
fn items_and_open_orders_are_read_in_other_languages() {
    let sales = read(days("Artículo,Tienda,Cantidad", 20, |_| "A1,Norte,5".into()));
    let items = ItemTable::read(
        "Código;Existencias;Plazo de entrega (semanas);Coste unitario\nA1;7.000000000000001;2;3\n".as_bytes(),
        &sales,
        &[],
    )
    .unwrap();
    let orders = OpenOrderTable::read(
        b"Artikel;Menge;Liefertermin;Status\nA1;30;25.03.2024;offen\nA1;9;26.03.2024;storniert\n",
        &sales,
    )
    .unwrap();
    let scenario = SalesFiles { sales: &sales, items: Some(&items), open_orders: Some(&orders) }
        .scenario(&SalesOptions::default())
        .unwrap();
    let (stock, lane) = (&scenario.stock[0], &scenario.lanes[0]);
    assert_eq!((&*stock.site, &*stock.product, stock.opening), ("Norte", "A1", Some(7.0)));
    assert_eq!((lane.lead_time.as_ref().unwrap().mean(), scenario.open_orders.len()), (14.0, 1));
}

#[test]
fn doubts_of_items_stay_with_the_scenario() {
    let (sales, text) =
        (read(days("SKU,Quantity", 20, |_| "A1,5".into())), b"SKU,Supplier,Quantity,Lead time\nA1,Mill,12,604800\n");
    let items = ItemTable::read(text, &sales, &[]).unwrap();
    let scenario = SalesFiles { sales: &sales, items: Some(&items), open_orders: None }
        .scenario(&SalesOptions::default())
        .unwrap();
    assert_eq!(scenario.lanes[0].lead_time.as_ref().unwrap().mean(), 7.0);
    assert_eq!(doubts_among(&scenario.notes.lines().map(String::from).collect::<Vec<_>>()).len(), 2);
    assert_eq!(ItemTable::read(text, &sales, &[(ItemColumn::OnHand, None)]).unwrap().doubts.len(), 1);
    let broken = ItemTable::read(b"SKU,On hand\nA1,3\n#REF!,4\n", &sales, &[]).unwrap();
    assert!(broken.doubts[0].ends_with("line 3, column \"SKU\": It holds the error #REF!. Mend its formula."));
}

#[test]
fn a_busy_store_that_has_no_rows_for_a_week_is_asked_about() {
    let doubts = |items: usize, missing: usize| {
        let cells = (0..8)
            .flat_map(|week| ["North", "South"].map(|store| (week, store)))
            .filter(|&own| own != (missing, "South"));
        let rows = cells.flat_map(|(week, store)| {
            (0..items).map(move |item| format!("2026-W{},{store},Tea {item},5\n", 10 + week))
        });
        read(format!("Week,Store,SKU,Qty\n{}", rows.collect::<String>())).doubts
    };
    assert!(doubts(12, 3)[0].question.contains("no sales at all, while others do: 1 at \"South\""));
    // Not for a store that opens late or closes, nor for one with few items.
    assert!([(12, 0), (12, 7), (2, 3)].into_iter().all(|(items, missing)| doubts(items, missing).is_empty()));
}

#[test]
fn only_a_heading_for_the_end_of_a_week_moves_its_dates() {
    let table = |heading: &str, what: &str| {
        format!("{heading},SKU,{what}\n2026-01-10,Tea,4\n2026-01-17,Tea,0\n2026-01-24,Tea,6\n")
    };
    let starts = ["Week ending", "WEEK_END_DATE", "FIN_WEEK_START", "End user week"]
        .map(|heading| read(table(heading, "Qty")).start.unwrap());
    assert_eq!(starts, ["2026-01-04", "2026-01-04", "2026-01-10", "2026-01-10"]);
    for (ours, theirs) in [("Week ending", "Date"), ("Date", "Week ending"), ("Week ending", "Week ending")] {
        let mut history = read(table(ours, "Qty"));
        history.mark_stock_outs(table(theirs, "Stock").as_bytes()).unwrap();
        assert_eq!(history.series[0].values, [Some(4.0), None, Some(6.0)], "{ours}, {theirs}");
    }
}
