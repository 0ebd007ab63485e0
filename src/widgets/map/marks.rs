//! The scene as SVG.

use super::scene::{LaneMark, Scene, SiteMark, Stage, segment, standing_class};
use super::{Props, dense};
use crate::ui::{Icon, icon, text_width};
use echelon_layout::{Mark, Spot, place_labels};
use echelon_model::Role;
use echelon_study::format::compact;
use echelon_study::{Report, Standing};
use yew::prelude::*;

/// With more sites than this on screen, the keyboard goes through the tables instead.
const MOST_TAB_STOPS: usize = 40;
const LONGEST_LABEL: usize = 28;

pub fn translate(at: Spot) -> String {
    format!("translate({:.1} {:.1})", at.x, at.y)
}

pub fn lanes(scene: &Scene) -> Html {
    let lane = |&LaneMark { from, to, width, is_backup, is_selected, row }: &LaneMark| {
        let arrow = (from.distance(to) > 70.0 && scene.lanes.len() < 300).then(|| {
            let (angle, size) = ((to.y - from.y).atan2(to.x - from.x).to_degrees(), 2.6 + 0.75 * width);
            let transform = format!("{} rotate({angle:.0}) scale({size:.1})", translate(from.towards(to, 0.55)));
            html! { <path class="arrow" d="M1 0-1 1-.6 0-1-1z" {transform} /> }
        });
        html! {
            <g class={classes!("lane", is_backup.then_some("backup"), is_selected.then_some("selected"))} data-lane={row.to_string()}>
                <path d={segment(from, to)} stroke-width={format!("{width:.1}")} />{arrow}
            </g>
        }
    };
    let is_dense = scene.lanes.len() >= dense::FROM;
    html! {
        <g aria-hidden="true">
            if is_dense { {dense::lanes(&scene.lanes)} }
            {for scene.lanes.iter().filter(|lane| !is_dense || lane.is_selected).map(lane)}
            {dense::feeds(scene)}
        </g>
    }
}

fn shape(class: &'static str, role: Role, radius: f64) -> Html {
    let text = |length: f64| format!("{length:.1}");
    let half = if role == Role::Supplier { radius * 0.78 } else { radius };
    match role {
        Role::Customer => html! { <circle {class} r={text(radius)} /> },
        _ => html! {
            <rect {class} x={text(-half)} y={text(-half)} width={text(2.0 * half)} height={text(2.0 * half)} rx={text(half / 3.2)}
                transform={(role == Role::Supplier).then_some("rotate(45)")} />
        },
    }
}

pub fn sites(stage: &Stage) -> Html {
    let Stage { scene, props } = stage;
    let name = |site: &SiteMark| props.scenario.sites[site.row].id.as_str();
    let site = |site: &SiteMark| {
        let SiteMark { row, role, at, radius, standing, is_selected, makes } = *site;
        let service = match props.attention.as_ref().and_then(|attention| attention.get(name(site))) {
            Some((_, text)) => format!(", {text}"),
            None => standing.map(|standing| format!(", target {}", standing.label())).unwrap_or_default(),
        };
        html! {
            <g key={row} class={classes!("site", role.key(), standing_class(standing))} transform={translate(at)} data-site={row.to_string()}
                role="button" aria-label={format!("{}, {}{service}", name(site), role.key())} aria-pressed={is_selected.to_string()}
                tabindex={if scene.sites.len() <= MOST_TAB_STOPS { "0" } else { "-1" }}>
                <title>{format!("{}{service}", name(site))}</title>
                {shape("halo", role, radius + 4.5)}
                {shape("body", role, radius)}
                if makes { <path class="works" d="M-6 5v-7l4 2.6v-2.6l4 2.6V-6h4V5z" transform={format!("scale({:.2})", radius / 10.0)} /> }
                {for props.playback.iter().map(|playback| playback.gauge(name(site), radius))}
            </g>
        }
    };
    // Among very many, only those that stand out get an element and a name.
    let (is_dense, sources) =
        (scene.sites.len() >= dense::FROM, scene.sites.iter().filter(|site| site.role != Role::Customer).count());
    let stands_out =
        |site: &&SiteMark| !is_dense || site.is_selected || (site.role != Role::Customer && sources < dense::FROM);
    let single: Vec<&SiteMark> = scene.sites.iter().filter(stands_out).take(dense::FROM).collect();
    let texts: Vec<String> =
        single.iter().map(|site| shortened(name(site)) + &move_of_stock(props, name(site))).collect();
    let mark = |(site, text): (&SiteMark, &String)| {
        let priority = 2 * u8::from(site.is_selected) + u8::from(site.role != Role::Customer);
        let has_extra = site.is_selected || (props.playback.is_some() && site.role == Role::Warehouse);
        Mark {
            at: site.at,
            radius: site.radius + if has_extra { 5.0 } else { 1.0 },
            label_width: text_width(text) + 2.0,
            priority,
        }
    };
    let handle = stage.handle().map(|(_, at)| at);
    let obstacle = handle.map(|at| Mark { at, radius: 8.0, label_width: f64::INFINITY, priority: 0 });
    let marks: Vec<Mark> = single.iter().copied().zip(&texts).map(mark).chain(obstacle).collect();
    let labels = place_labels(&marks, scene.size, !scene.camera.wraps && scene.sites.len() < 16);
    let labels = single.iter().zip(texts).zip(labels).filter_map(|((site, text), label)| {
        let (at, anchor) = (label?.at, ["start", "middle", "end"][label?.anchor as usize]);
        Some(html! { <text class={site.role.key()} transform={translate(at)} text-anchor={anchor}>{text}</text> })
    });
    html! {
        <>
            if is_dense { {dense::sites(&scene.sites)} }
            <g class="labels" aria-hidden="true">{for labels}</g>
            <g>{for single.iter().copied().map(site)}</g>
            if let Some(at) = handle {
                <g class="handle" transform={translate(at)} aria-hidden="true">
                    <title>{"Drag to another site to draw a supply route (a lane)"}</title><circle r="8" /><path d="M-3 3 3-3M-1.5-3H3v4.5" />
                </g>
            }
        </>
    }
}

/// Such as " 1,240 → 310".
fn move_of_stock(props: &Props, site: &str) -> String {
    let held = |report: &Report| {
        let rows = report.stock.iter().filter(|stock| stock.site == site);
        Some(compact(rows.map(|stock| stock.mean_on_hand.mean).reduce(|a, b| a + b)?.round()))
    };
    let both = props.best.as_ref().and_then(|best| held(&best.before).zip(held(&best.after)));
    both.map(|(now, best)| format!(" {now} → {best}")).unwrap_or_default()
}

fn shortened(name: &str) -> String {
    match name.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.into(),
    }
}

pub fn legend(scene: &Scene, props: &Props) -> Html {
    let ([supplier, warehouse, customer], shows_attention) = (props.roles, props.attention.is_some());
    let roles = [
        (Role::Supplier, Icon::Supplier, supplier),
        (Role::Warehouse, Icon::Warehouse, warehouse),
        (Role::Customer, Icon::Customer, customer),
    ];
    let roles = roles.into_iter().filter(|(role, ..)| scene.sites.iter().any(|site| site.role == *role));
    let texts = if shows_attention {
        ["Nothing pressing", "Worth a look", "Needs you"]
    } else {
        ["On target", "Too close to call", "Below target"]
    };
    let judged = [Standing::Met, Standing::Close, Standing::Missed].map(Some).into_iter().zip(texts);
    let has = |standing: Option<Standing>| {
        scene.sites.iter().any(|site| site.standing == standing && (site.role != Role::Supplier || shows_attention))
    };
    let unjudged =
        (!shows_attention && scene.sites.iter().any(|site| site.standing.is_some())).then_some((None, "No target"));
    let standings = judged.chain(unjudged).filter(|(standing, _)| has(*standing));
    html! {
        <div class="legend">
            if scene.sites.len() == super::scene::MOST_MARKS { <span class="caution">{"Too many sites to draw: zoom in for the rest"}</span> }
            {for roles.map(|(_, shape, text)| html! { <span>{icon(shape)}{text}</span> })}
            if scene.sites.len() < dense::FROM && scene.sites.iter().any(|site| site.makes) { <span>{icon(Icon::Factory)}{"Makes goods"}</span> }
            if !scene.feeds.is_empty() { <span><i class="feed" />{"Components"}</span> }
            if dense::is_thinned(scene) { <span>{"Some routes are hidden: select a site to see all of its routes"}</span> }
            {for standings.map(|(standing, text)| html! { <span><i class={standing_class(standing)} />{text}</span> })}
            if props.best.is_some() { <span>{"Units in stock: now → with Optimize"}</span> }
        </div>
    }
}
