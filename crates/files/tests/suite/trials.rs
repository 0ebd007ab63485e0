use echelon_files::ColumnRole::{Cost, Ignored, Input, Service};
use echelon_files::{Grid, TrialTable};
use echelon_model::Trial;

fn table(bytes: impl AsRef<[u8]>) -> TrialTable {
    TrialTable::new(&Grid::read(bytes.as_ref()).unwrap(), "t").unwrap()
}

fn trials(table: &TrialTable) -> (Vec<Trial>, Vec<String>) {
    let (history, faults) = table.history(&table.guess_roles()).unwrap();
    (history.trials, faults)
}

#[test]
fn roles_are_guessed_and_results_never_leak_in_as_inputs() {
    let table = table(
        "Run,note,s,fixed,Holding cost,Total cost,fill_rate,order_fill_rate,predicted_cost\n1,a,5,1,2,9,.8,.7,8\n2,b,6,1,3,8,.9,.8,7\n",
    );
    assert_eq!(table.guess_roles(), [Ignored, Ignored, Input, Ignored, Ignored, Cost, Ignored, Service, Ignored]);
}

#[test]
fn bad_rows_are_listed_with_place_and_cause() {
    let (good, faults) = trials(&table(
        "Trials;May\ns;cost;service\n1;10,5;95\n2;n/a;96\n3;;97\n4;12;140\n5;13;90\n6;14;91\n7;15;92\nTotal;70;1\n",
    ));
    assert_eq!((good.len(), &good[0]), (4, &Trial { inputs: vec![1.0], cost: 10.5, services: vec![0.95] }));
    assert_eq!(
        faults,
        [
            "t, line 4, column \"cost\": \"n/a\" is not a number.",
            "t, line 5, column \"cost\": A number is needed.",
            "t, line 6, column \"service\": 140 is not a share of demand.",
            "t, line 10, column \"s\": This is a row of totals.",
        ]
    );
}

#[test]
fn a_workbook_reads_as_its_csv_does() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "Read me").unwrap();
    let sheet =
        workbook.add_worksheet().write(1, 1, "Trials").unwrap().write_row(3, 1, ["s", "cost", "service"]).unwrap();
    sheet.write_row_matrix(4, 1, [[1.125, 1250.0, 0.5], [2.0, 7.0, 1.0]]).unwrap();
    let bytes = workbook.save_to_buffer().unwrap();
    assert_eq!(trials(&table(&bytes)), trials(&table("s,cost,service\n1.125,1250,0.5\n2,7,1\n")));
    assert!(Grid::read(&bytes[..200]).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn results_come_back_by_heading_and_in_the_first_table_s_units() {
    let mut all = table("s,cost,service\n1,10,95\n2,11,96\n");
    let roles = all.guess_roles();
    all.append(&table("Service,predicted_cost,s,cost\n0.5,1,3,12\n,1,4,\n"), &roles).unwrap();
    let (good, faults) = trials(&all);
    assert_eq!((&good[2], faults.len()), (&Trial { inputs: vec![3.0], cost: 12.0, services: vec![0.5] }, 1));
    assert!(all.append(&table("s,costs\n1,2\n"), &roles).unwrap_err().to_string().contains("no column \"cost\""));
}

#[test]
fn a_column_is_found_however_its_words_are_joined() {
    let table = table("s,Total cost,fill-rate\n1,2,.9\n2,3,.8\n");
    assert_eq!((table.column("total_cost").unwrap(), table.column("Fill Rate").unwrap()), (1, 2));
}

#[test]
fn a_row_of_types_is_no_heading_and_a_counter_no_input() {
    let table = table("NAME,t_res,cost\nTYPE,DATA,DATA\n0,60,5\n1,90,4\n2,75,7\n3,80,6\n");
    assert_eq!((&*table.headings()[1], table.guess_roles()), ("t_res", vec![Ignored, Input, Cost]));
    let history = table.history(&table.guess_roles()).unwrap().0;
    let (again, roles) = TrialTable::of_history(&history, "link");
    assert_eq!((history.trials.len(), again.history(&roles).unwrap().0), (4, history));
}

#[test]
fn where_inputs_are_marked_no_other_column_is_one() {
    let table = table("cost,std_fit_time,param_depth,mean_test_r2\n9,.1,3,.8\n8,.2,5,.9\n");
    assert_eq!(table.guess_roles(), [Cost, Ignored, Input, Ignored]);
}
