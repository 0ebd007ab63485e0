use crate::support::Folder;
use serde_json::{Value, json};

#[test]
fn simulate_gives_estimates_that_follow_the_seed_and_not_the_threads() {
    let folder = Folder::with_example("five-sites");
    let report = folder.json("simulate s.json --replications 150 --threads 1");
    for pointer in [
        "/cost/total",
        "/cost/fixed",
        "/revenue",
        "/service/order_fill_rate",
        "/stock/4/customer_fill_rate",
        "/stock/0/peak_on_hand",
    ] {
        assert!(
            report.pointer(pointer).is_some_and(|figure| figure["mean"].is_f64() && figure["half_width"].is_f64()),
            "{pointer}"
        );
    }
    assert_eq!(report, folder.json("--threads 3 simulate s.json --replications 150"));
    assert_ne!(report, folder.json("simulate s.json --replications 150 --seed 2"));
    assert!(folder.run("simulate s.json").1.contains("Units filled at Site 5"));
}

#[test]
fn a_table_of_policies_agrees_with_simulating_each() {
    let folder = Folder::with_example("us-distribution");
    folder.write("t.csv", "note,Elko.reorder_point\nnow,1433\nlean,0\n");
    let (status, out, _) = folder.run("simulate s.json --policies t.csv");
    let lines: Vec<&str> = out.lines().collect();
    assert_eq!((status, lines.len(), lines[0]), (0, 3, "Elko.reorder_point,total_cost,fill_rate,order_fill_rate"));
    let report = folder.json("simulate s.json");
    let figures = ["/cost/total", "/service/fill_rate", "/service/order_fill_rate"]
        .map(|pointer| report.pointer(pointer).unwrap()["mean"].to_string());
    assert_eq!(lines[1], format!("1433,{}", figures.join(",")));
    assert_ne!(lines[1][5..], lines[2][2..]);
}

#[test]
fn optimize_writes_a_scenario_that_simulates_as_reported() {
    let folder = Folder::with_example("us-distribution");
    let before = folder.json("simulate s.json");
    let answer = folder.json("optimize s.json --effort quick --out s.json");
    assert_eq!((&answer["before"], &answer["after"]), (&before, &folder.json("simulate s.json")));
    assert!(answer["verdict"] == "confirmed" && answer["saving"]["mean"].as_f64().unwrap() > 1e6);
}

#[test]
fn targets_out_of_reach_exit_with_3_and_the_reason() {
    let folder = Folder::with_example("us-distribution");
    folder.change(|scenario| scenario["stock"][0]["capacity"] = json!(40));
    let (status, out, errors) = folder.run("optimize s.json --effort quick");
    assert!(
        status == 3 && out.starts_with("Out of reach") && errors.contains("the capacity of 40 at Wilkes-Barre"),
        "{out}{errors}"
    );
}

#[test]
fn bad_input_exits_with_2_and_names_place_and_cause() {
    let folder = Folder::with_example("serial");
    folder.write("t.csv", "Stage 1.level\nlots\n");
    folder.write("cut.json", "{\"format\": 1,\n");
    for (args, words) in [
        ("simulate missing.json", "missing.json: Cannot read it"),
        ("simulate cut.json", "line 2"),
        ("simulate s.json --policies t.csv", "t.csv: line 2, column \"Stage 1.level\""),
        ("simulate s.json --replications 0", "--replications"),
        ("optimize s.json --method magic", "cutting-plane"),
        ("example serial --out no/such/folder.json", "Cannot write it"),
    ] {
        let (status, out, errors) = folder.run(args);
        assert!(status == 2 && out.is_empty() && errors.contains(words), "{args}: {errors}");
    }
    folder.change(|scenario| (scenario["days"], scenario["lanes"][1]["to"]) = (json!(0), json!("Stage 22")));
    let (status, _, errors) = folder.run("optimize s.json");
    assert!(status == 2 && errors.contains("s.json: days:") && errors.contains("s.json: lanes[1].to:"), "{errors}");
}

#[test]
fn learn_predicts_recommends_and_takes_results_back() {
    let folder = Folder::with_example("single-site");
    let policies: String = (0..400).map(|row| format!("{},{}\n", row % 20, row % 20 + row / 20)).collect();
    folder.write("p.csv", &format!("Store.reorder_point,Store.order_up_to\n{policies}"));
    folder.write("h.csv", &folder.run("simulate s.json --policies p.csv --replications 4").1);
    let learn = "learn h.csv --cost total_cost --service fill_rate";

    folder.write("t.csv", "Store.order_up_to,note,Store.reorder_point\n10,best,4\n");
    let (status, out, errors) = folder.run(&format!("{learn} --predict t.csv"));
    let (heading, row) = out.split_once('\n').unwrap();
    assert_eq!((status, heading), (0, "Store.reorder_point,Store.order_up_to,total_cost,fill_rate"));
    let cost: f64 = row.split(',').nth(2).unwrap().parse().unwrap();
    assert!(
        (cost / (8.0341 * 2000.0) - 1.0).abs() < 0.03 && errors.contains("Not used: order_fill_rate"),
        "{out}{errors}"
    );

    let (status, out, _) = folder.run(&format!("{learn} --min 97% --scenario s.json --out next.csv --json"));
    let answer: Value = serde_json::from_str(&out).unwrap();
    assert!(
        status == 0
            && answer["simulated"]["fill_rate"].as_f64().unwrap() >= 0.97
            && answer["recommended"]["Store.order_up_to"].is_f64()
    );

    folder.write("back.csv", &folder.run("simulate s.json --policies next.csv").1);
    let again: Value = serde_json::from_str(&folder.run("learn h.csv back.csv --min 0.97 --json").1).unwrap();
    assert!(again["details"]["rows"].as_u64().unwrap() > 400);
    let (status, _, errors) = folder.run("learn h.csv --cost total_cots --min 0.9");
    assert!(status == 2 && errors.contains("Did you mean \"total_cost\"?"), "{errors}");
}

#[test]
fn tradeoff_applies_the_point_asked_for_or_says_how_far_the_curve_goes() {
    let folder = Folder::with_example("demand-surge");
    let front = folder.json("tradeoff s.json --effort quick --at 98% --out plan.json")["front"].take();
    let chosen =
        front.as_array().unwrap().iter().find(|point| point["service"]["mean"].as_f64() >= Some(0.98)).unwrap();
    assert_eq!(folder.json("tradeoff plan.json --effort quick")["current"]["service"], chosen["service"]);

    let (status, _, errors) = folder.run("simulate s.json");
    assert_eq!((status, errors.contains("echelon tradeoff")), (2, true), "{errors}");
    folder.change(|scenario| scenario["capacity"] = json!(1000));
    let (status, _, errors) = folder.run("tradeoff s.json --effort quick --at 98%");
    assert_eq!((status, errors.contains("The highest is")), (3, true), "{errors}");
}

#[test]
fn demand_totals_each_series_or_says_where_the_file_is_wrong() {
    let folder = Folder::with_example("serial");
    folder.write("d.csv", "day,shop,sku,cases\n2023-05-01,A,x,2\n2023-05-03,A,y,3\n2023-05-03,B,y,\n");
    let series = &folder.json("demand d.csv --by shop")["series"];
    let facts = |nth: usize| ["name", "periods", "unknown", "total"].map(|key| series[nth][key].clone());
    assert_eq!(json!([facts(0), facts(1)]), json!([["A", 3, 0, 5.0], ["B", 3, 1, 0.0]]));
    let (status, _, errors) = folder.run("demand d.csv --quantity sku");
    assert_eq!((status, errors.trim()), (2, "error: d.csv: line 2, column \"sku\": \"x\" is not a number."));
}

#[test]
fn convert_goes_round_through_a_workbook_a_table_and_a_link() {
    let folder = Folder::with_example("five-sites");
    let original = folder.run("convert s.json").1;
    for args in ["convert s.json s.xlsx", "convert s.xlsx stock.csv", "convert --template t.xlsx", "simulate t.xlsx"] {
        assert_eq!(folder.run(args).0, 0, "{args}");
    }
    let seeded = folder.json("simulate s.json --seed 9 --replications 40");
    let link = folder.run("convert s.xlsx --seed 9 --link").1;
    assert_eq!(folder.json(&format!("simulate {} --replications 40", link.trim())), seeded);
    let (status, _, errors) = folder.run(&format!("simulate {}", &link[..300]));
    assert!(status == 2 && errors.starts_with("error: link: The link is cut off"), "{errors}");
    folder.change(|scenario| scenario["stock"] = json!([]));
    assert_eq!(folder.run("convert s.json --with stock.csv").1, original);
    assert_eq!((folder.run("convert s.json s.csv").0, folder.run("convert s.json s.pdf").0), (2, 2));
}

#[test]
fn the_published_schema_is_the_one_that_the_types_give() {
    let printed = Folder::with_example("serial").run("convert --schema").1;
    assert!(
        printed == include_str!("../../../../assets/scenario.schema.json"),
        "run: echelon convert --schema assets/scenario.schema.json"
    );
}

#[test]
fn a_recommendation_is_exported_with_its_numbers() {
    let folder = Folder::with_example("single-site");
    folder.change(|scenario| scenario["name"] = json!("<script>"));
    let found = folder.json("optimize s.json --effort quick --seed 5 --export r.csv --export r.html --export r.xlsx");
    let read = |name: &str| String::from_utf8_lossy(&std::fs::read(folder.0.path().join(name)).unwrap()).into_owned();
    let (table, page) = (read("r.csv"), read("r.html"));
    let reorder_point: f64 = table.lines().nth(1).unwrap().split(',').nth(2).unwrap().parse().unwrap();
    assert_eq!(json!(reorder_point), found["changes"][0]["policy"]["min_max"]["reorder_point"]);
    assert!(
        ["seed 5", "&lt;script&gt;", "Recommended policies", "Assumptions", "<svg"]
            .iter()
            .all(|part| page.contains(part))
    );
    assert!(!page.contains("<script") && !page.contains("http") && read("r.xlsx").starts_with("PK"));
}

#[test]
fn compare_sweep_and_plan_take_edits_and_agree_across_threads() {
    let folder = Folder::with_example("five-sites");
    let doubled = folder.json("compare s.json --edit stock.holding_cost*2 --replications 40");
    let (base, change) =
        (&doubled["base"]["report"]["cost"]["holding"]["mean"], &doubled["variants"][0]["difference"]["cost"]["mean"]);
    assert!((base.as_f64().unwrap() / change.as_f64().unwrap() - 1.0).abs() < 1e-9);
    let swept = folder.json("sweep s.json --vary stock[/Item].holding_cost*1:2:3 --replications 40");
    assert_eq!(swept["cells"][2]["cost"], doubled["variants"][0]["report"]["cost"]["total"]);
    let (status, _, errors) = folder.run("compare s.json --edit stock.holdin_cost*2");
    assert!(status == 2 && errors.contains("Did you mean \"holding_cost\"?"), "{errors}");

    let found = folder.json("plan s.json --steps 2 --effort quick --exclude centralize --threads 1 --out after.json");
    assert_eq!(found, folder.json("plan s.json --steps 2 --effort quick --exclude centralize --threads 3"));
    let after = &found["steps"][1]["after"];
    assert_eq!(&folder.json(&format!("simulate after.json --replications {}", after["replications"])), after);
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let folder = Folder::with_example("serial");
    let (help, script) = (folder.run("--help").1, folder.run("completions bash").1);
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        lines.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help").collect();
    assert!(commands.len() >= 13, "{help}");
    for name in commands {
        assert!(
            folder
                .run(&format!("{name} --help"))
                .1
                .split_once("Example")
                .is_some_and(|(_, rest)| rest.contains(&format!("echelon {name} "))),
            "{name}"
        );
        assert!(script.contains(&format!("echelon,{name})")), "{name}");
    }
}
