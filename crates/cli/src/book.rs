//! The `book` command: the orders that were sent, and changes to one of them.

use crate::args::{Book, Common};
use crate::drafts::find_item;
use crate::failure::Failure;
use crate::{io, send, tables};
use echelon_export::PurchaseOrder;
use echelon_files::{Cell, Sheet};
use echelon_model::format::{count, fixed};
use echelon_model::{BookEntry, BookedOrder, GoodsReceived, OrderBook, OrderLine, Scenario};
use serde_json::{Value, json};

pub fn run(args: &Book, common: &Common) -> Result<(), Failure> {
    let (mut plan, refuse) =
        (io::open(&args.plan, common)?.scenario, |cause: String| Failure::in_file(&args.plan, cause));
    let mut book = OrderBook::take_from(&mut plan);
    let closed = BookedOrder::all_of(plan.order_book.clone());
    if let Some(number) = &args.order {
        let unknown = || format!("There is no order {number}. Leave the number out for a list.");
        let order = book.order(number).or(closed.iter().find(|order| order.number() == number)).ok_or_else(unknown);
        order.cloned().and_then(|order| change(&mut book, &order, args, &plan)).map_err(refuse)?;
    }
    let is_wanted = |order: &&BookedOrder| {
        args.order.as_ref().map_or(args.all || order.is_open(), |number| order.number() == number)
    };
    let mut shown: Vec<&BookedOrder> = book.orders().chain(&closed).filter(is_wanted).collect();
    BookedOrder::sort_for_reading(&mut shown, &plan);
    match (common.json, &args.order) {
        (true, _) => {
            io::print_json(&json!({"orders": shown.iter().map(|order| as_json(order, &plan)).collect::<Vec<_>>()}))
        }
        (false, Some(_)) => io::print(lines(shown[0], &plan)),
        (false, None) => io::print(list(&shown, &plan)),
    }?;
    let documents = PurchaseOrder::of_orders(&shown.into_iter().cloned().collect::<Vec<_>>(), &plan);
    book.write_into(&mut plan);
    args.out.iter().try_for_each(|out| io::write_scenario(out, &plan))?;
    send::write_purchase_orders(&documents, &args.purchase_orders)
}

fn change(book: &mut OrderBook, order: &BookedOrder, args: &Book, plan: &Scenario) -> Result<(), String> {
    let number = || order.number().to_owned();
    let line = |(name, units): &(String, f64)| {
        let lines = order.lines.iter().map(|line| (&*line.site, &*line.product));
        find_item(name, lines).map(|line| (line, *units)).map_err(|cause| format!("{}: {cause}", order.number()))
    };
    for amendment in &args.amend {
        book.apply(&line(amendment).map(|(line, quantity)| BookEntry::Amend { order: number(), line, quantity })?)?;
    }
    if args.receive {
        // What the plan's stock lacks has come after the plan's day.
        let earliest = i64::from(!args.already_in_stock);
        let due = order.due_on(plan).and_then(|day| plan.date_of(day.max(earliest)));
        let mut goods =
            GoodsReceived::all_of(order.number(), args.on.or(due).ok_or("Give the date of the delivery with --on.")?);
        goods.lines = (!args.line.is_empty()).then(|| args.line.iter().map(line).collect()).transpose()?;
        (goods.accepts_excess, goods.is_in_stock) = (args.accept_excess, args.already_in_stock);
        let amended = book.order(order.number()).filter(|order| order.is_open() && !args.accept_excess);
        if let Some(excess) = amended.and_then(|order| goods.excess(order)) {
            return Err(format!("{excess} If that is right, add --accept-excess."));
        }
        book.apply(&BookEntry::Receive(goods))?;
    }
    let redating = args.due.map(|due| BookEntry::Redate { order: number(), due });
    let cancelling = args.cancel.then(|| BookEntry::Cancel { order: number() });
    redating.iter().chain(&cancelling).try_for_each(|entry| book.apply(entry))
}

pub fn as_json(order: &BookedOrder, plan: &Scenario) -> Value {
    let line = |line: &OrderLine| {
        let mut json = json!(line);
        (json["received"], json["open"]) = (line.received().into(), line.open().into());
        json
    };
    json!({
        "number": order.number(), "supplier": order.supplier(), "is_transfer": order.is_transfer(), "status": order.status(),
        "ordered": order.ordered(), "due": order.due_on(plan).and_then(|day| plan.date_of(day)),
        "value": order.value(), "currency": order.currency(), "lines": order.lines.iter().map(line).collect::<Vec<_>>(),
    })
}

fn status(order: &BookedOrder, plan: &Scenario) -> String {
    let overdue = order.due_on(plan).filter(|&day| day < 0 && order.is_open());
    order.status().label().to_owned()
        + &overdue.map(|day| format!(", {} overdue", count(-day as usize, "day"))).unwrap_or_default()
}

pub fn list(orders: &[&BookedOrder], plan: &Scenario) -> String {
    let row = |order: &&BookedOrder| {
        let dates = [order.ordered(), order.due_on(plan).and_then(|day| plan.date_of(day))];
        let [ordered, due] = dates.map(|date| date.map(|date| date.to_string()).unwrap_or_default());
        let value = order.value().map(|value| format!("{} {}", fixed(value, 2), order.currency())).unwrap_or_default();
        let texts = [order.number().into(), order.supplier().into(), status(order, plan), ordered, due, value];
        texts.into_iter().map(Cell::from).chain([(order.lines.len() as f64).into()]).collect()
    };
    let sheet =
        Sheet::new("", &["Order", "Supplier", "Status", "Ordered", "Due", "Value", "Lines"], orders.iter().map(row));
    let sheets = if orders.is_empty() { Vec::new() } else { vec![sheet] };
    tables::sheets(&sheets, &(count(orders.len(), "order"), Vec::new()))
}

fn lines(order: &BookedOrder, plan: &Scenario) -> String {
    let row = |line: &OrderLine| {
        let due = plan.date_for(line.due).map(|date| date.to_string()).unwrap_or_default();
        let amounts = [line.suggested, Some(line.quantity), Some(line.received()), Some(line.open())].map(Cell::from);
        [line.site.clone(), line.product.clone(), due].map(Cell::from).into_iter().chain(amounts).collect()
    };
    let sheet = Sheet::new(
        "",
        &["Site", "Product", "Due", "Suggested", "Ordered", "Received", "Open"],
        order.lines.iter().map(row),
    );
    tables::sheets(
        &[sheet],
        &(format!("{} from {}: {}", order.number(), order.supplier(), status(order, plan)), Vec::new()),
    )
}
