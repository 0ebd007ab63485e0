//! From a plane to the screen. The map's plane is Web Mercator, one unit round the world.

use echelon_model::geo::Position;
use std::f64::consts::{FRAC_PI_4, TAU};

/// A point, with y downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spot {
    pub x: f64,
    pub y: f64,
}

/// In CSS pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

impl Spot {
    pub fn distance(self, other: Spot) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }

    /// The point a `share` of the way to `other`.
    pub fn towards(self, other: Spot, share: f64) -> Spot {
        Spot { x: self.x + (other.x - self.x) * share, y: self.y + (other.y - self.y) * share }
    }
}

/// By Web Mercator.
pub fn project(Position { lat, lon }: Position) -> Spot {
    let lat = lat.clamp(-85.0, 85.0).to_radians();
    Spot { x: lon / 360.0, y: -(FRAC_PI_4 + lat / 2.0).tan().ln() / TAU }
}

/// The longitude may lie outside ±180°.
pub fn unproject(Spot { x, y }: Spot) -> Position {
    Position { lat: (-y * TAU).sinh().atan().to_degrees(), lon: x * 360.0 }
}

/// The world repeats east and west; this is the copy of `spot` that is nearest to `x`.
pub fn nearest_copy(spot: Spot, x: f64) -> Spot {
    Spot { x: spot.x + (x - spot.x).round(), ..spot }
}

/// The part of the map or of the schematic that is in view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub centre: Spot,
    /// Pixels to a unit of the plane.
    pub scale: f64,
    /// Whether the plane is the map's, which repeats.
    pub wraps: bool,
}

impl Camera {
    /// As [`Self::fitting`], with so many pixels at the top kept free.
    pub fn fitting_below(top: f64, spots: &[Spot], size: Size, wraps: bool) -> Self {
        let mut camera = Self::fitting(spots, Size { height: (size.height - top).max(1.0), ..size }, wraps);
        camera.centre.y -= top / 2.0 / camera.scale;
        camera
    }

    /// Shows all of `spots`, across the date line if that is tighter. Without any, the inhabited world.
    pub fn fitting(spots: &[Spot], size: Size, wraps: bool) -> Self {
        let mut xs: Vec<f64> = spots.iter().map(|spot| spot.x).collect();
        xs.sort_by(f64::total_cmp);
        let (Some(&first), Some(&last)) = (xs.first(), xs.last()) else {
            return Self { centre: Spot { x: 0.02, y: -0.09 }, scale: size.width.max(size.height), wraps };
        };
        let widest_gap = xs.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        let across = widest_gap.filter(|gap| wraps && gap[1] - gap[0] > 1.0 - (last - first));
        let (left, right) = across.map_or((first, last), |gap| (gap[1], gap[0] + 1.0));
        let (top, bottom) =
            spots.iter().fold((f64::MAX, f64::MIN), |(top, bottom), spot| (top.min(spot.y), bottom.max(spot.y)));
        // The margins leave room for labels at the edges.
        let room = Size {
            width: (size.width - 200.0).max(size.width * 0.7),
            height: (size.height - 56.0).max(size.height * 0.6),
        };
        let closest = if !wraps {
            1.3
        } else if spots.len() == 1 {
            8000.0
        } else {
            200_000.0
        };
        let scale = (room.width / (right - left)).min(room.height / (bottom - top)).min(closest);
        Self { centre: Spot { x: (left + right) / 2.0, y: (top + bottom) / 2.0 }, scale, wraps }
    }

    /// On the map, the copy of the spot that is nearest the middle of the screen.
    pub fn to_screen(&self, spot: Spot, size: Size) -> Spot {
        self.copy_to_screen(if self.wraps { nearest_copy(spot, self.centre.x) } else { spot }, size)
    }

    pub fn copy_to_screen(&self, spot: Spot, size: Size) -> Spot {
        Spot {
            x: (spot.x - self.centre.x) * self.scale + size.width / 2.0,
            y: (spot.y - self.centre.y) * self.scale + size.height / 2.0,
        }
    }

    pub fn to_plane(&self, pixel: Spot, size: Size) -> Spot {
        Spot {
            x: (pixel.x - size.width / 2.0) / self.scale + self.centre.x,
            y: (pixel.y - size.height / 2.0) / self.scale + self.centre.y,
        }
    }

    /// The ends on the screen of a line that takes the short way. It comes in two pieces when it leaves
    /// by one side of the screen and returns by the other.
    pub fn line(&self, from: Spot, to: Spot, size: Size) -> Vec<(Spot, Spot)> {
        let (start, end) = (self.to_screen(from, size), self.to_screen(to, size));
        let turns = if self.wraps { ((end.x - start.x) / self.scale).round() * self.scale } else { 0.0 };
        match turns {
            0.0 => vec![(start, end)],
            _ => vec![(start, Spot { x: end.x - turns, ..end }), (Spot { x: start.x + turns, ..start }, end)],
        }
    }

    /// Moves the picture by so many pixels.
    pub fn panned(self, x: f64, y: f64) -> Self {
        let centre = Spot { x: self.centre.x - x / self.scale, y: self.centre.y - y / self.scale };
        Self { centre: if self.wraps { Spot { y: centre.y.clamp(-0.45, 0.4), ..centre } } else { centre }, ..self }
    }

    /// Zooms while `pixel` stays over the same place.
    pub fn zoomed(self, factor: f64, pixel: Spot, size: Size) -> Self {
        let (least, most) = if self.wraps { (size.width * 0.9, 400_000.0) } else { (0.005, 4.0) };
        let zoomed = Self { scale: (self.scale * factor).min(most).max(least.min(self.scale)), ..self };
        let drifted = zoomed.copy_to_screen(self.to_plane(pixel, size), size);
        zoomed.panned(pixel.x - drifted.x, pixel.y - drifted.y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: Size = Size { width: 1000.0, height: 600.0 };

    fn shanghai_and_los_angeles() -> [Spot; 2] {
        [Position { lat: 31.2, lon: 121.5 }, Position { lat: 34.1, lon: -118.2 }].map(project)
    }

    #[test]
    fn projecting_goes_both_ways() {
        let back = unproject(project(Position { lat: -33.9, lon: 151.2 }));
        assert!((back.lat + 33.9).abs() < 1e-9 && (back.lon - 151.2).abs() < 1e-9);
    }

    #[test]
    fn what_is_fitted_below_a_hint_stays_clear_of_it_and_in_view() {
        let spots = [Spot { x: 0.0, y: -0.1 }, Spot { x: 0.0, y: 0.1 }];
        let [(north, south)] = Camera::fitting_below(40.0, &spots, SIZE, true).line(spots[0], spots[1], SIZE)[..]
        else {
            panic!("the lane is split")
        };
        assert_eq!((north.y.round(), south.y.round()), (68.0, SIZE.height - 28.0));
    }

    #[test]
    fn a_lane_across_the_pacific_takes_the_short_way() {
        let [shanghai, los_angeles] = shanghai_and_los_angeles();
        let fitted = Camera::fitting(&[shanghai, los_angeles], SIZE, true);
        let [(start, end)] = fitted.line(shanghai, los_angeles, SIZE)[..] else { panic!("the lane is split") };
        assert_eq!((start.x.round(), end.x.round()), (100.0, 900.0));

        let on_greenwich = Camera { centre: Spot::default(), scale: 1000.0, wraps: true };
        let pieces = on_greenwich.line(shanghai, los_angeles, SIZE);
        assert!(pieces.len() == 2 && pieces[0].1.x > 1000.0 && pieces[1].0.x < 0.0);
    }

    #[test]
    fn zooming_keeps_the_place_under_the_pointer() {
        let (camera, pixel) = (Camera::fitting(&shanghai_and_los_angeles(), SIZE, true), Spot { x: 100.0, y: 200.0 });
        assert!(camera.zoomed(3.0, pixel, SIZE).to_plane(pixel, SIZE).distance(camera.to_plane(pixel, SIZE)) < 1e-12);
    }
}
