//! The browser's own services.

use echelon_layout::Size;
use gloo::file::{Blob, ObjectUrl};
use gloo::timers::callback::Timeout;
use gloo::utils::{document, document_element, window};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, Element, HtmlAnchorElement, HtmlCanvasElement, ResizeObserver, Url};
use yew::prelude::*;

/// What a canvas must be drawn again for, besides its data and its size.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Theme {
    pub is_dark: bool,
    pub has_font: bool,
}

/// A file beside the page, wherever the site is hosted.
pub fn site_url(path: &str) -> String {
    let base = document().base_uri().ok().flatten().unwrap_or_default();
    Url::new_with_base(path, &base).map_or(path.into(), |url| url.href())
}

/// Where a release keeps the workers of its own build; `None` in a development build.
pub fn programs_folder() -> Option<String> {
    document().query_selector("meta[name=programs]").ok()??.get_attribute("content")
}

pub async fn fetch(path: &str) -> Option<Vec<u8>> {
    let response = gloo::net::http::Request::get(&site_url(path)).send().await.ok()?;
    if response.ok() { response.binary().await.ok() } else { None }
}

/// Of a scenario or a lesson in JSON. Save writes about 2 MB for a thousand items with two years of sales, and the
/// limit is more than the page's memory could have written.
pub async fn read_json_file(file: &web_sys::File) -> Result<Vec<u8>, String> {
    if file.size() > 1e9 {
        return Err("It is larger than 1000 MB.".into());
    }
    gloo::file::futures::read_as_bytes(&file.clone().into()).await.map_err(|error| error.to_string())
}

pub fn download(name: &str, bytes: &[u8]) {
    let types = [(".csv", "text/csv"), (".json", "application/json"), (".html", "text/html")];
    let kind = types.iter().find(|kind| name.ends_with(kind.0)).map_or("application/octet-stream", |kind| kind.1);
    let url = ObjectUrl::from(Blob::new_with_options(bytes, Some(kind)));
    download_from(name, &url);
    // The browser reads the address only after the click has returned.
    Timeout::new(60_000, || drop(url)).forget();
}

pub fn download_from(name: &str, url: &str) {
    let link: HtmlAnchorElement = document().create_element("a").expect("a is an element").unchecked_into();
    link.set_href(url);
    link.set_download(name);
    link.click();
}

/// The present value of a colour token, such as `--accent`.
pub fn css_colour(token: &str) -> String {
    let style = window().get_computed_style(&document_element()).ok().flatten();
    style.and_then(|style| style.get_property_value(token).ok()).unwrap_or_default().trim().into()
}

fn context(canvas: &HtmlCanvasElement) -> Option<CanvasRenderingContext2d> {
    Some(canvas.get_context("2d").ok()??.unchecked_into())
}

/// The screen's pixels for each CSS pixel.
pub fn screen_density() -> f64 {
    window().device_pixel_ratio()
}

/// Clears a canvas and gives it `density` pixels for each CSS pixel.
pub fn fit_canvas(canvas: &HtmlCanvasElement, size: Size, density: f64) -> Option<CanvasRenderingContext2d> {
    canvas.set_width((size.width * density).round() as u32);
    canvas.set_height((size.height * density).round() as u32);
    context(canvas)
}

/// The width of a small label, in pixels.
pub fn text_width(text: &str) -> f64 {
    const FONT: &str = "550 12px Inter, sans-serif";
    thread_local! {
        static RULER: Option<CanvasRenderingContext2d> = context(document().create_element("canvas").ok()?.unchecked_ref());
        static WIDTHS: RefCell<HashMap<String, f64>> = RefCell::default();
    }
    if let Some(width) = WIDTHS.with_borrow(|widths| widths.get(text).copied()) {
        return width;
    }
    let measure = |ruler: &CanvasRenderingContext2d| {
        ruler.set_font(FONT);
        ruler.measure_text(text).ok()
    };
    let width =
        RULER.with(|ruler| ruler.as_ref().and_then(measure)).map_or(7.0 * text.len() as f64, |metrics| metrics.width());
    // A width in the fallback typeface must not be remembered.
    if document().fonts().check(FONT).unwrap_or(true) {
        WIDTHS.with_borrow_mut(|widths| widths.insert(text.into(), width));
    }
    width
}

/// The size of an element that stays mounted as long as the component does.
#[hook]
pub fn use_size(node: &NodeRef) -> Size {
    let size = use_state_eq(Size::default);
    let setter = size.setter();
    use_effect_with(node.clone(), move |node| {
        let watched = node.cast::<Element>().and_then(|element| {
            let target = element.clone();
            let measure =
                move || setter.set(Size { width: target.client_width().into(), height: target.client_height().into() });
            let on_resize = Closure::<dyn Fn()>::new(measure);
            let observer = ResizeObserver::new(on_resize.as_ref().unchecked_ref()).ok()?;
            observer.observe(&element);
            Some((observer, on_resize))
        });
        move || watched.iter().for_each(|(observer, _)| observer.disconnect())
    });
    *size
}

#[hook]
pub fn use_unique_id() -> AttrValue {
    thread_local!(static NEXT: Cell<u32> = const { Cell::new(0) });
    (*use_memo((), |()| AttrValue::from(format!("control-{}", NEXT.replace(NEXT.get() + 1))))).clone()
}
