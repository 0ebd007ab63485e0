//! Countries, on a canvas under the network. Finer outlines are fetched only once the zoom calls for them.

use crate::ui::{Shared, Theme, css_colour, fetch, fit_canvas, screen_density};
use echelon_layout::{Camera, Outlines, Size};
use std::cell::RefCell;
use yew::prelude::*;

/// Natural Earth's scales, each with the zoom, in pixels round the world, from which it is used.
const DETAILS: [(&str, f64); 3] = [("110m", 0.0), ("50m", 6500.0), ("10m", 26_000.0)];

thread_local! {
    static LOADED: RefCell<[Option<Shared<Outlines>>; 3]> = RefCell::default();
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub camera: Camera,
    pub size: Size,
}

#[component]
pub fn Land(&Props { camera, size }: &Props) -> Html {
    let (canvas, theme, redraw) = (use_node_ref(), use_context::<Theme>(), use_force_update());
    let wanted = DETAILS.iter().rposition(|&(_, from)| camera.scale >= from).unwrap_or(0);
    use_effect_with(wanted, move |&wanted| {
        // The coarsest comes first in any case, to show while the others load. If one fails, it stays.
        wasm_bindgen_futures::spawn_local(async move {
            for level in [0, wanted].into_iter().filter(|&level| LOADED.with_borrow(|loaded| loaded[level].is_none())) {
                let bytes = fetch(&format!("data/outlines-{}.bin", DETAILS[level].0)).await;
                LOADED
                    .with_borrow_mut(|loaded| loaded[level] = bytes.map(|bytes| Shared::new(Outlines::decode(&bytes))));
                redraw.force_update();
            }
        });
    });
    let outlines = LOADED.with_borrow(|loaded| loaded[..=wanted].iter().flatten().next_back().cloned());
    use_effect_with((canvas.clone(), outlines, camera, size, theme), |(canvas, outlines, camera, size, _)| {
        let density = screen_density();
        let Some((context, outlines)) =
            canvas.cast().and_then(|canvas| fit_canvas(&canvas, *size, density)).zip(outlines.as_ref())
        else {
            return;
        };
        context.set_fill_style_str(&css_colour("--land"));
        context.set_stroke_style_str(&css_colour("--border"));
        context.set_line_width(0.8 * density);
        context.set_line_join("round");
        for ring in outlines.visible(*camera, *size) {
            context.begin_path();
            ring.iter().for_each(|at| context.line_to(at.x * density, at.y * density));
            context.close_path();
            context.fill();
            context.stroke();
        }
    });
    html! { <canvas ref={canvas} aria-hidden="true" /> }
}
