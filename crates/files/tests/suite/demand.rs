use echelon_files::{DemandHistory, DemandOptions, DemandTable, Period};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

fn read_with(bytes: impl AsRef<[u8]>, options: &DemandOptions) -> Result<DemandHistory, String> {
    DemandTable::read(bytes.as_ref(), options).map_err(|error| error.to_string())?.history
}

fn read(bytes: impl AsRef<[u8]>) -> Result<DemandHistory, String> {
    read_with(bytes, &DemandOptions::default())
}

fn values(history: &DemandHistory) -> Vec<(String, Vec<Option<f64>>)> {
    history.series.iter().map(|series| (series.name(), series.values.clone())).collect()
}

fn workbook() -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(1, 1, ["When", "Köln", "Graz"]).unwrap();
    for (row, (month, day, units)) in (2..).zip([(1, 30, [1250.5, 0.0]), (1, 31, [0.0, 0.0]), (2, 1, [3.0, 4.0])]) {
        let date = ExcelDateTime::from_ymd(2023, month, day).unwrap();
        sheet.write_with_format(row, 1, &date, &Format::new().set_num_format("d/m/yy")).unwrap();
        sheet.write_row(row, 2, units).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

const FILES: [&str; 6] = [
    "Date,Köln,Graz\n2023-01-30,1250.5,0\n2023-01-31,0,0\n2023-02-01,3,4\n",
    "Sales; 2023\r\n\r\nDATUM;Köln;Graz;Summe\r\n30.01.2023;1.250,5;0;1.250,5\r\n31.01.2023;0;0;0\r\n;;;\r\n01.02.2023;3;4;7\r\nGesamt;1.253,5;4;1.257,5\r\n",
    "Invoice,Order date,Store,Price,Qty\n7,1/30/23 8:26,Köln,2.5,1000\n8,1/30/23 9:00,Köln,2.5,250.5\n9,2/1/23 9:00,Graz,2.5,4\n9,2/1/23 9:00,KÖLN,2.5,3\n,,Total,,1257.5\n",
    "site\t30-Jan-23\t31-Jan-23\t1-Feb-23\tTotal\rKöln\t1,250.5\t0\t3\t9\rGraz\t0\t0\t4\t4\rTotal\t9\t0\t7\t9\r",
    ",44956,44957,44958\nKöln,1250.5,0,3\nGraz,0,0,4\n",
    "\u{feff}day,Köln,Graz\n44958,3,4\n44957,0,0\n44956,\"1,250.5\",0\n",
];

#[test]
fn every_shape_and_spelling_gives_the_same_history() {
    let expected = [
        ("Köln".to_owned(), [1250.5, 0.0, 3.0].map(Some).to_vec()),
        ("Graz".to_owned(), [0.0, 0.0, 4.0].map(Some).to_vec()),
    ];
    for bytes in FILES.map(Vec::from).into_iter().chain([workbook()]) {
        let history = read(&bytes).unwrap();
        assert_eq!(values(&history), expected, "{}", String::from_utf8_lossy(&bytes));
        assert_eq!((history.period, history.start.as_deref()), (Period::Day, Some("2023-01-30")));
    }
}

#[test]
fn blanks_and_skipped_periods_are_unknown_and_returns_are_reported() {
    let history = read("Month,A\nJan-98,5\nFeb-98,\nApr-98,-2\nMay-98,n/a\n").unwrap();
    assert_eq!(
        (history.period, &history.series[0].values[..]),
        (Period::Month, &[Some(5.0), None, None, Some(0.0), None][..])
    );
    assert!(history.notes.iter().any(|note| note.ends_with("returns: 1, of 2 units in all.")), "{:?}", history.notes);
}

#[test]
fn periods_are_found_from_dates_or_from_their_numbers() {
    let period =
        |text: &str| read(text).map(|history| (history.period, history.series.len(), history.series[0].values.len()));
    assert_eq!(period("date,A\n2023-01-02,1\n2023-01-09,1\n2023-01-23,1\n"), Ok((Period::Week, 1, 4)));
    assert_eq!(period("date,A\n2023-01-31,1\n2023-02-28,1\n"), Ok((Period::Month, 1, 2)));
    assert_eq!(period("Code,W0,W1,W2,MAX\nP1,1,2,3,3\n"), Ok((Period::Week, 1, 3)));
    assert_eq!(period("Week,A,B\n1,5,6\n2,5,6\n"), Ok((Period::Week, 2, 2)));
    assert_eq!(period("A\n31000\n29000\n"), Ok((Period::Day, 1, 2)));
    assert_eq!(period("2023-01-01,5\n2023-01-02,6\n"), Ok((Period::Day, 1, 2)));
}

#[test]
fn a_doubt_about_day_and_month_is_said_and_can_be_settled() {
    let file = "date,A\n01/02/2023,1\n02/02/2023,1\n04/02/2023,1\n";
    let guessed = read(file).unwrap();
    assert!(guessed.notes.iter().any(|note| note.contains("the day before the month")));
    let mut options = DemandOptions::default();
    options.day_first = Some(false);
    assert_eq!([guessed.period, read_with(file, &options).unwrap().period], [Period::Day, Period::Month]);
}

#[test]
fn named_columns_replace_the_guesses() {
    let mut options = DemandOptions::default();
    (options.quantity, options.by) = (Some("price".into()), Some(vec!["invoice".into()]));
    let totals: Vec<_> = read_with(FILES[2], &options)
        .unwrap()
        .series
        .iter()
        .map(|series| (series.name(), series.known().iter().sum()))
        .collect();
    assert_eq!(totals, [("7".into(), 2.5), ("8".into(), 2.5), ("9".into(), 5.0)]);
    options.date = Some("Oder date".into());
    assert_eq!(
        read_with(FILES[2], &options).unwrap_err(),
        "There is no column \"Oder date\". Did you mean \"Order date\"?"
    );
}

#[test]
fn faults_name_line_column_and_cause() {
    for (file, start) in [
        ("date,A\n2023-01-01,1\n2023-01-02,x\n2023-01-03,1\n", "line 3, column \"A\": \"x\" is not a number"),
        ("date,A\n2023-01-01,1\n2023-02-30,1\n2023-01-03,1\n", "line 3, column \"date\": \"2023-02-30\" is not a date"),
        (
            "date,A\n13/01/2023,1\n01/14/2023,1\n",
            "line 3, column \"date\": \"01/14/2023\" has day and month the other way",
        ),
        ("date;A\n2023-01-01;1.250\n", "line 2, column \"A\": \"1.250\" could be thousands"),
        ("date,A\n1923-01-01,1\n2123-01-02,1\n", "The history spans"),
        ("date,a,b\n2023-01-01,1,2\n2023-01-01,1,2\n", "It is not clear which column has the quantities"),
        ("date,A\n2023-01-01,1e13\n", "line 2, column \"A\": 1e13 is too large"),
        ("", "No table of demand"),
    ] {
        let error = read(file).unwrap_err();
        assert!(error.starts_with(start), "{error}");
    }
}

#[test]
fn a_row_of_units_or_a_second_row_of_headings_changes_nothing() {
    let clean = values(&read(FILES[0]).unwrap());
    let rows = FILES[0].split_once('\n').unwrap().1;
    for top in ["Date,Köln,Graz\n,(pcs),(pcs)", "Date,Sales,Sales\n,Köln,Graz", "Date,Sales,\n,Köln,Graz"] {
        assert_eq!(values(&read(format!("{top}\n{rows}")).unwrap()), clean, "{top}");
    }
}

#[test]
fn lead_times_come_from_days_or_from_two_dates() {
    let mut options = DemandOptions::default();
    options.lead_times = true;
    let expected = [("Acme".to_owned(), vec![Some(4.0), Some(0.0)]), ("Bolt".to_owned(), vec![Some(9.0)])];
    for file in [
        "PO,Received,Vendor,Order date,Qty\n1,2/3/23,Acme,1/30/23,5\n2,,Acme,2/1/23,5\n3,2/10/23,Bolt,2/1/23,5\n4,2/1/23,ACME,2/1/23,5\n",
        "Supplier;Qty;Lead time (days)\nAcme;5;4\nBolt;5;9\nAcme;5;0\n",
        "Acme,Bolt\n4,9\n0,\n",
    ] {
        assert_eq!(values(&read_with(file, &options).unwrap()), expected, "{file}");
    }
    let backwards = read_with("ordered,received\n2023-01-09,2023-01-02\n", &options);
    assert_eq!(backwards.unwrap_err(), "line 2, column \"received\": A lead time of -7 days cannot be right.");
}

#[test]
fn a_stray_byte_leaves_the_other_names_whole() {
    let rows = "2023-01-01,Köln,1\n".repeat(5);
    let history = read([b"date,site,qty,note\xff\n", rows.as_bytes()].concat()).unwrap();
    assert_eq!(values(&history), [("Köln".to_owned(), vec![Some(5.0)])]);
}
