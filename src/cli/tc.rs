//! `lastbit tc`.

use std::io::Write;

use clap::Args;
use lastbit_engine::model::id::PortId;
use lastbit_import::{ClassOrder, tc_commands, tc_warnings};

use super::subject::ScenarioArgument;
use super::terminal::warn;
use super::{Failure, values};

#[derive(Args)]
pub(super) struct TcArguments {
    #[command(flatten)]
    source: ScenarioArgument,
    /// The port [default: the first]
    #[arg(long, value_name = "NAME")]
    port: Option<String>,
    /// The network interface [default: the port's name]
    #[arg(long, value_name = "NAME")]
    device: Option<String>,
    /// Whether the hardware serves traffic class 0 first or last [default: highest, or lowest with gates]
    #[arg(long, value_name = "RANK", value_parser = values::class_order())]
    class_0: Option<ClassOrder>,
}

impl TcArguments {
    pub fn run(&self, out: &mut impl Write) -> Result<(), Failure> {
        let scenario = self.source.open()?;
        let port = self.port.as_deref().map_or(Ok(PortId::default()), |port| scenario.find_port(port))?;
        let commands = tc_commands(&scenario, port, self.device.as_deref(), self.class_0)?;
        warn(tc_warnings(&commands));
        Ok(write!(out, "{commands}")?)
    }
}
