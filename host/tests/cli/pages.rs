//! `report` and `compare`. tests/page has the page in a browser.

use crate::support::*;

#[test]
fn the_page_stands_alone_and_shows_every_pair_of_objectives() {
    let lab = Lab::new(include_str!("../../examples/viennet.toml"));
    let summary = lab.json("run s.toml");
    let plots = lab.json("report s.run")["plots"].clone();
    let page = lab.read("s.run/report.html");
    assert_eq!(lab.json("report s.run --out pages/a.html")["report"], "pages/a.html");
    assert!(page.contains("Content-Security-Policy") && page == lab.read("pages/a.html"));
    lab.run("report s.run --out s.run/run.jsonl")
        .fails(2, "is there already, and is no .html file");
    assert_eq!(plots.as_array().unwrap().len(), 13);
    for name in
        ["hypervolume", "setpoints", "leave-one-out-3", "importance-3", "front-1-2", "front-1-3"]
    {
        assert!(lab.read(&format!("s.run/{name}.svg")).starts_with("<svg xmlns="), "{name}");
    }
    let filled = lab
        .read("s.run/front-2-3.svg")
        .lines()
        .filter(|line| line.contains("<title>probe") && !line.contains("fill=\"none\""))
        .count();
    assert_eq!(filled, summary["front"].as_array().unwrap().len(), "filled markers are the front");
}

#[test]
fn a_setpoint_that_does_nothing_has_no_importance() {
    let lab = Lab::new(&format!("{BY_HAND}[rig]\ncommand = [\"sh\", \"-c\", \"echo $0 $0\"]\n"));
    lab.run("run s.toml").ok();
    lab.run("report s.run").ok();
    assert!(lab.read("s.run/leave-one-out-1.svg").contains("R² 1.00"));
    let length = |line: &str| {
        let numbers: Vec<f64> =
            line.split('"').nth(1).unwrap().split([' ', ',']).map(|x| x.parse().unwrap()).collect();
        numbers[2] - numbers[0]
    };
    let bars: Vec<f64> = lab
        .read("s.run/importance-1.svg")
        .lines()
        .filter(|line| line.starts_with("<polyline"))
        .map(length)
        .collect();
    assert!(bars[1] > 50.0 * bars[0], "solvent, then t: {bars:?}");
}

#[test]
fn names_stay_text_at_any_stage_of_a_run() {
    let lab = Lab::new(crate::tables::AWKWARD);
    for step in ["ask s.toml", "tell s.toml 1 1e308 -1e308", "run s.toml"] {
        lab.run(step).ok();
        lab.run("report s.run").ok();
        let page = lab.read("s.run/report.html");
        let (page, scripts) = page.split_once("<script id=\"run\"").unwrap();
        assert!(!scripts.split_once("</script>").unwrap().0.contains('<'));
        assert!(["<script", "<b>", "</text>&", "NaN"].iter().all(|word| !page.contains(word)));
        assert!(page.contains("&lt;b&gt;水&lt;/b&gt;") && page.contains("выход; &quot;%&quot;"));
    }
}

#[test]
fn a_comparison_has_each_method_s_growth_with_its_spread() {
    let lab = Lab::new(VLMOP2);
    let early = lab.json("compare s.toml --methods auto,random --seeds 5 --budget 15");
    let whole = lab.json("compare s.toml --methods auto,random --seeds 5 --budget 30 --out c");
    for (at, method) in ["auto", "random"].into_iter().enumerate() {
        let mut volumes = numbers(&early["methods"][at]["hypervolumes"]);
        volumes.sort_by(f64::total_cmp);
        let after_15 = ["lower", "median", "upper"]
            .map(|key| numbers(&whole["methods"][at]["curve"][key])[15]);
        assert_eq!(after_15, volumes[1..4]);
        assert!(lab.read(&format!("c/hypervolume-{method}.svg")).contains("style=\"fill:"));
    }
    assert_eq!(lab.read("c/compare.html").matches("<svg").count(), 4);
}

#[test]
fn a_large_front_of_many_objectives_has_its_growth_estimated() {
    let objectives = (0..5)
        .map(|at| format!("[[objective]]\nname = \"y{at}\"\ngoal = \"max\"\nreference = 0\n"));
    let lab = Lab::new(&format!(
        "budget = 100\n[[setpoint]]\nname = \"x\"\nmin = 0\nmax = 99\n{}",
        objectives.collect::<String>()
    ));
    let rows = (0..100).map(|x| format!("{x},{},{},2,2,2\n", 1 + x, 100 - x));
    lab.write("t.csv", rows.collect::<String>());
    lab.run("import s.toml t.csv --no-header").ok();
    lab.run("report s.run").ok();
    let page = lab.read("s.run/report.html");
    let data = page.split_once("application/json\">").unwrap().1.split_once("</script>").unwrap().0;
    let progress = &serde_json::from_str::<serde_json::Value>(data).unwrap()["progress"];
    assert_eq!(progress["title"], "hypervolume, estimated");
    // A staircase: 100 + 99 + … for each probe, times 2³.
    for (probes, exact) in [(50, 8.0 * 3775.0), (100, 8.0 * 5050.0)] {
        assert!((numbers(&progress["values"])[probes] / exact - 1.0).abs() < 0.02);
    }
}
