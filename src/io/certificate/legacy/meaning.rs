//! What the columns of a table could have meant.

use crate::data::dataset::Dataset;
use crate::data::options::{InputKind, MetricName, ShapeKind};
use crate::data::plan::{ColumnType, Content, Part, Plan, StreetColumns, Syntax};
use crate::data::table::{Angle, Column, Numbering, Table, comparable, geometry, is_number, words};
use crate::io::formats::Reading;

/// Tries a reading, and gives the dataset if it is the certificate's.
pub(super) type Trial<'a> = &'a dyn Fn(&Reading) -> Option<Dataset>;

/// What one file was read as.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    /// With so many rows.
    OneSet(usize),
    BothSets,
    HalfOfTwo,
    Streets,
    Stops,
}

const FIRST_SET: [&str; 9] =
    ["1", "true", "yes", "treated", "treatment", "t", "y", "case", "exposed"];
const ENDS: [[&str; 2]; 8] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["node1", "node2"],
    ["id1", "id2"],
    ["u", "v"],
    ["i", "j"],
    ["a", "b"],
];
const WEIGHTS: [&str; 6] = ["weight", "cost", "distance", "dist", "length", "w"];

pub(super) fn each(loaded: &Reading, subject: Subject, trial: Trial<'_>) -> Option<Dataset> {
    let Part { table, plan, .. } = &loaded.part;
    if !loaded.is_table() {
        return trial(loaded);
    }
    let (options, named) = (&plan.options, |name: &str| {
        table.heading.names.iter().position(|it| words(it).concat() == name)
    });
    let with = |content| Plan { content, ..plan.clone() };
    let taking = |content, columns: &[usize], id| {
        let mut plan = plan.clone();
        plan.take(content, table, columns, id);
        plan
    };
    let mut plans = match (subject, options.input) {
        (Subject::OneSet(_), _) if plan.syntax == Syntax::Lines => vec![plan.clone()],
        (Subject::Streets, _) => {
            let holds_lines = |&it: &usize| {
                table.columns[it]
                    .sample()
                    .next()
                    .and_then(|it| geometry::keyword(&it))
                    .is_some_and(|it| it.ends_with("LINESTRING"))
            };
            let lines = if let [only] = &options.columns[..] {
                Some(only.clone())
            } else {
                (0..table.width()).find(holds_lines).map(|it| table.heading.reference(it))
            };
            let one_way = named("oneway").map(|it| table.heading.reference(it));
            vec![with(Content::Streets(StreetColumns {
                lines,
                one_way,
                ..StreetColumns::default()
            }))]
        }
        (Subject::Stops, _) => vec![with(Content::Vertices), with(Content::Items)],
        (Subject::BothSets, Some(InputKind::Matrix)) => vec![with(Content::Costs)],
        (Subject::BothSets, Some(InputKind::Edges)) => vec![with(Content::CostList)],
        (Subject::OneSet(_), Some(InputKind::Matrix | InputKind::Edges)) => {
            let (mut plans, all) =
                (vec![with(Content::Square), with(Content::Edges)], table.heading.all());
            let weight = WEIGHTS.into_iter().find_map(named);
            let edges = ENDS
                .into_iter()
                .filter_map(|[a, b]| Some(vec![named(a)?, named(b)?, weight?]))
                .chain([all.clone()]);
            plans.extend(
                edges.filter(|it| it.len() == 3).map(|it| taking(Content::Edges, &it, None)),
            );
            plans.extend([Content::Square, Content::Condensed].map(|it| taking(it, &all, None)));
            for labels in [all.first(), all.last()].into_iter().flatten().copied() {
                let column = |row| {
                    table.heading.names.iter().position(|it| {
                        comparable(it) == comparable(&table.columns[labels].label(row))
                    })
                };
                let columns: Option<Vec<usize>> = (0..table.len()).map(column).collect();
                plans.extend(columns.map(|it| taking(Content::Square, &it, Some(labels))));
            }
            plans
        }
        _ => vec![with(Content::Items)],
    };
    if matches!(subject, Subject::OneSet(_)) && plans[0].content == Content::Items {
        plans.extend(first_choices(table, &plans[0]).into_iter().flatten());
    }
    let mut reading = loaded.clone();
    plans.into_iter().flat_map(|it| completions(table, it)).find_map(|plan| {
        reading.part.plan = plan;
        trial(&reading)
    })
}

/// The columns, ids and metrics that version 1 could have chosen.
fn first_choices(table: &Table, plan: &Plan) -> Option<Vec<Plan>> {
    let (heading, options, is_text) = (&table.heading, &plan.options, plan.options.compares_text());
    let ((stated, id), group) =
        (plan.columns(heading).ok()?, heading.find(options.group.as_ref()).ok()?);
    let free = (0..table.width()).filter(|&it| ![id, group].contains(&Some(it)));
    let has = |column: usize, list: &[&str]| {
        words(heading.name(column)).iter().any(|it| list.contains(&&**it))
    };
    let is_measured = |&it: &usize| {
        !names_rows(heading.name(it), is_text)
            && !table.columns[it].is_blank()
            && (is_text || table.columns[it].as_numbers().is_some())
    };
    let mut all: Vec<usize> = free.clone().filter(is_measured).collect();
    all.sort_by_key(|&it| {
        let name = words(heading.name(it)).concat();
        match options.shape {
            Some(ShapeKind::Ball) => name == "r" || name.starts_with("radius"),
            Some(_) => {
                ["max", "high", "hi"].iter().any(|it| name.starts_with(it) || name.ends_with(it))
            }
            None => options.metric == Some(MetricName::Haversine) && name != "y",
        }
    });
    let places = |among: &[usize]| {
        [&["lat", "latitude"][..], &["lon", "lng", "long", "longitude"]]
            .iter()
            .filter_map(|list| among.iter().copied().find(|&it| has(it, list)))
            .collect()
    };
    let mut choices = vec![places(&stated), stated.clone()];
    if stated.is_empty() {
        choices =
            vec![all.clone(), all.iter().copied().filter(|&it| it > 0).collect(), places(&all)];
        choices.extend(all.iter().filter(|_| is_text).map(|&it| vec![it]));
    }
    choices.dedup();
    let metrics = if options.metric.is_some() || options.shape.is_some() {
        vec![options.metric]
    } else {
        vec![Some(MetricName::L2), Some(MetricName::Haversine)]
    };
    let mut plans = Vec::new();
    for (columns, metric) in
        choices.iter().flat_map(|it| metrics.iter().map(move |&metric| (it, metric)))
    {
        for id in [id]
            .into_iter()
            .chain(free.clone().filter(|it| id.is_none() && !columns.contains(it)).map(Some))
        {
            let mut plan = plan.clone();
            plan.take(Content::Items, table, columns, id);
            plan.options.metric = metric;
            plans.push(plan);
        }
    }
    Some(plans)
}

pub(super) fn names_rows(name: &str, is_text: bool) -> bool {
    let words = words(name);
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => name == "#",
        ["name" | "label"] => !is_text,
        [.., "id"] | ["id", ..] | ["unnamed", _] | ["row", "names" | "number" | "num" | "no"] => true,
        [word] => "identifier uuid uid index idx row rowid rownames no nr key subject patient participant node vertex userid geonameid objectid fid pid".split(' ').any(|it| it == word),
        _ => false,
    }
}

/// A plan for items with each choice of types, and of the values that mark a first set. There were no dates.
fn completions(table: &Table, plan: Plan) -> Vec<Plan> {
    let (heading, options) = (&table.heading, &plan.options);
    let measured = heading
        .find_all(&options.columns)
        .ok()
        .filter(|_| plan.content == Content::Items && !options.compares_text());
    let mut worded = measured.unwrap_or_default();
    worded.retain(|&it| table.columns[it].tally().texts > 0);
    let typed = |kind: &dyn Fn(&Column) -> Option<ColumnType>| -> Vec<_> {
        worded
            .iter()
            .filter_map(|&it| Some((heading.reference(it), kind(&table.columns[it])?)))
            .collect()
    };
    let category = |cells: &Column| {
        (cells.is_categorical() || !cells.sample().all(|it| is_number(&it)))
            .then_some(ColumnType::Category)
    };
    let angles = |cells: &Column| {
        let all: Option<Vec<Angle>> = cells.sample().map(|it| Angle::parse(&it)).collect();
        all.filter(|_| !cells.is_categorical())
            .map(|all| ColumnType::Angles(all.iter().find_map(|it| it.axis)))
            .or(category(cells))
    };
    let mut types = vec![typed(&angles), typed(&category)];
    let wholes = [
        ColumnType::Geometry,
        ColumnType::Pairs { is_east_first: false },
        ColumnType::Pairs { is_east_first: true },
    ];
    types.extend(
        wholes
            .into_iter()
            .filter(|_| options.columns.len() == 1)
            .map(|kind| typed(&|_| Some(kind))),
    );
    types.dedup();
    let mut levels = Numbering::default();
    if let Ok(Some(column)) = heading.find(options.sides.as_ref()) {
        table.columns[column].labels().iter().for_each(|it| _ = levels.number(it));
    }
    let (plain, wanted) =
        (|level: &str| comparable(level).to_lowercase(), options.first_side.as_deref());
    let is_first = |level: &&str| {
        wanted.map_or(FIRST_SET.contains(&&*plain(level)), |it| plain(it) == plain(level))
    };
    let firsts = [levels.labels.iter().filter(is_first).map(String::from).collect()]
        .into_iter()
        .chain(wanted.map(|it| vec![it.into()]));
    firsts
        .flat_map(|first_set: Vec<String>| {
            types.iter().map(move |it| (first_set.clone(), it.clone()))
        })
        .map(|(first_set, types)| Plan { first_set, types, ..plan.clone() })
        .collect()
}
