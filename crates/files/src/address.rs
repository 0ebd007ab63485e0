//! The columns of a table that tell where something is.

use crate::heading::unaccented;

/// From the finest to the coarsest.
pub const ADDRESS_PARTS: [&[&str]; 4] = [
    &["city", "town", "ort", "stadt", "ville", "ciudad", "citta", "plaats"],
    &["state", "province", "stateprovince", "provincecode", "statecode"],
    &["postcode", "postalcode", "zip", "zipcode", "plz", "postleitzahl", "codepostal", "codigopostal"],
    &["country", "countrycode", "countryregion", "land", "pays", "pais"],
];
/// Whose address it may be, in order of preference.
const OWNERS: &[&str] = &[
    "shipping",
    "ship",
    "shipto",
    "shippingaddress",
    "delivery",
    "liefer",
    "",
    "store",
    "shop",
    "site",
    "customer",
    "buyer",
    "billing",
    "billto",
];

/// At most one for each of [`ADDRESS_PARTS`], and all of one owner. A state alone is likelier that of an order.
pub fn address_columns(headings: &[String]) -> Vec<usize> {
    let keys: Vec<String> = headings
        .iter()
        .map(|heading| unaccented(heading).replace(|letter: char| !letter.is_alphanumeric(), ""))
        .collect();
    let of_owner = |owner: &&str| {
        let find = |words: &[&str]| {
            keys.iter().position(|key| key.strip_prefix(owner).is_some_and(|rest| words.contains(&rest)))
        };
        let found @ [city, _, postcode, country] = ADDRESS_PARTS.map(find);
        city.or(postcode).or(country).map(|_| found.into_iter().flatten().collect())
    };
    OWNERS.iter().find_map(of_owner).unwrap_or_default()
}
