//! The TinyOS serial forwarder protocol.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::mpsc::{self, SyncSender, TrySendError};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;
use std::time::Duration;

use super::service::Service;
use crate::packet::Header;
use crate::{Packet, Payload};

const VERSION: u8 = 0x20;
const ACTIVE_MESSAGE: u8 = 0;
const HEADER_BYTES: usize = 8;
/// How long a client may take over its greeting, or leave a write waiting.
const TIMEOUT: Duration = Duration::from_secs(5);
/// How many packets a client may fall behind before it is dropped, so that it never holds the mote up.
const BACKLOG: usize = 4096;

/// A client's queue. Only its own thread keeps it alive, so the queue closes when the client leaves.
struct Client {
    queue: SyncSender<Vec<u8>>,
    stream: TcpStream,
}

type Clients = Mutex<Vec<Weak<Client>>>;

/// A TCP server that speaks to TinyOS tools such as `sflisten` and `sfsend`, up to 32 at a time.
#[derive(Debug)]
pub struct SerialForwarder {
    _service: Service,
    clients: Arc<Clients>,
}

impl SerialForwarder {
    /// Serves `listener` until dropped, and calls `on_packet` from its own threads with what clients send.
    ///
    /// # Errors
    ///
    /// If its thread cannot be started.
    pub fn start(listener: TcpListener, on_packet: impl Fn(Packet) + Send + Sync + 'static) -> io::Result<Self> {
        let clients = Arc::<Clients>::default();
        let shared = Arc::clone(&clients);
        let service = Service::start("serial forwarder", listener, move |stream| serve(stream, &shared, &on_packet))?;
        Ok(Self { _service: service, clients })
    }

    /// Gives `packet` to every client, without waiting for any.
    pub fn send(&self, packet: &Packet) {
        let Some(frame) = encode(packet) else {
            return tracing::warn!("serial forwarder: skipped {packet:?}: its addresses do not fit in 16 bits");
        };
        let clients = self.clients.lock().unwrap_or_else(PoisonError::into_inner);
        for client in clients.iter().filter_map(Weak::upgrade) {
            if let Err(TrySendError::Full(_)) = client.queue.try_send(frame.clone()) {
                tracing::warn!("serial forwarder: dropped a client that is {BACKLOG} packets behind");
                _ = client.stream.shutdown(Shutdown::Both);
            }
        }
    }
}

fn serve(mut stream: &TcpStream, clients: &Clients, on_packet: &impl Fn(Packet)) -> io::Result<()> {
    // The client is listed before it is greeted, so that it gets every packet sent after its handshake.
    let (queue, frames) = mpsc::sync_channel::<Vec<u8>>(BACKLOG);
    let client = Arc::new(Client { queue, stream: stream.try_clone()? });
    {
        let mut clients = clients.lock().unwrap_or_else(PoisonError::into_inner);
        clients.retain(|client| client.strong_count() > 0);
        clients.push(Arc::downgrade(&client));
    }
    greet(stream)?;
    let mut writer = stream.try_clone()?;
    thread::Builder::new().spawn(move || {
        // A client that has sent its packets and gone is no reason to stop reading them.
        if frames.iter().any(|frame| writer.write_all(&frame).is_err()) {
            _ = writer.shutdown(Shutdown::Write);
        }
    })?;

    let mut reader = BufReader::new(&mut stream);
    loop {
        let length = match reader.fill_buf() {
            Ok([]) => return Ok(()),
            // This is how a client leaves that never reads, as `sfsend` does.
            Err(error) if error.kind() == ErrorKind::ConnectionReset => return Ok(()),
            other => other?[0],
        };
        reader.consume(1);
        let mut body = vec![0; length.into()];
        reader.read_exact(&mut body)?;
        match decode(&body) {
            Ok(packet) => on_packet(packet),
            Err(reason) => tracing::warn!("serial forwarder: skipped a packet: {reason}"),
        }
    }
}

fn greet(mut stream: &TcpStream) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(TIMEOUT))?;
    stream.set_read_timeout(Some(TIMEOUT))?;
    stream.write_all(&[b'U', VERSION])?;
    let mut greeting = [0; 2];
    stream.read_exact(&mut greeting).map_err(|error| io::Error::other(format!("no greeting came: {error}")))?;
    match greeting {
        // The lower version wins. A client that only listens is then silent for good.
        [b'U', VERSION..=u8::MAX] => stream.set_read_timeout(None),
        [b'U', version] => Err(io::Error::other(format!("it speaks version {version:#04x}, not {VERSION:#04x}"))),
        _ => Err(io::Error::other("it is not a serial forwarder client")),
    }
}

/// A whole frame, with its length byte.
fn encode(packet: &Packet) -> Option<Vec<u8>> {
    let mut frame = vec![(HEADER_BYTES + packet.payload.len()) as u8, ACTIVE_MESSAGE];
    frame.extend(u16::try_from(packet.destination).ok()?.to_be_bytes());
    frame.extend(u16::try_from(packet.source).ok()?.to_be_bytes());
    frame.extend([packet.payload.len() as u8, packet.group, packet.kind]);
    frame.extend(packet.payload.iter());
    Some(frame)
}

fn decode(body: &[u8]) -> Result<Packet, String> {
    let Some((&[dispatch, to_high, to_low, from_high, from_low, length, group, kind], payload)) =
        body.split_first_chunk()
    else {
        return Err(format!("its {} bytes are fewer than the header's {HEADER_BYTES}", body.len()));
    };
    if dispatch != ACTIVE_MESSAGE {
        return Err(format!("its first byte is {dispatch:#04x}, and an active message has 0x00"));
    }
    if usize::from(length) != payload.len() {
        return Err(format!("its header says {length} bytes of payload, and it has {}", payload.len()));
    }
    Ok(Packet {
        destination: u16::from_be_bytes([to_high, to_low]).into(),
        source: u16::from_be_bytes([from_high, from_low]).into(),
        group,
        kind,
        payload: Payload::try_from(payload).map_err(|error| error.to_string())?,
        link: Header::default(),
    })
}
