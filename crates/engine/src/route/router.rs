//! Takes a message through its input's stages and the hub's, to each output that wants it.

use std::collections::VecDeque;

use super::circle::CircleGuard;
use super::{Output, Shared};
use crate::outbox::Run;
use crate::{Chain, DropReason, Message, Origin, Place, PortId, Step};

#[derive(Default)]
pub(crate) struct Router {
    pub(crate) shared: Shared,
    /// Each input's stages, by port.
    pub(crate) incoming: Vec<Chain>,
    pub(crate) hub: Hub,
    circles: CircleGuard,
}

#[derive(Default)]
pub(crate) struct Hub {
    pub(crate) stages: Chain,
    pub(crate) fan: Fan,
}

#[derive(Default)]
pub(crate) struct Fan {
    /// For each input, the outputs that take it.
    pub(crate) routes: Vec<Vec<PortId>>,
    /// By port.
    pub(crate) outputs: Vec<Option<Output>>,
    /// The outputs that may have something to send, so that idle ones are never looked at.
    touched: VecDeque<PortId>,
}

impl Router {
    /// Routes a message that has just come in.
    #[inline(always)]
    pub(crate) fn accept(&mut self, message: &mut Message) {
        let Self { shared, incoming, hub, circles } = self;
        let port = message.origin.port;
        let place = Place::Incoming(port);
        shared.observe(place, Step::Entered, message);
        if let Some(output) = &mut hub.fan.outputs[port.index()]
            && output.answers()
            && let Some(reason) = output.take_request(message, shared)
        {
            hub.fan.touch(port);
            return shared.drop_message(place, message, reason);
        }
        if circles.has_come_round(message, shared.now.time, &shared.directory) {
            return shared.drop_message(place, message, DropReason::Circle);
        }
        let stages = &mut incoming[port.index()];
        if stages.is_empty() {
            return hub.accept(message, place, shared);
        }
        stages
            .run(message, place, shared, &mut |message, shared| hub.accept(message, place, shared));
    }

    /// Whether what comes in at `input` goes to outputs, and nothing on the way looks at it.
    pub(super) fn is_straight(&self, input: PortId) -> bool {
        let Self { shared, incoming, hub: Hub { stages, fan }, .. } = self;
        let output = |port: PortId| fan.outputs[port.index()].as_ref();
        let mut others = fan.routes[input.index()].iter().filter(|&&port| port != input).peekable();
        shared.observer.is_none()
            && incoming[input.index()].is_empty()
            && stages.is_empty()
            && output(input).is_none_or(|own| !own.answers() && !own.hears_itself())
            && others.peek().is_some()
            && others.all(|&port| output(port).is_some_and(Output::is_plain))
    }

    #[inline]
    pub(super) fn is_watching_for_circles(&self, origin: Origin) -> bool {
        self.circles.is_looking(origin, self.shared.now.time)
    }

    /// Routes whole messages from an input that [`is_straight`](Self::is_straight).
    pub(super) fn pass_straight(&mut self, input: PortId, run: Run<'_>) {
        let sentences = run.sentences;
        let Self { shared, hub: Hub { fan, .. }, .. } = self;
        let books = &mut shared.input_books[input.index()];
        (books.received, books.passed) = (books.received + sentences, books.passed + sentences);
        for at in 0..fan.routes[input.index()].len() {
            let port = fan.routes[input.index()][at];
            if let Some(output) = fan.output(port).filter(|_| port != input) {
                shared.output_books[port.index()].received += sentences;
                output.outbox().push_run(run, input);
                fan.touch(port);
            }
        }
    }

    /// Ticks the stages of one input.
    pub(crate) fn tick_input(&mut self, port: PortId) {
        let place = Place::Incoming(port);
        self.incoming[port.index()].tick(place, &mut self.shared, &mut |message, shared| {
            self.hub.accept(message, place, shared)
        });
    }

    pub(crate) fn tick_hub(&mut self) {
        let Hub { stages, fan } = &mut self.hub;
        stages
            .tick(Place::Hub, &mut self.shared, &mut |message, shared| fan.spread(message, shared));
    }
}

impl Hub {
    #[inline(always)]
    fn accept(&mut self, message: &mut Message, from: Place, shared: &mut Shared) {
        shared.observe(from, Step::Left, message);
        if self.stages.is_empty() {
            return self.fan.spread(message, shared);
        }
        self.stages.run(message, Place::Hub, shared, &mut |message, shared| {
            self.fan.spread(message, shared)
        });
    }
}

impl Fan {
    #[inline(always)]
    fn spread(&mut self, message: &Message, shared: &mut Shared) {
        shared.observe(Place::Hub, Step::Left, message);
        let (sentences, mut is_routed) = (message.sentence_count(), false);
        for &port in &self.routes[message.origin.port.index()] {
            if let Some(output) = &mut self.outputs[port.index()]
                && !output.is_echo(message)
            {
                output.offer(message, sentences, shared);
                is_routed = true;
                if !std::mem::replace(&mut output.is_listed, true) {
                    self.touched.push_back(port);
                }
            }
        }
        if is_routed {
            shared.books(Place::Hub, message).passed += sentences;
        } else {
            shared.drop_message(Place::Hub, message, DropReason::NoRoute);
        }
    }

    pub(crate) fn output(&mut self, port: PortId) -> Option<&mut Output> {
        self.outputs.get_mut(port.index())?.as_mut()
    }

    pub(crate) fn touch(&mut self, port: PortId) {
        if self.output(port).is_some_and(|output| !std::mem::replace(&mut output.is_listed, true)) {
            self.touched.push_back(port);
        }
    }

    pub(crate) fn next_touched(&mut self) -> Option<(PortId, &mut Output)> {
        let port = std::iter::from_fn(|| self.touched.pop_front())
            .find(|port| self.outputs[port.index()].is_some())?;
        let output = self.output(port)?;
        output.is_listed = false;
        Some((port, output))
    }
}
