//! How the time of a query grows with its needs.

use std::path::Path;

use anyhow::Result;
use korsp::Engine;
use korsp::internals::import::{Tables, read_tables};
use plotters::prelude::*;

use crate::data::Built;
use crate::errands::{errands, summary_of};
use crate::timing::{each, percentile};

pub fn draw(city: &Built, tables: &Tables, file: &Path) -> Result<()> {
    let (engine, network) = (Engine::open(&city.index.path)?, read_tables(tables)?.0);
    let area = SVGBackend::new(file, (640, 380)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut layout = ChartBuilder::on(&area);
    layout.caption("Time to prove the ten best routes", ("sans-serif", 20)).margin(12);
    let layout = layout.x_label_area_size(40).y_label_area_size(56);
    let mut chart = layout.build_cartesian_2d(2..16usize, (0.02..50.0).log_scale())?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc("Needs")
        .y_desc("Milliseconds")
        .label_style(("sans-serif", 15))
        .light_line_style(TRANSPARENT)
        .draw()?;

    let kinds =
        [("any order", 0..=0, RGBColor(0, 114, 178)), ("1 to 3 precedences", 1..=3, RGBColor(213, 94, 0))];
    for (kind, precedences, color) in kinds {
        let measure = |needs| {
            let queries = errands(&network, 100, needs..=needs, precedences.clone());
            (needs, each(&queries, |query| drop(summary_of(&engine, query))))
        };
        let times: Vec<_> = (2..=16).step_by(2).map(measure).collect();
        for (measure, percent, width) in [("median", 50, 3), ("p95", 95, 1)] {
            let points = times.iter().map(|(needs, seconds)| (*needs, percentile(seconds, percent) * 1e3));
            let style = color.stroke_width(width);
            let series =
                chart.draw_series(LineSeries::new(points, style))?.label(format!("{kind}, {measure}"));
            series.legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::LowerRight)
        .label_font(("sans-serif", 15))
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}
