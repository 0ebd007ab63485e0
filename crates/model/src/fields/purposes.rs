//! What each table is for, in the words of someone who has not read the manual.

use crate::Table;

impl Table {
    /// The job that it serves, by which a long list of tables is grouped.
    pub fn topic(self) -> &'static str {
        match self {
            Self::Products | Self::Sites | Self::Lanes | Self::Stock | Self::Demand | Self::Targets => "The network",
            Self::Materials | Self::Goods | Self::Orders => "The plant",
            Self::Events | Self::Patterns | Self::Closures => "Calendar",
            Self::Components | Self::Deliveries | Self::PriceBreaks | Self::Lots => "Supply",
            Self::OpenOrders
            | Self::Receipts
            | Self::Sales
            | Self::Drivers
            | Self::Adjustments
            | Self::Checkpoints
            | Self::OrderBook
            | Self::Suppliers
            | Self::Offers => "Ordering from sales",
            Self::Candidates | Self::Rates => "Placing warehouses",
            Self::Variants | Self::Actions | Self::ActionRules | Self::Correlations => "Variants and action plans",
        }
    }

    pub fn purpose(self) -> &'static str {
        match self {
            Self::Products => "What you sell or use, with its price, cost and shelf life.",
            Self::Sites => "Your suppliers, warehouses and customers.",
            Self::Lanes => "A lane is a supply route: who supplies whom, how soon and at what cost.",
            Self::Stock => "Each row is a stock point: one product at one warehouse, and when it is reordered.",
            Self::Demand => "Who orders what, how much and how often.",
            Self::Targets => "The service that Optimize must reach, such as 95% of units filled from stock.",
            Self::Materials => "What the plant can buy, and how much of it.",
            Self::Goods => "What the plant makes, and from which material.",
            Self::Orders => "What each retailer asks of the plant.",
            Self::Events => {
                "Disruptions, on a day or by chance: a site down, a route closed or slower, a surge in demand."
            }
            Self::Patterns => "Busy and quiet times that repeat, such as weekdays or months, as factors on demand.",
            Self::Components => "Bills of materials: what it takes to make one unit of a product at a site.",
            Self::Variants => {
                "Named sets of edits, which What if compares with the scenario. They are easier to make there."
            }
            Self::Actions => "Moves of your own that an action plan may choose, such as a renegotiated lead time.",
            Self::ActionRules => "Moves or sites that an action plan must leave alone, and what each move costs once.",
            Self::Correlations => {
                "Which moves do better or worse after others, to guide the search for an action plan."
            }
            Self::Receipts => "Past deliveries, from which planning learns how late each supplier is.",
            Self::OrderBook => {
                "Every line of the orders that were sent, with its deliveries. It is easier to keep under Orders."
            }
            Self::Suppliers => {
                "Each supplier's address, currency and terms. Set them under Orders, and costs and deliveries follow."
            }
            Self::Offers => "Each supplier's code, price, purchase unit and cartons for a product.",
            Self::Checkpoints => "How things stood at each update, for the score since the plan began.",
            Self::OpenOrders => "Goods that are ordered and have not arrived, so that they are not ordered again.",
            Self::Sales => "Past sales and their forecasts. Orders fills this from your sales file.",
            Self::Adjustments => "What you know and the sales do not show: a promotion, a new product, one that ends.",
            Self::Drivers => {
                "Past prices, promotions and holidays, from which forecasts learn. Orders fills this from your sales file."
            }
            Self::Closures => "Weekdays or dates on which a site is closed.",
            Self::Deliveries => {
                "Terms for all products from one site to another: cost per delivery, vehicle size and minimum order value."
            }
            Self::PriceBreaks => "A lower unit cost for an order of at least so many units.",
            Self::Lots => "The dates on which the opening stock expires, for products with a shelf life.",
            Self::Candidates => {
                "Places where a warehouse could be, for Warehouses under What if. Without any, it chooses among cities."
            }
            Self::Rates => {
                "Freight for a unit from a candidate to a customer, for Warehouses under What if, in place of distance."
            }
        }
    }
}
