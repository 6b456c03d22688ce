//! What the name of a column says of its role.

/// Usual words for the tail and the head of an arc. The rest of two names must be the same, as in `start_node`
/// and `end_node`.
const ENDS: &[(&str, &str)] = &[
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("start", "end"),
    ("u", "v"),
    ("node1", "node2"),
    ("subject", "object"),
];
/// These name ends too, but people disagree on which comes first, so the order of the columns decides.
const UNORDERED_ENDS: &[(&str, &str)] = &[("tail", "head"), ("parent", "child")];
/// What may go with the word for an end.
const VERTEX_WORDS: &[&str] = &[
    "",
    "id",
    "node",
    "nodeid",
    "vertex",
    "vertexid",
    "name",
    "label",
    "station",
    "stationid",
    "stopid",
    "airport",
    "city",
];
const WEIGHTS: &[&str] = &["weight", "length", "distance", "dist", "cost"];
const TIMES: &[&str] = &["time", "timestamp", "ts", "date", "datetime", "year", "epoch"];
const NOT_WEIGHTS: &[&str] = &["id", "osmid", "fid", "key", "type", "label", "name"];

/// The words of `name` in lower case: `edgeID` and `edge_id` have the same.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for letter in name.chars().take(200) {
        spaced.extend((letter.is_uppercase() && previous.is_lowercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
        previous = letter;
    }
    spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn find_ends(names: &[&str], pairs: &[(&str, &str)]) -> Option<[usize; 2]> {
    let joined: Vec<String> = names.iter().map(|name| words(name).concat()).collect();
    let only = |end: &str, rest: &str| {
        let is_it = |name: &str| name.strip_prefix(end) == Some(rest) || name.strip_suffix(end) == Some(rest);
        let mut found = (0..joined.len()).filter(|&column| is_it(&joined[column]));
        found.next().filter(|_| found.next().is_none())
    };
    VERTEX_WORDS
        .iter()
        .find_map(|rest| pairs.iter().find_map(|(from, to)| Some([only(from, rest)?, only(to, rest)?])))
}

/// The columns that have exactly this `name`, or else those that have it in another case or with other spaces around.
pub fn called(names: &[impl AsRef<str>], name: &str) -> Vec<usize> {
    let all = |is_it: &dyn Fn(&str) -> bool| {
        (0..names.len()).filter(|&column| is_it(names[column].as_ref())).collect::<Vec<_>>()
    };
    let (exact, folded) = (all(&|other| other == name), name.trim().to_lowercase());
    if exact.is_empty() { all(&|other| other.trim().to_lowercase() == folded) } else { exact }
}

/// The columns of an arc's tail and head.
pub fn ends(names: &[&str]) -> Option<[usize; 2]> {
    find_ends(names, ENDS).or_else(|| find_ends(names, UNORDERED_ENDS).map(|[a, b]| [a.min(b), a.max(b)]))
}

/// Whether two columns are named as people, and as the things that those rate or buy.
pub fn are_two_kinds(names: [&str; 2]) -> bool {
    const PEOPLE: &[&str] = &["user", "customer", "client", "reviewer", "author", "actor", "student", "uid"];
    const THINGS: &[&str] = &[
        "item", "product", "movie", "film", "book", "song", "track", "artist", "business", "paper", "course",
        "iid",
    ];
    let is = |name: &str, known: &[&str]| {
        let name = words(name).concat();
        known
            .iter()
            .any(|word| name.strip_prefix(word).is_some_and(|rest| ["", "id", "idx", "no"].contains(&rest)))
    };
    is(names[0], PEOPLE) && is(names[1], THINGS) || is(names[0], THINGS) && is(names[1], PEOPLE)
}

/// Whether `names` can only be a header. `u v` could be an arc too.
pub fn are_usual(names: &[&str]) -> bool {
    let ends = find_ends(names, ENDS)
        .filter(|&[from, _]| names[from].len() > 1 || names.iter().any(|name| weight_rank(name).is_some()));
    ends.or_else(|| find_ends(names, UNORDERED_ENDS)).is_some()
}

/// How surely `name` is that of a weight: 0 is surest.
pub fn weight_rank(name: &str) -> Option<usize> {
    let words = words(name);
    let rank = WEIGHTS.iter().position(|weight| words.iter().any(|word| word == weight))?;
    (!is_no_weight(name)).then_some(rank + if words.len() > 1 { WEIGHTS.len() } else { 0 })
}

/// Whether `name` is that of an id, a key, a time or a text.
pub fn is_no_weight(name: &str) -> bool {
    let words = words(name);
    let has = |known: &[&str]| words.iter().any(|word| known.contains(&&**word));
    let is_last = |known: &[&str]| words.last().is_some_and(|last| known.contains(&&**last));
    numbers_rows(name)
        || is_last(NOT_WEIGHTS)
        || words.len() > 1 && is_last(&["at"])
        || has(TIMES) && !has(WEIGHTS)
}

/// Whether `name` is that of a time which may be a duration, and so a weight after all.
pub fn may_be_duration(name: &str) -> bool {
    words(name).iter().any(|word| word == "time")
}

/// Whether `name` is that of the row's own number.
pub fn numbers_rows(name: &str) -> bool {
    ["id", "edgeid", "linkid", "arcid", "rowid", "fid", "index", "unnamed0"].contains(&&*words(name).concat())
}

/// Whether the first cell of a row speaks of a total.
pub fn mentions_total(cell: &str) -> bool {
    const TOTALS: &[&str] = &["total", "totals", "subtotal", "sum", "summe", "gesamt", "average", "mean"];
    words(cell).iter().any(|word| TOTALS.contains(&&**word))
}
