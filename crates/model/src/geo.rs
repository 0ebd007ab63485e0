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

/// A position as a unit vector, which knows no date line and is quick to measure from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point([f64; 3]);

impl From<Position> for Point {
    fn from(Position { lat, lon }: Position) -> Self {
        let ((up, out), (east, ahead)) = (libm::sincos(lat.to_radians()), libm::sincos(lon.to_radians()));
        Self([out * ahead, out * east, up])
    }
}

impl From<Point> for Position {
    fn from(Point([x, y, z]): Point) -> Self {
        Self { lat: libm::atan2(z, libm::hypot(x, y)).to_degrees(), lon: libm::atan2(y, x).to_degrees() }
    }
}

impl Point {
    /// Of the angle between two.
    pub fn cosine(self, other: Point) -> f64 {
        self.0.iter().zip(other.0).map(|(own, other)| own * other).sum()
    }

    pub fn km_to(self, other: Point) -> f64 {
        let chord: f64 = self.0.iter().zip(other.0).map(|(own, other)| (own - other) * (own - other)).sum();
        2.0 * EARTH_RADIUS_KM * libm::asin((chord.sqrt() / 2.0).min(1.0))
    }

    /// The centre of gravity of weighted points, unless they cancel out.
    pub fn mean(points: impl Iterator<Item = (Point, f64)>) -> Option<Point> {
        let add = |sum: [f64; 3], (point, weight): (Point, f64)| {
            std::array::from_fn(|axis| sum[axis] + weight * point.0[axis])
        };
        let sum = Point(points.fold([0.0; 3], add));
        let length = sum.cosine(sum).sqrt();
        (length > 0.0).then(|| Point(sum.0.map(|part| part / length)))
    }

    /// Where the weighted distances add up to the least, by Weiszfeld's iteration on the sphere.
    pub fn median(points: &[(Point, f64)]) -> Option<Point> {
        let mut at = Self::mean(points.iter().copied())?;
        for _ in 0..200 {
            let sine = |point: Point| (1.0 - at.cosine(point) * at.cosine(point)).max(1e-14).sqrt();
            let next = Self::mean(points.iter().map(|&(point, weight)| (point, weight / sine(point))))?;
            if std::mem::replace(&mut at, next).km_to(next) < 0.02 {
                break;
            }
        }
        Some(at)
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
