//! What can be wrong with a field.

/// A field that could not be read or written. The sentence's other fields are unaffected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{code} {field}: {problem}")]
#[non_exhaustive]
pub struct FieldError {
    /// The sentence type, such as `RMC`.
    pub code: &'static str,
    /// The field's name, or the name that was asked for.
    pub field: std::borrow::Cow<'static, str>,
    /// What is wrong with it.
    pub problem: Problem,
}

/// The cause of a [`FieldError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// The text does not have the form of its kind.
    #[error("expected {0}")]
    Expected(&'static str),
    /// The letter that gives the sign is missing or wrong.
    #[error("expected {0} or {1} after the value")]
    Sign(char, char),
    /// The letter after the value names another unit or reference.
    #[error("expected {0} after the value")]
    Letter(char),
    /// The unit is not given, or is not one that the field may have.
    #[error("its unit is not known")]
    Unit,
    /// The sentence type has no field of that name.
    #[error("there is no such field")]
    NoSuchField,
    /// The sentence type is not in the table.
    #[error("there is no such sentence type")]
    NoSuchType,
    /// The value cannot be given as the type that was asked for.
    #[error("it holds {0}, which is not of the type asked for")]
    Kind(&'static str),
    /// A field was given more often than the sentence has room for.
    #[error("the sentence has no room for so many")]
    TooMany,
}
