//! Where every site and lane is on the screen, and what is under the pointer.

use super::Props;
use echelon_layout::{Camera, Size, Spot, project, schematic};
use echelon_model::{OrderBy, Role, Scenario, Table};
use echelon_study::Standing;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// How far from a mark a press still counts, in pixels.
const REACH: f64 = 7.0;
/// Of sites, and of lanes. More would freeze the page, and could not be told apart.
pub const MOST_MARKS: usize = 6000;
/// More lines than this are hard to follow by eye.
const TANGLE: usize = 60;

/// The network on its plane, whatever the camera.
pub struct Plan {
    /// By site; `None` on the map for a site without coordinates.
    pub spots: Vec<Option<Spot>>,
    /// By lane, the sites at its ends.
    pub ends: Vec<Option<(usize, usize)>>,
    /// From each site to each other that takes components from it.
    pub feeds: Vec<(usize, usize)>,
    makes: Vec<bool>,
    row_of: HashMap<String, usize>,
}

impl Plan {
    pub fn new(scenario: &Scenario, geographic: bool, size: Size) -> Self {
        let row_of: HashMap<String, usize> =
            scenario.sites.iter().enumerate().map(|(row, site)| (site.id.clone(), row)).collect();
        let spots = if geographic {
            scenario.sites.iter().map(|site| site.position().map(project)).collect()
        } else {
            schematic(scenario, size).into_iter().map(Some).collect()
        };
        let ends = scenario
            .lanes
            .iter()
            .map(|lane| row_of.get(&lane.from).copied().zip(row_of.get(&lane.to).copied()))
            .collect();
        let feeds = scenario
            .components
            .iter()
            .filter_map(|line| row_of.get(line.source()).copied().zip(row_of.get(&line.site).copied()));
        let (mut feeds, mut makes): (Vec<_>, _) =
            (feeds.filter(|(from, to)| from != to).collect(), vec![false; scenario.sites.len()]);
        feeds.dedup();
        super::makers(scenario).filter_map(|site| row_of.get(site)).for_each(|&row| makes[row] = true);
        Self { spots, ends, feeds, makes, row_of }
    }

    pub fn known_spots(&self) -> Vec<Spot> {
        self.spots.iter().flatten().copied().collect()
    }

    pub fn site(&self, id: &str) -> Option<usize> {
        self.row_of.get(id).copied()
    }
}

pub struct SiteMark {
    pub row: usize,
    pub role: Role,
    pub at: Spot,
    pub radius: f64,
    pub standing: Option<Standing>,
    pub makes: bool,
    pub is_selected: bool,
}

pub struct LaneMark {
    pub row: usize,
    pub from: Spot,
    pub to: Spot,
    pub width: f64,
    pub is_backup: bool,
    pub is_selected: bool,
}

pub struct Scene {
    pub plan: Rc<Plan>,
    pub camera: Camera,
    pub size: Size,
    /// Those on screen, larger ones first so that none hides a smaller one.
    pub sites: Vec<SiteMark>,
    pub lanes: Vec<LaneMark>,
    pub feeds: Vec<(Spot, Spot)>,
    /// In a tangle, the lanes and feeds of the selected sites.
    pub lit: Vec<(Spot, Spot)>,
}

impl Scene {
    pub fn new(props: &Props, plan: Rc<Plan>, camera: Camera, size: Size) -> Self {
        let (scenario, report) = (&*props.scenario, props.report.as_deref());
        // A selected stock point or demand row lights up its site.
        let on_map = props.selection.iter().filter(|&&(table, row)| row < scenario.row_count(table)).filter_map(
            |&(table, row)| match table {
                Table::Stock => Some((Table::Sites, plan.site(&scenario.stock[row].site)?)),
                Table::Demand => Some((Table::Sites, plan.site(&scenario.demand[row].site)?)),
                _ => Some((table, row)),
            },
        );
        let selected: HashSet<_> = on_map.collect();
        let crosses_screen = |a: Spot, b: Spot| {
            a.x.max(b.x) > -20.0
                && a.y.max(b.y) > -20.0
                && a.x.min(b.x) < size.width + 20.0
                && a.y.min(b.y) < size.height + 20.0
        };
        let shrink = if camera.wraps {
            if size.width < 500.0 { 0.8 } else { 1.0 }
        } else {
            (camera.scale * 1.6).clamp(0.35, 1.15)
        };

        let site = |(row, site): (usize, &echelon_model::Site)| {
            let at = Some(camera.to_screen(plan.spots[row]?, size)).filter(|&at| crosses_screen(at, at))?;
            let standing = match &props.attention {
                Some(attention) => attention.get(&site.id).map(|own| own.0),
                None => report.and_then(|report| report.sites.get(row).filter(|known| known.site == site.id)?.standing),
            };
            let for_sales = if site.sales_share > 0.0 { 0.6 + 2.0 * site.sales_share.sqrt() } else { 1.0 };
            let radius = shrink * for_sales * [12.0, 9.0, 5.0][site.role as usize];
            Some(SiteMark {
                row,
                role: site.role,
                at,
                radius,
                standing,
                makes: plan.makes[row],
                is_selected: selected.contains(&(Table::Sites, row)),
            })
        };
        let mut sites: Vec<SiteMark> = scenario.sites.iter().enumerate().filter_map(site).collect();
        sites.order_by_key(|site| site.role as u8);
        sites.truncate(MOST_MARKS);

        let busiest = report.iter().flat_map(|report| &report.lanes).map(|lane| lane.mean_units).fold(1e-9, f64::max);
        let mut lanes = Vec::new();
        for (row, lane) in scenario.lanes.iter().enumerate() {
            if lanes.len() >= MOST_MARKS {
                break;
            }
            let Some((from, to)) = plan.ends[row].and_then(|(from, to)| plan.spots[from].zip(plan.spots[to])) else {
                continue;
            };
            let flow = report
                .and_then(|report| report.lanes.get(row))
                .filter(|known| known.to == lane.to)
                .map_or(0.1, |known| known.mean_units / busiest);
            let (width, is_selected) = (1.1 + 6.0 * shrink * flow, selected.contains(&(Table::Lanes, row)));
            let pieces = camera.line(from, to, size).into_iter().filter(|&(from, to)| crosses_screen(from, to));
            lanes.extend(pieces.map(|(from, to)| LaneMark {
                row,
                from,
                to,
                width,
                is_backup: lane.backup,
                is_selected,
            }));
        }
        let drawn = |&(from, to): &(usize, usize)| {
            plan.spots[from]
                .zip(plan.spots[to])
                .into_iter()
                .flat_map(|(from, to)| camera.line(from, to, size))
                .filter(|&(from, to)| crosses_screen(from, to))
        };
        let feeds: Vec<_> = plan.feeds.iter().flat_map(drawn).collect();
        let mut is_lit = vec![false; scenario.sites.len()];
        selected
            .iter()
            .filter(|(table, _)| *table == Table::Sites && lanes.len() + feeds.len() > TANGLE)
            .for_each(|&(_, row)| is_lit[row] = true);
        let lit = plan
            .ends
            .iter()
            .flatten()
            .chain(&plan.feeds)
            .filter(|(from, to)| is_lit[*from] || is_lit[*to])
            .flat_map(drawn)
            .collect();
        Self { plan, camera, size, sites, lanes, feeds, lit }
    }

    /// Of sites on top of each other, the one that shows at that pixel.
    pub fn site_at(&self, pixel: Spot) -> Option<&SiteMark> {
        let beyond_edge = |site: &&SiteMark| site.at.distance(pixel) - site.radius;
        let nearest = || {
            self.sites
                .iter()
                .filter(|site| beyond_edge(site) <= REACH)
                .min_by(|a, b| beyond_edge(a).total_cmp(&beyond_edge(b)))
        };
        self.sites.iter().rfind(|site| beyond_edge(site) <= 0.0).or_else(nearest)
    }

    pub fn lane_at(&self, pixel: Spot) -> Option<usize> {
        let distance = |LaneMark { from, to, .. }: &LaneMark| {
            let along = ((pixel.x - from.x) * (to.x - from.x) + (pixel.y - from.y) * (to.y - from.y))
                / from.distance(*to).powi(2).max(1e-9);
            from.towards(*to, along.clamp(0.0, 1.0)).distance(pixel)
        };
        self.lanes
            .iter()
            .filter(|lane| distance(lane) <= REACH)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .map(|lane| lane.row)
    }
}

/// What is on screen, and what it was drawn from.
pub struct Stage {
    pub scene: Scene,
    pub props: Props,
}

pub fn segment(from: Spot, to: Spot) -> String {
    format!("M{:.1} {:.1}L{:.1} {:.1}", from.x, from.y, to.x, to.y)
}

pub fn standing_class(standing: Option<Standing>) -> Option<&'static str> {
    standing.map(|standing| ["good", "caution", "bad"][standing as usize])
}
