//! When stock and what is on its way stop meeting the expected sales, and how many are missed.

fn received_on(day: u32, receipts: &[(u32, f64)]) -> f64 {
    receipts.iter().filter(|receipt| receipt.0 == day).fold(0.0, |sum, receipt| sum + receipt.1)
}

/// The first day whose expected sales the stock does not meet.
pub fn runs_out(mut free: f64, receipts: &[(u32, f64)], expected: &[f64]) -> Option<u32> {
    let short = (1..).zip(expected).find(|&(day, units)| {
        free += received_on(day, receipts) - units;
        free < -1e-6
    });
    short.map(|(day, _)| day)
}

/// The expected sales that find no stock.
pub fn missed(mut free: f64, receipts: &[(u32, f64)], expected: &[f64]) -> f64 {
    let of_day = |(day, &units): (u32, &f64)| {
        free += received_on(day, receipts);
        let sold = units.min(free.max(0.0));
        free -= sold;
        units - sold
    };
    (1..).zip(expected).map(of_day).fold(0.0, |sum, units| sum + units)
}
