//! Draws a plot with plotters. It knows nothing of screen density, so every length here is scaled to it.

use super::frame::{BOTTOM, Frame, TOP};
use super::{Axis, Heat, Ink, Layer, Mark, Plot, Row, Span};
use crate::ui::{css_colour, fit_canvas, text_width};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_canvas::CanvasBackend;
use web_sys::HtmlCanvasElement;

type Area = DrawingArea<CanvasBackend, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn = Result<(), DrawingAreaErrorKind<<CanvasBackend as DrawingBackend>::ErrorType>>;

struct Pen<'a> {
    frame: &'a Frame,
    density: f64,
    /// In the chart's own units.
    area: Area,
    /// In device pixels, for labels in the margins.
    whole: DrawingArea<CanvasBackend, plotters::coord::Shift>,
    colours: [RGBColor; 7],
}

pub fn draw(canvas: HtmlCanvasElement, plot: &Plot, frame: &Frame, density: f64) {
    let Some(context) = fit_canvas(&canvas, frame.size, density) else { return };
    context.set_line_join("round");
    let Some(whole) = CanvasBackend::with_canvas_object(canvas).map(IntoDrawingArea::into_drawing_area) else { return };
    let device = |length: f64| (length * density).round() as i32;
    let pixels =
        (device(frame.left)..device(frame.size.width - frame.right), device(frame.size.height - BOTTOM)..device(TOP));
    let area = whole.apply_coord_spec(Cartesian2d::new(frame.x.range.clone(), frame.y.range.clone(), pixels));
    let colours = [Ink::Accent, Ink::Good, Ink::Caution, Ink::Bad, Ink::Muted, Ink::Text, Ink::Grid].map(|ink| {
        let [_, red, green, blue] = u32::from_str_radix(css_colour(ink.token()).trim_start_matches('#'), 16)
            .unwrap_or(0x80_80_80)
            .to_be_bytes();
        RGBColor(red, green, blue)
    });
    let pen = Pen { frame, density, area, whole, colours };
    // A canvas fails only when the browser has discarded it, and the table still has the data.
    let _ = pen.axes(plot.row_count().is_some(), !matches!(plot, Plot::Heat(_))).and_then(|()| match plot {
        Plot::Xy { xs, layers, .. } => layers.iter().try_for_each(|layer| pen.layer(xs, layer)),
        Plot::Spans(spans) => {
            spans.rows.iter().enumerate().try_for_each(|(index, row)| pen.span(-0.5 - index as f64, row))
        }
        Plot::Heat(heat) => pen.heat(heat),
        Plot::Rows { axis, rows, .. } => {
            rows.iter().enumerate().try_for_each(|(index, row)| pen.row(axis, -0.5 - index as f64, row))
        }
    });
}

impl Pen<'_> {
    fn colour(&self, ink: Ink) -> RGBColor {
        self.colours[ink as usize]
    }

    fn line(&self, points: Vec<(f64, f64)>, ink: Ink, width: f64) -> Drawn {
        self.area.draw(&PathElement::new(
            points,
            self.colour(ink).stroke_width((width * self.density).round().max(1.0) as u32),
        ))
    }

    fn dot(&self, at: (f64, f64), ink: Ink, radius: f64) -> Drawn {
        self.area.draw(&Circle::new(at, (radius * self.density).round() as i32, self.colour(ink).filled()))
    }

    fn text(&self, text: &str, (x, y): (f64, f64), side: HPos, ink: Ink) -> Drawn {
        let style = ("Inter, sans-serif", 12.0 * self.density)
            .into_font()
            .color(&self.colour(ink))
            .pos(Pos::new(side, VPos::Center));
        self.whole.draw_text(text, &style, ((x * self.density).round() as i32, (y * self.density).round() as i32))
    }

    fn axes(&self, upright_grid: bool, level_grid: bool) -> Drawn {
        let Frame { x, y, left, size, .. } = self.frame;
        for (value, label) in &y.ticks {
            if level_grid {
                self.line(
                    vec![(x.range.start, *value), (x.range.end, *value)],
                    if *value == 0.0 { Ink::Muted } else { Ink::Grid },
                    0.6,
                )?;
            }
            self.text(label, (left - 8.0, self.frame.to_pixel(0.0, *value).y), HPos::Right, Ink::Muted)?;
        }
        let mut free_from = 0.0;
        for (value, label) in &x.ticks {
            if upright_grid {
                self.line(vec![(*value, y.range.start), (*value, y.range.end)], Ink::Grid, 0.6)?;
            }
            let (middle, half) = (self.frame.to_pixel(*value, 0.0).x, text_width(label) / 2.0);
            if middle - half >= free_from {
                self.text(label, (middle, size.height - BOTTOM / 2.0 + 2.0), HPos::Center, Ink::Muted)?;
                free_from = middle + half + 8.0;
            }
        }
        Ok(())
    }

    fn layer(&self, xs: &[f64], Layer { ink, mark, .. }: &Layer) -> Drawn {
        let known = |values: &[Option<f64>]| -> Vec<(f64, f64)> {
            xs.iter().zip(values).filter_map(|(&x, y)| Some((x, (*y)?))).collect()
        };
        match mark {
            Mark::Line(values) => self.line(known(values), *ink, if *ink == Ink::Muted { 0.8 } else { 1.5 }),
            Mark::Dots(values) => known(values).into_iter().try_for_each(|at| self.dot(at, *ink, 2.6)),
            Mark::Rings(values, radius) => known(values).into_iter().try_for_each(|at| {
                let pen = self.colour(*ink).stroke_width((2.0 * self.density).round() as u32);
                self.area.draw(&Circle::new(at, (radius * self.density).round() as i32, pen))
            }),
            Mark::Band(values) => {
                let edges = xs.iter().zip(values).filter(|(_, edge)| !edge.0.is_nan());
                let outline: Vec<_> = edges
                    .clone()
                    .map(|(&x, edge)| (x, edge.0))
                    .chain(edges.rev().map(|(&x, edge)| (x, edge.1)))
                    .collect();
                self.area.draw(&Polygon::new(outline, self.colour(*ink).mix(0.17)))
            }
            Mark::Columns(values, width) => xs.iter().zip(values).try_for_each(|(x, &y)| {
                self.area.draw(&Rectangle::new(
                    [(x - width * 0.44, 0.0), (x + width * 0.44, y)],
                    self.colour(*ink).mix(0.85).filled(),
                ))
            }),
            Mark::Stack(values) => xs.iter().zip(values).try_for_each(|(x, &(from, to))| {
                self.area.draw(&Rectangle::new([(x - 0.36, from), (x + 0.36, to)], self.colour(*ink).filled()))
            }),
            Mark::Rule(y) => {
                let (range, dashes) = (&self.frame.x.range, (self.frame.size.width / 11.0).ceil());
                let at = |dash: f64| (range.start + (range.end - range.start) * dash / dashes, *y);
                (0..dashes as u32)
                    .map(f64::from)
                    .try_for_each(|dash| self.line(vec![at(dash), at(dash + 0.6)], *ink, 1.3))
            }
        }
    }

    fn span(&self, y: f64, Span { label, bars, whisker, tick, note, .. }: &Span) -> Drawn {
        let height = self.frame.to_pixel(0.0, y).y;
        self.text(&shortened(label, self.frame.left - 12.0), (0.0, height), HPos::Left, Ink::Text)?;
        self.text(note, (self.frame.size.width - 2.0, height), HPos::Right, Ink::Text)?;
        whisker.iter().try_for_each(|&(from, to)| self.line(vec![(from, y), (to, y)], Ink::Muted, 1.4))?;
        for &(from, to, ink) in bars {
            self.area.draw(&Rectangle::new([(from, y - 0.27), (to, y + 0.27)], self.colour(ink).filled()))?;
        }
        tick.iter().try_for_each(|&x| self.line(vec![(x, y - 0.36), (x, y + 0.36)], Ink::Text, 2.0))
    }

    /// The higher a value, the stronger its colour, which stays pale enough to write on.
    fn heat(&self, heat: &Heat) -> Drawn {
        let (low, high) = heat
            .values
            .iter()
            .flatten()
            .fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        let (origin, corner) = (self.frame.to_pixel(0.0, 0.0), self.frame.to_pixel(1.0, 1.0));
        for (index, value) in heat.values.iter().enumerate().filter_map(|(index, value)| Some((index, (*value)?))) {
            let ((x, y), text) =
                ((heat.place(index).0 as f64, heat.place(index).1 as f64), heat.value.format.brief(value));
            let colour = self.colour(Ink::Accent).mix(0.05 + 0.55 * (value - low) / (high - low).max(1e-300));
            self.area.draw(&Rectangle::new([(x + 0.01, y + 0.02), (x + 0.99, y + 0.98)], colour.filled()))?;
            if text_width(&text) + 6.0 < corner.x - origin.x && origin.y - corner.y > 15.0 {
                let middle = self.frame.to_pixel(x + 0.5, y + 0.5);
                self.text(&text, (middle.x, middle.y), HPos::Center, Ink::Text)?;
            }
            if heat.flagged[index] {
                self.dot((x + 0.92, y + 0.8), Ink::Bad, 3.0)?;
            }
        }
        Ok(())
    }

    fn row(&self, axis: &Axis, y: f64, Row { label, value, target, ink }: &Row) -> Drawn {
        let height = self.frame.to_pixel(0.0, y).y;
        self.text(&shortened(label, self.frame.left - 12.0), (0.0, height), HPos::Left, Ink::Text)?;
        self.text(&axis.format.brief(value.mean), (self.frame.size.width - 2.0, height), HPos::Right, Ink::Text)?;
        let interval = vec![(value.low(), y), (value.high(), y)];
        let Some(target) = *target else {
            self.area.draw(&Rectangle::new(
                [(0.0, y - 0.27), (value.mean, y + 0.27)],
                self.colour(*ink).mix(0.85).filled(),
            ))?;
            return self.line(interval, Ink::Text, 1.4);
        };
        self.line(vec![(target, y), (value.mean, y)], Ink::Grid, 3.0)?;
        self.line(interval, *ink, 3.0)?;
        self.dot((value.mean, y), *ink, 4.5)?;
        self.line(vec![(target, y - 0.33), (target, y + 0.33)], Ink::Text, 1.6)
    }
}

/// Cuts from the middle, since names often differ only at their ends.
fn shortened(label: &str, room: f64) -> String {
    let letters: Vec<char> = label.chars().collect();
    let keep = (letters.len() as f64 * room / text_width(label)) as usize;
    if keep >= letters.len() {
        return label.into();
    }
    let half = keep.saturating_sub(2) / 2;
    letters[..half].iter().chain(&['…']).chain(&letters[letters.len() - half..]).collect()
}
