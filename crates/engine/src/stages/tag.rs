//! `tag`.

use crate::stage::Stage;
use crate::{Setup, StageError, StageLine};

pub(super) fn build(line: &mut StageLine, _setup: Setup<'_>) -> Result<Box<dyn Stage>, StageError> {
    Err(line.error("this stage is not built yet", "leave it out"))
}
