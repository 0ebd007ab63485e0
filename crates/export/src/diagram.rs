//! The network as a drawing: by position where every site has one, else by echelon.

use echelon_layout::{Camera, Mark, Size, Spot, place_labels, project, schematic};
use echelon_model::{Role, Scenario};
use maud::{Markup, html};
use std::collections::HashMap;

const SIZE: Size = Size { width: 760.0, height: 380.0 };
const MOST_SITES: usize = 3000;

pub fn diagram(scenario: &Scenario) -> Option<Markup> {
    if !(1..=MOST_SITES).contains(&scenario.sites.len()) {
        return None;
    }
    let places: Option<Vec<Spot>> = scenario.sites.iter().map(|site| site.position().map(project)).collect();
    let is_map = places.is_some();
    let spots = places.unwrap_or_else(|| schematic(scenario, SIZE));
    let camera = Camera::fitting(&spots, SIZE, is_map);
    let spot_of: HashMap<&str, Spot> = scenario.sites.iter().map(|site| &*site.id).zip(spots.iter().copied()).collect();
    let ends = scenario.lanes.iter().filter_map(|lane| Some((*spot_of.get(&*lane.from)?, *spot_of.get(&*lane.to)?)));
    let lines = ends.flat_map(|(from, to)| camera.line(from, to, SIZE));
    let lanes: String =
        lines.map(|(from, to)| format!("M{:.0} {:.0}L{:.0} {:.0}", from.x, from.y, to.x, to.y)).collect();
    let marks = scenario.sites.iter().zip(&spots).map(|(site, &spot)| Mark {
        at: camera.to_screen(spot, SIZE),
        radius: if site.role == Role::Customer { 4.0 } else { 7.0 },
        label_width: 6.2 * site.id.chars().count() as f64,
        priority: u8::from(site.role != Role::Customer),
    });
    let marks: Vec<Mark> = marks.collect();
    let labels = place_labels(&marks, SIZE, !is_map);
    let moved = |to: Spot| format!("translate({:.0} {:.0})", to.x, to.y);
    Some(html! {
        svg viewBox=(format!("0 0 {} {}", SIZE.width, SIZE.height)) role="img" aria-label="The network" {
            path.lanes d=(lanes) {}
            @for ((site, mark), label) in scenario.sites.iter().zip(&marks).zip(labels) {
                @let shapes = ["M0-9 9 0 0 9-9 0z", "M-6-6H6V6H-6z", "M0-4a4 4 0 1 0 0 8 4 4 0 1 0 0-8"];
                path class=(site.role.key()) transform=(moved(mark.at)) d=(shapes[site.role as usize]) {}
                @if let Some(label) = label {
                    text transform=(moved(label.at)) text-anchor=(["start", "middle", "end"][label.anchor as usize]) { (site.id) }
                }
            }
        }
        p.note { "◆ Supplier   ■ Warehouse   ● Customer" }
    })
}
