#include "siebert/codec/handshake.h"

/* Siebert, SX402 Profibus-DP Bedienungsanleitung, 3 "Handshake"; Siebert, SX602 Profibus operating
 * instructions 3.0, 6 "Handshake method"; Siebert, SX602 DeviceNet Bedienungsanleitung, 4
 * "Handshake": TxHS is bit 0 of the first output byte, and the data follow that byte. */
bool bp_sx_decode_segment(const uint8_t *outputs, size_t size, bp_sx_segment *segment) {
    bp_reader area = bp_reader_of(outputs, size);
    segment->tx = bp_read_u8(&area) & BP_SX_TX_BIT;
    size_t used = bp_remaining(&area);
    const uint8_t *data = bp_read_bytes(&area, used);
    while (data && used > 0 && data[used - 1] == 0)
        used--;
    segment->data = data;
    segment->size = used;
    return !area.truncated;
}

/* SX402, 3 "Datensegmentierung"; SX602 Profibus, 6 "Data segmentation"; SX602 DeviceNet, 4
 * "Datensegmentierung": what the data do not fill is 00. */
size_t bp_sx_encode_segment(const bp_sx_segment *segment, uint8_t *outputs, size_t size) {
    if (size == 0)
        return 0;
    const size_t taken = segment->size < size - 1 ? segment->size : size - 1;
    bp_writer area = bp_writer_in(outputs, size);
    memset(outputs, 0, size);
    bp_write_u8(&area, segment->tx ? BP_SX_TX_BIT : 0);
    bp_write_bytes(&area, segment->data, taken);
    return taken;
}
