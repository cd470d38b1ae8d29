//! Random points, matrices and edge lists, written as R, pandas, NumPy, QGIS and OSMnx write them.
//! Each must be read back rightly or with a warning. The right answer comes from the solver alone.

use metric_matching::data::Notice;
use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::space::DistanceMatrix;
use metric_matching::{Euclidean, Haversine, Matcher, Space, io, solve};

use crate::harness::{Reading, plain};
use crate::support::{Random, seeds};

/// Cells with the names that a user gave them, if any.
struct Frame {
    columns: Option<Vec<String>>,
    index: Option<Vec<String>>,
    cells: Vec<Vec<String>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Writer {
    RCsv,
    RCsv2,
    RTable,
    RNoRowNames,
    Pandas,
    PandasNoIndex,
    PandasTwice,
    NumpyText,
    NumpyCsv,
    PythonList,
}

const WRITERS: [Writer; 10] = {
    use Writer::*;
    [
        RCsv,
        RCsv2,
        RTable,
        RNoRowNames,
        Pandas,
        PandasNoIndex,
        PandasTwice,
        NumpyText,
        NumpyCsv,
        PythonList,
    ]
};

impl Frame {
    fn write(&self, writer: Writer) -> String {
        use Writer::*;
        let is_r = matches!(writer, RCsv | RCsv2 | RTable | RNoRowNames);
        let quote = |text: &String| if is_r { format!("\"{text}\"") } else { text.clone() };
        let unnamed = |at: usize| if is_r { format!("V{}", at + 1) } else { at.to_string() };
        let columns =
            self.columns.clone().unwrap_or_else(|| (0..self.cells[0].len()).map(unnamed).collect());
        let cell = |text: &String| match (text.parse::<f64>(), writer) {
            (Ok(_), RCsv2) => text.replace('.', ","),
            (Ok(value), NumpyText) => format!("{value:.18e}"),
            (Ok(_), _) => text.clone(),
            (Err(_), PythonList) => format!("'{text}'"),
            (Err(_), _) => quote(text),
        };
        let (separator, corner): (_, &[&str]) = match writer {
            RCsv => (",", &["\"\""]),
            RCsv2 => (";", &["\"\""]),
            RTable | NumpyText => (" ", &[]),
            Pandas => (",", &[""]),
            PandasTwice => (",", &["", "Unnamed: 0"]),
            PythonList => (", ", &[]),
            RNoRowNames | PandasNoIndex | NumpyCsv => (",", &[]),
        };
        let row = |(at, cells): (usize, &Vec<String>)| {
            let name = self
                .index
                .as_ref()
                .map_or((at + usize::from(is_r)).to_string(), |it| it[at].clone());
            let names = match writer {
                RCsv | RCsv2 | RTable | Pandas => vec![quote(&name)],
                PandasTwice => vec![at.to_string(), name],
                _ => vec![],
            };
            names.into_iter().chain(cells.iter().map(cell)).collect::<Vec<_>>().join(separator)
        };
        let rows: Vec<String> = self.cells.iter().enumerate().map(row).collect();
        let header: Vec<String> =
            corner.iter().map(|&it| it.into()).chain(columns.iter().map(quote)).collect();
        match writer {
            PythonList => format!("[[{}]]", rows.join("],\n [")),
            NumpyText | NumpyCsv => rows.join("\n") + "\n",
            _ => format!("{}\n{}\n", header.join(separator), rows.join("\n")),
        }
    }
}

fn names(list: &str) -> Option<Vec<String>> {
    Some(list.split(',').map(Into::into).collect())
}

fn texts<T: ToString>(values: impl IntoIterator<Item = T>) -> Vec<String> {
    values.into_iter().map(|it| it.to_string()).collect()
}

/// A number below 100 with up to this many decimals.
fn rounded(random: &mut Random, decimals: usize) -> f64 {
    let scale = 10_usize.pow(decimals as u32);
    (1 + random.below(100 * scale - 1)) as f64 / scale as f64
}

/// Counts the inputs that were read rightly and with no warning, so that warning of all cannot pass.
#[derive(Default)]
struct Tally {
    clear: usize,
    all: usize,
    misread: Vec<(String, String)>,
}

impl Tally {
    fn check(&mut self, text: &str, rows: usize, weight: f64) {
        match io::read_bytes(text, &plain()).map(|it| Reading::of(&it)) {
            Ok(reading) if !reading.warnings.is_empty() => {}
            Ok(reading) if reading.is(rows, weight) => self.clear += 1,
            Err(error) if error.notices().iter().any(Notice::is_warning) => {}
            outcome => self.misread.push((text.into(), format!("{outcome:?}"))),
        }
        self.all += 1;
    }

    fn assert_clear(mut self, percent: usize) {
        self.misread.sort_by_key(|it| it.0.len());
        let shortest: Vec<_> = self.misread.iter().take(8).collect();
        assert!(
            shortest.is_empty(),
            "{} of {} are misread: {shortest:#?}",
            self.misread.len(),
            self.all
        );
        assert!(
            self.clear * 100 >= self.all * percent,
            "only {} of {} had no warning",
            self.clear,
            self.all
        );
    }
}

#[test]
fn points_are_read_back() {
    let mut tally = Tally::default();
    for seed in seeds(150) {
        let random = &mut Random::new(seed);
        let (len, width, decimals) =
            (4 + random.below(20), 1 + random.below(5), [0, 1, 2, 6][random.below(4)]);
        let points: Vec<Vec<f64>> =
            (0..len).map(|_| (0..width).map(|_| rounded(random, decimals)).collect()).collect();
        let weight = solve(&points, Euclidean).unwrap().weight();
        let known = [
            None,
            names("x,y,z,t,u"),
            names("age,bmi,dose,score,hb"),
            names("2018,2019,2020,2021,2022"),
        ];
        let columns = known[random.below(if width > 1 && decimals > 0 { 4 } else { 3 })]
            .clone()
            .map(|it| it[..width].to_vec());
        let index = (random.below(2) == 0).then(|| texts((0..len).map(|at| format!("s{at}"))));
        let mut frame = Frame { columns, index, cells: points.iter().map(texts).collect() };
        if let Some(columns) = frame.columns.as_mut().filter(|_| random.below(2) == 0) {
            let (at, kind) = (random.below(width + 1), random.below(3));
            columns.insert(at, ["id", "SUBJID", "name"][kind].into());
            for (row, cells) in frame.cells.iter_mut().enumerate() {
                cells.insert(
                    at,
                    [texts([row + 1]), texts([5000 - 37 * row]), texts([format!("P{row}")])][kind]
                        [0]
                    .clone(),
                );
            }
        }
        // Without its header, a column of numbered ids is beyond telling from a measurement.
        let keeps_meaning = |writer: &Writer| {
            frame.cells[0].len() == width
                || !matches!(writer, Writer::NumpyText | Writer::NumpyCsv | Writer::PythonList)
        };
        WRITERS
            .into_iter()
            .filter(keeps_meaning)
            .for_each(|writer| tally.check(&frame.write(writer), len, weight));
    }
    tally.assert_clear(85);
}

#[test]
fn places_are_read_back() {
    let mut tally = Tally::default();
    for seed in seeds(100) {
        let random = &mut Random::new(seed);
        let places: Vec<[f64; 2]> = (0..2 + random.below(12))
            .map(|_| [rounded(random, 4) - 50.0, rounded(random, 4)])
            .collect();
        let weight = solve(&places, Haversine).unwrap().weight();
        type Row = fn(usize, f64, f64) -> String;
        let layouts: [(&str, Row); 4] = [
            ("WKT,fid,name,pop", |at, lat, lon| {
                format!("\"POINT ({lon} {lat})\",{},n{at},{}", at + 1, 900 + at * at)
            }),
            ("fid,name,longitude,latitude,elev", |at, lat, lon| {
                format!("{},n{at},{lon},{lat},{at}", at + 1)
            }),
            ("osmid,y,x,street_count,geometry", |at, lat, lon| {
                format!("{},{lat},{lon},3,POINT ({lon} {lat})", 70_123 + 9 * at)
            }),
            (",name,location", |at, lat, lon| format!("{at},n{at},\"{lat}, {lon}\"")),
        ];
        for (header, row) in layouts {
            let rows = texts(places.iter().enumerate().map(|(at, it)| row(at, it[0], it[1])));
            tally.check(&format!("{header}\n{}\n", rows.join("\n")), places.len(), weight);
        }
    }
    tally.assert_clear(50);
}

#[test]
fn matrices_are_read_back() {
    let mut tally = Tally::default();
    for seed in seeds(150) {
        let random = &mut Random::new(seed);
        let (len, decimals) = (4 + random.below(12), [0, 1, 6][random.below(3)]);
        let matrix = DistanceMatrix::from_fn(len, |_, _| rounded(random, decimals)).unwrap();
        let space = Space::from_matrix(&matrix);
        let weight = Matcher::new().solve_space(&space).unwrap().weight();
        let diagonal = ["0", "0", "0.0000001", "9999", "Inf"][random.below(5)];
        let cell = |a: usize, b: usize| {
            if a == b { diagonal.into() } else { space.distance(a, b).to_string() }
        };
        let labels = [
            None,
            Some(texts((0..len).map(|at| format!("town{at}")))),
            Some(texts((0..len).map(|at| 101 + 7 * at))),
        ];
        let columns = labels[random.below(3)].clone();
        let index = columns.clone().filter(|_| random.below(2) == 0);
        let square = Frame {
            columns,
            index,
            cells: (0..len).map(|a| (0..len).map(|b| cell(a, b)).collect()).collect(),
        };
        let name =
            |at: usize| square.columns.as_ref().map_or((at + 1).to_string(), |it| it[at].clone());
        let long = Frame {
            columns: [names("Var1,Var2,value"), names("InputID,TargetID,Distance"), None]
                [random.below(3)]
            .clone(),
            index: None,
            cells: (0..len * len)
                .map(|at| vec![name(at / len), name(at % len), cell(at / len, at % len)])
                .collect(),
        };
        for writer in WRITERS {
            tally.check(&square.write(writer), len, weight);
            tally.check(&long.write(writer), len, weight);
        }
    }
    tally.assert_clear(85);
}

#[test]
fn edge_lists_are_read_back() {
    let mut tally = Tally::default();
    for seed in seeds(150) {
        let random = &mut Random::new(seed);
        let (len, decimals) = (4 + random.below(20), random.below(3));
        let mut ends: Vec<(usize, usize)> = (1..len).map(|at| (random.below(at), at)).collect();
        ends.extend(
            (0..random.below(2 * len))
                .map(|_| (random.below(len), random.below(len)))
                .filter(|it| it.0 < it.1),
        );
        ends.sort_unstable();
        ends.dedup();
        let edges: Vec<Edge> =
            ends.iter().map(|&(a, b)| Edge::new(a, b, rounded(random, decimals))).collect();
        let weight = Matcher::new()
            .solve_graph(&Graph::new_in(&Bump::new(), len, &edges).unwrap())
            .unwrap()
            .weight();
        let kind = random.below(4);
        let name = |at: usize| {
            [
                texts([at]),
                texts([at + 1]),
                texts([format!("n{at}")]),
                texts([4_210_000 + 1237 * at * at]),
            ][kind][0]
                .clone()
        };
        let row = |(a, b), edge: &Edge| vec![name(a), name(b), edge.length().to_string()];
        let headers = [
            None,
            names("source,target,weight"),
            names("InputID,TargetID,Distance"),
            names("i,j,d"),
        ];
        let frame = Frame {
            columns: headers[random.below(4)].clone(),
            index: None,
            cells: edges.iter().map(|it| row(it.ends(), it)).collect(),
        };
        WRITERS.into_iter().for_each(|writer| tally.check(&frame.write(writer), len, weight));

        let street = |(at, edge): (usize, &Edge)| {
            let (a, b) = edge.ends();
            [(a, b), (b, a)]
                .map(|(u, v)| {
                    format!("{},{},0,{},False,{}\n", name(u), name(v), 9000 + at, edge.length())
                })
                .concat()
        };
        tally.check(
            &format!(
                "u,v,key,osmid,oneway,length\n{}",
                edges.iter().enumerate().map(street).collect::<String>()
            ),
            len,
            weight,
        );
    }
    tally.assert_clear(60);
}
