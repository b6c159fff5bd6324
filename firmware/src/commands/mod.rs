//! Every command: its header, and what it may do.

mod ask;
mod bench;
mod common;
mod describe;
mod execute;
mod inspect;
mod model;
mod probes;
mod rig;
mod settings;
mod status;
mod system;

use crate::Ledger;
use crate::machine::{Machine, Port, READY};
use crate::wire::{Fault, Fields, header};
use Action::{Act, Query};
use status::{OPERATION, QUESTIONABLE};

pub struct Command {
    pub pattern: &'static str,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub enum Action {
    /// Changes the ledger alone, and is journalled.
    Edit(Edit),
    /// Changes nothing, so a repeated request is simply answered again.
    Query(fn(&mut Machine, Fields, &mut Port) -> Result<(), Fault>),
    /// Anything else. A repeated request gets the same outcome and has no second effect.
    Act(fn(&mut Machine, Fields, &mut Port) -> Result<Outcome, Fault>),
}

type Handler = fn(&mut Ledger, Fields) -> Result<Outcome, Fault>;

#[derive(Clone, Copy)]
pub struct Edit {
    pub kind: Kind,
    /// Reads all its arguments before it changes anything.
    handler: Handler,
}

/// What an edit needs of the journal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Start,
    Setting,
    Probe,
    Answer,
    /// A setting that starts or stops the rig. No lack of room may refuse a stop.
    Run,
}

impl Edit {
    pub fn apply(self, ledger: &mut Ledger, fields: Fields) -> Result<Outcome, Fault> {
        if self.kind != Kind::Start && ledger.study.budget() == 0 {
            return Err(Fault::conflict("there is no study; send STUD:NEW first"));
        }
        (self.handler)(ledger, fields)
    }
}

/// What an edit or an act has to report, small enough to be kept for a repeated request.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Done,
    /// It was so already, and needs no record.
    Unchanged,
    Number(u32),
    /// The id and setpoints of this probe.
    Probe(u32),
    Error(Fault),
}

pub const IDENTIFY: &str = "*IDN?";

const fn edit(kind: Kind, handler: Handler) -> Action {
    Action::Edit(Edit { kind, handler })
}

const fn setting(handler: Handler) -> Action {
    edit(Kind::Setting, handler)
}

const fn command(pattern: &'static str, action: Action) -> Command {
    Command { pattern, action }
}

static COMMANDS: &[Command] = &[
    command("ASK?", Act(ask::ask)),
    command("ASK:AT?", Act(ask::ask_at)),
    command("ASK:STARt", Act(ask::start)),
    command(READY, Query(ask::ready)),
    command("ASK:FETCh?", Act(ask::fetch)),
    command("TELL", edit(Kind::Answer, probes::tell)),
    command("FAIL", edit(Kind::Answer, probes::fail)),
    command("RETRact", setting(probes::retract)),
    command("PROBe:ADD?", edit(Kind::Probe, probes::add)),
    command("PROBe:RESTore", edit(Kind::Probe, probes::restore)),
    command("PROBe:COUNt?", Query(inspect::count)),
    command("PROBe?", Query(inspect::probe)),
    command("PROBe:RETRacted?", Query(inspect::retracted)),
    command("PROBe:GIVen", setting(probes::mark_given)),
    command("PROBe:GIVen?", Query(inspect::given)),
    command("PROBe:WILD?", Query(inspect::wild)),
    command("PROBe:NOTE?", Query(bench::note)),
    command("FRONt?", Query(inspect::front)),
    command("HYPervolume?", Query(inspect::hypervolume)),
    command("PREDict?", Query(model::predict)),
    command("MODel:WARM", setting(model::inherit)),
    command("MODel:WARM?", Query(model::inheritance)),
    command("MODel:FIX", setting(model::fix)),
    command("MODel:SCORe?", Query(model::score)),
    command("MODel:NEXT?", Query(model::next)),
    command("MODel:UNIFied?", Query(model::unified)),
    command("MODel:TRENd?", Query(model::trend)),
    command("MODel:OUTLook?", Query(model::outlook)),
    command("STUDy:NEW", edit(Kind::Start, describe::new)),
    command("STUDy:CLEar", Act(describe::clear)),
    command("STUDy:SETPoint", setting(describe::setpoint)),
    command("STUDy:LIST", setting(describe::list)),
    command("STUDy:LIST:ADD", setting(describe::extend_list)),
    command("STUDy:CATegories", setting(describe::categories)),
    command("STUDy:CATegories:ADD", setting(describe::extend_categories)),
    command("STUDy:OBJective", setting(describe::objective)),
    command("STUDy:LIMit", setting(describe::limit)),
    command("STUDy:CONStraint", setting(describe::constraint)),
    command("STUDy:RULE", setting(describe::rule)),
    command("STUDy:STOP", setting(settings::stop_when)),
    command("STUDy:CANDidate", setting(describe::candidate)),
    command("STUDy:BUDGet", setting(settings::budget)),
    command("STUDy:RANGe", setting(settings::range)),
    command("STUDy:MOVE", setting(settings::max_move)),
    command("STUDy:REFerence", setting(settings::reference)),
    command("STUDy:OPTion", setting(settings::option)),
    command("STUDy:TAG", setting(settings::tag)),
    command("STUDy:STATe?", Query(inspect::state)),
    command("STUDy:NAMes?", Query(inspect::names)),
    command("STUDy:CHECk?", Query(inspect::check)),
    command("RIG:CONFigure", setting(rig::configure)),
    command("RIG:RUN", edit(Kind::Run, rig::run)),
    command("RIG:STARt", Act(rig::start)),
    command("RIG:STOP", Act(rig::stop)),
    command("RIG:STATe?", Query(rig::state)),
    command("RIG:NAME?", Query(rig::name)),
    command("RIG:TRY", Act(rig::try_setting)),
    command("RIG:APPLy", Act(rig::apply)),
    command("RIG:READ?", Query(rig::read)),
    command("RIG:CAUSe?", Query(bench::cause)),
    command("RIG:LOG?", Query(bench::log)),
    command("BENCh:NEW", Act(bench::new)),
    command("BENCh:LINE", Act(bench::line)),
    command("BENCh:KEEP", Act(bench::keep)),
    command("BENCh:SUM?", Query(bench::sum)),
    command("BENCh:RELearn", Act(bench::relearn)),
    command("SYSTem:BOOTloader", Act(system::boot_loader)),
    command("SYSTem:ERRor?", Act(system::error)),
    command("SYSTem:ERRor:NEXT?", Act(system::error)),
    command("SYSTem:ERRor:COUNt?", Query(system::error_count)),
    command("SYSTem:VERSion?", Query(system::version)),
    command("SYSTem:REVision?", Query(system::revision)),
    command("SYSTem:CAPacity?", Query(system::capacity)),
    command("SYSTem:FIT?", Query(system::fit)),
    command("SYSTem:STORage?", Query(system::storage)),
    command("SYSTem:CLOCk?", Query(system::clock)),
    command("SYSTem:STACk?", Query(system::stack)),
    command("STATus:OPERation?", Act(status::events::<OPERATION>)),
    command("STATus:OPERation:EVENt?", Act(status::events::<OPERATION>)),
    command("STATus:OPERation:CONDition?", Query(status::condition::<OPERATION>)),
    command("STATus:OPERation:ENABle", Act(status::enable::<OPERATION>)),
    command("STATus:OPERation:ENABle?", Query(status::enabled::<OPERATION>)),
    command("STATus:QUEStionable?", Act(status::events::<QUESTIONABLE>)),
    command("STATus:QUEStionable:EVENt?", Act(status::events::<QUESTIONABLE>)),
    command("STATus:QUEStionable:CONDition?", Query(status::condition::<QUESTIONABLE>)),
    command("STATus:QUEStionable:ENABle", Act(status::enable::<QUESTIONABLE>)),
    command("STATus:QUEStionable:ENABle?", Query(status::enabled::<QUESTIONABLE>)),
    command("STATus:PRESet", Act(status::preset)),
    command(IDENTIFY, Query(common::identify)),
    command("*RST", Act(common::reset)),
    command("*CLS", Act(common::clear_status)),
    command("*ESE", Act(common::enable_events)),
    command("*ESE?", Query(common::enabled_events)),
    command("*ESR?", Act(common::events)),
    command("*SRE", Act(common::enable_service)),
    command("*SRE?", Query(common::enabled_service)),
    command("*STB?", Query(common::status_byte)),
    command("*OPC", Act(common::mark_complete)),
    command("*OPC?", Query(common::complete)),
    command("*WAI", Act(common::wait)),
    command("*TST?", Query(common::self_test)),
];

/// The command that `name` means below `path`, as after a semicolon, or else from the root.
pub fn find(path: &str, name: &str) -> Result<&'static Command, Fault> {
    let below = |path, name| COMMANDS.iter().find(|one| header::matches(one.pattern, path, name));
    match name.strip_prefix(':') {
        Some(name) => below("", name),
        None => below(path, name).or_else(|| below("", name)),
    }
    .ok_or(Fault::UNDEFINED_HEADER)
}

fn done(result: Result<(), paretino_core::Error>) -> Result<Outcome, Fault> {
    result.map(|()| Outcome::Done).map_err(Fault::from)
}

/// The core refuses too. Asked first, this keeps the rest of a command out of a small board's flash.
fn require_experiments() -> Result<(), Fault> {
    paretino_core::EXPERIMENTS
        .then_some(())
        .ok_or(Fault::conflict("this device leaves out that command"))
}
