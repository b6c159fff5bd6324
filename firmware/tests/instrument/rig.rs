//! The board measuring by itself, through the real driver.

use embedded_hal::i2c::ErrorKind;
use embedded_hal_mock::eh1::{i2c, pwm};
use paretino_firmware::rig::{Plant, PwmIna219, Rig};

use crate::support::*;

const STUDY: &str = "STUD:NEW 12,1;SETP a,1,100,1;SETP b,0,100,1;OBJ Voltage,MAX;OBJ current,MIN";

fn on_plant(image: &[u8]) -> (Bench<'static>, &'static Plant) {
    let plant = Box::leak(Box::new(Plant::new()));
    let (flash, rig) = (MockFlash::holding(image, 16 * 1024), Box::leak(Box::new(plant.rig())));
    (boot(MockBoard { flash: Some(flash), rig: Some(rig), ..MockBoard::default() }), plant)
}

fn wait(bench: &mut Bench, milliseconds: u64) {
    for _ in 0..milliseconds {
        bench.board.milliseconds += 1;
        bench.send(b"");
    }
}

#[test]
fn it_sets_settles_averages_and_tells_to_the_end_of_the_budget() {
    let (mut bench, plant) = on_plant(&[]);
    bench.ok(&format!("{STUDY};:RIG:CONF 100,3,10,OFF;STAR"));
    wait(&mut bench, 119);
    assert!(bench.ok("PROB? 1").starts_with("1,PEND,") && plant.duties()[0] > 0.0);
    wait(&mut bench, 1);
    assert!(bench.ok("PROB? 1").starts_with("1,MEAS,"));
    wait(&mut bench, 11 * 120);
    assert!(bench.ok("RIG:STAT?").starts_with("DONE,101,"));
    assert_eq!(plant.duties(), [0.0; 2]);
    for id in 1..=12 {
        let probe = bench.ok(&format!("PROB? {id}"));
        let numbers: Vec<f64> =
            probe.split(',').skip(7).map(|field| field.parse().unwrap()).collect();
        let (a, b) = (numbers[0] / 100.0, numbers[1] / 100.0);
        assert!(
            (numbers[2] - 12.0 * a * (1.0 - (b - 0.6).powi(2) / 2.0)).abs() <= 0.002,
            "{probe}"
        );
        assert!(
            (numbers[3] - (0.05 + 1.5 * a * a + 0.8 * (b - 0.3).powi(2))).abs() <= 1e-4,
            "{probe}"
        );
    }
}

#[test]
fn it_ends_by_itself_at_the_first_probe_that_is_good_enough() {
    let (mut bench, plant) = on_plant(&[]);
    bench.ok(&format!("{STUDY};STOP \"Voltage > 10.5\";:RIG:CONF 10,1,1,ON;STAR"));
    wait(&mut bench, 500);
    assert!(bench.ok("RIG:STAT?").starts_with("DONE,103,") && plant.duties() == [0.0; 2]);
    let count: u32 = bench.ok("PROB:COUN?").parse().unwrap();
    for id in 1..=count {
        let volts: f64 =
            bench.ok(&format!("PROB? {id}")).split(',').nth(9).unwrap().parse().unwrap();
        assert_eq!(volts > 10.5, id == count);
    }
}

#[test]
fn every_way_of_stopping_makes_the_outputs_safe() {
    for stop in ["RIG:STOP", "*RST", "STUD:CLE", "STUD:NEW 5", "RIG:RUN OFF", "RIG:CONF 1,1,1,ON"] {
        let (mut bench, plant) = on_plant(&[]);
        bench.ok(&format!("{STUDY};:RIG:STAR"));
        assert_ne!(plant.duties(), [0.0; 2]);
        bench.ok(stop);
        wait(&mut bench, 500);
        assert_eq!(plant.duties(), [0.0; 2], "{stop}");
    }
}

#[test]
fn a_setting_with_no_study_is_refused_and_leaves_the_journal_readable() {
    for line in ["RIG:APPL 0,ON", "RIG:APPL 0,OFF", "RIG:TRY 0,1,0"] {
        let (mut bench, _) = on_plant(&[]);
        assert!(bench.error(&format!("{line};STOP")).contains("no setpoint"), "{line}");
        on_plant(&bench.flash().bytes).0.ok(STUDY);
    }
}

#[test]
fn no_stop_is_refused_for_a_full_journal() {
    for stop in ["RIG:STOP", "*RST", "RIG:RUN OFF"] {
        let (mut bench, plant) = on_plant(&[]);
        bench.ok(&format!("{STUDY};:RIG:CONF 10,1,0,ON;STAR"));
        let mut tags = (0..).map(|count| format!("STUD:TAG \"{}\"", count % 2));
        while bench.error(&tags.next().unwrap()).starts_with("0,") {}
        assert_ne!(plant.duties(), [0.0; 2]);
        bench.say(stop);
        assert_eq!(plant.duties(), [0.0; 2], "{stop}");
        assert_eq!(on_plant(&bench.flash().bytes).1.duties(), [0.0; 2], "{stop}");
    }
}

#[test]
fn it_resumes_after_a_reset_only_if_that_was_chosen() {
    for (resume, state) in [("OFF", "IDLE,"), ("ON", "DONE,")] {
        let (mut bench, _) = on_plant(&[]);
        bench.ok(&format!("{STUDY};:RIG:CONF 10,1,0,{resume};STAR"));
        wait(&mut bench, 45);
        let (mut restarted, plant) = on_plant(&bench.flash().bytes);
        assert_eq!(plant.duties() != [0.0; 2], resume == "ON");
        wait(&mut restarted, 200);
        assert!(restarted.ok("RIG:STAT?").starts_with(state));
        restarted.ok("RIG:STAR");
        wait(&mut restarted, 200);
        wait(&mut bench, 200);
        assert_eq!(restarted.snapshot(), bench.snapshot());
    }
}

#[test]
fn a_study_that_the_rig_cannot_serve_is_refused() {
    for (study, cause) in
        [("SETP a,0,120;OBJ power,MIN", "duty cycle"), ("SETP a,0,9;OBJ y,MIN", "voltage, current")]
    {
        let error = on_plant(&[]).0.error(&format!("STUD:NEW 5;{study};:RIG:STAR"));
        assert!(error.starts_with("-240,") && error.contains(cause), "{error}");
    }
}

/// The driver on mocks that expect exactly these transactions, in a study with one possible duty.
fn on_mocks(study: &str, duties: &[u16], bus: &[i2c::Transaction], check: impl FnOnce(&mut Bench)) {
    let expect = |&duty: &u16| {
        let scale = (duty > 0).then(|| pwm::Transaction::max_duty_cycle(1000));
        scale.into_iter().chain([pwm::Transaction::set_duty_cycle(duty)])
    };
    let mut output = pwm::Mock::new(&duties.iter().flat_map(expect).collect::<Vec<_>>());
    let configure = i2c::Transaction::write(0x40, vec![0, 0x39, 0x9f]);
    let mut sensor = i2c::Mock::new(&[&[configure], bus].concat());
    let rig: &mut dyn Rig =
        Box::leak(Box::new(PwmIna219::new([output.clone()], sensor.clone(), 0.1)));
    let mut bench = boot(MockBoard { rig: Some(rig), ..MockBoard::default() });
    bench.say(&format!("{study};:RIG:CONF 0,2,0,OFF;STAR"));
    check(&mut bench);
    output.done();
    sensor.done();
}

#[test]
fn the_driver_speaks_as_the_data_sheet_says() {
    let register = |address, value: u16| {
        i2c::Transaction::write_read(0x40, vec![address], value.to_be_bytes().into())
    };
    // 40 mV and −20 mV across 0.1 Ω, at 12 V with the conversion-ready flag set.
    let bus = [
        register(1, 4000),
        register(2, 3000 << 3 | 2),
        register(1, -2000_i16 as u16),
        register(2, 3000 << 3),
    ];
    let study = "STUD:NEW 1;SETP a,25,25;OBJ voltage,MAX;OBJ current,MIN;LIM power,0,9";
    // Safe at start-up, at the new study, and at the end.
    on_mocks(study, &[0, 0, 250, 0], &bus, |bench| {
        let probe = bench.ok("PROB? 1");
        let values = probe.split(',').skip(7).map(|field| field.parse::<f64>().unwrap());
        assert!(
            values.zip([12.0, 0.1, 1.2]).all(|(got, expected)| (got - expected).abs() < 1e-12),
            "{probe}"
        );
    });
}

#[test]
fn a_conversion_that_is_not_ready_or_has_overflowed_is_no_reading() {
    let register = |address, value: u16| {
        i2c::Transaction::write_read(0x40, vec![address], value.to_be_bytes().into())
    };
    let (stale, fresh) =
        ([register(1, 0), register(2, 0)], [register(1, 4000), register(2, 8000 | 2)]);
    let study = "STUD:NEW 1;SETP a,25,25;OBJ power,MAX";
    // 4 V and 0.4 A, once the flag is set.
    on_mocks(
        study,
        &[0, 0, 250, 0],
        &[&stale[..], &fresh, &fresh[..1], &fresh].concat(),
        |bench| {
            assert!(bench.ok("PROB? 1").ends_with(",1.6"));
        },
    );
    on_mocks(study, &[0, 0, 250, 0, 0], &[register(1, 4000), register(2, 8000 | 3)], |bench| {
        assert!(bench.ok("PROB? 1").starts_with("1,FAIL"));
    });
}

#[test]
fn a_sensor_that_keeps_failing_stops_the_run_safely() {
    let silent = i2c::Transaction::write_read(0x40, vec![1], vec![0; 2]).with_error(ErrorKind::Bus);
    let duties = [&[0, 0][..], &[250, 0].repeat(5), &[0]].concat();
    let study = "STUD:NEW 20;SETP a,25,25.001;OBJ voltage,MAX";
    on_mocks(study, &duties, &vec![silent; 5], |bench| {
        assert_eq!(
            bench.say("RIG:STAT?"),
            "FAULT,-240,\"Hardware error;the INA219 does not answer\""
        );
        assert!(bench.say("PROB:COUN?;:PROB? 5").starts_with("5;5,FAIL,"));
        assert_eq!(bench.say("*CLS;STAT:QUES:COND?"), "512");
    });
}

#[test]
fn the_status_registers_follow_the_rig() {
    let (mut bench, _) = on_plant(&[]);
    assert_eq!(bench.ok("STAT:OPER?;OPER:COND?;ENAB?;:STAT:QUES?;QUES:COND?;ENAB?"), "0;0;0;0;0;0");
    bench.ok(&format!("STATus:OPERation:ENABle 65535;:{STUDY};:RIG:STAR"));
    assert_eq!(bench.ok("STAT:OPER:COND?;ENAB?;*STB?"), "16;32767;128");
    assert_eq!(bench.ok("RIG:STOP;:STAT:OPER:COND?;EVEN?;EVEN?;*STB?"), "0;16;0;0");
    assert_eq!(bench.ok("RIG:STAR;*CLS;:STAT:PRES;OPER?;OPER:ENAB?"), "0;0");
}

#[test]
fn a_pending_probe_that_is_now_forbidden_never_reaches_the_outputs() {
    let (mut bench, plant) = on_plant(&[]);
    bench.ok(&format!("{STUDY};:PROB:REST 1,INIT,0,90,50;:PROB:REST 2,INIT,0,20,50"));
    bench.ok("PROB:REST 3,INIT,0,20,90;:PROB:REST 4,INIT,0,20,55");
    bench.ok("STUD:RANG a,1,30,1;MOVE b,10;:RIG:STAR");
    let mut last = 0.5;
    for _ in 0..1000 {
        let [a, b] = plant.duties();
        assert!(a <= 0.3 && (b - last).abs() < 0.1001, "{a} {b}");
        last = b;
        wait(&mut bench, 1);
    }
    let states = [1, 2, 3, 4].map(|id| bench.ok(&format!("PROB? {id}"))[2..6].to_owned());
    assert_eq!(states, ["RETR", "MEAS", "RETR", "MEAS"]);
}
