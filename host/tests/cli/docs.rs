//! The manual does what it says.
//!
//! In each page, a `toml` block that begins `# NAME` is saved under that name, each `sh` block is
//! run with `$PORT` leading to a fresh device, and each `scpi` block is played to one.

use std::path::Path;

use crate::support::*;

fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

fn pages() -> Vec<std::path::PathBuf> {
    let docs =
        std::fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([repository().join("README.md")])
        .collect()
}

#[test]
fn every_example_works() {
    let (tools, mut count) = (Path::new(TOOL).parent().unwrap().display(), 0);
    for page in pages() {
        let lab = Lab::new("");
        for example in std::fs::read_dir(repository().join("host/examples")).unwrap().flatten() {
            if let Ok(text) = std::fs::read(example.path()) {
                lab.write(&format!("host/examples/{}", example.file_name().display()), text);
            }
        }
        for (language, text) in blocks(&std::fs::read_to_string(&page).unwrap()) {
            match (language, text.lines().next().and_then(|line| line.strip_prefix("# "))) {
                ("toml", Some(name)) => {
                    lab.write(name, text);
                    lab.run(&format!("ask {name} --out {name}.trial")).ok();
                }
                ("sh", _) => {
                    let (sim, path) =
                        (Server::sim(), format!("{tools}:{}", std::env::var("PATH").unwrap()));
                    let mut shell = lab.program("bash");
                    Ran::of(
                        shell
                            .args(["-exc", text])
                            .env("PATH", path)
                            .env("PORT", &sim.port)
                            .spawn()
                            .unwrap(),
                    )
                    .ok();
                }
                ("scpi", _) => play(text),
                _ => continue,
            }
            count += 1;
        }
    }
    assert!(count > 10);
}

/// Each line is a command and, after two spaces or more, how its reply begins.
fn play(session: &str) {
    let sim = Server::sim();
    for line in session.lines() {
        match line.split_once("  ") {
            Some((query, reply)) => {
                let (got, expected) = (sim.query(query), reply.trim().trim_end_matches('…'));
                assert!(got.starts_with(expected), "{query} gives {got}");
            }
            None => assert_eq!(sim.query(&format!("{line};*OPC?")), "1"),
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        for link in std::fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                target.starts_with("http") || page.with_file_name(target).exists(),
                "{target} in {page:?}"
            );
        }
    }
}

#[test]
fn every_command_has_an_example_a_completion_and_a_place_in_the_manual() {
    let lab = Lab::new("");
    let (help, completions) = (lab.run("--help").ok(), lab.run("completions bash").ok());
    let manual = std::fs::read_to_string(repository().join("docs/command-line.md")).unwrap();
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    for command in listed.filter(|command| *command != "help") {
        let help = lab.run(&format!("{command} --help")).ok();
        let example =
            help.split("Example:\n  paretino ").nth(1).unwrap().split(['>', '"']).next().unwrap();
        assert!(
            example.starts_with(command)
                && completions.contains(command)
                && manual.contains(&format!("`{command}"))
        );
        assert!(
            example
                .split_whitespace()
                .filter(|word| word.starts_with("--"))
                .all(|flag| help.contains(&format!("{flag} <")))
        );
    }
}

#[test]
fn every_wire_command_is_in_the_manual() {
    let read = |path: &str| std::fs::read_to_string(repository().join(path)).unwrap();
    let (source, manual) = (read("firmware/src/commands/mod.rs"), read("docs/protocol.md"));
    for pattern in source.split("command(\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        assert!(manual.contains(&format!("`{pattern}")), "{pattern}");
    }
}
