//! Workbooks, tables and links as people hand them over.

use calamine::{Data, Reader};
use echelon_files::{Cell, Link, Sheet, open_scenario, read_table_into, template, to_workbook};
use echelon_model::{Policy, Role, Scenario, Table, examples, validate};

fn workbook(sheets: &[(&str, &[&str])]) -> Vec<u8> {
    let cells =
        |line: &&str| line.split('|').map(|text| text.parse::<f64>().map_or(Cell::from(text), Cell::from)).collect();
    let sheet = |(name, lines): &(&str, &[&str])| {
        Sheet::new(name, &lines[0].split('|').collect::<Vec<_>>(), lines[1..].iter().map(cells))
    };
    to_workbook(&sheets.iter().map(sheet).collect::<Vec<_>>()).unwrap()
}

fn refusal(bytes: &[u8]) -> String {
    open_scenario(bytes).unwrap_err().to_string()
}

fn us() -> Scenario {
    examples::find("us-distribution").unwrap().scenario()
}

#[test]
fn the_template_is_a_working_network() {
    assert_eq!(validate(&open_scenario(&template()).unwrap().scenario).unwrap().warnings(), []);
}

#[test]
fn a_workbook_made_by_hand_is_read_and_says_what_it_left_out() {
    let opened = open_scenario(&workbook(&[
        (
            "SITES",
            &[
                "Our sites",
                "",
                "Name|Role|Region|Fixed cost (EUR/day)",
                "Hub|Warehouse|North|1.250,5",
                "Total|||1250.5",
            ],
        ),
        ("stock", &["Site|Product|Reorder point|Order quantity", "Hub|4711|10|50"]),
        ("Notes", &["Call Monday"]),
    ]))
    .unwrap();
    let Scenario { sites, stock, days, .. } = &opened.scenario;
    assert_eq!((sites.len(), sites[0].role, sites[0].fixed_cost_per_day, *days), (1, Role::Warehouse, 1250.5, 365));
    assert_eq!(
        (&*stock[0].product, stock[0].policy),
        ("4711", Policy::FixedQuantity { reorder_point: 10.0, quantity: 50.0 })
    );
    for word in ["Settings", "\"Region\"", "totals", "\"Notes\""] {
        assert!(opened.notes.iter().any(|note| note.contains(word)), "{word}: {:?}", opened.notes);
    }
}

#[test]
fn a_fault_names_its_sheet_row_and_column() {
    for (name, lines, expected) in [
        (
            "Sites",
            &["id|role|lat", "A|customer|1", "B|customer|north"][..],
            "sheet \"Sites\", row 3, column \"lat\": \"north\" is not a number.",
        ),
        ("Sites", &["id|role", "A|"], "sheet \"Sites\", row 2, column \"role\": A value is needed."),
        (
            "Sites",
            &["id|role|handling_cots", "A|customer|1"],
            "sheet \"Sites\", row 1, column \"handling_cots\": There is no such column. Did you mean \"handling_cost\"?",
        ),
        (
            "Stock",
            &["site|product|policy|level|quantity", "A|P|base_stock|1|2"],
            "sheet \"Stock\", row 2, column \"quantity\": This kind of policy has no such value. Leave the cell empty.",
        ),
        (
            "Settings",
            &["setting|value", "format|2", "warp|9"],
            "format: The file has format 2, and this version of Echelon reads format 1. Open it with a newer version.",
        ),
    ] {
        assert_eq!(refusal(&workbook(&[(name, lines)])), expected);
    }
}

#[test]
fn a_table_gives_the_same_rows_however_it_was_saved() {
    let clean = "id,price,unit_cost\nKäse,1250.5,2\n";
    let utf16: Vec<u8> =
        "\u{feff}ID\tPrice\tUnit cost\r\nKäse\t1,250.5\t2\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let read =
        |bytes: &[u8]| read_table_into(&us(), None, bytes).map(|(table, opened)| (table, opened.scenario.products));
    assert_eq!(read(clean.as_bytes()).unwrap().0, Table::Products);
    for bytes in [&b"Products 2024\r\rid;price;unit_cost\r;EUR;EUR\rK\xe4se;1.250,5;2\r;;\r"[..], &utf16] {
        assert_eq!(read(bytes), read(clean.as_bytes()));
    }
    assert!(
        read(b"id;price\nA;1.250\n")
            .unwrap_err()
            .to_string()
            .starts_with("line 2, column \"price\": \"1.250\" could be")
    );
}

#[test]
fn a_name_never_becomes_a_formula() {
    let names = ["=1+1", "+1", "-1", "@A1"];
    let sheet = Sheet::new("S", &["=head"], names.map(|name| vec![name.into(), Cell::from(-2.0)]));
    assert_eq!(sheet.to_csv(), "'=head\n'=1+1,-2\n'+1,-2\n'-1,-2\n'@A1,-2\n");
    let mut book = calamine::open_workbook_auto_from_rs(std::io::Cursor::new(to_workbook(&[sheet]).unwrap())).unwrap();
    assert!(book.worksheet_formula("S").unwrap().is_empty());
    assert_eq!(book.worksheet_range("S").unwrap()[(1, 0)], Data::String("=1+1".into()));
}

#[test]
fn a_link_is_short_and_survives_mail() {
    let mut link = Link::new(us());
    link.settings.insert("seed".into(), u64::MAX.into());
    let address = format!("https://planning.example.org/tools/echelon/{}", link.to_fragment());
    assert!(address.len() <= Link::SAFE_LENGTH, "{}", address.len());
    let (start, end) = address.split_at(700);
    for mailed in [format!("<{address}>."), format!("{start}\r\n {end}"), format!("{start}%20{end}")] {
        assert_eq!(Link::read(&mailed).as_ref(), Ok(&link));
    }
}

#[test]
fn a_link_that_is_cut_changed_or_newer_says_so() {
    let fragment = Link::new(us()).to_fragment();
    assert!((3..fragment.len()).all(|end| Link::read(&fragment[..end]).unwrap_err().contains("cut off")));
    assert!(Link::read(&fragment.replacen('a', "b", 9)).unwrap_err().contains("damaged"));
    assert!(Link::read(&fragment.replace("#e1", "#e2")).unwrap_err().contains("newer"));
    let mut newer = us();
    newer.format = 2;
    assert!(Link::read(&Link::new(newer).to_fragment()).unwrap_err().contains("format 2"));
    assert!(!["#examples", "e1.json", "plan#2.json", "{\"name\": \"#e1.\"}"].into_iter().any(Link::is_link));
}

#[test]
fn what_unpacks_to_too_much_is_refused() {
    use base64::Engine;
    let packed = miniz_oxide::deflate::compress_to_vec(&vec![b' '; 50_000_001], 1);
    let link = format!("#e1.{}.00000000", base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(packed));
    assert_eq!(refusal(link.as_bytes()), "The link unpacks to more than 50 MB.");

    // The size of a part stands 24 bytes into its entry in the archive's directory.
    let mut bytes = template();
    let entry = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&600_000_000_u32.to_le_bytes());
    assert_eq!(refusal(&bytes), "The workbook unpacks to more than 500 MB.");

    let mut far = rust_xlsxwriter::Workbook::new();
    let sheet = far.add_worksheet().write(0, 0, 1).unwrap();
    (1..2000).for_each(|row| drop(sheet.write(row * 500, 16_000, 1)));
    assert!(refusal(&far.save_to_buffer().unwrap()).contains("too large"));
}

/// These files stand for what users have stored, and never change.
#[test]
fn what_format_1_wrote_opens_whole() {
    let read = |name: &str| {
        std::fs::read(format!("{}/../../tests/fixtures/format-1/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    for kind in ["network", "plant", "plan"] {
        let written: serde_json::Value = serde_json::from_slice(&read(&format!("{kind}.json"))).unwrap();
        for form in ["json", "xlsx", "link"] {
            assert_eq!(
                open_scenario(&read(&format!("{kind}.{form}"))).unwrap().scenario.to_value(),
                written,
                "{kind}.{form}"
            );
        }
    }
}
