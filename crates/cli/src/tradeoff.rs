//! The `tradeoff` command.

use crate::args::{self, Common};
use crate::failure::Failure;
use crate::io::{self, Bar};
use crate::tables::{self, policy, table};
use crate::threads::Threads;
use echelon_model::{Kind, Scenario};
use echelon_study::advice::{Assessment, assess};
use echelon_study::format::{amount, exact, number, percent, rate};
use echelon_study::tradeoff::{FrontPoint, Options, Tradeoff, tradeoff};
use pollster::block_on;

/// A front has more points than anyone reads; the JSON has all.
const MOST_ROWS: usize = 20;

#[derive(serde::Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    found: &'a Tradeoff,
    chosen: Option<usize>,
    assessment: Option<Assessment>,
}

pub fn run(args: &args::Tradeoff, common: &Common) -> Result<(), Failure> {
    let source = io::open(&args.scenario, common)?;
    let (scenario, failed) = (&source.scenario, |error| Failure::of_study(&args.scenario, error));
    let mut options = Options::default();
    (options.effort, options.seed, options.from) = (args.effort, source.seed, args.from);
    (options.allocation, options.integer_operators) = (args.allocation, args.integer_operators);
    let (threads, bar) = (Threads::start(common.threads)?, Bar::new());
    let study = tradeoff(scenario, options, &threads, |done, _| bar.show(done, "Tracing"));
    let found = block_on(study).map_err(failed)?;
    drop(bar);
    let chosen = args.at.map_or(Some(found.bend().unwrap_or(found.first_choice())), |least| {
        found.front.iter().position(|point| point.service.mean >= least)
    });
    let changed =
        chosen.map(|chosen| found.front[chosen].applied_to(scenario)).transpose().map_err(Failure::Internal)?;
    let assessed = changed.as_ref().filter(|_| scenario.kind == Kind::Network);
    let assessment = assessed
        .map(|changed| block_on(assess(scenario, changed, source.seed, &threads)))
        .transpose()
        .map_err(failed)?;
    if common.json {
        io::print_json(&Answer { found: &found, chosen, assessment })
    } else {
        io::print(
            text(scenario, &found, chosen)
                + &assessment.map(|own| tables::assessment(scenario, &own)).unwrap_or_default(),
        )
    }?;
    io::export(&args.export, echelon_export::Finding::Curve(found.clone().into()), &source)?;
    let Some(changed) = changed else {
        let highest = percent(found.front[found.front.len() - 1].service.mean, 2);
        return Err(Failure::TargetsNotMet(format!(
            "No point on the curve reaches the service given with --at. The highest is {highest}."
        )));
    };
    args.out.iter().try_for_each(|path| io::write_scenario(path, &changed))
}

fn text(scenario: &Scenario, found: &Tradeoff, chosen: Option<usize>) -> String {
    let (count, value_name) =
        (found.front.len(), if found.front[0].profit.is_some() { "Profit" } else { "Total cost" });
    let row = |name: &str, point: &FrontPoint| vec![name.into(), rate(point.service), amount(point.value())];
    let rows = found.front.iter().enumerate().filter_map(|(index, point)| match index {
        _ if Some(index) == found.bend() => Some(row("knee", point)),
        _ if Some(index) == chosen => Some(row("chosen", point)),
        _ => (index % count.div_ceil(MOST_ROWS) == 0 || index + 1 == count).then(|| row("", point)),
    });
    let rows = rows.chain(found.current.iter().map(|point| row("current", point)));
    let curve = table(&["", &found.service_name, value_name], 1, rows);
    let details = chosen.map(|chosen| details(scenario, &found.front[chosen])).unwrap_or_default();
    format!("Points on the front: {count}; ± is a 95% interval\n{curve}{details}")
}

fn details(scenario: &Scenario, point: &FrontPoint) -> String {
    let heading = format!("\nAt {} service:\n", percent(point.service.mean, 2));
    let Some(plan) = &point.plan else {
        let rows = point
            .changes
            .iter()
            .enumerate()
            .map(|(row, change)| vec![scenario.stock_name(row), policy(&change.policy)]);
        return heading + &table(&["Stock point", "Policy"], 2, rows);
    };
    let products = plan.products.iter().map(|product| {
        let substitutes: Vec<String> =
            product.substitutes.iter().map(|(material, units)| format!("{} from {material}", number(*units))).collect();
        vec![product.id.clone(), substitutes.join(", "), number(product.mean_demand), exact(product.make)]
    });
    let limits = plan.materials.iter().chain(&plan.capacity).map(|limit| {
        vec![
            limit.name.clone(),
            number(limit.used),
            number(limit.available),
            if limit.binds { "binds" } else { "" }.into(),
        ]
    });
    let deliveries = plan.deliveries.iter().map(|each| {
        vec![each.retailer.clone(), each.product.clone(), number(each.mean_demand), number(each.mean_delivered)]
    });
    [
        heading,
        table(&["Product", "Substituted", "Mean demand", "Make"], 2, products),
        table(&["Limit", "Use", "Available", ""], 1, limits),
        table(&["Retailer", "Product", "Demand", "Delivered"], 2, deliveries),
    ]
    .concat()
}
