//! Finds, vets and loads plugin libraries.

use std::path::Path;

use nmeamux_engine::stages::plugin::{LoadError, LoadedPlugin, PluginLoader};

pub(crate) struct Loader {}

impl Loader {
    /// Relative paths start at `folder`. One is made for each reading of a configuration.
    pub(crate) fn new(_folder: &Path) -> Self {
        Self {}
    }
}

impl PluginLoader for Loader {
    fn load(&self, _name: &str) -> Result<LoadedPlugin, LoadError> {
        Err(LoadError { cause: "plugins are not built yet".into(), cure: "leave it out".into() })
    }
}
