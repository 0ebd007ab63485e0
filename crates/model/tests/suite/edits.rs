use echelon_model::fields::{self, Field, Record, paste, to_clipboard};
use echelon_model::geo::Position;
use echelon_model::number::Decimal;
use echelon_model::{Distribution, Edit, Parameter, Policy, Role, Scenario, Table, examples, validate};

fn example(id: &str) -> Scenario {
    examples::find(id).unwrap().scenario()
}

fn field(table: Table, key: &str) -> &'static Field {
    fields::of_table(table)
        .iter()
        .chain(fields::limit_fields(Parameter::OrderUpTo))
        .find(|field| field.key == key)
        .unwrap()
}

fn type_into(scenario: &mut Scenario, table: Table, row: usize, key: &str, text: &str) -> Result<(), String> {
    scenario.apply(&field(table, key).edit(Some((table, row)), text, Decimal::Point)?).map(drop)
}

fn paste_into(scenario: &mut Scenario, table: Table, rows: &[usize], column: usize, text: &str) -> Result<(), String> {
    for edit in paste(scenario, table, rows, (rows.len(), column..column + 1), text)? {
        scenario.apply(&edit)?;
    }
    Ok(())
}

#[test]
fn a_network_drawn_from_nothing_is_valid() {
    let mut scenario = Scenario::blank();
    for (role, lon) in
        [(Role::Supplier, 0.0), (Role::Warehouse, 10.0), (Role::Warehouse, 20.0), (Role::Customer, 379.0)]
    {
        scenario.apply(&Edit::AddSite { role, name: None, position: Some(Position { lat: 50.0, lon }) }).unwrap();
    }
    assert!(validate(&scenario).is_err());
    scenario.apply(&Edit::Connect { from: 3, to: 1 }).unwrap();
    scenario.apply(&Edit::ServeFromNearest { reassign: false }).unwrap();
    assert_eq!(validate(&scenario).unwrap().warnings(), []);
    assert_eq!(scenario.row_name((Table::Lanes, 0)), "Warehouse 1 → Customer 1");
    scenario.apply(&Edit::ServeFromNearest { reassign: true }).unwrap();
    assert_eq!((scenario.row_name((Table::Lanes, 0)).as_str(), scenario.lanes.len()), ("Warehouse 2 → Customer 1", 3));
    assert!(scenario.apply(&Edit::Connect { from: 3, to: 3 }).is_err());
}

#[test]
fn a_rename_reaches_every_reference_and_never_merges_two_names() {
    let mut scenario = example("five-sites");
    let expected = scenario.to_json().replace("Site 1", "<b>Hub</b>").replace("Item", "Tea");
    type_into(&mut scenario, Table::Sites, 1, "id", "<b>Hub</b>").unwrap();
    type_into(&mut scenario, Table::Products, 0, "id", "Tea").unwrap();
    assert_eq!(type_into(&mut scenario, Table::Sites, 1, "id", "Site 2"), Err("The name \"Site 2\" is taken.".into()));
    assert_eq!(scenario.to_json(), expected);
}

#[test]
fn a_copied_site_works_and_removing_it_leaves_no_trace() {
    let original = example("five-sites");
    let mut scenario = original.clone();
    let copies = scenario.apply(&Edit::Duplicate(vec![(Table::Sites, 4)])).unwrap();
    assert_eq!(scenario.row_name(copies[0]), "Site 6");
    assert_eq!((validate(&scenario).unwrap().stock().len(), scenario.targets.len()), (6, 5));
    scenario.apply(&Edit::Remove(copies.clone())).unwrap();
    assert_eq!(scenario, original);
    assert!(scenario.apply(&Edit::Remove(copies)).is_err());
}

#[test]
fn typed_text_becomes_the_value_that_was_meant() {
    let mut scenario = example("single-site");
    scenario.apply(&Edit::AddRow { table: Table::Targets, site: Some(1) }).unwrap();
    for text in ["99.9%", "99,9", "0.999"] {
        type_into(&mut scenario, Table::Targets, 0, "min", text).unwrap();
        assert_eq!(scenario.targets[0].min, 0.999);
    }
    for text in ["Normal(1,250.5, 3)", "normal (1.250,5; 3)", "normal(1250.5,3)"] {
        type_into(&mut scenario, Table::Demand, 0, "quantity", text).unwrap();
        assert_eq!(scenario.demand[0].quantity, Distribution::Normal { mean: 1250.5, sd: 3.0 });
    }
    type_into(&mut scenario, Table::Stock, 0, "limits.order_up_to.locked", "Locked").unwrap();
    assert!(scenario.stock[0].limits[&Parameter::OrderUpTo].locked);
    type_into(&mut scenario, Table::Stock, 0, "policy.kind", "fix").unwrap();
    assert_eq!(scenario.stock[0].policy, Policy::FixedQuantity { reorder_point: 20.0, quantity: 20.0 });
    assert!(scenario.stock[0].limits.is_empty());
}

#[test]
fn refused_text_changes_nothing_and_says_why() {
    let mut scenario = example("single-site");
    for (table, key, text, cause) in [
        (Table::Stock, "holding_cost", "1,2,3", "\"1,2,3\" is not a number."),
        (Table::Stock, "review_every", "1.5", "\"1.5\" is not a whole number of days."),
        (Table::Stock, "policy.order_up_to", "", "A value is needed."),
        (Table::Demand, "quantity", "gamma(4)", "Write it as gamma(mean, standard deviation)."),
        (Table::Demand, "quantity", "poison(4)", "\"poison\" is not a distribution. Did you mean poisson?"),
    ] {
        assert_eq!(type_into(&mut scenario, table, 0, key, text), Err(cause.into()));
    }
    assert_eq!(scenario, example("single-site"));
}

#[test]
fn every_table_of_every_example_survives_the_clipboard() {
    for original in examples::ALL.iter().map(|example| example.scenario()) {
        let mut rebuilt = original.settings();
        for table in original.every_table() {
            let rows: Vec<usize> = (0..original.row_count(table)).collect();
            let text = to_clipboard(&original, table, &rows, 0..fields::of_table(table).len());
            paste_into(&mut rebuilt, table, &[], 0, &text).unwrap();
        }
        assert_eq!(rebuilt, original);
    }
}

#[test]
fn a_paste_follows_the_rows_as_shown_and_the_decimals_of_its_range() {
    let mut scenario = example("serial");
    paste_into(&mut scenario, Table::Stock, &[2, 0, 1], 7, "Holding cost\r\n1.250\r\n\r\n0,5\r\n").unwrap();
    assert_eq!(scenario.stock.iter().map(|stock| stock.holding_cost).collect::<Vec<_>>(), [0.0, 0.5, 1250.0]);
    paste_into(&mut scenario, Table::Stock, &[0, 1], 7, "9").unwrap();
    assert_eq!(Record::new(&scenario, Some((Table::Stock, 1))).text(field(Table::Stock, "holding_cost")), "9");
    let refused = paste_into(&mut scenario, Table::Stock, &[0, 1], 7, "1\nx");
    assert_eq!(
        (refused, scenario.stock[0].holding_cost),
        (Err("Pasted row 2, Holding cost: \"x\" is not a number.".into()), 9.0)
    );
}

#[test]
fn a_plant_keeps_its_references_through_renames_and_removals() {
    let mut scenario = Scenario::blank_plant();
    type_into(&mut scenario, Table::Materials, 0, "id", "Steel").unwrap();
    type_into(&mut scenario, Table::Goods, 0, "id", "Bolt").unwrap();
    for field in fields::PLANT_SETTINGS.iter().rev() {
        scenario.apply(&field.edit(None, "50", Decimal::Point).unwrap()).unwrap();
    }
    let plant = echelon_model::validate_plant(&scenario).unwrap().plant;
    assert_eq!(
        (&*plant.products[0].material, &*plant.orders[0].product, plant.capacity),
        ("Steel", "Bolt", Some(50.0))
    );
    scenario.apply(&Edit::Remove(vec![(Table::Goods, 0)])).unwrap();
    assert_eq!(scenario.plant.orders, []);
}

#[test]
fn new_demand_brings_whatever_it_needs_to_be_served() {
    let mut scenario = example("serial");
    let (stock, sites) = (scenario.stock.len(), scenario.sites.len());
    for (site, product) in [("Leeds", "Cocoa"), ("York", "Cocoa")] {
        let quantity = Distribution::Constant(3.0);
        scenario.apply(&Edit::AddDemand { site: site.into(), product: product.into(), quantity, every: 7 }).unwrap();
    }
    let valid = validate(&scenario).unwrap();
    let server = valid.demand().last().unwrap().source.stock().unwrap();
    assert_eq!(valid.upwards_from(server).collect::<Vec<_>>(), [stock, stock + 1, stock + 2]);
    assert_eq!((scenario.stock.len(), scenario.sites.len(), scenario.products.len()), (stock + 3, sites + 2, 2));
}

#[test]
fn a_scenario_past_the_limits_is_refused() {
    let mut crowded = example("single-site");
    crowded.sites = vec![crowded.sites[0].clone(); 100_001];
    assert!(validate(&crowded).unwrap_err().to_string().starts_with("sites: There are 100001 rows"));
    let mut slow = example("single-site");
    slow.lanes[0].lead_time = Some(Distribution::Constant(1e9));
    assert!(validate(&slow).is_ok());
    slow.days = 3_000_000;
    assert!(validate(&slow).unwrap_err().to_string().starts_with("lanes[0].lead_time"));
}

#[test]
fn connecting_after_the_sales_stocks_what_is_sold() {
    let mut scenario = Scenario::blank();
    let roles = [("Mill", Role::Supplier), ("Hub", Role::Warehouse), ("Shop", Role::Customer)];
    scenario.sites = roles.map(|(id, role)| echelon_model::Site::new(id, role)).into();
    let quantity = echelon_model::Distribution::Constant(3.0);
    scenario.apply(&Edit::AddDemand { site: "Shop".into(), product: "Tea".into(), quantity, every: 1 }).unwrap();
    scenario.apply(&Edit::ServeFromNearest { reassign: false }).unwrap();
    assert_eq!(scenario.stock.iter().map(|row| (&*row.site, &*row.product)).collect::<Vec<_>>(), [("Hub", "Tea")]);
    assert!(validate(&scenario).is_ok());
    assert_eq!(scenario.placeholder_product(), Some(0));
    scenario.products[0].price = 2.0;
    assert_eq!(scenario.placeholder_product(), None);
}

#[test]
fn a_rerouted_site_gets_its_products_stocked_upstream_in_one_edit() {
    assert!(examples::ALL.iter().all(|example| example.scenario().missing_stock().is_empty()));
    let mut scenario = example("building-supplies");
    scenario.sites.push(echelon_model::Site::new("Hub", Role::Warehouse));
    let [hub, kassel, antwerp] =
        ["Hub", "Kassel", "Antwerp"].map(|id| scenario.sites.iter().position(|site| site.id == id).unwrap());
    for (from, to) in [(hub, kassel), (antwerp, hub)] {
        scenario.apply(&Edit::Connect { from, to }).unwrap();
    }
    assert_eq!((scenario.missing_stock().len(), validate(&scenario).is_ok()), (6, false));
    scenario.apply(&Edit::AddMissingStock).unwrap();
    assert!(scenario.missing_stock().is_empty() && validate(&scenario).is_ok());
}

#[test]
fn added_stock_is_never_made_from_nothing() {
    let mut scenario = example("bicycle-factory");
    let [from, to] = ["Frame shop", "Paris"].map(|id| scenario.sites.iter().position(|site| site.id == id).unwrap());
    scenario.apply(&Edit::Connect { from, to }).unwrap();
    let known = scenario.stock.len();
    scenario.apply(&Edit::AddMissingStock).unwrap();
    let added: Vec<_> = scenario.stock[known..].iter().map(|row| (&*row.site, row.production_time.is_some())).collect();
    assert_eq!(added, [("Frame shop", false); 2]);
}
