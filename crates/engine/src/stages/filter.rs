//! `allow` and `deny`: keep only, or drop, what the selector matches.

use crate::stage::{Context, Stage, Verdict};
use crate::{DropReason, Message, Setup, StageError, StageLine};

const DROP: Verdict = Verdict::Drop(DropReason::Filtered);

struct Filter {
    matched: Verdict,
    others: Verdict,
}

pub(super) fn allow(_: &mut StageLine, _: Setup<'_>) -> Result<Box<dyn Stage>, StageError> {
    Ok(Box::new(Filter { matched: Verdict::Pass, others: DROP }))
}

pub(super) fn deny(line: &mut StageLine, _: Setup<'_>) -> Result<Box<dyn Stage>, StageError> {
    if line.is_bare() {
        line.warn(
            line.error("`deny` alone drops everything", "say what to drop, as in `deny GSV`"),
        );
    }
    Ok(Box::new(Filter { matched: DROP, others: Verdict::Pass }))
}

impl Stage for Filter {
    fn process(&mut self, _: &mut Message, _: &mut Context<'_>) -> Verdict {
        self.matched
    }

    fn overhear(&mut self, _: &Message, _: &mut Context<'_>) -> Verdict {
        self.others
    }
}
