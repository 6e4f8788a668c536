//! Input that begins in the guest's process.

use std::thread::{self, JoinHandle};
use std::time::Duration;

use devs_core::remote::{Error, ErrorKind, Guest, Handle, OnFailure, Remote};

use crate::models::Worker;
use crate::support::{LONG, SHORT, admit, listen};

fn joined(timeout: Duration) -> (Remote<Worker>, Handle<Worker>, JoinHandle<Result<(), Error>>) {
    let listener = listen(LONG);
    let host = listener.local_addr();
    let joining = thread::spawn(move || Guest::join(host, &(), timeout).unwrap());
    let remote = admit(&listener, OnFailure::Remove);
    let mut guest = joining.join().unwrap();
    (remote, guest.handle(), thread::spawn(move || guest.serve(&mut Worker::default())))
}

/// The jobs that the guest offers until it has gone.
fn offered(remote: &Remote<Worker>) -> Vec<u32> {
    let polls = std::iter::from_fn(|| remote.poll().ok()).inspect(|_| thread::sleep(Duration::from_millis(1)));
    polls.take(60_000).flatten().flat_map(|inputs| inputs.job.iter().copied().collect::<Vec<_>>()).collect()
}

#[test]
fn a_flood_of_offers_arrives_whole_and_in_order() {
    let (remote, handle, guest) = joined(LONG);
    let flood = thread::spawn({
        let handle = handle.clone();
        move || (0..1_000).try_for_each(|job| handle.offer(|inputs| inputs.job.send(job)))
    });
    let mut jobs = Vec::new();
    while jobs.len() < 1_000 {
        remote.poll().unwrap().iter().for_each(|inputs| jobs.extend(inputs.job.iter().copied()));
        thread::sleep(Duration::from_millis(1));
    }
    assert_eq!(jobs, (0..1_000).collect::<Vec<u32>>());
    flood.join().unwrap().unwrap();
    drop(remote);
    assert_eq!(guest.join().unwrap(), Ok(()));
    assert_eq!(handle.offer(|_| {}).unwrap_err().kind(), ErrorKind::Closed);
}

#[test]
fn an_offer_made_just_before_leaving_is_not_lost() {
    let (remote, handle, guest) = joined(LONG);
    handle.offer(|inputs| inputs.job.send(7)).unwrap();
    handle.leave();
    assert_eq!(guest.join().unwrap(), Ok(()));
    assert_eq!(offered(&remote), [7]);
    assert_eq!(remote.poll().unwrap_err().kind(), ErrorKind::Closed);
}

#[test]
fn offers_that_nobody_takes_time_out() {
    let (_remote, handle, _) = joined(SHORT);
    (0..64).for_each(|job| handle.offer(|inputs| inputs.job.send(job)).unwrap());
    assert_eq!(handle.offer(|_| {}).unwrap_err().kind(), ErrorKind::TimedOut);
}
