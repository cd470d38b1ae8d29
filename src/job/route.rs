//! Finding the shortest walk over every street.

use super::answer::{Answer, Fields, Picture, Value, present, written};
use super::failure::{Failure, Result};
use super::front_end::{FrontEnd, Work};
use super::outputs::{Outputs, fill};
use super::request::{Request, Wanted};
use crate::data::options::{Command, Format};
use crate::data::read::Task;
use crate::data::solve::Tour;
use crate::io::read::guess;
use crate::io::report::svg;

/// Finds the postman's route. The extra output is its GPX track.
pub(super) fn route(request: Request, outputs: &Outputs, user: &dyn FrontEnd) -> Result<Answer> {
    let ends =
        request.run.from.as_deref().map(|from| [from, request.run.to.as_deref().unwrap_or(from)]);
    let dataset = user.announce(
        Command::Route,
        guess(Task::Streets, vec![(request.input.open()?, request.reading)])?,
    );
    let is_on_earth =
        dataset.streets().and_then(|it| it.geometry.as_ref()).is_some_and(|it| it.is_on_earth);
    if !is_on_earth && (outputs.extra.is_some() || outputs.format == Format::GeoJson) {
        let format = if outputs.extra.is_some() { "`gpx`" } else { "GeoJSON" };
        return Err(Failure::usage(format!(
            "{format} needs places, but the streets have no latitudes and longitudes"
        )));
    }
    let (tour, seconds) = user.timed(Work::plain("solving"), || dataset.route(ends));
    let tour = tour?;
    fill(&outputs.result, |mut out| {
        tour.write_spelled(outputs.format, &user.spelling(), &mut out)
    })?;
    fill(&outputs.svg, |out| tour.write_svg(out))?;
    fill(&outputs.extra, |out| tour.write_gpx(out))?;
    fill(&outputs.certificate, |out| tour.write_certificate(out))?;
    user.say(&format!("route: {tour} ({seconds:.2} s)"));
    user.tell_all(tour.notices());
    let fields = if request.wanted.result { fields(&tour, request.wanted) } else { Vec::new() };
    let (title, route) = (tour.to_string(), tour.route);
    let picture = Picture::new(move |mut out| {
        let streets = dataset.streets().expect("the route was found on them");
        svg::streets::draw_route(streets, &route, &title, &mut out)
    });
    Ok(Answer::new(fields, picture))
}

fn fields(tour: &Tour<'_>, wanted: Wanted) -> Fields {
    use Value::{Flag, Indexes, Number, Numbers, Rows, Text};
    let report = tour.report(&|_, _| String::new());
    let lengths = tour.route.steps().iter().map(|it| tour.streets.streets[it.edge].length);
    let certificate = || Text(written(|out| tour.write_certificate(out)));
    present([
        ("headline", Some(Text(tour.to_string()))),
        ("length", Some(Number(report.length))),
        ("repeated", Some(Number(report.repeated))),
        ("optimal", Some(Flag(report.optimal))),
        ("lower_bound", Some(Number(report.lower_bound))),
        ("steps", Some(Rows(report.steps.into_flattened(), 3))),
        ("lengths", Some(Numbers(lengths.collect()))),
        ("repeats", Some(Indexes(report.repeats))),
        ("walks", Some(Indexes(report.walks))),
        ("ids", report.ids.as_ref().map(Value::ids)),
        ("certificate", wanted.certificate.then(certificate)),
    ])
}
