//! `set`: writes a value into one field.

use nmeamux_core::SentenceWriter;

use super::edit;
use crate::selector::{FieldRef, Patterns};
use crate::stage::{Context, Stage, Verdict};
use crate::{Message, Setup, StageError, StageLine};

const EXAMPLE: &str = "set DPT field=2 value=0.4";

struct Set {
    field: FieldRef,
    value: Vec<u8>,
}

pub(super) fn build(line: &mut StageLine, _: Setup<'_>) -> Result<Box<dyn Stage>, StageError> {
    let (word, value) = (line.required("field", EXAMPLE)?, line.required("value", EXAMPLE)?);
    let field = FieldRef::parse(&word.text, &word, &Patterns::parse(line.words())?)?;
    if line.is_bare() && matches!(field, FieldRef::Number(_)) {
        let cure = format!("name the type, as in `{EXAMPLE}`");
        line.warn(line.error("this sets a field in sentences of every type", cure));
    }
    Ok(Box::new(Set { field, value: edit::escaped(&value.text) }))
}

impl Stage for Set {
    fn process(&mut self, message: &mut Message, _: &mut Context<'_>) -> Verdict {
        edit::apply(message, |sentence, out| {
            let number = self.field.number_in(sentence)?;
            if sentence.field(number).unwrap_or_default() == self.value {
                return None;
            }
            let mut writer = SentenceWriter::new(out, sentence.start(), sentence.address());
            let mut fields = sentence.fields();
            for _ in 1..number {
                writer.raw(fields.next().unwrap_or_default());
            }
            writer.raw(&self.value);
            for field in fields.skip(1) {
                writer.raw(field);
            }
            Some(())
        })
    }
}
