//! The `locate` command.

use crate::args::{Common, Locate};
use crate::failure::Failure;
use crate::io::{self, Bar, Source};
use crate::tables;
use crate::threads::Threads;
use echelon_export::Finding;
use echelon_files::{is_scenario, read_sites_into, read_table_into};
use echelon_model::{Scenario, Table};
use echelon_study::advice::{Assessment, assess};
use echelon_study::locate::{self, Existing, Flow, Locations, Options, Places};
use echelon_study::{DEFAULT_SEED, Error, compile};
use pollster::block_on;

#[derive(serde::Serialize)]
struct Answer<'a> {
    open: Vec<String>,
    flows: &'a [Flow],
    /// If the scenario runs as it stands.
    assessment: Option<&'a Assessment>,
    #[serde(flatten)]
    found: &'a Locations,
}

fn open(args: &Locate, common: &Common) -> Result<Source, Failure> {
    let (path, bytes) = (&args.customers, io::read_or_link(&args.customers)?);
    let mut source = if is_scenario(&bytes) {
        io::scenario_of(path, &bytes, common)?
    } else {
        let opened = read_sites_into(&Scenario::blank(), &bytes, &[]).map_err(|error| Failure::in_file(path, error))?;
        Source {
            scenario: io::placed(path, opened),
            seed: common.seed.unwrap_or(DEFAULT_SEED),
            settings: Default::default(),
        }
    };
    if args.from_sales {
        source.scenario =
            echelon_study::replenish::as_market(&source.scenario).map_err(|cause| Failure::in_file(path, cause))?;
    }
    for (table, path) in [(Table::Candidates, &args.candidates), (Table::Rates, &args.rates)] {
        let Some(path) = path else { continue };
        let read = read_table_into(&source.scenario, Some(table), &io::read(path)?);
        source.scenario = io::placed(path, read.map_err(|error| Failure::in_file(path, error))?.1);
        if source.scenario.row_count(table) == 0 {
            return Err(Failure::in_file(path, format!("line 1: There are no {} under these headings.", table.key())));
        }
    }
    let scenario = &mut source.scenario;
    scenario.transport.cost_per_unit_km = args.freight.unwrap_or(scenario.transport.cost_per_unit_km);
    scenario
        .products
        .iter_mut()
        .filter(|own| own.unit_cost == 0.0)
        .for_each(|own| own.unit_cost = args.unit_cost.unwrap_or(0.0));
    Ok(source)
}

pub fn run(args: &Locate, common: &Common) -> Result<(), Failure> {
    let (source, mut options) = (open(args, common)?, Options::default());
    options.places = args.places.map(|own| [Places::Cities, Places::Anywhere, Places::Candidates][own as usize]);
    options.existing = [Existing::MayClose, Existing::Keep, Existing::Replace][args.existing as usize];
    (options.most, options.curve, options.with_stock, options.seed) = (args.open, args.curve, args.stock, source.seed);
    (options.max_km, options.share, options.single_source, options.fixed_cost) =
        (args.max_km, args.share, args.single_source, args.fixed_cost);
    let (threads, bar, failed) =
        (Threads::start(common.threads)?, Bar::new(), |error| Failure::of_study(&args.customers, error));
    let mut found =
        block_on(locate::locate(&source.scenario, options, &threads, move |done| bar.show(done, "Placing")))
            .map_err(failed)?;
    // For bare tables of demand and rates a simulation would only repeat the total, and take longer than the search.
    let says_it_all = found.left_out.is_empty() && found.present_cost.is_none() && args.out.is_none();
    if found.is_priced
        && !says_it_all
        && let Err(error) = block_on(found.simulate_chosen(&source.scenario, &threads))
    {
        found.notes.push(format!("The total cost after Apply is not known. {error}"));
    }
    let best = found.chosen();
    // Customers alone are no network to compare with.
    let changed = compile(&source.scenario).ok().and_then(|_| best.network(&source.scenario).ok());
    let assessment = changed.and_then(|own| block_on(assess(&source.scenario, &own, source.seed, &threads)).ok());
    let assessment = assessment.map(|own| if best.is_confirmed { own.with_targets_confirmed() } else { own });
    let answer = Answer { open: best.names(), flows: &best.flows, assessment: assessment.as_ref(), found: &found };
    let finding = Finding::Locations(found.clone().into());
    if common.json {
        io::print_json(&answer)
    } else {
        let (sheets, shown) = (finding.sheets(&source.scenario), 1 + usize::from(found.totals.is_some()));
        io::print(tables::sheets(&sheets[..shown], &finding.summary(&source.scenario)))
    }?;
    io::export(&args.export, finding, &source)?;
    assessment
        .iter()
        .filter(|_| !common.json)
        .try_for_each(|own| io::print(tables::assessment(&source.scenario, own)))?;
    if !best.meets_limit {
        let place = echelon_model::Place::setting("max_km");
        let problem = echelon_model::Problem::error(
            place,
            found.headline(&source.scenario) + ".",
            "Allow more warehouses or a longer distance.",
        );
        return Err(failed(Error::OutOfReach(problem)));
    }
    args.out.iter().try_for_each(|path| io::write_scenario(path, &best.network(&source.scenario).map_err(failed)?))
}
