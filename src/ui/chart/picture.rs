//! A chart as a PNG file, with the titles and the legend that the page keeps outside its canvas.

use super::{Frame, Plot, draw};
use crate::ui::{css_colour, download_from, fit_canvas, text_width};
use echelon_layout::Size;
use gloo::utils::document;
use wasm_bindgen::JsCast;
use web_sys::HtmlCanvasElement;

const WIDTH: f64 = 760.0;
const MARGIN: f64 = 20.0;
const DENSITY: f64 = 2.0;

pub fn save(name: &str, title: &str, plot: &Plot) -> Option<()> {
    let canvas = || document().create_element("canvas").ok().map(JsCast::unchecked_into::<HtmlCanvasElement>);
    let (chart, sheet) = (canvas()?, canvas()?);
    let size = Size { width: WIDTH, height: plot.row_count().map_or(340.0, Frame::height_of_rows) };
    draw::draw(chart.clone(), plot, &Frame::new(plot, size), DENSITY);
    let whole = Size { width: WIDTH + 2.0 * MARGIN, height: size.height + 112.0 };
    let pen = fit_canvas(&sheet, whole, DENSITY)?;
    pen.scale(DENSITY, DENSITY).ok()?;
    pen.set_fill_style_str(&css_colour("--surface"));
    pen.fill_rect(0.0, 0.0, whole.width, whole.height);
    let write = |text: &str, font: &str, token: &str, x: f64, y: f64| {
        pen.set_font(&format!("{font} Inter, sans-serif"));
        pen.set_fill_style_str(&css_colour(token));
        pen.fill_text(text, x, y).ok()
    };
    write(title, "620 16px", "--text", MARGIN, 32.0)?;
    write(plot.top_title(), "12px", "--muted", MARGIN, 58.0)?;
    let mut right = WIDTH + MARGIN;
    for (name, ink, mark) in plot.legend().collect::<Vec<_>>().into_iter().rev() {
        let key = [("dot", "●"), ("ring", "○"), ("area", "■"), ("bar", "■"), ("rule", "╌"), ("tick", "|")]
            .into_iter()
            .find(|key| key.0 == mark);
        right -= text_width(name);
        write(name, "12px", "--muted", right, 58.0)?;
        write(key.map_or("━", |key| key.1), "12px", ink.token(), right - 15.0, 58.0)?;
        right -= 26.0;
    }
    pen.draw_image_with_html_canvas_element_and_dw_and_dh(&chart, MARGIN, 68.0, size.width, size.height).ok()?;
    write(
        plot.bottom_title(),
        "12px",
        "--muted",
        (whole.width - text_width(plot.bottom_title())) / 2.0,
        whole.height - 24.0,
    )?;
    download_from(name, &sheet.to_data_url().ok()?);
    Some(())
}
