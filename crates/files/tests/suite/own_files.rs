//! A planner's own files, and what each is taken for.

use echelon_files::{Cell, Contents, Opened, Sheet, SiteColumn, open_any, read_sites_into, table_to_csv, to_workbook};
use echelon_model::{Lane, Role, Scenario, Table, examples};

const SITES: &str = "Our locations\nSite,Type,City,State,Lat,Lng\nMill,Plant,,,41.9,-87.6\nEast,DC,Columbus,OH,40,-83\n101,Store,Akron,OH,,\n";
const SALES: &str =
    "Date,Site,Product,Quantity\n2025-01-01,Boston,Tea,4\n2025-01-02,Boston,Tea,five\n2025-01-03,Boston,Tea,6\n";

fn us() -> Scenario {
    examples::ALL[0].scenario()
}

fn new_network(bytes: &[u8]) -> Opened {
    match open_any(&us(), bytes) {
        Ok(Contents::Scenario(opened)) => opened,
        other => panic!("{other:?}"),
    }
}

fn sheet(name: &str, csv: &str) -> Sheet {
    let mut lines = csv.lines().map(|line| line.split(',').collect::<Vec<_>>());
    Sheet::new(name, &lines.next().unwrap(), lines.map(|cells| cells.into_iter().map(Cell::from).collect()))
}

#[test]
fn a_list_in_other_words_begins_a_network() {
    let workbook = to_workbook(&[sheet("Sales", SALES), sheet("Sheet1", SITES)]).unwrap();
    for bytes in [SITES.as_bytes(), &workbook] {
        let Opened { scenario, notes, cities, .. } = new_network(bytes);
        let sites: Vec<_> = scenario.sites.iter().map(|site| (&*site.id, site.role, site.lon)).collect();
        assert_eq!(
            sites,
            [
                ("Mill", Role::Supplier, Some(-87.6)),
                ("East", Role::Warehouse, Some(-83.0)),
                ("101", Role::Customer, None)
            ]
        );
        assert_eq!(cities, [("101".into(), "Akron, OH".into())]);
        assert_eq!(notes[2], "\"DC\" was read as a warehouse.");
        assert_eq!(notes.len(), if bytes == workbook { 5 } else { 4 });
        assert_eq!((scenario.targets.len(), scenario.lanes.len()), (1, 0));
    }
}

#[test]
fn cities_alone_are_customers_and_an_id_goes_before_a_name() {
    let opened = new_network(b"City;Country\nLyon;France\nNice\n");
    assert_eq!(opened.cities, [("Lyon".into(), "Lyon, France".into()), ("Nice".into(), "Nice".into())]);
    assert!(opened.scenario.sites.iter().all(|site| site.role == Role::Customer));
    assert_eq!(new_network(b"Name,ID,Type\nNorth shop,S1,shop\n").scenario.sites[0].id, "S1");
}

#[test]
fn customers_that_only_share_cities_with_the_open_network_begin_their_own() {
    let city = us().sites.into_iter().find(|site| site.role == Role::Customer).unwrap().id;
    let opened =
        new_network(format!("Customer,Lat,Lon,Demand\n{city},40,-90,3650\nNowhere,41,-91,730\n").as_bytes()).scenario;
    assert_eq!((opened.lanes.len(), opened.demand[0].quantity.mean()), (0, 10.0));
}

#[test]
fn an_unknown_role_is_refused_with_its_line() {
    let refusal = open_any(&us(), SITES.replace("DC", "Kiosk").as_bytes()).unwrap_err().to_string();
    assert!(refusal.starts_with("line 4, column \"Type\": \"Kiosk\" is not one of the choices."), "{refusal}");
}

#[test]
fn dated_sales_are_a_history_though_their_headings_fit_the_demand_table() {
    for sales in [SALES, "Store,City,2025-01,2025-02\n101,Akron,4,5\n102,Erie,6,7\n"] {
        assert_eq!(open_any(&us(), sales.as_bytes()), Ok(Contents::DemandHistory));
    }
}

#[test]
fn every_exported_table_is_taken_for_itself() {
    for scenario in examples::ALL.iter().map(examples::Example::scenario) {
        // Variants and actions have the same headings.
        let is_known = |table: &Table| scenario.row_count(*table) > 0 && *table != Table::Actions;
        for table in scenario.every_table().into_iter().filter(is_known) {
            let read = open_any(&scenario, &table_to_csv(&scenario, table));
            let is_same = matches!(&read, Ok(Contents::Table(own, read)) if *own == table && read.scenario == scenario);
            assert!(is_same, "{table:?} of {}", scenario.name);
        }
    }
}

#[test]
fn runs_with_a_cost_and_a_service_are_trials() {
    let runs = "Reorder point,Order up to,Total cost,Fill rate\n1,5,100,0.8\n2,7,120,0.9\n";
    assert_eq!(open_any(&us(), runs.as_bytes()), Ok(Contents::Trials));
}

#[test]
fn a_column_of_sources_draws_the_lanes() {
    let list = "Branch,Site type,Supplied by\nMill,Factory,\nHub,Central warehouse,mill\nA,Factory outlet,Hub\nB,Shop,Nowhere\n";
    let Opened { scenario, notes, .. } = new_network(list.as_bytes());
    assert_eq!(scenario.lanes, [Lane::new("Mill", "Hub"), Lane::new("Hub", "A")]);
    assert_eq!((scenario.sites[1].role, scenario.sites[2].role), (Role::Warehouse, Role::Customer));
    assert!(notes.last().unwrap().contains("such as \"Nowhere\""));
}

#[test]
fn a_changed_source_moves_the_lane() {
    let list = |source: &str| format!("Site,Type,Parent\nDC-1,DistributionCenter,DC-1\nDC 1,DC,\nA,Shop,{source}\n");
    let first = new_network(list("DC-1").as_bytes()).scenario;
    assert_eq!(first.lanes, [Lane::new("DC-1", "A")]);
    let Ok(Contents::Table(Table::Sites, again)) = open_any(&first, list("DC 1").as_bytes()) else { panic!() };
    assert_eq!(again.scenario.lanes, [Lane::new("DC 1", "A")]);
}

#[test]
fn a_column_that_repeats_is_not_the_name() {
    let list = "City,Lat,Lon,Depot\nGhent,51,3.7,North\nLille,50.6,3,North\nMons,50.4,4,North\n";
    assert_eq!(new_network(list.as_bytes()).scenario.sites[1].id, "Lille");
}

#[test]
fn products_are_named_by_the_best_of_their_columns() {
    for list in ["SKU,Description,Price\nA1,Tea,3", "Name,SKU,Price\nTea,A1,3", "id,Product,price\nA1,Tea,3"] {
        let Ok(Contents::Table(Table::Products, read)) = open_any(&us(), list.as_bytes()) else { panic!("{list}") };
        assert_eq!((&*read.scenario.products[0].id, read.scenario.products[0].price), ("A1", 3.0));
    }
}

#[test]
fn sheets_of_ones_own_sales_and_orders_do_not_stop_a_workbook_opening() {
    let own = [sheet("Sales", SALES), sheet("Open orders", "PO,Product,Quantity\n17,Tea,5")];
    let tables = [sheet("Sites", "Id,Role\nMill,supplier"), sheet("Products", "Id\nTea")];
    let Opened { scenario, notes, .. } = new_network(&to_workbook(&[tables, own].concat()).unwrap());
    assert_eq!((scenario.sites.len(), scenario.sales.len(), scenario.open_orders.len()), (1, 0, 0));
    assert_eq!(notes.iter().filter(|note| note.ends_with("was not read.")).count(), 2);
}

fn ids(list: &str) -> Vec<String> {
    new_network(list.as_bytes()).scenario.sites.into_iter().map(|site| site.id).collect()
}

#[test]
fn namesakes_are_told_apart_and_a_kind_of_store_is_no_role() {
    let list = "Name,Type,City,Lat,Lon\nMart,Large,Erie,42,-80\nMart,Small,Erie,42.1,-80\nMart,Small,Erie,42.1,-80\nDeli,Small,Erie,42.2,-80\n";
    assert_eq!(ids(list), ["Mart (Erie)", "Mart 1", "Deli"]);
    assert_eq!(
        ids("ADDRESSID,CITY,POSTALCODE,LATITUDE,LONGITUDE\n007,Erie,16501,42,-80\n008,Erie,16502,42,-80\n"),
        ["007", "008"]
    );
    assert_eq!(ids("Lat,Lon\n1,2\n3,4\n"), ["Site 1", "Site 2"]);
}

#[test]
fn one_cause_gives_one_message_under_its_own_heading() {
    let rows: String = (0..2992).map(|nth| format!("{nth},{}.5,4\n", 100 + nth)).collect();
    let refusal =
        open_any(&us(), format!("Filiale,Breitengrad,Längengrad\n{rows}").as_bytes()).unwrap_err().to_string();
    assert!(
        refusal.starts_with("line 2, column \"Breitengrad\":") && refusal.ends_with("2,991 more rows, from 3."),
        "{refusal}"
    );
    assert_eq!(refusal.lines().count(), 1);
}

#[test]
fn columns_that_cannot_be_guessed_can_be_chosen() {
    let chosen = [(SiteColumn::Name, "Who"), (SiteColumn::Latitude, "Y"), (SiteColumn::Longitude, "X")]
        .map(|(what, heading)| (what, Some(heading.into())));
    let sites = read_sites_into(&Scenario::blank(), b"id,X,Y,Who\n1,4,51,Ghent\n", &chosen).unwrap().scenario.sites;
    assert_eq!((&*sites[0].id, sites[0].lat, sites[0].lon), ("Ghent", Some(51.0), Some(4.0)));
}

#[test]
fn exported_candidates_are_no_list_of_sites_and_exported_rates_no_lanes() {
    let mut json = us().to_value();
    json["candidates"] = serde_json::json!([{"id": "Reno", "lat": 39.5, "lon": -119.8}, {"id": "Boise"}]);
    json["rates"] = serde_json::json!([{"from": "Supplier", "to": "Reno", "rate": 2}]);
    let scenario = echelon_model::Scenario::from_value(json).unwrap();
    for table in [Table::Candidates, Table::Rates] {
        let read = open_any(&scenario, &table_to_csv(&scenario, table));
        assert!(
            matches!(read, Ok(Contents::Table(own, read)) if own == table && read.scenario == scenario),
            "{table:?}"
        );
    }
}
