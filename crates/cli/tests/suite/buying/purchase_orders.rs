//! What a supplier gets.

use super::*;
use echelon_files::Grid;

#[test]
fn a_purchase_order_can_be_sent_as_it_is() {
    let folder = shop(
        "SKU,Description,Supplier,On hand,Lead time,Case cost,Supplier SKU,Purchase unit,Conversion,Units per carton,Carton volume,Carton weight
Mug,Blue mug,Clay,15,5,24,CC-1,case,6,12,0.1,3
Teapot,,Clay,900,5,30,CC-2,pair,2,,,
Filter,,Leaf,900,6,,,,,,,
Tea,,Leaf,900,6,,,,,,,
",
    );
    folder.write(
        "suppliers.csv",
        "Supplier,Street,City,Contact,Currency,Payment terms,Freight %\nClay,1 Kiln Road,Ningbo,Li Wei,USD,30 days net,10\n",
    );
    let terms = "--suppliers suppliers.csv --currency GBP --rate USD=0.79 --buyer Corner --buyer-address Leeds";
    let found = folder
        .json(&format!("{FIRST_PLAN} {terms} --order Mug=60 --send all --out plan.json --purchase-orders first.html"));
    let number = found["sent"][0]["number"].as_str().unwrap();
    folder.json("book plan.json --purchase-orders o.html --purchase-orders o.csv --purchase-orders o.xlsx");
    assert_eq!(folder.read("o.html"), folder.read("first.html"));

    let page = folder.read("o.html");
    let texts = page.split_once("<article>").unwrap().1.split('<').filter_map(|tag| Some(tag.split_once('>')?.1));
    assert_eq!(
        texts.filter(|text| !text.trim().is_empty()).collect::<Vec<_>>().join("|"),
        format!(
            "Purchase order {number}|Supplier|Clay|1 Kiln Road, Ningbo|Li Wei|Ordered by|Corner|Leeds|\
             Date|20 Dec 2026|Wanted by|25 Dec 2026|Deliver to|Our address above|Payment terms|30 days net|Currency|USD|\
             Shipment|5 cartons, 0.5 m³, 15 kg|Your code|Product|Description|Quantity|Unit|Cartons|Price|Value|\
             CC-1|Mug|Blue mug|10|case of 6|5|24.00|240.00|Total USD|240.00"
        )
    );
    let line = format!(
        "Clay,Mug,Blue mug,60,4,240,Warehouse,2026-12-25,{number},Corner,2026-12-20,USD,CC-1,10,case of 6,24,5"
    );
    assert_eq!(folder.read("o.csv").lines().nth(1), Some(&*line));
    let sheet = cells(&folder, "o.xlsx");
    for words in [&*line, "1 Kiln Road, Ningbo", "Leeds", "30 days net"] {
        assert_says(&sheet, words);
    }
}

/// Of a workbook's fullest sheet.
fn cells(folder: &Folder, name: &str) -> String {
    let grid = Grid::read(&std::fs::read(folder.0.path().join(name)).unwrap()).unwrap();
    grid.rows.iter().map(|row| row.cells.join(",") + "\n").collect()
}

#[test]
fn every_supplier_gets_its_file_whatever_its_name() {
    let folder = Folder::with_orders();
    let names = ["🍵".repeat(40), "B".repeat(250), "B".repeat(300), "茶".repeat(300)];
    let items = folder.read("long-items.csv").replace("Acme", &names[0]).replace("Cole", &names[2]);
    folder.write("shop.csv", &items.replace("Dale", &names[3]));
    folder.json(&format!("{FIRST_PLAN} --purchase-orders o-{{supplier}}.xlsx --purchase-orders all.xlsx"));
    let files = std::fs::read_dir(&folder.0).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    let supplier = |file: String| cells(&folder, &file).lines().nth(1).unwrap().split(',').next().unwrap().to_owned();
    let mut written: Vec<String> = files.filter(|name| name.starts_with("o-")).map(supplier).collect();
    written.sort();
    assert_eq!(written, [1, 2, 3, 0].map(|nth| names[nth].clone()));
    let read_back = folder.json(&format!("{FIRST_PLAN} --open-orders all.xlsx"));
    assert!(column(&read_back["items"], "on_order").iter().all(|&units| units > 0.0), "{}", read_back["items"]);
}
