// Whether a message came over a good link.
interface LinkPacketMetadata {
  async command bool highChannelQuality(message_t *message);
}
