//! Many marks as a few paths, since an element for each would make every move of the map slow.

use super::scene::{LaneMark, Plan, Scene, SiteMark, segment, standing_class};
use echelon_layout::{Camera, Size, Spot};
use echelon_model::{Role, Scenario};
use echelon_study::Standing;
use std::fmt::Write;
use yew::prelude::*;

/// From so many sites or lanes on screen, they are drawn in this way.
pub const FROM: usize = 400;
/// Painting goes by length. Past so many pixels of line the picture is solid anyway, and some are left out.
const MOST_INK: f64 = 150_000.0;

fn ink(ends: impl Iterator<Item = (Spot, Spot)>) -> f64 {
    ends.map(|(from, to)| from.distance(to).min(1500.0)).sum()
}

/// Whole pixels are much quicker to write.
fn lines(ends: &[(Spot, Spot)]) -> String {
    let (ink, mut path) = (ink(ends.iter().copied()), String::new());
    for (from, to) in ends.iter().step_by((ink / MOST_INK) as usize + 1) {
        let _ = write!(path, "M{} {}L{} {}", from.x as i32, from.y as i32, to.x as i32, to.y as i32);
    }
    path
}

pub fn is_thinned(scene: &Scene) -> bool {
    (scene.lanes.len() >= FROM && ink(scene.lanes.iter().map(|lane| (lane.from, lane.to))) > MOST_INK)
        || ink(scene.feeds.iter().copied()) > MOST_INK
}

pub fn lanes(lanes: &[LaneMark]) -> Html {
    html! { <path class="lanes" d={lines(&lanes.iter().map(|lane| (lane.from, lane.to)).collect::<Vec<_>>())} /> }
}

/// The ways by which components come, and then every way into or out of a selected site.
pub fn feeds(scene: &Scene) -> Html {
    html! {
        <>
            <path class={classes!("feeds", (scene.feeds.len() >= FROM).then_some("many"))} d={lines(&scene.feeds)} />
            <path class="lit" d={lines(&scene.lit)} />
        </>
    }
}

/// A stroke without length is a dot, round or square by its cap.
pub fn sites(sites: &[SiteMark]) -> Html {
    let standings = [None, Some(Standing::Met), Some(Standing::Close), Some(Standing::Missed)];
    let kinds = [Role::Supplier, Role::Warehouse, Role::Customer]
        .into_iter()
        .flat_map(|role| standings.map(|standing| (role, standing)));
    let paths = kinds.filter_map(|(role, standing)| {
        let (mut own, mut path) = (sites.iter().filter(|site| (site.role, site.standing) == (role, standing)).peekable(), String::new());
        let width = format!("{:.1}", 1.7 * own.peek()?.radius);
        own.try_for_each(|site| write!(path, "M{} {}h0", site.at.x as i32, site.at.y as i32)).ok()?;
        Some(html! { <path class={classes!("site", "dots", role.key(), standing_class(standing))} d={path} stroke-width={width} /> })
    });
    html! { <g aria-hidden="true">{for paths}</g> }
}

pub fn thumbnail(scenario: &Scenario) -> Html {
    let (size, geographic) = (Size { width: 480.0, height: 240.0 }, super::has_coordinates(scenario));
    let plan = Plan::new(scenario, geographic, size);
    let camera = Camera::fitting(&plan.known_spots(), size, geographic);
    let at = |site: usize| plan.spots[site].map(|spot| camera.to_screen(spot, size));
    let ways =
        plan.ends.iter().flatten().chain(&plan.feeds).filter_map(|&(from, to)| Some(segment(at(from)?, at(to)?)));
    let mark = |(row, site): (usize, &echelon_model::Site)| {
        Some(SiteMark {
            row,
            role: site.role,
            at: at(row)?,
            radius: [11.0, 10.0, 6.0][site.role as usize],
            standing: None,
            is_selected: false,
            makes: false,
        })
    };
    html! {
        <svg viewBox="0 0 480 240" aria-hidden="true">
            <path class="lanes" d={ways.collect::<String>()} />
            {sites(&scenario.sites.iter().enumerate().filter_map(mark).collect::<Vec<_>>())}
        </svg>
    }
}
