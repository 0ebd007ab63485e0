//! The fields of suppliers, their offers and the order book.

use super::Field;
use super::Input::*;
use super::catalogue::{PRODUCT, field};

#[rustfmt::skip]
pub(super) const SUPPLIERS: &[Field] = &[
    field("id", "Supplier", Text, "", "", "Its name, as the items give it."),
    field("address", "Address", Text, "", "none", "For its purchase orders."),
    field("contact", "Contact", Text, "", "none", "A name, an email address or a phone number."),
    field("payment_terms", "Payment terms", Text, "", "none", "As its purchase orders are to say, such as Net 30."),
    field("currency", "Currency", Text, "", "your own", "The currency of its prices, such as USD."),
    field("min_value", "Minimum order value", Number, "", "0", "In its currency. A smaller order is topped up to this."),
    field("freight", "Freight", Percent, "", "0", "A share of its prices, added to your unit costs."),
    field("duty", "Duty", Percent, "", "0", "A share of its prices, added to your unit costs."),
    field("container_volume", "Container volume", Number, "m³", "none", "What one container or vehicle holds."),
    field("container_weight", "Container weight", Number, "kg", "none", "The most that it may carry."),
];

#[rustfmt::skip]
pub(super) const OFFERS: &[Field] = &[
    field("product", "Product", PRODUCT, "", "", "What is offered."),
    field("supplier", "Supplier", Text, "", "", "Who offers it."),
    field("code", "Supplier's code", Text, "", "none", "What that supplier calls it."),
    field("price", "Price of one unit", Number, "", "unknown", "In the supplier's currency, before freight and duty."),
    field("currency", "Currency", Text, "", "the supplier's", "Only if this item is priced in another currency."),
    field("lead_time", "Lead time", Number, "days", "unknown", "From order to arrival."),
    field("min_order", "Minimum order", Number, "units", "0", "Smaller orders are raised to this."),
    field("pack_size", "Pack size", Number, "units", "none", "Orders are rounded up to whole packs."),
    field("purchase_unit", "Purchase unit", Text, "", "none", "What the supplier sells it by, such as case."),
    field("conversion", "Units in a purchase unit", Number, "units", "1", "How many of your stock units it holds, such as 12 in a case."),
    field("carton_units", "Units in a carton", Number, "units", "a pack", "For counting cartons and filling containers."),
    field("carton_volume", "Carton volume", Number, "m³", "unknown", "Of one carton."),
    field("carton_weight", "Carton weight", Number, "kg", "unknown", "Of one full carton."),
];

#[rustfmt::skip]
pub(super) const ORDER_BOOK: &[Field] = &[
    field("order", "Order", Text, "", "", "The number of its order."),
    field("supplier", "Supplier", Text, "", "", "Or the site that sends it."),
    field("transfer", "Kind", Choice(&[("false", "Purchase"), ("true", "Transfer")]), "", "", "A transfer moves stock between your own sites."),
    field("ordered", "Ordered", Text, "", "unknown", "The date of the order."),
    field("site", "Site", Text, "", "", "Where the goods go."),
    field("product", "Product", Text, "", "", "What was ordered."),
    field("suggested", "Suggested", Number, "units", "none", "What Echelon suggested, if the order was sent from here."),
    field("quantity", "Quantity", Number, "units", "", "As sent or amended. What is still to come is changed under Open orders."),
    field("price", "Price", Number, "", "unknown", "Of one unit, in the order's currency."),
    field("currency", "Currency", Text, "", "none", "The currency of that price."),
    field("due", "Due", Json, "", "", "A date like 2026-01-31, or a day counted from the start of the warm-up."),
    field("deliveries", "Deliveries", Json, "", "none", "Each with its date and units, like [[\"2026-01-31\", 12]]."),
    field("cancelled", "Cancelled", Number, "units", "0", "What will not come."),
];

const KINDS_OF_DRIVER: super::Input =
    super::Input::Choice(&[("promotion", "Promotion"), ("price", "Price"), ("amount", "Amount"), ("event", "Event")]);

#[rustfmt::skip]
pub const DRIVERS: &[Field] = &[
    field("name", "Name", Text, "", "", "As the sales file has it."),
    field("kind", "Kind", KINDS_OF_DRIVER, "", "", "A promotion is 0 in an ordinary period. A price or an amount counts against its recent values."),
    field("site", "Site", super::Input::Reference(crate::Table::Sites), "", "All", "Where it held."),
    field("product", "Product", super::Input::Reference(crate::Table::Products), "", "All", "What it held for."),
    field("from", "From", Text, "", "", "A date in the period of the first value."),
    field("values", "Values", super::Input::Json, "", "none", "A list with one for each period, like [0, 1, null]. A null is unknown."),
    field("from_sales", "Source", super::Input::Choice(&[("false", "Given"), ("true", "Worked out from the sales")]), "", "", "The backtest cannot foresee what was worked out from the sales."),
];
