use echelon_files::{PolicyTable, read_scenario};
use echelon_model::examples;

fn read(bytes: impl AsRef<[u8]>) -> Result<PolicyTable, String> {
    let json = examples::find("single-site").unwrap().json.replace("Store", "Köln");
    PolicyTable::read(bytes.as_ref(), &read_scenario(json.as_bytes()).unwrap()).map_err(|error| error.to_string())
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = "Köln.reorder_point,Köln.order_up_to\n2.5,1250\n";
    for bytes in [
        clean.into(),
        format!("\u{feff}{clean}").into(),
        utf16(clean),
        utf16(&format!("\u{feff}{clean}")),
        encoding_rs::WINDOWS_1252.encode(clean).0.into_owned(),
        clean.replace('\n', "\r").into(),
        clean.replace('_', "-").into(),
        "Trials, May\r\n\r\nnote;KÖLN.Reorder Point; Köln.Item.order_up_to \r\na,b;2,5;1.250\r\n;;\r\n".into(),
        "sep=\t\nKöln.reorder_point\tKöln.order_up_to\n2.5\t1,250\n".into(),
    ] {
        let table = read(&bytes).unwrap();
        assert_eq!((table.candidates.len(), table.values(0).collect::<Vec<_>>()), (1, vec![2.5, 1250.0]));
    }
}

#[test]
fn faults_name_line_column_and_cause() {
    for (text, message) in [
        ("Köln.reorder_point\n1\n\nabc\n", "line 4, column \"Köln.reorder_point\": \"abc\" is not a number."),
        ("Köln.reorder_point\n41\n", "line 2, Köln: The reorder point (41) is above"),
        ("x;Köln.order_up_to\n1;1.250\n", "line 2, column \"Köln.order_up_to\": \"1.250\" could be"),
        ("x,Köln.order_up_to\n1,50\n1,1,250\n", "line 3: There are more cells"),
        ("x,Köln.order_up_to\n1,\n", "line 2, column \"Köln.order_up_to\": A number is needed."),
        ("Köln.order_up_to,Köln.order_up_to\n", "line 1: \"Köln.order_up_to\" heads two"),
        ("a,b\n1,2\n", "No column names a policy parameter"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_misspelt_policy_column_is_pointed_out() {
    let table = read("Köln.order_up_to,Koeln.reorder_point,total_cost\n50,3,1\n").unwrap();
    assert_eq!(table.notes, ["The column \"Koeln.reorder_point\" was ignored. Did you mean \"Köln.reorder_point\"?"]);
    assert_eq!(table.to_csv(&["cost"], [vec![1.5]]), "Köln.order_up_to,cost\n50,1.5\n");
}

#[test]
fn a_scenario_saved_as_utf16_opens() {
    let example = examples::find("serial").unwrap();
    assert_eq!(read_scenario(&utf16(&format!("\u{feff}{}", example.json))), Ok(example.scenario()));
}
