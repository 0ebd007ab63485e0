//! Today's orders, their backtest and forecasts as tables.

use echelon_files::{Cell, Sheet};
use echelon_model::Date;
use echelon_model::cents;
use echelon_study::replenish::{
    Backtest, Exception, Forecast, Item, LiveSpan, Order, Record, Records, Replenishment, Shipment, SupplierRecord,
    TargetRecord,
};

/// The date, or without one the day counted from today.
fn when(date: Option<Date>, day: Option<u32>) -> Cell {
    date.map(|date| date.to_string()).or(day.map(|day| format!("day {day}"))).into()
}

fn share(value: f64) -> Cell {
    Cell::Share((value * 1e4).round() / 1e4)
}

/// Leaves out the columns that have nothing in them.
fn sheet(name: &str, headings: &[impl AsRef<str>], rows: impl Iterator<Item = Vec<Cell>>) -> Sheet {
    let rows: Vec<Vec<Cell>> = rows.collect();
    let is_used = |&column: &usize| {
        rows.is_empty() || rows.iter().any(|row| row[column] != Cell::Empty && row[column] != "".into())
    };
    let used: Vec<usize> = (0..headings.len()).filter(is_used).collect();
    let headings: Vec<&str> = used.iter().map(|&column| headings[column].as_ref()).collect();
    Sheet::new(name, &headings, rows.iter().map(|row| used.iter().map(|&column| row[column].clone()).collect()))
}

pub fn of_orders(found: &Replenishment) -> Vec<Sheet> {
    let order = |order: &Order| {
        let texts = [&order.supplier, &order.site, &order.product, &found.items[order.item].description];
        let arrives = if order.is_coming() { when(order.arrives, Some(order.arrives_in)) } else { "no stock".into() };
        let dates =
            [arrives, when(order.runs_out, order.runs_out_in), order.is_transfer.then_some(order.leaves_today).into()];
        texts
            .map(|text| text.as_str().into())
            .into_iter()
            .chain([order.quantity.into(), order.value.into()])
            .chain(dates)
            .collect()
    };
    let item = |item: &Item| {
        let texts = [&item.site, &item.product, &item.description, &item.supplier, &item.class]
            .map(|text| text.as_str().into());
        let amounts = [
            item.on_order,
            item.owed,
            item.quantity,
            item.cover_days.into(),
            item.forecast,
            item.reorder_point,
            item.maximum,
        ];
        let dates = [when(item.good_until, Some(item.good_for)), when(item.runs_out, item.runs_out_in)];
        texts.into_iter().chain([item.on_hand.into()]).chain(amounts.map(Cell::from)).chain(dates).collect()
    };
    let of_items = [
        "Site",
        "Product",
        "Description",
        "Supplier",
        "Class",
        "On hand",
        "On order",
        "Owed",
        "Order today",
        "Days to cover",
        "Forecast for those days",
        "Fixed reorder point",
        "Fixed maximum",
        "Fixed levels good until",
        "Runs out",
    ];
    let of_orders = [
        "Supplier",
        "Site",
        "Product",
        "Description",
        "Quantity",
        "Value",
        "Arrives",
        "Runs out without it",
        "Leaves today",
    ];
    let unmatched = [("Sales only", &found.only_in_sales), ("Items only", &found.only_in_items)];
    let unmatched = unmatched
        .into_iter()
        .flat_map(|(place, names)| names.iter().map(move |name| vec![name.as_str().into(), place.into()]));
    let sentences = found.assumptions.iter().chain(&found.notes).map(|sentence| vec![sentence.as_str().into()]);
    let own = [
        sheet("Orders", &of_orders, found.orders.iter().map(order)),
        sheet("Items", &of_items, found.items.iter().map(item)),
    ];
    let exception = |exception: &Exception| {
        let item = &found.items[exception.item];
        let offer = exception.transfer.as_ref().map(|offer| format!("{} from {}", offer.quantity, offer.from));
        let texts = [exception.kind.label(), &item.site, &item.product].map(Cell::from);
        texts
            .into_iter()
            .chain([exception.units.into(), exception.money.into(), exception.reason.as_str().into(), offer.into()])
            .collect()
    };
    let of_exceptions = ["Exception", "Site", "Product", "Units", "Money", "Why", "Could transfer"];
    let rest = [
        sheet("Exceptions", &of_exceptions, found.exceptions.iter().map(exception)),
        Sheet::new("In one file only", &["Item", "Found in"], unmatched),
        Sheet::new("Assumed and read", &["Note"], sentences),
    ];
    own.into_iter().chain(of_backtest(&found.backtest)).chain(rest).chain(of_what_happened(found)).collect()
}

/// The pick lists, the targets, the suppliers and the time since the plan began, as far as there is anything to tell of them.
fn of_what_happened(found: &Replenishment) -> impl Iterator<Item = Sheet> {
    let target = |own: &TargetRecord| {
        let by_value = own.fill_rate_by_value.map_or(Cell::Empty, share);
        vec![own.name.as_str().into(), share(own.target), share(own.fill_rate), by_value, own.verdict.label().into()]
    };
    let supplier = |own: &SupplierRecord| {
        let days = [Some(own.stated_days), own.measured_days, own.nine_in_ten_days].map(Cell::from);
        let rest = [own.on_time.map_or(Cell::Empty, share), own.extra_stock.into(), own.extra_stock_value.into()];
        [own.name.as_str().into(), (own.orders as f64).into()].into_iter().chain(days).chain(rest).collect()
    };
    let span = |own: &LiveSpan| {
        let amounts = [own.forecast, Some(own.sold), Some(own.lost), own.stock, own.stock_value].map(Cell::from);
        [own.date.to_string().into()].into_iter().chain(amounts).collect()
    };
    let of_suppliers = [
        "Supplier",
        "Orders measured",
        "Stated days",
        "Measured days",
        "9 in 10 within",
        "On time",
        "Extra stock",
        "Its value",
    ];
    let of_spans = ["Up to", "Forecast", "Sold", "Lost, estimated", "Stock", "Stock value"];
    let targets = &found.backtest.targets;
    let pick = |own: &Shipment| {
        let texts =
            [&own.from, &own.to, &own.product, &found.items[own.item].description].map(|text| text.as_str().into());
        texts.into_iter().chain([own.quantity.into(), when(own.arrives, None)]).collect()
    };
    let shipments = found.shipments();
    let sheets = [
        (!shipments.is_empty()).then(|| {
            sheet(
                "Pick lists",
                &["From", "To", "Product", "Description", "Quantity", "Arrives"],
                shipments.iter().map(pick),
            )
        }),
        (targets.len() > 1).then(|| {
            sheet(
                "Backtest by target",
                &["Items", "Target", "Units filled", "By value", "Verdict"],
                targets.iter().map(target),
            )
        }),
        found
            .suppliers
            .iter()
            .any(|own| own.orders > 0)
            .then(|| sheet("Suppliers", &of_suppliers, found.suppliers.iter().map(supplier))),
        found.live_score.as_ref().map(|score| sheet("Since the plan began", &of_spans, score.spans.iter().map(span))),
    ];
    sheets.into_iter().flatten()
}

const MEASURES: [&str; 5] = ["Units filled", "Mean stock", "Stock value", "Cost", "Units scrapped"];

fn measures(record: &Record) -> [Cell; 5] {
    [
        share(record.fill_rate),
        cents(record.mean_stock).into(),
        record.stock_value.map(cents).into(),
        record.cost.map(cents).into(),
        record.units_wasted.map(cents).into(),
    ]
}

pub fn of_backtest(backtest: &Backtest) -> Vec<Sheet> {
    let methods = backtest.total.named();
    let headings = |first: &[&str]| -> Vec<String> {
        let of_methods =
            methods.iter().flat_map(|(name, _)| MEASURES.map(|measure| format!("{name}: {}", measure.to_lowercase())));
        first.iter().map(|heading| (*heading).into()).chain(["Units asked for".into()]).chain(of_methods).collect()
    };
    let row = |first: Vec<Cell>, asked: f64, records: &Records| -> Vec<Cell> {
        first
            .into_iter()
            .chain([cents(asked).into()])
            .chain(records.named().iter().flat_map(|(_, record)| measures(record)))
            .collect()
    };
    let total = methods.iter().filter(|_| backtest.asked > 0.0);
    let total = total.map(|(name, record)| [(*name).into()].into_iter().chain(measures(record)).collect());
    let spans = backtest.spans.iter().zip(1..).map(|(span, number)| {
        row(vec![span.date.map_or(number.to_string(), |date| date.to_string()).into()], span.asked, &span.records)
    });
    let items = backtest
        .items
        .iter()
        .map(|item| row(vec![item.site.as_str().into(), item.product.as_str().into()], item.asked, &item.records));
    vec![
        sheet("Backtest", &[&["Way to order"][..], &MEASURES].concat(), total),
        sheet("Backtest over time", &headings(&["From"]), spans),
        sheet("Backtest by item", &headings(&["Site", "Product"]), items),
        sheet("Stock against service", &MEASURES, backtest.curve.iter().map(|record| measures(record).into())),
    ]
}

pub fn of_forecast(forecast: &Forecast) -> Vec<Sheet> {
    let quantiles = forecast.series.iter().take(1).flat_map(|series| series.total.keys());
    let headings: Vec<String> = ["Series".into(), "Expected total".into()]
        .into_iter()
        .chain(quantiles.map(|key| format!("Quantile {key}")))
        .collect();
    let totals = forecast.series.iter().map(|series| {
        let amounts = [series.mean.iter().sum()].into_iter().chain(series.total.values().copied());
        [series.name.as_str().into()].into_iter().chain(amounts.map(|units| cents(units).into())).collect()
    });
    let period = |ahead: usize| {
        forecast.start.map_or((ahead + 1).to_string(), |start| forecast.period.after(start, ahead as i64).to_string())
    };
    let periods: Vec<String> = ["Series".into()].into_iter().chain((0..forecast.horizon).map(period)).collect();
    let means = forecast.series.iter().map(|series| {
        [series.name.as_str().into()].into_iter().chain(series.mean.iter().map(|&units| units.into())).collect()
    });
    vec![Sheet::new("Totals", &headings, totals), Sheet::new("By period", &periods, means)]
}
