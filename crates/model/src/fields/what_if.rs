//! The fields of the tables about time, variants and action plans.

use super::Field;
use super::Input::{self, *};
use super::catalogue::{PRODUCT, SITE, field};
use crate::Table;

const EVENTS_KINDS: Input = Choice(&[
    ("site_down", "Site is down"),
    ("lane_closed", "Lane is closed"),
    ("lane_slower", "Lane is slower"),
    ("demand", "Demand changes"),
]);
const VERBS: Input = Choice(&[
    ("set", "Set"),
    ("scale", "Scale"),
    ("shift", "Shift"),
    ("add", "Add"),
    ("remove", "Remove"),
    ("centralize", "Centralize"),
    ("stock_locally", "Stock locally"),
    ("serve_from", "Serve from"),
]);
const RELATIONS: Input = Choice(&[("weak", "Weak"), ("positive", "Positive"), ("negative", "Negative")]);

#[rustfmt::skip]
pub const EVENTS: &[Field] = &[
    field("kind", "What happens", EVENTS_KINDS, "", "", "Goods that cannot leave wait, or go by a backup route."),
    field("site", "Site", SITE, "", "Any", "The site that is down, that the route leads to, or whose demand changes."),
    field("from", "Lane from", SITE, "", "Any", "Where the route starts."),
    field("product", "Product", PRODUCT, "", "All", "What is affected."),
    field("first_day", "First day", Whole, "day", "1", "Counted from the start of the warm-up."),
    field("days", "Lasts", Distribution, "days", "", "Rounded up to whole days."),
    field("chance", "Chance a day", Percent, "", "certain", "If this is set, the event may begin at random on any day from its first day on."),
    field("factor", "Demand factor", Number, "×", "none", "2 doubles demand, and 0 stops it."),
    field("extra_days", "Slower by", Whole, "days", "0", "Added to the lead time of what leaves."),
];

#[rustfmt::skip]
pub const PATTERNS: &[Field] = &[
    field("site", "Site", SITE, "", "Any", "Whose demand follows the pattern."),
    field("product", "Product", PRODUCT, "", "All", "What is affected."),
    field("cycle_days", "Repeats every", Whole, "days", "", "7 for weekdays, 365 for seasons. It starts on the first day that counts."),
    field("factors", "Factors", Numbers, "×", "", "Each factor covers an equal part of the cycle: give 7 for weekdays, 12 for months."),
];

#[rustfmt::skip]
pub const PATCHES: &[Field] = &[
    field("name", "Name", Text, "", "", "Rows with one name are one variant, or one type of action."),
    field("do", "Do", VERBS, "", "", "Scale multiplies the field by the value, and shift adds it."),
    field("table", "Table", Text, "", "Settings", "Such as stock, lanes or demand."),
    field("site", "Site", Text, "", "Any", "In a type of action, {site} stands for each in turn."),
    field("from", "From", Text, "", "Any", "Where the route starts."),
    field("product", "Product", Text, "", "Any", "In a type of action, {product} stands for each in turn."),
    field("nth", "Only number", Whole, "", "all", "Changes only one of the matching rows: 1 is the first."),
    field("field", "Field", Text, "", "none", "A key of the format; for stock also level or order_size."),
    field("value", "Value", Json, "", "none", "A number, a distribution, or for Add the new row as JSON."),
];

#[rustfmt::skip]
pub const ACTION_RULES: &[Field] = &[
    field("action", "Type of action", Text, "", "Any", "A built-in type's key, or the name of your own."),
    field("site", "Site", SITE, "", "Any", "Where the rule holds."),
    field("excluded", "Use", Choice(&[("false", "Allowed"), ("true", "Excluded")]), "", "", "An action plan never uses an excluded action."),
    field("cost", "One-off cost", Number, "¤", "0", "Paid once for each such action."),
];

#[rustfmt::skip]
pub const CORRELATIONS: &[Field] = &[
    field("first", "First", Text, "", "", "A type of action."),
    field("then", "Then", Text, "", "", "The type that follows it, on the same site and product."),
    field("relation", "Relation", RELATIONS, "", "", "Positive if the two gain more together than apart."),
];

/// What a patch can change although no one key holds it.
#[rustfmt::skip]
pub const DERIVED: &[(Table, Field)] = &[
    (Table::Stock, field("level", "Stock level", Number, "units", "", "Moves the reorder point and keeps the order size.")),
    (Table::Stock, field("order_size", "Order size", Number, "units", "", "Changes the order size and keeps the reorder point.")),
    (Table::Demand, field("quantity.spread", "Spread", Number, "units", "", "The standard deviation of an order.")),
    (Table::Lanes, field("lead_time.spread", "Lead-time spread", Number, "days", "", "The standard deviation of the lead time.")),
];
