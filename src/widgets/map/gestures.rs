//! Turns presses, drags, pinches, the wheel and keys into camera moves and actions.

use super::Tool;
use super::scene::{Stage, segment};
use crate::state::store::Action;
use echelon_layout::{Camera, Spot, unproject};
use echelon_model::{Edit, Role, RowId, Table};
use web_sys::Element;
use yew::prelude::*;

/// A press that moves less than this, in pixels, is a click.
const SLACK: f64 = 4.0;
const KEY_STEP: f64 = 24.0;

impl Stage {
    pub fn middle(&self) -> Spot {
        Spot { x: self.scene.size.width / 2.0, y: self.scene.size.height / 2.0 }
    }

    /// The site that has a handle to draw a lane from, and where the handle is.
    pub fn handle(&self) -> Option<(usize, Spot)> {
        let (Some(Tool::Select), &[(Table::Sites, row)]) = (self.props.tool, &self.props.selection[..]) else {
            return None;
        };
        let site = self.scene.sites.iter().find(|site| site.row == row)?;
        Some((row, Spot { x: site.at.x + site.radius + 12.0, y: site.at.y - site.radius - 12.0 }))
    }

    fn selected_sites(&self) -> impl Iterator<Item = usize> {
        self.props.selection.iter().filter(|(table, _)| *table == Table::Sites).map(|&(_, row)| row)
    }

    fn movable(&self, rows: impl Iterator<Item = usize>) -> Vec<(usize, Spot)> {
        let can_move = self.props.geographic && self.props.tool.is_some();
        rows.filter(|_| can_move).filter_map(|row| Some((row, (*self.scene.plan.spots.get(row)?)?))).collect()
    }

    /// Moves sites by so many pixels from where they were.
    fn moved(&self, sites: &[(usize, Spot)], x: f64, y: f64) -> Edit {
        let scale = self.scene.camera.scale;
        Edit::MoveSites(
            sites
                .iter()
                .map(|&(row, was)| (row, unproject(Spot { x: was.x + x / scale, y: was.y + y / scale })))
                .collect(),
        )
    }

    fn add(&self, role: Role, pixel: Spot) -> Action {
        let position = self.props.geographic.then(|| unproject(self.scene.camera.to_plane(pixel, self.scene.size)));
        Edit::AddSite { role, name: None, position }.into()
    }

    /// A click or Enter on a site or a lane.
    fn choose(&self, row: RowId, adds: bool) -> Action {
        let selection = &self.props.selection;
        match (self.props.tool, &selection[..], row) {
            (Some(Tool::Lane), &[(Table::Sites, from)], (Table::Sites, to)) if from != to => {
                Edit::Connect { from, to }.into()
            }
            _ if adds && selection.contains(&row) => {
                Action::Select(selection.iter().copied().filter(|&other| other != row).collect())
            }
            _ if adds => Action::Select(selection.iter().copied().chain([row]).collect()),
            _ => Action::Select(vec![row]),
        }
    }
}

#[derive(Default)]
enum Drag {
    #[default]
    Pan,
    Sites(Vec<(usize, Spot)>),
    Lane(usize),
    Box,
}

#[derive(Default)]
pub struct Gestures {
    /// `None` keeps the whole network in view.
    pub camera: Option<Camera>,
    pointers: Vec<(i32, Spot)>,
    drag: Drag,
    start: Spot,
    has_moved: bool,
    /// Numbers the presses, so that each drag is one undo step.
    presses: u32,
}

impl Gestures {
    pub fn is_pressed(&self) -> bool {
        !self.pointers.is_empty()
    }

    pub fn press(&mut self, stage: &Stage, event: &PointerEvent, at: Spot) -> Option<Action> {
        if event.is_primary() {
            self.pointers.clear();
        }
        if event.button() > 1 {
            return None;
        }
        self.pointers.push((event.pointer_id(), at));
        (self.drag, self.start, self.presses) = (Drag::Pan, at, self.presses + 1);
        self.has_moved = self.pointers.len() > 1 || event.button() == 1;
        if self.has_moved || stage.props.tool.is_none() {
            return None;
        }
        let site = stage.scene.site_at(at).map(|site| site.row);
        let handle = stage.handle().filter(|(_, handle)| handle.distance(at) < 11.0).map(|(row, _)| row);
        if let Some(from) = handle.or(site.filter(|_| stage.props.tool == Some(Tool::Lane) || !stage.props.geographic))
        {
            self.drag = Drag::Lane(from);
        } else if event.shift_key() {
            self.drag = Drag::Box;
        } else if let Some(row) = site {
            if stage.selected_sites().any(|selected| selected == row) {
                self.drag = Drag::Sites(stage.movable(stage.selected_sites()));
            } else {
                self.drag = Drag::Sites(stage.movable([row].into_iter()));
                return Some(Action::Select(vec![(Table::Sites, row)]));
            }
        }
        None
    }

    pub fn slide(&mut self, stage: &Stage, pointer: i32, at: Spot) -> Option<Action> {
        let index = self.pointers.iter().position(|(id, _)| *id == pointer)?;
        self.has_moved |= at.distance(self.start) > SLACK;
        if !self.has_moved {
            return None;
        }
        let was = std::mem::replace(&mut self.pointers[index].1, at);
        // From here on the view holds still, or it would follow the site that is being dragged.
        let camera = self.camera.get_or_insert(stage.scene.camera);
        match (&self.drag, &self.pointers[..]) {
            (Drag::Pan, [_]) => *camera = camera.panned(at.x - was.x, at.y - was.y),
            (Drag::Pan, [first, second]) => {
                let other = if index == 0 { second.1 } else { first.1 };
                let zoomed = camera.zoomed(
                    at.distance(other) / was.distance(other).max(1.0),
                    was.towards(other, 0.5),
                    stage.scene.size,
                );
                *camera = zoomed.panned((at.x - was.x) / 2.0, (at.y - was.y) / 2.0);
            }
            (Drag::Sites(sites), _) => {
                return Some(Action::Drag(self.presses, stage.moved(sites, at.x - self.start.x, at.y - self.start.y)));
            }
            _ => {}
        }
        None
    }

    pub fn release(&mut self, stage: &Stage, event: &PointerEvent, at: Spot) -> Option<Action> {
        self.pointers.remove(self.pointers.iter().position(|(id, _)| *id == event.pointer_id())?);
        let (drag, site) = (std::mem::take(&mut self.drag), stage.scene.site_at(at).map(|site| site.row));
        if event.type_() == "pointercancel" {
            return None;
        }
        match (self.has_moved, drag, site, stage.props.tool) {
            (true, Drag::Lane(from), to, _) => {
                // A new lane rearranges a schematic, which may then no longer be in view.
                self.camera.take_if(|camera| !camera.wraps);
                to.filter(|&to| to != from).map(|to| Edit::Connect { from, to }.into())
            }
            (true, Drag::Box, ..) => {
                let between = |value: f64, a: f64, b: f64| (a.min(b)..=a.max(b)).contains(&value);
                let inside =
                    stage.scene.sites.iter().filter(|site| {
                        between(site.at.x, self.start.x, at.x) && between(site.at.y, self.start.y, at.y)
                    });
                Some(Action::Select(inside.map(|site| (Table::Sites, site.row)).collect()))
            }
            (true, ..) | (_, Drag::Lane(_), None, _) => None,
            (_, _, Some(row), _) => {
                Some(stage.choose((Table::Sites, row), event.shift_key() || event.ctrl_key() || event.meta_key()))
            }
            (.., Some(Tool::Add(role))) => {
                self.camera = stage.props.geographic.then_some(stage.scene.camera);
                Some(stage.add(role, at))
            }
            _ => Some(
                stage
                    .scene
                    .lane_at(at)
                    .map_or(Action::Select(Vec::new()), |row| stage.choose((Table::Lanes, row), event.shift_key())),
            ),
        }
    }

    /// A wheel or a pinch zooms, and two fingers on a trackpad pan. A map inside a page that scrolls
    /// leaves the plain wheel to the page.
    pub fn wheel(&mut self, stage: &Stage, event: &WheelEvent, at: Spot) -> Option<Action> {
        if stage.props.tool.is_none() && !event.ctrl_key() {
            return None;
        }
        event.prevent_default();
        let (x, y) = (
            event.delta_x(),
            event.delta_y() * if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 33.0 },
        );
        // A wheel turns in large, purely vertical notches.
        if event.ctrl_key() || (x == 0.0 && y.abs() >= 50.0) {
            return self.zoom(stage, (-y.clamp(-30.0, 30.0) * 0.01).exp(), at);
        }
        self.camera = Some(self.camera.unwrap_or(stage.scene.camera).panned(-x, -y));
        None
    }

    pub fn zoom(&mut self, stage: &Stage, factor: f64, at: Spot) -> Option<Action> {
        self.camera = Some(self.camera.unwrap_or(stage.scene.camera).zoomed(factor, at, stage.scene.size));
        None
    }

    pub fn fit(&mut self) -> Option<Action> {
        self.camera = None;
        None
    }

    pub fn key(&mut self, stage: &Stage, event: &KeyboardEvent) -> Option<Action> {
        let focused =
            event.target_dyn_into::<Element>().and_then(|target| target.get_attribute("data-site")?.parse().ok());
        let (selection, can_edit) = (&stage.props.selection, stage.props.tool.is_some());
        let mut nudge = |x: f64, y: f64| {
            let sites = stage.movable(stage.selected_sites());
            self.camera =
                Some(if sites.is_empty() { stage.scene.camera.panned(-3.0 * x, -3.0 * y) } else { stage.scene.camera });
            (!sites.is_empty()).then(|| stage.moved(&sites, x, y).into())
        };
        let action = match (event.key().as_str(), event.ctrl_key() || event.meta_key(), focused, stage.props.tool) {
            ("ArrowLeft", false, ..) => nudge(-KEY_STEP, 0.0),
            ("ArrowRight", false, ..) => nudge(KEY_STEP, 0.0),
            ("ArrowUp", false, ..) => nudge(0.0, -KEY_STEP),
            ("ArrowDown", false, ..) => nudge(0.0, KEY_STEP),
            ("+" | "=", false, ..) => self.zoom(stage, 1.4, stage.middle()),
            ("-", false, ..) => self.zoom(stage, 1.0 / 1.4, stage.middle()),
            ("0", false, ..) => self.fit(),
            ("Escape", ..) => Some(Action::Select(Vec::new())),
            ("Enter" | " ", _, Some(row), _) => Some(stage.choose((Table::Sites, row), event.shift_key())),
            ("Enter", _, None, Some(Tool::Add(role))) => Some(stage.add(role, stage.middle())),
            ("Delete" | "Backspace", ..) if can_edit => Some(Edit::Remove(selection.clone()).into()),
            ("d", true, ..) if can_edit => Some(crate::widgets::duplicate(&stage.props.scenario, selection)),
            ("a", true, ..) if can_edit => {
                Some(Action::Select((0..stage.props.scenario.sites.len()).map(|row| (Table::Sites, row)).collect()))
            }
            _ => return None,
        };
        event.prevent_default();
        action
    }

    /// The lane or the box that is being dragged out.
    pub fn sketch(&self, stage: &Stage) -> Option<Html> {
        let (start, now) = (self.start, self.pointers.first().filter(|_| self.has_moved)?.1);
        let path = match self.drag {
            Drag::Lane(from) => segment(
                stage.scene.sites.iter().find(|site| site.row == from)?.at,
                stage.scene.site_at(now).map_or(now, |site| site.at),
            ),
            Drag::Box => format!("M{} {}H{}V{}H{}z", start.x, start.y, now.x, now.y, start.x),
            _ => return None,
        };
        Some(html! { <path class="sketch" d={path} /> })
    }
}
