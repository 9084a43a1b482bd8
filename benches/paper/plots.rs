//! The paper's Figures 7 to 11, with a panel for each data set.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

use crate::contestants::Contestant;
use crate::experiments::{Results, Score, Trial};

const PANEL: (u32, u32) = (460, 330);
const HEAD: u32 = 64;
const FONT: &str = "sans-serif";

pub struct Plot {
    pub file: &'static str,
    pub title: &'static str,
    logarithmic: bool,
    value: fn(&Score) -> Option<f64>,
}

pub const AGAINST_K: [Plot; 4] = [
    Plot {
        file: "paper-time.svg",
        title: "Run time, ms",
        logarithmic: true,
        value: |score| Some(score.milliseconds),
    },
    Plot {
        file: "paper-routes.svg",
        title: "Routes examined",
        logarithmic: true,
        value: |score| Some(score.routes_examined),
    },
    Plot {
        file: "paper-neighbours.svg",
        title: "Neighbour queries",
        logarithmic: true,
        value: |score| Some(score.neighbor_queries).filter(|&count| count > 0.0),
    },
    COST,
];

const COST: Plot = Plot {
    file: "paper-cost.svg",
    title: "Route cost",
    logarithmic: false,
    // Where PACER finishes, its routes are the optimal search's.
    value: |score| {
        score.quality.as_ref().filter(|_| score.contestant != Contestant::Pacer).map(|quality| quality.cost)
    },
};

pub const BETA_FILE: &str = "paper-beta.svg";

struct Axis {
    name: &'static str,
    trials: fn(&Results) -> &[Trial],
    position: fn(&Trial) -> f64,
}

struct Line {
    contestant: Contestant,
    /// With whether any query was capped there.
    points: Vec<((f64, f64), bool)>,
}

pub fn draw_all(results: &[Results], folder: &Path) -> Result<()> {
    let k = Axis { name: "k", trials: |results| &results.by_k, position: |trial| trial.k as f64 };
    let beta = Axis {
        name: "beta",
        trials: |results| &results.by_beta,
        position: |trial| trial.beta.unwrap_or(1.0),
    };
    AGAINST_K.iter().try_for_each(|plot| plot.draw(&k, results, folder))?;
    Plot { file: BETA_FILE, ..COST }.draw(&beta, results, folder)
}

impl Plot {
    fn draw(&self, axis: &Axis, results: &[Results], folder: &Path) -> Result<()> {
        let path = folder.join(self.file);
        let canvas = SVGBackend::new(&path, (PANEL.0 * results.len().max(2) as u32, HEAD + PANEL.1))
            .into_drawing_area();
        canvas.fill(&WHITE)?;
        let (head, body) = canvas.split_vertically(HEAD);
        let panels: Vec<_> = results.iter().map(|results| self.lines(axis, results)).collect();
        self.draw_head(&head, axis, &panels)?;
        for ((area, results), lines) in body.split_evenly((1, results.len())).iter().zip(results).zip(&panels)
        {
            let points = || lines.iter().flat_map(|line| &line.points).map(|&(point, _)| point);
            let (x, y) = (span(points().map(|(x, _)| x)), span(points().map(|(_, y)| y)));
            let margin = (x.end - x.start) * 0.03;
            let x = x.start - margin..x.end + margin;
            if self.logarithmic {
                let decades = 10f64.powf(y.start.log10().floor())..10f64.powf(y.end.log10().ceil());
                draw_panel(area, &results.city, axis, lines, x, decades.log_scale())?;
            } else {
                draw_panel(area, &results.city, axis, lines, x, y.start * 0.95..y.end * 1.03)?;
            }
        }
        Ok(canvas.present()?)
    }

    fn lines(&self, axis: &Axis, results: &Results) -> Vec<Line> {
        let line = |contestant| {
            let point = |trial: &Trial| {
                let score = trial.score(contestant)?;
                Some((((axis.position)(trial), (self.value)(score)?), score.capped > 0))
            };
            Line { contestant, points: (axis.trials)(results).iter().filter_map(point).collect() }
        };
        Contestant::ALL.into_iter().map(line).filter(|line| !line.points.is_empty()).collect()
    }

    fn draw_head(&self, area: &Area, axis: &Axis, panels: &[Vec<Line>]) -> Result<()> {
        let lines = || panels.iter().flatten();
        let is_capped = lines().flat_map(|line| &line.points).any(|&(_, capped)| capped);
        let note =
            if is_capped { " (hollow: some queries were capped, so the true mean is higher)" } else { "" };
        area.draw(&Text::new(format!("{} against {}{note}", self.title, axis.name), (16, 12), (FONT, 20)))?;
        let shown = Contestant::ALL.into_iter().filter(|&one| lines().any(|line| line.contestant == one));
        for (contestant, x) in shown.zip((16..).step_by(128)) {
            area.draw(&PathElement::new([(x, 48), (x + 20, 48)], colour(contestant).stroke_width(3)))?;
            area.draw(&Text::new(contestant.name(), (x + 26, 42), (FONT, 16)))?;
        }
        Ok(())
    }
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

fn draw_panel<Y>(area: &Area, city: &str, axis: &Axis, lines: &[Line], x: Range<f64>, y: Y) -> Result<()>
where
    Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
{
    let mut layout = ChartBuilder::on(area);
    layout.caption(city, (FONT, 18)).margin(10).x_label_area_size(42).y_label_area_size(56);
    let mut chart = layout.build_cartesian_2d(x, y)?;
    let plain = |value: &f64| format!("{}", (value * 1e4).round() / 1e4);
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.1)).label_style((FONT, 15)).x_labels(8).y_labels(8);
    mesh.x_desc(axis.name).x_label_formatter(&plain).y_label_formatter(&plain).draw()?;
    // In reverse, so that KOR-SP lies on top of the variants that hardly differ from it.
    for Line { contestant, points } in lines.iter().rev() {
        let style = colour(*contestant).stroke_width(2);
        chart.draw_series(LineSeries::new(points.iter().map(|&(point, _)| point), style))?;
        chart.draw_series(points.iter().map(|&(point, _)| Circle::new(point, 4, style.filled())))?;
        let capped = points.iter().filter(|&&(_, capped)| capped);
        chart.draw_series(capped.map(|&(point, _)| Circle::new(point, 3, WHITE.filled())))?;
    }
    Ok(())
}

fn span(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    values.clone().reduce(f64::min).unwrap_or(1.0)..values.reduce(f64::max).unwrap_or(2.0)
}

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
fn colour(contestant: Contestant) -> RGBColor {
    match contestant {
        Contestant::Optimal => BLACK,
        Contestant::KorSp => RGBColor(0, 114, 178),
        Contestant::OkorSp => RGBColor(86, 180, 233),
        Contestant::PkorSp => RGBColor(0, 158, 115),
        Contestant::RkorSp => RGBColor(204, 121, 167),
        Contestant::PruningKosr => RGBColor(230, 159, 0),
        Contestant::Pacer => RGBColor(213, 94, 0),
    }
}
