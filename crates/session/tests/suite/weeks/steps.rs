//! What a buyer may do in a week. Numbers that pick an order or a line count round those that there are.

use proptest::prelude::*;

/// One for each line that an order can have.
pub type ByLine = [u8; 4];

#[derive(Clone, Debug)]
pub enum Step {
    Send(NewOrder),
    Amend {
        order: usize,
        line: usize,
        open: u8,
    },
    Redate {
        order: usize,
        due_in: i64,
    },
    Cancel {
        order: usize,
    },
    /// Its date is only the buyer's guess, and may be some days early.
    Receive {
        order: usize,
        quarters: ByLine,
        days_early: i64,
    },
    Update(Update),
    SaveAndOpen,
    Undo,
}

#[derive(Clone, Debug)]
pub struct NewOrder {
    pub is_transfer: bool,
    pub units: ByLine,
    pub due_in: i64,
}

/// Without sales it is an update within the week.
#[derive(Clone, Debug)]
pub struct Update {
    pub demand: Option<ByLine>,
    pub has_stock: bool,
    pub list: Option<ChangesElsewhere>,
    pub receipts: Option<Receipts>,
    /// The quarters that come of each line of each order.
    pub deliveries: [ByLine; 3],
}

/// What has been done in the system that the list of open orders comes from.
#[derive(Clone, Debug)]
pub struct ChangesElsewhere {
    pub placed: Option<NewOrder>,
    pub postponed: Option<usize>,
    pub cancelled: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum Receipts {
    New,
    All,
}

fn by_line(units: impl Strategy<Value = u8>) -> impl Strategy<Value = ByLine> {
    prop::array::uniform4(units)
}

fn quarters() -> impl Strategy<Value = ByLine> {
    prop_oneof![Just([4; 4]), Just([0; 4]), by_line(0..=4u8), by_line(1..=2u8)]
}

fn new_order() -> impl Strategy<Value = NewOrder> {
    (any::<bool>(), by_line(0..40u8), 1..16i64).prop_map(|(is_transfer, units, due_in)| NewOrder {
        is_transfer,
        units,
        due_in,
    })
}

fn update() -> impl Strategy<Value = Update> {
    use prop::option::{of, weighted};
    let list = (of(new_order()), weighted(0.2, 0..4usize), weighted(0.2, 0..4usize))
        .prop_map(|(placed, postponed, cancelled)| ChangesElsewhere { placed, postponed, cancelled });
    let receipts = prop_oneof![Just(Receipts::New), Just(Receipts::All)];
    (weighted(0.6, by_line(1..25u8)), any::<bool>(), of(list), of(receipts), prop::array::uniform3(quarters()))
        .prop_map(|(demand, has_stock, list, receipts, deliveries)| Update {
            demand,
            has_stock,
            list,
            receipts,
            deliveries,
        })
        .prop_filter("some file is given", |own| {
            own.demand.is_some() || own.has_stock || own.list.is_some() || own.receipts.is_some()
        })
}

pub fn any_step() -> impl Strategy<Value = Step> {
    let order = || 0..4usize;
    prop_oneof![
        5 => new_order().prop_map(Step::Send),
        2 => (order(), 0..4usize, 0..40u8).prop_map(|(order, line, open)| Step::Amend { order, line, open }),
        1 => (order(), 1..16i64).prop_map(|(order, due_in)| Step::Redate { order, due_in }),
        1 => order().prop_map(|order| Step::Cancel { order }),
        3 => (order(), quarters(), 0..3i64).prop_map(|(order, quarters, days_early)| Step::Receive { order, quarters, days_early }),
        7 => update().prop_map(Step::Update),
        1 => Just(Step::SaveAndOpen),
        2 => Just(Step::Undo),
    ]
}
