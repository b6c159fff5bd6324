//! A run in memory: its events so far, and the study that they make.

use std::collections::HashMap;

use paretino_core::{REVISION, Study};

use super::{Event, Inheritance, Measurement, Probe, State};
use crate::error::Result;
use crate::mirror::Mirror;
use crate::study::{Definition, Entered, Formulas, Point, Setting};

/// Why a run has ended, once a probe meets its condition for stopping.
pub const SATISFIED: &str = "stop_when";

pub struct Run {
    definition: Definition,
    events: Vec<Event>,
    mirror: Mirror,
}

impl Run {
    pub fn new(definition: Definition) -> Result<Self> {
        let mirror = rebuild(&definition, &[])?;
        Ok(Self { definition, events: Vec::new(), mirror })
    }

    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub fn study(&self) -> &Study<'_> {
        self.mirror.study()
    }

    /// Lends the study to a computation that leaves its probes as they are.
    pub fn work<T>(&mut self, work: impl FnOnce(&mut Study) -> T) -> T {
        self.mirror.work(work)
    }

    pub fn probe(&self, id: u32) -> Result<Probe> {
        Ok(Probe::of(self.study().probe(id)?, &self.definition))
    }

    pub fn probes(&self) -> impl Iterator<Item = Probe> {
        self.study().probes().map(|probe| Probe::of(probe, &self.definition))
    }

    pub fn next_id(&self) -> u32 {
        self.study().probe_count() + 1
    }

    /// The ids of the pending probes.
    pub fn pending(&self) -> impl Iterator<Item = u32> {
        let pending =
            self.study().probes().filter(|probe| State::from(probe.state) == State::Pending);
        pending.map(|probe| probe.id)
    }

    /// What a person's entry for a probe comes to. A setpoint that is not named stays as it is.
    pub fn measurement(&self, probe: &Probe, entered: Entered) -> Result<Measurement> {
        let definition = &self.definition;
        let point = definition.assign(&entered.at, Some(&definition.numbers(&probe.setpoints)))?;
        let point = definition.point(&point);
        require_known(&point, definition)?;
        let completed = Formulas::of(definition)?.complete(&point, entered.readings);
        if completed.0.iter().all(Option::is_none) {
            return Err(input!(
                "that leaves no objective or limit; if there is no result, fail the probe"
            ));
        }
        Ok(Measurement::new(completed, Some(point).filter(|point| *point != probe.asked)))
    }

    /// The same, where a `-` stands for what the probe has already.
    pub fn measurement_beside(&self, probe: &Probe, mut entered: Entered) -> Result<Measurement> {
        let (names, side) = (self.definition.all_names(), self.readings().remove(&probe.id));
        for (at, value) in &mut entered.readings {
            let own = probe.values.0.get(*at - probe.setpoints.len()).copied().flatten();
            *value = value.or(own).or_else(|| side.as_ref()?.get(&names[*at]).copied());
        }
        self.measurement(probe, entered)
    }

    /// Takes in an event, unless the study refuses it.
    pub fn apply(&mut self, event: Event) -> Result<()> {
        event.points().into_iter().try_for_each(|point| require_known(point, &self.definition))?;
        match &event {
            Event::Define { study } => self.redefine(study)?,
            Event::Correct { id, .. } => {
                if !self.probe(*id)?.is_answered() {
                    return Err(input!("probe {id} has no result to correct"));
                }
                let events = [&self.events[..], std::slice::from_ref(&event)].concat();
                self.mirror = rebuild(&self.definition, &events)?;
            }
            _ => {
                let mut commands = event.commands(&self.definition);
                if let Event::Ask { inheritance, .. } = &event
                    && inheritance.revision == REVISION
                {
                    commands.extend(inheritance.commands());
                }
                commands.iter().try_for_each(|command| self.mirror.apply(command))?;
            }
        }
        self.events.push(event);
        Ok(())
    }

    /// Takes in all of these events, or none. Each has its place, for the error.
    pub fn apply_all(&mut self, events: &[(String, Event)]) -> Result<()> {
        let (count, inheritance) = (self.events.len(), self.inheritance());
        let outcome = events.iter().try_for_each(|(place, event)| {
            self.apply(event.clone()).map_err(|error| error.at(place))
        });
        if outcome.is_err() {
            self.events.truncate(count);
            self.mirror = rebuild(&self.definition, &self.events)?;
            inheritance.commands().try_for_each(|command| self.mirror.apply(&command))?;
        }
        outcome
    }

    /// The commands that bring a device, once it has the definition, to where the run stands.
    pub fn history(&self, revision: u32) -> Vec<String> {
        let mut commands = history(&self.definition, &self.events);
        if revision == REVISION {
            commands.extend(self.inheritance().commands());
        }
        commands
    }

    /// The next suggestion for these given setpoints. Nothing changes.
    pub fn peek(
        &mut self,
        given: &[Option<f64>],
    ) -> std::result::Result<Point, paretino_core::Error> {
        self.mirror.work(|study| Ok(self.definition.point(study.peek_at(given, &mut || ())?)))
    }

    pub fn inheritance(&self) -> Inheritance {
        Inheritance { revision: REVISION, models: self.mirror.inheritance() }
    }

    /// The study again, to try something on.
    pub fn copy(&self) -> Result<Mirror> {
        let mut copy = rebuild(&self.definition, &self.events)?;
        self.inheritance().commands().try_for_each(|command| copy.apply(&command))?;
        Ok(copy)
    }

    /// The next suggestion from this `start`, or else from the run's own, and what it leaves to the one after. A board
    /// that ran alone keeps only its latest, but the host computes the same bits.
    pub fn ask_on_copy(
        &self,
        start: Option<&Inheritance>,
        given: &[Option<f64>],
    ) -> Result<Option<(Point, Inheritance)>> {
        let mut copy = self.copy()?;
        start
            .into_iter()
            .flat_map(Inheritance::commands)
            .try_for_each(|command| copy.apply(&command))?;
        let asked = copy
            .work(|study| Some(self.definition.point(study.ask_at(given, &mut || ()).ok()?.asked)));
        Ok(asked
            .map(|point| (point, Inheritance { revision: REVISION, models: copy.inheritance() })))
    }

    /// Refuses a definition under which the probes so far would mean something else, or nothing.
    pub fn require_compatible(&self, definition: &Definition) -> Result<()> {
        if self.study().probe_count() > 0 {
            definition.require_same_meaning(&self.definition)?;
        }
        let mut points = self.events.iter().flat_map(Event::points);
        points.try_for_each(|point| require_known(point, definition))
    }

    fn redefine(&mut self, definition: &Definition) -> Result<()> {
        self.require_compatible(definition)?;
        let mut mirror = rebuild(definition, &self.events)?;
        let [old, new] = [&self.mirror, &mirror].map(|mirror| mirror.study().options());
        if (old.method, old.kernel, old.drift) == (new.method, new.kernel, new.drift) {
            self.inheritance().commands().try_for_each(|command| mirror.apply(&command))?;
        }
        (self.definition, self.mirror) = (definition.clone(), mirror);
        Ok(())
    }
}

fn rebuild(definition: &Definition, events: &[Event]) -> Result<Mirror> {
    let mut mirror =
        Mirror::new(definition).map_err(|(part, error)| error.at(definition.name_of(&part)))?;
    history(definition, events).iter().try_for_each(|command| mirror.apply(command))?;
    Ok(mirror)
}

/// The events as commands, with each corrected answer in the place of the first one.
fn history(definition: &Definition, events: &[Event]) -> Vec<String> {
    let corrected = |event| match event {
        &Event::Correct { id, .. } => Some((id, event)),
        _ => None,
    };
    let corrections: HashMap<u32, &Event> = events.iter().filter_map(corrected).collect();
    let commands = |event: &Event| match event {
        Event::Correct { .. } => vec![],
        Event::Tell { id, .. } | Event::Fail { id, .. } => {
            corrections.get(id).copied().unwrap_or(event).commands(definition)
        }
        Event::Add { probe, .. } => {
            let mut probe = probe.clone();
            if let Some(Event::Correct { measurement, .. }) = corrections.get(&probe.id)
                && probe.is_answered()
            {
                probe = probe.with(measurement);
            }
            Event::adding(probe).commands(definition)
        }
        _ => event.commands(definition),
    };
    events.iter().flat_map(commands).collect()
}

fn require_known(point: &[Setting], definition: &Definition) -> Result<()> {
    if point.len() != definition.setpoints.len() {
        return Err(input!(
            "a probe has {} setpoints, the study {}",
            point.len(),
            definition.setpoints.len()
        ));
    }
    point.iter().zip(&definition.setpoints).try_for_each(|(setting, setpoint)| {
        let (known, field) = match (setting, setpoint.categories()) {
            (Setting::Category(name), Some(categories)) => (categories.contains(name), "values"),
            (Setting::Number(value), None) => (*value > 0.0 || !setpoint.is_log(), "log"),
            _ => (false, "values"),
        };
        let name = &setpoint.name;
        known.then_some(()).ok_or_else(|| {
            input!("a probe has `{name}` = {setting}, which its `{field}` rules out")
        })
    })
}
