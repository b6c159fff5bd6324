//! What a study is: its knobs, goals and rules.

use core::ffi::c_char;

use paretino_core::{Error, Goal, Method, Setpoint};

use crate::handle::{enter, paretino_study};
use crate::pointers::{list, text};
use crate::status::paretino_status;

/// More is better.
pub const PARETINO_MAX: i32 = 0;
/// Less is better.
pub const PARETINO_MIN: i32 = 1;

/// The default method: the expected gain in hypervolume.
pub const PARETINO_AUTO: i32 = 0;
/// The same, and exact, for up to three objectives.
pub const PARETINO_EHVI: i32 = 1;
/// PHYSBO's hypervolume-based probability of improvement.
pub const PARETINO_HVPI: i32 = 2;
/// One model of the probes' ranks.
pub const PARETINO_NDS: i32 = 3;
/// One model of a weighted sum, with new weights for each probe.
pub const PARETINO_PAREGO: i32 = 4;
/// No model.
pub const PARETINO_RANDOM: i32 = 5;

/// The range of a knob. With `step` and `points` both 0 it is continuous.
#[repr(C)]
pub struct paretino_range {
    /// The least value.
    pub min: f64,
    /// The most.
    pub max: f64,
    /// The spacing of its values, or 0.
    pub step: f64,
    /// The largest change from one probe to the next, or 0 for any.
    pub max_move: f64,
    /// The number of its values, or 0.
    pub points: u32,
    /// 1 to search and model it by its logarithm.
    pub log: u32,
}

/// Adds a knob with a range. All setpoints come before the rest, and a probe has them in this order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_add_setpoint(
    study: *mut paretino_study,
    name: *const c_char,
    range: *const paretino_range,
) -> paretino_status {
    unsafe {
        enter(study, |held| {
            let paretino_range { min, max, step, max_move, points, log } = list(range, 1)?[0];
            let setpoint = match (step == 0.0, points) {
                (true, 0) => Setpoint::continuous(min, max),
                (true, _) => Setpoint::points(min, max, points),
                (false, 0) => Setpoint::stepped(min, max, step),
                (false, _) => return Err(Error::Invalid("points cannot go with a step").into()),
            };
            let setpoint = if log == 0 { setpoint } else { setpoint.log() };
            let setpoint = if max_move == 0.0 { setpoint } else { setpoint.max_move(max_move) };
            Ok(held.study.add_setpoint(text(name)?, setpoint)?)
        })
    }
}

/// Adds a knob that takes only these values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_add_list(
    study: *mut paretino_study,
    name: *const c_char,
    values: *const f64,
    count: usize,
) -> paretino_status {
    unsafe { enter(study, |held| Ok(held.study.add_list(text(name)?, list(values, count)?)?)) }
}

/// Adds a knob with unordered choices. In a probe each is given by its index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_add_categories(
    study: *mut paretino_study,
    name: *const c_char,
    categories: *const *const c_char,
    count: usize,
) -> paretino_status {
    unsafe {
        enter(study, |held| {
            let all = list(categories, count)?.iter().map(|&category| text(category));
            all.clone().try_for_each(|category| category.map(drop))?;
            Ok(held.study.add_categories(text(name)?, all.flatten())?)
        })
    }
}

/// Adds an objective, whose `goal` is `PARETINO_MAX` or `PARETINO_MIN`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_add_objective(
    study: *mut paretino_study,
    name: *const c_char,
    goal: i32,
) -> paretino_status {
    let goal = match goal {
        PARETINO_MAX => Ok(Goal::Max),
        PARETINO_MIN => Ok(Goal::Min),
        _ => Err(Error::Invalid("a goal is PARETINO_MAX or PARETINO_MIN")),
    };
    unsafe { enter(study, |held| Ok(held.study.add_objective(text(name)?, goal?)?)) }
}

/// Adds an objective that should come as near to `target` as it can.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_add_target(
    study: *mut paretino_study,
    name: *const c_char,
    target: f64,
) -> paretino_status {
    unsafe { enter(study, |held| Ok(held.study.add_target(text(name)?, target)?)) }
}

/// Gives an objective the worst value that is still of interest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_set_reference(
    study: *mut paretino_study,
    objective: usize,
    reference: f64,
) -> paretino_status {
    unsafe { enter(study, |held| Ok(held.study.set_reference(objective, Some(reference))?)) }
}

/// Adds a reading that should stay from `min` to `max`; either may be infinite. It is learnt, so some probes
/// will break it. A probe's values are its objectives, then its limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_add_limit(
    study: *mut paretino_study,
    name: *const c_char,
    min: f64,
    max: f64,
) -> paretino_status {
    unsafe { enter(study, |held| Ok(held.study.add_limit(text(name)?, min, max)?)) }
}

/// Suggests only setpoints whose sum, each times its coefficient, is from `min` to `max`; either may be infinite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_add_constraint(
    study: *mut paretino_study,
    coefficients: *const f64,
    count: usize,
    min: f64,
    max: f64,
) -> paretino_status {
    unsafe {
        enter(study, |held| Ok(held.study.add_constraint(list(coefficients, count)?, min, max)?))
    }
}

/// Suggests only setpoints that meet a condition, such as `power * time <= 600`. Rules come after constraints.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_add_rule(
    study: *mut paretino_study,
    condition: *const c_char,
) -> paretino_status {
    unsafe { enter(study, |held| Ok(held.study.add_rule(text(condition)?)?)) }
}

/// Ends the study at the first probe that meets a condition, such as `yield >= 90`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_set_stop_when(
    study: *mut paretino_study,
    condition: *const c_char,
) -> paretino_status {
    unsafe { enter(study, |held| Ok(held.study.set_stop_when(text(condition)?)?)) }
}

/// Adds a row of setpoints to a table. With a table, only its rows are suggested.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_add_candidate(
    study: *mut paretino_study,
    setpoints: *const f64,
    count: usize,
) -> paretino_status {
    unsafe { enter(study, |held| Ok(held.study.add_candidate(list(setpoints, count)?)?)) }
}

/// Chooses the method, how many space-filling probes come first, and whether the rig changes with time. By
/// default they are `PARETINO_AUTO`, 10 and false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_set_options(
    study: *mut paretino_study,
    method: i32,
    initial: u32,
    drift: bool,
) -> paretino_status {
    let methods =
        [Method::Auto, Method::Ehvi, Method::Hvpi, Method::Nds, Method::Parego, Method::Random];
    let method = methods.get(method as usize).ok_or(Error::Invalid("there is no such method"));
    unsafe {
        enter(study, |held| {
            let mut options = held.study.options();
            (options.method, options.initial, options.drift) = (*method?, initial, drift);
            Ok(held.study.set_options(options)?)
        })
    }
}
