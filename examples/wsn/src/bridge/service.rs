//! A TCP server with a thread for each of a bounded number of clients, all of which end when it is dropped.

use std::io;
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const CLIENTS: usize = 32;
/// A blocking `accept` cannot be interrupted, so the listener is looked at this often instead.
const POLL: Duration = Duration::from_millis(20);

#[derive(Debug)]
pub(super) struct Service {
    running: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Service {
    pub fn start(
        name: &'static str,
        listener: TcpListener,
        serve: impl Fn(&TcpStream) -> io::Result<()> + Send + Sync + 'static,
    ) -> io::Result<Self> {
        listener.set_nonblocking(true)?;
        let serve = Arc::new(serve);
        let (stop, stopped) = mpsc::channel();
        let thread = thread::Builder::new().name(name.to_owned()).spawn(move || {
            let mut clients: Vec<(Arc<TcpStream>, JoinHandle<()>)> = Vec::new();
            while stopped.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                clients.retain(|(_, thread)| !thread.is_finished());
                for (stream, peer) in std::iter::from_fn(|| listener.accept().ok()).take(CLIENTS) {
                    if clients.len() == CLIENTS {
                        tracing::warn!("{name}: refused {peer}: there are {CLIENTS} clients already");
                        continue;
                    }
                    let (stream, serve) = (Arc::new(stream), Arc::clone(&serve));
                    let client = Arc::clone(&stream);
                    match thread::Builder::new().spawn(move || attend(name, peer, &client, &*serve)) {
                        Ok(thread) => clients.push((stream, thread)),
                        Err(error) => tracing::warn!("{name}: refused {peer}: {error}"),
                    }
                }
            }
            for (stream, _) in clients {
                _ = stream.shutdown(Shutdown::Both);
            }
        })?;
        Ok(Self { running: Some((stop, thread)) })
    }
}

fn attend(name: &str, peer: SocketAddr, stream: &TcpStream, serve: &impl Fn(&TcpStream) -> io::Result<()>) {
    tracing::debug!("{name}: {peer} connected");
    // On some systems an accepted socket takes after its listener.
    match stream.set_nonblocking(false).and_then(|()| serve(stream)) {
        Ok(()) => tracing::debug!("{name}: {peer} left"),
        Err(error) => tracing::warn!("{name}: dropped {peer}: {error}"),
    }
    _ = stream.shutdown(Shutdown::Both);
}

impl Drop for Service {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            _ = thread.join();
        }
    }
}
