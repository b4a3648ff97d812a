//! A task in a Web Worker, which runs an instance of its own. Shared memory would need headers that a plain host does not send.

use std::cell::RefCell;
use std::marker::PhantomData;

use eframe::egui::Context;
use lastbit_engine::Error;
use lastbit_engine::support::transfer::Transfer;
use serde::de::DeserializeOwned;

use super::scripts::{self, Job};
use crate::app::platform::message::{decode, encode};
use crate::app::platform::task::{Task, fault};

/// Seconds that work waits to start when it replaces cancelled work. Only ending a worker cancels its task, so a drag
/// starts none until it rests.
pub(in crate::app) const PAUSE: f64 = 0.15;

pub(in crate::app) struct Worker<T> {
    job: Result<Job, Error>,
    transfer: RefCell<Transfer>,
    output: PhantomData<T>,
}

impl<T: DeserializeOwned> Worker<T> {
    /// The page has the window drawn again when it ends.
    pub fn start<W: Task<Output = T>>(_: &Context, task: W) -> Self {
        let mut transfer = Transfer::default();
        let job = encode(&mut transfer, &task).map(|request| Job::new(W::NAME, request));
        Self { job, transfer: RefCell::new(transfer), output: PhantomData }
    }

    /// The outcome, once.
    pub fn poll(&self) -> Option<Result<T, Error>> {
        let failed = |words| fault(&scripts::thrown(words).to_string());
        let reply = self.job.as_ref().map_err(Error::clone).and_then(|job| job.take_reply().map_err(failed));
        Some(reply.transpose()?.and_then(|reply| decode(&mut self.transfer.take(), &reply)))
    }
}

impl<T> Worker<T> {
    /// The share that is done, from 0 to 1.
    pub fn share(&self) -> f32 {
        self.job.as_ref().map_or(0.0, Job::share)
    }

    /// Asks it to end, and returns whether it has.
    pub fn cancel(&self) -> bool {
        self.job.as_ref().map_or(true, Job::cancel)
    }
}
