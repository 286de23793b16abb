//! Work done on many threads and consumed in order, with a bounded amount of it held at a time.
//!
//! No thread waits for another, which could deadlock, as a thread may take up an item inside another. One that
//! finishes an item consumes those that are due, and starts new ones in their place. It leaves an item to the thread
//! that made it, in whose cache it lies, if that thread is sure to come back: when it is making another.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard};
use std::thread::{self, ThreadId};

use rayon::ScopeFifo;

type Produce<'a, Item> = &'a (dyn Fn(usize) -> Item + Sync);
type Consume<'a, Item, E> = &'a mut (dyn FnMut(Item) -> Result<(), E> + Send);

/// Produces the items `0..count`, at most `window` of which are under way or unconsumed.
/// Stops at the consumer's first failure.
pub(super) fn in_order<'a, Item: Send, E: Send>(
    count: usize,
    window: usize,
    produce: Produce<'a, Item>,
    consume: Consume<'a, Item, E>,
) -> Result<(), E> {
    if count == 1 {
        // Waking another thread would cost more than a small item does.
        return consume(produce(0));
    }
    let pipeline = Pipeline {
        count,
        window,
        produce,
        queue: Mutex::new(Queue {
            ready: BTreeMap::new(),
            producing: Vec::new(),
            due: 0,
            consume: Some(consume),
            failure: None,
        }),
    };
    rayon::scope_fifo(|scope| (0..window).for_each(|index| pipeline.start(scope, index)));
    pipeline.queue().failure.take().map_or(Ok(()), Err)
}

struct Pipeline<'a, Item, E> {
    count: usize,
    window: usize,
    produce: Produce<'a, Item>,
    queue: Mutex<Queue<'a, Item, E>>,
}

struct Queue<'a, Item, E> {
    /// Each item, with the thread that made it.
    ready: BTreeMap<usize, (ThreadId, Item)>,
    /// The thread of each item that is under way.
    producing: Vec<ThreadId>,
    due: usize,
    /// Absent while a thread is using it, and after a failure.
    consume: Option<Consume<'a, Item, E>>,
    failure: Option<E>,
}

impl<Item, E> Queue<'_, Item, E> {
    /// The item that is due, if it is for `thread` to consume.
    fn take_due(&mut self, thread: ThreadId) -> Option<Item> {
        let (maker, _) = self.ready.get(&self.due)?;
        if *maker != thread && self.producing.contains(maker) {
            return None;
        }
        self.ready.remove(&self.due).map(|(_, item)| item)
    }
}

impl<'a, Item: Send, E: Send> Pipeline<'a, Item, E> {
    fn queue(&self) -> MutexGuard<'_, Queue<'a, Item, E>> {
        self.queue.lock().expect("no work is done under the lock")
    }

    fn start<'s>(&'s self, scope: &ScopeFifo<'s>, index: usize) {
        if index < self.count {
            scope.spawn_fifo(move |scope| self.run(scope, index));
        }
    }

    fn run<'s>(&'s self, scope: &ScopeFifo<'s>, index: usize) {
        let (thread, mut queue) = (thread::current().id(), self.queue());
        if queue.failure.is_some() {
            return;
        }
        queue.producing.push(thread);
        drop(queue);
        let item = (self.produce)(index);
        let mut queue = self.queue();
        let own = queue.producing.iter().position(|&other| other == thread);
        queue.producing.swap_remove(own.expect("it was entered"));
        queue.ready.insert(index, (thread, item));
        let Some(consume) = queue.consume.take() else {
            return;
        };
        while let due = queue.due
            && let Some(item) = queue.take_due(thread)
        {
            drop(queue);
            if let Err(failure) = consume(item) {
                self.queue().failure = Some(failure);
                return;
            }
            self.start(scope, due + self.window);
            queue = self.queue();
            queue.due += 1;
        }
        queue.consume = Some(consume);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    use std::time::Duration;

    use rayon::prelude::*;

    use super::*;

    /// Uneven, and parallel itself, so that threads take up one item inside another.
    fn take_time(seed: usize) {
        let pause = |part: usize| Duration::from_micros(((seed * 7 + part) % 5 * 40) as u64);
        (0..4)
            .into_par_iter()
            .map(pause)
            .for_each(std::thread::sleep);
    }

    /// The items consumed, how many were started, and the outcome.
    fn run(threads: usize, window: usize, failing: usize) -> (Vec<usize>, usize, bool) {
        let (started, finished) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let produce = |index: usize| {
            started.fetch_add(1, SeqCst);
            assert!(index < finished.load(SeqCst) + window);
            take_time(index);
            index
        };
        let mut consumed = Vec::new();
        let mut consume = |index| {
            take_time(index + 1);
            consumed.push(index);
            finished.fetch_add(1, SeqCst);
            if index == failing {
                return Err(());
            }
            Ok(())
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let outcome = pool
            .unwrap()
            .install(|| in_order(100, window, &produce, &mut consume));
        (consumed, started.into_inner(), outcome.is_ok())
    }

    #[test]
    fn every_item_arrives_once_and_in_order() {
        for (threads, window) in [(1, 2), (2, 1), (2, 3), (8, 9), (8, 200)] {
            assert_eq!(run(threads, window, 100), ((0..100).collect(), 100, true));
        }
    }

    #[test]
    fn a_failure_stops_the_work() {
        for threads in [1, 2, 8] {
            let (consumed, started, ok) = run(threads, 3, 10);
            assert_eq!((consumed, ok), ((0..=10).collect(), false));
            assert!(started <= 13);
        }
    }
}
