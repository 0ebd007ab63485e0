//! Charts: drawn by plotters on a canvas, with a read-out under the pointer and their data as a table.

mod draw;
mod frame;
mod picture;
mod plot;
mod shapes;

pub use plot::{Axis, Format, Ink, Layer, Mark, Plot, Row};
pub use shapes::{Heat, Span, Spans};

use crate::ui::{Icon, Theme, data_table, download, file_name, icon_button, screen_density, use_size};
use echelon_layout::Spot;
use frame::Frame;
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    /// Says what the chart shows to those who cannot see it.
    pub label: AttrValue,
    pub plot: Rc<Plot>,
    /// In pixels. A chart of rows is as tall as they need.
    #[prop_or(220.0)]
    pub height: f64,
    /// Told the entry nearest to a click.
    #[prop_or_default]
    pub pick: Option<Callback<usize>>,
}

#[component]
pub fn Chart(Props { label, plot, height, pick }: &Props) -> Html {
    let (area, canvas) = (use_node_ref(), use_node_ref());
    let (size, theme) = (use_size(&area), use_context::<Theme>());
    let (pointer, as_table) = (use_state_eq(|| None::<Spot>), use_state_eq(|| false));
    let frame = use_memo((plot.clone(), size, theme), |(plot, size, _)| Frame::new(plot, *size));
    use_effect_with((plot.clone(), size, theme, canvas.clone()), {
        let frame = frame.clone();
        move |(plot, size, _, canvas)| {
            // In a frame of its own, since a canvas makes the browser restyle the page before it writes text.
            let (plot, canvas) = (plot.clone(), canvas.cast().filter(|_| size.width > 0.0));
            let pending = canvas.map(|canvas| {
                gloo::render::request_animation_frame(move |_| draw::draw(canvas, &plot, &frame, screen_density()))
            });
            move || drop(pending)
        }
    });

    let point = {
        let pointer = pointer.setter();
        Callback::from(move |event: PointerEvent| {
            pointer.set(Some(Spot { x: event.offset_x().into(), y: event.offset_y().into() }))
        })
    };
    let onclick = pick.clone().map(|pick| {
        let (plot, frame) = (plot.clone(), frame.clone());
        Callback::from(move |event: MouseEvent| {
            let (x, y) = frame.to_values(Spot { x: event.offset_x().into(), y: event.offset_y().into() });
            plot.nearest(x, y).into_iter().for_each(|(entry, _)| pick.emit(entry));
        })
    });
    let onpointerleave = {
        let pointer = pointer.setter();
        move |_| pointer.set(None)
    };
    let toggle = {
        let as_table = as_table.clone();
        Callback::from(move |_| as_table.set(!*as_table))
    };
    let (shape, action) = if *as_table { (Icon::Chart, "chart") } else { (Icon::Table, "table") };
    let (form, save) = {
        let (plot, label, as_table) = (plot.clone(), label.clone(), *as_table);
        let save = move |_| match as_table {
            true => download(&file_name(&label, ".csv"), &plot.to_sheet().to_csv_file()),
            false => picture::save(&file_name(&label, ".png"), &label, &plot).unwrap_or_default(),
        };
        (if as_table { "CSV" } else { "PNG" }, Callback::from(save))
    };
    let height = plot.row_count().map_or(*height, Frame::height_of_rows);
    html! {
        <figure class="chart">
            <figcaption>
                <span class="axis-title">{plot.top_title()}</span>
                {for plot.legend().map(|(name, ink, mark)| html! { <span class={classes!("key", mark)} style={ink.style()}>{name}</span> })}
                {icon_button(Icon::Save, &format!("Download as {form}: {label}"), Some(save))}
                {icon_button(shape, &format!("Show as a {action}: {label}"), Some(toggle))}
            </figcaption>
            <div ref={area} class="plot" style={format!("height:{height}px")} hidden={*as_table}>
                <canvas ref={canvas} role="img" aria-label={label} onpointermove={&point} onpointerdown={point} {onpointerleave} {onclick} />
                {for pointer.and_then(|at| read_out(plot, &frame, at))}
            </div>
            if *as_table { {table(label, plot)} } else { <p class="axis-title below">{plot.bottom_title()}</p> }
        </figure>
    }
}

fn read_out(plot: &Plot, frame: &Frame, pointer: Spot) -> Option<Html> {
    let (x, y) = frame.to_values(pointer);
    let (entry, at) = plot.nearest(x, y)?;
    let (headings, cells) = (plot.headings(), plot.entry(entry));
    let left = at.map_or(pointer.x, |x| frame.to_pixel(x, 0.0).x);
    let side = if left > frame.size.width / 2.0 {
        format!("right:{}px", frame.size.width - left + 10.0)
    } else {
        format!("left:{}px", left + 10.0)
    };
    let top = if at.is_some() { 4.0 } else { (pointer.y - 24.0).max(0.0) };
    let lines = headings.iter().zip(cells).filter(|(_, cell)| !cell.is_empty());
    Some(html! {
        <>
            if at.is_some() { <div class="crosshair" style={format!("left:{left}px")} /> }
            <dl class="read-out" style={format!("{side};top:{top}px")}>
                {for lines.map(|(heading, cell)| html! { <div><dt>{heading}</dt><dd>{cell}</dd></div> })}
            </dl>
        </>
    })
}

fn table(label: &str, plot: &Plot) -> Html {
    let headings = plot.headings();
    let rows = (0..plot.entries()).map(|entry| plot.entry(entry).into_iter().map(Html::from).collect());
    data_table(label, &headings.iter().map(String::as_str).collect::<Vec<_>>(), 1, rows)
}
