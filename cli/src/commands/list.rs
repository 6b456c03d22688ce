//! `aram list`: problems and algorithms, with their bounds.

use std::io::{self, Write};

use anyhow::Result;
use serde_json::{Value, json};

use crate::problem::About;
use crate::problems;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Show this problem alone
    problem: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> Result<()> {
    let listed = match &args.problem {
        Some(name) => std::slice::from_ref(problems::find(name)?),
        None => problems::ALL,
    };
    let mut out = io::stdout().lock();
    if args.json {
        return Ok(writeln!(out, "{:#}", listed.iter().map(to_json).collect::<Value>())?);
    }
    for about in listed {
        writeln!(out, "{}: {}", about.name, about.summary)?;
        for (name, bound) in about.algorithms.iter().chain(&[("auto", "the least predicted Q of these")]) {
            writeln!(out, "  {name:<18}{bound}")?;
        }
        for name in about.baselines() {
            writeln!(out, "  {name:<18}a conventional baseline, with the vertices in small memory")?;
        }
        writeln!(out, "  --generate {}", about.generators.join(" | "))?;
        for (key, meaning) in about.settings {
            writeln!(out, "  --set {key}=…  {meaning}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn to_json(about: &About) -> Value {
    let pairs = |pairs: &[(&str, &str)], key: &str| {
        pairs.iter().map(|(name, text)| json!({"name": name, key: text})).collect::<Value>()
    };
    json!({
        "problem": about.name,
        "summary": about.summary,
        "algorithms": pairs(about.algorithms, "bound"),
        "generators": about.generators,
        "settings": pairs(about.settings, "meaning"),
        "conventional": about.conventional,
    })
}
