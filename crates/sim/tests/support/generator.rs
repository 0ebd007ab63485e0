//! Small random scenarios that mix every rule of the format.

use super::dice::Dice;
use echelon_model::{Scenario, Valid, Weekday, validate};
use serde_json::{Value, json};

/// What a law may ask to be left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Fractions,
    Randomness,
    SuppliersMinimums,
    LevelsThatFollowForecasts,
    /// Components that several products are made from, or that are dealt out in fair shares.
    ContestedComponents,
}

pub fn generate(seed: u64, without: &[Rule]) -> Valid {
    let (mut dice, mut refusals) = (Dice(seed), Vec::new());
    // Now and then a shelf life is shorter than a journey.
    while refusals.len() < 10 {
        let draft = Draft::new(&mut dice, without).finish();
        match Scenario::from_value(draft).and_then(|scenario| validate(&scenario)) {
            Ok(valid) => return valid,
            Err(problems) => refusals.push(problems),
        }
    }
    panic!("seed {seed} gives no valid scenario: {refusals:?}")
}

const SUPPLIERS: [&str; 2] = ["S0", "S1"];

struct Draft<'a> {
    dice: &'a mut Dice,
    without: &'a [Rule],
    scenario: Value,
    has_fractions: bool,
    products: Vec<String>,
    /// Each draws only on those before it.
    warehouses: Vec<String>,
    customers: Vec<String>,
}

impl<'a> Draft<'a> {
    fn new(dice: &'a mut Dice, without: &'a [Rule]) -> Self {
        let mut names = |letter: char, least: usize, most: usize| {
            (0..dice.between(least, most)).map(|nth| format!("{letter}{nth}")).collect()
        };
        let (products, warehouses, customers) = (names('P', 1, 3), names('W', 1, 4), names('C', 0, 3));
        let mut scenario = json!({"format": 1, "days": 24, "warm_up_days": dice.pick(&[0, 0, 3, 7]),
                                  "charge_goods_on": dice.pick(&["sale", "purchase"])});
        if !dice.one_in(3) {
            scenario["start"] = json!(format!("2027-01-0{}", dice.between(1, 7)));
        }
        let has_fractions = dice.one_in(3) && !without.contains(&Rule::Fractions);
        Self { dice, without, scenario, has_fractions, products, warehouses, customers }
    }

    fn finish(mut self) -> Value {
        self.products.clone().iter().for_each(|id| self.product(id));
        SUPPLIERS.iter().for_each(|id| self.supplier(id));
        (0..self.warehouses.len()).for_each(|nth| self.warehouse(nth));
        self.customers.clone().iter().for_each(|id| self.customer(id));
        if !self.allows(Rule::ContestedComponents) {
            self.serve_components_in_listed_order();
        }
        self.deliveries();
        self.events();
        self.patterns();
        for table in ["lanes", "stock", "demand"] {
            self.dice.shuffle(self.scenario[table].as_array_mut().expect("it has rows"));
        }
        self.scenario["targets"] =
            json!([{"measure": "fill_rate", "site": "W0", "min": 0.9}, {"measure": "order_fill_rate", "min": 0.9}]);
        self.scenario
    }

    fn allows(&self, rule: Rule) -> bool {
        !self.without.contains(&rule)
    }

    fn rows(&self, table: &str) -> &[Value] {
        self.scenario[table].as_array().map_or(&[], |rows| rows)
    }

    fn add(&mut self, table: &str, row: Value) {
        match self.scenario[table].as_array_mut() {
            Some(rows) => rows.push(row),
            None => self.scenario[table] = json!([row]),
        }
    }

    /// Sets a field one time in so many.
    fn sometimes(&mut self, one_in: usize, row: &mut Value, key: &str, value: impl FnOnce(&mut Self) -> Value) {
        if self.dice.one_in(one_in) {
            row[key] = value(self);
        }
    }

    fn units(&mut self, low: usize, high: usize) -> f64 {
        self.dice.between(low, high) as f64 + if self.has_fractions { self.dice.pick(&[0.0, 0.37]) } else { 0.0 }
    }

    fn days(&mut self, most: usize) -> Value {
        let days = self.dice.between(0, most);
        match self.dice.between(0, 7) {
            0 if self.allows(Rule::Randomness) => json!({"sample": [0, days, most + 1]}),
            1 if self.allows(Rule::Randomness) => json!({"uniform": {"min": days, "max": days + 2}}),
            _ => json!(days),
        }
    }

    fn weekdays(&mut self) -> Value {
        let first = self.dice.pick(&Weekday::ALL);
        json!([first, first.plus(self.dice.between(1, 3) as i64)][..self.dice.between(1, 2)])
    }

    fn product(&mut self, id: &str) {
        let mut product = json!({"id": id, "price": 9, "unit_cost": self.dice.between(3, 5)});
        self.sometimes(3, &mut product, "size", |own| json!(own.dice.pick(&[0.5, 2.0])));
        if self.dice.one_in(3) {
            (product["shelf_life"], product["waste_cost"]) = (json!(self.dice.between(1, 10)), json!(7));
        }
        self.add("products", product);
        for (quantity, unit_cost) in [(8, 2.5), (20, 2.0)] {
            if self.dice.one_in(4) {
                self.add("price_breaks", json!({"product": id, "quantity": quantity, "unit_cost": unit_cost}));
            }
        }
    }

    fn site(&mut self, site: Value) {
        if self.dice.one_in(5) {
            let closure = json!({"site": site["id"], "weekdays": self.weekdays()});
            self.add("closures", closure);
        }
        if self.dice.one_in(5) && self.scenario["start"].is_string() {
            let first = self.dice.between(10, 20);
            let [from, until] = [first, first + self.dice.between(0, 5)].map(|day| format!("2027-01-{day}"));
            self.add("closures", json!({"site": site["id"], "from": from, "until": until}));
        }
        self.add("sites", site);
    }

    fn supplier(&mut self, id: &str) {
        let mut site = json!({"id": id, "role": "supplier"});
        self.sometimes(4, &mut site, "daily_limit", |own| json!(own.units(5, 40)));
        self.site(site);
    }

    fn warehouse(&mut self, nth: usize) {
        let id = self.warehouses[nth].clone();
        let [handling, fixed] = [2, 9].map(|most| self.dice.between(0, most));
        self.site(json!({"id": id, "role": "warehouse", "handling_cost": handling, "fixed_cost_per_day": fixed}));
        let mut bought = Vec::new();
        let mut points = Vec::new();
        for (place, product) in self.products.clone().into_iter().enumerate() {
            let mut stock = self.stock(&id, &product);
            if self.dice.one_in(6) {
                self.production(&mut stock, nth, place);
            } else {
                bought.push(product.clone());
            }
            if !self.dice.one_in(3) || (nth, place) == (0, 0) {
                self.demand(&id, &product);
            }
            points.push(stock);
        }
        // One rate for all lanes to a site, since a trace does not tell on which of them goods were scrapped.
        let lane = json!({"to": id, "holding_cost": self.dice.pick(&[0.0, 0.5])});
        let by_express = self.lanes(&lane, nth, &bought, true);
        for mut stock in points {
            if by_express.iter().any(|product| stock["product"] == *product) {
                stock["express_level"] = json!(self.units(0, 12));
            }
            self.add("stock", stock);
        }
    }

    fn stock(&mut self, site: &str, product: &str) -> Value {
        let (low, gap) = (self.units(0, 30) - 4.0, self.units(1, 25));
        let policy = match self.dice.between(0, 2) {
            0 => json!({"min_max": {"reorder_point": low, "order_up_to": low + gap}}),
            1 => json!({"fixed_quantity": {"reorder_point": low, "quantity": gap}}),
            _ => json!({"base_stock": {"level": low + gap}}),
        };
        let mut stock = json!({"site": site, "product": product, "policy": policy,
                               "holding_cost": self.dice.pick(&[0.25, 1.0]), "order_cost": self.dice.pick(&[0, 3])});
        match self.dice.between(0, 5) {
            0 => stock["review_every"] = json!(self.dice.between(2, 4)),
            1 => stock["review_on"] = self.weekdays(),
            _ => {}
        }
        self.sometimes(5, &mut stock, "min_order", |own| json!(own.units(2, 7)));
        self.sometimes(4, &mut stock, "pack_size", |own| json!(own.units(2, 5)));
        self.sometimes(5, &mut stock, "cap", |own| json!(own.units(11, 20)));
        self.sometimes(4, &mut stock, "allocation", |_| json!("fair_share"));
        self.sometimes(3, &mut stock, "issue", |_| json!("newest_first"));
        if self.dice.one_in(5) && self.allows(Rule::LevelsThatFollowForecasts) {
            stock["follows_forecast"] = json!(true);
            let basis = json!({"log_odds": 2, "noise": 1, "drift": 0, "reorder_point": low, "order_up_to": low + gap});
            self.sometimes(2, &mut stock, "level_basis", |_| basis);
        }
        if self.dice.one_in(2) {
            let (dated, expires) = (self.units(0, 15), self.dice.between(1, 6));
            stock["opening"] = json!(dated + self.units(0, 20));
            if self.rows("products").iter().any(|own| own["id"] == product && own["shelf_life"].is_number()) {
                self.add("lots", json!({"site": site, "product": product, "quantity": dated, "expires": expires}));
            }
        }
        if self.dice.one_in(5) {
            let (quantity, arrives) = (self.units(1, 20), self.dice.pick(&[1, 2, 3, 6, 12, 90]));
            self.add(
                "open_orders",
                json!({"site": site, "product": product, "quantity": quantity, "arrives": arrives}),
            );
        }
        stock
    }

    /// From products that are listed before it, at its own warehouse or an earlier one.
    fn production(&mut self, stock: &mut Value, warehouse: usize, product: usize) {
        (stock["production_time"], stock["production_cost"]) = (self.days(2), json!(1.5));
        self.sometimes(2, stock, "production_capacity", |own| json!(own.units(3, 15)));
        if !self.allows(Rule::ContestedComponents) && !self.rows("components").is_empty() {
            return;
        }
        for component in self.products.clone().into_iter().take(product) {
            let (from, per_unit) = (self.dice.pick(&self.warehouses[..=warehouse]), self.units(1, 2));
            let line = json!({"site": stock["site"], "product": stock["product"], "component": component,
                              "from": from, "per_unit": per_unit});
            self.add("components", line);
        }
    }

    fn serve_components_in_listed_order(&mut self) {
        for line in self.rows("components").to_vec() {
            let mut stock = self.scenario["stock"].as_array_mut().into_iter().flatten();
            let source = stock.find(|row| row["site"] == line["from"] && row["product"] == line["component"]);
            source.expect("every warehouse stocks every product")["allocation"] = json!("listed");
        }
    }

    fn customer(&mut self, id: &str) {
        self.site(json!({"id": id, "role": "customer"}));
        let products = self.products[self.dice.between(0, self.products.len() - 1)..].to_vec();
        products.iter().for_each(|product| self.demand(id, product));
        self.lanes(&json!({"to": id}), self.warehouses.len(), &products, false);
    }

    fn demand(&mut self, site: &str, product: &str) {
        let mean = self.units(1, 6);
        let quantity = match self.dice.between(0, if self.allows(Rule::Randomness) { 15 } else { 1 }) {
            0 => json!(mean),
            1 => json!({"replay": [mean, 0, 9, 2]}),
            2..5 => json!({"sample": [0, mean, 11]}),
            5 => json!({"negative_binomial": {"mean": mean, "sd": mean + 1.0}}),
            6..9 if self.has_fractions => json!({"normal": {"mean": mean, "sd": 2}}),
            9 if self.has_fractions => json!({"gamma": {"mean": mean, "sd": 2}}),
            _ => json!({"poisson": {"mean": mean}}),
        };
        let has_forecast = quantity.get("poisson").is_some() && self.dice.one_in(4);
        let mut demand = json!({"site": site, "product": product, "quantity": quantity, "late_cost": 0.5,
                                "shortage": self.dice.pick(&["backorder", "backorder", "lose_units", "lose_order"]),
                                "backorder_cost": self.dice.between(0, 2), "lost_cost": self.dice.between(3, 6)});
        self.sometimes(8, &mut demand, "backorders", |own| json!(own.units(1, 30)));
        if has_forecast {
            let forecast: Vec<f64> = (0..14).map(|_| self.dice.pick(&[0.5, 1.0, 2.0])).collect();
            self.add("sales", json!({"site": site, "product": product, "forecast": forecast}));
        } else {
            self.sometimes(4, &mut demand, "every", |own| json!(own.dice.between(2, 3)));
            self.sometimes(6, &mut demand, "first_day", |own| json!(own.dice.between(1, 5)));
        }
        self.add("demand", demand);
    }

    /// From the suppliers and the first so many warehouses. Returns the products that get an express lane.
    fn lanes(&mut self, model: &Value, warehouses: usize, products: &[String], may_hurry: bool) -> Vec<String> {
        let is_shared = self.dice.one_in(2);
        let mut by_express = Vec::new();
        for carried in products.chunks(if is_shared { products.len().max(1) } else { 1 }) {
            let mut sources: Vec<String> =
                SUPPLIERS.map(String::from).into_iter().chain(self.warehouses[..warehouses].to_vec()).collect();
            self.dice.shuffle(&mut sources);
            let mut ways = vec![(sources[0].clone(), None)];
            if self.dice.one_in(5) {
                let shares = [1, self.dice.pick(&[1, 3])].map(|share| Some(("share", json!(share))));
                ways = sources.iter().cloned().zip(shares).collect();
            }
            if let Some(spare) = sources.get(ways.len()).filter(|_| self.dice.one_in(4)) {
                ways.push((spare.clone(), Some(("backup", json!(true)))));
            }
            if may_hurry && self.dice.one_in(4) {
                ways.push((self.dice.pick(&sources), Some(("express", json!(true)))));
                by_express.extend_from_slice(carried);
            }
            for (from, role) in ways {
                let mut lane = model.clone();
                (lane["from"], lane["lead_time"]) = (json!(from), self.days(3));
                lane["cost_per_unit"] = json!(self.dice.pick(&[0.0, 0.5, 2.0]));
                self.sometimes(4, &mut lane, "cost_per_shipment", |_| json!(4));
                self.sometimes(5, &mut lane, "working_days", |_| json!(true));
                role.into_iter().for_each(|(key, value)| lane[key] = value);
                if !is_shared {
                    lane["product"] = json!(carried[0]);
                }
                self.add("lanes", lane);
            }
        }
        by_express
    }

    fn deliveries(&mut self) {
        if self.rows("lanes").is_empty() {
            self.add("lanes", json!({"from": "S0", "to": "W0"}));
        }
        let name = |id: &Value| id.as_str().expect("an id is text").to_owned();
        let pairs: std::collections::BTreeSet<_> =
            self.rows("lanes").iter().map(|lane| (name(&lane["from"]), name(&lane["to"]))).collect();
        for (from, to) in pairs {
            if self.dice.one_in(2) {
                continue;
            }
            let mut delivery = json!({"from": from, "to": to, "cost": self.dice.between(5, 9)});
            self.sometimes(2, &mut delivery, "vehicle_capacity", |own| json!(own.dice.between(11, 30)));
            if SUPPLIERS.contains(&&*from) && self.warehouses.contains(&to) && self.allows(Rule::SuppliersMinimums) {
                self.sometimes(2, &mut delivery, "min_value", |own| json!(own.dice.between(20, 150)));
            }
            self.add("deliveries", delivery);
        }
    }

    /// At most one of each kind, so that each has the same luck when it is run alone.
    fn events(&mut self) {
        for kind in ["site_down", "lane_closed", "lane_slower", "demand"] {
            if !self.dice.one_in(3) {
                continue;
            }
            let [lane, demand] =
                ["lanes", "demand"].map(|table| self.dice.pick(self.scenario[table].as_array().expect("it has rows")));
            let mut event = match kind {
                "site_down" => json!({"site": lane["from"]}),
                "lane_closed" => json!({"site": lane["to"], "from": lane["from"]}),
                "lane_slower" => json!({"site": lane["to"], "extra_days": self.dice.between(1, 4)}),
                _ => json!({"site": demand["site"], "factor": self.dice.pick(&[0.0, 0.5, 2.5])}),
            };
            (event["kind"], event["first_day"]) = (json!(kind), json!(self.dice.between(1, 15)));
            event["days"] = self.days(8);
            self.sometimes(4, &mut event, "product", |own| json!(own.dice.pick(&own.products)));
            if self.allows(Rule::Randomness) {
                self.sometimes(3, &mut event, "chance", |_| json!(0.2));
            }
            self.add("events", event);
        }
    }

    fn patterns(&mut self) {
        for (cycle_days, count) in [(7, 7), (10, 2), (365, 12)] {
            if self.dice.one_in(6) {
                let factors: Vec<f64> = (0..count).map(|_| self.dice.pick(&[0.0, 0.5, 1.0, 1.5, 2.0])).collect();
                let mut pattern = json!({"cycle_days": cycle_days, "factors": factors});
                self.sometimes(2, &mut pattern, "site", |_| json!("W0"));
                self.add("patterns", pattern);
            }
        }
    }
}
