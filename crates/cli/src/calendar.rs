//! The flags that say what is coming.

use crate::args::Sales;
use crate::failure::Failure;
use crate::{history, io};
use echelon_files::{Calendar, DemandOptions, HOLIDAYS, holidays};
use echelon_model::Scenario;

/// Any column that the calendar has is read from the sales too.
pub fn with_its_drivers(mut options: DemandOptions, args: &Sales) -> Result<DemandOptions, Failure> {
    let headings = args.drivers.as_deref().map(io::read).transpose()?.map(|bytes| Calendar::headings(&bytes));
    options.drivers.splice(..0, headings.into_iter().flatten().map(|heading| (heading, true)));
    Ok(options)
}

/// Enters them in a plan's calendar, and gives the doubts that this has raised.
pub fn enter(plan: &mut Scenario, args: &Sales) -> Result<Vec<String>, Failure> {
    if let Some(country) = &args.holidays {
        let unknown = || {
            Failure::in_file(
                &args.sales,
                format!("No holidays are known for \"{country}\". Give a country's code, such as DE."),
            )
        };
        let entries = holidays(HOLIDAYS, country, plan).ok_or_else(unknown)?;
        plan.adjustments.retain(|old| old.country.is_none());
        plan.adjustments.extend(entries);
    }
    let Some(path) = &args.drivers else { return Ok(Vec::new()) };
    let calendar = Calendar::read(&io::read(path)?, plan).map_err(|error| Failure::in_file(path, error))?;
    history::raise(path, &calendar.doubts, &args.columns)?;
    Ok(calendar.enter_in(plan))
}
