//! The serial forwarder and the sensor feed, as their clients see them.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::mpsc::{self, Receiver};

use wsn::bridge::{SensorFeed, SerialForwarder};
use wsn::{Packet, Payload};

use crate::terminal::{PATIENCE, connect};

const FRAME: [u8; 11] = [10, 0x00, 0x01, 0x02, 0x00, 0x03, 2, 0x22, 6, 0xAB, 0xCD];

fn packet() -> Packet {
    let mut packet = Packet::new(0x0102, 6, Payload::new([0xAB, 0xCD]));
    packet.source = 3;
    packet
}

fn forwarder() -> (SerialForwarder, SocketAddr, Receiver<Packet>) {
    let (listener, (sender, packets)) = (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
    let address = listener.local_addr().unwrap();
    (SerialForwarder::start(listener, move |packet| _ = sender.send(packet)).unwrap(), address, packets)
}

fn read<const N: usize>(stream: &mut TcpStream) -> [u8; N] {
    let mut bytes = [0; N];
    stream.read_exact(&mut bytes).unwrap();
    bytes
}

pub fn greeted(address: SocketAddr, greeting: &[u8]) -> TcpStream {
    let mut stream = connect(address, greeting);
    assert_eq!(read(&mut stream), *b"U ");
    stream
}

fn is_closed(stream: &mut TcpStream) -> bool {
    stream.read(&mut [0]).map_or_else(|error| error.kind() == std::io::ErrorKind::ConnectionReset, |count| count == 0)
}

#[test]
fn packets_go_to_every_client_and_come_from_any() {
    let (forwarder, address, packets) = forwarder();
    let mut clients = [greeted(address, b"U "), greeted(address, b"U!")];
    forwarder.send(&packet());
    for client in &mut clients {
        assert_eq!(read(client), FRAME);
        FRAME.iter().for_each(|&byte| client.write_all(&[byte]).unwrap());
        assert_eq!(packets.recv_timeout(PATIENCE), Ok(packet()));
    }
    drop(forwarder);
    assert!(clients.iter_mut().all(is_closed));
}

#[test]
fn an_old_version_or_another_protocol_is_dropped() {
    let (_forwarder, address, _) = forwarder();
    let _silent = connect(address, b"");
    for greeting in [b"U\x1f", b"T!"] {
        assert!(is_closed(&mut greeted(address, greeting)));
    }
}

#[test]
fn a_malformed_packet_is_skipped_and_the_next_is_read() {
    let (_forwarder, address, packets) = forwarder();
    let too_long = [&[37, 0, 0, 1, 0, 2, 29, 0x22, 6][..], &[0; 29]].concat();
    let bad: [&[u8]; 5] =
        [&[0], &[2, 0, 0], &[8, 1, 0, 1, 0, 2, 0, 0x22, 6], &[8, 0, 0, 1, 0, 2, 5, 0x22, 6], &too_long];
    greeted(address, b"U ").write_all(&[&bad.concat()[..], &FRAME].concat()).unwrap();
    assert_eq!(packets.recv_timeout(PATIENCE), Ok(packet()));
}

#[test]
fn a_client_that_never_reads_does_not_hold_the_mote_up() {
    let (forwarder, address, _) = forwarder();
    let mut deaf = greeted(address, b"U ");
    let (count, full) = (400_000, crate::probe::full(1));
    (0..count).for_each(|_| forwarder.send(&full));
    assert!(std::io::copy(&mut deaf, &mut std::io::sink()).unwrap() < 37 * count, "it was dropped on the way");

    let mut client = greeted(address, b"U ");
    forwarder.send(&packet());
    assert_eq!(read(&mut client), FRAME);
}

#[test]
fn the_feed_reads_numbers_and_skips_the_rest() {
    let (listener, (sender, values)) = (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
    let address = listener.local_addr().unwrap();
    let _feed = SensorFeed::start(listener, move |value| _ = sender.send(value)).unwrap();
    drop(connect(address, b"\xef\xbb\xbf7\n 250 \r\n\nwarm\n-3\n65536\nNaN\n\xff\n21.5\n65535"));
    assert_eq!([(); 4].map(|()| values.recv_timeout(PATIENCE).unwrap()), [7, 250, 22, 65_535]);

    assert!(is_closed(&mut connect(address, &[b'0'; 300])));
    drop(connect(address, b"1\n"));
    assert_eq!(values.recv_timeout(PATIENCE), Ok(1));
}
