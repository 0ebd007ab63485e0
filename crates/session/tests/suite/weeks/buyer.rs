//! A truthful buyer, who takes each step in the ledger and tells the store of it.

use super::ledger::{Ledger, Line, Order, WAREHOUSE};
use super::steps::{ChangesElsewhere, NewOrder, Receipts, Step, Update};
use crate::support::{Action, Store, opened, whole};
use echelon_buying::Decision;
use echelon_files::{
    Arrived, BuyerFiles, DemandHistory, DemandOptions, DemandSource, OpenOrderTable, ReceiptTable, Remembered,
    SalesFiles, SalesOptions,
};
use echelon_model::{BookEntry, BookedOrder, Date, GoodsReceived, OrderLine, Scenario, When};
use echelon_session::Content;
use echelon_session::store::{Opening, Origin};

pub struct Buyer {
    pub store: Store,
    pub ledger: Ledger,
    /// As it was before each step that undo can take back.
    earlier: Vec<Ledger>,
}

fn read_sales(text: &str, remembered: &Remembered) -> DemandHistory {
    let source = DemandSource::read(text.as_bytes(), None).unwrap();
    remembered.table(&source, &DemandOptions::default()).unwrap().history.unwrap()
}

impl Buyer {
    pub fn new(ledger: Ledger) -> Self {
        let remembered = Remembered::default();
        let sales = read_sales(&ledger.sales_file(usize::MAX), &remembered);
        let items = remembered.items(ledger.items_file().as_bytes(), &sales, &[]).unwrap();
        let plan =
            SalesFiles { sales: &sales, items: Some(&items), open_orders: None }.scenario(&SalesOptions::default());
        Self { store: opened(Opening::new(plan.unwrap(), Origin::File)), ledger, earlier: Vec::new() }
    }

    pub fn take(&mut self, step: &Step) {
        let (before, work) = (self.ledger.clone(), self.store.work().clone());
        let action = match step {
            Step::Undo => {
                self.ledger = self.earlier.pop().unwrap_or(before);
                return self.store.apply(Action::Undo);
            }
            Step::SaveAndOpen => {
                let saved = Scenario::from_json(&whole(&self.store).to_json()).unwrap();
                Action::Open(Opening::new(saved, Origin::File).into())
            }
            Step::Update(update) => self.update(update),
            _ => Action::Decide(vec![Decision::Book(self.entry(step).into_iter().collect())]),
        };
        self.store.apply(action);
        if !self.store.work().same_work(&work) || matches!(step, Step::Update(_) | Step::SaveAndOpen) {
            self.earlier.push(before);
        }
    }

    fn open_order(&self, pick: usize) -> Option<usize> {
        let open = self.ledger.orders.iter().enumerate().filter(|(_, order)| order.is_open());
        open.cycle().nth(pick).map(|(place, _)| place)
    }

    /// Without a number.
    fn order(&self, NewOrder { is_transfer, units, due_in }: &NewOrder) -> Option<Order> {
        let (today, lines) = (self.ledger.today, self.ledger.lines(*is_transfer && self.ledger.stock.len() > 2, units));
        let supplier = Ledger::supplier_of(lines.first()?.item.0);
        Some(Order {
            number: String::new(),
            supplier,
            ordered: today,
            due: today.plus(*due_in),
            is_from_elsewhere: false,
            lines,
        })
    }

    /// `None` if there is nothing to do it to.
    fn entry(&mut self, step: &Step) -> Option<BookEntry> {
        let (Step::Amend { order, .. }
        | Step::Redate { order, .. }
        | Step::Cancel { order }
        | Step::Receive { order, .. }) = step
        else {
            return if let Step::Send(new) = step { self.send(new) } else { None };
        };
        let (place, decisions) = (self.open_order(*order)?, self.store.purchasing()?.decisions().clone());
        let (Order { number: order, lines, supplier, .. }, today) =
            (self.ledger.orders[place].clone(), self.ledger.today);
        let booked = &decisions.book.order(&order).unwrap().lines;
        let in_book = |line: &Line| booked.iter().position(|own| (&*own.site, &*own.product) == line.item).unwrap();
        Some(match *step {
            Step::Amend { line, open, .. } => {
                let nth = line % lines.len();
                let open = if supplier == WAREHOUSE { lines[nth].open.min(open.into()) } else { open.into() };
                self.ledger.set_open(place, nth, open);
                BookEntry::Amend { order, line: in_book(&lines[nth]), quantity: lines[nth].received + open }
            }
            Step::Redate { due_in, .. } => {
                self.ledger.orders[place].due = today.plus(due_in);
                BookEntry::Redate { order, due: today.plus(due_in) }
            }
            Step::Receive { quarters, days_early, .. } => {
                let on = self.next_day_of_this_week(days_early)?;
                let units =
                    Some(self.ledger.deliver(place, &quarters, on)).filter(|units| units.iter().sum::<f64>() > 0.0)?;
                let mut goods = GoodsReceived::all_of(&order, on.plus(-days_early));
                goods.lines = Some(lines.iter().map(in_book).zip(units).collect());
                BookEntry::Receive(goods)
            }
            _ => {
                self.ledger.cancel(place);
                BookEntry::Cancel { order }
            }
        })
    }

    /// So many days after the first that no receipts have covered.
    fn next_day_of_this_week(&self, later: i64) -> Option<Date> {
        Some(self.ledger.reported_until.plus(1 + later)).filter(|&day| day <= self.ledger.today.plus(7))
    }

    fn send(&mut self, new: &NewOrder) -> Option<BookEntry> {
        let (order, book) = (self.order(new)?, &self.store.purchasing()?.decisions().book);
        let line = |&Line { item: (site, product), open, .. }: &Line| {
            let mut line = OrderLine::new(order.supplier, site, product, open, When::Date(order.due));
            (line.suggested, line.ordered, line.transfer) = (Some(open), Some(order.ordered), site != WAREHOUSE);
            line
        };
        let sent =
            BookedOrder::numbered(order.lines.iter().map(line).collect(), &|number| book.order(number).is_some());
        self.ledger.place(Order { number: sent.number().into(), ..order });
        Some(BookEntry::Send(sent))
    }

    /// Gives what has come of each order that the update's files do not tell of.
    fn let_time_pass(&mut self, update: &Update) -> Vec<(String, Arrived)> {
        let (mut answers, on) = (vec![(String::new(), Arrived::Nothing)], self.next_day_of_this_week(2));
        let sales_end = self.ledger.today.plus(if update.demand.is_some() { 7 } else { 0 });
        for (place, quarters) in (0..self.ledger.orders.len()).zip(update.deliveries.iter().cycle()) {
            let order = self.ledger.orders[place].clone();
            // A list does not tell an order that came early from one that was cancelled.
            let is_told = update.receipts.is_some() || update.list.is_none() || order.due <= sales_end;
            if let Some(on) = on.filter(|_| is_told && order.is_open()) {
                let units = self.ledger.deliver(place, quarters, on).into_iter().zip(&order.lines);
                let of_open_lines = units.filter(|(_, line)| line.open > 0.0).map(|(units, _)| units).collect();
                answers.extend(update.receipts.is_none().then_some((order.number, Arrived::Part(of_open_lines))));
            }
        }
        update.demand.iter().for_each(|demand| self.ledger.sell_for_a_week(demand));
        update.list.iter().for_each(|changes| self.change_elsewhere(changes));
        answers
    }

    fn change_elsewhere(&mut self, ChangesElsewhere { placed, postponed, cancelled }: &ChangesElsewhere) {
        let is_called_off = |order: &Order| order.is_from_elsewhere && order.due > self.ledger.today;
        if let Some(place) =
            cancelled.and_then(|pick| self.open_order(pick)).filter(|&place| is_called_off(&self.ledger.orders[place]))
        {
            self.ledger.cancel(place);
        }
        if let Some(place) = postponed.and_then(|pick| self.open_order(pick)) {
            self.ledger.orders[place].due = self.ledger.today.plus(20);
        }
        if let Some(order) = placed.as_ref().and_then(|new| self.order(new)) {
            self.ledger.place(Order {
                number: format!("E-{}", self.ledger.orders.len()),
                is_from_elsewhere: true,
                ordered: order.ordered.plus(1),
                ..order
            });
        }
    }

    fn update(&mut self, update: &Update) -> Action {
        let (earlier, reported_until, mut options) =
            (whole(&self.store), self.ledger.reported_until, SalesOptions::default());
        let receipts_until = update.receipts.and(self.next_day_of_this_week(2));
        options.arrivals = self.let_time_pass(update);
        let (ledger, remembered) = (&mut self.ledger, Remembered::of(&earlier));
        ledger.reported_until = receipts_until.unwrap_or(reported_until).max(ledger.today);
        let sales = match update.demand {
            Some(_) => read_sales(&ledger.sales_file(2), &remembered).continuing(&earlier).unwrap(),
            None => DemandHistory::of_scenario(&earlier).unwrap(),
        };
        let items = update.has_stock.then(|| remembered.items(ledger.stock_file().as_bytes(), &sales, &[]).unwrap());
        let list =
            update.list.as_ref().map(|_| OpenOrderTable::read(ledger.open_orders_file().as_bytes(), &sales).unwrap());
        let receipts = update.receipts.map(|which| {
            let after = matches!(which, Receipts::New).then_some(reported_until);
            ReceiptTable::read(ledger.receipts_file(after).as_bytes(), &sales).unwrap()
        });
        let mut files =
            BuyerFiles::from(SalesFiles { sales: &sales, items: items.as_ref(), open_orders: list.as_ref() });
        files.receipts = receipts.as_ref();
        let updated = Content::after(Some(&self.store.content), files.update(&earlier, &options).unwrap().scenario);
        Action::Update([&self.store.content, &updated].map(|content| content.purchasing().unwrap().clone()).into())
    }
}
