//! Networks as each tool exports them. The roads are invented.

use korsp::internals::import::{Column, ImportError, Summary, Tables};
use korsp::internals::network::Network;

use crate::tools::assert_tells;
use crate::{assert_refused, cost, read_with_summary};

fn edges(text: &str, adjust: impl FnOnce(&mut Tables)) -> Result<(Network, Summary), ImportError> {
    read_with_summary([text.as_bytes(), b"", b""], adjust)
}

/// The costs there and back between vertex 1 and each of 2, 3 and so on.
fn spokes(network: &Network) -> String {
    let shown = |from: &str, to: &str| cost(network, from, to).map_or("-".into(), |cost| cost.to_string());
    let others = (2..=network.vertex_count()).map(|vertex| vertex.to_string());
    others.map(|other| format!("{}/{}", shown("1", &other), shown(&other, "1"))).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_spokes(text: &str, adjust: impl FnOnce(&mut Tables), expected: &str, told: &[&str]) {
    let (network, summary) = edges(text, adjust).unwrap();
    assert_eq!(spokes(&network), expected, "{text}");
    assert_tells(&summary, told);
}

fn choose(column: Column, name: &str) -> impl FnOnce(&mut Tables) {
    move |tables| tables.dialect.columns.push((column, name.into()))
}

#[test]
fn pgrouting_closes_a_direction_with_a_negative_cost() {
    let table = "id,source,target,cost,reverse_cost\n1,1,2,1,2\n2,1,3,-1,3\n3,1,4,4,-1\n4,1,5,-1,-1";
    assert_spokes(table, |_| {}, "1/2 -/3 4/- -/-", &["4 directions of edges: closed by a negative cost"]);
    assert_spokes(
        "id,source,target,cost\n1,1,2,1\n2,1,3,-1",
        |_| {},
        "1/1 -/-",
        &["1 edges: closed both ways"],
    );
    let unexplained = "from,to,cost\n1,2,1\n1,3,-1";
    assert_refused(edges(unexplained, |_| {}), "edges:3", "--closed-cost=-1");
    assert_spokes(unexplained, |it| it.closed_cost = Some(-1.0), "1/1 -/-", &[]);
}

#[test]
fn a_cost_is_paired_only_with_the_reverse_cost_of_its_unit() {
    let ways = "gid,length_m,source,target,cost,reverse_cost,cost_s,reverse_cost_s,one_way,oneway\n\
                1,100,1,2,0.0012,0.0012,7,9,2,NO\n2,200,1,3,-0.0024,0.0024,-14,14,-1,REVERSED";
    let in_seconds = ["cost = \"cost_s\", reverse-cost = \"reverse_cost_s\""];
    assert_spokes(ways, choose(Column::Cost, "cost_s"), "7/9 -/14", &in_seconds);
    assert_spokes(ways, |it| it.cost_unit = "seconds".into(), "7/9 -/14", &in_seconds);
    assert_spokes(
        ways,
        choose(Column::Cost, "length_m"),
        "100/100 -/200",
        &["closed back = \"reverse_cost\""],
    );
    let crossed = [(Column::Cost, "cost_s".into()), (Column::ReverseCost, "reverse_cost".into())];
    assert_refused(edges(ways, |it| it.dialect.columns = crossed.into()), "edges:1", "unit");

    for header in ["cost,x,reverse_cost_s", "cost (s),x,reverse_cost (m)", "weight,length,reverse_cost"] {
        let table = format!("from,to,{header}\n1,2,3,4,5");
        assert_refused(edges(&table, |_| {}), "edges:1", "--column reverse-cost=");
        assert_spokes(&table, choose(Column::ReverseCost, ""), "3/3", &[]);
    }
    for header in [
        "length,reverse_cost",
        "time,time_back",
        "cost (s),reverse_cost",
        "cost,rcost",
        "cost_s,cost_reverse_s",
        "cost_forward,cost_backward",
    ] {
        assert_spokes(&format!("from,to,{header}\n1,2,3,5"), |_| {}, "3/5", &[]);
    }
}

#[test]
fn osm2po_closes_a_direction_with_a_huge_cost_and_gives_coordinates() {
    for huge in ["1000000", "999999", "1e+10", "2147483647", "2500", "Infinity"] {
        let table = format!(
            "source,target,km,cost,reverse_cost,x1,y1,x2,y2\n1,2,0.1,0.002,0.002,6,50,6,50.001\n\
             1,3,0.2,0.0025,{huge},6,50,6.003,50"
        );
        assert_spokes(&table, |_| {}, "0.002/0.002 0.0025/-", &[]);
        assert_spokes(&table, choose(Column::Cost, "km"), "0.1/0.1 0.2/-", &[]);
        assert_eq!(edges(&table, |_| {}).unwrap().0.points[2].lon(), 6.003);
    }
    assert_spokes("from,to,cost,reverse_cost\n1,2,5,5\n1,3,1e6,1e6", |_| {}, "5/5 -/-", &["huge cost"]);
    let script = "-- Created by osm2po\nDROP TABLE IF EXISTS a;\nCREATE TABLE a(id integer, source integer);";
    assert_refused(edges(script, |_| {}), "edges", "SQL script");
    let long = "from,to,cost,reverse_cost\n1,2,400000,400000\n1,3,1000000,900000";
    assert_spokes(long, |_| {}, "400000/400000 1000000/900000", &[]);
}

#[test]
fn costs_that_would_be_rounded_away_stop_the_build() {
    let table = "from,to,cost\n1,2,0.002\n1,3,1000000";
    assert_refused(edges(table, |_| {}), "edges", "--closed-cost 1000000");
    assert_spokes(table, |it| it.closed_cost = Some(1e6), "0.002/0.002 -/-", &["closed by --closed-cost"]);
}

#[test]
fn each_way_of_saying_one_way() {
    for (column, cells) in [
        ("oneway", ["no", "yes", "-1"]),
        ("oneway", ["NA", "1.0", "-1.0"]),
        ("oneway", ["UNKNOWN", "YES", "REVERSED"]),
        ("one_way", ["2", "1", "-1"]),
        ("dir_flag", ["0", "1", "-1"]),
    ] {
        let [both, forward, backward] = cells;
        let table = format!("from,to,cost,{column}\n1,2,2,{both}\n1,3,3,{forward}\n1,4,4,{backward}");
        assert_spokes(&table, |_| {}, "2/2 3/- -/4", &[]);
    }
    assert_refused(edges("from,to,cost,oneway\n1,2,2,2", |_| {}), "edges:2", "yes, no and -1");
}

#[test]
fn gmns() {
    let links = "link_id,from_node_id,to_node_id,directed,dir_flag,length,geometry\n\
                 a,1,2,TRUE,-1,2,\"LINESTRING (6 50.01, 6.001 50.006, 6.001 50.003, 6 50)\"\nb,1,3,0,0,3,";
    let build = |nodes: &str| {
        let nodes = format!("node_id,name,x_coord,y_coord\n{nodes}");
        read_with_summary([links.as_bytes(), nodes.as_bytes(), b""], |_| {}).unwrap()
    };
    let (network, summary) = build("1,,6,50\n2,,6,50.01\n3,,6.01,50");
    assert_eq!(spokes(&network), "2/- 3/3");
    assert_eq!(network.edges[0].shape.iter().map(|bend| bend.lat()).collect::<Vec<_>>(), [50.003, 50.006]);
    assert_tells(&summary, &["directed = \"directed\"", "lat = \"y_coord\""]);

    let (network, summary) = build("1,,294000,5630000\n2,,294000,5631000\n3,,295000,5630000");
    assert_eq!((spokes(&network).as_str(), network.points.len()), ("2/- 3/3", 0));
    assert_tells(&summary, &["nodes:2: the network has no coordinates", "1 shapes"]);
    assert_spokes("from_node_id,to_node_id,length\n1,2,3", |_| {}, "3/3", &["pass --directed"]);
}

#[test]
fn osmnx_lists_each_direction_with_its_shape() {
    let links = "u,v,key,osmid,oneway,reversed,travel_time,geometry\n\
                 1,2,0,\"[7, 8]\",False,False,100,\"LINESTRING (6 50, 6 50.01, 6.002 50.01, 6.002 50)\"\n\
                 2,1,0,\"[7, 8]\",False,True,300,\"LINESTRING (6.002 50, 6.002 50.01, 6 50.01, 6 50)\"\n\
                 1,3,0,9,True,False,5,\"LINESTRING (6 50, 5.99 50)\"";
    let nodes =
        "osmid,y,x,geometry\n1,50,6,POINT (6 50)\n2,50,6.002,POINT (6.002 50)\n3,50,5.99,POINT (5.99 50)";
    for nodes in [nodes, ""] {
        let files = [links, nodes, "id,lat,lon,keywords\np,50.01,6.001,cafe"];
        let network = read_with_summary(files.map(str::as_bytes), |_| {}).unwrap().0;
        let costs =
            [("1", "p"), ("2", "p"), ("2", "1"), ("3", "1")].map(|(from, to)| cost(&network, from, to));
        assert_eq!(costs, [Some(50.0), Some(150.0), Some(300.0), None]);
    }
}

#[test]
fn a_shape_that_cannot_be_used_is_reported() {
    let build = |shape: &str| {
        let links = format!("from,to,cost,wkt\n1,2,1,\"{shape}\"");
        read_with_summary([links.as_bytes(), b"id,lat,lon\n1,50,6\n2,50.01,6", b""], |_| {})
    };
    for (shape, told) in [
        ("LINESTRING (50 6, 50.005 6.001, 50.01 6)", "1 shapes: not between"),
        ("LINESTRING (294000 5630000, 294000 5631000)", "edges:2: shapes are not used"),
    ] {
        let (network, summary) = build(shape).unwrap();
        assert!(network.edges[0].shape.is_empty());
        assert_tells(&summary, &[told]);
    }
    assert_refused(build("LINESTRING (6 50, 6"), "edges:2", "--column geometry=");
}

#[test]
fn r_with_write_csv_write_table_and_dodgr() {
    let csv = "\"\",\"from\",\"to\",\"cost\"\n\"1\",1e+05,2,3.5\n\"2\",2,1.2e+07,Inf\n\"3\",100000,7,1";
    for table in [csv.to_owned(), csv.replace(',', ";").replace('.', ","), csv[3..].replace(',', " ")] {
        let network = edges(&table, |_| {}).unwrap().0;
        assert_eq!(network.vertex_names, ["100000", "2", "12000000", "7"], "{table}");
        assert_eq!([cost(&network, "2", "7"), cost(&network, "2", "12000000")], [Some(4.5), None]);
    }
    assert_refused(edges("from,to,cost\n1,NA,3", |_| {}), "edges:2", "missing value");
    assert_refused(edges("from,to,cost\n1,1.23457e+11,3", |_| {}), "edges:2", "exponent");
    let dodgr = "from_id,from_lon,from_lat,to_id,to_lon,to_lat,d,d_weighted\n1,6,50,2,6,50.01,9,12";
    assert_spokes(dodgr, |_| {}, "9/-", &["cost = \"d\""]);
}

#[test]
fn r_with_the_vertices_of_igraph_and_sfnetworks() {
    let links = "from,to,weight,geometry\n1,2,3,\"c(6, 6.001, 6, 50, 50.005, 50.01)\"";
    for nodes in ["name,x,y\n1,6,50\n2,6,50.01", "\"\",\"X\",\"Y\"\n\"1\",6,50\n\"2\",6,50.01"] {
        let network = read_with_summary([links.as_bytes(), nodes.as_bytes(), b""], |_| {}).unwrap().0;
        assert_eq!((network.points[1].lat(), network.edges[0].shape[0].lon()), (50.01, 6.001));
    }
}
