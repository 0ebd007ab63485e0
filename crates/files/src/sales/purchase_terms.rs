//! Suppliers, offers and currencies from a buyer's files, and the items' costs in the plan's own currency.

use super::item::Item;
use super::item_columns::ItemColumn::{
    CartonUnits, CartonVolume, CartonWeight, Conversion, Currency, LeadTime, MinOrder, PackSize, Preferred,
    PurchaseUnit, PurchaseUnitCost, Site, SupplierCode, UnitCost,
};
use super::names::{self, Names};
use super::scenario::SUPPLIER;
use super::{BuyerFiles, SalesError, SalesOptions, SupplierTable, some_of};
use super::{ItemColumn, ItemTable};
use crate::TableError;
use crate::units::Unit;
use echelon_model::{
    Assumed, Offer, PurchaseTerms, Role, Scenario, Supplier, SupplierDays, Term, currency_code, without_noise,
};
use std::collections::{BTreeSet, HashMap};

/// A row of the items, with its product and its supplier as the plan spells them.
struct Bought {
    product: String,
    supplier: String,
    /// Whether it is the first row for those two.
    is_first: bool,
}

/// Writes the suppliers, the offers and the currencies into `plan`, which is the earlier one or else blank. Gives the
/// items with their preferred suppliers first, and with landed costs.
pub fn settle(
    plan: &mut Scenario,
    files: &BuyerFiles,
    options: &SalesOptions,
) -> Result<Option<ItemTable>, SalesError> {
    let mut table = files.items.cloned();
    let rows = table.as_mut().map_or(&mut [][..], |table| &mut table.items);
    rows.sort_by_key(|row| row.number(Preferred).is_none());
    let of_plan = plan.sites.iter().filter(|site| site.role == Role::Supplier).map(|site| &*site.id);
    let mut names = Names::of(of_plan.chain(plan.suppliers.iter().map(|known| &*known.id)));
    let bought = name_rows(rows, &mut names, plan, files);
    let known_products: BTreeSet<&String> = plan.products.iter().map(|product| &product.id).collect();
    let mut rates = Vec::new();
    let mut suppliers = plan.suppliers.clone();
    for row in files.suppliers.iter().flat_map(|table| &table.rows) {
        let id = names.find_or_add(&row.name);
        let place = suppliers.iter().position(|known| known.id == names.spelt[id]).unwrap_or(suppliers.len());
        suppliers.extend((place == suppliers.len()).then(|| Supplier::new(&names.spelt[id])));
        suppliers[place] = row.over(suppliers[place].clone());
        rates.extend(
            row.rate
                .filter(|_| !suppliers[place].currency.is_empty())
                .map(|rate| (suppliers[place].currency.clone(), rate)),
        );
        for (item, own) in rows
            .iter_mut()
            .zip(&bought)
            .filter(|(item, own)| own.supplier == names.spelt[id] && item.text(ItemColumn::Supplier).is_some())
        {
            if !known_products.contains(&own.product) && item.number(LeadTime).is_none() {
                item.set_number(LeadTime, row.lead_time);
                item.has_suppliers_lead_time = true;
            }
        }
    }
    rates.extend_from_slice(&options.rates);
    let currency = own_currency(plan, (rows, &bought), (&suppliers, &rates), files, options)?;
    let changed = plan.change_purchase_terms(|plan| {
        plan.set_currency(&currency, &rates);
        // A sign may stand for several currencies, so it is not spelt out.
        plan.currency = currency;
        let own = currency_code(&plan.currency);
        plan.exchange_rates.retain(|code, _| *code != own);
        plan.suppliers = suppliers;
        plan.offers = offers(plan, rows, &bought);
    });
    changed.map_err(|cause| match plan.missing_rates() {
        none if none.is_empty() => SalesError::Suppliers(TableError(cause)),
        codes if plan.currency.is_empty() => SalesError::NeedsCurrency(codes),
        codes => SalesError::NeedsRates(codes),
    })?;
    let terms = PurchaseTerms::of(plan);
    for (row, Bought { product, supplier, .. }) in rows.iter_mut().zip(&bought) {
        let factor = terms.landed_factor(product, supplier).unwrap_or(1.0);
        row.set_number(
            UnitCost,
            row.number(UnitCost).map(|price| if factor == 1.0 { price } else { without_noise(price * factor) }),
        );
    }
    Ok(table)
}

/// Also fills in what follows from a row's purchase unit.
fn name_rows(rows: &mut [Item], suppliers: &mut Names, plan: &Scenario, files: &BuyerFiles) -> Vec<Bought> {
    let sold = if rows.is_empty() { Vec::new() } else { names::sold(files.sales, &mut Vec::new()) };
    let mut products = Names::of(plan.products.iter().map(|own| &*own.id).chain(sold.iter().map(|own| &*own.product)));
    let warehouses = plan.sites.iter().filter(|site| site.role == Role::Warehouse).map(|site| &*site.id);
    let listed = rows.iter().filter_map(|row| row.text(Site)).chain(sold.iter().filter_map(|own| own.site.as_deref()));
    let own_sites = Names::of(warehouses.chain(listed));
    let (mut stated, mut first) = (Vec::new(), HashMap::new());
    for row in rows.iter_mut() {
        let product = products.find_or_add(row.product());
        let supplier = row
            .text(ItemColumn::Supplier)
            .filter(|name| own_sites.find(name).is_none())
            .map(|name| suppliers.find_or_add(name));
        if let Some(supplier) = supplier {
            row.set_text(ItemColumn::Supplier, &suppliers.spelt[supplier]);
            first.entry(product).or_insert(supplier);
        }
        stated.push((product, supplier));
        let is_bundle = row.text(PurchaseUnit).is_none_or(|unit| Unit::named(unit) != Some(Unit::PIECE));
        let has_unit = is_bundle && (row.text(PurchaseUnit).is_some() || row.number(PurchaseUnitCost).is_some());
        let conversion =
            row.number(Conversion).or(row.number(PackSize).or(row.number(CartonUnits)).filter(|_| has_unit));
        row.set_number(Conversion, conversion);
        row.set_number(PackSize, row.number(PackSize).or(row.number(CartonUnits)).or(conversion));
        let of_one = row.number(PurchaseUnitCost).map(|cost| without_noise(cost / conversion.unwrap_or(1.0)));
        row.set_number(UnitCost, row.number(UnitCost).or(of_one));
    }
    let earlier: HashMap<&String, String> =
        plan.bought_rows().into_iter().rev().map(|(row, supplier)| (&plan.stock[row].product, supplier)).collect();
    let mut seen = BTreeSet::new();
    let bought = |(place, supplier): (usize, Option<usize>)| {
        let (product, named) = (&products.spelt[place], supplier.or(first.get(&place).copied()));
        let name = named.map(|named| &suppliers.spelt[named]).or(earlier.get(product));
        // A store's row takes its currency from the row that names the supplier.
        let is_first = supplier == named && seen.insert((place, named));
        Bought { product: product.clone(), supplier: name.map_or(SUPPLIER, String::as_str).into(), is_first }
    };
    stated.into_iter().map(bought).collect()
}

/// It is as was said, or that of the selling prices, or the only one without a rate where every cost names one.
fn own_currency(
    plan: &Scenario,
    (rows, bought): (&[Item], &[Bought]),
    (suppliers, rates): (&[Supplier], &[(String, f64)]),
    files: &BuyerFiles,
    options: &SalesOptions,
) -> Result<String, SalesError> {
    match options.currency.as_deref().map(currency_code) {
        Some(asked) if plan.currency.is_empty() => return Ok(asked),
        Some(asked) if asked != currency_code(&plan.currency) => {
            let cause = format!("The plan's amounts are in {}, and cannot be turned into {asked}.", plan.currency);
            return Err(SalesError::Suppliers(TableError(cause)));
        }
        _ if !plan.currency.is_empty() => return Ok(plan.currency.clone()),
        _ => {}
    }
    let of_supplier = |id: &String| suppliers.iter().find(|own| own.id == *id).map_or("", |own| &*own.currency);
    let costed = rows.iter().zip(bought).filter(|(row, own)| own.is_first && row.number(UnitCost).is_some());
    let mut used: BTreeSet<&str> =
        costed.map(|(row, own)| row.text(Currency).unwrap_or_else(|| of_supplier(&own.supplier))).collect();
    if used.is_empty() {
        used.extend(plan.bought_rows().iter().map(|(_, supplier)| of_supplier(supplier)));
    }
    used.retain(|own| !rates.iter().any(|(code, rate)| currency_code(code) == currency_code(own) && *rate != 1.0));
    let codes: BTreeSet<String> = used.iter().map(|own| currency_code(own)).collect();
    let only = used
        .last()
        .filter(|_| codes.len() == 1)
        .map(|own| if own.len() == 3 { own.to_ascii_uppercase() } else { (*own).into() });
    Ok(files.items.and_then(|table| table.price_currency.clone()).or(only).unwrap_or_default())
}

/// A dollar sign is the plan's own dollar or peso, if it has one, and the sign of the yen is that of the yuan too.
fn meant_currency(text: &str, own: &str) -> String {
    match (text, &*currency_code(own)) {
        ("$", own @ ("CAD" | "AUD" | "NZD" | "SGD" | "HKD" | "MXN")) | ("¥", own @ "CNY") => own.into(),
        _ => currency_code(text),
    }
}

/// The plan's, with what the rows say. A row that says no more than its item's own terms gets none.
fn offers(plan: &Scenario, rows: &[Item], bought: &[Bought]) -> Vec<Offer> {
    let firsts = || rows.iter().zip(bought).filter(|(_, own)| own.is_first);
    let (mut suppliers_of, mut with_code) = (HashMap::<_, usize>::new(), HashMap::<_, usize>::new());
    for (row, own) in firsts() {
        *suppliers_of.entry(&own.product).or_default() += 1;
        *with_code.entry((&own.supplier, row.text(SupplierCode))).or_default() += 1;
    }
    let (terms, mut all) = (PurchaseTerms::of(plan), plan.offers.clone());
    let places: HashMap<_, usize> =
        plan.offers.iter().map(|offer| (&offer.product, &offer.supplier)).zip(0..).collect();
    for (row, Bought { product, supplier, .. }) in firsts() {
        let (place, blank) = (places.get(&(product, supplier)).copied(), Offer::new(product, supplier));
        let mut offer = place.map_or_else(|| blank.clone(), |place| all[place].clone());
        // A code that several items share is the supplier's own number.
        let code = row.text(SupplierCode).filter(|&code| with_code[&(supplier, Some(code))] == 1);
        offer.code = code.map_or(offer.code, String::from);
        offer.purchase_unit = row.text(PurchaseUnit).map_or(offer.purchase_unit, String::from);
        if let Some(code) = row.text(Currency).map(|text| meant_currency(text, &plan.currency)) {
            offer.currency = if code == currency_code(&terms.currency("", supplier)) { String::new() } else { code };
        }
        let given = |column, known: Option<f64>| row.number(column).or(known);
        (offer.conversion, offer.carton_units) =
            (given(Conversion, offer.conversion), given(CartonUnits, offer.carton_units));
        (offer.carton_volume, offer.carton_weight) =
            (given(CartonVolume, offer.carton_volume), given(CartonWeight, offer.carton_weight));
        if offer == blank && place.is_none() && suppliers_of[product] == 1 {
            continue;
        }
        (offer.price, offer.lead_time) = (given(UnitCost, offer.price), given(LeadTime, offer.lead_time));
        (offer.min_order, offer.pack_size) = (given(MinOrder, offer.min_order), given(PackSize, offer.pack_size));
        match place {
            Some(place) => all[place] = offer,
            None => all.push(offer),
        }
    }
    all
}

/// Once the items are in the plan: the suppliers' days, lead times, minimums and containers. Gives notes.
pub fn finish(plan: &mut Scenario, table: Option<&SupplierTable>) -> Vec<String> {
    let (bought, mut unused) = (if table.is_some() { plan.bought_rows() } else { Vec::new() }, Vec::new());
    let names = Names::of(bought.iter().map(|(_, supplier)| &**supplier));
    for row in table.iter().flat_map(|table| &table.rows) {
        let Some(id) = names.find(&row.name).map(|place| &names.spelt[place]) else {
            unused.push(&*row.name);
            continue;
        };
        row.days_over(SupplierDays::of(plan, id)).write_into(plan, id);
        let assumed = bought
            .iter()
            .filter(|(stock, supplier)| supplier == id && plan.stock[*stock].assumed.contains(&Assumed::LeadTime));
        let days: Vec<_> = assumed.filter_map(|(stock, _)| Some((*stock, row.lead_time?.into()))).collect();
        if !days.is_empty() {
            plan.set_terms(Term::LeadTime, &days).expect("the table's lead times were checked");
        }
    }
    plan.follow_suppliers(&[]);
    let rates: Vec<String> =
        plan.exchange_rates.iter().map(|(code, rate)| format!("1 {code} = {rate} {}", plan.currency)).collect();
    let notes = [
        (!unused.is_empty()).then(|| format!("No item is bought from these suppliers: {}.", some_of(unused))),
        (!rates.is_empty()).then(|| format!("Costs in other currencies count at {}.", rates.join(", ").trim_end())),
    ];
    table.iter().flat_map(|table| table.notes.clone()).chain(notes.into_iter().flatten()).collect()
}
