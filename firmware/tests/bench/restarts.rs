//! Whole runs on instruments that remember what they are told, refuse some of it, and restart.

use std::cell::RefCell;
use std::rc::Rc;

use paretino_firmware::bench::Progress;

use crate::support::*;

/// Each one's `unended`, `prompt`, `ack` and `errors`.
const DIALECTS: [&str; 4] =
    [PLAIN, r#"OFF,"","OK","""#, r#"OFF,"",OFF,"E?""#, r#"OFF,"=>",OFF,"""#];

const TRIP: &str = "TRIP 2,-INF,1e9\n";

#[derive(Default, Clone, Copy)]
struct Supply {
    is_on: bool,
    setting: f64,
    has_error: bool,
    restarts_at: Option<u64>,
}

impl Supply {
    fn output(&self) -> f64 {
        if self.is_on { self.setting } else { 0.0 }
    }

    fn answer(&mut self, line: &str, dialect: &str, refuses: bool) -> Option<String> {
        match line {
            "ON" | "OFF" => self.is_on = line == "ON",
            "E?" => return Some(u8::from(std::mem::take(&mut self.has_error)).to_string()),
            "V?" => return Some(self.output().to_string()),
            _ if refuses && dialect.contains("E?") => self.has_error = true,
            _ if refuses => return Some("ERR".into()),
            _ => self.setting = line[2..].parse().unwrap(),
        }
        dialect.contains("OK").then(|| "OK".into())
    }
}

/// Two supplies, of which the second may be read back or waited for, and a meter on their sum.
fn lab(seed: u64, supplies: Rc<RefCell<[Supply; 2]>>, trip: &str, surge: u64) -> Lab {
    let mut random = fastrand::Rng::with_seed(seed);
    let dialects = [(); 2].map(|()| DIALECTS[random.usize(..4)]);
    let mut lines = "NAME \"a\"\nNAME \"b\"\nNAME \"sum\"\nNAME \"back\"\n".to_owned();
    for (port, dialect) in dialects.iter().enumerate() {
        let commands = format!("SETU \"ON\"\nSET \"V {{#{port}}}\"\nSAFE \"OFF\"\n");
        lines += &(instrument(port, dialect) + &commands);
    }
    let looks = ["", "READ \"V?\",3,ONLY,1\n", "REAC 0.1,300,9000,\"V?\",1,ONLY,1\n"];
    lines += looks[random.usize(..3)];
    lines += &(instrument(2, PLAIN) + "READ \"SUM?\",2,ONLY,1\n");
    lines += trip;
    Lab::new(&lines, move |port, bytes, now| {
        let (mut supplies, delay) = (supplies.borrow_mut(), random.u64(5..30));
        for supply in supplies.iter_mut().filter(|it| it.restarts_at.is_some_and(|at| at <= now)) {
            *supply = Supply::default();
        }
        let Some(dialect) = dialects.get(port) else {
            return vec![after(
                delay,
                if now < surge { supplies[0].output() + supplies[1].output() } else { 2e9 },
            )];
        };
        let line = str::from_utf8(bytes).unwrap().trim_end();
        let reply = supplies[port].answer(line, dialect, random.u8(..20) == 0);
        let prompt = dialect.contains("=>").then(|| (delay + 1, b"=>".to_vec()));
        reply.map(|reply| after(delay, reply)).into_iter().chain(prompt).collect()
    })
}

#[test]
fn every_reading_is_of_the_setting_that_was_asked_for() {
    let (mut measured, mut random) = (0, fastrand::Rng::with_seed(1));
    for seed in 0..300 {
        let supplies = Rc::new(RefCell::new([Supply::default(); 2]));
        let mut lab = lab(seed, supplies.clone(), ["", TRIP][random.usize(..2)], u64::MAX);
        (lab.job.settle, lab.job.samples) = (random.u32(0..2) * 400, random.u16(1..3));
        lab.wires.are_sockets = random.bool();
        // A port has one outage at a time, until a probe that began after it has been measured.
        let mut calm_since = 1;
        for probe in 1..=20 {
            let (port, now) = (random.usize(..3), lab.wires.now);
            if port < 2 && lab.wires.outages[port].1 < calm_since {
                let at = now + random.u64(1..1000);
                supplies.borrow_mut()[port].restarts_at = Some(at);
                lab.wires.outages[port] = (at, at + random.u64(1..2000));
            }
            let asked = [f64::from(probe), f64::from(100 * probe)];
            if let Ok(values) = lab.probe(&asked) {
                assert_eq!(values[2], asked[0] + asked[1], "seed {seed}: {:?}", lab.wires.sent);
                (measured, calm_since) = (measured + 1, now);
            }
            (0..random.u8(..100)).for_each(|_| _ = lab.tick());
            lab.finish();
        }
    }
    assert!(measured > 300 * 20 * 3 / 4, "{measured}");
}

#[test]
fn no_outage_keeps_a_trip_from_switching_the_others_off() {
    let mut random = fastrand::Rng::with_seed(2);
    for seed in 0..400 {
        let (supplies, surge) = (Rc::new(RefCell::new([Supply::default(); 2])), random.u64(..6000));
        let mut lab = lab(seed, supplies.clone(), TRIP, surge);
        (lab.job.settle, lab.wires.are_sockets) = (random.u32(0..2) * 3000, random.bool());
        let (port, latest) = (random.usize(..3), if random.bool() { 300 } else { 6000 });
        let from = random.u64(1..latest);
        lab.wires.outages[port] = (from, from + random.u64(1..20_000));
        let (mut is_due, mut on_since) = (true, None);
        while lab.wires.now < 30_000 {
            if is_due {
                lab.sequence.begin(lab.job, &[1.0, 2.0]);
            }
            is_due = lab.tick() == Progress::Holding && random.u8(..50) == 0;
            let is_on = (0..2).any(|other| other != port && supplies.borrow()[other].is_on);
            on_since = on_since.or(Some(lab.wires.now)).filter(|_| is_on);
            let blind = on_since.map_or(0, |since| lab.wires.now.saturating_sub(surge.max(since)));
            // A time-out for the port, and the 1 s for which a query's first reply is doubted.
            assert!(blind < 3000, "seed {seed}: {:?}", lab.wires.sent);
        }
        let are_off = supplies.borrow().iter().all(|supply| !supply.is_on);
        assert!(are_off || !lab.wires.warnings.is_empty(), "seed {seed}: {:?}", lab.wires.sent);
    }
}
