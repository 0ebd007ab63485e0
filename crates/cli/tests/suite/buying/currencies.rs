//! Amounts in different currencies are never added without a rate.

use super::*;

const IN_TWO_CURRENCIES: &str = "SKU,Supplier,On hand,Lead time,Unit cost,Currency
Mug,Clay,15,5,4,USD
Teapot,Clay,15,5,15,USD
Filter,Leaf,20,6,2,GBP
Tea,Leaf,15,6,20,GBP
";
const TEN_OF_EACH: &str = "--order Mug=10 --order Teapot=10 --order Filter=10 --order Tea=10";

#[test]
fn a_missing_currency_or_rate_is_asked_for() {
    let with_signs = "SKU,On hand,Lead time,Unit cost\nMug,15,5,$4\nTeapot,15,5,$15\nFilter,20,6,£2\nTea,15,6,£20\n";
    for items in [IN_TWO_CURRENCIES, with_signs] {
        let folder = shop(items);
        assert_says(folder.refusal(FIRST_PLAN), "nothing says which currency is your own. Name it with --currency");
        assert_says(folder.refusal(&format!("{FIRST_PLAN} --currency gbp")), "No exchange rate is given for USD.");
        assert_says(folder.refusal(&format!("{FIRST_PLAN} --currency EUR --rate USD=0.9")), "is given for GBP.");
    }
}

#[test]
fn values_are_in_the_plans_currency_and_an_order_in_its_suppliers() {
    let folder = shop(IN_TWO_CURRENCIES);
    let found =
        folder.json(&format!("{FIRST_PLAN} --currency GBP --rate USD=0.79 {TEN_OF_EACH} --send all --out plan.json"));
    assert_eq!(found["currency"], "GBP");
    let mut values = column(&found["orders"], "value");
    values.sort_by(f64::total_cmp);
    assert_eq!((values, column(&found["drafts"], "value")), (vec![20.0, 31.6, 118.5, 200.0], vec![150.1, 220.0]));
    assert_eq!(column(&found["sent"], "value"), [190.0, 220.0]);
    assert_eq!([0, 1].map(|nth| &found["sent"][nth]["currency"]), ["USD", "GBP"]);
}

#[test]
fn one_currency_alone_is_the_plans_own() {
    let found = shop(&IN_TWO_CURRENCIES.replace("GBP", "USD")).json(FIRST_PLAN);
    assert_eq!(found["currency"], "USD");
    assert_eq!(column(&found["items"], "unit_cost"), [4.0, 15.0, 2.0, 20.0]);
}

#[test]
fn a_plan_keeps_its_rates_until_new_ones_are_given() {
    let folder = shop(ITEMS);
    folder.write("suppliers.csv", "Supplier,Currency,Exchange rate\nClay,USD,0.8\nLeaf,GBP,1\n");
    let costs = |args: &str| column(&folder.json(&format!("{args} --out plan.json"))["items"], "unit_cost");
    assert_eq!(costs(&format!("{FIRST_PLAN} --suppliers suppliers.csv")), [3.2, 12.0, 2.0, 20.0]);
    assert_eq!(costs("reorder plan.json --items shop.csv"), [3.2, 12.0, 2.0, 20.0]);
    assert_eq!(costs("reorder plan.json --rate USD=0.5"), [2.0, 7.5, 2.0, 20.0]);
    assert_says(folder.refusal("reorder plan.json --currency EUR"), "in GBP, and cannot be turned into EUR.");
    folder.write("suppliers.csv", "Supplier,Currency\nLeaf,EUR\n");
    assert_says(folder.refusal("reorder plan.json --suppliers suppliers.csv"), "No exchange rate is given for EUR.");
}

#[test]
fn one_suppliers_two_currencies_make_two_orders() {
    let folder = shop(&IN_TWO_CURRENCIES.replace("Leaf", "Clay"));
    let found =
        folder.json(&format!("{FIRST_PLAN} --currency GBP --rate USD=0.79 {TEN_OF_EACH} --send Clay --out plan.json"));
    assert_eq!(column(&found["sent"], "value"), [220.0, 190.0]);
    assert_eq!([0, 1].map(|nth| &found["sent"][nth]["currency"]), ["GBP", "USD"]);
}
