//! A shop that lives on its orders. Each week it hands in only what it has recorded by then: its sales, which stop
//! when the shelf is empty, its stock and its open orders.

use crate::shop::{plan, range};
use echelon_buying::{Planned, Replenishment};
use echelon_files::{DemandOptions, DemandTable, ItemTable, OpenOrderTable, SalesFiles, SalesOptions};
use echelon_model::{Date, Scenario};
use echelon_sim::RandomStreams;

const ITEMS: usize = 36;
const WEEKS_KNOWN: usize = 56;
const WEEKS: usize = 100;
/// Until then the shelves hold what the shop began with.
const FIRST_COUNTED: usize = WEEKS_KNOWN + 6;
const SUPPLIERS: [&str; 3] = ["Prompt", "Slow", "Erratic"];

/// Times are weeks. It was placed when so many were known.
struct Line {
    item: usize,
    quantity: f64,
    placed: usize,
    arrives: usize,
}

struct Shop {
    sales: Vec<Vec<f64>>,
    stock: Vec<f64>,
    open: Vec<Line>,
}

fn monday(week: usize) -> Date {
    Date::new(2024, 1, 1).unwrap().plus(7 * week as i64)
}

impl Shop {
    /// The sales, the items and the open orders.
    fn files(&self) -> [String; 3] {
        let weeks: String = (0..self.sales[0].len()).map(|week| format!(",{}", monday(week))).collect();
        let sold =
            |item: usize| self.sales[item].iter().fold(format!("P{item}"), |row, units| format!("{row},{units}"));
        let held = |item: usize| format!("P{item},{},{},8,{}", SUPPLIERS[item % 3], self.stock[item], 1 + item % 5);
        let open = |line: &Line| format!("P{},{},{}", line.item, line.quantity, monday(line.placed + 1));
        let table = |headings: String, rows: Vec<String>| format!("{headings}\n{}\n", rows.join("\n"));
        [
            table(format!("SKU{weeks}"), (0..ITEMS).map(sold).collect()),
            table("SKU,Supplier,On hand,Lead time,Unit cost".into(), (0..ITEMS).map(held).collect()),
            table("SKU,Quantity,Arrives".into(), self.open.iter().map(open).collect()),
        ]
    }

    fn plan(&self, earlier: Option<&Scenario>) -> Planned {
        let [sales, items, orders] = self.files();
        let sales = DemandTable::read(sales.as_bytes(), &DemandOptions::default()).unwrap().history.unwrap();
        let sales = earlier.map_or(sales.clone(), |earlier| sales.continuing(earlier).unwrap());
        let items = ItemTable::read(items.as_bytes(), &sales, &[]).unwrap();
        let orders = OpenOrderTable::read(orders.as_bytes(), &sales).unwrap();
        let (files, options) =
            (SalesFiles { sales: &sales, items: Some(&items), open_orders: Some(&orders) }, SalesOptions::default());
        plan(&earlier.map_or_else(|| files.scenario(&options), |earlier| files.update(earlier, &options)).unwrap())
    }
}

/// The share of demand that was filled, and the last order list. `weeks_late` is given a supplier and a week.
fn live(weeks_late: impl Fn(usize, usize) -> usize) -> (f64, Replenishment) {
    let demand = range(ITEMS, WEEKS);
    let sales: Vec<Vec<f64>> = demand.iter().map(|all| all[..WEEKS_KNOWN].to_vec()).collect();
    let stock = sales.iter().map(|sold| sold.iter().rev().take(3).sum()).collect();
    let (mut shop, mut last) = (Shop { sales, stock, open: Vec::new() }, None::<Planned>);
    let (mut sold, mut asked) = (0.0, 0.0);
    for week in WEEKS_KNOWN..WEEKS {
        let planned = shop.plan(last.as_ref().map(|last| &last.scenario));
        shop.open.extend(planned.replenishment.orders.iter().map(|order| Line {
            item: order.item,
            quantity: order.quantity,
            placed: week,
            arrives: week + 1 + weeks_late(order.item % 3, week),
        }));
        for line in shop.open.extract_if(.., |line| line.arrives == week) {
            shop.stock[line.item] += line.quantity;
        }
        for (item, wanted) in demand.iter().map(|all| all[week]).enumerate() {
            let sent = wanted.min(shop.stock[item]);
            shop.stock[item] -= sent;
            shop.sales[item].push(sent);
            if week >= FIRST_COUNTED {
                (sold, asked) = (sold + sent, asked + wanted);
            }
        }
        last = Some(planned);
    }
    (sold / asked, last.unwrap().replenishment)
}

fn assert_promise_is_kept(filled: f64, last: &Replenishment) {
    let counted = &last.live_score.as_ref().unwrap().spans[FIRST_COUNTED - WEEKS_KNOWN..];
    let scored =
        counted.iter().map(|span| span.sold).sum::<f64>() / counted.iter().map(|span| span.demand()).sum::<f64>();
    let tested = last.backtest.total.echelon.fill_rate;
    // The margin was learned in a year whose season nobody knew, so it errs on the safe side in the second.
    assert!((0.94..0.975).contains(&filled), "filled {filled}");
    assert!((tested - filled).abs() < 0.02, "filled {filled}, and the backtest said {tested}");
    assert!((scored - filled).abs() < 0.015, "filled {filled}, and the score said {scored}");
}

fn measured_days(last: &Replenishment) -> [f64; 3] {
    SUPPLIERS.map(|name| last.suppliers.iter().find(|own| own.name == name).unwrap().measured_days.unwrap())
}

#[test]
fn a_shop_that_records_only_its_sales_gets_what_it_asked_for() {
    let (filled, last) = live(|_, _| 0);
    assert_promise_is_kept(filled, &last);
    assert_eq!(measured_days(&last), [8.0; 3]);
    let score = last.live_score.unwrap();
    assert_eq!((score.since, score.spans.len()), (monday(WEEKS_KNOWN).plus(-1), WEEKS - WEEKS_KNOWN - 1));
}

#[test]
fn late_suppliers_are_learned_from_the_open_orders_alone() {
    let (filled, last) = live(|supplier, week| match supplier {
        2 => (RandomStreams::new(27).fraction(&["late"], 0, week as u32) % 3) as usize,
        always => always,
    });
    assert_promise_is_kept(filled, &last);
    let [prompt, slow, erratic] = measured_days(&last);
    assert!([prompt, slow] == [8.0, 15.0] && (erratic - 15.0).abs() < 2.5, "{prompt} {slow} {erratic}");
}
