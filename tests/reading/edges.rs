//! Edge lists. Each is a square whose lightest perfect matching weighs 8.

use metric_matching::data::{InputKind, Symmetrize};

use crate::harness::{assert_refused, plain, read, read_with};

fn square(
    header: &str,
    [a, b, c, d]: [&str; 4],
    row: impl Fn(usize, &str, &str, u32) -> String,
) -> String {
    let edges = [(a, b, 4), (b, c, 5), (c, d, 4), (a, d, 7), (a, c, 1)].into_iter().enumerate();
    edges.fold(format!("{header}\n"), |text, (at, (a, b, weight))| {
        text + &row(at, a, b, weight) + "\n"
    })
}

const NUMBERS: [&str; 4] = ["1", "2", "3", "4"];
const WORDS: [&str; 4] = ["ann", "bo", "cy", "di"];

#[test]
fn any_plausible_header_shows_an_edge_list() {
    let headers = "start_node,end_node,length InputID,TargetID,Distance source,target,value \
                   origin,destination,minutes fromNode,toNode,km node_a,node_b,weight city1,city2,d \
                   IN_FID,NEAR_FID,NEAR_DIST start,end,cost ego,alter,weight node,neighbor,distance id_x,id_y,score player1,player2,gap";
    for header in headers.split(' ') {
        for labels in [NUMBERS, WORDS] {
            let text = square(header, labels, |_, a, b, weight| format!("{a},{b},{weight}"));
            read(text).clearly_has(4, 8.0).names(&labels.join(","));
        }
    }
}

#[test]
fn other_columns_are_passed_over() {
    let osmnx = |at, a: &str, b: &str, weight| format!("{a},{b},0,{},False,{weight}", 9001 + at);
    read(square("u,v,key,osmid,oneway,length", ["101", "102", "103", "104"], osmnx))
        .clearly_has(4, 8.0);
    let gephi = |at, a: &str, b: &str, weight| format!("{a},{b},Undirected,{at},{weight}");
    read(square("Source,Target,Type,Id,Weight", NUMBERS, gephi)).clearly_has(4, 8.0);
    let indexed = |at, a: &str, b: &str, weight| format!("{at},{a},{b},{weight}");
    read(square(",person,friend,score", WORDS, indexed)).clearly_has(4, 8.0);
    let two = square("from,to,fare,toll", WORDS, |_, a, b, weight| format!("{a},{b},2,{weight}"));
    assert_refused(&two, &plain(), "name them with `columns`");
    read_with(two, &plain().input(InputKind::Edges).columns(["from", "to", "toll"]))
        .clearly_has(4, 8.0);
    read("from,to,weight,distance\na,b,1,4\n").warns("and not distance");
    read("pair,distance\nA-B,4\nA-C,1\n").warns("both ends");
    read("source,target\n1,2\n3,4\n").clearly_has(4, 2.0);
}

#[test]
fn without_a_header_the_cells_decide() {
    let spaced = |_, a: &str, b: &str, weight| format!("{a} {b} {weight}");
    read(square("", WORDS, spaced)).clearly_has(4, 8.0);
    read(square("", ["70123", "912345", "5001", "333444"], spaced))
        .has(4, 8.0)
        .warns("`input` = table");
    read(square("", NUMBERS, spaced)).warns("`input` = edges");
    read_with(square("", NUMBERS, spaced), &plain().input(InputKind::Edges)).clearly_has(4, 8.0);
    read(square("", NUMBERS, spaced) + "2 4 9\n").clearly_has(4, 8.0);
    let networkx = |_, a: &str, b: &str, weight| format!("{a} {b} {{'weight': {weight}, 'k': 1}}");
    read(square("", NUMBERS, networkx)).clearly_has(4, 8.0);
}

#[test]
fn rows_of_items_are_not_taken_for_edges() {
    read("0,0,0\n1,0,0\n0,1,0\n0,1,1\n").clearly_has(4, 2.0);
    read("x,y,z\n1,2,0\n2,3,0\n3,4,0\n1,4,0\n").clearly_has(4, 2.0 + 2f64.sqrt());
    read("site,sex,age\nn,f,20\nn,m,21\ns,f,40\ns,m,42\n").clearly_has(4, 3.0);
    read("name,manager,age\nann,bo,30\nbo,cy,40\ncy,cy,50\ndi,bo,20\n")
        .has(4, 20.0)
        .warns("`input` = edges");
}

#[test]
fn counted_lists_come_in_several_dialects() {
    let lists = [
        "4\n3\n0 1 4\n1 2 5\n2 3 4\n",
        "c-------\ncFILE\np edge 4 3\nn 1 5\ne 1 2 4\nc\ne 2 3 5\ne 3 4 4\n",
        "p sp 4 4\na 1 2 4\na 2 1 4\na 3 4 4\na 4 3 4\n",
        "%%MatrixMarket matrix coordinate real symmetric\n% x\n4 4 3\n2 1 4\n4 3 4\n1 1 0\n",
    ];
    lists.into_iter().for_each(|text| _ = read(text).clearly_has(4, 8.0));
}

#[test]
fn loops_gaps_and_two_directions_are_reported() {
    let text = |extra| format!("from,to,cost\na,b,4\nc,d,4\n{extra}\n");
    read(text("a,a,3")).clearly_has(4, 8.0).notes("to itself, first at line 4");
    read(text("a,c,Inf")).clearly_has(4, 8.0).notes("no finite weight");
    read(text("a,c,")).has(4, 8.0).warns("no finite weight, first at line 4");
    read(text("b,a,4")).clearly_has(4, 8.0);
    read(text("b,a,6")).has(4, 8.0).warns("the way back is 6");
    read_with(text("b,a,6"), &plain().symmetrize(Symmetrize::Mean)).clearly_has(4, 9.0);
    read(text("Total,,8")).clearly_has(4, 8.0).notes("line 4 is skipped");
    read(text("NA,d,1")).warns("line 4, column from: \"NA\" is taken for the name of a vertex");
    read(text("A,d,1")).warns("are different vertices");
    assert_refused(text("a,c,x"), &plain(), "line 4, column cost");
}

#[test]
fn vertices_that_differ_only_as_written_stay_apart() {
    let sections = ["1.1", "1.10", "1.2", "1.20"];
    let text = square("this,that,w", sections, |_, a, b, weight| format!("{a},{b},{weight}"));
    read_with(text, &plain().symmetrize(Symmetrize::Min)).has(4, 8.0).names("1.1,1.10,1.2,1.20");
}

#[test]
fn a_counted_list_is_the_same_however_it_is_spaced() {
    for (header, mark, labels) in
        [("4 5", "", ["0", "1", "2", "3"]), ("p edge 4 5", "e ", ["1", "02", "0000000003", "4"])]
    {
        for (gap, end) in [(" ", ""), ("\t", "\r"), ("  ", ".0 "), (" ", "0e-1")] {
            let row = |_, a: &str, b: &str, weight| format!("{mark}{a}{gap}{b}{gap}{weight}{end}");
            read(square(header, labels, row)).clearly_has(4, 8.0);
        }
    }
    for (line, words) in
        [("2 3 1 000", "expected"), ("2 4 1", "no vertex 4"), ("2 3 inf", "line 5")]
    {
        assert_refused(format!("4 4\n0 1 1\n1 2 1\n0 3 1\n{line}\n"), &plain(), words);
    }
    assert_refused("p edge 2 1\ne 0 1 1\n", &plain(), "no vertex 0");
}
