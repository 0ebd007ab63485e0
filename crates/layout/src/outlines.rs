//! Country outlines, in the form that `scripts/make-assets.js` writes.
//!
//! A file is a run of rings. A ring is its number of points, then each point's longitude and latitude in
//! thousandths of a degree, as differences from the point before. All are zigzag LEB128 integers.

use crate::{Camera, Size, Spot, project};
use echelon_model::geo::Position;

/// The countries at one scale.
#[derive(Debug, Default, PartialEq)]
pub struct Outlines(Vec<Ring>);

#[derive(Debug, PartialEq)]
struct Ring {
    points: Vec<Spot>,
    corners: (Spot, Spot),
}

impl Outlines {
    /// A file that is cut short gives the rings that are whole.
    pub fn decode(bytes: &[u8]) -> Self {
        let mut numbers = bytes.split_inclusive(|byte| byte & 0x80 == 0).map(|bytes| {
            let zigzag = bytes.iter().rev().fold(0_i64, |value, byte| (value << 7) | i64::from(byte & 0x7f));
            ((zigzag >> 1) ^ -(zigzag & 1)) as f64
        });
        let (mut lon, mut lat) = (0.0, 0.0);
        let mut ring = || {
            let count = numbers.next()? as usize;
            let point = |_| {
                (lon, lat) = (lon + numbers.next()?, lat + numbers.next()?);
                Some(project(Position { lat: lat / 1000.0, lon: lon / 1000.0 }))
            };
            let points: Vec<Spot> = (0..count).map(point).collect::<Option<_>>()?;
            let corner = |pick: fn(f64, f64) -> f64| {
                points.iter().copied().reduce(|a, b| Spot { x: pick(a.x, b.x), y: pick(a.y, b.y) })
            };
            Some(Ring { corners: corner(f64::min).zip(corner(f64::max))?, points })
        };
        Self(std::iter::from_fn(&mut ring).collect())
    }

    /// The rings on screen, in pixels, without the points that would not show.
    pub fn visible(&self, camera: Camera, size: Size) -> impl Iterator<Item = Vec<Spot>> {
        let copies =
            self.0.iter().flat_map(move |ring| [-1.0, 0.0, 1.0].map(|turn| (ring, turn + camera.centre.x.round())));
        copies.filter_map(move |(ring, turn)| {
            let pixel = |spot: Spot| camera.copy_to_screen(Spot { x: spot.x + turn, ..spot }, size);
            let (first, last) = (pixel(ring.corners.0), pixel(ring.corners.1));
            if last.x < 0.0
                || last.y < 0.0
                || first.x > size.width
                || first.y > size.height
                || first.distance(last) < 2.5
            {
                return None;
            }
            // A bit for each side of the screen that a point is beyond. A run beyond one side is only its ends.
            let beyond = |at: Spot| {
                [at.x < -4.0, at.y < -4.0, at.x > size.width + 4.0, at.y > size.height + 4.0]
                    .into_iter()
                    .fold(0, |bits, out| bits << 1 | u8::from(out))
            };
            let mut kept: Vec<Spot> = Vec::new();
            for at in ring.points.iter().map(|&point| pixel(point)) {
                match kept[..] {
                    [.., before, ref mut last] if beyond(before) & beyond(*last) & beyond(at) != 0 => *last = at,
                    [.., last] if (last.x - at.x).abs() + (last.y - at.y).abs() < 1.2 => {}
                    _ => kept.push(at),
                }
            }
            Some(kept)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decodes_a_ring_and_shows_it_only_where_the_camera_looks() {
        // Three points: (0°, 0°), (1°, 0°) and (1°, -1°); then the start of a ring that is cut off.
        let outlines = Outlines::decode(&[6, 0, 0, 0xd0, 0x0f, 0, 0, 0xcf, 0x0f, 6, 0]);
        let (size, camera) = (
            Size { width: 100.0, height: 100.0 },
            Camera { centre: Spot { x: 2.0, y: 0.0 }, scale: 3600.0, wraps: true },
        );
        let rings: Vec<Vec<_>> = outlines
            .visible(camera, size)
            .map(|ring| ring.iter().map(|at| (at.x.round(), at.y.round())).collect())
            .collect();
        assert_eq!(rings, [[(50.0, 50.0), (60.0, 50.0), (60.0, 60.0)]]);
        assert_eq!(outlines.visible(camera.panned(200.0, 0.0), size).count(), 0);
    }
}
