//! Today's orders as a draft for each supplier, and what it takes to send one.

use super::Replenishment;
use super::orders::{self, Order};
use crate::{Decision, Decisions, SharedBook};
use echelon_model::{
    Adjustment, AdjustmentKind, BookEntry, BookedOrder, Date, OrderBook, OrderBy, OrderLine, PurchaseTerms, Scenario,
    When, cents,
};
use std::collections::HashSet;

/// Today's lines from one supplier, or from one of one's own sites.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Draft<'a> {
    pub supplier: &'a str,
    pub is_transfer: bool,
    /// At least one.
    pub lines: &'a [Order],
}

impl Draft<'_> {
    /// Of what is sent today, in the plan's currency and at landed costs, of the lines that have a cost, if any has.
    pub fn value(&self) -> Option<f64> {
        let sent = |line: &Order| Some(line.value? * (line.to_send() / line.quantity));
        self.lines.iter().filter_map(sent).reduce(|sum, value| sum + value).map(cents)
    }

    /// A transfer that is only owed cannot be sent yet.
    pub fn can_be_sent(&self) -> bool {
        self.lines.iter().any(|line| line.to_send() > 0.0)
    }

    /// Today, or the next day on which its supplier takes orders.
    pub fn order_date(&self, outline: &Scenario) -> Option<Date> {
        outline.date_of(outline.closed_days(self.supplier).next_open(0).into())
    }
}

impl Order {
    /// A transfer takes only what leaves today.
    fn to_send(&self) -> f64 {
        if self.is_transfer { self.leaves_today } else { self.quantity }
    }
}

impl Replenishment {
    /// Purchases first, and then transfers.
    pub fn drafts(&self) -> impl Iterator<Item = Draft<'_>> {
        let groups = self.orders.chunk_by(|a, b| (a.is_transfer, &a.supplier) == (b.is_transfer, &b.supplier));
        groups.map(|lines| Draft { supplier: &lines[0].supplier, is_transfer: lines[0].is_transfer, lines })
    }

    fn drafts_of(&self, supplier: Option<&str>) -> impl Iterator<Item = Draft<'_>> {
        self.drafts().filter(move |draft| supplier.is_none_or(|only| draft.supplier == only))
    }

    /// One supplier's draft, or with `None` all, with the numbers that they will be sent under. A draft gives one order
    /// for each currency. Transfers take only what leaves today, and give one order, its pick list, for each store. Of the scenario
    /// it needs the outline and the offers.
    pub fn draft_orders(&self, supplier: Option<&str>, scenario: &Scenario, book: &OrderBook) -> Vec<BookedOrder> {
        let (terms, mut orders) = (PurchaseTerms::of(scenario), Vec::<BookedOrder>::new());
        for draft in self.drafts_of(supplier) {
            let ordered = draft.order_date(scenario);
            let line = |order: &Order| {
                let item = &self.items[order.item];
                // What leaves today does not wait for the rest.
                let days = if order.waits_for_stock { item.stated_lead_days() } else { order.arrives_in };
                let due = self.today.map_or(When::Day(days), |today| When::Date(today.plus(days.into())));
                let mut line = OrderLine::new(draft.supplier, &order.site, &order.product, order.to_send(), due);
                let is_usual = order.supplier == item.supplier && !order.is_express;
                line.suggested = Some(if is_usual { item.suggested + item.top_up } else { order.quantity });
                line.price = order.unit_cost.and_then(|cost| terms.price(&order.product, draft.supplier, cost));
                (line.transfer, line.ordered) = (draft.is_transfer, ordered);
                line.currency = terms.currency(&order.product, draft.supplier);
                line
            };
            let mut lines: Vec<OrderLine> = draft.lines.iter().map(line).filter(|line| line.quantity > 0.0).collect();
            lines.order_by(|a, b| (&a.currency, &a.site, &a.product).cmp(&(&b.currency, &b.site, &b.product)));
            for lines in lines.chunk_by(|a, b| a.currency == b.currency && (!draft.is_transfer || a.site == b.site)) {
                let is_taken = |number: &str| book.orders().chain(&orders).any(|order| order.number() == number);
                orders.push(BookedOrder::numbered(lines.into(), &is_taken));
            }
        }
        orders
    }

    /// The orders that sending makes of one supplier's draft or of all, and the decisions that send them. What a
    /// transfer could not take stays a draft.
    pub fn sending(
        &self,
        supplier: Option<&str>,
        scenario: &Scenario,
        decisions: &Decisions,
    ) -> (Vec<BookedOrder>, Vec<Decision>) {
        let sent = self.draft_orders(supplier, scenario, &decisions.book);
        let is_sent = |from: &String| supplier.is_none_or(|only| only == from);
        let items = || self.items.iter().filter(|item| is_sent(&item.supplier));
        let subjects: HashSet<_> = items().map(|item| (Some(&item.site), Some(&item.product))).collect();
        let is_spent = |old: &Adjustment| match old.kind {
            AdjustmentKind::Order => subjects.contains(&(old.site.as_ref(), old.product.as_ref())),
            AdjustmentKind::Transfer => old.source.as_ref().is_some_and(is_sent),
            _ => true,
        };
        let spent = decisions.adjustments.iter().zip(0..).filter(|(old, _)| old.is_due(self.today) && is_spent(old));
        let for_today = |kind, value| {
            let mut adjustment = Adjustment::new(kind, Some(value));
            adjustment.from = self.today;
            adjustment
        };
        // What the buyer has cut is not suggested again on the same day, and what is sent has come out of the budget.
        let cut = items().filter(|item| item.quantity < item.suggested);
        let cut = cut.map(|item| for_today(AdjustmentKind::Order, 0.0).at(Some(&item.site), &item.product));
        let cost: f64 =
            self.drafts_of(supplier).filter(|draft| !draft.is_transfer).filter_map(|draft| draft.value()).sum();
        let budget = orders::budget(&decisions.adjustments, self.today)
            .map(|limit| for_today(AdjustmentKind::Budget, cents(limit - cost).max(0.0)));
        let decisions = vec![
            Decision::Book(sent.iter().cloned().map(BookEntry::Send).collect()),
            Decision::Withdraw(spent.map(|(_, row)| row).collect()),
            Decision::Adjust(cut.chain(budget).collect()),
        ];
        (sent, decisions)
    }

    /// Sends one supplier's draft, or with `None` all, in the scenario that this list is of. Gives those orders.
    pub fn send_in(&self, scenario: &mut Scenario, supplier: Option<&str>) -> Vec<BookedOrder> {
        let book = SharedBook::new(OrderBook::take_from(scenario));
        let mut decisions =
            Decisions { adjustments: std::mem::take(&mut scenario.adjustments), book, ..Decisions::default() };
        let (sent, steps) = self.sending(supplier, scenario, &decisions);
        steps.iter().try_for_each(|step| decisions.apply(step)).expect("the numbers are new to this book");
        decisions.book.write_into(scenario);
        scenario.adjustments = decisions.adjustments;
        sent
    }

    /// The scenario once all of today's drafts are sent.
    pub fn placed_in(&self, scenario: &Scenario) -> Scenario {
        let mut placed = scenario.clone();
        self.send_in(&mut placed, None);
        placed.adjustments.retain(|adjustment| !adjustment.is_due(self.today));
        placed
    }
}
