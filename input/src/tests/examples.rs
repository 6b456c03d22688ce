//! One habit or one fault at a time.

use super::*;

fn plain() -> ReadOptions {
    ReadOptions::default()
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T>, line: u32, cause: &str) {
    let message = format!("{:#}", outcome.err().unwrap_or_else(|| panic!("expected: {cause}")));
    assert!(message.starts_with(&format!("file, line {line}: ")) && message.contains(cause), "{message}");
}

#[test]
fn graphs() {
    let cases: &[(&str, &[&str])] = &[
        ("c hi\np sp 3 3\n\na 1 2 0\na 1 2 7\nc more\na 3 3 .5", &["1>2:0", "1>2:7", "3>3:0.5"]),
        ("p tw 9 1\n1 2\n", &["1-2:1"]),
        ("p edge 2 1\ne 2 1\n", &["2-1:1"]),
        ("%MatrixMarket  Matrix coordinate pattern  symmetric\n% x\n2 2 2\n1 1\n2 1\n", &["1-1:1", "2-1:1"]),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1.63900e+03\n", &["1>2:1639"]),
        ("c a comment\n# another\n0 900\n900\t7 # why\n", &["0>900:1", "900>7:1"]),
        ("a b\nb c\nc d\n", &["a>b:1", "b>c:1", "c>d:1"]),
        ("a b\nb 1\n1 2\n2 3\n3 4\n", &["a>b:1", "b>1:1", "1>2:1", "2>3:1", "3>4:1"]),
        ("a,b\nb,c\n", &["a>b:1", "b>c:1"]),
        ("1 2 0,5\n2 3 1,5\n", &["1>2:0.5", "2>3:1.5"]),
        (
            "Flights,,\n\nvon,nach,km\n\"Washington, D.C.\",Oslo,\"6,200.5\"\n,,\n",
            &["Washington, D.C.>Oslo:6200.5"],
        ),
        (
            "New York\tLos Angeles\t4\nLos Angeles\tOslo\t5\n",
            &["New York>Los Angeles:4", "Los Angeles>Oslo:5"],
        ),
        ("id,source,target,weight\n1,10,20,5\n", &["10>20:5"]),
        ("from,to,year,Weight\n1,2,2001,5\n", &["1>2:5"]),
        ("id,source,target\n1,10,20\n", &["10>20:1"]),
        ("id,parent,cost_per_year\n1,2,5\n", &["1>2:5"]),
        ("from,to,similarity_index\n1,2,5\n", &["1>2:5"]),
        ("weight,u,v\n5,1,2\n", &["1>2:5"]),
        ("FromID,ToID,created_at,cost\n1,2,9,3\n", &["1>2:3"]),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n3\n4\n0\n", &["2>1:3", "1>2:4"]),
        ("%%MatrixMarket matrix array integer symmetric\n2 2\n0\n3\n4\n", &["2-1:3", "2-2:4"]),
        ("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 3\n", &["2>1:3", "1>2:-3"]),
        ("3 1 011\n7 3 5\n7\n7 1 5\n", &["1-3:5"]),
        ("% bip posweighted\n1 1 2\n", &["1-1':2"]),
        ("(0, 0) (0, 1) {'colour': 'red', 'length': np.float64(1.5)}\n", &["(0, 0)>(0, 1):1.5"]),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", &["a>b:1", "b>a:1", "b>c:1"]),
        ("a,b,4,k=1;j=2\nb,c,5,k=1;j=2\n", &["a>b:4", "b>c:5"]),
        ("target,source,km\n1,2,7\n", &["2>1:7"]),
        ("\"a, 1\" b 1\n\"a, 2\" b 2\n", &["a, 1>b:1", "a, 2>b:2"]),
        ("from,to\nKo\u{308}ln,Köln\n", &["Köln>Köln:1"]),
        (",source,target\n0,x,y\n1,y,z\n", &["x>y:1", "y>z:1"]),
        ("from;to;w\nx;y;1.234,5\nfrom;to;w\ny;z;2.000\n", &["x>y:1234.5", "y>z:2000"]),
    ];
    for (text, expected) in cases {
        assert_eq!(arcs(text, &plain()).unwrap(), *expected, "{text}");
    }
}

#[test]
fn broken_graphs() {
    let cases = [
        ("p sp 2 3\na 1 2 1\n", 2, "says 3 arcs, but the file ends after 1"),
        ("p sp 2 1\na 1 2 1\na 2 1 1\n", 3, "there are more"),
        ("p sp 2 1\na 1 3 1\n", 2, "vertex 3 is out of range"),
        ("p sp 2 1\na 0 1 1\n", 2, "vertex 0 is out of range"),
        ("p sp 2 1\na 1 2\n", 2, "expected a weight"),
        ("p sp 2 1\na 1 2 x\n", 2, "expected a weight, but found `x`"),
        ("a 1 2 3\n", 1, "expected a header"),
        ("p sp 4000000000 1\n", 1, "more than the limit"),
        ("p sp 1 99999999999999999999\n", 1, "too large"),
        ("%%MatrixMarket matrix array complex general\n1 1\n1 0\n", 1, "complex"),
        ("digraph G {\n a -> b\n}\n", 1, "DOT"),
        ("graph [\n  node [\n", 1, "GML"),
        ("1 2 {}\n2 3\n", 2, "expected `FROM TO {..}`"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0\n", 2, "square"),
        ("# Nodes: 3 Edges: 2\n1 2\n", 2, "says 2 arcs"),
        ("from,to,km\nx,y,\ny,z,2\nz,x,3\n", 2, "column `km` is empty"),
        ("from,to,km\nx,y,about 1\ny,z,2\nz,x,3\n", 2, "expected a weight"),
        ("1 2 3\n2 3\n3 4 5\n", 2, "expected 3 columns"),
        ("1,2\nn/a,3\n3,4\n4,5\n", 2, "expected a label"),
        ("rank,source,target\n1,10,20\n", 1, "--column FROM,TO"),
        ("caller,callee\nmain,run\n", 1, "--header"),
        ("from,to\nx,y\n#rust,y\n", 3, "comment or a row"),
        ("from,to\n\"x,y\ny,z\n", 2, "never closed"),
    ];
    for (text, line, cause) in cases {
        assert_refused(arcs(text, &plain()), line, cause);
    }
    assert_refused(arcs(b"from,to\nK\xc3\xb6ln,x\nK\xf6ln,x\n", &plain()), 3, "mixes UTF-8");
    assert_refused(
        arcs("1 2\n2 3\n", &ReadOptions { limit: 2, ..plain() }),
        2,
        "3 vertices are more than the limit of 2",
    );
}

#[test]
fn numbers() {
    let cases: &[(&str, &[f64])] = &[
        ("", &[]),
        ("5", &[5.0]),
        ("1,2.5,3", &[1.0, 2.5, 3.0]),
        ("1, 2, 3\n", &[1.0, 2.0, 3.0]),
        ("1.5d-1\n2D+01\n", &[0.15, 20.0]),
        ("%%MatrixMarket matrix array real general\n2 1\n4\n5\n", &[4.0, 5.0]),
        ("Sun spots\n1\n\n+2\n.5\n−3\n", &[1.0, 2.0, 0.5, -3.0]),
        ("\"Month\",\"Sunspots\"\r\n\"1749-01\",58.0\r\n", &[58.0]),
        ("sep=;\nname;value\nx;1,250\ny;2\n", &[1.25, 2.0]),
        ("name,value\nx,\"1,250\"\ny,0.5\n", &[1250.0, 0.5]),
    ];
    for (text, expected) in cases {
        assert_eq!(column(text, &plain()).unwrap(), *expected, "{text}");
    }
    let comma = ReadOptions { decimal_mark: Some(DecimalMark::Comma), ..plain() };
    assert_eq!(column("1,5\n2,25\n", &comma).unwrap(), [1.5, 2.25]);
    assert_eq!(column("a,B\n1,2\n", &ReadOptions { columns: vec!["b".into()], ..plain() }).unwrap(), [2.0]);
    let wide = numbers::read(&mut lines("1\n18446744073709551615\n").unwrap(), &plain()).unwrap();
    assert_eq!(wide.get(1), Number::Integer(u64::MAX.into()));
}

#[test]
fn broken_numbers() {
    let cases = [
        ("1,5\n2,25\n", 1, "--decimal comma"),
        ("a,b\n1,2\n", 1, "--column"),
        ("name,value\nx,\"1,250\"\n", 2, "fraction or thousands"),
        ("name;value\nx;1.250\n", 2, "fraction or thousands"),
        ("name;value\nx;1,5\ny;2.5\n", 3, "decimal mark"),
        ("1\n#N/A\n2\n3\n", 2, "expected a number"),
        ("<0.1\n3\n4\n", 1, "expected a number"),
        ("year,v\n2001,5\n2002,\n2003,\n2004,8\n2005,\n", 1, "--column"),
        ("year,v\n2001,$5\n2002,$6\n", 1, "--column"),
        ("12x\n1\n2\n", 1, "expected a number"),
        ("v\n1\n\"\"\n2\n3\n", 3, "is empty"),
        ("9007199254740993\n0.5\n", 2, "would be rounded"),
        ("-1\n18446744073709551615\n", 2, "no 64-bit integer type"),
        ("1\n1e999\n", 2, "too large"),
        ("day,sales\nMon,1\nTotal,1\n", 3, "looks like a total"),
    ];
    for (text, line, cause) in cases {
        assert_refused(column(text, &plain()), line, cause);
    }
}

#[test]
fn points() {
    let tsplib = "NAME: t\nCOMMENT : a: b\n DIMENSION :2\nNODE_COORD_SECTION \n 1 1.5e0 2\n2 3 4";
    for text in [tsplib, "1.5 2\n3 4\n", "id,Y,X\n1,2,1.5\n2,4,3\n", "Survey 2024\neast north\n1,5 2\n3 4\n"]
    {
        assert_eq!(coordinates(text, &plain()).unwrap(), [[1.5, 2.0], [3.0, 4.0]], "{text}");
    }
    let cases = [
        ("DIMENSION: 2\nEDGE_WEIGHT_SECTION\n0 1\nEOF\n", 4, "no coordinates"),
        ("DIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n", 3, "says 2 points"),
        ("DIMENSION: 9999999999\n", 1, "more than the limit"),
        ("name,x,y\na,1,2\nTotal,1,2\n", 3, "looks like a total"),
        ("0 0\nNaN 1\n", 2, "point 2"),
        ("1 2 3\n4 5 6\n", 1, "--column X,Y"),
    ];
    for (text, line, cause) in cases {
        assert_refused(coordinates(text, &plain()), line, cause);
    }
}

#[test]
fn sequences() {
    let three = ">a first\nacGT\nN\n\n>b\nTT\n>c\n";
    assert_eq!(letters(three, [Some("c"), Some("1")]).unwrap(), ["", "ACGTN"]);
    assert_eq!(letters(">a\nac\n>b\ngt", [None, None]).unwrap(), ["AC", "GT"]);
    assert_eq!(letters("Héllo\r\n\r\n# you\r\n", [None]).unwrap(), ["Héllo\n\n# you"]);
    let reads = "@a x\nAC\ngt\n+\n@I\n+I\n@b\nT\n+b\n>\n";
    assert_eq!(letters(reads, [None, None]).unwrap(), ["ACGT", "T"]);
    assert_refused(letters("@a\nACGT\n+\nII\n", [None]), 4, "ends before the qualities");
    assert_refused(letters(three, [None]), 5, "--record");
    assert_refused(letters(three, [Some("d")]), 7, "none of the 3 records");
    assert_refused(letters(">a\nAC1\n", [None]), 2, "expected letters");
}

#[test]
fn other_containers_are_named() {
    assert!(format!("{:#}", lines(b"PK\x03\x04....").err().unwrap()).contains("zip"));
}
