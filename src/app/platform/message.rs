//! A task and its result as bytes, for a worker with a memory of its own. Both ends are the same build.

use lastbit_engine::Error;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::support::transfer::Transfer;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::task::{Task, fault};

pub(super) fn encode(transfer: &mut Transfer, value: &impl Serialize) -> Result<Vec<u8>, Error> {
    transfer.during(|| postcard::to_stdvec(value)).map_err(|cause| fault(&cause.to_string()))
}

pub(super) fn decode<T: DeserializeOwned>(transfer: &mut Transfer, bytes: &[u8]) -> Result<T, Error> {
    transfer.during(|| postcard::from_bytes(bytes)).map_err(|cause| fault(&cause.to_string()))
}

/// The worker's end: from a request to its reply.
pub(in crate::app) fn serve<W: Task>(request: &[u8], progress: &Progress) -> Vec<u8> {
    let mut transfer = Transfer::default();
    let task: W = decode(&mut transfer, request).expect("a request is a task");
    encode(&mut transfer, &task.run(progress)).expect("a result can be written")
}

/// Runs a task as a page would. The window's tests do so with every one, and so cover the page's way too.
#[cfg(test)]
pub(super) fn round_trip<W: Task>(task: W, progress: &Progress) -> W::Output {
    let mut transfer = Transfer::default();
    let request = encode(&mut transfer, &task).unwrap();
    decode(&mut transfer, &serve::<W>(&request, progress)).unwrap()
}
