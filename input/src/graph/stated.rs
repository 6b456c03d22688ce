//! What the comments at the top of an edge list say of it.

use anyhow::Result;

use crate::{Direction, Lines, ReadOptions};

#[derive(Default)]
pub struct Stated {
    pub direction: Option<Direction>,
    pub arcs: Option<usize>,
    /// Whether it is in KONECT's format, whose third column is a weight and whose fourth is a time.
    pub is_konect: bool,
    /// A comment that calls it bipartite, which leaves open whether the sides are numbered apart.
    pub bipartite_line: Option<u64>,
}

impl Stated {
    pub fn of(lines: &mut Lines, options: &ReadOptions) -> Result<Self> {
        let (mut stated, mut directions) = (Self::default(), Vec::new());
        let top = lines.peek(30, |text| !text.trim().is_empty())?;
        for (line, comment) in
            top.iter().map_while(|line| Some((line.number, options.comment_in(&line.text)?.to_lowercase())))
        {
            let words: Vec<_> = comment
                .split(|c: char| !c.is_alphanumeric() && c != '-')
                .filter(|word| !word.is_empty())
                .collect();
            let says = |word: &str| {
                words
                    .iter()
                    .position(|found| *found == word)
                    .filter(|&at| at == 0 || !["not", "non", "no"].contains(&words[at - 1]))
            };
            stated.is_konect |= line == top[0].number && matches!(words[..], ["sym" | "asym" | "bip", _]);
            let direction = match words[..] {
                // KONECT's first line, and SNAP's count.
                ["sym", _] if line == top[0].number => Some(Direction::Undirected),
                ["asym", _] if line == top[0].number => Some(Direction::Directed),
                ["bip", _] if line == top[0].number => Some(Direction::Bipartite),
                ["nodes", _, "edges", arcs] if comment.trim_start().starts_with("nodes:") => {
                    stated.arcs = arcs.parse().ok();
                    None
                }
                ["directed", "false" | "no"] | ["undirected", "true" | "yes"] => Some(Direction::Undirected),
                ["undirected", "false" | "no"] => Some(Direction::Directed),
                _ => {
                    directions.extend(says("directed").map(|_| (line, Direction::Directed)));
                    says("undirected").map(|_| Direction::Undirected)
                }
            };
            directions.extend(direction.map(|direction| (line, direction)));
            if says("bipartite").is_some() {
                stated.bipartite_line = Some(line);
            }
        }
        match directions.iter().find(|(_, direction)| *direction != directions[0].1) {
            Some(&(line, _)) if options.direction.is_none() => {
                let doubt = "the comments call the graph both directed and undirected: it is read as directed, unless you pass --undirected";
                options.findings.warn(lines.error_at(line, doubt));
            }
            _ => stated.direction = directions.first().map(|&(_, direction)| direction),
        }
        Ok(stated)
    }
}
