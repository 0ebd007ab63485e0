//! Distances on the globe.

const EARTH_RADIUS_KM: f64 = 6371.0;

/// Degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub lat: f64,
    pub lon: f64,
}

impl Position {
    /// The great-circle distance.
    pub fn km_to(self, other: Position) -> f64 {
        let haversine = |degrees: f64| {
            let sine = libm::sin(degrees.to_radians() / 2.0);
            sine * sine
        };
        let parallels = libm::cos(self.lat.to_radians()) * libm::cos(other.lat.to_radians());
        let chord = haversine(other.lat - self.lat) + parallels * haversine(other.lon - self.lon);
        2.0 * EARTH_RADIUS_KM * libm::asin(chord.sqrt().min(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_degree_of_the_equator_is_the_same_across_the_date_line() {
        let at = |lon| Position { lat: 0.0, lon };
        assert!((at(10.0).km_to(at(11.0)) - 111.195).abs() < 1e-3);
        assert!((at(179.5).km_to(at(-179.5)) - 111.195).abs() < 1e-3);
    }
}
