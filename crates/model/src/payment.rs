//! When a supplier is paid, as far as the words of its payment terms tell.

use serde::{Deserialize, Serialize};

const IN_ADVANCE: &[&str] = &[
    "deposit",
    "advance",
    "prepaid",
    "prepay",
    "upfront",
    "up front",
    "with order",
    "on order",
    "proforma",
    "pro forma",
    "vorkasse",
    "anzahlung",
    "acompte",
];
const ON_DELIVERY: &[&str] = &["cod", "on delivery", "on receipt", "immediate", "cash", "sofort"];
const END_OF_MONTH: &[&str] = &["eom", "end of month", "end of the month", "month end", "fin de mois", "monatsende"];
/// No longer credit is believed.
const MOST_DAYS: f64 = 365.0;

/// The default is to pay all on the day of delivery.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PaymentTerms {
    /// The share that is paid with the order.
    pub deposit: f64,
    /// The rest is paid so many days after the delivery.
    pub days: u32,
    /// Whether those days count from the end of the delivery's month.
    pub from_end_of_month: bool,
}

impl PaymentTerms {
    /// Reads such as "Net 30", "2/10 net 30", "60 days EOM", "prepaid" and "30% deposit, balance on delivery".
    /// A discount for paying early is not taken. `None` if the words say none of these things.
    pub fn read(text: &str) -> Option<Self> {
        let text = text.to_lowercase().replace(" %", "%");
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| text.contains(phrase));
        let numbers = || text.split(|letter: char| !(letter.is_ascii_digit() || ".%".contains(letter)));
        let share = numbers().find_map(|word| word.strip_suffix('%')?.parse::<f64>().ok());
        let days = numbers().filter_map(|word| word.trim_matches('.').parse::<f64>().ok()).reduce(f64::max);
        let days = days.filter(|&days| days <= MOST_DAYS);
        let deposit = if says(IN_ADVANCE) { share.map_or(1.0, |share| (share / 100.0).min(1.0)) } else { 0.0 };
        let terms = Self { deposit, days: days.unwrap_or(0.0) as u32, from_end_of_month: says(END_OF_MONTH) };
        (terms != Self::default() || days.is_some() || says(ON_DELIVERY)).then_some(terms)
    }
}

#[test]
fn usual_terms_are_read_and_others_are_not_guessed() {
    let read = |text| PaymentTerms::read(text).map(|own| (own.deposit, own.days, own.from_end_of_month));
    assert_eq!(["Net 30", "2/10 net 30", "2% 10, net 30."].map(read), [Some((0.0, 30, false)); 3]);
    assert_eq!(["60 days EOM", "End of month"].map(read), [Some((0.0, 60, true)), Some((0.0, 0, true))]);
    assert_eq!(["Prepaid", "COD"].map(read), [Some((1.0, 0, false)), Some((0.0, 0, false))]);
    assert_eq!(read("30 % deposit, 70% 14 days after delivery"), Some((0.3, 14, false)));
    assert_eq!(["", "As agreed", "Contract 2024"].map(read), [None; 3]);
}
