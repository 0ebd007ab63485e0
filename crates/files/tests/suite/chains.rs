use echelon_files::{Cell, Sheet, list_chains, open_chain, open_scenario, to_workbook};
use echelon_model::{Distribution, validate};

const STAGES: &str = "Stage Name,stageCost,avgDemand,stdDevDemand,maxServiceTime,serviceLevel,stageTime,stdDev stageTime,stageTime_1,stageTime_%_1,stageTime_2,stageTime_%_2
Shop,0,10,20,2,0.9,1.5,,,,,
Works,292,,,,,4,1,,,,
Bolt,73,,,,,8,,5,0.25,9,0.75
Plate,365,,,,,3,,,,,";
const ARCS: &str = "sourceStage,destinationStage\nWorks,Shop\nBolt,Works\nPlate,Works";

fn workbook(chains: &[(&str, &str, &str)]) -> Vec<u8> {
    let sheet = |name: String, text: &str| {
        let mut lines = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
        let cell = |text: &str| text.parse::<f64>().map_or(text.into(), Cell::from);
        Sheet::new(&name, &lines.next().unwrap(), lines.map(|cells| cells.into_iter().map(cell).collect()))
    };
    to_workbook(
        &chains
            .iter()
            .flat_map(|(name, stages, arcs)| [sheet(format!("{name}_SD"), stages), sheet(format!("{name}_LL"), arcs)])
            .collect::<Vec<_>>(),
    )
    .unwrap()
}

#[test]
fn arcs_into_one_stage_are_components_and_costs_add_up() {
    let opened = open_scenario(&workbook(&[("07", STAGES, ARCS)])).unwrap();
    let (scenario, notes) = (&opened.scenario, opened.notes.join(" "));
    assert_eq!(validate(scenario).unwrap().stock()[1].components, [(2, 1.0), (3, 1.0)]);
    assert_eq!(
        scenario.stock.iter().map(|stock| (&*stock.product, stock.holding_cost)).collect::<Vec<_>>(),
        [("Works", 0.5), ("Works", 0.5), ("Bolt", 0.05), ("Plate", 0.25)]
    );
    assert_eq!(scenario.stock[2].production_time, Some(Distribution::Sample(vec![5.0, 9.0, 9.0, 9.0])));
    assert_eq!(
        (&scenario.demand[0].quantity, scenario.targets[0].min, scenario.warm_up_days),
        (&Distribution::Gamma { mean: 10.0, sd: 20.0 }, 0.9, 15)
    );
    assert!(
        notes.contains("1 of 4 stages has a maximum service time") && notes.contains("2 of 4 stages have times"),
        "{notes}"
    );
}

#[test]
fn a_title_and_a_row_of_totals_are_passed_over() {
    let open = |stages: &str, arcs: &str| open_scenario(&workbook(&[("1", stages, arcs)])).unwrap().scenario;
    let titled = |table: &str| format!("Our chain{}\n{table}", ",".repeat(11));
    assert_eq!(open(&format!("{}\nTotal,730", titled(STAGES)), &titled(ARCS)), open(STAGES, ARCS));
}

#[test]
fn one_of_several_chains_must_be_chosen() {
    let bytes = workbook(&[("01", STAGES, ARCS), ("02", STAGES, ARCS)]);
    assert_eq!(list_chains(&bytes), [("01".into(), 4), ("02".into(), 4)]);
    assert!(open_scenario(&bytes).unwrap_err().to_string().contains("01, 02") && open_chain(&bytes, "3").is_err());
    assert_eq!(open_chain(&bytes, "2").unwrap().scenario.name, "Chain 02");
}

#[test]
fn faults_name_their_place() {
    let cases = [
        (STAGES.replace("292", "dear"), ARCS.into(), "sheet \"1_SD\", row 3, column \"stageCost\""),
        (STAGES.replace("73", "-73"), ARCS.into(), "row 4, column \"stageCost\": It may not be negative"),
        (STAGES.replace("stageCost", "price"), ARCS.into(), "no column \"stageCost\""),
        (
            STAGES.into(),
            ARCS.replace("Bolt", "Nut"),
            "sheet \"1_LL\", row 3, column \"sourceStage\": There is no stage \"Nut\"",
        ),
        (STAGES.into(), format!("{ARCS}\nShop,Bolt"), "cycle"),
    ];
    for (stages, arcs, said) in cases {
        let error = open_scenario(&workbook(&[("1", &stages, &arcs)])).unwrap_err().to_string();
        assert!(error.contains(said), "{error}");
    }
}

#[test]
fn no_cell_can_make_it_panic() {
    let cells: Vec<&str> = STAGES.split_inclusive([',', '\n']).collect();
    let mut opened = 0;
    for (place, odd) in (0..cells.len()).zip(["", "0", "1e300", "Shop", "1e-300"].iter().cycle()) {
        let stages = [
            &cells[..place].concat(),
            *odd,
            cells[place].trim_start_matches(|letter| !",\n".contains(letter)),
            &cells[place + 1..].concat(),
        ]
        .concat();
        opened += open_scenario(&workbook(&[("1", &stages, ARCS)]))
            .map_or(0, |opened| usize::from(validate(&opened.scenario).is_ok()));
    }
    assert!((1..cells.len()).contains(&opened));
}
