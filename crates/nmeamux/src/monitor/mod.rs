//! The monitor: one snapshot of the hub, served as a page, JSON and metrics.

use mio::Registry;
use nmeamux_engine::{Engine, Now, PortId, Time};

use crate::config::{Keys, PortConfig};
use crate::transport::{Ready, Status};

/// The monitor's descriptors register under `transport::token(OWNER, slot)`.
pub(crate) const OWNER: usize = 1;
pub(crate) const USUAL_PORT: u16 = 8183;

/// What the loop knows of a port, beyond the engine's report.
pub(crate) struct PortView<'a> {
    pub(crate) config: &'a PortConfig,
    pub(crate) status: &'a Status,
    pub(crate) clients: Option<usize>,
    /// Sentences that wait in the transport, on top of those that wait in the engine.
    pub(crate) waiting: u64,
}

/// The hub, to look at.
pub(crate) struct View<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) registry: &'a Registry,
    pub(crate) now: Now,
    pub(crate) port: &'a dyn Fn(PortId) -> Option<PortView<'a>>,
}

/// The `[monitor]` section.
pub(crate) struct Settings {}

impl Settings {
    pub(crate) fn read(keys: &mut Keys<'_>) -> Option<Self> {
        keys.text("listen").map(|_| Self {})
    }

    /// A few words for `check`.
    pub(crate) fn describe(&self) -> String {
        String::new()
    }
}

/// New settings, with whatever could fail already done.
pub(crate) struct Prepared {}

/// It is off until settings are applied.
#[derive(Default)]
pub(crate) struct Monitor {}

impl Monitor {
    /// Binds if the address is new. Dropping the result must leave the running monitor as it was.
    pub(crate) fn prepare(
        &self,
        _settings: Option<Settings>,
        _registry: &Registry,
    ) -> Result<Prepared, String> {
        Ok(Prepared {})
    }

    /// Called at the start and after each reload, once the engine has its new plan.
    pub(crate) fn apply(&mut self, _prepared: Prepared, _engine: &mut Engine) {}

    pub(crate) fn ready(&mut self, _slot: usize, _ready: Ready, _view: &View<'_>) {}

    /// Asked in every turn of the loop, after routing. `None` while nobody watches.
    pub(crate) fn deadline(&self) -> Option<Time> {
        None
    }

    pub(crate) fn wake(&mut self, _view: &View<'_>) {}
}
