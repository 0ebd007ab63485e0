//! Currencies, and how amounts of money are rounded.

use crate::Scenario;

/// To a hundredth, with a half going up. Every view and document rounds by this, so that they agree.
pub fn cents(amount: f64) -> f64 {
    ((amount * 1e6).round() / 1e4).round() / 100.0 + 0.0
}

/// The ISO code for a code in any letter case or for a well-known sign. Any other label stays as it is.
pub fn currency_code(text: &str) -> String {
    match text.trim() {
        "$" | "US$" => "USD".into(),
        "€" => "EUR".into(),
        "£" => "GBP".into(),
        "¥" => "JPY".into(),
        code if code.len() == 3 => code.to_ascii_uppercase(),
        other => other.into(),
    }
}

impl Scenario {
    /// What one unit of a currency is worth in the scenario's. No currency at all is the scenario's.
    pub fn exchange_rate(&self, currency: &str) -> Option<f64> {
        let code = currency_code(currency);
        if code.is_empty() || code == currency_code(&self.currency) {
            return Some(1.0);
        }
        self.exchange_rates.iter().find(|(known, _)| currency_code(known) == code).map(|(_, &rate)| rate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_a_cent_goes_up_whichever_side_of_it_the_product_falls() {
        assert_eq!([5.0 * 3.333, 16.665, 1.005, 16.6649].map(cents), [16.67, 16.67, 1.01, 16.66]);
    }
}
