//! What can be read of a message without changing it.

use nmeamux_core::Sentence;

use crate::{Message, Origin};

/// A [`Message`], or one that still lies in the bytes that were read.
pub trait View {
    fn origin(&self) -> Origin;

    /// The first sentence, which speaks for a group.
    fn first(&self) -> Sentence<'_>;

    fn sentences(&self) -> impl ExactSizeIterator<Item = Sentence<'_>> + Clone;

    /// The number in the STN that came before it.
    fn stn_number(&self) -> Option<u8>;
}

impl View for Message {
    #[inline]
    fn origin(&self) -> Origin {
        self.origin
    }

    #[inline]
    fn first(&self) -> Sentence<'_> {
        self.first()
    }

    #[inline]
    fn sentences(&self) -> impl ExactSizeIterator<Item = Sentence<'_>> + Clone {
        self.sentences()
    }

    #[inline]
    fn stn_number(&self) -> Option<u8> {
        self.stn_number()
    }
}
