//! The network, on a map or as a schematic. With a tool it can be edited; without, only explored.

mod dense;
mod gestures;
mod land;
mod marks;
mod playback;
mod scene;

pub use dense::thumbnail;
pub use playback::Playback;

use crate::state::store::Action;
use crate::ui::{Icon, Shared, Theme, icon_button, use_size};
use echelon_layout::{Camera, Spot};
use echelon_model::{Role, RowId, Scenario};
use echelon_study::optimize::Recommendation;
use echelon_study::{Report, Standing};
use gestures::Gestures;
use gloo::events::{EventListener, EventListenerOptions};
use land::Land;
use scene::{Plan, Scene, Stage};
use std::rc::Rc;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    Select,
    Add(Role),
    Lane,
}

/// By site: how pressing things are there, and what they are.
pub type Attention = std::collections::HashMap<String, (Standing, String)>;

#[derive(Clone, PartialEq, Properties)]
pub struct Props {
    pub scenario: Shared<Scenario>,
    /// May be of an earlier scenario, and is matched by names.
    pub report: Option<Shared<Report>>,
    /// It colours the sites, in place of the report's targets.
    #[prop_or_default]
    pub attention: Option<Shared<Attention>>,
    /// The same network under Optimize's answer. Each warehouse's label then says how its stock would change.
    #[prop_or_default]
    pub best: Option<Shared<Recommendation>>,
    pub geographic: bool,
    pub selection: Vec<RowId>,
    pub act: Callback<Action>,
    #[prop_or_default]
    pub tool: Option<Tool>,
    /// Changing it brings everything into view.
    #[prop_or_default]
    pub fit: u32,
    #[prop_or_default]
    pub playback: Option<Playback>,
    /// The pixels at the top that something else covers.
    #[prop_or_default]
    pub headroom: f64,
    /// What the legend calls suppliers, warehouses and customers.
    #[prop_or(["Supplier", "Warehouse", "Customer"])]
    pub roles: [&'static str; 3],
}

/// Whether the map can show every site.
pub fn has_coordinates(scenario: &Scenario) -> bool {
    scenario.sites.iter().all(|site| site.position().is_some())
}

/// The sites at which anything is made, some of them more than once. A shop's kits do not count.
pub fn makers(scenario: &Scenario) -> impl Iterator<Item = &str> {
    let timed = scenario.stock.iter().filter(|stock| stock.production_time.is_some()).map(|stock| &*stock.site);
    timed.chain(scenario.components.iter().filter(|_| scenario.sales.is_empty()).map(|line| &*line.site))
}

#[component]
pub fn Map(props: &Props) -> Html {
    let (node, redraw) = (use_node_ref(), use_force_update());
    let (size, gestures) = (use_size(&node), use_mut_ref(Gestures::default));
    // Labels are measured again when the typeface arrives.
    let _theme = use_context::<Theme>();
    let plan = use_memo((props.scenario.clone(), props.geographic, size), |(scenario, geographic, size)| {
        Plan::new(scenario, *geographic, *size)
    });
    use_memo((props.fit, props.geographic), |_| gestures.borrow_mut().camera = None);
    let camera = gestures
        .borrow()
        .camera
        .unwrap_or_else(|| Camera::fitting_below(props.headroom, &plan.known_spots(), size, props.geographic));
    let stage = Rc::new(Stage { scene: Scene::new(props, plan, camera, size), props: props.clone() });

    // Runs a gesture, then does whatever it asks for.
    let handle = {
        let (gestures, stage) = (gestures.clone(), stage.clone());
        Rc::new(move |gesture: &dyn Fn(&mut Gestures, &Stage) -> Option<Action>| {
            let action = gesture(&mut gestures.borrow_mut(), &stage);
            action.into_iter().for_each(|action| stage.props.act.emit(action));
            redraw.force_update();
        })
    };
    let locate = {
        let node = node.clone();
        move |event: &MouseEvent| {
            let corner = node.cast::<HtmlElement>().map(|surface| surface.get_bounding_client_rect());
            corner.map_or(Spot::default(), |corner| Spot {
                x: f64::from(event.client_x()) - corner.left(),
                y: f64::from(event.client_y()) - corner.top(),
            })
        }
    };
    let onpointerdown = {
        let (handle, locate, node) = (handle.clone(), locate.clone(), node.clone());
        move |event: PointerEvent| {
            // Taking the focus first commits whatever is being typed, before the selection changes under it.
            let _ = node
                .cast::<HtmlElement>()
                .map(|surface| (surface.focus(), surface.set_pointer_capture(event.pointer_id())));
            handle(&|gestures, stage| gestures.press(stage, &event, locate(&event)));
        }
    };
    let onpointermove = {
        let (handle, locate, gestures) = (handle.clone(), locate.clone(), gestures.clone());
        move |event: PointerEvent| {
            if gestures.borrow().is_pressed() {
                handle(&|gestures, stage| gestures.slide(stage, event.pointer_id(), locate(&event)));
            }
        }
    };
    let release = {
        let (handle, locate) = (handle.clone(), locate.clone());
        Callback::from(move |event: PointerEvent| {
            handle(&|gestures, stage| gestures.release(stage, &event, locate(&event)))
        })
    };
    let onkeydown = {
        let handle = handle.clone();
        move |event: KeyboardEvent| handle(&|gestures, stage| gestures.key(stage, &event))
    };
    let zoom = |factor: f64| {
        let handle = handle.clone();
        Some(Callback::from(move |_| handle(&|gestures, stage| gestures.zoom(stage, factor, stage.middle()))))
    };
    let fit = {
        let handle = handle.clone();
        Callback::from(move |_| handle(&|gestures, _| gestures.fit()))
    };
    let (zoom_in, zoom_out) = (zoom(1.6), zoom(1.0 / 1.6));
    use_effect({
        let node = node.clone();
        move || {
            let listener = node.get().map(|surface| {
                EventListener::new_with_options(
                    &surface,
                    "wheel",
                    EventListenerOptions::enable_prevent_default(),
                    move |event| {
                        handle(&|gestures, stage| {
                            gestures.wheel(stage, event.unchecked_ref(), locate(event.unchecked_ref()))
                        });
                    },
                )
            });
            move || drop(listener)
        }
    });

    let keys = match props.tool {
        None => "Arrow keys pan, plus and minus zoom.",
        Some(_) => {
            "Arrow keys pan, or move the selected sites. Plus and minus zoom, Enter uses the tool and Delete removes."
        }
    };
    html! {
        <div class={classes!("map", (!props.geographic).then_some("schematic"), matches!(props.tool, Some(Tool::Add(_) | Tool::Lane)).then_some("drawing"))}>
            <div ref={node} class="surface" tabindex="0" role="application" aria-label={format!("Network map. {keys}")}
                {onpointerdown} {onpointermove} onpointerup={&release} onpointercancel={release} {onkeydown}>
                if size.width > 0.0 {
                    if props.geographic { <Land {camera} {size} /> }
                    <svg>
                        {marks::lanes(&stage.scene)}
                        {for props.playback.iter().map(|playback| playback.shipments(&stage.scene))}
                        {marks::sites(&stage)}
                        {gestures.borrow().sketch(&stage)}
                    </svg>
                }
            </div>
            <div class="map-bar">
                {marks::legend(&stage.scene, props)}
                {icon_button(Icon::Minus, "Zoom out", zoom_out)}
                {icon_button(Icon::Plus, "Zoom in", zoom_in)}
                {icon_button(Icon::Fit, "Fit to the network", Some(fit))}
            </div>
        </div>
    }
}
