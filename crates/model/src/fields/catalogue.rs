//! The fields of each table, in the order people meet them.

use super::Input::{self, *};
use super::{Field, buying, what_if};
use crate::{Parameter, Table};

pub(super) const fn field(
    key: &'static str,
    label: &'static str,
    input: Input,
    unit: &'static str,
    default: &'static str,
    help: &'static str,
) -> Field {
    Field { key, label, unit, help, input, default }
}

pub(super) const SITE: Input = Reference(Table::Sites);
pub(super) const PRODUCT: Input = Reference(Table::Products);
const OBJECTIVES: Input = Choice(&[("cost", "Lowest cost"), ("profit", "Highest profit")]);
const CHARGING: Input = Choice(&[("sale", "When sold"), ("purchase", "When bought")]);
const ROLES: Input = Choice(&[("supplier", "Supplier"), ("warehouse", "Warehouse"), ("customer", "Customer")]);
const POLICIES: Input =
    Choice(&[("min_max", "Min–max"), ("fixed_quantity", "Fixed quantity"), ("base_stock", "Base stock")]);
const SHORTAGES: Input = Choice(&[
    ("backorder", "Customer waits"),
    ("lose_units", "Missing units are lost"),
    ("lose_order", "Whole order is lost"),
]);
const MEASURES: Input = Choice(&[
    ("fill_rate", "Units filled"),
    ("order_fill_rate", "Orders filled"),
    ("customer_fill_rate", "Customer units filled"),
]);
const LOCKING: Input = Choice(&[("false", "Free"), ("true", "Locked")]);
const FOLLOWING: Input = Choice(&[("false", "Stay fixed"), ("true", "Follow the forecast")]);
const PERIODS: Input = Choice(&[("day", "Day"), ("week", "Week"), ("month", "Month")]);

/// The fields of a network that are in no table.
#[rustfmt::skip]
pub const SETTINGS: &[Field] = &[
    field("name", "Scenario name", Text, "", "Untitled", "Names the scenario and its file."),
    field("objective", "Optimize for", OBJECTIVES, "", "", "Profit is revenue less cost, so it values lost sales."),
    field("currency", "Currency", Text, "", "none", "Only a label, such as EUR."),
    field("days", "Days", Whole, "days", "0", "How many days the results cover."),
    field("start", "First day", Text, "", "no date", "The date of the first day that counts, like 2026-01-31."),
    field("warm_up_days", "Warm-up", Whole, "days", "0", "Days simulated first and left out of the results, so the opening stock does not skew them."),
    field("charge_goods_on", "Charge for goods", CHARGING, "", "", "When a product's unit cost is added to the total cost."),
    field("transport.speed_kmh", "Speed", Number, "km/h", "50", "Averaged over 24 hours. It turns a route's distance into its lead time."),
    field("transport.detour", "Detour", Number, "×", "1.2", "Road distance divided by straight-line distance."),
    field("transport.cost_per_unit_km", "Freight rate", Number, "¤/unit/km", "0", "Charged on every route by its distance. At 0, distance is free."),
    field("transport.inbound_cost_per_unit_km", "Inbound freight rate", Number, "¤/unit/km", "the same", "Replaces the freight rate on routes to a warehouse."),
    field("period", "Sales are by", PERIODS, "", "", "What one value in the table of sales covers."),
    field("notes", "Notes", Text, "", "none", "Where the figures came from, and how they were read."),
    field("columns", "Columns of the files", Json, "", "guessed", "Which headings gave what, for the next update."),
    field("exchange_rates", "Exchange rates", Json, "", "none", "What one unit of each other currency is worth, like {\"USD\": 0.79}. Set them under Orders, Suppliers, and unit costs follow."),
    field("buyer", "Your company", Text, "", "none", "As purchase orders are to name it."),
    field("buyer_address", "Your address", Text, "", "none", "For purchase orders."),
    field("warehouse_aim", "The warehouse's aim", Percent, "", "81%", "How often a warehouse is planned to have all that its stores ask for, when they aim at 95%. Find the best under Orders, Service."),
];

#[rustfmt::skip]
const PRODUCTS: &[Field] = &[
    field("id", "Name", Text, "", "", "Renaming updates every reference."),
    field("price", "Price", Number, "¤/unit", "0", "Earned on each unit sent to a customer."),
    field("unit_cost", "Unit cost", Number, "¤/unit", "0", "What each unit costs to buy."),
    field("description", "Description", Text, "", "none", "Shown beside its name in orders."),
    field("class", "Class", Text, "", "none", "Its ABC (value) and XYZ (steadiness) class, such as AX. Planning from sales sets it."),
    field("shelf_life", "Shelf life", Whole, "days", "none", "Days on which it can be sold, from when it reaches its first warehouse."),
    field("waste_cost", "Waste cost", Number, "¤/unit", "0", "For each unit that is scrapped."),
    field("max_waste", "Most waste", Percent, "", "any", "A target for Optimize: the share of its units that may be scrapped."),
    field("size", "Size", Number, "", "1", "What a unit takes of a vehicle's capacity."),
    field("category", "Category", Text, "", "none", "Its products share their season, and may have one target."),
];

#[rustfmt::skip]
const SITES: &[Field] = &[
    field("id", "Name", Text, "", "", "Renaming updates every reference."),
    field("role", "Role", ROLES, "", "", "Only warehouses keep stock."),
    field("lat", "Latitude", Number, "°N", "none", "South is negative."),
    field("lon", "Longitude", Number, "°E", "none", "West is negative."),
    field("handling_cost", "Handling", Number, "¤/unit", "0", "At warehouses, on each unit in and each unit out."),
    field("fixed_cost_per_day", "Fixed cost", Number, "¤/day", "0", "Paid whatever the site does."),
    field("daily_limit", "Daily limit", Number, "units/day", "none", "The most that a supplier can send in a day, of all products together."),
    field("sales_share", "Share of sales", Percent, "", "none", "For a customer without demand of its own: the share of all units in the sales that went there."),
    field("days_late", "Days late", Json, "days", "none", "A list like [0, 0, 7] of equally likely delays, which are added to a supplier's fixed lead times. Planning from sales sets it."),
];

#[rustfmt::skip]
const LANES: &[Field] = &[
    field("from", "From", SITE, "", "", "A supplier or a warehouse."),
    field("to", "To", SITE, "", "", "If several routes lead here, give each a share of orders or make it a backup."),
    field("product", "Product", PRODUCT, "", "All", "What this route carries."),
    field("km", "Distance", Number, "km", "0", "Leave empty to use the distance on the map."),
    field("lead_time", "Lead time", Distribution, "days", "0", "Rounded up to whole days. Leave empty to work it out from the distance."),
    field("cost_per_unit", "Cost per unit", Number, "¤/unit", "0", "On top of the freight rate."),
    field("cost_per_shipment", "Cost per shipment", Number, "¤", "0", "Once a day for each product that is sent."),
    field("holding_cost", "Holding in transit", Number, "¤/unit/day", "0", "For goods on their way to a warehouse."),
    field("share", "Share of orders", Percent, "", "all", "Splits orders among several routes to one site."),
    field("backup", "Use", Choice(&[("false", "Always"), ("true", "As a backup")]), "", "", "A backup takes orders while another route is closed or its source is down."),
    field("express", "Speed", Choice(&[("false", "Ordinary"), ("true", "Express")]), "", "", "An express route only tops stock up to the warehouse's express level."),
    field("working_days", "Lead time in", Choice(&[("false", "Calendar days"), ("true", "Working days")]), "", "", "Working days are Monday to Friday."),
];

#[rustfmt::skip]
const STOCK: &[Field] = &[
    field("site", "Site", SITE, "", "", "The warehouse that keeps the stock."),
    field("product", "Product", PRODUCT, "", "", "What it keeps."),
    field("policy.kind", "Policy", POLICIES, "", "", "The rule for ordering. It watches the stock position: on hand, plus on order, minus backorders."),
    field("policy.reorder_point", "Reorder point", Number, "units", "", "Order when the stock position is at or below this."),
    field("policy.order_up_to", "Order up to", Number, "units", "", "Each order brings the stock position up to this."),
    field("policy.quantity", "Order quantity", Number, "units", "", "Orders are whole multiples of this."),
    field("policy.level", "Stock level", Number, "units", "", "Each review orders back up to this."),
    field("holding_cost", "Holding cost", Number, "¤/unit/day", "0", "On what is on hand each night."),
    field("order_cost", "Order cost", Number, "¤/order", "0", "On each order, whatever its size."),
    field("opening", "Opening stock", Number, "units", "", "Leave empty to start at the policy's highest level."),
    field("capacity", "Capacity", Number, "units", "none", "The highest level that Optimize may order up to."),
    field("review_every", "Review every", Whole, "days", "1", "Orders are placed only on review days."),
    field("min_order", "Minimum order", Number, "units", "0", "Smaller orders are raised to this."),
    field("pack_size", "Pack size", Number, "units", "none", "Orders are rounded up to whole packs."),
    field("allocation", "Scarce stock goes", Choice(&[("listed", "In listed order"), ("fair_share", "By fair share")]), "", "", "Fair share is in proportion to what each asks for."),
    field("production_time", "Production time", Distribution, "days", "none", "A product with a production time or components is made here, and needs no supply route."),
    field("production_capacity", "Production capacity", Number, "units/day", "unlimited", "The most that can be started in a day."),
    field("production_cost", "Production cost", Number, "¤/unit", "0", "On each unit made, apart from its components."),
    field("follows_forecast", "Levels", FOLLOWING, "", "", "If they follow the forecast, the levels shown are today's."),
    field("level_basis", "Basis of the levels", Json, "", "none", "The in-stock probability and forecast error from which each review's levels are worked out."),
    field("current_reorder_point", "Current reorder point", Number, "units", "none", "The rule you use now, for the backtest to compare with."),
    field("current_maximum", "Current maximum", Number, "units", "none", "What that rule orders up to."),
    field("assumed", "Assumed", Json, "", "nothing", "Values that were assumed because no file gave them. Setting one takes it off this list."),
    field("kept", "Kept", Json, "", "nothing", "Values that you set by hand. Newer files do not overwrite them."),
    field("review_on", "Review on", Weekdays, "", "no set day", "Weekdays like \"Mon, Thu\", in place of \"Review every\"."),
    field("cap", "Largest order", Number, "units", "none", "A cap on each order. Optimize tunes it."),
    field("express_level", "Express level", Number, "units", "none", "When stock plus deliveries due soon is below this, the express route brings the difference."),
    field("issue", "Leaves first", Choice(&[("oldest_first", "The oldest"), ("newest_first", "The newest")]), "", "", "With a shelf life. Shoppers often take the newest."),
    field("ranges.review_every.min", "Shortest review", Number, "days", "none", "Set this and \"Longest review\" to let Optimize choose the review period."),
    field("ranges.review_every.max", "Longest review", Number, "days", "none", "Products that share a delivery get the same review period."),
    field("ranges.cap.locked", "Largest order is", LOCKING, "", "", "Optimize leaves a locked value as it is."),
    field("ranges.express_level.locked", "Express level is", LOCKING, "", "", "Optimize leaves a locked value as it is."),
];

/// The limits of a stock point's levers that only files give.
#[rustfmt::skip]
pub const LEVER_LIMITS: &[Field] = &[
    field("ranges.review_every.locked", "Review period is", LOCKING, "", "", "Optimize leaves a locked value as it is."),
    field("ranges.cap.min", "Lowest", Number, "units", "any", "Optimize goes no lower."),
    field("ranges.cap.max", "Highest", Number, "units", "any", "Optimize goes no higher."),
    field("ranges.express_level.min", "Lowest", Number, "units", "any", "Optimize goes no lower."),
    field("ranges.express_level.max", "Highest", Number, "units", "any", "Optimize goes no higher."),
];

#[rustfmt::skip]
const CLOSURES: &[Field] = &[
    field("site", "Site", SITE, "", "", "While closed it sends, makes and receives nothing, and has no demand of its own."),
    field("weekdays", "On", Weekdays, "", "every day", "Weekdays like \"Sat, Sun\"."),
    field("from", "From", Text, "", "any", "Its first date, like 2026-12-24."),
    field("until", "Until", Text, "", "any", "Its last date. Orders rise ahead of a source's closure."),
];

#[rustfmt::skip]
const DELIVERIES: &[Field] = &[
    field("from", "From", SITE, "", "", "All that it sends there on one day goes together."),
    field("to", "To", SITE, "", "", "Where it goes."),
    field("cost", "Cost", Number, "¤", "0", "Once a day for all products, or once for each vehicle."),
    field("vehicle_capacity", "Vehicle capacity", Number, "", "unlimited", "In the same unit as the products' size."),
    field("min_value", "Minimum value", Number, "¤", "0", "A smaller order from a supplier is topped up to this."),
];

#[rustfmt::skip]
const PRICE_BREAKS: &[Field] = &[
    field("product", "Product", PRODUCT, "", "", "What is bought."),
    field("quantity", "From quantity", Number, "units", "", "In one order from a supplier."),
    field("unit_cost", "Unit cost", Number, "¤/unit", "", "For every unit of such an order."),
];

#[rustfmt::skip]
const CANDIDATES: &[Field] = &[
    field("id", "Site", Text, "", "", "Where a warehouse could be, or the name of one that there is."),
    field("city", "City", Text, "", "its name", "For one without coordinates, like \"Portland, OR\"."),
    field("lat", "Latitude", Number, "°N", "none", "South is negative."),
    field("lon", "Longitude", Number, "°E", "none", "West is negative."),
    field("fixed_cost", "Fixed cost", Number, "¤/year", "as today's", "Paid if it is open."),
    field("capacity", "Capacity", Number, "units/year", "unlimited", "The most that it can send."),
    field("keep", "Open", Choice(&[("false", "If it pays"), ("true", "Always")]), "", "", "Whether this warehouse must always be open."),
];

#[rustfmt::skip]
const RATES: &[Field] = &[
    field("from", "From", Text, "", "", "A supplier, a warehouse or a candidate."),
    field("to", "To", Text, "", "", "A warehouse, a candidate or a customer."),
    field("rate", "Cost per unit", Number, "¤/unit", "", "When sites are chosen, it takes the place of the rate by distance."),
];

#[rustfmt::skip]
const LOTS: &[Field] = &[
    field("site", "Site", SITE, "", "", "Where it is."),
    field("product", "Product", PRODUCT, "", "", "One with a shelf life."),
    field("quantity", "Quantity", Number, "units", "", "A part of the opening stock. The rest is fresh."),
    field("expires", "Sell by", Json, "", "", "A date like 2026-01-31, or a day counted from the start of the warm-up."),
];

#[rustfmt::skip]
const COMPONENTS: &[Field] = &[
    field("site", "Site", SITE, "", "", "Where the product is made and stocked."),
    field("product", "Product", PRODUCT, "", "", "What is made."),
    field("component", "Component", PRODUCT, "", "", "What goes into it."),
    field("from", "Taken from", SITE, "", "Same site", "The site that stocks the component."),
    field("per_unit", "Needed", Number, "per unit", "1", "Units of the component in each unit made."),
];

#[rustfmt::skip]
const DEMAND: &[Field] = &[
    field("site", "Site", SITE, "", "", "A customer, or a warehouse that sells over the counter."),
    field("product", "Product", PRODUCT, "", "", "What is ordered."),
    field("quantity", "Order size", Distribution, "units", "", "Each order is this number, or a draw from this distribution."),
    field("every", "Orders every", Whole, "days", "1", "Days from one order to the next."),
    field("first_day", "First order on", Whole, "day", "", "Counted from the start of the warm-up."),
    field("shortage", "When stock is short", SHORTAGES, "", "", "What happens to an order that cannot be filled."),
    field("backorder_cost", "Waiting cost", Number, "¤/unit/day", "0", "For each unit that a customer waits for."),
    field("lost_cost", "Lost-sale cost", Number, "¤/unit", "0", "For each unit lost, on top of its missed revenue."),
    field("backorders", "Already waiting", Number, "units", "0", "Owed on day 0, and sent before anything else."),
    field("late_cost", "Late cost", Number, "¤/unit", "0", "Once for each unit that is not sent when first asked for."),
];

#[rustfmt::skip]
const TARGETS: &[Field] = &[
    field("measure", "Measure", MEASURES, "", "", "The share sent from stock when first asked for."),
    field("min", "At least", Percent, "", "", "The service level that Optimize must reach."),
    field("site", "Site", SITE, "", "Whole network", "At a warehouse, orders from the sites that it supplies count too."),
    field("product", "Product", PRODUCT, "", "All", "Whose orders count."),
    field("class", "Class", Text, "", "All", "Only the products of this class count, such as A, X or AX, or of this category."),
];

#[rustfmt::skip]
const OPEN_ORDERS: &[Field] = &[
    field("site", "Site", SITE, "", "", "Where the goods are going."),
    field("product", "Product", PRODUCT, "", "", "What was ordered."),
    field("quantity", "Quantity", Number, "units", "", "Still to arrive, and already paid for."),
    field("arrives", "Arrives", Json, "", "", "A date like 2026-01-31, or a day counted from the start of the warm-up."),
    field("order", "Order", Text, "", "none", "The number of its purchase order."),
    field("ordered", "Ordered", Text, "", "unknown", "The date of that order."),
    field("expected_on", "Expected on", Whole, "day", "when due", "If it is likely to be late. Planning from sales sets it."),
];

#[rustfmt::skip]
const RECEIPTS: &[Field] = &[
    field("supplier", "Supplier", SITE, "", "", "Who delivered."),
    field("product", "Product", PRODUCT, "", "", "What was delivered."),
    field("quantity", "Quantity", Number, "units", "0", "How much arrived."),
    field("order", "Order", Text, "", "none", "The number of its purchase order."),
    field("ordered", "Ordered", Text, "", "unknown", "The date of that order."),
    field("promised", "Promised", Text, "", "unknown", "The date on which it was due."),
    field("received", "Received", Text, "", "", "The date on which it arrived."),
    field("estimated", "That date is", Choice(&[("false", "Recorded"), ("true", "Estimated")]), "", "", "An update estimates it for an order that is no longer open."),
];

#[rustfmt::skip]
const CHECKPOINTS: &[Field] = &[
    field("date", "Date", Text, "", "", "The last day of the sales at that update."),
    field("stock", "Stock", Number, "units", "unknown", "On hand, of all items together."),
    field("stock_value", "Stock value", Number, "¤", "unknown", "That stock at its unit costs."),
    field("forecast", "Forecast", Number, "units", "none", "What had been forecast for the time since the update before."),
    field("to_buy", "To buy", Number, "", "0", "The suggested purchases. This and the next four are at unit costs, or in units if no cost is known."),
    field("to_cover", "Sales to cover", Number, "", "0", "The sales that the levels had to cover."),
    field("safety_stock", "Safety stock", Number, "", "0", "What the levels had beyond those sales."),
    field("available", "Available", Number, "", "0", "On hand and on order, up to each item's level."),
    field("to_miss", "Sales to miss", Number, "", "0", "What was not ordered, since those sales would be missed before it arrived."),
];

#[rustfmt::skip]
const SALES: &[Field] = &[
    field("site", "Site", SITE, "", "", "Whose demand this is."),
    field("product", "Product", PRODUCT, "", "", "What was sold."),
    field("history", "History", Json, "units", "none", "A list up to day 0, like [4, null, 6]. A null is unknown."),
    field("days_out", "Days out of stock", Json, "days", "none", "A list up to day 0. A null means that the period sold out, on an unknown day."),
    field("lost", "Lost sales", Json, "units", "none", "A list up to day 0, as planning from sales estimates them."),
    field("forecast", "Forecast", Json, "×", "none", "A list from day 1 on, by which the demand's mean is multiplied."),
    field("baseline", "Baseline", Json, "×", "the forecast", "The forecast before your adjustments, where they change it."),
    field("errors", "Past errors", Json, "", "none", "A list in standard deviations, which simulated futures repeat in blocks."),
    field("expected", "Expected", Json, "units", "none", "What had been forecast for the last periods, before an update."),
];

const ADJUSTING: Input = Choice(&[
    ("lift", "Lift the forecast"),
    ("forecast", "Set the forecast"),
    ("exclude", "Exclude sales"),
    ("follow", "Follow another"),
    ("discontinue", "Discontinue"),
    ("order", "Order"),
    ("transfer", "Transfer"),
    ("budget", "Budget"),
    ("booked", "Ordered by customers"),
    ("driver", "Planned price or promotion"),
    ("price_change", "Planned change of price"),
    ("event", "Holiday or event"),
    ("season", "Season"),
]);

#[rustfmt::skip]
const ADJUSTMENTS: &[Field] = &[
    field("kind", "Kind", ADJUSTING, "", "", "What you know that the sales do not show. The Orders view applies it."),
    field("site", "Site", SITE, "", "All", "The site that it applies to."),
    field("product", "Product", PRODUCT, "", "All", "The product that it applies to."),
    field("value", "Value", Number, "", "none", "Units or money. To lift the forecast by 30%, enter 0.3."),
    field("from", "From", Text, "", "any", "Its first date. For an order, a transfer or a budget, the day."),
    field("until", "Until", Text, "", "any", "Its last date."),
    field("like", "Like", PRODUCT, "", "none", "The product whose sales a new one follows."),
    field("source", "Source", SITE, "", "none", "Where a transfer comes from."),
    field("name", "Name", Text, "", "none", "The name of the price, promotion or event."),
    field("category", "Category", Text, "", "All", "Only its products count."),
    field("country", "Country", Text, "", "none", "The code of the country whose holiday it is."),
];

/// The fields of a plant that are in no table.
#[rustfmt::skip]
pub const PLANT_SETTINGS: &[Field] = &[
    field("name", "Scenario name", Text, "", "Untitled", "Names the scenario and its file."),
    field("currency", "Currency", Text, "", "none", "Only a label, such as EUR."),
    field("capacity", "Plant capacity", Number, "", "unlimited", "Shared by all products, in any unit, such as hours."),
];

#[rustfmt::skip]
const MATERIALS: &[Field] = &[
    field("id", "Name", Text, "", "", "Renaming updates every reference."),
    field("supply", "Supply", Number, "units", "", "What the supplier normally provides."),
    field("flex", "Stretch", Percent, "", "0", "How much more the supplier can provide."),
    field("price", "Price", Number, "¤/unit", "0", "Paid on what is used."),
];

#[rustfmt::skip]
const GOODS: &[Field] = &[
    field("id", "Name", Text, "", "", "Renaming updates every reference."),
    field("material", "Material", Reference(Table::Materials), "", "", "What it is normally made from."),
    field("material_per_unit", "Material use", Number, "per unit", "1", "Units of material in each unit."),
    field("capacity_per_unit", "Capacity use", Number, "per unit", "1", "Plant capacity that each unit takes."),
    field("making_cost", "Making cost", Number, "¤/unit", "0", "On top of its material."),
    field("price", "Price", Number, "¤/unit", "0", "Earned on each unit delivered."),
    field("lost_cost", "Lost-sale cost", Number, "¤/unit", "0", "For each unit ordered and not delivered."),
    field("substitution_cost", "Substitution cost", Number, "¤/unit", "none", "If this is set, the product may be made from any material."),
    field("make", "Make", Number, "units", "none", "How much to make. Applying a point of the trade-off curve sets it."),
];

#[rustfmt::skip]
const ORDERS: &[Field] = &[
    field("retailer", "Retailer", Text, "", "", "Who orders. A new name makes a new retailer."),
    field("product", "Product", Reference(Table::Goods), "", "", "What is ordered."),
    field("quantity", "Quantity", Number, "units", "0", "Known when the plan is made."),
    field("extra", "Surge", Distribution, "units", "none", "Extra demand, not known when the plan is made."),
];

/// The columns of a table, in order.
pub fn of_table(table: Table) -> &'static [Field] {
    match table {
        Table::Products => PRODUCTS,
        Table::Sites => SITES,
        Table::Lanes => LANES,
        Table::Stock => STOCK,
        Table::Demand => DEMAND,
        Table::Targets => TARGETS,
        Table::Materials => MATERIALS,
        Table::Goods => GOODS,
        Table::Orders => ORDERS,
        Table::Events => what_if::EVENTS,
        Table::Patterns => what_if::PATTERNS,
        Table::Components => COMPONENTS,
        Table::OpenOrders => OPEN_ORDERS,
        Table::Sales => SALES,
        Table::Closures => CLOSURES,
        Table::Deliveries => DELIVERIES,
        Table::PriceBreaks => PRICE_BREAKS,
        Table::Lots => LOTS,
        Table::Receipts => RECEIPTS,
        Table::Checkpoints => CHECKPOINTS,
        Table::Suppliers => buying::SUPPLIERS,
        Table::Offers => buying::OFFERS,
        Table::OrderBook => buying::ORDER_BOOK,
        Table::Candidates => CANDIDATES,
        Table::Rates => RATES,
        Table::Adjustments => ADJUSTMENTS,
        Table::Drivers => buying::DRIVERS,
        Table::Variants | Table::Actions => what_if::PATCHES,
        Table::ActionRules => what_if::ACTION_RULES,
        Table::Correlations => what_if::CORRELATIONS,
    }
}

/// The lock, the lowest and the highest value of one parameter of a stock point's policy.
pub fn limit_fields(parameter: Parameter) -> &'static [Field; 3] {
    macro_rules! limits {
        ($key:literal, $label:literal) => {
            const {
                &[
                    field(
                        concat!("limits.", $key, ".locked"),
                        $label,
                        LOCKING,
                        "",
                        "",
                        "Optimize leaves a locked value as it is.",
                    ),
                    field(
                        concat!("limits.", $key, ".min"),
                        "Lowest",
                        Number,
                        "units",
                        "any",
                        "Optimize goes no lower.",
                    ),
                    field(
                        concat!("limits.", $key, ".max"),
                        "Highest",
                        Number,
                        "units",
                        "any",
                        "Optimize goes no higher.",
                    ),
                ]
            }
        };
    }
    match parameter {
        Parameter::ReorderPoint => limits!("reorder_point", "Reorder point"),
        Parameter::OrderUpTo => limits!("order_up_to", "Order up to"),
        Parameter::Quantity => limits!("quantity", "Order quantity"),
        Parameter::Level => limits!("level", "Stock level"),
    }
}
