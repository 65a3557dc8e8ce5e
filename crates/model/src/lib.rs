//! What NMEA 0183 sentences mean.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod ais;
mod clock;
mod error;
mod field;
mod group;
mod satellites;
mod sentence_type;
mod slot;
mod stream;
mod table;
mod talker;
mod unit;
mod urgency;
mod validity;
mod value;

pub use ais::AisHeader;
pub use clock::{time_of_day, unix_time};
pub use error::{FieldError, Problem};
pub use field::{Field, FieldKind, Version};
pub use group::{GroupPart, group_part};
pub use nmeamux_core::{Address, Sentence};
pub use satellites::{Constellation, constellation};
pub use sentence_type::SentenceType;
pub use slot::{Slot, Slots, numeric_field};
pub use stream::{stream_detail, stream_label};
pub use table::{lookup, lookup_code, sentence_types};
pub use talker::talker_name;
pub use unit::{Quantity, Unit};
pub use urgency::{Urgency, urgency};
pub use validity::is_valid;
pub use value::{Coordinate, Date, Decimal, Mode, Position, Text, Time, Value};
