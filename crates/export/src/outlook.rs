//! The months ahead and a what-if as tables, and the schedule that a supplier can be sent.

use echelon_files::{Cell, Sheet};
use echelon_model::cents;
use echelon_study::replenish::{Amounts, Month, Outlook, Outlooks, Projection};

/// The figures whose range is given, as places among [`Amounts::LABELS`].
const RANGED: [usize; 4] = [0, 2, 5, 6];

fn months(name: &str, heading: &str, projections: &[Projection]) -> Sheet {
    let ranges =
        RANGED.iter().flat_map(|&place| ["low", "high"].map(|end| format!("{}, {end}", Amounts::LABELS[place])));
    let headings: Vec<String> = [heading, "Month", "Opening stock"]
        .into_iter()
        .chain(Amounts::LABELS)
        .chain(["Units filled"])
        .map(String::from)
        .chain(ranges)
        .collect();
    let row = |of: &Projection, opening: f64, month: &Month| -> Vec<Cell> {
        let ranges = RANGED.iter().flat_map(|&place| [month.low, month.high].map(|end| end.to_array()[place].into()));
        let first = [of.name.as_str().into(), month.month.as_str().into(), opening.into()];
        let filled = Cell::Share((month.fill_rate * 1e4).round() / 1e4);
        first.into_iter().chain(month.mean.to_array().map(Cell::from)).chain([filled]).chain(ranges).collect()
    };
    let rows = projections.iter().flat_map(|of| {
        let openings = [of.opening_stock].into_iter().chain(of.months.iter().map(|month| month.mean.closing_stock));
        openings
            .zip(&of.months)
            .chain([(of.opening_stock, &of.whole)])
            .map(move |(opening, month)| row(of, opening, month))
    });
    Sheet::new(name, &headings, rows)
}

fn of_outlook(outlook: &Outlook) -> Vec<Sheet> {
    let by_category = (!outlook.categories.is_empty()).then(|| months("By category", "Category", &outlook.categories));
    let notes = Sheet::new("Assumed", &["Note"], outlook.notes.iter().map(|note| vec![note.as_str().into()]));
    let first = [
        months("Months ahead", "Items", std::slice::from_ref(&outlook.total)),
        months("By supplier", "Supplier", &outlook.suppliers),
    ];
    first.into_iter().chain(by_category).chain([notes]).collect()
}

/// After changes, the months are those with them, behind a sheet of what they alter.
pub fn of_outlooks(found: &Outlooks) -> Vec<Sheet> {
    let Some(changed) = &found.changed else { return of_outlook(&found.plan) };
    type Measure = fn(&Month) -> Cell;
    let measures: [(&str, Measure); 6] = [
        ("Units filled", |own| Cell::Share((own.fill_rate * 1e4).round() / 1e4)),
        ("Sales missed", |own| own.mean.lost_sales.into()),
        ("Mean stock", |own| own.mean_stock.into()),
        ("Ordered", |own| own.mean.ordered.into()),
        ("Paid", |own| own.mean.paid.into()),
        ("Gross profit", |own| cents(own.gross_profit()).into()),
    ];
    let both = measures.iter().flat_map(|(name, _)| [format!("{name} before"), format!("{name} after")]);
    let headings: Vec<String> = ["Items".into()].into_iter().chain(both).collect();
    let pairs = [
        found.pairs(|own| std::slice::from_ref(&own.total)),
        found.pairs(|own| &own.suppliers),
        found.pairs(|own| &own.categories),
    ]
    .concat();
    let row = |(name, sides): (&str, [Option<&Month>; 2])| {
        let cells = measures.iter().flat_map(|(_, of)| sides.map(|side| side.map_or(Cell::Empty, of)));
        [name.into()].into_iter().chain(cells).collect()
    };
    [Sheet::new("Before and after", &headings, pairs.into_iter().map(row))]
        .into_iter()
        .chain(of_outlook(changed))
        .collect()
}

/// The units that one supplier, or with `None` each, may expect to be asked for. It has no costs and no sales.
pub fn supplier_schedule(outlook: &Outlook, supplier: Option<&str>) -> Sheet {
    let months = outlook.total.months.iter().map(|month| month.month.as_str());
    let headings: Vec<&str> = ["Supplier", "Product", "Description", "Deliver to"].into_iter().chain(months).collect();
    let own = outlook.items.iter().filter(|item| {
        supplier.is_none_or(|only| item.supplier == only) && item.ordered.iter().any(|&units| units > 0.0)
    });
    let rows = own.map(|item| {
        // What rounding takes from one month goes to the next, so that a slow item's year adds up.
        let whole = item.ordered.iter().scan(0.0, |so_far: &mut f64, units| {
            let before = std::mem::replace(so_far, *so_far + units).round();
            Some(Cell::from(so_far.round() - before))
        });
        [&item.supplier, &item.product, &item.description, &item.site]
            .map(|text| text.as_str().into())
            .into_iter()
            .chain(whole)
            .collect()
    });
    Sheet::new("Expected orders, not firm", &headings, rows)
}
